//! A file of answers as lines, each without the marks that only lay it out: numbers, bullets, titles and guide lines.

pub mod drawing;
pub mod heading;
mod numbering;

use std::sync::Arc;

use crate::rules::Language;
use crate::syntax::lex::scan;
use crate::syntax::{Result, Source, Span, without_comments};
use crate::teach::grade::work::Boundary;
use drawing::{DrawnCell, columns};
use heading::is_heading;
use numbering::{ending_of_short_work, enumerator, step_number, step_title, title};

pub struct AnswerText {
    /// The source's text, with spaces in the place of its comments and its guide lines.
    pub text: String,
    pub lines: Vec<AnswerLine>,
    pub headings_with_work: Vec<Span>,
}

#[derive(Clone, Default)]
pub struct AnswerLine {
    /// What follows its marks. The marks stay in the text, since a `+` or an `a)` may be the rest of a wrapped term.
    pub span: Span,
    /// The column of its first mark, and that of its text.
    pub margin: usize,
    pub indent: usize,
    pub number: Option<String>,
    /// It starts with `↳`, so it is the premise of the line above although it is no deeper.
    pub is_chained: bool,
    pub follows_gap: bool,
    pub boundary: Boundary,
    /// A title stands before it on its own line, so it may be the words of the exercise.
    pub has_title: bool,
    pub kind: LineKind,
}

#[derive(Clone, Default)]
pub enum LineKind {
    #[default]
    Text,
    /// `arith · small-step`
    Heading,
    /// `step 2 · E-Pred`. In a comment its rule is not looked at.
    Step {
        is_first: bool,
        rule: Option<Span>,
    },
    Drawing(Vec<DrawnCell>),
}

const GUIDES: [char; 6] = ['│', '├', '└', '↳', '╰', '┃'];
const BULLETS: [&str; 7] = ["-", "*", "+", ">", "•", "◦", "‣"];
/// The words with which a conclusion is drawn.
const CONCLUSIONS: [&str; 9] = ["So", "Therefore", "Thus", "Hence", "Then", "Por lo tanto", "Entonces", "Luego", "∴"];
/// A row of at least this many dots leads the eye to a rule's name.
const LEADER: usize = 4;

impl AnswerLine {
    pub fn is_text(&self) -> bool {
        matches!(self.kind, LineKind::Text)
    }

    /// Whether it starts a section of the file, which may have a legend and named parts of its own.
    pub fn starts_section(&self) -> bool {
        self.boundary == Boundary::Title || matches!(self.kind, LineKind::Heading | LineKind::Step { .. })
    }
}

/// How many lines after the first are deeper than it by at least so much.
pub fn deeper_lines(lines: &[AnswerLine], columns: usize) -> usize {
    let is_deeper =
        |line: &&AnswerLine| line.is_text() && !line.follows_gap && line.margin >= lines[0].margin + columns;
    lines[1..].iter().take_while(is_deeper).count()
}

/// The indentation of the rest of a line that `trace` has wrapped.
pub const WRAPPED: usize = 4;

pub fn blank(text: &mut String, span: Span) {
    text.replace_range(span.clone(), &" ".repeat(span.len()));
}

impl AnswerText {
    pub fn of(source: &Arc<Source>, language: &Language) -> Result<AnswerText> {
        let text = without_comments(source, &language.signature)?;
        let answer = AnswerText { text, lines: Vec::new(), headings_with_work: Vec::new() };
        let mut splitter =
            LineSplitter { source, language, answer, boundary: Boundary::Title, has_gap: true, branches: Vec::new() };
        let rows: Vec<_> = source.lines().collect();
        let mut rest = &rows[..];
        while let Some(row) = rest.first() {
            let length = rest.iter().position(|row| splitter.ends_paragraph(row)).unwrap_or(rest.len());
            if length == 0 {
                splitter.take_border(row.clone());
            } else {
                splitter.paragraph(&rest[..length]);
            }
            rest = &rest[length.max(1)..];
        }
        Ok(splitter.answer)
    }
}

struct LineSplitter<'a> {
    source: &'a Source,
    language: &'a Language,
    answer: AnswerText,
    /// What has come since the last line.
    boundary: Boundary,
    has_gap: bool,
    /// The columns at which the lines above have a `+`. Below one, `|` and `>` are guide lines.
    branches: Vec<usize>,
}

impl LineSplitter<'_> {
    fn raw(&self, row: &Span) -> &str {
        self.source.text[row.clone()].trim()
    }

    /// The row without the sign of a comment or of a Markdown heading.
    fn uncommented(&self, row: &Span) -> Span {
        let text = self.source.text[row.clone()].trim_start().trim_start_matches('#');
        scan::trim(&self.source.text, row.end - text.len()..row.end)
    }

    fn is_comment(&self, row: &Span) -> bool {
        self.answer.text[row.clone()].trim().is_empty()
    }

    fn ends_paragraph(&self, row: &Span) -> bool {
        let raw = self.raw(row);
        let inner = &self.source.text[self.uncommented(row)];
        let is_fence = raw.starts_with("```") || raw.starts_with("~~~") || raw == "$$";
        raw.is_empty()
            || is_fence
            || (raw.starts_with('#') && self.is_comment(row))
            || is_heading(inner, self.language.name())
            || step_title(inner).is_some()
            || title(raw) == Some(raw.len())
    }

    fn take_border(&mut self, row: Span) {
        let inner = self.uncommented(&row);
        let text = &self.source.text[inner.clone()];
        let is_comment = self.is_comment(&row);
        self.branches.clear();
        if is_heading(text, self.language.name()) {
            self.boundary = Boundary::Title;
            self.push_whole(inner, LineKind::Heading);
        } else if let Some((number, rule)) = step_title(text) {
            let rule = (!is_comment).then(|| inner.start + rule.start..inner.start + rule.end);
            self.push_whole(inner, LineKind::Step { is_first: number == "1", rule });
        } else if title(text).is_some() || self.raw(&row).starts_with("##") {
            self.boundary = Boundary::Title;
            self.has_gap = true;
            self.note_hidden_work(inner);
        } else if is_comment && let Some(length) = ending_of_short_work(text) {
            // `trace --layout outline` prints its ending as a comment. Without that, these cases would look unfinished.
            let span = inner.start..inner.start + length;
            self.restore(span.clone());
            self.push_whole(span, LineKind::Text);
        } else if !is_comment || text.is_empty() {
            blank(&mut self.answer.text, row);
            self.gap();
        } else if text.starts_with(|c: char| c.is_ascii_digit()) {
            self.note_hidden_work(inner);
        }
    }

    /// A heading of Markdown is a comment, so any work in it is not graded.
    fn note_hidden_work(&mut self, span: Span) {
        if ["→", "->", "⊢", "|-"].iter().any(|sign| self.source.text[span.clone()].contains(sign)) {
            self.answer.headings_with_work.push(span);
        }
    }

    fn gap(&mut self) {
        self.boundary = self.boundary.max(Boundary::BlankLine);
        self.has_gap = true;
    }

    fn restore(&mut self, span: Span) {
        self.answer.text.replace_range(span.clone(), &self.source.text[span]);
    }

    fn push(&mut self, line: AnswerLine) {
        let boundary = std::mem::take(&mut self.boundary).max(line.boundary);
        self.answer.lines.push(AnswerLine { boundary, follows_gap: std::mem::take(&mut self.has_gap), ..line });
    }

    /// Adds a line that has no marks.
    fn push_whole(&mut self, span: Span, kind: LineKind) {
        self.push(AnswerLine { span, kind, ..AnswerLine::default() });
    }

    fn paragraph(&mut self, rows: &[Span]) {
        let drawn =
            drawing::rows(self.source, self.language, &self.answer.text, rows).unwrap_or(rows.len()..rows.len());
        for row in &rows[..drawn.start] {
            self.row(row.clone());
        }
        if let [first, .., last] = &rows[drawn.clone()] {
            let rows: Vec<_> = rows[drawn.clone()].iter().map(|row| self.without_comment(row)).collect();
            self.restore(first.start..last.end);
            let cells = drawing::cells(self.source, &rows);
            self.gap();
            self.push_whole(first.start..last.end, LineKind::Drawing(cells));
            self.gap();
        }
        for row in &rows[drawn.end..] {
            self.row(row.clone());
        }
    }

    /// A row of a drawing has dashes of its own, so only `#` starts a comment there.
    fn without_comment(&self, row: &Span) -> Span {
        let sign = self.source.text[row.clone()].find("  # ").filter(|_| !self.language.signature.has_terminal("#"));
        row.start..sign.map_or(row.end, |at| row.start + at)
    }

    fn row(&mut self, row: Span) {
        let raw = self.raw(&row);
        if raw.len() >= 3 && raw.chars().all(|c| "-=*_─━^~‾ ".contains(c)) && !raw.starts_with("= ") {
            return blank(&mut self.answer.text, row);
        } else if raw.split(' ').any(is_dashed_arrow) && !raw.contains(" -- ") {
            self.restore(row.clone());
        }
        self.blank_ornaments(&row);
        let is_chained = self.blank_guides(&row);
        let span = scan::trim(&self.answer.text, row.clone());
        if span.is_empty() {
            return;
        }
        let margin = columns(self.source, row.start..span.start);
        let mut line = AnswerLine { span, margin, is_chained, ..AnswerLine::default() };
        while let Some(length) = self.take_mark(&mut line) {
            let rest = &self.answer.text[line.span.start + length..line.span.end];
            line.span.start = line.span.end - rest.trim_start().len();
        }
        // Words before the work, such as `So` or `Step 2:`, do not indent it.
        let marks = &self.answer.text[row.start..line.span.start];
        let has_words = line.number.is_none() && marks.contains(|c: char| c.is_alphabetic() || c == '∴');
        line.indent = if has_words { margin } else { columns(self.source, row.start..line.span.start) };
        self.push(line);
    }

    /// Blanks Markdown's backquotes and bold, and the dots that lead to a rule's name.
    fn blank_ornaments(&mut self, row: &Span) {
        let text = &self.answer.text[row.clone()];
        let mut ornaments = Vec::new();
        if !self.language.signature.has_terminal("`") {
            ornaments.extend(text.match_indices('`').map(|(at, _)| at..at + 1));
        }
        let mut at = 0;
        for word in text.split(' ') {
            if word.len() >= LEADER && word.chars().all(|c| c == '.' || c == '*') {
                ornaments.push(at..at + word.len());
            }
            at += word.len() + 1;
        }
        if text.matches("**").count() >= 2 && !self.language.signature.has_terminal("**") {
            ornaments.extend(text.match_indices("**").map(|(at, _)| at..at + 2));
        }
        for ornament in ornaments {
            blank(&mut self.answer.text, row.start + ornament.start..row.start + ornament.end);
        }
    }

    /// Blanks the guide lines with which the row starts, and says whether the last is that of a chain.
    fn blank_guides(&mut self, row: &Span) -> bool {
        let mut is_chained = false;
        let mut end = 0;
        let text = &self.answer.text[row.clone()];
        for (column, (at, c)) in text.char_indices().enumerate().filter(|(_, (_, c))| *c != ' ') {
            let is_spaced = text[at + c.len_utf8()..].starts_with(' ');
            let is_below_branch = is_spaced && self.branches.contains(&column);
            if GUIDES.contains(&c) || (c == '─' && end == at && end > 0) || (is_below_branch && "|>".contains(c)) {
                is_chained = c == '↳' || c == '>';
                end = at + c.len_utf8();
                continue;
            } else if c == '+' && is_spaced && !self.branches.contains(&column) {
                self.branches.push(column);
            }
            break;
        }
        blank(&mut self.answer.text, row.start..row.start + end);
        is_chained
    }

    /// The length of a mark at the start of the line, whose meaning is noted in it.
    fn take_mark(&self, line: &mut AnswerLine) -> Option<usize> {
        let text = &self.answer.text[line.span.clone()];
        let word = text.split([' ', '\t']).next().filter(|word| !word.is_empty())?;
        let starts_with = |lead: &&str| text.strip_prefix(lead).is_some_and(|rest| rest.starts_with([' ', ',']));
        if let Some(length) = title(text) {
            line.boundary = Boundary::Title;
            line.has_title = true;
            return Some(length);
        } else if let Some(length) = step_number(text) {
            return Some(length);
        } else if let Some(lead) = CONCLUSIONS.into_iter().find(starts_with) {
            line.boundary = line.boundary.max(Boundary::Item);
            return Some(lead.len() + 1);
        } else if BULLETS.contains(&word) {
            return Some(word.len());
        }
        let (label, is_bracketed) = enumerator(word)?;
        // `(f)` and `[1]` may be terms, and so they are when nothing but an arrow or a rule's name follows.
        let rest = text[word.len()..].trim_start();
        let is_last = rest.is_empty() || (self.answer.lines.iter().all(|line| line.number.is_none()) && is_sign(rest));
        if line.number.is_some() || (is_bracketed && is_last) {
            return None;
        } else if !label.ends_with(|c: char| c.is_ascii_digit()) {
            line.boundary = line.boundary.max(Boundary::Item);
        }
        line.number = Some(label.into());
        Some(word.len())
    }
}

fn is_sign(text: &str) -> bool {
    text.starts_with("by ") || text.starts_with(|c: char| !c.is_alphanumeric() && !"(\\|⊢∅⟨{<".contains(c))
}

/// `--β-->`, which would otherwise be a comment.
fn is_dashed_arrow(word: &str) -> bool {
    word.starts_with("--") && word.ends_with("->") && word.contains(char::is_alphabetic)
}
