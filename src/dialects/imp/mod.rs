//! The imperative language: words in any case, spare and missing `;`, and closers such as `od`.

mod indentation;

use std::sync::Arc;

use crate::syntax::lex::scan;
use crate::syntax::{
    DialectHooks, Error, Reader, ReadingHooks, Result, Signature, Source, Span, Word, WordClass, usual_comment_opener,
    without_comments,
};
use indentation::{CLOSERS, is_closed};

pub const HOOKS: DialectHooks = DialectHooks {
    name: "imp",
    reading: &ReadingHooks { rewrite, explain, review: indentation::warn_of_body, ..ReadingHooks::NONE },
    // Elsewhere on a line, `--` is a decrement or two signs of minus.
    comment_opener: |text, starts_line| usual_comment_opener(text).filter(|&opener| opener != "--" || starts_line),
    whole_file: true,
    minus_is_operator: true,
    ..DialectHooks::NONE
};

const KEYWORDS: [&str; 20] = [
    "skip", "if", "then", "else", "while", "do", "repeat", "until", "input", "print", "begin", "end", "od", "done",
    "fi", "and", "or", "not", "true", "false",
];

/// A construct of other languages.
struct Lacking {
    /// The symbol or the word that gives it away.
    sign: &'static str,
    name: &'static str,
    /// What to write here.
    help: &'static str,
}

#[rustfmt::skip]
const LACKING: &[Lacking] = &[
    Lacking { sign: "++", name: "increment operator `++`", help: "write `x := x + 1`" },
    Lacking { sign: "--", name: "decrement operator `--`", help: "write `x := x - 1`" },
    Lacking { sign: "+=", name: "compound assignment `+=`", help: "write `x := x + …`" },
    Lacking { sign: "-=", name: "compound assignment `-=`", help: "write `x := x - …`" },
    Lacking { sign: "*=", name: "compound assignment `*=`", help: "write `x := x * …`" },
    Lacking { sign: "/=", name: "compound assignment `/=`", help: "write `x := x / …`, or `!=` for inequality" },
    Lacking { sign: "**", name: "power operator `**`", help: "multiply in a loop" },
    Lacking { sign: "^", name: "power operator `^`", help: "multiply in a loop" },
    Lacking { sign: "%", name: "remainder operator `%`", help: "write `a - a / b * b`" },
    Lacking { sign: "?", name: "conditional expression `?:`", help: "use the command `if … then … else …`" },
    Lacking { sign: "[", name: "arrays `[ ]`", help: "use one variable for each number" },
    Lacking { sign: "\"", name: "strings", help: "only integers can be stored and printed" },
    Lacking { sign: "case", name: "`case`", help: "use `if … then … else …`" },
    Lacking { sign: "switch", name: "`switch`", help: "use `if … then … else …`" },
    Lacking { sign: "elif", name: "`elif`", help: "write `else if`" },
    Lacking { sign: "for", name: "`for`", help: "use `while`" },
    Lacking { sign: "break", name: "`break`", help: "put the condition in the loop's guard" },
    Lacking { sign: "continue", name: "`continue`", help: "put the rest of the body in an `if`" },
    Lacking { sign: "return", name: "`return`", help: "leave the result in a variable" },
    Lacking { sign: "mod", name: "`mod`", help: "write `a - a / b * b`" },
];

/// The constructs that `--with lis` adds.
const OF_LIS: [&str; 4] = ["++", "--", "?", "case"];

fn rewrite<'a>(reader: &Reader<'a>, words: Vec<Word<'a>>) -> Result<Vec<Word<'a>>> {
    let words = join_counters(reader, fold_case(reader, words))?;
    let words = bracket_closed_bodies(reader, mend_semicolons(reader, words))?;
    check_first_guard(reader, &words)?;
    indentation::warn_of_else(reader, &words);
    Ok(words)
}

fn explain(reader: &Reader, words: &[Word], place: usize) -> Option<Error> {
    counter_as_command(reader, words, place)
        .or_else(|| numeric_guard(reader, words, words.iter().take(place + 1).rposition(|word| word.text == "?")?))
        .or_else(|| lacking(reader, words))
        .or_else(|| unseparated(reader, words, place))
}

/// Whether a program has `x++`, `x--`, `b ? e1 : e2` or `case {`.
pub fn uses_lis(source: &Arc<Source>) -> bool {
    let mut signature = Signature::default();
    signature.hooks = HOOKS;
    let Ok(text) = without_comments(source, &signature) else { return false };
    let tokens: Vec<_> = scan::tokens(&text).collect();
    tokens.windows(2).any(|pair| {
        let ((start, token), (_, next)) = (pair[0], pair[1]);
        (scan::is_word(token) && counter_after(&text, start + token.len()).is_some())
            || (token == "?" && !matches!(next, "]" | ")" | ","))
            || (token.eq_ignore_ascii_case("case") && next == "{")
    })
}

/// The `++` or `--` after a name that ends at this offset. In `x--1` and `x -- 1` the second sign belongs to an operand.
fn counter_after(text: &str, end: usize) -> Option<Span> {
    let rest = text[end..].trim_start_matches([' ', '\t']);
    let start = text.len() - rest.len();
    let starts_operand = |after: &str| after.starts_with(|c| scan::is_word_char(c) || c == '(');
    let is_counter = match rest.strip_prefix("--") {
        Some(after) if start == end => !starts_operand(after.trim_start_matches('-')),
        _ => rest.starts_with("++"),
    };
    is_counter.then_some(start..start + 2)
}

/// Makes one word of the two signs of `x++` and `x--`, so that they are never read as two operators.
fn join_counters<'a>(reader: &Reader<'a>, words: Vec<Word<'a>>) -> Result<Vec<Word<'a>>> {
    let mut joined: Vec<Word> = Vec::with_capacity(words.len());
    for word in words {
        if let [.., name, sign] = &mut joined[..]
            && name.class == WordClass::Word
            && !KEYWORDS.contains(&name.text)
            && let Some(span) = counter_after(reader.text, name.span.end).filter(|span| span.end == word.span.end)
        {
            let text = &reader.text[span.clone()];
            if reader.signature.has_terminal(text) {
                *sign = Word { span, text, ..sign.clone() };
                continue;
            } else if let Some(error) = lack(reader, text, span).filter(|_| reader.is_input()) {
                return Err(error);
            }
        }
        if let Some(name) = joined.last().filter(|name| name.class == WordClass::Word && name.touches(&word))
            && reader.text[word.span.start..].starts_with("---")
            && reader.signature.has_terminal("--")
        {
            let error = reader.error(word.span.start..word.span.start + 3, "these signs can be divided in two ways");
            return Err(error.help(format!("write `{0}-- - …` or `{0} - -(-…)`", name.text)));
        }
        joined.push(word);
    }
    Ok(joined)
}

/// `y := x ? 1 : 2`, which has a number for its guard, as C allows. `end` is the place of the `?`.
fn numeric_guard(reader: &Reader, words: &[Word], end: usize) -> Option<Error> {
    if !reader.is_input() || !reader.signature.has_terminal("?") {
        return None;
    }
    let is_arithmetic = |word: &Word| is_operand(word) || matches!(word.text, "+" | "-" | "*" | "×" | "/" | ")");
    let start = words[..end].iter().rposition(|word| !is_arithmetic(word)).map_or(0, |place| place + 1);
    let is_assigned = match &words[..start] {
        [.., colon, sign] if colon.text == ":" => sign.text == "=",
        [before @ .., name, sign] => sign.text == "=" && name.class == WordClass::Word && starts_command(before, name),
        _ => false,
    };
    let span = words[start].span.start..words[start..end].last()?.span.end;
    let guard = reader.text.get(span.clone())?;
    let error = reader.error(span, "a boolean expression is needed before `?`, but this is an integer expression");
    let error = error.help(format!("compare it with a number, as in `{guard} != 0 ? … : …`"));
    (is_assigned && scan::is_balanced(guard)).then_some(error)
}

/// A program that starts as `y = x ? 1 : 2` would read, but as an expression whose guard is `y = x`.
fn check_first_guard(reader: &Reader, words: &[Word]) -> Result<()> {
    let Some(end) = words.iter().position(|word| word.text == "?") else { return Ok(()) };
    let is_one_line = words[..end].iter().all(|word| word.implies.is_none());
    numeric_guard(reader, words, end).filter(|_| is_one_line).map_or(Ok(()), Err)
}

/// Whether a command could start with a word that comes after these.
fn starts_command(before: &[Word], word: &Word) -> bool {
    let opens = |last: &Word| matches!(last.text, ";" | "{" | "do" | "then" | "else" | "repeat");
    word.implies.is_some() || before.last().is_none_or(opens)
}

/// The error for `x++; y := 1`.
fn counter_as_command(reader: &Reader, words: &[Word], place: usize) -> Option<Error> {
    let near = (place.saturating_sub(2)..=place).filter(|_| reader.is_input());
    near.into_iter().find_map(|first| {
        let [name, sign] = words.get(first..first + 2)? else { return None };
        let message = format!("`{}{}` is an expression, but a command is needed here", name.text, sign.text);
        let error = reader.error(name.span.start..sign.span.end, message);
        (starts_command(&words[..first], name) && matches!(sign.text, "++" | "--"))
            .then(|| error.help(format!("write `{0} := {0} {1} 1`", name.text, &sign.text[1..])))
    })
}

fn fold_case<'a>(reader: &Reader, mut words: Vec<Word<'a>>) -> Vec<Word<'a>> {
    for word in words.iter_mut().filter(|word| word.text.contains(char::is_uppercase)) {
        let added = Some("case").filter(|text| reader.signature.has_terminal(text));
        let keyword = KEYWORDS.into_iter().chain(added).find(|keyword| keyword.eq_ignore_ascii_case(word.text));
        let is_free = |_: &&str| !reader.signature.has_terminal(word.text) && reader.metavariable(word).is_none();
        word.text = keyword.filter(is_free).unwrap_or(word.text);
    }
    words
}

/// Drops a `;` that no command follows, and lets a line break, a `}` or a closer stand for one. `()` is `skip`.
fn mend_semicolons<'a>(reader: &Reader, words: Vec<Word<'a>>) -> Vec<Word<'a>> {
    let mut mended: Vec<Word> = Vec::with_capacity(words.len());
    let mut words = words.into_iter().peekable();
    while let Some(mut word) = words.next() {
        let ends_body = |next: &Word| is_closed(next) || matches!(next.text, ";" | ")" | "," | "else" | "until");
        let Some(before) = mended.last() else {
            mended.push(word);
            continue;
        };
        if word.text == ";" && words.peek().is_none_or(ends_body) {
            continue;
        }
        if (before.text, word.text) == ("(", ")") {
            mended.extend([Word::added("skip", word.span.start), word]);
            continue;
        }
        if is_closed(before) || reader.text[before.span.end..word.span.start].contains('\n') {
            word.implies = Some(";");
        }
        mended.push(word);
    }
    mended
}

/// In a program that uses closers every body has one. Each command then goes in parentheses, up to its closer.
fn bracket_closed_bodies<'a>(reader: &Reader, words: Vec<Word<'a>>) -> Result<Vec<Word<'a>>> {
    let count = |texts: &[&str]| words.iter().filter(|word| texts.contains(&word.text)).count();
    if count(&CLOSERS) == 0 || !reader.signature.has_terminal("end") {
        return Ok(words);
    }
    let declared =
        reader.signature.constructors.iter().map(|constructor| constructor.form.terminals().collect::<Vec<_>>());
    let declared = declared.filter(|terminals| terminals.last().is_some_and(|last| CLOSERS.contains(last)));
    let mut heads: Vec<_> = declared.map(|terminals| terminals[0]).chain(["begin"]).collect();
    for more in [&["if", "while"][..], &["repeat"]] {
        if count(&CLOSERS) > count(&heads) {
            heads.extend(more);
        }
    }
    let mut changed = Vec::with_capacity(words.len());
    let mut open = Vec::new();
    for word in words {
        if heads.contains(&word.text) {
            changed.push(Word { implies: word.implies, ..Word::added("(", word.span.start) });
            open.push(word.clone());
            if word.text == "begin" && !reader.signature.has_terminal(word.text) {
                continue;
            }
        } else if CLOSERS.contains(&word.text) {
            let stray = || reader.error(word.span.clone(), format!("this `{}` closes nothing", word.text));
            let end = word.span.end;
            // `until` has ended the body of a `repeat` already.
            let head = open.pop().ok_or_else(stray)?.text;
            changed.extend((head != "repeat" && reader.signature.has_terminal(head)).then_some(word));
            changed.push(Word::added(")", end));
            continue;
        }
        changed.push(word);
    }
    let Some(head) = open.pop() else { return Ok(changed) };
    let error = reader.error(head.span, format!("this `{}` has no `end`", head.text));
    Err(error.help("in a program with closers, every body has one"))
}

fn lacking(reader: &Reader, words: &[Word]) -> Option<Error> {
    let is_claim = words.iter().any(|word| matches!(word.text, "⇝" | "⇒" | "⇓" | "→" | "↦" | ","));
    let is_assigned =
        |name: &str| words.windows(2).any(|pair| pair[0].text == name && matches!(pair[1].text, ":" | "="));
    words.iter().enumerate().filter(|_| reader.is_input()).find_map(|(place, word)| {
        let text = LACKING.iter().map(|lacking| lacking.sign).find(|text| match word.class {
            WordClass::Word => word.text.eq_ignore_ascii_case(text),
            _ => reader.text[word.span.start..].starts_with(text) && !word.span.is_empty(),
        })?;
        let is_innocent = match text {
            "?" | "[" => is_claim,
            // `x--1` subtracts a negative number.
            "--" => place > 0 && words[place - 1].text != ";" && words.get(place + 2).is_some_and(is_operand),
            _ => word.class == WordClass::Word && is_assigned(word.text),
        };
        let span = word.span.start..word.span.start + text.len();
        lack(reader, text, span).filter(|_| !is_innocent && !reader.signature.declares(text))
    })
}

/// The error for one of the constructs that are lacking.
fn lack(reader: &Reader, text: &str, span: Span) -> Option<Error> {
    let Lacking { name: what, help, .. } = LACKING.iter().find(|lacking| lacking.sign == text)?;
    let language = &reader.signature.language;
    let error = if OF_LIS.contains(&text) && language == HOOKS.name {
        reader.error(span, format!("plain {language} has no {what}; it needs `--with lis`")).naming_remedy()
    } else {
        reader.error(span, format!("{language} has no {what}"))
    };
    Some(error.help(*help))
}

fn is_operand(word: &Word) -> bool {
    word.text == "("
        || word.class == WordClass::Number
        || (word.class == WordClass::Word && !KEYWORDS.contains(&word.text))
}

/// The error for `x := 1 y := 2`.
fn unseparated(reader: &Reader, words: &[Word], place: usize) -> Option<Error> {
    let word = words.get(place)?;
    let before = &words[place.checked_sub(1)?];
    let assigns = word.class == WordClass::Word && words.get(place + 1).is_some_and(|next| next.text == ":");
    let starts_command = assigns || matches!(word.text, "skip" | "while" | "repeat" | "input" | "print" | "if");
    let ends_command = matches!(before.text, ")" | "skip") || (is_operand(before) && before.text != "(" && place > 1);
    let message = format!("a `;` or an operator is missing before `{}`", word.text);
    (starts_command && ends_command && reader.is_input()).then(|| reader.error(word.span.clone(), message))
}
