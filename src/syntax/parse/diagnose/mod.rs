//! The error for a text with no reading: the first of the kinds of mistake that fits it.

use super::parser::Parser;
use super::stop::ParseFailure;
use crate::syntax::{Error, courtesy};

pub fn diagnose(parser: &Parser) -> Error {
    let mut stop = ParseFailure::of(parser);
    let error = stop
        .word_of_larger_language()
        .or_else(|| courtesy::explain(parser.reader, parser.words, stop.place))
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
