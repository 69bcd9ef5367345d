//! `cargo bench`: the workloads inside one process, beside a hand-written evaluator of `imp`.

mod ceiling;

use ceiling::Counts;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const SUM: &str = include_str!("../workloads/sum.imp");
const FACT: &str = include_str!("../workloads/fact6.lam");

fn paso(command: &str, input: &str) -> String {
    let output = paso::run(command.split(' '), input.as_bytes());
    assert_eq!(output.code, 0, "{}", output.stderr);
    output.stdout
}

fn sum(mode: &str, n: i64) -> String {
    paso(&format!("eval --stats --format json --mode {mode} --state n={n} -"), SUM)
}

#[divan::bench_group(sample_count = 10)]
mod small_step_190000 {
    #[divan::bench]
    fn engine() -> String {
        super::sum("small", 190_000)
    }

    #[divan::bench]
    fn hand_written() -> super::Counts {
        super::ceiling::small(190_000)
    }
}

#[divan::bench_group(sample_count = 10)]
mod big_step_100000 {
    #[divan::bench]
    fn engine() -> String {
        super::sum("big", 100_000)
    }

    #[divan::bench]
    fn hand_written() -> super::Counts {
        super::ceiling::big(100_000)
    }
}

#[divan::bench(sample_count = 10)]
fn fact_5() -> String {
    paso("eval --stats -", &FACT.replace("\nfact 6", "\nfact 5"))
}

#[divan::bench(sample_count = 10)]
fn trace_of_fact_3() -> String {
    paso("trace -", &FACT.replace("\nfact 6", "\nfact 3"))
}

#[divan::bench(args = ["arith", "minilisp", "imp", "lambda", "stlc"], sample_count = 20)]
fn load(language: &str) -> String {
    paso(&format!("rules --source --lang {language}"), "")
}

/// Each definition uses the one before it. Ten times as many should take ten times as long.
#[divan::bench(args = [1_000, 10_000], sample_count = 10)]
fn definitions(bencher: divan::Bencher, count: usize) {
    let chain: String = (0..count).map(|n| format!("d{} = λx. d{n} x\n", n + 1)).collect();
    let file = format!("d0 = λx. x\n{chain}d1 y");
    bencher.bench(|| paso("eval -", &file));
}

fn main() {
    // Both sides must use each rule equally often.
    for (mode, counts) in [("small", ceiling::small(100)), ("big", ceiling::big(100))] {
        let used: serde_json::Value = ceiling::NAMES.into_iter().zip(counts).filter(|rule| rule.1 > 0).collect();
        assert_eq!(
            serde_json::from_str::<serde_json::Value>(&sum(mode, 100)).ok().map(|answer| answer["rule_counts"].clone()),
            Some(used)
        );
    }
    divan::main();
}
