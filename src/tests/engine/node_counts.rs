//! A seeded problem sheet depends on how many term nodes the engine builds. These tests pin that count.

use crate::teach::generate::exercise::Usage;
use crate::term::nodes_built;
use crate::tests::*;

const ADVICE: &str = "`paso exercise` charges its search by the term nodes that the engine builds, so this change \
                      alters the sheets of some seeds, which are promised to stay the same. Restore the count, and \
                      do not update the figures: see the first comment of src/teach/generate/exercise.rs";

/// A language, a mode, and the nodes built for 300 random terms.
const RANDOM: &[(&str, &str, u64)] = &[
    ("arith", "small", 3_410),
    ("arith", "big", 1_362),
    ("arith", "multi", 3_868),
    ("arith", "type", 1_348),
    ("arith wrong funny1 funny2", "small", 11_324),
    ("arith wrong funny1 funny2", "multi", 12_725),
    ("minilisp let lambda if0 letrec", "small", 23_456),
    ("minilisp let lambda if0 letrec", "big", 24_290),
    ("imp", "small", 4_379),
    ("imp", "big", 20_476),
    ("lambda", "small", 4_871),
    ("lambda", "multi", 3_316),
    ("stlc pairs sums let fix", "small", 61_295),
    ("stlc pairs sums let fix", "multi", 97_735),
    ("stlc pairs sums let fix", "type", 2_033),
    ("stlc exceptions fix", "multi", 173_342),
    ("stlc refs unit", "small", 2_454),
    ("stlc records sub", "type", 4_157),
    ("copl-nat", "times", 300),
    ("copl-evalml3", "big", 1_910),
    ("copl-evalcontml1", "big", 3_186),
    ("copl-polytypingml4", "type", 3_485),
    ("copl-while", "big", 2_744),
];

/// A language, a mode, a term that runs for long or for ever, and the nodes built for it.
const LONG: &[(&str, &str, &str, u64)] = &[
    ("imp", "small", "x := 0; while x < 9 do x := x + 1", 132),
    ("imp", "big", "x := 0; while x < 9 do x := x + 1", 26),
    ("imp", "small", "while true do skip", 11),
    ("imp", "big", "while true do skip", 4),
    ("imp", "small", "x := 2; while true do x := x * x", 14_714),
    ("imp", "big", "x := 2; while true do x := x * x", 1_755_863),
    ("lambda", "small", "(λx. x x x) (λx. x x x)", 1_760),
    ("lambda", "multi", "(λx. x x x) (λx. x x x)", 3_973),
    ("stlc fix", "small", "fix (λx:Nat. succ x)", 1_682),
    ("stlc fix", "multi", "fix (λx:Nat. succ x)", 3_858),
    ("copl-evalml3", "big", "let rec f = fun x -> f (x + 1) in f 0", 885),
];

/// The nodes that `exercise` is charged for trying some terms. Nothing that an earlier call has interned or cached
/// may count, so it runs in a thread of its own.
fn nodes(words: &str, mode: &str, terms: impl Fn(&Rc<Language>) -> Vec<Term> + Send) -> u64 {
    let count = move || {
        let language = language(words);
        let terms = terms(&language);
        let before = nodes_built();
        for term in &terms {
            let task = Task::about(&language, language.mode(mode).unwrap(), term, &Term::empty_map());
            if let Some(task) = task.ok().filter(|task| task.goal.misfit(&language).is_none()) {
                Usage::of(task, 24);
            }
        }
        nodes_built() - before
    };
    std::thread::scope(|scope| scope.spawn(count).join().unwrap())
}

#[test]
fn the_engine_builds_as_many_nodes_as_when_the_sheets_were_released() {
    let random = RANDOM.iter().map(|&(words, mode, pinned)| {
        let terms = |language: &Rc<Language>| {
            let mut generator = Generator::for_mode(language, language.mode(mode).unwrap(), true);
            let mut rng = WyRand::with_seed(7);
            (0..300).filter_map(|index| generator.random(&mut rng, 1 + index % 16)).collect()
        };
        (format!("random terms of {words} in {mode} mode"), nodes(words, mode, terms), pinned)
    });
    let long = LONG.iter().map(|&(words, mode, text, pinned)| {
        (format!("`{text}` in {mode} mode"), nodes(words, mode, |language| vec![read(language, text)]), pinned)
    });
    let changed = random.chain(long).filter(|(_, built, pinned)| built != pinned);
    let changed: Vec<_> = changed.map(|(what, built, pinned)| format!("{what}: {built} nodes, not {pinned}")).collect();
    assert!(changed.is_empty(), "\n{}\n{ADVICE}", changed.join("\n"));
}

/// Random terms do not meet this request, and their runs use up a part of its tries.
#[test]
fn a_sheet_that_is_found_after_the_tries_run_out_stays_the_same() {
    let command = "exercise --lang stlc --with exceptions,fix --mode multi --uses E-TryError --seed 1 --count 1";
    assert_eq!(
        crate::run(command.split(' '), &b""[..]).stdout.trim(),
        "isZero(succ(succ(try pred(succ(succ(error))) with zero)))",
        "{ADVICE}"
    );
}
