//! The variable convention. In `push(λx. M, N) → λx. N M` the reader takes `x` not to be free in `N`, and so must we.
//!
//! A metavariable is at home where it first stands. If it stands elsewhere under a binder that it is not under at home,
//! that binder must not capture. A context binds the variables of the scopes around its hole.

use rustc_hash::FxHashMap;

use super::schema::{Schema, is_computed, subject_first};
use crate::rules::{Formula, Premise};
use crate::syntax::{Claim, Signature, SortId};
use crate::term::{Symbol, Term, tag};

struct MetavariableUse {
    name: Symbol,
    /// The binders and the contexts around it.
    under: Vec<Symbol>,
    binds: bool,
    is_computed: bool,
}

struct Home {
    under: Vec<Symbol>,
    binds: bool,
    /// What was given to the premise that it comes from. In `M → M'`, the free variables of `M'` come from `M`.
    sources: Vec<Symbol>,
}

struct VariableConvention<'a> {
    homes: FxHashMap<Symbol, Home>,
    values: &'a FxHashMap<Symbol, Term>,
}

/// A variable that the rule would capture with these values, and the term in which it is free.
pub fn capture(signature: &Signature, schema: &Schema, values: &FxHashMap<Symbol, Term>) -> Option<(Term, Term)> {
    let mut convention = VariableConvention { homes: FxHashMap::default(), values };
    let mut all = convention.settle(subject_first(schema.subject, schema.inputs.len()).map(|it| &schema.inputs[it]));
    for premise in schema.premises.iter() {
        all.extend(convention.settle(premise.terms()));
    }
    let outputs = occurrences(schema.outputs.iter().flat_map(Formula::terms));
    let mut moved = all.iter().chain(&outputs).flat_map(|it| it.under.iter().map(|&binder| (binder, it.name)));
    let mut beside = schema.premises.iter().filter_map(Premise::claim).flat_map(|it| convention.beside(signature, it));
    let clash = |(binder, name)| convention.clash(binder, name);
    moved.find_map(clash).or_else(|| beside.find_map(clash))
}

fn occurrences<'t>(patterns: impl IntoIterator<Item = &'t Term>) -> Vec<MetavariableUse> {
    fn walk(pattern: &Term, under: &[Symbol], is_inside_computed: bool, found: &mut Vec<MetavariableUse>) {
        let is_computed = is_inside_computed || is_computed(pattern);
        let name = |term: &Term| term.name().filter(|_| term.tag() == tag::META);
        match (pattern.tag(), pattern.children()) {
            (tag::BIND | tag::PLUG, [binder, body]) => {
                found.extend(name(binder).map(|name| MetavariableUse {
                    name,
                    under: under.into(),
                    binds: true,
                    is_computed,
                }));
                walk(body, &[under, name(binder).as_slice()].concat(), is_computed, found);
            }
            (_, children) => {
                found.extend(name(pattern).map(|name| MetavariableUse {
                    name,
                    under: under.into(),
                    binds: false,
                    is_computed,
                }));
                children.iter().for_each(|child| walk(child, under, is_computed, found));
            }
        }
    }
    let mut found = Vec::new();
    patterns.into_iter().for_each(|pattern| walk(pattern, &[], false, &mut found));
    found
}

/// The variables that a binder or a context binds.
pub fn bound_by(value: &Term) -> Vec<Term> {
    if value.is_variable() {
        return vec![value.clone()];
    } else if value.tag() == tag::ZIPPER {
        return value.zipper_levels().filter_map(|(term, _)| term.binder().cloned()).collect();
    }
    let has_hole = |scope: &&Term| scope.subterms().any(|part| part.tag() == tag::PLACE);
    value.subterms().filter(|part| part.tag() == tag::BIND).filter(has_hole).filter_map(Term::binder).cloned().collect()
}

impl VariableConvention<'_> {
    /// Gives a home to the new metavariables of the next premise, and lists all that it has.
    fn settle<'t>(&mut self, patterns: impl IntoIterator<Item = &'t Term>) -> Vec<MetavariableUse> {
        let all = occurrences(patterns);
        let sources: Vec<_> = all.iter().map(|it| it.name).filter(|name| self.homes.contains_key(name)).collect();
        for MetavariableUse { name, under, binds, .. } in all.iter().filter(|it| !it.is_computed) {
            let home = || Home { under: under.clone(), binds: *binds, sources: sources.clone() };
            self.homes.entry(*name).or_insert_with(home);
        }
        all
    }

    /// T-TAbs takes the body of `ΛX. M` out beside `Γ`, whose types must then not mention `X`.
    ///
    /// A variable of the subject's own kind is different: `Γ, x:σ` hides the earlier `x`, as it is meant to.
    fn beside(&self, signature: &Signature, premise: &Claim) -> Vec<(Symbol, Symbol)> {
        let form = &signature.judgments[premise.judgment];
        let is_of_types = |binder: &Symbol| {
            let space = self.values.get(binder).filter(|value| value.is_variable()).map(Term::tag);
            let admits = |sort: SortId| space.is_some_and(|space| signature.sorts[sort].admits(space));
            signature.types().is_some_and(admits) && !admits(form.slots[form.subject])
        };
        let subject = occurrences([&premise.terms[form.subject]]);
        let binders = subject.iter().filter_map(|it| self.homes.get(&it.name)).flat_map(|home| &home.under);
        let others = occurrences(subject_first(form.subject, form.inputs).skip(1).map(|slot| &premise.terms[slot]));
        binders.copied().filter(is_of_types).flat_map(|binder| others.iter().map(move |it| (binder, it.name))).collect()
    }

    /// Whether a metavariable may rightly mention what a binder binds.
    fn is_inside(&self, binder: Symbol, name: Symbol) -> bool {
        // The name of another binder comes from nowhere. The free variables of a context come from its sources.
        let is_within = |home: &Home| {
            let has_sources = !(home.binds && self.values.get(&name).is_some_and(Term::is_variable));
            home.under.contains(&binder) || (has_sources && home.sources.iter().any(|&it| self.is_inside(binder, it)))
        };
        name == binder || self.homes.get(&name).is_some_and(is_within)
    }

    fn clash(&self, binder: Symbol, name: Symbol) -> Option<(Term, Term)> {
        let home = self.homes.get(&name).filter(|home| !home.under.contains(&binder))?;
        self.homes.get(&binder).filter(|home| home.binds)?;
        let value = self.values.get(&name)?;
        if name == binder && value.is_variable() {
            return None;
        } else if name != binder && self.is_inside(binder, name) {
            let mut sources = home.sources.iter().filter(|&&source| source != binder);
            return sources.find_map(|&source| self.clash(binder, source));
        }
        let term = value.unzipped();
        let hidden = if home.binds && name != binder { bound_by(value) } else { Vec::new() };
        let mut variables = bound_by(self.values.get(&binder)?).into_iter();
        variables.find(|variable| term.has_free(variable) || hidden.contains(variable)).map(|variable| (variable, term))
    }
}
