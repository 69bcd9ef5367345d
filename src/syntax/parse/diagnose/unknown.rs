//! Mistakes that are one word: of a larger language, of none, or a misspelt keyword.

use std::collections::BTreeSet;

use super::failure::ParseFailure;
use crate::syntax::parse::lattice::LexemeKind;
use crate::syntax::parse::parser::{Parser, StartSymbols};
use crate::syntax::table::PhraseKind;
use crate::syntax::{Error, Purpose, Reader, ReadingMode, Signature, WordClass, closest};
use crate::term::tag;

/// The words before a mistake that are looked at.
const LOOKED_AT: usize = 6;

impl ParseFailure<'_> {
    pub fn word_of_larger_language(&self) -> Option<Error> {
        let words = &self.chart.words[..self.chart.words.len().min(self.place + 1)];
        let error = self.reader.needs_flag(words.iter().rev().take(LOOKED_AT).rev(), true)?;
        Some(self.reader.with_all_flags(error, self.chart.words))
    }

    /// The whole text reads with some flag. A misspelt keyword may read there too, as a name, but a typo is likelier.
    pub fn of_larger_language(&self) -> Option<Error> {
        let (span, text) = self.found()?;
        if self.unknown_word().is_some() && closest(&text, self.reader.signature.words()).is_some() {
            return None;
        }
        let offers = self.reader.signature.offers.as_ref()?("");
        let offer = offers.iter().find(|offer| self.reads_in(&offer.signature))?;
        Some(self.reader.flag_needed(span, &text, offer))
    }

    /// `→*`, in a language that has only `→`.
    pub fn undeclared_run(&self) -> Option<Error> {
        let signature = self.reader.signature;
        let words = self.chart.words;
        let star = words
            .get(self.place)
            .filter(|word| word.text == "*" && self.place > 0 && words[self.place - 1].touches(word))?;
        let step = self.chart.table.kind(PhraseKind::Judgment(signature.judgment_for(Purpose::Step)?))?;
        self.expected().into_iter().find(|expected| self.production(expected).is_of(step))?;
        let error =
            self.reader.error(star.span.clone(), format!("{} has no judgment for many steps", signature.language));
        Some(error.help("a rule file can declare one, as in `judgment multi: t →* t'    gives t'`, and give it rules"))
    }

    pub fn unknown_word(&self) -> Option<Error> {
        let reader = self.reader;
        let signature = self.reader.signature;
        let (place, word) = self.written_from(self.place)?;
        if word.text.starts_with(|c| ('␀'..='␟').contains(&c) || c == '\u{fffd}') {
            return Some(reader.error(word.span.clone(), "a control character cannot be part of a term"));
        }
        let table = self.chart.table;
        let is_name = |kind: LexemeKind| match kind {
            LexemeKind::Leaf(kind) => table.kinds[kind] != PhraseKind::Root(tag::UNKNOWN) || signature.has_variables(),
            LexemeKind::Terminal(terminal) => {
                table.vocabulary.declared(table.vocabulary.text(terminal)) == Some(terminal)
            }
        };
        if word.class != WordClass::Word
            || self.chart.lattice.at(place).iter().any(|lexeme| lexeme.end as usize > place && is_name(lexeme.kind))
        {
            return None;
        }
        let mut known = signature.words();
        let text = word.text;
        let error = match reader.reading {
            ReadingMode::Input(defined) => {
                known.extend(defined.iter().map(String::as_str).collect::<BTreeSet<_>>());
                let message = format!("`{text}` is unknown in {}", signature.language);
                self.with_choices(reader.error(word.span.clone(), message))
            }
            _ => {
                let stems: Vec<_> = signature.sorts.iter().flat_map(|sort| sort.stems.clone()).collect();
                let error = reader.error(word.span.clone(), format!("unknown constructor or metavariable `{text}`"));
                error.help(format!("metavariables are {}, with digits or primes", stems.join(", ")))
            }
        };
        Some(error.suggest(text, known))
    }

    /// Names a misspelt keyword before the mistake, which was read as a name and is its likely cause.
    pub fn with_typo_hint(&self, error: Error) -> Error {
        if error.names_remedy {
            return error;
        }
        let keywords = self.reader.signature.words();
        let words = self.chart.words[..self.chart.words.len().min(self.place + 1)].iter().rev().take(2 * LOOKED_AT);
        for word in words.filter(|word| word.class == WordClass::Word && !self.reader.signature.has_terminal(word.text))
        {
            let text = word.text;
            match closest(text, keywords.iter().copied()).filter(|_| !self.reader.is_defined(text)) {
                Some(meant) if meant.eq_ignore_ascii_case(text) => {
                    return error.help(format!("`{text}` is written `{meant}`: case matters"));
                }
                Some(meant) if text.len() > 2 => {
                    return error.help(format!("`{text}` is read as a name; did you mean `{meant}`?"));
                }
                _ => {}
            }
        }
        error
    }

    /// Whether the text can be read at all in another notation.
    fn reads_in(&self, signature: &Signature) -> bool {
        let reader = Reader { signature, ..self.reader.for_trial().quietly() };
        let Ok((words, span)) = reader.checked_words(self.span.clone()) else { return false };
        [StartSymbols::any_term(signature), StartSymbols::claim(&reader)].iter().any(|starts| {
            Parser::new(&reader, &words, span.clone(), starts).parse().is_ok_and(|parsed| !parsed.is_empty())
        })
    }
}
