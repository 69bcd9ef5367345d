//! Compiling dots. A family of metavariables, such as `M1, …, Mn`, stands for a column with a term for each element.
//!
//! A pattern with dots becomes an operation that runs some code on each row of the columns that are known, and gives
//! the other columns. A premise with dots becomes a judgment of its own, which derives one row and then the rest.

use std::rc::Rc;

use super::extent::{DotsExtent, KnownColumns};
use super::{Compiled, Compiler};
use crate::rules::code::{Avoid, Branching, Build, EachPremise, Op, Place};
use crate::rules::{Premise, Primitive};
use crate::syntax::Sort;
use crate::syntax::dots::{DotsRange, Segment, Subscripted, element_of, is_subscript, run_of, segments, varying};
use crate::term::{Term, tag};

const MALFORMED: &str = "dots stand as in `e1, …, en` or `e1, …, ej, …, en`";

/// The metavariables of a pattern that is run for each row.
#[derive(Default)]
struct RowPattern {
    given: Vec<Term>,
    columns: Vec<Build>,
    shared: Vec<Term>,
    found: Vec<Subscripted>,
    /// Those with no subscript that nothing has bound. Each row must give them the same term.
    common: Vec<Term>,
    /// What its binders must keep clear of.
    avoids: Vec<Avoid>,
}

impl Compiler<'_> {
    pub(super) fn match_sequence(&mut self, pattern: &Term, place: Place) -> Compiled<()> {
        let segments = segments(pattern).ok_or_else(|| self.fault(None, MALFORMED))?;
        let runs = segments.iter().map(|segment| matches!(segment, Segment::Run { .. })).collect();
        let first = self.give(Op::Choose(Branching::Sequence(place, runs)), segments.len());
        self.matched(pattern, place);
        // The middle element is the cheapest to test, and says most when it does not fit.
        let waiting = self.deferred.len();
        for (index, segment) in segments.iter().enumerate() {
            if let Segment::One(element) = segment {
                self.pattern(element, Place::slot(first + index), None)?;
            }
        }
        if self.is_sensitive(pattern) {
            self.match_sensitive(waiting)?;
        }
        let avoids = self.to_avoid(pattern);
        for (index, segment) in segments.iter().enumerate() {
            let (Segment::Run { pattern, subscript, .. }, Some(extent)) = (segment, DotsExtent::of(&segments, index))
            else {
                continue;
            };
            let mut row = RowPattern { avoids: avoids.clone(), ..self.row(pattern, *subscript, extent)? };
            row.given.insert(0, Term::metavariable(""));
            row.columns.insert(0, Build::Copy(Place::slot(first + index)));
            self.on_each_row(row, extent, |inner| inner.pattern(pattern, Place::slot(0), None).map(|()| Vec::new()))?;
        }
        for (index, window) in segments.windows(3).enumerate() {
            if let [
                Segment::Run { pattern, subscript, range: DotsRange::Before },
                Segment::One(middle),
                Segment::Run { range: DotsRange::After(last), .. },
            ] = window
            {
                let [before, one, after] = [0, 1, 2].map(|part| Build::Copy(Place::slot(first + index + part)));
                self.note_length(*last, Build::Apply(Primitive::Join, Box::new([before, column_of(one), after])));
                self.join_columns(&varying(pattern, *subscript), middle, *last);
            }
        }
        Ok(())
    }

    /// Requires a sequence with a middle element to be as long as the others that end in the same subscript.
    fn note_length(&mut self, last: char, elements: Build) {
        let Some(other) = self.length(DotsExtent::whole(last)) else {
            return self.columns.lengths.push((DotsExtent::whole(last), elements));
        };
        self.emit(Op::ForEach { code: Rc::default(), columns: Box::new([elements, other]), shared: Box::new([]) });
    }

    /// A column with a row for each element.
    fn length(&self, extent: DotsExtent) -> Option<Build> {
        self.columns.lengths.iter().find(|(known, _)| known.is_as_long_as(extent)).map(|(_, column)| column.clone())
    }

    /// Once `a1 … aj … an` is matched in three parts, joins them into the column of `a1, …, an`.
    fn join_columns(&mut self, families: &[Subscripted], middle: &Term, last: char) {
        for family in families {
            let is_member = |part: &&Term| {
                Subscripted::of(part)
                    .is_some_and(|member| is_subscript(member.subscript) && member.at(1) == family.at(1))
            };
            let (before, after) = (family.column(DotsRange::Before), family.column(DotsRange::After(last)));
            let names = [Some(&before), middle.subterms().find(is_member), Some(&after)];
            let parts = names.map(|name| self.place_of(name?).map(Build::Copy));
            let [Some(before), Some(middle), Some(after)] = parts else { continue };
            let whole = Build::Apply(Primitive::Join, Box::new([before, column_of(middle), after]));
            let name = family.column(DotsRange::Whole(last));
            match self.place_of(&name) {
                Some(known) => self.emit(Op::Same(known, whole)),
                None => {
                    let place = self.give_one(Op::Compute(whole));
                    self.matched(&name, place);
                }
            }
            self.columns.picked.push(family.at(1));
        }
    }

    pub(super) fn build_sequence(&mut self, pattern: &Term) -> Compiled<Build> {
        let mut columns = Vec::new();
        let segments = segments(pattern).ok_or_else(|| self.fault(None, MALFORMED))?;
        for (index, segment) in segments.iter().enumerate() {
            columns.push(match segment {
                Segment::One(element) => column_of(self.build(element)?),
                Segment::Run { pattern, subscript, .. } => {
                    let extent = DotsExtent::of(&segments, index).ok_or_else(|| self.fault(None, MALFORMED))?;
                    self.build_column(pattern, *subscript, extent)?
                }
            });
        }
        Ok(Build::Apply(Primitive::Sequence, Box::new([Build::Apply(Primitive::Join, columns.into())])))
    }

    fn build_column(&mut self, pattern: &Term, subscript: char, extent: DotsExtent) -> Compiled<Build> {
        let row = self.row(pattern, subscript, extent)?;
        self.require_length(&row, pattern, subscript)?;
        let first = self.on_each_row(row, extent, |inner| Ok(vec![inner.build(pattern)?]))?;
        Ok(Build::Copy(Place::slot(first)))
    }

    /// `e{x1 := v1, …, xn := vn}`.
    pub(super) fn substitute_all(&mut self, parts: &[Term]) -> Compiled<Build> {
        let pair = |first: usize| Term::new(tag::TUPLE, parts[first..first + 2].into());
        let (pair, subscript, last) = element_of(&pair(1), &pair(3)).ok_or_else(|| self.fault(None, MALFORMED))?;
        let variables = self.build_column(&pair.children()[0], subscript, DotsExtent::whole(last))?;
        let values = self.build_column(&pair.children()[1], subscript, DotsExtent::whole(last))?;
        Ok(Build::Apply(Primitive::SubstituteAll, Box::new([self.build(&parts[0])?, variables, values])))
    }

    /// `a1, …, an = generalize(τ, Γ)`.
    pub(super) fn generalize(&mut self, [first, last, subject, context]: [&Term; 4]) -> Compiled<()> {
        let family = Subscripted::of(first).zip(run_of(first, last));
        let like = self.name_like(first).filter(|_| self.grammar.sort_of(first).is_some_and(Sort::is_names));
        let (Some((family, (_, last))), Some(like)) = (family, like) else {
            return Err(self.fault(None, "`generalize` gives names, as in `a1, …, an = generalize(τ, Γ)`"));
        };
        let operands = Box::new([self.build(subject)?, self.build(context)?]);
        let place = self.give_one(Op::Choose(Branching::General(like, operands)));
        self.matched(&family.column(DotsRange::Whole(last)), place);
        self.columns.lengths.push((DotsExtent::whole(last), Build::Copy(place)));
        Ok(())
    }

    /// A premise or a side condition for each element.
    pub(super) fn each(&mut self, first: &Premise, last: &Premise) -> Compiled<()> {
        let malformed = "the premises on both sides of `…` are written alike, with the subscripts 1 and n";
        let (pattern, subscript, last) =
            element_of(&first.as_term(), &last.as_term()).ok_or_else(|| self.fault(None, malformed))?;
        let extent = DotsExtent::whole(last);
        let row = self.row(&pattern, subscript, extent)?;
        self.require_length(&row, &pattern, subscript)?;
        let claim = match first.with_terms(&pattern) {
            Premise::Claim(claim) => claim,
            Premise::Condition(formula) => {
                return self.on_each_row(row, extent, |inner| inner.condition(&formula).map(|()| Vec::new())).map(drop);
            }
            Premise::Each(..) => return Err(self.fault(None, malformed)),
        };
        let mut inputs = row.columns.clone();
        inputs.extend(self.builds(&row.shared)?);
        let count = inputs.len();
        let found = row.gives(subscript);
        let judgment = self.signature.judgments.next_idx() + self.code.each.len() + self.earlier_each;
        let outputs = self.derive(judgment, inputs.into(), count + found.len()) + count;
        self.code.each.push(EachPremise {
            premise: claim,
            given: row.given.clone(),
            shared: row.shared.clone(),
            found,
        });
        self.take_columns(&row, extent, outputs);
        Ok(())
    }

    /// Picks the element that `lj` and `σj` speak of, where only `l1, …, ln` and `σ1, …, σn` have been matched.
    pub(super) fn pick(&mut self, metavariable: &Term) -> bool {
        let KnownColumns { families, picked, .. } = &self.columns;
        let is_unpicked = |member: &Subscripted| is_subscript(member.subscript) && !picked.contains(&member.at(1));
        let Some(member) = Subscripted::of(metavariable).filter(is_unpicked) else { return false };
        let Some(&(_, range)) = families.iter().find(|(family, _)| family.at(1) == member.at(1)) else { return false };
        let families: Vec<_> =
            families.iter().filter(|(_, other)| *other == range).map(|(family, _)| family.clone()).collect();
        let columns = families.iter().filter_map(|family| self.place_of(&family.column(range))).collect();
        let is_last = range == DotsRange::Whole(member.subscript);
        let first = self.give(Op::Choose(Branching::Row { columns, is_last }), families.len());
        for (index, family) in families.iter().enumerate() {
            let name = family.at(member.subscript);
            let place = Place::slot(first + index);
            match self.place_of(&name) {
                Some(known) => self.emit(Op::Same(place, Build::Copy(known))),
                None => self.matched(&name, place),
            }
            self.columns.picked.push(family.at(1));
        }
        true
    }

    /// `lj` must be one of `l1, …, ln`, even if nothing else of its row is wanted.
    pub(super) fn pick_the_rest(&mut self) {
        for name in self.code.places.iter().map(|known| known.pattern.clone()).collect::<Vec<_>>() {
            self.pick(&name);
        }
    }

    fn row(&mut self, pattern: &Term, subscript: char, extent: DotsExtent) -> Compiled<RowPattern> {
        let mut row = RowPattern::default();
        for family in varying(pattern, subscript) {
            match self.place_of(&family.column(extent.range)) {
                Some(place) => {
                    row.given.push(family.at(subscript));
                    row.columns.push(Build::Copy(place));
                }
                None => row.found.push(family),
            }
        }
        // Sequences with the same last subscript are equally long.
        if let Some(column) = self.length(extent).filter(|_| row.columns.is_empty()) {
            row.given.push(Term::metavariable("…"));
            row.columns.push(column);
        }
        let is_fixed = |part: &&Term| {
            part.tag() == tag::META && Subscripted::of(part).is_none_or(|member| member.subscript != subscript)
        };
        for name in pattern.subterms().filter(is_fixed) {
            let is_type = self.grammar.sort_of(name).is_some_and(|sort| sort.admits(tag::UNKNOWN));
            if row.shared.contains(name) || row.common.contains(name) {
                continue;
            } else if self.is_known(name) || is_type || self.pick(name) {
                self.build(name)?;
                row.shared.push(name.clone());
            } else {
                row.common.push(name.clone());
            }
        }
        Ok(row)
    }

    fn require_length(&self, row: &RowPattern, pattern: &Term, subscript: char) -> Compiled<()> {
        if !row.columns.is_empty() {
            return Ok(());
        }
        let name = varying(pattern, subscript).first().map(|family| family.at(subscript));
        let shown = name.as_ref().unwrap_or(pattern);
        let message = format!("nothing binds the metavariable `{shown:?}`, or says how long its sequence is");
        Err(self.fault(name.and_then(|name| name.name()), message))
    }

    /// Adds the operation that runs the code of `body` on each row, and says in which slot the columns of its terms start.
    fn on_each_row(
        &mut self,
        row: RowPattern,
        extent: DotsExtent,
        body: impl FnOnce(&mut Self) -> Compiled<Vec<Build>>,
    ) -> Compiled<usize> {
        let named = row.given.len() + row.shared.len();
        let mut inner = Compiler::new(self.grammar, named + row.avoids.len(), self.sensitive);
        inner.avoided =
            row.avoids.iter().zip(named..).map(|(&avoid, slot)| Avoid { place: Place::slot(slot), ..avoid }).collect();
        inner.purpose.premise = self.purpose.premise;
        for (slot, name) in row.given.iter().chain(&row.shared).enumerate() {
            inner.matched(name, Place::slot(slot));
        }
        let mut outputs = body(&mut inner)?;
        inner.match_deferred()?;
        if inner.code.ops.iter().any(|op| matches!(op, Op::Derive { .. })) {
            return Err(self.fault(None, "`↛` cannot stand beside dots"));
        }
        let before_columns = outputs.len();
        let subscript = row.found.first().map_or('1', |family| family.subscript);
        outputs.extend(inner.builds(&row.gives(subscript))?);
        inner.code.outputs = outputs;
        let count = inner.code.outputs.len();
        let avoided = row.avoids.iter().map(|avoid| Build::Copy(avoid.place));
        let shared = self.builds(&row.shared)?.into_iter().chain(avoided).collect();
        let first =
            self.give(Op::ForEach { code: Rc::new(inner.code), columns: row.columns.clone().into(), shared }, count);
        self.take_columns(&row, extent, first + before_columns);
        Ok(first)
    }

    fn take_columns(&mut self, row: &RowPattern, extent: DotsExtent, first: usize) {
        let range = extent.range;
        for (index, family) in row.found.iter().enumerate() {
            self.matched(&family.column(range), Place::slot(first + index));
            self.columns.lengths.push((extent, Build::Copy(Place::slot(first + index))));
            if matches!(range, DotsRange::Whole(_)) {
                self.columns.families.push((family.clone(), range));
            }
        }
        for (index, name) in row.common.iter().enumerate() {
            let column = Build::Copy(Place::slot(first + row.found.len() + index));
            let place = self.give_one(Op::Compute(Build::Apply(Primitive::Common, Box::new([column]))));
            self.matched(name, place);
        }
    }
}

impl RowPattern {
    fn gives(&self, subscript: char) -> Vec<Term> {
        self.found.iter().map(|family| family.at(subscript)).chain(self.common.iter().cloned()).collect()
    }
}

fn column_of(term: Build) -> Build {
    Build::Node(tag::COLUMN, Box::new([term, Build::Constant(Term::constant(tag::EMPTY))]))
}
