//! Why a goal has no derivation: the subterm at fault, what each rule lacked, and the tree as far as it goes.

use std::rc::Rc;

use super::attempt::{Attempt, attempt, plausible, survey};
use super::derivation::{Derivation, Fault, Flaw};
use super::forest::ProofId;
use super::goal::Goal;
use super::halt::Limits;
use super::machine::Machine;
use super::open::blank;
use super::search::Next;
use super::unify::Resolver;
use super::wording::{Wording, expectation};
use crate::limits::{EXPLAINED, RULES, TRACE_RULES};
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

/// The terms around a stuck one whose rules are listed too.
const SURROUNDINGS: usize = 2;

fn subject<'c>(language: &Language, claim: &'c Claim) -> &'c Term {
    &claim.terms[language.judgment(claim.judgment).subject]
}

/// The rule that comes furthest on a goal, and whether a premise is to blame and not the goal itself.
fn furthest(machine: &mut Machine, goal: &Claim) -> Option<(usize, bool)> {
    let (language, mark) = (machine.matcher.language.clone(), machine.matcher.unifier.mark());
    let (mut attempts, kept) = (Vec::new(), std::mem::take(&mut machine.forest));
    for rule in plausible(&language, goal.judgment, subject(&language, goal)) {
        attempts.push(attempt(machine, rule, &goal.terms));
        machine.matcher.unifier.undo(mark);
    }
    machine.forest = kept;
    // A rule that applies is switched off, and then no premise is to blame. Nor is one whose term is finished.
    let goes_on = attempts.iter().all(|own| own.failed().is_some()) && machine.work() < EXPLAINED;
    let membership = &machine.matcher.membership;
    let is_finished = |open: &Claim| {
        let term = subject(&language, open);
        Some(open.judgment) == language.small
            && (membership.is_value(term) == Ok(true) || membership.is_error(term) == Ok(true))
    };
    let blames = |own: &Attempt| goes_on && own.open.as_ref().is_some_and(|open| !is_finished(open));
    let enabled = attempts.iter().rev().filter(|own| language.rules[own.rule].enabled);
    enabled.max_by_key(|own| (blames(own), own.premises.len(), own.failed())).map(|best| (best.rule, blames(best)))
}

pub fn explain(language: &Rc<Language>, goal: &Goal, limits: &Limits, printer: &Printer) -> Explanation {
    let limits = Limits { rules: limits.rules.max(RULES), watch: None, ..limits.clone() };
    let mut machine = Machine::showing(language, limits);
    let is_typing = language.judgment(goal.judgment).name == "type";
    let inputs = machine.matcher.goal_inputs(goal.judgment, &goal.inputs);
    if let Some(expected) = goal.expected.first()
        && let Next::Found(root) = machine.first(goal.judgment, &inputs)
    {
        return unexpected(&machine, root, goal, expected, printer);
    }
    let mut open = Claim { judgment: goal.judgment, terms: inputs.clone() };
    let (mut trail, mut best) = (Vec::new(), furthest(&mut machine, &open));
    while let Some((rule, true)) = best {
        // The rule runs once more, and this time what it binds stays bound.
        let mut own = attempt(&mut machine, rule, &open.terms);
        let Some(inner) = own.open.take() else { break };
        trail.push((std::mem::replace(&mut open, inner), Some(own)));
        best = furthest(&mut machine, &open);
    }
    let (fault, is_small, stuck) =
        (way_in(language, &trail), Some(open.judgment) == language.small, subject(language, &open).clone());
    // The term is quoted as it was written, without the unknowns that stand for its missing annotations.
    let written = goal.inputs[language.judgment(goal.judgment).subject]
        .at(&fault)
        .filter(|own| is_typing && own.tag() == stuck.tag());
    let around = trail.iter().rev().map(|step| &step.0).take(if is_small { SURROUNDINGS } else { 0 });
    let around = around.map(|own| (format!("so {} takes no step either", printer.quote(subject(language, own))), own));
    let goals = [(summary(language, open.judgment, written.as_ref().unwrap_or(&stuck), printer), &open)]
        .into_iter()
        .chain(around);
    let mut sentences = |own: &Claim| {
        survey(&mut machine, own.judgment, &own.terms, printer).into_iter().map(|tried| tried.1).collect::<Vec<_>>()
    };
    let mut reasons: Vec<_> = goals.map(|(heading, own)| (heading, sentences(own))).collect();
    let last = best.map(|(rule, _)| attempt(&mut machine, rule, &open.terms));
    let failure = last.as_ref().and_then(|last| Some((last.rule, last.failed()?)));
    trail.push((open, last.filter(|last| last.open.is_none() && !last.premises.is_empty())));
    let mut resolver = Resolver::new(&machine.matcher.unifier, &inputs);
    let expected = failure.and_then(|(rule, op)| expectation(&machine.matcher, rule, op));
    let partial = partial_tree(&machine, &trail, expected, &mut resolver);
    // The reason names unknown types as the tree does.
    if let (Some((rule, op)), [only]) = (failure, &mut reasons[0].1[..]) {
        *only = Wording { matcher: &machine.matcher, resolver: resolver.into(), printer }
            .failure(rule, op)
            .unwrap_or(only.clone());
    }
    Explanation { fault, reasons, hint: is_small.then(|| hint(language, &stuck)).flatten(), partial }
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
fn way_in(language: &Language, trail: &[(Claim, Option<Attempt>)]) -> Path {
    let steps = trail.iter().filter_map(|step| step.1.as_ref()).filter_map(|own| {
        let rule = &language.rules[own.rule];
        find(subject(language, &rule.conclusion), subject(language, rule.claims().nth(own.premises.len())?))
    });
    steps.flatten().collect()
}

/// Each goal of the trail under the premises that its rule had derived.
///
/// The last goal is at fault, unless its rule `expected` another result of its last premise.
fn partial_tree(
    machine: &Machine,
    trail: &[(Claim, Option<Attempt>)],
    expected: Option<Term>,
    resolver: &mut Resolver,
) -> Derivation {
    let mut partial = Derivation::default();
    let mut last_goal = 0;
    let mut last_premise = None;
    for (depth, (goal, attempt)) in trail.iter().enumerate() {
        last_goal = partial.size();
        last_premise = None;
        let rule = attempt.as_ref().map(|attempt| attempt.rule);
        partial.push(depth, goal.judgment, rule, goal.terms.iter().map(|term| resolver.resolve(term)));
        for &premise in attempt.iter().flat_map(|attempt| &attempt.premises) {
            last_premise = Some(partial.size());
            machine.forest.copy(premise, &machine.matcher.language, resolver, &mut partial, depth + 1);
        }
    }
    partial.fault = Some(match (last_premise, expected) {
        (Some(node), Some(expected)) => Fault { node, flaw: Flaw::Expected(blanked(&resolver.resolve(&expected))) },
        _ => Fault { node: last_goal, flaw: Flaw::Underivable },
    });
    partial.finished()
}

/// A metavariable alone stands for its category. Inside a term it would be taken for one of the premise's own rule.
fn blanked(wanted: &Term) -> Term {
    wanted.map_children(|part| part.rewrite(&mut |part| (part.tag() == tag::META).then(blank)))
}

/// The explanation when the term has a type, but not the one that was written.
fn unexpected(machine: &Machine, root: ProofId, goal: &Goal, expected: &Term, printer: &Printer) -> Explanation {
    let mut resolver = Resolver::new(&machine.matcher.unifier, &[&goal.inputs[..], &goal.expected].concat());
    let found = resolver.resolve(&machine.matcher.terms[goal.inputs.len()]);
    let mut partial = machine.forest.derivation(root, &machine.matcher.language, &mut resolver);
    partial.fault = Some(Fault { node: 0, flaw: Flaw::Claimed(resolver.resolve(expected)) });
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
        let Next::Found(root) = machine.first(goal.judgment, &goal.inputs) else { return None };
        Some(format!(
            "`--with {}` would let it step, by {}",
            extension.name,
            larger.rules[machine.forest.rule(root)].name
        ))
    });
    helpful.reduce(|all, next| format!("{all}; {next}"))
}
