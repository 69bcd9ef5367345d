//! Why a search does not end: the tree from its goal up to a goal that comes back.

use std::rc::Rc;

use super::attempt::plausible;
use super::{Explanation, Reason};
use crate::engine::ROOT;
use crate::engine::derivation::{Derivation, Flaw, FlawedNode};
use crate::engine::goal::Goal;
use crate::engine::halt::{Halt, Limits};
use crate::engine::matching::matcher::Matcher;
use crate::engine::matching::operations::RuleProgress;
use crate::engine::matching::unify::Resolver;
use crate::engine::search::machine::Machine;
use crate::engine::search::{Next, membership};
use crate::limits::CIRCLE_DEPTH;
use crate::rules::{Language, RuleId};
use crate::syntax::{Claim, Printer};
use crate::term::Path;

/// A rule on its way to a premise whose search goes round a circle.
struct CycleEntry {
    rule: RuleId,
    derived: Vec<Derivation>,
    endless: Claim,
}

/// The explanation, in a language that has words for its circles.
pub fn explain_circle(language: &Rc<Language>, goal: &Goal, limits: &Limits, printer: &Printer) -> Option<Explanation> {
    let why_endless = language.signature.hooks.why_endless?;
    let mut machine = Machine::showing(language, Limits { watch: None, ..limits.clone() });
    let mut partial = Derivation::default();
    let mut trail: Vec<Claim> = Vec::new();
    let mut open = Claim { judgment: goal.judgment, terms: goal.inputs.clone() };
    let sentences = loop {
        let start = trail.iter().position(|goal| goal.judgment == open.judgment && goal.terms == open.terms);
        let circle: Option<Vec<_>> = start.map(|start| trail[start..].iter().map(|goal| &goal.terms[..]).collect());
        if let Some(sentences) = circle.and_then(|circle| why_endless(printer, &circle)) {
            break sentences;
        } else if trail.len() > CIRCLE_DEPTH {
            return None;
        }
        let descent = descend(&mut machine, &open)?;
        partial.push(trail.len(), open.judgment, Some(descent.rule), open.terms.iter().cloned());
        trail.push(std::mem::replace(&mut open, descent.endless));
        for tree in &descent.derived {
            for node in tree.nodes() {
                let terms = tree.terms(node).iter().cloned();
                partial.push(trail.len() + tree.depth(node), tree.judgment(node), tree.rule(node), terms);
            }
        }
    };
    partial.fault = Some(FlawedNode { node: partial.next(), flaw: Flaw::Underivable });
    partial.push(trail.len(), open.judgment, None, open.terms.into_iter());
    let mut sentences = sentences.into_iter();
    let reasons = vec![Reason { heading: sentences.next()?, rules: sentences.collect() }];
    Some(Explanation { fault: Path::new(), reasons, hint: None, partial: partial.finished() })
}

fn descend(machine: &mut Machine, goal: &Claim) -> Option<CycleEntry> {
    let language = machine.matcher.language.clone();
    let rules = plausible(&language, goal.judgment, &goal.terms[language.judgment(goal.judgment).subject]);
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
                let mut resolver = Resolver::new(&machine.matcher.unifier, &inputs);
                let tree = machine.forest.derivation(root, &language, &mut resolver);
                matcher.terms.extend_from_slice(tree.terms(ROOT));
                derived.push(tree);
            }
            Next::Halted(Halt::Circle(..)) => {
                return Some(CycleEntry { rule, derived, endless: Claim { judgment, terms: inputs } });
            }
            Next::Exhausted | Next::Halted(_) => return None,
        }
    }
    None
}
