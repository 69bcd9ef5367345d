//! An evaluation context has exactly one hole, and so has each alternative of its category.

use oxc_index::IndexVec;

use super::productions::{Draft, Drafts};
use crate::syntax::{Error, Result, Signature, SortId};
use crate::term::Term;

struct Counter<'a> {
    signature: &'a Signature,
    /// For each sort, whether one of its terms can have a hole.
    has_hole: IndexVec<SortId, bool>,
}

/// Refuses an alternative with two holes, and warns of one with none. `patterns` has the term of each draft.
pub fn check(drafts: &Drafts, patterns: &[Term], signature: &Signature) -> Result<Vec<Error>> {
    // Where programs themselves have holes, they may have any number.
    let subjects = signature.subjects();
    let is_of_programs =
        |sort: SortId| subjects.iter().any(|&main| signature.sorts[main].covers(&signature.sorts[sort]));
    let is_checked = |sort: SortId| signature.sorts[sort].is_contexts() && !is_of_programs(sort);
    let mut reached: Vec<_> = signature.sorts.indices().filter(|&sort| is_checked(sort)).collect();
    if reached.is_empty() {
        return Ok(Vec::new());
    }
    let alternatives = || drafts.forms.iter().zip(patterns);
    let mut counter = Counter { signature, has_hole: signature.sorts.iter().map(|sort| sort.is_contexts()).collect() };
    while let Some((draft, _)) =
        alternatives().find(|(draft, pattern)| !counter.has_hole[draft.sort] && !counter.holes(pattern).is_empty())
    {
        counter.has_hole[draft.sort] = true;
    }
    let mut warnings = Vec::new();
    for index in 0.. {
        let Some(&sort) = reached.get(index) else { break };
        for (draft, pattern) in alternatives().filter(|(draft, _)| draft.sort == sort) {
            match counter.holes(pattern)[..] {
                [] if is_checked(sort) => warnings.push(without_hole(draft)),
                [inner] if !reached.contains(&inner) => {
                    reached.push(inner);
                    warnings.extend((!signature.sorts[inner].is_contexts()).then(|| indirect(draft, inner, signature)));
                }
                [] | [_] => {}
                _ => return Err(with_two_holes(draft, signature)),
            }
        }
    }
    Ok(warnings)
}

impl Counter<'_> {
    /// The sorts of the metavariables of a pattern that can have a hole.
    fn holes(&self, pattern: &Term) -> Vec<SortId> {
        if let Some(sort) = self.signature.sort_of_metavariable(pattern) {
            return if self.has_hole[sort] { vec![sort] } else { Vec::new() };
        }
        // A term may keep a context as data, as a continuation `cont(E)` does. The hole of that one is its own.
        let sorts = &self.signature.sorts;
        let is_term = self.signature.constructor(pattern.tag()).is_some_and(|form| !sorts[form.sort].is_contexts());
        let is_data = |index: usize| {
            is_term && self.signature.argument(pattern, index).is_some_and(|sort| sorts[sort].is_contexts())
        };
        let children = pattern.children().iter().enumerate();
        children.filter(|(index, _)| !is_data(*index)).flat_map(|(_, child)| self.holes(child)).collect()
    }
}

fn with_two_holes(draft: &Draft, signature: &Signature) -> Error {
    let written = draft.file.text(&draft.span);
    let example =
        if signature.sorts[draft.sort].sequence.is_some() { "(v1, …, E, …, en)" } else { "E + e | v + E" };
    draft
        .error(format!("`{written}` has more than one hole, but an evaluation context has exactly one"))
        .help(format!("keep one context in each alternative, as in `{example}`"))
}

fn without_hole(draft: &Draft) -> Error {
    let message = format!("`{}` has no hole, so no term is ever split by it", draft.file.text(&draft.span));
    draft.error(message).help("write the context where a step may happen, as in `E + e`").warning()
}

/// The search for a hole goes only into categories that have `<hole>` among their alternatives.
fn indirect(draft: &Draft, inner: SortId, signature: &Signature) -> Error {
    let name = &signature.sorts[inner].stems[0];
    let message = format!("`{name}` is never `<hole>`, so it is no context, and no term is split by this alternative");
    draft.error(message).help(format!("write the alternatives of `{name}` in its place")).warning()
}
