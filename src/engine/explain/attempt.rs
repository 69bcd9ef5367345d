//! Asking the machine for one rule at a time, to see how far each comes on a goal.

use std::rc::Rc;

use super::wording::describe;
use crate::engine::halt::{Halt, Limits};
use crate::engine::search::Next;
use crate::engine::search::forest::ProofId;
use crate::engine::search::machine::Machine;
use crate::limits::{GLANCED, SEARCHED};
use crate::rules::{Language, Op, RuleId};
use crate::syntax::{Claim, JudgmentId, Printer};
use crate::term::Term;

/// How far a rule came on a goal.
pub struct Attempt {
    pub rule: RuleId,
    pub end: AttemptEnd,
    /// The premises that it had derived when it failed.
    pub premises: Vec<ProofId>,
    /// The premise that has no derivation.
    pub open: Option<Claim>,
}

pub enum AttemptEnd {
    Applies,
    /// It gets past this operation with none of the answers of its premises.
    Fails(usize),
    Undecided(Halt),
}

impl Attempt {
    pub fn failed(&self) -> Option<usize> {
        match self.end {
            AttemptEnd::Fails(op) => Some(op),
            AttemptEnd::Applies | AttemptEnd::Undecided(_) => None,
        }
    }
}

/// Tries one rule on a goal. If it fails, the machine's slots and bindings are left as they were at that point.
pub fn attempt(machine: &mut Machine, rule: RuleId, inputs: &[Term]) -> Attempt {
    let language = machine.matcher.language.clone();
    let ended = |end| Attempt { rule, end, premises: Vec::new(), open: None };
    let failure = match machine.first_by(rule, inputs) {
        (Next::Found(_), _) => return ended(AttemptEnd::Applies),
        (Next::Halted(halt), _) => return ended(AttemptEnd::Undecided(halt)),
        (Next::Exhausted, failure) => failure,
    };
    machine.matcher.terms = failure.slots;
    machine.matcher.unifier.restore(&failure.bindings);
    machine.matcher.unifier.obstacle = failure.obstacle;
    let op = (failure.at - language.plans.alone[rule]).index();
    if let Some(call @ Op::Call(..)) = language.rules[rule].code.ops.get(op) {
        // Once more, so that the matcher knows for which inner call no clause fits.
        machine.matcher.check(call, 0);
    }
    let open = match language.rules[rule].code.ops.get(op) {
        // Every way to split the term has failed, so no one premise is to blame.
        _ if language.rules[rule].split_before(op).is_some() => None,
        Some(Op::Derive { judgment, inputs, negated: false }) => {
            machine.matcher.build_all(0, inputs).map(|terms| Claim { judgment: *judgment, terms })
        }
        _ => None,
    };
    Attempt { rule, end: AttemptEnd::Fails(op), premises: failure.premises, open }
}

/// The rules, switched on or not, whose conclusion could be about a term with this root.
pub fn rules_for_root(language: &Language, judgment: JudgmentId, subject: &Term) -> Vec<RuleId> {
    let fits = |pattern: &Term| {
        let sort = language.signature.sort_of_metavariable(pattern);
        sort.map_or(pattern.tag() == subject.tag() || pattern.tag().is_computed(), |sort| {
            language.signature.sorts[sort].admits(subject.tag())
        })
    };
    let slot = language.judgment(judgment).subject;
    let could_conclude = |claim: &Claim| claim.judgment == judgment && fits(&claim.terms[slot]);
    language.rules.indices().filter(|&rule| could_conclude(&language.rules[rule].conclusion)).collect()
}

type Sentences = Vec<(RuleId, String)>;

/// Tries each rule on a goal, and says what became of it.
pub fn describe_rules(machine: &mut Machine, judgment: JudgmentId, inputs: &[Term], printer: &Printer) -> Sentences {
    let language = machine.matcher.language.clone();
    let mark = machine.matcher.unifier.mark();
    let mut sentences = Vec::new();
    for rule in rules_for_root(&language, judgment, &inputs[language.judgment(judgment).subject]) {
        let name = &language.rules[rule].name;
        let sentence = match attempt(machine, rule, inputs).end {
            AttemptEnd::Fails(op) => describe(&machine.matcher, rule, op, printer),
            AttemptEnd::Applies if language.rules[rule].enabled => format!("{name} applies"),
            AttemptEnd::Applies => format!("{name} would apply, but it is switched off"),
            AttemptEnd::Undecided(halt) => {
                format!("{name} was not decided: {}", halt.describe(&language, &machine.limits, printer))
            }
        };
        machine.matcher.unifier.undo(mark);
        sentences.push((rule, sentence));
    }
    sentences
}

/// For a goal that has a derivation: why each rule does or does not apply to it.
pub fn why_not(language: &Rc<Language>, judgment: JudgmentId, inputs: &[Term], printer: &Printer) -> Sentences {
    let mut machine = Machine::new(language, attempt_limits(language, judgment));
    machine.matcher.input = Some(Term::integer(0));
    describe_rules(&mut machine, judgment, inputs, printer)
}

/// Where rules guess, a search seldom ends unless it does so at once, so it gets less work.
pub fn attempt_limits(language: &Language, judgment: JudgmentId) -> Limits {
    let work = if language.plans.traits[judgment].guesses { GLANCED } else { SEARCHED };
    Limits { work, ..Limits::default().aside() }
}
