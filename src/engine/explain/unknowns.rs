//! When each unknown of a derivation was solved.
//!
//! A finished tree has its unknowns filled in everywhere. To show it being built, its rules are run once more.

use std::rc::Rc;

use oxc_index::{IndexVec, index_vec};
use rustc_hash::{FxHashMap, FxHashSet};

use super::instance::Instance;
use super::open_goals::{blank, sketch};
use super::wording;
use crate::engine::derivation::Derivation;
use crate::engine::halt::Limits;
use crate::engine::matching::matcher::Matcher;
use crate::engine::matching::operations::RuleProgress;
use crate::engine::matching::unify::is_generated;
use crate::engine::search::membership;
use crate::engine::{NodeId, ROOT};
use crate::limits::{SIDE_RULES, deep};
use crate::rules::Language;
use crate::syntax::SortId;
use crate::term::{Symbol, Term, tag};

#[derive(Default)]
pub struct Unknowns {
    /// The terms of each node as its rule first wrote them.
    written: IndexVec<NodeId, Vec<Term>>,
    solutions: FxHashMap<Symbol, SolvedUnknown>,
    /// What the generated unknowns are called until they are solved.
    letters: FxHashMap<Symbol, Term>,
}

struct SolvedUnknown {
    moment: usize,
    value: Term,
}

/// A rule that is being run again.
struct ReplayedRule {
    node: NodeId,
    /// Its first slot in the matcher, and its next operation.
    base: usize,
    op: usize,
    derived: usize,
}

impl Unknowns {
    /// The history of a tree that was derived from these inputs, if it has one.
    pub fn of(language: &Rc<Language>, tree: &Derivation, inputs: &[Term]) -> Option<Unknowns> {
        let form = language.judgment(tree.judgment(ROOT));
        let may_be_unknown = |&sort: &SortId| language.signature.sorts[sort].admits(tag::UNKNOWN);
        let is_replayed = |node: NodeId| {
            tree.rule(node).is_none_or(|rule| language.rules[rule].is_regular() && !language.rules[rule].guesses)
        };
        if !form.slots.iter().any(may_be_unknown) || !tree.nodes().all(is_replayed) {
            return None;
        }
        let mut matcher = Matcher::new(membership(language, &Limits::default()));
        let inputs: Vec<_> = inputs.iter().map(|input| matcher.unifier.fill_holes(input)).collect();
        matcher.start(&inputs);
        let mut unknowns = Unknowns { written: index_vec![Vec::new(); tree.size()], ..Unknowns::default() };
        unknowns.replay(&mut matcher, tree);
        unknowns.give_letters(&matcher, tree);
        Some(unknowns)
    }

    fn replay(&mut self, matcher: &mut Matcher, tree: &Derivation) {
        let language = matcher.language.clone();
        self.written[ROOT] = matcher.terms.clone();
        let mut frames = vec![ReplayedRule { node: ROOT, base: 0, op: 0, derived: 0 }];
        let mut moment = 1;
        while let Some(frame) = frames.last_mut()
            && let Some(rule) = tree.rule(frame.node)
        {
            let code = &language.rules[rule].code;
            let mark = matcher.unifier.mark();
            let progress = matcher.advance(&code.ops, frame.op, frame.base);
            for (name, value) in matcher.unifier.bound_since(mark) {
                self.solutions.insert(name, SolvedUnknown { moment, value: value.clone() });
            }
            match progress {
                RuleProgress::Needs { op, base, negated: true, .. } => {
                    frame.op = op + 1;
                    matcher.terms.truncate(base);
                }
                RuleProgress::Needs { op, base, .. } => {
                    let Some(premise) = tree.premises(frame.node).nth(frame.derived) else { break };
                    frame.op = op + 1;
                    frame.derived += 1;
                    self.written[premise] = matcher.terms[base..].into();
                    moment = tree.goal_moment(premise) + 1;
                    frames.push(ReplayedRule { node: premise, base, op: 0, derived: 0 });
                }
                RuleProgress::Finished => {
                    let inputs = language.judgment(tree.judgment(frame.node)).inputs;
                    if !matcher.conclude(frame.base, inputs, &code.outputs) {
                        break;
                    }
                    self.written[frame.node] = matcher.terms[frame.base..].into();
                    moment = tree.result_moment(frame.node);
                    frames.pop();
                }
                RuleProgress::Failed(_) => break,
            }
        }
        for frame in &frames {
            self.sketch_open_goals(matcher, tree, frame);
        }
    }

    /// Writes the premises that a rule never reached, because the tree failed first.
    fn sketch_open_goals(&mut self, matcher: &Matcher, tree: &Derivation, frame: &ReplayedRule) {
        let Some(rule) = tree.rule(frame.node).map(|rule| &matcher.language.rules[rule]) else { return };
        let bindings = wording::bindings(matcher, &rule.code, frame.base, frame.op.saturating_sub(1));
        let instance = Instance { bindings, renamings: Vec::new() };
        for (premise, claim) in tree.premises(frame.node).zip(rule.claims()).skip(frame.derived) {
            let inputs = &claim.terms[..tree.terms(premise).len()];
            self.written[premise] = inputs.iter().map(|input| sketch(input, &instance)).collect();
        }
    }

    /// Gives each generated unknown a letter that the finished tree does not use.
    fn give_letters(&mut self, matcher: &Matcher, tree: &Derivation) {
        let terms = tree.nodes().take(SIDE_RULES).flat_map(|node| tree.terms(node));
        let parts = terms.flat_map(Term::subterms).take(10 * SIDE_RULES);
        let first_written = self.written[ROOT].iter().flat_map(Term::subterms).take(SIDE_RULES);
        let taken: FxHashSet<_> =
            parts.chain(first_written).filter_map(Term::name).map(|name| name.without_sign().unwrap_or(name)).collect();
        let free = ('a'..='z').map(|letter| Symbol::new(&letter.to_string())).filter(|letter| !taken.contains(letter));
        // Most of those that no rule solves keep their names from the finished tree, so they come last.
        let (solved, unsolved): (Vec<_>, Vec<_>) =
            matcher.unifier.generated_names().partition(|name| self.solutions.contains_key(name));
        self.letters =
            solved.into_iter().chain(unsolved).zip(free.map(|letter| Term::named(tag::UNKNOWN, letter))).collect();
    }

    /// Whether generated unknowns stand in the tree on the way.
    pub fn has_letters(&self) -> bool {
        !self.letters.is_empty()
    }

    /// The terms of a node with only those unknowns filled in that are solved by this moment.
    pub fn terms_at(&self, tree: &Derivation, node: NodeId, moment: usize) -> Vec<Term> {
        let at_moment = |(slot, finished): (usize, &Term)| match self.written[node].get(slot) {
            // Types share their parts, so one may be far too large to walk.
            Some(written) if written.has_unknown() && finished.size() > SIDE_RULES => blank(),
            Some(written) => self.term_at(written, finished, moment),
            None => finished.clone(),
        };
        tree.terms(node).iter().enumerate().map(at_moment).collect()
    }

    fn term_at(&self, written: &Term, finished: &Term, moment: usize) -> Term {
        let Some(name) = written.name().filter(|_| written.tag() == tag::UNKNOWN) else {
            if !written.has_unknown() || !written.same_root(finished) {
                return finished.clone();
            }
            let mut parts = finished.children().iter();
            return written.map_children(|part| self.term_at(part, parts.next().unwrap_or(part), moment));
        };
        match self.solutions.get(&name) {
            Some(solution) if solution.moment <= moment => deep(|| self.term_at(&solution.value, finished, moment)),
            _ if !is_generated(name) => written.clone(),
            None if finished.tag() == tag::UNKNOWN => finished.clone(),
            _ => self.letters.get(&name).cloned().unwrap_or_else(blank),
        }
    }
}
