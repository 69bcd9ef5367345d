//! A run goes on from its last redex and takes shortcuts. None of that may change a step.

use oxc_index::index_vec;

use crate::engine::{Derivation, Goal, Outcome, ROOT, referee};
use crate::tests::*;

/// The language of a rule file whose lines may be indented.
pub fn from_text(rules: &str) -> Rc<Language> {
    let rules: String = rules.lines().map(|line| line.trim().to_string() + "\n").collect();
    Setup { files: vec![Source::new("test", &rules)], ..Setup::default() }.or_default().unwrap().load().unwrap()
}

pub fn from_file(path: &str) -> Rc<Language> {
    from_text(&std::fs::read_to_string(path).unwrap())
}

fn with_strategy(strategy: &str) -> Rc<Language> {
    Setup { strategy: Some(strategy.into()), ..setup("lambda") }.load().unwrap()
}

fn transparent_rules(language: &Language) -> Vec<&str> {
    language
        .plans
        .stable_congruences
        .iter()
        .flatten()
        .map(|rule| language.rules[rule.id.unwrap()].name.as_str())
        .collect()
}

#[test]
fn congruence_rules_are_transparent_unless_an_earlier_rule_could_come_to_apply() {
    assert_eq!(transparent_rules(&language("arith")), ["E-If", "E-Succ", "E-Pred", "E-IsZero"]);
    assert_eq!(transparent_rules(&language("imp")), ["Seq1"]);
    assert_eq!(transparent_rules(&with_strategy("normal")), ["E-App1", "E-App2", "E-Abs"]);
    assert_eq!(transparent_rules(&from_file("tests/blackboards/l1.rules")), ["op1", "op2", "assign2", "seq2", "if3"]);

    // Early applies as soon as a step deep inside has made the second argument `b`, while Inside still could.
    let rules = "format 2\nlanguage early\nt ::= a | b | f(t) | g(t, t)\njudgment small: t → t'    gives t'\n
        --- Early\nf(g(t, b)) → b\n\nt → t'\n--- Inside\nf(t) → f(t')\n
        t2 → t2'\n--- Right\ng(t1, t2) → g(t1, t2')\n\nt1 → t1'\n--- Left\ng(t1, t2) → g(t1', t2)\n\n--- A\na → b";
    assert_eq!(transparent_rules(&from_text(rules)), ["Right", "Left"]);
}

/// The steps of a run, each derived whole, from the root of its term.
fn steps_from_the_root(task: &Task, most: usize) -> Vec<Derivation> {
    let (mut terms, mut steps) = (task.goal.inputs.clone(), Vec::new());
    while steps.len() < most {
        let goal = Goal::new(task.goal.judgment, terms);
        let Some(step) = Run::new(Task { goal, ..task.clone() }).step(0) else { break };
        terms = step.after;
        steps.push(step.derivation);
    }
    steps
}

/// Compares a run with those steps, and gives the number of rules in its largest tree.
pub fn compare_with_steps_from_the_root(task: Task) -> usize {
    let mut run = Run::new(task.clone());
    let ending = run.finish();
    let is_cut = matches!(ending.outcome, Outcome::Loop | Outcome::Limit);
    let steps = steps_from_the_root(&task, run.steps() + usize::from(!is_cut));
    assert_eq!(run.steps(), steps.len(), "{:?}", task.goal.inputs);
    let mut counts = index_vec![0; task.language.rules.len()];
    for rule in steps.iter().flat_map(|step| step.nodes().filter_map(|node| step.rule(node))) {
        counts[rule] += 1;
    }
    assert_eq!(run.counts(), counts, "{:?}", task.goal.inputs);
    // Backwards, so that each is reached from a checkpoint.
    for (index, step) in steps.iter().enumerate().rev().step_by(3) {
        let wanted = task.judgment().after(step.terms(ROOT));
        let found = run.configuration(index + 1);
        assert!(found.iter().zip(&wanted).all(|(found, wanted)| found.is_written_as(wanted)), "{:?}", task.goal.inputs);
    }
    steps.iter().map(Derivation::size).max().unwrap_or(0)
}

/// Random terms, each put inside some others.
pub fn nested_terms(language: &Rc<Language>, count: usize) -> Vec<Term> {
    let (mut dice, mut generator) = (WyRand::with_seed(7), Generator::new(language, true));
    let mut terms = random_terms(language, count, 16);
    for term in &mut terms {
        for _ in 0..30 {
            *term = generator.around(&mut dice, term.clone()).unwrap_or(term.clone());
        }
    }
    terms
}

#[test]
fn a_run_takes_the_steps_that_a_search_from_the_root_finds() {
    let rounds = std::env::var("PASO_RUNS").map_or(150, |rounds| rounds.parse().unwrap());
    let languages = (["arith", "arith wrong", "arith funny1 funny2", "imp", "imp strict", "minilisp", "lambda eta"])
        .into_iter()
        .chain(["stlc pairs sums let fix", "stlc zeta", "stlc refs"])
        .map(language)
        .chain(["normal", "applicative", "cbv", "cbn", "full"].map(with_strategy))
        .chain(["l1", "contexts", "while"].map(|name| from_file(&format!("tests/blackboards/{name}.rules"))));
    let mut deep_runs = 0;
    for language in languages {
        let small = language.small.unwrap();
        for term in nested_terms(&language, rounds) {
            let Ok(task) = Task::about(&language, small, &term, &Term::empty_map()) else { continue };
            let limits = Limits { steps: 30, size: 300, work: 50_000, ..Limits::default() };
            if task.has_steps() {
                let largest =
                    compare_with_steps_from_the_root(Task { limits, input: vec![Term::integer(1); 40], ..task });
                deep_runs += usize::from(largest > 8);
            }
        }
    }
    assert!(deep_runs > 30, "{deep_runs}");
}

#[test]
fn deep_runs_take_those_steps_too() {
    let fact = include_str!("../../../benches/workloads/fact6.lam").replace("\nfact 6", "\nfact 2");
    let nested = |before: &str, inner: &str, after: &str| format!("{}{inner}{}", before.repeat(12), after.repeat(12));
    for (language, text) in [
        (with_strategy("normal"), fact.clone()),
        (with_strategy("full"), nested("f ((λx. x) z) (", "(λx. λy. x) y ((λx. x) z)", ")")),
        (with_strategy("applicative"), nested("(λx. f x) (", "z", ")")),
        (language("arith"), nested("succ (pred (succ (", "pred (pred 1)", ")))")),
        (language("arith"), nested("succ (", "if iszero (pred (pred 1)) then true else 0", ")")),
        (language("imp"), nested("(", "x := 1; x := x + 1; x := 1 / (x - 2)", "; y := y + 1)")),
        (language("imp"), nested("(", "input x; print x; while x < 3 do x := x + 1", "; input y)")),
        (from_file("tests/blackboards/l1.rules"), nested("1 + ((", "if 1 ≥ 0 then 2 + 3 else 0", ") + 1)")),
    ] {
        let task = task(&language, "small", &read(&language, &text));
        let largest = compare_with_steps_from_the_root(Task { input: vec![Term::integer(1); 20], ..task });
        assert!(largest > 8, "{text}");
    }
}

#[test]
fn a_loop_and_the_limits_are_seen_far_below_the_root() {
    let lambda = language("lambda");
    let under =
        |levels: usize, inner: &str| read(&lambda, &format!("{}{inner}{}", "f (".repeat(levels), ")".repeat(levels)));
    let run = |term: &Term, limits: Limits| {
        let mut run = Run::new(Task { limits, ..task(&lambda, "small", term) });
        (run.finish().outcome, run.steps())
    };
    // The first step gives Ω, and the second gives it again.
    assert_eq!(run(&under(30, "(λy. (λx. x x) (λx. x x)) z"), Limits::default()), (Outcome::Loop, 2));
    // Here the first step is a tree of 31 rules, and each step adds a level and a rule.
    let growing = under(30, "(λx. x x x) (λx. x x x)");
    assert_eq!(run(&growing, Limits { rules: 40, ..Limits::default() }), (Outcome::Limit, 10));
    assert_eq!(run(&growing, Limits { growth: 20, ..Limits::default() }), (Outcome::Limit, 21));
}

#[test]
fn a_tree_with_shortcuts_passes_the_kernel() {
    let (imp, mut nodes) = (language("imp"), 0);
    for term in random_terms(&imp, 400, 30) {
        let Ok(task) = Task::about(&imp, imp.mode("big").unwrap(), &term, &Term::empty_map()) else { continue };
        let task = Task { limits: Limits { rules: 300, ..Limits::default() }, ..task };
        let Some(tree) = solve(&task, true).derivation else { continue };
        assert!(referee(&imp, &task.limits).kernel.check(&tree).is_ok(), "{term:?}");
        nodes += tree.size();
    }
    assert!(nodes > 1_000, "{nodes}");
}
