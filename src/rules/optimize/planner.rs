//! Writes the plans of a language when it is loaded.

use std::rc::Rc;

use oxc_index::{IndexVec, index_vec};
use rustc_hash::FxHashMap;

use super::analysis::Analysis;
use super::candidates::Candidates;
use super::facts::Facts;
use super::normal::add_normal_forms;
use super::numerals::Induction;
use super::outline::{Outline, Remainder, groups, may_reject, named_children, outline};
use super::plan::{BY_CHILD, Bypass, NO_PLAN, Plans, Traits};
use super::program::{Again, Ask, Conclusion, Congruence, HALT, Instruction, PlanAction, Roots};
use super::shortcut::shortcut;
use super::splitting::splitting;
use super::tail::is_tail_call;
use super::transparent::{Transparent, transparent};
use crate::rules::code::Op;
use crate::rules::compile::effects::Effects;
use crate::rules::{Language, RuleId};
use crate::syntax::{self, JudgmentId};
use crate::term::{Symbol, tag};

impl Plans {
    pub fn of(language: &Language) -> Plans {
        let roots = language.signature.roots();
        let judgments = language.signature.judgments.len();
        let width = roots.iter().map(|root| root.index() + 2).max().unwrap_or(1);
        let plans = Plans {
            traits: index_vec![Traits::default(); judgments],
            tables: vec![NO_PLAN; judgments * width],
            width,
            candidates: Candidates::of(language, &roots),
            ..Plans::default()
        };
        let covered_by = |judgment: JudgmentId| {
            roots.iter().copied().filter(|&root| !plans.rules_for(judgment, root).is_empty()).collect()
        };
        let covered: IndexVec<JudgmentId, _> = language.signature.judgments.indices().map(covered_by).collect();
        let mut planner = Planner { language, facts: Facts::of(language, &covered), plans, starts: Default::default() };
        for (traits, judgment) in planner.plans.traits.iter_mut().zip(&language.signature.judgments) {
            traits.follows_run = judgment.purpose == syntax::Purpose::Run;
        }
        if let Some(small) =
            language.small.filter(|&small| planner.is_stateless(small) && Analysis::NormalForms.is_on())
        {
            add_normal_forms(language, &planner.plans.candidates, &mut planner.facts, small);
        }
        planner.plans.transparent = language.rules.indices().map(|rule| planner.transparent(rule)).collect();
        for action in [PlanAction::Halt, PlanAction::Backtrack] {
            planner.plans.program.push(Instruction { action, otherwise: HALT, inputs: 0, derived: Box::default() });
        }
        let groups = groups(language, &planner.plans.candidates, &roots);
        for (judgment, covered) in covered.iter_enumerated() {
            for &root in covered {
                planner.plans.tables[judgment.index() * width + root.index()] = planner.entry(judgment, root, &groups);
            }
            planner.study_numerals(judgment);
        }
        for (id, rule) in language.rules.iter_enumerated() {
            let start = planner
                .write(&vec![Remainder { rule: id, ops: (0..rule.code.ops.len()).collect() }], PlanScope::OneRule);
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
    later: &'o [Remainder],
    manner: AnswerPolicy,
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
    /// The outlines that have been written.
    starts: FxHashMap<Outline, u32>,
}

impl Planner<'_> {
    /// The entry of the tables for the goals with this root: a plan, or a table of plans by the first child.
    fn entry(&mut self, judgment: JudgmentId, root: Symbol, groups: &[Vec<Symbol>]) -> u32 {
        let signature = &self.language.signature;
        let general = outline(self.language, &self.plans.candidates, judgment, root, None);
        let start = self.add(&general);
        // A numeral has no stored child.
        let first = signature
            .constructor(root)
            .filter(|_| root != tag::SUCC)
            .and_then(|constructor| constructor.arguments.first());
        let Some(first) = first.filter(|first| first.binders == 0 && !first.is_field) else { return start };
        let is_admitted = |child: &&Symbol| signature.sorts[first.sort].admits(**child);
        let named = named_children(self.language, &self.plans.candidates, judgment, root);
        let mut plan_for =
            |child: Symbol| self.add(&outline(self.language, &self.plans.candidates, judgment, root, Some(child)));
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
        let table = self.plans.tables.len();
        self.plans.tables.resize(table + self.plans.width, start);
        for (child, plan) in special {
            self.plans.tables[table + child.index()] = plan;
        }
        BY_CHILD + table as u32
    }

    /// Writes the instructions of an outline, unless it has them already, and says where they start.
    fn add(&mut self, outline: &Outline) -> u32 {
        if outline.is_empty() {
            return NO_PLAN;
        }
        if let Some(&start) = self.starts.get(outline) {
            return start;
        }
        let start = self.write(outline, PlanScope::WholeGoal);
        self.starts.insert(outline.clone(), start);
        start
    }

    fn transparent(&self, id: RuleId) -> Option<Rc<Transparent>> {
        let conclusion = &self.language.rules[id].conclusion;
        let form = self.language.judgment(conclusion.judgment);
        if !form.is_step() || !Analysis::Transparent.is_on() {
            return None;
        }
        let candidates = self.plans.rules_for(conclusion.judgment, conclusion.terms[form.subject].tag());
        transparent(self.language, &self.facts, id, candidates).map(Rc::new)
    }

    fn bypass(&self, outline: &Outline) -> Bypass {
        let Remainder { rule: first, ops } = &outline[0];
        if self.is_opening(outline) {
            return Bypass::Opening(*first);
        }
        let found = shortcut(self.language, *first, ops).filter(|_| Analysis::Shortcuts.is_on());
        found.map_or(Bypass::None, |found| Bypass::Shortcut(Box::new(found)))
    }

    /// Whether the outline's first rule is transparent, has no test left but of its result, and has a premise that all need.
    fn is_opening(&self, outline: &Outline) -> bool {
        let Remainder { rule: first, ops } = &outline[0];
        let Some(rule) = &self.plans.transparent[*first] else { return false };
        let premise = self.language.rules[*first].code.premises[0].op;
        let is_bare = ops.first() == Some(&premise) && ops.len() == 1 + usize::from(!rule.accepts_any());
        let is_needed = outline[1..].iter().all(|other| self.facts.shares_premise(*first, premise, other.rule));
        is_bare && is_needed
    }

    fn is_stateless(&self, judgment: JudgmentId) -> bool {
        self.language.small == Some(judgment) && self.language.judgment(judgment).slots.len() == 2
    }

    fn write(&mut self, outline: &Outline, purpose: PlanScope) -> u32 {
        let start = self.plans.program.len() as u32;
        let judgment = self.language.rules[outline[0].rule].conclusion.judgment;
        let inputs = self.language.judgment(judgment).inputs;
        let is_stateless = purpose == PlanScope::WholeGoal && self.is_stateless(judgment);
        let manner = if purpose == PlanScope::WholeGoal && self.plans.traits[judgment].follows_run {
            AnswerPolicy::FollowsRun
        } else if may_reject(self.language, outline) {
            AnswerPolicy::MayReject
        } else {
            AnswerPolicy::TakesAny
        };
        let plain = |action, otherwise| Instruction { action, otherwise, inputs, derived: Box::default() };
        self.plans.bypasses.resize_with(start as usize, Bypass::default);
        self.plans.bypasses.push(if purpose == PlanScope::WholeGoal { self.bypass(outline) } else { Bypass::None });
        if let Bypass::Opening(id) = self.plans.bypasses[start as usize]
            && let Some(rule) = &self.plans.transparent[id]
        {
            let is_alone = outline.len() == 1 && rule.accepts_any();
            if is_stateless && is_alone && rule.path.len() == 1 {
                let rule = Congruence { rule: id, child: rule.path[0] as u32 };
                // After these two come the rule's premise, its conclusion and its rejection.
                self.plans
                    .program
                    .extend([PlanAction::Enter(rule), PlanAction::Leave].map(|action| plain(action, start + 5)));
            }
        }
        for (index, Remainder { rule, ops }) in outline.iter().enumerate() {
            self.write_rule(&PlannedRule { rule: *rule, ops, later: &outline[index + 1..], manner });
        }
        self.plans.program.push(plain(PlanAction::GiveUp { is_stateless }, NO_PLAN));
        start
    }

    fn write_rule(&mut self, standing: &PlannedRule) {
        let rule = standing.rule;
        let written = &self.language.rules[rule];
        let has_rival = standing.may_have_later(|other| !self.facts.excludes(rule, usize::MAX, other));
        let mut actions: Vec<_> = standing.ops.iter().map(|&op| (op, self.action(standing, op))).collect();
        let outputs = written.code.outputs.clone().into();
        let conclusion = Conclusion { rule, outputs, raises: written.raises, has_rival };
        actions.extend([(usize::MAX, PlanAction::Conclude(conclusion)), (usize::MAX, PlanAction::Reject)]);

        let otherwise = (self.plans.program.len() + actions.len()) as u32;
        let inputs = self.language.judgment(written.conclusion.judgment).inputs;
        for (op, action) in actions {
            let premises = written.code.premises.iter().filter(|premise| premise.op < op);
            let derived = premises.copied().collect();
            self.plans.program.push(Instruction { action, otherwise, inputs, derived });
        }
        let traits = &mut self.plans.traits[written.conclusion.judgment];
        let narrows = written.code.ops.iter().any(|op| matches!(op, Op::Narrow(..)));
        traits.may_branch |= has_rival || narrows || written.has_ways();
    }

    fn action(&self, standing: &PlannedRule, op: usize) -> PlanAction {
        let PlannedRule { rule, ops, manner, .. } = *standing;
        let operation = &self.language.rules[rule].code.ops[op];
        match operation.clone() {
            Op::Derive { judgment, inputs, negated } => {
                let is_way_round = |other: RuleId| {
                    !self.facts.excludes(rule, op, other) && !self.facts.shares_premise(rule, op, other)
                };
                let again = match manner {
                    AnswerPolicy::FollowsRun => Again::WithGoal,
                    _ if self.plans.traits[judgment].follows_run => Again::Always,
                    // The answer that refutes `t ↛` is kept for the later rules, which may reject it.
                    AnswerPolicy::MayReject if negated || ops.last() != Some(&op) => Again::Always,
                    AnswerPolicy::MayReject | AnswerPolicy::TakesAny => Again::WithGoal,
                };
                PlanAction::Derive(Ask {
                    judgment,
                    subject: self.language.judgment(judgment).subject,
                    inputs,
                    negated,
                    is_stateless: self.is_stateless(judgment),
                    again,
                    has_way_round: standing.may_have_later(is_way_round),
                    is_tail_call: Analysis::TailCalls.is_on()
                        && is_tail_call(&self.language.signature, &self.language.rules[rule], op),
                })
            }
            Op::Head(place, _) | Op::Is(place, _) => match Roots::passing(operation, self.language) {
                Some(roots) => PlanAction::Root(place, roots),
                None => PlanAction::Check(operation.clone()),
            },
            Op::Narrow(place, sort) => PlanAction::Narrow(place, sort),
            Op::Choose(choice) => PlanAction::Choose(choice),
            check => PlanAction::Check(check),
        }
    }

    fn study_numerals(&mut self, judgment: JudgmentId) {
        if !Analysis::Numerals.is_on() {
            self.plans.periods = None.into();
            return;
        } else if self.language.judgment(judgment).inputs != 1
            || self.language.signature.constructor(tag::SUCC).is_none()
        {
            return;
        }
        let induction = Induction {
            judgment,
            for_zero: self.plans.rules_for(judgment, tag::ZERO),
            for_successor: self.plans.rules_for(judgment, tag::SUCC),
        };
        let are_normal = self.is_stateless(judgment) && induction.shows_none_derivable(&mut self.facts);
        self.plans.traits[judgment].keeps_numerals = induction.shows_own_results(&mut self.facts);
        self.plans.numerals_are_normal |= are_normal;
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
            let PlanAction::Derive(ask) = &mut instruction.action else { continue };
            if plans.traits[ask.judgment].may_branch {
                ask.is_tail_call = false;
            } else {
                ask.again = Again::Never;
            }
        }
        for (rule, transparent) in self.language.rules.iter().zip(&mut plans.transparent) {
            // Unknowns would outlive the search that made them.
            let traits = plans.traits[rule.conclusion.judgment];
            transparent.take_if(|_| traits.guesses || traits.makes_unknowns);
        }
        for (judgment, traits) in plans.traits.iter_enumerated() {
            let has_unknowns = traits.guesses || traits.makes_unknowns;
            plans
                .splittings
                .push(splitting(self.language, judgment).filter(|_| Analysis::Splitting.is_on() && !has_unknowns));
        }
        for bypass in &mut plans.bypasses {
            // Where rules guess, the smallest tree comes first, and not that of the first rule.
            if let Bypass::Shortcut(shortcut) = bypass
                && plans.traits[self.language.rules[shortcut.rule].conclusion.judgment].guesses
            {
                *bypass = Bypass::None;
            }
        }
        plans
    }
}
