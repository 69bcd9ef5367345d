//! What the metavariables of a rule stand for in a tree that the search has made, as a rule card shows them.
//!
//! The rule is run again on the premises that the tree has so far. Whether it fits is for the kernel to say.

use std::rc::Rc;

use super::wording;
use crate::engine::NodeId;
use crate::engine::derivation::Derivation;
use crate::engine::halt::Limits;
use crate::engine::matching::matcher::Matcher;
use crate::engine::matching::operations::RuleProgress;
use crate::engine::search::membership;
use crate::limits::deep;
use crate::rules::{Code, Language, Op, RuleId};
use crate::syntax::{Claim, JudgmentId, Purpose};
use crate::term::{Path, Renaming, Term, tag};

/// A use of a rule.
#[derive(Default)]
pub struct Instance {
    /// Each metavariable with its term, in the order they are matched.
    pub bindings: Vec<(Term, Term)>,
    pub renamings: Vec<Renaming>,
}

impl Instance {
    /// The instance at a node. In a partial tree it has the metavariables that were matched.
    pub fn at(language: &Rc<Language>, derivation: &Derivation, node: NodeId) -> Instance {
        let claim = |node| Claim { judgment: derivation.judgment(node), terms: derivation.terms(node).into() };
        let premises: Vec<_> = derivation.premises(node).map(claim).collect();
        let Some(rule) = derivation.rule(node) else { return Instance::default() };
        Instance::of(language, rule, &claim(node), &premises)
    }

    /// The instance as far as the conclusion's inputs and these premises decide it.
    pub fn of(language: &Rc<Language>, rule: RuleId, conclusion: &Claim, premises: &[Claim]) -> Instance {
        let matcher = Matcher::new(membership(language, &Limits::default()));
        let mut replay = Replay { matcher, rule, conclusion, premises, op: 0, ways: Vec::new(), turn: 0, used: 0 };
        replay.try_each_way();
        let matcher = &replay.matcher;
        let code = &language.rules[rule].code;
        let bindings = wording::bindings(matcher, code, 0, replay.op).into_iter();
        let bindings = bindings.map(|(name, term)| (name, matcher.unifier.resolve(&term)));
        // What a rule guesses is not known until its premise has been derived.
        let is_guess =
            |term: &Term| language.rules[rule].guesses && term.tag() == tag::UNKNOWN && replay.op < code.ops.len();
        let bindings = bindings.filter(|(_, term)| !is_guess(term)).collect();
        Instance { bindings, renamings: matcher.renamings.take() }
    }

    pub fn get(&self, metavariable: &Term) -> Option<&Term> {
        self.bindings.iter().find(|(name, _)| name.same_root(metavariable)).map(|(_, term)| term)
    }

    /// Where a place of a pattern is in its term. Inside a context or among dots, that depends on the instance.
    pub fn place(&self, pattern: &Term, path: &[usize]) -> Option<Path> {
        let marker = Term::constant(tag::BLANK);
        let marked = self.fill(&pattern.replaced(path, marker.clone()));
        marked.path_to(marked.subterms().find(|part| part.is(&marker))?)
    }

    /// A pattern with its metavariables filled in.
    pub fn fill(&self, pattern: &Term) -> Term {
        wording::filled(pattern, &self.bindings)
    }
}

struct Replay<'a> {
    matcher: Matcher,
    rule: RuleId,
    conclusion: &'a Claim,
    premises: &'a [Claim],
    /// The first operation that has not succeeded.
    op: usize,
    /// For each operation so far that has several ways, those that are left. The last is being tried.
    ways: Vec<Vec<Vec<Term>>>,
    /// How many of those this try has come to.
    turn: usize,
    /// How many of the premises the rule has taken.
    used: usize,
}

impl Replay<'_> {
    /// Tries the rule in each of its ways. If none fits, it is left as it was in the one that came furthest.
    fn try_each_way(&mut self) {
        if self.matcher.language.rules[self.rule].code.ops.iter().any(|op| matches!(op, Op::Choose(_))) {
            let terms = self.premises.iter().chain([self.conclusion]).flat_map(|claim| claim.terms.clone());
            let mut names = Vec::from_iter(Term::names_in(&terms.collect::<Vec<_>>()));
            names.sort_unstable();
            self.matcher.written_names = names.into_iter().map(Term::variable_named).collect();
        }
        let mut best: Option<(usize, Vec<_>)> = None;
        while self.run().is_none() && !self.ways.is_empty() {
            if best.as_ref().is_none_or(|(op, _)| self.op > *op) {
                best =
                    Some((self.op, self.ways.iter().map(|ways| ways.last().cloned().into_iter().collect()).collect()));
            }
            while let Some(ways) = self.ways.last_mut() {
                ways.pop();
                if !ways.is_empty() {
                    break;
                }
                self.ways.pop();
            }
            if self.ways.is_empty() {
                self.ways = best.map(|(_, ways)| ways).unwrap_or_default();
                self.run();
                return;
            }
        }
    }

    fn run(&mut self) -> Option<()> {
        let language = self.matcher.language.clone();
        (self.op, self.turn, self.used) = (0, 0, 0);
        self.matcher.unifier.undo(0);
        let code = &language.rules[self.rule].code;
        let terms = &self.conclusion.terms;
        let (inputs, outputs) = terms.split_at(language.judgment(self.conclusion.judgment).inputs);
        self.matcher.input = terms.iter().find(|term| term.tag() == tag::READ).map(|label| label.children()[0].clone());
        self.matcher.start(inputs);
        loop {
            match self.advance(code) {
                RuleProgress::Finished => break,
                RuleProgress::Needs { op, judgment, base, negated } => {
                    self.op = op;
                    if negated {
                        self.matcher.terms.truncate(base)
                    } else {
                        self.take_premise(judgment, base)?
                    }
                    self.op += 1;
                }
                RuleProgress::Failed(op) => {
                    self.op = op;
                    return None;
                }
            }
        }
        self.op = code.ops.len();
        let top = self.matcher.terms.len();
        (self.matcher.push_all(0, &code.outputs) && self.agrees(top, outputs) && self.used == self.premises.len())
            .then_some(())
    }

    /// Runs the rule up to its next premise, taking the way that is being tried wherever there are several.
    fn advance(&mut self, code: &Code) -> RuleProgress {
        loop {
            let op =
                (self.op..code.ops.len()).find(|&op| matches!(code.ops[op], Op::Choose(_))).unwrap_or(code.ops.len());
            let progress = self.matcher.advance(&code.ops[..op], self.op, 0);
            let (RuleProgress::Finished, Some(Op::Choose(choice))) = (&progress, code.ops.get(op)) else {
                return progress;
            };
            if self.turn == self.ways.len() {
                self.ways.push(self.matcher.ways(0, choice).unwrap_or_default().into_iter().rev().collect());
            }
            let Some(way) = self.ways[self.turn].last() else { return RuleProgress::Failed(op) };
            self.matcher.terms.extend_from_slice(way);
            self.turn += 1;
            self.op = op + 1;
        }
    }

    /// Whether the terms stored from `at` on can be those of the tree.
    fn agrees(&mut self, at: usize, terms: &[Term]) -> bool {
        let built = self.matcher.terms[at..].to_vec();
        terms.len() >= built.len()
            && built.iter().zip(terms).all(|(built, term)| self.matcher.unifier.unify(built, term))
    }

    /// Takes the next premise for the goal at `base`, or with dots as many as it stands for.
    fn take_premise(&mut self, judgment: JudgmentId, base: usize) -> Option<()> {
        let language = self.matcher.language.clone();
        let form = language.judgment(judgment);
        if form.purpose == Purpose::Each {
            return deep(|| self.take_each(judgment, base));
        }
        let terms = &self.premises.get(self.used).filter(|premise| premise.judgment == judgment)?.terms;
        (self.agrees(base, terms) && terms.len() == form.slots.len()).then(|| {
            self.matcher.terms.extend_from_slice(&terms[form.inputs..]);
            self.used += 1;
        })
    }

    fn take_each(&mut self, judgment: JudgmentId, base: usize) -> Option<()> {
        let language = self.matcher.language.clone();
        let code = &language.rules[*language.plans.rules_for(judgment, self.matcher.terms[base].tag()).first()?].code;
        let mut next = 0;
        loop {
            match self.matcher.advance(&code.ops, next, base) {
                RuleProgress::Needs { op, judgment, base, .. } => {
                    self.take_premise(judgment, base)?;
                    next = op + 1;
                }
                RuleProgress::Finished => {
                    let inputs = language.judgment(judgment).inputs;
                    return self.matcher.conclude(base, inputs, &code.outputs).then_some(());
                }
                RuleProgress::Failed(_) => return None,
            }
        }
    }
}
