//! The first question of a step: which subterm is the redex.

use super::result::TypedLegend;
use super::state::{Practice, Reply};
use crate::engine::{Derivation, Goal, Query, ROOT, RedexMarks, explain, membership};
use crate::teach::generate::Generator;
use crate::teach::grade::rules_for;
use crate::term::{Path, Term};

impl Practice {
    /// Whether it is a step under rules that look inside a term, as those of an abstract machine do not.
    pub fn has_redexes(&self) -> bool {
        let language = self.language();
        let mut rules = rules_for(language, self.problem.task.goal.judgment);
        self.is_step() && rules.any(|rule| language.rules[rule].descent.is_some())
    }

    pub fn subject(&self) -> &Term {
        self.problem.task.subject(&self.problem.inputs)
    }

    /// The subterm at a place, in backquotes.
    fn quote_place(&self, place: &Path) -> String {
        self.printer().quote(&self.subject().at(place).unwrap_or_else(|| self.subject().clone()))
    }

    pub fn redex(&self) -> Path {
        self.redex_of(self.derivation()).unwrap_or_default()
    }

    fn redex_of(&self, tree: &Derivation) -> Option<Path> {
        RedexMarks::at(self.language(), tree, ROOT).map(|marks| marks.redex)
    }

    /// The subterms among which the redex is picked, from the outside in and from left to right.
    pub fn places(&self) -> Vec<Path> {
        let form = self.problem.task.judgment();
        let mut generator = Generator::new(self.language(), false);
        generator.sort = form.slots[form.subject];
        let of_the_sort = generator.places(self.subject()).into_iter().filter(|place| place.sort == generator.sort);
        let mut places: Vec<_> = of_the_sort.map(|place| place.path).collect();
        places.push(Path::new());
        places.extend(self.progress.candidates.iter().filter_map(|tree| self.redex_of(tree)));
        places.sort();
        places.dedup();
        places
    }

    pub(super) fn judge_place(&mut self, place: &Path) -> Reply {
        if !self.keep(|practice, tree| practice.redex_of(tree).as_ref() == Some(place)) {
            return self.not_the_redex(place);
        }
        self.ask_next();
        Reply::Right(format!("The redex is {}.", self.quote_place(place)))
    }

    /// A redex that is typed stands for any place that has it.
    pub(super) fn judge_subterm(&mut self, text: &str) -> Reply {
        let written = self.read_term(text, self.form().slots[self.form().subject], &TypedLegend::default()).ok();
        let mut places = self.places();
        places.retain(|place| written.is_some() && self.subject().at(place) == written);
        let is_redex =
            |place: &&Path| self.progress.candidates.iter().any(|tree| self.redex_of(tree).as_ref() == Some(*place));
        match places.iter().find(is_redex).or(places.first()) {
            Some(place) => self.judge_place(place),
            None => Reply::Again(format!(
                "`{text}` is not a part of the term. First pick the redex with ← and →, or say {}.",
                self.ending_words()
            )),
        }
    }

    fn not_the_redex(&self, place: &Path) -> Reply {
        let language = self.language();
        let form = self.form();
        let quoted = self.quote_place(place);
        let mut redexes = self.progress.candidates.iter().filter_map(|tree| self.redex_of(tree));
        if self.problem.has_every_tree && redexes.any(|redex| redex.starts_with(place)) {
            return Reply::Wrong(format!("{quoted} steps only because a smaller part of it does"));
        }
        let part = self.subject().at(place).unwrap_or_else(|| self.subject().clone());
        let mut inputs = self.problem.inputs.clone();
        inputs[form.subject] = part.clone();
        let judgment = self.problem.task.goal.judgment;
        let limits = self.limits();
        let alone = Query::new(language, judgment, &inputs, &limits);
        match alone.reading(Some(&Term::integer(0))).has_answer() {
            Ok(true) if self.problem.has_every_tree => {
                Reply::Wrong(format!("{quoted} could step alone, but no rule reaches it here yet"))
            }
            Ok(false) => Reply::Wrong(match membership(language, &limits).is_value(&part) {
                Ok(true) => format!("{quoted} is a value, and takes no step"),
                Ok(false) => explain(language, &Goal::new(judgment, inputs), &limits, self.printer()).summary().into(),
                // It is no redex, whether it is a value or not.
                Err(_) => format!("no rule gives {quoted} a step"),
            }),
            Ok(true) | Err(_) => {
                Reply::Again(format!("Within its limits, paso found no step at {quoted}. Pick another redex."))
            }
        }
    }

    pub(super) fn reveal_redex(&mut self) -> String {
        let redex = self.redex();
        self.judge_place(&redex);
        self.quote_place(&redex)
    }
}
