//! Checks of the categories of evaluation contexts. A context has exactly one hole, and so has each alternative.

use oxc_index::IndexVec;

use super::constructors::AlternativePatterns;
use super::productions::{Productions, RawAlternative};
use crate::rules::file::{RuleFile, RuleFileStatement, statements};
use crate::syntax::lex::scan;
use crate::syntax::{Error, Form, Result, Signature, SortId};
use crate::term::Term;

const TEXTBOOK_HOLES: [&str; 11] = ["[]", "[ ]", "[·]", "[⋅]", "[•]", "[.]", "[-]", "[_]", "□", "•", "_"];

struct HoleCounter<'a> {
    signature: &'a Signature,
    /// For each sort, whether one of its terms can have a hole.
    has_hole: IndexVec<SortId, bool>,
}

/// Refuses an alternative with two holes, and warns of one with none.
pub fn check(productions: &Productions, patterns: &AlternativePatterns, signature: &Signature) -> Result<Vec<Error>> {
    // Where programs themselves have holes, they may have any number.
    let subjects = signature.subjects();
    let is_of_programs =
        |sort: SortId| subjects.iter().any(|&main| signature.sorts[main].covers(&signature.sorts[sort]));
    let is_checked = |sort: SortId| signature.sorts[sort].is_contexts() && !is_of_programs(sort);
    let mut reached: Vec<_> = signature.sorts.indices().filter(|&sort| is_checked(sort)).collect();
    if reached.is_empty() {
        return Ok(Vec::new());
    }
    let alternatives = || productions.alternatives.iter().zip(patterns);
    let mut counter =
        HoleCounter { signature, has_hole: signature.sorts.iter().map(|sort| sort.is_contexts()).collect() };
    while let Some((raw, _)) =
        alternatives().find(|(raw, pattern)| !counter.has_hole[raw.sort] && !counter.holes(pattern).is_empty())
    {
        counter.has_hole[raw.sort] = true;
    }
    let mut warnings = Vec::new();
    for index in 0.. {
        let Some(&sort) = reached.get(index) else { break };
        for (raw, pattern) in alternatives().filter(|(raw, _)| raw.sort == sort) {
            match counter.holes(pattern)[..] {
                [] if is_checked(sort) => warnings.push(without_hole(raw)),
                [inner] if !reached.contains(&inner) => {
                    reached.push(inner);
                    warnings.extend((!signature.sorts[inner].is_contexts()).then(|| indirect(raw, inner, signature)));
                }
                [] | [_] => {}
                _ => return Err(with_two_holes(raw, signature)),
            }
        }
    }
    Ok(warnings)
}

impl HoleCounter<'_> {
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

fn with_two_holes(raw: &RawAlternative, signature: &Signature) -> Error {
    let written = raw.text();
    let example = if signature.sorts[raw.sort].sequence.is_some() { "(v1, …, E, …, en)" } else { "E + e | v + E" };
    let error = raw.error(format!("`{written}` has more than one hole, but an evaluation context has exactly one"));
    error.help(format!("keep one context in each alternative, as in `{example}`"))
}

fn without_hole(raw: &RawAlternative) -> Error {
    let message = format!("`{}` has no hole, so no term is ever split by it", raw.text());
    raw.error(message).help("write the context where a step may happen, as in `E + e`").warning()
}

/// The search for a hole goes only into categories that have `<hole>` among their alternatives.
fn indirect(raw: &RawAlternative, inner: SortId, signature: &Signature) -> Error {
    let name = &signature.sorts[inner].stems[0];
    let message = format!("`{name}` is never `<hole>`, so it is no context, and no term is split by this alternative");
    raw.error(message).help(format!("write the alternatives of `{name}` in its place")).warning()
}

/// Refuses a category that a rule plugs, if its hole is written as in a textbook, which makes it a terminal.
/// `[]` may be an empty list, so a category that anything else uses is accepted.
pub fn check_holes(files: &[RuleFile], productions: &Productions, signature: &Signature) -> Result<()> {
    for raw in &productions.alternatives {
        let written = raw.file.source.written(raw.span.clone());
        let sort = &signature.sorts[raw.sort];
        if TEXTBOOK_HOLES.contains(&&*written)
            && !sort.is_contexts()
            && !is_used(raw, productions, signature)
            && is_plugged(files, raw.sort, signature)
        {
            let name = &sort.stems[0];
            let message = format!("a rule writes `{name}[…]`, but `{name}` has no hole: `{written}` is read as a term");
            return Err(raw.error(message).help(format!("write `<hole>` in place of `{written}`")));
        }
    }
    Ok(())
}

/// Whether another category has the form too, or anything outside its own category has a place for it.
fn is_used(raw: &RawAlternative, productions: &Productions, signature: &Signature) -> bool {
    let has_place = |form: &Form| form.holes().any(|hole| hole.sort == raw.sort);
    let mut others = productions.alternatives.iter().filter(|other| other.sort != raw.sort);
    others.any(|other| has_place(&other.form) || other.form.has_shape_of(&raw.form))
        || signature.judgments.iter().any(|judgment| has_place(&judgment.form))
        || signature.functions.iter().any(|function| has_place(&function.form))
        || signature.sugars.iter().any(|sugar| has_place(&sugar.form))
}

/// Whether some conclusion has a metavariable of the sort right before `[`.
fn is_plugged(files: &[RuleFile], sort: SortId, signature: &Signature) -> bool {
    statements(files).any(|(file, statement)| {
        let RuleFileStatement::Rule(rule) = statement else { return false };
        let text = file.text(&rule.conclusion);
        scan::tokens(text).any(|(start, word)| {
            text[start + word.len()..].starts_with('[') && signature.sort_named(word) == Some(sort)
        })
    })
}
