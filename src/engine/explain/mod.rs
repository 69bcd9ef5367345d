//! Why a goal has no derivation: the subterm at fault, what each rule lacked, and the tree as far as it goes.

pub mod attempt;
pub mod board;
pub mod cycle;
pub mod graft;
pub mod instance;
pub mod open_goals;
pub mod unknowns;
pub mod wording;

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::derivation::{Derivation, Flaw, FlawedNode};
use super::goal::Goal;
use super::halt::Limits;
use super::listing::Query;
use super::matching::matcher::Matcher;
use super::matching::unify::{Obstacle, Resolver, Unifier};
use super::search::forest::ProofId;
use super::search::machine::Machine;
use super::search::{Next, membership};
use crate::engine::ROOT;
use crate::limits::{EXPLAINED, EXPLAINED_DEPTH, RULES, TRACE_RULES, grouped};
use crate::rules::{Branching, Language, Op, Place, RuleId, find};
use crate::syntax::{Claim, JudgmentId, Printer, Purpose};
use crate::term::{Path, Term, tag};
use attempt::{Attempt, attempt, describe_rules, rules_for_root};
use open_goals::blank;
use wording::{Wording, expectation};

pub struct Explanation {
    /// Where the subterm at fault stands in the goal's subject.
    pub fault: Path,
    /// The first is about the subterm at fault, and the others about the terms around it.
    pub reasons: Vec<Reason>,
    pub hint: Option<String>,
    /// The tree up to the premise that fails.
    pub partial: Derivation,
}

pub struct Reason {
    pub heading: String,
    /// A sentence for every rule that could have applied.
    pub rules: Vec<String>,
}

impl Explanation {
    pub fn summary(&self) -> &str {
        self.reasons.first().map_or("", |reason| &reason.heading)
    }

    pub fn lines(&self) -> Vec<String> {
        let mut lines = Vec::new();
        for reason in &self.reasons {
            lines.push(reason.heading.clone());
            lines.extend(reason.rules.iter().map(|rule| format!("• {rule}")));
        }
        lines.extend(self.hint.clone());
        lines
    }
}

/// A goal on the way from the first to the one at fault, with the rule that leads on from it.
struct ExplainedGoal {
    goal: Claim,
    attempt: Option<Attempt>,
}

/// The rule that comes furthest on a goal.
#[derive(Clone, Copy)]
struct Furthest {
    rule: RuleId,
    /// One of its premises is at fault, and not the goal itself.
    blames_premise: bool,
}

/// The goals that the way to the fault has led through.
type Visited = FxHashSet<(JudgmentId, Vec<Term>)>;

/// The terms around a stuck one whose rules are listed too.
const SURROUNDINGS: usize = 2;
/// The results that are named when a claim fails.
const RESULTS: usize = 3;

fn subject<'c>(language: &Language, claim: &'c Claim) -> &'c Term {
    &claim.terms[language.judgment(claim.judgment).subject]
}

fn furthest(machine: &mut Machine, goal: &Claim, visited: &mut Visited) -> Option<Furthest> {
    visited.insert((goal.judgment, goal.terms.clone()));
    let language = machine.matcher.language.clone();
    let mark = machine.matcher.unifier.mark();
    let mut attempts = Vec::new();
    let kept = std::mem::take(&mut machine.forest);
    for rule in rules_for_root(&language, goal.judgment, subject(&language, goal)) {
        attempts.push(attempt(machine, rule, &goal.terms));
        machine.matcher.unifier.undo(mark);
    }
    machine.forest = kept;
    // A rule that applies is switched off, and then no premise is to blame. Nor is one whose term is finished.
    let goes_on = attempts.iter().all(|tried| tried.failed().is_some());
    let membership = &machine.matcher.membership;
    let is_finished = |open: &Claim| {
        let term = subject(&language, open);
        language.judgment(open.judgment).is_step()
            && (membership.is_value(term) == Ok(true) || membership.is_error(term) == Ok(true))
    };
    // To blame a goal that is being explained would make a cycle.
    let is_to_blame = |open: &Claim| !is_finished(open) && !visited.contains(&(open.judgment, open.terms.clone()));
    let blames = |tried: &Attempt| goes_on && tried.open.as_ref().is_some_and(is_to_blame);
    let enabled = attempts.iter().rev().filter(|tried| language.rules[tried.rule].enabled);
    let best = enabled.max_by_key(|tried| (blames(tried), tried.premises.len(), tried.failed()))?;
    Some(Furthest { rule: best.rule, blames_premise: blames(best) })
}

pub fn explain(language: &Rc<Language>, goal: &Goal, limits: &Limits, printer: &Printer) -> Explanation {
    let limits = Limits { rules: limits.rules.max(RULES), watch: None, ..limits.clone() };
    let mut machine = Machine::showing(language, limits);
    let inputs = machine.matcher.goal_inputs(goal.judgment, &goal.inputs);
    if !goal.expected.is_empty() {
        machine.matcher.input = Some(Term::integer(0));
        if let Next::Found(root) = machine.first(goal.judgment, &inputs) {
            return unexpected(&machine, root, goal, printer);
        }
    }

    let mut open = Claim { judgment: goal.judgment, terms: inputs.clone() };
    let mut chain = Vec::new();
    let mut visited = Visited::default();
    let mut best = furthest(&mut machine, &open, &mut visited);
    while let Some(Furthest { rule, blames_premise: true }) = best
        && limit_reached(&machine, &chain).is_none()
    {
        // The rule runs once more, and this time what it binds stays bound.
        let mut failed = attempt(&mut machine, rule, &open.terms);
        let Some(inner) = failed.open.take() else { break };
        chain.push(ExplainedGoal { goal: std::mem::replace(&mut open, inner), attempt: Some(failed) });
        best = furthest(&mut machine, &open, &mut visited);
    }
    let limit = limit_reached(&machine, &chain).filter(|_| best.is_some_and(|best| best.blames_premise));

    // A premise with dots is spoken of by the goal of its rule.
    let is_shown = |goal: &&Claim| language.judgment(goal.judgment).purpose != Purpose::Each;
    let outward = || chain.iter().rev().map(|stage| &stage.goal);
    let shown = [&open].into_iter().chain(outward()).find(is_shown).unwrap_or(&open);
    let is_step = language.judgment(shown.judgment).is_step();
    let stuck = subject(language, shown).clone();
    let fault = fault_path(language, &chain);
    let heading = summary(&machine, shown, &as_written(language, goal, &fault, &stuck), printer);
    let mut reasons = vec![reason(&mut machine, heading, &open, printer)];
    for outer in outward().filter(is_shown).take(if is_step { SURROUNDINGS } else { 0 }) {
        let heading = format!("so {} takes no step either", printer.quote(subject(language, outer)));
        reasons.push(reason(&mut machine, heading, outer, printer));
    }

    if let Some(inner) = innermost_hole(&machine, &open).filter(|inner| is_step && !inner.is(&stuck)) {
        let heading = format!("its evaluation contexts lead to {}, where no rule applies", printer.quote(&inner));
        reasons.push(Reason { heading, rules: Vec::new() });
    }
    if let Some(limit) = limit {
        let heading = format!("the cause lies further up the tree; gave up following it at the limit of {limit}");
        reasons.push(Reason { heading, rules: Vec::new() });
    }

    let last = best.map(|best| attempt(&mut machine, best.rule, &open.terms));
    let failure = last.as_ref().and_then(|last| Some((last.rule, last.failed()?)));
    let attempt = last.filter(|last| last.open.is_none() && !last.premises.is_empty());
    chain.push(ExplainedGoal { goal: open, attempt });
    // The premises that are shown must hold, so their suspended tests are decided as far as they can be.
    let obstacle = machine.matcher.unifier.obstacle;
    let _stands = machine.matcher.decide_suspended(machine.matcher.terms.len());
    machine.matcher.unifier.obstacle = obstacle;
    let mut resolver = Resolver::new(&machine.matcher.unifier, &inputs);
    let expected = failure.and_then(|(rule, op)| expectation(&machine.matcher, rule, op));
    let partial = partial_tree(&machine, &chain, expected, &mut resolver);
    // The reason names unknown types as the tree does.
    let wording = Wording { matcher: &machine.matcher, resolver: resolver.into(), printer };
    if let [only] = &mut reasons[0].rules[..]
        && let Some(sentence) = failure.and_then(|(rule, op)| wording.failure(rule, op))
    {
        *only = sentence;
    }
    Explanation { fault, reasons, hint: if is_step { hint(language, &stuck) } else { None }, partial }
}

/// The limit that ends the way to the fault here. A goal may cost next to no work, so their number has one too.
fn limit_reached(machine: &Machine, chain: &[ExplainedGoal]) -> Option<String> {
    if machine.work() >= EXPLAINED {
        return Some(format!("{} operations", grouped(EXPLAINED)));
    }
    (chain.len() >= EXPLAINED_DEPTH).then(|| format!("{} goals", grouped(EXPLAINED_DEPTH)))
}

/// The smallest term in a hole of a goal's subject that is not a value, if some rule for the goal splits that subject.
fn innermost_hole(machine: &Machine, goal: &Claim) -> Option<Term> {
    let language = &machine.matcher.language;
    let subject_slot = Place::slot(language.judgment(goal.judgment).subject);
    let rules = language.plans.rules_for(goal.judgment, subject(language, goal).tag());
    let split = rules.iter().find_map(|&rule| match language.rules[rule].code.ops.first()? {
        Op::Choose(Branching::Context(split) | Branching::Zipper(split)) if split.place == subject_slot => Some(split),
        _ => None,
    })?;
    let mut matcher = Matcher::new(membership(language, &machine.limits));
    matcher.start(&goal.terms);
    let is_unfinished =
        |term: &Term| language.values.is_some() && machine.matcher.membership.is_value(term) == Ok(false);
    // Each way is a zipper and the term in its hole.
    let ways = matcher.zippers(0, split, &is_unfinished)?;
    ways.into_iter().min_by_key(|way| way[1].size())?.pop()
}

fn reason(machine: &mut Machine, heading: String, goal: &Claim, printer: &Printer) -> Reason {
    let tried = describe_rules(machine, goal.judgment, &goal.terms, printer);
    Reason { heading, rules: tried.into_iter().map(|(_, sentence)| sentence).collect() }
}

/// The subterm at fault, without the unknowns that stand for its missing annotations.
fn as_written(language: &Language, goal: &Goal, fault: &Path, stuck: &Term) -> Term {
    let form = language.judgment(goal.judgment);
    match goal.inputs[form.subject].at(fault) {
        Some(written) if form.is_typing() && written.tag() == stuck.tag() => written,
        _ => stuck.clone(),
    }
}

fn summary(machine: &Machine, goal: &Claim, term: &Term, printer: &Printer) -> String {
    let form = machine.matcher.language.judgment(goal.judgment);
    let is_alone = goal.terms.iter().enumerate().all(|(slot, input)| slot == form.subject || input.tag() == tag::MAP);
    let quoted = printer.quote(term);
    let is_value = || machine.matcher.membership.is_value(term);
    match form.purpose {
        Purpose::Step if is_value() == Ok(true) => format!("{quoted} is a value, and takes no step"),
        Purpose::Step if !is_alone => {
            let configuration = printer.configuration(form, &goal.terms, |_, input| printer.brief(input, 60));
            format!("no rule gives `{}` a step", configuration.as_str())
        }
        Purpose::Step if machine.matcher.language.values.is_none() || is_value().is_err() => {
            format!("no rule gives {quoted} a step")
        }
        Purpose::Step if term.is_variable() => {
            format!("{quoted} is a free variable: it is not a value, and no rule gives it a step")
        }
        Purpose::Step => format!("{quoted} is not a value, and no rule gives it a step"),
        Purpose::Typing => format!("{quoted} has no type"),
        _ if is_alone && !form.outputs().is_empty() => format!("no rule gives {quoted} a result"),
        _ => format!("no rule derives {}", printer.quote_claim(form, &goal.terms)),
    }
}

/// The place of the last failing premise's subject in the first goal's.
fn fault_path(language: &Language, chain: &[ExplainedGoal]) -> Path {
    let attempts = chain.iter().filter_map(|stage| stage.attempt.as_ref());
    // Among dots, the place of a premise is not in the pattern, so the blame stays with the whole.
    let regular = attempts.take_while(|tried| language.rules[tried.rule].is_regular());
    let steps = regular.filter_map(|tried| {
        let rule = &language.rules[tried.rule];
        find(subject(language, &rule.conclusion), subject(language, rule.claims().nth(tried.premises.len())?))
    });
    steps.flatten().collect()
}

/// Each goal of the chain under the premises that its rule had derived.
///
/// The last goal is at fault, unless its rule `expected` another result of its last premise.
fn partial_tree(
    machine: &Machine,
    chain: &[ExplainedGoal],
    expected: Option<Term>,
    resolver: &mut Resolver,
) -> Derivation {
    let mut partial = Derivation::default();
    let mut last_goal = ROOT;
    let mut last_premise = None;
    for (depth, ExplainedGoal { goal, attempt }) in chain.iter().enumerate() {
        last_goal = partial.next();
        last_premise = None;
        let rule = attempt.as_ref().map(|attempt| attempt.rule);
        partial.push(depth, goal.judgment, rule, goal.terms.iter().map(|term| resolver.resolve(term)));
        for &premise in attempt.iter().flat_map(|attempt| &attempt.premises) {
            last_premise = Some(partial.next());
            machine.forest.copy(premise, &machine.matcher.language.rules, resolver, &mut partial, depth + 1);
        }
    }
    partial.fault = Some(match (last_premise, expected) {
        (Some(node), Some(expected)) => {
            FlawedNode { node, flaw: Flaw::Expected(blanked(&resolver.resolve(&expected))) }
        }
        _ => FlawedNode { node: last_goal, flaw: Flaw::Underivable },
    });
    partial.flattened(&machine.matcher.language)
}

/// A metavariable alone stands for its category. Inside a term it would be taken for one of the premise's own rule.
fn blanked(wanted: &Term) -> Term {
    wanted.map_children(|part| part.rewrite(&mut |part| (part.tag() == tag::META).then(blank)))
}

/// The explanation when the goal has a derivation, but none with the outputs that were written.
fn unexpected(machine: &Machine, root: ProofId, goal: &Goal, printer: &Printer) -> Explanation {
    let language = &machine.matcher.language;
    let form = language.judgment(goal.judgment);
    let mut resolver = Resolver::new(&machine.matcher.unifier, &goal.terms());
    let found: Vec<_> = machine.matcher.terms.iter().map(|term| resolver.resolve(term)).collect();
    let mut partial = machine.forest.derivation(root, language, &mut resolver);
    let differs = |slot: &usize| {
        goal.expected[slot - form.inputs].tag() != tag::BLANK && found[*slot] != goal.expected[slot - form.inputs]
    };
    let slot = form.outputs().find(differs).unwrap_or(form.inputs);
    let expected = resolver.resolve(&goal.expected[slot - form.inputs]);
    partial.fault = Some(FlawedNode { node: ROOT, flaw: Flaw::Claimed(expected.clone()) });
    let summary = match form.purpose {
        Purpose::Typing => {
            let mut unifier = Unifier::default();
            let is_circular =
                !unifier.unify(&expected, &found[slot]) && matches!(unifier.obstacle, Some(Obstacle::OccursCheck));
            let obstacle = if is_circular { "; no type can contain itself" } else { "" };
            let (expected, found) = (printer.quote(&expected), printer.quote(&found[slot]));
            format!("the term has another type: expected {expected}, found {found}{obstacle}")
        }
        _ => other_results(machine, goal, found, printer),
    };
    let reasons = vec![Reason { heading: summary, rules: Vec::new() }];
    Explanation { fault: Path::new(), reasons, hint: None, partial }
}

/// What the rules give in place of what was claimed. `first` is the default derivation's judgment.
fn other_results(machine: &Machine, goal: &Goal, first: Vec<Term>, printer: &Printer) -> String {
    let language = &machine.matcher.language;
    let form = language.judgment(goal.judgment);
    let limits = machine.limits.aside();
    let listing =
        Query::new(language, goal.judgment, &goal.inputs, &limits).reading(machine.matcher.input.as_ref()).judgments();
    let is_whole = listing.halt.is_none() && listing.found.len() <= RESULTS;
    let results = if listing.found.is_empty() { vec![first] } else { listing.found };
    let quote = |terms: &[Term]| match form.outputs().len() {
        1 => printer.quote(&terms[form.inputs]),
        _ => printer.quote_claim(form, terms),
    };
    let given: Vec<_> = results.iter().take(RESULTS).map(|terms| quote(terms)).collect();
    let given = format!("{}{}", if is_whole { "" } else { "such as " }, given.join(" or "));
    match form.purpose {
        Purpose::Run if goal.is_claim && form.outputs().len() == 1 => {
            format!("no run comes to {}; the rules end at {given}", quote(&goal.terms()))
        }
        _ if form.outputs().len() == 1 && is_whole => format!("the rules give {given}, not {}", quote(&goal.terms())),
        _ if is_whole => format!("the rules give only {given}"),
        _ => format!("the rules give only other results, {given}"),
    }
}

/// The built-in extensions under which the term would step, each with its rule.
fn hint(language: &Language, term: &Term) -> Option<String> {
    let offered = language.setup().builtin().filter(|_| term.size() < TRACE_RULES)?.extensions.iter();
    let helpful = offered.filter_map(|extension| {
        let larger = language.offer(extension.name)?;
        let goal = Goal::about(&larger, larger.small?, term, &Term::empty_map())?;
        let mut machine = Machine::new(&larger, Limits::default());
        let Next::Found(root) = machine.first(goal.judgment, &goal.inputs) else { return None };
        let rule = &larger.rules[machine.forest.rule(root)];
        Some(format!("`--with {}` would let it step, by {}", extension.name, rule.name))
    });
    helpful.reduce(|all, next| format!("{all}; {next}"))
}
