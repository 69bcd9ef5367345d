//! Progress and preservation. A term may have several types, and they speak of them all.

use super::trial::{Trial, Tried, Verdict, holds_unless};
use crate::engine::{Derivation, Halt, Listing, Question, Wanted, holds, solutions_as};
use crate::limits::FOLLOWED;
use crate::syntax::{Claim, Purpose};
use crate::term::{Symbol, Term, tag};

impl Trial {
    /// A term starts with an empty store, so what the rules do with a cell shows only later in its run.
    pub(super) fn along_the_run(&self, mut configuration: Vec<Term>, property: fn(&Trial, &[Term]) -> Tried) -> Tried {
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

    pub(super) fn progress(&self, start: &[Term]) -> Tried {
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
    pub(super) fn preservation(&self, start: &[Term]) -> Tried {
        let term = self.subject(start);
        let types = self.types(term);
        if types.found.is_empty() {
            return types.halt.map_or(Ok(Verdict::Silent), Err);
        }
        let next = self.next(start);
        let mut halt = types.halt.or(next.halt);
        for after in &next.found {
            let later = self.knowing_cells_of(after)?;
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
