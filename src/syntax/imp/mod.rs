//! The notation of the imperative language.

mod command;
mod expression;

use super::notation::Comments;
use super::{Notation, Reader, Result, scan};
use crate::term::{Term, tag};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/common.pest"]
#[grammar = "../grammar/imp.pest"]
struct Grammar;

pub const NOTATION: Notation = Notation {
    forms: &[
        (tag::SEQ, 0, "$0^1;\n$1"),
        (tag::ASSIGN, 1, "$0 := $1"),
        (tag::IF, 1, "if $0 then ⇥$1^1\nelse ⇥$2^1"),
        (tag::WHILE, 1, "while $0 do ⇥$1^1"),
        (tag::REPEAT, 1, "repeat ⇥$0^1\nuntil $1"),
        (tag::INPUT, 1, "input $0"),
        (tag::PRINT, 1, "print $0"),
        (tag::OR, 1, "$0^1 ∨ $1^2"),
        (tag::AND, 2, "$0^2 ∧ $1^3"),
        // `¬x = 1` would read back, but no course writes it so.
        (tag::NOT, 3, "¬$0^9"),
        (tag::EQ, 4, "$0^5 = $1^5"),
        (tag::NE, 4, "$0^5 ≠ $1^5"),
        (tag::LT, 4, "$0^5 < $1^5"),
        (tag::GT, 4, "$0^5 > $1^5"),
        (tag::LE, 4, "$0^5 ≤ $1^5"),
        (tag::GE, 4, "$0^5 ≥ $1^5"),
        (tag::ADD, 5, "$0^5 + $1^6"),
        (tag::SUB, 5, "$0^5 - $1^6"),
        (tag::MUL, 6, "$0^6 × $1^7"),
        (tag::DIV, 6, "$0^6 / $1^7"),
        (tag::NEG, 7, "-$0^8"),
    ],
    keywords: COMMAND_WORDS,
    comments: Comments::DashesStartLine,
    whole_file: true,
    partners: &[("if", "else"), ("repeat", "until"), ("while", "do")],
    ..Notation::usual("imp", read)
};

const COMMAND_WORDS: &[&str] =
    &["skip", "if", "then", "else", "while", "do", "repeat", "until", "input", "print", "begin"];

/// Constructs of other languages, by a symbol or a word that gives them away, with what to write here.
const LACKING: &[(&str, &str, &str)] = &[
    ("++", "increment operator `++`", "write `x := x + 1`"),
    ("+=", "compound assignment `+=`", "write `x := x + …`"),
    ("-=", "compound assignment `-=`", "write `x := x - …`"),
    ("*=", "compound assignment `*=`", "write `x := x * …`"),
    ("/=", "compound assignment `/=`", "write `x := x / …`, or `!=` for inequality"),
    ("**", "power operator `**`", "multiply in a loop"),
    ("^", "power operator `^`", "multiply in a loop"),
    ("%", "remainder operator `%`", "write `a - a / b * b`"),
    ("?", "conditional expression `?:`", "use the command `if … then … else …`"),
    ("[", "arrays `[ ]`", "use one variable for each number"),
    ("\"", "strings", "only integers can be stored and printed"),
];
const LACKING_WORDS: &[(&str, &str)] = &[
    ("case", "use `if … then … else …`"),
    ("switch", "use `if … then … else …`"),
    ("elif", "write `else if`"),
    ("for", "use `while`"),
    ("break", "put the condition in the loop's guard"),
    ("continue", "put the rest of the body in an `if`"),
    ("return", "leave the result in a variable"),
    ("mod", "write `a - a / b * b`"),
];

fn read(reader: &Reader, text: &str) -> Result<Term> {
    refuse_lacking(reader, text)?;
    if is_program(reader, text) {
        command::program(reader, reader.parse::<Grammar, _>(Rule::whole_program, text)?)
    } else {
        expression::group(reader, reader.parse::<Grammar, _>(Rule::whole_expression, text)?)
    }
}

/// Whether the text is a command. `x = 1` is one, unless only an expression can stand here.
fn is_program(reader: &Reader, text: &str) -> bool {
    let is_command_word = |word: &str| COMMAND_WORDS.iter().any(|known| known.eq_ignore_ascii_case(word));
    let mut start = scan::tokens(text).filter(|(_, token)| !matches!(*token, "(" | "{"));
    let assigns = matches!((start.next(), start.next()), (Some((_, name)), Some((at, "=")))
        if scan::is_word(name) && !text[at..].starts_with("=="));
    let may_assign =
        reader.is_input() && reader.wanted.is_none_or(|sort| reader.signature.sorts[sort].admits(tag::ASSIGN));
    // The arguments of a declared constructor say nothing about the constructor itself.
    let is_call = text.find(scan::CALL).is_some_and(|open| {
        scan::is_word(&text[..open])
            && scan::inside(reader.text, reader.base + open..reader.base + text.len(), '(').is_some()
    });
    let has_command =
        text.contains(":=") || text.contains([';', '{']) || scan::tokens(text).any(|(_, word)| is_command_word(word));
    !is_call && (has_command || (assigns && may_assign))
}

fn refuse_lacking(reader: &Reader, text: &str) -> Result<()> {
    for (at, token) in scan::tokens(text) {
        let rest = &text[at..];
        let ends_operand = |rest: &str| {
            rest.trim_start_matches([' ', '\t']).chars().next().is_none_or(|c| ";)}\n".contains(c))
                || scan::tokens(rest)
                    .next()
                    .is_some_and(|(_, word)| command::is_closer(word) || COMMAND_WORDS.contains(&word))
        };
        let starts_command = || text[..at].trim_end().chars().last().is_none_or(|c| ";{".contains(c));
        let is_variable = || rest[token.len()..].trim_start().starts_with([':', '=', ';', ')', '+', '*', '<', '>']);
        let (length, what, help) = match LACKING.iter().find(|lacking| rest.starts_with(lacking.0)) {
            Some(&(symbol, what, help)) => (symbol.len(), what.to_string(), help),
            None if rest
                .strip_prefix("--")
                .is_some_and(|rest| ends_operand(rest) || (starts_command() && text.contains(';'))) =>
            {
                (2, "decrement operator `--`".into(), "write `x := x - 1`")
            }
            None => match LACKING_WORDS.iter().find(|lacking| lacking.0.eq_ignore_ascii_case(token)) {
                Some(&(word, help)) if !is_variable() && !rest[token.len()..].starts_with(scan::CALL) => {
                    let is_assigned = scan::tokens(text).any(|(at, other)| {
                        other == token && text[at + token.len()..].trim_start().starts_with([':', '='])
                    });
                    if is_assigned {
                        continue;
                    }
                    (word.len(), format!("`{word}`"), help)
                }
                _ => continue,
            },
        };
        let span = reader.base + at..reader.base + at + length;
        return Err(reader.error(span, format!("{} has no {what}", reader.signature.language)).help(help));
    }
    Ok(())
}
