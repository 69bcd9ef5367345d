//! Forms with dots. Each sequence, such as `l1 = M1, …, ln = Mn`, becomes one hole of a category of lists.
//!
//! One with a context in it, as `v1, …, E, …, en` has, is a list of values that ends in the context and a plain list.

use std::ops::Range;

use crate::rules::file::RuleFile;
use crate::syntax::dots::{Subscripted, is_subscript};
use crate::syntax::{Form, FormPart, FormSymbol, Hole, Result, Signature, Sort, SortId, Span};
use crate::term::{Term, tag};

/// A sequence among the parts of a form.
struct DottedSequence {
    parts: Range<usize>,
    first: Range<usize>,
    /// The element that holds a context.
    middle: Option<Range<usize>>,
    has_separator: bool,
}

/// Adds a sort for each new sequence among some parts.
pub fn declare(file: &RuleFile, span: &Span, mut parts: Vec<FormPart>, signature: &mut Signature) -> Result<()> {
    while let Some(found) = find(file, span, &parts, signature)? {
        found.declare(&parts, signature);
        parts.drain(found.parts);
    }
    Ok(())
}

/// The parts with a hole in the place of each sequence.
pub fn folded(file: &RuleFile, span: &Span, mut parts: Vec<FormPart>, signature: &Signature) -> Result<Vec<FormPart>> {
    while let Some(found) = find(file, span, &parts, signature)? {
        let name = found.name(&parts, signature);
        let unknown = || file.error(span.clone(), format!("no production has the sequence `{name}`"));
        let hole = hole(signature.sort_named(&name).ok_or_else(unknown)?, &name, parts[found.parts.start].is_spaced);
        parts.splice(found.parts, [hole]);
    }
    Ok(parts)
}

fn hole(sort: SortId, name: &str, is_spaced: bool) -> FormPart {
    let hole = Hole { sort, name: Term::metavariable(name), path: Vec::new(), is_binder: false };
    FormPart { piece: FormSymbol::Hole(hole), is_spaced }
}

/// The first sequence. Its element is the shortest that stands before the dots with a 1, and after them with a letter.
fn find(file: &RuleFile, span: &Span, parts: &[FormPart], signature: &Signature) -> Result<Option<DottedSequence>> {
    let Some(dots) = parts.iter().position(|part| part.terminal() == Some("…")) else { return Ok(None) };
    let beside = |index: Option<usize>| parts.get(index?)?.terminal();
    let has_separator = beside(dots.checked_sub(1)).is_some_and(|before| beside(Some(dots + 1)) == Some(before));
    let end = dots - usize::from(has_separator);
    let start = dots + 1 + usize::from(has_separator);
    let of_length = |length: usize| {
        let first = end - length..end;
        let plain = DottedSequence { parts: first.start..start + length, first, middle: None, has_separator };
        let is_plain = mirrors(&parts[plain.first.clone()], &parts[start..start + length]);
        plain.with_context(parts, is_plain, signature).or(is_plain.then_some(plain))
    };
    (1..=end.min(parts.len() - start)).find_map(of_length).map(Some).ok_or_else(|| {
        let error = file.error(span.clone(), "dots stand between a first element and a last one that is written alike");
        error.help("write `e1, …, en`; `...` alone, as the first alternative, adds to a category")
    })
}

/// Whether the second element is the first with a letter for each subscript.
fn mirrors(first: &[FormPart], last: &[FormPart]) -> bool {
    let is_renumbered =
        |(member, other): (&Hole, &Hole)| match (Subscripted::of(&member.name), Subscripted::of(&other.name)) {
            (Some(first), Some(last)) => {
                !is_subscript(first.subscript) && is_subscript(last.subscript) && first.at(last.subscript) == other.name
            }
            _ => false,
        };
    is_alike(first, last) && holes(first).zip(holes(last)).all(is_renumbered)
}

fn is_alike(element: &[FormPart], other: &[FormPart]) -> bool {
    holes(element).next().is_some() && element.iter().map(FormPart::terminal).eq(other.iter().map(FormPart::terminal))
}

fn holes(parts: &[FormPart]) -> impl Iterator<Item = &Hole> {
    parts.iter().filter_map(FormPart::hole)
}

impl DottedSequence {
    /// The longer sequence, if a context comes next and more elements after it: `v1 … vk E e1 … en` or `v1 … E … en`.
    fn with_context(&self, parts: &[FormPart], is_plain: bool, signature: &Signature) -> Option<DottedSequence> {
        let length = self.first.len();
        let gap = usize::from(self.has_separator);
        let element = |start: usize| {
            let element = parts.get(start..start + length)?;
            is_alike(&parts[self.first.clone()], element).then_some(start..start + length)
        };
        let middle = element(if is_plain { self.parts.end + gap } else { self.parts.end - length })?;
        holes(&parts[middle.clone()]).find(|hole| signature.sorts[hole.sort].is_contexts())?;
        let dots = element(middle.end + gap).map_or(middle.end, |next| next.end) + gap;
        parts.get(dots).filter(|part| part.terminal() == Some("…"))?;
        let last = element(dots + 1 + gap)?;
        let first = self.first.clone();
        Some(DottedSequence { parts: first.start..last.end, first, middle: Some(middle), ..*self })
    }

    fn last(&self) -> Range<usize> {
        self.parts.end - self.first.len()..self.parts.end
    }

    /// The name of its sort: the sequence itself, written with the first name of each category. No word can be that.
    fn name(&self, parts: &[FormPart], signature: &Signature) -> String {
        let written = |range: Range<usize>, subscript: &str| {
            let form = Form { parts: parts[range].into(), ..Form::default() };
            form.written_with(|hole| match &signature.sorts[hole.sort] {
                sort if sort.is_contexts() => sort.stems[0].clone(),
                sort => format!("{}{subscript}", sort.stems[0]),
            })
        };
        let separator = parts[self.first.end].terminal().filter(|_| self.has_separator).unwrap_or_default();
        let space = if parts[self.first.end].is_spaced && self.has_separator { " " } else { "" };
        let middle = self.middle.clone().map(|middle| written(middle, "ⱼ"));
        let elements = [Some(written(self.first.clone(), "₁")), middle, Some(written(self.last(), "ₙ"))];
        let elements: Vec<_> = elements.into_iter().flatten().collect();
        elements.join(&format!("{space}{separator} …{space}{separator} "))
    }

    /// Its sort, which is added if it is new.
    fn declare(&self, parts: &[FormPart], signature: &mut Signature) -> SortId {
        let name = self.name(parts, signature);
        if let Some(known) = signature.sort_named(&name) {
            return known;
        }
        let gap = usize::from(self.has_separator);
        let link = |element: Range<usize>, rest: SortId, name: &str| {
            let rest = hole(rest, name, !self.has_separator || parts[self.first.end + 1].is_spaced);
            let mut all = [&parts[element], &parts[self.first.end..self.first.end + gap], &[rest]].concat();
            all[0].is_spaced = false;
            Form { parts: all, ..Form::default() }
        };
        let mut sort = Sort::default();
        if let Some(middle) = self.middle.clone() {
            let last = &parts[self.last()];
            let plain = [last, &parts[self.first.end..self.first.end + 2 * gap + 1], last].concat();
            let rest = DottedSequence { parts: 0..plain.len(), first: 0..last.len(), middle: None, ..*self }
                .declare(&plain, signature);
            sort.middle = Some(link(middle, rest, &signature.sorts[rest].stems[0]));
            sort.admit(tag::PLACE);
        }
        let element = holes(&parts[self.last()]).next();
        sort.description = element.map(|hole| signature.sorts[hole.sort].description.clone()).unwrap_or_default();
        sort.sequence = Some(link(self.first.clone(), signature.sorts.next_idx(), &name));
        sort.stems = vec![name];
        sort.has_separator = self.has_separator;
        signature.sorts.push(sort)
    }
}
