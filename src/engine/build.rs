//! Makes the terms that a rule builds: nodes, substitutions, and the values of its side conditions.

use std::borrow::Cow;

use super::halt::Halt;
use super::matcher::Matcher;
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
                Some(self.look(base, map)?.with(self.look(base, name)?.name()?, self.build(base, value)?))
            }
            Build::Apply(Primitive::Lookup, operands) => {
                let map = self.look(base, &operands[0])?;
                let name = self.look(base, &operands[1])?;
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
        let body = body.map(|body| {
            if variable.as_ref().is_some_and(|variable| self.may_be_hidden(variable)) {
                self.unifier.resolve(&body)
            } else {
                body
            }
        });
        if !self.language.signature.guessed.is_empty()
            && body.as_ref().is_some_and(|body| self.unifier.resolve(body).has_unknown())
        {
            // A guess could still turn out to hold the variable.
            return self.halted(Halt::Unknown);
        }
        let result = body?.substitute(&variable?, &argument?, &mut self.renamings.borrow_mut());
        if result.size() > self.membership.limits.size { self.halted(Halt::Size) } else { Some(result) }
    }

    /// Whether what an unknown stands for could hold this variable.
    fn may_be_hidden(&self, variable: &Term) -> bool {
        let signature = &self.language.signature;
        self.unifier.mark() > 0
            && (!signature.guessed.is_empty() || signature.unknowns().is_some_and(|types| types.admits(variable.tag())))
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

    /// The nearest element that equals the probe wherever that is not blank.
    fn element(&self, probe: &Term, list: &Term) -> Option<Term> {
        let agrees = |(wanted, found): (&Term, &Term)| {
            wanted.tag() == tag::BLANK || self.unifier.resolve(wanted) == self.unifier.resolve(found)
        };
        self.elements(list)
            .find(|element| element.tag() == probe.tag() && probe.children().iter().zip(element.children()).all(agrees))
    }

    /// Whether a map has a key, or a list an element whose first name it is.
    fn has_key(&self, collection: &Term, key: &Term) -> bool {
        if collection.tag() == tag::MAP {
            return key.name().is_some_and(|name| collection.get(name).is_some());
        }
        self.elements(collection).any(|element| element.subterms().find(|part| part.is_variable()) == Some(key))
    }

    #[inline(never)]
    fn apply(&self, base: usize, primitive: Primitive, operands: &[Build]) -> Option<Term> {
        let operand = |index: usize| self.look(base, operands.get(index)?);
        let holds = match primitive {
            Primitive::Negate => return Term::integer(0).calculate(Arithmetic::Subtract, &*operand(0)?),
            Primitive::Root => return operand(0)?.square_root(),
            Primitive::Input => return self.input.clone().or_else(|| self.halted(Halt::Waiting)),
            Primitive::Join => {
                let columns =
                    (0..operands.len()).map(|index| Some(operand(index)?.rows())).collect::<Option<Vec<_>>>()?;
                return Some(Term::column(columns.concat()));
            }
            Primitive::Sequence => return Some(Term::sequence(&operand(0)?.rows())),
            Primitive::Common => {
                return operand(0)?
                    .rows()
                    .into_iter()
                    .map(Some)
                    .reduce(|all, row| all.filter(|all| Some(all) == row.as_ref()))?;
            }
            Primitive::SubstituteAll => {
                let result = self.unifier.resolve(&*operand(0)?).substitute_all(
                    &operand(1)?.rows(),
                    &operand(2)?.rows(),
                    &mut self.renamings.borrow_mut(),
                );
                return if result.size() > self.membership.limits.size {
                    self.halted(Halt::Size)
                } else {
                    Some(result)
                };
            }
            Primitive::Written | Primitive::Bound => {
                let term = self.unifier.resolve(&*operand(0)?);
                let constructor = self.language.signature.constructor(term.tag())?;
                return Some(if primitive == Primitive::Bound {
                    constructor.bound(&term)
                } else {
                    constructor.written(&term)
                });
            }
            Primitive::Plug => return operand(0)?.plugged(operand(1)?.into_owned()),
            Primitive::Fresh => return Some(operand(0)?.primed(&[&*operand(1)?, &*operand(2)?])),
            Primitive::Not => !self.truth_of(&*operand(0)?)?,
            Primitive::Element(true) => return self.element(&*operand(0)?, &*operand(1)?),
            Primitive::Element(false) => self.element(&*operand(0)?, &*operand(1)?).is_none(),
            Primitive::Free(wanted) => self.unifier.resolve(&*operand(1)?).has_free(&*operand(0)?) == wanted,
            Primitive::In(sort, wanted) => self.belongs(&*operand(0)?, sort)? == wanted,
            // The others are operators, or are carried out elsewhere.
            _ => return None,
        };
        Some(self.truth[usize::from(holds)].clone())
    }

    /// The value of a binary operator.
    #[inline]
    pub fn operate(&self, operator: Primitive, left: &Term, right: &Term) -> Option<Term> {
        let holds = match operator {
            Primitive::Calculate(operation) => {
                let result = left.calculate(operation, right)?;
                let is_too_large = result.excess_bits() > self.membership.limits.bits;
                return if is_too_large { self.halted(Halt::Integer) } else { Some(result) };
            }
            Primitive::Equal => self.unifier.resolve(left) == self.unifier.resolve(right),
            Primitive::Unequal => self.unifier.resolve(left) != self.unifier.resolve(right),
            Primitive::Less => left.compare_integers(right)?.is_lt(),
            Primitive::Greater => left.compare_integers(right)?.is_gt(),
            Primitive::AtMost => left.compare_integers(right)?.is_le(),
            Primitive::AtLeast => left.compare_integers(right)?.is_ge(),
            Primitive::InDomain(wanted) => self.has_key(right, left) == wanted,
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
