//! Type abbreviations, such as `T = Nat → Nat`. They are unfolded on reading.

use rustc_hash::FxHashMap;

use super::definitions::check_size;
use super::{Reader, Result, Span};
use crate::term::{Symbol, Term, tag};

/// Names and the types they stand for, with no abbreviation left in any type.
#[derive(Clone, Default)]
pub struct Abbreviations(FxHashMap<Symbol, Term>);

impl Abbreviations {
    /// Takes the definitions of types, each of which may use those above it, and gives back the others.
    pub fn define(&mut self, reader: &Reader, written: Vec<(Span, Span)>) -> Result<Vec<(Span, Span)>> {
        let mut others = Vec::new();
        let mut defined = Vec::new();
        let mut waiting = Vec::new();
        for (name, body) in written {
            let word = Symbol::new(&reader.source.word(name.clone()));
            let Some(meaning) = self.read(reader, &word.text(), &body)? else {
                others.push((name, body));
                continue;
            };
            let mentions = |own: &Term| type_names(reader, own).any(|other| other == word);
            let meaning = self.unfold(reader, &meaning, &body)?;
            if reader.signature.has_terminal(&word.text()) {
                return Err(reader.error(name, format!("`{word}` is a keyword, and cannot be defined")));
            } else if defined.contains(&word) {
                return Err(reader.error(name, format!("`{word}` is defined twice")));
            } else if mentions(&meaning) {
                let error = reader.error(name, format!("the definition of the type `{word}` needs itself"));
                return Err(error.help("a definition is an abbreviation, so it cannot mention itself"));
            }
            self.0.insert(word, meaning);
            defined.push(word);
            // An earlier type of the same stretch may have used this one already.
            for (earlier, span) in &waiting {
                let unfolded = self.unfold(reader, &self.0[earlier], span)?;
                self.0.insert(*earlier, unfolded);
            }
            waiting.push((word, body));
        }
        Ok(others)
    }

    /// The body of a definition as a type, if that is what it is.
    fn read(&self, reader: &Reader, name: &str, body: &Span) -> Result<Option<Term>> {
        let signature = reader.signature;
        let Some(types) = signature.sort_admitting(tag::UNKNOWN).filter(|_| Reader::is_type_name(name)) else {
            return Ok(None);
        };
        let trying = Reader { findings: Default::default(), ..reader.quietly() };
        let Ok(meaning) = trying.term(body.clone(), types) else {
            // Where it starts as only a type can, the mistake is in the type.
            let first = reader.plain_words(body.clone())?.into_iter().find(|word| word.text != "(");
            let starts_a_type = |sort| signature.constructors_of(sort).filter_map(|own| own.form.terminals().next());
            let is_type = first.is_some_and(|word| {
                word.text.starts_with(char::is_uppercase) && starts_a_type(types).any(|own| own == word.text)
            });
            let is_term = trying.subject(body.clone()).is_ok();
            return if is_type && !is_term { reader.term(body.clone(), types).map(Some) } else { Ok(None) };
        };
        // A name alone reads as a term too.
        let is_known = |name: Symbol| self.0.contains_key(&name);
        let is_type = trying.subject(body.clone()).is_err() || type_names(reader, &meaning).any(is_known);
        if is_type { reader.term(body.clone(), types).map(Some) } else { Ok(None) }
    }

    /// A term or a type with each abbreviation replaced by what it stands for.
    pub fn unfold(&self, reader: &Reader, term: &Term, span: &Span) -> Result<Term> {
        if self.0.is_empty() {
            return Ok(term.clone());
        }
        let mut term = term.rewrite(&mut |part| self.0.get(&part.name().filter(|_| is_named_type(part))?).cloned());
        for variable in term.free_variables() {
            let is_type = Some(variable.space()) == reader.signature.type_variables();
            if let Some(meaning) = self.0.get(&Symbol::new(&variable.text())).filter(|_| is_type) {
                term = term.substitute(&Term::variable_named(variable), meaning, &mut Vec::new());
            }
        }
        check_size(reader, &term, span).map(|()| term)
    }
}

fn is_named_type(term: &Term) -> bool {
    matches!(term.tag(), tag::UNKNOWN | tag::BASE)
}

/// The unknowns, the base types and the free type variables of a type.
fn type_names(reader: &Reader, own: &Term) -> impl Iterator<Item = Symbol> {
    let space = reader.signature.type_variables();
    let variables = own.free_variables().into_iter().filter(move |name| Some(name.space()) == space);
    let named = own.subterms().filter(|part| is_named_type(part)).filter_map(Term::name);
    named.chain(variables.map(|name| Symbol::new(&name.text())))
}
