//! What the definitions of terms and of types share: putting meanings in the place of names.

use rustc_hash::FxHashMap;

use crate::limits::{TERM_DEPTH, TERM_SIZE, deep};
use crate::syntax::lex::scan;
use crate::syntax::{Error, Reader, Result, Span};
use crate::term::{Symbol, Term, tag};

type Meanings = FxHashMap<Symbol, Term>;
/// True of each name that could be free in a meaning.
type MayCapture<'f> = &'f dyn Fn(Symbol) -> bool;

/// The two sides of a definition.
#[derive(Clone)]
pub struct DefinitionSides {
    pub name: Span,
    pub body: Span,
}

/// Simultaneous capture-avoiding substitution of meanings for names. It does not walk the meanings.
pub fn with_meanings(term: &Term, mut meanings: Meanings, may_capture: MayCapture) -> Term {
    if meanings.is_empty() { term.clone() } else { replace(term, &mut meanings, may_capture) }
}

fn replace(term: &Term, meanings: &mut Meanings, may_capture: MayCapture) -> Term {
    if let Some((variable, body)) = term.as_scope() {
        replace_in_scope(variable, body, meanings, may_capture)
    } else if term.is_variable() {
        term.name().and_then(|name| meanings.get(&name)).unwrap_or(term).clone()
    } else if term.tag() == tag::FIELD || term.size() == 1 {
        term.clone()
    } else {
        term.map_children(|child| replace(child, meanings, may_capture))
    }
}

fn replace_in_scope(variable: &Term, body: &Term, meanings: &mut Meanings, may_capture: MayCapture) -> Term {
    let mut variable = variable.clone();
    let mut body = body.clone();
    if variable.name().is_some_and(may_capture) {
        let used = body.free_variables().into_iter().filter(|&name| Some(name) != variable.name());
        let mut avoided: Vec<&Term> = used.filter_map(|name| meanings.get(&name)).collect();
        if avoided.iter().any(|meaning| meaning.has_free(&variable)) {
            avoided.push(&body);
            let fresh = variable.primed(&avoided);
            body = body.substitute(&variable, &fresh, &mut Vec::new());
            variable = fresh;
        }
    }
    let shadowed = variable.name().and_then(|name| meanings.remove_entry(&name));
    let body = deep(|| replace(&body, meanings, may_capture));
    meanings.extend(shadowed);
    Term::scope(variable, body)
}

/// Whether a substitution is written in the term. A part of size 1, such as a sealed term, is not searched.
pub fn has_substitution(term: &Term) -> bool {
    term.tag() == tag::SUBST
        || (term.size() > 1 && term.children().iter().any(|child| deep(|| has_substitution(child))))
}

pub fn check_size(reader: &Reader, term: &Term, span: &Span) -> Result<()> {
    if term.size() > TERM_SIZE {
        return Err(reader.too_large(span.clone()));
    }
    if term.depth() > TERM_DEPTH { Err(reader.too_deep(span.clone())) } else { Ok(()) }
}

/// The error for an item that uses a definition with a mistake. `span` is the item, or the name that it defines.
pub fn left_out(reader: &Reader, name: Symbol, span: &Span) -> Error {
    let place = scan::find_word(reader.text, span.clone(), &name.text()).unwrap_or(span.clone());
    reader.error(place, format!("the definition of `{name}` is left out, so this item is too"))
}
