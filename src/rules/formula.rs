//! Side conditions as formulas. The parser finds their forms, and this file gives their operands a sort and a meaning.

use crate::limits::{CONDITION_BYTES, grouped};
use crate::syntax::lex::scan;
use crate::syntax::{ConditionTree, Primitive, Purpose, Reader, Result, Role, Signature, SortId, Span, Text};
use crate::term::{Term, tag};

#[derive(Clone)]
pub enum Formula {
    Term(Term),
    Apply(Primitive, Vec<Formula>),
}

/// What stands before a final `↛`.
pub fn without_no_step(text: &str, span: Span) -> Option<Span> {
    let before = ["↛", "-/->", "-/>"].iter().find_map(|arrow| text[span.clone()].strip_suffix(arrow))?;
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
                for (index, piece) in primitive.signs().enumerate() {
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
            let relation = Formula::condition(reader, span.clone(), false).filter(Result::is_ok);
            relation.unwrap_or_else(|| formula(reader, &reader.formula(span.clone())?))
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
        Formula::condition(reader, span, false)
    }

    /// The terms at its leaves.
    pub fn terms_mut(&mut self) -> Vec<&mut Term> {
        match self {
            Formula::Term(term) => vec![term],
            Formula::Apply(_, arguments) => arguments.iter_mut().flat_map(Formula::terms_mut).collect(),
        }
    }

    /// Reads a side condition. `None` means that the text has the shape of none.
    /// Only a condition that `computes` may pick a fresh name, or build a term as `e = e1 + e2` does.
    pub fn condition(reader: &Reader, span: Span, computes: bool) -> Option<Result<Formula>> {
        if span.len() > CONDITION_BYTES {
            let message = format!("this passes the side condition limit of {} bytes", grouped(CONDITION_BYTES));
            return Some(Err(reader.error(span, message).limit()));
        }
        let text = &reader.text[span.clone()];
        let picked = text.strip_prefix("fresh ").or(text.strip_suffix(" fresh"));
        let may_be_fresh = computes && picked.is_some_and(|it| reader.sort_named(it.trim()).is_some());
        let ends_in_no_step = without_no_step(reader.text, span.clone()).is_some();
        (may_be_fresh || ends_in_no_step || reader.looks_like_condition(span.clone())).then(|| {
            let tree = reader.condition(span)?;
            if may_be_fresh && tree.primitive == Some(Primitive::New) {
                return fresh(reader, &tree);
            }
            let built = computes.then(|| between_terms(reader, &tree)).flatten();
            built.map_or_else(|| formula(reader, &tree), Ok)
        })
    }
}

fn formula(reader: &Reader, tree: &ConditionTree) -> Result<Formula> {
    let term = || reader.unsorted(tree.span.clone()).map(Formula::Term);
    let Some(primitive) = tree.primitive else { return term() };
    let applied = || {
        let arguments = tree.parts.iter().map(|part| formula(reader, part));
        Ok(Formula::Apply(primitive, arguments.collect::<Result<_>>()?))
    };
    let span = |part: usize| tree.parts[part].span.clone();
    let is_map = |sort: SortId| reader.signature.sorts[sort].map.is_some();
    match primitive {
        Primitive::NoStep => no_step(reader, span(0)),
        Primitive::New => term(),
        Primitive::Element(holds) => membership(reader, span(0), span(1), holds),
        // `f(x)` and `(a, b)` may be terms of the language.
        Primitive::Lookup if !reader.sort_named(&reader.text[span(0)]).is_some_and(is_map) => term(),
        Primitive::Group => applied().or_else(|error| term().map_err(|_| error)),
        _ => applied(),
    }
}

fn fresh(reader: &Reader, tree: &ConditionTree) -> Result<Formula> {
    let name = &reader.text[tree.parts[0].span.clone()];
    if !reader.sort_named(name).is_some_and(|sort| reader.signature.sorts[sort].is_names()) {
        let message = format!("only a name can be fresh, and `{name}` stands for other terms too");
        return Err(reader.error(tree.span.clone(), message));
    }
    Ok(Formula::of(Primitive::New, [&reader.metavariable_named(name)]))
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
fn between_terms(reader: &Reader, tree: &ConditionTree) -> Option<Formula> {
    let signature = reader.signature;
    let relation = tree.primitive.filter(|relation| matches!(relation, Primitive::Equal | Primitive::Unequal))?;
    let sort = reader.sort_named(&reader.text[tree.parts[0].span.clone()])?;
    let side = |index: usize| reader.quietly().term(tree.parts[index].span.clone(), sort).ok();
    let (left, right) = (side(0)?, side(1)?);
    let has_call = right.subterms().any(|part| part.tag() == tag::CALL);
    let is_computed = (has_call && is_plain(signature, sort))
        || right
            .subterms()
            .filter_map(|part| signature.sort_of_metavariable(part))
            .all(|sort| is_plain(signature, sort));
    (!is_computed || formula(&reader.quietly(), tree).is_err()).then(|| Formula::of(relation, [&left, &right]))
}

/// What `∈` means depends on what comes after it: a map, a list or a category.
fn membership(reader: &Reader, left: Span, right: Span, holds: bool) -> Result<Formula> {
    let text = reader.text;
    let signature = reader.signature;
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
