//! The notation of the untyped λ-calculus, and the reader that the typed one builds on.

use std::iter::Peekable;
use std::vec::IntoIter;

use pest::iterators::Pair;

use super::reader::Spanned;
use super::{Notation, Reader, Result, Span};
use crate::limits::{CHURCH_NUMERAL, deep, grouped};
use crate::term::{Term, tag};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/common.pest"]
#[grammar = "../grammar/lambda.pest"]
struct Grammar;

pub const NOTATION: Notation = Notation {
    forms: &[(tag::LAMBDA, 0, "λ$00. $01"), (tag::APP, 1, "$0^1 $1^2")],
    keywords: &["lambda", "let", "in"],
    partners: &[("let", "in")],
    unfinished: &["lambda", "let", "in"],
    encoded_number: church_number,
    ..Notation::usual("lambda", |reader, text| read(reader, text, false))
};

pub(super) fn read(reader: &Reader, text: &str, typed: bool) -> Result<Term> {
    let whole = reader.parse::<Grammar, _>(if typed { Rule::whole_typed } else { Rule::whole }, text)?;
    Calculus { reader, typed, bound: Vec::new() }.group(whole)
}

/// One member of an application: a name that may yet turn out to be an operator, or anything else.
pub(super) enum Member<'t> {
    Name(&'t str, Span),
    Other(Pair<'t, Rule>),
}

pub(super) type Members<'t> = Peekable<IntoIter<Member<'t>>>;

pub(super) struct Calculus<'r, 't> {
    pub reader: &'r Reader<'r>,
    typed: bool,
    /// The binders around the place that is being read.
    pub bound: Vec<&'t str>,
}

pub(super) fn parts<'t>(pair: &Pair<'t, Rule>, rule: Rule) -> impl Iterator<Item = Pair<'t, Rule>> + use<'t> {
    pair.clone().into_inner().filter(move |part| part.as_rule() == rule)
}

impl<'t> Calculus<'_, 't> {
    fn group(&mut self, pair: Pair<'t, Rule>) -> Result<Term> {
        let (term, _) = self.first_slot(&pair)?;
        self.reader.no_junk(parts(&pair, Rule::junk).next()).map(|()| term)
    }

    pub fn first_slot(&mut self, pair: &Pair<'t, Rule>) -> Result<Spanned> {
        let slot = parts(pair, Rule::slot).next();
        self.slot(slot.ok_or_else(|| self.reader.missing(self.reader.span(pair).end, "a term"))?)
    }

    /// An application, which groups to the left.
    pub fn slot(&mut self, slot: Pair<'t, Rule>) -> Result<Spanned> {
        let span = self.reader.span(&slot);
        let mut members = Vec::new();
        for pair in slot.into_inner() {
            match pair.as_rule() {
                Rule::name => {
                    members.extend(self.names(&pair).into_iter().map(|(word, span)| Member::Name(word, span)))
                }
                _ => members.push(Member::Other(pair)),
            }
        }
        let mut members = members.into_iter().peekable();
        let mut function = self.operand(&mut members, span.start)?;
        while members.peek().is_some() {
            let argument = self.operand(&mut members, span.end)?;
            let whole = span.start..argument.1.end;
            function = (self.reader.build(tag::APP, vec![function, argument], whole.clone())?, whole);
        }
        Ok(function)
    }

    /// A word as one name, or as one name a letter.
    fn names(&self, name: &Pair<'t, Rule>) -> Vec<(&'t str, Span)> {
        let (word, span, reader) = (name.as_str(), self.reader.span(name), self.reader);
        let is_known = reader.is_defined(word) || reader.signature.constructor_named(word).is_some();
        if !reader.letters || is_known || word.contains('_') || (self.typed && super::stlc::is_special(word)) {
            return vec![(word, span)];
        }
        let starts: Vec<_> =
            word.match_indices(char::is_alphabetic).map(|(start, _)| start).chain([word.len()]).collect();
        starts.windows(2).map(|at| (&word[at[0]..at[1]], span.start + at[0]..span.start + at[1])).collect()
    }

    /// The next member with the substitutions and projections that follow it.
    pub fn operand(&mut self, members: &mut Members<'t>, offset: usize) -> Result<Spanned> {
        let mut operand = self.bare_operand(members, offset)?;
        let is_suffix = |member: &Member| matches!(member, Member::Other(pair) if matches!(pair.as_rule(), Rule::substitution | Rule::projection));
        while let Some(Member::Other(suffix)) = members.next_if(is_suffix) {
            let (span, whole) = (self.reader.span(&suffix), operand.1.start..self.reader.span(&suffix).end);
            let term = match suffix.as_str() {
                ".1" => self.reader.build(tag::FIRST, vec![operand], span)?,
                ".2" => self.reader.build(tag::SECOND, vec![operand], span)?,
                _ => self.substitution(operand.0, suffix)?,
            };
            operand = (term, whole);
        }
        Ok(operand)
    }

    pub fn bare_operand(&mut self, members: &mut Members<'t>, offset: usize) -> Result<Spanned> {
        deep(|| match members.next() {
            None => Err(self.reader.missing(offset, "a term")),
            Some(Member::Name(word, span)) if self.typed => self.typed_name(word, span, members),
            Some(Member::Name(word, span)) => Ok((self.reader.name(word, span.clone())?, span)),
            Some(Member::Other(pair)) => Ok((self.atom(pair.clone())?, self.reader.span(&pair))),
        })
    }

    fn atom(&mut self, pair: Pair<'t, Rule>) -> Result<Term> {
        let span = self.reader.span(&pair);
        match pair.as_rule() {
            Rule::group => self.group(pair),
            Rule::call => self.reader.call(span),
            Rule::abstraction => self.abstraction(pair),
            Rule::let_in => self.let_in(pair),
            Rule::number if self.typed => self.reader.numeral(span),
            Rule::number => self.church_numeral(span),
            _ => self.typed_atom(pair),
        }
    }

    /// Brings a name into scope, until the caller truncates `bound`.
    pub fn bind(&mut self, word: &'t str, span: Span) -> Result<Term> {
        if self.typed && self.is_operator(word) {
            return Err(self
                .reader
                .error(span, format!("`{word}` is a keyword, and cannot be the name of a variable")));
        }
        self.bound.push(word);
        self.reader.binder(word, span)
    }

    fn abstraction(&mut self, pair: Pair<'t, Rule>) -> Result<Term> {
        let (reader, span, outer) = (self.reader, self.reader.span(&pair), self.bound.len());
        let is_mu = parts(&pair, Rule::mu).next().is_some();
        let mut binders: Vec<(Term, Spanned)> = Vec::new();
        let has_body = parts(&pair, Rule::slot).next().is_some();
        for binder in parts(&pair, Rule::binder) {
            for (word, span) in parts(&binder, Rule::name).flat_map(|name| self.names(&name)).collect::<Vec<_>>() {
                binders.push((self.bind(word, span.clone())?, (Term::constant(tag::HOLE), span)));
            }
            if let (Some(annotation), Some(last)) = (parts(&binder, Rule::annotation).next(), binders.last_mut()) {
                let span = reader.span(&annotation);
                if !self.typed {
                    return Err(reader.error(span, "the untyped λ-calculus has no types").help("use `--lang stlc`"));
                } else if has_body {
                    last.1 = (reader.term(span.clone(), reader.signature.types())?, span);
                }
            }
        }
        if binders.is_empty() {
            return Err(reader.missing(reader.next_token(span.start).map_or(span.end, |(at, _)| at.end), "a variable"));
        } else if !has_body {
            return Err(reader.lacks(span, ".", if self.typed { "λx:Bool. body" } else { "λx. body" }));
        }
        let (mut body, body_span) = self.first_slot(&pair)?;
        self.bound.truncate(outer);
        for (variable, annotation) in binders.into_iter().rev() {
            let scope = (Term::scope(variable, body), body_span.clone());
            body = match self.typed {
                true => reader.build(if is_mu { tag::MU } else { tag::ABS }, vec![annotation, scope], span.clone())?,
                false => reader.build(tag::LAMBDA, vec![scope], span.clone())?,
            };
        }
        Ok(body)
    }

    /// A constructor of the typed calculus, and in the untyped one short for a β-redex.
    fn let_in(&mut self, pair: Pair<'t, Rule>) -> Result<Term> {
        let (reader, span, outer) = (self.reader, self.reader.span(&pair), self.bound.len());
        let mut bindings = Vec::new();
        for binding in parts(&pair, Rule::binding) {
            let value = self.first_slot(&binding)?;
            for name in parts(&binding, Rule::name) {
                bindings.push((self.bind(name.as_str(), reader.span(&name))?, value.clone()));
            }
        }
        if bindings.is_empty() || parts(&pair, Rule::in_word).next().is_none() {
            return Err(reader.lacks(span, if bindings.is_empty() { "=" } else { "in" }, "let x = … in …"));
        }
        let (mut body, body_span) = self.first_slot(&pair)?;
        self.bound.truncate(outer);
        for (variable, value) in bindings.into_iter().rev() {
            let scope = (Term::scope(variable, body), body_span.clone());
            body = if self.typed {
                reader.build(tag::LET, vec![value, scope], span.clone())?
            } else {
                let function = (reader.build(tag::LAMBDA, vec![scope], span.clone())?, span.clone());
                reader.build(tag::APP, vec![function, value], span.clone())?
            };
        }
        Ok(body)
    }

    fn substitution(&mut self, body: Term, suffix: Pair<'t, Rule>) -> Result<Term> {
        let (reader, span) = (self.reader, self.reader.span(&suffix));
        let (argument, _) = self.first_slot(&suffix)?;
        let malformed = || reader.error(span.clone(), "a substitution is written `M[N/x]` or `M{x := N}`");
        let name = parts(&suffix, Rule::name).next().ok_or_else(malformed)?;
        reader.no_junk(parts(&suffix, Rule::junk).next())?;
        let scope = Term::scope(reader.binder(name.as_str(), reader.span(&name))?, body);
        let term = Term::of(tag::SUBST, [scope, argument]);
        if term.depth() > crate::limits::TERM_DEPTH { Err(reader.too_deep(span)) } else { Ok(term) }
    }

    fn church_numeral(&self, span: Span) -> Result<Term> {
        let number = self.reader.text[span.clone()].parse().ok().filter(|&number| number <= CHURCH_NUMERAL);
        let message = || format!("this passes the Church numeral limit of {}", grouped(CHURCH_NUMERAL));
        let number: u64 = number.ok_or_else(|| self.reader.error(span, message()).limit())?;
        self.reader.findings.digits.set(true);
        let (f, x) = (Term::variable("f"), Term::variable("x"));
        let body = (0..number).fold(x.clone(), |body, _| Term::of(tag::APP, [f.clone(), body]));
        Ok([x, f].into_iter().fold(body, |body, variable| Term::of(tag::LAMBDA, [Term::scope(variable, body)])))
    }
}

/// The n of `λf. λx. fⁿ x`.
fn church_number(term: &Term) -> Option<u64> {
    fn abstraction(term: &Term) -> Option<(&Term, &Term)> {
        term.children().first().filter(|_| term.tag() == tag::LAMBDA)?.as_scope()
    }
    let (f, inner) = abstraction(term)?;
    let (x, mut body) = abstraction(inner)?;
    let mut count = 0;
    while let (tag::APP, [function, argument]) = (body.tag(), body.children()) {
        if function != f || f == x {
            return None;
        }
        (body, count) = (argument, count + 1);
    }
    (body == x).then_some(count)
}
