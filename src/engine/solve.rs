//! Tasks with one derivation: big steps, many steps, types and the generated judgments.

use std::rc::Rc;

use oxc_index::index_vec;

use super::audit::unaudited;
use super::derivation::Derivation;
use super::goal::Goal;
use super::halt::{Halt, Limits};
use super::listing::Listing;
use super::matching::fresh_renaming::named_like;
use super::matching::unify::{Resolver, Unifier, rigid};
use super::outcome::{Cause, Ending, Outcome};
use super::search::forest::ProofId;
use super::search::machine::Machine;
use super::search::{Next, Search, Wanted};
use super::task::Task;
use crate::kernel::Checked;
use crate::limits::{SEARCHED, SIDE_RULES, deep};
use crate::rules::{Language, Rule, RuleCounts};
use crate::syntax::{Claim, JudgmentId, Purpose};
use crate::term::{Term, tag};

#[derive(Clone)]
pub struct Solution {
    pub ending: Ending,
    pub derivation: Option<Derivation>,
    /// How often each rule was used.
    pub counts: RuleCounts,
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
    let (mut machine, written) = prepared(task, with_tree);
    let judgment = searched(task);
    let (inputs, expected) = written.split_at(task.language.judgment(judgment).inputs);
    let next = if expected.is_empty() {
        machine.first(judgment, inputs)
    } else {
        next_fitting(&mut machine.search(judgment, inputs, Wanted::Results), judgment, expected)
    };
    match next {
        Next::Found(root) => {
            Solution::at(task, &machine, root, &written, with_tree).unwrap_or_else(|halt| halted(task, halt))
        }
        Next::Exhausted => underivable(task),
        Next::Halted(halt) => halted(task, halt),
    }
}

/// The default derivation, the first of each other result, and then the rest, as far as this much work finds them.
pub fn solutions(task: &Task, work: u64) -> Listing<Solution> {
    let mut found = vec![solve(&Task { choice: 0, ..task.clone() }, true)];
    let limits = Limits { work: work.min(task.limits.work), ..task.limits.unwatched() };
    let task = Task { limits, ..task.clone() };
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
    let (mut machine, written) = prepared(task, with_trees);
    let judgment = searched(task);
    let (inputs, expected) = written.split_at(task.language.judgment(judgment).inputs);
    let keep = |machine: &mut Machine, root| {
        // Handing out a tree may be far more work than finding it.
        machine.meter.count_goals(machine.forest.size(root));
        Solution::at(task, machine, root, &written, with_trees)
    };
    Listing::collect(machine.search(judgment, inputs, wanted), |search| next_fitting(search, judgment, expected), keep)
}

/// A machine for the task, and the inputs of its goal followed by the outputs that the user wrote.
fn prepared(task: &Task, with_trees: bool) -> (Machine, Vec<Term>) {
    let mut machine = Machine::new(&task.language, task.limits.clone());
    machine.forest.keeps_judgments = with_trees || task.goal.is_claim;
    if task.judgment().is_step() {
        machine.matcher.input = number_read(&task.goal.expected).or(task.input.first().cloned());
    }
    let written = machine.matcher.goal_inputs(task.goal.judgment, &task.goal.terms());
    let written = with_picked_names(&machine, searched(task), written);
    (machine, written)
}

/// A claim about a run, with the fresh names at its end changed to those that the run picks, if some run ends so.
///
/// The end of a claimed run is an input, so it takes a search of its own to learn what those names are.
fn with_picked_names(machine: &Machine, judgment: JudgmentId, mut terms: Vec<Term>) -> Vec<Term> {
    let language = &machine.matcher.language;
    if language.judgment(judgment).purpose != Purpose::ClaimedRun || !language.plans.traits[judgment].picks_names {
        return terms;
    }
    let mut trial = Machine::new(language, machine.limits.clone());
    trial.matcher.reached = Some(Vec::new());
    // Its tree ends in the claim's names and not its own, so the kernel would refute it.
    if let Next::Found(_) = unaudited(|| trial.first(judgment, &terms)) {
        let reached = trial.matcher.reached.take().unwrap_or_default();
        terms.truncate(terms.len() - reached.len());
        terms.extend(reached.iter().map(|term| trial.matcher.unifier.resolve(term)));
    }
    terms
}

fn searched(task: &Task) -> JudgmentId {
    if task.goal.is_claim { task.language.claimed(task.goal.judgment) } else { task.goal.judgment }
}

fn number_read(outputs: &[Term]) -> Option<Term> {
    let label = outputs.iter().find(|term| term.tag() == tag::READ)?;
    Some(label.children()[0].clone()).filter(|number| number.tag() == tag::INT)
}

/// The next derivation whose outputs can be the expected ones.
fn next_fitting(search: &mut Search, judgment: JudgmentId, expected: &[Term]) -> Next {
    search.next_where(|matcher| {
        let traits = matcher.language.plans.traits[judgment];
        let infers = matcher.language.judgment(judgment).is_typing() || traits.makes_unknowns;
        let (inputs, outputs) = matcher.terms.split_at(matcher.terms.len() - expected.len());
        // A fresh name may stand in what an unknown has become.
        let known = |output: &Term| if traits.picks_names { matcher.unifier.resolve(output) } else { output.clone() };
        let outputs: Vec<_> = outputs.iter().map(known).collect();
        let outputs = named_like(&matcher.language, inputs, &outputs, expected);
        outputs.iter().zip(expected).all(|(found, wanted)| agrees(&mut matcher.unifier, found, wanted, infers))
    })
}

/// A `?` agrees with any term. An unknown does so only where the judgment `infers` what unknowns are.
fn agrees(unifier: &mut Unifier, found: &Term, wanted: &Term, infers: bool) -> bool {
    if wanted.subterms().all(|part| part.tag() != tag::BLANK) {
        return if infers { unifier.unify(found, wanted) } else { unifier.resolve(found) == unifier.resolve(wanted) };
    }
    let found = unifier.resolve(found);
    match (wanted.tag(), wanted.as_scope()) {
        (tag::BLANK, _) => true,
        (tag::MAP, _) => {
            let has_entry =
                |(key, value): (_, &Term)| found.get(key).is_some_and(|stored| agrees(unifier, stored, value, infers));
            found.entries().len() == wanted.entries().len() && wanted.entries().into_iter().all(has_entry)
        }
        (_, Some((name, body))) => found.as_scope().is_some_and(|(binder, inner)| {
            let name = if name.is_variable() { name } else { binder };
            !found.has_free(name)
                && deep(|| agrees(unifier, &inner.substitute(binder, name, &mut Vec::new()), body, infers))
        }),
        (root, None) => {
            let has_part = |(index, part): (usize, &Term)| {
                found.child(index).is_some_and(|child| deep(|| agrees(unifier, &child, part, infers)))
            };
            found.tag() == root && wanted.children().iter().enumerate().all(has_part)
        }
    }
}

fn without_tree(task: &Task, ending: Ending) -> Solution {
    let counts = index_vec![0; task.language.rules.len()];
    Solution { ending, derivation: None, counts, steps: None, unknowns: Vec::new() }
}

fn underivable(task: &Task) -> Solution {
    let inputs = &task.goal.inputs;
    if task.judgment().is_typing() {
        return without_tree(task, Ending::new(Outcome::IllTyped, None, inputs, Cause::None));
    } else if task.goal.is_claim {
        return without_tree(task, Ending { state: None, ..Ending::new(Outcome::Fails, None, inputs, Cause::None) });
    }
    without_tree(task, Ending::new(Outcome::Stuck, Some(task.subject(inputs).clone()), inputs, Cause::None))
}

fn halted(task: &Task, halt: Halt) -> Solution {
    let outcome = match halt {
        Halt::Cycle(..) if task.judgment().is_typing() => None,
        Halt::Cycle(judgment, _) if task.language.judgment(judgment).is_step() => None,
        Halt::Cycle(..) => Some(if task.goal.is_claim { Outcome::Fails } else { Outcome::Loop }),
        _ => None,
    };
    let ending = Ending { state: None, ..Ending::halted(halt, &task.goal.inputs) };
    without_tree(task, Ending { outcome: outcome.unwrap_or(ending.outcome), ..ending })
}

impl Solution {
    /// The solution by the derivation that the machine has just found.
    fn at(task: &Task, machine: &Machine, root: ProofId, written: &[Term], with_tree: bool) -> Result<Solution, Halt> {
        let language = &task.language;
        let goal = &task.goal;
        let root = machine.forest.without_detour(root, language);
        let mut counts = index_vec![0; language.rules.len()];
        machine.forest.count(root, &mut counts);
        let steps = (task.purpose() == Purpose::Run).then(|| small_steps(task, &counts));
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
        let derivation = with_tree.then(|| machine.forest.derivation(root, language, &mut resolver));
        let checked = goal.is_claim.then(|| machine.checked(root)).transpose()?;
        Ok(Solution { ending: ending_at(task, machine, root, &outputs, checked)?, derivation, counts, steps, unknowns })
    }
}

/// The uses of the task's rules that take a small step.
fn small_steps(task: &Task, counts: &RuleCounts) -> usize {
    let language = &task.language;
    let takes_step = |rule: &Rule| {
        rule.conclusion.judgment == searched(task)
            && rule.claims().any(|claim| language.judgment(claim.judgment).is_step())
    };
    language.rules.iter().zip(counts).filter(|(rule, _)| takes_step(rule)).map(|(_, &count)| count as usize).sum()
}

/// A claim holds only by a derivation that is `checked`.
fn ending_at(
    task: &Task,
    machine: &Machine,
    root: ProofId,
    outputs: &[Term],
    checked: Option<Checked>,
) -> Result<Ending, Halt> {
    let language = &task.language;
    let form = task.judgment();
    let inputs = &task.goal.inputs;
    let membership = &machine.matcher.membership;
    let terms = [inputs, outputs].concat();
    // Where the user has written the result and left out a label, it is the label that is wanted.
    let has_blank = |written: &Term| written.subterms().any(|part| part.tag() == tag::BLANK);
    let is_asked = |slot: &usize| task.goal.expected.get(slot - form.inputs).is_some_and(has_blank);
    let usual = language.result(task.goal.judgment);
    let slot = usual.filter(is_asked).or(form.outputs().find(is_asked)).or(usual);
    let whole = &terms[slot.unwrap_or(form.subject)];
    // An error comes back paired with the state in which it happened.
    let has_state = whole.children().iter().any(|part| part.tag() == tag::MAP) && whole.tag() != tag::MAP;
    let is_pair = slot.is_some() && (whole.tag() == tag::TUPLE || (has_state && membership.is_error(whole)?));
    let parts = if is_pair { whole.children() } else { std::slice::from_ref(whole) };
    let errors = outputs.iter().map(|term| membership.is_error(term)).collect::<Result<Vec<_>, _>>()?;
    // A judgment that could have given a state and gives an error alone does not say in which state that happened.
    let gives_state = form.outputs().any(|slot| language.signature.sorts[form.slots[slot]].admits(tag::MAP));
    let unchanged = if gives_state && errors.contains(&true) { &[][..] } else { inputs };
    let state = parts.iter().chain(outputs).chain(unchanged).find(|part| part.tag() == tag::MAP).cloned();
    let result = parts.iter().find(|part| part.tag() != tag::MAP).unwrap_or(whole);
    let (outcome, cause) = match form.purpose {
        Purpose::Typing => (Outcome::Typed, Cause::None),
        _ if checked.is_some() => (Outcome::Holds, Cause::None),
        Purpose::Run if !errors.contains(&true) => (Outcome::at(membership, result)?, Cause::None),
        _ if errors.contains(&true) => (Outcome::Error, machine.raised(root).map_or(Cause::None, Cause::Raised)),
        _ if language.tests_result(task.goal.judgment) && !membership.is_value(result)? => {
            (Outcome::Stuck, Cause::NoValue(result.clone()))
        }
        _ => (Outcome::Value, Cause::None),
    };
    let last = if form.purpose == Purpose::Run && !form.next.is_empty() { form.after(&terms) } else { inputs.clone() };
    let result = (slot.is_some() || !task.goal.is_claim).then(|| result.clone());
    Ok(Ending { state, ..Ending::new(outcome, result, &last, cause) })
}

/// Whether a written claim is true. Its unknown types stand for themselves.
pub fn holds(language: &Rc<Language>, claim: &Claim, limits: &Limits) -> Result<bool, Halt> {
    let mut machine = Machine::showing(language, limits.clone());
    let terms: Vec<_> = claim.terms.iter().map(rigid).collect();
    let terms = machine.matcher.goal_inputs(claim.judgment, &terms);
    let terms = with_picked_names(&machine, claim.judgment, terms);
    let (inputs, outputs) = terms.split_at(language.judgment(claim.judgment).inputs);
    machine.matcher.input = number_read(outputs);
    match next_fitting(&mut machine.search(claim.judgment, inputs, Wanted::Results), claim.judgment, outputs) {
        Next::Found(proof) => machine.checked(proof).map(|_| true),
        Next::Exhausted | Next::Halted(Halt::Cycle(..)) => Ok(false),
        Next::Halted(halt) => Err(halt),
    }
}

/// How typing a closed term ends, within a limit small enough to ask at every step. `None` without typing rules.
pub fn type_of(language: &Rc<Language>, term: &Term) -> Option<Ending> {
    let typing = language.signature.judgment_for(Purpose::Typing)?;
    let task = Task::of(language, Goal::about(language, typing, term, &Term::empty_map())?);
    if term.size() > SIDE_RULES {
        return Some(Ending::halted(Halt::Rules, &task.goal.inputs));
    }
    Some(solve(&Task { limits: Limits { rules: SIDE_RULES, ..Limits::default() }, ..task }, false).ending)
}
