//! Remarks on items that can be read, but may not mean what their writer thinks.

use crate::syntax::definitions::DefinitionSides;
use crate::syntax::lex::scan;
use crate::syntax::{Definitions, Reader, Span, Word, spells_lambda};
use crate::term::Term;

/// A name that a definition leaves free is most often a typo, or belongs to a file that was not given.
pub fn free_in_definition(reader: &Reader, definitions: &Definitions, written: &DefinitionSides, body: &Term) {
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
    reader.findings.add(reader.error(place, message).help("no λ around a use of the definition will bind it").note());
}

/// `λfx.fx` is closed as words, which is unlikely to be meant in a file that has `λxy.x`.
pub fn words_among_letters(reader: &Reader, as_words: &[Span]) {
    for span in as_words {
        let words = reader.plain_words(span.clone()).unwrap_or_default();
        let binds_word = |pair: &&[Word]| spells_lambda(pair[0].text) && reader.is_divisible(&pair[1]);
        if let Some([_, binder]) = words.windows(2).find(binds_word) {
            let message =
                format!("`{}` is read as one variable, though other terms here have one letter each", binder.text);
            reader.warn(binder.span.clone(), message, "`--letters` reads every term so");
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
            let help = "write what it stands for; as it is, its backslash may be read as a λ";
            reader.warn(span, format!("paso knows no LaTeX command `{command}`"), help);
        }
    }
}
