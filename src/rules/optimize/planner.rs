//! Writes the plans of a language when it is loaded.

use std::rc::Rc;

use oxc_index::IndexVec;
use rustc_hash::FxHashMap;

use super::analysis::Analysis;
use super::direct_evaluation::direct_rule;
use super::indexing::{ResidualRule, Selection, candidates, groups, may_reject, named_children, select};
use super::instruction::{Address, Conclusion, Congruence, HALT, Instruction, PlanAction, PlannedPremise, Redo, Roots};
use super::normal_forms::{add_normal_forms, derives_no_numeral, keeps_numerals};
use super::plan::{BY_CHILD, Bypass, JudgmentTraits, NO_PLAN, Plans, StableCongruence};
use super::refocusing::{stable_congruence, stable_context};
use super::symbolic_execution::Facts;
use super::tail_calls::is_tail_call;
use crate::rules::code::Op;
use crate::rules::compile::effects::Effects;
use crate::rules::{Language, RuleId};
use crate::syntax::{Judgment, JudgmentId, Purpose};
use crate::term::{Symbol, tag};

impl Plans {
    pub fn of(language: &Language) -> Plans {
        let roots = language.signature.roots();
        let judgments = &language.signature.judgments;
        let width = roots.iter().map(|root| root.index() + 2).max().unwrap_or(1);
        let traits = |(id, form): (JudgmentId, &Judgment)| JudgmentTraits {
            follows_run: form.purpose == Purpose::Run,
            is_stateless: language.small == Some(id) && form.slots.len() == 2,
            ..JudgmentTraits::default()
        };
        let plans = Plans {
            traits: judgments.iter_enumerated().map(traits).collect(),
            index: vec![NO_PLAN; judgments.len() * width],
            width,
            candidates: candidates(language, &roots),
            ..Plans::default()
        };
        let covered_by = |judgment: JudgmentId| {
            roots.iter().copied().filter(|&root| !plans.rules_for(judgment, root).is_empty()).collect()
        };
        let covered: IndexVec<JudgmentId, _> = judgments.indices().map(covered_by).collect();
        let mut planner = Planner { language, facts: Facts::of(language, &covered), plans, starts: Default::default() };
        let stateless = language.small.filter(|&small| planner.plans.traits[small].is_stateless);
        if let Some(small) = stateless.filter(|_| Analysis::NormalForms.is_on()) {
            add_normal_forms(language, &planner.plans, &mut planner.facts, small);
        }
        planner.plans.stable_congruences = language.rules.indices().map(|rule| planner.congruence(rule)).collect();
        for action in [PlanAction::Halt, PlanAction::Backtrack] {
            planner.plans.program.push(Instruction { action, otherwise: HALT, inputs: 0, derived: Box::default() });
        }
        let groups = groups(language, &planner.plans, &roots);
        for (judgment, covered) in covered.iter_enumerated() {
            for &root in covered {
                planner.plans.index[judgment.index() * width + root.index()] = planner.entry(judgment, root, &groups);
            }
            planner.study_numerals(judgment);
        }
        for (id, rule) in language.rules.iter_enumerated() {
            let whole = ResidualRule { rule: id, ops: (0..rule.code.ops.len()).collect() };
            let start = planner.write(&vec![whole], PlanScope::OneRule);
            planner.plans.alone.push(start);
        }
        planner.note_effects();
        planner.finished()
    }
}

#[derive(Clone, Copy, PartialEq)]
enum PlanScope {
    WholeGoal,
    OneRule,
}

/// How the rules of a plan treat the answers of their premises.
#[derive(Clone, Copy)]
enum AnswerPolicy {
    TakesAny,
    MayReject,
    /// Unless every answer of the goal is wanted, they are given only the first.
    FollowsRun,
}

/// Where a rule stands in a plan.
struct PlannedRule<'o> {
    rule: RuleId,
    /// Its operations that are left to run.
    ops: &'o [usize],
    later: &'o [ResidualRule],
    policy: AnswerPolicy,
}

/// A rule with more than this many after it in a plan is taken to have a rival, since comparing them all is quadratic.
const COMPARED: usize = 200;

impl PlannedRule<'_> {
    fn may_have_later(&self, is_such: impl Fn(RuleId) -> bool) -> bool {
        self.later.len() > COMPARED || self.later.iter().any(|other| is_such(other.rule))
    }
}

struct Planner<'l> {
    language: &'l Language,
    facts: Facts<'l>,
    plans: Plans,
    /// The selections that have been written.
    starts: FxHashMap<Selection, u32>,
}

impl Planner<'_> {
    /// The entry of the index for the goals with this root: a plan, or a row of plans by the first child.
    fn entry(&mut self, judgment: JudgmentId, root: Symbol, groups: &[Vec<Symbol>]) -> u32 {
        let signature = &self.language.signature;
        let general = select(self.language, &self.plans, (judgment, root), None);
        let start = self.add(&general);
        // A numeral has no stored child.
        let constructor = signature.constructor(root).filter(|_| root != tag::SUCC);
        let first = constructor.and_then(|constructor| constructor.arguments.first());
        let Some(first) = first.filter(|first| first.binders == 0 && !first.is_field) else { return start };
        let is_admitted = |child: &&Symbol| signature.sorts[first.sort].admits(**child);
        let named = named_children(self.language, &self.plans, judgment, root);
        let mut plan_for = |child: Symbol| self.add(&select(self.language, &self.plans, (judgment, root), Some(child)));
        let mut special = Vec::new();
        for group in groups {
            let mut children = group.iter().filter(is_admitted).filter(|child| !named.contains(child)).peekable();
            let plan = children.peek().map_or(start, |&&child| plan_for(child));
            if plan != start {
                special.extend(children.map(|&child| (child, plan)));
            }
        }
        special.extend(named.iter().filter(is_admitted).map(|&child| (child, plan_for(child))));
        if special.iter().all(|&(_, plan)| plan == start) {
            return start;
        }
        let row = self.plans.index.len();
        self.plans.index.resize(row + self.plans.width, start);
        for (child, plan) in special {
            self.plans.index[row + child.index()] = plan;
        }
        BY_CHILD + row as u32
    }

    /// Writes the instructions of a selection, unless it has them already, and says where they start.
    fn add(&mut self, selection: &Selection) -> u32 {
        if selection.is_empty() {
            return NO_PLAN;
        }
        if let Some(&start) = self.starts.get(selection) {
            return start;
        }
        let start = self.write(selection, PlanScope::WholeGoal).raw();
        self.starts.insert(selection.clone(), start);
        start
    }

    fn congruence(&self, id: RuleId) -> Option<Rc<StableCongruence>> {
        let conclusion = &self.language.rules[id].conclusion;
        let form = self.language.judgment(conclusion.judgment);
        if !form.is_step() || !Analysis::StableCongruences.is_on() {
            return None;
        }
        let rivals = self.plans.rules_for(conclusion.judgment, conclusion.terms[form.subject].tag());
        stable_congruence(self.language, &self.facts, id, rivals).map(Rc::new)
    }

    fn bypass(&self, selection: &Selection) -> Bypass {
        let ResidualRule { rule: first, ops } = &selection[0];
        if self.can_refocus(selection) {
            return Bypass::Refocus(*first);
        }
        let found = direct_rule(self.language, *first, ops).filter(|_| Analysis::DirectEvaluation.is_on());
        found.map_or(Bypass::None, |found| Bypass::Direct(Box::new(found)))
    }

    /// Whether the first rule is a stable congruence that has no test left but of its result, and every other rule
    /// needs its premise.
    fn can_refocus(&self, selection: &Selection) -> bool {
        let ResidualRule { rule: first, ops } = &selection[0];
        let Some(rule) = &self.plans.stable_congruences[*first] else { return false };
        let premise = self.language.rules[*first].code.premises[0].op;
        let is_bare = ops.first() == Some(&premise) && ops.len() == 1 + usize::from(rule.results.is_some());
        let is_needed = selection[1..].iter().all(|other| self.facts.shares_premise(*first, premise, other.rule));
        is_bare && is_needed
    }

    fn write(&mut self, selection: &Selection, scope: PlanScope) -> Address {
        let start = self.plans.program.next_idx();
        let judgment = self.language.rules[selection[0].rule].conclusion.judgment;
        let inputs = self.language.judgment(judgment).inputs;
        let is_stateless = scope == PlanScope::WholeGoal && self.plans.traits[judgment].is_stateless;
        let policy = if scope == PlanScope::WholeGoal && self.plans.traits[judgment].follows_run {
            AnswerPolicy::FollowsRun
        } else if may_reject(self.language, selection) {
            AnswerPolicy::MayReject
        } else {
            AnswerPolicy::TakesAny
        };
        let plain = |action, otherwise| Instruction { action, otherwise, inputs, derived: Box::default() };
        self.plans.bypasses.raw.resize_with(start.index(), Bypass::default);
        self.plans.bypasses.push(if scope == PlanScope::WholeGoal { self.bypass(selection) } else { Bypass::None });
        if let Bypass::Refocus(id) = self.plans.bypasses[start]
            && let Some(rule) = &self.plans.stable_congruences[id]
            && let (&[child], None) = (&rule.path[..], rule.results)
            && is_stateless
            && selection.len() == 1
        {
            let enter = PlanAction::EnterSpine(Congruence { rule: id, child: child as u32 });
            // After these two come the rule's premise, its conclusion and its rejection.
            self.plans.program.extend([enter, PlanAction::LeaveSpine].map(|action| plain(action, start + 5)));
        }
        for (index, ResidualRule { rule, ops }) in selection.iter().enumerate() {
            self.write_rule(&PlannedRule { rule: *rule, ops, later: &selection[index + 1..], policy });
        }
        self.plans.program.push(plain(PlanAction::NoRuleLeft { is_stateless }, HALT));
        start
    }

    fn write_rule(&mut self, planned: &PlannedRule) {
        let rule = planned.rule;
        let written = &self.language.rules[rule];
        let has_rival = planned.may_have_later(|other| !self.facts.excludes(rule, usize::MAX, other));
        let mut actions: Vec<_> = planned.ops.iter().map(|&op| (op, self.action(planned, op))).collect();
        let outputs = written.code.outputs.clone().into();
        let conclusion = Conclusion { rule, outputs, raises: written.raises, has_rival };
        actions.extend([(usize::MAX, PlanAction::Conclude(conclusion)), (usize::MAX, PlanAction::Reject)]);

        let otherwise = self.plans.program.next_idx() + actions.len();
        let inputs = self.language.judgment(written.conclusion.judgment).inputs;
        for (op, action) in actions {
            let derived = written.code.premises.iter().filter(|premise| premise.op < op).copied().collect();
            self.plans.program.push(Instruction { action, otherwise, inputs, derived });
        }
        let traits = &mut self.plans.traits[written.conclusion.judgment];
        let narrows = written.code.ops.iter().any(|op| matches!(op, Op::Narrow(..)));
        traits.may_branch |= has_rival || narrows || written.has_ways();
    }

    fn action(&self, planned: &PlannedRule, op: usize) -> PlanAction {
        let PlannedRule { rule, ops, policy, .. } = *planned;
        let operation = &self.language.rules[rule].code.ops[op];
        match operation.clone() {
            Op::Derive { judgment, inputs, negated } => {
                let is_alternative = |other: RuleId| {
                    !self.facts.excludes(rule, op, other) && !self.facts.shares_premise(rule, op, other)
                };
                let redo = match policy {
                    AnswerPolicy::FollowsRun => Redo::WithGoal,
                    _ if self.plans.traits[judgment].follows_run => Redo::Always,
                    // The answer that refutes `t ↛` is kept for the later rules, which may reject it.
                    AnswerPolicy::MayReject if negated || ops.last() != Some(&op) => Redo::Always,
                    AnswerPolicy::MayReject | AnswerPolicy::TakesAny => Redo::WithGoal,
                };
                PlanAction::Derive(PlannedPremise {
                    judgment,
                    subject: self.language.judgment(judgment).subject,
                    inputs,
                    negated,
                    is_stateless: self.plans.traits[judgment].is_stateless,
                    redo,
                    has_alternative: planned.may_have_later(is_alternative),
                    is_tail_call: Analysis::TailCalls.is_on()
                        && is_tail_call(&self.language.signature, &self.language.rules[rule], op),
                })
            }
            Op::Head(place, _) | Op::Is(place, _) => match Roots::passing(operation, &self.language.categories) {
                Some(roots) => PlanAction::Root(place, roots),
                None => PlanAction::Check(operation.clone()),
            },
            Op::Narrow(place, sort) => PlanAction::Narrow(place, sort),
            Op::Choose(choice) => PlanAction::Choose(choice),
            check => PlanAction::Check(check),
        }
    }

    fn study_numerals(&mut self, judgment: JudgmentId) {
        let Planner { language, facts, plans, .. } = self;
        if !Analysis::Numerals.is_on() {
            plans.periods = None.into();
        } else if language.judgment(judgment).inputs == 1 && language.signature.constructor(tag::SUCC).is_some() {
            plans.numerals_are_normal |=
                plans.traits[judgment].is_stateless && derives_no_numeral(plans, facts, judgment);
            plans.traits[judgment].keeps_numerals = keeps_numerals(plans, facts, judgment);
        }
    }

    fn note_effects(&mut self) {
        let functions = Effects::of_functions(&self.language.functions);
        for rule in &self.language.rules {
            self.plans.effects.add_code(&rule.code, &functions);
        }
        for rule in &self.language.rules {
            let mut own = Effects::default();
            own.add_code(&rule.code, &functions);
            let traits = &mut self.plans.traits[rule.conclusion.judgment];
            traits.makes_unknowns |= own.makes_unknowns;
            traits.picks_names |= self.plans.effects.lets_names_escape && !own.fresh_spaces.is_empty();
        }
    }

    /// Passes the traits of premises on to their conclusions, and tells each premise whether it can branch at all.
    fn finished(self) -> Plans {
        let mut plans = self.plans;
        // Each round carries a trait at least one judgment further.
        for _ in 0..plans.traits.len() {
            for rule in &self.language.rules {
                for derived in &rule.code.premises {
                    let premise = plans.traits[derived.judgment];
                    let traits = &mut plans.traits[rule.conclusion.judgment];
                    traits.may_branch |= premise.may_branch;
                    traits.makes_unknowns |= premise.makes_unknowns;
                    traits.picks_names |= premise.picks_names;
                    traits.guesses |= rule.enabled && (rule.guesses || premise.guesses);
                }
            }
        }
        for instruction in &mut plans.program {
            let PlanAction::Derive(premise) = &mut instruction.action else { continue };
            if plans.traits[premise.judgment].may_branch {
                premise.is_tail_call = false;
            } else {
                premise.redo = Redo::Never;
            }
        }
        // Unknowns would outlive the search that made them, so a run with unknowns does not refocus.
        let has_unknowns = |id: JudgmentId| plans.traits[id].guesses || plans.traits[id].makes_unknowns;
        for (rule, congruence) in self.language.rules.iter().zip(&mut plans.stable_congruences) {
            congruence.take_if(|_| has_unknowns(rule.conclusion.judgment));
        }
        for judgment in plans.traits.indices() {
            let may_refocus = Analysis::StableContexts.is_on() && !has_unknowns(judgment);
            plans.stable_contexts.push(stable_context(self.language, judgment).filter(|_| may_refocus));
        }
        for bypass in &mut plans.bypasses {
            // Where rules guess, the smallest tree comes first, and not that of the first rule.
            if let Bypass::Direct(direct) = bypass
                && plans.traits[self.language.rules[direct.rule].conclusion.judgment].guesses
            {
                *bypass = Bypass::None;
            }
        }
        plans
    }
}
