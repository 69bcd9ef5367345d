//! Runs the operations of one rule up to its next premise. Every search is built on this.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::cmp::Ordering;
use std::rc::Rc;

use super::membership::is_in;
use super::outcome::Halt;
use super::unify::Unifier;
use crate::limits::{INTEGER_BITS, TERM_SIZE};
use crate::rules::{Build, Code, Language, Op, Place, Primitive};
use crate::syntax::JudgmentId;
use crate::term::{Arithmetic, Children, Renaming, Symbol, Term, tag};

pub struct Matcher {
    pub language: Rc<Language>,
    /// The slots of the rules in progress. A rule is named by its `base`, the index of its first.
    pub terms: Vec<Term>,
    pub unifier: Unifier,
    /// What `input` gives.
    pub input: Option<Term>,
    /// Set by an operation that failed for a reason that ends the whole search.
    pub halt: Cell<Option<Halt>>,
    pub renamings: RefCell<Vec<Renaming>>,
    truth: [Term; 2],
}

/// Where a rule stopped.
pub enum Progress {
    Failed(usize),
    /// At a premise, whose inputs are the terms from `base` on.
    Needs {
        op: usize,
        judgment: JudgmentId,
        base: usize,
        negated: bool,
    },
    Finished,
}

impl Matcher {
    pub fn new(language: &Rc<Language>) -> Matcher {
        Matcher {
            language: language.clone(),
            terms: Vec::new(),

            unifier: Unifier::default(),
            input: None,
            halt: Cell::new(None),
            renamings: RefCell::default(),
            truth: [false, true].map(Term::boolean),
        }
    }

    /// Starts afresh, on a goal with these inputs.
    #[inline]
    pub fn start(&mut self, inputs: &[Term]) {
        self.terms.clear();
        self.renamings.get_mut().clear();
        inputs.iter().for_each(|input| self.terms.push(input.clone()));
    }

    #[inline(always)]
    pub fn fetch(&self, base: usize, place: Place) -> &Term {
        let mut term = &self.terms[base + place.slot as usize];
        let mut path = place.path;
        while path != 0 {
            (term, path) = (term.stored_child((path & 15) as usize - 1), path >> 4);
        }
        term
    }

    /// Runs a rule from one of its operations on.
    pub fn advance(&mut self, code: &Code, from: usize, base: usize) -> Progress {
        for (op, operation) in code.ops.iter().enumerate().skip(from) {
            let top = self.terms.len();
            match *operation {
                Op::Derive { judgment, ref inputs, negated } if self.push_all(base, inputs) => {
                    return Progress::Needs { op, judgment, base: top, negated };
                }
                _ if self.check(operation, base) => {}
                _ => return Progress::Failed(op),
            }
        }
        Progress::Finished
    }

    /// Runs an operation that is no premise.
    #[inline(always)]
    pub fn check(&mut self, operation: &Op, base: usize) -> bool {
        match operation {
            Op::Head(place, root) => self.fetch(base, *place).tag() == *root,
            Op::Is(place, sort) => is_in(&self.language, self.fetch(base, *place), *sort),
            Op::Compute(build) => self.build(base, build).map(|term| self.terms.push(term)).is_some(),
            rare => self.perform(rare, base).is_some(),
        }
    }

    #[inline(never)]
    fn perform(&mut self, operation: &Op, base: usize) -> Option<()> {
        match operation {
            Op::Same(place, build) => {
                let (found, wanted) = (self.fetch(base, *place).clone(), self.build(base, build)?);
                self.unifier.unify(&found, &wanted).then_some(())
            }
            Op::Open { place, tag, arity } => self
                .take_apart(self.fetch(base, *place).clone(), *tag, *arity)
                .map(|children| self.terms.extend(children)),
            Op::Unknown => {
                self.terms.push(self.unifier.fresh());
                Some(())
            }
            Op::Test(build) => self.build(base, build).filter(|truth| truth.tag() == tag::TRUE).map(drop),
            Op::Head(..) | Op::Is(..) | Op::Derive { .. } | Op::Compute(..) => None,
        }
    }

    fn take_apart(&mut self, term: Term, root: Symbol, arity: usize) -> Option<Children> {
        let term = self.unifier.head(&term);
        if term.tag() == tag::UNKNOWN {
            let children: Children = (0..arity).map(|_| self.unifier.fresh()).collect();
            return self.unifier.unify(&term, &Term::new(root, children.clone())).then_some(children);
        }
        let fits = term.tag() == root && term.children().len() <= arity;
        fits.then(|| (0..arity).map(|index| term.child(index)).collect())?
    }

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
        if let [only] = outputs {
            let Some(output) = self.build(base, only) else { return false };
            self.terms.truncate(base + inputs);
            self.terms.push(output);
            return true;
        }
        let top = self.terms.len();
        if !self.push_all(base, outputs) {
            return false;
        }
        (0..outputs.len()).for_each(|output| self.terms.swap(base + inputs + output, top + output));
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
                let (map, name) = (self.look(base, &operands[0])?, self.look(base, &operands[1])?);
                map.get(name.name()?).cloned().or_else(|| self.build(base, operands.get(2)?))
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
        let result = body?.substitute(&variable?, &argument?, &mut self.renamings.borrow_mut());
        if result.size() > TERM_SIZE { self.halted(Halt::Size) } else { Some(result) }
    }

    fn halted(&self, halt: Halt) -> Option<Term> {
        self.halt.set(Some(halt));
        None
    }

    #[inline(never)]
    fn apply(&self, base: usize, primitive: Primitive, operands: &[Build]) -> Option<Term> {
        let operand = |index: usize| self.look(base, operands.get(index)?);
        let order = || operand(0)?.compare_integers(&*operand(1)?);
        let truth = |index: usize| {
            self.truth.iter().position(|truth| Some(truth) == operand(index).as_deref()).map(|at| at == 1)
        };
        let holds = match primitive {
            Primitive::Calculate(operation) => {
                let result = operand(0)?.calculate(operation, &*operand(1)?)?;
                return if result.excess_bits() > INTEGER_BITS { self.halted(Halt::Integer) } else { Some(result) };
            }
            Primitive::Negate => return Term::integer(0).calculate(Arithmetic::Subtract, &*operand(0)?),
            Primitive::Root => return operand(0)?.square_root(),
            Primitive::Input => return self.input.clone().or_else(|| self.halted(Halt::Waiting)),
            Primitive::Fresh => return Some(operand(0)?.primed(&[&*operand(1)?, &*operand(2)?])),
            Primitive::Equal => self.unifier.resolve(&*operand(0)?) == self.unifier.resolve(&*operand(1)?),
            Primitive::Unequal => self.unifier.resolve(&*operand(0)?) != self.unifier.resolve(&*operand(1)?),
            Primitive::Less => order()? == Ordering::Less,
            Primitive::Greater => order()? == Ordering::Greater,
            Primitive::AtMost => order()? != Ordering::Greater,
            Primitive::AtLeast => order()? != Ordering::Less,
            Primitive::And => truth(0)? & truth(1)?,
            Primitive::Or => truth(0)? | truth(1)?,
            Primitive::Not => !truth(0)?,
            Primitive::InDomain(wanted) => operand(1)?.get(operand(0)?.name()?).is_some() == wanted,
            Primitive::Free(wanted) => operand(1)?.has_free(&*operand(0)?) == wanted,
            Primitive::In(sort, wanted) => is_in(&self.language, &*operand(0)?, sort) == wanted,
            // These are carried out elsewhere.
            Primitive::Lookup | Primitive::Floor | Primitive::Group | Primitive::Binds | Primitive::NoStep => {
                return None;
            }
        };
        Some(self.truth[usize::from(holds)].clone())
    }
}
