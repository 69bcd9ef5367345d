//! Definitions: abbreviations that are unfolded on reading, and folded again on screen.

use rustc_hash::{FxHashMap, FxHashSet};

use super::abbreviations::Abbreviations;
use super::{Reader, Result, Source, Span};
use crate::limits::{TERM_DEPTH, TERM_SIZE, deep};
use crate::term::{Symbol, Term, tag};

/// Names and the terms they stand for, with no defined name left in any term.
#[derive(Clone, Default)]
pub struct Definitions {
    pub names: FxHashSet<String>,
    /// Free variables that were declared, as TAPL's `x/;` does.
    pub(super) declared: FxHashSet<Symbol>,
    unfolded: FxHashMap<Symbol, Term>,
    /// For `Id_τ`, the key `Id_` gives the unknown τ and the whole name.
    families: FxHashMap<String, (Symbol, Symbol)>,
    /// The names of each closed term, the preferred one first.
    folded: FxHashMap<Term, Vec<Symbol>>,
    /// Definitions that are read but not yet unfolded; `None` marks one that is being unfolded.
    pending: FxHashMap<Symbol, Option<(Term, Span)>>,
    pub(super) types: Abbreviations,
}

impl Definitions {
    /// Adds definitions that may use each other in any order. They take the place of earlier ones of the same name.
    pub fn define(&mut self, reader: &Reader, written: Vec<(Span, Term)>) -> Result<()> {
        let mut order = Vec::new();
        for (span, term) in written {
            let word = &*reader.source.word(span.clone());
            let name = Symbol::new(word);
            if let Some(old) = self.unfolded.remove(&name).and_then(|old| self.folded.get_mut(&old)) {
                old.retain(|&other| other != name);
            }
            if let Some((family, parameter)) = word.rsplit_once('_').map(|(family, rest)| (family, Symbol::new(rest)))
                && term.has_unknown()
                && term.subterms().any(|part| part.tag() == tag::UNKNOWN && part.name() == Some(parameter))
            {
                self.families.insert(format!("{family}_"), (parameter, name));
            }
            if self.pending.insert(name, Some((term, span.clone()))).is_some() {
                return Err(reader.error(span, format!("`{word}` is defined twice")));
            }
            self.names.insert(word.into());
            order.push((name, span));
        }
        let mut fresh = Vec::new();
        for (name, span) in order {
            fresh.extend(self.resolve(reader, name, &span, &mut Vec::new())?.map(|term| (name, term)));
        }
        for (name, term) in fresh.into_iter().rev() {
            self.name(name, term);
        }
        Ok(())
    }

    /// The body of a new definition of a name, in which that name means what it did so far.
    pub(super) fn with_old_meaning(&self, name: &str, body: &Term) -> Term {
        match self.unfolded.get(&Symbol::new(name)) {
            Some(old) => body.substitute(&Term::variable(name), old, &mut Vec::new()),
            None => body.clone(),
        }
    }

    fn name(&mut self, name: Symbol, term: Term) {
        if term.size() > 1 && term.free_variables().is_empty() {
            self.folded.entry(term).or_default().insert(0, name);
        }
    }

    pub fn meaning(&self, name: &str) -> Option<&Term> {
        self.unfolded.get(&Symbol::new(name))
    }

    /// The names under which this term is defined.
    pub fn names_of(&self, term: &Term) -> &[Symbol] {
        self.folded.get(term).map_or(&[], Vec::as_slice)
    }

    /// Whether the name is defined, declared, or an instance of a definition that takes a type.
    pub(super) fn knows(&self, name: Symbol) -> bool {
        self.names.contains(&*name.text()) || self.declared.contains(&name) || self.family(&name.text()).is_some()
    }

    fn family(&self, word: &str) -> Option<(usize, (Symbol, Symbol))> {
        word.match_indices('_').find_map(|(at, _)| Some((at + 1, *self.families.get(&word[..=at])?)))
    }

    /// The term with every defined name replaced by its definition, and every inner substitution carried out.
    pub fn unfold(&mut self, reader: &Reader, term: &Term, span: &Span) -> Result<Term> {
        self.expand(reader, term, span, &mut Vec::new())
    }

    fn expand(&mut self, reader: &Reader, term: &Term, span: &Span, trail: &mut Vec<Symbol>) -> Result<Term> {
        let mut term = self.types.unfold(reader, term, span)?;
        for name in term.free_variables() {
            if let Some(definition) = deep(|| self.resolve(reader, name, span, trail))? {
                term = term.substitute(&Term::variable_named(name), &definition, &mut Vec::new());
                check_size(reader, &term, span)?;
            }
        }
        if trail.is_empty() && !term.subterms().any(|part| part.tag() == tag::SUBST) {
            return Ok(term);
        }
        let term = if trail.is_empty() { term.map_children(Term::substituted) } else { term.substituted() };
        check_size(reader, &term, span).map(|()| term)
    }

    fn resolve(&mut self, reader: &Reader, name: Symbol, used: &Span, trail: &mut Vec<Symbol>) -> Result<Option<Term>> {
        if let Some(term) = self.unfolded.get(&name) {
            return Ok(Some(term.clone()));
        }
        let term = match self.pending.get_mut(&name).map(Option::take) {
            Some(Some((term, span))) => {
                trail.push(name);
                let term = self.expand(reader, &term, &span, trail)?;
                trail.pop();
                self.pending.remove(&name);
                term
            }
            Some(None) => {
                let cycle = trail.iter().skip_while(|&&other| other != name).chain([&name]);
                let cycle: Vec<_> = cycle.map(Symbol::to_string).collect();
                let error =
                    reader.error(used.clone(), format!("the definitions form a cycle: {}", cycle.join(" uses ")));
                return Err(error.help("a definition is an abbreviation, so it cannot mention itself"));
            }
            None => match self.instance(reader, name, used, trail)? {
                Some(term) => term,
                None => return Ok(None),
            },
        };
        self.unfolded.insert(name, term.clone());
        Ok(Some(term))
    }

    /// `Id_Bool`, from the definition of `Id_τ`.
    fn instance(
        &mut self,
        reader: &Reader,
        name: Symbol,
        used: &Span,
        trail: &mut Vec<Symbol>,
    ) -> Result<Option<Term>> {
        let word = name.text();
        let Some((at, (parameter, general))) = self.family(&word) else { return Ok(None) };
        let Some(general) = self.resolve(reader, general, used, trail)? else { return Ok(None) };
        let source = Source::new(&reader.source.name, &word[at..].replace('{', "(").replace('}', ")"));
        let subscript = Reader { source: &source, text: &source.text, ..reader.clone() };
        let given = subscript.term_in(0..source.text.len(), reader.signature.types().into_iter().collect());
        let given = given.map_err(|error| reader.error(used.clone(), format!("in `{word}`: {}", error.message)))?;
        let given = self.types.unfold(reader, &given, used)?;
        let term = general.rewrite(&mut |part| match part.has_unknown() {
            true => (part.name() == Some(parameter)).then(|| given.clone()),
            false => Some(part.clone()),
        });
        self.name(name, term.clone());
        Ok(Some(term))
    }
}

pub(super) fn check_size(reader: &Reader, term: &Term, span: &Span) -> Result<()> {
    if term.size() > TERM_SIZE {
        return Err(reader.too_large(span.clone()));
    }
    if term.depth() > TERM_DEPTH { Err(reader.too_deep(span.clone())) } else { Ok(()) }
}
