//! Why a search does not end: the tree from its goal up to a goal that is its own premise.

use std::rc::Rc;

use super::attempt::rules_for_root;
use super::{Explanation, Reason};
use crate::engine::ROOT;
use crate::engine::derivation::{Derivation, Flaw, FlawedNode};
use crate::engine::goal::Goal;
use crate::engine::halt::{Halt, Limits};
use crate::engine::matching::matcher::Matcher;
use crate::engine::matching::operations::RuleProgress;
use crate::engine::search::machine::Machine;
use crate::engine::search::{Next, membership};
use crate::limits::CYCLE_DEPTH;
use crate::rules::{Language, RuleId};
use crate::syntax::{Claim, Printer};
use crate::term::Path;

/// A rule on its way to a premise whose search runs into a cycle.
struct CycleEntry {
    rule: RuleId,
    derived: Vec<Derivation>,
    endless: Claim,
}

/// The explanation, in a language that has words for its cycles.
pub fn explain_cycle(language: &Rc<Language>, goal: &Goal, limits: &Limits, printer: &Printer) -> Option<Explanation> {
    let why_endless = language.signature.hooks.why_endless?;
    let mut machine = Machine::showing(language, limits.unwatched());
    let mut partial = Derivation::default();
    let mut chain: Vec<Claim> = Vec::new();
    let mut open = Claim { judgment: goal.judgment, terms: goal.inputs.clone() };
    let sentences = loop {
        let start = chain.iter().position(|goal| goal.judgment == open.judgment && goal.terms == open.terms);
        let cycle: Option<Vec<_>> = start.map(|start| chain[start..].iter().map(|goal| &goal.terms[..]).collect());
        if let Some(sentences) = cycle.and_then(|cycle| why_endless(printer, &cycle)) {
            break sentences;
        } else if chain.len() > CYCLE_DEPTH {
            return None;
        }
        let descent = descend(&mut machine, &open)?;
        partial.push(chain.len(), open.judgment, Some(descent.rule), open.terms.iter().cloned());
        chain.push(std::mem::replace(&mut open, descent.endless));
        for tree in &descent.derived {
            tree.nodes().for_each(|node| partial.push_copy(tree, node, chain.len()));
        }
    };
    partial.fault = Some(FlawedNode { node: partial.next(), flaw: Flaw::Underivable });
    partial.push(chain.len(), open.judgment, None, open.terms.into_iter());
    let mut sentences = sentences.into_iter();
    let reasons = vec![Reason { heading: sentences.next()?, rules: sentences.collect() }];
    Some(Explanation { fault: Path::new(), reasons, hint: None, partial: partial.finished() })
}

fn descend(machine: &mut Machine, goal: &Claim) -> Option<CycleEntry> {
    let language = machine.matcher.language.clone();
    let rules = rules_for_root(&language, goal.judgment, &goal.terms[language.judgment(goal.judgment).subject]);
    rules.into_iter().filter(|&rule| language.rules[rule].enabled).find_map(|rule| descend_by(machine, rule, goal))
}

/// Follows the first derivation of each premise.
fn descend_by(machine: &mut Machine, rule: RuleId, goal: &Claim) -> Option<CycleEntry> {
    let language = machine.matcher.language.clone();
    let mut matcher = Matcher::new(membership(&language, &machine.limits));
    matcher.start(&goal.terms);
    let mut derived = Vec::new();
    let mut next = 0;
    while let RuleProgress::Needs { op, judgment, base, negated: false } =
        matcher.advance(&language.rules[rule].code.ops, next, 0)
    {
        next = op + 1;
        let inputs = matcher.terms.split_off(base);
        match machine.first(judgment, &inputs) {
            Next::Found(root) => {
                let tree = machine.derivation(root, &inputs);
                matcher.terms.extend_from_slice(tree.terms(ROOT));
                derived.push(tree);
            }
            Next::Halted(Halt::Cycle(..)) => {
                return Some(CycleEntry { rule, derived, endless: Claim { judgment, terms: inputs } });
            }
            Next::Exhausted | Next::Halted(_) => return None,
        }
    }
    None
}
