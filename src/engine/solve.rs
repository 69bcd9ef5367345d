//! Tasks with one derivation: big steps, many steps, types and the generated judgments.

use std::rc::Rc;

use super::machine::Machine;
use super::outcome::{Cause, Halt};
use super::unify::{Resolver, rigid};
use super::{Derivation, Ending, Goal, Limits, Mode, Outcome, Task, every_derivation, is_error};
use crate::limits::{SIDE_RULES, TERM_SIZE};
use crate::rules::Language;
use crate::syntax::Claim;
use crate::term::{Term, tag};

pub struct Solution {
    pub ending: Ending,
    pub derivation: Option<Derivation>,
    /// How often each rule was used.
    pub counts: Vec<u64>,
    /// The small steps inside a multi-step derivation.
    pub steps: Option<usize>,
    /// What each unknown that the user wrote must be.
    pub unknowns: Vec<(Term, Term)>,
}

/// Derives the goal. The tree is handed out only when `with_tree` asks for it.
pub fn solve(task: &Task, with_tree: bool) -> Solution {
    let (language, goal) = (&task.language, &task.goal);
    let mut machine = Machine::new(language, task.limits.clone());
    machine.forest.keeps_judgments = with_tree;
    let fill = |term| if task.is("type") { machine.matcher.unifier.fill_holes(term) } else { term.clone() };
    let written: Vec<_> = goal.inputs.iter().chain(&goal.expected).map(fill).collect();
    let (inputs, expected) = written.split_at(goal.inputs.len());
    let found = machine.first(goal.judgment, inputs).map(|root| {
        let outputs = machine.matcher.terms[inputs.len()..].to_vec();
        outputs
            .iter()
            .zip(expected)
            .all(|(found, wanted)| machine.matcher.unifier.unify(found, wanted))
            .then_some((root?, outputs))
    });
    let failure = if task.is("type") { Outcome::IllTyped } else { Outcome::Stuck };
    let ending = Ending::new(
        failure,
        (failure == Outcome::Stuck).then(|| task.subject(inputs).clone()),
        &goal.inputs,
        Cause::None,
    );
    let mut solution =
        Solution { ending, derivation: None, counts: vec![0; language.rules.len()], steps: None, unknowns: Vec::new() };
    let (root, outputs) = match found {
        Ok(Some(found)) => found,
        Ok(None) => return solution,
        Err(halt) => return solution.halted(task, halt),
    };
    machine.forest.count(root, &mut solution.counts);
    if task.is("multi") {
        let has_step = |rule: usize| {
            language.rules[rule].conclusion.judgment == goal.judgment
                && language.rules[rule].claims().any(|claim| Some(claim.judgment) == language.small)
        };
        solution.steps = Some(
            (0..language.rules.len()).filter(|&rule| has_step(rule)).map(|rule| solution.counts[rule] as usize).sum(),
        );
    }
    let mut resolver = Resolver::new(&machine.matcher.unifier, &written);
    let outputs: Vec<_> = outputs.iter().map(|term| resolver.resolve(term)).collect();
    if solution.steps > Some(task.limits.steps) {
        return solution.halted(task, Halt::Steps);
    } else if outputs.iter().any(|term| term.size() > TERM_SIZE) {
        return solution.halted(task, Halt::Size);
    }
    for unknown in goal.inputs.iter().chain(&goal.expected).filter(|term| term.has_unknown()).flat_map(Term::subterms) {
        if unknown.tag() == tag::UNKNOWN && !solution.unknowns.iter().any(|(known, _)| known.same_root(unknown)) {
            solution
                .unknowns
                .extend(Some((unknown.clone(), resolver.resolve(unknown))).filter(|(name, value)| name != value));
        }
    }
    solution.derivation = with_tree.then(|| machine.forest.derivation(root, language, &mut resolver));
    solution.ending = ending_at(task, &outputs, machine.raised.take());
    solution
}

impl Solution {
    fn halted(self, task: &Task, halt: Halt) -> Solution {
        let is_loop =
            matches!(halt, Halt::Circle(judgment, _) if !task.is("type") && Some(judgment) != task.language.small);
        let ending = Ending { state: None, ..Ending::halted(halt, &task.goal.inputs) };
        Solution {
            ending: if is_loop { Ending { outcome: Outcome::Loop, ..ending } } else { ending },
            steps: None,
            ..self
        }
    }
}

fn ending_at(task: &Task, outputs: &[Term], raised: Option<(usize, Term)>) -> Ending {
    let (language, inputs) = (&task.language, &task.goal.inputs);
    // An error comes back paired with the state in which it happened.
    let parts = outputs
        .iter()
        .flat_map(|term| if term.tag() == tag::TUPLE { term.children() } else { std::slice::from_ref(term) });
    let state = parts.clone().chain(inputs).find(|part| part.tag() == tag::MAP).cloned();
    let result = parts.clone().find(|part| part.tag() != tag::MAP).or(outputs.first()).unwrap_or(task.subject(inputs));
    let outcome = match task.mode {
        _ if task.is("type") => Outcome::Typed,
        _ if task.is("multi") => Outcome::at(language, result),
        _ if outputs.iter().any(|term| is_error(language, term)) => Outcome::Error,
        _ => Outcome::Value,
    };
    let cause =
        raised.filter(|_| outcome == Outcome::Error).map_or(Cause::None, |(rule, term)| Cause::Raised(rule, term));
    Ending {
        state,
        ..Ending::new(outcome, Some(result.clone()), if task.is("multi") { outputs } else { inputs }, cause)
    }
}

/// Whether a written claim is true, as far as a search can tell. Its unknown types stand for themselves.
pub fn holds(language: &Rc<Language>, claim: &Claim) -> bool {
    let form = language.judgment(claim.judgment);
    let (inputs, outputs) = claim.terms.split_at(form.inputs);
    if form.name == "type" {
        let goal = Goal {
            judgment: claim.judgment,
            inputs: inputs.iter().map(rigid).collect(),
            expected: outputs.iter().map(rigid).collect(),
        };
        return solve(&Task::of(language, Mode::Type, goal), false).ending.outcome != Outcome::IllTyped;
    }
    let input = outputs.iter().find(|term| term.tag() == tag::READ).map(|label| &label.children()[0]);
    every_derivation(language, claim.judgment, inputs, input)
        .is_none_or(|all| all.iter().any(|tree| tree.terms(0) == claim.terms))
}

/// How typing a closed term ends, within a limit small enough to ask at every step. `None` without typing rules.
pub fn type_of(language: &Rc<Language>, term: &Term) -> Option<Ending> {
    language.signature.types()?;
    let task = Task::about(language, Mode::Type, term, &Term::empty_map()).ok().filter(|task| task.is("type"))?;
    if term.size() > SIDE_RULES {
        return Some(Ending::halted(Halt::Rules, &task.goal.inputs));
    }
    Some(solve(&Task { limits: Limits { rules: SIDE_RULES, ..Limits::default() }, ..task }, false).ending)
}
