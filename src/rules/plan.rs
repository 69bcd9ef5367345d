//! The rules for each kind of goal, joined into one program for the machine.
//!
//! A goal's kind is its judgment, the root of its subject, and the root of the subject's first child. What those three
//! decide is decided here, once: a rule that must fail is left out, and so is a check that must pass.

use rustc_hash::FxHashMap;

use super::{Build, Language, Op, Place, RuleId, Verdict};
use crate::syntax::JudgmentId;
use crate::term::{Symbol, Term, tag};

#[derive(Default)]
pub struct Plans {
    pub program: Vec<Instruction>,
    /// Tables of `width` entries, by root: first one for each judgment, then those that entries lead to.
    tables: Vec<u32>,
    width: usize,
    candidates: FxHashMap<(JudgmentId, Symbol), Vec<RuleId>>,
}

pub struct Instruction {
    pub action: Action,
    /// Where the next rule starts.
    pub otherwise: u32,
    /// The slots that hold the goal, and stay for the next rule.
    pub inputs: usize,
    /// The judgment and the first slot of each premise that the rule has derived by now.
    pub derived: Box<[(JudgmentId, usize)]>,
}

#[repr(u8)]
pub enum Action {
    Check(Op),
    Derive(Ask),
    Conclude {
        rule: u32,
        outputs: Box<[Build]>,
        raises: bool,
    },
    GiveUp {
        is_stateless: bool,
    },
    /// In place of the instructions of a congruence rule that has no rival: down to the premise, and back up.
    Enter(Congruence),
    Leave,
    /// The whole search is given up.
    Halt,
}

/// A rule by which a term steps when this child does, and stays the same otherwise.
#[derive(Clone, Copy)]
pub struct Congruence {
    pub rule: u32,
    pub child: u32,
}

/// A premise.
pub struct Ask {
    pub judgment: JudgmentId,
    pub subject: usize,
    pub inputs: Box<[Build]>,
    pub negated: bool,
    /// It is a small step that depends on the term alone, so the term may remember whether it has one.
    pub is_stateless: bool,
}

/// Marks an entry that leads to a table for the first child.
const BY_CHILD: u32 = 1 << 31;
const NO_PLAN: u32 = BY_CHILD - 1;

/// Each rule that could apply, with the operations that are left to run.
type Outline = Vec<(RuleId, Vec<usize>)>;

impl Plans {
    /// The first instruction.
    pub const HALT: u32 = 0;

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

    /// The rules in force whose conclusion could be about a term with this root.
    pub fn rules_for(&self, judgment: JudgmentId, root: Symbol) -> &[RuleId] {
        self.candidates.get(&(judgment, root)).map_or(&[], Vec::as_slice)
    }

    pub(super) fn of(language: &Language) -> Plans {
        let (signature, roots) = (&language.signature, language.signature.roots());
        let width = roots.iter().map(|root| root.index() + 2).max().unwrap_or(1);
        let mut plans = Plans { tables: vec![NO_PLAN; signature.judgments.len() * width], width, ..Plans::default() };
        plans.program.push(Instruction {
            action: Action::Halt,
            otherwise: Plans::HALT,
            inputs: 0,
            derived: Box::default(),
        });
        for (id, rule) in language.rules.iter().enumerate().filter(|(_, rule)| rule.enabled) {
            let (judgment, pattern) =
                (rule.conclusion.judgment, &rule.conclusion.terms[language.judgment(rule.conclusion.judgment).subject]);
            let sort = signature.sort_of_metavariable(pattern);
            let fits = |root: &&Symbol| {
                sort.map_or(pattern.tag() == **root, |sort| language.categories[sort].verdict(**root) != Verdict::No)
            };
            roots.iter().filter(fits).for_each(|&root| plans.candidates.entry((judgment, root)).or_default().push(id));
        }
        let mut starts = FxHashMap::default();
        for (judgment, &root) in
            (0..signature.judgments.len()).flat_map(|judgment| roots.iter().map(move |root| (judgment, root)))
        {
            let general = plans.outline(language, judgment, root, None);
            let mut entry = plans.add(language, &general, &mut starts);
            // A numeral has no stored child.
            let first = signature
                .constructor(root)
                .filter(|_| root != tag::SUCC && !general.is_empty())
                .and_then(|own| own.arguments.first());
            let children = roots.iter().filter(|&&child| {
                first.is_some_and(|first| first.binders == 0 && signature.sorts[first.sort].admits(child))
            });
            let special: Vec<_> = children
                .map(|&child| (child, plans.outline(language, judgment, root, Some(child))))
                .filter(|own| own.1 != general)
                .collect();
            if !special.is_empty() {
                let table = plans.tables.len();
                plans.tables.resize(table + width, entry);
                entry = BY_CHILD + table as u32;
                for (child, outline) in special {
                    plans.tables[table + child.index()] = plans.add(language, &outline, &mut starts);
                }
            }
            plans.tables[judgment * width + root.index()] = entry;
        }
        plans
    }

    fn outline(&self, language: &Language, judgment: JudgmentId, root: Symbol, child: Option<Symbol>) -> Outline {
        let subject = Place::slot(language.judgment(judgment).subject);
        let root_at =
            |place: &Place| (*place == subject).then_some(root).or(child.filter(|_| *place == subject.child(0)));
        let foreseen = |op: &Op| match op {
            Op::Head(place, wanted) => root_at(place).map(|root| root == *wanted),
            Op::Is(place, sort) => Some(language.categories[*sort].verdict(root_at(place)?))
                .filter(|&own| own != Verdict::Depends)
                .map(|own| own == Verdict::Yes),
            Op::Derive { judgment, inputs, negated } => match &inputs[language.judgment(*judgment).subject] {
                Build::Copy(place) => self.rules_for(*judgment, root_at(place)?).is_empty().then_some(*negated),
                _ => None,
            },
            _ => None,
        };
        let rules = self.rules_for(judgment, root).iter().map(|&rule| (rule, &language.rules[rule].code.ops));
        let possible = rules.filter(|(_, ops)| ops.iter().all(|op| foreseen(op) != Some(false)));
        possible
            .map(|(rule, ops)| (rule, (0..ops.len()).filter(|&op| foreseen(&ops[op]).is_none()).collect()))
            .collect()
    }

    /// Writes the instructions of an outline, unless it has them already, and says where they start.
    fn add(&mut self, language: &Language, outline: &Outline, starts: &mut FxHashMap<Outline, u32>) -> u32 {
        let Some(judgment) = outline.first().map(|first| language.rules[first.0].conclusion.judgment) else {
            return NO_PLAN;
        };
        if let Some(&start) = starts.get(outline) {
            return start;
        }
        let (start, inputs) = (self.program.len() as u32, language.judgment(judgment).inputs);
        let is_stateless =
            |judgment: JudgmentId| language.small == Some(judgment) && language.judgment(judgment).inputs == 1;
        let congruence = congruence(language, outline).filter(|_| is_stateless(judgment));
        for action in congruence.into_iter().flat_map(|rule| [Action::Enter(rule), Action::Leave]) {
            self.program.push(Instruction { action, otherwise: start + 2, inputs, derived: Box::default() });
        }
        for (rule, ops) in outline.iter().filter(|_| congruence.is_none()) {
            let (own, otherwise) = (&language.rules[*rule], (self.program.len() + ops.len() + 1) as u32);
            let derived = |op: usize| {
                own.code
                    .premises
                    .iter()
                    .filter(|premise| premise.op < op)
                    .map(|premise| (premise.judgment, premise.slot))
                    .collect()
            };
            for &op in ops {
                let action = match own.code.ops[op].clone() {
                    Op::Derive { judgment, inputs, negated } => Action::Derive(Ask {
                        judgment,
                        subject: language.judgment(judgment).subject,
                        inputs,
                        negated,
                        is_stateless: is_stateless(judgment),
                    }),
                    check => Action::Check(check),
                };
                self.program.push(Instruction { action, otherwise, inputs, derived: derived(op) });
            }
            let action =
                Action::Conclude { rule: *rule as u32, outputs: own.code.outputs.clone().into(), raises: own.raises };
            self.program.push(Instruction { action, otherwise, inputs, derived: derived(usize::MAX) });
        }
        self.program.push(Instruction {
            action: Action::GiveUp { is_stateless: is_stateless(judgment) },
            otherwise: NO_PLAN,
            inputs,
            derived: Box::default(),
        });
        *starts.entry(outline.clone()).or_insert(start)
    }
}

/// The outline's rule, if it has just one, and all that is left of it is to step a child and to put it back.
fn congruence(language: &Language, outline: &Outline) -> Option<Congruence> {
    let [(rule, ops)] = &outline[..] else { return None };
    let (own, subject) = (&language.rules[*rule], Place::slot(0));
    let (&[op], [Build::Node(root, parts)]) = (&ops[..], &own.code.outputs[..]) else { return None };
    let Op::Derive { judgment, inputs, negated: false } = &own.code.ops[op] else { return None };
    let is_copy = |build: &Build, place: Place| matches!(build, Build::Copy(own) if *own == place);
    let child = (0..parts.len()).find(|&child| is_copy(&inputs[0], subject.child(child)))?;
    // The premise's input is in slot 1, and its output in slot 2.
    let keeps = parts
        .iter()
        .enumerate()
        .all(|(index, part)| is_copy(part, if index == child { Place::slot(2) } else { subject.child(index) }));
    let is_same = *judgment == own.conclusion.judgment && *root == own.conclusion.terms[0].tag() && !own.raises;
    (keeps && is_same).then_some(Congruence { rule: *rule as u32, child: child as u32 })
}
