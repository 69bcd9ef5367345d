//! Lines in words: captions, sentences, and remarks on the work above them.

use super::state::Scribe;
use crate::syntax::Result;
use crate::syntax::lex::scan;
use crate::teach::endings::StatedEnding;
use crate::teach::grade::read::entry::AnswerEntry;
use crate::teach::grade::read::lines::{AnswerLine, WRAPPED, deeper_lines};
use crate::teach::grade::read::remark::{self, RemarkStart};
use crate::teach::grade::read::statement::AnswerStatement;
use crate::teach::grade::work::{Joint, WorkContent};

impl Scribe<'_> {
    /// Where the work starts, if the first line has a caption such as `Solution:` before it.
    pub(super) fn after_caption(&self, lines: &[AnswerLine]) -> Option<usize> {
        let span = &lines[0].span;
        let start = self.phrases.after_caption(span.clone()).filter(|_| !lines[0].has_title)?;
        let statement = self.phrases.statement(start..span.end)?;
        let is_work = statement.is_closed() || matches!(statement, AnswerStatement::Chain(_)) && statement.arrows() > 0;
        (is_work || self.starts_with_arrow(lines.get(1))).then_some(start)
    }

    pub(super) fn starts_with_arrow(&self, line: Option<&AnswerLine>) -> bool {
        line.is_some_and(|line| line.is_text() && self.phrases.arrow_at(line.span.clone()).is_some())
    }

    /// Whether a line is a sentence, even if an arrow follows it. Before the work, a sentence may contain an arrow too.
    pub(super) fn is_sentence(&self, line: &AnswerLine) -> bool {
        let text = &self.phrases.text[line.span.clone()];
        let starts_so = self.phrases.starts_as_sentence(line.span.clone());
        if !self.parts.is_empty() && self.joint < Joint::Titled {
            let is_no_term = || {
                self.joint == Joint::Adjacent && line.margin == 0 && self.phrases.statement(line.span.clone()).is_none()
            };
            return self.phrases.is_wordy(line.span.clone()) && (starts_so || text.ends_with(':') || is_no_term());
        }
        let is_plain =
            |word: &str| word.len() > 1 && word.chars().all(char::is_alphabetic) && !self.phrases.is_known(word);
        let words = if line.has_title { 2 } else { 3 };
        text.starts_with(char::is_uppercase) && text.split(' ').take_while(|word| is_plain(word)).count() >= words
    }

    /// Whether an entry is prose: it has mostly unknown words, and neither it nor the next line looks like work.
    pub(super) fn is_prose(&self, entry: &AnswerEntry, lines: &[AnswerLine], is_premise: bool) -> bool {
        let is_bare = entry.statement.as_ref().is_none_or(|statement| match statement {
            AnswerStatement::Judged(_) => !statement.is_closed() && entry.lines == 1,
            AnswerStatement::Chain(_) => statement.arrows() == 0 && !statement.is_closed(),
        });
        let next = lines.get(entry.lines);
        let is_ending =
            |next: &AnswerLine| self.is_trace && remark::opening(&self.phrases, next.span.clone()).is_some();
        let is_followed = self.starts_with_arrow(next) || next.is_some_and(is_ending);
        let is_problem_text =
            lines[0].has_title && entry.statement.is_none() && self.phrases.starts_as_sentence(lines[0].span.clone());
        let is_condition =
            is_premise && self.phrases.text[lines[0].span.clone()].contains(['<', '>', '≤', '≥', '≠', '∉']);
        let is_wordy = is_problem_text || self.phrases.is_wordy(lines[0].span.clone());
        is_bare
            && is_wordy
            && !is_followed
            && !is_condition
            && self.dangling.is_none()
            && (!is_premise || self.phrases.condition(lines[0].span.clone()).formula.is_err())
    }

    pub(super) fn remark(&mut self, opening: RemarkStart, lines: &[AnswerLine]) -> Result<usize> {
        let wrapped = deeper_lines(lines, WRAPPED);
        let is_answer = opening.ending == StatedEnding::Result;
        let remark = self.phrases.remark(&opening, lines[wrapped].span.end, self.about);
        let has_work_above = !self.parts.is_empty() && self.joint < Joint::Titled;
        // `Answer:` may also introduce the work.
        let has_terms = remark.as_ref().is_ok_and(|remark| !remark.terms.is_empty());
        if is_answer && !self.is_trace && (!has_work_above || !has_terms || self.starts_with_arrow(lines.get(1))) {
            let start = scan::trim(self.phrases.text, opening.rest..lines[0].span.end).start;
            return self.rest_of_line(lines, start);
        }
        if !has_work_above && !self.is_trace {
            self.prose.push(lines[0].span.clone());
            return Ok(1);
        }
        self.add_part(lines[0].span.clone(), WorkContent::Remark(remark?));
        self.open.clear();
        let is_explained = self.is_trace && (self.about.is_some() || !opening.ending.is_about_type());
        Ok(1 + if is_explained { deeper_lines(lines, 1) } else { wrapped })
    }
}
