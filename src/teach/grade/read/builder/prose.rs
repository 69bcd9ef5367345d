//! Lines in words: captions, sentences, and remarks on the work above them.

use super::state::WorkBuilder;
use crate::syntax::Result;
use crate::syntax::lex::scan;
use crate::teach::endings::StatedEnding;
use crate::teach::grade::read::entry::AnswerEntry;
use crate::teach::grade::read::lines::{AnswerLine, WRAPPED, deeper_lines};
use crate::teach::grade::read::remark::{self, RemarkStart};
use crate::teach::grade::read::statement::AnswerStatement;
use crate::teach::grade::work::{Boundary, WorkContent};

impl WorkBuilder<'_> {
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
        let AnswerLine { span, margin, has_title, .. } = line;
        let text = &self.phrases.text[span.clone()];
        if self.has_work_above() {
            let is_adjacent = self.boundary == Boundary::None && *margin == 0;
            let is_no_term = || is_adjacent && self.phrases.statement(span.clone()).is_none();
            let has_the_shape = self.phrases.starts_as_sentence(span.clone()) || text.ends_with(':');
            return self.phrases.looks_like_prose(span.clone()) && (has_the_shape || is_no_term());
        }
        let is_plain =
            |word: &&str| word.len() > 1 && word.chars().all(char::is_alphabetic) && !self.phrases.is_known(word);
        let words = if *has_title { 2 } else { 3 };
        text.starts_with(char::is_uppercase) && text.split(' ').take_while(is_plain).count() >= words
    }

    fn has_work_above(&self) -> bool {
        !self.parts.is_empty() && self.boundary < Boundary::Title
    }

    /// Whether an entry is prose: it has mostly unknown words, and neither it nor the next line looks like work.
    pub(super) fn is_prose(&self, entry: &AnswerEntry, lines: &[AnswerLine], is_premise: bool) -> bool {
        let is_bare = entry.statement.as_ref().is_none_or(|statement| match statement {
            AnswerStatement::Claim(_) => !statement.is_closed() && entry.lines == 1,
            AnswerStatement::Chain(_) => statement.arrows() == 0 && !statement.is_closed(),
        });
        let (span, next) = (&lines[0].span, lines.get(entry.lines));
        let is_ending = |next: &AnswerLine| remark::opening(&self.phrases, next.span.clone()).is_some();
        let is_followed = self.starts_with_arrow(next) || (self.is_trace && next.is_some_and(is_ending));
        let may_be_problem = lines[0].has_title && entry.statement.is_none();
        let is_problem = may_be_problem && self.phrases.starts_as_sentence(span.clone());
        let has_relation = self.phrases.text[span.clone()].contains(['<', '>', '≤', '≥', '≠', '∉']);
        let is_condition = || is_premise && (has_relation || self.phrases.condition(span.clone()).formula.is_ok());
        let has_the_words = is_problem || self.phrases.looks_like_prose(span.clone());
        is_bare && has_the_words && !is_followed && self.dangling.is_none() && !is_condition()
    }

    pub(super) fn remark(&mut self, opening: RemarkStart, lines: &[AnswerLine]) -> Result<usize> {
        let wrapped = deeper_lines(lines, WRAPPED);
        let is_answer = opening.ending == StatedEnding::Result;
        let remark = self.phrases.remark(&opening, lines[wrapped].span.end, self.judgment_above);
        let has_work_above = self.has_work_above();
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
        let is_explained = self.is_trace && (self.judgment_above.is_some() || !opening.ending.is_about_type());
        Ok(1 + if is_explained { deeper_lines(lines, 1) } else { wrapped })
    }
}
