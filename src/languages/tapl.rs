//! The extensions of `stlc` that a `.f` file uses. TAPL has a checker for each calculus, so its files never say.

use std::sync::Arc;

use super::evidence::uncommented;
use crate::syntax::lex::scan;
use crate::syntax::{Source, spells_lambda};

/// Each extension with the words that only it has.
const KEYWORDS: [(&str, &[&str]); 11] = [
    ("let", &["let", "letrec"]),
    ("fix", &["fix", "letrec"]),
    ("ascription", &["as", "letrec"]),
    ("tight-as", &["as"]),
    ("unit", &["unit", "Unit"]),
    ("strings", &["\"", "String"]),
    ("lists", &["nil", "cons", "isnil", "List"]),
    ("systemf", &["All", "∀", "Λ"]),
    ("refs", &["ref", "Ref"]),
    ("exceptions", &["error", "try"]),
    ("sub", &["Top", "Bot"]),
];

/// The likely languages of a file, given those that any file with its text would have.
pub fn languages(source: &Arc<Source>, usual: &'static [&'static str]) -> &'static [&'static str] {
    let text = uncommented(source);
    let tokens = tokens(&text);
    let is_telling = |extension: &&str| match usual[0] {
        // In `lambda` any word may be a free variable.
        "lambda" => {
            matches!(*extension, "strings" | "records") || (*extension == "refs" && has_signs_of_cells(&tokens))
        }
        // In `imp` braces group commands.
        "imp" if source.text.contains(":=") => {
            *extension == "refs" && tokens.iter().any(|word| word.eq_ignore_ascii_case("ref"))
        }
        _ => true,
    };
    if extensions(source).iter().any(is_telling) || assumes_a_variable(&text) { &["stlc"] } else { usual }
}

/// Whether an item starts as `x : Bool` does.
fn assumes_a_variable(text: &str) -> bool {
    let is_variable = |word: &str| word.starts_with(char::is_lowercase) && !matches!(word, "true" | "false");
    text.split(';').any(|item| matches!(tokens(item)[..], [name, ":", next, ..] if is_variable(name) && next != "="))
}

/// The extensions that a file uses. A word that it defines or binds is a name, and uses none.
pub fn extensions(source: &Arc<Source>) -> Vec<&'static str> {
    let text = uncommented(source);
    let tokens = tokens(&text);
    let has = |length: usize, is_it: &dyn Fn(&[&str]) -> bool| tokens.windows(length).any(is_it);
    // A label may be any word.
    let is_label = |at: usize| {
        matches!(tokens[..at].last(), Some(&("{" | "<" | ","))) && matches!(tokens.get(at + 1), Some(&("=" | ":")))
    };
    let uses =
        |word: &&str| (0..tokens.len()).any(|at| tokens[at] == *word && !is_label(at)) && !is_named(&tokens, word);
    let has_bare_binder = |is_type: bool| {
        has(3, &|three| {
            spells_lambda(three[0]) && three[2] == "." && three[1].starts_with(char::is_uppercase) == is_type
        })
    };
    let mut found: Vec<_> =
        KEYWORDS.iter().filter(|(_, words)| words.iter().any(uses)).map(|(extension, _)| *extension).collect();
    let has_signs = has_signs_of_cells(&tokens);
    if has_signs {
        found.push("refs");
    }
    if has_record(&tokens) {
        found.push("records");
    }
    if has(3, &|three| three[0] == "<" && scan::is_word(three[1]) && matches!(three[2], "=" | ":")) {
        found.push("variants");
    }
    if has_bare_binder(true) && tokens.contains(&":") {
        found.push("systemf");
    }
    let has_types = tokens.contains(&":") || found.contains(&"let") || has_signs;
    if has_bare_binder(false) && has_types && !found.contains(&"systemf") && !found.contains(&"sub") {
        found.push("poly");
    }
    found
}

/// Whether the file defines, declares or binds a word.
fn is_named(tokens: &[&str], word: &str) -> bool {
    let is_defined = |at: usize| matches!(tokens[..at].last(), None | Some(&(";" | "def" | "let" | "letrec")));
    tokens.windows(2).enumerate().any(|(at, pair)| {
        (pair == [word, "="] && is_defined(at)) || pair == [word, "/"] || (spells_lambda(pair[0]) && pair[1] == word)
    })
}

/// Whether there is a `!`, or a `:=` that is neither that of a substitution nor the sign of a definition.
fn has_signs_of_cells(tokens: &[&str]) -> bool {
    let assigns = |at: usize| match tokens[..at] {
        [.., "{" | "[" | "def", _] => false,
        [name] | [.., ";", name] => is_named(tokens, name),
        _ => true,
    };
    tokens.contains(&"!") || (0..tokens.len()).any(|at| tokens[at..].starts_with(&[":", "="]) && assigns(at))
}

/// Whether there are braces that hold neither a context, as in `{x:Nat} ⊢ x`, a substitution, nor a subscript.
fn has_record(tokens: &[&str]) -> bool {
    (0..tokens.len()).filter(|&at| tokens[at] == "{").any(|at| {
        let is_subscript = at > 0 && tokens[at - 1].ends_with('_');
        let is_substitution = matches!(tokens[at..], [_, _, ":", "=", ..] | [_, _, "/" | "↦", ..]);
        let mut after = tokens[at..].iter().skip_while(|token| **token != "}").skip(1);
        let is_context = matches!((after.next(), after.next()), (Some(&"⊢"), _) | (Some(&"|"), Some(&"-")));
        !is_subscript && !is_substitution && !is_context
    })
}

/// The words and symbols of a text, with one `"` for each string.
fn tokens(text: &str) -> Vec<&str> {
    let mut tokens = Vec::new();
    let mut string_end = 0;
    for (at, token) in scan::tokens(text) {
        if at >= string_end {
            tokens.push(token);
            string_end = if token == "\"" { at + scan::quoted(text, at).unwrap_or(0) } else { 0 };
        }
    }
    tokens
}
