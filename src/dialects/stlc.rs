//! TAPL's typed calculi: `Id_(Nat → Nat)`, `(a; b; c)`, `λX.` beside `λx.`, and a name for what paso lacks.

use rustc_hash::FxHashSet;

use super::lambda::{is_lambda, one_binder_each, one_binding_each};
use crate::syntax::{DialectHooks, Error, Reader, ReadingHooks, Result, Span, Word, WordClass};
use crate::term::{Symbol, Term, tag};

pub const HOOKS: DialectHooks = DialectHooks {
    name: "stlc",
    reading: &ReadingHooks { rewrite, refusal, ..ReadingHooks::NONE },
    maps_are_contexts: true,
    flaw,
    ..DialectHooks::NONE
};

fn rewrite<'a>(reader: &Reader<'a>, words: Vec<Word<'a>>) -> Result<Vec<Word<'a>>> {
    let words = one_binder_each(reader, one_binding_each(join_subscripts(reader, words)));
    sort_binders(reader, whole_operands(reader, nest_sequences(reader, words)))
}

/// Makes one name of `Id_(Nat → Nat)` and of `Id_{Bool}`.
fn join_subscripts<'a>(reader: &Reader<'a>, words: Vec<Word<'a>>) -> Vec<Word<'a>> {
    let mut joined: Vec<Word> = Vec::with_capacity(words.len());
    let mut depth = 0;
    for word in words {
        let takes_it = |name: &&mut Word| {
            let is_open = name.class == WordClass::Word
                && name.text.len() > 1
                && name.text.ends_with('_')
                && !reader.signature.has_terminal(name.text);
            depth > 0 || (is_open && name.touches(&word) && matches!(word.text, "(" | "{"))
        };
        match joined.last_mut().filter(takes_it) {
            Some(name) => {
                depth += word.nesting();
                name.extend_to(&word, reader.text);
            }
            None => joined.push(word),
        }
    }
    joined
}

/// `(a; b; c)` becomes `(a; (b; (c)))`.
fn nest_sequences<'a>(reader: &Reader, words: Vec<Word<'a>>) -> Vec<Word<'a>> {
    if !reader.is_input() || !reader.signature.has_only_bracketed(";") {
        return words;
    }
    let mut changed = Vec::with_capacity(words.len());
    // For each bracket that is open, how many have been added inside it.
    let mut added = Vec::new();
    for word in words {
        if word.is_opener() {
            added.push(0);
        } else if word.is_closer() {
            changed.extend((0..added.pop().unwrap_or(0)).map(|_| Word::added(")", word.span.start)));
        }
        let opener = Word::added("(", word.span.end);
        let is_separator = word.text == ";";
        changed.push(word);
        if let Some(count) = added.last_mut().filter(|_| is_separator) {
            *count += 1;
            changed.push(opener);
        }
    }
    changed
}

/// `succ (f x).a` becomes `succ ((f x).a)`. With no space before them, the parentheses are part of `succ(M)`.
///
/// TAPL's checkers have no such form, and their operand takes an ascription too: `succ(x) as Nat` is `succ (x as Nat)`.
fn whole_operands<'a>(reader: &Reader, mut words: Vec<Word<'a>>) -> Vec<Word<'a>> {
    let has_projections = reader.signature.has_terminal("{");
    let has_ascriptions = reader.redefines && reader.signature.has_terminal("as");
    if !reader.is_input() || !(has_projections || has_ascriptions) {
        return words;
    }
    let mut openers = Vec::new();
    let mut added = Vec::new();
    for (place, word) in words.iter().enumerate() {
        if word.is_opener() {
            openers.push(place);
        } else if word.is_closer()
            && let Some(opener) = openers.pop().filter(|&opener| opener > 0 && word.text == ")")
            && matches!(words[opener - 1].text, "succ" | "pred" | "iszero" | "isZero")
            && (!words[opener - 1].touches(&words[opener]) || (reader.redefines && words[opener - 1].text != "isZero"))
        {
            let mut last = place;
            loop {
                last += match &words[last + 1..] {
                    [dot, _, ..] if dot.text == "." && has_projections => 2,
                    [word, rest @ ..] if word.text == "as" && has_ascriptions => 1 + type_length(rest),
                    _ => break,
                };
            }
            if last > place {
                added.push((opener, Word::added("(", words[opener].span.start)));
                added.push((last + 1, Word::added(")", words[last].span.end)));
            }
        }
    }
    added.sort_by_key(|(place, _)| *place);
    for (place, word) in added.into_iter().rev() {
        words.insert(place, word);
    }
    words
}

/// How many of these words are the type with which they start, in the grammar of TAPL's checkers.
fn type_length(words: &[Word]) -> usize {
    let mut length = 0;
    let mut depth = 0;
    let mut is_whole = false;
    while let Some(word) = words.get(length) {
        let next = words.get(length + 1).map_or("", |next| next.text);
        (length, is_whole) = match (word.text, next) {
            ("-", ">") => (length + 2, false),
            ("→" | "×" | "*" | "+", _) => (length + 1, false),
            _ if depth == 0 && is_whole => break,
            ("Ref" | "List", _) => (length + 1, false),
            ("All" | "∀", _) => (length + 3, false),
            _ => {
                depth += i32::from(word.is_opener() || word.text == "<");
                depth -= i32::from(word.is_closer() || word.text == ">");
                (length + 1, true)
            }
        };
    }
    length.min(words.len())
}

/// Where there are type variables, `λX.` and `λα.` bind one, and `λx.` is an abstraction whose annotation is left out.
fn sort_binders<'a>(reader: &Reader<'a>, mut words: Vec<Word<'a>>) -> Result<Vec<Word<'a>>> {
    let Some(type_variables) = reader.signature.type_variables().filter(|_| reader.is_input()) else {
        return Ok(words);
    };
    let mut binds_a_type = words.iter().any(|word| word.text == "Λ");
    let mut unannotated = None;
    for place in 1..words.len().saturating_sub(1) {
        let is_bare = is_lambda(reader, &words[place - 1]) && words[place + 1].text == ".";
        let binder = &mut words[place];
        if !is_bare || binder.class != WordClass::Word || reader.signature.has_terminal(binder.text) {
            continue;
        }
        let is_type = Reader::is_type_name(binder.text);
        let space = if is_type { type_variables } else { tag::NAME };
        let name = Symbol::in_space(&reader.source.word(binder.span.clone()), space);
        binder.class = WordClass::Term(Term::variable_named(name));
        binds_a_type |= is_type;
        unannotated = unannotated.or((!is_type).then(|| binder.clone()));
    }
    // Unification could make the missing type a variable that is not in scope there.
    let Some(Word { span, text, .. }) = unannotated.filter(|_| binds_a_type) else { return Ok(words) };
    let error = reader.error(span, format!("`{text}` needs its type, since this term abstracts over types"));
    Err(error.help(format!("write `λ{text}:σ.`; the name of a type variable starts with a capital")))
}

/// A label that stands twice in a record, a type or a case, or a tuple or a case with nothing in it.
fn flaw(term: &Term) -> Option<String> {
    // Only a term with a sequence has the end of one.
    term.subterms().find(|part| part.tag() == tag::EMPTY)?;
    let labelled = ["$Record", "$RecordType", "$VariantType", "$Match"].map(Symbol::new);
    let never_empty = ["$Tuple", "$TupleType", "$Match"].map(Symbol::new);
    term.subterms().find_map(|part| {
        let sequence = part.children().last()?;
        if never_empty.contains(&part.tag()) && sequence.tag() == tag::EMPTY {
            return Some("a case needs a branch, and a tuple a component".into());
        } else if !labelled.contains(&part.tag()) {
            return None;
        }
        let label = |element: &Term| element.subterms().find(|part| part.tag() == tag::FIELD)?.children()[0].name();
        let mut seen = FxHashSet::default();
        let (elements, _) = sequence.elements();
        let repeated = elements.iter().filter_map(label).find(|&name| !seen.insert(name))?;
        Some(format!("the label `{repeated}` stands twice, so it would not say which field is meant"))
    })
}

/// Why an item of a file cannot be run, if it uses a part of the book that paso lacks.
fn refusal(reader: &Reader, span: Span) -> Option<Error> {
    let words = reader.plain_words(span).ok()?;
    let lacks = |text: &str| !reader.signature.has_terminal(text);
    let is_lacking_type = |text: &str| matches!(text, "Source" | "Sink") && lacks(text);
    let is_named = |word: &Word| {
        let binds = |pair: &[Word]| (is_lambda(reader, &pair[0]) || pair[0].text == "let") && pair[1].text == word.text;
        reader.is_defined(word.text) || words.windows(2).any(binds)
    };
    (0..words.len()).find_map(|place| {
        let is_projected = place > 0 && words[place - 1].text == "." && words[place - 1].touches(&words[place]);
        let (span, what) = match &words[place..] {
            [whole, dot, fraction, ..] if !is_projected && is_float(whole, dot, fraction) => {
                (whole.span.start..fraction.span.end, "floats")
            }
            [word, ..] if word.text == "timesfloat" && lacks(word.text) && !reader.is_defined(word.text) => {
                (word.span.clone(), "floats")
            }
            [first, second, ..] if is_existential(first, second) && lacks("Some") && lacks("∃") => {
                (first.span.start..second.span.end, "existential types")
            }
            [opener, name, less, rest @ ..]
                if is_quantifier(reader, opener) && is_bound(name, less, rest) && reader.redefines =>
            {
                (opener.span.start..less.span.end, "bounded quantification")
            }
            [word, name, dot, ..] if word.text == "Rec" && is_type(name) && dot.text == "." && lacks("Rec") => {
                (word.span.start..dot.span.end, "recursive types")
            }
            [word, next, ..] if is_lacking_type(word.text) && is_type(next) && reader.redefines => {
                (word.span.clone(), "`Source` and `Sink` types")
            }
            [word, ..] if word.text == "raise" && !lacks("try") && lacks("raise") && !is_named(word) => {
                (word.span.clone(), "exceptions that carry values")
            }
            _ => return None,
        };
        Some(reader.error(span, format!("paso has no {what}, so this item is left out")))
    })
}

fn is_type(word: &Word) -> bool {
    word.text.starts_with(char::is_uppercase)
}

fn is_quantifier(reader: &Reader, word: &Word) -> bool {
    is_lambda(reader, word) || matches!(word.text, "All" | "∀" | "Λ")
}

/// `X <:`, which is one symbol only where there are subtypes.
fn is_bound(name: &Word, less: &Word, rest: &[Word]) -> bool {
    is_type(name) && (less.text == "<:" || (less.text == "<" && rest.first().is_some_and(|next| next.text == ":")))
}

fn is_float(whole: &Word, dot: &Word, fraction: &Word) -> bool {
    let are_numbers = whole.class == WordClass::Number && fraction.class == WordClass::Number;
    are_numbers && dot.text == "." && whole.touches(dot) && dot.touches(fraction)
}

/// The start of a package, of its type, or of its opening.
fn is_existential(first: &Word, second: &Word) -> bool {
    matches!((first.text, second.text), ("{", "*" | "Some" | "∃") | ("let", "{"))
}
