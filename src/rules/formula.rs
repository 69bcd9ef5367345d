//! Side conditions: formulas over the primitives that the engine supplies.

use super::file::FileFormat;
use crate::limits::{CONDITION_BYTES, deep, grouped};
use crate::syntax::lex::scan;
use crate::syntax::{Purpose, Reader, Result, Role, Signature, SortId, Span, Text};
use crate::term::{Arithmetic, Term, tag};

#[derive(Clone)]
pub enum Formula {
    Term(Term),
    Apply(Primitive, Vec<Formula>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Primitive {
    Calculate(Arithmetic),
    Negate,
    Root,
    /// Brackets, kept for printing. Division and roots round down with or without `⌊ ⌋`.
    Floor,
    Group,
    Equal,
    Unequal,
    Less,
    Greater,
    AtMost,
    AtLeast,
    And,
    Or,
    Not,
    Lookup,
    /// `x:σ ∈ Γ`
    Binds,
    /// `A ∈ Γ`, where Γ is a list.
    Element(bool),
    InDomain(bool),
    Free(bool),
    In(SortId, bool),
    NoStep,
    Input,
    /// The first argument with primes, free in none of the others.
    Fresh,
    /// `fresh l`
    New,
    /// A context with a term in its hole.
    Plug,
    Generalize,
    /// What only dots are compiled to: columns joined, a column of elements as a sequence, and the term of all its rows.
    Join,
    Sequence,
    Common,
    SubstituteAll,
    /// A term that binds a sequence of names, as it is written and as it is kept.
    Written,
    Bound,
}

const NO_STEP: [&str; 3] = ["↛", "-/->", "-/>"];

#[rustfmt::skip]
const RELATIONS: &[(&str, Primitive)] = &[
    ("≠", Primitive::Unequal), ("!=", Primitive::Unequal), ("≤", Primitive::AtMost), ("<=", Primitive::AtMost),
    ("≥", Primitive::AtLeast), (">=", Primitive::AtLeast), ("==", Primitive::Equal), ("=", Primitive::Equal),
    (" < ", Primitive::Less), (" > ", Primitive::Greater),
];

/// The infix operators, loosest first.
#[rustfmt::skip]
const OPERATORS: &[&[(&str, Primitive)]] = &[
    &[("∨", Primitive::Or), ("||", Primitive::Or)],
    &[("∧", Primitive::And), ("&&", Primitive::And)],
    &[("+", Primitive::Calculate(Arithmetic::Add)), ("-", Primitive::Calculate(Arithmetic::Subtract))],
    &[("×", Primitive::Calculate(Arithmetic::Multiply)), ("*", Primitive::Calculate(Arithmetic::Multiply)),
      ("/", Primitive::Calculate(Arithmetic::Divide)), (" mod ", Primitive::Calculate(Arithmetic::Remainder))],
];

impl Primitive {
    /// How it is written, with `$` for each argument.
    fn template(self) -> &'static str {
        match self {
            Primitive::Calculate(Arithmetic::Add) => "$ + $",
            Primitive::Calculate(Arithmetic::Subtract) => "$ - $",
            Primitive::Calculate(Arithmetic::Multiply) => "$ × $",
            Primitive::Calculate(Arithmetic::Divide) => "$ / $",
            Primitive::Calculate(Arithmetic::Remainder) => "$ mod $",
            Primitive::Negate => "-$",
            Primitive::Root => "√$",
            Primitive::Floor => "⌊$⌋",
            Primitive::Group => "($)",
            Primitive::Equal => "$ = $",
            Primitive::Unequal => "$ ≠ $",
            Primitive::Less => "$ < $",
            Primitive::Greater => "$ > $",
            Primitive::AtMost => "$ ≤ $",
            Primitive::AtLeast => "$ ≥ $",
            Primitive::And => "$ ∧ $",
            Primitive::Or => "$ ∨ $",
            Primitive::Not => "¬$",
            Primitive::Lookup => "$($)",
            Primitive::Binds => "$:$ ∈ $",
            Primitive::InDomain(true) => "$ ∈ dom($)",
            Primitive::InDomain(false) => "$ ∉ dom($)",
            Primitive::Free(true) => "$ ∈ FV($)",
            Primitive::Free(false) => "$ ∉ FV($)",
            Primitive::In(_, true) | Primitive::Element(true) => "$ ∈ $",
            Primitive::In(_, false) | Primitive::Element(false) => "$ ∉ $",
            Primitive::NoStep => "$ ↛",
            Primitive::Input => "input",
            Primitive::New => "fresh $",
            Primitive::Plug => "$[$]",
            Primitive::Generalize => "$, …, $ = generalize($, $)",
            Primitive::Join
            | Primitive::Sequence
            | Primitive::Common
            | Primitive::SubstituteAll
            | Primitive::Written
            | Primitive::Bound => "$",
            Primitive::Fresh => "fresh($, $, $)",
        }
    }
}

/// What stands before a final `↛`.
pub fn without_no_step(text: &str, span: Span) -> Option<Span> {
    let before = NO_STEP.iter().find_map(|arrow| text[span.clone()].strip_suffix(arrow))?;
    Some(scan::trim(text, span.start..span.start + before.len()))
}

impl Formula {
    pub fn of<const N: usize>(primitive: Primitive, terms: [&Term; N]) -> Formula {
        Formula::Apply(primitive, terms.into_iter().cloned().map(Formula::Term).collect())
    }

    /// The formula as it is written, with each term printed by `print`.
    pub fn text(&self, print: &mut dyn FnMut(&Term) -> Text) -> Text {
        match self {
            Formula::Term(term) => print(term),
            Formula::Apply(primitive, arguments) => {
                let mut text = Text::default();
                for (index, piece) in primitive.template().split('$').enumerate() {
                    text = text.and(piece, Role::Plain);
                    text.append(&arguments.get(index).map(|argument| argument.text(print)).unwrap_or_default());
                }
                text
            }
        }
    }

    /// Whether it is `n = …` or `(n = …)`, which may give a metavariable its value.
    pub fn is_equation(&self) -> bool {
        matches!(self, Formula::Apply(Primitive::Equal, _))
    }

    /// Reads the value of a function's clause: a calculation where the sort has only numbers or truths, or else a term.
    pub fn value_in(reader: &Reader, span: Span, sort: SortId) -> Result<Formula> {
        let term = |reader: &Reader| reader.term(span.clone(), sort).map(Formula::Term);
        let computed = |reader: &Reader| {
            let relation = Formula::condition(reader, span.clone(), FileFormat::First).filter(Result::is_ok);
            relation.unwrap_or_else(|| value(reader, span.clone()))
        };
        if span.len() > CONDITION_BYTES {
            term(reader)
        } else if is_plain(reader.signature, sort) {
            computed(&reader.quietly()).or_else(|_| term(&reader.quietly())).or_else(|_| computed(reader))
        } else {
            let is_calculation = |formula: &Formula| matches!(formula, Formula::Apply(..));
            term(&reader.quietly())
                .or_else(|_| computed(&reader.quietly()).ok().filter(is_calculation).map_or_else(|| term(reader), Ok))
        }
    }

    /// Reads a side condition of a derivation, which has terms where the rule has metavariables.
    pub fn written(reader: &Reader, span: Span) -> Option<Result<Formula>> {
        Formula::condition(reader, span, FileFormat::First)
    }

    /// The terms at its leaves.
    pub fn terms_mut(&mut self) -> Vec<&mut Term> {
        match self {
            Formula::Term(term) => vec![term],
            Formula::Apply(_, arguments) => arguments.iter_mut().flat_map(Formula::terms_mut).collect(),
        }
    }

    /// Reads a side condition. `None` means that the text has the shape of none.
    pub fn condition(reader: &Reader, span: Span, format: FileFormat) -> Option<Result<Formula>> {
        let text = reader.text;
        if span.len() > CONDITION_BYTES {
            let message = format!("this passes the side condition limit of {} bytes", grouped(CONDITION_BYTES));
            return Some(Err(reader.error(span, message).limit()));
        } else if let Some(before) = without_no_step(text, span.clone()) {
            return Some(no_step(reader, before));
        }
        if let Some(name) = fresh(reader, span.clone()).filter(|_| format == FileFormat::Second) {
            return Some(name.map(|name| Formula::of(Primitive::New, [&name])));
        }
        if let Some(parts) = generalized(text, span.clone()) {
            return Some(
                parts
                    .into_iter()
                    .map(|part| reader.unsorted(part).map(Formula::Term))
                    .collect::<Result<_>>()
                    .map(|parts| Formula::Apply(Primitive::Generalize, parts)),
            );
        }
        let mut failure = None;
        for (symbols, holds) in [(["∉", " not in "], false), (["∈", " in "], true)] {
            match scan::split_once(text, span.clone(), &symbols)
                .map(|(left, right)| membership(reader, left, right, holds))
            {
                Some(Ok(formula)) => return Some(Ok(formula)),
                other => failure = failure.or(other),
            }
        }
        let found = scan::outside(text, span.clone(), false)
            .find_map(|at| Some((at, *RELATIONS.iter().find(|(sign, _)| text[at..span.end].starts_with(sign))?)));
        let Some((at, (symbol, relation))) = found else { return failure };
        let sides = [span.start..at, at + symbol.len()..span.end].map(|side| scan::trim(text, side));
        let built = (format == FileFormat::Second).then(|| between_terms(reader, relation, &sides)).flatten();
        match built.map_or_else(|| apply(reader, relation, sides), Ok) {
            Err(_) if failure.is_some() => failure,
            formula => Some(formula),
        }
    }
}

/// The four terms of `a1, …, an = generalize(τ, Γ)`.
fn generalized(text: &str, span: Span) -> Option<[Span; 4]> {
    let (names, call) = scan::split_once(text, span, &["="])?;
    let arguments = argument_of(text, call.clone(), "generalize").or_else(|| argument_of(text, call, "generalise"))?;
    let (subject, context) = scan::split_once(text, arguments, &[","])?;
    let words: Vec<_> = text[names.clone()].split([',', ' ']).filter(|word| !word.is_empty()).collect();
    let [first, "…" | "...", last] = words[..] else { return None };
    Some([names.start..names.start + first.len(), names.end - last.len()..names.end, subject, context])
}

/// The name of `fresh l` or `l fresh`.
fn fresh(reader: &Reader, span: Span) -> Option<Result<Term>> {
    let text = &reader.text[span.clone()];
    let name = text.strip_prefix("fresh ").or(text.strip_suffix(" fresh")).map(str::trim)?;
    let sort = reader.sort_named(name)?;
    let error =
        || reader.error(span.clone(), format!("only a name can be fresh, and `{name}` stands for other terms too"));
    Some(reader.signature.sorts[sort].is_names().then(|| reader.metavariable_named(name)).ok_or_else(error))
}

/// Whether a sort has nothing but numbers and truth values, which is what conditions compute with.
fn is_plain(signature: &Signature, sort: SortId) -> bool {
    let category = &signature.sorts[sort];
    let has_only_truths =
        signature.constructors_of(sort).all(|constructor| matches!(constructor.tag, tag::TRUE | tag::FALSE));
    has_only_truths && category.names().is_none() && category.map.is_none()
}

fn no_step(reader: &Reader, span: Span) -> Result<Formula> {
    let mut terms: Vec<_> = match reader.signature.judgment_for(Purpose::Step) {
        Some(step) => reader.configuration(span, step)?.into_iter().flatten().collect(),
        None => vec![reader.unsorted(span)?],
    };
    let whole = if terms.len() == 1 { terms.remove(0) } else { Term::new(tag::TUPLE, terms.into()) };
    Ok(Formula::of(Primitive::NoStep, [&whole]))
}

/// `e = e1 + e2` builds a term of the category on its left, unless it has nothing but numbers to compute with.
fn between_terms(reader: &Reader, relation: Primitive, sides: &[Span; 2]) -> Option<Formula> {
    let signature = reader.signature;
    let sort = reader
        .sort_named(&reader.text[sides[0].clone()])
        .filter(|_| matches!(relation, Primitive::Equal | Primitive::Unequal))?;
    let [left, right] = sides.clone().map(|side| reader.quietly().term(side, sort).ok());
    let left = left?;
    let right = right?;
    let has_call = right.subterms().any(|part| part.tag() == tag::CALL);
    let is_computed = (has_call && is_plain(signature, sort))
        || right
            .subterms()
            .filter_map(|part| signature.sort_of_metavariable(part))
            .all(|sort| is_plain(signature, sort));
    (!is_computed || apply(&reader.quietly(), relation, sides.clone()).is_err())
        .then(|| Formula::of(relation, [&left, &right]))
}

fn apply(reader: &Reader, primitive: Primitive, spans: impl IntoIterator<Item = Span>) -> Result<Formula> {
    let arguments = spans.into_iter().map(|span| deep(|| value(reader, scan::trim(reader.text, span))));
    Ok(Formula::Apply(primitive, arguments.collect::<Result<_>>()?))
}

/// What is between the parentheses of `name(…)`.
fn argument_of(text: &str, span: Span, name: &str) -> Option<Span> {
    text[span.clone()].starts_with(name).then(|| scan::inside(text, span.start + name.len()..span.end, '('))?
}

fn membership(reader: &Reader, left: Span, right: Span, holds: bool) -> Result<Formula> {
    let text = reader.text;
    let signature = reader.signature;
    if let Some(map) = argument_of(text, right.clone(), "dom") {
        return apply(reader, Primitive::InDomain(holds), [left, map]);
    } else if let Some(term) = argument_of(text, right.clone(), "FV") {
        return apply(reader, Primitive::Free(holds), [left, term]);
    }
    let unknown = || reader.error(right.clone(), "after `∈` comes a category, a context, `dom(σ)` or `FV(M)`");
    let sort = reader.sort_named(&text[right.clone()]).ok_or_else(unknown)?;
    let set = reader.metavariable_named(&text[right]);
    match (&signature.sorts[sort].map, scan::split_once(text, left.clone(), &[":", "↦"])) {
        (Some(map), Some((name, value))) if holds => {
            Ok(Formula::of(Primitive::Binds, [&reader.unsorted(name)?, &reader.term(value, map.values)?, &set]))
        }
        (Some(_), _) => {
            Err(reader.error(left, "ask a map for a binding with `x:σ ∈ Γ`, or for a name with `x ∈ dom(Γ)`"))
        }
        (None, _) => match element_of(reader, left.clone(), sort) {
            Some(element) => Ok(Formula::of(Primitive::Element(holds), [&element, &set])),
            None => Ok(Formula::of(Primitive::In(sort, holds), [&reader.unsorted(left)?, &set])),
        },
    }
}

/// The text as a list of one element.
fn element_of(reader: &Reader, span: Span, list: SortId) -> Option<Term> {
    let term = reader.signature.sorts[list].empty().and_then(|_| reader.quietly().term(span, list).ok())?;
    let (_, rest) = reader.signature.constructor(term.tag())?.alone(reader.signature)?;
    (term.at(&rest.path)?.tag() == tag::EMPTY).then_some(term)
}

fn value(reader: &Reader, span: Span) -> Result<Formula> {
    let text = reader.text;
    let piece = &reader.text[span.clone()];
    // Where there are no integers, `×` and `+` belong to the language's types.
    let has_integers = reader.signature.sort_admitting(tag::INT).is_some();
    let mut floors = 0;
    let places = scan::outside(text, span.clone(), false).filter(|&at| {
        floors += i32::from(text[at..].starts_with('⌊')) - i32::from(text[at..].starts_with('⌋'));
        let operand_ends = |c: char| scan::is_word_char(c) || ")⌋".contains(c);
        floors == 0 && text[span.start..at].trim_end().ends_with(operand_ends)
    });
    let places: Vec<_> = places.collect();
    for level in &OPERATORS[..if has_integers { OPERATORS.len() } else { 2 }] {
        let operator = |&at: &usize| Some((at, level.iter().find(|(sign, _)| text[at..span.end].starts_with(sign))?));
        if let Some((at, &(symbol, primitive))) = places.iter().rev().find_map(operator) {
            return apply(reader, primitive, [span.start..at, at + symbol.len()..span.end]);
        }
    }
    let prefixes = [
        ("¬", Primitive::Not),
        ("!", Primitive::Not),
        ("√", Primitive::Root),
        ("sqrt ", Primitive::Root),
        ("-", Primitive::Negate),
    ];
    if let Some((symbol, primitive)) = prefixes.into_iter().find(|(sign, _)| piece.starts_with(sign)) {
        return apply(reader, primitive, Some(span.start + symbol.len()..span.end));
    }
    let floor = (piece.starts_with('⌊') && piece.ends_with('⌋'))
        .then(|| span.start + '⌊'.len_utf8()..span.end - '⌋'.len_utf8());
    if let Some(inner) = floor.or_else(|| argument_of(text, span.clone(), "floor")) {
        return apply(reader, Primitive::Floor, [inner]);
    } else if let Some(inner) = argument_of(text, span.clone(), "sqrt") {
        return Ok(Formula::Apply(Primitive::Root, vec![apply(reader, Primitive::Group, [inner])?]));
    } else if let Some(inner) = scan::inside(text, span.clone(), '(') {
        let inner =
            Formula::condition(reader, inner.clone(), FileFormat::First).unwrap_or_else(|| value(reader, inner));
        return inner
            .map(|inner| Formula::Apply(Primitive::Group, vec![inner]))
            .or_else(|error| reader.unsorted(span).map(Formula::Term).map_err(|_| error));
    } else if piece == "input" {
        return Ok(Formula::Apply(Primitive::Input, Vec::new()));
    }
    let head = piece.split('(').next().unwrap_or_default();
    let is_map = reader.sort_named(head).is_some_and(|sort| reader.signature.sorts[sort].map.is_some());
    match argument_of(text, span.clone(), head) {
        Some(key) if is_map => apply(reader, Primitive::Lookup, [span.start..span.start + head.len(), key]),
        _ => reader.unsorted(span).map(Formula::Term),
    }
}
