//! The value of a pattern or a formula whose metavariables are all known.

use super::state::{FALSE, Fitting, State, Stop, Violation};
use super::verdict::Limit;
use crate::limits::deep;
use crate::rules::{Formula, Primitive};
use crate::syntax::{OPERATORS, Signature, number_of};
use crate::term::{Arithmetic, Term, tag};

/// The elements of a list from the nearest on, each as a list of one.
pub fn elements(signature: &Signature, list: &Term) -> Vec<Term> {
    let mut elements = Vec::new();
    let mut rest = list.clone();
    while let Some((_, hole)) = signature.constructor(rest.tag()).and_then(|link| link.alone(signature))
        && let Some(next) = rest.at(&hole.path)
    {
        elements.push(rest.replaced(&hole.path, Term::constant(tag::EMPTY)));
        rest = next;
    }
    elements
}

fn truth(term: &Term) -> Option<bool> {
    matches!(term.tag(), tag::TRUE | tag::FALSE).then(|| term.tag() == tag::TRUE)
}

impl Fitting<'_> {
    pub fn value(&self, state: &State, pattern: &Term) -> Result<Term, Stop> {
        if pattern.children().is_empty() || pattern.tag() == tag::MAP {
            return Ok(state.get(pattern).map_or_else(|| pattern.clone(), Term::unzipped));
        } else if let (tag::PLUG, [context, inner]) = (pattern.tag(), pattern.children()) {
            let inner = self.value(state, inner)?;
            return state.get(context).and_then(|context| context.plugged(inner)).ok_or(FALSE);
        }
        self.kernel.spend()?;
        let parts = pattern.children().iter().map(|child| deep(|| self.value(state, child)));
        let term = Term::new(pattern.tag(), parts.collect::<Result<_, _>>()?);
        let value = match (term.tag(), term.children()) {
            (tag::SUBST, [scope, argument]) => {
                scope.as_scope().map(|(variable, body)| body.substitute(variable, argument, &mut Vec::new()))
            }
            (tag::SUBST_ALL, [body, variables, arguments]) => {
                Some(body.substitute_all(&variables.rows(), &arguments.rows(), &mut Vec::new()))
            }
            (tag::UPDATE | tag::EXTEND, [map, name, value]) => {
                name.name().filter(|_| map.tag() == tag::MAP).map(|name| map.with(name, value.clone()))
            }
            (tag::LOOKUP, [map, name]) => self.look_up(&pattern.children()[0], map, name),
            (tag::CALCULATE, [_, left, right]) => {
                left.calculate(OPERATORS[number_of(&term).unwrap_or_default()].operation, right)
            }
            (tag::CALL, _) => Some(self.call(state, &term)?),
            _ => return Ok(term),
        };
        self.within_limits(value.ok_or(Stop::Flaw(Violation::Undefined(term, None)))?)
    }

    fn within_limits(&self, value: Term) -> Result<Term, Stop> {
        match &self.kernel.bounds {
            bounds if value.excess_bits() > bounds.bits => Err(Limit::Integer.into()),
            bounds if value.size() > bounds.size && value.tag() != tag::INT => Err(Limit::Size.into()),
            _ => Ok(value),
        }
    }

    /// `σ(x)`. The category of the pattern for `σ` says what a name that was never set stands for.
    fn look_up(&self, pattern: &Term, map: &Term, name: &Term) -> Option<Term> {
        let signature = &self.kernel.language.signature;
        let declared = signature.sort_of_metavariable(pattern).and_then(|sort| signature.sorts[sort].map.as_ref());
        let sort = declared.or_else(|| Some(signature.sort_of_map(map).filter(|_| pattern.tag() == tag::MAP)?.1));
        map.get(name.name()?).or_else(|| sort?.default.as_ref()).cloned()
    }

    /// A condition has the value `true` or `false`, unless it has none, as `1 / 0 = 0` has none.
    pub fn formula(&self, state: &State, formula: &Formula) -> Result<Term, Stop> {
        let (primitive, operands) = match formula {
            Formula::Term(pattern) => return self.value(state, pattern),
            Formula::Apply(primitive, operands) => (*primitive, operands),
        };
        let values = operands.iter().map(|operand| deep(|| self.formula(state, operand)));
        let values = values.collect::<Result<Vec<_>, _>>()?;
        let value = match (primitive, &values[..]) {
            (Primitive::Group | Primitive::Floor, [inner]) => Some(inner.clone()),
            (Primitive::Calculate(operation), [left, right]) => left.calculate(operation, right),
            (Primitive::Negate, [number]) => Term::integer(0).calculate(Arithmetic::Subtract, number),
            (Primitive::Root, [number]) => number.square_root(),
            (Primitive::Lookup, [map, name]) => self.look_up(operands[0].terms()[0], map, name),
            (Primitive::Fresh, [name, argument, body]) => Some(name.primed(&[argument, body])),
            // The number that is read is the one on the label of the step.
            (Primitive::Input, []) => {
                self.node.outputs.into_iter().flatten().find(|it| it.tag() == tag::READ).and_then(|it| it.child(0))
            }
            (Primitive::In(sort, wanted), [term, ..]) => Some(Term::boolean(self.kernel.is_in(term, sort)? == wanted)),
            (Primitive::NoStep, [before]) => {
                let inputs = if before.tag() == tag::TUPLE { before.children() } else { std::slice::from_ref(before) };
                Some(Term::boolean(!self.kernel.has_step(inputs.into())?))
            }
            _ => self.relation(primitive, &values).map(Term::boolean),
        };
        self.within_limits(value.ok_or(FALSE)?)
    }

    fn relation(&self, primitive: Primitive, values: &[Term]) -> Option<bool> {
        let elements = |list: &Term| elements(&self.kernel.language.signature, list);
        Some(match (primitive, values) {
            (Primitive::Equal, [left, right]) => left == right,
            (Primitive::Unequal, [left, right]) => left != right,
            (Primitive::Less, [left, right]) => left.compare_integers(right)?.is_lt(),
            (Primitive::Greater, [left, right]) => left.compare_integers(right)?.is_gt(),
            (Primitive::AtMost, [left, right]) => left.compare_integers(right)?.is_le(),
            (Primitive::AtLeast, [left, right]) => left.compare_integers(right)?.is_ge(),
            (Primitive::And, [left, right]) => truth(left)? & truth(right)?,
            (Primitive::Or, [left, right]) => truth(left)? | truth(right)?,
            (Primitive::Not, [inner]) => !truth(inner)?,
            (Primitive::Free(wanted), [variable, term]) => term.has_free(variable) == wanted,
            (Primitive::Binds, [name, value, map]) => map.get(name.name()?) == Some(value),
            (Primitive::Element(wanted), [element, list]) => elements(list).contains(element) == wanted,
            (Primitive::InDomain(wanted), [name, map]) if map.tag() == tag::MAP => {
                name.name().is_some_and(|name| map.get(name).is_some()) == wanted
            }
            // The key of an element of a list is its first name.
            (Primitive::InDomain(wanted), [name, list]) => {
                elements(list).iter().any(|it| it.subterms().find(|part| part.is_variable()) == Some(name)) == wanted
            }
            _ => return None,
        })
    }
}
