//! Trying a property on one term. A term may have several steps, types and results, and the property speaks of them all.

use std::rc::Rc;

use super::property::Property;
use crate::engine::{
    Derivation, Ending, Goal, Halt, Limits, Listing, Outcome, Question, Solution, Task, Wanted, holds, membership,
    solutions_as,
};
use crate::graph::Graph;
use crate::limits::{CHECKED_WORK, FOLLOWED, HASTE, SECOND_LOOK};
use crate::rules::Language;
use crate::syntax::{Claim, JudgmentId, Printer, Purpose};
use crate::term::{Symbol, Term, tag};

pub enum Verdict {
    Holds,
    /// The property does not speak of this term.
    Silent,
    /// What is wrong, and the derivations that show it.
    Fails(String, Vec<Derivation>),
}

/// A trial that meets a limit has no verdict.
pub type Tried = Result<Verdict, Halt>;

#[derive(Clone)]
pub struct Trial {
    pub language: Rc<Language>,
    pub printer: Printer,
    /// The state in which programs start.
    pub state: Term,
    pub limits: Limits,
    small: JudgmentId,
    input: Term,
    /// The types of the cells of the store, in a language that has one.
    store_typing: Term,
}

/// What every `input` reads during a check.
pub const INPUT: i64 = 1;

impl Trial {
    /// Each of the many terms gets a small part of the user's limits.
    pub fn new(language: &Rc<Language>, printer: Printer, state: Term, limits: &Limits) -> Trial {
        let limits = Limits {
            rules: limits.rules.min(limits.reachable.saturating_mul(4)),
            work: limits.work.min(CHECKED_WORK.saturating_mul(limits.reachable as u64)),
            ..limits.clone()
        };
        let small = language.small.unwrap_or_default();
        let input = Term::integer(INPUT);
        Trial { language: language.clone(), printer, state, limits, small, input, store_typing: Term::empty_map() }
    }

    /// The same trial with wider limits, for a term that it left undecided.
    pub fn patient(&self) -> Trial {
        let limits = Limits {
            rules: self.limits.rules.saturating_mul(SECOND_LOOK),
            work: self.limits.work.saturating_mul(SECOND_LOOK as u64),
            reachable: self.limits.reachable.saturating_mul(SECOND_LOOK),
            ..self.limits.clone()
        };
        Trial { limits, ..self.clone() }
    }

    /// The same trial with narrower limits, for when it can no longer be shown that the property holds.
    pub fn hasty(&self) -> Trial {
        let reachable = self.limits.reachable.div_ceil(HASTE);
        Trial { limits: Limits { reachable, ..self.limits.clone() }, ..self.clone() }
    }

    pub fn of(&self, property: Property, term: &Term) -> Tried {
        let Some(start) = self.start(term) else { return Ok(Verdict::Silent) };
        match property {
            Property::Determinism => self.determinism(&start),
            Property::UniqueNormalForms => self.unique_normal_form(&self.explore(start)),
            Property::Termination => self.termination(&self.explore(start)),
            Property::ValuesNormal => self.value_is_normal(&start),
            Property::NormalValues if self.is_stuck(&start)? => {
                Ok(Verdict::Fails("it takes no step, and it is not a value".into(), Vec::new()))
            }
            Property::NormalValues => Ok(Verdict::Holds),
            Property::BigSmall => self.agreement(term, start),
            Property::Progress => self.along_the_run(start, Trial::progress),
            Property::Preservation => self.along_the_run(start, Trial::preservation),
        }
    }

    /// The terms that this one steps to.
    pub fn reducts(&self, term: &Term) -> Vec<Term> {
        let next = self.start(term).map(|start| self.next(&start)).unwrap_or_default();
        next.found.iter().map(|after| self.subject(after).clone()).collect()
    }

    fn determinism(&self, start: &[Term]) -> Tried {
        let next = self.next(start);
        let [one, other, ..] = &next.found[..] else { return holds_unless(next.halt) };
        let why = format!("it steps to both {} and {}", self.quote(one), self.quote(other));
        Ok(Verdict::Fails(why, [self.step(start, one), self.step(start, other)].concat()))
    }

    fn value_is_normal(&self, start: &[Term]) -> Tried {
        if !membership(&self.language, &self.limits).is_value(self.subject(start))? {
            return Ok(Verdict::Holds);
        }
        let next = self.next(start);
        let Some(after) = next.found.first() else { return holds_unless(next.halt) };
        Ok(Verdict::Fails(format!("it is a value, but it steps to {}", self.quote(after)), self.step(start, after)))
    }

    fn is_stuck(&self, configuration: &[Term]) -> Result<bool, Halt> {
        Ok(!self.question(configuration).has_answer()? && self.outcome(configuration)? == Outcome::Stuck)
    }

    fn outcome(&self, configuration: &[Term]) -> Result<Outcome, Halt> {
        Outcome::at(&membership(&self.language, &self.limits), self.subject(configuration))
    }

    /// A term starts with an empty store, so what the rules do with a cell shows only later in its run.
    fn along_the_run(&self, mut configuration: Vec<Term>, property: fn(&Trial, &[Term]) -> Tried) -> Tried {
        let verdict = property(self, &configuration)?;
        if !matches!(verdict, Verdict::Holds) || self.language.signature.store().is_none() {
            return Ok(verdict);
        }
        let mut trial = self.clone();
        for _ in 0..FOLLOWED {
            let next = trial.next(&configuration).found.into_iter().next();
            let Some(next) = next.filter(|next| self.subject(next).size() <= self.limits.reachable) else { break };
            trial = trial.knowing_cells_of(&next)?;
            if let Verdict::Fails(why, trees) = property(&trial, &next)? {
                return Ok(Verdict::Fails(format!("it comes to {}, where {why}", self.quote(&next)), trees));
            }
            configuration = next;
        }
        Ok(Verdict::Holds)
    }

    /// The same trial, in which each new cell has the type of its first contents, as in the proof of preservation.
    fn knowing_cells_of(&self, configuration: &[Term]) -> Result<Trial, Halt> {
        let mut trial = self.clone();
        let Some(store) = self.language.signature.store() else { return Ok(trial) };
        for (location, contents) in configuration[store.cells].entries() {
            if trial.store_typing.get(location).is_some() {
                continue;
            }
            let types = trial.types(contents);
            let Some(its_type) = types.found.first() else { return types.halt.map_or(Ok(trial), Err) };
            // Its unknowns have nothing to do with those of any other type.
            let its_type = its_type.rewrite(&mut |part| {
                let name = part.name().filter(|_| part.tag() == tag::UNKNOWN)?;
                Some(Term::named(tag::UNKNOWN, Symbol::new(&format!("{name}{location}"))))
            });
            trial.store_typing = trial.store_typing.with(location, its_type);
        }
        Ok(trial)
    }

    /// What is wrong with the first cell that does not hold a term of its type.
    fn spoiled_cell(&self, configuration: &[Term]) -> Result<Option<String>, Halt> {
        let Some(store) = self.language.signature.store() else { return Ok(None) };
        for (location, contents) in configuration[store.cells].entries() {
            match self.store_typing.get(location) {
                Some(stored_type) if self.has_type(contents, stored_type)? => {}
                Some(stored_type) => {
                    return Ok(Some(format!("`{location}` no longer holds a {}", self.printer.quote(stored_type))));
                }
                None => return Ok(Some(format!("what `{location}` holds has no type"))),
            }
        }
        Ok(None)
    }

    fn progress(&self, start: &[Term]) -> Tried {
        let term = self.subject(start);
        let types = self.types(term);
        let Some(its_type) = types.found.first() else { return types.halt.map_or(Ok(Verdict::Silent), Err) };
        if !self.is_stuck(start)? {
            return Ok(Verdict::Holds);
        }
        let why = format!("it has type {}, but it is not a value and takes no step", self.printer.quote(its_type));
        Ok(Verdict::Fails(why, self.typing(term, its_type)))
    }

    /// Each step keeps each type, though it may add others, or make it smaller where there are subtypes.
    fn preservation(&self, start: &[Term]) -> Tried {
        let term = self.subject(start);
        let types = self.types(term);
        if types.found.is_empty() {
            return types.halt.map_or(Ok(Verdict::Silent), Err);
        }
        let next = self.next(start);
        let mut halt = types.halt.or(next.halt);
        for after in &next.found {
            let later = self.language.signature.store().map(|_| self.knowing_cells_of(after)).transpose()?;
            let later = later.as_ref().unwrap_or(self);
            if let Some(why) = later.spoiled_cell(after)? {
                let why = format!("it steps to {}, and {why}", self.quote(after));
                let trees = [self.typing(term, &types.found[0]), self.step(start, after)];
                return Ok(Verdict::Fails(why, trees.concat()));
            }
            for its_type in &types.found {
                match later.has_type(self.subject(after), its_type) {
                    Ok(true) => {}
                    Ok(false) => return Ok(later.type_lost(start, after, its_type)),
                    Err(limit) => halt = Some(limit),
                }
            }
        }
        holds_unless(halt)
    }

    fn type_lost(&self, start: &[Term], after: &[Term], its_type: &Term) -> Verdict {
        let others = self.types(self.subject(after));
        let has = match (&others.found[..], others.halt) {
            ([], None) => "has no type".into(),
            ([other], None) => format!("has type {}", self.printer.quote(other)),
            _ => "does not have that type".into(),
        };
        let why =
            format!("it has type {}, but it steps to {}, which {has}", self.printer.quote(its_type), self.quote(after));
        let new = others.found.first().map(|other| self.typing(self.subject(after), other));
        let trees = [self.typing(self.subject(start), its_type), self.step(start, after), new.unwrap_or_default()];
        Verdict::Fails(why, trees.concat())
    }

    fn unique_normal_form(&self, graph: &Graph) -> Tried {
        let [one, other, ..] = graph.normal_forms()[..] else { return holds_unless(graph.halt.clone()) };
        let why = format!("it reaches both {} and {}", self.quote(graph.terms(one)), self.quote(graph.terms(other)));
        Ok(Verdict::Fails(
            why,
            [self.steps(graph, &graph.way_to(one)), self.steps(graph, &graph.way_to(other))].concat(),
        ))
    }

    fn termination(&self, graph: &Graph) -> Tried {
        let Some(way) = graph.way_round() else { return holds_unless(graph.halt.clone()) };
        let why = format!("it runs forever: {} comes back", self.quote(graph.terms(way[way.len() - 1])));
        Ok(Verdict::Fails(why, self.steps(graph, &way)))
    }

    /// Each value that small steps reach is a result of big steps, and each such result is reached.
    fn agreement(&self, term: &Term, start: Vec<Term>) -> Tried {
        let Some(task) = self.task(Purpose::Evaluation, term) else { return Ok(Verdict::Silent) };
        let graph = self.explore(start);
        let big = solutions_as(&task, Wanted::Results, false);
        // A goal that needs itself has no result.
        let big_halt = big.halt.filter(|halt| !matches!(halt, Halt::Circle(..)));
        let ends = graph.normal_forms();
        let outcomes = ends.iter().map(|&node| self.outcome(graph.terms(node))).collect::<Result<Vec<_>, _>>()?;
        let is_same = |end: usize, solution: &Solution| {
            outcomes[end] == solution.ending.outcome
                && self.result(&solution.ending).is_some_and(|result| graph.terms(ends[end]).contains(result))
        };
        // An error that the big-step rules do not have is no disagreement.
        let is_stray =
            |&end: &usize| outcomes[end] == Outcome::Value && !big.found.iter().any(|solution| is_same(end, solution));
        let is_missed = |solution: &Solution| !(0..ends.len()).any(|end| is_same(end, solution));
        let stray = (0..ends.len()).find(is_stray).filter(|_| big_halt.is_none());
        let missed = big.found.iter().position(is_missed).filter(|_| graph.halt.is_none());
        if stray.is_none() && missed.is_none() {
            return holds_unless(big_halt.or(graph.halt));
        }
        let end = ends.get(stray.unwrap_or(0)).copied();
        let shown = missed.unwrap_or(0);
        let given = big.found.get(shown).and_then(|solution| self.result(&solution.ending));
        let reached = end.map_or("never end".into(), |node| format!("reach {}", self.quote(graph.terms(node))));
        let given = given.map_or("no result".into(), |result| self.printer.quote(result));
        let why = match stray {
            _ if ends.len() <= 1 && big.found.len() <= 1 => {
                format!("its small steps {reached}, but big steps give {given}")
            }
            Some(_) => format!("its small steps can {reached}, but no big step gives that"),
            None => format!("big steps can give {given}, but no small steps reach that"),
        };
        let mut trees = end.map(|node| self.steps(&graph, &graph.way_to(node))).unwrap_or_default();
        let with_trees = solutions_as(&task, Wanted::Results, true).found;
        trees.extend(with_trees.into_iter().nth(shown).and_then(|solution| solution.derivation));
        Ok(Verdict::Fails(why, trees))
    }

    /// What big steps give. A command's result is its state, but an environment that no step changes is no result.
    fn result<'e>(&self, ending: &'e Ending) -> Option<&'e Term> {
        let form = self.language.judgment(self.small);
        let changes_state = form.outputs().any(|slot| self.language.signature.sorts[form.slots[slot]].map.is_some());
        let is_carried = (0..form.inputs).any(|slot| form.next.get(slot) == Some(&slot)) && !changes_state;
        ending.state.as_ref().filter(|_| !is_carried).or(ending.result.as_ref())
    }

    fn subject<'t>(&self, configuration: &'t [Term]) -> &'t Term {
        &configuration[self.language.judgment(self.small).subject]
    }

    fn quote(&self, configuration: &[Term]) -> String {
        match configuration {
            [term] => self.printer.quote(term),
            _ => self.printer.quote(&Term::new(tag::TUPLE, configuration.into())),
        }
    }

    fn question<'a>(&'a self, configuration: &'a [Term]) -> Question<'a> {
        Question::new(&self.language, self.small, configuration, &self.limits).reading(Some(&self.input))
    }

    /// The distinct configurations one step away.
    fn next(&self, configuration: &[Term]) -> Listing<Vec<Term>> {
        self.question(configuration).successors()
    }

    fn explore(&self, start: Vec<Term>) -> Graph {
        Graph::bare(start, self.limits.reachable, |configuration| self.next(configuration))
    }

    /// The derivation of one step.
    fn step(&self, before: &[Term], after: &[Term]) -> Vec<Derivation> {
        let form = self.language.judgment(self.small);
        let arrives = |tree: &Derivation| form.after(tree.terms(0)) == after;
        self.question(before).derivations_by_result().found.into_iter().filter(arrives).take(1).collect()
    }

    fn steps(&self, graph: &Graph, way: &[usize]) -> Vec<Derivation> {
        way.windows(2).flat_map(|pair| self.step(graph.terms(pair[0]), graph.terms(pair[1]))).collect()
    }

    /// The configuration in which a term starts, unless some part of it is not in the category of its place.
    fn start(&self, term: &Term) -> Option<Vec<Term>> {
        let goal = Goal::about(&self.language, self.small, term, &self.state)?;
        let is_flawed = (self.language.signature.courtesies.flaw)(term).is_some();
        (!is_flawed && goal.misfit(&self.language).is_none()).then_some(goal.inputs)
    }

    fn task(&self, purpose: Purpose, term: &Term) -> Option<Task> {
        let mode = self.language.signature.judgment_for(purpose)?;
        let mut task =
            Task::about(&self.language, mode, term, &self.state).ok().filter(|task| task.goal.judgment == mode)?;
        if let Some(store) = self.language.signature.store().filter(|_| purpose == Purpose::Typing) {
            task.goal.inputs[store.typing] = self.store_typing.clone();
        }
        Some(Task { limits: self.limits.clone(), ..task })
    }

    /// The types of a term in the empty context.
    fn types(&self, term: &Term) -> Listing<Term> {
        let Some(task) = self.task(Purpose::Typing, term) else { return Listing::default() };
        let judgments = Question::new(&self.language, task.goal.judgment, &task.goal.inputs, &self.limits).judgments();
        let found = judgments.found.into_iter().map(|mut terms| terms.swap_remove(task.goal.inputs.len())).collect();
        Listing { found, halt: judgments.halt }
    }

    fn has_type(&self, term: &Term, its_type: &Term) -> Result<bool, Halt> {
        let Some(mut task) = self.task(Purpose::Typing, term) else { return Ok(false) };
        task.goal.inputs.push(its_type.clone());
        if holds(&self.language, &Claim { judgment: task.goal.judgment, terms: task.goal.inputs }, &self.limits)? {
            return Ok(true);
        }
        // Algorithmic rules give a term only its least type, and it has every type above that.
        let Some(judgment) = self.language.signature.subtyping() else { return Ok(false) };
        let types = self.types(term);
        for least in types.found {
            if holds(&self.language, &Claim { judgment, terms: vec![least, its_type.clone()] }, &self.limits)? {
                return Ok(true);
            }
        }
        types.halt.map_or(Ok(false), Err)
    }

    /// The derivation that gives a term this type.
    fn typing(&self, term: &Term, its_type: &Term) -> Vec<Derivation> {
        let Some(task) = self.task(Purpose::Typing, term) else { return Vec::new() };
        let solutions = solutions_as(&task, Wanted::Results, true).found.into_iter();
        let fitting = solutions.filter(|solution| solution.ending.result.as_ref() == Some(its_type));
        fitting.filter_map(|solution| solution.derivation).take(1).collect()
    }
}

/// The verdict when nothing was found against the property, by a search that may have been given up.
fn holds_unless(halt: Option<Halt>) -> Tried {
    halt.map_or(Ok(Verdict::Holds), Err)
}
