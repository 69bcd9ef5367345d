//! What the readers of all notations share: running a grammar, building checked terms, and wording errors.

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use num_bigint::BigInt;
use pest::iterators::Pair;
use pest::{Parser, RuleType};
use rustc_hash::FxHashSet;

use super::scan::{self, CALL};
use super::{Error, Result, Signature, SortId, Source, Span, types};
use crate::limits::{INTEGER_BITS, NESTING, NUMERAL, PARSER_STACK, TERM_DEPTH, deep, grouped};
use crate::term::{Symbol, Term, tag};

/// What the words of a text are taken for.
#[derive(Clone, Copy)]
pub enum Reading<'a> {
    /// A user's term, in which these names are defined.
    Input(&'a FxHashSet<String>),
    /// A rule, whose words are metavariables and constructors.
    Schema,
    /// A production, in which an unknown word is a new constructor.
    Declaration,
}

/// What readers notice beside the terms they build.
#[derive(Default)]
pub struct Findings {
    pub notes: RefCell<Vec<Error>>,
    /// A numeral above 0 was written in digits.
    pub digits: Cell<bool>,
    /// Abstract syntax was written.
    pub abstract_syntax: Cell<bool>,
}

/// Reads parts of one source.
#[derive(Clone)]
pub struct Reader<'a> {
    pub signature: &'a Signature,
    pub source: &'a Arc<Source>,
    /// The source's text with its comments blanked, so that spans hold in both.
    pub text: &'a str,
    pub reading: Reading<'a>,
    /// Each letter is a variable of its own.
    pub letters: bool,
    /// Type names with a capital are base types, not unknowns.
    pub base_types: bool,
    pub(super) findings: std::rc::Rc<Findings>,
    pub(super) wanted: Option<SortId>,
    /// Where the piece that is being parsed starts.
    pub(super) base: usize,
}

/// A term and where it was written.
pub type Spanned = (Term, Span);

impl<'a> Reader<'a> {
    pub fn new(signature: &'a Signature, source: &'a Arc<Source>, text: &'a str, reading: Reading<'a>) -> Reader<'a> {
        let findings = std::rc::Rc::default();
        Reader { signature, source, text, reading, letters: false, base_types: false, findings, wanted: None, base: 0 }
    }

    /// Reads a span in the language's notation, or as a type when that is the sort wanted.
    pub fn term(&self, span: Span, wanted: Option<SortId>) -> Result<Term> {
        let is_type = wanted.is_some() && wanted == self.signature.types();
        let read = if is_type { types::read } else { self.signature.notation.read };
        let span = scan::trim(self.text, span);
        self.check_brackets(span.clone())?;
        let reader = Reader { base: span.start, wanted, ..self.clone() };
        let term = deep(|| read(&reader, &self.with_calls_marked(span.clone())));
        let term = term.map_err(|error| self.with_wrong_case(error, span.clone()))?;
        if term.depth() > TERM_DEPTH { Err(self.too_deep(span)) } else { Ok(term) }
    }

    /// Names a keyword in the wrong case, where that is the likely cause of an error that has no other advice.
    fn with_wrong_case(&self, error: Error, span: Span) -> Error {
        let meant = |word: &str| {
            self.signature
                .notation
                .unfinished
                .iter()
                .find(|own| own.eq_ignore_ascii_case(word))
                .filter(|_| !self.signature.notation.keywords.contains(&word))
        };
        let is_open = error.help.is_none() && !error.is_limit() && !error.message.contains("did you mean");
        match scan::tokens(&self.text[span]).filter(|_| is_open).find_map(|(_, word)| Some((word, meant(word)?))) {
            Some((word, meant)) if word != *meant => error.help(format!("`{word}` is written `{meant}`: case matters")),
            _ => error,
        }
    }

    pub fn error(&self, span: Span, message: impl Into<String>) -> Error {
        Error::at(self.source, span, message)
    }

    /// Whether a numeral above 0 has been read in digits.
    pub fn saw_digits(&self) -> bool {
        self.findings.digits.get()
    }

    pub(super) fn too_deep(&self, span: Span) -> Error {
        self.error(span, format!("this term passes the depth limit of {} levels", grouped(TERM_DEPTH))).limit()
    }

    pub(super) fn check_brackets(&self, span: Span) -> Result<()> {
        let mut open: Vec<(Span, char)> = Vec::new();
        for (index, c) in self.text[span.clone()].char_indices() {
            let here = span.start + index..span.start + index + c.len_utf8();
            if open.len() > NESTING {
                let message = format!("brackets pass the nesting limit of {} levels", grouped(NESTING));
                return Err(self.error(here, message).limit());
            } else if scan::closer_of(c).is_some() {
                open.push((here, c));
            } else if scan::is_closer(c) {
                match open.pop() {
                    None => return Err(self.error(here, format!("this `{c}` closes nothing"))),
                    Some((_, opener)) if scan::closer_of(opener) == Some(c) => {}
                    Some((_, opener)) => return Err(self.error(here, format!("`{opener}` is closed by this `{c}`"))),
                }
            }
        }
        open.pop().map_or(Ok(()), |(at, opener)| Err(self.error(at, format!("this `{opener}` is never closed"))))
    }

    fn with_calls_marked(&self, span: Span) -> String {
        let piece = &self.text[span];
        let mut marked = piece.to_string();
        for (start, word) in scan::tokens(piece).filter(|(_, word)| scan::is_word(word)) {
            let open = piece.len() - piece[start + word.len()..].trim_start_matches(' ').len();
            let is_call = || match self.reading {
                Reading::Declaration => {
                    let keyword = word.split('_').next().unwrap_or(word);
                    let known = self.signature.notation.keywords.contains(&keyword);
                    !known && self.signature.sort_named(word).is_none()
                }
                _ => !self.is_defined(word) && self.takes_arguments(word),
            };
            if piece[open..].starts_with('(') && is_call() {
                // The mark goes right after the word, and any spaces after the mark.
                let spaces = " ".repeat(open - start - word.len());
                marked.replace_range(start + word.len()..=open, &format!("{CALL}{spaces}"));
            }
        }
        marked
    }

    fn takes_arguments(&self, word: &str) -> bool {
        self.signature.constructor_named(word).is_some_and(|constructor| !constructor.arguments.is_empty())
    }

    pub(super) fn parse<'t, P: Parser<R>, R: RuleType>(&self, rule: R, text: &'t str) -> Result<Pair<'t, R>> {
        let stack = (text.len() * 4096).clamp(256 * 1024, PARSER_STACK);
        let parsed = stacker::maybe_grow(stack, stack, || P::parse(rule, text).ok()?.next());
        // The grammars accept any balanced text, so only the stack can stop them.
        parsed.ok_or_else(|| self.too_deep(self.base..self.base + text.len()))
    }

    pub(super) fn span<R: RuleType>(&self, pair: &Pair<R>) -> Span {
        scan::trim(self.text, self.base + pair.as_span().start()..self.base + pair.as_span().end())
    }

    pub(super) fn is_defined(&self, word: &str) -> bool {
        matches!(self.reading, Reading::Input(defined) if defined.contains(word))
    }

    pub(super) fn is_input(&self) -> bool {
        matches!(self.reading, Reading::Input(_))
    }

    pub(super) fn note(&self, note: Error) {
        self.findings.notes.borrow_mut().push(note);
    }

    /// The word or the symbol that comes next in the source.
    pub(super) fn next_token(&self, offset: usize) -> Option<(Span, &'a str)> {
        let rest = &self.text[offset..];
        scan::tokens(rest).next().map(|(start, token)| (offset + start..offset + start + token.len(), token))
    }

    /// The error for a place where `what` should stand.
    pub(super) fn missing(&self, offset: usize, what: &str) -> Error {
        let before = self.text[..offset].trim_end();
        let line = &before[before.rfind('\n').map_or(0, |newline| newline + 1)..];
        let after = scan::tokens(line).last().map(|(_, token)| match scan::is_word(token) {
            true => format!(" after `{token}`"),
            false => format!(
                " after `{}`",
                &line[line.trim_end_matches(|c| ":=<>-&|!".contains(c)).len().min(line.len() - token.len())..]
            ),
        });
        let after = after.unwrap_or_default();
        match self.next_token(offset).filter(|(span, _)| !self.text[before.len()..span.start].contains('\n')) {
            Some((span, token)) => self.error(span, format!("{what} is missing{after}; found `{token}`")),
            None => self.error(before.len()..before.len(), format!("{what} is missing{after}")),
        }
    }

    /// The error for a form that lacks one of its words, such as an `if` with no `else`.
    pub(super) fn lacks(&self, form: Span, word: &str, shape: &str) -> Error {
        let (span, first) = self.next_token(form.start).unwrap_or((form, ""));
        self.error(span, format!("this `{first}` has no `{word}`")).help(format!("write `{shape}`"))
    }

    /// Refuses what a grammar could not read.
    pub(super) fn no_junk<R: RuleType>(&self, junk: Option<Pair<R>>) -> Result<()> {
        match junk.map(|junk| self.span(&junk)).filter(|span| !span.is_empty()) {
            Some(span) => Err(self.unexpected(span.start)),
            None => Ok(()),
        }
    }

    pub(super) fn unexpected(&self, offset: usize) -> Error {
        let (span, token) = self.next_token(offset).unwrap_or((offset..offset, ""));
        let partners = self.signature.notation.partners;
        let message = match partners.iter().find(|pair| pair.1 == token || (pair.0, token) == ("if", "then")) {
            Some((opener, _)) => format!("this `{token}` belongs to no `{opener}`"),
            None if token.starts_with(|c| ('␀'..='␟').contains(&c) || c == '\u{fffd}') => {
                "a control character cannot be part of a term".into()
            }
            None => format!("unexpected `{token}`: {} has no place for it here", self.signature.language),
        };
        self.error(span, message)
    }

    /// A constructor over its children, if the language has it and each child is of the right sort.
    pub(super) fn build(&self, tag: Symbol, children: Vec<Spanned>, span: Span) -> Result<Term> {
        if !matches!(self.reading, Reading::Declaration) {
            let constructor = self.signature.constructor(tag).ok_or_else(|| self.unavailable(tag, span.clone()))?;
            for ((child, span), argument) in children.iter().zip(&constructor.arguments) {
                let body = (0..argument.binders).fold(child, |term, _| term.as_scope().map_or(term, |scope| scope.1));
                self.check_sort(body, span.clone(), argument.sort)?;
            }
        }
        let term = Term::new(tag, children.into_iter().map(|(child, _)| child).collect());
        if term.depth() > TERM_DEPTH { Err(self.too_deep(span)) } else { Ok(term) }
    }

    pub(super) fn unavailable(&self, tag: Symbol, span: Span) -> Error {
        let (span, token) = self.next_token(span.start).unwrap_or((span, ""));
        let language = &self.signature.language;
        match (self.signature.provider)(tag) {
            Some(flag) => self.error(span, format!("`{token}` is not part of plain {language}; it needs `{flag}`")),
            None => self.error(span, format!("`{token}` is not part of {language}")),
        }
    }

    pub(super) fn check_sort(&self, term: &Term, span: Span, wanted: SortId) -> Result<()> {
        let (signature, sort) = (self.signature, &self.signature.sorts[wanted]);
        let own = signature.sort_of_metavariable(term);
        let fits = own.map_or(sort.admits(term.tag()), |own| signature.sorts[own].overlaps(sort));
        let is_defined = || term.tag() == tag::NAME && term.name().is_some_and(|name| self.is_defined(&name.text()));
        if fits || term.tag() == tag::SUBST || is_defined() || matches!(self.reading, Reading::Declaration) {
            return Ok(());
        }
        let found = own.or_else(|| signature.sort_admitting(term.tag())).map(|sort| signature.sorts[sort].one());
        let found = found.map(|found| format!(", but this is {found}")).unwrap_or_default();
        Err(self.error(span, format!("{} is needed here{found}", sort.one())))
    }

    /// A word alone: a metavariable, a constant, a defined name or a variable.
    pub(super) fn name(&self, word: &str, span: Span) -> Result<Term> {
        if !self.is_input() && self.signature.sort_named(word).is_some() {
            return Ok(Term::metavariable(word));
        }
        match self.signature.constructor_named(word) {
            _ if self.is_defined(word) => Ok(Term::variable(word)),
            _ if matches!(self.reading, Reading::Declaration) => Ok(Term::constant(Symbol::new(word))),
            Some(constructor) if constructor.arguments.is_empty() => Ok(Term::constant(constructor.tag)),
            Some(_) => Err(self.error(span, format!("`{word}` takes its arguments in parentheses"))),
            None if self.is_input() && self.signature.has_variables() => Ok(Term::variable(word)),
            None => Err(self.unknown(word, span)),
        }
    }

    pub(super) fn unknown(&self, word: &str, span: Span) -> Error {
        if (self.signature.provider)(Symbol::new(word)).is_some() {
            return self.unavailable(Symbol::new(word), span);
        }
        let mut words = self.signature.words();
        let error = match self.reading {
            Reading::Input(defined) => {
                words.extend(std::collections::BTreeSet::from_iter(defined.iter().cloned()));
                self.error(span, format!("`{word}` is unknown in {}", self.signature.language))
            }
            _ => {
                let stems: Vec<_> = self.signature.sorts.iter().flat_map(|sort| sort.stems.clone()).collect();
                let help = format!("metavariables are {}, with digits or primes", stems.join(", "));
                self.error(span, format!("unknown constructor or metavariable `{word}`")).help(help)
            }
        };
        error.suggest(word, words.iter().map(String::as_str))
    }

    /// A word in a binder's place.
    pub(super) fn binder(&self, word: &str, span: Span) -> Result<Term> {
        let name = if self.is_input() { Term::variable(word) } else { self.name(word, span.clone())? };
        let sort = self.signature.sort_of_metavariable(&name);
        let is_name =
            self.is_input() || sort.is_some_and(|sort| Some(sort) == self.signature.sort_admitting(tag::NAME));
        if !is_name || self.signature.constructor_named(word).is_some() {
            return Err(self.error(span, format!("`{word}` cannot be the name of a variable")));
        }
        Ok(name)
    }

    /// Digits that stand for a chain of `succ`.
    pub(super) fn numeral(&self, span: Span) -> Result<Term> {
        self.build(tag::ZERO, Vec::new(), span.clone())?;
        let number = self.text[span.clone()].parse().ok().filter(|&number| number <= NUMERAL);
        let too_large = || self.error(span, format!("this passes the numeral limit of {}", grouped(NUMERAL))).limit();
        let number = number.ok_or_else(too_large)?;
        self.findings.digits.set(self.findings.digits.get() || number > 0);
        Ok(Term::numeral(number))
    }

    pub(super) fn integer(&self, span: Span) -> Result<Term> {
        let digits = &self.text[span.clone()];
        if digits.len() as u64 > INTEGER_BITS * 3 / 10 {
            return Err(self
                .error(span, format!("this passes the integer limit of {} bits", grouped(INTEGER_BITS)))
                .limit());
        }
        let number = digits.parse::<BigInt>().map_err(|_| self.error(span, format!("`{digits}` is not an integer")))?;
        Ok(Term::big_integer(number))
    }
}
