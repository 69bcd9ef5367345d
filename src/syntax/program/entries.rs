//! What each item of a file is, before its term is read: a definition, or something else.

use rustc_hash::FxHashSet;

use super::extents::{ItemExtent, extents};
use crate::syntax::definitions::DefinitionSides;
use crate::syntax::lex::scan;
use crate::syntax::{Reader, ReadingMode, Result, Span};

/// The signs that define a name, besides `=` and `:=`.
pub const DEFINING_SIGNS: [char; 3] = ['≝', '≜', '≡'];

pub enum ProgramEntry {
    Definition(DefinitionSides),
    /// A term, a goal or a declaration.
    Other(Span),
}

/// The items of one file.
pub fn entries(reader: &Reader, file: Span) -> Vec<ProgramEntry> {
    let found = extents(reader.text, file, reader.signature);
    let names = names_for_trials(reader, &found);
    let trying = Reader { reading: ReadingMode::Input(&names), ..reader.for_trial() };
    let spans = found.into_iter().flat_map(|extent| divided(&trying, extent));
    let entry = |span: Span| match definition(reader, span.clone()) {
        Some((name, body)) => ProgramEntry::Definition(DefinitionSides { name, body }),
        None => ProgramEntry::Other(span),
    };
    spans.map(entry).collect()
}

/// The name and the body of `def name = term`, or of `name = term` where that reads as nothing else.
pub fn definition(reader: &Reader, span: Span) -> Option<(Span, Span)> {
    let DefinitionSides { name, body } = sides(reader, span.clone())?;
    let text = &reader.text[body.clone()];
    let is_forced = reader.text[span.start..name.start].contains("def");
    let is_other = !is_forced
        && (text.contains('⊢') || text.contains("|-") || reader.for_trial().quietly().readings(span).is_ok());
    (!is_other).then_some((name, body))
}

/// The sides of a text that starts as a definition does.
fn sides(reader: &Reader, span: Span) -> Option<DefinitionSides> {
    let signature = reader.signature;
    let mut tokens = scan::tokens(&reader.text[span.clone()]).peekable();
    let is_forced = tokens.next_if(|(_, word)| *word == "def").is_some();
    let (start, name) = tokens.next()?;
    if is_forced || !signature.has_terminal(":=") {
        tokens.next_if(|(_, sign)| *sign == ":");
    }
    let (at, sign) = tokens.next()?;
    let body = span.start + at + sign.len()..span.end;
    let defines = match sign {
        "=" => !reader.text[body.clone()].starts_with(['>', '=']),
        _ => sign.starts_with(DEFINING_SIGNS) && (is_forced || !signature.has_terminal(sign)),
    };
    let name_span = span.start + start..span.start + start + name.len();
    (defines && scan::is_word(name) && !signature.hooks.whole_file)
        .then(|| DefinitionSides { name: name_span, body: scan::trim(reader.text, body) })
}

/// The names that the file may define, if some item must be tried before the definitions are read.
fn names_for_trials(reader: &Reader, extents: &[ItemExtent]) -> FxHashSet<String> {
    let mut names = FxHashSet::default();
    if extents.iter().any(|extent| !extent.breaks.is_empty()) {
        if let ReadingMode::Input(inherited) = reader.reading {
            names.clone_from(inherited);
        }
        let written = extents.iter().filter_map(|extent| sides(reader, extent.span.clone()));
        names.extend(written.map(|entry| reader.source.word(entry.name).into_owned()));
    }
    names
}

/// An item, or several, if it cannot be read and a line that was joined to it is more likely an item of its own.
fn divided(reader: &Reader, ItemExtent { span, breaks }: ItemExtent) -> Vec<Span> {
    if breaks.is_empty() || try_reading(&reader.quietly(), span.clone()).is_ok() {
        return vec![span];
    }
    // A line that looks like a definition does not finish the line above.
    let mut pieces = Vec::new();
    let mut piece = ItemExtent { span: span.clone(), breaks: Vec::new() };
    for line_break in breaks {
        if sides(reader, line_break.end..span.end).is_some() {
            piece.span.end = line_break.start;
            pieces.push(piece);
            piece = ItemExtent { span: line_break.end..span.end, breaks: Vec::new() };
        } else {
            piece.breaks.push(line_break);
        }
    }
    pieces.push(piece);
    pieces.into_iter().flat_map(|piece| before_bad_start(reader, piece)).collect()
}

/// Cuts off a line whose first word can neither start an item nor go on with the whole one above it.
fn before_bad_start(reader: &Reader, ItemExtent { span, breaks }: ItemExtent) -> Vec<Span> {
    if !breaks.is_empty()
        && let Err(error) = try_reading(reader, span.clone())
        && let Some(line_break) = breaks.iter().find(|line_break| line_break.end >= error.offset())
        && try_reading(&reader.quietly(), span.start..line_break.start).is_ok()
    {
        return vec![span.start..line_break.start, line_break.end..span.end];
    }
    vec![span]
}

fn try_reading(reader: &Reader, span: Span) -> Result<()> {
    match definition(reader, span.clone()) {
        Some((_, body)) => reader.unsorted(body).map(drop),
        None => reader.readings(span).map(drop),
    }
}
