//! Compiling side conditions and the formulas in them.

use super::{Compiled, Compiler};
use crate::limits::deep;
use crate::rules::code::{Branching, Build, Fresh, Op};
use crate::rules::{Formula, Primitive};
use crate::syntax::{MapSort, Purpose, SortId};
use crate::term::{Term, tag};

impl Compiler<'_> {
    pub(super) fn condition(&mut self, formula: &Formula) -> Compiled<()> {
        let Formula::Apply(primitive, arguments) = formula else {
            return Err(self.fault(None, "this is no condition"));
        };
        match (primitive, &arguments[..]) {
            (Primitive::NoStep, [Formula::Term(term)]) => {
                let terms = if term.tag() == tag::TUPLE { term.children() } else { std::slice::from_ref(term) };
                let small = self.signature.judgment_for(Purpose::Step);
                let small = small.filter(|&small| self.signature.judgments[small].inputs == terms.len());
                let judgment =
                    small.ok_or_else(|| self.fault(None, "before `↛` come the inputs of the judgment `small`"))?;
                let inputs = self.builds(terms)?;
                self.emit(Op::Derive { judgment, inputs, negated: true });
                Ok(())
            }
            (Primitive::New, [Formula::Term(name)]) => {
                let message = "a fresh name is a new one, but this metavariable has its name already";
                let like = self.name_like(name).filter(|_| !self.is_known(name));
                let like = like.ok_or_else(|| self.fault(None, message))?;
                let escapes = !self.contained.contains(name);
                let place = self.give_one(Op::Choose(Branching::Fresh(Fresh { like, escapes })));
                self.matched(name, place);
                Ok(())
            }
            (Primitive::Binds, [Formula::Term(name), Formula::Term(value), Formula::Term(map)]) => {
                let lookup = Build::Apply(Primitive::Lookup, Box::new([self.build(map)?, self.build(name)?]));
                self.computed(lookup, value, self.map_sort(map).map(|sort| sort.values))
            }
            (
                Primitive::Generalize,
                [Formula::Term(first), Formula::Term(last), Formula::Term(subject), Formula::Term(context)],
            ) => self.generalize([first, last, subject, context]),
            (Primitive::Element(true), [Formula::Term(element), Formula::Term(list)]) => {
                let Some(probe) = self.probe(element)? else {
                    let list = self.build(list)?;
                    let place = self.give_one(Op::Choose(Branching::Element(list)));
                    return self.whole(element, place, None);
                };
                let found = Build::Apply(Primitive::Element(true), Box::new([probe, self.build(list)?]));
                self.computed(found, element, None)
            }
            (Primitive::Equal, [Formula::Term(pattern), value]) if !self.is_known(pattern) => {
                let is_type = self.signature.types().filter(|&types| self.signature.sorts[types].admits(pattern.tag()));
                let sort = is_type.or(self.sort_of_value(value));
                let value = self.formula(value)?;
                self.computed(value, pattern, sort)
            }
            (Primitive::Equal, [value, Formula::Term(pattern)]) => {
                let value = self.formula(value)?;
                self.computed(value, pattern, None)
            }
            (&Primitive::In(sort, true), [Formula::Term(term), ..]) if self.signature.may_be_unknown(sort) => {
                let value = self.build(term)?;
                let place = self.give_one(Op::Compute(value));
                self.emit(Op::Narrow(place, sort));
                Ok(())
            }
            _ => self.formula(formula).map(|test| self.emit(Op::Test(test))),
        }
    }

    /// An element to look for in a list. Where its name is known, the rest may be left open: the nearest one counts.
    /// `None` means that each element must be tried.
    fn probe(&mut self, element: &Term) -> Compiled<Option<Build>> {
        let signature = self.signature;
        let is_name =
            |index: usize| signature.argument(element, index).is_some_and(|sort| signature.sorts[sort].is_names());
        let key =
            (0..element.children().len()).find(|&index| is_name(index) && self.is_known(&element.children()[index]));
        let may_be_guessed =
            |index: usize| signature.argument(element, index).is_some_and(|sort| signature.guessed.contains(&sort));
        let Some(key) = key else {
            let is_settled = self.is_known(element) && !(0..element.children().len()).any(may_be_guessed);
            return is_settled.then(|| self.build(element)).transpose();
        };
        let mut parts = vec![Build::Constant(Term::constant(tag::BLANK)); element.children().len()];
        parts[key] = self.build(&element.children()[key])?;
        Ok(Some(Build::Node(element.tag(), parts.into())))
    }

    pub(super) fn map_sort(&self, metavariable: &Term) -> Option<&MapSort> {
        self.grammar.sort_of(metavariable)?.map.as_ref()
    }

    /// The name after which the new names for a metavariable are called.
    pub(super) fn name_like(&self, metavariable: &Term) -> Option<Term> {
        let sort = self.grammar.sort_of(metavariable)?;
        Some(self.signature.name_in(sort.names()?, &sort.stems[0]))
    }

    /// The sort that a formula's value is sure to have, so that it needs no test.
    fn sort_of_value(&self, formula: &Formula) -> Option<SortId> {
        let Formula::Apply(primitive, operands) = formula else { return None };
        match (primitive, &operands[..]) {
            (Primitive::Group | Primitive::Floor, [inner]) => self.sort_of_value(inner),
            (Primitive::Calculate(_), _) => self.signature.sort_admitting(tag::INT),
            (Primitive::Lookup, [Formula::Term(map), _]) => Some(self.map_sort(map)?.values),
            _ => None,
        }
    }

    /// Builds a value, and matches a pattern with it.
    fn computed(&mut self, value: Build, pattern: &Term, sort: Option<SortId>) -> Compiled<()> {
        let place = match value {
            Build::Copy(place) => place,
            value => self.give_one(Op::Compute(value)),
        };
        let is_type = self.signature.sort_of_metavariable(pattern).filter(|&sort| Some(sort) == self.signature.types());
        self.whole(pattern, place, sort.or(is_type))
    }

    pub(super) fn formula(&mut self, formula: &Formula) -> Compiled<Build> {
        use Primitive::{Binds, Element, Generalize, New, NoStep};
        let (primitive, arguments) = match formula {
            Formula::Term(term) => return self.build(term),
            Formula::Apply(Primitive::Group | Primitive::Floor, inner) => return self.formula(&inner[0]),
            Formula::Apply(NoStep | Binds | Element(true) | New | Generalize, _) => {
                return Err(self.fault(None, "this condition must stand alone"));
            }
            Formula::Apply(primitive @ Primitive::In(..), arguments) => (*primitive, &arguments[..1]),
            Formula::Apply(primitive, arguments) => (*primitive, &arguments[..]),
        };
        let mut builds =
            arguments.iter().map(|argument| deep(|| self.formula(argument))).collect::<Compiled<Vec<_>>>()?;
        if let (Primitive::Lookup, [Formula::Term(map), _]) = (primitive, arguments) {
            builds.extend(self.map_sort(map).and_then(|map| map.default.clone()).map(Build::Constant));
        }
        Ok(Build::Apply(primitive, builds.into()))
    }
}
