//! A rule that is half matched with a node: the values that its metavariables have so far, and what is still to be shown.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Kernel;
use super::dots::Dots;
use super::guess::NodeAttempt;
use super::schema::{NodeTerms, Schema, is_computed};
use super::verdict::Limit;
use crate::limits::deep;
use crate::rules::{Formula, Primitive};
use crate::syntax::dots::is_dotted;
use crate::syntax::{Signature, SortId};
use crate::term::{Symbol, Term, tag};

/// What stays the same while one rule is matched with one node.
#[derive(Clone, Copy)]
pub struct Fitting<'a> {
    pub kernel: &'a Kernel,
    pub attempt: &'a NodeAttempt<'a>,
    pub node: NodeTerms<'a>,
    /// Binders get new names. Otherwise they keep those that they have.
    pub renames: bool,
    pub is_clause: bool,
    /// The rules of formation and of substitution speak of names as they are written.
    pub is_literal: bool,
    /// Where types are derived, the rule chooses each annotation that its subject leaves out.
    pub chooses_annotations: bool,
}

/// The parts of a rule, in the order in which they are read.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum RulePart {
    Inputs,
    Premise { index: usize, is_result: bool },
    Outputs,
}

#[derive(Clone)]
pub enum Need {
    /// The pattern is the term, up to the names of bound variables.
    Equal(Term, Term),
    Holds(Formula),
}

#[derive(Clone)]
pub struct Constraint {
    pub need: Need,
    pub part: RulePart,
    pub slot: usize,
    /// The node's premises that come before it.
    pub before: usize,
}

#[derive(Clone)]
pub struct State<'r> {
    pub schema: Rc<Schema<'r>>,
    pub dots: Dots,
    pub values: FxHashMap<Symbol, Term>,
    /// The last is the next, unless it has to wait for a metavariable.
    pub constraints: Vec<Constraint>,
    /// How many of the rule's premises have become constraints, and how many of the node's they have taken.
    pub read: usize,
    pub taken: usize,
    pub stand_ins: Vec<Term>,
    pub fresh: Vec<Term>,
    /// The binders and the contexts whose scopes have been opened.
    pub opened: Vec<Term>,
    /// The metavariables of annotations that are left out.
    pub left_out: Vec<Term>,
}

/// One of several ways to go on.
#[derive(Default)]
pub struct Branch {
    pub dots: Option<Dots>,
    pub context: Option<(Symbol, Term)>,
    pub need: Option<Need>,
}

/// Why a constraint fails.
#[derive(Clone)]
pub enum Violation {
    /// The terms differ, or the condition is false.
    False,
    Category(SortId),
    /// This part of the rule has no value, since no clause fits this call or for another reason.
    Undefined(Term, Option<Term>),
    Extra,
    Capture(Term, Term),
}

pub enum Stop {
    Flaw(Violation),
    Limit(Limit),
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Stop {
        Stop::Limit(limit)
    }
}

pub const FALSE: Stop = Stop::Flaw(Violation::False);

pub fn require(holds: bool) -> Result<(), Stop> {
    if holds { Ok(()) } else { Err(FALSE) }
}

impl<'r> State<'r> {
    pub fn new(signature: &Signature, schema: Schema<'r>) -> State<'r> {
        let dots = if signature.has_sequences() { Dots::of(&schema) } else { Dots::default() };
        let schema = Rc::new(if signature.has_sequences() { dots.schema(signature, &schema) } else { schema });
        let (values, constraints, stand_ins, fresh, opened, left_out) = Default::default();
        State { schema, dots, values, constraints, read: 0, taken: 0, stand_ins, fresh, opened, left_out }
    }

    pub fn get(&self, metavariable: &Term) -> Option<&Term> {
        self.values.get(&metavariable.name().filter(|_| metavariable.tag() == tag::META)?)
    }

    /// Whether a pattern can be worked out.
    pub fn knows(&self, pattern: &Term) -> bool {
        match pattern.tag() {
            tag::META => self.get(pattern).is_some(),
            tag::DOTS => false,
            _ => pattern.children().iter().all(|child| deep(|| self.knows(child))),
        }
    }

    pub fn knows_all(&self, formula: &Formula) -> bool {
        formula.terms().into_iter().all(|pattern| self.knows(pattern))
    }

    /// Whether anything can be done about a constraint yet.
    pub fn is_ready(&self, constraint: &Constraint) -> bool {
        let is_pattern = |side: &Formula| matches!(side, Formula::Term(_));
        match &constraint.need {
            Need::Equal(pattern, _) if is_computed(pattern) => self.knows(pattern),
            Need::Equal(pattern, _) => !self.dots.is_waiting(pattern.binder().unwrap_or(pattern)),
            Need::Holds(formula @ Formula::Apply(primitive, operands)) => match (primitive, &operands[..]) {
                (Primitive::Equal, [left, right]) if self.knows_all(left) && is_pattern(right) => true,
                (Primitive::Equal, [left, right]) if self.knows_all(right) && is_pattern(left) => true,
                (Primitive::Binds, [name, _, map]) => self.knows_all(name) && self.knows_all(map),
                (Primitive::Element(true) | Primitive::Generalize, [_, given @ ..]) => {
                    given.iter().all(|operand| self.knows_all(operand))
                }
                _ => self.knows_all(formula),
            },
            Need::Holds(Formula::Term(pattern)) => self.knows(pattern),
        }
    }

    /// Adds a constraint that serves another.
    pub fn push(&mut self, constraint: &Constraint, need: Need) {
        self.constraints.push(Constraint {
            need,
            part: constraint.part,
            slot: constraint.slot,
            before: constraint.before,
        });
    }

    pub fn after(&self, signature: &Signature, constraint: &Constraint, way: Branch) -> State<'r> {
        let mut state = self.clone();
        state.values.extend(way.context);
        way.need.into_iter().for_each(|need| state.push(constraint, need));
        if let Some(dots) = way.dots {
            let written_out = |pattern: &Term| dots.written_out(signature, pattern);
            for constraint in &mut state.constraints {
                constraint.need = match &constraint.need {
                    Need::Equal(pattern, term) => Need::Equal(written_out(pattern), term.clone()),
                    Need::Holds(formula) => Need::Holds(formula.map(&written_out)),
                };
            }
            state.schema = Rc::new(dots.schema(signature, &state.schema));
            state.dots = dots;
        }
        state
    }

    /// The sequence with dots at the root of a pattern, and what stands in its place in a term.
    pub fn sequence<'t>(
        &self,
        signature: &Signature,
        pattern: &'t Term,
        term: &'t Term,
    ) -> Option<(&'t Term, &'t Term)> {
        if !self.dots.is_open() {
            return None;
        }
        // The names of `λx1 … xn. M` must be counted before any of its scopes is opened.
        let spread = signature.constructor(pattern.tag()).and_then(|constructor| constructor.spread.as_ref());
        let pair = match spread.filter(|_| pattern.tag() == term.tag()) {
            Some(spread) => (&pattern.children()[spread.sequence], &term.children()[spread.sequence]),
            None => (pattern, term),
        };
        Some(pair).filter(|(sequence, _)| is_dotted(sequence))
    }

    /// A pattern with the values that are known so far, for a message.
    pub fn filled(&self, pattern: &Term) -> Term {
        pattern.rewrite(&mut |part| match (part.tag(), part.children()) {
            (tag::PLUG, [context, inner]) => self.get(context)?.plugged(self.filled(inner)),
            _ => self.get(part).map(Term::unzipped),
        })
    }
}
