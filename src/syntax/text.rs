//! Text whose parts know what they are, so that a terminal and a typesetter can each dress them.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::symbols::ascii;

/// What a run of text is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Role {
    /// Operators, brackets and prose.
    #[default]
    Plain,
    Keyword,
    Variable,
    Metavariable,
    /// A name that a legend or a definition explains.
    Abbreviation,
    /// The `?` of what is still to come.
    Blank,
    Rule,
    /// Bars, frames and remarks.
    Faint,
    Heading,
    Good,
    Bad,
}

/// Why a run of text stands out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mark {
    #[default]
    None,
    Redex,
    Contractum,
    /// A binder and its occurrences.
    Binder,
    Argument,
    Fault,
    /// The number that a program wrote last.
    Latest,
    /// Not yet written. It keeps its room, and this character stands at its start.
    Hidden(char),
}

/// A string in runs, each with a role and a mark.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Text {
    string: String,
    runs: Vec<TextRun>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
struct TextRun {
    /// The byte at which it ends.
    end: usize,
    role: Role,
    mark: Mark,
}

/// The columns that a string takes in a terminal.
pub fn width(text: &str) -> usize {
    if text.is_ascii() { text.len() } else { text.width() }
}

impl Text {
    pub fn new(text: impl AsRef<str>, role: Role) -> Text {
        Text::default().and(text, role)
    }

    pub fn plain(text: impl AsRef<str>) -> Text {
        Text::new(text, Role::Plain)
    }

    pub fn and(mut self, text: impl AsRef<str>, role: Role) -> Text {
        self.push(text.as_ref(), role, Mark::None);
        self
    }

    pub fn then(mut self, other: &Text) -> Text {
        self.append(other);
        self
    }

    pub fn push(&mut self, text: &str, role: Role, mark: Mark) {
        self.string.push_str(text);
        match self.runs.last_mut() {
            _ if text.is_empty() => {}
            Some(last) if last.role == role && last.mark == mark => last.end = self.string.len(),
            _ => self.runs.push(TextRun { end: self.string.len(), role, mark }),
        }
    }

    pub fn append(&mut self, other: &Text) {
        for (text, role, mark) in other.runs() {
            self.push(text, role, mark);
        }
    }

    /// Adds spaces up to a column.
    pub fn pad(&mut self, column: usize) {
        self.push(&" ".repeat(column.saturating_sub(self.width())), Role::Plain, Mark::None);
    }

    pub fn as_str(&self) -> &str {
        &self.string
    }

    /// The columns of its widest line.
    pub fn width(&self) -> usize {
        self.string.split('\n').map(width).max().unwrap_or(0)
    }

    pub fn runs(&self) -> impl Iterator<Item = (&str, Role, Mark)> {
        let mut start = 0;
        self.runs.iter().map(move |run| {
            let text = &self.string[start..run.end];
            start = run.end;
            (text, run.role, run.mark)
        })
    }

    pub fn has_mark(&self) -> bool {
        self.first_mark().is_some()
    }

    /// The same runs, each changed.
    pub fn map(&self, change: impl Fn(&str, Role, Mark) -> (String, Role, Mark)) -> Text {
        let mut changed = Text::default();
        for (text, role, mark) in self.runs() {
            let (text, role, mark) = change(text, role, mark);
            changed.push(&text, role, mark);
        }
        changed
    }

    pub fn marked(&self, mark: Mark) -> Text {
        self.map(|text, role, _| (text.into(), role, mark))
    }

    /// The text with no part standing out. What is hidden stays so.
    pub fn unmarked(&self) -> Text {
        self.map(|text, role, mark| (text.into(), role, if let Mark::Hidden(_) = mark { mark } else { Mark::None }))
    }

    /// The text kept out of sight, with a stand-in at its start if that fits, and else `?`.
    pub fn hidden(&self, stand_in: &str) -> Text {
        let stand_in = if width(stand_in) <= self.width() { stand_in } else { "?" };
        let mut hidden = Text::default();
        let mut shown = stand_in.chars();
        for c in self.string.chars() {
            hidden.push(c.encode_utf8(&mut [0; 4]), Role::Plain, Mark::Hidden(shown.next().unwrap_or(' ')));
        }
        hidden
    }

    /// Hides what follows a byte.
    pub fn hide_from(&mut self, start: usize, stand_in: &str) {
        *self = self.slice(0, start).then(&self.after(start).hidden(stand_in));
    }

    /// The text as it is seen, with stand-ins and spaces in the room of what is hidden.
    pub fn seen(self, only_ascii: bool) -> Text {
        if !self.runs.iter().any(|run| matches!(run.mark, Mark::Hidden(_))) {
            return self;
        }
        self.map(|text, role, mark| {
            let Mark::Hidden(stand_in) = mark else { return (text.into(), role, mark) };
            let columns = width(text);
            let is_fit = stand_in.is_ascii() || (!only_ascii && stand_in.width() == Some(1));
            let stand_in = if is_fit { stand_in } else { '?' };
            let role = if stand_in == '?' { Role::Blank } else { Role::Variable };
            (format!("{stand_in:columns$}").chars().take(columns).collect(), role, Mark::None)
        })
    }

    /// The text with its symbols spelled in ASCII, when that is wanted.
    pub fn spelled(self, only_ascii: bool) -> Text {
        if only_ascii && !self.string.is_ascii() {
            self.map(|text, role, mark| (ascii(text), role, mark))
        } else {
            self
        }
    }

    /// The byte at which the first mark starts.
    pub fn first_mark(&self) -> Option<usize> {
        let index = self.runs.iter().position(|run| !matches!(run.mark, Mark::None | Mark::Hidden(_)))?;
        Some(index.checked_sub(1).map_or(0, |before| self.runs[before].end))
    }

    /// The text after this many bytes.
    pub fn after(&self, start: usize) -> Text {
        self.slice(start, self.string.len())
    }

    fn slice(&self, start: usize, end: usize) -> Text {
        let mut slice = Text::default();
        let first = self.runs.partition_point(|run| run.end <= start);
        let mut from = start;
        for &TextRun { end: to, role, mark } in &self.runs[first..] {
            slice.push(&self.string[from..to.min(end)], role, mark);
            from = to;
            if to >= end {
                break;
            }
        }
        slice
    }

    /// The byte at which the text from `start` stops fitting, or its line ends.
    fn reach(&self, start: usize, columns: usize) -> usize {
        let mut used = 0;
        let beyond = self.string[start..].char_indices().find(|&(index, c)| {
            used += c.width().unwrap_or(0);
            c == '\n' || (used > columns && index > 0)
        });
        beyond.map_or(self.string.len(), |(index, _)| start + index)
    }

    /// The start of the text, ending in `more` where the rest does not fit.
    pub fn clipped(self, columns: usize, more: &str) -> Text {
        match columns.checked_sub(width(more)) {
            _ if self.width() <= columns => self,
            Some(room) if room > 0 => self.slice(0, self.reach(0, room)).and(more, Role::Faint),
            _ => Text::default(),
        }
    }

    /// Lines no wider than `columns`, broken at spaces where there are any; continuations start with `indent` spaces.
    pub fn wrapped(&self, columns: usize, indent: usize) -> Vec<Text> {
        let mut lines = Vec::new();
        let mut start = 0;
        let mut lead = 0;
        loop {
            let reach = self.reach(start, columns - lead);
            let line = &self.string[start..reach];
            let rest = &self.string[reach..];
            let space = line.rfind(' ').filter(|&space| !line[..space].trim().is_empty());
            let (end, next) = match space {
                _ if rest.is_empty() || rest.starts_with(['\n', ' ']) => (reach, reach + 1),
                Some(space) => (start + space, start + space + 1),
                None => {
                    let boundary = line.rfind(['(', ')', ',']).map_or(reach, |bracket| start + bracket + 1);
                    (boundary, boundary)
                }
            };
            lines.push(Text::plain(" ".repeat(lead)).then(&self.slice(start, end)));
            if next >= self.string.len() {
                return lines;
            }
            start = next;
            lead = if rest.starts_with('\n') { 0 } else { indent.min(columns / 2) };
        }
    }
}

/// Digits as a subscript.
pub fn subscript(digits: impl ToString) -> String {
    let lower = |c: char| c.to_digit(10).and_then(|digit| char::from_u32('₀' as u32 + digit)).unwrap_or(c);
    digits.to_string().chars().map(lower).collect()
}
