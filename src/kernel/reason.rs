//! Why a node is refuted, as a [`Why`] and in words. No verdict depends on this file.

use super::instance::Failure;
use super::schema::metavariables;
use super::state::{Fitting, Flaw, Need, Part, State};
use super::verdict::Why;
use crate::rules::{Formula, Premise, Rule};
use crate::syntax::dots::is_dotted;
use crate::syntax::{Claim, Printer, Signature};
use crate::term::{Symbol, Term, tag};

impl Fitting<'_> {
    pub fn why(&self, rule: &Rule, failure: Failure) -> Why {
        let Failure { state, goal, flaw } = failure;
        let signature = &self.kernel.language.signature;
        let sketch = |patterns: &[Term]| patterns.iter().map(|it| self.sketch(&state, it)).collect::<Vec<_>>();
        let premise = match goal.part {
            Part::Premise { index, .. } => state.schema.premises.get(index),
            _ => None,
        };
        let inputs = &rule.conclusion.terms[..self.node.inputs.len()];
        let split = inputs.iter().flat_map(Term::subterms).find(|part| part.tag() == tag::PLUG);
        // A term outside its category says most where it is no result, and is not one of several that were tried.
        let is_given = |part: Part| match part {
            Part::Inputs => split.is_none() && !has_dots(&inputs[goal.slot]),
            part => matches!((part, premise), (Part::Premise { is_result: false, .. }, Some(Premise::Claim(_)))),
        };
        match (flaw, goal.part, premise, split, goal.need) {
            (Flaw::Extra, ..) => Why::Extra(goal.before),
            (Flaw::Capture(variable, term), ..) => Why::Capture { variable, term },
            (Flaw::Undefined(computed, inner), ..) => Why::Undefined(computed, inner),
            (_, Part::Outputs, ..) => {
                let outputs: Vec<_> = state.schema.outputs.iter().flat_map(Formula::terms).cloned().collect();
                let terms = [self.node.inputs, &sketch(&outputs)].concat();
                Why::Conclusion(Claim { judgment: rule.conclusion.judgment, terms })
            }
            (Flaw::Category(sort), part, .., Need::Equal(metavariable, found)) if is_given(part) => {
                Why::Category { metavariable, sort, found }
            }
            (_, Part::Premise { is_result: false, .. }, Some(Premise::Claim(claim)), ..) => {
                let terms = sketch(&claim.terms[..signature.judgments[claim.judgment].inputs]);
                Why::Premise(goal.before, Claim { judgment: claim.judgment, terms })
            }
            (.., Some(split), _) => Why::NoSplit(split.clone()),
            (_, _, Some(Premise::Claim(claim)), ..) => {
                let written = self.node.premises[goal.before].terms;
                let as_written =
                    rule.claims().find(|it| it.judgment == claim.judgment && has_dots(&it.terms[goal.slot]));
                let needed = match as_written.filter(|_| has_members(&claim.terms[goal.slot])) {
                    Some(as_written) => &as_written.terms[goal.slot],
                    None => &claim.terms[goal.slot],
                };
                let [subject, found] = [signature.judgments[claim.judgment].subject, goal.slot]
                    .map(|slot| written.get(slot).cloned().unwrap_or(Term::constant(tag::BLANK)));
                Why::Result { subject, needed: state.filled(needed), found }
            }
            (_, _, Some(Premise::Condition(formula)), ..) => Why::Condition(formula.map(&|term| state.filled(term))),
            _ if has_dots(&inputs[goal.slot]) => {
                Why::Shape { needed: inputs[goal.slot].clone(), found: self.node.inputs[goal.slot].clone() }
            }
            (.., Need::Equal(pattern, found)) => Why::Shape { needed: state.filled(&pattern), found },
            (.., Need::Holds(formula)) => Why::Condition(formula.map(&|term| state.filled(term))),
        }
    }

    /// What a pattern stands for, with an unknown for each metavariable that has no value.
    fn sketch(&self, state: &State, pattern: &Term) -> Term {
        let mut state = state.clone();
        for name in metavariables(pattern).filter_map(Term::name) {
            state.values.entry(name).or_insert_with(|| Term::named(tag::UNKNOWN, Symbol::new("?")));
        }
        let value = self.value(&state, pattern).ok().filter(|_| !has_dots(pattern));
        value.unwrap_or_else(|| Term::named(tag::UNKNOWN, Symbol::new("?")))
    }
}

fn has_dots(pattern: &Term) -> bool {
    pattern.subterms().any(is_dotted)
}

/// Whether a pattern has dots, or had them before it was written out.
fn has_members(pattern: &Term) -> bool {
    let is_member = |name: Symbol| name.text().contains(crate::syntax::dots::is_subscript);
    metavariables(pattern).filter_map(Term::name).any(is_member) || pattern.subterms().any(|it| it.tag() == tag::EMPTY)
}

impl Why {
    /// A sentence that starts with the name of the rule.
    pub fn describe(&self, signature: &Signature, rule: &Rule, printer: &Printer) -> String {
        let quote = |term: &Term| format!("`{}`", printer.brief(term, 60).as_str());
        let quote_claim = |claim: &Claim| printer.quote_claim(&signature.judgments[claim.judgment], &claim.terms);
        let lack = match self {
            Why::Malformed => "does not apply".into(),
            Why::Shape { needed, found } => format!("needs {} where {} stands", quote(needed), quote(found)),
            Why::Category { metavariable, sort, found } => {
                let one = signature.sorts[*sort].one();
                format!("needs {one} for {}, and {} is not one", printer.string(metavariable), quote(found))
            }
            Why::NoSplit(split) => {
                let premises = if rule.premises.is_empty() { "" } else { " so that its premises hold" };
                format!("finds no way to read it as `{}`{premises}", printer.string(split))
            }
            Why::Premise(_, needed) => format!("needs the premise {}", quote_claim(needed)),
            Why::Result { subject, needed, found } => {
                let sort = signature.sort_of_metavariable(needed);
                let expected = sort.map_or_else(|| quote(needed), |sort| signature.sorts[sort].one());
                let is_alike = needed.tag() == found.tag() && has_dots(needed);
                let hint = if is_alike { ", whose elements are not those that the rest of the rule has" } else { "" };
                format!(
                    "fails at its premise for {}: expected {expected}, found {}{hint}",
                    quote(subject),
                    quote(found)
                )
            }
            Why::Condition(formula) => {
                format!("needs `{}`, which does not hold", formula.text(&mut |term| printer.brief(term, 60)).as_str())
            }
            Why::Undefined(computed, inner) => match inner {
                Some(inner) if inner != computed => {
                    format!("needs {}, and no clause fits {}", quote(computed), quote(inner))
                }
                Some(_) => format!("needs {}, for which no clause fits", quote(computed)),
                None => format!("needs {}, which has no value", quote(computed)),
            },
            Why::Extra(needed) => format!("has no premise {}", needed + 1),
            Why::Conclusion(given) => format!("gives {}", quote_claim(given)),
            Why::Capture { variable, term } => {
                format!("would capture the {} of {}; the binder needs another name", quote(variable), quote(term))
            }
            Why::Taken(name) => format!("needs a fresh name, and the derivation has {} elsewhere", quote(name)),
        };
        format!("{} {lack}", rule.name)
    }
}
