//! How a round has gone: what was right at the first try, and what was missed.

use std::cmp::Reverse;

use crate::syntax::{Role, Text};

#[derive(Clone, Default)]
pub struct Score {
    pub asked: usize,
    /// Answered at the first try.
    pub right: usize,
    /// The most often missed first.
    missed: Vec<Missed>,
}

/// What a question tests: a rule, or an ending such as "stuck".
#[derive(Clone)]
pub struct Topic {
    pub name: String,
    /// A sentence to remember it by.
    pub advice: String,
    pub is_rule: bool,
}

#[derive(Clone)]
struct Missed {
    topic: Topic,
    times: usize,
}

impl Missed {
    fn how_often(&self) -> String {
        if self.times > 1 { format!(" ({} times)", self.times) } else { String::new() }
    }
}

impl Score {
    pub(super) fn hit(&mut self) {
        self.asked += 1;
        self.right += 1;
    }

    pub(super) fn miss(&mut self, topic: Topic) {
        self.asked += 1;
        match self.missed.iter_mut().find(|missed| missed.topic.name == topic.name) {
            Some(missed) => missed.times += 1,
            None => self.missed.push(Missed { topic, times: 1 }),
        }
        self.missed.sort_by_key(|missed| Reverse(missed.times));
    }

    pub fn label(&self) -> String {
        format!("Score: {} of {} right at the first try", self.right, self.asked)
    }

    /// The summary in one sentence or two.
    pub fn brief(&self) -> String {
        let names = self.missed.iter().map(|missed| format!("{}{}", missed.topic.name, missed.how_often()));
        match names.collect::<Vec<_>>().join(", ") {
            names if names.is_empty() => format!("{}. No rule was missed.", self.label()),
            names => format!("{}. Missed: {names}.", self.label()),
        }
    }

    /// The score, and a line for each thing that was missed.
    pub fn summary(&self) -> Vec<Text> {
        let mut lines = vec![Text::new(self.label(), Role::Heading)];
        if self.missed.is_empty() {
            lines.push(Text::new("No rule was missed.", Role::Good));
        }
        for (heading, are_rules) in [("Rules that you missed:", true), ("Endings that you missed:", false)] {
            let group: Vec<_> = self.missed.iter().filter(|missed| missed.topic.is_rule == are_rules).collect();
            if !group.is_empty() {
                lines.push(Text::plain(heading));
            }
            for missed in group {
                let mut line =
                    Text::plain("  ").and(&missed.topic.name, Role::Rule).and(missed.how_often(), Role::Plain);
                if !missed.topic.advice.is_empty() {
                    line = line.and(format!(": {}", missed.topic.advice), Role::Plain);
                }
                lines.push(line);
            }
        }
        lines
    }
}
