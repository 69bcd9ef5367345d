//! Makes the terms that a rule builds: nodes, substitutions, and the values of its side conditions.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::matcher::Matcher;
use super::unify::Unifier;
use crate::engine::halt::Halt;
use crate::rules::{Build, Place, Primitive};
use crate::term::{Arithmetic, Symbol, Term, tag};

impl Matcher {
    #[inline(always)]
    pub fn push_all(&mut self, base: usize, builds: &[Build]) -> bool {
        for build in builds {
            let Some(term) = self.build(base, build) else { return false };
            self.terms.push(term);
        }
        true
    }

    pub fn build_all(&self, base: usize, builds: &[Build]) -> Option<Vec<Term>> {
        builds.iter().map(|build| self.build(base, build)).collect()
    }

    /// Leaves the rule's slots holding its conclusion: its inputs, and then these outputs.
    #[inline(always)]
    pub fn conclude(&mut self, base: usize, inputs: usize, outputs: &[Build]) -> bool {
        if let [Build::Copy(Place { slot, path: 0 })] = *outputs
            && slot as usize >= inputs
        {
            self.terms.swap(base + inputs, base + slot as usize);
            self.terms.truncate(base + inputs + 1);
            return true;
        } else if let [only] = outputs {
            let Some(output) = self.build(base, only) else { return false };
            self.terms.truncate(base + inputs);
            self.terms.push(output);
            return true;
        }
        let top = self.terms.len();
        if !self.push_all(base, outputs) {
            return false;
        }
        for output in 0..outputs.len() {
            self.terms.swap(base + inputs + output, top + output);
        }
        self.terms.truncate(base + inputs + outputs.len());
        true
    }

    /// A term that is only looked at needs no copy.
    #[inline(always)]
    fn look<'a>(&'a self, base: usize, build: &'a Build) -> Option<Cow<'a, Term>> {
        match build {
            Build::Copy(place) => Some(Cow::Borrowed(self.fetch(base, *place))),
            Build::Constant(term) => Some(Cow::Borrowed(term)),
            compound => self.compound(base, compound).map(Cow::Owned),
        }
    }

    #[inline(always)]
    pub fn build(&self, base: usize, build: &Build) -> Option<Term> {
        match build {
            Build::Copy(place) => Some(self.fetch(base, *place).clone()),
            Build::Constant(term) => Some(term.clone()),
            compound => self.compound(base, compound),
        }
    }

    fn compound(&self, base: usize, build: &Build) -> Option<Term> {
        match build {
            Build::Node(root, parts) => match &parts[..] {
                [left, right] => Some(Term::binary(*root, self.build(base, left)?, self.build(base, right)?)),
                [only] => Some(Term::unary(*root, self.build(base, only)?)),
                _ => self.node(base, *root, parts),
            },
            Build::Substitute(parts) => self.substitute(base, parts),
            Build::Update(parts) => {
                let [map, name, value] = &**parts;
                Some(self.look(base, map)?.with(self.known(self.look(base, name)?)?.name()?, self.build(base, value)?))
            }
            Build::Apply(Primitive::Lookup, operands) => {
                let map = self.look(base, &operands[0])?;
                let name = self.known(self.look(base, &operands[1])?)?;
                map.get(name.name()?).cloned().or_else(|| self.build(base, operands.get(2)?))
            }
            Build::Apply(operator, operands) if operator.is_binary_operator() => {
                self.operate(*operator, &*self.look(base, &operands[0])?, &*self.look(base, &operands[1])?)
            }
            Build::Apply(primitive, operands) => self.apply(base, *primitive, operands),
            Build::Copy(_) | Build::Constant(_) => self.build(base, build),
        }
    }

    #[inline(never)]
    fn node(&self, base: usize, root: Symbol, parts: &[Build]) -> Option<Term> {
        Some(Term::new(root, parts.iter().map(|part| self.build(base, part)).collect::<Option<_>>()?))
    }

    #[inline(never)]
    fn substitute(&self, base: usize, parts: &[Build; 3]) -> Option<Term> {
        let [variable, body, argument] = parts.each_ref().map(|part| self.build(base, part));
        // What an unknown has become may hold the variable.
        let may_be_hidden = |variable| self.unifier.mark() > 0 && self.may_stand_in_unknown(variable);
        let body = if variable.as_ref().is_some_and(may_be_hidden) { self.unifier.resolve(&body?) } else { body? };
        let may_guess = !self.language.signature.guessed.is_empty() && !self.unifier.is_rigid;
        if may_guess && self.unifier.resolve(&body).has_unknown() {
            // A guess could still turn out to hold the variable.
            return self.halted(Halt::Unknown);
        }
        let variable = self.known(Cow::Owned(variable?))?;
        self.within_size_limit(body.substitute(&variable, &argument?, &mut self.renamings.borrow_mut()))
    }

    fn within_size_limit(&self, term: Term) -> Option<Term> {
        if term.size() > self.membership.limits.size { self.halted(Halt::Size) } else { Some(term) }
    }

    fn may_stand_in_unknown(&self, variable: &Term) -> bool {
        let signature = &self.language.signature;
        !signature.guessed.is_empty() || signature.unknowns().is_some_and(|types| types.admits(variable.tag()))
    }

    /// The elements of a list from the nearest on, each as a list of one.
    pub fn elements(&self, list: &Term) -> impl Iterator<Item = Term> {
        let signature = &self.language.signature;
        let mut rest = self.unifier.resolve(list);
        std::iter::from_fn(move || {
            let (_, hole) = signature.constructor(rest.tag())?.alone(signature)?;
            let element = rest.replaced(&hole.path, Term::constant(tag::EMPTY));
            rest = rest.at(&hole.path)?;
            Some(element)
        })
    }

    /// Whether two terms are equal, unless their unknowns could still make them so.
    #[inline]
    fn are_equal(&self, left: &Term, right: &Term) -> Option<bool> {
        if left.has_unknown() || right.has_unknown() { self.are_equal_so_far(left, right) } else { Some(left == right) }
    }

    #[inline(never)]
    fn are_equal_so_far(&self, left: &Term, right: &Term) -> Option<bool> {
        let [left, right] = [left, right].map(|term| self.unifier.resolve(term));
        let is_equal = left == right;
        let is_open = !is_equal && !self.unifier.is_rigid && Unifier::default().unify(&left, &right);
        if is_open { self.halted(Halt::Unknown) } else { Some(is_equal) }
    }

    /// A term whose root is needed. If it is an unbound unknown, the search is halted.
    #[inline(always)]
    fn known<'t>(&self, term: Cow<'t, Term>) -> Option<Cow<'t, Term>> {
        if term.tag() == tag::UNKNOWN { self.value_of_unknown(&term).map(Cow::Owned) } else { Some(term) }
    }

    #[cold]
    fn value_of_unknown(&self, unknown: &Term) -> Option<Term> {
        let value = self.unifier.head(unknown);
        if value.tag() == tag::UNKNOWN { self.halted(Halt::Unknown) } else { Some(value) }
    }

    /// The nearest element that equals the probe wherever that is not blank. The outer `None` means that it cannot be told.
    fn element(&self, probe: &Term, list: &Term) -> Option<Option<Term>> {
        let has_blanks = probe.children().iter().any(|part| part.tag() == tag::BLANK);
        let mut is_open = false;
        for element in self.elements(list).filter(|element| element.tag() == probe.tag()) {
            let pairs = probe.children().iter().zip(element.children());
            let given = pairs.filter(|(wanted, _)| wanted.tag() != tag::BLANK);
            let answers: SmallVec<[_; 3]> = given.map(|(wanted, found)| self.are_equal(wanted, found)).collect();
            self.halt.take();
            match answers {
                _ if answers.contains(&Some(false)) => {}
                _ if answers.contains(&None) => is_open = true,
                // A nearer element may yet turn out to have the name.
                _ if is_open && has_blanks => break,
                _ => return Some(Some(element)),
            }
        }
        if is_open || self.has_open_end(list) { self.halted(Halt::Unknown) } else { Some(None) }
    }

    /// Whether the rest of a list is an unknown.
    fn has_open_end(&self, list: &Term) -> bool {
        let signature = &self.language.signature;
        let rest = |link: &Term| {
            let (_, hole) = signature.constructor(link.tag())?.alone(signature)?;
            Some(self.unifier.head(&link.at(&hole.path)?))
        };
        let links = std::iter::successors(list.has_unknown().then(|| self.unifier.head(list)), rest);
        !self.unifier.is_rigid && links.last().is_some_and(|end| end.tag() == tag::UNKNOWN)
    }

    /// Whether a variable is free in a term, unless an unknown could still bring it in.
    fn is_free(&self, variable: &Term, term: &Term) -> Option<bool> {
        let term = self.unifier.resolve(term);
        let is_free = term.has_free(variable);
        let is_open = !is_free && term.has_unknown() && !self.unifier.is_rigid && self.may_stand_in_unknown(variable);
        if is_open { self.halted(Halt::Unknown) } else { Some(is_free) }
    }

    /// Whether a map has a key, or a list an element whose first name it is.
    fn has_key(&self, collection: &Term, key: &Term) -> Option<bool> {
        if collection.tag() == tag::MAP {
            return Some(key.name().is_some_and(|name| collection.get(name).is_some()));
        }
        let has_key =
            self.elements(collection).any(|element| element.subterms().find(|part| part.is_variable()) == Some(key));
        if !has_key && self.has_open_end(collection) { self.halted(Halt::Unknown) } else { Some(has_key) }
    }

    #[inline(never)]
    fn apply(&self, base: usize, primitive: Primitive, operands: &[Build]) -> Option<Term> {
        let operand = |index: usize| self.look(base, operands.get(index)?);
        let known = |index: usize| self.known(operand(index)?);
        let holds = match primitive {
            Primitive::Negate => return Term::integer(0).calculate(Arithmetic::Subtract, &*known(0)?),
            Primitive::Root => return known(0)?.square_root(),
            Primitive::Input => return self.input.clone().or_else(|| self.halted(Halt::Waiting)),
            Primitive::Join => {
                return Some(Term::column(self.build_all(base, operands)?.iter().flat_map(Term::rows).collect()));
            }
            Primitive::Sequence => return Some(Term::sequence(&operand(0)?.rows())),
            Primitive::Common => {
                let rows = operand(0)?.rows();
                return rows.first().filter(|first| rows.iter().all(|row| row == *first)).cloned();
            }
            Primitive::SubstituteAll => {
                let body = self.unifier.resolve(&*operand(0)?);
                let (variables, arguments) = (operand(1)?.rows(), operand(2)?.rows());
                let result = body.substitute_all(&variables, &arguments, &mut self.renamings.borrow_mut());
                return self.within_size_limit(result);
            }
            Primitive::Written | Primitive::Bound => {
                let term = self.unifier.resolve(&*operand(0)?);
                let constructor = self.language.signature.constructor(term.tag())?;
                let binds = primitive == Primitive::Bound;
                return Some(if binds { constructor.bound(&term) } else { constructor.written(&term) });
            }
            Primitive::Plug => return operand(0)?.plugged(operand(1)?.into_owned()),
            Primitive::Fresh => return Some(operand(0)?.primed(&[&*operand(1)?, &*operand(2)?])),
            Primitive::Not => !self.truth_of(&*known(0)?)?,
            Primitive::Element(true) => return self.element(&*operand(0)?, &*operand(1)?)?,
            Primitive::Element(false) => self.element(&*operand(0)?, &*operand(1)?)?.is_none(),
            Primitive::Free(wanted) => self.is_free(&*known(0)?, &*operand(1)?)? == wanted,
            Primitive::In(sort, wanted) => self.belongs(&*operand(0)?, sort)? == wanted,
            // `operate` has these, since `is_binary_operator` lists them.
            Primitive::Calculate(_) | Primitive::And | Primitive::Or | Primitive::InDomain(_) => return None,
            Primitive::Equal | Primitive::Unequal | Primitive::Less | Primitive::Greater => return None,
            Primitive::AtMost | Primitive::AtLeast => return None,
            // These are compiled to other operations.
            Primitive::Group | Primitive::Floor | Primitive::Lookup | Primitive::Binds => return None,
            Primitive::NoStep | Primitive::New | Primitive::Generalize => return None,
        };
        Some(self.truth[usize::from(holds)].clone())
    }

    /// The value of a binary operator.
    #[inline]
    pub fn operate(&self, operator: Primitive, left: &Term, right: &Term) -> Option<Term> {
        self.operate_on_known(operator, left, right).or_else(|| self.operate_on_unknowns(operator, left, right))
    }

    /// An operator has no value on an unknown, but may have one on what that has become.
    #[cold]
    #[inline(never)]
    fn operate_on_unknowns(&self, operator: Primitive, left: &Term, right: &Term) -> Option<Term> {
        let needs_roots = !matches!(operator, Primitive::Equal | Primitive::Unequal);
        if !needs_roots || (left.tag() != tag::UNKNOWN && right.tag() != tag::UNKNOWN) {
            return None;
        }
        self.operate_on_known(operator, &*self.known(Cow::Borrowed(left))?, &*self.known(Cow::Borrowed(right))?)
    }

    #[inline(always)]
    fn operate_on_known(&self, operator: Primitive, left: &Term, right: &Term) -> Option<Term> {
        let holds = match operator {
            Primitive::Calculate(operation) => {
                let result = left.calculate(operation, right)?;
                let is_too_large = result.excess_bits() > self.membership.limits.bits;
                return if is_too_large { self.halted(Halt::Integer) } else { Some(result) };
            }
            Primitive::Equal => self.are_equal(left, right)?,
            Primitive::Unequal => !self.are_equal(left, right)?,
            Primitive::Less => left.compare_integers(right)?.is_lt(),
            Primitive::Greater => left.compare_integers(right)?.is_gt(),
            Primitive::AtMost => left.compare_integers(right)?.is_le(),
            Primitive::AtLeast => left.compare_integers(right)?.is_ge(),
            Primitive::InDomain(wanted) => self.has_key(right, &*self.known(Cow::Borrowed(left))?)? == wanted,
            Primitive::And => self.truth_of(left)? & self.truth_of(right)?,
            Primitive::Or => self.truth_of(left)? | self.truth_of(right)?,
            _ => return None,
        };
        Some(self.truth[usize::from(holds)].clone())
    }

    fn truth_of(&self, term: &Term) -> Option<bool> {
        match term.tag() {
            tag::TRUE => Some(true),
            tag::FALSE => Some(false),
            _ => None,
        }
    }
}
