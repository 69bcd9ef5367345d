//! A derivation turned into questions. Every derivation that fits the answers so far stays right.
//!
//! `state` keeps those derivations, and `order` decides what is asked next. This file takes an answer, has `redex`,
//! `rule`, `result` or `ending` judge it, and keeps the score.

mod ending;
mod names;
mod order;
mod redex;
mod result;
mod rule;
mod score;
mod state;

pub use names::Completion;
pub use result::TypedLegend;
pub use score::Score;
use score::Topic;
use state::PracticeProgress;
pub use state::{Practice, PracticeTask, Question, Reply};

use crate::engine::{Derivation, Halt, RedexMarks, referee};
use crate::render::layout::count;
use crate::rules::{Rule, RuleId};
use crate::teach::endings::{Medium, StatedEnding};
use crate::term::Path;

impl Practice {
    /// An answer is right when it fits one of the trees, so each of them must pass the kernel first.
    pub fn new(problem: PracticeTask) -> Result<Practice, Halt> {
        let referee = referee(&problem.task.language, &problem.task.limits);
        problem.trees.iter().try_for_each(|tree| referee.own_as_far_as_it_goes(tree))?;
        let goal = Derivation::of_goal(problem.task.goal.judgment, &problem.inputs);
        let mut practice = Practice { problem, goal, progress: PracticeProgress::default() };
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
        let (rules, old_rules) = (&self.language().rules, &old.language().rules);
        let is_kept = |rule: RuleId| rules.get(rule).is_some_and(|kept| kept.name == old_rules[rule].name);
        let has_same_names = |tree: &Derivation| tree.nodes().filter_map(|node| tree.rule(node)).all(is_kept);
        let is_same = self.problem.trees == old.problem.trees
            && self.problem.outcome == old.problem.outcome
            && old.progress.candidates.iter().all(has_same_names);
        if is_same {
            self.progress = old.progress.clone();
        }
        is_same
    }

    /// Takes a subterm that is pointed at as the redex.
    pub fn pick(&mut self, place: &Path, score: &mut Score) -> Reply {
        let topic = self.topic();
        let reply = self.judge_place(place);
        self.record(reply, topic, score)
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
        self.record(reply, topic, score)
    }

    fn judge_text(&mut self, text: &str, legend: &TypedLegend) -> Reply {
        match self.question() {
            Some(Question::Redex) => self.judge_subterm(text),
            Some(Question::Rule(node)) => self.judge_rule(node, text),
            Some(Question::Result(node)) => self.judge_result(node, text, legend),
            None => Reply::Again("There is nothing more to answer.".into()),
        }
    }

    /// Counts a reply in the score. A second wrong answer gets a hint.
    fn record(&mut self, reply: Reply, topic: Topic, score: &mut Score) -> Reply {
        let sentence = |text: &str| format!("{}.", text.trim_end_matches('.'));
        match reply {
            Reply::Right(_) if !self.progress.is_missed => score.hit(),
            Reply::Right(_) => self.progress.is_missed = false,
            Reply::Wrong(reason) if !self.progress.is_missed => {
                score.miss(topic);
                self.progress.is_missed = true;
                return Reply::Wrong(sentence(&reason));
            }
            Reply::Wrong(reason) => {
                return Reply::Wrong(format!("{} Hint: {}", sentence(&reason), sentence(&self.hint())));
            }
            Reply::Again(_) => {}
        }
        reply
    }

    /// Gives the answer, which counts as missed, and goes on.
    pub fn reveal(&mut self, score: &mut Score) -> String {
        if !self.progress.is_missed {
            score.miss(self.topic());
        }
        self.progress.is_missed = false;
        if let Some(ending) = self.only_answer() {
            self.progress.question = None;
            return format!("that {}", ending.sentence());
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
        let mut node = self.selected();
        if !matches!(self.question()?, Question::Rule(_)) {
            node = RedexMarks::at(self.language(), tree, node).map_or(node, |marks| marks.axiom);
        }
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
