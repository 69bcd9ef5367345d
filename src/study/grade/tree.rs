//! Grading a derivation tree: each line must be an instance of the rule it names.

use std::rc::Rc;

use super::read::{Node, is_block_name};
use super::sequence::{diagnose, is_normal};
use super::{Grade, Grader, Kind, Mistake, Undecided, Written};
use crate::engine::{Halt, Instance, Limits, Misfit, Question, holds};
use crate::rules::{Language, Op, RuleId};
use crate::syntax::{Claim, Printer, closest};
use crate::term::{Term, tag};

struct Checker<'a> {
    language: &'a Rc<Language>,
    limits: &'a Limits,
    nodes: &'a [Node],
    printer: &'a Printer,
}

pub(super) fn grade(grader: &Grader, nodes: &[Node], printer: &Printer) -> Result<Grade, Undecided> {
    let language = &grader.language;
    let checker = Checker { language, limits: &grader.limits, nodes, printer };
    // Where the last small step at a root ends, and its line.
    let mut reached: Option<(Vec<Term>, &Node)> = None;
    let mut seen = Vec::new();
    for (index, node) in nodes.iter().enumerate() {
        let form = language.judgment(node.claim.judgment);
        if node.is_root && form.is_step() {
            let before = node.claim.terms[..form.inputs].to_vec();
            if reached.is_some_and(|(reached, _)| reached != before) {
                let detail = "this step does not start where the one before it ends".into();
                return Ok(Grade::Wrong(checker.mistake(index, Kind::NoRule, detail)));
            }
            reached = Some((form.after(&node.claim.terms), node));
            seen.push(before);
        }
        if let Some(mistake) = checker.check(index)? {
            return Ok(Grade::Wrong(mistake));
        }
    }
    let Some((reached, node)) = reached.filter(|(reached, _)| !seen.contains(reached)) else {
        return Ok(Grade::Correct(true));
    };
    is_normal(grader, node.claim.judgment, &reached)
        .map(Grade::Correct)
        .map_err(|halt| Undecided { place: node.place.clone(), halt })
}

/// One derivation, which is finished unless a judgment of it is left for later.
pub(super) fn grade_alone(grader: &Grader, nodes: &[Node], printer: &Printer) -> Result<Grade, Undecided> {
    let checker = Checker { language: &grader.language, limits: &grader.limits, nodes, printer };
    for index in 0..nodes.len() {
        if let Some(mistake) = checker.check(index)? {
            return Ok(Grade::Wrong(mistake));
        }
    }
    let postponed = nodes.iter().find(|node| node.is_postponed);
    Ok(postponed.map_or(Grade::Correct(true), |node| Grade::Postponed(node.place.clone())))
}

impl Checker<'_> {
    /// The mistake to report, if a line does not follow from its premises.
    fn check(&self, node: usize) -> Result<Option<Mistake>, Undecided> {
        let Some(mistake) = self.blame(node) else { return Ok(None) };
        match self.limit_met(node) {
            Some(halt) => Err(Undecided { place: self.nodes[node].place.clone(), halt }),
            None => Ok(Some(mistake)),
        }
    }

    fn mistake(&self, node: usize, kind: Kind, detail: String) -> Mistake {
        Mistake { kind, place: self.nodes[node].place.clone(), detail }
    }

    fn quote(&self, claim: &Claim) -> String {
        self.printer.quote_claim(self.language.judgment(claim.judgment), &claim.terms)
    }

    /// The rules in force for the judgment of a line.
    fn rules(&self, node: usize) -> impl Iterator<Item = RuleId> {
        let rules = self.language.rules.iter().enumerate();
        rules
            .filter(move |(_, rule)| rule.enabled && rule.conclusion.judgment == self.nodes[node].claim.judgment)
            .map(|(id, _)| id)
    }

    /// Checks a line against a rule.
    fn fit(&self, node: usize, rule: RuleId) -> Result<(), Misfit> {
        let Node { claim, premises, .. } = &self.nodes[node];
        let premises: Vec<_> = premises.iter().map(|&premise| self.nodes[premise].claim.clone()).collect();
        let Err(misfit) = self.fit_in_any_order(rule, claim, premises.clone()) else { return Ok(()) };
        let renames = self.language.rules[rule].code.ops.iter().any(|op| matches!(op, Op::Rename(..)));
        let renamed = named_as(self.language, claim, &premises, renames);
        match renamed.map(|renamed| self.fit_in_any_order(rule, &renamed, premises)) {
            Some(fitted @ (Ok(()) | Err(Misfit::Undecided(_)))) => fitted,
            _ => Err(misfit),
        }
    }

    /// Up to three premises may stand in any order.
    fn fit_in_any_order(&self, rule: RuleId, claim: &Claim, mut premises: Vec<Claim>) -> Result<(), Misfit> {
        let check =
            |premises: &[Claim]| Instance::check(self.language, rule, claim, premises, self.limits, self.printer);
        let Err(mut misfit) = check(&premises) else { return Ok(()) };
        let other_orders = match premises.len() {
            2 => 1,
            3 => 5,
            _ => 0,
        };
        for turn in 0..other_orders {
            premises.swap(0, 1 + turn % 2);
            match check(&premises) {
                Ok(()) => return Ok(()),
                Err(undecided @ Misfit::Undecided(_)) => misfit = undecided,
                Err(_) => {}
            }
        }
        Err(misfit)
    }

    /// The limit that kept a line from being checked against the rule that it names.
    fn limit_met(&self, node: usize) -> Option<Halt> {
        let name = self.nodes[node].rule.as_ref()?;
        let mut named = self.rules(node).filter(|&rule| self.language.rules[rule].is_named(name));
        named.find_map(|rule| match self.fit(node, rule) {
            Err(Misfit::Undecided(halt)) => Some(halt),
            _ => None,
        })
    }

    /// Whether a line is known to be false. This only moves the blame among lines that are wrong.
    fn is_false(&self, node: usize) -> bool {
        holds(self.language, &self.nodes[node].claim, &self.limits.aside()) == Ok(false)
    }

    /// The mistake of a line, if it is sure to be one.
    fn sure_mistake(&self, node: usize) -> Option<Mistake> {
        self.own_mistake(node).filter(|_| self.limit_met(node).is_none()).map(|(mistake, _)| mistake)
    }

    /// The first line to blame when this one does not follow from its premises.
    fn blame(&self, node: usize) -> Option<Mistake> {
        let (own, misfit) = self.own_mistake(node)?;
        let Node { premises, rule, .. } = &self.nodes[node];
        if !matches!(own.kind, Kind::NoRule | Kind::WrongRule) || self.is_false(node) {
            return Some(own);
        } else if own.kind == Kind::WrongRule {
            // A false premise can make another rule seem to fit.
            let mut false_ones = premises.iter().filter(|&&premise| misfit.is_some() && self.is_false(premise));
            return Some(false_ones.find_map(|&premise| self.sure_mistake(premise)).unwrap_or(own));
        }
        // The line is true and names a rule, so the slip is in a premise.
        let suspects = match &misfit {
            Some(Misfit::Premise(index, _)) => &premises[..premises.len().min(index + 1)],
            _ => &premises[..],
        };
        let inner = suspects.iter().find_map(|&premise| self.sure_mistake(premise));
        Some(inner.unwrap_or_else(|| match misfit {
            Some(Misfit::Premise(index, needed)) if index < premises.len() => self.mistake(
                premises[index],
                Kind::NoRule,
                format!("{} needs the premise {} here", rule.clone().unwrap_or_default(), self.quote(&needed)),
            ),
            _ => own,
        }))
    }

    fn own_mistake(&self, node: usize) -> Option<(Mistake, Option<Misfit>)> {
        let Node { claim, premises, rule: name, is_postponed, .. } = &self.nodes[node];
        if *is_postponed {
            return None;
        }
        let wrong = |kind, detail| Some((self.mistake(node, kind, detail), None));
        let name_of = |rule: RuleId| self.language.rules[rule].name.as_str();
        let Some(name) = name else {
            return wrong(Kind::WrongRule, "this line names no rule; end it with `by` and a name".into());
        };
        let named: Vec<_> = self.rules(node).filter(|&rule| self.language.rules[rule].is_named(name)).collect();
        if named.is_empty() && is_block_name(name) {
            return match premises[..] {
                [block] if self.nodes[block].claim == *claim => None,
                [_] => wrong(Kind::NoRule, format!("{name} concludes another judgment")),
                _ => wrong(Kind::MissingPremise, format!("{name} is not written out below")),
            };
        }
        let misfits: Vec<_> = named.iter().map(|&rule| self.fit(node, rule).err()).collect::<Option<_>>()?;
        if let Some(other) = self.rules(node).find(|&rule| self.fit(node, rule).is_ok()) {
            let mistake = self.mistake(node, Kind::WrongRule, format!("this is by {}, not {name}", name_of(other)));
            return Some((mistake, misfits.into_iter().next()));
        }
        let Some((rule, misfit)) =
            named.into_iter().zip(misfits).min_by_key(|(_, misfit)| matches!(misfit, Misfit::Rule(_)))
        else {
            let meant = closest(name, self.rules(node).map(name_of)).map(|meant| format!("; did you mean {meant}?"));
            return wrong(
                Kind::WrongRule,
                format!("no rule {name} for this judgment is in force{}", meant.unwrap_or_default()),
            );
        };
        let (name, wanted) = (name_of(rule), self.language.rules[rule].fixed_claims().count());
        let (kind, detail) = match &misfit {
            Misfit::Premise(index, needed) if premises.len() < wanted.max(index + 1) => {
                (Kind::MissingPremise, format!("{name} needs {}", self.quote(needed)))
            }
            Misfit::Extra(used) => {
                return Some((
                    self.mistake(premises[*used], Kind::ExtraPremise, format!("{name} does not need this one")),
                    None,
                ));
            }
            Misfit::Premise(_, needed) => (Kind::NoRule, format!("{name} needs the premise {}", self.quote(needed))),
            Misfit::Conclusion(given) => {
                self.as_step(claim).unwrap_or((Kind::NoRule, format!("{name} gives {}", self.quote(given))))
            }
            Misfit::Rule(reason) => (Kind::NoRule, reason.clone()),
            Misfit::Undecided(halt) => (Kind::NoRule, halt.describe(self.language, self.limits, self.printer)),
        };
        Some((self.mistake(node, kind, detail), Some(misfit)))
    }

    /// The mistakes that only a small step can hold.
    fn as_step(&self, claim: &Claim) -> Option<(Kind, String)> {
        let form = Some(self.language.judgment(claim.judgment)).filter(|form| form.is_step())?;
        let (before, after) =
            (&claim.terms[..form.inputs], Written(form.after(&claim.terms).into_iter().map(Some).collect()));
        let all =
            Question::new(self.language, claim.judgment, before, &self.limits.aside()).derivations().complete().ok()?;
        Some(diagnose(self.language, claim.judgment, before, &after, &all, self.limits, self.printer))
            .filter(|found| found.0 != Kind::NoRule)
    }
}

/// The claim with the binders at the top of its subject called as its premises call them, if they rename any.
///
/// A new name is one that a premise adds to its context, or with `is_any_new` any that is free in the premise.
fn named_as(language: &Language, claim: &Claim, premises: &[Claim], is_any_new: bool) -> Option<Claim> {
    let slot = language.judgment(claim.judgment).subject;
    let is_declared = |name| claim.terms.iter().any(|term| term.get(name).is_some());
    let renamed_by = |scope: &Term, premise: &Claim| {
        let body = &premise.terms[language.judgment(premise.judgment).subject];
        let declared =
            premise.terms.iter().flat_map(Term::entries).map(|(name, _)| name).filter(|&name| !is_declared(name));
        let names = declared.chain(if is_any_new { body.free_variables() } else { Vec::new() });
        names.map(|name| Term::scope(Term::variable_named(name), body.clone())).find(|renamed| renamed == scope)
    };
    let subject = claim.terms[slot].map_children(|child| {
        let renamed =
            premises.iter().filter(|_| child.tag() == tag::BIND).find_map(|premise| renamed_by(child, premise));
        renamed.unwrap_or_else(|| child.clone())
    });
    let mut renamed = claim.clone();
    renamed.terms[slot] = subject;
    (!renamed.terms[slot].is_written_as(&claim.terms[slot])).then_some(renamed)
}
