//! How a round has gone: what was right at the first try, and what was missed.

use std::cmp::Reverse;

use crate::syntax::{Role, Text};

#[derive(Clone, Default)]
pub struct Score {
    pub asked: usize,
    /// Answered at the first try.
    pub right: usize,
    /// Each topic with how often it was missed, the most often first.
    missed: Vec<(Topic, usize)>,
}

/// What a question tests: a rule, or an ending such as "stuck".
#[derive(Clone)]
pub struct Topic {
    pub name: String,
    /// A sentence to remember it by.
    pub advice: String,
    pub is_rule: bool,
}

fn how_often(times: usize) -> String {
    if times > 1 { format!(" ({times} times)") } else { String::new() }
}

impl Score {
    pub(super) fn hit(&mut self) {
        self.asked += 1;
        self.right += 1;
    }

    pub(super) fn miss(&mut self, topic: Topic) {
        self.asked += 1;
        match self.missed.iter_mut().find(|(missed, _)| missed.name == topic.name) {
            Some((_, times)) => *times += 1,
            None => self.missed.push((topic, 1)),
        }
        self.missed.sort_by_key(|&(_, times)| Reverse(times));
    }

    pub fn label(&self) -> String {
        format!("Score: {} of {} right at the first try", self.right, self.asked)
    }

    /// The summary in one sentence or two.
    pub fn brief(&self) -> String {
        let names = self.missed.iter().map(|(topic, times)| format!("{}{}", topic.name, how_often(*times)));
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
            let group: Vec<_> = self.missed.iter().filter(|(topic, _)| topic.is_rule == are_rules).collect();
            if !group.is_empty() {
                lines.push(Text::plain(heading));
            }
            for (Topic { name, advice, .. }, times) in group {
                let mut line = Text::plain("  ").and(name, Role::Rule).and(how_often(*times), Role::Plain);
                if !advice.is_empty() {
                    line = line.and(format!(": {advice}"), Role::Plain);
                }
                lines.push(line);
            }
        }
        lines
    }
}
