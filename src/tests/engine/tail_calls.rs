//! Deep in a tree that is only counted, goals let go of their terms. That may change no answer.

use super::running::from_text;
use crate::engine::{Outcome, Solution};
use crate::rules::PlanAction;
use crate::tests::*;

/// More than the depth at which goals first let go.
const TURNS: u64 = 10_000;

fn big_step(language: &Rc<Language>, text: &str) -> Solution {
    solve(&Task { limits: Limits::default(), ..task(language, "big", &read(language, text)) }, false)
}

fn uses(language: &Language, solution: &Solution, rule: &str) -> u64 {
    language.rules_named(rule).into_iter().map(|id| solution.counts[id]).sum()
}

#[test]
fn a_tail_call_is_a_last_premise_whose_result_is_all_that_its_rule_needs() {
    let imp = language("imp");
    let big = imp.mode("big").unwrap();
    let has_tail_call = |name: &str| {
        let rule = imp.rules_named(name).into_iter().find(|&id| imp.rules[id].conclusion.judgment == big).unwrap();
        let instructions = &imp.plans.program.raw[imp.plans.alone[rule].index()..][..imp.rules[rule].code.ops.len()];
        instructions
            .iter()
            .any(|instruction| matches!(&instruction.action, PlanAction::Derive(ask) if ask.is_tail_call))
    };
    assert!(["Seq", "If-T", "While-T", "Repeat-F"].into_iter().all(has_tail_call));
    // The result of each of these is made of an earlier state.
    assert!(!["Ass", "While-F", "Repeat-T"].into_iter().any(has_tail_call));
}

#[test]
fn a_long_loop_gives_its_state_and_its_counts() {
    let imp = language("imp");
    let solution = big_step(&imp, &format!("while i < {TURNS} do (i := i + 1; s := s + i)"));
    assert_eq!(solution.ending.state.as_ref().unwrap().get(Symbol::new("s")), Some(&Term::integer(50_005_000)));
    assert_eq!([uses(&imp, &solution, "While-T"), uses(&imp, &solution, "Ass")], [TURNS, 2 * TURNS]);
}

#[test]
fn every_turn_of_a_long_loop_passes_on_an_error_in_the_last() {
    let imp = language("imp");
    let solution = big_step(&imp, &format!("while true do (i := i + 1; s := 1 / ({TURNS} - i))"));
    assert_eq!(solution.ending.outcome, Outcome::Error);
    assert_eq!(["While-T", "While-1", "While-2"].map(|rule| uses(&imp, &solution, rule)), [0, 1, TURNS - 1]);
}

#[test]
fn a_long_chain_that_fails_at_its_end_is_left_by_a_later_rule_of_its_start() {
    let down = from_text(
        "format 2\nlanguage down\nn ::= <integer>\ne ::= down(n) | try(n)\njudgment big: e ⇓ n    gives n\n
        n > 0    n' = n - 1    down(n') ⇓ n''\n--- Down\ndown(n) ⇓ n''\n
        down(n) ⇓ n'\n--- Try\ntry(n) ⇓ n'\n\n--- Else\ntry(n) ⇓ n",
    );
    assert_eq!(big_step(&down, &format!("down({TURNS})")).ending.outcome, Outcome::Stuck);
    assert_eq!(big_step(&down, &format!("try({TURNS})")).ending.result, Some(Term::integer(TURNS as i64)));
}

#[test]
fn a_circle_is_seen_though_most_of_its_goals_have_let_go() {
    // The first turns never come back. After them each state comes back 30,001 turns later.
    let text = "i := -20000; while true do if i < 30000 then i := i + 1 else i := 0";
    assert_eq!(big_step(&language("imp"), text).ending.outcome, Outcome::Loop);
}
