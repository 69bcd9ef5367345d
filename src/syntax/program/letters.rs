//! Whether a name is a word, or a row of variables of one letter each, as slides write `λfx.f(fx)`.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::limits::{NOTES, TYPOS, deep};
use crate::syntax::lex::scan;
use crate::syntax::lex::word::{Word, letters};
use crate::syntax::{Definitions, Reader, Result, Span, closest};
use crate::term::{Symbol, Term, tag};

const USE_LETTERS: &str = "if each letter is a variable, use `--letters` or put spaces between them";

fn letter_names(name: Symbol) -> Vec<Symbol> {
    let text = name.text();
    letters(&text).into_iter().map(|letter| Symbol::in_space(&text[letter], name.space())).collect()
}

impl Reader<'_> {
    /// Reads names as words, unless the terms are then open and show that each letter is meant as a variable.
    pub fn words_or_letters<T>(
        &self,
        definitions: &Definitions,
        span: Span,
        read: impl Fn(&Reader) -> Result<T>,
        terms: fn(&T) -> &[Term],
    ) -> Result<T> {
        let as_words = read(self)?;
        if self.letters || !self.signature.has_binders() {
            return Ok(as_words);
        }
        let free = self.unexplained(terms(&as_words), definitions);
        if free.is_empty() {
            self.check_binders(terms(&as_words), &span);
            return Ok(as_words);
        }
        let written = self.plain_words(span.clone())?;
        let all_free: FxHashSet<_> = free.iter().copied().collect();
        let is_free = |word: &&Word| word.text.len() > 2 && all_free.contains(&Symbol::new(word.text));
        if let Some(error) = self.needs_flag(written.iter().filter(is_free).take(NOTES), false) {
            return Err(error);
        }
        let clues = Clues::of(terms(&as_words), all_free, definitions);
        if !clues.has_word
            && written.iter().any(|word| self.is_divisible(word))
            && let Ok(as_letters) = read(&Reader { letters: true, ..self.quietly() })
        {
            let closes = self.unexplained(terms(&as_letters), definitions).is_empty();
            if let Some(reason) = if closes { Some("that closes the term".into()) } else { clues.reason } {
                self.findings.letters.set(true);
                let note = self.error(span, format!("read with one letter a variable, since {reason}"));
                self.findings.add(note.help("`--letters` reads every term so").note());
                return Ok(as_letters);
            }
        }
        for &name in free.iter().filter(|name| letters(&name.text()).len() > 1).take(NOTES) {
            self.check_free_name(name, clues.partly_bound.contains(&name), definitions, &span)?;
        }
        Ok(as_words)
    }

    /// The free variables that no definition, declaration or context accounts for. A free type variable is a base type.
    pub(super) fn unexplained(&self, terms: &[Term], definitions: &Definitions) -> Vec<Symbol> {
        let in_context = |name: Symbol| terms.iter().any(|term| term.tag() == tag::MAP && term.get(name).is_some());
        let is_type = |name: Symbol| Some(name.space()) == self.signature.type_variables();
        let free = terms.iter().flat_map(Term::free_variables);
        free.filter(|&name| !definitions.knows(name) && !in_context(name) && !is_type(name)).collect()
    }

    /// Warns of a binder such as `xy` in a closed term: `λxy.xy` is the identity as words, and seldom meant so.
    fn check_binders(&self, terms: &[Term], span: &Span) {
        let is_run = |name: &str| {
            let follows = |pair: &[u8]| pair[0].is_ascii_lowercase() && (pair[0] + 1 == pair[1] || pair == b"fx");
            name.len() > 1 && name.as_bytes().windows(2).all(follows)
        };
        let text = &self.text[span.clone()];
        let is_binder = |&(at, word): &(usize, &str)| is_run(word) && text[..at].ends_with(['λ', '\\']);
        let Some((at, word)) = scan::tokens(text).find(is_binder) else { return };
        let is_used = |part: &Term| {
            part.as_scope().is_some_and(|(binder, body)| *binder == Term::variable(word) && body.has_free(binder))
        };
        if terms.iter().flat_map(Term::subterms).any(is_used) {
            let start = span.start + at;
            self.warn(start..start + word.len(), format!("`{word}` is read as one variable"), USE_LETTERS);
        }
    }

    /// Warns of a free name that may be a typo for another word, or may be several variables.
    fn check_free_name(
        &self,
        name: Symbol,
        is_partly_bound: bool,
        definitions: &Definitions,
        span: &Span,
    ) -> Result<()> {
        let word = name.text();
        let place = scan::find_word(self.text, span.clone(), &word).unwrap_or(span.clone());
        let keywords = self.signature.words();
        let is_keyword = |other: &&str| other.eq_ignore_ascii_case(&word) && !definitions.names.contains(*other);
        if let Some(meant) = keywords.iter().copied().filter(|other| **other != *word).find(is_keyword) {
            return Err(self.error(place, format!("`{word}` is unknown; did you mean `{meant}`? Case matters")));
        }
        // Looking through all the definitions for each free name would take quadratic time.
        let searches = self.findings.searches.replace(self.findings.searches.get() + 1);
        let defined = (searches < TYPOS).then_some(&definitions.names).into_iter().flatten();
        let known = keywords.iter().copied().chain(defined.map(String::as_str));
        let meant = closest(&word, known).filter(|meant| word.len() > 2 || meant.eq_ignore_ascii_case(&word));
        let warning = match meant {
            Some(meant) => self.error(place, format!("`{word}` is a free variable; did you mean `{meant}`?")),
            None if is_partly_bound => self.error(place, format!("`{word}` is read as one free variable")),
            None => return Ok(()),
        };
        self.findings.add(if is_partly_bound { warning.help(USE_LETTERS) } else { warning }.warning());
        Ok(())
    }
}

/// What terms that were read as words say about their letters.
#[derive(Default)]
struct Clues {
    /// The first sign that letters are meant.
    reason: Option<String>,
    /// A binder repeats a letter and is used whole, as in `λacc. acc`. Nobody means letters by that.
    has_word: bool,
    /// The free names that have a letter of a binder around them.
    partly_bound: FxHashSet<Symbol>,
}

/// A walk that collects clues.
struct ClueCollector<'w> {
    free: FxHashSet<Symbol>,
    definitions: &'w Definitions,
    /// For each letter, the binders around the current place that have it, the innermost last.
    around: FxHashMap<Symbol, Vec<Binder>>,
    clues: Clues,
}

#[derive(Clone, Copy)]
struct Binder {
    name: Symbol,
    is_used: bool,
}

impl Clues {
    fn of(terms: &[Term], free: FxHashSet<Symbol>, definitions: &Definitions) -> Clues {
        let mut walk = ClueCollector { free, definitions, around: FxHashMap::default(), clues: Clues::default() };
        let (contexts, others): (Vec<_>, Vec<_>) = terms.iter().partition(|term| term.tag() == tag::MAP);
        for (name, _) in contexts.into_iter().flat_map(Term::entries) {
            walk.around.entry(name).or_default().push(Binder { name, is_used: true });
        }
        for term in others {
            walk.term(term);
        }
        walk.clues
    }
}

impl ClueCollector<'_> {
    fn term(&mut self, term: &Term) {
        if let Some((variable, body)) = term.as_scope() {
            self.scope(variable, body);
        } else if let Some(name) = term.name().filter(|_| term.is_variable()) {
            self.variable(name);
        } else if term.tag() != tag::FIELD {
            for child in term.children() {
                deep(|| self.term(child));
            }
        }
    }

    fn scope(&mut self, variable: &Term, body: &Term) {
        let Some(name) = variable.name() else { return };
        let letters = letter_names(name);
        let distinct: FxHashSet<_> = letters.iter().copied().collect();
        let binder = Binder { name, is_used: letters.len() == 1 || body.has_free(variable) };
        self.clues.has_word |= binder.is_used && distinct.len() < letters.len();
        for &letter in &distinct {
            self.around.entry(letter).or_default().push(binder);
        }
        deep(|| self.term(body));
        for &letter in &distinct {
            self.around.entry(letter).or_default().pop();
        }
    }

    fn binders(&self, letter: Symbol) -> &[Binder] {
        self.around.get(&letter).map_or(&[], Vec::as_slice)
    }

    fn variable(&mut self, name: Symbol) {
        if !self.free.contains(&name) {
            return;
        }
        let letters = letter_names(name);
        let binders = self.binders(letters[0]);
        if binders.iter().any(|binder| binder.name == name) {
            return;
        }
        let is_bound = |letter: &Symbol| !self.binders(*letter).is_empty() || self.definitions.knows(*letter);
        let reason = if letters.len() == 1 {
            let unused = binders.iter().rfind(|binder| !binder.is_used);
            unused.map(|binder| format!("`{}` would bind nothing, and `{name}` would be free", binder.name))
        } else {
            letters.iter().all(is_bound).then(|| format!("each letter of `{name}` is bound"))
        };
        if letters.iter().any(is_bound) {
            self.clues.partly_bound.insert(name);
        }
        self.clues.reason = self.clues.reason.take().or(reason);
    }
}
