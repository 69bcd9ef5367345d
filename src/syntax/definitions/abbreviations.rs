//! Type abbreviations, such as `T = Nat → Nat`. They are unfolded on reading.

use rustc_hash::{FxHashMap, FxHashSet};

use super::unfolding::{DefinitionSides, check_size, left_out, with_meanings};
use crate::limits::deep;
use crate::syntax::error::Mistakes;
use crate::syntax::{Reader, Result, Span};
use crate::term::{Symbol, Term, tag};

/// Names and the types they stand for, with no abbreviation left in any type.
#[derive(Clone, Default)]
pub struct Abbreviations {
    unfolded: FxHashMap<Symbol, Term>,
    /// Those that are read but not yet unfolded; `None` marks one that is being unfolded.
    pending: FxHashMap<Symbol, Option<(Term, DefinitionSides)>>,
    /// The names whose definitions have a mistake.
    pub left_out: FxHashSet<Symbol>,
}

impl Abbreviations {
    /// Adds those definitions that are of types, which may use each other in any order, and gives back the others.
    pub fn define(
        &mut self,
        reader: &Reader,
        written: Vec<DefinitionSides>,
        mistakes: &mut Mistakes,
    ) -> Vec<DefinitionSides> {
        let mut others = Vec::new();
        let mut order = Vec::new();
        for definition in written {
            let word = reader.source.word(definition.name.clone());
            let name = Symbol::new(&word);
            match mistakes.record(self.read(reader, &word, &definition.body)) {
                Some(None) => others.push(definition),
                Some(Some(_)) if reader.signature.has_terminal(&word) => {
                    let message = format!("`{word}` is a keyword, and cannot be defined");
                    mistakes.add(reader.error(definition.name, message));
                }
                Some(Some(meaning)) => {
                    self.left_out.remove(&name);
                    self.pending.insert(name, Some((meaning, definition)));
                    order.push(name);
                }
                None => {
                    self.left_out.insert(name);
                }
            }
        }
        for name in order {
            mistakes.record(self.resolve(reader, name));
        }
        others
    }

    /// Unfolds a pending definition, after those that it uses.
    fn resolve(&mut self, reader: &Reader, name: Symbol) -> Result<()> {
        let Some((written, definition)) = self.pending.get_mut(&name).and_then(Option::take) else { return Ok(()) };
        let unfolded = self.resolve_used(reader, name, &written, &definition.name);
        let unfolded = unfolded.and_then(|()| self.unfold(reader, &written, &definition.body));
        self.pending.remove(&name);
        if unfolded.is_err() {
            self.left_out.insert(name);
        }
        self.unfolded.insert(name, unfolded?);
        Ok(())
    }

    fn resolve_used(&mut self, reader: &Reader, name: Symbol, written: &Term, place: &Span) -> Result<()> {
        for used in type_names(reader, written) {
            let has_earlier_meaning = used == name && self.unfolded.contains_key(&name);
            if matches!(self.pending.get(&used), Some(None)) && !has_earlier_meaning {
                let error = reader.error(place.clone(), format!("the definition of the type `{name}` needs itself"));
                return Err(error.help("a definition is an abbreviation, so it cannot mention itself"));
            }
            deep(|| self.resolve(reader, used))?;
        }
        Ok(())
    }

    /// The body of a definition as a type, if that is what it is.
    fn read(&self, reader: &Reader, name: &str, body: &Span) -> Result<Option<Term>> {
        let signature = reader.signature;
        let Some(types) = signature.sort_admitting(tag::UNKNOWN).filter(|_| Reader::is_type_name(name)) else {
            return Ok(None);
        };
        let trying = reader.for_trial().quietly();
        // A judgment about types, as `σ <: τ` is, does not make a type a term.
        let mut terms = signature.subjects();
        terms.retain(|&sort| !signature.sorts[sort].admits(tag::UNKNOWN));
        let is_term = || !terms.is_empty() && trying.term_in(body.clone(), terms.clone()).is_ok();
        let Ok(meaning) = trying.term(body.clone(), types) else {
            // Where it starts as only a type can, the mistake is in the type.
            let first = reader.plain_words(body.clone())?.into_iter().find(|word| word.text != "(");
            let starts_a_type =
                |sort| signature.constructors_of(sort).filter_map(|constructor| constructor.form.terminals().next());
            let is_type = first.is_some_and(|word| {
                word.text.starts_with(char::is_uppercase) && starts_a_type(types).any(|start| start == word.text)
            });
            return if is_type && !is_term() { reader.term(body.clone(), types).map(Some) } else { Ok(None) };
        };
        // A name alone reads as a term too.
        let is_known = |name: Symbol| self.unfolded.contains_key(&name) || self.pending.contains_key(&name);
        // In the files of TAPL's checkers a capital starts a type, so `{}` is one there.
        let is_nameless = type_names(reader, &meaning).next().is_none();
        let is_type = !is_term() || type_names(reader, &meaning).any(is_known) || (reader.redefines && is_nameless);
        if is_type { reader.term(body.clone(), types).map(Some) } else { Ok(None) }
    }

    /// A term or a type with each abbreviation replaced by what it stands for.
    pub fn unfold(&self, reader: &Reader, term: &Term, span: &Span) -> Result<Term> {
        if self.unfolded.is_empty() && self.left_out.is_empty() {
            return Ok(term.clone());
        } else if let Some(name) = type_names(reader, term).find(|name| self.left_out.contains(name)) {
            return Err(left_out(reader, name, span));
        }
        // Where types can be bound, their names are variables. Elsewhere they are leaves.
        let term = match reader.signature.type_variables() {
            Some(space) => {
                let variables = term.free_variables().into_iter().filter(|name| name.space() == space);
                let meaning = |name: Symbol| Some((name, self.unfolded.get(&Symbol::new(&name.text()))?.clone()));
                with_meanings(term, variables.filter_map(meaning).collect(), &|binder| binder.space() == space)
            }
            None => term.rewrite(&mut |part| self.unfolded.get(&part.name().filter(|_| is_named_type(part))?).cloned()),
        };
        check_size(reader, &term, span).map(|()| term)
    }
}

fn is_named_type(term: &Term) -> bool {
    matches!(term.tag(), tag::UNKNOWN | tag::BASE)
}

/// The unknowns, the base types and the free type variables of a type.
fn type_names(reader: &Reader, written_type: &Term) -> impl Iterator<Item = Symbol> {
    let space = reader.signature.type_variables();
    let variables = written_type.free_variables().into_iter().filter(move |name| Some(name.space()) == space);
    let named = written_type.subterms().filter(|part| is_named_type(part)).filter_map(Term::name);
    named.chain(variables.map(|name| Symbol::new(&name.text())))
}
