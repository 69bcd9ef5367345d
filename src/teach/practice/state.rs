//! The derivations that fit the answers so far, and what the board shows of them.

use std::collections::BTreeSet;
use std::rc::Rc;

use crate::engine::{Board, Derivation, Limits, NodeId, Outcome, ROOT, Task, Unknowns};
use crate::rules::Language;
use crate::syntax::{Judgment, Printer};
use crate::term::Term;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Question {
    Redex,
    Rule(NodeId),
    Result(NodeId),
}

/// What a student is told of an answer.
pub enum Reply {
    Right(String),
    Wrong(String),
    /// It is neither, and costs nothing: it cannot be read, it answers another question, or a limit was met.
    Again(String),
}

/// The reply when a limit was met before it was known whether something is so.
pub fn undecided(whether: &str) -> Reply {
    Reply::Again(format!("Within its limits, paso cannot tell whether {whether}. Try another answer."))
}

/// What is to be derived: one step of a run, or the one tree of a task.
pub struct PracticeTask {
    pub task: Task,
    pub printer: Printer,
    pub inputs: Vec<Term>,
    /// The number that the step would read.
    pub number: Option<Term>,
    /// The derivations that were found, the default first, or else the one tree that fails. Never empty.
    pub trees: Vec<Derivation>,
    /// No limit cut that list short.
    pub has_every_tree: bool,
    /// How the task ends, if it ends here.
    pub outcome: Option<Outcome>,
}

pub struct Practice {
    pub(super) problem: PracticeTask,
    /// The goal alone. It is all that is shown at first, since the shape of a tree would tell how it ends.
    pub(super) goal: Derivation,
    pub(super) progress: PracticeProgress,
}

#[derive(Clone, Default)]
pub struct PracticeProgress {
    /// The trees that fit the answers so far. The first is the one on the board.
    pub(super) candidates: Vec<Derivation>,
    pub(super) unknowns: Option<Rc<Unknowns>>,
    /// The goal that is being worked on, and how many of its premises are derived.
    pub(super) node: NodeId,
    pub(super) derived: usize,
    /// The nodes whose rules have been named.
    pub(super) named: BTreeSet<NodeId>,
    /// How much of the tree the board shows, counted as `Board` does.
    pub(super) moment: usize,
    /// `None` once there is no more to ask.
    pub(super) question: Option<Question>,
    /// The question has had a wrong answer.
    pub(super) is_missed: bool,
}

impl Practice {
    pub fn question(&self) -> Option<Question> {
        self.progress.question
    }

    /// The node that the question is about.
    pub fn selected(&self) -> NodeId {
        match self.question() {
            Some(Question::Rule(node) | Question::Result(node)) => node,
            Some(Question::Redex) | None => ROOT,
        }
    }

    /// A tree that fits all the answers so far.
    pub fn derivation(&self) -> &Derivation {
        &self.progress.candidates[0]
    }

    pub fn language(&self) -> &Rc<Language> {
        &self.problem.task.language
    }

    /// Whether the tree is one step of a run.
    pub fn is_step(&self) -> bool {
        self.problem.task.has_steps()
    }

    /// As much of the tree as may be seen.
    pub fn board(&self) -> Board<'_> {
        match self.question() {
            None => Board::whole(self.language(), self.derivation()),
            Some(_) if self.progress.moment == 0 => {
                Board { moment: Some(0), ..Board::whole(self.language(), &self.goal) }
            }
            Some(_) => Board {
                moment: Some(self.progress.moment),
                unknowns: self.progress.unknowns.as_deref(),
                named: Some(&self.progress.named),
                ..Board::whole(self.language(), self.derivation())
            },
        }
    }

    /// The form of the selected goal.
    pub fn form(&self) -> &Judgment {
        self.language().judgment(self.derivation().judgment(self.selected()))
    }

    pub(super) fn rule_name(&self, node: NodeId) -> String {
        self.derivation().rule(node).map(|rule| self.language().rules[rule].name.clone()).unwrap_or_default()
    }

    pub(super) fn printer(&self) -> &Printer {
        &self.problem.printer
    }

    /// The limits of a search that judges an answer, for which the student waits.
    pub(super) fn limits(&self) -> Limits {
        self.problem.task.limits.aside()
    }

    /// The inputs of the selected goal, as the board has them.
    pub fn inputs(&self) -> Vec<Term> {
        let mut terms = self.board().terms(self.selected());
        terms.truncate(self.form().inputs);
        terms
    }

    pub(super) fn take_candidates(&mut self, candidates: Vec<Derivation>) {
        self.progress.unknowns = Unknowns::of(self.language(), &candidates[0], &self.problem.inputs).map(Rc::new);
        self.progress.candidates = candidates;
    }

    /// Keeps the candidates that pass a test, unless none does. Says whether any does.
    pub(super) fn keep(&mut self, passes: impl Fn(&Practice, &Derivation) -> bool) -> bool {
        let all = &self.progress.candidates;
        let kept: Vec<_> = all.iter().filter(|tree| passes(self, tree)).collect();
        let has_any = !kept.is_empty();
        if has_any && kept.len() < all.len() {
            self.take_candidates(kept.into_iter().cloned().collect());
        }
        has_any
    }
}
