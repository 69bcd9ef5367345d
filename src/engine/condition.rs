//! A side condition that is written out, with terms in the place of metavariables, as in `2 ≠ 0`.

use std::rc::Rc;

use super::halt::{Halt, Limits};
use super::machine::Machine;
use super::matcher::Matcher;
use super::search::membership;
use super::unify::rigid;
use crate::limits::deep;
use crate::rules::{Build, Formula, Language, Primitive};
use crate::term::{Term, tag};

/// Whether the condition holds. One that has no value, as `1 / 0 = 0` has none, does not.
pub fn is_true(language: &Rc<Language>, condition: &Formula, limits: &Limits) -> Result<bool, Halt> {
    let matcher = Matcher::new(membership(language, limits));
    let truth = value(&matcher, condition);
    match matcher.halt.take() {
        Some(halt) => Err(halt),
        None => Ok(truth == Some(Term::boolean(true))),
    }
}

fn value(matcher: &Matcher, formula: &Formula) -> Option<Term> {
    let (primitive, operands) = match formula {
        Formula::Term(term) => return Some(rigid(term)),
        Formula::Apply(primitive, operands) => (*primitive, operands),
    };
    let operands: Vec<_> = operands.iter().map(|operand| deep(|| value(matcher, operand))).collect::<Option<_>>()?;
    match (primitive, &operands[..]) {
        (Primitive::Floor | Primitive::Group, [inner]) => Some(inner.clone()),
        (Primitive::Binds, [name, wanted, map]) => Some(Term::boolean(map.get(name.name()?) == Some(wanted))),
        (Primitive::Lookup, [map, name]) => {
            let (_, sort) = matcher.language.signature.sort_of_map(map)?;
            map.get(name.name()?).or(sort.default.as_ref()).cloned()
        }
        (Primitive::NoStep, [configuration]) => has_step(matcher, configuration).map(|steps| Term::boolean(!steps)),
        (Primitive::Element(true), _) => Some(Term::boolean(apply(matcher, primitive, operands).is_some())),
        _ => apply(matcher, primitive, operands),
    }
}

fn apply(matcher: &Matcher, primitive: Primitive, operands: Vec<Term>) -> Option<Term> {
    matcher.build(0, &Build::Apply(primitive, operands.into_iter().map(Build::Constant).collect()))
}

fn has_step(matcher: &Matcher, configuration: &Term) -> Option<bool> {
    let language = &matcher.language;
    let step = language.small?;
    let inputs = match language.judgment(step).inputs {
        1 => std::slice::from_ref(configuration),
        count if configuration.tag() == tag::TUPLE && configuration.children().len() == count => {
            configuration.children()
        }
        _ => return None,
    };
    match Machine::new(language, matcher.membership.limits.clone()).first(step, inputs).holds() {
        Ok(steps) => Some(steps),
        Err(halt) => matcher.halted(halt),
    }
}
