//! Explanations end, whatever circle the rules go round.

use super::*;

const CIRCLE: &str = "format 2
language z
t ::= a | b | f(t)
judgment small: t → t'    gives t'
judgment big: t ⇓ t'    gives t'
judgment ok: t ok

---- Ok
b ok

t → t'
------ Big
t ⇓ t'

t ⇓ t'    t ok
------ Small
t → t'
";

#[track_caller]
fn reason(rules: &str, goal: &str) -> String {
    under(rules, "eval", goal)["reason"].as_str().unwrap().into()
}

#[test]
fn a_goal_that_comes_back_is_not_blamed_again() {
    assert!(reason(CIRCLE, "a ⇓ ?").contains("Small needs a result for `a`"));
}

#[test]
fn goals_that_grow_are_followed_up_to_a_limit() {
    let growing = CIRCLE.replace("t ⇓ t'    t ok", "f(t) ⇓ t'    t ok");
    assert!(reason(&growing, "a ⇓ ?").contains("the limit of 100,000 goals"));
}
