//! How the terms are written that no rule file gives a form: names, numbers, maps, and what only rules hold.

use std::borrow::Cow;

use super::printer::Printer;
use crate::syntax::table::{SUBSTITUTIONS, UpdateNotation};
use crate::syntax::{Form, FormPart, MapSort, OPERATORS, Purpose, Role, number_of, subscript};
use crate::term::{Path, Symbol, Term, tag};

pub enum PrintedShape<'p> {
    Name(Symbol, Role),
    Word(Cow<'static, str>, Role),
    /// A sign that has another spelling in ASCII.
    Terminal(&'static str),
    Integer,
    Map,
    Sequence(Vec<TemplatePart<'p>>),
    /// The inputs of a step, in these parts of its form.
    Inputs(&'p Form, &'p [FormPart]),
}

pub enum TemplatePart<'p> {
    Sign(&'p str),
    /// The subterm at a path.
    Child(Path),
    /// The same, in parentheses unless it is an atom.
    Atom(Path),
}

impl Printer {
    pub(super) fn shared(&self, term: &Term) -> PrintedShape<'_> {
        let parts = match (term.tag(), term.name()) {
            (tag::META, Some(name)) => {
                return PrintedShape::Word(subscript(name).replace('\'', "′").into(), Role::Metavariable);
            }
            (tag::STRING | tag::CHARACTER, Some(text)) => return PrintedShape::Name(text, Role::Plain),
            (tag::UNKNOWN, Some(name)) => return PrintedShape::Word(self.unknown(name).into(), Role::Variable),
            (_, Some(name)) => return PrintedShape::Name(name, Role::Variable),
            (tag::INT, _) => return PrintedShape::Integer,
            (tag::MAP, _) => return PrintedShape::Map,
            (tag::PLACE, _) => return PrintedShape::Terminal("□"),
            (tag::BLANK, _) => return PrintedShape::Word("?".into(), Role::Blank),
            (tag::SILENT, _) => return PrintedShape::Word("silent".into(), Role::Keyword),
            (tag::EMPTY, _) => template(&["∅"]),
            (tag::HOLE | tag::BOUND, _) => template(&["_"]),
            (tag::FIELD, _) => template(&["$0"]),
            (tag::READ, _) => template(&["$0", "?"]),
            (tag::WRITE, _) => template(&["$0", "!"]),
            (tag::BIND, _) => template(&["$0", ". ", "$1"]),
            (tag::LOOKUP, _) => template(&["$0", "(", "$1", ")"]),
            (tag::PLUG, _) => template(&["$0", "[", "$1", "]"]),
            (tag::COLUMN, _) if term.children()[1].tag() == tag::EMPTY => template(&["$0"]),
            (tag::COLUMN, _) => template(&["$0", ", ", "$1"]),
            (tag::CALCULATE, _) => calculation(term),
            (tag::DOTS, _) => self.dots(term),
            (tag::SUBST_ALL, _) => {
                let mut parts = vec![TemplatePart::Atom(vec![0])];
                parts.extend(template(&["{", "$1", " := ", "$2", ", …, ", "$3", " := ", "$4", "}"]));
                parts
            }
            (tag::SUBST, _) => self.substitution(),
            (tag::UPDATE | tag::EXTEND, _) => self.changed_map(term),
            _ => return self.tuple(term.children().len()),
        };
        PrintedShape::Sequence(parts)
    }

    fn dots(&self, term: &Term) -> Vec<TemplatePart<'_>> {
        let signature = &self.signature;
        let sort = signature.constructor(term.children()[0].tag()).map(|link| &signature.sorts[link.sort]);
        let space = |part: Option<&FormPart>| if part.is_some_and(|part| part.is_spaced) { " " } else { "" };
        let separator = sort.and_then(|sort| sort.separator());
        let rest = sort.and_then(|sort| sort.sequence.as_ref()?.parts.last());
        let sign = separator.and_then(FormPart::terminal).unwrap_or_default();
        template(&["…", space(separator), sign, space(rest), "$0"])
    }

    fn substitution(&self) -> Vec<TemplatePart<'_>> {
        let mut parts = Vec::new();
        for word in SUBSTITUTIONS[self.signature.notation.get().substitution.unwrap_or(0)] {
            let bare = word.trim_start();
            parts.push(TemplatePart::Sign(&word[..word.len() - bare.len()]));
            parts.push(match bare {
                "e" => TemplatePart::Atom(vec![0, 1]),
                "x" => TemplatePart::Child(vec![0, 0]),
                "v" => TemplatePart::Child(vec![1]),
                sign => TemplatePart::Sign(sign),
            });
        }
        parts
    }

    /// The sort of a map, or of the pattern that a rule has for one.
    pub(super) fn map_sort(&self, mut map: &Term) -> Option<&MapSort> {
        let signature = &self.signature;
        while matches!(map.tag(), tag::UPDATE | tag::EXTEND) {
            map = &map.children()[0];
        }
        let named = signature.sort_of_metavariable(map).and_then(|sort| signature.sorts[sort].map.as_ref());
        named.or_else(|| signature.sort_of_map(map).map(|(_, map_sort)| map_sort))
    }

    /// `Γ, x:σ`, `{x ↦ n}`, `[σ | x : n]` or `σ[x ↦ n]`, as the rules write it.
    fn changed_map(&self, term: &Term) -> Vec<TemplatePart<'_>> {
        let sort = self.map_sort(term);
        let sign = sort.map_or(" ↦ ", |sort| &sort.sign);
        let is_context = sort.is_some_and(|sort| sort.is_context);
        let base = &term.children()[0];
        match (term.tag(), self.signature.notation.get().update) {
            (tag::EXTEND, _) if is_context => template(&["$0", ", ", "$1", sign, "$2"]),
            (tag::EXTEND, _) if base.tag() == tag::MAP && base.any_entry().is_none() => {
                template(&["{", "$1", sign, "$2", "}"])
            }
            (_, Some(UpdateNotation::Bar)) => template(&["[", "$0", " | ", "$1", " : ", "$2", "]"]),
            (_, Some(UpdateNotation::Slash)) => template(&["$0", "[", "$2", "/", "$1", "]"]),
            (_, Some(UpdateNotation::Prefix)) => template(&["[", "$1", " ↦ ", "$2", "]", "$0"]),
            _ => template(&["$0", "[", "$1", if is_context { " ↦ " } else { sign }, "$2", "]"]),
        }
    }

    /// A tuple that is no term holds the inputs of a step.
    fn tuple(&self, length: usize) -> PrintedShape<'_> {
        let signature = &self.signature;
        let step = signature.judgment_for(Purpose::Step).map(|step| &signature.judgments[step]);
        if let Some(step) = step.filter(|step| step.inputs == length && !signature.tuples.contains(&length))
            && let Some(parts) = step.configuration()
        {
            return PrintedShape::Inputs(&step.form, parts);
        }
        let mut parts = Vec::new();
        for index in 0..length {
            parts.push(TemplatePart::Sign(if index == 0 { "(" } else { ", " }));
            parts.push(TemplatePart::Child(vec![index]));
        }
        parts.push(TemplatePart::Sign(")"));
        PrintedShape::Sequence(parts)
    }
}

fn calculation(term: &Term) -> Vec<TemplatePart<'static>> {
    let operator = |term: &Term| OPERATORS.get(number_of(term).filter(|_| term.tag() == tag::CALCULATE)?);
    let (Some(outer), [_, left, right]) = (operator(term), term.children()) else { return Vec::new() };
    let left: &[&str] =
        if operator(left).is_some_and(|inner| inner.rank < outer.rank) { &["(", "$1", ")"] } else { &["$1"] };
    let right: &[&str] =
        if operator(right).is_some_and(|inner| inner.rank <= outer.rank) { &["(", "$2", ")"] } else { &["$2"] };
    template(&[left, &[" ", outer.spellings[0], " "], right].concat())
}

/// Signs and children, where `$0` is the term's first child.
fn template<'p>(pieces: &[&'p str]) -> Vec<TemplatePart<'p>> {
    let part = |piece: &&'p str| match piece.strip_prefix('$').and_then(|index| index.parse().ok()) {
        Some(index) => TemplatePart::Child(vec![index]),
        None => TemplatePart::Sign(piece),
    };
    pieces.iter().map(part).collect()
}
