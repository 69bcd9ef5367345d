//! A compiled rule: a straight line of operations on numbered slots, as a clause is in the Warren abstract machine.
//!
//! Unlike that machine, matching copies nothing. A metavariable is the place where it matched, a path into some slot.

use std::rc::Rc;

use super::Primitive;
use crate::syntax::{Claim, FunctionId, JudgmentId, SortId};
use crate::term::{Symbol, Term};

/// Where a term is while a rule runs.
#[derive(Clone, Copy, PartialEq)]
pub struct Place {
    /// The conclusion's inputs fill the first slots, and each operation that gives terms fills the next.
    pub slot: u32,
    /// Child indexes plus one, four bits each, the first step lowest.
    pub path: u32,
}

#[derive(Clone)]
#[repr(u8)]
pub enum Op {
    /// The term has this root.
    Head(Place, Symbol),
    /// As `Head`, and gives the children. This sees into numerals, and gives shape to unknowns.
    Open {
        place: Place,
        tag: Symbol,
        arity: usize,
    },
    Is(Place, SortId),
    /// As `Is`, for a category of types: an unknown in the term may have to take a shape.
    Narrow(Place, SortId),
    Same(Place, Build),
    /// Gives the inputs and the outputs of a premise. A negated one holds when it has no derivation, and gives nothing.
    Derive {
        judgment: JudgmentId,
        inputs: Box<[Build]>,
        negated: bool,
    },
    /// Gives a scope, or a term that binds a sequence of names, with the names that the rule needs for its binders.
    Rename(Place, Name),
    Compute(Build),
    /// Gives the value of a function for these arguments.
    Call(FunctionId, Box<[Build]>),
    /// Gives its terms in each of several ways.
    Choose(Branching),
    /// Runs some code on each row of the columns, followed by the shared terms, and gives a column for each output.
    ForEach {
        code: Rc<Code>,
        columns: Box<[Build]>,
        shared: Box<[Build]>,
    },
    Unknown,
    Test(Build),
    /// A run has come to the end that is claimed, which is in the slots from this one on.
    Reach(usize, Box<[Build]>),
}

/// An operation that may succeed in several ways.
#[derive(Clone)]
pub enum Branching {
    /// A term as a context, and the term in its hole.
    Context(ContextSplit),
    /// The same for a context that is only ever plugged. It gives a zipper to the hole, and builds no context.
    Zipper(ContextSplit),
    /// A name that is in none of the slots. Any will do, so a search takes just one.
    Fresh(Fresh),
    /// A column of names like this one, which the unknowns of a type become if they are not in a context.
    General(Term, Box<[Build; 2]>),
    /// A sequence divided into parts: a column of any length for each `true`, and one element for each `false`.
    Sequence(Place, Box<[bool]>),
    /// One row of some columns.
    Row { columns: Box<[Place]>, is_last: bool },
    /// An element of a list.
    Element(Build),
}

#[derive(Clone)]
pub struct Fresh {
    /// The name is this one with a number.
    pub like: Term,
    /// It may come to be free in the rule's outputs, so it must be new to the whole derivation.
    pub escapes: bool,
}

/// How a term is read as `E[e]`.
#[derive(Clone)]
pub struct ContextSplit {
    pub place: Place,
    /// The category of the context.
    pub sort: SortId,
    /// What the binders on the way to the hole are renamed to keep clear of.
    pub avoids: Box<[Avoid]>,
    /// The pattern in the hole could be a numeral. Otherwise no numeral is entered.
    pub may_be_numeral: bool,
}

impl Op {
    pub fn may_branch(&self) -> bool {
        match self {
            Op::Choose(
                Branching::Context(..) | Branching::Zipper(..) | Branching::Row { .. } | Branching::Element(_),
            ) => true,
            Op::Choose(Branching::Sequence(_, runs)) => runs.iter().filter(|&&is_run| is_run).count() > 1,
            _ => false,
        }
    }
}

impl Branching {
    /// How many terms it gives.
    pub fn terms(&self) -> usize {
        match self {
            Branching::Context(..) | Branching::Zipper(..) => 2,
            Branching::Fresh(_) | Branching::General(..) | Branching::Element(_) => 1,
            Branching::Sequence(_, runs) => runs.len(),
            Branching::Row { columns, .. } => columns.len(),
        }
    }
}

/// The name that a binder is renamed to.
#[derive(Clone)]
pub enum Name {
    /// The name, or the column of names, that has been matched there. It fails if one is free in the scope.
    As(Place),
    /// Its own, unless that is one of these.
    ClearOf(Box<[Avoid]>),
}

/// Some names of a term, which a binder may not have.
#[derive(Clone, Copy)]
pub struct Avoid {
    pub place: Place,
    pub names: AvoidedNames,
}

#[derive(Clone, Copy, PartialEq)]
pub enum AvoidedNames {
    /// Its free variables. Those of a map are those of its values.
    Free,
    /// Those, the keys of a map, and the names in the elements of a list.
    Listed,
    /// The binders around the hole of a context.
    Bound,
}

/// How to make a term.
#[derive(Clone)]
#[repr(u8)]
pub enum Build {
    Copy(Place),
    Constant(Term),
    Node(Symbol, Box<[Build]>),
    /// The variable, the body and the argument.
    Substitute(Box<[Build; 3]>),
    /// The map, the name and the value.
    Update(Box<[Build; 3]>),
    Apply(Primitive, Box<[Build]>),
}

/// What an operation is for, to say why it failed.
#[derive(Clone, Default)]
pub struct OpPurpose {
    /// `None` for the conclusion.
    pub premise: Option<usize>,
    pub matching: Option<Matching>,
    /// The part of the rule whose value it works out, such as `σ(x)`.
    pub computing: Option<Term>,
}

/// The part of a pattern that an operation matches.
#[derive(Clone)]
pub struct Matching {
    pub part: Term,
    pub whole: Term,
    /// That of the term that the whole must match.
    pub place: Place,
}

#[derive(Default)]
pub struct Code {
    pub ops: Vec<Op>,
    pub purposes: Vec<OpPurpose>,
    pub outputs: Vec<Build>,
    /// The premises that are nodes of the tree.
    pub premises: Vec<DerivedOutput>,
    pub places: Vec<Matched>,
    /// Its premises with dots.
    pub each: Vec<EachPremise>,
    /// The sorts of the metavariables that nothing binds, other than unknown types.
    pub guesses: Vec<SortId>,
}

/// A premise with dots, which is derived once for each row of some columns.
pub struct EachPremise {
    pub premise: Claim,
    /// The metavariables of one row that are given, those that all rows share, and those that the premise gives.
    pub given: Vec<Term>,
    pub shared: Vec<Term>,
    pub found: Vec<Term>,
}

impl Build {
    pub fn parts(&self) -> &[Build] {
        match self {
            Build::Copy(_) | Build::Constant(_) => &[],
            Build::Node(_, parts) | Build::Apply(_, parts) => parts,
            Build::Substitute(parts) | Build::Update(parts) => &parts[..],
        }
    }

    /// Whether it needs a part of the term in this slot.
    pub fn reads(&self, slot: usize) -> bool {
        matches!(self, Build::Copy(place) if place.slot as usize == slot)
            || self.parts().iter().any(|part| part.reads(slot))
    }
}

/// A premise that is a node of the tree, with the operation that derives it.
#[derive(Clone, Copy)]
pub struct DerivedOutput {
    pub op: usize,
    pub judgment: JudgmentId,
    /// The first of its slots.
    pub slot: usize,
}

/// A pattern that has been matched, such as a metavariable.
pub struct Matched {
    pub pattern: Term,
    pub place: Place,
    /// How many operations must succeed before the place holds it.
    pub since: usize,
}

impl Place {
    pub fn slot(slot: usize) -> Place {
        Place { slot: slot as u32, path: 0 }
    }

    /// The term at this place, given the term in its slot.
    #[inline(always)]
    pub fn within(self, mut term: &Term) -> &Term {
        let mut path = self.path;
        while path != 0 {
            term = term.stored_child((path & 15) as usize - 1);
            path >>= 4;
        }
        term
    }

    /// Whether it lies inside this child of the slot's term, and is not that child itself.
    pub fn is_below_child(self, child: usize) -> bool {
        let mut steps = self.steps();
        steps.next() == Some(child) && steps.next().is_some()
    }

    /// The child indexes on the way down from the slot.
    pub fn steps(self) -> impl Iterator<Item = usize> {
        let paths = std::iter::successors(Some(self.path), |path| Some(path >> 4));
        paths.take_while(|&path| path != 0).map(|path| (path & 15) as usize - 1)
    }

    pub fn child(self, index: usize) -> Place {
        Place { path: self.path | (index as u32 + 1) << (32 - self.path.leading_zeros()).next_multiple_of(4), ..self }
    }
}
