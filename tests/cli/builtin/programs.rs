//! MiniLisp's extensions and strategies, and imp's `lis`.

use serde_json::json;

use crate::*;

const STRATEGIES: [&str; 4] = ["eager", "lazy", "static", "dynamic"];
const MODES: [&str; 2] = ["small", "big"];

/// Checks, in both modes, the value or else the outcome under each of the four strategies.
#[track_caller]
fn gives(with: &str, program: &str, expected: [&str; 4]) {
    for (strategy, expected) in STRATEGIES.into_iter().zip(expected) {
        for mode in MODES {
            let answer =
                json(&format!("eval --lang minilisp --with {with} --strategy {strategy} --mode {mode} -"), program);
            let field = if answer["outcome"] == "value" { "result" } else { "outcome" };
            assert_eq!(answer[field], expected, "{program} under {strategy}, {mode}");
        }
    }
}

#[test]
fn each_extension_of_minilisp_runs_alone() {
    gives("let", "(let (x 2) (+ (let ((x (* x 5))) x) x))", ["12"; 4]);
    gives("let", "(let ([x 2]) (let ([y (+ x 1)]) (* x y)))", ["6"; 4]);
    gives("lambda", "((lambda (add-two) (add-two -5)) (λ (n) (+ n 2)))", ["-3"; 4]);
    gives("if0", "(if (<= 2 2) (if0 (- 1 1) 5 (/ 1 0)) (/ 1 0))", ["5"; 4]);
    gives("if0", "(if (<= 3 2) 0 (if0 -1 5 6))", ["6"; 4]);
    gives("letrec", "(letrec (f (lambda (n) (add1 n))) (f 1))", ["2"; 4]);
    gives("if0,letrec", "(letrec (sum (lambda (n) (if0 n 0 (+ n (sum (sub1 n)))))) (sum 4))", ["10"; 4]);
}

#[test]
fn the_strategies_differ_in_scope_and_in_what_they_evaluate() {
    gives("let,lambda", "(let (a 3) (let (g (lambda (b) (* a b))) (let (a 5) (g 2))))", ["6", "6", "6", "10"]);
    gives("lambda", "(((lambda (x) (lambda (y) (- x y))) 5) 3)", ["2", "2", "2", "stuck"]);
    gives("let,lambda", "(let (f (lambda (y) x)) (let (x 1) (f 2)))", ["stuck", "stuck", "stuck", "1"]);
    gives("let", "(let (x (sqrt -1)) 7)", ["error", "7", "error", "error"]);
    gives("lambda", "((lambda (x) 7) (/ 1 0))", ["error", "7", "error", "error"]);
    gives("letrec", "(letrec (x (/ 1 0)) 7)", ["error", "7", "error", "error"]);
    // The two calls differ only in a bound name, which dynamic scope can see.
    let renamed = "(let (x 1) (let (f (lambda (z) x)) (+ (let (x 10) (f 0)) (let (y 10) (f 0)))))";
    gives("let,lambda", renamed, ["2", "2", "2", "11"]);
}

#[test]
fn errors_pass_through_every_new_form_and_a_wrong_kind_is_stuck() {
    for around in ["(let (x 1) ?)", "(? 1)", "((lambda (x) ?) 1)", "(if0 ? 1 2)", "(if ? 1 2)", "(<= ? 1)", "(<= 1 ?)"]
    {
        gives("if0,letrec", &around.replace('?', "(/ 1 0)"), ["error"; 4]);
    }
    for program in ["(if0 true 1 2)", "(if 0 1 2)", "(<= true 1)", "(1 2)", "(add1 (lambda (x) x))"] {
        gives("if0,letrec", program, ["stuck"; 4]);
    }
}

#[test]
fn a_closure_keeps_its_environment_and_the_legend_names_it() {
    let flags = "--with let,lambda --strategy static --mode big -";
    answers(&format!("eval {flags}"), "(let (x 1) (lambda (y) x))", json!({"result": "⟨y, x, {x ↦ 1}⟩"}));
    says(&format!("trace {flags}"), "(let (f (lambda (y) y)) 1)", 0, &["ε₀ = {}", "ε₁ = {f ↦ ⟨y, y, ε₀⟩}"]);
    answers(&format!("eval --lang minilisp {flags}"), "{x ↦ 2} ⊢ (add1 x) ⇒ 3", json!({"holds": true}));
    answers(&format!("eval --lang minilisp {flags}"), "{x ↦ 2} ⊢ (add1 x) ⇒ 2", json!({"holds": false}));
}

#[test]
fn abstract_syntax_has_names_and_functions() {
    let program = "Let(x, Num(1), Fun(y, Add(Id(x), Id(y))))";
    says("eval --lang minilisp --with let,lambda -", program, 0, &["Fun(y, Add(Num(1), Id(y)))"]);
}

#[test]
fn a_strategy_is_named_only_when_it_is_asked_for_or_matters() {
    answers("eval -", "(+ 1 2)", json!({"strategy": null}));
    answers("eval --with if0 -", "(if0 0 1 2)", json!({"strategy": null}));
    answers("eval --strategy eager -", "(+ 1 2)", json!({"strategy": "eager"}));
    answers("eval --with let -", "(let (x 1) x)", json!({"strategy": "eager"}));
}

#[test]
fn big_steps_agree_with_small_steps() {
    for strategy in STRATEGIES {
        let command = format!("check big-small --lang minilisp --with let,lambda,if0 --strategy {strategy} --size 4");
        says(&command, "", 0, &["holds"]);
    }
    says("check big-small --lang imp --with lis,strict --size 5", "", 0, &["holds"]);
}

#[test]
fn check_compares_results_and_not_environments() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("slip.rules");
    std::fs::write(&file, "format 2\nextends minilisp with static\n\n--- replace Num\nn ⇒ 0\n").unwrap();
    says(&format!("check big-small --rules {}", file.display()), "", 1, &["but big steps give `0`"]);
}

#[test]
fn a_construct_names_its_flag_and_a_slip_does_not() {
    for (program, message) in [
        ("(let (x 1) x)", "`--with let`"),
        ("((lambda (x) x) 1)", "`--with lambda`"),
        ("(if0 0 1 2)", "`--with if0`"),
        ("(letrec (f 1) f)", "`--with letrec`"),
        ("(+ 1 (ad1 2))", "did you mean `add1`?"),
        ("(+ (1 2) 3)", "an operator is missing"),
        ("y := x++", "`--with lis`"),
        ("y := x-- - 1", "`--with lis`"),
        ("y := x > 0 ? 1 : 2", "`--with lis`"),
        ("x := 1; case { x > 0 : {skip} }", "`--with lis`"),
    ] {
        says("eval -", program, 2, &[message]);
    }
    says("eval --with lambda -", "(lambda (x y) x)", 2, &["one parameter"]);
    says("eval --with lambda -", "((lambda (x) x) 1 2)", 2, &["one argument"]);
    says("eval --with lis -", "x := 1; x++", 2, &["`x++` is an expression"]);
    says("eval --with lis -", "y := x---1", 2, &["two ways"]);
}

#[test]
fn expressions_of_lis_change_the_state_from_left_to_right() {
    for (program, outcome, state) in [
        ("x := 2; y := x++ * 10 + x--", "value", json!({"x": "2", "y": "32"})),
        ("x := 2; y := x--1", "value", json!({"x": "2", "y": "3"})),
        ("x := 3; while x-- > 0 do s := s + x", "value", json!({"x": "0", "s": "3"})),
        ("repeat skip until x++ = 3", "value", json!({"x": "3"})),
        ("if false && x++ > 0 then skip", "value", json!({"x": "1"})),
        ("x := 2; y := x < 1 ? x++ : x < 3 ? 5 + 1 : 1 / 0", "value", json!({"x": "2", "y": "6"})),
        ("case { x++ > 1 : {y := 1} x++ > 1 : {y := 2} x++ > 1 : {y := 3} }", "value", json!({"x": "2", "y": "2"})),
        ("case { x++ > 1 : {y := 1}; false : {} }; case {}", "value", json!({"x": "1"})),
        ("y := x++ / 0", "error", json!({"x": "1"})),
        ("y := x-- / 0 > 0 ? 1 : 2", "error", json!({"x": "-1"})),
        ("case { x++ > 0 : {y := 1 / 0} }", "error", json!({"x": "1"})),
    ] {
        for mode in MODES {
            answers(&format!("eval --with lis --mode {mode} -"), program, json!({"outcome": outcome, "state": state}));
        }
    }
    says("eval --with lis -", "x++ + 1", 0, &["2 in {x ↦ 1}"]);
}

#[test]
fn a_lis_file_turns_on_only_what_it_uses() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("a.lis");
    for (program, heading) in [
        ("x = 1; y = x--1 // x++", "with strict\n"),
        ("x = 1; y = x--", "with strict, lis\n"),
        ("y = true ? 1 : 2", "with strict, lis\n"),
        ("case { true : { skip } }", "with strict, lis\n"),
    ] {
        std::fs::write(&file, program).unwrap();
        says(&format!("trace {}", file.display()), "", 0, &[heading]);
    }
    std::fs::write(&file, "y = x++").unwrap();
    says(&format!("eval {}", file.display()), "", 0, &["error: err_c", "Var-0"]);
}
