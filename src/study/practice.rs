//! A derivation turned into questions. Every derivation that fits the answers so far stays right.

use std::rc::Rc;

use super::generate::Generator;
use super::grade::{Written, diagnose};
use crate::engine::{
    self, Board, Derivation, Goal, Limits, Marks, NodeId, Unknowns, explain, fits, membership, why_not,
};
use crate::rules::Language;
use crate::syntax::{Definitions, Printer, Reader, Reading, Result, Source, closest};
use crate::term::{Path, Term};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Question {
    Redex,
    Rule(NodeId),
    Result(NodeId),
}

pub struct Practice {
    language: Rc<Language>,
    printer: Printer,
    /// Never empty.
    candidates: Vec<Derivation>,
    unknowns: Option<Rc<Unknowns>>,
    /// `None` once the derivation is complete.
    pub question: Option<Question>,
    /// Wrong answers to this question.
    pub misses: usize,
    pub score: Score,
}

#[derive(Clone, Copy, Default)]
pub struct Score {
    pub asked: usize,
    /// Answered at the first try.
    pub right: usize,
}

/// What a student is told: that it was right, or why not.
pub type Feedback = std::result::Result<(), String>;

impl Practice {
    pub fn new(
        language: &Rc<Language>,
        printer: &Printer,
        candidates: Vec<Derivation>,
        unknowns: Option<Rc<Unknowns>>,
        score: Score,
    ) -> Option<Practice> {
        let tree = candidates.first()?;
        let first = match tree.rule(0) {
            None => None,
            Some(_) if language.judgment(tree.judgment(0)).is_step() && tree.fault.is_none() => Some(Question::Redex),
            Some(_) => Some(Question::Rule(0)),
        };
        Some(Practice {
            language: language.clone(),
            printer: printer.clone(),
            candidates,
            unknowns,
            question: first,
            misses: 0,
            score,
        })
    }

    pub fn derivation(&self) -> &Derivation {
        &self.candidates[0]
    }

    pub fn is_step(&self) -> bool {
        self.language.judgment(self.derivation().judgment(0)).is_step()
    }

    pub fn subject(&self) -> &Term {
        &self.derivation().terms(0)[self.language.judgment(self.derivation().judgment(0)).subject]
    }

    /// As much of the tree as may be seen.
    pub fn board(&self) -> Board<'_> {
        let tree = self.derivation();
        let moment = self.question.map(|question| match question {
            Question::Redex => 0,
            Question::Rule(node) => tree.goal_moment(node),
            Question::Result(_) if self.is_step() => tree.goal_moment(tree.size() - 1) + 1,
            Question::Result(node) => tree.result_moment(node) - 1,
        });
        Board { language: &self.language, tree, moment, unknowns: self.unknowns.as_deref(), names_rules_at_once: true }
    }

    /// The result that is asked for at a node, with the unknowns that the screen still has.
    fn result_so_far(&self, tree: &Derivation, node: NodeId) -> Term {
        let slot = self.language.result(tree.judgment(node)).unwrap_or_default();
        match &self.unknowns {
            Some(unknowns) => unknowns.terms_at(tree, node, tree.result_moment(node) - 1).swap_remove(slot),
            None => tree.terms(node)[slot].clone(),
        }
    }

    pub fn redex(&self) -> Path {
        self.redex_of(self.derivation())
    }

    fn redex_of(&self, tree: &Derivation) -> Path {
        Marks::at(&self.language, tree, 0).unwrap_or_default().redex
    }

    /// The subterms among which the redex is picked.
    pub fn places(&self) -> Vec<Path> {
        let mut generator = Generator::new(&self.language, false);
        let form = self.language.judgment(self.derivation().judgment(0));
        generator.sort = form.slots[form.subject];
        let mut places: Vec<_> = generator
            .places(self.subject())
            .into_iter()
            .filter(|place| place.1 == generator.sort)
            .map(|place| place.0)
            .collect();
        places.extend(Some(self.redex()).filter(|redex| !places.contains(redex)));
        places
    }

    /// The question after this one: each rule as its goal appears, and each result that is worked out from premises.
    fn next(&self, after: Question) -> Option<Question> {
        let tree = self.derivation();
        let start = match after {
            Question::Redex => return Some(Question::Rule(0)),
            Question::Rule(node) => tree.goal_moment(node) + 2,
            Question::Result(node) => tree.result_moment(node) + 1,
        };
        let end = tree.result_moment(tree.fault.as_ref().map_or(0, |fault| fault.node));
        (start..=end).find_map(|moment| {
            let node = tree.node_at(moment);
            let form = self.language.judgment(tree.judgment(node));
            let has_result =
                self.language.result(tree.judgment(node)).is_some() && tree.terms(node).len() == form.slots.len();
            let is_worked_out = node == 0 || (!self.is_step() && tree.end(node) > node + 1);
            if moment == tree.goal_moment(node) && tree.rule(node).is_some() {
                Some(Question::Rule(node))
            } else {
                (has_result && is_worked_out && moment == tree.result_moment(node)).then_some(Question::Result(node))
            }
        })
    }

    /// Keeps the derivations that agree with an answer. If there is none, the answer was wrong.
    fn settle(
        &mut self,
        agrees: impl Fn(&Practice, &Derivation) -> bool,
        reason: impl FnOnce(&Practice) -> String,
    ) -> Feedback {
        let kept: Vec<_> = self.candidates.iter().filter(|tree| agrees(self, tree)).cloned().collect();
        if kept.is_empty() {
            self.misses += 1;
            return Err(if self.misses > 1 {
                format!("{}. Hint: {}", reason(self), self.hint())
            } else {
                reason(self)
            });
        }
        self.score = Score { asked: self.score.asked + 1, right: self.score.right + usize::from(self.misses == 0) };
        (self.candidates, self.misses) = (kept, 0);
        self.question = self.question.and_then(|question| self.next(question));
        Ok(())
    }

    pub fn pick(&mut self, place: &Path) -> Feedback {
        self.settle(|own, tree| own.redex_of(tree) == *place, |own| own.not_the_redex(place))
    }

    fn not_the_redex(&self, place: &Path) -> String {
        let (language, small) = (&self.language, self.derivation().judgment(0));
        let part = self.subject().at(place).unwrap_or_else(|| self.subject().clone());
        let quoted = self.printer.quote(&part);
        if self.redex().starts_with(place) {
            return format!("{quoted} steps only because a smaller part of it does");
        }
        let limits = Limits::default().aside();
        let membership = membership(language, &limits);
        match membership.has_step(&part) {
            Ok(true) => format!("{quoted} could step alone, but no rule reaches it here yet"),
            Ok(false) if membership.is_value(&part) == Ok(true) => format!("{quoted} is a value, and takes no step"),
            Ok(false) => {
                let mut inputs = self.derivation().terms(0)[..language.judgment(small).inputs].to_vec();
                inputs[language.judgment(small).subject] = part;
                explain(language, &Goal::new(small, inputs), &limits, &self.printer).summary().into()
            }
            Err(_) => format!("no step that paso found is at {quoted}"),
        }
    }

    /// Takes a typed answer. One that cannot be read costs nothing.
    pub fn answer(&mut self, text: &str) -> Result<Feedback> {
        match self.question {
            Some(Question::Rule(node)) => {
                let is_named = |own: &Practice, tree: &Derivation| {
                    tree.rule(node).is_some_and(|rule| own.language.rules[rule].is_named(text.trim()))
                };
                Ok(self.settle(is_named, |own| own.not_the_rule(node, text.trim())))
            }
            Some(Question::Result(node)) => self.result(node, text),
            _ => Ok(Ok(())),
        }
    }

    fn not_the_rule(&self, node: NodeId, name: &str) -> String {
        let (tree, rules) = (self.derivation(), &self.language.rules);
        let inputs = &tree.terms(node)[..self.language.judgment(tree.judgment(node)).inputs];
        let reasons = why_not(&self.language, tree.judgment(node), inputs, &self.printer);
        match (
            reasons.into_iter().find(|(rule, _)| rules[*rule].is_named(name)),
            rules.iter().find(|rule| rule.is_named(name)),
        ) {
            (Some((_, reason)), _) if reason.ends_with(" applies") => {
                format!("{reason}, but not to the redex you picked")
            }
            (Some((_, reason)), _) => reason,
            (None, Some(rule)) => format!("the conclusion of {} has another form than this goal", rule.name),
            (None, None) => {
                let meant = closest(name, rules.iter().map(|rule| rule.name.as_str()))
                    .map(|meant| format!("; did you mean {meant}?"));
                format!("there is no rule `{name}`{}", meant.unwrap_or_default())
            }
        }
    }

    fn result(&mut self, node: NodeId, text: &str) -> Result<Feedback> {
        let (language, source) = (self.language.clone(), Source::new("answer", text));
        let (form, known) = (language.judgment(self.derivation().judgment(node)), self.printer.definitions.clone());
        let (reader, span) = (
            Reader::new(&language.signature, &source, &source.text, Reading::Input(&known.names)),
            0..source.text.len(),
        );
        let mut definitions = Definitions::clone(&known);
        let judgment = self.derivation().judgment(node);
        if form.is_step() {
            let written = Written::read(&reader, &mut definitions, span, judgment)?;
            let agrees = |_: &Practice, tree: &Derivation| written.is(&form.after(tree.terms(node)));
            return Ok(self.settle(agrees, |own| {
                let before = &own.derivation().terms(node)[..form.inputs];
                let limits = Limits::default().aside();
                let question = engine::Question::new(&language, own.derivation().judgment(node), before, &limits);
                let all = if node > 0 { question.derivations().complete().ok() } else { None };
                let all = all.as_ref().unwrap_or(&own.candidates);
                let (kind, detail) = diagnose(&language, judgment, before, &written, all, &limits, &own.printer);
                format!("{}: {detail}", kind.phrase())
            }));
        }
        let slot = language.result(judgment).unwrap_or_default();
        let written = definitions.unfold(&reader, &reader.term(span.clone(), form.slots[slot])?, &span)?;
        let is_written =
            |own: &Term| *own == written || (form.is_typing() && fits(own, &written) && fits(&written, own));
        let agrees = |practice: &Practice, tree: &Derivation| {
            is_written(&tree.terms(node)[slot]) || is_written(&practice.result_so_far(tree, node))
        };
        Ok(self.settle(agrees, |own| {
            format!("from these premises, {} does not give {}", own.rule(node).name, own.printer.quote(&written))
        }))
    }

    fn rule(&self, node: NodeId) -> &crate::rules::Rule {
        &self.language.rules[self.derivation().rule(node).unwrap_or_default()]
    }

    fn hint(&self) -> String {
        let axiom = Marks::at(&self.language, self.derivation(), 0).map(|marks| marks.axiom);
        match self.question {
            Some(Question::Rule(node)) if !self.rule(node).explanation.is_empty() => {
                self.rule(node).explanation.clone()
            }
            Some(Question::Rule(node)) => {
                format!("it has {}", crate::layout::count(self.rule(node).claims().count(), "premise"))
            }
            Some(Question::Result(node)) => {
                let claim = &self.rule(axiom.unwrap_or(node)).conclusion;
                format!(
                    "the rule concludes `{}`",
                    self.printer.claim(self.language.judgment(claim.judgment), &claim.terms).as_str()
                )
            }
            _ => format!("look for a place where {} applies", self.rule(axiom.unwrap_or(0)).name),
        }
    }

    /// Gives the answer, which then does not count, and goes on.
    pub fn reveal(&mut self) -> String {
        let tree = self.derivation().clone();
        let answer = match self.question {
            Some(Question::Rule(node)) => self.rule(node).name.clone(),
            Some(Question::Result(node)) => self.printer.quote(&self.result_so_far(&tree, node)),
            _ => self.subject().at(&self.redex()).map(|redex| self.printer.quote(&redex)).unwrap_or_default(),
        };
        let (question, redex) = (self.question, self.redex());
        self.misses += 1;
        let agrees = |own: &Practice, other: &Derivation| match question {
            Some(Question::Rule(node)) => other.rule(node) == tree.rule(node),
            Some(Question::Result(node)) => other.terms(node) == tree.terms(node),
            _ => own.redex_of(other) == redex,
        };
        self.settle(agrees, |_| String::new()).map_or(String::new(), |()| answer)
    }
}
