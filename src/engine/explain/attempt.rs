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
    pub end: End,
    /// The premises that it had derived when it failed.
    pub premises: Vec<ProofId>,
    /// The premise that has no derivation.
    pub open: Option<Claim>,
}

pub enum End {
    Applies,
    /// With no answers of its premises does it get past this operation.
    Fails(usize),
    Undecided(Halt),
}

impl Attempt {
    pub fn failed(&self) -> Option<usize> {
        match self.end {
            End::Fails(op) => Some(op),
            End::Applies | End::Undecided(_) => None,
        }
    }
}

/// Tries one rule on a goal. If it fails, the machine's slots and bindings are left as they were at that point.
pub fn attempt(machine: &mut Machine, rule: RuleId, inputs: &[Term]) -> Attempt {
    let language = machine.matcher.language.clone();
    let ended = |end| Attempt { rule, end, premises: Vec::new(), open: None };
    let failure = match machine.first_by(rule, inputs) {
        (Next::Found(_), _) => return ended(End::Applies),
        (Next::Halted(halt), _) => return ended(End::Undecided(halt)),
        (Next::Exhausted, failure) => failure,
    };
    machine.matcher.terms = failure.slots;
    machine.matcher.unifier.restore(&failure.bindings);
    machine.matcher.unifier.obstacle = failure.obstacle;
    let op = (failure.at - language.plans.alone[rule]) as usize;
    if let Some(call @ Op::Call(..)) = language.rules[rule].code.ops.get(op) {
        // Once more, so that the matcher knows for which inner call no clause fits.
        machine.matcher.check(call, 0);
    }
    let open = match language.rules[rule].code.ops.get(op) {
        // Every way to split the term has failed, so no one premise is to blame.
        _ if language.rules[rule].split_before(op).is_some() => None,
        Some(Op::Derive { judgment, inputs, negated: false }) => {
            let terms = inputs.iter().map(|input| machine.matcher.build(0, input)).collect::<Option<_>>();
            terms.map(|terms| Claim { judgment: *judgment, terms })
        }
        _ => None,
    };
    Attempt { rule, end: End::Fails(op), premises: failure.premises, open }
}

/// The rules, switched on or not, whose conclusion could be about a term with this root.
pub fn plausible(language: &Language, judgment: JudgmentId, subject: &Term) -> Vec<RuleId> {
    let fits = |pattern: &Term| {
        let sort = language.signature.sort_of_metavariable(pattern);
        sort.map_or(pattern.tag() == subject.tag() || pattern.tag().is_computed(), |sort| {
            language.signature.sorts[sort].admits(subject.tag())
        })
    };
    let rules = language.rules.iter_enumerated().filter(|(_, rule)| rule.conclusion.judgment == judgment);
    rules
        .filter(|(_, rule)| fits(&rule.conclusion.terms[language.judgment(judgment).subject]))
        .map(|(id, _)| id)
        .collect()
}

/// Tries each rule on a goal, and says what became of it.
pub fn survey(
    machine: &mut Machine,
    judgment: JudgmentId,
    inputs: &[Term],
    printer: &Printer,
) -> Vec<(RuleId, String)> {
    let language = machine.matcher.language.clone();
    let mark = machine.matcher.unifier.mark();
    let mut sentences = Vec::new();
    for rule in plausible(&language, judgment, &inputs[language.judgment(judgment).subject]) {
        let name = &language.rules[rule].name;
        let sentence = match attempt(machine, rule, inputs).end {
            End::Fails(op) => describe(&machine.matcher, rule, op, printer),
            End::Applies if language.rules[rule].enabled => format!("{name} applies"),
            End::Applies => format!("{name} would apply, but it is switched off"),
            End::Undecided(halt) => {
                format!("{name} was not decided: {}", halt.describe(&language, &machine.limits, printer))
            }
        };
        machine.matcher.unifier.undo(mark);
        sentences.push((rule, sentence));
    }
    sentences
}

/// For a goal that has a derivation: why each rule does or does not apply to it.
pub fn why_not(
    language: &Rc<Language>,
    judgment: JudgmentId,
    inputs: &[Term],
    printer: &Printer,
) -> Vec<(RuleId, String)> {
    // Where rules guess, a search seldom ends unless it does so at once.
    let work = if language.plans.traits[judgment].guesses { GLANCED } else { SEARCHED };
    let mut machine = Machine::new(language, Limits { work, ..Limits::default().aside() });
    machine.matcher.input = Some(Term::integer(0));
    survey(&mut machine, judgment, inputs, printer)
}
