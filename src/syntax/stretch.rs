//! Reading the items of a file: a stretch at a time, and without those that are refused.

use super::{Definitions, Error, Item, Reader, Reading, Result, Span, scan};
use crate::term::{Symbol, Term};

/// Some items that follow each other, and in which each name has one meaning. Most files are one stretch.
#[derive(Default)]
pub struct Stretch {
    /// The name and the body of each definition.
    pub written: Vec<(Span, Span)>,
    pub terms: Vec<Span>,
}

impl Stretch {
    /// Whether a definition of this name gives it a new meaning. A type name was a base type until now.
    pub fn ends_before(&self, reader: &Reader, name: &str) -> bool {
        let is_type = reader.signature.unknowns().is_some() && Reader::is_type_name(name);
        self.defines(reader, name) || (is_type && self.mentions_type(reader, name))
    }

    pub fn defines(&self, reader: &Reader, name: &str) -> bool {
        self.written.iter().any(|(other, _)| reader.text[other.clone()] == *name)
    }

    /// Whether the name stands right after a colon.
    fn mentions_type(&self, reader: &Reader, name: &str) -> bool {
        self.terms.iter().any(|span| {
            let tokens: Vec<_> = scan::tokens(&reader.text[span.clone()]).map(|(_, token)| token).collect();
            tokens.windows(2).any(|pair| pair == [":", name])
        })
    }

    /// Adds its definitions, and gives its terms. `digits` says whether any definition so far has a numeral.
    pub fn read(self, plain: &Reader, definitions: &mut Definitions, digits: &mut bool) -> Result<Vec<Item>> {
        let Reader { signature, source, text, .. } = *plain;
        plain.findings.digits.set(*digits);
        let written = definitions.types.define(plain, self.written)?;
        definitions.names.extend(written.iter().map(|(name, _)| source.word(name.clone()).to_string()));
        let names = definitions.names.clone();
        let reader = Reader { reading: Reading::Input(&names), ..plain.clone() };

        let mut bodies = Vec::new();
        for (name, body) in written {
            let word = &text[name.clone()];
            let is_reserved = signature.table.vocabulary.declared(word).is_some() && !signature.has_variables();
            if is_reserved || signature.constructor(Symbol::new(word)).is_some() {
                return Err(reader.error(name, format!("`{word}` is a keyword, and cannot be defined")));
            }
            let read = |reader: &Reader| reader.subject(body.clone());
            let mut term = reader.words_or_letters(definitions, body.clone(), read, std::slice::from_ref)?;
            if reader.redefines {
                warn_of_cells(&reader, &name, &term);
                term = definitions.with_old_meaning(word, &term);
            }
            bodies.push((name, term));
        }
        definitions.define(&reader, bodies)?;

        *digits = reader.findings.digits.get();
        let mut read = Vec::new();
        for span in self.terms {
            reader.findings.digits.set(*digits);
            read.push(reader.item(definitions, span)?);
        }
        Ok(read)
    }
}

/// What an item of TAPL's typed checkers may be, besides a definition or a term.
pub enum Declaration<'t> {
    /// `X`, which needs no declaring here: a name that nothing defines is a base type.
    Type,
    /// `x : Bool`
    Variable(&'t str),
}

impl<'t> Declaration<'t> {
    pub fn of(reader: &Reader<'t>, span: &Span, is_defined: impl Fn(&str) -> bool) -> Option<Declaration<'t>> {
        if !reader.redefines || reader.signature.unknowns().is_none() {
            return None;
        }
        let item = &reader.text[span.clone()];
        let mut tokens = scan::tokens(item).map(|(_, token)| token);
        let name = tokens.next().filter(|name| name.starts_with(char::is_alphabetic) && scan::is_word(name))?;
        let is_judgment = item.contains('⊢') || item.contains("|-");
        if is_judgment || reader.signature.has_terminal(name) || is_defined(name) {
            return None;
        }
        match (tokens.next(), tokens.next()) {
            (None, _) if Reader::is_type_name(name) => Some(Declaration::Type),
            (Some(":"), Some(next)) if !matches!(next, "=" | "?") => Some(Declaration::Variable(name)),
            _ => None,
        }
    }
}

/// TAPL's checkers evaluate a definition once, and keep the store from one item to the next.
fn warn_of_cells(reader: &Reader, name: &Span, body: &Term) {
    let form = reader.signature.constructor(body.tag()).map(|own| &own.form);
    let is_abstraction = form.is_some_and(|form| form.terminals().next() == Some("λ"));
    if reader.signature.store().is_some() && !is_abstraction && body.size() > 1 && body.as_numeral().is_none() {
        let word = &reader.text[name.clone()];
        let message = format!("`{word}` is an abbreviation, so each use of it makes its own cells");
        let help = format!("to share a cell, write one term: `let {word} = … in …`");
        reader.note(reader.error(name.clone(), message).help(help).warning());
    }
}

/// The items that the language's courtesies refuse, and those that need them.
#[derive(Default)]
pub struct Refusals<'t> {
    pub errors: Vec<Error>,
    /// The names whose definitions are left out.
    names: Vec<&'t str>,
}

impl<'t> Refusals<'t> {
    /// Whether the item is left out. `defined` has its name and its body, if it is a definition.
    pub fn refuses(&mut self, reader: &Reader<'t>, span: &Span, defined: Option<&(Span, Span)>) -> bool {
        let body = defined.map_or(span, |(_, body)| body);
        let refusal = (reader.signature.courtesies.refusal)(reader, body.clone()).or_else(|| self.needed(reader, body));
        if let Some((name, _)) = defined {
            let name = &reader.text[name.clone()];
            self.names.retain(|other| *other != name);
            self.names.extend(refusal.is_some().then_some(name));
        }
        let is_refused = refusal.is_some();
        self.errors.extend(refusal);
        is_refused
    }

    /// Leaves out `x : Bool`, by which TAPL's checkers assume a variable, and the items that use it.
    pub fn refuse_assumption(&mut self, reader: &Reader<'t>, span: Span, name: &'t str) {
        let message = format!("paso assumes no variable for a whole file, so `{name}` is left out");
        let help = format!("give it to each item that needs it, as in `{} ⊢ …`", &reader.text[span.clone()]);
        self.errors.push(reader.error(span, message).help(help));
        self.names.push(name);
    }

    /// The error for the first name in the span whose definition is left out.
    fn needed(&self, reader: &Reader, span: &Span) -> Option<Error> {
        let tokens: Vec<_> = scan::tokens(&reader.text[span.clone()]).collect();
        let is_bound = |name: &str| {
            tokens.windows(2).any(|pair| matches!(pair[0].1, "λ" | "\\" | "lambda" | "let") && pair[1].1 == name)
        };
        let &(at, name) = tokens.iter().find(|(_, token)| self.names.contains(token) && !is_bound(token))?;
        let place = span.start + at..span.start + at + name.len();
        Some(reader.error(place, format!("the definition of `{name}` is left out, so this item is too")))
    }
}
