//! How side conditions are read. Each expected value is worked out by hand.

use super::notation::with_file;

const GRAMMAR: &str = "language sums
n ::= <integer>
b ::= true | false
e ::= n | b | [e] | ask(e)
    | e + e    left
    | e <= e    none
judgment big: e ⇓ e'    gives e'
";

/// What `ask(7)` gives by a rule with this condition, where `n` is 7.
#[track_caller]
fn gives(condition: &str, output: &str, expected: &str) {
    let file = format!("{GRAMMAR}\n{condition}\n--- Ask\nask(n) ⇓ {output}\n");
    let answer = with_file("eval", &file, "ask(7)");
    assert_eq!(answer.stdout.trim(), expected, "{condition}: {}", answer.stderr);
}

#[test]
fn operators_have_the_usual_precedence_and_group_to_the_left() {
    for (formula, value) in [
        ("1 + 2 × n", "15"),
        ("n - 2 - 1", "4"),
        ("n-1", "6"),
        ("n - -1", "8"),
        ("-n + 10", "3"),
        ("(n + 1) * 2 mod 5", "1"),
        ("⌊n / 2⌋ + floor(n/3)", "5"),
        ("sqrt(n + 2) × √4", "6"),
    ] {
        gives(&format!("n1 = {formula}"), "n1", value);
    }
    gives("b = ¬(n < 3) ∨ (n = 0) ∧ (n != 7)", "b", "true");
}

#[test]
fn a_long_sum_is_read() {
    gives(&format!("n1 = {}", ["n"; 200].join("+")), "n1", "1400");
}

#[test]
fn the_terms_of_a_condition_may_have_its_signs() {
    gives("e = n <= [n]", "e", "7 <= [7]");
    gives("e = [n] + [n]", "e", "[7] + [7]");
}

#[test]
fn an_error_is_that_of_the_operand_at_fault() {
    for (condition, error) in
        [("n1 <= n + ask(n n)", "unexpected `n`"), ("n1 != 2 × foo", "`foo`"), ("n1 = n +", "is missing")]
    {
        let file = format!("{GRAMMAR}\n{condition}\n--- Ask\nask(n) ⇓ n\n");
        let answer = with_file("eval", &file, "ask(7)");
        assert!(answer.code == 2 && answer.stderr.contains(error), "{condition}: {}", answer.stderr);
    }
}
