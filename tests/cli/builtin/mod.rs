//! The built-in languages.

mod copl;
mod languages;
mod parsers;
mod programs;
mod tapl;
