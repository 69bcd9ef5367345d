//! Going through the lines of a file of answers, and adding each entry to the work.
//!
//! This file decides what kind of line comes next. `prose` takes sentences and remarks, `sequences` terms and arrows,
//! `outline` judgments by their indentation, and `trees` drawings, braces and named parts.

mod outline;
mod prose;
mod sequences;
mod state;
mod trees;

pub use state::WorkBuilder;

use super::lines::{AnswerLine, LineKind, WRAPPED, deeper_lines};
use super::remark::RemarkStart;
use super::{braces, remark};
use crate::limits::ENTRY_LINES;
use crate::syntax::Result;
use crate::teach::endings::StatedEnding;
use crate::teach::grade::work::{Boundary, WorkContent};

impl WorkBuilder<'_> {
    pub fn read(&mut self, mut lines: &[AnswerLine]) -> Result<()> {
        while let Some(line) = lines.first() {
            self.boundary = self.boundary.max(line.boundary);
            if line.starts_section() {
                self.section += 1;
                self.open.clear();
                self.dangling = None;
                self.is_later_step = matches!(line.kind, LineKind::Step { is_first: false, .. });
            }
            if line.follows_gap {
                self.ignores_indentation = self.has_premises_first(lines);
            }
            lines = &lines[self.take(lines)?..];
        }
        self.resolve_references();
        Ok(())
    }

    /// Whether the paragraph starts deeper than it ends, with a judgment that names its rule.
    fn has_premises_first(&self, lines: &[AnswerLine]) -> bool {
        let rest =
            lines[1..].iter().take_while(|line| line.is_text() && !line.follows_gap && line.boundary < Boundary::Title);
        let is_shallower = rest.last().is_some_and(|last| last.indent + 1 < lines[0].indent && lines[0].margin > 0);
        is_shallower
            && self.open.is_empty()
            && self.phrases.cited_claim(lines[0].span.clone()).is_some_and(|cited| !cited.citation.is_empty())
    }

    /// Takes the first of the lines, with those that belong to it, and says how many that is.
    fn take(&mut self, lines: &[AnswerLine]) -> Result<usize> {
        let line = &lines[0];
        match &line.kind {
            LineKind::Heading => {
                self.is_trace = true;
                self.judgment_above = None;
                Ok(1 + deeper_lines(lines, WRAPPED))
            }
            LineKind::Step { is_first, rule } => {
                let citation = rule.clone().map(|rule| self.phrases.citation(rule)).unwrap_or_default();
                self.add_part(line.span.clone(), WorkContent::StepTitle { is_first: *is_first, citation });
                let is_wrapped =
                    lines.get(1).is_some_and(|next| self.phrases.text[next.span.clone()].ends_with("derivations"));
                Ok(1 + usize::from(is_wrapped))
            }
            LineKind::Drawing(cells) => {
                self.open.clear();
                self.drawing(cells).map(|()| 1)
            }
            LineKind::Text if line.span.is_empty() => Ok(1),
            LineKind::Text => self.text(lines),
        }
    }

    fn text(&mut self, lines: &[AnswerLine]) -> Result<usize> {
        let line = &lines[0];
        let text = &self.phrases.text[line.span.clone()];
        let is_before_steps = self.is_trace && self.judgment_above.is_none();
        if text.starts_with("renamed ") && line.margin > 0 && !self.parts.is_empty() {
            // `trace` notes a renamed binder under its step.
            return Ok(1 + deeper_lines(lines, 1));
        } else if let Some(opening) = remark::opening(&self.phrases, line.span.clone()) {
            return self.remark(opening, lines);
        } else if let Some(found) = text.strip_prefix("type ").filter(|_| is_before_steps) {
            let rest = line.span.end - found.len();
            return self.remark(RemarkStart { ending: StatedEnding::Typed, steps: None, rest }, lines);
        } else if let Some((name, start)) = self.part_name(&line.span) {
            self.open.clear();
            self.next_name = Some(name);
            return self.rest_of_line(lines, start);
        } else if let Some(count) = self.braced_lines(lines) {
            return self.braces(line.span.start..lines[count - 1].span.end).map(|()| count);
        } else if let Some(start) = self.after_caption(lines) {
            return self.rest_of_line(lines, start);
        }
        self.entry(lines)
    }

    fn entry(&mut self, lines: &[AnswerLine]) -> Result<usize> {
        let line = &lines[0];
        let parent = self.parent_of(line);
        if parent.is_some_and(|parent| self.add_placeholder(line.span.clone(), parent)) {
            return Ok(1);
        }
        let entry = self.phrases.entry(lines, self.dangling.is_some());
        let count = entry.lines;
        if self.is_sentence(line) || self.is_prose(&entry, lines, parent.is_some()) {
            self.boundary = self.boundary.max(Boundary::Item);
            self.prose.push(line.span.clone());
            return Ok(1);
        }
        match parent.or_else(|| self.link_as_parent(&entry, line)) {
            Some(parent) if !self.is_next_step(&entry, parent) => self.premise(entry, parent, line)?,
            _ => self.root(entry, lines)?,
        }
        Ok(count)
    }

    /// Goes on in the first line from an offset.
    fn rest_of_line(&mut self, lines: &[AnswerLine], start: usize) -> Result<usize> {
        if start >= lines[0].span.end {
            return Ok(1);
        }
        let mut shortened: Vec<_> = lines.iter().take_while(|line| line.is_text()).take(ENTRY_LINES).cloned().collect();
        shortened[0].span.start = start;
        shortened[0].has_title = true;
        self.entry(&shortened)
    }

    /// How many lines are written with braces, if the first is.
    fn braced_lines(&self, lines: &[AnswerLine]) -> Option<usize> {
        let is_more = |line: &&AnswerLine| line.is_text() && line.boundary < Boundary::Title;
        let up_to = |most: usize| 1 + lines[1..].iter().take(most).take_while(is_more).count();
        let near = lines[0].span.start..lines[up_to(ENTRY_LINES) - 1].span.end;
        if self.boundary == Boundary::None || !self.phrases.text[near.clone()].contains(['{', '?']) {
            return None;
        }
        let quiet = self.phrases.quietly();
        let (judgment, is_on_same_line) =
            quiet.with_reader(&near, |reader| Ok(braces::start(reader, near.clone()))).ok()??;
        let count = up_to(usize::MAX);
        // In an outline, the next line may start with a context in braces. But an outline ends with the name of a rule.
        let ends_with_brace =
            self.phrases.text[lines[count - 1].span.clone()].trim_end_matches([';', ' ']).ends_with('}');
        let starts_here = judgment.end <= lines[0].span.end || quiet.claim(judgment).is_ok();
        (starts_here && (is_on_same_line || ends_with_brace)).then_some(count)
    }
}
