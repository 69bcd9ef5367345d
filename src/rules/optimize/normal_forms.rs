//! Which categories hold only normal forms, as values should. A rule that needs a value then excludes one that steps it.

use oxc_index::{IndexVec, index_vec};

use super::candidates::Candidates;
use super::symbolic_execution::{Fact, Facts, Value, ValueId};
use crate::limits::deep;
use crate::rules::Language;
use crate::rules::category::{RootTest, Shape};
use crate::rules::formula::Primitive;
use crate::syntax::{JudgmentId, SortId};
use crate::term::Symbol;

struct NormalFormProver<'a> {
    language: &'a Language,
    candidates: &'a Candidates,
    facts: &'a Facts<'a>,
    small: JudgmentId,
    /// For each category, whether it is still believed that none of its terms steps.
    is_normal: IndexVec<SortId, bool>,
}

/// Adds to each rule's facts that the terms which it matches as normal forms have no step.
pub fn add_normal_forms(language: &Language, candidates: &Candidates, facts: &mut Facts, small: JudgmentId) {
    let mut prover =
        NormalFormProver { language, candidates, facts, small, is_normal: index_vec![true; language.categories.len()] };
    // A term's parts are smaller than it is, so each category may be assumed normal while that is being shown.
    while let Some(sort) = language.categories.indices().find(|&sort| prover.is_normal[sort] && !prover.shows(sort)) {
        prover.is_normal[sort] = false;
    }
    let mut found = Vec::new();
    for (rule, summary) in facts.summaries.iter_enumerated() {
        let known: Vec<_> = summary.facts.iter().flatten().collect();
        for fact in &known {
            if let Fact::Roots(value, _) = fact
                && prover.has_no_step(&prover.shape_by(&known, *value))
            {
                found.push((rule, *value));
            }
        }
    }
    for (rule, value) in found {
        let goal = facts.number(Value::Goal(small, vec![value]));
        // It is known only once the whole rule has matched.
        facts.summaries[rule].facts.push(vec![Fact::Derivable { goal, holds: false }]);
    }
}

impl NormalFormProver<'_> {
    fn shows(&self, sort: SortId) -> bool {
        let category = &self.language.categories[sort];
        let is_primitive = |root: &Symbol| self.language.signature.constructor(*root).is_none();
        let mut primitives = self.language.signature.roots().into_iter().filter(is_primitive);
        primitives.all(|root| category.verdict(root) == RootTest::No || self.has_no_rule(root))
            && category.shapes.iter().all(|shape| self.has_no_step(shape))
    }

    fn has_no_rule(&self, root: Symbol) -> bool {
        self.candidates.rules_for(self.small, root).is_empty()
    }

    fn has_no_step(&self, shape: &Shape) -> bool {
        match shape {
            Shape::Any => false,
            Shape::In(sort) => self.is_normal[*sort],
            Shape::Normal(_) => true,
            Shape::Equal(term) => self.has_no_rule(term.tag()),
            Shape::Node(root, _) => self.candidates.rules_for(self.small, *root).iter().all(|&rule| {
                self.facts.summaries[rule].facts.iter().flatten().any(|fact| deep(|| self.is_false_of(fact, shape)))
            }),
        }
    }

    /// Whether a fact about a part of a rule's subject is false when the subject has this shape.
    fn is_false_of(&self, fact: &Fact, subject: &Shape) -> bool {
        match fact {
            Fact::Roots(value, roots) => self.part(subject, *value).is_some_and(|part| {
                roots.iter().all(|&root| match part {
                    Shape::In(sort) => self.language.categories[*sort].verdict(root) == RootTest::No,
                    Shape::Node(tag, _) => *tag != root,
                    Shape::Equal(term) => term.tag() != root,
                    Shape::Any | Shape::Normal(_) => false,
                })
            }),
            Fact::Derivable { goal, holds: true } => match self.facts.value(*goal) {
                Value::Goal(judgment, inputs) if *judgment == self.small => {
                    let is_proper = matches!(self.facts.value(inputs[0]), Value::Child(..));
                    is_proper && self.part(subject, inputs[0]).is_some_and(|part| self.has_no_step(part))
                }
                _ => false,
            },
            Fact::Derivable { .. } | Fact::Test(..) => false,
        }
    }

    /// The shape of the part of a subject that a value is.
    fn part<'s>(&self, subject: &'s Shape, value: ValueId) -> Option<&'s Shape> {
        match *self.facts.value(value) {
            Value::Input(_) => Some(subject),
            Value::Child(whole, index) => match self.part(subject, whole)? {
                Shape::Node(_, parts) => parts.get(index),
                _ => None,
            },
            _ => None,
        }
    }

    /// The shape that a rule's facts give to a term.
    fn shape_by(&self, known: &[&Fact], value: ValueId) -> Shape {
        let category = known.iter().find_map(|fact| match fact {
            Fact::Test(Primitive::In(sort, true), operands) if operands[0] == value => Some(Shape::In(*sort)),
            _ => None,
        });
        let node = || {
            let root = known.iter().find_map(|fact| match fact {
                Fact::Roots(rooted, roots) if *rooted == value && roots.len() == 1 => Some(roots[0]),
                _ => None,
            })?;
            let arity = self.language.signature.constructor(root)?.arguments.len();
            let parts = (0..arity).map(|index| match self.facts.find(&Value::Child(value, index)) {
                Some(child) => deep(|| self.shape_by(known, child)),
                None => Shape::Any,
            });
            Some(Shape::Node(root, parts.collect()))
        };
        category.or_else(node).unwrap_or(Shape::Any)
    }
}
