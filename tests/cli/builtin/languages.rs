use serde_json::json as fields;

use crate::*;

const SUM: &str = include_str!("../../../benches/workloads/sum.imp");
const FACT: &str = include_str!("../../../benches/workloads/fact6.lam");

#[test]
fn json_has_the_documented_shape() {
    let steps = fields!([{"term": "succ 0", "derivation": [
        {"rule": "E-Succ", "conclusion": "succ (pred 0) → succ 0", "premises": [1]},
        {"rule": "E-PredZero", "conclusion": "pred 0 → 0", "premises": []}]}]);
    let whole = fields!({"format": 1, "language": "arith", "mode": "small", "term": "succ (pred 0)", "steps": steps, "step_count": 1, "outcome": "value", "result": "succ 0", "verified": true});
    assert_eq!(json("trace -", "succ (pred 0)"), whole);
    answers(
        "eval --stats -",
        "succ (pred 0)",
        fields!({"steps": null, "derivation": null, "rule_counts": {"E-Succ": 1, "E-PredZero": 1}}),
    );
    assert_eq!(run("eval --format json -", "a = pred b\nb = 2\na\nsucc a").stdout.lines().count(), 2);
}

#[test]
fn the_language_is_told_from_the_text() {
    for (text, language) in [
        ("succ 0", "arith"),
        (r"\x. x", "lambda"),
        (r"\x:Bool. x", "stlc"),
        (r"\x. if x then 0 else 1", "stlc"),
        ("succ(zero)", "stlc"),
        ("succ = \\n. n\nsucc succ", "lambda"),
        ("x := 1", "imp"),
        ("x = 1; y = x", "imp"),
        ("(add1 2)", "minilisp"),
        ("1 + 2", "imp"),
    ] {
        answers("eval -", text, fields!({"language": language}));
    }
    for (flags, text, language) in [
        ("--with pairs", "<1, true>.2", "stlc"),
        ("--with church", r"\n. succ n", "lambda"),
        ("--with let", "let x = 1 in x", "stlc"),
        ("--state x=1", "x", "imp"),
    ] {
        answers(&format!("eval {flags} -"), text, fields!({"language": language}));
    }
    says("eval -", "pred 0", 0, &["the language is arith"]);
    says("eval -", "succ -1", 2, &[":1:6"]);
}

#[test]
fn shared_premises_make_deep_guards_and_deep_errors_quick() {
    let guards = format!("{}false{}", "if ".repeat(200), " then true else false".repeat(200));
    answers(
        "eval --mode big --stats -",
        &guards,
        fields!({"result": "false", "rule_counts": {"B-IfFalse": 200, "B-Value": 201}}),
    );
    let sum = format!("x := {}1 / 0{}", "(1 + ".repeat(60), ")".repeat(60));
    answers(
        "eval --mode big --stats -",
        &sum,
        fields!({"outcome": "error", "rule_counts": {"Num": 62, "Add-1": 60, "Div-0": 1, "Ass-0": 1}}),
    );
    answers("eval -", &format!("x := {}1{}", "(".repeat(60), ")".repeat(60)), fields!({"state": {"x": "1"}}));
    let redexes = format!("{}(λi. i) z{}", "(λx. ".repeat(100), ") y".repeat(100));
    answers("eval --strategy applicative -", &redexes, fields!({"result": "z", "step_count": 101}));
}

#[test]
fn the_sum_of_a_hundred_thousand_numbers() {
    let state = fields!({"i": "100000", "n": "100000", "s": "5000050000"});
    answers("eval --state n=100000 -", SUM, fields!({"state": state, "step_count": 500_001}));
    answers("eval --state n=100000 --mode big -", SUM, fields!({"state": state}));
}

#[test]
fn factorials_take_their_published_steps() {
    answers("eval -", &FACT.replace("\nfact 6", "\nfact 3"), fields!({"step_count": 646, "names": ["6"]}));
    answers("eval -", &FACT.replace("\nfact 6", "\nfact 5"), fields!({"step_count": 26_898, "names": ["120"]}));
}

#[test]
fn the_factorial_of_six_stays_within_the_limits() {
    // Its steps have far more rules than one run may verify.
    let answer: Value = serde_json::from_str(&paso::run(["eval", "--format", "json"], FACT.as_bytes()).stdout).unwrap();
    assert_eq!((&answer["step_count"], &answer["names"]), (&fields!(213_007), &fields!(["720"])));
}

#[test]
fn a_configuration_that_comes_back_is_a_loop() {
    for mode in ["small", "big"] {
        for program in [
            "while true do skip",
            "while true do x := 1 - x",
            "while i < 3000 do i := i + 1; repeat x := x + 1 - x / 2000 * 2001 until false",
        ] {
            answers(&format!("eval --mode {mode} -"), program, fields!({"outcome": "loop", "result": null}));
        }
    }
    answers("trace -", "(λx. x x) (λy. y y)", fields!({"outcome": "loop", "step_count": 1}));
    answers("trace --mode multi -", "(λx. x x) (λy. y y)", fields!({"outcome": "loop"}));
    answers("eval --input 1,1,1 -", "while true do input x", fields!({"outcome": "waiting"}));
}

#[test]
fn every_construct_carries_an_error_out() {
    let integers = ["-E", "E + 1", "1 - E", "E * 2", "E / 1", "1 / E"].map(|form| format!("x := {form}"));
    let guards =
        ["E = 1", "1 < E", "E > 1", "1 <= E", "E >= 1", "1 != E", "!(E = 1)", "false && E = 1", "true || E = 1"]
            .map(|form| format!("if {form} then skip"));
    let commands = [
        "x := E; skip",
        "skip; x := E",
        "while E = 1 do skip",
        "while true do x := E",
        "repeat x := E until true",
        "repeat skip until E = 1",
        "if true then x := E",
        "if false then skip else x := E",
    ];
    for program in integers.iter().chain(&guards).map(String::as_str).chain(commands) {
        for mode in ["small", "big"] {
            let answer =
                json(&format!("eval --stats --mode {mode} -"), &format!("y := 5; {}", program.replace('E', "(1 / 0)")));
            assert!(
                answer["result"] == "err_c"
                    && answer["state"] == fields!({"y": "5"})
                    && answer["rule_counts"]["Div-0"] == 1,
                "{answer}"
            );
            assert!(answer["reason"].as_str().unwrap().contains("Division by zero"));
        }
    }
}

#[test]
fn the_spellings_of_imp() {
    for program in [
        "x := 3; while x > 0 do (s := s + x; x := x - 1)",
        "x = 3; while (x <> 0) { s = s + x; x = x - 1; }",
        "x ::= 3;; WHILE not x == 0 DO s ::= s + x;; x ::= x − 1 END",
        "x := 3; repeat s := s + x; x := x - 1 until x <= 0 or false",
        "-- a comment\nx := 3; while ~(x = 0) && true do s := s + x; x := x--1 - 2 od",
    ] {
        answers("eval -", program, fields!({"state": {"x": "0", "s": "6"}}));
    }
    answers("trace --state x=4 -", "x * 2", fields!({"result": "8"}));
    answers("eval --with strict -", "x := y", fields!({"outcome": "error"}));
    says("eval -", "while x < 1 do\n  x := 1;\n  y := 2", 0, &["warning", ":3:"]);
}

#[test]
fn abstract_syntax_reads_and_prints() {
    says("trace --mode big --abstract -", "(+ 1 2)", 0, &["Add(Num(1), Num(2)) ⇒ Num(3)"]);
    says("trace --mode big -", "Not(Bool(false))", 0, &["Not(Bool(false)) ⇒ Bool(true)"]);
}

#[test]
fn binders_are_renamed_only_when_they_must_be() {
    answers("eval -", "(λx. λy. x y) y", fields!({"result": "λy'. y y'"}));
    answers("eval -", "(λx. λy. y) y", fields!({"result": "λy. y"}));
    says("trace -", "(λx. λy. x y) y", 0, &["renamed y to y'"]);
    says("eval -", "(λfx.f(fx)) (λy.y)", 0, &["λx. x", "one letter a variable"]);
}

#[test]
fn typing_reports_unknowns_and_mismatches() {
    answers(
        "eval -",
        "{x:σ} ⊢ isZero(x) : τ",
        fields!({"mode": "type", "result": "Bool", "unknowns": {"σ": "Nat", "τ": "Bool"}}),
    );
    answers("eval --mode type -", "λf. λx. f x", fields!({"result": "(a → b) → a → b"}));
    answers("eval --mode type -", "Id_τ = λx:τ. x\nId_(Nat → Nat) Id_Nat", fields!({"result": "Nat → Nat"}));
    says(
        "trace --mode type -",
        "(λx:Nat. x) true",
        0,
        &["expected `Nat`, found `Bool`", "true : Bool, not Nat", "true : ?"],
    );
    says("eval --mode type -", "λx. x x", 0, &["no type can contain itself"]);
}

#[test]
fn a_stuck_term_has_one_reason_everywhere() {
    let reason = json("eval -", "pred (succ true)")["reason"].as_str().unwrap().to_string();
    assert!(
        reason.contains("E-PredSucc needs a numeric value for nv₁, and `true` is not one")
            && reason.contains("--with wrong")
    );
    for command in ["eval -", "trace -"] {
        says(command, "pred (succ true)", 0, &reason.lines().collect::<Vec<_>>());
    }
    says("eval -", "pred(zero)", 0, &["--with pred0"]);
    says("eval --without epredzero -", "pred 0", 0, &["E-PredZero would apply, but it is switched off"]);
}
