//! The notation of booleans and arithmetic.

use pest::iterators::Pair;

use super::notation::ATOM;
use super::reader::Spanned;
use super::{Notation, Reader, Result};
use crate::limits::deep;
use crate::term::{Term, tag};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/common.pest"]
#[grammar = "../grammar/arith.pest"]
struct Grammar;

pub const NOTATION: Notation = Notation {
    forms: &[
        (tag::IF, 0, "if $0 then $1 else $2"),
        (tag::SUCC, 1, "succ $0^2"),
        (tag::PRED, 1, "pred $0^2"),
        (tag::ISZERO, 1, "iszero $0^2"),
        (tag::ZERO, ATOM, "0"),
    ],
    keywords: &["if", "then", "else", "succ", "pred", "iszero", "isZero"],
    partners: &[("if", "else")],
    unfinished: &["if", "then", "else", "succ", "pred", "iszero", "isZero"],
    ..Notation::usual("arith", read)
};

pub(super) const CONDITIONAL: &str = "if … then … else …";

fn read(reader: &Reader, text: &str) -> Result<Term> {
    term(reader, reader.parse::<Grammar, _>(Rule::whole, text)?)
}

fn slot(reader: &Reader, slot: Pair<Rule>) -> Result<Spanned> {
    let span = reader.span(&slot);
    let inner = slot.into_inner().next().ok_or_else(|| reader.missing(span.start, "a term"))?;
    Ok((deep(|| term(reader, inner))?, span))
}

fn term(reader: &Reader, pair: Pair<Rule>) -> Result<Term> {
    let (span, text) = (reader.span(&pair), pair.as_str());
    let slots = || pair.clone().into_inner().filter(|part| part.as_rule() == Rule::slot).map(|part| slot(reader, part));
    match pair.as_rule() {
        Rule::conditional => match slots().collect::<Result<Vec<_>>>()? {
            parts if parts.len() == 3 => reader.build(tag::IF, parts, span),
            parts => Err(reader.lacks(span, if parts.len() == 1 { "then" } else { "else" }, CONDITIONAL)),
        },
        Rule::operation => {
            let operator = match text {
                _ if text.starts_with("succ") => tag::SUCC,
                _ if text.starts_with("pred") => tag::PRED,
                _ => tag::ISZERO,
            };
            // A missing operator is the first thing to report, before anything in its operand.
            reader.build(operator, Vec::new(), span.clone())?;
            reader.build(operator, slots().collect::<Result<_>>()?, span)
        }
        Rule::number => reader.numeral(span),
        Rule::call => reader.call(span),
        Rule::name if matches!(text, "T" | "F") && reader.is_input() && !reader.is_defined(text) => {
            Ok(Term::boolean(text == "T"))
        }
        Rule::name => reader.name(text, span),
        _ => {
            let (inner, _) = slots().next().ok_or_else(|| reader.missing(span.start, "a term"))??;
            reader.no_junk(pair.into_inner().last()).map(|()| inner)
        }
    }
}
