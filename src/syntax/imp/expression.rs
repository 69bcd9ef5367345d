//! Integer and boolean expressions, read by the precedence of their operators.

use pest::iterators::Pair;

use super::Rule;
use crate::limits::deep;
use crate::syntax::reader::Spanned;
use crate::syntax::{Reader, Result, Span};
use crate::term::{Symbol, Term, tag};

struct Operator {
    tag: Symbol,
    level: u8,
    operands: usize,
    span: Span,
}

fn operator(reader: &Reader, pair: &Pair<Rule>) -> Operator {
    let is_prefix = pair.as_rule() == Rule::prefix;
    let (tag, level) = match pair.as_str().to_lowercase().as_str() {
        "-" if is_prefix => (tag::NEG, 7),
        _ if is_prefix => (tag::NOT, 3),
        "*" | "×" => (tag::MUL, 6),
        "/" => (tag::DIV, 6),
        "+" => (tag::ADD, 5),
        "-" => (tag::SUB, 5),
        "=" | "==" => (tag::EQ, 4),
        "!=" | "<>" | "≠" => (tag::NE, 4),
        "<" => (tag::LT, 4),
        ">" => (tag::GT, 4),
        "<=" | "≤" => (tag::LE, 4),
        ">=" | "≥" => (tag::GE, 4),
        "&&" | "/\\" | "∧" | "and" => (tag::AND, 2),
        _ => (tag::OR, 1),
    };
    Operator { tag, level, operands: if is_prefix { 1 } else { 2 }, span: reader.span(pair) }
}

/// An expression with nothing after it.
pub fn group(reader: &Reader, pair: Pair<Rule>) -> Result<Term> {
    let (term, _) = within(reader, &pair)?;
    reader.no_junk(pair.into_inner().last()).map(|()| term)
}

/// The expression that is part of `pair`.
pub fn within(reader: &Reader, pair: &Pair<Rule>) -> Result<Spanned> {
    let (mut operands, mut operators) = (Vec::new(), Vec::new());
    let expression = pair.clone().into_inner().find(|part| part.as_rule() == Rule::expression);
    for part in expression.into_iter().flat_map(Pair::into_inner) {
        if part.as_rule() == Rule::infix {
            let infix = operator(reader, &part);
            combine(reader, &mut operands, &mut operators, infix.level)?;
            operators.push(infix);
            continue;
        }
        let end = reader.span(&part).end;
        let (prefixes, mut atom): (Vec<_>, Vec<_>) = part.into_inner().partition(|part| part.as_rule() == Rule::prefix);
        operators.extend(prefixes.iter().map(|prefix| operator(reader, prefix)));
        let atom = atom.pop().ok_or_else(|| reader.missing(end, "an expression"))?;
        let span = reader.span(&atom);
        let term = match atom.as_rule() {
            Rule::group => deep(|| group(reader, atom))?,
            Rule::number => reader.integer(span.clone())?,
            Rule::call => reader.call(span.clone())?,
            _ => name(reader, atom.as_str(), span.clone())?,
        };
        operands.push((term, span));
    }
    combine(reader, &mut operands, &mut operators, 0)?;
    operands.pop().ok_or_else(|| reader.missing(reader.span(pair).end, "an expression"))
}

/// A variable or a constant; `true`, `false` and `skip` may be written in any case.
pub fn name(reader: &Reader, word: &str, span: Span) -> Result<Term> {
    let constant = ["true", "false", "skip"].into_iter().find(|constant| constant.eq_ignore_ascii_case(word));
    reader.name(constant.unwrap_or(word), span)
}

/// Applies the pending operators of this level and tighter, which groups them to the left.
fn combine(reader: &Reader, operands: &mut Vec<Spanned>, operators: &mut Vec<Operator>, least: u8) -> Result<()> {
    while let Some(operator) = operators.pop_if(|operator| operator.level >= least) {
        let taken = operands.split_off(operands.len() - operator.operands);
        let span = operator.span.start.min(taken[0].1.start)..taken[operator.operands - 1].1.end;
        operands.push((reader.build(operator.tag, taken, operator.span)?, span));
    }
    Ok(())
}
