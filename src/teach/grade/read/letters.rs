//! Whether a file of answers has one letter a variable, as in `(λxy.x)ab`.

use super::definitions::WrittenDefinition;
use super::phrases::PhraseReader;
use crate::syntax::{JudgmentId, Reader, Result, Span};
use crate::term::{Symbol, Term, tag};

/// A text that may show how variables are written. A premise does not, since its free variables may be bound below it.
pub enum Passage {
    Definition(Span),
    Claim(Span),
    Configuration(Span, JudgmentId),
}

#[derive(Default)]
pub struct Passages {
    /// Those with which an exercise starts.
    pub first: Vec<Passage>,
    pub later: Vec<Passage>,
}

impl Passage {
    fn span(&self) -> &Span {
        match self {
            Passage::Definition(span) | Passage::Claim(span) | Passage::Configuration(span, _) => span,
        }
    }

    fn read(&self, reader: &Reader) -> Result<Vec<Term>> {
        match self {
            Passage::Definition(span) => Ok(vec![reader.subject(span.clone())?]),
            Passage::Claim(span) => Ok(Reader { has_blanks: true, ..reader.clone() }.claim(span.clone())?.terms),
            Passage::Configuration(span, step) => {
                Ok(reader.configuration(span.clone(), *step)?.into_iter().flatten().collect())
            }
        }
    }
}

impl PhraseReader<'_> {
    /// The terms that start exercises decide. If they read the same either way, a later term does.
    pub fn means_letters(&self, passages: &Passages) -> bool {
        if !self.language().signature.has_binders() {
            return false;
        }
        let shows = |passage: &Passage| self.shows_letters(passage.span(), |reader| passage.read(reader));
        let terms = |passage: &Passage, letters: bool| {
            let phrases = self.quietly().with_letters(letters);
            phrases.with_reader(passage.span(), |reader| passage.read(reader)).ok()
        };
        let is_same = |passage: &Passage| terms(passage, false) == terms(passage, true);
        let is_long = |name: &Symbol| name.text().chars().filter(|c| c.is_alphabetic()).count() > 1;
        let has_long_name = |passage: &Passage| {
            let mut free = terms(passage, false).into_iter().flatten().flat_map(|term| term.free_variables());
            free.any(|name| name.space() == tag::NAME && is_long(&name) && !self.is_defined(&name.text()))
        };
        let only_letters_fit =
            |passage: &Passage| shows(passage) || (has_long_name(passage) && terms(passage, true).is_some());
        passages.first.iter().any(shows)
            || (passages.first.iter().all(is_same) && passages.later.iter().any(only_letters_fit))
    }

    /// Whether a definition of a name that has a meaning already gives it that meaning again.
    pub fn agrees_with_name(&self, definition: &WrittenDefinition) -> bool {
        let Ok(meaning) = self.quietly().term(definition.name.clone(), &[]) else { return false };
        [false, true].into_iter().any(|letters| {
            let phrases = self.quietly().with_letters(letters);
            phrases.term(definition.body.clone(), &[]).is_ok_and(|term| term == meaning)
        })
    }
}
