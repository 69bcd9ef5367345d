//! Compiling the patterns that bind: scopes, contexts, and forms that bind a sequence of names.
//!
//! One whose binder is capture-sensitive waits until the terms that it must keep clear of have been matched.

use super::scoping::Scoping;
use super::{Compiled, Compiler, Deferred};
use crate::limits::deep;
use crate::rules::Primitive;
use crate::rules::code::{Avoid, AvoidedNames, Branching, Build, ContextSplit, Name, Op, Place};
use crate::syntax::SortId;
use crate::syntax::dots::{Segment, Subscripted, is_dotted, segments};
use crate::term::{Term, tag};

impl Compiler<'_> {
    /// The binders at the root of a pattern, or of a sequence with dots all that it has.
    fn binders(&self, pattern: &Term) -> Vec<Term> {
        let parts = pattern.subterms().take(if is_dotted(pattern) { usize::MAX } else { 1 });
        let matched = parts.filter(|part| part.tag() != tag::SUBST_ALL);
        matched.flat_map(|part| Scoping::of(self.grammar, part).binders).collect()
    }

    pub(super) fn is_sensitive(&self, pattern: &Term) -> bool {
        self.sensitive.iter().any(|found| self.binders(pattern).contains(&found.binder))
    }

    /// Matches all that has waited.
    pub(super) fn match_deferred(&mut self) -> Compiled<()> {
        self.match_sensitive(0)?;
        for Deferred { pattern, place, purpose, .. } in std::mem::take(&mut self.to_compare) {
            self.purpose = purpose;
            let message = "a substitution, an updated map or a call can be built, but not taken apart";
            let build = self.build(&pattern).map_err(|_| self.fault(None, message))?;
            self.emit(Op::Same(place, build));
            self.purpose.matching = None;
        }
        Ok(())
    }

    /// Matches the deferred patterns with capture-sensitive binders, but for the first `left` of them.
    pub(super) fn match_sensitive(&mut self, left: usize) -> Compiled<()> {
        let outer = self.purpose.clone();
        while self.deferred.len() > left {
            let Deferred { pattern, place, given, purpose } = self.deferred.remove(left);
            self.purpose = purpose;
            match pattern.tag() {
                tag::BIND => self.match_scope(&pattern, place, given)?,
                tag::PLUG => self.match_context(&pattern, place)?,
                _ if is_dotted(&pattern) => self.match_sequence(&pattern, place)?,
                root => {
                    self.emit(Op::Head(place, root));
                    let known = self.column_of_binders(&pattern);
                    let renamed = self.rename(&pattern, place, known);
                    self.match_written(&pattern, renamed)?;
                }
            }
        }
        self.purpose = outer;
        Ok(())
    }

    fn match_scope(&mut self, scope: &Term, place: Place, given: Option<SortId>) -> Compiled<()> {
        let Some((binder, body)) = scope.as_scope() else { return Ok(()) };
        let known = self.place_of(binder);
        let renamed = self.rename(scope, place, known);
        self.matched(scope, renamed);
        if known.is_none() {
            self.matched(binder, renamed.child(0));
        }
        self.pattern(body, renamed.child(1), given)
    }

    pub(super) fn match_context(&mut self, pattern: &Term, place: Place) -> Compiled<()> {
        let [context, inner] = pattern.children() else { return Ok(()) };
        let signature = self.signature;
        let sort = signature.sort_of_metavariable(context).unwrap_or_default();
        let may_have_root = |root| match signature.sort_of_metavariable(inner) {
            Some(sort) => signature.sorts[sort].admits(root),
            None => inner.tag() == root || inner.tag().is_computed(),
        };
        let may_be_numeral = may_have_root(tag::ZERO) || may_have_root(tag::SUCC);
        let mut avoids = self.to_avoid(pattern);
        let mut own = self.sensitive.iter().filter(|found| found.binder == *context).flat_map(|it| &it.avoids);
        avoids.extend(own.any(|(other, _)| other == context).then_some(Avoid { place, names: AvoidedNames::Free }));
        let split = ContextSplit { place, sort, avoids: avoids.into(), may_be_numeral };
        let first = self.give(Op::Choose(Branching::Context(split)), 2);
        self.matched(pattern, place);
        self.pattern(context, Place::slot(first), Some(sort))?;
        deep(|| self.pattern(inner, Place::slot(first + 1), None))
    }

    /// Matches the parts of a form that binds a sequence of names, which is not kept as it is written.
    pub(super) fn match_written(&mut self, pattern: &Term, place: Place) -> Compiled<()> {
        self.matched(pattern, place);
        let written = Build::Apply(Primitive::Written, Box::new([Build::Copy(place)]));
        let written = self.give_one(Op::Compute(written));
        self.matched(pattern, written);
        for (index, child) in pattern.children().iter().enumerate() {
            deep(|| self.pattern(child, written.child(index), self.signature.argument(pattern, index)))?;
        }
        Ok(())
    }

    /// Gives the binders the names that are `known`, or else names that capture nothing.
    fn rename(&mut self, pattern: &Term, place: Place, known: Option<Place>) -> Place {
        let name = known.map_or_else(|| Name::ClearOf(self.to_avoid(pattern).into()), Name::As);
        self.give_one(Op::Rename(place, name))
    }

    /// The place of `x1, …, xn`, if those are all the binders of a form and have been matched already.
    fn column_of_binders(&self, pattern: &Term) -> Option<Place> {
        let spread = self.grammar.spread(pattern.tag())?;
        let [Segment::Run { pattern, range, .. }] = &segments(&pattern.children()[spread.sequence])?[..] else {
            return None;
        };
        self.place_of(&Subscripted::of(&pattern.at(&spread.name)?)?.column(*range))
    }

    /// What the binders of a pattern must keep clear of. For a term that is not matched yet, the one around it counts.
    pub(super) fn to_avoid(&self, pattern: &Term) -> Vec<Avoid> {
        let binders = self.binders(pattern);
        let sensitive = self.sensitive.iter().filter(|found| binders.contains(&found.binder));
        let avoids: Vec<_> = sensitive.flat_map(|found| &found.avoids).collect();
        let mut found = self.avoided.clone();
        for &&(ref metavariable, names) in &avoids {
            let stands_for_it = |known: &Term| known == metavariable || is_column_of(known, metavariable);
            let places = self.code.places.iter().filter(|known| stands_for_it(&known.pattern));
            found.extend(places.map(|known| Avoid { place: known.place, names }));
        }
        let is_awaited = |part: &Term| {
            binders.contains(part) || (self.place_of(part).is_none() && avoids.iter().any(|(other, _)| other == part))
        };
        let awaited = self.deferred.iter().filter(|other| other.pattern.subterms().any(is_awaited));
        found.extend(awaited.map(|other| Avoid { place: other.place, names: AvoidedNames::Free }));
        found
    }
}

fn is_column_of(column: &Term, member: &Term) -> bool {
    Subscripted::of(member).is_some_and(|family| family.has_column(column))
}
