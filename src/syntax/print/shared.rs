//! The terms that no rule file gives a form: names, numbers, maps, and what only rules hold.

use super::grouping::Place;
use super::writer::{Marks, Writer};
use crate::syntax::parse::SUBSTITUTIONS;
use crate::syntax::{MapSort, Mark, OPERATORS, Part, Purpose, Role, number_of, subscript};
use crate::term::{Term, tag};

impl<'p, 'r> Writer<'p, 'r> {
    pub(super) fn shared(&mut self, term: &Term, marks: &Marks<'r>, mark: Mark) {
        match (term.tag(), term.name()) {
            (tag::META, Some(name)) => self.text.push(&subscript(name).replace('\'', "′"), Role::Metavariable, mark),
            (tag::STRING | tag::CHARACTER, Some(text)) => self.text.push(&text.text(), Role::Plain, mark),
            (tag::UNKNOWN, Some(name)) => self.text.push(&self.printer.unknown(name), Role::Variable, mark),
            (_, Some(name)) => self.text.push(&name.text(), Role::Variable, mark),
            (tag::INT, _) => self.integer(term, mark),
            (tag::MAP, _) => self.map(term, mark),
            (tag::EMPTY, _) => self.sign("∅", mark),
            (tag::HOLE, _) => self.sign("_", mark),
            (tag::BLANK, _) => self.text.push("?", Role::Blank, mark),
            (tag::SILENT, _) => self.text.push("silent", Role::Keyword, mark),
            (tag::FIELD, _) => self.template(&["$0"], term, marks, mark),
            (tag::READ, _) => self.template(&["$0", "?"], term, marks, mark),
            (tag::WRITE, _) => self.template(&["$0", "!"], term, marks, mark),
            (tag::BIND, _) => self.template(&["$0", ". ", "$1"], term, marks, mark),
            (tag::LOOKUP, _) => self.template(&["$0", "(", "$1", ")"], term, marks, mark),
            (tag::PLACE, _) => self.printer.terminal("□", false, mark, &mut self.text),
            (tag::PLUG, _) => self.template(&["$0", "[", "$1", "]"], term, marks, mark),
            (tag::CALCULATE, _) => self.calculation(term, marks, mark),
            (tag::DOTS, _) => self.dots(term, marks, mark),
            (tag::COLUMN, _) if term.children()[1].tag() == tag::EMPTY => self.template(&["$0"], term, marks, mark),
            (tag::COLUMN, _) => self.template(&["$0", ", ", "$1"], term, marks, mark),
            (tag::BOUND, _) => self.sign("_", mark),
            (tag::SUBST_ALL, _) => {
                self.child(term, &[0], Place::ATOM, marks, mark);
                self.template(&["{", "$1", " := ", "$2", ", …, ", "$3", " := ", "$4", "}"], term, marks, mark);
            }
            (tag::SUBST, _) => self.substitution(term, marks, mark),
            (tag::UPDATE | tag::EXTEND, _) => self.changed_map(term, marks, mark),
            _ => self.tuple(term, marks, mark),
        }
    }

    fn sign(&mut self, text: &str, mark: Mark) {
        self.text.push(text, Role::Plain, mark);
    }

    /// Writes the pieces, where `$0` is the term's first child.
    fn template(&mut self, pieces: &[&str], term: &Term, marks: &Marks<'r>, mark: Mark) {
        for piece in pieces {
            match piece.strip_prefix('$').and_then(|index| index.parse().ok()) {
                Some(index) => self.child(term, &[index], Place::default(), marks, mark),
                None => self.sign(piece, mark),
            }
        }
    }

    fn integer(&mut self, term: &Term, mark: Mark) {
        // Writing out a huge number takes long, and most of it would be cut off.
        if self.request.budget.is_some_and(|budget| term.excess_bits() > 8 * budget as u64) {
            let digits = term.excess_bits() as f64 * std::f64::consts::LOG10_2;
            return self.text.push(&format!("(about {digits:.0} digits)"), Role::Faint, mark);
        }
        self.sign(&term.as_integer().unwrap_or_default().to_string(), mark);
    }

    fn dots(&mut self, term: &Term, marks: &Marks<'r>, mark: Mark) {
        let signature = &self.printer.signature;
        let sort = signature.constructor(term.children()[0].tag()).map(|link| &signature.sorts[link.sort]);
        let space = |part: Option<&Part>| if part.is_some_and(|part| part.is_spaced) { " " } else { "" };
        let separator = sort.and_then(|sort| sort.separator());
        let rest = sort.and_then(|sort| sort.sequence.as_ref()?.parts.last());
        let sign = separator.and_then(Part::terminal).unwrap_or_default();
        self.template(&["…", space(separator), sign, space(rest), "$0"], term, marks, mark);
    }

    fn calculation(&mut self, term: &Term, marks: &Marks<'r>, mark: Mark) {
        let operator = |term: &Term| OPERATORS.get(number_of(term).filter(|_| term.tag() == tag::CALCULATE)?);
        let (Some(own), [_, left, right]) = (operator(term), term.children()) else { return };
        let left: &[&str] =
            if operator(left).is_some_and(|inner| inner.rank < own.rank) { &["(", "$1", ")"] } else { &["$1"] };
        let right: &[&str] =
            if operator(right).is_some_and(|inner| inner.rank <= own.rank) { &["(", "$2", ")"] } else { &["$2"] };
        self.template(&[left, &[" ", own.spellings[0], " "], right].concat(), term, marks, mark);
    }

    fn substitution(&mut self, term: &Term, marks: &Marks<'r>, mark: Mark) {
        for word in SUBSTITUTIONS[self.printer.signature.habits.get().substitution.unwrap_or(0)] {
            let bare = word.trim_start();
            self.sign(&word[..word.len() - bare.len()], mark);
            match bare {
                "e" => self.child(term, &[0, 1], Place::ATOM, marks, mark),
                "x" => self.child(term, &[0, 0], Place::default(), marks, mark),
                "v" => self.child(term, &[1], Place::default(), marks, mark),
                sign => self.sign(sign, mark),
            }
        }
    }

    /// The sort of a map, or of the pattern that a rule has for one.
    fn map_sort(&self, mut map: &Term) -> Option<&'p MapSort> {
        let signature = &self.printer.signature;
        while matches!(map.tag(), tag::UPDATE | tag::EXTEND) {
            map = &map.children()[0];
        }
        let named = signature.sort_of_metavariable(map).and_then(|sort| signature.sorts[sort].map.as_ref());
        named.or_else(|| Some(signature.sort_of_map(map)?.1))
    }

    fn map(&mut self, map: &Term, mark: Mark) {
        let sort = self.map_sort(map);
        let is_context = sort.is_some_and(|sort| sort.is_context);
        let mut entries = map.entries();
        if is_context && entries.is_empty() {
            return self.sign("∅", mark);
        } else if !is_context {
            entries.sort_by_cached_key(|(key, _)| key.text());
        }
        // Inside another term, its commas could be taken for that term's.
        let has_braces = !is_context || self.is_inside();
        self.sign(if has_braces { "{" } else { "" }, mark);
        for (index, (key, value)) in entries.into_iter().enumerate() {
            if self.is_spent() {
                return;
            }
            self.sign(if index == 0 { "" } else { ", " }, mark);
            self.text.push(&key.text(), Role::Variable, mark);
            self.sign(sort.map_or(" ↦ ", |sort| &sort.sign), mark);
            self.part(
                |known| known.get(key).cloned(),
                |writer| writer.term(value, Place::default(), Marks::new(), mark),
            );
        }
        self.sign(if has_braces { "}" } else { "" }, mark);
    }

    /// `Γ, x:σ`, `{x ↦ n}`, `[σ | x : n]` or `σ[x ↦ n]`, as the rules write it.
    fn changed_map(&mut self, term: &Term, marks: &Marks<'r>, mark: Mark) {
        let sort = self.map_sort(term);
        let sign = sort.map_or(" ↦ ", |sort| &sort.sign);
        let is_context = sort.is_some_and(|sort| sort.is_context);
        let base = &term.children()[0];
        let pieces: &[&str] = match term.tag() {
            tag::EXTEND if is_context => &["$0", ", ", "$1", sign, "$2"],
            tag::EXTEND if base.tag() == tag::MAP && base.any_entry().is_none() => &["{", "$1", sign, "$2", "}"],
            _ if self.printer.signature.habits.get().update == Some(0) => &["[", "$0", " | ", "$1", " : ", "$2", "]"],
            _ if self.printer.signature.habits.get().update == Some(2) => &["$0", "[", "$2", "/", "$1", "]"],
            _ if self.printer.signature.habits.get().update == Some(3) => &["[", "$1", " ↦ ", "$2", "]", "$0"],
            _ => &["$0", "[", "$1", if is_context { " ↦ " } else { sign }, "$2", "]"],
        };
        self.template(pieces, term, marks, mark);
    }

    /// A tuple that is no term holds the inputs of a step.
    fn tuple(&mut self, term: &Term, marks: &Marks<'r>, mark: Mark) {
        let signature = &self.printer.signature;
        let length = term.children().len();
        let step = signature.judgment_for(Purpose::Step).map(|step| &signature.judgments[step]);
        if let Some(step) = step.filter(|step| step.inputs == length && !signature.tuples.contains(&length))
            && let Some(parts) = step.configuration()
        {
            return self.parts(term, &step.form, parts, Place::default(), marks, mark);
        }
        for index in 0..length {
            self.sign(if index == 0 { "(" } else { ", " }, mark);
            self.child(term, &[index], Place::default(), marks, mark);
        }
        self.sign(")", mark);
    }
}
