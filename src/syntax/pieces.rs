//! The forms that belong to no notation: calls of declared constructors, maps, tuples and labels.

use super::reader::Spanned;
use super::{Reader, Reading, Result, SortId, Span, scan};
use crate::term::{Symbol, Term, tag};

/// What may stand between a name and its value in a map.
const MAPS_TO: &[&str] = &["↦", "|->", "->", "→", ":=", ":", "="];

impl Reader<'_> {
    /// Reads whatever can stand for a term of this sort in a judgment.
    pub fn piece(&self, span: Span, wanted: SortId) -> Result<Term> {
        let span = scan::trim(self.text, span);
        self.check_brackets(span.clone())?;
        let (sort, text) = (&self.signature.sorts[wanted], &self.text[span.clone()]);
        let is_negative = text.strip_prefix('-').is_some_and(|rest| rest.bytes().all(|byte| byte.is_ascii_digit()));
        let term = match self.components(span.clone()) {
            _ if !self.is_input() && scan::is_word(text) && self.signature.sort_named(text).is_some() => {
                Term::metavariable(text)
            }
            Some(components) if sort.admits(tag::TUPLE) || matches!(self.reading, Reading::Declaration) => {
                let components: Result<_> = components.into_iter().map(|span| self.unsorted(span)).collect();
                Term::new(tag::TUPLE, components?)
            }
            _ if sort.map.is_some() || (sort.admits(tag::MAP) && self.looks_like_map(span.clone())) => {
                self.map(span.clone(), sort.map.as_ref().map(|map| map.values))?
            }
            _ if sort.admits(tag::SILENT) => self.label(span.clone())?,
            _ if is_negative && sort.admits(tag::INT) && !sort.admits(tag::NEG) => self.integer(span.clone())?,
            _ => self.term(span.clone(), Some(wanted))?,
        };
        self.check_sort(&if is_update(&term) { Term::empty_map() } else { term.clone() }, span, wanted)?;
        Ok(term)
    }

    /// Reads a piece whose sort is not known.
    pub fn unsorted(&self, span: Span) -> Result<Term> {
        if self.looks_like_map(span.clone()) {
            return self.map(span, None);
        }
        self.term(span.clone(), None).or_else(|error| match self.signature.types() {
            Some(types) => self.term(span, Some(types)).map_err(|_| error),
            None => Err(error),
        })
    }

    /// The parts of `(a, b, …)`.
    pub fn components(&self, span: Span) -> Option<Vec<Span>> {
        let inside = scan::inside(self.text, span.clone(), '(')?;
        Some(self.split_at_commas(inside)).filter(|parts| parts.len() > 1)
    }

    fn split_at_commas(&self, span: Span) -> Vec<Span> {
        scan::split(self.text, span, ',', self.signature.notation.angles)
    }

    fn looks_like_map(&self, span: Span) -> bool {
        let text = &self.text[span];
        let base = text.split('[').next().filter(|_| !self.is_input()).and_then(|base| self.signature.sort_named(base));
        let has_maps = self.signature.sort_admitting(tag::MAP).is_some();
        has_maps
            && (text.starts_with(['{', '[', '∅']) || base.is_some_and(|sort| self.signature.sorts[sort].map.is_some()))
    }

    /// `∅`, `{x ↦ 1}`, `x:σ, y:τ`, `Γ, x:σ`, `[σ | x : n]` or `σ[x ↦ n]`.
    fn map(&self, span: Span, values: Option<SortId>) -> Result<Term> {
        let any_map = || self.signature.sorts.iter().find_map(|sort| sort.map.as_ref().map(|map| map.values));
        let values = values.or_else(any_map).ok_or_else(|| self.error(span.clone(), "this language has no maps"))?;
        let text = &self.text[span.clone()];
        if matches!(text, "" | "∅" | "Ø") {
            return Ok(Term::empty_map());
        } else if scan::is_word(text) && !self.is_input() {
            return self.name(text, span);
        }
        let bar = scan::inside(self.text, span.clone(), '[')
            .and_then(|inside| scan::split_once(self.text, inside, &["| ", "|"]));
        let suffix = scan::outside(self.text, span.clone(), false).last().filter(|&at| at > span.start);
        let suffix = suffix.and_then(|at| Some((span.start..at, scan::inside(self.text, at..span.end, '[')?)));
        let (form, base, bindings) = match bar.or(suffix) {
            Some((base, bindings)) => (tag::UPDATE, Some(base), self.split_at_commas(bindings)),
            None => {
                let mut parts = self.split_at_commas(scan::inside(self.text, span.clone(), '{').unwrap_or(span));
                let has_base = scan::split_once(self.text, parts[0].clone(), MAPS_TO).is_none()
                    && (parts.len() > 1 || parts[0].is_empty());
                (tag::EXTEND, has_base.then(|| parts.remove(0)), parts)
            }
        };
        let mut map =
            base.map_or(Ok(Term::empty_map()), |base| crate::limits::deep(|| self.map(base, Some(values))))?;
        for binding in bindings {
            let malformed =
                || self.error(binding.clone(), "a name and what it stands for are needed here, as in `x : …`");
            let (key, value) = scan::split_once(self.text, binding.clone(), MAPS_TO).ok_or_else(malformed)?;
            let word = Some(&self.text[key.clone()]).filter(|word| scan::is_word(word)).ok_or_else(malformed)?;
            let (name, value) = (self.binder(word, key.clone())?, self.piece(value, values)?);
            map = match map.get(Symbol::new(word)) {
                _ if !self.is_input() => Term::of(form, [map, name, value]),
                Some(_) if form == tag::EXTEND => return Err(self.error(key, format!("`{word}` is named twice"))),
                _ => map.with(Symbol::new(word), value),
            };
        }
        Ok(map)
    }

    /// `n?` for a number that is read, `n!` for one that is written.
    fn label(&self, span: Span) -> Result<Term> {
        let direction = match self.text[span.clone()].chars().last() {
            None => return Ok(Term::constant(tag::SILENT)),
            Some('?') => tag::READ,
            Some('!') => tag::WRITE,
            Some(_) => return Err(self.error(span, "a label ends in `?` for input or `!` for output")),
        };
        let value = scan::trim(self.text, span.start..span.end - 1);
        let value = if self.is_input() { self.integer(value)? } else { self.term(value, None)? };
        Ok(Term::of(direction, [value]))
    }

    /// `name(a, x. b, …)`: a constructor that a rule file declares.
    pub(super) fn call(&self, span: Span) -> Result<Term> {
        let open = span.start + self.text[span.clone()].find('(').unwrap_or_default();
        let word = self.text[span.start..open].trim_end();
        let parts = self.split_at_commas(open + 1..span.end - 1);
        let declared = self.signature.constructor_named(word).map(|constructor| &constructor.arguments);
        if let Some(arguments) = declared.filter(|arguments| arguments.len() != parts.len()) {
            return Err(self.miscounted(word, arguments.len(), parts.len(), span));
        }
        let mut children = Vec::new();
        for (index, part) in parts.into_iter().enumerate() {
            let argument = declared.map(|arguments| arguments[index]);
            children.push(self.argument(part, argument.map(|a| a.binders), argument.map(|a| a.sort))?);
        }
        self.build(Symbol::new(word), children, span)
    }

    pub(super) fn miscounted(&self, word: &str, wanted: usize, found: usize, span: Span) -> super::Error {
        let plural = if wanted == 1 { "" } else { "s" };
        self.error(span, format!("wrong number of operands: `{word}` takes {wanted} operand{plural}, but has {found}"))
    }

    fn argument(&self, mut span: Span, binders: Option<usize>, sort: Option<SortId>) -> Result<Spanned> {
        let mut bound = Vec::new();
        while binders != Some(bound.len()) {
            let split = scan::split_once(self.text, span.clone(), &["."]);
            match split.filter(|(name, _)| scan::is_word(&self.text[name.clone()])) {
                Some((name, body)) => {
                    bound.push(self.binder(&self.text[name.clone()], name)?);
                    span = body;
                }
                None if binders.is_none() => break,
                None => {
                    let shape = "x. ".repeat(binders.unwrap_or_default());
                    return Err(self.error(span, format!("this argument binds variables: write `{shape}…`")));
                }
            }
        }
        let body = match sort {
            Some(sort) => self.term(span.clone(), Some(sort))?,
            None => self.unsorted(span.clone())?,
        };
        Ok((bound.into_iter().rev().fold(body, |body, variable| Term::scope(variable, body)), span))
    }
}

fn is_update(term: &Term) -> bool {
    matches!(term.tag(), tag::UPDATE | tag::EXTEND)
}
