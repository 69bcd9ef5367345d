//! Why a node is refuted, as a [`Why`] and in words. No verdict depends on this file.

use super::instance::FailedInstance;
use super::schema::metavariables;
use super::state::{Constraint, Fitting, Need, RulePart, State, Violation};
use super::verdict::Why;
use crate::limits::deep;
use crate::rules::{Formula, Premise, Rule};
use crate::syntax::dots::is_dotted;
use crate::syntax::{Claim, Printer, Signature};
use crate::term::{Symbol, Term, tag};

impl Fitting<'_> {
    pub fn why(&self, rule: &Rule, FailedInstance { state, constraint, flaw }: FailedInstance) -> Why {
        let premise =
            if let RulePart::Premise { index, .. } = constraint.part { state.schema.premises.get(index) } else { None };
        let inputs = &rule.conclusion.terms[..self.node.inputs.len()];
        let split = inputs.iter().flat_map(Term::subterms).find(|part| part.tag() == tag::PLUG);
        let mismatch = || match (&flaw, &constraint.need) {
            (&Violation::Category(sort), Need::Equal(pattern, found)) => {
                Why::Category { metavariable: pattern.clone(), sort, found: found.clone() }
            }
            (_, Need::Equal(pattern, found)) => Why::Shape { needed: state.filled(pattern), found: found.clone() },
            (_, Need::Holds(formula)) => Why::Condition(formula.map(&|term| state.filled(term))),
        };
        match (&flaw, constraint.part, premise, split) {
            (Violation::Extra, ..) => Why::Extra(constraint.before),
            (Violation::Capture(variable, term), ..) => Why::Capture { variable: variable.clone(), term: term.clone() },
            (Violation::Undefined(computed, inner), ..) => Why::Undefined(computed.clone(), inner.clone()),
            (_, RulePart::Outputs, ..) => {
                let patterns = state.schema.outputs.iter().flat_map(Formula::terms);
                let outputs = self.sketch(&state, patterns, self.node.outputs.unwrap_or_default());
                let terms = [self.node.inputs, &outputs].concat();
                Why::Conclusion(Claim { judgment: rule.conclusion.judgment, terms })
            }
            (Violation::Category(_), RulePart::Premise { is_result: false, .. }, Some(Premise::Claim(_)), _) => {
                mismatch()
            }
            (_, RulePart::Premise { is_result: false, .. }, Some(Premise::Claim(claim)), _) => {
                let patterns = &claim.terms[..self.kernel.language.judgment(claim.judgment).inputs];
                let written = self.node.premises.get(constraint.before).filter(|it| it.judgment == claim.judgment);
                let terms = self.sketch(&state, patterns.iter(), written.map_or(&[], |it| it.terms));
                Why::Premise(constraint.before, Claim { judgment: claim.judgment, terms })
            }
            (.., Some(split)) => Why::NoSplit(split.clone()),
            (.., Some(Premise::Claim(claim)), _) => self.unwanted_result(rule, &state, &constraint, claim),
            (.., Some(Premise::Condition(formula)), _) => Why::Condition(formula.map(&|term| state.filled(term))),
            _ if has_dots(&inputs[constraint.slot]) => {
                Why::Shape { needed: inputs[constraint.slot].clone(), found: self.node.inputs[constraint.slot].clone() }
            }
            _ => mismatch(),
        }
    }

    fn unwanted_result(&self, rule: &Rule, state: &State, constraint: &Constraint, premise: &Claim) -> Why {
        // Dots are shown as the rule has them, with what is known of the element that it picks.
        let mut alike = rule.claims().filter(|it| it.judgment == premise.judgment).map(|it| &it.terms[constraint.slot]);
        let own = &premise.terms[constraint.slot];
        let pattern = alike.find(|it| has_dots(it) && it.tag() == own.tag()).unwrap_or(own);
        let waiting = |part: &Term| {
            state.constraints.iter().find_map(|constraint| match &constraint.need {
                Need::Equal(metavariable, term) if part.tag() == tag::META && metavariable == part => {
                    Some(term.clone())
                }
                _ => None,
            })
        };
        let written = self.node.premises[constraint.before].terms;
        let [subject, found] = [self.kernel.language.judgment(premise.judgment).subject, constraint.slot]
            .map(|slot| written.get(slot).cloned().unwrap_or(Term::constant(tag::BLANK)));
        Why::Result { subject, needed: state.filled(pattern).rewrite(&mut &waiting), found }
    }

    /// What some patterns stand for. What the rule leaves open is as it is written, or else a `?`.
    fn sketch<'p>(&self, state: &State, patterns: impl Iterator<Item = &'p Term>, written: &[Term]) -> Vec<Term> {
        let blank = || Term::named(tag::UNKNOWN, Symbol::new("?"));
        let mut state = state.clone();
        let mut value = |pattern: &Term| {
            for name in metavariables(pattern).filter_map(Term::name) {
                let stand_in = || self.attempt.stand_in((name, 0), || self.attempt.new_unknown());
                state.values.entry(name).or_insert_with(stand_in);
            }
            self.value(&state, pattern).ok().filter(|_| !has_dots(pattern)).unwrap_or_else(blank)
        };
        let values: Vec<_> = patterns.map(&mut value).collect();
        let mut found = Vec::new();
        values.iter().zip(written).for_each(|(value, written)| read_off(value, written, &mut found));
        let mut filled = |part: &Term| {
            let known = found.iter().find(|(stand_in, _)| stand_in == part).map(|(_, term)| term.clone());
            known.or_else(|| is_stand_in(part).then(blank))
        };
        values.iter().map(|value| value.rewrite(&mut filled)).collect()
    }
}

fn is_stand_in(term: &Term) -> bool {
    term.tag() == tag::UNKNOWN && term.name().is_some_and(|name| name.text().starts_with('?'))
}

/// Pairs each stand-in of a term with what is written in its place.
fn read_off(term: &Term, written: &Term, found: &mut Vec<(Term, Term)>) {
    if is_stand_in(term) {
        found.push((term.clone(), written.clone()));
    } else if term.tag() == tag::MAP {
        let values = term.entries().into_iter().filter_map(|(key, value)| Some((value, written.get(key)?)));
        values.for_each(|(value, written)| read_off(value, written, found));
    } else if term.has_unknown() && term.tag() == written.tag() {
        term.children()
            .iter()
            .zip(written.children())
            .for_each(|(part, written)| deep(|| read_off(part, written, found)));
    }
}

fn has_dots(pattern: &Term) -> bool {
    pattern.subterms().any(is_dotted)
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
