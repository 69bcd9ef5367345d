//! A term or a goal of a file.

use crate::syntax::parse::Parsed;
use crate::syntax::table::PhraseKind;
use crate::syntax::{Claim, Definitions, Reader, Result, Span, Style};
use crate::term::{Term, tag};

/// A term or a goal of a file, with its definitions unfolded.
#[derive(Clone)]
pub struct Item {
    /// The term, or the subject of the first goal.
    pub term: Term,
    /// The text reads as a term alone.
    pub is_bare: bool,
    /// The judgment that it is, with `?` for each output that is wanted, or else all those whose inputs it is.
    pub goals: Vec<Claim>,
    pub span: Span,
    /// How the user writes.
    pub style: Style,
}

impl Reader<'_> {
    /// A term or a goal, with its definitions unfolded.
    pub fn item(&self, definitions: &mut Definitions, span: Span) -> Result<Item> {
        let read = |reader: &Reader| reader.readings(span.clone());
        let readings = self.words_or_letters(definitions, span.clone(), read, |readings| readings[0].terms())?;
        let mut goals = Vec::new();
        let mut bare = None;
        for Parsed { kind, term, .. } in readings {
            let (judgment, inputs) = match kind {
                Some(PhraseKind::Judgment(id) | PhraseKind::Configuration(id)) => {
                    (Some(id), &term.children()[..self.signature.judgments[id].inputs])
                }
                _ => (None, std::slice::from_ref(&term)),
            };
            self.refuse_blanks(inputs, &span)?;
            match judgment {
                Some(judgment) => {
                    let terms =
                        term.children().iter().map(|term| Ok(definitions.unfold(self, term, &span)?.substituted()));
                    goals.push(Claim { judgment, terms: terms.collect::<Result<_>>()? });
                }
                None => bare = Some(definitions.unfold(self, &term, &span)?),
            }
        }
        let style = Style {
            digits: self.findings.digits.get(),
            abstract_syntax: self.findings.abstract_syntax.take(),
            folded: true,
            ..Style::default()
        };
        let is_bare = bare.is_some();
        let term = bare.unwrap_or_else(|| goals[0].terms[self.signature.judgments[goals[0].judgment].subject].clone());
        let flaw = goals.iter().flat_map(|goal| &goal.terms).chain([&term]).find_map(self.signature.hooks.flaw);
        if let Some(flaw) = flaw {
            return Err(self.error(span, flaw));
        }
        Ok(Item { term, is_bare, goals, span, style })
    }

    fn refuse_blanks(&self, inputs: &[Term], span: &Span) -> Result<()> {
        let Some(offset) = self.text[span.clone()].find('?') else { return Ok(()) };
        if inputs.iter().flat_map(Term::subterms).all(|part| part.tag() != tag::BLANK) {
            return Ok(());
        }
        let place = span.start + offset..span.start + offset + 1;
        let error = self.error(place, "`?` stands for an output of a judgment, but this is an input");
        Err(error.help("write the term here"))
    }
}
