//! A file of definitions and terms.

use std::rc::Rc;
use std::sync::Arc;

use super::items::{items, without_comments};
use super::parse::{Kind, Parsed, Sought};
use super::stretch::{Declaration, Refusals, Stretch};
use super::{Claim, Definitions, Error, Reader, Reading, Result, Signature, Source, Span, Style, scan};
use crate::term::{Symbol, Term, tag};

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
    /// Why each item that is left out cannot be run.
    pub refused: Vec<Error>,
}

impl Program {
    /// Reads a file in which the `inherited` definitions hold, with the reader that `adjust` sets up.
    pub fn read(
        source: &Arc<Source>,
        signature: &Signature,
        inherited: &Definitions,
        adjust: impl Fn(&mut Reader),
    ) -> Result<Program> {
        let text = without_comments(source, signature)?;
        let mut plain = Reader::new(signature, source, &text, Reading::Input(&inherited.names));
        adjust(&mut plain);
        let mut definitions = inherited.clone();
        if let Some(read_file) = signature.courtesies.read_file {
            let items = read_file(&plain, &mut definitions)?;
            let definitions = Rc::new(definitions);
            return Ok(Program {
                source: source.clone(),
                items,
                definitions,
                notes: Vec::new(),
                has_letters: false,
                refused: Vec::new(),
            });
        }
        let mut read = Vec::new();
        let mut refusals = Refusals::default();
        let mut stretch = Stretch::default();
        let mut digits = false;
        for span in items(&text, signature) {
            let defined = definition(&plain, span.clone());
            let declared = text[span.clone()].strip_suffix('/').map(str::trim_end).filter(|name| scan::is_word(name));
            let is_defined = |name: &str| definitions.knows(Symbol::new(name)) || stretch.defines(&plain, name);
            if let Some(declaration) = Declaration::of(&plain, &span, is_defined).filter(|_| defined.is_none()) {
                if let Declaration::Variable(name) = declaration {
                    refusals.refuse_assumption(&plain, span, name);
                }
                continue;
            }
            if refusals.refuses(&plain, &span, defined.as_ref()) {
                continue;
            }
            let name = defined.as_ref().map(|(name, _)| &text[name.clone()]);
            let is_taken = |name: &str| definitions.knows(Symbol::new(name)) && !inherited.knows(Symbol::new(name));
            if plain.redefines && name.is_some_and(|name| is_taken(name) || stretch.ends_before(&plain, name)) {
                read.extend(std::mem::take(&mut stretch).read(&plain, &mut definitions, &mut digits)?);
            }
            match (defined, declared) {
                (Some(parts), _) => stretch.written.push(parts),
                (None, Some(name)) if signature.has_binders() => drop(definitions.declared.insert(Symbol::new(name))),
                _ => stretch.terms.push(span),
            }
        }
        read.extend(stretch.read(&plain, &mut definitions, &mut digits)?);
        let notes = plain.findings.notes.take();
        let definitions = Rc::new(definitions);
        Ok(Program {
            source: source.clone(),
            items: read,
            definitions,
            notes,
            has_letters: plain.findings.letters.get(),
            refused: refusals.errors,
        })
    }

    /// The program, unless it has nothing to run.
    pub fn with_terms(self) -> Result<Program> {
        if !self.items.is_empty() {
            return Ok(self);
        } else if let Some(refusal) = self.refused.first() {
            return Err(refusal.clone());
        }
        let error = Error::new(format!("{} holds no term", self.source.name));
        Err(if self.source.text.contains('=') { error.help("add a line that uses the definitions") } else { error })
    }
}

/// The name and the body of `def name = term`, or of `name = term` where that reads as nothing else.
pub fn definition(reader: &Reader, span: Span) -> Option<(Span, Span)> {
    let text = reader.text;
    let mut tokens = scan::tokens(&text[span.clone()]).peekable();
    let is_forced = tokens.next_if(|(_, word)| *word == "def").is_some();
    let ((start, name), (mut at, mut sign)) = (tokens.next()?, tokens.next()?);
    if sign == ":" && (is_forced || !reader.signature.has_terminal(":=")) {
        (at, sign) = tokens.next()?;
    }
    let body = span.start + at + 1..span.end;
    if !scan::is_word(name)
        || sign != "="
        || text[body.clone()].starts_with(['>', '='])
        || reader.signature.courtesies.whole_file
    {
        return None;
    }
    let other = Reader { findings: Rc::default(), ..reader.quietly() };
    let is_other = !is_forced
        && (other.readings(span.clone()).is_ok()
            || text[body.clone()].contains('⊢')
            || text[body.clone()].contains("|-"));
    (!is_other).then(|| (span.start + start..span.start + start + name.len(), scan::trim(text, body)))
}

impl Reader<'_> {
    /// What the text is: a judgment, the inputs of some, or a term.
    fn readings(&self, span: Span) -> Result<Vec<Parsed>> {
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
