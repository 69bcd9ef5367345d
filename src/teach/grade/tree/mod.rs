//! Grading a derivation tree: each line must be an instance of the rule that it names.
//!
//! The kernel checks one line at a time, to find the rule and the order of premises that it means, and then the whole.

mod assembly;
pub mod premises;

use oxc_index::{IndexVec, index_vec};

use super::condition;
use super::diagnosis::diagnose;
use super::grader::Grader;
use super::mistake::MistakeKind::{self, ExtraPremise, MissingPremise, NoRule, WrongEnding, WrongRule};
use super::mistake::{Fault, suggestion, undecided};
use super::work::{FailureMark, Justification, WrittenInputs, WrittenNode, WrittenNodeId, WrittenNodes, has_blank};
use crate::engine::{Derivation, Query, ROOT, holds, referee};
use crate::kernel::{Checked, Refusal, Sequel, Statement, Why};
use crate::rules::RuleId;
use crate::syntax::{Claim, Printer, Purpose};
use assembly::{Inference, Inferences, check_whole};
use premises::{Mismatch, RuleApplication, rules_for};

pub struct TreeGrader<'a> {
    grader: &'a Grader,
    nodes: &'a WrittenNodes,
    printer: &'a Printer,
    /// For each node, whether it is left without its result because the tree fails at it or above it.
    is_open: IndexVec<WrittenNodeId, bool>,
}

/// What is noticed in a tree whose lines are all right.
#[derive(Default)]
pub struct TreeFindings {
    /// The kernel's certificate, unless the tree fails or leaves something out.
    pub checked: Option<Checked>,
    /// A judgment whose derivation is left out.
    pub postponed: Option<WrittenNodeId>,
    /// Some line has a mark of failure, such as `✗`.
    pub is_marked: bool,
    /// Some open line cannot be continued.
    pub shows_failure: bool,
    /// The small steps of a derivation of many steps, in their order.
    pub steps: Vec<WrittenNodeId>,
}

/// Why a line does not follow from its premises.
struct LineError {
    fault: Fault,
    /// How the rule that it names fails to fit.
    mismatch: Option<Mismatch>,
}

impl From<Fault> for Box<LineError> {
    fn from(fault: Fault) -> Box<LineError> {
        Box::new(LineError { fault, mismatch: None })
    }
}

impl<'a> TreeGrader<'a> {
    pub fn new(grader: &'a Grader, nodes: &'a WrittenNodes, printer: &'a Printer) -> TreeGrader<'a> {
        let mut is_open = index_vec![false; nodes.len()];
        for (index, node) in nodes.iter_enumerated().rev() {
            let outputs = &node.claim.terms[grader.language.judgment(node.claim.judgment).inputs..];
            let fails = |&premise: &WrittenNodeId| is_open[premise] || nodes[premise].failure.is_some();
            is_open[index] = outputs.iter().any(has_blank)
                || node.failure == Some(FailureMark::Underivable)
                || node.premises.iter().any(fails);
        }
        TreeGrader { grader, nodes, printer, is_open }
    }

    pub fn is_open(&self, node: WrittenNodeId) -> bool {
        self.is_open[node]
    }

    /// Checks each line of a tree from its root up, and then the tree as a whole.
    pub fn check(&self, root: WrittenNodeId) -> Result<TreeFindings, Fault> {
        let purpose = |node: WrittenNodeId| self.grader.language.judgment(self.nodes[node].claim.judgment).purpose;
        let mut findings = TreeFindings::default();
        let mut inferences = Inferences::default();
        let mut pending = vec![root];
        while let Some(node) = pending.pop() {
            let WrittenNode { justification, failure, .. } = &self.nodes[node];
            if inferences.contains_key(&node) {
                continue;
            }
            let inference = self.check_line(node).map_err(|error| self.blame(node, *error))?;
            if matches!(justification, Justification::Postponed | Justification::Elided) {
                findings.postponed.get_or_insert(node);
            }
            if matches!(purpose(node), Purpose::Run | Purpose::ClaimedRun) {
                findings.steps.extend(inference.premises.iter().filter(|&&premise| purpose(premise) == Purpose::Step));
            }
            findings.is_marked |= failure.is_some();
            findings.shows_failure |= self.is_open[node] && self.is_dead_end(node, inference.rule);
            pending.extend(self.nodes[node].premises.iter().rev());
            inferences.insert(node, inference);
        }
        if findings.postponed.is_none() && !self.is_open[root] {
            findings.checked = Some(check_whole(self.grader, self.nodes, &inferences, root, self.printer)?);
        }
        Ok(findings)
    }

    /// Whether the rule of an open line fails after its written premises. With no rule, whether every rule does.
    fn is_dead_end(&self, node: WrittenNodeId, rule: Option<RuleId>) -> bool {
        let Grader { language, limits, .. } = self.grader;
        let WrittenNode { claim, premises, .. } = &self.nodes[node];
        let premises: Vec<_> = premises.iter().map(|&it| Statement::from(&self.nodes[it].claim)).collect();
        let kernel = referee(language, limits).kernel;
        let fails = |rule| {
            matches!(kernel.check_start(rule, claim.into(), &premises), Ok(Sequel::Fails) | Err(Refusal::Refuted(..)))
        };
        rule.map_or_else(|| premises.is_empty() && rules_for(language, claim.judgment).all(fails), fails)
    }

    fn quote(&self, claim: &Claim) -> String {
        self.printer.quote_claim(self.grader.language.judgment(claim.judgment), &claim.terms)
    }

    fn claims(&self, nodes: &[WrittenNodeId]) -> Vec<Claim> {
        nodes.iter().map(|&node| self.nodes[node].claim.clone()).collect()
    }

    fn application(&self, node: WrittenNodeId, rule: RuleId) -> RuleApplication<'a> {
        let is_open = self.is_open[node] || self.nodes[node].justification == Justification::Elided;
        RuleApplication { grader: self.grader, rule, conclusion: &self.nodes[node].claim, is_open }
    }

    /// Checks a line against a rule, and gives its premises in the rule's order.
    fn fit(&self, node: WrittenNodeId, rule: RuleId) -> Result<Vec<WrittenNodeId>, Mismatch> {
        let premises = &self.nodes[node].premises;
        let order = self.application(node, rule).order_premises(&self.claims(premises))?;
        Ok(order.into_iter().map(|index| premises[index]).collect())
    }

    /// Whether a line is known to be false. This only moves the blame among lines that are wrong.
    fn is_false(&self, node: WrittenNodeId) -> bool {
        let Grader { language, limits, .. } = self.grader;
        !self.is_open[node] && holds(language, &self.nodes[node].claim, &limits.aside()) == Ok(false)
    }

    /// The mistake of a line, if it is sure to be one.
    fn sure_mistake(&self, node: WrittenNodeId) -> Option<Fault> {
        self.check_line(node).err().filter(|error| error.fault.kind().is_some()).map(|error| error.fault)
    }

    /// The first line to blame when this one does not follow from its premises.
    fn blame(&self, node: WrittenNodeId, error: LineError) -> Fault {
        let WrittenNode { premises, citation, .. } = &self.nodes[node];
        if !matches!(error.fault.kind(), Some(NoRule | WrongRule)) || self.is_false(node) {
            return error.fault;
        } else if !citation.references.is_empty() {
            // The lines that it picks may be right, and merely not the ones that it needs.
            return premises.iter().find_map(|&premise| self.sure_mistake(premise)).unwrap_or(error.fault);
        } else if error.fault.kind() == Some(WrongRule) {
            // A false premise can make another rule seem to fit.
            let mut false_ones = premises.iter().filter(|&&premise| error.mismatch.is_some() && self.is_false(premise));
            return false_ones.find_map(|&premise| self.sure_mistake(premise)).unwrap_or(error.fault);
        }
        // The line is true and names a rule, so the mistake is in a premise.
        let suspects = match &error.mismatch {
            Some(Mismatch::Refuted(Why::Premise(index, _))) => &premises[..premises.len().min(index + 1)],
            _ => &premises[..],
        };
        let inner = suspects.iter().find_map(|&premise| self.sure_mistake(premise));
        inner.unwrap_or_else(|| match error.mismatch {
            Some(Mismatch::Refuted(Why::Premise(index, needed))) if index < premises.len() => {
                let detail = format!("{} needs the premise {} here", citation.rules.join(", "), self.quote(&needed));
                NoRule.at(&self.nodes[premises[index]].place, detail)
            }
            _ => error.fault,
        })
    }

    fn check_line(&self, node: WrittenNodeId) -> Result<Inference, Box<LineError>> {
        let WrittenNode { place, claim, premises, citation, justification, .. } = &self.nodes[node];
        let wrong = |kind: MistakeKind, place, detail: &str| Err(kind.at(place, detail).into());
        if *justification == Justification::Elided && citation.rules.len() <= 1 {
            self.check_elided(node)?;
        }
        match (justification, &citation.rules[..]) {
            (Justification::Postponed, _) | (Justification::Elided, []) => {}
            (Justification::Reference, _) if premises.iter().all(|&part| self.nodes[part].claim == *claim) => {}
            (Justification::Reference, _) => {
                return wrong(NoRule, place, "the part that this line names concludes another judgment");
            }
            (_, [name]) => return self.check_against_rule(node, name),
            (_, []) if self.is_open[node] && premises.is_empty() => self.check_open_goal(node)?,
            (_, []) => return wrong(WrongRule, place, "this line names no rule; end it with `by` and a name"),
            _ => return wrong(WrongRule, &citation.place, "a line of a tree names one rule"),
        }
        Ok(Inference { rule: None, premises: premises.clone() })
    }

    /// A judgment whose derivation is left out must have one, and one that ends in any rule that it names.
    fn check_elided(&self, node: WrittenNodeId) -> Result<(), Fault> {
        let WrittenNode { place, claim, citation, .. } = &self.nodes[node];
        let Grader { language, limits, .. } = self.grader;
        if self.is_open[node] {
            return Ok(());
        } else if !holds(language, claim, limits).map_err(undecided(place))? {
            return Err(NoRule.at(place, format!("{} has no derivation", self.quote(claim))));
        }
        let [name] = &citation.rules[..] else { return Ok(()) };
        let inputs = &claim.terms[..language.judgment(claim.judgment).inputs];
        // The tree is unfinished either way, so the name may pass where the derivations cannot all be listed.
        let all = Query::new(language, claim.judgment, inputs, &limits.aside()).derivations().complete();
        let last_rule = |tree: &Derivation| tree.rule(ROOT).filter(|_| tree.terms(ROOT) == claim.terms);
        let rules: Vec<_> = all.iter().flatten().filter_map(last_rule).map(|rule| &language.rules[rule]).collect();
        match rules.first().filter(|_| !rules.iter().any(|rule| rule.is_named(name))) {
            Some(rule) => Err(WrongRule.at(&citation.place, format!("this is by {}, not {name}", rule.name))),
            None => Ok(()),
        }
    }

    /// A goal at which a tree stops. If it is crossed out, it must have no derivation.
    fn check_open_goal(&self, node: WrittenNodeId) -> Result<(), Fault> {
        let WrittenNode { place, claim, failure, .. } = &self.nodes[node];
        let Grader { language, limits, .. } = self.grader;
        if *failure == Some(FailureMark::Underivable) && holds(language, claim, limits).map_err(undecided(place))? {
            return Err(WrongEnding.at(place, format!("{} has a derivation", self.quote(claim))));
        }
        Ok(())
    }

    fn check_against_rule(&self, node: WrittenNodeId, name: &str) -> Result<Inference, Box<LineError>> {
        let WrittenNode { place, claim, citation, .. } = &self.nodes[node];
        let language = &self.grader.language;
        let rules = || rules_for(language, claim.judgment);
        let mut mismatches = Vec::new();
        let named = language.rules_named(name);
        for rule in rules().filter(|rule| named.contains(rule)) {
            match self.fit(node, rule) {
                Ok(premises) => {
                    let application = self.application(node, rule);
                    for written in &citation.conditions {
                        condition::check(&application, written, &self.claims(&premises), self.printer)?;
                    }
                    return Ok(Inference { rule: Some(rule), premises });
                }
                Err(mismatch) => mismatches.push((rule, mismatch)),
            }
        }
        if let Some(halt) = &self.nodes[node].halt {
            return Err(Fault::Undecided(place.clone(), halt.clone()).into());
        }
        mismatches.sort_by_key(|(_, mismatch)| match mismatch {
            Mismatch::Undecided(_) => 0,
            Mismatch::Refuted(Why::Premise(..) | Why::Extra(_) | Why::Conclusion(_)) => 1,
            Mismatch::Refuted(_) => 2,
        });
        let nearest = mismatches.into_iter().next();
        let is_undecided = matches!(nearest, Some((_, Mismatch::Undecided(_))));
        let is_whole = !self.is_open[node] && self.nodes[node].justification == Justification::Rule;
        let other = rules().find(|&rule| !is_undecided && is_whole && self.fit(node, rule).is_ok());
        let fault = match (other.map(|other| &language.rules[other].name), &nearest) {
            (Some(other), _) => WrongRule.at(&citation.place, format!("this is by {other}, not {name}")),
            (None, Some((rule, mismatch))) => self.fault_of(node, *rule, mismatch),
            (None, None) => {
                let meant = suggestion(name, rules().map(|rule| &language.rules[rule]));
                let detail = format!("no rule {name} for this judgment is in force{meant}");
                WrongRule.at(if citation.place.is_empty() { place } else { &citation.place }, detail)
            }
        };
        Err(Box::new(LineError { fault, mismatch: nearest.map(|(_, mismatch)| mismatch) }))
    }

    fn fault_of(&self, node: WrittenNodeId, rule: RuleId, mismatch: &Mismatch) -> Fault {
        let WrittenNode { place, claim, premises, .. } = &self.nodes[node];
        let rule = &self.grader.language.rules[rule];
        let name = &rule.name;
        let why = match mismatch {
            Mismatch::Refuted(why) => why,
            Mismatch::Undecided(halt) => return Fault::Undecided(place.clone(), halt.clone()),
        };
        match why {
            Why::Premise(index, needed) if premises.len() < rule.fixed_claims().count().max(index + 1) => {
                MissingPremise.at(place, format!("{name} needs {}", self.quote(needed)))
            }
            Why::Extra(used) => {
                ExtraPremise.at(&self.nodes[premises[*used]].place, format!("{name} does not need this one"))
            }
            why => match matches!(why, Why::Conclusion(_)).then(|| self.diagnose_step(claim)).flatten() {
                Some((kind, detail)) => kind.at(place, detail),
                None => NoRule.at(place, why.describe(&self.grader.language.signature, rule, self.printer)),
            },
        }
    }

    /// A mistake that only a small step can have, such as a capture. It needs all the derivations of the step.
    fn diagnose_step(&self, claim: &Claim) -> Option<(MistakeKind, String)> {
        let Grader { language, limits, .. } = self.grader;
        let form = Some(language.judgment(claim.judgment)).filter(|form| form.is_step())?;
        let before = &claim.terms[..form.inputs];
        let after = WrittenInputs::of(&form.after(&claim.terms));
        let all = Query::new(language, claim.judgment, before, &limits.aside()).derivations().complete().ok()?;
        let (kind, detail) =
            diagnose(&Query::new(language, claim.judgment, before, limits), &after, &all, self.printer);
        (kind != NoRule).then_some((kind, detail))
    }
}
