use crate::*;

#[test]
fn theorems_hold_or_fail_as_the_textbook_says() {
    for (arguments, counterexample) in [
        ("determinism --lang arith", None),
        ("big-small --lang arith", None),
        ("normal-values --lang bool", None),
        ("normal-values --lang arith", Some("succ true")),
        ("determinism --with funny1", Some("if true then true else false")),
        ("unique-normal-forms --with funny1", Some("if true then true else false")),
        ("termination --with funny1", None),
        ("determinism --with funny2", Some("if true then pred 0 else true")),
        ("unique-normal-forms --with funny2", None),
        ("progress --lang stlc", Some("pred(zero)")),
        ("progress --lang stlc --with pred0 --size 6", None),
        ("preservation --lang stlc --size 6", None),
        ("determinism --lang stlc --with zeta-naive", Some("(λx:Bool. isZero(zero)) true")),
        ("values-normal --lang stlc --with zeta-naive", Some("λx:Bool. isZero(zero)")),
        ("determinism --lang stlc --with zeta --size 6", None),
        ("progress --lang arith --without E-Succ", Some("succ (pred 0)")),
        ("termination --lang lambda", Some("(λx. x x) (λx. x x)")),
        ("big-small --lang imp --size 6 --random 200", None),
        ("big-small --lang arith --without B-PredZero", Some("pred 0")),
    ] {
        let answer = json(&format!("check {arguments}"), "");
        assert_eq!(
            (answer["holds"].as_bool(), answer["counterexample"].as_str()),
            (Some(counterexample.is_none()), counterexample),
            "{arguments}"
        );
        assert!(counterexample.is_some() || answer["checked"].as_u64() > Some(1_000), "{answer}");
    }
}

#[test]
fn every_term_up_to_the_size_is_tried() {
    // 3 constants, 9 terms of size 2, 27 of size 3, and of size 4 both 81 and 27 conditionals.
    assert_eq!(json("check determinism --size 4 --random 0", "")["checked"], 3 + 9 + 27 + 81 + 27);
}

#[test]
fn a_failure_shows_its_derivations_and_a_success_is_no_proof() {
    says(
        "check determinism --with funny1",
        "",
        1,
        &["E-IfTrue", "E-Funny1", "paso --lang arith --with funny1 -e 'if true then true else false'"],
    );
    says("check determinism --size 3", "", 0, &["not a proof"]);
    says("check --lang bool", "", 0, &["determinism", "preservation"]);
    says(
        "check preservation --rules -",
        "extends arith\n--- E-Odd\niszero (pred t) -> t",
        1,
        &["`iszero (pred 0)`", "type `Nat`"],
    );
}

#[test]
fn what_was_not_decided_does_not_hold() {
    // With the empty context, Context needs its own conclusion, so it is never known that a term has no step.
    let circular = "format 2\nlanguage sums\nn ::= <integer>\ne ::= e + e    left\n  | n | true\n\
        E ::= <hole> | E + e | n + E\njudgment small: e → e'    gives e'\nvalues n\n\n\
        e → e'\n--- Context\nE[e] → E[e']\n\nn = n1 + n2\n--- Add\nn1 + n2 → n\n";
    for property in ["determinism", "unique-normal-forms", "termination", "values-normal", "normal-values"] {
        // Among the larger terms, some are decided. `true` is a counterexample to the last property all the same.
        for size in [1, 3] {
            let command = format!("check {property} --size {size} --random 0 --rules -");
            let answer = json(&command, circular);
            assert!(answer["holds"].is_null() && answer["smallest_undecided"].is_string(), "{answer}");
            says(&command, circular, 3, &["undecided at"]);
        }
    }
    assert!(!run("check --size 1 --random 0 --rules -", circular).stdout.contains("holds  "));

    let untyped = "check progress --lang arith --without T-True,T-False,T-Zero --size 2 --random 0";
    answers(untyped, "", serde_json::json!({"holds": null, "checked": 0}));
    says(untyped, "", 3, &["undecided", "none of the terms"]);
}
