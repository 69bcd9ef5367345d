//! What must be true of a goal for a rule to apply, worked out on loading by running the rule on symbols.
//!
//! Two rules whose facts contradict each other never derive the same goal. That is how the machine knows that it need
//! not come back to a goal once one of them has applied.

use oxc_index::IndexVec;
use rustc_hash::FxHashMap;

use super::analysis::Analysis;
use crate::limits::deep;
use crate::rules::category::RootTest;
use crate::rules::code::{Build, Op, Place};
use crate::rules::formula::Primitive;
use crate::rules::{Language, RuleId};
use crate::syntax::{FunctionId, JudgmentId, SortId};
use crate::term::{Symbol, Term, tag};

/// The number of a [`Value`]. Rules that describe a term alike get the same number for it.
pub type ValueId = usize;

/// A term that a rule handles, described by where it comes from.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Value {
    Input(usize),
    Child(ValueId, usize),
    /// A premise with its inputs.
    Goal(JudgmentId, Vec<ValueId>),
    /// An output of a premise. It is one term only while the premise has one answer, which the machine sees for itself.
    Output(ValueId, usize),
    Constant(Term),
    Node(Symbol, Vec<ValueId>),
    Apply(Primitive, Vec<ValueId>),
    Call(FunctionId, Vec<ValueId>),
    /// A term of which no other rule can speak: this rule's slot.
    Private(RuleId, usize),
}

#[derive(PartialEq)]
pub enum Fact {
    /// The term has one of these roots.
    Roots(ValueId, Vec<Symbol>),
    Test(Primitive, Vec<ValueId>),
    Derivable {
        goal: ValueId,
        holds: bool,
    },
}

/// A rule, run on symbols.
#[derive(Default)]
pub struct Summary {
    /// What each operation establishes, and after those what follows from them all.
    pub facts: Vec<Vec<Fact>>,
    pub outputs: Vec<ValueId>,
}

pub struct Facts<'l> {
    language: &'l Language,
    /// The roots for which each judgment has a rule.
    covered: &'l IndexVec<JudgmentId, Vec<Symbol>>,
    values: Vec<Value>,
    numbers: FxHashMap<Value, ValueId>,
    /// Indexed like the rules.
    pub summaries: IndexVec<RuleId, Summary>,
}

impl<'l> Facts<'l> {
    pub fn of(language: &'l Language, covered: &'l IndexVec<JudgmentId, Vec<Symbol>>) -> Facts<'l> {
        let mut facts =
            Facts { language, covered, values: Vec::new(), numbers: FxHashMap::default(), summaries: IndexVec::new() };
        facts.summaries = language.rules.indices().map(|rule| facts.summarise(rule)).collect();
        facts
    }

    pub fn number(&mut self, value: Value) -> ValueId {
        if let Some(&number) = self.numbers.get(&value) {
            return number;
        }
        self.numbers.insert(value.clone(), self.values.len());
        self.values.push(value);
        self.values.len() - 1
    }

    pub fn find(&self, value: &Value) -> Option<ValueId> {
        self.numbers.get(value).copied()
    }

    pub fn value(&self, number: ValueId) -> &Value {
        &self.values[number]
    }

    /// Whether `other` cannot apply to a goal on which `rule` has got through this many operations.
    pub fn excludes(&self, rule: RuleId, ops: usize, other: RuleId) -> bool {
        let mut known = self.summaries[rule].facts.iter().take(ops).flatten();
        Analysis::Facts.is_on()
            && known
                .any(|ours| self.summaries[other].facts.iter().flatten().any(|theirs| self.contradict(ours, theirs)))
    }

    /// Whether `other` has the premise that is this operation of `rule`, or, where that is negated, either form of it.
    pub fn shares_premise(&self, rule: RuleId, op: usize, other: RuleId) -> bool {
        let needs = |goal: ValueId, holds: bool| {
            self.summaries[other].facts.iter().flatten().any(|theirs| *theirs == Fact::Derivable { goal, holds })
        };
        self.summaries[rule].facts[op].iter().any(|fact| match *fact {
            _ if !Analysis::Facts.is_on() => false,
            Fact::Derivable { goal, holds } => needs(goal, true) || needs(goal, holds),
            _ => false,
        })
    }

    fn contradict(&self, left: &Fact, right: &Fact) -> bool {
        match (left, right) {
            (Fact::Roots(value, roots), Fact::Roots(other, others)) => {
                value == other && !roots.iter().any(|root| others.contains(root))
            }
            (Fact::Derivable { goal, holds }, Fact::Derivable { goal: other, holds: other_holds }) => {
                goal == other && holds != other_holds
            }
            (Fact::Test(Primitive::Equal, ours), Fact::Test(Primitive::Equal, theirs)) => {
                let is_constant = |value: ValueId| matches!(self.values[value], Value::Constant(_));
                ours[0] == theirs[0] && ours[1] != theirs[1] && is_constant(ours[1]) && is_constant(theirs[1])
            }
            (Fact::Test(test, operands), Fact::Test(other, others)) => {
                operands == others && (are_opposed(*test, *other) || are_opposed(*other, *test))
            }
            _ => false,
        }
    }

    fn summarise(&mut self, rule: RuleId) -> Summary {
        let written = &self.language.rules[rule];
        let inputs = self.language.judgment(written.conclusion.judgment).inputs;
        let mut slots: Vec<_> = (0..inputs).map(|input| self.number(Value::Input(input))).collect();
        let facts = written.code.ops.iter().map(|op| self.run(rule, op, &mut slots)).collect();
        Summary { facts, outputs: self.builds(&written.code.outputs, &slots) }
    }

    /// Adds the terms that an operation gives to the slots, and says what it establishes.
    fn run(&mut self, rule: RuleId, op: &Op, slots: &mut Vec<ValueId>) -> Vec<Fact> {
        match op {
            Op::Head(place, root) => vec![Fact::Roots(self.fetch(*place, slots), vec![*root])],
            Op::Open { place, tag, arity } => {
                let whole = self.fetch(*place, slots);
                for index in 0..*arity {
                    slots.push(self.number(Value::Child(whole, index)));
                }
                self.rooted(whole, vec![*tag]).into_iter().collect()
            }
            Op::Is(place, sort) => {
                let value = self.fetch(*place, slots);
                self.test(Primitive::In(*sort, true), vec![value])
            }
            Op::Same(place, build) => {
                let found = self.fetch(*place, slots);
                let wanted = self.build(build, slots);
                self.equation(found, wanted)
            }
            Op::Test(Build::Apply(test, operands)) => {
                let operands = self.builds(operands, slots);
                self.test(*test, operands)
            }
            Op::Test(_) | Op::Narrow(..) | Op::Reach(..) => Vec::new(),
            Op::Compute(build) => {
                let value = self.build(build, slots);
                slots.push(value);
                Vec::new()
            }
            Op::Call(function, arguments) => {
                let arguments = self.builds(arguments, slots);
                slots.push(self.number(Value::Call(*function, arguments)));
                Vec::new()
            }
            Op::ForEach { code, .. } => {
                for _ in &code.outputs {
                    slots.push(self.number(Value::Private(rule, slots.len())));
                }
                Vec::new()
            }
            Op::Choose(choice) => {
                for _ in 0..choice.terms() {
                    slots.push(self.number(Value::Private(rule, slots.len())));
                }
                Vec::new()
            }
            Op::Unknown | Op::Rename(..) => {
                slots.push(self.number(Value::Private(rule, slots.len())));
                Vec::new()
            }
            Op::Derive { judgment, inputs, negated } => self.premise(rule, *judgment, inputs, *negated, slots),
        }
    }

    fn premise(
        &mut self,
        rule: RuleId,
        judgment: JudgmentId,
        inputs: &[Build],
        negated: bool,
        slots: &mut Vec<ValueId>,
    ) -> Vec<Fact> {
        let form = self.language.judgment(judgment);
        let inputs = self.builds(inputs, slots);
        let goal = self.number(Value::Goal(judgment, inputs.clone()));
        let mut facts = vec![Fact::Derivable { goal, holds: !negated }];
        if negated {
            return facts;
        }
        facts.extend(self.rooted(inputs[form.subject], self.covered[judgment].clone()));
        slots.extend(inputs);
        // What a premise about types gives depends on what is known of the unknowns when it is asked.
        let is_about_types = form.slots.iter().any(|&sort| self.language.signature.may_be_unknown(sort));
        for output in 0..form.slots.len() - form.inputs {
            let value = if is_about_types { Value::Private(rule, slots.len()) } else { Value::Output(goal, output) };
            slots.push(self.number(value));
        }
        facts
    }

    /// That two terms are equal, and so have the same constructor and equal parts.
    fn equation(&mut self, found: ValueId, wanted: ValueId) -> Vec<Fact> {
        let mut facts = self.test(Primitive::Equal, vec![found, wanted]);
        if let Value::Node(root, parts) = self.values[wanted].clone()
            && self.language.signature.constructor(root).is_some()
        {
            facts.extend(self.rooted(found, vec![root]));
            for (index, part) in parts.into_iter().enumerate() {
                let child = self.number(Value::Child(found, index));
                facts.extend(deep(|| self.equation(child, part)));
            }
        }
        facts
    }

    fn test(&self, test: Primitive, operands: Vec<ValueId>) -> Vec<Fact> {
        let constant = match operands.get(1).map(|&operand| &self.values[operand]) {
            Some(Value::Constant(term)) => Some(term.tag()),
            _ => None,
        };
        let roots = match test {
            Primitive::In(sort, true) => Some(self.roots_of(sort)),
            Primitive::Equal => constant.map(|root| vec![root]),
            _ => None,
        };
        let mut facts: Vec<_> = roots.and_then(|roots| self.rooted(operands[0], roots)).into_iter().collect();
        // An unknown can be made equal to a term, and can be kept apart from it too.
        let may_be_of_unknowns = match test {
            Primitive::Equal | Primitive::Unequal => {
                self.language.signature.unknowns().is_some() && constant != Some(tag::INT)
            }
            Primitive::In(sort, _) => self.language.signature.may_be_unknown(sort),
            Primitive::Free(_) => self.language.signature.unknowns().is_some_and(|types| types.names().is_some()),
            _ => false,
        };
        if !may_be_of_unknowns {
            facts.push(Fact::Test(test, operands));
        }
        facts
    }

    /// That a term has one of these roots, unless an unknown could take one of them.
    fn rooted(&self, value: ValueId, roots: Vec<Symbol>) -> Option<Fact> {
        let types = self.language.signature.unknowns();
        let is_type = types.is_some_and(|types| roots.iter().any(|&root| types.admits(root)));
        (!is_type).then_some(Fact::Roots(value, roots))
    }

    fn roots_of(&self, sort: SortId) -> Vec<Symbol> {
        let mut roots = self.language.signature.roots();
        roots.retain(|&root| self.language.categories[sort].verdict(root) != RootTest::No);
        roots
    }

    fn fetch(&mut self, place: Place, slots: &[ValueId]) -> ValueId {
        place.steps().fold(slots[place.slot as usize], |value, index| self.number(Value::Child(value, index)))
    }

    fn builds(&mut self, builds: &[Build], slots: &[ValueId]) -> Vec<ValueId> {
        builds.iter().map(|build| self.build(build, slots)).collect()
    }

    fn build(&mut self, build: &Build, slots: &[ValueId]) -> ValueId {
        let value = match build {
            Build::Copy(place) => return self.fetch(*place, slots),
            Build::Constant(term) => Value::Constant(term.clone()),
            Build::Node(root, parts) => Value::Node(*root, self.builds(parts, slots)),
            Build::Substitute(parts) => Value::Node(tag::SUBST, self.builds(&parts[..], slots)),
            Build::Update(parts) => Value::Node(tag::UPDATE, self.builds(&parts[..], slots)),
            Build::Apply(primitive, operands) => Value::Apply(*primitive, self.builds(operands, slots)),
        };
        self.number(value)
    }
}

/// Whether two tests cannot both hold of the same operands. Each pair is listed in one order.
fn are_opposed(left: Primitive, right: Primitive) -> bool {
    use Primitive::*;
    match (left, right) {
        (Equal, Unequal | Less | Greater) | (Less, Greater | AtLeast) | (Greater, AtMost) => true,
        (InDomain(true), InDomain(false)) | (Free(true), Free(false)) => true,
        (In(sort, true), In(other, false)) => sort == other,
        _ => false,
    }
}
