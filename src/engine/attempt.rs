//! Trying the rules on a goal one by one, to see how far each comes.

use std::rc::Rc;

use super::Limits;
use super::machine::Machine;
use super::matcher::Progress;
use super::wording::describe;
use crate::limits::SEARCHED;
use crate::rules::{Language, RuleId};
use crate::syntax::{Claim, JudgmentId, Printer};
use crate::term::Term;

/// How far a rule came on a goal.
pub struct Attempt {
    pub rule: RuleId,
    /// The operation that failed.
    pub failed: Option<usize>,
    pub premises: Vec<u32>,
    /// The premise that has no derivation.
    pub open: Option<Claim>,
}

/// Runs one rule on a goal, with the machine deriving its premises.
pub fn attempt(machine: &mut Machine, rule: RuleId, inputs: &[Term]) -> Attempt {
    let (language, mut next) = (machine.matcher.language.clone(), 0);
    let mut attempt = Attempt { rule, failed: None, premises: Vec::new(), open: None };
    machine.matcher.start(inputs);
    loop {
        let (op, judgment, base, negated) = match machine.matcher.advance(&language.rules[rule].code, next, 0) {
            Progress::Finished => return attempt,
            Progress::Failed(op) => return Attempt { failed: Some(op), ..attempt },
            Progress::Needs { op, judgment, base, negated } => (op, judgment, base, negated),
        };
        let terms = machine.matcher.terms[base..].to_vec();
        match machine.derive(judgment, base).ok().flatten() {
            Some(node) if !negated => attempt.premises.push(node),
            None if negated => machine.matcher.terms.truncate(base),
            _ => return Attempt { failed: Some(op), open: (!negated).then_some(Claim { judgment, terms }), ..attempt },
        }
        next = op + 1;
    }
}

/// The rules, switched on or not, whose conclusion could be about a term with this root.
pub fn plausible(language: &Language, judgment: JudgmentId, subject: &Term) -> Vec<RuleId> {
    let fits = |pattern: &Term| {
        let sort = language.signature.sort_of_metavariable(pattern);
        sort.map_or(pattern.tag() == subject.tag(), |sort| language.signature.sorts[sort].admits(subject.tag()))
    };
    let rules = language.rules.iter().enumerate().filter(|(_, rule)| rule.conclusion.judgment == judgment);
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
) -> Vec<(Attempt, String)> {
    let language = machine.matcher.language.clone();

    let mark = machine.matcher.unifier.mark();
    let results =
        plausible(&language, judgment, &inputs[language.judgment(judgment).subject]).into_iter().map(|rule| {
            let (attempt, name) = (attempt(machine, rule, inputs), &language.rules[rule].name);
            let sentence = match attempt.failed {
                Some(op) => describe(&machine.matcher, rule, op, printer),
                None if language.rules[rule].enabled => format!("{name} applies"),
                None => format!("{name} would apply, but it is switched off"),
            };
            machine.matcher.unifier.undo(mark);
            (attempt, sentence)
        });
    results.collect()
}

/// For a goal that has a derivation: why each rule does or does not apply to it.
pub fn why_not(
    language: &Rc<Language>,
    judgment: JudgmentId,
    inputs: &[Term],
    printer: &Printer,
) -> Vec<(RuleId, String)> {
    let mut machine = Machine::new(language, Limits { work: 16 * SEARCHED as u64, ..Limits::default() });
    machine.matcher.input = Some(Term::integer(0));

    let results = survey(&mut machine, judgment, inputs, printer);
    let is_known = |attempt: &Attempt| machine.work() <= machine.limits.work || attempt.open.is_none();
    results
        .into_iter()
        .filter(|(attempt, _)| is_known(attempt))
        .map(|(attempt, sentence)| (attempt.rule, sentence))
        .collect()
}
