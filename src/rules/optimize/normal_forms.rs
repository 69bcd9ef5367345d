//! Proofs by structural induction that values and numerals take no step.
//!
//! If a category holds only normal forms, a rule that needs one of its terms excludes a rule that steps that term. So
//! E-PredSucc excludes E-Pred.

use oxc_index::{IndexVec, index_vec};

use super::plan::Plans;
use super::symbolic_execution::{Fact, Facts, Value, ValueId};
use crate::limits::deep;
use crate::rules::category::{RootTest, Shape};
use crate::rules::{Language, Primitive, RuleId};
use crate::syntax::{JudgmentId, SortId};
use crate::term::{Symbol, tag};

struct NormalFormProver<'a> {
    language: &'a Language,
    plans: &'a Plans,
    facts: &'a Facts<'a>,
    small: JudgmentId,
    /// For each category, whether it is still believed that none of its terms steps.
    is_normal: IndexVec<SortId, bool>,
}

/// Adds to each rule's facts that the terms which it matches as normal forms have no step.
pub fn add_normal_forms(language: &Language, plans: &Plans, facts: &mut Facts, small: JudgmentId) {
    let is_normal = index_vec![true; language.categories.len()];
    let mut prover = NormalFormProver { language, plans, facts, small, is_normal };
    // A term's parts are smaller than it is, so each category may be assumed normal while that is being shown.
    while let Some(sort) = prover.is_normal.indices().find(|&it| prover.is_normal[it] && !prover.is_proved(it)) {
        prover.is_normal[sort] = false;
    }
    let mut found = Vec::new();
    for rule in language.rules.indices() {
        let known: Vec<_> = facts.about(rule).collect();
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
    fn is_proved(&self, sort: SortId) -> bool {
        let category = &self.language.categories[sort];
        let is_primitive = |root: &Symbol| self.language.signature.constructor(*root).is_none();
        let mut primitives = self.language.signature.roots().into_iter().filter(is_primitive);
        primitives.all(|root| category.verdict(root) == RootTest::No || self.has_no_rule(root))
            && category.shapes.iter().all(|shape| self.has_no_step(shape))
    }

    fn has_no_rule(&self, root: Symbol) -> bool {
        self.plans.rules_for(self.small, root).is_empty()
    }

    fn has_no_step(&self, shape: &Shape) -> bool {
        match shape {
            Shape::Any => false,
            Shape::In(sort) => self.is_normal[*sort],
            Shape::Normal(_) => true,
            Shape::Equal(term) => self.has_no_rule(term.tag()),
            Shape::Node(root, _) => {
                let fails = |&rule: &RuleId| self.facts.about(rule).any(|fact| deep(|| self.is_false_of(fact, shape)));
                self.plans.rules_for(self.small, *root).iter().all(fails)
            }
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

/// Whether no numeral has a derivation: 0 has no rule, and a successor needs one for the numeral before it.
pub fn derives_no_numeral(plans: &Plans, facts: &mut Facts, judgment: JudgmentId) -> bool {
    let (_, before, goal) = induction_step(facts, judgment);
    let hypothesis = Fact::Derivable { goal, holds: true };
    let fails = |&rule: &RuleId| facts.about(rule).any(|it| *it == hypothesis) || excludes_numeral(facts, rule, before);
    plans.rules_for(judgment, tag::ZERO).is_empty() && plans.rules_for(judgment, tag::SUCC).iter().all(fails)
}

/// Whether the only result that a numeral can have is itself, as in `succ 0 ⇓ succ 0`.
pub fn keeps_numerals(plans: &Plans, facts: &mut Facts, judgment: JudgmentId) -> bool {
    let (numeral, before, goal) = induction_step(facts, judgment);
    let result_before = facts.number(Value::Output(goal, 0));
    let successor = facts.number(Value::Node(tag::SUCC, vec![result_before]));
    let gives = |rule: RuleId, value: ValueId| facts.summaries[rule].outputs == [value];
    let keeps = |rule| gives(rule, numeral) || gives(rule, successor) || excludes_numeral(facts, rule, before);
    plans.rules_for(judgment, tag::ZERO).iter().all(|&rule| gives(rule, numeral))
        && plans.rules_for(judgment, tag::SUCC).iter().all(|&rule| keeps(rule))
}

/// For a judgment with one input: a numeral, the one before it, and the goal about that one.
fn induction_step(facts: &mut Facts, judgment: JudgmentId) -> (ValueId, ValueId, ValueId) {
    let numeral = facts.number(Value::Input(0));
    let before = facts.number(Value::Child(numeral, 0));
    (numeral, before, facts.number(Value::Goal(judgment, vec![before])))
}

fn excludes_numeral(facts: &Facts, rule: RuleId, term: ValueId) -> bool {
    facts.about(rule).any(|fact| match fact {
        Fact::Roots(value, roots) => *value == term && !roots.contains(&tag::ZERO) && !roots.contains(&tag::SUCC),
        _ => false,
    })
}
