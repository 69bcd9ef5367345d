//! Why a goal has no derivation: the subterm at fault, what each rule lacked, and the tree as far as it goes.

use std::rc::Rc;

use super::attempt::{Attempt, attempt, plausible, survey};
use super::machine::Machine;
use super::unify::Resolver;
use super::wording::Wording;
use super::{Derivation, Goal, Limits, is_error, is_value};
use crate::limits::{SEARCHED, TRACE_RULES};
use crate::rules::{Language, find};
use crate::syntax::{Claim, JudgmentId, Printer};
use crate::term::{Path, Term, tag};

pub struct Explanation {
    /// Where the subterm at fault stands in the goal's subject.
    pub fault: Path,
    /// Sentences, each with one for every rule that could have applied. The first is about the subterm at fault.
    pub reasons: Vec<(String, Vec<String>)>,
    pub hint: Option<String>,
    /// The tree up to the premise that fails.
    pub partial: Derivation,
}

impl Explanation {
    pub fn summary(&self) -> &str {
        self.reasons.first().map_or("", |reason| &reason.0)
    }

    pub fn lines(&self) -> Vec<String> {
        let reasons = self.reasons.iter().flat_map(|(heading, rules)| {
            [heading.clone()].into_iter().chain(rules.iter().map(|rule| format!("• {rule}")))
        });
        reasons.chain(self.hint.clone()).collect()
    }
}

/// A goal with no derivation, by its judgment and where its inputs are stored.
type Open = (JudgmentId, u32);

/// The terms around a stuck one whose rules are listed too.
const SURROUNDINGS: usize = 2;

fn subject(machine: &Machine, (judgment, at): Open) -> &Term {
    &machine.matcher.terms[at as usize + machine.matcher.language.judgment(judgment).subject]
}

/// The rule that comes furthest on a goal, and the premise to blame if that is not the goal itself.
fn furthest(machine: &mut Machine, goal: Open) -> Option<(usize, Option<Open>)> {
    let (language, mark) = (machine.matcher.language.clone(), machine.matcher.unifier.mark());
    let mut attempts = Vec::new();
    for rule in plausible(&language, goal.0, subject(machine, goal)) {
        attempts.push(attempt(machine, rule, goal.1));
        machine.matcher.unifier.undo(mark);
    }
    // A rule that applies is switched off, and then no premise is to blame. Nor is one whose term is finished.
    let goes_on = attempts.iter().all(|own| own.failed.is_some()) && machine.work() < 10 * SEARCHED as u64;
    let is_finished = |open: Open| {
        Some(open.0) == language.small
            && [is_value, is_error].iter().any(|test| test(&language, subject(machine, open)))
    };
    let blamed = |own: &Attempt| own.open.filter(|&open| goes_on && !is_finished(open));
    let enabled = attempts.iter().rev().filter(|own| language.rules[own.rule].enabled);
    enabled
        .max_by_key(|own| (blamed(own).is_some(), own.premises.len(), own.failed))
        .map(|best| (best.rule, blamed(best)))
}

pub fn explain(language: &Rc<Language>, goal: &Goal, printer: &Printer) -> Explanation {
    let mut machine = Machine::new(language, Limits::default());
    let is_typing = language.judgment(goal.judgment).name == "type";
    let inputs: Vec<_> = goal
        .inputs
        .iter()
        .map(|term| if is_typing { machine.matcher.unifier.fill_holes(term) } else { term.clone() })
        .collect();
    let mut open = (goal.judgment, machine.matcher.store(&inputs));
    if let (Some(expected), Ok(Some(root))) = (goal.expected.first(), machine.derive(open.0, open.1, 0)) {
        return unexpected(&machine, root, goal, expected, printer);
    }
    machine.matcher.unifier.undo(0);
    let (mut trail, mut best) = (Vec::new(), furthest(&mut machine, open));
    while let Some((rule, Some(_))) = best {
        // The rule runs once more, and this time what it binds stays bound.
        let own = attempt(&mut machine, rule, open.1);
        let Some(inner) = own.open else { break };
        trail.push((std::mem::replace(&mut open, inner), Some(own)));
        best = furthest(&mut machine, open);
    }
    let (fault, is_small) = (way_in(language, &trail), Some(open.0) == language.small);
    let written = goal.inputs[language.judgment(goal.judgment).subject].at(&fault).filter(|_| is_typing);
    let mut reasons = Vec::new();
    let around = trail.iter().rev().map(|step| step.0).take(if is_small { SURROUNDINGS } else { 0 });
    for own in [open].into_iter().chain(around) {
        let heading = match subject(&machine, own) {
            term if own == open => summary(
                language,
                own.0,
                written.as_ref().filter(|written| written.tag() == term.tag()).unwrap_or(term),
                printer,
            ),
            term => format!("so {} takes no step either", printer.quote(term)),
        };
        reasons.push((
            heading,
            survey(&mut machine, own.0, own.1, printer).into_iter().map(|tried| tried.1).collect::<Vec<_>>(),
        ));
    }
    let last = best.map(|(rule, _)| attempt(&mut machine, rule, open.1));
    let failure = last.as_ref().and_then(|last| Some((last.rule, last.failed?)));
    trail.push((open, last.filter(|last| last.open.is_none() && !last.premises.is_empty())));
    let mut resolver = Resolver::new(&machine.matcher.unifier, &inputs);
    let partial = partial_tree(&machine, &trail, &mut resolver);
    // The reason names unknown types as the tree does.
    if let (Some((rule, op)), [only]) = (failure, &mut reasons[0].1[..]) {
        *only = Wording { matcher: &machine.matcher, resolver: resolver.into(), printer }
            .failure(rule, op)
            .unwrap_or(only.clone());
    }
    Explanation { fault, reasons, hint: is_small.then(|| hint(language, subject(&machine, open))).flatten(), partial }
}

fn summary(language: &Language, judgment: JudgmentId, term: &Term, printer: &Printer) -> String {
    let quoted = printer.quote(term);
    match language.judgment(judgment).name.as_str() {
        "small" if term.tag() == tag::NAME => {
            format!("{quoted} is a free variable: it is not a value, and no rule gives it a step")
        }
        "small" => format!("{quoted} is not a value, and no rule gives it a step"),
        "type" => format!("{quoted} has no type"),
        _ => format!("no rule gives {quoted} a result"),
    }
}

/// The place of the last failing premise's subject in the first goal's.
fn way_in(language: &Language, trail: &[(Open, Option<Attempt>)]) -> Path {
    let pattern = |claim: &Claim| claim.terms[language.judgment(claim.judgment).subject].clone();
    let steps = trail.iter().filter_map(|step| step.1.as_ref()).filter_map(|own| {
        let rule = &language.rules[own.rule];
        find(&pattern(&rule.conclusion), &pattern(rule.claims().nth(own.premises.len())?))
    });
    steps.flatten().collect()
}

/// Each goal of the trail under the premises that its rule had derived. What comes last is the fault.
fn partial_tree(machine: &Machine, trail: &[(Open, Option<Attempt>)], resolver: &mut Resolver) -> Derivation {
    let (matcher, mut partial) = (&machine.matcher, Derivation::default());
    for (depth, ((judgment, at), own)) in trail.iter().enumerate() {
        partial.fault = Some(partial.size());
        let terms = matcher.slice(*at, matcher.language.judgment(*judgment).inputs);
        partial.push(
            depth,
            *judgment,
            own.as_ref().map(|own| own.rule),
            terms.iter().map(|term| resolver.resolve(term)),
        );
        for &premise in own.iter().flat_map(|own| &own.premises) {
            partial.fault = Some(partial.size());
            machine.forest.copy(premise, matcher, resolver, &mut partial, depth + 1);
        }
    }
    partial.finished()
}

/// The explanation when the term has a type, but not the one that was written.
fn unexpected(machine: &Machine, root: u32, goal: &Goal, expected: &Term, printer: &Printer) -> Explanation {
    let mut resolver = Resolver::new(&machine.matcher.unifier, &[&goal.inputs[..], &goal.expected].concat());
    let found = resolver.resolve(&machine.outputs(goal.judgment, root)[0]);
    let mut partial = machine.forest.derivation(root, &machine.matcher, &mut resolver);
    partial.fault = Some(0);
    let summary = format!(
        "the term has another type: expected {}, found {}",
        printer.quote(&resolver.resolve(expected)),
        printer.quote(&found)
    );
    Explanation { fault: Path::new(), reasons: vec![(summary, Vec::new())], hint: None, partial }
}

/// The built-in extensions under which the term would step, each with its rule.
fn hint(language: &Language, term: &Term) -> Option<String> {
    let offered = language.setup.builtin().filter(|_| term.size() < TRACE_RULES)?.extensions.iter();
    let helpful = offered.filter_map(|extension| {
        let larger = language.offer(extension.name)?;
        let (goal, mut machine) =
            (Goal::about(&larger, larger.small?, term, &Term::empty_map()), Machine::new(&larger, Limits::default()));
        let root = machine.first(goal.judgment, &goal.inputs).ok()??;
        Some(format!(
            "`--with {}` would let it step, by {}",
            extension.name, larger.rules[machine.forest.proofs[root as usize].rule as usize].name
        ))
    });
    helpful.reduce(|all, next| format!("{all}; {next}"))
}
