//! The rules for each kind of goal, joined into one program for the machine.
//!
//! A goal's kind is its judgment, the root of its subject, and the root of the subject's first child. What those three
//! decide is decided here, once: a rule that must fail is left out, and so is a check that must pass.

use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::candidates::Candidates;
use super::facts::Facts;
use super::normal::add_normal_forms;
use super::numerals::{Induction, Periods};
use super::program::{Action, Again, Ask, Conclusion, Congruence, HALT, Instruction, Roots};
use super::shortcut::{Shortcut, shortcut};
use super::trails::only_plugs;
use super::transparent::{Transparent, transparent};
use super::{Build, Category, Choice, Language, Op, Place, RuleId, Verdict};
use crate::syntax::{self, JudgmentId};
use crate::term::{Symbol, Term, tag};

#[derive(Default)]
pub struct Plans {
    pub program: Vec<Instruction>,
    /// For each rule, where a plan starts that has that rule alone, with an instruction for each of its operations.
    pub alone: Vec<u32>,
    /// Indexed like the judgments.
    pub traits: Vec<Traits>,
    /// Indexed like the rules.
    pub transparent: Vec<Option<Rc<Transparent>>>,
    /// No numeral takes a small step.
    pub numerals_are_normal: bool,
    periods: OnceCell<Option<Periods>>,
    /// Tables of `width` entries, by root: first one for each judgment, then those that entries lead to.
    tables: Vec<u32>,
    width: usize,
    /// Indexed like the program: what can be done for the goals whose plan starts there, without running it.
    bypasses: Vec<Bypass>,
    candidates: Candidates,
}

#[derive(Default)]
enum Bypass {
    #[default]
    None,
    Shortcut(Box<Shortcut>),
    /// This transparent rule gives the goals their step, if they have one.
    Opening(RuleId),
}

/// What holds of every goal of a judgment.
#[derive(Clone, Copy, Default)]
pub struct Traits {
    /// It may have more than one derivation.
    pub may_branch: bool,
    /// It joins small steps into a run. Its first derivation takes the first of each step, as a run of small steps does.
    pub follows_run: bool,
    /// A rule that it may use brings in an unknown type.
    pub makes_unknowns: bool,
    /// A rule that it may use cannot be run from left to right.
    pub guesses: bool,
    /// A numeral has no result but itself.
    pub keeps_numerals: bool,
}

/// Marks an entry that leads to a table for the first child.
const BY_CHILD: u32 = 1 << 31;
const NO_PLAN: u32 = BY_CHILD - 1;

/// Each rule that could apply, with the operations that are left to run.
type Outline = Vec<(RuleId, Vec<usize>)>;

impl Plans {
    /// Where the plan for a goal starts, unless no rule could apply.
    #[inline(always)]
    pub fn start(&self, judgment: JudgmentId, subject: &Term) -> Option<u32> {
        // The last entry of a table stands for every root that the language lacks.
        let entry = |table: usize, term: &Term| self.tables[table + term.tag().index().min(self.width - 1)];
        let mut start = entry(judgment * self.width, subject);
        if start >= BY_CHILD {
            start = entry((start - BY_CHILD) as usize, subject.stored_child(0));
        }
        (start != NO_PLAN).then_some(start)
    }

    /// The shortcut of the first rule of the plan that starts there.
    #[inline(always)]
    pub fn shortcut(&self, start: u32) -> Option<&Shortcut> {
        match &self.bypasses[start as usize] {
            Bypass::Shortcut(shortcut) => Some(shortcut),
            _ => None,
        }
    }

    /// The transparent rule that gives their step to the goals whose plan starts there, if they have a step.
    #[inline(always)]
    pub fn opening(&self, start: u32) -> Option<&Rc<Transparent>> {
        match self.bypasses[start as usize] {
            Bypass::Opening(rule) => self.transparent[rule].as_ref(),
            _ => None,
        }
    }

    /// The rules in force whose conclusion could be about a term with this root.
    pub fn rules_for(&self, judgment: JudgmentId, root: Symbol) -> &[RuleId] {
        self.candidates.rules_for(judgment, root)
    }

    pub fn periods(&self, categories: &[Category]) -> Option<&Periods> {
        self.periods.get_or_init(|| Periods::of(categories, self.numerals_are_normal)).as_ref()
    }

    pub(super) fn of(language: &Language) -> Plans {
        let roots = language.signature.roots();
        let judgments = language.signature.judgments.len();
        let width = roots.iter().map(|root| root.index() + 2).max().unwrap_or(1);
        let plans = Plans {
            traits: vec![Traits::default(); judgments],
            tables: vec![NO_PLAN; judgments * width],
            width,
            candidates: Candidates::of(language, &roots),
            ..Plans::default()
        };
        let covered_by = |judgment: JudgmentId| {
            roots.iter().copied().filter(|&root| !plans.rules_for(judgment, root).is_empty()).collect()
        };
        let covered: Vec<_> = (0..judgments).map(covered_by).collect();
        let mut planner = Planner { language, facts: Facts::of(language, &covered), plans, starts: Default::default() };
        for (traits, judgment) in planner.plans.traits.iter_mut().zip(&language.signature.judgments) {
            traits.follows_run = judgment.purpose == syntax::Purpose::Run;
        }
        if let Some(small) = language.small.filter(|&small| planner.is_stateless(small)) {
            add_normal_forms(language, &planner.plans.candidates, &mut planner.facts, small);
        }
        planner.plans.transparent = (0..language.rules.len()).map(|rule| planner.transparent(rule)).collect();
        for action in [Action::Halt, Action::Backtrack] {
            planner.plans.program.push(Instruction { action, otherwise: HALT, inputs: 0, derived: Box::default() });
        }
        for (judgment, covered) in covered.iter().enumerate() {
            for &root in covered {
                planner.plans.tables[judgment * width + root.index()] = planner.entry(judgment, root, &roots);
            }
            planner.study_numerals(judgment);
        }
        for (id, rule) in language.rules.iter().enumerate() {
            let start = planner.write(&vec![(id, (0..rule.code.ops.len()).collect())], Purpose::OneRule);
            planner.plans.alone.push(start);
        }
        planner.finished()
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Purpose {
    WholeGoal,
    OneRule,
}

/// How the rules of a plan treat the answers of their premises.
#[derive(Clone, Copy)]
enum Manner {
    TakesAny,
    MayReject,
    /// Unless every answer of the goal is wanted, they are given only the first.
    FollowsRun,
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
    fn entry(&mut self, judgment: JudgmentId, root: Symbol, roots: &[Symbol]) -> u32 {
        let signature = &self.language.signature;
        let general = self.outline(judgment, root, None);
        let start = self.add(&general);
        // A numeral has no stored child.
        let first = signature.constructor(root).filter(|_| root != tag::SUCC).and_then(|own| own.arguments.first());
        let Some(first) = first.filter(|first| first.binders == 0 && !first.is_field) else { return start };
        let children = roots.iter().copied().filter(|&child| signature.sorts[first.sort].admits(child));
        let outlines = children.map(|child| (child, self.outline(judgment, root, Some(child))));
        let special: Vec<_> = outlines.filter(|(_, outline)| *outline != general).collect();
        if special.is_empty() {
            return start;
        }
        let table = self.plans.tables.len();
        self.plans.tables.resize(table + self.plans.width, start);
        for (child, outline) in special {
            self.plans.tables[table + child.index()] = self.add(&outline);
        }
        BY_CHILD + table as u32
    }

    fn outline(&self, judgment: JudgmentId, root: Symbol, child: Option<Symbol>) -> Outline {
        let language = self.language;
        let subject = Place::slot(language.judgment(judgment).subject);
        let root_at =
            |place: &Place| (*place == subject).then_some(root).or(child.filter(|_| *place == subject.child(0)));
        let foreseen = |op: &Op| match op {
            Op::Head(place, wanted) => root_at(place).map(|root| root == *wanted),
            Op::Is(place, sort) => match language.categories[*sort].verdict(root_at(place)?) {
                Verdict::Depends => None,
                verdict => Some(verdict == Verdict::Yes),
            },
            Op::Derive { judgment, inputs, negated } => match &inputs[language.judgment(*judgment).subject] {
                Build::Copy(place) => self.plans.rules_for(*judgment, root_at(place)?).is_empty().then_some(*negated),
                _ => None,
            },
            _ => None,
        };
        let rules = self.plans.rules_for(judgment, root).iter().map(|&rule| (rule, &language.rules[rule].code.ops));
        let possible = rules.filter(|(_, ops)| ops.iter().all(|op| foreseen(op) != Some(false)));
        possible
            .map(|(rule, ops)| (rule, (0..ops.len()).filter(|&op| foreseen(&ops[op]).is_none()).collect()))
            .collect()
    }

    /// Writes the instructions of an outline, unless it has them already, and says where they start.
    fn add(&mut self, outline: &Outline) -> u32 {
        if outline.is_empty() {
            return NO_PLAN;
        }
        if let Some(&start) = self.starts.get(outline) {
            return start;
        }
        let start = self.write(outline, Purpose::WholeGoal);
        self.starts.insert(outline.clone(), start);
        start
    }

    fn transparent(&self, id: RuleId) -> Option<Rc<Transparent>> {
        let conclusion = &self.language.rules[id].conclusion;
        let form = self.language.judgment(conclusion.judgment);
        if !form.is_step() {
            return None;
        }
        let candidates = self.plans.rules_for(conclusion.judgment, conclusion.terms[form.subject].tag());
        transparent(self.language, &self.facts, id, candidates).map(Rc::new)
    }

    fn bypass(&self, outline: &Outline) -> Bypass {
        let (first, ops) = &outline[0];
        if self.is_opening(outline) {
            return Bypass::Opening(*first);
        }
        shortcut(self.language, *first, ops).map_or(Bypass::None, |found| Bypass::Shortcut(Box::new(found)))
    }

    /// Whether the outline's first rule is transparent, has no test left but of its result, and has a premise that all need.
    fn is_opening(&self, outline: &Outline) -> bool {
        let (first, ops) = &outline[0];
        let Some(rule) = &self.plans.transparent[*first] else { return false };
        let premise = self.language.rules[*first].code.premises[0].op;
        let is_bare = ops.first() == Some(&premise) && ops.len() == 1 + usize::from(!rule.accepts_any());
        let is_needed = outline[1..].iter().all(|(other, _)| self.facts.shares_premise(*first, premise, *other));
        is_bare && is_needed
    }

    fn is_stateless(&self, judgment: JudgmentId) -> bool {
        self.language.small == Some(judgment) && self.language.judgment(judgment).slots.len() == 2
    }

    /// Whether a rule of the outline may reject an answer, and so ask for another.
    fn may_reject(&self, outline: &Outline) -> bool {
        outline.iter().any(|(rule, ops)| {
            ops.iter().any(|&op| match self.language.rules[*rule].code.ops[op] {
                Op::Derive { negated, .. } => !negated && ops.last() != Some(&op),
                Op::Narrow(..) => true,
                ref other => other.may_branch(),
            })
        })
    }

    fn write(&mut self, outline: &Outline, purpose: Purpose) -> u32 {
        let start = self.plans.program.len() as u32;
        let judgment = self.language.rules[outline[0].0].conclusion.judgment;
        let inputs = self.language.judgment(judgment).inputs;
        let is_stateless = purpose == Purpose::WholeGoal && self.is_stateless(judgment);
        let manner = if purpose == Purpose::WholeGoal && self.plans.traits[judgment].follows_run {
            Manner::FollowsRun
        } else if self.may_reject(outline) {
            Manner::MayReject
        } else {
            Manner::TakesAny
        };
        let plain = |action, otherwise| Instruction { action, otherwise, inputs, derived: Box::default() };
        self.plans.bypasses.resize_with(start as usize, Bypass::default);
        self.plans.bypasses.push(if purpose == Purpose::WholeGoal { self.bypass(outline) } else { Bypass::None });
        if let Bypass::Opening(rule) = self.plans.bypasses[start as usize]
            && let Some(rule) = &self.plans.transparent[rule]
        {
            let is_alone = outline.len() == 1 && rule.accepts_any();
            if is_stateless && is_alone && rule.path.len() == 1 {
                let rule = Congruence { rule: rule.id as u32, child: rule.path[0] as u32 };
                // After these two come the rule's premise, its conclusion and its rejection.
                self.plans.program.extend([Action::Enter(rule), Action::Leave].map(|action| plain(action, start + 5)));
            }
        }
        for (index, (rule, ops)) in outline.iter().enumerate() {
            let later: Vec<_> = outline[index + 1..].iter().map(|(rule, _)| *rule).collect();
            self.write_rule(*rule, ops, &later, manner, purpose);
        }
        self.plans.program.push(plain(Action::GiveUp { is_stateless }, NO_PLAN));
        start
    }

    fn write_rule(&mut self, rule: RuleId, ops: &[usize], later: &[RuleId], manner: Manner, purpose: Purpose) {
        let own = &self.language.rules[rule];
        let has_rival = later.iter().any(|&other| !self.facts.excludes(rule, usize::MAX, other));
        let mut actions: Vec<_> =
            ops.iter().map(|&op| (op, self.action(rule, op, ops, later, manner, purpose))).collect();
        let outputs = own.code.outputs.clone().into();
        let conclusion = Conclusion { rule: rule as u32, outputs, raises: own.raises, has_rival };
        actions.extend([(usize::MAX, Action::Conclude(conclusion)), (usize::MAX, Action::Reject)]);

        let otherwise = (self.plans.program.len() + actions.len()) as u32;
        let inputs = self.language.judgment(own.conclusion.judgment).inputs;
        for (op, action) in actions {
            let premises = own.code.premises.iter().filter(|premise| premise.op < op);
            let derived = premises.map(|premise| (premise.judgment, premise.slot)).collect();
            self.plans.program.push(Instruction { action, otherwise, inputs, derived });
        }
        let traits = &mut self.plans.traits[own.conclusion.judgment];
        let narrows = own.code.ops.iter().any(|op| matches!(op, Op::Narrow(..)));
        traits.may_branch |= has_rival || narrows || own.has_ways();
        traits.makes_unknowns |= own.code.makes_unknowns();
    }

    fn action(
        &self,
        rule: RuleId,
        op: usize,
        ops: &[usize],
        later: &[RuleId],
        manner: Manner,
        purpose: Purpose,
    ) -> Action {
        match self.language.rules[rule].code.ops[op].clone() {
            Op::Derive { judgment, inputs, negated } => {
                let is_way_round = |&other: &RuleId| {
                    !self.facts.excludes(rule, op, other) && !self.facts.shares_premise(rule, op, other)
                };
                let again = match manner {
                    Manner::FollowsRun => Again::WithGoal,
                    _ if self.plans.traits[judgment].follows_run => Again::Always,
                    // The answer that refutes `t ↛` is kept for the later rules, which may reject it.
                    Manner::MayReject if negated || ops.last() != Some(&op) => Again::Always,
                    Manner::MayReject | Manner::TakesAny => Again::WithGoal,
                };
                Action::Derive(Ask {
                    judgment,
                    subject: self.language.judgment(judgment).subject,
                    inputs,
                    negated,
                    is_stateless: self.is_stateless(judgment),
                    again,
                    has_way_round: later.iter().any(is_way_round),
                })
            }
            check @ (Op::Head(place, _) | Op::Is(place, _)) => match Roots::passing(&check, self.language) {
                Some(roots) => Action::Root(place, roots),
                None => Action::Check(check),
            },
            Op::Narrow(place, sort) => Action::Narrow(place, sort),
            Op::Choose(Choice::Context(place, sort))
                if purpose == Purpose::WholeGoal && only_plugs(&self.language.rules[rule].code, op) =>
            {
                Action::Choose(Choice::Trail(place, sort))
            }
            Op::Choose(choice) => Action::Choose(choice),
            check => Action::Check(check),
        }
    }

    fn study_numerals(&mut self, judgment: JudgmentId) {
        if self.language.judgment(judgment).inputs != 1 || self.language.signature.constructor(tag::SUCC).is_none() {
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
                    traits.guesses |= rule.enabled && (rule.guesses || premise.guesses);
                }
            }
        }
        for instruction in &mut plans.program {
            if let Action::Derive(ask) = &mut instruction.action
                && !plans.traits[ask.judgment].may_branch
            {
                ask.again = Again::Never;
            }
        }
        for (rule, transparent) in self.language.rules.iter().zip(&mut plans.transparent) {
            // Unknowns would outlive the search that made them.
            let traits = plans.traits[rule.conclusion.judgment];
            transparent.take_if(|_| traits.guesses || traits.makes_unknowns);
        }
        for bypass in &mut plans.bypasses {
            // Where rules guess, the smallest tree comes first, and not that of the first rule.
            if let Bypass::Shortcut(shortcut) = bypass
                && plans.traits[self.language.rules[shortcut.rule as usize].conclusion.judgment].guesses
            {
                *bypass = Bypass::None;
            }
        }
        plans
    }
}
