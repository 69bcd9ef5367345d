//! Symbolic execution of each rule, with value numbering: terms that two rules obtain alike get the same [`ValueId`].
//!
//! One pass finds what must be true of a goal for the rule to apply, and which terms the rule reads. Two rules whose
//! facts contradict each other are mutually exclusive, so the machine leaves no choice point between them.
//! `refocusing.rs` uses the reads. A rule has no branches, so there is just one path to execute.

use oxc_index::IndexVec;
use rustc_hash::FxHashMap;

use super::analysis::Analysis;
use crate::limits::deep;
use crate::rules::category::RootTest;
use crate::rules::code::{Build, Op, Place};
use crate::rules::{Language, Primitive, RuleId};
use crate::syntax::{FunctionId, JudgmentId, SortId};
use crate::term::{Path, Symbol, Term, tag};

oxc_index::define_index_type! { pub struct ValueId = usize; }

/// A term that a rule handles, described by where it comes from.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Value {
    Input(usize),
    Child(ValueId, usize),
    /// A premise with its inputs.
    Goal(JudgmentId, Vec<ValueId>),
    /// An output of a premise. This names one term only if the premise has one answer, which the machine checks.
    Output(ValueId, usize),
    Constant(Term),
    Node(Symbol, Vec<ValueId>),
    Apply(Primitive, Vec<ValueId>),
    Call(FunctionId, Vec<ValueId>),
    /// The term in a slot of one rule, which equals nothing in another rule as far as is known.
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

/// A term that an operation tests, or passes to a premise.
pub struct Read {
    pub op: usize,
    pub value: ValueId,
    pub is_of_root_only: bool,
}

/// The result of executing one rule.
#[derive(Default)]
pub struct Summary {
    /// What each operation establishes, and after those what follows from them all.
    pub facts: Vec<Vec<Fact>>,
    pub slots: Vec<ValueId>,
    pub outputs: Vec<ValueId>,
    pub reads: Vec<Read>,
    /// The rule does more than test roots and categories and ask for premises, so `reads` is not all that it reads.
    pub has_other_reads: bool,
}

impl Summary {
    fn read(&mut self, value: ValueId, is_of_root_only: bool) {
        self.reads.push(Read { op: self.facts.len(), value, is_of_root_only });
    }
}

pub struct Facts<'l> {
    language: &'l Language,
    /// The roots for which each judgment has a rule.
    covered: &'l IndexVec<JudgmentId, Vec<Symbol>>,
    values: IndexVec<ValueId, Value>,
    numbers: FxHashMap<Value, ValueId>,
    pub summaries: IndexVec<RuleId, Summary>,
}

impl<'l> Facts<'l> {
    pub fn of(language: &'l Language, covered: &'l IndexVec<JudgmentId, Vec<Symbol>>) -> Facts<'l> {
        let (values, numbers, summaries) = Default::default();
        let mut facts = Facts { language, covered, values, numbers, summaries };
        facts.summaries = language.rules.indices().map(|rule| facts.summarise(rule)).collect();
        facts
    }

    pub fn number(&mut self, value: Value) -> ValueId {
        *self.numbers.entry(value).or_insert_with_key(|value| self.values.push(value.clone()))
    }

    pub fn find(&self, value: &Value) -> Option<ValueId> {
        self.numbers.get(value).copied()
    }

    pub fn value(&self, number: ValueId) -> &Value {
        &self.values[number]
    }

    /// The input, the output of a premise or the computed term that a value is part of, and the path to it from there.
    pub fn locate(&self, mut value: ValueId) -> (&Value, Path) {
        let mut path = Path::new();
        while let Value::Child(whole, index) = self.values[value] {
            path.insert(0, index);
            value = whole;
        }
        (&self.values[value], path)
    }

    pub fn about(&self, rule: RuleId) -> impl Iterator<Item = &Fact> {
        self.summaries[rule].facts.iter().flatten()
    }

    /// Whether `other` cannot apply to a goal on which `rule` has got through this many operations.
    pub fn excludes(&self, rule: RuleId, ops: usize, other: RuleId) -> bool {
        let mut known = self.summaries[rule].facts.iter().take(ops).flatten();
        Analysis::MutualExclusion.is_on()
            && known.any(|ours| self.about(other).any(|theirs| self.contradict(ours, theirs)))
    }

    /// Whether `other` has the premise that is this operation of `rule`, or, where that is negated, either form of it.
    pub fn shares_premise(&self, rule: RuleId, op: usize, other: RuleId) -> bool {
        let needs = |goal, holds| self.about(other).any(|theirs| *theirs == Fact::Derivable { goal, holds });
        self.summaries[rule].facts[op].iter().any(|fact| match *fact {
            _ if !Analysis::MutualExclusion.is_on() => false,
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
        let inputs = 0..self.language.judgment(written.conclusion.judgment).inputs;
        let slots = inputs.map(|input| self.number(Value::Input(input))).collect();
        let mut summary = Summary { slots, ..Summary::default() };
        for op in &written.code.ops {
            let facts = self.execute(rule, op, &mut summary);
            summary.facts.push(facts);
        }
        Summary { outputs: self.builds(&written.code.outputs, &summary.slots), ..summary }
    }

    /// Adds what an operation reads and gives to the summary, and says what it establishes.
    fn execute(&mut self, rule: RuleId, op: &Op, summary: &mut Summary) -> Vec<Fact> {
        match op {
            Op::Head(place, root) => {
                let value = self.fetch(*place, &summary.slots);
                summary.read(value, true);
                vec![Fact::Roots(value, vec![*root])]
            }
            Op::Open { place, tag, arity } => {
                let whole = self.fetch(*place, &summary.slots);
                summary.read(whole, true);
                summary.slots.extend((0..*arity).map(|index| self.number(Value::Child(whole, index))));
                self.rooted(whole, vec![*tag]).into_iter().collect()
            }
            Op::Is(place, sort) => {
                let test = Build::Apply(Primitive::In(*sort, true), [Build::Copy(*place)].into());
                self.execute(rule, &Op::Test(test), summary)
            }
            Op::Same(place, build) => {
                summary.has_other_reads = true;
                let found = self.fetch(*place, &summary.slots);
                let wanted = self.build(build, &summary.slots);
                self.equation(found, wanted)
            }
            Op::Test(Build::Apply(test, operands)) => {
                let operands = self.builds(operands, &summary.slots);
                match *test {
                    Primitive::In(sort, _) => summary.read(operands[0], self.language.categories[sort].memo.is_none()),
                    _ => summary.has_other_reads = true,
                }
                self.test(*test, operands)
            }
            Op::Derive { judgment, inputs, negated } => {
                let inputs = self.builds(inputs, &summary.slots);
                inputs.iter().for_each(|&input| summary.read(input, false));
                let goal = self.number(Value::Goal(*judgment, inputs.clone()));
                let mut facts = vec![Fact::Derivable { goal, holds: !negated }];
                if !negated {
                    let subject = inputs[self.language.judgment(*judgment).subject];
                    facts.extend(self.rooted(subject, self.covered[*judgment].clone()));
                    summary.slots.extend(inputs);
                    self.add_outputs(rule, *judgment, goal, &mut summary.slots);
                }
                facts
            }
            _ => {
                summary.has_other_reads = true;
                let given = self.given_by(rule, op, &summary.slots);
                summary.slots.extend(given);
                Vec::new()
            }
        }
    }

    fn add_outputs(&mut self, rule: RuleId, judgment: JudgmentId, goal: ValueId, slots: &mut Vec<ValueId>) {
        let form = self.language.judgment(judgment);
        // What a premise about types gives depends on what is known of the unknowns when it is asked.
        let is_about_types = form.slots.iter().any(|&sort| self.language.signature.may_be_unknown(sort));
        for output in 0..form.outputs().len() {
            let value = if is_about_types { Value::Private(rule, slots.len()) } else { Value::Output(goal, output) };
            slots.push(self.number(value));
        }
    }

    /// The terms given by an operation that establishes no fact.
    fn given_by(&mut self, rule: RuleId, op: &Op, slots: &[ValueId]) -> Vec<ValueId> {
        let count = match op {
            Op::Compute(build) => return vec![self.build(build, slots)],
            Op::Call(function, arguments) => {
                let arguments = self.builds(arguments, slots);
                return vec![self.number(Value::Call(*function, arguments))];
            }
            Op::ForEach { code, .. } => code.outputs.len(),
            Op::Choose(choice) => choice.terms(),
            Op::Unknown | Op::Rename(..) => 1,
            _ => 0,
        };
        (0..count).map(|index| self.number(Value::Private(rule, slots.len() + index))).collect()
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
