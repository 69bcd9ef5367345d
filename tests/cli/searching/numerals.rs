//! A numeral is one node, and still a chain of `succ` to a context.

use super::*;

fn with(rule: &str) -> String {
    format!(
        "format 2
language z
t ::= 0 | succ t | pred t | f(t, t) | done
E ::= <hole> | succ E | pred E | f(E, t) | f(t, E)
constructors Zero: 0    Succ: succ t
judgment small: t → t'    gives t'

--- R
{rule}
"
    )
}

#[test]
fn a_context_enters_a_numeral() {
    let halving = with("E[succ (succ 0)] → E[0]");
    prints(&halving, "3", "1");
    prints(&halving, "f(7, f(4, 1))", "f(1, f(0, 1))");
    holds(&halving, "5 → 3");
    fails(&halving, "5 → 4");
    prints(&with("E[0] → E[done]"), "2", "succ succ done");
}

#[test]
fn a_run_from_inside_a_context_leaves_no_redex_behind_in_a_numeral() {
    let steps = under(&with("E[0] → E[done]"), "trace", "f(1, f(done, f(done, f(done, f(done, 0)))))");
    assert_eq!(steps["steps"][0]["term"], "f(succ done, f(done, f(done, f(done, f(done, 0)))))");
}

#[test]
fn a_large_numeral_is_walked_only_if_a_redex_may_be_inside() {
    prints(&with("E[pred (succ t)] → E[t]"), "pred 1000000000000", "999999999999");
    ends_at(&with("E[succ (succ 0)] → E[0]"), "eval", "1000000000000", "100,000");
}
