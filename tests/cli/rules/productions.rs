//! Alternatives that are made of other forms: how they group, and how many holes a context has.

use serde_json::json as fields;

use crate::*;

/// A language with no steps, so that a term is a value or stuck.
fn with_values(terms: &str, values: &str) -> String {
    format!(
        "format 2\nlanguage g\nn ::= <integer>\n{terms}\nv ::= n | {values}\njudgment small: e → e'    gives e'\nvalues v\n"
    )
}

#[track_caller]
fn is_value(rules: &str, term: &str, is_it: bool) {
    let output = verified(["eval", "--rules", "-", "--format", "json", "-e", term], rules.as_bytes());
    let outcome = if is_it { "\"outcome\":\"value\"" } else { "\"outcome\":\"stuck\"" };
    assert!(output.stdout.contains(outcome), "{rules}\n{term}\n{}{}", output.stdout, output.stderr);
}

#[test]
fn an_alternative_groups_as_a_term_does() {
    let applied = "e ::= e e    left\n  | n | cons";
    let sums = "e ::= e + e    left\n  | e * e    left\n  | n";
    let operators = "e ::= e op e    left\n  | n\nop ::= +\n  | *";
    let layers = "e ::= e + t | t\nt ::= t * f | f\nf ::= n | (e)";
    let prefix = "e ::= e + e    left\n  | neg e\n  | n";
    let loose_prefix = "e ::= neg e\n  | e + e    left\n  | n";
    for (terms, values, value, other) in [
        (applied, "cons v v", "(cons 1) 2", "cons (1 2)"),
        (applied, "cons v v v v v v v v v v v v", "cons 1 2 3 4 5 6 7 8 9 1 2 3", "cons 1 2 3 4 5 6 7 8 9 1 (2 3)"),
        (applied, "cons (v v)", "cons (1 2)", "(cons 1) 2"),
        (applied, "cons (cons v v) v", "cons (cons 1 2) 3", "cons (cons (1 2)) 3"),
        ("e ::= e e    right\n  | n | cons", "cons v v", "cons (1 2)", "(cons 1) 2"),
        (sums, "n + n + n", "(1 + 2) + 3", "1 + (2 + 3)"),
        (sums, "n * n + n", "(1 * 2) + 3", "1 * (2 + 3)"),
        (sums, "n + n * n + n", "(1 + (2 * 3)) + 4", "1 + ((2 * 3) + 4)"),
        (operators, "n * n + n", "(1 * 2) + 3", "1 * (2 + 3)"),
        (operators, "n + n * n", "1 + (2 * 3)", "(1 + 2) * 3"),
        (layers, "n * n * n", "(1 * 2) * 3", "1 * (2 * 3)"),
        (prefix, "neg n + n", "(neg 1) + 2", "neg (1 + 2)"),
        (loose_prefix, "neg n + n", "neg (1 + 2)", "(neg 1) + 2"),
        (loose_prefix, "n + neg n + n", "1 + (neg (2 + 3))", "(1 + (neg 2)) + 3"),
    ] {
        is_value(&with_values(terms, values), value, true);
        is_value(&with_values(terms, values), other, false);
    }
}

#[test]
fn an_alternative_that_groups_in_two_ways_is_refused() {
    let rules = with_values("e ::= e e | n | cons", "cons v v");
    says("rules --rules -", &rules, 2, &["`cons v v` can be grouped in two ways", ":5:"]);
}

fn with_contexts(contexts: &str) -> String {
    format!(
        "format 2\nlanguage c\nn ::= <integer>\ne ::= e + e    left\n  | e e    left\n  | n | plus | sum(e1, …, en) | jump(e, E)\n\
        E ::= <hole> | {contexts}\njudgment small: e → e'    gives e'\n\nn = n1 + n2\n--- Add\nE[n1 + n2] → E[n]\n"
    )
}

#[test]
fn a_context_groups_as_a_term_does() {
    answers("eval --rules - -e plus(1)(2+3)", &with_contexts("plus n E"), fields!({"result": "plus 1 5"}));
}

#[test]
fn a_context_has_exactly_one_hole() {
    for (contexts, blamed) in [
        ("E + E", "E + E"),
        ("E1 + E2", "E1 + E2"),
        ("E + e | plus E E", "plus E E"),
        ("sum(E1, …, En)", "sum(E1, …, En)"),
        ("F + F\nF ::= <hole> | F e", "F + F"),
        ("F\nF ::= E + E", "E + E"),
        ("E + E | e", "E + E"),
    ] {
        says("rules --rules -", &with_contexts(contexts), 2, &[&format!("`{blamed}` has more than one hole"), "^^^"]);
    }
    says("eval --rules - -e 1+2", &with_contexts("n + e"), 0, &["`n + e` has no hole"]);
    says("eval --rules - -e 1+2", &with_contexts("F\nF ::= E + e"), 0, &["`F` is never `<hole>`"]);
    // The second `E` is a continuation that the term holds.
    let output = run("eval --rules - -e 1+2", &with_contexts("jump(E, E) | sum(n1, …, E, …, en)"));
    assert!(output.stdout == "3\n" && !output.stderr.contains("hole"), "{output:?}");
}
