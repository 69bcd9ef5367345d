//! Errors and notes that point at their place in the input.

use std::fmt;
use std::sync::Arc;

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use super::lex::scan::Span;
use super::source::{Source, printable};
use super::symbols::ascii;
use crate::limits::{MISTAKES, grouped};

pub type Result<T> = std::result::Result<T, Error>;

/// Something that could not be read, or a remark on how it was read.
#[derive(Clone, Debug)]
pub struct Error {
    pub message: String,
    pub help: Option<String>,
    pub place: Option<(Arc<Source>, Span)>,
    /// What else was found, to be shown after it.
    pub others: Vec<Error>,
    severity: Severity,
    /// The message says which word was meant or which flag is needed, so no other guess should be added.
    pub(super) names_remedy: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Severity {
    Error,
    Limit,
    Warning,
    Note,
}

/// The longest message that is shown whole; a longer one quotes too much of the input.
const MESSAGE_CHARS: usize = 400;

impl Error {
    pub fn new(message: impl Into<String>) -> Error {
        let mut message: String = message.into();
        if let Some((cut, _)) = message.char_indices().nth(MESSAGE_CHARS) {
            message.replace_range(cut.., "…");
        }
        let message = printable(&message);
        Error { message, help: None, place: None, others: Vec::new(), severity: Severity::Error, names_remedy: false }
    }

    pub fn at(source: &Arc<Source>, span: Span, message: impl Into<String>) -> Error {
        Error { place: Some((source.clone(), span)), ..Error::new(message) }
    }

    pub fn placed(self, source: &Arc<Source>, span: Span) -> Error {
        Error { place: Some((source.clone(), span)), ..self }
    }

    /// Adds what would be right.
    pub fn help(self, help: impl Into<String>) -> Error {
        Error { help: Some(help.into()), ..self }
    }

    /// Adds the candidate that `word` is most likely a typo for, if there is one.
    pub fn suggest<'a>(mut self, word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Error {
        if let Some(candidate) = closest(word, candidates) {
            self.message += &format!("; did you mean `{candidate}`?");
            self.names_remedy = true;
        }
        self
    }

    pub fn naming_remedy(self) -> Error {
        Error { names_remedy: true, ..self }
    }

    /// This error, to be shown with others after it.
    pub fn before(self, others: Vec<Error>) -> Error {
        Error { others, ..self }
    }

    pub fn limit(self) -> Error {
        Error { severity: Severity::Limit, ..self }
    }

    pub fn warning(self) -> Error {
        Error { severity: Severity::Warning, ..self }
    }

    pub fn note(self) -> Error {
        Error { severity: Severity::Note, ..self }
    }

    pub fn is_limit(&self) -> bool {
        self.severity == Severity::Limit
    }

    pub fn is_warning(&self) -> bool {
        self.severity == Severity::Warning
    }

    pub fn offset(&self) -> usize {
        self.place.as_ref().map_or(0, |(_, span)| span.start)
    }

    /// The line and the column.
    pub fn position(&self) -> Option<(usize, usize)> {
        self.place.as_ref().map(|(source, span)| source.position(span.start))
    }

    /// The message and its help on one line.
    pub fn summary(&self) -> String {
        match &self.help {
            Some(help) => format!("{} ({help})", self.message),
            None => self.message.clone(),
        }
    }

    /// The place as it stands in its file, which may have LaTeX, or be one of several.
    fn written_place(&self) -> Option<(Arc<Source>, Span)> {
        let (source, span) = self.place.as_ref()?;
        source.origin_of(span).or_else(|| self.place.clone())
    }

    /// The summary after the name of its file and the number of its line.
    pub fn placed_summary(&self) -> String {
        match self.written_place() {
            Some((file, span)) => format!("{}:{}: {}", file.name, file.line_number(span.start), self.summary()),
            None => self.summary(),
        }
    }

    /// The same error over its line spelled in ASCII, so that the caret still points at its place.
    pub fn spelled(&self) -> Error {
        let Some((source, span)) = self.written_place() else { return self.clone() };
        let spelled = |end: usize| ascii(&source.written(0..end));
        let span = spelled(span.start).len()..spelled(span.end).len();
        self.clone().placed(&Source::new(&source.name, &spelled(source.text.len())).verbatim(), span)
    }

    /// The message over its line of input and a caret.
    pub fn render(&self, color: bool, columns: usize) -> String {
        let level = match self.severity {
            Severity::Error | Severity::Limit => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Note => Level::NOTE,
        };
        let place = self.written_place();
        let mut group = Group::with_title(level.primary_title(&self.message));
        if let Some((source, span)) = &place {
            let text = &source.text;
            let start = text[..span.start].rfind('\n').map_or(0, |newline| newline + 1);
            let end = text[span.start..].find('\n').map_or(text.len(), |length| span.start + length);
            let marked = source.written(span.start..span.end.clamp(span.start, end));
            let line = source.written(start..end);
            let before = line.len() - source.written(span.start..end).len().min(line.len());
            let before = (0..=before).rfind(|&at| line.is_char_boundary(at)).unwrap_or(0);
            let length: usize = line[before..].chars().take(marked.chars().count().min(60)).map(char::len_utf8).sum();
            let caret = before..before + length;
            let snippet = Snippet::source(line).line_start(source.line_number(start)).path(&source.name);
            group = group.element(snippet.annotation(AnnotationKind::Primary.span(caret)));
        }
        if let Some(help) = &self.help {
            group = group.element(Level::HELP.message(help));
        }
        let renderer = if color { Renderer::styled() } else { Renderer::plain() };
        renderer.term_width(columns.max(20)).render(&[group])
    }
}

/// The errors for the items of a file that are left out.
#[derive(Default)]
pub struct Mistakes {
    shown: Vec<Error>,
    /// How many came after those.
    further: usize,
}

impl Mistakes {
    pub fn add(&mut self, error: Error) {
        if self.is_full() {
            self.further += 1;
        } else {
            self.shown.push(error);
        }
    }

    /// Records the error, if there is one.
    pub fn record<T>(&mut self, read: Result<T>) -> Option<T> {
        read.map_err(|error| self.add(error)).ok()
    }

    /// Whether a further one is only counted.
    pub fn is_full(&self) -> bool {
        self.shown.len() >= MISTAKES
    }

    /// The first of them, as the error of the whole.
    pub fn into_result(self) -> Result<()> {
        self.sorted().into_iter().next().map_or(Ok(()), Err)
    }

    pub fn sorted(mut self) -> Vec<Error> {
        self.shown.sort_by_key(Error::offset);
        if self.further > 0 {
            self.shown.push(Error::new(format!("items left out besides these: {}", grouped(self.further))));
        }
        self.shown
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(false, 100))
    }
}

impl std::error::Error for Error {}

/// The candidate that differs from `word` by case, or by a typo or two.
pub fn closest<'a>(word: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let lower = word.to_lowercase();
    let length = word.chars().count();
    let allowed = match length {
        0..=1 | 40.. => 0,
        2..=4 => 1,
        _ => 2,
    };
    let scored = candidates.into_iter().map(|name| (strsim::osa_distance(&lower, &name.to_lowercase()), name));
    let close = scored.filter(|&(distance, name)| distance <= allowed && distance < name.len() && name != word);
    close.min_by_key(|&(distance, _)| distance).map(|(_, name)| name)
}
