//! A run goes on from inside an evaluation context where it can. That may change no step.

use super::running::{compare_with_steps_from_the_root, from_file, from_text, nested_terms};
use crate::engine::{Halt, Outcome};
use crate::tests::*;

/// Every term but a value has a step, so random ones make long runs.
fn toy(contexts: &str, rules: &str) -> Rc<Language> {
    from_text(&format!(
        "format 2\nlanguage toy
        e ::= a | b | c | f(e) | g(e) | h(e, e) | pair(e, e)
        v ::= b | c | pair(v, v)
        E ::= <hole> | {contexts}
        judgment small: e → e'    gives e'
        judgment basic: e ⇝ e'    gives e'
        values v
        \n--- A\na ⇝ b\n\n--- F\nf(v) ⇝ pair(v, a)\n\n--- G\ng(v) ⇝ c\n\n--- H\nh(v1, v2) ⇝ g(v1)\n\n{rules}"
    ))
}

const IN_ORDER: &str = "f(E) | g(E) | h(E, e) | h(v, E) | pair(E, e) | pair(v, E)";
const CONTEXT: &str = "e ⇝ e'\n--- Context\nE[e] → E[e']";

fn goes_on_inside(language: &Language) -> bool {
    language.plans.stable_contexts[language.small.unwrap()].is_some()
}

#[test]
fn a_run_under_contexts_takes_the_steps_that_a_search_from_the_root_finds() {
    let rounds = std::env::var("PASO_RUNS").map_or(60, |rounds| rounds.parse().unwrap());
    let with = |rules: &str| format!("{rules}\n\n{CONTEXT}");
    for (contexts, rules, is_opened) in [
        (IN_ORDER, CONTEXT.into(), true),
        // The right operand first, and either operand at any time.
        ("f(E) | g(E) | h(E, v) | h(e, E) | pair(e, E) | pair(E, v)", CONTEXT.into(), true),
        ("f(E) | g(E) | h(E, e) | h(e, E) | pair(E, e) | pair(E, v) | pair(e, E)", CONTEXT.into(), true),
        // An outer term becomes a redex by a step far below it.
        (IN_ORDER, with("--- Deep\nf(g(pair(b, e))) ⇝ c\n\n--- Early\ng(h(v, e)) ⇝ a"), true),
        // A hole lies two levels down.
        ("f(g(E)) | f(E) | g(E) | h(E, e) | h(v, E) | pair(E, e) | pair(v, E)", CONTEXT.into(), true),
        // The first rule is tried at every hole before the second is at any.
        ("f(E) | g(E) | h(E, e) | h(e, E) | pair(E, e) | pair(v, E)", with("--- First\nE[g(b)] → E[a]"), true),
        // These rules drop their context, or have none.
        (IN_ORDER, with("--- Abort\nE[g(c)] → b"), false),
        (IN_ORDER, with("--- Twice\nE[g(c)] → pair(E[b], c)"), false),
        (IN_ORDER, with("--- Top\nf(pair(b, e)) → c"), false),
    ] {
        let language = toy(contexts, &rules);
        assert_eq!(goes_on_inside(&language), is_opened, "{rules}");
        let terms = nested_terms(&language, rounds);
        assert!(terms.iter().filter(|term| term.depth() > 10).count() > rounds / 2);
        for term in terms {
            let limits = Limits { steps: 40, ..Limits::default() };
            compare_with_steps_from_the_root(Task { limits, ..task(&language, "small", &term) });
        }
    }
}

#[test]
fn a_fresh_name_is_chosen_with_the_whole_context_in_sight() {
    let rules = |condition: &str| {
        format!(
            "format 2\nlanguage names\nx ::= <name>\ne ::= x | new | pair(e, e)\nE ::= <hole> | pair(E, e) | pair(x, E)
            judgment small: e → e'    gives e'\n\n{condition}"
        )
    };
    assert!(!goes_on_inside(&from_text(&rules("fresh x\n--- New\nE[new] → E[x]"))));
    assert!(goes_on_inside(&from_text(&rules("--- New\nE[pair(x, new)] → E[x]"))));
}

#[test]
fn a_rule_that_may_rename_a_binder_in_the_hole_has_no_need_of_its_context() {
    let language = from_text(
        "format 2\nlanguage rec\nx ::= <name>\ne ::= rec x1 x2. e    binds x1, x2 in e\n| e e    left\n| x | s(e) | z
        v ::= rec x1 x2. e | x | z | s(v)\nE ::= <hole> | E e | v E | s(E)\njudgment small: e → e'    gives e'\nvalues v
        \n--- Beta\nE[(rec x1 x2. e) v] → E[e[rec x1 x2. e/x1][v/x2]]",
    );
    assert!(goes_on_inside(&language));
    for redex in ["(rec f k. s(f k)) z", "(rec f k. rec g h. k f) (rec a b. f g h) z", "(rec f k. f (k k)) k"] {
        let term = read(&language, &format!("{}{redex}{}", "s(".repeat(8), ")".repeat(8)));
        let limits = Limits { steps: 12, ..Limits::default() };
        assert_eq!(compare_with_steps_from_the_root(Task { limits, ..task(&language, "small", &term) }), 1);
    }
}

#[test]
fn a_deep_run_that_keeps_its_size_costs_no_more_than_a_shallow_one_and_its_loop_is_seen() {
    let language = from_file("tests/blackboards/contexts.rules");
    let run = |inner: &str| {
        let term = read(&language, &format!("{}{inner}{}", "1 + (".repeat(1_000), ")".repeat(1_000)));
        let limits = Limits { steps: 6_000, work: 1_000_000, ..Limits::default() };
        Run::new(Task { limits, ..task(&language, "small", &term) }).finish()
    };
    assert_eq!(run("(λx. λy. x x (y + 1)) (λx. λy. x x (y + 1)) 0").halt(), Some(&Halt::Steps));
    // The loop starts after a thousand steps, when terms this deep are no longer hashed.
    let late = format!("(λy. (λx. x x) (λx. x x)) ({}0{})", "1 + (".repeat(1_000), ")".repeat(1_000));
    assert_eq!(run(&late).outcome, Outcome::Loop);
}

#[test]
fn the_work_of_a_step_does_not_grow_with_its_context() {
    let language = from_file("tests/blackboards/contexts.rules");
    let term = read(&language, &format!("{}0{}", "1 + (".repeat(2_000), ")".repeat(2_000)));
    // To split each of these terms from its root, a run would visit four million holes.
    let limits = Limits { work: 1_000_000, ..Limits::default() };
    let mut run = Run::new(Task { limits, ..task(&language, "small", &term) });
    let ending = run.finish();
    assert_eq!((ending.outcome, ending.result, run.steps()), (Outcome::Value, Some(Term::integer(2_000)), 2_000));
}
