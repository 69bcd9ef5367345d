//! One printing of a term: its forms, its marks, and what is left out or goes by a name.

use smallvec::SmallVec;

use super::options::{PrintOptions, Region};
use super::parentheses::Surroundings;
use super::printer::{Printer, touches_next};
use super::shared::{PrintedShape, TemplatePart};
use crate::limits::deep;
use crate::syntax::{Form, FormPart, FormSymbol, Hole, Mark, Role, Text, width};
use crate::term::{Symbol, Term, tag};

/// A longer chain of `succ` is written in digits in any style.
const LONGEST_CHAIN: u64 = 2_000;

type MarkedPaths<'a> = SmallVec<[(&'a [usize], Mark); 2]>;

pub(super) struct Writer<'p, 'r> {
    printer: &'p Printer,
    options: PrintOptions<'r>,
    text: Text,
    /// Whether it notes the regions.
    measures: bool,
    regions: Vec<Region>,
    /// The binders in scope, which hide definitions of the same name.
    bound: Vec<Symbol>,
    indent: usize,
    depth: usize,
    /// Levels since the last term that holds a mark.
    unmarked: usize,
}

/// The marks that lie in the subterm at `path`.
fn below<'a>(marks: &MarkedPaths<'a>, path: &[usize]) -> MarkedPaths<'a> {
    marks.iter().filter_map(|&(place, mark)| Some((place.strip_prefix(path)?, mark))).collect()
}

impl<'p, 'r> Writer<'p, 'r> {
    pub fn write(printer: &'p Printer, term: &Term, options: PrintOptions<'r>, measures: bool) -> (Text, Vec<Region>) {
        let marks = options.marks.iter().map(|(path, mark)| (path.as_slice(), *mark)).collect();
        let (text, regions, bound) = Default::default();
        let mut writer = Writer { printer, options, text, measures, regions, bound, indent: 0, depth: 0, unmarked: 0 };
        writer.term(term, Surroundings::default(), marks, Mark::None);
        if writer.is_over_budget() {
            writer.text.push("…", Role::Faint, Mark::None);
        }
        (writer.text, writer.regions)
    }

    /// Whether the term that is being written is part of a larger one.
    fn is_inside(&self) -> bool {
        self.depth > 1
    }

    fn is_over_budget(&self) -> bool {
        let text = self.text.as_str();
        self.options.budget.is_some_and(|budget| text.len() > budget)
            || self.options.characters.is_some_and(|most| text.len() > most && text.chars().count() > most)
    }

    fn term(&mut self, term: &Term, place: Surroundings<'p>, marks: MarkedPaths<'r>, outer: Mark) {
        if self.is_over_budget() {
            return;
        }
        let start = self.text.as_str().len();
        let unknown = self.options.known.take_if(|known| known.tag() == tag::UNKNOWN && known != term);
        self.shortened(term, place, marks, outer);
        if let Some(name) = unknown.and_then(|unknown| unknown.name()) {
            self.text.hide_from(start, &self.printer.unknown(name));
        }
    }

    /// Writes a subterm. `known` finds the same subterm in what is known of the whole.
    fn part(&mut self, known: impl FnOnce(&Term) -> Option<Term>, write: impl FnOnce(&mut Self)) {
        let whole = self.options.known.take();
        self.options.known = whole.as_ref().and_then(known);
        write(self);
        self.options.known = whole;
    }

    fn shortened(&mut self, term: &Term, place: Surroundings<'p>, mut marks: MarkedPaths<'r>, outer: Mark) {
        let is_pinned = !marks.is_empty();
        let whole = marks.iter().find(|(path, _)| path.is_empty()).map(|&(_, mark)| mark);
        marks.retain(|(path, _)| !path.is_empty());
        let mark = whole.unwrap_or(outer);
        if let Some(literal) = (self.printer.signature.hooks.literal)(term) {
            return self.text.append(&literal.marked(mark));
        }
        let may_be_named = !is_pinned || (self.options.names_marked && marks.is_empty());
        if let Some((name, role)) = self.short_name(term, may_be_named, !marks.is_empty()) {
            return self.text.push(&name, role, marks.first().map_or(mark, |&(_, inner)| inner));
        }
        let names = self.options.names.as_mut().filter(|_| whole == Some(Mark::Contractum));
        if let Some(name) = names.and_then(|names| names.given(term)) {
            return self.text.push(&name, Role::Abbreviation, mark);
        }
        let unmarked = if is_pinned || self.depth == 0 { 0 } else { self.unmarked + 1 };
        if self.options.levels.is_some_and(|levels| unmarked > levels) && term.size() > 3 && term.depth() > 1 {
            return self.text.push("…", Role::Faint, mark);
        }
        if let (1, Some(kept), Some(&(path, _))) = (self.depth, self.options.context, marks.first())
            && let Some(skipped) = path.len().checked_sub(kept).filter(|&skipped| skipped > 0)
            && let Some(inner) = term.at(&path[..skipped])
        {
            self.text.push("(⋯ ", Role::Faint, mark);
            let way = &path[..skipped];
            let write = |writer: &mut Self| writer.term(&inner, Surroundings::default(), below(&marks, way), mark);
            self.nested(|writer| writer.part(|known| known.at(way), write));
            return self.text.push(" ⋯)", Role::Faint, mark);
        }
        let start = self.text.as_str().len();
        let needs_parentheses = self.printer.needs_parentheses(term, place);
        if needs_parentheses {
            self.text.push("(", Role::Plain, outer);
            self.indent += 1;
        }
        let outer_unmarked = std::mem::replace(&mut self.unmarked, unmarked);
        let inside = if needs_parentheses { Surroundings::default() } else { place };
        self.nested(|writer| writer.bare(term, inside, &marks, mark));
        self.unmarked = outer_unmarked;
        if needs_parentheses {
            self.text.push(")", Role::Plain, outer);
            self.indent -= 1;
        }
        if self.measures && may_be_named && (self.depth > 0 || term.tag() == tag::MAP) && term.tag() != tag::BIND {
            self.regions.push(Region { term: term.clone(), width: width(&self.text.as_str()[start..]) });
        }
    }

    fn nested(&mut self, write: impl FnOnce(&mut Self)) {
        self.depth += 1;
        deep(|| write(self));
        self.depth -= 1;
    }

    /// The digits, the definition or the abbreviation that stands for the term.
    fn short_name(&mut self, term: &Term, may_be_named: bool, is_opened: bool) -> Option<(String, Role)> {
        let Printer { style, signature, definitions } = self.printer;
        if let Some(number) = term.as_numeral().filter(|&number| style.digits || number > LONGEST_CHAIN) {
            return Some((number.to_string(), Role::Plain));
        }
        if style.folded && !is_opened {
            let number = if style.digits { (signature.hooks.encoded_number)(term) } else { None };
            let defined = || definitions.names_of(term).iter().find(|name| !self.bound.contains(name));
            if let Some(name) = number.map(|number| number.to_string()).or_else(|| defined().map(Symbol::to_string)) {
                return Some((name, Role::Abbreviation));
            }
        }
        let names = self.options.names.as_mut().filter(|_| may_be_named && term.tag() != tag::BIND)?;
        let name = names.name(term, self.depth == 0)?;
        if let Some(known) = self.options.known.as_ref().filter(|known| known.has_unknown()) {
            names.partly_known(term, known);
        }
        Some((name, Role::Abbreviation))
    }

    fn bare(&mut self, term: &Term, place: Surroundings<'p>, marks: &MarkedPaths<'r>, mark: Mark) {
        let signature = &self.printer.signature;
        let Some(form) = self.printer.form(term).filter(|_| term.tag() != tag::EMPTY) else {
            return self.shared(term, marks, mark);
        };
        let Some(constructor) = signature.constructor(term.tag()) else {
            return self.parts(term, form, &form.parts, place, marks, mark);
        };
        let term = &constructor.written(term);
        let is_first = |list: &Hole| term.at(&list.path).is_some_and(|rest| rest.tag() == tag::EMPTY);
        let has_empty = term.children().iter().any(|child| child.tag() == tag::EMPTY);
        match has_empty.then(|| constructor.alone(signature)).flatten().filter(|(_, list)| is_first(list)) {
            Some((element, _)) => self.parts(term, form, element, place, marks, mark),
            None => self.parts(&constructor.with_one_name_each(term), form, &form.parts, place, marks, mark),
        }
    }

    /// A term that no rule file gives a form.
    fn shared(&mut self, term: &Term, marks: &MarkedPaths<'r>, mark: Mark) {
        match self.printer.shared(term) {
            PrintedShape::Name(name, role) => self.text.push(&name.text(), role, mark),
            PrintedShape::Word(word, role) => self.text.push(&word, role, mark),
            PrintedShape::Terminal(terminal) => self.printer.terminal(terminal, false, mark, &mut self.text),
            PrintedShape::Integer => self.integer(term, mark),
            PrintedShape::Map => self.map(term, mark),
            PrintedShape::Inputs(form, parts) => self.parts(term, form, parts, Surroundings::default(), marks, mark),
            PrintedShape::Sequence(parts) => {
                for part in parts {
                    match part {
                        TemplatePart::Sign(sign) => self.sign(sign, mark),
                        TemplatePart::Child(path) => self.child(term, &path, Surroundings::default(), marks, mark),
                        TemplatePart::Atom(path) => self.child(term, &path, Surroundings::atom(), marks, mark),
                    }
                }
            }
        }
    }

    fn sign(&mut self, text: &str, mark: Mark) {
        self.text.push(text, Role::Plain, mark);
    }

    fn integer(&mut self, term: &Term, mark: Mark) {
        // Writing out a huge number takes long, and most of it would be cut off.
        if self.options.budget.is_some_and(|budget| term.excess_bits() > 8 * budget as u64) {
            let digits = term.excess_bits() as f64 * std::f64::consts::LOG10_2;
            return self.text.push(&format!("(about {digits:.0} digits)"), Role::Faint, mark);
        }
        self.sign(&term.as_integer().unwrap_or_default().to_string(), mark);
    }

    fn map(&mut self, map: &Term, mark: Mark) {
        let sort = self.printer.map_sort(map);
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
            if self.is_over_budget() {
                return;
            }
            self.sign(if index == 0 { "" } else { ", " }, mark);
            self.text.push(&key.text(), Role::Variable, mark);
            self.sign(sort.map_or(" ↦ ", |sort| &sort.sign), mark);
            self.part(
                |known| known.get(key).cloned(),
                |writer| writer.term(value, Surroundings::default(), MarkedPaths::new(), mark),
            );
        }
        self.sign(if has_braces { "}" } else { "" }, mark);
    }

    fn parts(
        &mut self,
        term: &Term,
        form: &'p Form,
        parts: &'p [FormPart],
        outer: Surroundings<'p>,
        marks: &MarkedPaths<'r>,
        mark: Mark,
    ) {
        let printer = self.printer;
        let has_lines = form.has_lines && self.options.indented;
        let is_body =
            |part: &FormPart| has_lines && part.hole().is_some_and(|hole| printer.is_body(term, form, hole.sort));
        let is_empty = |hole: &Hole| term.stored_at(&hole.path).is_some_and(|part| part.tag() == tag::EMPTY);
        let is_nothing =
            |index: usize| parts[index].hole().is_some_and(is_empty) && Printer::is_bracketed(parts, index);
        for (index, part) in parts.iter().enumerate() {
            if self.is_over_budget() {
                return;
            }
            if part.hole().is_some_and(|hole| printer.signature.is_sequence(hole.sort) && is_empty(hole)) {
                continue;
            }
            let ends_sequence =
                has_lines && form.first_hole().is_some() && part.hole().is_some() && index + 1 == parts.len();
            if index > 0 && (ends_sequence || is_body(&parts[index - 1])) {
                self.new_line();
            } else if index > 0 && part.is_spaced && (parts[index - 1].is_spaced || !is_nothing(index - 1)) {
                self.text.push(" ", Role::Plain, mark);
            }
            match &part.piece {
                FormSymbol::Terminal(terminal) => {
                    self.avoid_comment(terminal, mark);
                    printer.terminal(terminal, touches_next(parts, index), mark, &mut self.text);
                }
                FormSymbol::Hole(hole) if hole.path.is_empty() => self.unsugared(term, mark),
                // In `Let(x, Num(1), Id(x))` the name that is bound is no expression.
                FormSymbol::Hole(hole) if self.holds_sugared_name(term, hole) => {
                    if let Some(name) = term.at(&hole.path) {
                        self.unsugared(&name, mark);
                    }
                }
                FormSymbol::Hole(hole) => {
                    let place = printer.place(term, form, parts, index, outer);
                    if is_body(part) {
                        self.body(term, &hole.path, place, marks, mark);
                    } else if !is_nothing(index) {
                        self.child(term, &hole.path, place, marks, mark);
                        self.mark_lone_element(term, form, hole, mark);
                    }
                }
            }
        }
    }

    /// A tuple of one is `(a,)`, since `(a)` is `a`.
    fn mark_lone_element(&mut self, term: &Term, form: &Form, hole: &Hole, mark: Mark) {
        let separator = self.printer.signature.sorts[hole.sort].separator().and_then(FormPart::terminal);
        if let Some(separator) = separator.filter(|_| form.parts.len() == 3 && form.parts[0].terminal() == Some("("))
            && let Some(list) = term.at(&hole.path)
            && list.children().last().is_some_and(|rest| rest.tag() == tag::EMPTY)
        {
            self.text.push(separator, Role::Plain, mark);
        }
    }

    /// Two signs of minus that touch would start a comment.
    fn avoid_comment(&mut self, terminal: &str, mark: Mark) {
        let written = self.text.as_str();
        if (written.ends_with('-') && terminal.starts_with('-'))
            || (written.ends_with('/') && terminal.starts_with(['/', '*']))
        {
            self.text.push(" ", Role::Plain, mark);
        }
    }

    /// The literal inside `Num(…)`.
    fn unsugared(&mut self, term: &Term, mark: Mark) {
        let marks = MarkedPaths::new();
        match self.printer.signature.constructor(term.tag()).map(|constructor| &constructor.form) {
            Some(form) => self.parts(term, form, &form.parts, Surroundings::default(), &marks, mark),
            None => self.shared(term, &marks, mark),
        }
    }

    /// Whether the hole is for a name alone, which as an expression would print in abstract syntax.
    fn holds_sugared_name(&self, term: &Term, hole: &Hole) -> bool {
        self.printer.style.abstract_syntax
            && self.printer.signature.sorts[hole.sort].is_names()
            && term.at(&hole.path).is_some_and(|name| self.printer.form(&name).is_some())
    }

    fn child(&mut self, term: &Term, path: &[usize], place: Surroundings<'p>, marks: &MarkedPaths<'r>, mark: Mark) {
        let Some(child) = term.at(path) else { return };
        let outer = self.bound.len();
        for depth in (1..path.len()).filter(|&depth| path[depth] == 1) {
            self.bound.extend(term.at(&path[..depth]).and_then(|scope| scope.binder()?.name()));
        }
        self.part(|known| known.at(path), |writer| writer.term(&child, place, below(marks, path), mark));
        self.bound.truncate(outer);
    }

    /// A child on indented lines of its own, with any parentheses on the lines around them.
    fn body(&mut self, term: &Term, path: &[usize], place: Surroundings<'p>, marks: &MarkedPaths<'r>, mark: Mark) {
        let is_group = term.at(path).is_some_and(|child| self.printer.needs_parentheses(&child, place));
        self.text.push(if is_group { "(" } else { "" }, Role::Plain, mark);
        self.indent += 2;
        self.new_line();
        self.child(term, path, if is_group { Surroundings::default() } else { place }, marks, mark);
        self.indent -= 2;
        if is_group {
            self.new_line();
            self.text.push(")", Role::Plain, mark);
        }
    }

    fn new_line(&mut self) {
        self.text.push(&format!("\n{}", " ".repeat(self.indent.min(40))), Role::Plain, Mark::None);
    }
}
