//! What it takes to meet one constraint: for a pattern to be a term, or for a side condition to hold.

use super::grammar::Decomposition;
use super::schema::is_computed;
use super::state::{Branch, Constraint, FALSE, Fitting, Need, RulePart, State, Stop, Violation, require};
use super::value::elements;
use crate::limits::ARRANGED_NAMES;
use crate::rules::{Formula, Primitive};
use crate::term::{Symbol, Term, tag};

/// `None` means that there is one way, and that the state has taken it.
type Branches = Result<Option<Vec<Branch>>, Stop>;

fn by(need: Need) -> Branch {
    Branch { need: Some(need), ..Branch::default() }
}

/// The scope with another name for its variable, unless that would capture.
fn renamed(scope: &Term, name: &Term) -> Option<Term> {
    let (variable, body) = scope.as_scope().filter(|(variable, _)| variable.tag() == name.tag())?;
    let body = if variable == name { body.clone() } else { body.substitute(variable, name, &mut Vec::new()) };
    (!scope.has_free(name)).then(|| Term::scope(name.clone(), body))
}

impl Fitting<'_> {
    pub fn pursue(&self, state: &mut State, constraint: &Constraint) -> Branches {
        match &constraint.need {
            Need::Equal(pattern, term) => self.equate(state, constraint, pattern, term),
            Need::Holds(formula) => self.establish(state, constraint, formula),
        }
    }

    fn equate(&self, state: &mut State, constraint: &Constraint, pattern: &Term, term: &Term) -> Branches {
        let signature = &self.kernel.language.signature;
        if let Some((sequence, written)) = state.sequence(signature, pattern, term) {
            let (elements, _) = written.elements();
            let mut ways = state.dots.ways(sequence, elements.len());
            if !self.is_clause {
                ways.sort_by_cached_key(|dots| {
                    !dots.middle().and_then(|it| elements.get(it)).is_some_and(|it| self.speaks_of(it))
                });
            }
            return Ok(Some(
                ways.into_iter().map(|dots| Branch { dots: Some(dots), ..by(constraint.need.clone()) }).collect(),
            ));
        }
        match (pattern.tag(), pattern.children()) {
            _ if term.tag() == tag::BLANK && self.node.outputs.is_none() => {}
            _ if term.tag() == tag::HOLE && self.chooses_annotations && constraint.part == RulePart::Inputs => {
                state.left_out.push(pattern.clone());
            }
            (tag::META, _) if state.get(pattern).is_none() => {
                if let Some(sort) = signature.sort_of_metavariable(pattern)
                    && !self.kernel.is_in(term, sort)?
                {
                    return Err(Stop::Flaw(Violation::Category(sort)));
                }
                state.values.extend(pattern.name().map(|name| (name, term.clone())));
            }
            (tag::BIND, [binder, body]) if !state.knows(pattern) => {
                let scope = match binder.name().filter(|_| !state.knows(binder)) {
                    Some(name) => self.opened(term, (name, 0)),
                    None => self.called(term, &self.value(state, binder)?),
                };
                let (variable, inner) = scope.as_ref().and_then(Term::as_scope).ok_or(FALSE)?;
                state.opened.extend((constraint.part != RulePart::Outputs).then(|| binder.clone()));
                state.push(constraint, Need::Equal(body.clone(), inner.clone()));
                state.push(constraint, Need::Equal(binder.clone(), variable.clone()));
            }
            (tag::PLUG, [context, inner]) if !state.knows(pattern) => {
                return self.split(state, constraint, context, inner, term);
            }
            (root, parts @ [_, ..]) if !matches!(root, tag::BIND | tag::PLUG) && !is_computed(pattern) => {
                require(root == term.tag() && term.child(parts.len()).is_none())?;
                for (index, part) in parts.iter().enumerate().rev() {
                    state.push(constraint, Need::Equal(part.clone(), term.child(index).ok_or(FALSE)?));
                }
            }
            _ => self.compare(&self.value(state, pattern)?, term)?,
        }
        Ok(None)
    }

    /// Whether the node has a part of an element by itself, which makes that element the likeliest to be the middle one.
    fn speaks_of(&self, element: &Term) -> bool {
        let premises = self.node.premises.iter().take(1).flat_map(|premise| premise.terms);
        premises.chain(self.node.outputs.unwrap_or_default()).any(|term| element.children().contains(term))
    }

    fn compare(&self, left: &Term, right: &Term) -> Result<(), Stop> {
        require(left == right).inspect_err(|_| self.attempt.compare(left, right))
    }

    /// A scope with the name that this attempt gives its variable.
    fn opened(&self, scope: &Term, binder: (Symbol, usize)) -> Option<Term> {
        let variable = scope.binder()?;
        self.kernel.binders.set(self.kernel.binders.get() + 1);
        let new = || self.attempt.new_name(variable);
        match (self.renames, self.is_clause) {
            (false, _) => Some(scope.clone()),
            (true, true) => renamed(scope, &new()),
            (true, false) => {
                renamed(scope, &self.attempt.guess(binder).unwrap_or_else(|| self.attempt.stand_in(binder, new)))
            }
        }
    }

    /// A scope with the name that the rule has for its variable already.
    fn called(&self, scope: &Term, name: &Term) -> Option<Term> {
        renamed(scope, name).filter(|_| !self.is_literal || scope.binder() == Some(name))
    }

    /// `E[e]` is a term.
    fn split(&self, state: &mut State, constraint: &Constraint, context: &Term, inner: &Term, term: &Term) -> Branches {
        if let Some(known) = state.get(context).map(Term::unzipped) {
            let hole = known.subterms().find(|part| part.tag() == tag::PLACE).and_then(|hole| known.path_to(hole));
            let (mut context, mut part) = (&known, term.clone());
            for index in hole.ok_or(FALSE)? {
                let level = context.binder().map_or(Some(part.clone()), |name| self.called(&part, name));
                (context, part) = (&context.children()[index], level.and_then(|it| it.child(index)).ok_or(FALSE)?);
            }
            self.compare(&known.plugged(part.clone()).ok_or(FALSE)?, term)?;
            state.push(constraint, Need::Equal(inner.clone(), part));
            return Ok(None);
        }
        let sort = self.kernel.language.signature.sort_of_metavariable(context);
        let (name, sort) = context.name().zip(sort).ok_or(FALSE)?;
        state.opened.push(context.clone());
        let (splits, are_all) = self.kernel.splits(term, sort, &|scope, above| self.opened(scope, (name, above)))?;
        self.attempt.is_in_doubt.set(self.attempt.is_in_doubt.get() || !are_all);
        let way = |split: Decomposition| Branch {
            context: Some((name, split.zipper)),
            ..by(Need::Equal(inner.clone(), split.inner))
        };
        Ok(Some(splits.into_iter().map(way).collect()))
    }

    fn establish(&self, state: &mut State, constraint: &Constraint, formula: &Formula) -> Branches {
        let Formula::Apply(primitive, operands) = formula else { return Err(FALSE) };
        let value = |formula: &Formula| self.formula(state, formula);
        match (primitive, &operands[..]) {
            (Primitive::Equal, [Formula::Term(pattern), other] | [other, Formula::Term(pattern)])
                if !state.knows(pattern) =>
            {
                state.push(constraint, Need::Equal(pattern.clone(), value(other)?));
            }
            (Primitive::Equal, [left, right]) => self.compare(&value(left)?, &value(right)?)?,
            (Primitive::Binds, [name, Formula::Term(pattern), map]) => {
                let (name, map) = (value(name)?, value(map)?);
                let found = name.name().and_then(|name| map.get(name)).ok_or(FALSE)?;
                state.push(constraint, Need::Equal(pattern.clone(), found.clone()));
            }
            (Primitive::Element(true), [Formula::Term(element), list]) => {
                let candidates = self.candidates(state, element, &value(list)?)?;
                return Ok(Some(candidates.into_iter().map(|it| by(Need::Equal(element.clone(), it))).collect()));
            }
            (Primitive::Generalize, [Formula::Term(names), subject, context]) => {
                let lists = self.generalizations(names, &value(subject)?, &value(context)?).into_iter();
                return Ok(Some(lists.map(|list| by(Need::Equal(names.clone(), Term::column(list)))).collect()));
            }
            (Primitive::New, [name]) => {
                let name = value(name)?;
                let met = self.node.premises[..constraint.before].iter().flat_map(|premise| premise.terms);
                require(!self.node.inputs.iter().chain(met).chain(&state.fresh).any(|term| term.mentions(&name)))?;
                state.fresh.push(name);
            }
            _ => require(value(formula)?.tag() == tag::TRUE)?,
        }
        Ok(None)
    }

    /// The elements that `x = v ∈ E` may speak of. Where the name is known, only the nearest with that name counts.
    fn candidates(&self, state: &State, element: &Term, list: &Term) -> Result<Vec<Term>, Stop> {
        let signature = &self.kernel.language.signature;
        let is_key = |&index: &usize| {
            signature.argument(element, index).is_some_and(|sort| signature.sorts[sort].is_names())
                && state.knows(&element.children()[index])
        };
        let all = elements(signature, list);
        let Some(key) = (0..element.children().len()).find(is_key) else { return Ok(all) };
        let name = self.value(state, &element.children()[key])?;
        Ok(Vec::from_iter(all.into_iter().find(|it| it.tag() == element.tag() && it.children()[key] == name)))
    }

    /// A type may be generalised over any of its variables that are not free in the context, in any order.
    fn generalizations(&self, names: &Term, subject: &Term, context: &Term) -> Vec<Vec<Term>> {
        let signature = &self.kernel.language.signature;
        let sort = names.child(0).and_then(|first| signature.sort_of_metavariable(&first));
        let may_be_bound = |it: &Term| sort.is_some_and(|sort| signature.sorts[sort].admits(it.tag()));
        let free = subject.free_variables().into_iter().map(Term::variable_named);
        let variables: Vec<_> = free.filter(|it| may_be_bound(it) && !context.has_free(it)).collect();
        if variables.len() <= ARRANGED_NAMES {
            return Term::arrangements(&variables);
        }
        self.attempt.is_in_doubt.set(true);
        vec![variables]
    }
}
