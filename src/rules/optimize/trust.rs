//! Which categories need no test where a judgment is declared to give one.
//!
//! In the premise `t ⇓ v`, where the judgment is declared to give a `v`, testing the result would be wasted work. That
//! holds only while no rule gives anything else there, as `f(t) ⇓ t` does. This file checks the sorts of the terms that
//! rules build. A category that some rule may misuse is not *trusted*, and is tested.

use oxc_index::IndexVec;

use crate::limits::deep;
use crate::rules::category::{RootTest, Shape};
use crate::rules::formula::Formula;
use crate::rules::rule::Premise;
use crate::rules::{Categories, Clause, Rules};
use crate::syntax::{Claim, FunctionId, Signature, SortId};
use crate::term::{Symbol, Term, tag};

struct SortCheck<'a> {
    signature: &'a Signature,
    categories: &'a Categories,
    misused: Vec<SortId>,
    /// The sort of each call and lookup, with that of a place which relies on it.
    passed_on: Vec<(SortId, SortId)>,
}

/// Withdraws the trust in each category in whose place a rule or a clause may build another term.
pub fn withdraw(
    signature: &Signature,
    categories: &mut Categories,
    rules: &Rules,
    functions: &IndexVec<FunctionId, Vec<Clause>>,
) {
    let mut check = SortCheck { signature, categories, misused: Vec::new(), passed_on: Vec::new() };
    for rule in rules {
        rule.premises.iter().for_each(|premise| check.premise(premise));
        check.slots(&rule.conclusion, signature.judgments[rule.conclusion.judgment].outputs());
    }
    for (function, clauses) in signature.functions.iter().zip(functions) {
        for clause in clauses {
            clause.conditions.iter().for_each(|condition| check.formula(condition, None));
            check.formula(&clause.value, Some(function.result));
        }
    }
    // What a call or a lookup gives is passed on untested, and with it any misuse of its category.
    let SortCheck { mut misused, passed_on, .. } = check;
    while let Some(sort) = misused.pop() {
        if std::mem::take(&mut categories[sort].is_trusted) {
            misused.extend(passed_on.iter().filter(|(from, _)| *from == sort).map(|(_, to)| *to));
        }
    }
}

impl SortCheck<'_> {
    fn premise(&mut self, premise: &Premise) {
        match premise {
            Premise::Claim(claim) => self.slots(claim, 0..self.signature.judgments[claim.judgment].inputs),
            Premise::Condition(formula) => self.formula(formula, None),
            Premise::Each(first, _) => self.premise(first),
        }
    }

    fn slots(&mut self, claim: &Claim, slots: std::ops::Range<usize>) {
        for slot in slots {
            self.term(&claim.terms[slot], Some(self.signature.judgments[claim.judgment].slots[slot]));
        }
    }

    fn formula(&mut self, formula: &Formula, place: Option<SortId>) {
        match formula {
            Formula::Term(term) => self.term(term, place),
            Formula::Apply(_, operands) => operands.iter().for_each(|operand| deep(|| self.formula(operand, None))),
        }
    }

    /// Looks at a term that is built in a place of some sort, and at its parts in theirs.
    fn term(&mut self, term: &Term, place: Option<SortId>) {
        let signature = self.signature;
        let children = term.children();
        let mut places: Vec<_> = (0..children.len()).map(|index| signature.argument(term, index)).collect();
        match (term.tag(), children) {
            (tag::BIND | tag::FIELD | tag::DOTS, [.., _]) => places[children.len() - 1] = place,
            (tag::UPDATE | tag::EXTEND, [map, _, _]) => places = vec![place, None, self.values_of(map, place)],
            (tag::SUBST, [scope, argument]) => {
                self.substitution(&scope.children()[0], argument, place);
                places[0] = place;
            }
            (tag::SUBST_ALL, [_, variable, argument, ..]) => {
                self.substitution(variable, argument, place);
                places[0] = place;
            }
            (tag::PLUG, [context, inner]) => {
                if let Some((context, place)) = signature.sort_of_metavariable(context).zip(place) {
                    self.context(&Shape::In(context), place, inner, &mut Vec::new());
                }
            }
            _ => {
                place.into_iter().for_each(|place| self.require(term, place));
                let holes = signature.function_of(term).into_iter().flat_map(|function| function.form.holes());
                places.iter_mut().skip(1).zip(holes).for_each(|(place, hole)| *place = Some(hole.sort));
            }
        }
        for (child, place) in children.iter().zip(places) {
            deep(|| self.term(child, place));
        }
    }

    /// The argument comes to stand wherever the variable can, which may also take a term out of a category that looks deep.
    fn substitution(&mut self, variable: &Term, argument: &Term, place: Option<SortId>) {
        let signature = self.signature;
        let Some(space) = signature.sort_of_metavariable(variable).and_then(|sort| signature.sorts[sort].names())
        else {
            return;
        };
        let arguments = signature.constructors.iter().flat_map(|constructor| &constructor.arguments);
        for sort in arguments.filter(|argument| !argument.is_field).map(|argument| argument.sort).chain(place) {
            if self.categories[sort].memo.is_some() && Some(sort) == place {
                self.misused.push(sort);
            } else if signature.sorts[sort].admits(space) && !self.is_another_kind(argument, sort, space) {
                self.require(argument, sort);
            }
        }
    }

    /// Whether a term and a sort have only their variables in common, so that a variable for one never stands for the other.
    fn is_another_kind(&self, term: &Term, sort: SortId, space: Symbol) -> bool {
        let signature = self.signature;
        let Some(own) = self.sort_of(term).map(|own| &signature.sorts[own]) else { return false };
        let has_forms = !own.is_names() && !signature.sorts[sort].is_names();
        own.admits(space)
            && has_forms
            && !signature.constructors_of(sort).any(|constructor| own.admits(constructor.tag))
    }

    /// Looks at a context of this shape with a term in its hole.
    fn context(&mut self, shape: &Shape, place: SortId, inner: &Term, seen: &mut Vec<(SortId, SortId)>) {
        let SortCheck { signature, categories, .. } = *self;
        match shape {
            Shape::In(sort) if shape.has_hole(signature) && !seen.contains(&(*sort, place)) => {
                seen.push((*sort, place));
                if categories[*sort].primitives.contains(&tag::PLACE) {
                    self.term(inner, Some(place));
                }
                categories[*sort].shapes.iter().for_each(|shape| deep(|| self.context(shape, place, inner, seen)));
            }
            Shape::Node(root, shapes) => {
                if *root != tag::BIND && categories[place].verdict(*root) != RootTest::Yes {
                    self.misused.push(place);
                }
                for (index, shape) in shapes.iter().enumerate() {
                    let argument =
                        signature.constructor(*root).and_then(|constructor| constructor.arguments.get(index));
                    self.context(shape, argument.map_or(place, |argument| argument.sort), inner, seen);
                }
            }
            _ => {}
        }
    }

    fn require(&mut self, term: &Term, sort: SortId) {
        let relied_on = term.subterms().take(if self.categories[sort].memo.is_some() { usize::MAX } else { 1 });
        let sources: Vec<_> =
            relied_on.filter(|part| part.tag() != tag::META).filter_map(|part| self.sort_of(part)).collect();
        self.passed_on.extend(sources.into_iter().map(|source| (source, sort)));
        if !self.has_shape(term, &Shape::In(sort), &mut Vec::new()) {
            self.misused.push(sort);
        }
    }

    /// Whether every instance of a pattern has a shape. `entered` are the categories that it is being tested for already.
    fn has_shape(&self, pattern: &Term, shape: &Shape, entered: &mut Vec<SortId>) -> bool {
        let sorts = &self.signature.sorts;
        match (shape, pattern.tag(), pattern.children()) {
            (Shape::Any, ..) => true,
            (_, tag::DOTS, [rest]) => deep(|| self.has_shape(rest, shape, entered)),
            (Shape::In(sort), tag::SUBST | tag::SUBST_ALL | tag::PLUG | tag::UPDATE | tag::EXTEND, _) => {
                self.is_well_sorted(pattern, *sort)
            }
            (Shape::In(sort), root, _) => {
                let category = &self.categories[*sort];
                let is_plain = match self.sort_of(pattern) {
                    Some(own) => own == *sort || (category.memo.is_none() && sorts[*sort].covers(&sorts[own])),
                    None => category.verdict(if root == tag::CALCULATE { tag::INT } else { root }) == RootTest::Yes,
                };
                if is_plain || entered.contains(sort) {
                    return is_plain;
                }
                entered.push(*sort);
                category.shapes.iter().any(|shape| deep(|| self.has_shape(pattern, shape, entered)))
            }
            (Shape::Equal(term), ..) => term == pattern,
            (Shape::Node(root, shapes), own, _) => {
                let has_part = |(index, shape): (usize, &Shape)| {
                    pattern.child(index).is_some_and(|child| deep(|| self.has_shape(&child, shape, &mut Vec::new())))
                };
                *root == own && shapes.iter().enumerate().all(has_part)
            }
            (Shape::Normal(_), ..) => false,
        }
    }

    /// Whether a computed term would misuse nothing in a place of this sort.
    fn is_well_sorted(&self, term: &Term, sort: SortId) -> bool {
        let mut check = SortCheck { misused: Vec::new(), passed_on: Vec::new(), ..*self };
        check.term(term, Some(sort));
        !check.misused.contains(&sort)
    }

    /// The sort that a metavariable, a call or a lookup is declared to have.
    fn sort_of(&self, pattern: &Term) -> Option<SortId> {
        match (pattern.tag(), pattern.children()) {
            (tag::CALL, _) => Some(self.signature.function_of(pattern)?.result),
            (tag::LOOKUP, [map, _]) => self.values_of(map, None),
            _ => self.signature.sort_of_metavariable(pattern),
        }
    }

    fn values_of(&self, map: &Term, place: Option<SortId>) -> Option<SortId> {
        let sorts = &self.signature.sorts;
        if let (tag::UPDATE | tag::EXTEND, [earlier, ..]) = (map.tag(), map.children()) {
            return deep(|| self.values_of(earlier, place));
        }
        let sort = &sorts[self.sort_of(map).or(place)?];
        Some(sort.map.as_ref().or_else(|| sorts[*sort.maps.first()?].map.as_ref())?.values)
    }
}
