//! Functions, contexts, fresh names, dots and guesses. Each expected value is worked out from the rules of its file.

use serde_json::json as fields;

use super::notation::{evaluates, rules, with_file};
use crate::*;

#[track_caller]
fn traced(name: &str, flags: &str, input: &str) -> Value {
    json(format!("trace {} - {flags}", rules(name)).trim_end(), input)
}

#[track_caller]
fn is_graded(name: &str, work: &str, correct: bool) {
    answers(&format!("grade {} -", rules(name)), work, fields!({"correct": correct}));
}

#[test]
fn a_call_is_no_node_and_the_first_clause_that_fits_is_used() {
    let answer = traced("denotations", "", "x := 2; while x < 5 do x := x * x - 1");
    assert_eq!(answer["state"], fields!({"x": "8"}));
    assert_eq!(
        rule_names(&answer["derivation"]),
        ["Seq", "Assign", "Loop", "Seq", "Assign", "Loop", "Seq", "Assign", "Exit"]
    );
    let file = "language f\nn ::= <integer>\njudgment of: n ! n'    gives n'\n\n\
                function f(n)    gives n\nf(0) = 1\nf(n) = n * f(n - 1)    if n > 0\n\n--- F\nn ! f(n) + 1";
    assert_eq!(with_file("eval", file, "20").stdout, "2432902008176640001\n");
    assert!(with_file("eval", file, "-1").stdout.contains("F needs `f(-1)`, for which no clause fits"));
}

#[test]
fn an_explanation_names_the_call_that_has_no_clause() {
    says(&format!("eval {} -", rules("denotations")), "x := 1 + y", 0, &["stuck", "no clause fits `⟦y⟧{}`"]);
}

#[test]
fn a_function_that_never_ends_is_a_limit() {
    for clause in ["f(n) = f(n + 1)", "f(n) = n    if n < 2\nf(n) = f(n - 1) + f(n - 2)"] {
        let file = format!(
            "language f\nn ::= <integer>\njudgment of: n ! n'    gives n'\n\nfunction f(n)    gives n\n{clause}\n\n--- F\nn ! f(n)"
        );
        assert_eq!(with_file("eval --max-work 2000000", &file, "80").code, 3, "{clause}");
    }
}

#[test]
fn a_context_finds_the_leftmost_redex_and_a_fresh_name_is_new() {
    let answer = traced("cells", "", "let r = ref 1 in r := !r + 2; !r + !ref 4");
    let steps: Vec<_> =
        answer["steps"].as_array().unwrap().iter().map(|step| rule_names(&step["derivation"])[0]).collect();
    assert_eq!(steps, ["Ref", "Let", "Deref", "Add", "Assign", "Seq", "Deref", "Ref", "Deref", "Add"]);
    assert_eq!((&answer["result"], &answer["state"]), (&fields!("7"), &fields!({"@l1": "3", "@l2": "4"})));
    says(&format!("trace {} --format latex -", rules("cells")), "1 + (2 + 3)", 0, &["\\underline{2~{+}~3}"]);
}

#[test]
fn fresh_names_are_compared_up_to_a_renaming() {
    for (claim, holds) in [
        ("ref 1 | {@a ↦ 2} → @k | {@k ↦ 1, @a ↦ 2}", true),
        ("ref 1 | {@a ↦ 2} → @a | {@a ↦ 1}", false),
        ("ref 1 | {@a ↦ 2} → @k | {@k ↦ 2, @a ↦ 1}", false),
        ("ref 1 | {} → @k | {@j ↦ 1}", false),
    ] {
        evaluates("cells", claim, fields!({"holds": holds}));
    }
    is_graded("cells", "!ref 5 | {}\n→ !@p | {@p ↦ 5}\n→ 5 | {@p ↦ 5}", true);
    is_graded("cells", "!ref 5 | {} → !@p | {@p ↦ 5}   by Ref", true);
    is_graded("cells", "!ref 5 | {@p ↦ 1} → !@p | {@p ↦ 5}   by Ref", false);
}

#[test]
fn dots_stand_for_a_sequence_of_any_length() {
    for length in [0, 1, 2, 300] {
        let record: Vec<_> = (0..length).map(|index| format!("~a{index} = {index}")).collect();
        let record = format!("{{{}}}", record.join("; "));
        let answer = traced("calls", "--mode big", &record);
        assert_eq!(answer["result"], record);
        assert_eq!(answer["derivation"][0]["premises"].as_array().unwrap().len(), length);
    }
    evaluates("calls", "{~a = 1; ~b = 2; ~c = 3}.~b", fields!({"result": "2"}));
    evaluates("calls", "{~a = 1}.~b", fields!({"outcome": "stuck"}));
    evaluates("calls", "{~a = 1; ~b = 2} positive", fields!({"holds": true}));
    evaluates("calls", "{~a = 1; ~b = 0} positive", fields!({"holds": false}));
    evaluates("calls", "(fun x y -> x)(1)", fields!({"outcome": "stuck"}));
}

#[test]
fn a_sequence_of_binders_binds_and_is_substituted_at_once() {
    evaluates("calls", "(fun x y -> x(y))(fun -> y, 2) → (fun -> y)(2)", fields!({"holds": true}));
    evaluates("calls", "(fun x -> fun y z -> x)(fun -> z) → fun a b -> fun -> z", fields!({"holds": true}));
    evaluates("calls", "(fun x -> fun y z -> x)(fun -> z) → fun y z -> fun -> z", fields!({"holds": false}));
    evaluates("calls", "(fun x -> fun y x -> x)(1)", fields!({"result": "fun y x -> x"}));
}

#[test]
fn a_premise_with_dots_is_graded_element_by_element() {
    let root = "{~a = 1; ~b = 2} ⇓ {~a = 1; ~b = 2}   by Rcd\n  1 ⇓ 1   by Num\n";
    is_graded("calls", &format!("{root}  2 ⇓ 2   by Num"), true);
    says(&format!("grade {} -", rules("calls")), root, 1, &["Rcd needs `2 ⇓ ?`"]);
    is_graded("calls", &format!("{root}  2 ⇓ 2   by Num\n  3 ⇓ 3   by Num"), false);
}

#[test]
fn generalisation_leaves_out_what_the_context_has() {
    let command = format!("eval {} --mode type -", rules("schemes"));
    answers(&command, "let f = fun x -> x in let y = f 1 in [f true; false]", fields!({"result": "[bool]"}));
    answers(&command, "fun g -> let f = g in let y = f 1 in f true", fields!({"outcome": "ill-typed"}));
    answers(&command, "[1; true]", fields!({"outcome": "ill-typed"}));
    let work =
        run(&format!("trace {} --mode type --layout outline -", rules("schemes")), "let f = fun x -> [x] in f (f 1)")
            .stdout;
    is_graded("schemes", &work, true);
}

#[test]
fn a_search_that_guesses_finds_a_smallest_tree_and_never_fails() {
    assert_eq!(rule_names(&traced("deduction", "", "⊢ p ∧ q → q")["derivation"]), ["→I", "∧E₂", "Hyp"]);
    assert_eq!(rule_names(&traced("deduction", "", "p ∨ p ⊢ p")["derivation"]), ["∨E", "Hyp", "Hyp", "Hyp"]);
    let command = format!("eval {} --max-work 2000000 -", rules("deduction"));
    answers(&command, "⊢ p ∨ q → p", fields!({"outcome": "limit", "holds": null}));
    is_graded("deduction", "p ∧ q ⊢ p   by ∧E1\n  p ∧ q ⊢ p ∧ q   by Hyp", true);
    is_graded("deduction", "p ∧ q ⊢ p   by ∧E2\n  p ∧ q ⊢ p ∧ q   by Hyp", false);
    says(&format!("rules {}", rules("deduction")), "", 0, &["cannot be run from left to right"]);
}

#[test]
fn subsumption_loads_and_is_searched() {
    let file = "extends stlc\nσ ::= ... | Top\njudgment sub: σ <: τ\n\n--- S-Top\nσ <: Top\n\n\
                Γ ⊢ M : σ    σ <: τ\n--- T-Sub\nΓ ⊢ M : τ";
    assert_eq!(with_file("eval --mode type", file, "(λx:Top. true) zero").stdout, "Bool\n");
}

#[test]
fn slips_in_a_rule_file_are_named() {
    let start = "language c\nn ::= <integer>\nx ::= <name>\ns ::= {x ↦ n}\ne ::= let x = e1 in e2 | n | x\njudgment small: e → e'    gives e'\n\n";
    for (rest, text) in [
        ("--- Let\nlet x = n in e → e[n/x]", "binds nothing"),
        ("--- A\nn → n   if n > 0", "stands above the bar"),
        ("--- A if n > 0\nn → n", "stands above the bar"),
        ("A ---\nn → n", "name before its bar"),
        ("n > 0, n < 2\n--- A\nn → n", "three spaces apart"),
        ("judgment set: s ⊢ x ⇒ s'    gives s'\n\n--- A\ns ⊢ x ⇒ s{x := x}", "to change it, write `s[x ↦ …]`"),
        ("function f(n)    gives n\nf(n) = n1", "nothing binds the metavariable `n1`"),
        ("e ::= ... | [e1, …, x]", "a last one that is written alike"),
    ] {
        let output = with_file("eval", &format!("{start}{rest}"), "1");
        assert!(output.stderr.contains(text), "{rest}: {}", output.stderr);
    }
}

#[test]
fn a_type_variable_keeps_clear_of_the_context() {
    let command = format!("eval {} --mode type -", rules("system-f"));
    answers(&command, "Λ'a. λx:'a. Λ'a. x", fields!({"result": "∀'a. 'a → ∀'a'. 'a"}));
}

#[test]
fn a_context_may_stand_among_dots() {
    let answer = traced("scheme", "", "(let ((a 1) (b (+ 1 2))) (+ a b))");
    let steps: Vec<_> = answer["steps"].as_array().unwrap().iter().map(|step| step["term"].as_str().unwrap()).collect();
    assert_eq!(steps, ["((lambda (a b) (+ a b)) 1 (+ 1 2))", "((lambda (a b) (+ a b)) 1 3)", "(+ 1 3)", "4"]);
    assert_eq!(
        rule_names(&traced("scheme", "--mode syntax", "(+ 1 x 2)")["derivation"])[1..],
        ["F-Num", "F-Var", "F-Num"]
    );
}

#[test]
fn a_substitution_into_a_guess_waits_for_the_guess() {
    let answer = traced("hoare", "", "{true} x := 1; y := x {y = 1}");
    assert_eq!(rule_names(&answer["derivation"]), ["Seq", "Cons", "Same", "Assign", "Refl", "Assign"]);
    let command = format!("eval {} --max-work 2000000 -", rules("hoare"));
    answers(&command, "{x = 0} x := 1; skip {x = 0}", fields!({"holds": null}));
    is_graded("hoare", "{1 = 1} x := 1 {x = 1}   by Assign", true);
    is_graded("hoare", "{x = 1} x := 2 {x = 1}   by Assign", false);
}
