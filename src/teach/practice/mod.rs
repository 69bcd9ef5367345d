//! A derivation turned into questions. Every derivation that fits the answers so far stays right.
//!
//! `order.rs` decides what is asked next, and each kind of answer is judged in a file of its own.

mod names;
mod order;
mod redex;
mod result;
mod rule;
mod score;
mod verdict;

use std::collections::BTreeSet;
use std::rc::Rc;

pub use names::Completion;
pub use result::TypedLegend;
pub use score::Score;
use score::Topic;

use crate::engine::{Board, Derivation, Halt, Limits, NodeId, Outcome, ROOT, RedexMarks, Task, Unknowns, referee};
use crate::render::layout::count;
use crate::rules::{Language, Rule};
use crate::syntax::{Judgment, Printer};
use crate::teach::endings::{Medium, StatedEnding};
use crate::term::{Path, Term};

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
fn undecided(whether: &str) -> Reply {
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
    problem: PracticeTask,
    /// The goal alone. It is all that is shown at first, since the shape of a tree would tell how it ends.
    goal: Derivation,
    progress: PracticeProgress,
}

/// How far the student has come.
#[derive(Clone, Default)]
struct PracticeProgress {
    /// The trees that fit the answers so far. The first is the one on the board.
    candidates: Vec<Derivation>,
    unknowns: Option<Rc<Unknowns>>,
    /// The goal that is being worked on, and how many of its premises are derived.
    node: NodeId,
    derived: usize,
    /// The nodes whose rules have been named.
    named: BTreeSet<NodeId>,
    moment: usize,
    /// `None` once there is no more to ask.
    question: Option<Question>,
    /// Wrong answers to this question.
    misses: usize,
}

impl Practice {
    /// An answer is right when it fits one of the trees, so each of them must pass the kernel first.
    pub fn new(problem: PracticeTask) -> Result<Practice, Halt> {
        let referee = referee(&problem.task.language, &problem.task.limits);
        problem.trees.iter().try_for_each(|tree| referee.own_as_far_as_it_goes(tree))?;
        let mut practice = Practice {
            goal: Derivation::of_goal(problem.task.goal.judgment, &problem.inputs),
            progress: PracticeProgress::default(),
            problem,
        };
        practice.take_candidates(practice.problem.trees.clone());
        if practice.has_redexes() {
            practice.progress.question = Some(Question::Redex);
        } else {
            practice.ask_next();
        }
        Ok(practice)
    }

    /// Goes on from where a practice under other rules had come, if they give the same trees. Says whether they do.
    pub fn resume(&mut self, old: &Practice) -> bool {
        let has_same_names = |tree: &Derivation| {
            let mut rules = tree.nodes().filter_map(|node| tree.rule(node));
            rules.all(|rule| {
                self.language().rules.get(rule).is_some_and(|kept| kept.name == old.language().rules[rule].name)
            })
        };
        let is_same = self.problem.trees == old.problem.trees
            && self.problem.outcome == old.problem.outcome
            && old.progress.candidates.iter().all(has_same_names);
        if is_same {
            self.progress = old.progress.clone();
        }
        is_same
    }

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

    fn printer(&self) -> &Printer {
        &self.problem.printer
    }

    /// The limits of a search that judges an answer, for which the student waits.
    fn limits(&self) -> Limits {
        self.problem.task.limits.aside()
    }

    /// The inputs of the selected goal, as the board has them.
    pub fn inputs(&self) -> Vec<Term> {
        let mut terms = self.board().terms(self.selected());
        terms.truncate(self.form().inputs);
        terms
    }

    fn take_candidates(&mut self, candidates: Vec<Derivation>) {
        self.progress.unknowns = Unknowns::of(self.language(), &candidates[0], &self.problem.inputs).map(Rc::new);
        self.progress.candidates = candidates;
    }

    /// Keeps the candidates that pass a test, unless none does. Says whether any does.
    fn keep(&mut self, passes: impl Fn(&Practice, &Derivation) -> bool) -> bool {
        let all = &self.progress.candidates;
        let kept: Vec<_> = all.iter().filter(|tree| passes(self, tree)).collect();
        if kept.is_empty() {
            return false;
        }
        if kept.len() < all.len() {
            self.take_candidates(kept.into_iter().cloned().collect());
        }
        true
    }

    /// Takes a subterm that is pointed at as the redex.
    pub fn pick(&mut self, place: &Path, score: &mut Score) -> Reply {
        let topic = self.topic();
        let reply = self.judge_place(place);
        self.settle(reply, topic, score)
    }

    /// Takes a typed answer, in which the names of the tree's legend may stand.
    pub fn answer(&mut self, text: &str, legend: &TypedLegend, score: &mut Score) -> Reply {
        let text = text.trim();
        let topic = self.topic();
        // A rule may be called Value, and a variable `error`, so such words are right if either reading is.
        let reply = match StatedEnding::read(text, Medium::Prompt) {
            Some(ending) if self.is_right(ending) => self.judge_ending(ending),
            Some(ending) => match self.judge_text(text, legend) {
                Reply::Right(echo) => Reply::Right(echo),
                Reply::Wrong(_) | Reply::Again(_) => self.judge_ending(ending),
            },
            None => self.judge_text(text, legend),
        };
        self.settle(reply, topic, score)
    }

    fn judge_text(&mut self, text: &str, legend: &TypedLegend) -> Reply {
        match self.question() {
            Some(Question::Redex) => self.judge_subterm(text),
            Some(Question::Rule(node)) => self.judge_rule(node, text),
            Some(Question::Result(node)) => self.judge_result(node, text, legend),
            None => Reply::Again("There is nothing more to answer.".into()),
        }
    }

    /// Counts a reply. A second wrong answer gets a hint.
    fn settle(&mut self, reply: Reply, topic: Topic, score: &mut Score) -> Reply {
        let is_first = self.progress.misses == 0;
        match reply {
            Reply::Right(_) => {
                if is_first {
                    score.hit();
                }
                self.progress.misses = 0;
                reply
            }
            Reply::Wrong(reason) => {
                self.progress.misses += 1;
                if is_first {
                    score.miss(topic);
                    Reply::Wrong(format!("{}.", reason.trim_end_matches('.')))
                } else {
                    Reply::Wrong(format!(
                        "{}. Hint: {}.",
                        reason.trim_end_matches('.'),
                        self.hint().trim_end_matches('.')
                    ))
                }
            }
            Reply::Again(_) => reply,
        }
    }

    /// Gives the answer, which counts as missed, and goes on.
    pub fn reveal(&mut self, score: &mut Score) -> String {
        if self.progress.misses == 0 {
            score.miss(self.topic());
        }
        self.progress.misses = 0;
        if let Some(ending) = self.only_answer() {
            self.progress.question = None;
            return format!("that {}", ending.text().sentence);
        }
        match self.question() {
            Some(Question::Redex) => self.reveal_redex(),
            Some(Question::Rule(node)) => self.reveal_rule(node),
            Some(Question::Result(node)) => self.reveal_result(node),
            None => String::new(),
        }
    }

    /// The rule that a student must know to answer. For a redex and for what it becomes, that is the step's axiom.
    fn tested_rule(&self) -> Option<&Rule> {
        let tree = self.derivation();
        let node = self.selected();
        let node = match self.question()? {
            Question::Rule(_) => node,
            Question::Redex | Question::Result(_) => {
                RedexMarks::at(self.language(), tree, node).map_or(node, |marks| marks.axiom)
            }
        };
        Some(&self.language().rules[tree.rule(node)?])
    }

    fn topic(&self) -> Topic {
        match (self.only_answer(), self.tested_rule()) {
            (None, Some(rule)) => Topic { name: rule.name.clone(), advice: rule.explanation.clone(), is_rule: true },
            (ending, _) => {
                let text = ending.unwrap_or(StatedEnding::NoDerivation).text();
                Topic { name: text.word.into(), advice: text.meaning.into(), is_rule: false }
            }
        }
    }

    fn hint(&self) -> String {
        let Some(rule) = self.tested_rule().filter(|_| self.only_answer().is_none()) else {
            return format!("no rule gets any further here, so say {}", self.ending_words());
        };
        match self.question() {
            Some(Question::Rule(_)) if !rule.explanation.is_empty() => rule.explanation.clone(),
            Some(Question::Rule(_)) => format!("the rule has {}", count(rule.claims().count(), "premise")),
            Some(Question::Result(_)) => {
                let form = self.language().judgment(rule.conclusion.judgment);
                let conclusion = self.printer().unfolded().claim(form, &rule.conclusion.terms);
                format!("{} concludes `{}`", rule.name, conclusion.as_str())
            }
            Some(Question::Redex) | None => format!("look for a place where {} applies", rule.name),
        }
    }
}
