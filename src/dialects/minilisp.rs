//! MiniLisp: its comments, that a sign touches its number, and hyphens in names.

use crate::syntax::{DialectHooks, Error, Reader, ReadingHooks, Result, Word, WordClass};

pub const HOOKS: DialectHooks = DialectHooks {
    name: "minilisp",
    reading: &ReadingHooks { rewrite, explain, ..ReadingHooks::NONE },
    comment_opener,
    calls_are_lists: true,
    ..DialectHooks::NONE
};

/// `;`, or a `#` that starts no constant such as `#t`.
fn comment_opener(text: &str, _starts_line: bool) -> Option<&'static str> {
    match text.strip_prefix('#') {
        Some(rest) => rest.chars().next().is_none_or(|next| next.is_whitespace() || next == '#').then_some("#"),
        None => text.starts_with(';').then_some(";"),
    }
}

fn rewrite<'a>(reader: &Reader<'a>, words: Vec<Word<'a>>) -> Result<Vec<Word<'a>>> {
    join_signs(reader, join_hyphens(reader, round_bindings(words)))
}

/// Racket's `(let ([x 1]) x)` becomes `(let ((x 1)) x)`.
fn round_bindings(mut words: Vec<Word>) -> Vec<Word> {
    // For each square bracket that is open, whether it starts a binding.
    let mut open = Vec::new();
    for place in 0..words.len() {
        let start = words[place].span.start;
        if words[place].text == "[" {
            let is_binding =
                place >= 2 && matches!([words[place - 2].text, words[place - 1].text], ["let" | "letrec", "("]);
            open.push(is_binding);
            if is_binding {
                words[place] = Word::added("(", start);
            }
        } else if words[place].text == "]" && open.pop() == Some(true) {
            words[place] = Word::added(")", start);
        }
    }
    words
}

/// `add-two` is one name, as in any Lisp. So is `n-1`, which would otherwise be read as `n` and `-1`.
fn join_hyphens<'a>(reader: &Reader<'a>, words: Vec<Word<'a>>) -> Vec<Word<'a>> {
    if !reader.is_input() || !reader.signature.has_variables() {
        return words;
    }
    let mut joined: Vec<Word> = Vec::with_capacity(words.len());
    for word in words {
        if let [.., name, hyphen] = &mut joined[..]
            && (name.class == WordClass::Word
                && hyphen.text == "-"
                && matches!(word.class, WordClass::Word | WordClass::Number))
            && (name.touches(hyphen) && hyphen.touches(&word))
            && !(reader.signature.has_terminal(name.text) && word.class == WordClass::Number)
        {
            name.extend_to(&word, reader.text);
            joined.pop();
        } else {
            joined.push(word);
        }
    }
    joined
}

/// `(-1 2)` has no operator, and is not `(- 1 2)`.
fn join_signs<'a>(reader: &Reader<'a>, words: Vec<Word<'a>>) -> Result<Vec<Word<'a>>> {
    let mut joined: Vec<Word> = Vec::with_capacity(words.len());
    for word in words {
        let is_its_sign = |sign: &&mut Word| sign.text == "-" && sign.touches(&word) && word.class == WordClass::Number;
        match joined.last_mut().filter(is_its_sign) {
            Some(sign) => {
                sign.extend_to(&word, reader.text);
                sign.class = WordClass::Term(reader.integer(sign.span.clone())?);
            }
            None => joined.push(word),
        }
    }
    Ok(joined)
}

fn explain(reader: &Reader, words: &[Word], place: usize) -> Option<Error> {
    let word = words.get(place)?;
    let before = |distance: usize| place.checked_sub(distance).map(|place| &words[place]);
    let is_operator = |word: &Word| !matches!(word.text, "(" | ")") && reader.signature.has_terminal(word.text);
    let no_operator = |found: &Word| {
        let message = format!("an operator is missing after `(`; found `{}`", found.text);
        reader.error(found.span.clone(), message).help("the operator comes first, as in `(+ 1 2)`")
    };
    if let (Some(open), Some(first)) = (before(2), before(1))
        && open.text == "("
        && matches!(first.class, WordClass::Number | WordClass::Term(_))
        && before(3).is_none_or(|name| !name.touches(open) || name.class != WordClass::Word)
    {
        return Some(no_operator(first));
    } else if word.text == ")" && before(1).is_some_and(|open| open.text == "(") {
        return Some(no_operator(word));
    } else if let Some(error) = one_too_many(reader, words, place) {
        return Some(error);
    }
    let is_bare = word.class == WordClass::Word && is_operator(word) && before(1).is_none_or(|open| open.text != "(");
    let message = format!("`{}` needs parentheses, as in `(add1 2)` or `Add1(Num(2))`", word.text);
    let mut forms = reader.signature.constructors.iter().map(|constructor| &constructor.form);
    let is_constant = forms.any(|form| form.parts.len() == 1 && form.terminals().eq([word.text]));
    (is_bare && !is_constant && word.text.starts_with(char::is_lowercase))
        .then(|| reader.error(word.span.clone(), message))
}

/// `(lambda (x y) …)`, `(let ((x 1) (y 2)) …)` or `(f a b)`, as other Lisps have them.
fn one_too_many(reader: &Reader, words: &[Word], place: usize) -> Option<Error> {
    let mut depth = 0;
    let open = words[..place].iter().rposition(|word| {
        depth += i32::from(word.text == ")") - i32::from(word.text == "(");
        depth < 0
    })?;
    let outer = open.checked_sub(1).map(|before| words[before].text);
    let head = words[open + 1].text;
    let is_call = head == "(" || (words[open + 1].class == WordClass::Word && !reader.signature.has_terminal(head));
    let starts_operand = words[place].text == "("
        || !reader.signature.has_terminal(words[place].text) && words[place].class != WordClass::Symbol;
    let (message, help) = match outer {
        _ if open + 1 == place || words[place].text == ")" || !reader.signature.has_variables() => return None,
        Some("lambda" | "λ") => ("a function has one parameter", "write `(lambda (x) (lambda (y) …))`"),
        Some("let" | "letrec") if head == "(" => ("one name is defined at a time", "write `(let (x …) (let (y …) …))`"),
        Some("let" | "letrec" | "Let" | "Letrec" | "Fun") => return None,
        _ if is_call && starts_operand && reader.signature.has_terminal("lambda") => {
            ("a function takes one argument", "write `((f a) b)`")
        }
        _ => return None,
    };
    Some(reader.error(words[place].span.clone(), message).help(help))
}
