//! Remarks on items that can be read, but may not mean what their writer thinks.

use super::entries::Written;
use super::parse::Word;
use super::{Definitions, Item, Reader, Result, Span, scan};
use crate::term::Term;

/// A name that a definition leaves free is most often a slip, or belongs to a file that was not given.
pub fn free_in_definition(reader: &Reader, definitions: &Definitions, written: &Written, body: &Term) {
    // Where nothing binds, as in a program's expressions, every variable is free.
    if !reader.signature.has_binders() {
        return;
    }
    let free = reader.unexplained(std::slice::from_ref(body), definitions);
    let Some(first) = free.first() else { return };
    let place = scan::find_word(reader.text, written.body.clone(), &first.text()).unwrap_or(written.body.clone());
    if reader.findings.notes.borrow().iter().any(|note| note.offset() == place.start && note.is_warning()) {
        return;
    }
    let message = format!("`{first}` is free in the definition of `{}`", reader.source.word(written.name.clone()));
    reader.note(reader.error(place, message).help("no λ around a use of the definition will bind it").note());
}

/// TAPL's checkers evaluate a definition once, and keep the store from one item to the next.
pub fn cells_in_definition(reader: &Reader, written: &Written, body: &Term) {
    let form = reader.signature.constructor(body.tag()).map(|own| &own.form);
    let is_abstraction = form.is_some_and(|form| form.terminals().next() == Some("λ"));
    if reader.signature.store().is_some() && !is_abstraction && body.size() > 1 && body.as_numeral().is_none() {
        let word = &reader.text[written.name.clone()];
        let message = format!("`{word}` is an abbreviation, so each use of it makes its own cells");
        let help = format!("to share a cell, write one term: `let {word} = … in …`");
        reader.note(reader.error(written.name.clone(), message).help(help).warning());
    }
}

/// `λfx.fx` is closed as words, which is unlikely to be meant in a file that has `λxy.x`.
pub fn words_among_letters(reader: &Reader, as_words: &[Span]) {
    for span in as_words {
        let words = reader.plain_words(span.clone()).unwrap_or_default();
        let binds_word =
            |pair: &&[Word]| matches!(pair[0].text, "λ" | "\\" | "lambda") && reader.is_divisible(&pair[1]);
        if let Some([_, binder]) = words.windows(2).find(binds_word) {
            let message =
                format!("`{}` is read as one variable, though other terms here have one letter each", binder.text);
            reader.note(reader.error(binder.span.clone(), message).help("`--letters` reads every term so").warning());
        }
    }
}

/// In `$\lam x. x$` the backslash starts a macro of the author's, but it reads as a λ with two binders.
pub fn unknown_commands(reader: &Reader) {
    for (at, _) in reader.text.match_indices('\\') {
        let length = reader.text[at + 1..].bytes().take_while(u8::is_ascii_alphabetic).count();
        let span = at..at + 1 + length;
        let command = &reader.text[span.clone()];
        if length > 2 && !reader.signature.has_terminal(command) && reader.source.is_in_formula(at) {
            let warning = reader.error(span, format!("paso knows no LaTeX command `{command}`")).warning();
            reader.note(warning.help("write what it stands for; as it is, its backslash may be read as a λ"));
        }
    }
}

/// In `let r = ref 0 in r := 5; !r` the `;` ends the item, and so the `let`. Where terms have sequences, that is a mistake.
pub fn cut_by_semicolon(reader: &Reader, previous: &Span, item: &Item) -> Result<()> {
    let gap = previous.end..item.span.start;
    if reader.text[gap.clone()].trim_matches([' ', '\t']) != ";" {
        return Ok(());
    }
    let tokens: Vec<_> = scan::tokens(&reader.text[previous.clone()]).map(|(_, token)| token).collect();
    let is_free = |name: &&str| scan::is_word(name) && item.term.has_free(&Term::variable(name));
    let Some(name) = tokens.windows(2).filter(|pair| pair[0] == "let").map(|pair| pair[1]).find(is_free) else {
        return Ok(());
    };
    let message = format!("this `;` ends the item, so the `let` before it does not bind the `{name}` after it");
    let error = reader.error(scan::trim(reader.text, gap), message);
    if reader.signature.has_only_bracketed(";") {
        return Err(error.help(format!("a sequence needs its parentheses: `let {name} = … in (…; …)`")));
    }
    reader
        .note(error.help(format!("to do one thing after another, write `let {name} = … in let u = … in …`")).warning());
    Ok(())
}
