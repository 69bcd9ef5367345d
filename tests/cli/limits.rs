use serde_json::json as fields;

use super::*;

#[test]
fn what_a_class_brings_works() {
    let nested = format!("{}0{}", "pred (succ (".repeat(500), "))".repeat(500));
    for (mode, result) in [("small", "0"), ("big", "0"), ("type", "Nat"), ("multi", "0")] {
        answers(&format!("eval --mode {mode} -"), &nested, fields!({"result": result}));
    }
    says("trace --mode big -", &nested, 0, &["value: 0"]);
    for mode in ["small", "big"] {
        answers(&format!("eval --mode {mode} -"), &"x := x + 1;\n".repeat(20_000), fields!({"state": {"x": "20000"}}));
        answers(&format!("trace --mode {mode} -"), "iszero (pred 1000000000000)", fields!({"result": "false"}));
    }
    answers(
        "eval --mode multi -",
        &format!("{}2000{}", "pred (".repeat(1_500), ")".repeat(1_500)),
        fields!({"result": "500"}),
    );
    let loops = format!("{}x := 1{}", "while x < 1 do (".repeat(1_000), ")".repeat(1_000));
    answers("eval -", &loops, fields!({"state": {"x": "1"}}));
    answers("eval -", "succ 1000000000000", fields!({"result": "1000000000001", "step_count": 0}));
}

#[test]
fn what_is_too_large_ends_at_a_named_limit() {
    let doubling: String = (1..=80).map(|n| format!("d{n} = d{0} d{0}\n", n - 1)).collect();
    for (command, input, limit) in [
        ("eval -", format!("{}0{}", "(".repeat(1_000_000), ")".repeat(1_000_000)), "nesting limit"),
        ("eval -", format!("x := 1{}", " + 1".repeat(300_000)), "depth limit"),
        ("eval -", "x := 2; while true do x := x * x".into(), "integer limit"),
        ("eval --mode big -", "x := 2; while true do x := x * x".into(), "integer limit"),
        ("eval -", "x := 2; while true do (x := x * 3; print x)".into(), "output limit"),
        ("eval --mode big -", "while true do x := x + 1".into(), "limit of 5,000,000 rules"),
        ("eval -", "(λx.x x x) (λx.x x x)".into(), "limit of 8,000,000 rules that are verified"),
        ("eval -", format!("d0 = λx. x\n{doubling}d80"), "size limit"),
        ("eval --lang lambda -", "99999999999".into(), "limit"),
        ("eval --mode type --max-rules 100000 -", "pred 1000000000000".into(), "rules"),
    ] {
        says(command, &input, 3, &[limit]);
    }
    let unverified = paso::run(["eval", "-"], "(λx.x x x) (λx.x x x)".as_bytes());
    assert!(unverified.code == 3 && unverified.stderr.contains("growth limit"), "{}", unverified.stderr);
    assert!(
        verified(["eval", "-"], &(0..=255).cycle().take(5_000).collect::<Vec<u8>>()).stderr.contains("binary file")
    );
}

/// Each row of the page's tables, by its first cell, with the constants that its figures give.
const ROWS: &[(&str, &[&str])] = &[
    ("limit of … steps", &["STEPS", "TRACE_STEPS"]),
    ("rules in one derivation", &["RULES", "TRACE_RULES"]),
    ("rules that are verified", &["AUDITED"]),
    ("memory limit", &["MEMORY"]),
    ("work limit", &["WORK", "GRAPH_WORK"]),
    ("size limit", &["TERM_SIZE"]),
    ("growth limit", &["GROWTH"]),
    ("integer limit", &["INTEGER_BITS"]),
    ("output limit", &["OUTPUT_BITS"]),
    ("search limit", &["REACHABLE", "GRAPH_TERMS"]),
    ("limit of … bytes", &["FILE_BYTES"]),
    ("nesting limit", &["NESTING"]),
    ("depth limit", &["TERM_DEPTH"]),
    ("Church numeral limit", &["CHURCH_NUMERAL"]),
    ("printing limit", &["TRACE_NODES"]),
    ("drawing limit", &["PARSE_TREE"]),
    ("the derivation has more than", &["TRACE_RULES"]),
    ("derivations of one goal", &["CHOICES"]),
    ("category of an unknown type", &["NARROWING"]),
    ("tries", &["EXERCISE_TRIES", "PRACTICE_TRIES"]),
    ("stopped after size", &["ENUMERATED"]),
    ("rule limit", &["RULE_BYTES"]),
    ("side condition limit", &["CONDITION_BYTES"]),
    ("recursive categories", &["CATEGORIES"]),
];

/// The value of a constant of `src/limits.rs`, as the page writes it.
fn constant(name: &str) -> String {
    let start = format!("pub const {name}:");
    let line = include_str!("../../src/limits.rs").lines().find(|line| line.starts_with(&start));
    let value = line.unwrap_or_else(|| panic!("there is no limit {name}")).rsplit(' ').next().unwrap();
    value.trim_end_matches(';').replace('_', ",")
}

fn figures(text: &str) -> Vec<String> {
    let numbers = text.split(' ').filter(|word| word.starts_with(|letter: char| letter.is_ascii_digit()));
    numbers.map(|number| number.trim_end_matches([',', '.']).into()).collect()
}

#[test]
fn the_figures_of_the_page_are_those_of_the_code() {
    let page = include_str!("../../docs/reference/limits.md").replace("exits with 3", "");
    let (rows, prose): (Vec<_>, Vec<_>) = page.lines().partition(|line| line.starts_with("| "));
    assert!(figures(&prose.join(" ")).is_empty(), "a figure outside the tables is not checked");
    let rows: Vec<_> = rows.into_iter().filter(|row| !row.starts_with("| The message says |")).collect();
    assert_eq!(rows.len(), ROWS.len());
    for (row, (words, names)) in rows.iter().zip(ROWS) {
        assert!(row.starts_with(&format!("| {words} |")), "{row}");
        assert_eq!(figures(row), names.iter().map(|name| constant(name)).collect::<Vec<_>>(), "{row}");
    }
}
