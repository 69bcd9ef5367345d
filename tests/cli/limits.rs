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

#[test]
fn the_table_of_limits_is_that_of_the_code() {
    let (code, table) = (include_str!("../../src/limits.rs"), include_str!("../../docs/reference/limits.md"));
    let constants: Vec<_> = code.lines().filter_map(|line| line.strip_prefix("pub const ")).collect();
    for constant in &constants {
        let (name, value) = (
            constant.split(':').next().unwrap(),
            constant.rsplit(' ').next().unwrap().trim_end_matches(';').replace('_', ","),
        );
        assert!(
            table.lines().any(|row| row.contains(&format!("| {value} |")) && row.ends_with(&format!("| `{name}` |"))),
            "{name} = {value}"
        );
    }
    assert_eq!(table.lines().filter(|row| row.ends_with("` |")).count(), constants.len());
}
