//! What a round of practice keeps from one question to the next.

use crate::teach::practice::Score;

#[derive(Default)]
pub struct Round {
    pub score: Score,
    /// It takes every term of the input and ends with the program, as `paso practice` does. After `p` it takes one term.
    pub takes_all: bool,
    /// The last term is done.
    pub is_over: bool,
    /// What was typed and was not right, the latest last.
    pub answers: Vec<String>,
    /// The last line of the summary.
    pub advice: Option<String>,
}

impl Round {
    pub fn is_worth_a_summary(&self) -> bool {
        self.takes_all || self.score.asked > 0
    }

    pub fn remember(&mut self, text: &str) {
        self.answers.retain(|earlier| earlier != text);
        if !text.trim().is_empty() {
            self.answers.push(text.into());
        }
    }
}
