//! A metavariable is in its category, be it guessed or matched with what another rule has built.

use super::*;
use crate::answers;

fn transitive(values: &str, premises: &str) -> String {
    format!(
        "format 2
language z
t ::= a | b | c | d | f(t)
v ::= {values}
judgment le: t1 <: t2

--- AC
a <: c

--- CB
c <: b

--- Wrap
b <: f(f(f(f(f(c)))))

--- Unwrap
f(t) <: d

{premises}
--- Trans
t1 <: t2
"
    )
}

#[track_caller]
fn is_not_derived(rules: &str, claim: &str) {
    ends_at(rules, "eval --max-work 1000000", claim, "some rules have to guess");
}

#[test]
fn a_guess_is_in_its_category() {
    for premises in ["t1 <: v    v <: t2", "t1 <: t3    t3 <: t2    t3 ∈ v", "t1 <: t3    t3 ∈ v    t3 <: t2"] {
        is_not_derived(&transitive("a | b", premises), "a <: b");
        holds(&transitive("c", premises), "a <: b");
        holds(&transitive("c | f(v)", premises), "b <: d");
        is_not_derived(&transitive("a | f(v)", premises), "b <: d");
    }
}

#[test]
fn a_condition_on_a_guess_is_tested_once_that_is_known() {
    let outside = "t1 <: t3    t3 ∉ v    t3 <: t2";
    holds(&transitive("a | b", outside), "a <: b");
    is_not_derived(&transitive("c", outside), "a <: b");
    is_not_derived(&transitive("c", "t1 <: t3    t3 ≠ c    t3 <: t2"), "a <: b");
    holds(&transitive("c", "t1 <: t3    t3 ≠ d    t3 <: t2"), "a <: b");
}

#[test]
fn a_guess_that_nothing_decides_is_some_term_of_its_category() {
    let rules = "format 2
language z
t ::= a | b | f(t)
v ::= b | f(v)
judgment ok: t ok
judgment any: t any

--- Any
t any

v any
--- Ok
a ok
";
    let tree = under(rules, "trace", "a ok");
    assert_eq!(tree["derivation"][1]["conclusion"], "b any");
}

const MISUSE: &str = "format 2
language z
t ::= a | b | f(t) | g(t) | h(t) | k(t)
v ::= a | b
judgment big: t ⇓ v    gives v
judgment keep: v keeps t    gives t

function same(t)    gives v
same(t) = t

--- F
f(t) ⇓ t

t ⇓ v
--- G
g(t) ⇓ a

--- Keep
v keeps a

t keeps t'
--- H
h(t) ⇓ a

v = same(t)
--- K
k(t) ⇓ a
";

#[test]
fn a_term_that_a_rule_builds_outside_its_category_matches_no_metavariable_of_that() {
    holds(MISUSE, "g(f(b)) ⇓ a");
    fails(MISUSE, "g(f(f(b))) ⇓ a");
    holds(MISUSE, "h(b) ⇓ a");
    fails(MISUSE, "h(f(b)) ⇓ a");
    holds(MISUSE, "k(b) ⇓ a");
    fails(MISUSE, "k(f(b)) ⇓ a");
}

#[test]
fn a_parser_takes_the_empty_list_for_a_string_and_no_number() {
    answers("eval --lang parsers -", "parse (return 1) []", fields!({"result": "[(1, \"\")]"}));
    answers("eval --lang parsers -", "parse (return 1) 3", fields!({"outcome": "stuck"}));
}
