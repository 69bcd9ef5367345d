//! Compiles a rule that only calculates, such as that for `(a + b, σ) ⇓ n`, to a [`DirectRule`].
//!
//! Such a rule asks about some children of its subject in the same state, and makes its outputs from their results.
//! `engine/search/direct_evaluation.rs` runs it by plain recursion, and says what that gains.

use super::instruction::{ChildPremise, DIRECT_PREMISES, DirectOutput, DirectRule, Guard, Operand, Recipe, Roots};
use crate::rules::code::{Build, Op, Place};
use crate::rules::{Language, Primitive, RuleId};
use crate::syntax::JudgmentId;

struct DirectRuleCompiler<'l> {
    language: &'l Language,
    /// What each of the rule's slots holds, where an operand can say so.
    slots: Vec<Option<Operand>>,
    computed: Vec<Computed>,
    premises: Vec<ChildPremise>,
    guards: Vec<Guard>,
}

/// A term that a rule computes. It must turn out to be an output.
struct Computed {
    slot: Place,
    output: DirectOutput,
}

/// The direct form of a rule of which these operations are left to run, if it has one.
pub fn direct_rule(language: &Language, id: RuleId, ops: &[usize]) -> Option<DirectRule> {
    let rule = &language.rules[id];
    let form = language.judgment(rule.conclusion.judgment);
    if rule.raises || form.inputs > 2 {
        return None;
    }
    let input = |slot: usize| Some(if slot == form.subject { Operand::Subject } else { Operand::State });
    let slots = (0..form.inputs).map(input).collect();
    let mut compiler =
        DirectRuleCompiler { language, slots, computed: Vec::new(), premises: Vec::new(), guards: Vec::new() };
    for &op in ops {
        compiler.read(&rule.code.ops[op])?;
    }
    let outputs = rule.code.outputs.iter().map(|build| compiler.output(build)).collect::<Option<_>>()?;
    compiler.computed.is_empty().then_some(DirectRule {
        rule: id,
        subject: form.subject,
        state: form.inputs - 1 - form.subject,
        premises: compiler.premises,
        guards: compiler.guards,
        outputs,
    })
}

impl DirectRuleCompiler<'_> {
    /// `None` if a direct rule cannot express the operation.
    fn read(&mut self, op: &Op) -> Option<()> {
        match op {
            Op::Head(place, _) | Op::Is(place, _) => {
                self.test(*place, Roots::passing(op, &self.language.categories)?)?
            }
            Op::Test(build) => self.guards.push(Guard::Holds(self.recipe(build)?)),
            Op::Compute(build) => {
                let output = DirectOutput { recipe: self.recipe(build)?, roots: None };
                self.computed.push(Computed { slot: Place::slot(self.slots.len()), output });
                self.slots.push(None);
            }
            Op::Derive { judgment, inputs, negated: false } => self.premise(*judgment, inputs)?,
            _ => return None,
        }
        Some(())
    }

    fn test(&mut self, place: Place, roots: Roots) -> Option<()> {
        let tested = match self.operand(place) {
            // The plan has decided the subject's root, or its children could not be taken before the guards are tried.
            Some(Operand::Subject) => return None,
            Some(Operand::Result(premise)) => &mut self.premises[premise].roots,
            Some(operand) => {
                self.guards.push(Guard::Root(operand, roots));
                return Some(());
            }
            None => &mut self.computed.iter_mut().find(|computed| computed.slot == place)?.output.roots,
        };
        // There is room for one test of each term.
        tested.replace(roots).is_none().then_some(())
    }

    fn premise(&mut self, judgment: JudgmentId, inputs: &[Build]) -> Option<()> {
        let form = self.language.judgment(judgment);
        let Operand::Child(child) = self.copied(&inputs[form.subject])? else { return None };
        let keeps_state = (0..inputs.len()).all(|slot| slot == form.subject || self.is_state(&inputs[slot]));
        let has_one_output = form.slots.len() == form.inputs + 1;
        // A step's premise is most often a congruence, which has quicker ways of its own.
        if !keeps_state || !has_one_output || form.is_step() || self.premises.len() == DIRECT_PREMISES {
            return None;
        }
        self.slots.extend(inputs.iter().map(|_| None));
        self.slots.push(Some(Operand::Result(self.premises.len())));
        self.premises.push(ChildPremise { judgment, child, roots: None });
        Some(())
    }

    fn output(&mut self, build: &Build) -> Option<DirectOutput> {
        let is_copied = |slot: Place| matches!(build, Build::Copy(place) if *place == slot);
        match self.computed.iter().position(|computed| is_copied(computed.slot)) {
            Some(index) => Some(self.computed.remove(index).output),
            None => Some(DirectOutput { recipe: self.recipe(build)?, roots: None }),
        }
    }

    fn recipe(&self, build: &Build) -> Option<Recipe> {
        match build {
            Build::Copy(_) | Build::Constant(_) => Some(Recipe::Copy(self.copied(build)?)),
            Build::Node(root, parts) => {
                Some(Recipe::Node(*root, parts.iter().map(|part| self.recipe(part)).collect::<Option<_>>()?))
            }
            Build::Update(parts) if self.is_state(&parts[0]) => {
                Some(Recipe::Update { name: self.copied(&parts[1])?, value: self.copied(&parts[2])? })
            }
            Build::Apply(Primitive::Lookup, operands) if self.is_state(&operands[0]) => {
                let default = match operands.get(2) {
                    Some(Build::Constant(default)) => Some(default.clone()),
                    Some(_) => return None,
                    None => None,
                };
                Some(Recipe::Lookup { name: self.copied(&operands[1])?, default })
            }
            Build::Apply(primitive, operands) if primitive.is_binary_operator() => {
                Some(Recipe::Operate(*primitive, self.copied(&operands[0])?, self.copied(&operands[1])?))
            }
            _ => None,
        }
    }

    fn is_state(&self, build: &Build) -> bool {
        self.copied(build) == Some(Operand::State)
    }

    fn copied(&self, build: &Build) -> Option<Operand> {
        match build {
            Build::Copy(place) => self.operand(*place),
            Build::Constant(term) => Some(Operand::Constant(term.clone())),
            _ => None,
        }
    }

    fn operand(&self, place: Place) -> Option<Operand> {
        let whole = self.slots[place.slot as usize].clone()?;
        match place.steps().collect::<Vec<_>>()[..] {
            [] => Some(whole),
            [child] if whole == Operand::Subject => Some(Operand::Child(child)),
            _ => None,
        }
    }
}
