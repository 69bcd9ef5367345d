//! The first byte picks a command, and the rest is its standard input.

#![no_main]

/// `fuzz/run` seeds the corpus by these positions.
const COMMANDS: [&str; 16] = [
    "trace -",
    "trace --lang arith --with wrong --mode big -",
    "trace --lang minilisp --format latex -",
    "trace --lang imp --input 1 -",
    "trace --lang imp --mode big --layout outline -",
    "trace --lang lambda --strategy full --with eta -",
    "trace --lang stlc --with pairs,sums,let,fix --mode type -",
    "trace --lang stlc --with pairs,sums,let,fix,zeta --ascii --width 30 -",
    "inspect -",
    "grade -",
    "grade --lang stlc --with pairs,sums,let,fix -",
    "rules --rules -",
    "trace --rules - -e pred(1)",
    "check --rules - --size 2 --random 2",
    "grammar - aabb",
    "grammar - 2+1*3",
];

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let Some((choice, input)) = data.split_first() {
        let command = COMMANDS[usize::from(*choice) % COMMANDS.len()].split(' ');
        let output = paso::run(command.chain(["--max-steps", "8", "--max-rules", "200"]), input);
        assert!(output.code <= 3);
        assert!(!(output.stdout + &output.stderr).contains(|c: char| c.is_control() && c != '\n'));
    }
});
