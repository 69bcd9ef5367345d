//! A derivation as it stands on a blackboard at one moment of its building.
//!
//! The moments are those of [`Derivation::goal_moment`]. Applying a rule writes all its premises as open goals. Where
//! rival rules ask for the same premise, that premise is derived first, and the rule is named once it is decided.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::instance::Instance;
use super::open_goals::{blank, with_blanks};
use super::unknowns::Unknowns;
use crate::engine::derivation::Derivation;
use crate::engine::halt::Limits;
use crate::engine::matching::matcher::Matcher;
use crate::engine::matching::operations::RuleProgress;
use crate::engine::search::membership;
use crate::engine::{NodeId, ROOT};
use crate::rules::{Language, RuleId};
use crate::syntax::Claim;
use crate::term::Term;

#[derive(Clone, Copy)]
pub struct Board<'a> {
    pub language: &'a Rc<Language>,
    pub tree: &'a Derivation,
    /// `None` when the tree is whole.
    pub moment: Option<usize>,
    pub unknowns: Option<&'a Unknowns>,
    /// In practice, the nodes whose rules the student has named. No other rule is shown until the tree is whole.
    pub named: Option<&'a BTreeSet<NodeId>>,
}

impl<'a> Board<'a> {
    pub fn whole(language: &'a Rc<Language>, tree: &'a Derivation) -> Board<'a> {
        Board { language, tree, moment: None, unknowns: None, named: None }
    }

    pub fn finished(self) -> Board<'a> {
        Board { moment: None, named: None, ..self }
    }

    fn has_reached(&self, moment: usize) -> bool {
        self.moment.is_none_or(|now| now >= moment)
    }

    /// The moment at which the tree is whole, or has failed.
    pub fn last_moment(&self) -> usize {
        let last = self.tree.last();
        self.tree.result_moment(match &self.tree.fault {
            Some(fault) => fault.node,
            None if !self.has_outputs(ROOT) && !self.has_outputs(last) => last,
            None => ROOT,
        })
    }

    fn has_outputs(&self, node: NodeId) -> bool {
        let form = self.language.judgment(self.tree.judgment(node));
        form.slots.len() > form.inputs
    }

    pub fn has_goal(&self, node: NodeId) -> bool {
        self.has_reached(self.tree.goal_moment(node) + 1)
            || self.tree.parent(node).is_none_or(|parent| {
                let is_next = node == parent + 1 || self.has_reached(self.tree.goal_moment(node));
                self.has_bar(parent) && (is_next || self.has_rule(parent))
            })
    }

    /// Whether the premises before this one have their results.
    pub fn is_ready(&self, node: NodeId) -> bool {
        self.has_reached(self.tree.goal_moment(node).saturating_sub(1))
    }

    pub fn has_bar(&self, node: NodeId) -> bool {
        self.tree.rule(node).is_some() && self.has_reached(self.tree.goal_moment(node) + 1)
    }

    pub fn has_rule(&self, node: NodeId) -> bool {
        match self.named {
            Some(named) => self.has_bar(node) && named.contains(&node),
            None => self.has_bar(node) && (self.has_result(node) || self.has_reached(self.naming_moment(node))),
        }
    }

    pub fn has_result(&self, node: NodeId) -> bool {
        self.has_reached(self.tree.result_moment(node))
    }

    /// How many of the node's premises must be derived before its rule is told from its rivals.
    pub fn undecided_premises(&self, node: NodeId) -> usize {
        self.rivals(node).into_iter().map(|rival| rival.shared).max().unwrap_or(0)
    }

    /// The moment at which no rival is left.
    pub fn naming_moment(&self, node: NodeId) -> usize {
        let shared = self.undecided_premises(node);
        match self.tree.premises(node).nth(shared) {
            _ if shared == 0 => self.tree.goal_moment(node) + 1,
            Some(next) => self.tree.goal_moment(next),
            None => self.tree.result_moment(node),
        }
    }

    /// The rules that could still conclude a goal whose rule is not yet named, in the order of their file.
    /// One that concludes an error would foretell it, so it is left out if there is any other.
    pub fn candidates(&self, node: NodeId) -> Vec<RuleId> {
        let begun = self.tree.premises(node).filter(|&premise| self.has_goal(premise)).count();
        let rivals = self.rivals(node).into_iter().filter(|rival| rival.shared >= begun);
        let mut rules: Vec<_> = rivals.map(|rival| rival.rule).chain(self.tree.rule(node)).collect();
        let is_ordinary = |rule: &RuleId| !self.language.rules[*rule].concludes_error(self.language);
        if rules.iter().any(is_ordinary) {
            rules.retain(is_ordinary);
        }
        rules.sort_unstable();
        rules
    }

    /// The other rules that ask for the node's first premise too.
    ///
    /// A lecturer does not think of errors until one happens, so a rule that concludes one is no rival of an ordinary rule.
    fn rivals(&self, node: NodeId) -> Vec<Rival> {
        let Some(used) = self.tree.rule(node) else { return Vec::new() };
        let language = self.language;
        let judgment = self.tree.judgment(node);
        let is_error = |rule: RuleId| language.rules[rule].concludes_error(language);
        let subject = &self.tree.terms(node)[language.judgment(judgment).subject];
        let others = language.plans.rules_for(judgment, subject.tag()).iter().copied();
        others
            .filter(|&rule| rule != used && (is_error(used) || !is_error(rule)))
            .map(|rule| Rival { rule, shared: self.shared_premises(node, rule) })
            .filter(|rival| rival.shared > 0)
            .collect()
    }

    /// How many of the node's premises another rule would ask for, before it fails or asks for something else.
    fn shared_premises(&self, node: NodeId, rule: RuleId) -> usize {
        let language = self.language;
        let tree = self.tree;
        let mut matcher = Matcher::new(membership(language, &Limits::default().aside()));
        matcher.start(&tree.terms(node)[..language.judgment(tree.judgment(node)).inputs]);
        let mut shared = 0;
        let mut next = 0;
        while let RuleProgress::Needs { op, judgment, base, negated } =
            matcher.advance(&language.rules[rule].code.ops, next, 0)
        {
            next = op + 1;
            let asked = matcher.terms.split_off(base);
            if negated {
                if matcher.membership.has_step(&asked[language.judgment(judgment).subject]) != Ok(false) {
                    break;
                }
                continue;
            }
            let Some(premise) = tree.premises(node).nth(shared) else { break };
            if tree.judgment(premise) != judgment || !tree.terms(premise).starts_with(&asked) {
                break;
            }
            shared += 1;
            if tree.terms(premise).len() < language.judgment(judgment).slots.len() {
                break;
            }
            matcher.terms.extend_from_slice(tree.terms(premise));
        }
        shared
    }

    /// Whether a press of a key stops at this moment, which it does when something is written then.
    pub fn is_move(&self, moment: usize) -> bool {
        let node = self.tree.node_at(moment);
        if moment == self.tree.goal_moment(node) {
            let earlier = Board { moment: Some(moment.saturating_sub(1)), ..*self };
            return moment == 0 || !earlier.has_goal(node);
        }
        // An axiom gets its name and its result in one move.
        let is_axiom = self.tree.premises(node).next().is_none();
        if moment == self.tree.result_moment(node) {
            is_axiom || self.has_outputs(node) || self.naming_moment(node) == moment
        } else {
            !is_axiom
        }
    }

    /// The node whose rule or result is written at this moment.
    pub fn node_at(&self, moment: usize) -> NodeId {
        let node = self.tree.node_at(moment);
        self.tree.parent(node).filter(|_| moment == self.tree.goal_moment(node)).unwrap_or(node)
    }

    /// The node's terms as far as they are known, with `?` for what is still to come.
    pub fn terms(&self, node: NodeId) -> Vec<Term> {
        let Some(moment) = self.moment else { return self.tree.terms(node).into() };
        let mut terms = match self.unknowns {
            Some(unknowns) => unknowns.terms_at(self.tree, node, moment),
            None => self.tree.terms(node).into(),
        };
        if !self.has_result(node) {
            terms[self.language.judgment(self.tree.judgment(node)).inputs..].fill(blank());
        }
        match self.tree.parent(node) {
            Some(parent) if !self.is_ready(node) => self.open_goal(parent, node, terms),
            _ => terms,
        }
    }

    /// An open goal, with a blank for each value that an earlier premise must still give.
    fn open_goal(&self, parent: NodeId, node: NodeId, mut terms: Vec<Term>) -> Vec<Term> {
        let Some(rule) = self.tree.rule(parent).map(|rule| &self.language.rules[rule]) else { return terms };
        let position = self.tree.premises(parent).take_while(|&premise| premise != node).count();
        let Some(claim) = rule.fixed_claims().nth(position) else { return terms };
        let instance = self.instance(parent);
        for (term, pattern) in terms.iter_mut().zip(&claim.terms).take(self.language.judgment(claim.judgment).inputs) {
            *term = with_blanks(pattern, term, &instance);
        }
        terms
    }

    /// What the metavariables of the node's rule stand for, as far as that is known.
    pub fn instance(&self, node: NodeId) -> Instance {
        let Some(rule) = self.tree.rule(node) else { return Instance::default() };
        let claim = |node: NodeId| {
            let judgment = self.tree.judgment(node);
            let mut terms = self.terms(node);
            if !self.has_result(node) {
                terms.truncate(self.language.judgment(judgment).inputs);
            }
            Claim { judgment, terms }
        };
        let derived = self.tree.premises(node).take_while(|&premise| self.has_result(premise));
        Instance::of(self.language, rule, &claim(node), &derived.map(claim).collect::<Vec<_>>())
    }
}

struct Rival {
    rule: RuleId,
    /// The premises that it has in common with the rule that is used.
    shared: usize,
}
