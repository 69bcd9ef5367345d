//! Matching written premises with those of a rule, by backtracking.
//!
//! A student may write the premises in any order, or anywhere above their conclusion. The kernel says which premise the
//! rule needs next, and each line that could be it is tried in turn.

use oxc_index::index_vec;

use crate::engine::{Halt, Listing, referee};
use crate::kernel::{Refusal, Statement, Why};
use crate::limits::{ARRANGEMENTS, deep};
use crate::rules::{Language, Op, RuleId};
use crate::syntax::{Claim, JudgmentId};
use crate::teach::grade::defaults::with_defaults;
use crate::teach::grade::grader::Grader;
use crate::teach::grade::work::{Boundary, Justification, Work, WorkContent, WrittenNodeId};
use crate::term::Term;

/// A rule that is to give a conclusion.
pub struct RuleApplication<'a> {
    pub grader: &'a Grader,
    pub rule: RuleId,
    pub conclusion: &'a Claim,
    /// The tree fails here, so the rule need only ask for the premises that are written.
    pub is_open: bool,
}

/// Why a rule is not known to give a conclusion.
pub enum Mismatch {
    Refuted(Why),
    /// A limit was met before that was known.
    Undecided(Halt),
}

#[derive(Default)]
struct PremiseSearch {
    chosen: Vec<usize>,
    /// The longest choice that the rule has accepted so far.
    best: Vec<usize>,
    tries: usize,
}

/// The rules in force for a judgment.
pub fn rules_for(language: &Language, judgment: JudgmentId) -> impl Iterator<Item = RuleId> {
    let rules = &language.rules;
    rules.indices().filter(move |&rule| rules[rule].enabled && rules[rule].conclusion.judgment == judgment)
}

impl RuleApplication<'_> {
    /// The order in which the rule takes the premises, or else why they do not fit as they are written.
    pub fn order_premises(&self, premises: &[Claim]) -> Result<Vec<usize>, Mismatch> {
        let Err(mismatch) = self.check(premises) else { return Ok((0..premises.len()).collect()) };
        if premises.len() < 2 || self.is_open {
            return Err(mismatch);
        }
        let mut state = PremiseSearch::default();
        match self.search(&premises.iter().collect::<Vec<_>>(), true, &mut state) {
            Ok(true) => Ok(state.chosen),
            Ok(false) => Err(mismatch),
            Err(halt) => Err(Mismatch::Undecided(halt)),
        }
    }

    fn search(&self, candidates: &[&Claim], uses_each_once: bool, state: &mut PremiseSearch) -> Result<bool, Halt> {
        state.tries += 1;
        if state.tries > ARRANGEMENTS {
            return Err(Halt::Arrangements);
        }
        let chosen: Vec<_> = state.chosen.iter().map(|&index| candidates[index].clone()).collect();
        let needed = match self.check(&chosen) {
            Ok(()) => return Ok(!uses_each_once || chosen.len() == candidates.len()),
            Err(Mismatch::Undecided(halt)) => return Err(halt),
            Err(Mismatch::Refuted(Why::Premise(index, _))) if index < chosen.len() => return Ok(false),
            Err(Mismatch::Refuted(Why::Premise(_, needed))) => Some(needed),
            Err(_) => None,
        };
        if chosen.len() > state.best.len() {
            state.best = state.chosen.clone();
        }
        let Some(needed) = needed else { return Ok(false) };
        let mut tried: Vec<&Claim> = Vec::new();
        for (index, &candidate) in candidates.iter().enumerate() {
            let is_taken = uses_each_once && state.chosen.contains(&index);
            if is_taken || !self.may_fit(&needed, candidate) || tried.contains(&candidate) {
                continue;
            }
            tried.push(candidate);
            state.chosen.push(index);
            if deep(|| self.search(candidates, uses_each_once, state))? {
                return Ok(true);
            }
            state.chosen.pop();
        }
        Ok(false)
    }

    /// A quick test that rules out most candidates. It compares sizes, since a renamed binder changes no term's size.
    fn may_fit(&self, needed: &Claim, candidate: &Claim) -> bool {
        let slot = self.grader.language.judgment(needed.judgment).subject;
        let may_branch = self.grader.language.rules[self.rule].code.ops.iter().any(|op| matches!(op, Op::Choose(_)));
        let is_like = |subject: &Term| subject.has_unknown() || subject.size() == candidate.terms[slot].size();
        candidate.judgment == needed.judgment && (may_branch || needed.terms.get(slot).is_none_or(is_like))
    }

    /// Asks the kernel about the premises in this order: as they are written, or with their states filled in.
    fn check(&self, premises: &[Claim]) -> Result<(), Mismatch> {
        let Grader { language, limits, .. } = self.grader;
        let referee = referee(language, limits);
        let check = |claims: &[Claim]| {
            let statements: Vec<_> = claims.iter().map(Statement::from).collect();
            let verdict = match self.is_open {
                true => referee.kernel.check_start(self.rule, statements[0], &statements[1..]).map(drop),
                false => referee.kernel.check_node(self.rule, statements[0], &statements[1..]),
            };
            verdict.map_err(|refusal| match refusal {
                Refusal::Refuted(_, why) => Mismatch::Refuted(why),
                Refusal::Halted(limit) => Mismatch::Undecided(referee.halt(limit)),
            })
        };
        let claims: Vec<_> = [self.conclusion].into_iter().chain(premises).cloned().collect();
        let Err(mismatch) = check(&claims) else { return Ok(()) };
        let Some(full) = with_defaults(language, &claims).filter(|full| *full != claims) else { return Err(mismatch) };
        let Err(other) = check(&full) else { return Ok(()) };
        let has_come_further = match (&mismatch, &other) {
            (Mismatch::Refuted(Why::Premise(furthest, _)), Mismatch::Refuted(Why::Premise(index, _))) => {
                index > furthest
            }
            (Mismatch::Refuted(Why::Premise(..)), Mismatch::Refuted(Why::Conclusion(_))) => true,
            _ => matches!(other, Mismatch::Undecided(_)),
        };
        Err(if has_come_further { other } else { mismatch })
    }
}

/// Gives each judgment that has no premises of its own those that its rule needs from the lines above it.
pub fn attach_premises(grader: &Grader, work: &mut Work) {
    let mut pool: Vec<WrittenNodeId> = Vec::new();
    let mut is_used = index_vec![false; work.nodes.len()];
    for part in &work.parts {
        if part.boundary == Boundary::Title || matches!(part.content, WorkContent::StepTitle { .. }) {
            pool.clear();
        }
        let WorkContent::Tree(tree) = &part.content else { continue };
        let node = &work.nodes[tree.root];
        let is_bare = node.premises.is_empty() && node.justification == Justification::Rule && !tree.stands_alone;
        let [name] = &node.citation.rules[..] else { continue };
        if is_bare && !pool.is_empty() {
            // The latest come first, since a student writes a premise shortly before it is used.
            let candidates: Vec<_> =
                pool.iter().rev().map(|&above| &work.nodes[above].claim).take(ARRANGEMENTS).collect();
            let is_cut = pool.len() > candidates.len();
            let chosen = choose_premises(grader, &node.claim, name, tree.as_link.is_none(), &candidates, is_cut);
            let node = &mut work.nodes[tree.root];
            node.premises = chosen.found.into_iter().map(|index| pool[pool.len() - 1 - index]).collect();
            node.halt = chosen.halt;
            node.premises.iter().for_each(|&premise| is_used[premise] = true);
        }
        pool.push(tree.root);
    }
    // What stood before the first premise now stands before its conclusion.
    let mut boundary = Boundary::None;
    work.parts.retain_mut(|part| {
        let is_premise = matches!(&part.content, WorkContent::Tree(tree) if is_used[tree.root]);
        part.boundary = part.boundary.max(boundary);
        boundary = if is_premise { part.boundary } else { Boundary::None };
        !is_premise
    });
}

/// The candidates from which the named rule, or else any other, gives the conclusion. If none does, as many as fit.
///
/// With `is_cut`, there are more lines above it than these candidates.
fn choose_premises(
    grader: &Grader,
    conclusion: &Claim,
    name: &str,
    may_be_misnamed: bool,
    candidates: &[&Claim],
    is_cut: bool,
) -> Listing<usize> {
    let language = &grader.language;
    let with_name = language.rules_named(name);
    let (named, others): (Vec<_>, Vec<_>) =
        rules_for(language, conclusion.judgment).partition(|rule| with_name.contains(rule));
    let search = |rule: RuleId| {
        let mut state = PremiseSearch::default();
        (RuleApplication { grader, rule, conclusion, is_open: false }.search(candidates, false, &mut state), state)
    };
    let mut best = Listing::default();
    for rule in named {
        let (result, state) = search(rule);
        let has_premises = || language.rules[rule].claims().next().is_some();
        match result {
            Ok(true) => return Listing { found: state.chosen, halt: None },
            Ok(false) if is_cut && has_premises() => best.halt = Some(Halt::Arrangements),
            Ok(false) => {}
            Err(halt) => best = Listing { found: state.chosen, halt: Some(halt) },
        }
        if state.best.len() > best.found.len() {
            best.found = state.best;
        }
    }
    if !may_be_misnamed || best.halt.is_some() {
        return best;
    }
    // A limit does no harm here: the line is wrong, and another rule that fits would only give a better reason.
    let other = others.into_iter().map(search).find(|(result, _)| *result == Ok(true));
    other.map_or(best, |(_, state)| Listing { found: state.chosen, halt: None })
}
