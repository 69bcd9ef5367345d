//! Definitions of terms: abbreviations that are unfolded on reading, and folded again on screen.

use rustc_hash::{FxHashMap, FxHashSet};

use super::abbreviations::Abbreviations;
use super::synonyms::Synonyms;
use super::unfolding::{check_size, has_substitution, left_out, with_meanings};
use crate::limits::deep;
use crate::syntax::error::Mistakes;
use crate::syntax::{Error, Reader, Result, Source, Span};
use crate::term::{Symbol, Term, tag};

/// Names and the terms they stand for, with no defined name left in any term.
#[derive(Clone, Default)]
pub struct Definitions {
    pub names: FxHashSet<String>,
    /// Free variables that were declared, as TAPL's `x/;` does.
    pub declared: FxHashSet<Symbol>,
    unfolded: FxHashMap<Symbol, Meaning>,
    /// Every variable that is free in some definition.
    free: FxHashSet<Symbol>,
    /// By the start of their names, such as `Id_`.
    families: FxHashMap<String, Family>,
    synonyms: Synonyms,
    /// Definitions that are read but not yet unfolded; `None` marks one that is being unfolded.
    pending: FxHashMap<Symbol, Option<Pending>>,
    /// Those that are being unfolded, the outermost first.
    unfolding: Vec<Symbol>,
    /// The names whose definitions have a mistake.
    left_out: FxHashSet<Symbol>,
    pub types: Abbreviations,
}

/// An unfolded term. Walking it to see whether it is closed would make a chain of definitions take quadratic time.
#[derive(Clone)]
struct Meaning {
    term: Term,
    is_closed: bool,
}

/// A definition such as `Id_τ`, whose subscript is an unknown of its body.
#[derive(Clone, Copy)]
struct Family {
    name: Symbol,
    parameter: Symbol,
}

#[derive(Clone)]
struct Pending {
    body: Term,
    span: Span,
    /// What the name means in its own body, where a name may be defined again.
    earlier: Option<Meaning>,
}

impl Definitions {
    /// Adds definitions that may use each other in any order. They take the place of earlier ones of the same name.
    pub fn define(&mut self, reader: &Reader, written: Vec<(Span, Term)>) -> Result<()> {
        let mut seen = FxHashSet::default();
        if let Some((span, _)) = written.iter().find(|(span, _)| !seen.insert(reader.source.word(span.clone()))) {
            return Err(defined_twice(reader, span));
        }
        let mut mistakes = Mistakes::default();
        self.define_each(reader, written, &mut mistakes);
        mistakes.into_result()
    }

    /// Adds definitions of distinct names, and leaves out those that have a mistake.
    pub fn define_each(&mut self, reader: &Reader, written: Vec<(Span, Term)>, mistakes: &mut Mistakes) {
        let mut order = Vec::new();
        for (span, body) in written {
            let word = &*reader.source.word(span.clone());
            let name = Symbol::new(word);
            self.add_family(word, &body);
            let declared = self.declared.contains(&name).then(|| Meaning::of(Term::variable_named(name)));
            let earlier = self.forget(name).or(declared).filter(|_| reader.redefines);
            self.pending.insert(name, Some(Pending { body, span: span.clone(), earlier }));
            self.names.insert(word.into());
            order.push((name, span));
        }
        let mut fresh = Vec::new();
        for (name, span) in order {
            if !self.left_out.contains(&name)
                && let Some(Some(meaning)) = mistakes.record(self.resolve(reader, name, &span))
                && self.is_folded(name, &meaning)
            {
                fresh.push((name, meaning.term));
            }
        }
        self.synonyms.add(fresh);
    }

    fn add_family(&mut self, word: &str, body: &Term) {
        if let Some((family, parameter)) = word.rsplit_once('_').map(|(family, rest)| (family, Symbol::new(rest)))
            && body.has_unknown()
            && body.subterms().any(|part| part.tag() == tag::UNKNOWN && part.name() == Some(parameter))
        {
            self.families.insert(format!("{family}_"), Family { name: Symbol::new(word), parameter });
        }
    }

    /// Takes away what a name means, and gives that.
    fn forget(&mut self, name: Symbol) -> Option<Meaning> {
        self.left_out.remove(&name);
        self.types.left_out.remove(&name);
        let old = self.unfolded.remove(&name)?;
        self.synonyms.remove(name, &old.term);
        Some(old)
    }

    /// Makes a name a free variable from here on.
    pub fn undefine(&mut self, word: &str) {
        self.forget(Symbol::new(word));
        self.names.remove(word);
    }

    /// Makes each use of a name a mistake, because its definition has one.
    pub fn leave_out(&mut self, word: &str) {
        let name = Symbol::new(word);
        self.forget(name);
        self.left_out.insert(name);
        if Reader::is_type_name(word) {
            self.types.left_out.insert(name);
        }
    }

    /// Whether a term is shown by its name. A name that is a free variable elsewhere in the file would mislead.
    fn is_folded(&self, name: Symbol, meaning: &Meaning) -> bool {
        meaning.term.size() > 1 && meaning.is_closed && !self.declared.contains(&name)
    }

    pub fn meaning(&self, name: &str) -> Option<&Term> {
        self.unfolded.get(&Symbol::new(name)).map(|meaning| &meaning.term)
    }

    /// The names under which this term is defined.
    pub fn names_of(&self, term: &Term) -> &[Symbol] {
        self.synonyms.of(term)
    }

    /// Whether the name is defined, declared, or an instance of a definition that takes a type.
    pub fn knows(&self, name: Symbol) -> bool {
        self.names.contains(&*name.text()) || self.declared.contains(&name) || self.family(&name.text()).is_some()
    }

    /// The family of which a word is an instance, after the offset of the word's subscript.
    fn family(&self, word: &str) -> Option<(usize, Family)> {
        word.match_indices('_').find_map(|(at, _)| Some((at + 1, *self.families.get(&word[..=at])?)))
    }

    /// The term with every defined name replaced by its definition, and every inner substitution carried out.
    pub fn unfold(&mut self, reader: &Reader, term: &Term, span: &Span) -> Result<Term> {
        Ok(self.expand(reader, term, span, None)?.term)
    }

    /// `earlier` is a name that is being defined again, with the meaning that it has in its own new body.
    fn expand(
        &mut self,
        reader: &Reader,
        written: &Term,
        span: &Span,
        earlier: Option<(Symbol, Meaning)>,
    ) -> Result<Meaning> {
        let written = self.types.unfold(reader, written, span)?;
        let mut meanings = FxHashMap::default();
        let mut is_closed = true;
        for name in written.free_variables() {
            let meaning = match &earlier {
                Some((own, meaning)) if *own == name => Some(meaning.clone()),
                _ => deep(|| self.resolve(reader, name, span))?,
            };
            if !meaning.as_ref().is_some_and(|meaning| meaning.is_closed) {
                is_closed = false;
                self.free.insert(name);
            }
            meanings.extend(meaning.map(|meaning| (name, meaning.term)));
        }
        let is_unfolded = !meanings.is_empty();
        let mut term = with_meanings(&written, meanings, &|binder| self.free.contains(&binder));
        if is_unfolded {
            check_size(reader, &term, span)?;
        }
        if has_substitution(&written) {
            // A substitution that is a whole item is worked case by case.
            term = if self.unfolding.is_empty() { term.map_children(Term::substituted) } else { term.substituted() };
            check_size(reader, &term, span)?;
        }
        Ok(Meaning { term, is_closed })
    }

    fn resolve(&mut self, reader: &Reader, name: Symbol, used: &Span) -> Result<Option<Meaning>> {
        if let Some(meaning) = self.unfolded.get(&name) {
            return Ok(Some(meaning.clone()));
        } else if self.left_out.contains(&name) {
            return Err(left_out(reader, name, used));
        }
        let meaning = match self.pending.get_mut(&name).map(Option::take) {
            Some(Some(Pending { body, span, earlier })) => {
                self.unfolding.push(name);
                let meaning = self.expand(reader, &body, &span, earlier.map(|meaning| (name, meaning)));
                let meaning = meaning.and_then(|meaning| without_cell(reader, &span, meaning));
                self.unfolding.pop();
                self.pending.remove(&name);
                if meaning.is_err() {
                    self.left_out.insert(name);
                }
                meaning?
            }
            Some(None) => {
                let cycle = self.unfolding.iter().skip_while(|&&other| other != name).chain([&name]);
                let cycle: Vec<_> = cycle.map(Symbol::to_string).collect();
                let error =
                    reader.error(used.clone(), format!("the definitions form a cycle: {}", cycle.join(" uses ")));
                return Err(error.help("a definition is an abbreviation, so it cannot mention itself"));
            }
            None => match self.instance(reader, name, used)? {
                Some(meaning) => meaning,
                None => return Ok(None),
            },
        };
        self.unfolded.insert(name, meaning.clone());
        Ok(Some(meaning))
    }

    /// `Id_Bool`, from the definition of `Id_τ`.
    fn instance(&mut self, reader: &Reader, name: Symbol, used: &Span) -> Result<Option<Meaning>> {
        let word = name.text();
        let Some((at, Family { name: general, parameter })) = self.family(&word) else { return Ok(None) };
        let Some(general) = self.resolve(reader, general, used)? else { return Ok(None) };
        let source = Source::new(&reader.source.name, &word[at..].replace('{', "(").replace('}', ")"));
        let subscript = Reader { source: &source, text: &source.text, ..reader.clone() };
        let given = subscript.term_in(0..source.text.len(), reader.signature.types().into_iter().collect());
        let given = given.map_err(|error| reader.error(used.clone(), format!("in `{word}`: {}", error.message)))?;
        let given = self.types.unfold(reader, &given, used)?;
        let term = general.term.rewrite(&mut |part| {
            if part.has_unknown() {
                (part.name() == Some(parameter)).then(|| given.clone())
            } else {
                Some(part.clone())
            }
        });
        self.free.extend(given.free_variables());
        let meaning = Meaning::of(term);
        if self.is_folded(name, &meaning) {
            self.synonyms.add(vec![(name, meaning.term.clone())]);
        }
        Ok(Some(meaning))
    }
}

impl Meaning {
    fn of(term: Term) -> Meaning {
        Meaning { is_closed: term.free_variables().is_empty(), term }
    }
}

/// Refuses a definition that holds a cell, where its writer expects it to be evaluated once and the cell to be shared.
fn without_cell(reader: &Reader, name: &Span, meaning: Meaning) -> Result<Meaning> {
    if !reader.points_to_cell.as_ref().is_some_and(|points_to_cell| points_to_cell(&meaning.term)) {
        return Ok(meaning);
    }
    let word = &reader.text[name.clone()];
    let message = format!("paso keeps no cell from one item to the next, so `{word}`, which holds one, is left out");
    Err(reader.error(name.clone(), message).help(format!("to share a cell, write one term: `let {word} = … in …`")))
}

pub fn defined_twice(reader: &Reader, name: &Span) -> Error {
    reader.error(name.clone(), format!("`{}` is defined twice", reader.source.word(name.clone())))
}
