//! Work that looks finished, and must not get full marks.

use serde_json::json as fields;

use crate::*;

fn graded(flags: &[&str], work: &str) -> Value {
    let output = verified(["grade", "--format", "json", "-"].into_iter().chain(flags.iter().copied()), work.as_bytes());
    serde_json::from_str(&output.stdout).unwrap_or_else(|_| panic!("{work}: {}", output.stderr))
}

#[test]
fn a_substitution_does_not_finish_the_problem_that_it_comes_to() {
    for work in ["(λx. x) (w[y/w])\n= (λx. x) y", "((λx. x) w)[y/w]\n= (λx. x) y"] {
        assert_eq!(graded(&["--lang", "lambda", "--problem", "(λx. x) y"], work)["solved"], 0, "{work}");
    }
    let with_records = ["--lang", "stlc", "--with", "records", "--problem", "pred 1"];
    assert_eq!(graded(&with_records, "(pred w)[1/w]\n= pred 1")["solved"], 0);
    answers("grade --lang lambda -", "((λx. x) w)[y/w]\n= (λx. x) y", fields!({"complete": true}));
    answers("grade --lang lambda -", "(λx. x) (w[y/w])\n= (λx. x) y\n→ y", fields!({"complete": true}));
}

#[test]
fn a_folded_tree_is_unfinished_and_must_name_its_rule() {
    for (line, rule, others) in [
        ("iszero (pred 1) → iszero 0", "E-IsZero", ["E-Pred", "Plum"]),
        ("if true then 1 else 1 ⇓ 1", "B-IfTrue", ["B-IfFalse", "B-Value"]),
    ] {
        let folded = |rule: &str| format!("{line}   by {rule}\n  ...\n");
        answers("grade --lang arith -", &folded(rule), fields!({"correct": true, "complete": false}));
        for other in others {
            answers("grade --lang arith -", &folded(other), fields!({"correct": false, "kind": "wrong-rule"}));
        }
    }
    let work = "succ (pred 1) → 1   by E-Succ\n  ...\n";
    answers("grade --lang arith -", work, fields!({"correct": true, "complete": false}));
}

#[test]
fn a_tree_that_fails_must_name_a_rule_that_gets_so_far() {
    let flags = ["--lang", "arith", "--mode", "type", "--problem", "pred false"];
    assert_eq!(graded(&flags, "pred false : ? by T-Pred\n  false : Bool by T-False")["complete"], true);
    for rule in ["T-True", "T-Succ", "T-If"] {
        assert_eq!(graded(&flags, &format!("pred false : ? by {rule}"))["correct"], false, "{rule}");
    }
    assert_eq!(graded(&flags, "pred false : ? by T-Pred\n  true : Bool by T-True")["correct"], false);
}

#[test]
fn a_tree_that_stops_before_it_fails_is_unfinished() {
    let flags = ["--lang", "stlc", "--mode", "type", "--problem", "λx:Bool. succ(x)"];
    let lines = [
        "⊢ λx:Bool. succ(x) : ? by T-Abs",
        "\n  x:Bool ⊢ succ(x) : ?",
        " by T-Succ",
        "\n    x:Bool ⊢ x : Bool by T-Var",
    ];
    for written in 1..=lines.len() {
        let answer = graded(&flags, &lines[..written].concat());
        assert!(answer["correct"] == true && answer["complete"] == (written == lines.len()), "{written}: {answer}");
    }
    let unbound = "⊢ λx:Bool. y : ? by T-Abs\n  x:Bool ⊢ y : ?";
    for work in [unbound.into(), format!("{unbound} by T-Var")] {
        assert_eq!(graded(&["--lang", "stlc", "--mode", "type"], &work)["complete"], true, "{work}");
    }
}

#[test]
fn divergence_is_checked_like_any_other_ending() {
    let omega = "((λx. x x) (λx. x x))";
    let round = format!("(λz. y) {omega} → (λz. y) {omega}\n");
    let full = "grade --lang lambda --strategy full -";
    says(full, &format!("{round}has no normal form"), 1, &["it reaches the normal form `y`"]);
    answers(full, &format!("{round}diverges"), fields!({"correct": true}));
    answers(full, &format!("{omega} → {omega}\nhas no normal form"), fields!({"correct": true, "complete": true}));
    for said in ["diverges", "has no normal form"] {
        says("grade --lang arith -", &format!("pred (pred 2) → pred 1\n{said}"), 1, &["the normal form `0`"]);
        says(full, &format!("(λx. x) ((λx. x) ((λx. x) y)) → (λx. x) ((λx. x) y)\n{said}"), 1, &["normal form `y`"]);
    }
    let grows = "(λx. x x x) (λx. x x x) → (λx. x x x) (λx. x x x) (λx. x x x)\nhas no normal form";
    answers("grade --lang lambda --max-growth 50 -", grows, fields!({"kind": "limit"}));
}

#[test]
fn the_rules_of_a_leap_are_those_of_one_way() {
    let leap = |end: &str, rules: &str| format!("if true then pred 1 else pred 3 →* {end}   by {rules}");
    let command = "grade --lang arith --with funny1 -";
    answers(command, &leap("0", "E-IfTrue, E-PredSucc"), fields!({"correct": true}));
    answers(command, &leap("2", "E-Funny1"), fields!({"correct": true}));
    answers(command, &leap("0", "E-Funny1"), fields!({"kind": "wrong-rule"}));
    answers(command, &leap("2", "E-IfTrue"), fields!({"kind": "wrong-rule"}));
    // Each of the two leads there, but no way takes both.
    answers(command, "if true then 0 else 0 →* 0   by E-Funny1", fields!({"correct": true}));
    answers(command, "if true then 0 else 0 →* 0   by E-IfTrue, E-Funny1", fields!({"kind": "wrong-rule"}));
}

#[test]
fn a_leap_may_choose_its_fresh_names() {
    let command = "grade --lang stlc --with refs -";
    answers(command, "!(ref 0) | {} →* !@p | {@p ↦ 0}\n→ 0 | {@p ↦ 0}", fields!({"correct": true, "complete": true}));
    answers(command, "ref 1 | {@p ↦ 0} →* @p | {@p ↦ 1}", fields!({"correct": false}));
}

#[test]
fn a_label_must_be_the_next_number_of_the_input() {
    for rule in ["", " by Input", " by Input {}"] {
        let work = |number: u8| format!("(input y, {{}}) ⇝[{number}?] (skip, {{y = {number}}}){rule}");
        answers("grade --lang imp --input 4,5 -", &work(4), fields!({"correct": true}));
        says("grade --lang imp --input 4,5 -", &work(5), 1, &["the next number of the input is `4`"]);
    }
}
