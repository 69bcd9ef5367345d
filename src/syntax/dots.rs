//! Dots: the subscripts of metavariables, what a pattern with `…` says, and the forms that bind a sequence of names.
//!
//! The grammar gives each sequence a category of its own, a list. So `{l1 = M1, …, ln = Mn}` is a form with one hole.
//! In a rule, `…` is one more link of such a list.

use super::{Constructor, Signature};
use crate::term::{Path, Term, tag};

const SUBSCRIPTS: [(char, char); 5] = [('i', 'ᵢ'), ('j', 'ⱼ'), ('k', 'ₖ'), ('m', 'ₘ'), ('n', 'ₙ')];

pub fn has_dots(text: &str) -> bool {
    text.contains('…') || text.contains("...")
}

pub fn is_subscript(c: char) -> bool {
    SUBSCRIPTS.iter().any(|pair| pair.1 == c)
}

/// A metavariable such as `Mⱼ'`: the family `M'`, and the subscript.
#[derive(Clone, PartialEq)]
pub struct Subscripted {
    pub stem: String,
    pub primes: String,
    pub subscript: char,
}

/// Which elements a run of dots stands for.
#[derive(Clone, Copy, PartialEq)]
pub enum Range {
    /// All, up to this subscript.
    Whole(char),
    /// Those before the middle one.
    Before,
    After(char),
}

pub enum Segment {
    One(Term),
    /// Any number of elements that fit the pattern, whose metavariables with this subscript vary.
    Run {
        pattern: Term,
        subscript: char,
        range: Range,
    },
}

/// Of a form such as `λx1 … xn. M`: where the names are, and the arguments in which they bind.
#[derive(Clone)]
pub struct Spread {
    pub sequence: usize,
    /// The place of the name in an element.
    pub name: Path,
    pub scopes: Vec<usize>,
}

impl Subscripted {
    pub fn of(term: &Term) -> Option<Subscripted> {
        let name = term.name().filter(|_| term.tag() == tag::META)?.text();
        let unprimed = name.trim_end_matches('\'');
        let subscript = unprimed.chars().last().filter(|&c| c == '0' || c == '1' || is_subscript(c))?;
        let stem = unprimed.strip_suffix(subscript)?;
        Some(Subscripted { stem: stem.into(), primes: name[unprimed.len()..].into(), subscript })
    }

    /// The metavariable of the same family with another subscript.
    pub fn at(&self, subscript: impl std::fmt::Display) -> Term {
        Term::metavariable(&format!("{}{subscript}{}", self.stem, self.primes))
    }

    /// The name of the column of this family over a range.
    pub fn column(&self, range: Range) -> Term {
        Term::metavariable(&match range {
            Range::Whole(last) => format!("{:?}…{:?}", self.at(1), self.at(last)),
            Range::Before => format!("{:?}…", self.at(1)),
            Range::After(last) => format!("…{:?}", self.at(last)),
        })
    }
}

/// The metavariables of a pattern that have this subscript, each once.
pub fn varying(pattern: &Term, subscript: char) -> Vec<Subscripted> {
    let mut found = Vec::new();
    for own in pattern.subterms().filter_map(Subscripted::of).filter(|own| own.subscript == subscript) {
        if !found.contains(&own) {
            found.push(own);
        }
    }
    found
}

/// The first subscript of a pattern that is a letter.
pub fn letter_of(pattern: &Term) -> Option<char> {
    pattern.subterms().filter_map(Subscripted::of).map(|own| own.subscript).find(|&c| is_subscript(c))
}

/// The subscript with which a run starts, if `last` is `first` with a letter in its place.
pub fn run_of(first: &Term, last: &Term) -> Option<(char, char)> {
    let pairs = || first.subterms().zip(last.subterms()).filter(|(own, other)| !own.same_root(other));
    let (own, other) = pairs().next()?;
    let (from, to) = (Subscripted::of(own)?.subscript, Subscripted::of(other)?.subscript);
    let is_renumbered = |(own, other): (&Term, &Term)| {
        Subscripted::of(own).is_some_and(|own| own.subscript == from && own.at(to).same_root(other))
    };
    (first.size() == last.size() && !is_subscript(from) && is_subscript(to) && pairs().all(is_renumbered))
        .then_some((from, to))
}

/// Whether a pattern is a sequence with dots among its own elements.
pub fn is_dotted(pattern: &Term) -> bool {
    let mut links =
        std::iter::successors(Some(pattern), |link| link.children().last().filter(|_| link.tag() == pattern.tag()));
    let has_rest = |link: &Term| link.tag() == tag::DOTS && link.children()[0].tag() == pattern.tag();
    pattern.tag() == tag::DOTS || links.any(has_rest)
}

/// The parts of a sequence with dots, or `None` if it has neither the shape `a1 … an` nor `a1 … aj … an` at each.
pub fn segments(pattern: &Term) -> Option<Vec<Segment>> {
    let mut items = Vec::new();
    let mut rest = pattern;
    while let Some(next) = rest.children().last() {
        items.push((rest.tag() != tag::DOTS).then(|| rest.before(Term::constant(tag::EMPTY))));
        rest = next;
    }
    let mut segments = Vec::new();
    let mut items = &items[..];
    loop {
        items = match items {
            [] => return Some(segments),
            [Some(first), None, Some(middle), None, Some(last), rest @ ..] => {
                let start = ['1', '0'].into_iter().find(|&digit| !varying(first, digit).is_empty())?;
                let letters = last.subterms().filter_map(Subscripted::of).map(|own| own.subscript);
                let end = letters.filter(|&c| is_subscript(c)).find(|&c| Some(c) != letter_of(middle))?;
                segments.push(Segment::Run { pattern: first.clone(), subscript: start, range: Range::Before });
                segments.push(Segment::One(middle.clone()));
                segments.push(Segment::Run { pattern: last.clone(), subscript: end, range: Range::After(end) });
                rest
            }
            [Some(first), None, Some(last), rest @ ..] => {
                let (subscript, end) = run_of(first, last)?;
                segments.push(Segment::Run { pattern: first.clone(), subscript, range: Range::Whole(end) });
                rest
            }
            [Some(one), rest @ ..] => {
                segments.push(Segment::One(one.clone()));
                rest
            }
            [None, ..] => return None,
        };
    }
}

impl Signature {
    /// A word such as `Mj'` or `l_n` as a metavariable with a subscript.
    pub fn with_subscript(&self, word: &str) -> Option<String> {
        let letters = word.replace('\'', "");
        let (letter, lowered) = SUBSCRIPTS.into_iter().find(|pair| letters.ends_with(pair.0))?;
        let stem = letters.strip_suffix(letter)?.trim_end_matches('_');
        self.sort_named(stem).map(|_| format!("{stem}{lowered}{}", "'".repeat(word.len() - letters.len())))
    }

    pub fn has_sequences(&self) -> bool {
        self.sorts.iter().any(|sort| sort.sequence.is_some())
    }
}

impl Constructor {
    /// The term as it is kept, with the names of its sequence moved into scopes.
    pub fn bound(&self, written: &Term) -> Term {
        let Some(spread) = &self.spread else { return written.clone() };
        let (elements, _) = written.children()[spread.sequence].elements();
        let names: Vec<_> = elements.iter().filter_map(|element| element.at(&spread.name)).collect();
        let unnamed: Vec<_> =
            elements.iter().map(|element| element.replaced(&spread.name, Term::constant(tag::BOUND))).collect();
        let mut term = written.replaced(&[spread.sequence], Term::sequence(&unnamed));
        for &scope in &spread.scopes {
            let body =
                names.iter().rev().fold(term.children()[scope].clone(), |body, name| Term::scope(name.clone(), body));
            term = term.replaced(&[scope], body);
        }
        term
    }

    /// The term as it is written. A pattern is so already.
    pub fn written(&self, bound: &Term) -> Term {
        let Some(spread) = &self.spread else { return bound.clone() };
        let (mut elements, _) = bound.children()[spread.sequence].elements();
        let mut bodies: Vec<_> = spread.scopes.iter().map(|&scope| bound.children()[scope].clone()).collect();
        if elements.is_empty() {
            return bound.clone();
        }
        let mut taken: Vec<Term> = Vec::new();
        for element in &mut elements {
            let is_unnamed = element.at(&spread.name).is_some_and(|name| name.tag() == tag::BOUND);
            let Some((first, _)) = bodies[0].as_scope().filter(|_| is_unnamed) else { return bound.clone() };
            // Substitution may have renamed it in some scopes only.
            let mut name = first.clone();
            while bodies.iter().any(|body| body.has_free(&name)) || (name != *first && taken.contains(&name)) {
                name = name.primed(&[]);
            }
            for body in &mut bodies {
                let Some((own, inner)) = body.as_scope() else { return bound.clone() };
                *body = if *own == name { inner.clone() } else { inner.substitute(own, &name, &mut Vec::new()) };
            }
            *element = element.replaced(&spread.name, name.clone());
            taken.push(name);
        }
        let term = bound.replaced(&[spread.sequence], Term::sequence(&elements));
        spread.scopes.iter().zip(bodies).fold(term, |term, (&scope, body)| term.replaced(&[scope], body))
    }
}
