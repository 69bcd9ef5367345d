//! Which binders of a rule's patterns may have to be renamed, and what their names must keep clear of.
//!
//! On paper a rule holds up to renaming: in `push(λx. M, N) → λx. N M`, the reader takes `x` not to be free in `N`.

use super::formula::{Formula, Primitive};
use super::rule::Premise;
use crate::limits::deep;
use crate::syntax::{Claim, Signature};
use crate::term::{Term, tag};

/// A binder whose name matters to its rule.
pub struct Delicate {
    pub binder: Term,
    /// The metavariables in which its name must not be free. Of a map, it must be no key.
    pub avoids: Vec<Term>,
}

/// A place in a pattern where a metavariable is matched.
struct Site {
    metavariable: Term,
    /// The binders around it, and whether it is one itself.
    under: Vec<Term>,
    is_binder: bool,
    /// The patterns of the conclusion are matched at 0, and those of each premise one later.
    moment: usize,
    /// What was given to the premise that it comes from.
    sources: Vec<Term>,
}

struct Analysis<'a> {
    signature: &'a Signature,
    sites: Vec<Site>,
    found: Vec<Delicate>,
}

pub fn delicate(signature: &Signature, premises: &[Premise], conclusion: &Claim) -> Vec<Delicate> {
    let mut analysis = Analysis { signature, sites: Vec::new(), found: Vec::new() };
    let split = |claim: &Claim| signature.judgments[claim.judgment].inputs;
    let (patterns, outputs) = conclusion.terms.split_at(split(conclusion));
    analysis.match_all(patterns, 0, &[]);
    for (index, premise) in premises.iter().enumerate() {
        match premise {
            Premise::Claim(claim) => {
                let (inputs, patterns) = claim.terms.split_at(split(claim));
                analysis.build_all(inputs);
                analysis.open_beside(claim, inputs);
                analysis.match_all(patterns, index + 1, inputs);
            }
            Premise::Condition(formula) => analysis.condition(formula, index + 1),
            Premise::Each(..) => {}
        }
    }
    analysis.build_all(outputs);
    analysis.found
}

pub fn delicate_in_clause(
    signature: &Signature,
    patterns: &[Term],
    conditions: &[Formula],
    value: &Formula,
) -> Vec<Delicate> {
    let mut analysis = Analysis { signature, sites: Vec::new(), found: Vec::new() };
    analysis.match_all(patterns, 0, &[]);
    for (index, condition) in conditions.iter().enumerate() {
        analysis.condition(condition, index + 1);
    }
    if let Formula::Term(term) = value {
        analysis.build_all(std::slice::from_ref(term));
    }
    analysis.found
}

impl Analysis<'_> {
    /// In T-TAbs the body of `ΛX. M` is taken out beside `Γ`, whose types may mention another `X`.
    ///
    /// A variable of the subject's own kind is different: `Γ, x:σ` hides the earlier `x`, as it is meant to.
    fn open_beside(&mut self, claim: &Claim, inputs: &[Term]) {
        let signature = self.signature;
        let form = &signature.judgments[claim.judgment];
        let parts = free_metavariables(&inputs[form.subject]);
        let binders: Vec<_> =
            parts.iter().filter_map(|part| self.site(part)).flat_map(|site| site.under.clone()).collect();
        for binder in binders {
            let space = signature.sort_of_metavariable(&binder).and_then(|sort| signature.sorts[sort].names());
            let is_of_types = |space| signature.types().is_some_and(|types| signature.sorts[types].admits(space));
            if space.is_none_or(|space| signature.sorts[form.slots[form.subject]].admits(space) || !is_of_types(space))
            {
                continue;
            }
            let others = inputs.iter().enumerate().filter(|(slot, _)| *slot != form.subject);
            for other in others.flat_map(|(_, input)| free_metavariables(input)) {
                self.keep_clear(&binder, &other, true);
            }
        }
    }

    fn site(&self, metavariable: &Term) -> Option<&Site> {
        self.sites.iter().find(|site| site.metavariable == *metavariable)
    }

    fn is_binder(&self, metavariable: &Term) -> bool {
        self.site(metavariable).is_some_and(|site| site.is_binder)
    }

    fn avoids(&mut self, binder: &Term) -> &mut Vec<Term> {
        let index = self.found.iter().position(|known| known.binder == *binder).unwrap_or_else(|| {
            self.found.push(Delicate { binder: binder.clone(), avoids: Vec::new() });
            self.found.len() - 1
        });
        &mut self.found[index].avoids
    }

    fn match_all(&mut self, patterns: &[Term], moment: usize, given: &[Term]) {
        let sources: Vec<_> = given.iter().flat_map(free_metavariables).collect();
        for pattern in patterns {
            self.match_one(pattern, &mut Vec::new(), moment, &sources);
        }
    }

    /// A name that is matched as a binder and also anywhere outside that binder must be made the same in both places.
    fn match_one(&mut self, pattern: &Term, under: &mut Vec<Term>, moment: usize, sources: &[Term]) {
        let scope = pattern.as_scope();
        let name = scope.map_or(pattern, |(binder, _)| binder);
        if name.tag() == tag::META {
            let is_binder = scope.is_some();
            if self.site(name).is_none() {
                let metavariable = name.clone();
                self.sites.push(Site {
                    metavariable,
                    under: under.clone(),
                    is_binder,
                    moment,
                    sources: sources.into(),
                });
            } else if is_binder || (self.is_binder(name) && !under.contains(name) && moment == 0) {
                self.avoids(name);
            }
        }
        match scope {
            Some((binder, body)) => {
                under.push(binder.clone());
                deep(|| self.match_one(body, under, moment, sources));
                under.pop();
            }
            None => {
                for child in pattern.children() {
                    deep(|| self.match_one(child, under, moment, sources));
                }
            }
        }
    }

    fn build_all(&mut self, terms: &[Term]) {
        for term in terms {
            self.build(term, &mut Vec::new());
        }
    }

    /// A binder must not capture what is moved under it, nor hide a binder that it did not stand inside of.
    fn build(&mut self, term: &Term, under: &mut Vec<Term>) {
        let Some((binder, body)) = term.as_scope().filter(|(binder, _)| self.is_binder(binder)) else {
            for child in term.children() {
                deep(|| self.build(child, under));
            }
            return;
        };
        for metavariable in free_metavariables(body) {
            if !self.is_map(&metavariable) {
                self.keep_clear(binder, &metavariable, false);
            }
        }
        for outer in under.iter() {
            if !self.site(binder).is_some_and(|site| site.under.contains(outer)) {
                self.keep_clear(binder, outer, false);
            }
        }
        under.push(binder.clone());
        deep(|| self.build(body, under));
        under.pop();
    }

    fn condition(&mut self, formula: &Formula, moment: usize) {
        let Formula::Apply(primitive, operands) = formula else { return };
        match (primitive, &operands[..]) {
            (Primitive::And | Primitive::Group, _) => {
                for operand in operands {
                    deep(|| self.condition(operand, moment));
                }
            }
            (Primitive::Free(false) | Primitive::InDomain(false), [Formula::Term(name), Formula::Term(term)]) => {
                for metavariable in free_metavariables(term) {
                    self.keep_clear(name, &metavariable, true);
                }
            }
            (Primitive::Unequal, [Formula::Term(left), Formula::Term(right)]) => {
                self.keep_clear(left, right, false);
                self.keep_clear(right, left, false);
            }
            (Primitive::Equal, [Formula::Term(left), Formula::Term(right)]) => {
                let is_known = free_metavariables(left).iter().all(|part| self.site(part).is_some());
                let (pattern, value) = if is_known { (right, left) } else { (left, right) };
                self.build(value, &mut Vec::new());
                self.match_all(std::slice::from_ref(pattern), moment, std::slice::from_ref(value));
            }
            _ => {}
        }
    }

    /// Notes that a binder's name must not be free in a metavariable, unless that was matched under the binder.
    fn keep_clear(&mut self, binder: &Term, metavariable: &Term, counts_maps: bool) {
        let Some(moment) = self.site(binder).filter(|site| site.is_binder).map(|site| site.moment) else { return };
        let mut pending = vec![metavariable.clone()];
        let mut seen = Vec::new();
        while let Some(other) = pending.pop() {
            let Some(site) = self.site(&other).filter(|_| other != *binder && !seen.contains(&other)) else { continue };
            if site.is_binder {
                // Whichever of two binders is matched later keeps clear of the other.
                self.avoids(&other).push(binder.clone());
                self.avoids(binder).push(other.clone());
            } else if site.moment > moment {
                // It is not there yet when the binder is matched, but its variables are those of what it is made from.
                pending.extend(site.sources.iter().cloned());
            } else if !site.under.contains(binder) && self.may_name(&other, counts_maps) {
                self.avoids(binder).push(other.clone());
            }
            seen.push(other);
        }
    }

    fn is_map(&self, metavariable: &Term) -> bool {
        self.signature.sort_of_metavariable(metavariable).is_some_and(|sort| self.signature.sorts[sort].map.is_some())
    }

    /// Whether a variable's name can occur in what the metavariable stands for.
    fn may_name(&self, metavariable: &Term, counts_maps: bool) -> bool {
        let sort = self.signature.sort_of_metavariable(metavariable);
        let is_closed = |types: usize| sort == Some(types) && self.signature.sorts[types].names().is_none();
        if self.is_map(metavariable) { counts_maps } else { !self.signature.types().is_some_and(is_closed) }
    }
}

/// The metavariables of a term, but for the names that it binds.
fn free_metavariables(term: &Term) -> Vec<Term> {
    if let Some((binder, body)) = term.as_scope() {
        let mut free = deep(|| free_metavariables(body));
        free.retain(|metavariable| metavariable != binder);
        return free;
    } else if term.tag() == tag::META {
        return vec![term.clone()];
    }
    term.children().iter().flat_map(|child| deep(|| free_metavariables(child))).collect()
}
