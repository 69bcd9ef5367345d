//! The notation of MiniLisp, concrete and abstract.

use pest::iterators::Pair;

use super::notation::{ATOM, Comments};
use super::reader::Spanned;
use super::{Notation, Reader, Result, Span};
use crate::limits::deep;
use crate::term::{Symbol, Term, tag};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/common.pest"]
#[grammar = "../grammar/minilisp.pest"]
struct Grammar;

pub const NOTATION: Notation = Notation {
    forms: &[
        (tag::ADD, ATOM, "(+ $0 $1)"),
        (tag::SUB, ATOM, "(- $0 $1)"),
        (tag::MUL, ATOM, "(* $0 $1)"),
        (tag::DIV, ATOM, "(/ $0 $1)"),
        (tag::NOT, ATOM, "(not $0)"),
        (tag::ADD1, ATOM, "(add1 $0)"),
        (tag::SUB1, ATOM, "(sub1 $0)"),
        (tag::SQRT, ATOM, "(sqrt $0)"),
    ],
    abstract_forms: &[
        (tag::INT, ATOM, "Num($)"),
        (tag::TRUE, ATOM, "Bool(true)"),
        (tag::FALSE, ATOM, "Bool(false)"),
        (tag::ADD, ATOM, "Add($0, $1)"),
        (tag::SUB, ATOM, "Sub($0, $1)"),
        (tag::MUL, ATOM, "Mul($0, $1)"),
        (tag::DIV, ATOM, "Div($0, $1)"),
        (tag::NOT, ATOM, "Not($0)"),
        (tag::ADD1, ATOM, "Add1($0)"),
        (tag::SUB1, ATOM, "Sub1($0)"),
        (tag::SQRT, ATOM, "Sqrt($0)"),
    ],
    keywords: &[
        "not", "add1", "sub1", "sqrt", "Num", "Bool", "Add", "Sub", "Mul", "Div", "Add1", "Sub1", "Sqrt", "Not",
    ],
    comments: Comments::Lisp,
    ..Notation::usual("minilisp", read)
};

/// Each operator's concrete and abstract name, its tag, and how many operands it takes.
const OPERATORS: &[(&str, &str, Symbol, usize)] = &[
    ("+", "Add", tag::ADD, 2),
    ("-", "Sub", tag::SUB, 2),
    ("*", "Mul", tag::MUL, 2),
    ("×", "Mul", tag::MUL, 2),
    ("/", "Div", tag::DIV, 2),
    ("not", "Not", tag::NOT, 1),
    ("add1", "Add1", tag::ADD1, 1),
    ("sub1", "Sub1", tag::SUB1, 1),
    ("sqrt", "Sqrt", tag::SQRT, 1),
];

fn read(reader: &Reader, text: &str) -> Result<Term> {
    let mut parts = reader.parse::<Grammar, _>(Rule::whole, text)?.into_inner();
    let inner = parts.next().and_then(|slot| slot.into_inner().next());
    let term = term(reader, inner.ok_or_else(|| reader.missing(reader.base, "an expression"))?)?;
    reader.no_junk(parts.next()).map(|()| term)
}

fn term(reader: &Reader, pair: Pair<Rule>) -> Result<Term> {
    let span = reader.span(&pair);
    match (pair.as_rule(), pair.as_str()) {
        (Rule::integer, _) => reader.integer(span),
        (Rule::call, _) => reader.call(span),
        (Rule::name, "#t" | "#true") => Ok(Term::boolean(true)),
        (Rule::name, "#f" | "#false") => Ok(Term::boolean(false)),
        (Rule::name, word) if NOTATION.keywords.contains(&word) && !reader.is_defined(word) => {
            Err(reader.error(span, format!("`{word}` needs parentheses, as in `(add1 2)` or `Add1(Num(2))`")))
        }
        (Rule::name, word) => reader.name(word, span),
        _ => deep(|| operation(reader, pair, span)),
    }
}

fn operation(reader: &Reader, pair: Pair<Rule>, span: Span) -> Result<Term> {
    let is_abstract = pair.as_rule() == Rule::node;
    reader.findings.abstract_syntax.set(reader.findings.abstract_syntax.get() || is_abstract);
    let mut parts = pair.into_inner();
    let junk = parts.next_back();
    let Some(head) = parts.next().filter(|head| matches!(head.as_rule(), Rule::head | Rule::constructor)) else {
        return Err(reader.missing(span.start + 1, "an operator").help("the operator comes first, as in `(+ 1 2)`"));
    };
    let word = head.as_str();
    let builtin = OPERATORS.iter().find(|operator| word == if is_abstract { operator.1 } else { operator.0 });
    let declared = reader.signature.constructor_named(word).filter(|constructor| !constructor.arguments.is_empty());
    let (tag, count) = match (builtin, declared) {
        (Some(&(_, _, tag, count)), _) => (Some(tag), count),
        _ if is_abstract => (None, 1),
        (None, Some(constructor)) => (Some(constructor.tag), constructor.arguments.len()),
        (None, None) => {
            let error = reader.error(reader.span(&head), format!("`{word}` is not an operator of MiniLisp"));
            let names = OPERATORS.iter().map(|operator| operator.0).filter(|name| name.len() > 2);
            return Err(error.suggest(word, names).help("the operators are + - * / not add1 sub1 sqrt"));
        }
    };
    let operand = |part: Pair<Rule>| match part.as_str() {
        "True" | "False" if word == "Bool" => Ok((Term::boolean(part.as_str() == "True"), reader.span(&part))),
        _ => Ok((term(reader, part.clone())?, reader.span(&part))),
    };
    let mut operands = parts.map(operand).collect::<Result<Vec<Spanned>>>()?;
    reader.no_junk(junk)?;
    if operands.len() != count {
        return Err(reader.miscounted(word, count, operands.len(), span));
    }
    let Some(tag) = tag else {
        let (literal, span) = operands.remove(0);
        return match (word, literal.tag()) {
            ("Num", tag::INT) | ("Bool", tag::TRUE | tag::FALSE) | (_, tag::META) => Ok(literal),
            ("Num", _) => Err(reader.error(span, "`Num` holds an integer")),
            _ => Err(reader.error(span, "`Bool` holds true or false")),
        };
    };
    reader.build(tag, operands, span)
}
