//! Tasks with one derivation: big steps, many steps, types and the generated judgments.

use std::rc::Rc;

use super::derivation::Derivation;
use super::forest::ProofId;
use super::goal::Goal;
use super::halt::{Halt, Limits};
use super::listing::Listing;
use super::machine::Machine;
use super::outcome::{Cause, Ending, Outcome};
use super::search::{Next, Search, Wanted};
use super::task::{Mode, Task};
use super::unify::{Resolver, rigid};
use crate::limits::{CHOICES, SEARCHED, SIDE_RULES};
use crate::rules::{Language, Rule};
use crate::syntax::Claim;
use crate::term::{Term, tag};

#[derive(Clone)]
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
    if task.choice > 0 {
        let Listing { found, halt } = solutions(task, SEARCHED);
        return found.into_iter().nth(task.choice).unwrap_or_else(|| halted(task, halt.unwrap_or(Halt::Choices)));
    }
    let mut machine = Machine::new(&task.language, task.limits.clone());
    machine.forest.keeps_judgments = with_tree;
    let written = written(&mut machine, &task.goal);
    let (inputs, expected) = written.split_at(task.goal.inputs.len());
    let next = if expected.is_empty() {
        machine.first(task.goal.judgment, inputs)
    } else {
        next_fitting(&mut machine.search(task.goal.judgment, inputs, Wanted::Results), expected)
    };
    match next {
        Next::Found(root) => Solution::at(task, &machine, root, &written).unwrap_or_else(|halt| halted(task, halt)),
        Next::Exhausted => underivable(task),
        Next::Halted(halt) => halted(task, halt),
    }
}

/// The default derivation, the first of each other result, and then the rest, as far as this much work finds them.
pub fn solutions(task: &Task, work: u64) -> Listing<Solution> {
    let mut found = vec![solve(&Task { choice: 0, ..task.clone() }, true)];
    let task = Task {
        limits: Limits { work: work.min(task.limits.work), watch: None, ..task.limits.clone() },
        ..task.clone()
    };
    for wanted in [Wanted::Results, Wanted::Trees] {
        let listing = solutions_as(&task, wanted, true);
        let known = found.len();
        for solution in listing.found {
            let is_same = |other: &Solution| match wanted {
                Wanted::Results => {
                    other.ending.result == solution.ending.result && other.ending.state == solution.ending.state
                }
                Wanted::Trees => other.derivation == solution.derivation,
            };
            if !found[..known].iter().any(is_same) {
                found.push(solution);
            }
        }
        if listing.halt.is_some() {
            return Listing { found, halt: listing.halt };
        }
    }
    Listing { found, halt: None }
}

pub fn solutions_as(task: &Task, wanted: Wanted, with_trees: bool) -> Listing<Solution> {
    let mut machine = Machine::new(&task.language, task.limits.clone());
    machine.forest.keeps_judgments = with_trees;
    let written = written(&mut machine, &task.goal);
    let (inputs, expected) = written.split_at(task.goal.inputs.len());
    let mut search = machine.search(task.goal.judgment, inputs, wanted);
    let mut found = Vec::new();
    let halt = loop {
        let root = match next_fitting(&mut search, expected) {
            Next::Found(_) if found.len() == CHOICES => break Some(Halt::Choices),
            Next::Found(root) => root,
            Next::Exhausted => break None,
            Next::Halted(halt) => break Some(halt),
        };
        search.machine.count_copy(root);
        match Solution::at(task, search.machine, root, &written) {
            Ok(solution) => found.push(solution),
            Err(halt) => break Some(halt),
        }
    };
    Listing { found, halt }
}

/// The inputs of a goal, and then the outputs that the user wrote.
fn written(machine: &mut Machine, goal: &Goal) -> Vec<Term> {
    machine.matcher.goal_inputs(goal.judgment, &[&goal.inputs[..], &goal.expected].concat())
}

/// The next derivation whose outputs can be the expected ones.
fn next_fitting(search: &mut Search, expected: &[Term]) -> Next {
    loop {
        let next = search.next();
        let Next::Found(_) = next else { return next };
        let matcher = &mut search.machine.matcher;
        let outputs = &matcher.terms[matcher.terms.len() - expected.len()..];
        if outputs.iter().zip(expected).all(|(found, wanted)| matcher.unifier.unify(found, wanted)) {
            return next;
        }
    }
}

fn without_tree(task: &Task, ending: Ending) -> Solution {
    Solution { ending, derivation: None, counts: vec![0; task.language.rules.len()], steps: None, unknowns: Vec::new() }
}

fn underivable(task: &Task) -> Solution {
    let inputs = &task.goal.inputs;
    if task.is("type") {
        return without_tree(task, Ending::new(Outcome::IllTyped, None, inputs, Cause::None));
    }
    without_tree(task, Ending::new(Outcome::Stuck, Some(task.subject(inputs).clone()), inputs, Cause::None))
}

fn halted(task: &Task, halt: Halt) -> Solution {
    let is_loop =
        matches!(halt, Halt::Circle(judgment, _) if !task.is("type") && Some(judgment) != task.language.small);
    let ending = Ending { state: None, ..Ending::halted(halt, &task.goal.inputs) };
    without_tree(task, if is_loop { Ending { outcome: Outcome::Loop, ..ending } } else { ending })
}

impl Solution {
    /// The solution by the derivation that the machine has just found.
    fn at(task: &Task, machine: &Machine, root: ProofId, written: &[Term]) -> Result<Solution, Halt> {
        let language = &task.language;
        let goal = &task.goal;
        let mut counts = vec![0; language.rules.len()];
        machine.forest.count(root, &mut counts);
        let steps = task.is("multi").then(|| small_steps(task, &counts));
        let mut resolver = Resolver::new(&machine.matcher.unifier, written);
        let outputs: Vec<_> =
            machine.matcher.terms[goal.inputs.len()..].iter().map(|term| resolver.resolve(term)).collect();
        if steps > Some(task.limits.steps) {
            return Err(Halt::Steps);
        } else if outputs.iter().any(|term| term.size() > task.limits.size) {
            return Err(Halt::Size);
        }
        let mut unknowns: Vec<(Term, Term)> = Vec::new();
        let parts = goal.inputs.iter().chain(&goal.expected).filter(|term| term.has_unknown()).flat_map(Term::subterms);
        for unknown in parts.filter(|part| part.tag() == tag::UNKNOWN) {
            let value = resolver.resolve(unknown);
            if value != *unknown && !unknowns.iter().any(|(known, _)| known.same_root(unknown)) {
                unknowns.push((unknown.clone(), value));
            }
        }
        let derivation =
            machine.forest.keeps_judgments.then(|| machine.forest.derivation(root, language, &mut resolver));
        Ok(Solution { ending: ending_at(task, machine, root, &outputs)?, derivation, counts, steps, unknowns })
    }
}

/// The uses of the task's rules that take a small step.
fn small_steps(task: &Task, counts: &[u64]) -> usize {
    let language = &task.language;
    let takes_step = |rule: &Rule| {
        rule.conclusion.judgment == task.goal.judgment
            && rule.claims().any(|claim| Some(claim.judgment) == language.small)
    };
    language.rules.iter().zip(counts).filter(|(rule, _)| takes_step(rule)).map(|(_, &count)| count as usize).sum()
}

fn ending_at(task: &Task, machine: &Machine, root: ProofId, outputs: &[Term]) -> Result<Ending, Halt> {
    let inputs = &task.goal.inputs;
    let membership = &machine.matcher.membership;
    // An error comes back paired with the state in which it happened.
    let parts = outputs
        .iter()
        .flat_map(|term| if term.tag() == tag::TUPLE { term.children() } else { std::slice::from_ref(term) });
    let state = parts.clone().chain(inputs).find(|part| part.tag() == tag::MAP).cloned();
    let result = parts.clone().find(|part| part.tag() != tag::MAP).or(outputs.first()).unwrap_or(task.subject(inputs));
    let outcome = if task.is("type") {
        Outcome::Typed
    } else if task.is("multi") {
        Outcome::at(membership, result)?
    } else {
        let errors = outputs.iter().map(|term| membership.is_error(term)).collect::<Result<Vec<_>, _>>()?;
        if errors.contains(&true) { Outcome::Error } else { Outcome::Value }
    };
    let raised = if outcome == Outcome::Error { machine.raised(root) } else { None };
    let cause = raised.map_or(Cause::None, |(rule, term)| Cause::Raised(rule, term));
    let last = if task.is("multi") { outputs } else { inputs };
    Ok(Ending { state, ..Ending::new(outcome, Some(result.clone()), last, cause) })
}

/// Whether a written claim is true. Its unknown types stand for themselves.
pub fn holds(language: &Rc<Language>, claim: &Claim, limits: &Limits) -> Result<bool, Halt> {
    let mut machine = Machine::new(language, limits.clone());
    let terms: Vec<_> = claim.terms.iter().map(rigid).collect();
    let terms = machine.matcher.goal_inputs(claim.judgment, &terms);
    let (inputs, outputs) = terms.split_at(language.judgment(claim.judgment).inputs);
    machine.matcher.input =
        outputs.iter().find(|term| term.tag() == tag::READ).map(|label| label.children()[0].clone());
    match next_fitting(&mut machine.search(claim.judgment, inputs, Wanted::Results), outputs) {
        Next::Found(_) => Ok(true),
        Next::Exhausted | Next::Halted(Halt::Circle(..)) => Ok(false),
        Next::Halted(halt) => Err(halt),
    }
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
