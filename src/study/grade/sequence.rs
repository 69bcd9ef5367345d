//! Grading a reduction sequence, a step at a time.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::read::Step;
use super::{Grade, Grader, Kind, Mistake, Written};
use crate::engine::{
    Derivation, Goal, Marks, Mode, Run, Substitution, Task, every_derivation, explain, is_value, successors,
};
use crate::limits::{REACHABLE, STEPS, deep, grouped};
use crate::rules::{Language, same_name};
use crate::syntax::{Error, Printer, Span};
use crate::term::{Term, tag};

fn after(language: &Language, derivation: &Derivation) -> Vec<Term> {
    language.judgment(derivation.judgment(0)).results().map(|slot| derivation.terms(0)[slot].clone()).collect()
}

fn label<'d>(language: &Language, derivation: &'d Derivation) -> Option<&'d Term> {
    language.judgment(derivation.judgment(0)).label().map(|slot| &derivation.terms(0)[slot])
}

fn quote(terms: &[Term], printer: &Printer) -> String {
    if let [term] = terms { printer.quote(term) } else { printer.quote(&Term::new(tag::TUPLE, terms.into())) }
}

pub(super) fn grade(
    grader: &Grader,
    start: Vec<Term>,
    steps: &[Step],
    printer: &Printer,
) -> Result<Grade, (Span, Error)> {
    let (language, small) = (&grader.language, grader.language.small.unwrap_or_default());
    let (mut now, mut input, mut seen) = (start, &grader.input[..], FxHashSet::default());
    for step in steps {
        let wrong = |(kind, detail)| Ok(Grade::Wrong(Mistake { kind, place: step.place.clone(), detail }));
        let gave_up = || {
            (
                step.place.clone(),
                Error::new(format!("gave up on this line at the limit of {} steps", grouped(STEPS))).limit(),
            )
        };
        seen.insert(now.clone());
        if step.is_many {
            match reach(language, &now, &step.after, input, STEPS) {
                Reach::Found(steps, terms, read) => {
                    (now, input) = (terms, &input[read..]);
                    seen.retain(|_| steps > 0);
                }
                Reach::Never => {
                    return wrong((
                        Kind::NoRule,
                        format!("no number of steps leads here from {}", quote(&now, printer)),
                    ));
                }
                Reach::GaveUp => return Err(gave_up()),
            }
            continue;
        }
        // What is read is given by the label or by `--input`, or else it shows in the state.
        let told = step
            .label
            .iter()
            .filter(|label| label.tag() == tag::READ)
            .map(|label| &label.children()[0])
            .chain(input.first())
            .take(1);
        let stored = step.after.0.iter().flatten().flat_map(|term| term.entries()).map(|entry| entry.1);
        let zero = Term::integer(0);
        let numbers: Vec<_> =
            if told.clone().count() > 0 { told.collect() } else { stored.take(100).chain([&zero]).collect() };
        let mut all = Vec::new();
        for number in numbers {
            all.extend(every_derivation(language, small, &now, Some(number)).ok_or_else(gave_up)?);
        }
        let has_label = |tree: &Derivation| step.label.is_none() || label(language, tree) == step.label.as_ref();
        let right: Vec<_> = all.iter().filter(|tree| step.after.is(&after(language, tree))).collect();
        let Some(first) = right.first() else { return wrong(diagnose(language, &now, &step.after, &all, printer)) };
        if !right.iter().any(|tree| has_label(tree)) {
            return wrong((
                Kind::NoRule,
                format!(
                    "the label of this step is {}",
                    label(language, first).map(|own| printer.quote(own)).unwrap_or_default()
                ),
            ));
        }
        let Some(named) = right.iter().find(|tree| has_label(tree) && is_named(language, tree, &step.rules)) else {
            return wrong((
                Kind::WrongRule,
                format!(
                    "the step is by {}, not {}",
                    chain(language, first, |_| true).join(", "),
                    step.rules.join(", ")
                ),
            ));
        };
        if label(language, named).is_some_and(|label| label.tag() == tag::READ) {
            input = input.get(1..).unwrap_or_default();
            seen.clear();
        }
        now = after(language, named);
    }
    Ok(Grade::Correct(seen.contains(&now) || is_normal(language, &now)))
}

pub(super) fn is_normal(language: &Rc<Language>, terms: &[Term]) -> bool {
    successors(language, terms, Some(&Term::integer(0))).is_some_and(|next| next.is_empty())
}

fn chain<'l>(language: &'l Language, tree: &Derivation, keep: impl Fn(usize) -> bool) -> Vec<&'l str> {
    (0..tree.size())
        .filter(|&node| keep(node))
        .filter_map(|node| Some(language.rules[tree.rule(node)?].name.as_str()))
        .collect()
}

/// Whether the names are those of the whole tree, of its steps alone, or of its axiom, from either end.
fn is_named(language: &Language, tree: &Derivation, names: &[String]) -> bool {
    let axiom = Marks::at(language, tree, 0).map_or(0, |marks| marks.axiom);
    let ways = [
        chain(language, tree, |_| true),
        chain(language, tree, |node| tree.judgment(node) == tree.judgment(0)),
        chain(language, tree, |node| node == axiom),
    ];
    let agree = |(own, name): (&&str, &String)| same_name(own, name);
    let mut fitting = ways.iter().filter(|way| way.len() == names.len());
    names.is_empty() || fitting.any(|way| way.iter().zip(names).all(agree) || way.iter().rev().zip(names).all(agree))
}

enum Reach {
    /// The steps taken, the configuration, and the numbers read.
    Found(usize, Vec<Term>, usize),
    Never,
    GaveUp,
}

/// Looks for a configuration near by along every choice, and then far off along the default run.
fn reach(language: &Rc<Language>, start: &[Term], target: &Written, input: &[Term], most: usize) -> Reach {
    let small = language.small.unwrap_or_default();
    let (mut queue, mut seen) = (VecDeque::from([(0, start.to_vec(), 0)]), FxHashSet::default());
    while let Some((steps, terms, read)) = queue.pop_front() {
        if target.is(&terms) {
            return Reach::Found(steps, terms, read);
        }
        let is_near = seen.len() < REACHABLE && terms.iter().map(Term::size).sum::<usize>() < 10 * REACHABLE;
        let Some(all) = is_near.then(|| every_derivation(language, small, &terms, input.get(read))).flatten() else {
            let goal = Goal { judgment: small, inputs: start.into(), expected: Vec::new() };
            return follow(
                Run::new(Task { input: input.into(), ..Task::of(language, Mode::Small, goal) }),
                target,
                most,
            );
        };
        for tree in all.iter().filter(|tree| seen.insert(after(language, tree))) {
            queue.push_back((
                steps + 1,
                after(language, tree),
                read + usize::from(label(language, tree).is_some_and(|label| label.tag() == tag::READ)),
            ));
        }
    }
    Reach::Never
}

fn follow(mut run: Run, target: &Written, most: usize) -> Reach {
    for steps in 0..=most {
        let terms = run.configuration(steps);
        match &run.ending {
            _ if target.is(&terms) => return Reach::Found(steps, terms, run.numbers_read()),
            Some(ending) if ending.outcome.is_answer() => return Reach::Never,
            Some(_) => break,
            None => {}
        }
    }
    Reach::GaveUp
}

/// What is wrong with a written step, given the derivations that there are.
pub fn diagnose(
    language: &Rc<Language>,
    now: &[Term],
    written: &Written,
    all: &[Derivation],
    printer: &Printer,
) -> (Kind, String) {
    let small = language.small.unwrap_or_default();
    let subject = language.judgment(small).subject;
    let Some(first) = all.first() else {
        let goal = Goal { judgment: small, inputs: now.into(), expected: Vec::new() };
        let is_value =
            is_value(language, &now[subject]).then(|| format!("{} is a value, and takes no step", quote(now, printer)));
        return (Kind::NoRule, is_value.unwrap_or_else(|| explain(language, &goal, printer).lines().join(" ")));
    };
    if let Some(note) =
        written.0[subject].as_ref().and_then(|term| all.iter().find_map(|tree| capture(language, tree, term)))
    {
        return (Kind::Captured, note);
    }
    match reach(language, now, written, &[], REACHABLE) {
        Reach::Found(steps @ 2.., ..) => (Kind::TwoSteps, format!("this takes {steps} steps")),
        _ => {
            let marks = Marks::at(language, first, 0).unwrap_or_default();
            let (redex, rule) = (
                now[subject].at(&marks.redex).map(|redex| printer.quote(&redex)),
                chain(language, first, |node| node == marks.axiom),
            );
            (
                Kind::NoRule,
                format!("the redex is {}, and {} makes something else of it", redex.unwrap_or_default(), rule.concat()),
            )
        }
    }
}

/// The reason, when the written term is what a substitution gives that renames no binder.
pub(super) fn capture(language: &Rc<Language>, tree: &Derivation, written: &Term) -> Option<String> {
    fn careless(term: &Term, variable: &Term, argument: &Term) -> Term {
        match term.as_scope() {
            Some((binder, _)) if binder.same_root(variable) => term.clone(),
            Some((binder, body)) => Term::scope(binder.clone(), deep(|| careless(body, variable, argument))),
            None if term.same_root(variable) => argument.clone(),
            None => term.map_children(|child| careless(child, variable, argument)),
        }
    }
    let marks = Marks::at(language, tree, 0)?;
    let Substitution { variable, body, argument, renamings, .. } = Substitution::at(language, tree, marks.axiom)?;
    let (name, result) = (renamings.first()?.from, &tree.terms(0)[language.judgment(tree.judgment(0)).result()?]);
    let is_captured = result.replaced(&marks.contractum, careless(&body, &variable, &argument)) == *written;
    is_captured.then(|| format!("the binder {name} captures the free {name} of the argument; rename the binder first"))
}
