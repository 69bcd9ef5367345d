//! Which lines belong together, and which are prose.

use super::citation::names_a_rule;
use super::lines::AnswerLine;
use super::phrases::PhraseReader;
use super::statement::AnswerStatement;
use crate::limits::ENTRY_LINES;
use crate::syntax::lex::scan;
use crate::syntax::{Span, closest};

/// A statement over one line or more.
pub struct AnswerEntry {
    pub span: Span,
    pub lines: usize,
    /// `None` if it cannot be read.
    pub statement: Option<AnswerStatement>,
}

/// A line with one of these is work, and not prose.
const SIGNS_OF_WORK: [&str; 12] = ["⊢", "|-", "⇓", "=", " : ", "↦", "∈", "↛", "→", "->", "~>", "⇝"];

fn may_continue(line: &AnswerLine) -> bool {
    line.is_text() && !line.follows_gap && !line.has_title
}

impl PhraseReader<'_> {
    /// The longest statement with which these lines start. After an arrow at the end of a line, only a chain will do.
    pub fn entry(&self, lines: &[AnswerLine], is_chain: bool) -> AnswerEntry {
        let first = &lines[0];
        let read = |end: usize| self.statement_or_chain(first.span.start..end, is_chain);
        let mut best = AnswerEntry { span: first.span.clone(), lines: 1, statement: read(first.span.end) };
        let looks_like_prose = best.statement.is_none() && self.looks_like_prose(first.span.clone());
        let later = lines.iter().enumerate().take(ENTRY_LINES).skip(1);
        for (index, line) in later.take_while(|(_, line)| may_continue(line)) {
            let so_far = first.span.start..lines[index - 1].span.end;
            let goes_on = self.text[so_far.clone()].ends_with(',') || self.text[so_far.clone()].ends_with(" by");
            let is_deeper = line.margin > first.margin;
            let has_ended = !goes_on && self.ends_with_rule(lines[index - 1].span.clone());
            let may_join = match &best.statement {
                _ if has_ended && !self.is_wrapped_name(line) => false,
                None => is_deeper || !looks_like_prose,
                Some(statement) if statement.is_closed() && !goes_on => is_deeper && self.is_wrapped_name(line),
                Some(statement) => self.may_lengthen(statement, line, is_deeper),
            };
            if !may_join {
                break;
            }
            let most_arrows = best.statement.as_ref().map_or(usize::MAX, |statement| statement.arrows().max(1));
            let was_claim = matches!(best.statement, Some(AnswerStatement::Claim(_)));
            let is_same_kind = |longer: &AnswerStatement| {
                longer.arrows() <= most_arrows && (!was_claim || matches!(longer, AnswerStatement::Claim(_)))
            };
            let span = first.span.start..line.span.end;
            match read(span.end).filter(is_same_kind) {
                longer @ Some(_) => best = AnswerEntry { span, lines: index + 1, statement: longer },
                None if best.statement.is_some() && !is_deeper => break,
                None => {}
            }
        }
        if best.statement.is_none() {
            self.take_deeper_lines(&mut best, lines);
        }
        best
    }

    pub fn statement_or_chain(&self, span: Span, is_chain: bool) -> Option<AnswerStatement> {
        if is_chain { self.chain(span).map(AnswerStatement::Chain) } else { self.statement(span) }
    }

    fn ends_with_rule(&self, span: Span) -> bool {
        self.after_by(span).is_some_and(|reason| names_a_rule(self.language(), &self.text[reason]))
    }

    /// Whether the line is the last name of a long list of rules.
    fn is_wrapped_name(&self, line: &AnswerLine) -> bool {
        !self.text[line.span.clone()].starts_with("by ")
            && self.is_citation(line.span.clone())
            && self.statement(line.span.clone()).is_none()
    }

    /// Whether a line may be the rest of a statement that is complete without it.
    fn may_lengthen(&self, statement: &AnswerStatement, line: &AnswerLine, is_deeper: bool) -> bool {
        let is_dangling = matches!(statement, AnswerStatement::Chain(chain) if chain.dangling.is_some());
        if self.arrow_at(line.span.clone()).is_none() {
            return is_deeper || self.is_citation(line.span.clone()) || (is_dangling && statement.arrows() == 1);
        }
        // The arrow is that of the next step, unless what follows it is no term.
        statement.arrows() == 0 || (is_deeper && self.chain(line.span.clone()).is_none())
    }

    /// Extends an unreadable entry over the lines that seem to belong to it, so that its error is about them all.
    fn take_deeper_lines(&self, entry: &mut AnswerEntry, lines: &[AnswerLine]) {
        while let Some(line) = lines.get(entry.lines).filter(|line| may_continue(line) && line.margin > lines[0].margin)
        {
            let has_ended = self.after_by(lines[entry.lines - 1].span.clone()).is_some();
            if has_ended || self.statement(line.span.clone()).is_some_and(|statement| statement.arrows() > 0) {
                break;
            }
            entry.span.end = line.span.end;
            entry.lines += 1;
        }
    }

    /// Where the rest of a line starts after some words and a colon, as in `Solution: pred 1`.
    pub fn after_caption(&self, span: Span) -> Option<usize> {
        let (caption, rest) = self.text[span.clone()].split_once(": ")?;
        let is_caption = !caption.ends_with(' ') && self.looks_like_prose(span.start..span.start + caption.len());
        is_caption.then(|| span.end - rest.trim_start().len())
    }

    /// Whether a text starts with a capital and a word that the language does not know, as `Derive 0 : Nat` does.
    pub fn starts_as_sentence(&self, span: Span) -> bool {
        let word = self.text[span].split(' ').next().unwrap_or_default();
        word.starts_with(char::is_uppercase) && word.len() > 2 && scan::is_word(word) && !self.is_known(word)
    }

    /// Whether a line reads as a name, a title or a sentence: it has no sign of work, and mostly unknown words.
    pub fn looks_like_prose(&self, span: Span) -> bool {
        let text = &self.text[span.clone()];
        let has_sign = SIGNS_OF_WORK.iter().any(|sign| text.contains(sign)) || !self.arrows(span.clone()).is_empty();
        let is_cited = self.after_by(span).is_some_and(|reason| {
            let reason = &self.text[reason];
            names_a_rule(self.language(), reason) && reason.split_whitespace().count() <= 2
        });
        if has_sign || is_cited {
            return false;
        } else if !text.contains(char::is_alphabetic) {
            // A date, or the number of a student.
            return text.chars().filter(char::is_ascii_digit).count() > 3 && !text.contains(['(', '+', '*']);
        }
        let mut known = 0;
        let mut unknown = 0;
        for (_, word) in scan::tokens(text) {
            if matches!(word, "λ" | "\\") || (scan::is_word(word) && self.is_known(word)) {
                known += 1;
            } else if word.chars().filter(|c| c.is_alphabetic()).count() > 1 {
                unknown += 1;
            }
        }
        // `iszro 0` is a misspelt term, and no title.
        let first = text.split([' ', '(']).next().unwrap_or_default();
        let is_misspelt = first.len() > 3
            && first.starts_with(char::is_lowercase)
            && closest(first, self.language().signature.words()).is_some();
        known += usize::from(is_misspelt);
        let starts_as_term = text.starts_with(['(', '\\', '{', '<', '⟨']) && known > 0;
        unknown > known && !starts_as_term
    }
}
