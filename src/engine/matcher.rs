//! Runs the operations of one rule up to its next premise. Every search is built on this.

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

/// Where a row's terms start, and the node whose outputs they are.
#[derive(Clone, Copy, Default)]
pub struct Row {
    pub at: u32,
    pub node: u32,
}

pub struct Matcher {
    pub language: Rc<Language>,
    /// The terms of all rows.
    pub terms: Vec<Term>,
    /// The rows of the rules in progress. A rule's are named by the index of its first.
    pub rows: Vec<Row>,
    pub unifier: Unifier,
    /// What `input` gives.
    pub input: Option<Term>,
    /// Set by an operation that failed for a reason that ends the whole search.
    pub halt: Cell<Option<Halt>>,
    pub renamings: RefCell<Vec<Renaming>>,
    truth: [Term; 2],
}

/// Where a rule stopped.
pub enum Progress<'c> {
    Failed(usize),
    Needs(Need<'c>),
    Finished,
}

/// A premise to derive.
pub struct Need<'c> {
    pub op: usize,
    pub judgment: JudgmentId,
    pub inputs: &'c [Build],
    pub row: usize,
    pub negated: bool,
}

impl<'c> Need<'c> {
    #[inline(always)]
    pub fn at(code: &'c Code, op: usize) -> Option<Need<'c>> {
        let Op::Derive { judgment, inputs, row, negated } = &code.ops[op] else { return None };
        Some(Need { op, judgment: *judgment, inputs, row: usize::from(*row), negated: *negated })
    }
}

impl Matcher {
    pub fn new(language: &Rc<Language>) -> Matcher {
        Matcher {
            language: language.clone(),
            terms: Vec::new(),
            rows: Vec::new(),
            unifier: Unifier::default(),
            input: None,
            halt: Cell::new(None),
            renamings: RefCell::default(),
            truth: [false, true].map(Term::boolean),
        }
    }

    /// Adds terms, and says where they start.
    pub fn store(&mut self, terms: &[Term]) -> u32 {
        self.terms.extend_from_slice(terms);
        (self.terms.len() - terms.len()) as u32
    }

    #[inline]
    pub fn slice(&self, at: u32, count: usize) -> &[Term] {
        &self.terms[at as usize..][..count]
    }

    /// Makes room for the rows of any rule, the first of which holds these inputs.
    #[inline]
    pub fn open(&mut self, rows: usize, inputs: u32) {
        if self.rows.len() < rows + self.language.most_rows {
            self.rows.resize(rows + self.language.most_rows + 64, Row::default());
        }
        self.rows[rows].at = inputs;
    }

    #[inline(always)]
    pub fn fetch(&self, rows: usize, place: Place) -> &Term {
        let mut term = &self.terms[self.rows[rows + usize::from(place.row)].at as usize + usize::from(place.column)];
        let mut path = place.path;
        while path != 0 {
            (term, path) = (&term.children()[(path & 15) as usize - 1], path >> 4);
        }
        term
    }

    #[inline(always)]
    pub fn advance<'c>(&mut self, code: &'c Code, mut op: usize, rows: usize) -> Progress<'c> {
        while let Some(operation) = code.ops.get(op) {
            let holds = match operation {
                Op::Head(place, root) => self.fetch(rows, *place).tag() == *root,
                Op::Is(place, sort) => is_in(&self.language, self.fetch(rows, *place), *sort),
                Op::Derive { .. } => return Need::at(code, op).map_or(Progress::Failed(op), Progress::Needs),
                Op::Compute(build, row) => self.build(rows, build).map(|term| self.fill(rows, *row, [term])).is_some(),
                rare => self.perform(rare, rows).is_some(),
            };
            if !holds {
                return Progress::Failed(op);
            }
            op += 1;
        }
        Progress::Finished
    }

    fn perform(&mut self, operation: &Op, rows: usize) -> Option<()> {
        match operation {
            Op::Same(place, build) => {
                let (found, wanted) = (self.fetch(rows, *place).clone(), self.build(rows, build)?);
                self.unifier.unify(&found, &wanted).then_some(())
            }
            Op::Open { place, tag, arity, row } => {
                let children = self.take_apart(self.fetch(rows, *place).clone(), *tag, *arity)?;
                self.fill(rows, *row, children);
                Some(())
            }
            Op::Unknown(row) => {
                let unknown = self.unifier.fresh();
                self.fill(rows, *row, [unknown]);
                Some(())
            }
            Op::Test(build) => self.build(rows, build).filter(|truth| truth.tag() == tag::TRUE).map(drop),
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
    fn fill(&mut self, rows: usize, row: u16, terms: impl IntoIterator<Item = Term>) {
        self.rows[rows + usize::from(row)].at = self.terms.len() as u32;
        self.terms.extend(terms);
    }

    /// Builds a row of terms, and says where it starts.
    #[inline(always)]
    pub fn build_all(&mut self, rows: usize, builds: &[Build]) -> Option<u32> {
        let at = self.terms.len() as u32;
        for build in builds {
            let term = self.build(rows, build)?;
            self.terms.push(term);
        }
        Some(at)
    }

    #[inline(always)]
    pub fn build(&self, rows: usize, build: &Build) -> Option<Term> {
        match build {
            Build::Copy(place) => Some(self.fetch(rows, *place).clone()),
            Build::Constant(term) => Some(term.clone()),
            compound => self.compound(rows, compound),
        }
    }

    fn compound(&self, rows: usize, build: &Build) -> Option<Term> {
        match build {
            Build::Node(root, parts) => match &parts[..] {
                [left, right] => Some(Term::of(*root, [self.build(rows, left)?, self.build(rows, right)?])),
                [only] => Some(Term::of(*root, [self.build(rows, only)?])),
                _ => Some(Term::new(*root, parts.iter().map(|part| self.build(rows, part)).collect::<Option<_>>()?)),
            },
            Build::Substitute(parts) => {
                let [variable, body, argument] = parts.each_ref().map(|part| self.build(rows, part));
                let result = body?.substitute(&variable?, &argument?, &mut self.renamings.borrow_mut());
                if result.size() > TERM_SIZE { self.halted(Halt::Size) } else { Some(result) }
            }
            Build::Update(parts) => {
                let [map, name, value] = &**parts;
                Some(self.build(rows, map)?.with(self.build(rows, name)?.name()?, self.build(rows, value)?))
            }
            Build::Apply(primitive, operands) => self.apply(rows, *primitive, operands),
            Build::Copy(_) | Build::Constant(_) => self.build(rows, build),
        }
    }

    fn halted(&self, halt: Halt) -> Option<Term> {
        self.halt.set(Some(halt));
        None
    }

    fn apply(&self, rows: usize, primitive: Primitive, operands: &[Build]) -> Option<Term> {
        let operand = |index: usize| self.build(rows, operands.get(index)?);
        let order = || operand(0)?.compare_integers(&operand(1)?);
        let truth =
            |index: usize| self.truth.iter().position(|truth| Some(truth) == operand(index).as_ref()).map(|at| at == 1);
        let holds = match primitive {
            Primitive::Calculate(operation) => {
                let result = operand(0)?.calculate(operation, &operand(1)?)?;
                return if result.excess_bits() > INTEGER_BITS { self.halted(Halt::Integer) } else { Some(result) };
            }
            Primitive::Lookup => return operand(0)?.get(operand(1)?.name()?).cloned().or_else(|| operand(2)),
            Primitive::Negate => return Term::integer(0).calculate(Arithmetic::Subtract, &operand(0)?),
            Primitive::Root => return operand(0)?.square_root(),
            Primitive::Input => return self.input.clone().or_else(|| self.halted(Halt::Waiting)),
            Primitive::Fresh => return Some(operand(0)?.primed(&[&operand(1)?, &operand(2)?])),
            Primitive::Equal => self.unifier.resolve(&operand(0)?) == self.unifier.resolve(&operand(1)?),
            Primitive::Unequal => self.unifier.resolve(&operand(0)?) != self.unifier.resolve(&operand(1)?),
            Primitive::Less => order()? == Ordering::Less,
            Primitive::Greater => order()? == Ordering::Greater,
            Primitive::AtMost => order()? != Ordering::Greater,
            Primitive::AtLeast => order()? != Ordering::Less,
            Primitive::And => truth(0)? & truth(1)?,
            Primitive::Or => truth(0)? | truth(1)?,
            Primitive::Not => !truth(0)?,
            Primitive::InDomain(wanted) => operand(1)?.get(operand(0)?.name()?).is_some() == wanted,
            Primitive::Free(wanted) => operand(1)?.has_free(&operand(0)?) == wanted,
            Primitive::In(sort, wanted) => is_in(&self.language, &operand(0)?, sort) == wanted,
            // The compiler turns these into other operations.
            Primitive::Floor | Primitive::Group | Primitive::Binds | Primitive::NoStep => return None,
        };
        Some(self.truth[usize::from(holds)].clone())
    }
}
