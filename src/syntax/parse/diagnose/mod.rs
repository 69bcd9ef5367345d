//! The error for a text with no reading: the first of the kinds of mistake that fits it.

mod failure;
mod flags;
mod missing;
mod operands;
mod unknown;

use super::parser::Parser;
use crate::syntax::Error;
use failure::ParseFailure;

pub fn diagnose(parser: &Parser) -> Error {
    let mut failure = ParseFailure::of(parser);
    let error = failure
        .word_of_larger_language()
        .or_else(|| (parser.reader.hooks().explain)(parser.reader, parser.words, failure.place))
        .or_else(|| failure.of_larger_language())
        .or_else(|| failure.undeclared_run())
        .or_else(|| failure.unknown_word())
        .or_else(|| failure.wrong_operand_count())
        .or_else(|| failure.wrong_sort())
        .or_else(|| failure.missing_term())
        .or_else(|| failure.missing_terminal())
        .unwrap_or_else(|| failure.unexpected());
    failure.with_typo_hint(error)
}
