//! The examples with their words shuffled and spoiled. `PASO_MUTATIONS` sets how many are tried.

use fastrand::Rng;

const SPOILERS: &str = "( ) [ ] { } ⟨ < > , . ; : = := | |- -> => ⇓ ↛ ∈ λ μ _ ' \" / * - ! ? 0 99999999999999999999 é by D1 D1: ε x σ Γ t1 \n \n\n ... --- where";

fn spoiled(rng: &mut Rng, text: &str) -> String {
    let mut words: Vec<_> = text.split_inclusive(|c: char| !c.is_alphanumeric()).collect();
    for _ in 0..rng.usize(1..=3) {
        let (at, other) = (rng.usize(..words.len()), rng.usize(..words.len()));
        match rng.usize(..6) {
            0 => words[at] = "",
            1 => words.swap(at, other),
            2 => words[at] = words[other],
            3 => words[at] = words[at].trim_start_matches(char::is_alphanumeric),
            _ => words.insert(at, rng.choice(SPOILERS.split(' ').collect::<Vec<_>>()).unwrap()),
        }
    }
    words.concat()
}

#[test]
fn spoiled_input_gets_an_answer_or_an_error() {
    let terms = [
        "trace -",
        "trace --mode big --format latex -",
        "trace --mode type --width 24 -",
        "trace --mode syntax -",
        "inspect -",
    ];
    let extended = ["trace --with pairs,sums,let,fix -", "trace --with pairs,sums,let,fix --mode type -"];
    let rules = [
        "rules --rules -",
        "trace --rules - -e pred(1)",
        "trace --rules - -e x:=1/0",
        "check --rules - --size 3 --random 5",
    ];
    let mut seeds = Vec::new();
    for (folders, commands) in [
        ("examples/arith examples/imp examples/lambda examples/minilisp examples/stlc", &terms[..]),
        ("examples/stlc", &extended),
        ("examples/rules rules/arith rules/stlc rules/imp rules/lambda", &rules),
        ("examples/answers", &["grade -"]),
        ("examples/grammars", &["grammar - aabb", "grammar - 2+1*3"]),
    ] {
        let mut paths: Vec<_> = folders
            .split(' ')
            .flat_map(|folder| std::fs::read_dir(folder).unwrap())
            .map(|entry| entry.unwrap().path())
            .collect();
        paths.sort();
        seeds.extend(paths.into_iter().map(|path| (std::fs::read_to_string(path).unwrap(), commands)));
    }
    for (mode, term) in [
        ("big", "x := 1; y := 1 / 0"),
        ("small", "print 1; skip"),
        ("type", r"\f. f zero"),
        ("multi", r"(\x. \y. x) y"),
    ] {
        seeds.push((
            crate::verified(["trace", "--layout", "outline", "--mode", mode, "-e", term], b"").stdout,
            &["grade -"],
        ));
    }
    let failures =
        (0..std::env::var("PASO_MUTATIONS").map_or(500, |count| count.parse().unwrap())).filter_map(|seed| {
            let mut rng = Rng::with_seed(seed);
            let (text, commands) = rng.choice(&seeds).unwrap();
            let (input, command) =
                (spoiled(&mut rng, text), format!("{} --max-steps 6 --max-rules 200", rng.choice(*commands).unwrap()));
            let output = std::panic::catch_unwind(|| super::run(&command, &input));
            output
                .map_or(true, |output| output.code == 2 && !output.stderr.contains("error"))
                .then(|| format!("seed {seed}, {command}:\n{input}"))
        });
    let failures: Vec<_> = failures.take(20).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}
