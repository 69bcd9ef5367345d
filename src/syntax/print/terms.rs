//! Printing terms.

use super::options::{PrintOptions, Region};
use super::printer::Printer;
use super::writer::Writer;
use crate::syntax::{Form, Quote, Text};
use crate::term::{Term, tag};

impl Printer {
    pub fn text(&self, term: &Term) -> Text {
        self.print(term, PrintOptions::default())
    }

    pub fn string(&self, term: &Term) -> String {
        self.text(term).as_str().into()
    }

    /// The term in backquotes, cut short to stand in a sentence.
    pub fn quote(&self, term: &Term) -> String {
        format!("`{}`", self.brief(term, 70).as_str())
    }

    /// The start of the term, in at most this many columns.
    pub fn brief(&self, term: &Term, columns: usize) -> Text {
        // A character may take four bytes, and an accent no column.
        let (budget, characters) = (Some(columns * 4), Some(columns + columns / 4));
        self.print(term, PrintOptions { budget, characters, ..PrintOptions::default() }).clipped(columns, "…")
    }

    pub fn print(&self, term: &Term, options: PrintOptions) -> Text {
        Writer::write(self, term, options, false).0
    }

    /// The text, and the subterms in it that could be given a name.
    pub fn print_measured(&self, term: &Term, options: PrintOptions) -> (Text, Vec<Region>) {
        // Measuring every level of a text with no bound would take quadratic time.
        let measures = options.names.is_some() && options.budget.is_some();
        Writer::write(self, term, options, measures)
    }

    /// The words and symbols of a term's root, such as `if then else`, to label it in a syntax tree.
    pub fn root(&self, term: &Term) -> String {
        let is_literal = (self.signature.hooks.literal)(term).is_some();
        if is_literal || term.children().is_empty() || matches!(term.tag(), tag::MAP | tag::FIELD) {
            return self.string(term);
        }
        let terminals = self.form(term).into_iter().flat_map(Form::terminals).map(|text| text.trim_end_matches('_'));
        let words: Vec<_> = terminals.filter(|text| !matches!(*text, "(" | ")" | "." | ":" | ",")).collect();
        if !words.is_empty() {
            return words.join(" ");
        }
        let constructor = self.signature.constructor(term.tag());
        constructor.map_or(term.tag().title(), |constructor| constructor.name.clone()).to_lowercase()
    }
}

impl Quote for Printer {
    fn quote(&self, term: &Term) -> String {
        Printer::quote(self, term)
    }
}
