//! The untyped λ-calculus: several binders after one λ or `let`, and Church numerals.

use crate::limits::{CHURCH_NUMERAL, grouped};
use crate::syntax::{DialectHooks, Error, Reader, ReadingHooks, Result, Word, WordClass, spells_lambda};
use crate::term::{Symbol, Term};

pub const HOOKS: DialectHooks = DialectHooks {
    name: "lambda",
    reading: &ReadingHooks { rewrite, explain: annotation_without_types, ..ReadingHooks::NONE },
    encoded_number: church_number,
    ..DialectHooks::NONE
};

fn rewrite<'a>(reader: &Reader<'a>, words: Vec<Word<'a>>) -> Result<Vec<Word<'a>>> {
    church_numerals(reader, one_binder_each(reader, one_binding_each(words)))
}

/// `let a = M; b = N in P` becomes `let a = M in let b = N in P`.
pub fn one_binding_each(words: Vec<Word>) -> Vec<Word> {
    let mut changed = Vec::with_capacity(words.len());
    // For each `let` that waits for its `in`, how many brackets are open around it.
    let mut waiting = Vec::new();
    let mut depth = 0;
    let mut words = words.into_iter().peekable();
    while let Some(word) = words.next() {
        depth += word.nesting();
        let is_awaited = waiting.last() == Some(&depth);
        match word.text {
            "let" => waiting.push(depth),
            "in" if is_awaited => {
                waiting.pop();
            }
            ";" if is_awaited => {
                if words.peek().is_none_or(|next| next.text != "in") {
                    changed.extend(["in", "let"].map(|text| Word::added(text, word.span.start)));
                }
                continue;
            }
            _ => {}
        }
        changed.push(word);
    }
    changed
}

/// `λx y:σ, (z:τ) -> M` becomes `λx. λy:σ. λz:τ. M`.
pub fn one_binder_each<'a>(reader: &Reader, words: Vec<Word<'a>>) -> Vec<Word<'a>> {
    let mut changed = Vec::with_capacity(words.len());
    let mut place = 0;
    while let Some(word) = words.get(place) {
        let is_wedge = word.text == "\\" && place > 0 && words[place - 1].text == "/";
        place += 1;
        changed.push(word.clone());
        let starts_binders = is_lambda(reader, word) && !is_wedge;
        let Some((binders, length)) = starts_binders.then(|| binders(reader, &words[place..])).flatten() else {
            continue;
        };
        for (index, binder) in binders.into_iter().enumerate() {
            changed.extend((index > 0).then(|| Word::added(word.text, binder[0].span.start)));
            changed.extend_from_slice(binder);
            let end = binder[binder.len() - 1].span.end;
            let span = end..end + usize::from(reader.text[end..].starts_with('.'));
            changed.push(Word { span, ..Word::added(".", end) });
        }
        place += length;
    }
    changed
}

pub(super) fn is_lambda(reader: &Reader, word: &Word) -> bool {
    (spells_lambda(word.text) || matches!(word.text, "μ" | "mu"))
        && reader.signature.has_terminal(word.text)
        && !starts_named_symbol(reader, word)
}

/// `\supset` is no abstraction, in a language that has `⊃`.
fn starts_named_symbol(reader: &Reader, word: &Word) -> bool {
    let longest = reader.signature.longest_terminal(&reader.text[word.span.start..]);
    word.text == "\\" && longest.is_some_and(|text| text.len() > 1)
}

/// The binders after a λ, each with any annotation, and how many words they and their dot take.
fn binders<'w, 'a>(reader: &Reader, words: &'w [Word<'a>]) -> Option<(Vec<&'w [Word<'a>]>, usize)> {
    let mut binders = Vec::new();
    let mut place = 0;
    while let Some(word) = words.get(place) {
        let next = words.get(place + 1).map_or("", |next| next.text);
        let dot = match (word.text, next) {
            ("." | "→", _) => Some(1),
            ("-", ">") => Some(2),
            _ => is_lambda(reader, word).then_some(0),
        };
        if let Some(dot) = dot {
            return (!binders.is_empty()).then_some((binders, place + dot));
        }
        let is_bracketed = word.text == "(";
        let start = place + usize::from(is_bracketed);
        words.get(start).filter(|name| name.class == WordClass::Word)?;
        place = start + 1;
        if words.get(place)?.text == ":" {
            place += annotation(reader, &words[place..]);
        }
        binders.push(&words[start..place]);
        if is_bracketed {
            words.get(place).filter(|closer| closer.text == ")" && place > start + 1)?;
            place += 1;
        }
        place += usize::from(words.get(place)?.text == ",");
    }
    None
}

/// How many words a colon and the type after it take.
fn annotation<'w>(reader: &Reader, words: &'w [Word]) -> usize {
    let mut depth = 0;
    let mut previous = "";
    let ends = |word: &'w Word| {
        // The brackets of a variant type are `<` and `>`.
        let closes_variant = word.text == ">" && previous != "-" && depth > 0;
        previous = word.text;
        depth += i32::from(word.is_opener() || word.text == "<") - i32::from(word.is_closer() || closes_variant);
        depth < 0 || is_lambda(reader, word) || (depth == 0 && matches!(word.text, "." | "," | "="))
    };
    words.iter().position(ends).unwrap_or(words.len())
}

fn annotation_without_types(reader: &Reader, words: &[Word], place: usize) -> Option<Error> {
    let colon =
        words.get(place).filter(|word| word.text == ":" && place > 1 && is_lambda(reader, &words[place - 2]))?;
    let span = words.get(place + 1).unwrap_or(colon).span.clone();
    Some(reader.error(span, "the untyped λ-calculus has no types").help("use `--lang stlc`"))
}

fn constructors() -> [Symbol; 2] {
    ["$Lambda", "$App"].map(Symbol::new)
}

/// Digits become `λf. λx. f (f x)`, unless the language has been given numbers of its own.
fn church_numerals<'a>(reader: &Reader<'a>, mut words: Vec<Word<'a>>) -> Result<Vec<Word<'a>>> {
    let signature = reader.signature;
    let [lambda, application] = constructors();
    let has_numbers = signature.has_numbers();
    let is_numeral =
        |word: &&mut Word| word.text.bytes().all(|byte| byte.is_ascii_digit()) && !signature.has_terminal(word.text);
    for word in words.iter_mut().filter(|_| !has_numbers).filter(is_numeral) {
        let Some(number) = word.text.parse::<u64>().ok().filter(|&number| number <= CHURCH_NUMERAL) else {
            let message = format!("this passes the Church numeral limit of {}", grouped(CHURCH_NUMERAL));
            return Err(reader.error(word.span.clone(), message).limit());
        };
        reader.findings.digits.set(true);
        let f = Term::variable("f");
        let x = Term::variable("x");
        let body = (0..number).fold(x.clone(), |body, _| Term::of(application, [f.clone(), body]));
        word.class =
            WordClass::Term([x, f].into_iter().fold(body, |body, name| Term::of(lambda, [Term::scope(name, body)])));
    }
    Ok(words)
}

/// The n of `λf. λx. fⁿ x`.
fn church_number(term: &Term) -> Option<u64> {
    let (f, inner) = term.children().first()?.as_scope()?;
    let (x, mut body) = inner.children().first()?.as_scope()?;
    let [lambda, application] = constructors();
    if term.tag() != lambda || inner.tag() != lambda {
        return None;
    }
    let mut count = 0;
    while let ([function, argument], true) = (body.children(), body.tag() == application) {
        if function != f || f == x {
            return None;
        }
        body = argument;
        count += 1;
    }
    (body == x).then_some(count)
}
