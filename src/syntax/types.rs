//! The notation of types, which every language that has them shares.

use pest::iterators::Pair;

use super::notation::Form;
use super::reader::Spanned;
use super::{Reader, Result, Span, closest};
use crate::limits::deep;
use crate::term::{Symbol, Term, tag};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/common.pest"]
#[grammar = "../grammar/types.pest"]
struct Grammar;

/// Loosest first. All three group to the right.
pub const FORMS: &[Form] =
    &[(tag::ARROW, 0, "$0^1 → $1"), (tag::SUM, 1, "$0^2 + $1^1"), (tag::PRODUCT, 2, "$0^3 × $1^2")];

pub fn read(reader: &Reader, text: &str) -> Result<Term> {
    group(reader, reader.parse::<Grammar, _>(Rule::whole, text)?)
}

fn group(reader: &Reader, pair: Pair<Rule>) -> Result<Term> {
    let start = reader.span(&pair).start;
    let mut parts = pair.into_inner();
    let (mut operands, mut operators): (Vec<Spanned>, Vec<(usize, Span)>) = (Vec::new(), Vec::new());
    for part in parts.next().into_iter().flat_map(Pair::into_inner) {
        let level = match part.as_str() {
            _ if part.as_rule() == Rule::slot => {
                operands.push(slot(reader, part)?);
                continue;
            }
            "+" => 1,
            "×" | "*" => 2,
            _ => 0,
        };
        combine(reader, &mut operands, &mut operators, level + 1)?;
        operators.push((level, reader.span(&part)));
    }
    combine(reader, &mut operands, &mut operators, 0)?;
    reader.no_junk(parts.next())?;
    operands.pop().map(|(term, _)| term).ok_or_else(|| reader.missing(start, "a type"))
}

/// Applies the pending operators of this level and tighter.
fn combine(
    reader: &Reader,
    operands: &mut Vec<Spanned>,
    operators: &mut Vec<(usize, Span)>,
    least: usize,
) -> Result<()> {
    while let Some((level, span)) = operators.pop_if(|(level, _)| *level >= least) {
        let both = operands.split_off(operands.len() - 2);
        let whole = both[0].1.start..both[1].1.end;
        operands.push((reader.build(FORMS[level].0, both, span)?, whole));
    }
    Ok(())
}

fn slot(reader: &Reader, slot: Pair<Rule>) -> Result<Spanned> {
    let span = reader.span(&slot);
    let inner = slot.into_inner().next().ok_or_else(|| reader.missing(span.start, "a type"))?;
    let term = match inner.as_rule() {
        Rule::group => deep(|| group(reader, inner))?,
        Rule::call => reader.call(span.clone())?,
        _ => name(reader, inner.as_str(), span.clone())?,
    };
    Ok((term, span))
}

fn name(reader: &Reader, word: &str, span: Span) -> Result<Term> {
    let signature = reader.signature;
    if !reader.is_input() || signature.constructor_named(word).is_some() {
        return reader.name(word, span);
    } else if signature.sort_admitting(tag::UNKNOWN).is_none() {
        return Err(reader.unknown(word, span));
    }
    let declared = signature.constructors.iter().filter(|constructor| Some(constructor.sort) == signature.types());
    let declared: Vec<_> = declared.map(|constructor| constructor.tag.to_string()).collect();
    match closest(word, declared.iter().map(String::as_str)).filter(|_| word.len() > 2) {
        Some(known) if known.eq_ignore_ascii_case(word) => {
            return Err(reader.error(span, format!("the type `{known}` is written so, not `{word}`: case matters")));
        }
        Some(known) => {
            let message = format!("`{word}` is read as an unknown type; did you mean `{known}`?");
            reader.note(reader.error(span, message).warning());
        }
        None => {}
    }
    let is_base = reader.base_types && word.starts_with(char::is_uppercase);
    Ok(Term::named(if is_base { tag::BASE } else { tag::UNKNOWN }, Symbol::new(word)))
}
