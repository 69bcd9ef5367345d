//! The items that declare a name, and the `;` between items. They come from TAPL's checkers, but no dialect owns them.

use crate::syntax::lex::scan;
use crate::syntax::{Reader, Result, Span};
use crate::term::Term;

/// What an item may be, besides a definition or a term.
pub enum Declaration<'t> {
    /// `X`, which needs no declaring here: a name that nothing defines is a base type.
    Type,
    /// `x/`
    Free(&'t str),
    /// `x : Bool`
    Assumed(&'t str),
}

impl<'t> Declaration<'t> {
    pub fn of(reader: &Reader<'t>, span: &Span, is_known: impl Fn(&str) -> bool) -> Option<Declaration<'t>> {
        let item = &reader.text[span.clone()];
        let free = item.strip_suffix('/').map(str::trim_end).filter(|name| scan::is_word(name));
        if let Some(name) = free.filter(|_| reader.signature.has_binders()) {
            return Some(Declaration::Free(name));
        } else if !reader.redefines || reader.signature.unknowns().is_none() {
            return None;
        }
        let mut tokens = scan::tokens(item).map(|(_, token)| token);
        let name = tokens.next().filter(|name| name.starts_with(char::is_alphabetic) && scan::is_word(name))?;
        let is_judgment = item.contains('⊢') || item.contains("|-");
        if is_judgment || reader.signature.has_terminal(name) || is_known(name) {
            return None;
        }
        match (tokens.next(), tokens.next()) {
            (None, _) if Reader::is_type_name(name) => Some(Declaration::Type),
            (Some(":"), Some(next)) if !matches!(next, "=" | "?") => Some(Declaration::Assumed(name)),
            _ => None,
        }
    }
}

/// The words that stand right after a colon. Until it is defined, such a name is a base type.
pub fn annotations(text: &str) -> Vec<&str> {
    let tokens: Vec<_> = scan::tokens(text).map(|(_, token)| token).collect();
    tokens.windows(2).filter(|pair| pair[0] == ":").map(|pair| pair[1]).collect()
}

/// In `let r = ref 0 in r := 5; !r` the `;` ends the item, and so the `let`. Where terms have sequences, that is a mistake.
pub fn cut_by_semicolon(reader: &Reader, previous: &Span, span: &Span, term: &Term) -> Result<()> {
    let gap = previous.end..span.start;
    if reader.text[gap.clone()].trim_matches([' ', '\t']) != ";" {
        return Ok(());
    }
    let tokens: Vec<_> = scan::tokens(&reader.text[previous.clone()]).map(|(_, token)| token).collect();
    let is_free = |name: &&str| scan::is_word(name) && term.has_free(&Term::variable(name));
    let Some(name) = tokens.windows(2).filter(|pair| pair[0] == "let").map(|pair| pair[1]).find(is_free) else {
        return Ok(());
    };
    let message = format!("this `;` ends the item, so the `let` before it does not bind the `{name}` after it");
    let error = reader.error(scan::trim(reader.text, gap), message);
    if reader.signature.has_only_bracketed(";") {
        return Err(error.help(format!("a sequence needs its parentheses: `let {name} = … in (…; …)`")));
    }
    let help = format!("to do one thing after another, write `let {name} = … in let u = … in …`");
    reader.findings.add(error.help(help).warning());
    Ok(())
}
