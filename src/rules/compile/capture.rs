//! Which binders of a rule's patterns may have to be renamed, and what their names must keep clear of.
//!
//! On paper a rule holds up to renaming: in `push(λx. M, N) → λx. N M`, the reader takes `x` not to be free in `N`.
//! This is Barendregt's variable convention. We do not rename every binder to keep it, but only those that the rule
//! could make capture something. An evaluation context counts as one binder, for all those around its hole.

use super::scoping::{Scoping, may_hold};
use crate::limits::deep;
use crate::rules::category::Grammar;
use crate::rules::optimize::analysis::Analysis;
use crate::rules::{AvoidedNames, Formula, Premise, Primitive, Rule};
use crate::syntax::{Claim, Sort};
use crate::term::{NAME_SPACES, Term, tag};

/// A binder that may have to be renamed before its rule applies.
pub struct CaptureSensitiveBinder {
    pub binder: Term,
    /// The metavariables, each with those of its names that the binder must not have.
    pub avoids: Vec<(Term, AvoidedNames)>,
}

/// A place in a pattern where a metavariable is matched.
#[derive(Clone)]
struct Site {
    metavariable: Term,
    /// The binders around it, the outermost first, and whether it is one itself.
    under: Vec<Term>,
    is_binder: bool,
    origin: TermProvenance,
}

/// Where the term comes from that a pattern is matched with.
#[derive(Clone, Default)]
struct TermProvenance {
    /// The patterns of the conclusion are matched at 0, and those of each premise one later.
    moment: usize,
    /// What was given to the premise.
    sources: Vec<Term>,
}

struct CaptureAnalysis<'a> {
    grammar: &'a Grammar,
    sites: Vec<Site>,
    found: Vec<CaptureSensitiveBinder>,
}

pub fn in_rule(grammar: &Grammar, Rule { premises, conclusion, .. }: &Rule) -> Vec<CaptureSensitiveBinder> {
    let mut analysis = CaptureAnalysis { grammar, sites: Vec::new(), found: Vec::new() };
    let (patterns, outputs) = conclusion.terms.split_at(grammar.signature.judgments[conclusion.judgment].inputs);
    analysis.match_all(patterns, 0, &[]);
    for (index, premise) in premises.iter().enumerate() {
        analysis.premise(premise, index + 1);
    }
    analysis.build_all(outputs);
    if !Analysis::Binders.is_on() {
        for site in analysis.sites.clone() {
            patterns.iter().for_each(|pattern| analysis.keep_clear(&site.metavariable, pattern, AvoidedNames::Free));
        }
    }
    analysis.found
}

pub fn in_clause(grammar: &Grammar, args: &[Term], guards: &[Formula], value: &Formula) -> Vec<CaptureSensitiveBinder> {
    let mut analysis = CaptureAnalysis { grammar, sites: Vec::new(), found: Vec::new() };
    analysis.match_all(args, 0, &[]);
    for (index, condition) in guards.iter().enumerate() {
        analysis.condition(condition, index + 1);
    }
    analysis.build_all(&terms_of(value));
    analysis.found
}

impl CaptureAnalysis<'_> {
    fn premise(&mut self, premise: &Premise, moment: usize) {
        match premise {
            Premise::Claim(claim) => {
                let (inputs, patterns) = claim.terms.split_at(self.grammar.signature.judgments[claim.judgment].inputs);
                self.build_all(inputs);
                self.open_beside(claim, inputs);
                self.match_all(patterns, moment, inputs);
            }
            Premise::Condition(formula) => self.condition(formula, moment),
            Premise::Each(first, last) => {
                self.premise(first, moment);
                self.premise(last, moment);
            }
        }
    }

    /// In T-TAbs the body of `ΛX. M` is taken out beside `Γ`, whose types may mention another `X`.
    ///
    /// A variable of the subject's own kind is different: `Γ, x:σ` hides the earlier `x`, as it is meant to.
    fn open_beside(&mut self, claim: &Claim, inputs: &[Term]) {
        let signature = &self.grammar.signature;
        let form = &signature.judgments[claim.judgment];
        let parts = self.free_metavariables(&inputs[form.subject]);
        for binder in parts.iter().flat_map(|part| self.under(part)).collect::<Vec<_>>() {
            let space = self.grammar.name_space(&binder);
            let is_of_types = |space| signature.types().is_some_and(|types| signature.sorts[types].admits(space));
            if space.is_none_or(|space| signature.sorts[form.slots[form.subject]].admits(space) || !is_of_types(space))
            {
                continue;
            }
            for (_, input) in inputs.iter().enumerate().filter(|(slot, _)| *slot != form.subject) {
                self.keep_clear(&binder, input, AvoidedNames::Listed);
            }
        }
    }

    fn match_all(&mut self, patterns: &[Term], moment: usize, given: &[Term]) {
        let origin =
            TermProvenance { moment, sources: given.iter().flat_map(|term| self.free_metavariables(term)).collect() };
        for pattern in patterns {
            self.match_one(pattern, &[], &[], &origin);
        }
    }

    /// `under` has the binders around the pattern. `beside` has those of enclosing forms that do not bind in it.
    fn match_one(&mut self, pattern: &Term, under: &[Term], beside: &[Term], origin: &TermProvenance) {
        if pattern.tag() == tag::META && !beside.contains(pattern) {
            self.meet(pattern, under, false, origin);
        }
        let Scoping { binders, scopes } = Scoping::of(self.grammar, pattern);
        for (index, binder) in binders.iter().enumerate() {
            self.meet(binder, &[under, &binders[..index]].concat(), true, origin);
        }
        for (index, child) in pattern.children().iter().enumerate() {
            if scopes.contains(&index) {
                deep(|| self.match_one(child, &[under, &binders].concat(), &[], origin));
            } else {
                deep(|| self.match_one(child, under, &[beside, &binders].concat(), origin));
            }
        }
    }

    /// Notes where a metavariable is matched. If it is matched again, its variables must have the same binders there.
    fn meet(&mut self, name: &Term, under: &[Term], is_binder: bool, origin: &TermProvenance) {
        let Some(first) = self.site(name).cloned() else {
            let site = Site { metavariable: name.clone(), under: under.into(), is_binder, origin: origin.clone() };
            return self.sites.push(site);
        };
        let is_outside_its_binder = first.is_binder && !under.contains(name) && origin.moment == 0;
        if (is_binder || is_outside_its_binder) && !self.is_context(name) {
            self.avoids(name);
        }
        if is_binder {
            return;
        }
        for binder in under.iter().skip_while(|binder| under.contains(name) && *binder != name) {
            self.keep_clear(binder, name, AvoidedNames::Free);
        }
        let is_left = |binder: &&Term| !under.contains(binder) && !first.is_binder && origin.moment == 0;
        for binder in first.under.iter().filter(is_left) {
            self.avoid(binder, name, AvoidedNames::Free);
        }
    }

    fn build_all(&mut self, terms: &[Term]) {
        for term in terms {
            self.build(term, &[], &[]);
        }
    }

    fn build(&mut self, term: &Term, under: &[Term], beside: &[Term]) {
        match (term.tag(), term.children()) {
            (tag::META, _) if !beside.contains(term) || self.is_context(term) => self.put_under(term, under),
            (tag::LOOKUP | tag::UPDATE, [map, name, ..]) => self.look_up(name, map),
            _ => {}
        }
        let Scoping { mut binders, scopes } = Scoping::of(self.grammar, term);
        binders.retain(|binder| self.is_binder(binder));
        if let Some(binder) = term.binder().filter(|binder| self.is_binder(binder)) {
            // A binder that is moved inside another must not shadow it, even if the outer one is not used there.
            let around = self.under(binder);
            for outer in under.iter().filter(|outer| !around.contains(outer)) {
                if !self.is_context(outer) {
                    self.keep_apart(binder, outer);
                }
            }
        }
        for (index, child) in term.children().iter().enumerate() {
            if scopes.contains(&index) {
                deep(|| self.build(child, &[under, &binders].concat(), &[]));
            } else {
                deep(|| self.build(child, under, &[beside, &binders].concat()));
            }
        }
    }

    /// Each variable of a term that is put under these binders must keep the binder that it had, or stay free.
    fn put_under(&mut self, metavariable: &Term, under: &[Term]) {
        let own_binder = under.iter().rposition(|binder| binder == metavariable);
        if own_binder.is_some() && self.is_context(metavariable) {
            // In `E[E[e]]`, the outer binders are around the free variables of the inner context.
            self.avoid(metavariable, metavariable, AvoidedNames::Free);
        }
        let under = &under[own_binder.map_or(0, |index| index + 1)..];
        let before = if own_binder.is_some() { Vec::new() } else { self.under(metavariable) };
        for (depth, binder) in under.iter().enumerate() {
            self.keep_clear(binder, metavariable, AvoidedNames::Free);
            // Where binders have changed their order, this one must not capture the variables of one that was nearer.
            let nearer = before.iter().position(|old| old == binder).map_or(0, |index| index + 1);
            let around = self.under(binder);
            for old in before[nearer..].iter().filter(|old| !around.contains(old) && !under[depth..].contains(old)) {
                self.keep_apart(binder, old);
            }
        }
    }

    /// A name that was matched under a binder must not be mistaken for a key of a map from outside that binder.
    fn look_up(&mut self, name: &Term, map: &Term) {
        for binder in if self.is_binder(name) { Vec::new() } else { self.under(name) } {
            self.keep_clear(&binder, map, AvoidedNames::Listed);
        }
    }

    fn condition(&mut self, formula: &Formula, moment: usize) {
        let Formula::Apply(primitive, operands) = formula else { return };
        match (primitive, &operands[..]) {
            (Primitive::And | Primitive::Group, _) => {
                for operand in operands {
                    deep(|| self.condition(operand, moment));
                }
            }
            (
                Primitive::Free(false) | Primitive::InDomain(false) | Primitive::Element(false),
                [Formula::Term(absent), Formula::Term(term)],
            ) => {
                for name in self.free_metavariables(absent) {
                    self.keep_clear(&name, term, AvoidedNames::Listed);
                }
            }
            (Primitive::Unequal, [Formula::Term(left), Formula::Term(right)]) => {
                for (name, other) in [(left, right), (right, left)] {
                    self.keep_clear(name, other, AvoidedNames::Free);
                }
            }
            (Primitive::InDomain(true) | Primitive::Binds, [Formula::Term(name), .., Formula::Term(map)]) => {
                self.look_up(name, map);
                self.compute(formula, moment);
            }
            (Primitive::Equal | Primitive::Element(true), _) => self.compute(formula, moment),
            _ => {}
        }
    }

    /// A condition builds the terms that are known, and matches the others with what comes of that.
    fn compute(&mut self, formula: &Formula, moment: usize) {
        let is_known = |term: &Term| self.free_metavariables(term).iter().all(|part| self.site(part).is_some());
        let (mut known, mut patterns): (Vec<_>, Vec<_>) = terms_of(formula).into_iter().partition(is_known);
        if patterns.is_empty() && matches!(formula, Formula::Apply(Primitive::Equal, _)) {
            patterns.extend(known.pop());
        }
        self.build_all(&known);
        self.match_all(&patterns, moment, &known);
    }

    /// Notes that a binder must not have the names of a term, but for those of parts that were matched under it.
    fn keep_clear(&mut self, binder: &Term, term: &Term, names: AvoidedNames) {
        let Some(moment) = self.site(binder).filter(|site| site.is_binder).map(|site| site.origin.moment) else {
            return;
        };
        let mut pending = self.free_metavariables(term);
        let mut seen = Vec::new();
        while let Some(other) = pending.pop() {
            let Some(site) = self.site(&other).filter(|_| other != *binder && !seen.contains(&other)) else { continue };
            if site.is_binder && !self.is_context(&other) {
                self.keep_apart(binder, &other);
            } else if site.origin.moment > moment {
                // It is not there yet when the binder is matched, but its variables are those of what it is made from.
                pending.extend(site.origin.sources.iter().cloned());
            } else if !site.under.contains(binder) {
                self.avoid(binder, &other, names);
            }
            seen.push(other);
        }
    }

    /// Whichever of two binders is matched later keeps clear of the other.
    fn keep_apart(&mut self, one: &Term, other: &Term) {
        for (binder, other) in [(one, other), (other, one)].into_iter().filter(|_| one != other) {
            self.avoid(binder, other, if self.is_context(other) { AvoidedNames::Bound } else { AvoidedNames::Free });
        }
    }

    /// Notes that a binder must not have some names of a metavariable, unless its category cannot hold such names.
    fn avoid(&mut self, binder: &Term, metavariable: &Term, names: AvoidedNames) {
        let signature = &self.grammar.signature;
        let space = self.grammar.name_space(binder);
        let spaces = NAME_SPACES.into_iter().filter(|other| self.is_context(binder) || space == Some(*other));
        let may_have =
            |sort| spaces.into_iter().any(|space| may_hold(signature, sort, space, names != AvoidedNames::Free));
        let avoided = (metavariable.clone(), names);
        if signature.sort_of_metavariable(metavariable).is_none_or(may_have) && !self.avoids(binder).contains(&avoided)
        {
            self.avoids(binder).push(avoided);
        }
    }

    fn avoids(&mut self, binder: &Term) -> &mut Vec<(Term, AvoidedNames)> {
        let index = self.found.iter().position(|known| known.binder == *binder).unwrap_or_else(|| {
            self.found.push(CaptureSensitiveBinder { binder: binder.clone(), avoids: Vec::new() });
            self.found.len() - 1
        });
        &mut self.found[index].avoids
    }

    fn site(&self, metavariable: &Term) -> Option<&Site> {
        self.sites.iter().find(|site| site.metavariable == *metavariable)
    }

    /// The binders under which a metavariable was matched.
    fn under(&self, metavariable: &Term) -> Vec<Term> {
        self.site(metavariable).map(|site| site.under.clone()).unwrap_or_default()
    }

    fn is_binder(&self, metavariable: &Term) -> bool {
        self.site(metavariable).is_some_and(|site| site.is_binder)
    }

    fn is_context(&self, metavariable: &Term) -> bool {
        self.grammar.sort_of(metavariable).is_some_and(Sort::is_contexts)
    }

    /// The metavariables of a term, but for the names that it binds.
    fn free_metavariables(&self, term: &Term) -> Vec<Term> {
        if term.tag() == tag::META {
            return vec![term.clone()];
        }
        let binders = Scoping::of(self.grammar, term).binders;
        let parts = term.children().iter().flat_map(|child| deep(|| self.free_metavariables(child)));
        parts.filter(|part| !binders.contains(part) || self.is_context(part)).collect()
    }
}

/// The terms of a formula, with `σ(x)` as one.
fn terms_of(formula: &Formula) -> Vec<Term> {
    match formula {
        Formula::Term(term) => vec![term.clone()],
        Formula::Apply(primitive, operands) => {
            let terms = operands.iter().flat_map(|operand| deep(|| terms_of(operand)));
            if *primitive == Primitive::Lookup {
                vec![Term::new(tag::LOOKUP, terms.collect())]
            } else {
                terms.collect()
            }
        }
    }
}
