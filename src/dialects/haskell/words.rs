//! Haskell's words: names, literals, and operators that are as long as their run of symbols.

use super::literals;
use super::refusals::{lacking, refusal};
use crate::syntax::{Reader, Result, Word, WordClass};
use crate::term::Term;

const KEYWORDS: [&str; 6] = ["do", "if", "then", "else", "True", "False"];
/// The names that the rules give their meaning, and that no file can define.
pub const PRIMITIVES: [&str; 6] = ["return", "pure", "failure", "empty", "item", "parse"];
/// Functions that are built in, unless the file has its own.
const FUNCTIONS: [&str; 2] = ["read", "ord"];
const OPERATORS: [&str; 15] = [">>=", "||", "<|>", "+++", "&&", "==", "/=", "<", "<=", ">", ">=", ":", "+", "-", "*"];
/// The symbols of a λ, of a statement, and of a judgment.
const SIGNS: [&str; 6] = ["\\", "->", "<-", "=>", "==>", "?"];

/// The symbols with which slides set Haskell's.
const TYPESET: [(&str, &str); 6] = [("←", "<-"), ("→", "->"), ("λ", "\\"), ("≤", "<="), ("≥", ">="), ("≠", "/=")];

/// Whether the word is one character of an operator.
pub fn is_symbol(word: &Word) -> bool {
    word.class == WordClass::Symbol && word.text.chars().all(|c| "!#$%&*+./<=>?@\\^|-~:".contains(c))
}

pub fn is_operator(word: &Word) -> bool {
    OPERATORS.contains(&word.text) || (word.text == "div" && word.class == WordClass::Word)
}

/// The place after the operator that starts at a place.
pub fn operator_end(words: &[Word], start: usize) -> usize {
    let goes_on = |&place: &usize| is_symbol(&words[place]) && words[place - 1].touches(&words[place]);
    start + 1 + (start + 1..words.len()).take_while(goes_on).count()
}

/// A name becomes a term at once, so that the words which only the rules use are no keywords in a program.
pub fn read<'a>(reader: &Reader<'a>, written: Vec<Word<'a>>) -> Result<Vec<Word<'a>>> {
    let mut words: Vec<Word> = Vec::with_capacity(written.len());
    let mut place = 0;
    while place < written.len() {
        let mut word = written[place].clone();
        let mut end = place + 1;
        match word.class {
            WordClass::String | WordClass::Character => word.class = WordClass::Term(literals::read(reader, &word)?),
            _ if !reader.is_input() => {}
            WordClass::Word => word = name(reader, word)?,
            WordClass::Symbol if word.text == "`" => {
                word = backquoted(reader, &written[place..])?;
                end = place + 3;
            }
            WordClass::Symbol if word.text == "'" => {
                end = coded_character_end(reader, &written, place)?;
                word.span.end = written[end - 1].span.end;
                word.class = WordClass::Character;
                word.class = WordClass::Term(literals::read(reader, &word)?);
            }
            WordClass::Symbol if word.text == "\"" => {
                return Err(reader.error(word.span, "this string is never closed"));
            }
            WordClass::Symbol if is_symbol(&word) => {
                end = operator_end(&written, place);
                word = operator(reader, word, &written[end - 1])?;
            }
            _ => word.text = TYPESET.iter().find(|pair| pair.0 == word.text).map_or(word.text, |(_, plain)| plain),
        }
        words.push(word);
        place = end;
    }
    if !reader.is_input() {
        return Ok(words);
    }
    with_one_name_each(reader, with_negations(reader, with_operator_functions(words))?)
}

/// `(+)` is `(\a -> \b -> a + b)`. Left as it is, `f (+) x` would read as `f + x`.
fn with_operator_functions(words: Vec<Word>) -> Vec<Word> {
    let mut changed: Vec<Word> = Vec::with_capacity(words.len());
    for word in words {
        let is_alone = matches!(&changed[..], [.., open, operator] if open.text == "(" && is_operator(operator));
        if let Some(operator) = changed.pop_if(|_| is_alone && word.text == ")") {
            let sign = |text| Word::added(text, operator.span.start);
            let name = |text| Word { class: WordClass::Term(Term::variable(text)), ..sign(text) };
            changed.extend([sign("\\"), name("a"), name("b"), sign("->"), name("a")]);
            changed.extend([operator.clone(), Word { span: word.span.start..word.span.start, ..name("b") }]);
        }
        changed.push(word);
    }
    changed
}

fn name<'a>(reader: &Reader, mut word: Word<'a>) -> Result<Word<'a>> {
    let is_function = FUNCTIONS.contains(&word.text) && !reader.is_defined(word.text);
    if is_function || KEYWORDS.contains(&word.text) || PRIMITIVES.contains(&word.text) {
        return Ok(word);
    } else if word.text.starts_with(char::is_uppercase) {
        let error = lacking(reader, word.span.clone(), &format!("constructors such as `{}`", word.text));
        return Err(error.help("values are integers, characters, lists, tuples, `()`, `True` and `False`"));
    }
    word.class = WordClass::Term(Term::variable(word.text));
    Ok(word)
}

/// `div` is the one function that is written between its arguments.
fn backquoted<'a>(reader: &Reader, words: &[Word<'a>]) -> Result<Word<'a>> {
    match words {
        [open, name, close, ..] if name.text == "div" && close.text == "`" => {
            Ok(Word { span: open.span.start..close.span.end, ..name.clone() })
        }
        _ => Err(lacking(reader, words[0].span.clone(), "functions in backquotes but `div`")
            .help("write the function before its arguments")),
    }
}

/// The place after `'\65'`, which the shared grammar takes for several words.
fn coded_character_end(reader: &Reader, words: &[Word], place: usize) -> Result<usize> {
    if let [quote, slash, code, ..] = &words[place..]
        && slash.text == "\\"
        && quote.touches(slash)
        && slash.touches(code)
        && code.text.ends_with('\'')
    {
        return Ok(place + 3);
    }
    let error = reader.error(words[place].span.clone(), "single quotes hold one character");
    Err(error.help("a string stands in double quotes"))
}

fn operator<'a>(reader: &Reader<'a>, first: Word<'a>, last: &Word) -> Result<Word<'a>> {
    let span = first.span.start..last.span.end;
    let text = &reader.text[span.clone()];
    if OPERATORS.contains(&text) || SIGNS.contains(&text) {
        return Ok(Word { span, text, ..first });
    } else if text == "=" {
        let help = "a definition starts its line, as far left as the others; `==` compares";
        return Err(reader.error(span, "this `=` stands inside an expression").help(help));
    }
    Err(refusal(reader, span.clone()).unwrap_or_else(|| lacking(reader, span, &format!("operator `{text}`"))))
}

/// A minus with nothing before it is no section: `-1` is a number, and `-n` is `0 - n`.
fn with_negations<'a>(reader: &Reader, words: Vec<Word<'a>>) -> Result<Vec<Word<'a>>> {
    let mut changed: Vec<Word> = Vec::with_capacity(words.len());
    let mut place = 0;
    while let Some(word) = words.get(place) {
        place += 1;
        let before = changed.last();
        let follows_operand = before.is_some_and(|before| match before.class {
            WordClass::Symbol => matches!(before.text, ")" | "]" | "}"),
            WordClass::Word => !matches!(before.text, "do" | "if" | "then" | "else" | "div"),
            _ => true,
        });
        let Some(next) = words.get(place).filter(|_| word.text == "-" && !follows_operand) else {
            changed.push(word.clone());
            continue;
        };
        if before.is_some_and(|before| matches!(before.text, "+" | "-" | "*" | "div")) {
            return Err(reader.error(word.span.clone(), "after an operator, a negation needs parentheses"));
        } else if next.class == WordClass::Number && words.get(place + 1).is_none_or(|after| after.text != "div") {
            let number = -reader.integer(next.span.clone())?.as_integer().unwrap_or_default();
            let span = word.span.start..next.span.end;
            changed.push(Word { span, class: WordClass::Term(Term::big_integer(number)), ..next.clone() });
            place += 1;
        } else {
            changed.push(Word { class: WordClass::Term(Term::integer(0)), ..Word::added("0", word.span.start) });
            changed.push(word.clone());
        }
    }
    Ok(changed)
}

/// `\x y -> e` is `\x -> \y -> e`. There, and before `<-`, only names can stand.
fn with_one_name_each<'a>(reader: &Reader, words: Vec<Word<'a>>) -> Result<Vec<Word<'a>>> {
    let is_name = |word: &Word| matches!(&word.class, WordClass::Term(term) if term.is_variable());
    let no_pattern = |word: &Word, place: &str| {
        if PRIMITIVES.contains(&word.text) || FUNCTIONS.contains(&word.text) {
            return reader.error(word.span.clone(), format!("`{}` is built in, and cannot name a variable", word.text));
        }
        lacking(reader, word.span.clone(), &format!("patterns {place}"))
            .help("write a name here, and take it apart with `fst`, `snd`, `head` or a function of your own")
    };
    let mut changed: Vec<Word> = Vec::with_capacity(words.len());
    let mut is_in_binder = false;
    for word in words {
        let before = changed.last();
        if word.text == "->" {
            is_in_binder = false;
        } else if is_in_binder && !is_name(&word) {
            let is_pattern = word.class != WordClass::Symbol || matches!(word.text, "(" | "[");
            let no_arrow = || reader.error(word.span.clone(), "a function is written `\\x -> e`");
            return Err(if is_pattern { no_pattern(&word, "after `\\`") } else { no_arrow() });
        } else if is_in_binder && before.is_some_and(is_name) {
            changed.extend([Word::added("->", word.span.start), Word::added("\\", word.span.start)]);
        } else if let Some(before) = before.filter(|before| word.text == "<-" && !is_name(before)) {
            return Err(no_pattern(before, "before `<-`"));
        }
        is_in_binder |= word.text == "\\";
        changed.push(word);
    }
    Ok(changed)
}
