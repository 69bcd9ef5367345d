//! Dots: the subscripts of metavariables, and what a pattern with `…` says.
//!
//! The grammar gives each sequence a category of its own, a list. So `{l1 = M1, …, ln = Mn}` is a form with one hole.
//! In a rule, `…` is one more link of such a list.

use crate::term::{Term, tag};

const SUBSCRIPTS: [(char, char); 5] = [('i', 'ᵢ'), ('j', 'ⱼ'), ('k', 'ₖ'), ('m', 'ₘ'), ('n', 'ₙ')];

pub fn has_dots(text: &str) -> bool {
    text.contains('…') || text.contains("...")
}

pub fn is_subscript(c: char) -> bool {
    SUBSCRIPTS.iter().any(|&(_, lowered)| lowered == c)
}

/// A letter as a subscript, if it can be one.
pub fn lowered(letter: char) -> Option<char> {
    SUBSCRIPTS.iter().find(|&&(plain, _)| plain == letter).map(|&(_, lowered)| lowered)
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
pub enum DotsRange {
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
        range: DotsRange,
    },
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
    pub fn column(&self, range: DotsRange) -> Term {
        Term::metavariable(&match range {
            DotsRange::Whole(last) => format!("{:?}…{:?}", self.at(1), self.at(last)),
            DotsRange::Before => format!("{:?}…", self.at(1)),
            DotsRange::After(last) => format!("…{:?}", self.at(last)),
        })
    }

    /// Whether this is the name of one of its family's columns.
    pub fn has_column(&self, name: &Term) -> bool {
        let ranges = SUBSCRIPTS.iter().flat_map(|&(_, last)| [DotsRange::Whole(last), DotsRange::After(last)]);
        name.tag() == tag::META && ranges.chain([DotsRange::Before]).any(|range| self.column(range) == *name)
    }
}

/// The metavariables of a pattern that have this subscript, each once.
pub fn varying(pattern: &Term, subscript: char) -> Vec<Subscripted> {
    let mut found = Vec::new();
    for member in pattern.subterms().filter_map(Subscripted::of).filter(|member| member.subscript == subscript) {
        if !found.contains(&member) {
            found.push(member);
        }
    }
    found
}

/// The first subscript of a pattern that is a letter.
pub fn letter_of(pattern: &Term) -> Option<char> {
    pattern.subterms().filter_map(Subscripted::of).map(|member| member.subscript).find(|&c| is_subscript(c))
}

/// The `j` of `a1 … aj … an`, given the middle element and the first.
pub fn middle_letter(middle: &Term, first: &Term) -> Option<char> {
    middle
        .subterms()
        .filter(|part| part.tag() == tag::META && !first.subterms().any(|other| other == *part))
        .find_map(letter_of)
}

/// The subscript with which a run starts, if `last` is `first` with a letter in its place.
pub fn run_of(first: &Term, last: &Term) -> Option<(char, char)> {
    let pairs = || first.subterms().zip(last.subterms()).filter(|(of_first, other)| !of_first.same_root(other));
    let (of_first, other) = pairs().next()?;
    let from = Subscripted::of(of_first)?.subscript;
    let to = Subscripted::of(other)?.subscript;
    let is_renumbered = |(of_first, other): (&Term, &Term)| {
        Subscripted::of(of_first).is_some_and(|member| member.subscript == from && member.at(to).same_root(other))
    };
    (first.size() == last.size() && !is_subscript(from) && is_subscript(to) && pairs().all(is_renumbered))
        .then_some((from, to))
}

/// The element that a run repeats, the subscript that varies in it, and the subscript at which the run ends.
pub fn element_of(first: &Term, last: &Term) -> Option<(Term, char, char)> {
    let (start, end) = run_of(first, last)?;
    let pairs = first.subterms().zip(last.subterms()).filter(|(part, _)| part.tag() == tag::META);
    let stays = pairs.map(|(part, other)| part.same_root(other)).collect();
    let (element, subscript) = set_apart(first, start, stays);
    Some((element, subscript, end))
}

/// In `f(e1, x1), …, f(en, x1)` only `e1` varies, so it gets a subscript that no metavariable which stays has.
///
/// `stays` has an answer for each metavariable of the pattern, from left to right.
fn set_apart(pattern: &Term, subscript: char, stays: Vec<bool>) -> (Term, char) {
    let member = |part: &Term| Subscripted::of(part).filter(|member| member.subscript == subscript);
    let metavariables = pattern.subterms().filter(|part| part.tag() == tag::META);
    let is_ambiguous = metavariables.zip(&stays).any(|(part, &stays)| stays && member(part).is_some());
    let mut letters = SUBSCRIPTS.iter().map(|&(_, letter)| letter);
    let Some(unused) = letters.find(|&letter| is_ambiguous && varying(pattern, letter).is_empty()) else {
        return (pattern.clone(), subscript);
    };
    let mut stays = stays.into_iter();
    let mut renumber = |part: &Term| {
        let varies = part.tag() == tag::META && stays.next() == Some(false);
        Some(member(part).filter(|_| varies)?.at(unused))
    };
    (pattern.rewrite(&mut renumber), unused)
}

/// One side of `a1 … aj … an`. A metavariable that the `other` end has too does not vary.
fn side(pattern: &Term, other: &Term, is_its_subscript: impl Fn(char) -> bool) -> Option<(Term, char, char)> {
    let stays = |part: &Term| other.subterms().any(|theirs| theirs.same_root(part));
    let metavariables = || pattern.subterms().filter(|part| part.tag() == tag::META);
    let members = metavariables().filter(|part| !stays(part)).filter_map(Subscripted::of);
    let written = members.map(|member| member.subscript).find(|&subscript| is_its_subscript(subscript))?;
    let (element, subscript) = set_apart(pattern, written, metavariables().map(stays).collect());
    Some((element, subscript, written))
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
                let (pattern, subscript, _) =
                    ['1', '0'].into_iter().find_map(|digit| side(first, last, |c| c == digit))?;
                segments.push(Segment::Run { pattern, subscript, range: DotsRange::Before });
                segments.push(Segment::One(middle.clone()));
                let is_last = |c: char| is_subscript(c) && Some(c) != middle_letter(middle, first);
                let (pattern, subscript, end) = side(last, first, is_last)?;
                segments.push(Segment::Run { pattern, subscript, range: DotsRange::After(end) });
                rest
            }
            [Some(first), None, Some(last), rest @ ..] => {
                let (pattern, subscript, end) = element_of(first, last)?;
                segments.push(Segment::Run { pattern, subscript, range: DotsRange::Whole(end) });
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
