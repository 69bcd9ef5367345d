//! Forms with dots. Each sequence, such as `l1 = M1, …, ln = Mn`, becomes one hole of a category of lists.

use std::ops::Range;

use super::super::file::{File, Format};
use super::shape;
use super::sorts::Line;
use crate::limits::SORTS;
use crate::syntax::dots::{Subscripted, has_dots, is_subscript};
use crate::syntax::{Form, Hole, Part, Piece, Result, Signature, Sort, Span};
use crate::term::Term;

/// A sequence among the parts of a form.
struct Found {
    parts: Range<usize>,
    element: Range<usize>,
    has_separator: bool,
}

/// Adds a sort and a line for each different sequence of the productions.
pub fn declare<'f>(lines: &mut Vec<Line<'f>>, signature: &mut Signature) -> Result<()> {
    let alternatives = lines.iter().flat_map(|line| line.alternatives.iter().map(|span| (line.file, span.clone())));
    let dotted: Vec<_> =
        alternatives.filter(|(file, span)| file.format == Format::Second && has_dots(file.text(span))).collect();
    for (file, span) in dotted {
        let mut parts = shape::parts(file, span.clone(), signature)?;
        while let Some(found) = find(file, &span, &parts)? {
            let name = name_of(&parts, &found, signature);
            if signature.sorts.len() == SORTS {
                return Err(file.error(span, format!("the rule files pass the limit of {SORTS} categories")).limit());
            } else if signature.sort_named(&name).is_none() {
                let sort = signature.sorts.len();
                signature.sorts.push(new_sort(&parts, &found, name, signature));
                lines.push(Line {
                    file,
                    sort,
                    alternatives: vec![span.clone()],
                    marks: Default::default(),
                    level: Some(0),
                });
            }
            parts.drain(found.parts);
        }
    }
    Ok(())
}

/// The parts with a hole in the place of each sequence.
pub fn folded(file: &File, span: &Span, mut parts: Vec<Part>, signature: &Signature) -> Result<Vec<Part>> {
    while let Some(found) = find(file, span, &parts)? {
        let name = name_of(&parts, &found, signature);
        let sort = signature
            .sort_named(&name)
            .ok_or_else(|| file.error(span.clone(), format!("no production has the sequence `{name}`")))?;
        let hole = Hole { sort, name: Term::metavariable(&name), path: Vec::new(), is_binder: false };
        let is_spaced = parts[found.parts.start].is_spaced;
        parts.splice(found.parts, [Part { piece: Piece::Hole(hole), is_spaced }]);
    }
    Ok(parts)
}

/// The first sequence. Its element is the shortest that stands before the dots with a 1, and after them with a letter.
fn find(file: &File, span: &Span, parts: &[Part]) -> Result<Option<Found>> {
    let Some(dots) = parts.iter().position(|part| part.terminal() == Some("…")) else { return Ok(None) };
    let beside = |index: Option<usize>| parts.get(index?)?.terminal();
    let has_separator = beside(dots.checked_sub(1)).is_some_and(|own| beside(Some(dots + 1)) == Some(own));
    let (end, start) = (dots - usize::from(has_separator), dots + 1 + usize::from(has_separator));
    let mirrors = |(first, last): (&Part, &Part)| match (first.hole(), last.hole()) {
        (Some(first), Some(last)) => {
            Subscripted::of(&first.name).zip(Subscripted::of(&last.name)).is_some_and(|(first, own)| {
                !is_subscript(first.subscript) && is_subscript(own.subscript) && first.at(own.subscript) == last.name
            })
        }
        _ => first.terminal().is_some() && first.terminal() == last.terminal(),
    };
    let is_element = |length: &usize| {
        let first = &parts[end - length..end];
        first.iter().zip(&parts[start..]).all(mirrors) && first.iter().any(|part| part.hole().is_some())
    };
    let Some(length) = (1..=end.min(parts.len() - start)).find(is_element) else {
        let error = file.error(span.clone(), "dots stand between a first element and a last one that is written alike");
        return Err(error.help("write `e1, …, en`; `...` alone, as the first alternative, adds to a category"));
    };
    Ok(Some(Found { parts: end - length..start + length, element: end - length..end, has_separator }))
}

/// The sequence with the first name of each category. It is the name of its sort, which no word can be.
fn name_of(parts: &[Part], found: &Found, signature: &Signature) -> String {
    let form = Form { parts: parts[found.parts.clone()].into(), ..Form::default() };
    let mut holes = 0;
    let count = parts[found.element.clone()].iter().filter_map(Part::hole).count();
    form.written_with(|hole| {
        holes += 1;
        format!("{}{}", signature.sorts[hole.sort].stems[0], if holes <= count { "₁" } else { "ₙ" })
    })
}

fn new_sort(parts: &[Part], found: &Found, name: String, signature: &Signature) -> Sort {
    let link = found.element.start..found.element.end + usize::from(found.has_separator);
    let rest =
        Hole { sort: signature.sorts.len(), name: Term::metavariable(&name), path: Vec::new(), is_binder: false };
    let rest = Part { piece: Piece::Hole(rest), is_spaced: !found.has_separator || parts[link.end].is_spaced };
    let mut form = Form { parts: [&parts[link], &[rest]].concat(), ..Form::default() };
    form.parts[0].is_spaced = false;
    let mut sort = Sort::default();
    sort.description =
        form.holes().next().map(|hole| signature.sorts[hole.sort].description.clone()).unwrap_or_default();
    (sort.stems, sort.sequence, sort.has_separator) = (vec![name], Some(form), found.has_separator);
    sort
}
