//! A file of definitions and terms.

use std::rc::Rc;
use std::sync::Arc;

use super::items::{items, without_comments};
use super::{Definitions, Error, Reader, Reading, Result, Signature, Source, Span, Style, closest, scan};
use crate::term::{Occurrence, Symbol, Term, tag};

/// A term of a file, with its definitions unfolded.
#[derive(Clone)]
pub struct Item {
    pub term: Term,
    /// The terms of the whole typing judgment, when one was written. It may stop before its type.
    pub judgment: Option<Vec<Term>>,
    pub span: Span,
    /// How the user writes.
    pub style: Style,
}

#[derive(Clone)]
pub struct Program {
    pub source: Arc<Source>,
    pub items: Vec<Item>,
    pub definitions: Rc<Definitions>,
    /// Remarks and warnings about how the text was read.
    pub notes: Vec<Error>,
}

/// More notes than this would bury the results.
const NOTES: usize = 10;

impl Program {
    /// Reads a file in which the `inherited` definitions hold, with the reader that `adjust` sets up.
    pub fn read(
        source: &Arc<Source>,
        signature: &Signature,
        inherited: &Definitions,
        adjust: impl Fn(&mut Reader),
    ) -> Result<Program> {
        let text = without_comments(source, signature.notation)?;
        let (mut definitions, mut written, mut terms) = (inherited.clone(), Vec::new(), Vec::new());
        for span in items(&text, signature.notation) {
            let declared = text[span.clone()].strip_suffix('/').map(str::trim_end).filter(|name| scan::is_word(name));
            match (definition(&text, span.clone()).filter(|_| !signature.notation.whole_file), declared) {
                (Some(parts), _) => written.push(parts),
                (None, Some(name)) if signature.has_binders() => drop(definitions.declared.insert(Symbol::new(name))),
                _ => terms.push(span),
            }
        }
        definitions.names.extend(written.iter().map(|(name, _)| text[name.clone()].to_string()));
        let names = definitions.names.clone();
        let mut reader = Reader::new(signature, source, &text, Reading::Input(&names));
        adjust(&mut reader);

        let mut bodies = Vec::new();
        for (name, body) in written {
            let word = &text[name.clone()];
            let is_reserved = signature.notation.unfinished.contains(&word) && !signature.has_variables();
            if is_reserved || signature.constructor_named(word).is_some() {
                return Err(reader.error(name, format!("`{word}` is a keyword, and cannot be defined")));
            }
            let read = |reader: &Reader| reader.subject(body.clone()).map(|term| vec![term]);
            bodies.extend(reader.words_or_letters(&definitions, body.clone(), read)?.pop().map(|term| (name, term)));
        }
        definitions.define(&reader, bodies)?;

        let digits = reader.findings.digits.get();
        let mut read = Vec::new();
        for span in terms {
            reader.findings.digits.set(digits);
            read.push(reader.item(&mut definitions, span)?);
        }
        let mut notes = reader.findings.notes.take();
        notes.dedup_by_key(|note| note.offset());
        notes.truncate(NOTES);
        Ok(Program { source: source.clone(), items: read, definitions: Rc::new(definitions), notes })
    }

    /// The program, unless it has nothing to run.
    pub fn with_terms(self) -> Result<Program> {
        if !self.items.is_empty() {
            return Ok(self);
        }
        let error = Error::new(format!("{} holds no term", self.source.name));
        Err(if self.source.text.contains('=') { error.help("add a line that uses the definitions") } else { error })
    }
}

/// The name and the body of `name = term` or `def name = term`.
fn definition(text: &str, span: Span) -> Option<(Span, Span)> {
    let mut tokens = scan::tokens(&text[span.clone()]).peekable();
    tokens.next_if(|(_, word)| *word == "def");
    let ((start, name), (mut at, mut sign)) = (tokens.next()?, tokens.next()?);
    if sign == ":" {
        (at, sign) = tokens.next()?;
    }
    let name_span = span.start + start..span.start + start + name.len();
    (scan::is_word(name) && sign == "=").then(|| (name_span, scan::trim(text, span.start + at + 1..span.end)))
}

impl Reader<'_> {
    /// A term that some judgment is about.
    pub fn subject(&self, span: Span) -> Result<Term> {
        let term = self.term(span.clone(), None)?;
        let sorts = self.signature.judgments.iter().map(|judgment| judgment.slots[judgment.subject]);
        let mut checks: Vec<_> = sorts.map(|sort| self.check_sort(&term, span.clone(), sort)).collect();
        checks.sort_by_key(Result::is_err);
        checks.into_iter().next().unwrap_or(Ok(())).map(|()| term)
    }

    /// A term or a typing judgment, with its definitions unfolded.
    pub fn item(&self, definitions: &mut Definitions, span: Span) -> Result<Item> {
        let typing = self.signature.judgment_named("type");
        let is_judgment = std::cell::Cell::new(false);
        let mut terms = self.words_or_letters(definitions, span.clone(), |reader| {
            let error = match reader.subject(span.clone()) {
                Ok(term) => return Ok(vec![term]),
                Err(error) => error,
            };
            is_judgment.set(true);
            match typing.filter(|_| !error.is_limit()).and_then(|typing| reader.goal(span.clone(), typing)) {
                Some(Ok(claim)) => Ok(claim.terms),
                Some(Err(other)) if other.offset() >= error.offset() || reader.text[span.clone()].contains('⊢') => {
                    Err(other)
                }
                _ => Err(error),
            }
        })?;
        let subject = typing.filter(|_| is_judgment.get()).map_or(0, |typing| self.signature.judgments[typing].subject);
        terms[subject] = definitions.unfold(self, &terms[subject], &span)?;
        let style = Style {
            digits: self.findings.digits.get(),
            abstract_syntax: self.findings.abstract_syntax.take(),
            folded: true,
            braces: false,
        };
        Ok(Item { term: terms[subject].clone(), judgment: is_judgment.get().then_some(terms), span, style })
    }

    /// Reads names as words, unless that leaves the terms open and reading them as letters closes them.
    pub fn words_or_letters(
        &self,
        definitions: &Definitions,
        span: Span,
        read: impl Fn(&Reader) -> Result<Vec<Term>>,
    ) -> Result<Vec<Term>> {
        let words = read(self)?;
        let free =
            if self.letters || !self.signature.has_binders() { Vec::new() } else { unexplained(&words, definitions) };
        if free.is_empty() {
            return Ok(words);
        }
        let letters = read(&Reader { letters: true, ..self.clone() }).unwrap_or_default();
        if !letters.is_empty() && unexplained(&letters, definitions).is_empty() {
            self.note(self.error(span, "read with one letter a variable, since that closes the term").note());
            return Ok(letters);
        }
        let bound: Vec<_> = letters.iter().flat_map(|term| term.variables(Occurrence::Binding)).collect();
        let known = self.signature.words();
        for word in
            free.iter().map(|name| name.text()).filter(|word| word.chars().filter(|c| c.is_alphabetic()).count() > 1)
        {
            let found = scan::tokens(&self.text[span.clone()]).find(|(_, token)| **token == *word);
            let at = found.map_or(span.clone(), |(at, _)| span.start + at..span.start + at + word.len());
            let known = known.iter().chain(&definitions.names).map(String::as_str);
            let is_bound = |letter: char| bound.iter().any(|name| name.text().starts_with(letter));
            if word.chars().filter(|c| c.is_alphabetic()).all(is_bound) {
                let help = "if each letter is a variable, use `--letters` or put spaces between them";
                self.note(self.error(at, format!("`{word}` is read as one free variable")).help(help).warning());
            } else if let Some(meant) =
                closest(&word, known).filter(|meant| word.len() > 2 || meant.eq_ignore_ascii_case(&word))
            {
                if meant.eq_ignore_ascii_case(&word) && !definitions.names.contains(meant) {
                    return Err(self.error(at, format!("`{word}` is unknown; did you mean `{meant}`? Case matters")));
                }
                self.note(self.error(at, format!("`{word}` is a free variable; did you mean `{meant}`?")).warning());
            }
        }
        Ok(words)
    }
}

/// The free variables that no definition, declaration or context accounts for.
fn unexplained(terms: &[Term], definitions: &Definitions) -> Vec<Symbol> {
    let in_context = |name: Symbol| terms.iter().any(|term| term.tag() == tag::MAP && term.get(name).is_some());
    let free = terms.iter().flat_map(Term::free_variables);
    free.filter(|&name| !definitions.knows(name) && !in_context(name)).collect()
}
