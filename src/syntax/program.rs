//! A file of definitions and terms.

use std::rc::Rc;
use std::sync::Arc;

use super::entries::entries;
use super::error::Mistakes;
use super::parse::{Kind, Parsed, Sought};
use super::stretch::Stretches;
use super::{
    Claim, Definitions, Error, Reader, Reading, Result, Signature, Source, Span, Style, remarks, without_comments,
};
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

#[derive(Clone)]
pub struct Program {
    pub source: Arc<Source>,
    pub items: Vec<Item>,
    pub definitions: Rc<Definitions>,
    /// Remarks and warnings about how the text was read.
    pub notes: Vec<Error>,
    /// Some term showed that each letter is a variable.
    pub has_letters: bool,
    /// Why each item that is left out cannot be run, in the order of the file.
    pub refused: Vec<Error>,
}

impl Program {
    /// Reads a file in which the `inherited` definitions hold, with the reader that `adjust` sets up.
    ///
    /// An item with a mistake is left out, and so is each that needs it.
    pub fn read(
        source: &Arc<Source>,
        signature: &Signature,
        inherited: &Definitions,
        adjust: impl Fn(&mut Reader),
    ) -> Result<Program> {
        let source = &source.for_notation(signature);
        let text = without_comments(source, signature)?;
        let mut plain = Reader::new(signature, source, &text, Reading::Input(&inherited.names));
        adjust(&mut plain);
        remarks::unknown_commands(&plain);
        let mut definitions = inherited.clone();
        let mut mistakes = Mistakes::default();
        let items = match signature.courtesies.read_file {
            Some(read_file) => read_file(&plain, &mut definitions, &mut mistakes)?,
            None => {
                let mut stretches = Stretches::new(&plain, &mut definitions, &mut mistakes);
                for part in source.parts() {
                    stretches.add_file(entries(&plain, part.span));
                }
                stretches.finish()
            }
        };
        Ok(Program {
            source: source.clone(),
            items,
            definitions: Rc::new(definitions),
            notes: plain.findings.sorted_notes(),
            has_letters: plain.findings.letters.get(),
            refused: mistakes.sorted(),
        })
    }

    /// The program, unless an item of it is left out.
    pub fn whole(self) -> Result<Program> {
        let Some((first, others)) = self.refused.split_first() else { return Ok(self) };
        // A warning may name the cause.
        let warnings = self.notes.iter().filter(|note| note.is_warning());
        Err(first.clone().before(others.iter().chain(warnings).cloned().collect()))
    }

    /// The program, unless it has nothing to run.
    pub fn with_terms(self) -> Result<Program> {
        if !self.items.is_empty() {
            return Ok(self);
        }
        let source = self.whole()?.source;
        let error = Error::new(format!("{} holds no term", source.name));
        let has_definition = source.text.contains('=') || source.text.contains(super::DEFINING_SIGNS);
        Err(if has_definition {
            error.help("add a line that uses the definitions, or give one after -e")
        } else {
            error
        })
    }

    /// What matters most about how it was read, on one line.
    pub fn remark(&self) -> Option<String> {
        let mistake = self.refused.first().map(|mistake| format!("left out: {}", mistake.placed_summary()));
        mistake.or_else(|| self.notes.first().map(Error::summary))
    }
}

impl Reader<'_> {
    /// What the text is: a judgment, the inputs of some, or a term.
    pub(super) fn readings(&self, span: Span) -> Result<Vec<Parsed>> {
        let kinds = self.judgments().map(Kind::Judgment).chain(self.judgments().map(Kind::Configuration));
        let sought = Sought { sorts: self.signature.subjects(), kinds: kinds.collect(), is_start: false };
        Reader { has_blanks: true, ..self.clone() }.parse(span, &sought)
    }

    /// A term or a goal, with its definitions unfolded.
    pub fn item(&self, definitions: &mut Definitions, span: Span) -> Result<Item> {
        let readings = self.words_or_letters(
            definitions,
            span.clone(),
            |reader| reader.readings(span.clone()),
            |readings| {
                let first = &readings[0];
                if first.kind.is_some() { first.term.children() } else { std::slice::from_ref(&first.term) }
            },
        )?;
        let mut goals = Vec::new();
        let mut bare = None;
        for Parsed { kind, term, .. } in readings {
            let (judgment, inputs) = match kind {
                Some(Kind::Judgment(id) | Kind::Configuration(id)) => {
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
        let flaw = goals.iter().flat_map(|goal| &goal.terms).chain([&term]).find_map(self.signature.courtesies.flaw);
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
        Err(self
            .error(place, "`?` stands for an output of a judgment, but this is an input")
            .help("write the term here"))
    }
}
