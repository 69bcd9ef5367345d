//! The lines `values` and `errors`, which name the categories that a run should end in.

use crate::rules::Rules;
use crate::rules::file::{RuleFile, RuleFileStatement, statements};
use crate::syntax::lex::scan;
use crate::syntax::{Constructor, Error, Result, Signature, SortId};
use crate::term::Term;

pub struct Outcomes {
    pub values: Option<SortId>,
    pub errors: Option<SortId>,
}

pub fn read(files: &[RuleFile], signature: &Signature) -> Result<Outcomes> {
    let mut values = None;
    let mut errors = None;
    for (file, statement) in statements(files) {
        let (slot, span) = match statement {
            RuleFileStatement::Values(span) => (&mut values, span),
            RuleFileStatement::Errors(span) => (&mut errors, span),
            _ => continue,
        };
        let unknown = || {
            let error = file.error(span.clone(), format!("there is no category `{}`", file.text(span)));
            error.help("this line takes the name of a production, such as the `v` of `v ::= true | false`")
        };
        *slot = Some(signature.sort_named(file.text(span)).ok_or_else(unknown)?);
    }
    Ok(Outcomes { values, errors })
}

/// A slip in `v ::= …` would otherwise declare a value that no term can be.
pub fn check_values(files: &[RuleFile], signature: &Signature, values: Option<SortId>, rules: &Rules) -> Result<()> {
    let main = &signature.sorts[signature.judgments.raw[0].slots[signature.judgments.raw[0].subject]];
    let gives = |sort: SortId| values.is_some_and(|values| signature.sorts[sort].covers(&signature.sorts[values]));
    let gives_values = signature.judgments.iter().any(|form| form.slots[form.inputs..].iter().copied().any(gives));
    // A value that is no term, such as a closure, is meant so if a judgment gives values and some rule mentions it.
    let is_used = |constructor: &Constructor| {
        let claims = rules.iter().flat_map(|rule| rule.claims().chain([&rule.conclusion]));
        let mut parts = claims.flat_map(|claim| &claim.terms).flat_map(Term::subterms);
        gives_values && parts.any(|part| part.tag() == constructor.tag)
    };
    let is_stray = |constructor: &&Constructor| {
        let is_subject = signature.judgments.iter().any(|judgment| {
            judgment.slots[..judgment.inputs].iter().any(|&sort| signature.sorts[sort].admits(constructor.tag))
        });
        Some(constructor.sort) == values && !is_subject && !is_used(constructor)
    };
    let Some(stray) = signature.constructors.iter().find(is_stray) else { return Ok(()) };
    let word = stray.form.terminals().next().unwrap_or_default();
    let name = if stray.arguments.is_empty() { word.into() } else { stray.form.written() };
    let error = Error::new(format!("unknown constructor `{name}`: it is a value, but not {}", main.one()));
    let error = error.suggest(word, signature.words());
    for file in files.iter().rev() {
        if let Some(span) = scan::find_word(&file.source.text, 0..file.source.text.len(), word) {
            return Err(error.placed(&file.source, span));
        }
    }
    Err(error)
}
