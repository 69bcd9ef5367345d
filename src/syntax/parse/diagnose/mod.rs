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
    let mut stop = ParseFailure::of(parser);
    let error = stop
        .word_of_larger_language()
        .or_else(|| (parser.reader.hooks().explain)(parser.reader, parser.words, stop.place))
        .or_else(|| stop.of_larger_language())
        .or_else(|| stop.undeclared_run())
        .or_else(|| stop.unknown_word())
        .or_else(|| stop.miscounted())
        .or_else(|| stop.wrong_sort())
        .or_else(|| stop.missing_term())
        .or_else(|| stop.missing_terminal())
        .unwrap_or_else(|| stop.unexpected());
    stop.with_slip(error)
}
