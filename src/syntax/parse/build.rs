//! From the chart to terms. If the alternatives of a packed node give different terms, the text is ambiguous.

use rustc_hash::FxHashMap;

use super::ambiguity::Ambiguity;
use super::chart::{Chart, ChartNodeId};
use crate::limits::{NUMERAL, TERM_DEPTH, TERM_SIZE, deep, grouped};
use crate::syntax::symbols::is_greek_name;
use crate::syntax::table::{PhraseKind, ProductionOrigin, SemanticAction};
use crate::syntax::{Constructor, Error, Reader, Result, Span, TypeNames, WordClass, closest, dots};
use crate::term::{Symbol, Term, tag};

pub struct TermBuilder<'a> {
    pub reader: &'a Reader<'a>,
    pub chart: &'a Chart<'a>,
    /// The terms of the nodes that are built already. Alternatives share most of their parts.
    built: FxHashMap<ChartNodeId, Term>,
}

impl<'a> TermBuilder<'a> {
    pub fn new(reader: &'a Reader<'a>, chart: &'a Chart<'a>) -> TermBuilder<'a> {
        TermBuilder { reader, chart, built: FxHashMap::default() }
    }

    /// The one term that these readings of the same words give.
    pub fn only_term(&mut self, readings: &[ChartNodeId]) -> Result<Term> {
        let term = self.term(readings[0])?;
        for &other in &readings[1..] {
            if self.term(other)? != term {
                return Err(self.ambiguity(readings[0], other));
            }
        }
        Ok(term)
    }

    pub fn term(&mut self, id: ChartNodeId) -> Result<Term> {
        if let Some(known) = self.built.get(&id) {
            return Ok(known.clone());
        }
        let term = deep(|| self.own_term(id))?;
        for alternative in self.chart.with_alternatives(id).skip(1) {
            if deep(|| self.own_term(alternative))? != term {
                return Err(self.ambiguity(id, alternative));
            }
        }
        if term.depth() > TERM_DEPTH {
            return Err(self.reader.too_deep(self.chart.span(id)));
        }
        self.built.insert(id, term.clone());
        Ok(term)
    }

    /// The error for two readings of the same words, at the smallest part in which they differ.
    fn ambiguity(&mut self, mut one: ChartNodeId, mut other: ChartNodeId) -> Error {
        while let Some((left, right)) = self.differing_parts(one, other) {
            one = left;
            other = right;
        }
        Ambiguity { reader: self.reader, chart: self.chart }.error(one, other)
    }

    /// The holes that two readings fill differently, if they divide the words alike.
    fn differing_parts(&mut self, one: ChartNodeId, other: ChartNodeId) -> Option<(ChartNodeId, ChartNodeId)> {
        let chart = self.chart;
        let pairs = || chart.node(one).children.iter().copied().zip(chart.node(other).children.iter().copied());
        let is_alike = chart.node(one).production == chart.node(other).production
            && pairs().all(|(left, right)| chart.node(left).places() == chart.node(right).places());
        pairs().find(|&(left, right)| is_alike && self.term(left).ok() != self.term(right).ok())
    }

    fn own_term(&mut self, id: ChartNodeId) -> Result<Term> {
        let chart = self.chart;
        let Some(production) = chart.production_of(id) else { return self.leaf(id) };
        let children = &chart.node(id).children;
        self.reader.findings.note_use(production.origin);
        if let [left, right] = children[..] {
            let [left, right] = [left, right].map(|child| &chart.words[chart.node(child).places()]);
            (self.reader.hooks().review)(self.reader, left, right);
        }
        match &production.action {
            SemanticAction::Fill { pattern, holes } => {
                let terms = children.iter().map(|&child| self.term(child)).collect::<Result<Vec<_>>>()?;
                let term = self.fill(pattern, holes, &terms);
                if matches!(production.origin, ProductionOrigin::Sugar { .. }) && term.size() > TERM_SIZE {
                    return Err(self.reader.too_large(self.chart.span(id)));
                }
                let is_new = production.origin == ProductionOrigin::Declared && self.reader.is_input();
                let constructor = self.reader.signature.constructor(term.tag()).filter(|_| is_new);
                Ok(constructor.map_or(term.clone(), |constructor| constructor.bound(&term)))
            }
            SemanticAction::Map(how) => self.map(children, *how),
            SemanticAction::None => Ok(Term::constant(tag::EMPTY)),
            SemanticAction::Bindings => self.map(&[id], tag::EXTEND),
        }
    }

    /// Instantiates a pattern with the terms of its holes. It is hygienic: a name that only the pattern has is made fresh.
    fn fill(&self, pattern: &Term, holes: &[Term], terms: &[Term]) -> Term {
        pattern.rewrite(&mut |part| {
            let name = part.name().filter(|_| part.tag() == tag::META)?;
            if let Some(hole) = holes.iter().position(|hole| hole.same_root(part)) {
                return Some(terms[hole].clone());
            }
            let signature = self.reader.signature;
            let sort = &signature.sorts[signature.sort_of_metavariable(part)?];
            // What the sugar for a judgment leaves out is empty, except in a rule.
            let Some(space) = sort.names() else { return sort.empty().filter(|_| self.reader.is_input()) };
            let variable = signature.name_in(space, &name.text());
            let terms: Vec<_> = terms.iter().collect();
            Some(if terms.iter().any(|term| term.has_free(&variable)) { variable.primed(&terms) } else { variable })
        })
    }

    /// A map from its holes: any map that it adds to, and then any bindings. In a rule it is built when the rule runs.
    fn map(&mut self, holes: &[ChartNodeId], how: Symbol) -> Result<Term> {
        let chart = self.chart;
        let mut map = if let [base, _] = *holes { self.term(base)? } else { Term::empty_map() };
        let mut bindings = Vec::new();
        let mut rest = holes.last().copied();
        while let Some(list) = rest.take() {
            if let Some(alternative) = chart
                .node(list)
                .alternative
                .filter(|&alternative| chart.node(alternative).children != chart.node(list).children)
            {
                let values = [list, alternative].map(|id| chart.node(id).children.last().copied().unwrap_or(id));
                self.only_term(&values)?;
            }
            match chart.node(list).children[..] {
                [inner] => rest = Some(inner),
                [key, value] => bindings.push((key, value)),
                [earlier, key, value] => {
                    bindings.push((key, value));
                    rest = Some(earlier);
                }
                _ => {}
            }
        }
        let may_shadow = |map: &Term| self.reader.shadows && !self.reader.signature.is_state(map);
        for (key, value) in bindings.into_iter().rev() {
            let name = self.term(key)?;
            let value = self.term(value)?;
            map = match name.name().filter(|_| name.is_variable() && self.reader.is_input()) {
                Some(name) if how == tag::EXTEND && map.get(name).is_some() && !may_shadow(&map) => {
                    return Err(self.reader.error(self.chart.span(key), format!("`{name}` is named twice")));
                }
                Some(name) => map.with(name, value),
                None if self.reader.is_input() => {
                    return Err(self.reader.error(self.chart.span(key), "a name is needed here"));
                }
                None => Term::of(how, [map, name, value]),
            };
        }
        Ok(map)
    }

    fn leaf(&self, id: ChartNodeId) -> Result<Term> {
        let reader = self.reader;
        let node = self.chart.node(id);
        let span = self.chart.span(id);
        let first = &self.chart.words[node.places().start];
        if let WordClass::Term(term) = &first.class {
            return Ok(term.clone());
        }
        let word = if span.is_empty() { first.text.into() } else { reader.source.word(span.clone()) };
        Ok(match self.chart.kind_of(id) {
            PhraseKind::Blank if first.text == "?" => Term::constant(tag::BLANK),
            PhraseKind::Blank | PhraseKind::Metavariable(_) => reader.metavariable_term(first),
            PhraseKind::Root(tag::INT) => reader.integer(span)?,
            PhraseKind::Root(tag::ZERO | tag::SUCC) => self.numeral(span)?,
            PhraseKind::Root(tag::HOLE) => Term::constant(tag::HOLE),
            PhraseKind::Root(tag::UNKNOWN) => self.type_name(&word, span)?,
            PhraseKind::Root(root @ (tag::STRING | tag::CHARACTER)) => {
                let inside = reader.source.written(span.start + 1..span.end - 1);
                Term::named(root, Symbol::new(&format!("{0}{inside}{0}", &first.text[..1])))
            }
            PhraseKind::Root(space) if Some(space) == reader.signature.type_variables() => {
                self.declared_type(&word).unwrap_or_else(|| Term::variable_named(Symbol::in_space(&word, space)))
            }
            PhraseKind::Root(space) => Term::variable_named(Symbol::in_space(&word, space)),
            _ => Term::variable(&word),
        })
    }

    /// Digits that stand for a chain of successors.
    fn numeral(&self, span: Span) -> Result<Term> {
        let reader = self.reader;
        let Some(number) = reader.text[span.clone()].parse().ok().filter(|&number| number <= NUMERAL) else {
            return Err(reader.error(span, format!("this passes the numeral limit of {}", grouped(NUMERAL))).limit());
        };
        if number > 0 {
            reader.findings.digits.set(true);
        }
        Ok(Term::numeral(number))
    }

    fn type_constructors(&self) -> impl Iterator<Item = &Constructor> {
        let signature = self.reader.signature;
        signature.constructors.iter().filter(|constructor| signature.sorts[constructor.sort].admits(tag::UNKNOWN))
    }

    /// The type from which a word differs only by case, as `bool` does from `Bool`.
    fn declared_type(&self, word: &str) -> Option<Term> {
        let is_it = |constructor: &&Constructor| match &constructor.form.parts[..] {
            [only] => word.len() > 1 && only.terminal().is_some_and(|text| text.eq_ignore_ascii_case(word)),
            _ => false,
        };
        self.type_constructors().find(is_it).map(|constructor| Term::constant(constructor.tag))
    }

    /// An unknown or a base type. One that looks like a declared type is more likely a typo.
    fn type_name(&self, word: &str, span: Span) -> Result<Term> {
        if let Some(declared) = self.declared_type(word) {
            return Ok(declared);
        }
        let reader = self.reader;
        let is_unknown = match reader.type_names {
            TypeNames::CapitalsAreBase if word.starts_with(char::is_uppercase) => false,
            TypeNames::CapitalsAreUnknown if word.starts_with(char::is_uppercase) => true,
            _ => is_one_letter(word),
        };
        let declared = self.type_constructors().flat_map(|constructor| constructor.form.terminals());
        match closest(word, declared).filter(|_| word.len() > 2 && !is_one_letter(word)) {
            Some(known) if known.eq_ignore_ascii_case(word) => {
                return Err(reader.error(span, format!("the type `{known}` is written so, not `{word}`: case matters")));
            }
            Some(known) => {
                let what = if is_unknown { "an unknown type" } else { "a base type of its own" };
                let message = format!("`{word}` is read as {what}; did you mean `{known}`?");
                reader.findings.add(reader.error(span, message).warning());
            }
            None => {}
        }
        Ok(Term::named(if is_unknown { tag::UNKNOWN } else { tag::BASE }, Symbol::new(word)))
    }
}

/// Whether a name is one letter or the name of a Greek one, with any digits, primes and subscript.
fn is_one_letter(name: &str) -> bool {
    let stem = name.split(|c: char| !c.is_alphabetic() || dots::is_subscript(c)).next().unwrap_or_default();
    stem.chars().count() <= 1 || is_greek_name(stem)
}
