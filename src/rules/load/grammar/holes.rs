//! A slip in a category of evaluation contexts: its hole is written as in a textbook, and so is a terminal.

use super::productions::{Draft, Drafts};
use crate::rules::file::{File, RuleFileStatement, statements};
use crate::syntax::lex::scan;
use crate::syntax::{Form, Result, Signature, SortId};

const TEXTBOOK_HOLES: [&str; 11] = ["[]", "[ ]", "[·]", "[⋅]", "[•]", "[.]", "[-]", "[_]", "□", "•", "_"];

/// Refuses such a category if a rule plugs it. `[]` may be an empty list, so one that anything else uses is let be.
pub fn check(files: &[File], drafts: &Drafts, signature: &Signature) -> Result<()> {
    for draft in &drafts.forms {
        let written = draft.file.source.written(draft.span.clone());
        let sort = &signature.sorts[draft.sort];
        if TEXTBOOK_HOLES.contains(&&*written)
            && !sort.is_contexts()
            && !is_used(draft, drafts, signature)
            && is_plugged(files, draft.sort, signature)
        {
            let name = &sort.stems[0];
            let message = format!("a rule writes `{name}[…]`, but `{name}` has no hole: `{written}` is read as a term");
            return Err(draft.error(message).help(format!("write `<hole>` in place of `{written}`")));
        }
    }
    Ok(())
}

/// Whether another category has the form too, or anything outside its own category has a place for it.
fn is_used(draft: &Draft, drafts: &Drafts, signature: &Signature) -> bool {
    let has_place = |form: &Form| form.holes().any(|hole| hole.sort == draft.sort);
    let mut others = drafts.forms.iter().filter(|other| other.sort != draft.sort);
    others.any(|other| has_place(&other.form) || other.form.has_shape_of(&draft.form))
        || signature.judgments.iter().any(|judgment| has_place(&judgment.form))
        || signature.functions.iter().any(|function| has_place(&function.form))
        || signature.sugars.iter().any(|sugar| has_place(&sugar.form))
}

/// Whether some conclusion has a metavariable of the sort right before `[`.
fn is_plugged(files: &[File], sort: SortId, signature: &Signature) -> bool {
    statements(files).any(|(file, statement)| {
        let RuleFileStatement::Rule(rule) = statement else { return false };
        let text = file.text(&rule.conclusion);
        scan::tokens(text).any(|(start, word)| {
            text[start + word.len()..].starts_with('[') && signature.sort_named(word) == Some(sort)
        })
    })
}
