//! The answers that name no rule and no result, such as "it is stuck".

use super::state::{Practice, Question, Reply, undecided};
use crate::engine::{Flaw, Halt, NodeId, Outcome, ROOT, membership};
use crate::syntax::Purpose;
use crate::teach::endings::StatedEnding::{
    self, Error, FalseClaim, Loop, NoDerivation, NoType, NormalForm, Stuck, Value,
};
use crate::teach::grade::any_passes;

/// How practice speaks of an ending.
pub struct EndingText {
    /// The shortest way to say it.
    pub word: &'static str,
    /// What is said of a term or a goal, as in "it *is stuck*".
    predicate: &'static str,
    pub meaning: &'static str,
}

impl StatedEnding {
    pub(super) fn text(self) -> EndingText {
        let (word, predicate, meaning) = match self {
            Value => ("value", "is a value", "A value is a finished result."),
            Stuck => ("stuck", "is stuck", "A stuck term is not a value, and no rule takes it further."),
            Error => ("error", "is an error", "An error is a result that the rules give for a mistake."),
            NormalForm => ("normal form", "is a normal form", "A normal form takes no step."),
            NoType => ("no type", "has no type", "A term has no type when no typing rule can be finished."),
            NoDerivation => {
                ("no derivation", "has no derivation", "A goal has no derivation when no rule can be finished.")
            }
            FalseClaim => ("false claim", "is false", "A claim is false when the rules give only other results."),
            Loop => ("never ends", "never ends", "A goal that needs itself has no derivation."),
            // The others have no phrase at the prompt.
            _ => ("", "", ""),
        };
        EndingText { word, predicate, meaning }
    }

    pub(super) fn sentence(self) -> String {
        format!("{} {}", if self == FalseClaim { "the claim" } else { "it" }, self.text().predicate)
    }
}

impl Practice {
    /// The endings that suit a question of this kind. They do not depend on the goal, so they tell nothing of it.
    pub(super) fn endings_on_offer(&self) -> Vec<StatedEnding> {
        let language = self.language();
        let mut endings = match self.form().purpose {
            _ if self.question().is_none() || (self.is_step() && !self.is_at_the_start()) => return Vec::new(),
            _ if self.is_step() && language.values.is_none() => vec![NormalForm],
            _ if self.is_step() => vec![Value, Stuck],
            Purpose::Typing => vec![NoType],
            Purpose::Evaluation => vec![Stuck, NoDerivation],
            _ => vec![NoDerivation],
        };
        let asks_for_a_term = self.is_step() || matches!(self.question(), Some(Question::Result(_)));
        if language.errors.is_some() && asks_for_a_term && !self.form().is_typing() {
            endings.push(Error);
        }
        if self.has_claim() {
            endings.push(FalseClaim);
        }
        endings
    }

    /// Whether the goal was written with a result, which may be false.
    fn has_claim(&self) -> bool {
        !self.problem.task.goal.expected.is_empty()
    }

    /// The goal with no derivation, if it is the selected one or waits for it. An ending may be about any of those.
    fn underivable_goal(&self) -> Option<NodeId> {
        [self.selected()].into_iter().chain(self.waiting_goals()).find(|&node| self.is_underivable(node))
    }

    /// Whether nothing has been answered of this tree.
    fn is_at_the_start(&self) -> bool {
        if self.has_redexes() { self.question() == Some(Question::Redex) } else { self.progress.named.is_empty() }
    }

    /// The endings on offer, as in "`value` or `stuck`".
    pub(super) fn ending_words(&self) -> String {
        let words: Vec<_> = self.endings_on_offer().iter().map(|ending| format!("`{}`", ending.text().word)).collect();
        words.join(" or ")
    }

    /// The ending, where no rule and no result would be right.
    pub(super) fn only_answer(&self) -> Option<StatedEnding> {
        let mut on_offer = self.endings_on_offer().into_iter().filter(|_| self.is_dead_end());
        on_offer.find(|&ending| self.is_right(ending))
    }

    /// Whether an ending is known to answer the question.
    pub(super) fn is_right(&self, ending: StatedEnding) -> bool {
        let outcome = self.problem.outcome;
        if self.is_step() {
            return match ending {
                Value | NormalForm => outcome == Some(Outcome::Value),
                Stuck => outcome == Some(Outcome::Stuck),
                Error => outcome == Some(Outcome::Error),
                _ => false,
            };
        }
        let fault = self.derivation().fault.as_ref();
        let failing = self.underivable_goal();
        let is_typing = |node: NodeId| self.language().judgment(self.derivation().judgment(node)).is_typing();
        let has_other_result = fault.is_some_and(|fault| matches!(fault.flaw, Flaw::Claimed(_)));
        match ending {
            FalseClaim => fault.is_some() && (self.has_claim() || self.problem.task.goal.is_claim),
            NoDerivation => failing.is_some() || (has_other_result && self.selected() == ROOT),
            NoType => failing.is_some_and(is_typing),
            Stuck => failing.is_some_and(|node| !is_typing(node)) && outcome != Some(Outcome::Loop),
            Loop => failing.is_some() && outcome == Some(Outcome::Loop),
            Error if matches!(self.question(), Some(Question::Result(_))) => {
                // At a limit, `not_how_the_goal_is` says that the answer is not wrong either.
                self.gives_an_error().unwrap_or(false)
            }
            _ => false,
        }
    }

    fn gives_an_error(&self) -> Result<bool, Halt> {
        let membership = membership(self.language(), &self.limits());
        any_passes(&self.derivation().terms(self.selected())[self.form().inputs..], |term| membership.is_error(term))
    }

    pub(super) fn judge_ending(&mut self, ending: StatedEnding) -> Reply {
        if !self.is_right(ending) {
            return if self.is_step() { self.not_how_the_run_is(ending) } else { self.not_how_the_goal_is(ending) };
        }
        if ending == Error && !self.is_step() {
            return self.accept_result(self.selected());
        }
        let node = self.underivable_goal().unwrap_or(self.selected());
        let reply = format!("{} {}.", self.quote_goal(node, ending), ending.text().predicate);
        self.progress.question = None;
        Reply::Right(reply)
    }

    /// What an ending is said of: a whole goal, or its term.
    fn quote_goal(&self, node: NodeId, ending: StatedEnding) -> String {
        let form = self.language().judgment(self.derivation().judgment(node));
        let terms = self.board().terms(node);
        match ending {
            NoDerivation if self.is_underivable(node) => self.printer().quote_claim(form, &terms[..form.inputs]),
            NoDerivation | FalseClaim => "The claim".into(),
            _ => self.printer().quote(&terms[form.subject]),
        }
    }

    fn is_about_a_value(&self) -> Result<bool, Halt> {
        membership(self.language(), &self.limits()).is_value(&self.inputs()[self.form().subject])
    }

    /// The reply to an ending that is not that of a step.
    fn not_how_the_run_is(&self, ending: StatedEnding) -> Reply {
        let term = self.printer().quote(self.subject());
        let sentence = ending.sentence();
        let has_a_step = || Reply::Wrong(format!("you said that {sentence}, but a rule gives {term} a step"));
        let has_no_step = |but: &str| Reply::Wrong(format!("{term} takes no step, but {but}"));
        match (ending, self.problem.outcome) {
            (Value, None) if self.selected() == ROOT => match self.is_about_a_value() {
                Ok(true) => Reply::Again(format!("{term} is a value, and yet these rules give it a step.")),
                Ok(false) => has_a_step(),
                Err(_) => undecided(&format!("{term} is a value")),
            },
            (Value | Stuck | Error | NormalForm | NoDerivation, None) => has_a_step(),
            (NormalForm | NoDerivation, Some(_)) => {
                Reply::Again(format!("It takes no step, as you say. What is it: {}?", self.ending_words()))
            }
            (Stuck, Some(Outcome::Value)) if self.language().values.is_none() => {
                Reply::Again("It takes no step, but these rules have no values, so nothing is stuck.".into())
            }
            (Value, Some(_)) => has_no_step("it is not one of the values"),
            (Error, Some(_)) => has_no_step("it is not one of the errors"),
            (Stuck, Some(_)) => has_no_step("it is a result, and a stuck term is not"),
            _ => Reply::Again("The question is about the next step alone.".into()),
        }
    }

    /// The reply to an ending that is not that of the selected goal.
    fn not_how_the_goal_is(&self, ending: StatedEnding) -> Reply {
        let term = self.printer().quote(&self.inputs()[self.form().subject]);
        let sentence = ending.sentence();
        let is_typing = self.form().is_typing();
        let ends_stuck = self.selected() == ROOT && self.problem.outcome == Some(Outcome::Stuck);
        match ending {
            NoType if is_typing => Reply::Wrong(format!("the selected term, {term}, has a type")),
            NoDerivation => Reply::Wrong("the selected goal has a derivation".into()),
            FalseClaim if self.has_claim() || self.problem.task.goal.is_claim => Reply::Wrong("the claim holds".into()),
            _ if is_typing => self.not_the_question(),
            Value => match self.is_about_a_value() {
                Ok(true) => {
                    Reply::Again(format!("{term} is a value, but here the question is what the rules make of it."))
                }
                Ok(false) => Reply::Wrong(format!("{term} is not a value")),
                Err(_) => undecided(&format!("{term} is a value")),
            },
            Error => match self.gives_an_error() {
                Ok(true) => Reply::Again("It does come to an error, and a rule derives that. Name the rule.".into()),
                Ok(false) => Reply::Wrong("no rule gives the selected goal an error".into()),
                Err(_) => undecided("the result is an error"),
            },
            Stuck if ends_stuck => {
                Reply::Again("It does end in a term that is stuck, and the rules derive which.".into())
            }
            Stuck | Loop if self.underivable_goal().is_some() => {
                Reply::Wrong(format!("it has no derivation, but not because {sentence}"))
            }
            Stuck | Loop => Reply::Wrong(format!("you said that {sentence}, but the selected goal has a derivation")),
            _ => self.not_the_question(),
        }
    }

    fn not_the_question(&self) -> Reply {
        Reply::Again(format!("That is not what is asked. If no rule derives this goal, say {}.", self.ending_words()))
    }
}
