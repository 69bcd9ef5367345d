//! Input as people save it, turned into the one clean form that every reader sees.

mod colours;
mod encoding;
mod folds;
mod latex;

pub use colours::without_colours;
pub use folds::{folded, printable};
pub use latex::symbol_of_command;

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Span;
use super::lex::scan;
use folds::{Fold, Folded, is_italic, is_styled};

/// A named text with `\n` line ends and no control characters.
#[derive(Debug)]
pub struct Source {
    pub name: String,
    /// With one spelling for characters that look alike. [`Source::written`] has them as they were.
    pub text: String,
    folds: Vec<Fold>,
    /// The words that are written in two styles of letter, as `𝑥` and `x` are.
    mixed: FxHashSet<String>,
    origin: Provenance,
}

/// What a text was made from, which is where its errors point.
#[derive(Debug)]
enum Provenance {
    /// It stands so in its file.
    Verbatim,
    /// Its file has LaTeX, which these edits have made into symbols. `dollars` has the offsets at which a `$` went.
    Latex { verbatim: Arc<Source>, edits: Vec<Edit>, dollars: Vec<usize> },
    /// It is the text of several files, one after the other.
    Joined(Vec<FilePart>),
}

/// The place of a piece of LaTeX, and that of what it became.
#[derive(Debug)]
struct Edit {
    before: Span,
    after: Span,
}

/// One of the files of a text, and where it stands in that text.
#[derive(Clone, Debug)]
pub struct FilePart {
    pub file: Arc<Source>,
    pub span: Span,
}

impl Source {
    pub fn new(name: &str, text: &str) -> Arc<Source> {
        let verbatim = Source::made(name, Folded::of(&without_colours(text)), Provenance::Verbatim);
        let replacements = latex::replacements(&verbatim.text);
        if replacements.is_empty() {
            return verbatim;
        }
        let mut folded = Folded::default();
        let mut edits = Vec::new();
        let mut from = 0;
        for latex::Replacement { span, text } in replacements {
            folded.push(&verbatim.written(from..span.start));
            from = span.end;
            let start = folded.text.len();
            folded.push(text);
            edits.push(Edit { before: span, after: start..folded.text.len() });
        }
        folded.push(&verbatim.written(from..verbatim.text.len()));
        let dollars = edits.iter().filter(|edit| verbatim.text[edit.before.clone()].starts_with('$'));
        let dollars = dollars.map(|edit| edit.after.start).collect();
        Source::made(name, folded, Provenance::Latex { verbatim, edits, dollars })
    }

    /// Files that run together, as one text.
    pub fn joined(files: Vec<Arc<Source>>) -> Arc<Source> {
        if let [only] = &files[..] {
            return only.clone();
        }
        let name = files.iter().map(|file| file.name.as_str()).collect::<Vec<_>>().join(" + ");
        let mut folded = Folded::default();
        let mut parts = Vec::new();
        for file in files {
            let start = folded.text.len();
            folded.push(&file.written(0..file.text.len()));
            parts.push(FilePart { file, span: start..folded.text.len() });
            folded.push("\n");
        }
        Source::made(&name, folded, Provenance::Joined(parts))
    }

    fn made(name: &str, Folded { text, folds }: Folded, origin: Provenance) -> Arc<Source> {
        let mut source = Source { name: printable(name), text, folds, mixed: FxHashSet::default(), origin };
        if source.folds.iter().any(|fold| is_italic(fold.written)) {
            source.mixed = source.words_in_two_styles();
        }
        Arc::new(source)
    }

    /// The files of which this is the text. Most often there is one.
    pub fn parts(self: &Arc<Source>) -> Vec<FilePart> {
        match &self.origin {
            Provenance::Joined(parts) => parts.clone(),
            _ => vec![FilePart { file: self.clone(), span: 0..self.text.len() }],
        }
    }

    /// This text with the saved version of each of its files.
    pub fn renewed(self: &Arc<Source>, saved: &[Arc<Source>]) -> Arc<Source> {
        let newest = |part: FilePart| saved.iter().find(|new| new.name == part.file.name).cloned().unwrap_or(part.file);
        Source::joined(self.parts().into_iter().map(newest).collect())
    }

    /// This text with nothing taken for LaTeX.
    pub fn verbatim(self: &Arc<Source>) -> Arc<Source> {
        match &self.origin {
            Provenance::Verbatim => self.clone(),
            Provenance::Latex { verbatim, .. } => verbatim.clone(),
            Provenance::Joined(parts) => Source::joined(parts.iter().map(|part| part.file.verbatim()).collect()),
        }
    }

    /// A part of the text with its characters as they were written.
    pub fn written(&self, span: Span) -> Cow<'_, str> {
        self.unfolded(span, |_| true)
    }

    /// A name. Bold `𝐱` is not `x`, but italic `𝑥`, which is how slides set any variable, is unless both are used.
    pub fn word(&self, span: Span) -> Cow<'_, str> {
        let is_mixed = !self.mixed.is_empty() && self.mixed.contains(&self.text[span.clone()]);
        self.unfolded(span, |c| is_styled(c) && (is_mixed || !is_italic(c)))
    }

    fn unfolded(&self, span: Span, keeps: impl Fn(char) -> bool) -> Cow<'_, str> {
        let first = self.folds.partition_point(|fold| fold.span.start < span.start);
        let inside = self.folds[first..].iter().take_while(|fold| fold.span.end <= span.end);
        let mut written = String::new();
        let mut from = span.start;
        for fold in inside.filter(|fold| keeps(fold.written)) {
            written += &self.text[from..fold.span.start];
            written.push(fold.written);
            from = fold.span.end;
        }
        let rest = &self.text[from..span.end];
        if written.is_empty() { Cow::Borrowed(rest) } else { Cow::Owned(written + rest) }
    }

    fn words_in_two_styles(&self) -> FxHashSet<String> {
        let mut styles = FxHashMap::default();
        let mut mixed = FxHashSet::default();
        for (start, word) in scan::tokens(&self.text) {
            let styled = self.unfolded(start..start + word.len(), is_styled);
            if *styles.entry(word).or_insert_with(|| styled.clone()) != styled {
                mixed.insert(word.into());
            }
        }
        mixed
    }

    /// The file in which a span was written, and its place there. With `None`, it is where it seems to be.
    pub(super) fn origin_of(&self, span: &Span) -> Option<(Arc<Source>, Span)> {
        let (file, place) = match &self.origin {
            Provenance::Verbatim => return None,
            Provenance::Latex { verbatim, edits, .. } => (verbatim, before_edits(edits, span)),
            Provenance::Joined(parts) => {
                let part = parts.iter().rfind(|part| part.span.start <= span.start)?;
                let inside = |offset: usize| offset.min(part.span.end) - part.span.start;
                (&part.file, inside(span.start)..inside(span.end))
            }
        };
        file.origin_of(&place).or(Some((file.clone(), place)))
    }

    /// Whether a byte stands between two `$` that were taken for LaTeX.
    pub(super) fn is_in_formula(&self, offset: usize) -> bool {
        match &self.origin {
            Provenance::Verbatim => false,
            Provenance::Latex { dollars, .. } => dollars.partition_point(|&dollar| dollar <= offset) % 2 == 1,
            Provenance::Joined(parts) => parts
                .iter()
                .any(|part| part.span.contains(&offset) && part.file.is_in_formula(offset - part.span.start)),
        }
    }

    /// The line on which a byte was written, counted from 1.
    pub fn line_number(&self, offset: usize) -> usize {
        let (line, _) = self.position(offset);
        line
    }

    /// The line and the column at which a byte was written, both counted from 1.
    pub fn position(&self, offset: usize) -> (usize, usize) {
        if let Some((file, place)) = self.origin_of(&(offset..offset)) {
            return file.position(place.start);
        }
        let before = &self.text[..offset];
        let line = before.rsplit('\n').next().unwrap_or_default();
        (before.matches('\n').count() + 1, line.chars().count() + 1)
    }

    /// The span of each line, without its line end.
    pub fn lines(&self) -> impl Iterator<Item = Span> {
        self.text.split('\n').scan(0, |start, line| {
            let span = *start..*start + line.len();
            *start = span.end + 1;
            Some(span)
        })
    }
}

/// Where a span stood before some edits. It takes in nothing that they dropped at its ends.
fn before_edits(edits: &[Edit], span: &Span) -> Span {
    let start = match edits[..edits.partition_point(|edit| edit.after.start <= span.start)].last() {
        Some(edit) if span.start < edit.after.end => edit.before.start,
        Some(edit) => edit.before.end + span.start - edit.after.end,
        None => span.start,
    };
    let end = match edits[..edits.partition_point(|edit| edit.after.start < span.end)].last() {
        Some(edit) => edit.before.end + span.end.saturating_sub(edit.after.end),
        None => span.end,
    };
    start..end.max(start)
}
