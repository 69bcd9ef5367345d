//! The one printer. It follows a notation's table of forms, and puts parentheses by their levels.

use std::rc::Rc;

use smallvec::SmallVec;

use super::notation::{ATOM, Form, Maps};
use super::{Definitions, Judgment, Mark, Notation, Part, Role, Text, subscript, types};
use crate::limits::deep;
use crate::term::{Path, Symbol, Term, tag};

/// The choices that a user can switch.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Style {
    /// Numerals are written in digits.
    pub digits: bool,
    pub abstract_syntax: bool,
    /// A subterm that equals a definition is shown by its name.
    pub folded: bool,
    /// The judgment `M[N/x] = M'` is written with `M{x := N}`, as terms and rules write a substitution.
    pub braces: bool,
}

#[derive(Clone)]
pub struct Printer {
    pub notation: &'static Notation,
    pub style: Style,
    pub definitions: Rc<Definitions>,
}

/// Gives short names to subterms while they are printed.
pub trait Abbreviate {
    /// The name to print in place of a term; `whole` says that it is not part of a larger one.
    fn name(&mut self, term: &Term, whole: bool) -> Option<String>;
    /// The name that the term already has.
    fn given(&mut self, term: &Term) -> Option<String>;
    /// Is told how much is known of a term whose name was printed.
    fn partly_known(&mut self, term: &Term, known: &Term);
}

/// What is wanted of one printing.
#[derive(Default)]
pub struct Request<'a> {
    /// Subterms to mark. The terms around them are never abbreviated, and they themselves only with `names_marked`.
    pub marks: &'a [(Path, Mark)],
    pub names_marked: bool,
    pub names: Option<&'a mut dyn Abbreviate>,
    /// On the way to the first mark, keep only this many of the innermost levels.
    pub context: Option<usize>,
    /// Away from the marks, write `…` for what lies deeper than this.
    pub levels: Option<usize>,
    /// Break a program into indented lines.
    pub indented: bool,
    /// Stop after about this many bytes.
    pub budget: Option<usize>,
    /// The term as far as it is known. Where that has an unknown, it stands in for the part, which is hidden.
    pub known: Option<Term>,
}

/// A printed subterm that could be given a name.
pub struct Region {
    pub term: Term,
    pub width: usize,
}

/// The forms of the terms that only rules and judgments hold.
const SHARED_FORMS: &[Form] = &[
    (tag::BIND, 0, "$0. $1"),
    (tag::SUBST, 2, "$01^2{$00 := $1}"),
    (tag::UPDATE, ATOM, "[$0 | $1 : $2]"),
    (tag::EXTEND, ATOM, "$0, $1:$2"),
    (tag::READ, ATOM, "$0?"),
    (tag::WRITE, ATOM, "$0!"),
    (tag::SILENT, ATOM, "silent"),
    (tag::HOLE, ATOM, "_"),
];

/// A longer chain of `succ` is written in digits in any style.
const LONGEST_CHAIN: u64 = 2_000;

type Marks<'a> = SmallVec<[(&'a [usize], Mark); 2]>;

impl Printer {
    pub fn new(notation: &'static Notation) -> Printer {
        Printer { notation, style: Style::default(), definitions: Rc::default() }
    }

    /// The same printer with no definition folded.
    pub fn unfolded(&self) -> Printer {
        Printer { style: Style { folded: false, ..self.style }, ..self.clone() }
    }

    pub fn text(&self, term: &Term) -> Text {
        self.print(term, Request::default()).0
    }

    pub fn string(&self, term: &Term) -> String {
        self.text(term).as_str().into()
    }

    /// The term in backquotes, cut short to stand in a sentence.
    pub fn quote(&self, term: &Term) -> String {
        format!("`{}`", self.brief(term, 70).as_str())
    }

    /// The start of the term, in at most this many columns.
    pub fn brief(&self, term: &Term, columns: usize) -> Text {
        self.print(term, Request { budget: Some(columns * 4), ..Request::default() }).0.clipped(columns, "…")
    }

    pub fn print(&self, term: &Term, request: Request) -> (Text, Vec<Region>) {
        let marks = request.marks.iter().map(|(path, mark)| (path.as_slice(), *mark)).collect();
        let mut writer = Writer {
            printer: self,
            request,
            text: Text::default(),
            regions: Vec::new(),
            bound: Vec::new(),
            indent: 0,
            depth: 0,
            unmarked: 0,
        };
        writer.term(term, 0, marks, Mark::None);
        let is_cut = writer.is_spent();
        (if is_cut { writer.text.and("…", Role::Faint) } else { writer.text }, writer.regions)
    }

    /// A claim whose missing outputs are shown as `?`.
    pub fn claim(&self, judgment: &Judgment, terms: &[Term]) -> Text {
        self.claim_with(judgment, terms, |_, term| self.text(term))
    }

    /// A claim with the text of each slot made by `slot`.
    pub fn claim_with(&self, judgment: &Judgment, terms: &[Term], slot: impl FnMut(usize, &Term) -> Text) -> Text {
        self.claim_parted(judgment, terms, " ", slot)
    }

    /// As [`Printer::claim_with`], with `parting` for the space between the inputs and the sign that leads to the outputs.
    pub fn claim_parted(
        &self,
        judgment: &Judgment,
        terms: &[Term],
        parting: &str,
        mut slot: impl FnMut(usize, &Term) -> Text,
    ) -> Text {
        let mut text = Text::default();
        let parts = judgment.braced.as_ref().filter(|_| self.style.braces).unwrap_or(&judgment.parts);
        let last_input = parts.iter().rposition(|part| matches!(part, Part::Slot(at) if *at < judgment.inputs));
        for (index, part) in parts.iter().enumerate() {
            text = match *part {
                Part::Text(ref literal) if index.checked_sub(1) == last_input => {
                    text.and(literal.replacen(' ', parting, 1), Role::Plain)
                }
                Part::Text(ref literal) => text.and(literal, Role::Plain),
                Part::Slot(at) => {
                    let has_suffix =
                        matches!(parts.get(index + 1), Some(Part::Text(next)) if next.starts_with(['[', '{']));
                    match terms.get(at).map(|term| (slot(at, term), term)) {
                        Some((shown, term))
                            if has_suffix && self.level(term) < ATOM && shown.as_str().contains(' ') =>
                        {
                            text.and("(", Role::Plain).then(&shown).and(")", Role::Plain)
                        }
                        Some((shown, _)) => text.then(&shown),
                        None => text.and("?", Role::Blank),
                    }
                }
                Part::Label(at) => match terms.get(at).filter(|label| label.tag() != tag::SILENT) {
                    Some(label) => {
                        let shown = slot(at, label);
                        let is_hidden = shown.runs().any(|run| matches!(run.2, Mark::Hidden(_)));
                        let bracketed = Text::plain("[").then(&shown).and("]", Role::Plain);
                        // That a step has a label is part of its result.
                        text.then(&if is_hidden { bracketed.hidden("") } else { bracketed })
                    }
                    None => text,
                },
            };
        }
        text
    }

    /// The definitions that a term equals, and the number it encodes.
    pub fn names_of(&self, term: &Term) -> Vec<String> {
        let number = (self.notation.encoded_number)(term).map(|number| number.to_string());
        number.into_iter().chain(self.definitions.names_of(term).iter().map(Symbol::to_string)).collect()
    }

    /// The words and symbols of a term's root, such as `if then else`, to label it in a syntax tree.
    pub fn root(&self, term: &Term) -> String {
        let form = self.form(term.tag()).map(|form| form.2.replace(['«', '»', '⇥'], ""));
        let Some(form) = form.filter(|_| !term.children().is_empty()) else {
            return if term.children().is_empty() { self.string(term) } else { term.tag().to_string() };
        };
        let mut pieces = form.split('$');
        let first = pieces.next().unwrap_or_default().to_string();
        let rest = pieces.map(|piece| piece.trim_start_matches(|c: char| c.is_ascii_digit() || c == '^'));
        let joined = rest.fold(first, |label, piece| label + " " + piece);
        let words: Vec<_> = joined
            .split(|c: char| c.is_whitespace() || "()._".contains(c))
            .filter(|word| !matches!(*word, "" | ":" | ","))
            .collect();
        if words.is_empty() { term.tag().title().to_lowercase() } else { words.join(" ") }
    }

    fn form(&self, tag: Symbol) -> Option<&'static Form> {
        let preferred = if self.style.abstract_syntax { self.notation.abstract_forms } else { &[] };
        [preferred, self.notation.forms, types::FORMS, SHARED_FORMS].into_iter().flatten().find(|form| form.0 == tag)
    }

    fn level(&self, term: &Term) -> u8 {
        self.form(term.tag()).map_or(ATOM, |form| form.1)
    }
}

struct Writer<'p, 'r> {
    printer: &'p Printer,
    request: Request<'r>,
    text: Text,
    regions: Vec<Region>,
    /// The binders in scope, which hide definitions of the same name.
    bound: Vec<Symbol>,
    indent: usize,
    depth: usize,
    /// Levels since the last term that holds a mark.
    unmarked: usize,
}

/// The marks that lie in the subterm at `path`.
fn below<'a>(marks: &Marks<'a>, path: &[usize]) -> Marks<'a> {
    marks.iter().filter_map(|&(place, mark)| Some((place.strip_prefix(path)?, mark))).collect()
}

impl<'r> Writer<'_, 'r> {
    fn is_spent(&self) -> bool {
        self.request.budget.is_some_and(|budget| self.text.as_str().len() > budget)
    }

    fn term(&mut self, term: &Term, least: u8, marks: Marks<'r>, outer: Mark) {
        if self.is_spent() {
            return;
        }
        let start = self.text.as_str().len();
        let unknown = self.request.known.take_if(|known| known.tag() == tag::UNKNOWN && known != term);
        self.shortened(term, least, marks, outer);
        if let Some(name) = unknown.and_then(|unknown| unknown.name()) {
            self.text.hide_from(start, &name.text());
        }
    }

    /// Writes a part of the term, of which `known` finds as much as is known.
    fn part(&mut self, known: impl FnOnce(&Term) -> Option<Term>, write: impl FnOnce(&mut Self)) {
        let whole = self.request.known.take();
        self.request.known = whole.as_ref().and_then(known);
        write(self);
        self.request.known = whole;
    }

    fn shortened(&mut self, term: &Term, least: u8, mut marks: Marks<'r>, outer: Mark) {
        let (is_pinned, own) = (!marks.is_empty(), marks.iter().find(|(path, _)| path.is_empty()).map(|found| found.1));
        marks.retain(|(path, _)| !path.is_empty());
        let mark = own.unwrap_or(outer);
        let may_be_named = !is_pinned || (self.request.names_marked && marks.is_empty());
        if let Some((name, role)) = self.short_name(term, may_be_named, !marks.is_empty()) {
            return self.text.push(&name, role, marks.first().map_or(mark, |inner| inner.1));
        }
        let names = self.request.names.as_mut().filter(|_| own == Some(Mark::Contractum));
        if let Some(name) = names.and_then(|names| names.given(term)) {
            return self.text.push(&name, Role::Abbreviation, mark);
        }
        let unmarked = if is_pinned || self.depth == 0 { 0 } else { self.unmarked + 1 };
        if self.request.levels.is_some_and(|levels| unmarked > levels) && term.size() > 3 && term.depth() > 1 {
            return self.text.push("…", Role::Faint, mark);
        }
        if let (1, Some(kept), Some(&(path, _))) = (self.depth, self.request.context, marks.first())
            && let Some(skipped) = path.len().checked_sub(kept).filter(|&skipped| skipped > 0)
            && let Some(inner) = term.at(&path[..skipped])
        {
            self.text.push("(⋯ ", Role::Faint, mark);
            let way = &path[..skipped];
            self.nested(|writer| {
                writer.part(|known| known.at(way), |writer| writer.term(&inner, 0, below(&marks, way), mark));
            });
            return self.text.push(" ⋯)", Role::Faint, mark);
        }
        let (start, needs_parentheses) = (self.text.as_str().len(), self.printer.level(term) < least);
        if needs_parentheses {
            self.text.push("(", Role::Plain, outer);
            self.indent += 1;
        }
        let outer_unmarked = std::mem::replace(&mut self.unmarked, unmarked);
        self.nested(|writer| writer.bare(term, &marks, mark));
        self.unmarked = outer_unmarked;
        if needs_parentheses {
            self.text.push(")", Role::Plain, outer);
            self.indent -= 1;
        }
        // Measuring every level of a text with no bound would take quadratic time.
        if self.request.names.is_some()
            && self.request.budget.is_some()
            && may_be_named
            && (self.depth > 0 || term.tag() == tag::MAP)
            && term.tag() != tag::BIND
        {
            self.regions.push(Region { term: term.clone(), width: super::width(&self.text.as_str()[start..]) });
        }
    }

    fn nested(&mut self, write: impl FnOnce(&mut Self)) {
        self.depth += 1;
        deep(|| write(self));
        self.depth -= 1;
    }

    /// The digits, the definition or the abbreviation that stands for the term.
    fn short_name(&mut self, term: &Term, may_be_named: bool, is_opened: bool) -> Option<(String, Role)> {
        let Printer { style, notation, definitions } = self.printer;
        if let Some(number) = term.as_numeral().filter(|&number| style.digits || number > LONGEST_CHAIN) {
            return Some((number.to_string(), Role::Plain));
        }
        if style.folded && !is_opened {
            let number = if style.digits { (notation.encoded_number)(term) } else { None };
            let defined = || definitions.names_of(term).iter().find(|name| !self.bound.contains(name));
            if let Some(name) = number.map(|number| number.to_string()).or_else(|| defined().map(Symbol::to_string)) {
                return Some((name, Role::Abbreviation));
            }
        }
        let names = self.request.names.as_mut().filter(|_| may_be_named && term.tag() != tag::BIND)?;
        let name = names.name(term, self.depth == 0)?;
        if let Some(known) = self.request.known.as_ref().filter(|known| known.has_unknown()) {
            names.partly_known(term, known);
        }
        Some((name, Role::Abbreviation))
    }

    fn bare(&mut self, term: &Term, marks: &Marks<'r>, mark: Mark) {
        match (self.printer.form(term.tag()), term.name()) {
            (Some(form), _) => self.template(form.2, term, marks, mark),
            (None, Some(name)) if term.tag() == tag::META => {
                self.text.push(&subscript(name).replace('\'', "′"), Role::Metavariable, mark);
            }
            (None, Some(name)) => self.text.push(&name.text(), Role::Variable, mark),
            (None, None) if term.tag() == tag::INT => self.integer(term, mark),
            (None, None) if term.tag() == tag::MAP => self.map(term, mark),
            (None, None) => {
                if term.tag() != tag::TUPLE {
                    self.text.push(&term.tag().text(), Role::Keyword, mark);
                }
                for (index, child) in term.children().iter().enumerate() {
                    self.text.push(if index == 0 { "(" } else { ", " }, Role::Plain, mark);
                    self.part(|known| known.child(index), |writer| writer.term(child, 0, below(marks, &[index]), mark));
                }
                self.text.push(if term.children().is_empty() { "" } else { ")" }, Role::Plain, mark);
            }
        }
    }

    fn integer(&mut self, term: &Term, mark: Mark) {
        // Writing out a huge number takes long, and most of it would be cut off.
        if self.request.budget.is_some_and(|budget| term.excess_bits() > 8 * budget as u64) {
            let digits = term.excess_bits() as f64 * std::f64::consts::LOG10_2;
            return self.text.push(&format!("(about {digits:.0} digits)"), Role::Faint, mark);
        }
        self.text.push(&term.as_integer().unwrap_or_default().to_string(), Role::Plain, mark);
    }

    fn map(&mut self, map: &Term, mark: Mark) {
        let (mut entries, is_state) = (map.entries(), self.printer.notation.maps == Maps::States);
        if is_state {
            entries.sort_by_cached_key(|(key, _)| key.text());
        }
        self.text.push(
            if is_state {
                "{"
            } else if entries.is_empty() {
                "∅"
            } else {
                ""
            },
            Role::Plain,
            mark,
        );
        for (index, (key, value)) in entries.into_iter().enumerate() {
            if self.is_spent() {
                return;
            }
            self.text.push(if index == 0 { "" } else { ", " }, Role::Plain, mark);
            self.text.push(&key.text(), Role::Variable, mark);
            self.text.push(if is_state { " ↦ " } else { ":" }, Role::Plain, mark);
            self.part(|known| known.get(key).cloned(), |writer| writer.term(value, 0, Marks::new(), mark));
        }
        self.text.push(if is_state { "}" } else { "" }, Role::Plain, mark);
    }

    fn template(&mut self, mut template: &str, term: &Term, marks: &Marks<'r>, mark: Mark) {
        let mut is_body = false;
        while let Some(c) = template.chars().next().filter(|_| !self.is_spent()) {
            let mut rest = &template[c.len_utf8()..];
            match c {
                '«' if term.children().first().is_some_and(|annotation| annotation.tag() == tag::HOLE) => {
                    rest = rest.split_once('»').map_or("", |(_, after)| after);
                }
                '«' | '»' => {}
                '⇥' => is_body = self.request.indented,
                '\n' if self.request.indented => self.new_line(),
                '\n' => self.text.push(" ", Role::Plain, mark),
                '$' => {
                    let digits = rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len());
                    let path: SmallVec<[usize; 2]> =
                        rest[..digits].bytes().map(|digit| usize::from(digit - b'0')).collect();
                    let level = rest[digits..].strip_prefix('^').map(|level| level.as_bytes()[0] - b'0');
                    rest = &rest[digits + 2 * usize::from(level.is_some())..];
                    let is_body = std::mem::take(&mut is_body);
                    self.part(
                        |known| known.at(&path),
                        |writer| writer.slot(term, &path, level.unwrap_or(0), is_body, marks, mark),
                    );
                }
                _ if c.is_alphabetic() && !matches!(c, 'λ' | 'μ') => {
                    let word = template.find(|c: char| !c.is_alphanumeric()).unwrap_or(template.len());
                    self.text.push(&template[..word], Role::Keyword, mark);
                    rest = &template[word..];
                }
                _ => self.text.push(&template[..c.len_utf8()], Role::Plain, mark),
            }
            template = rest;
        }
    }

    fn slot(&mut self, term: &Term, path: &[usize], least: u8, is_body: bool, marks: &Marks<'r>, mark: Mark) {
        let Some(child) = term.at(path).filter(|_| !path.is_empty()) else { return self.integer(term, mark) };
        let (marks, outer) = (below(marks, path), self.bound.len());
        if let [scope, 1] = path {
            self.bound.extend(term.at(&[*scope, 0]).and_then(|binder| binder.name()));
        }
        if is_body {
            let is_group = self.printer.level(&child) < least;
            self.text.push(if is_group { "(" } else { "" }, Role::Plain, mark);
            self.indent += 2;
            self.new_line();
            self.term(&child, 0, marks, mark);
            self.indent -= 2;
            if is_group {
                self.new_line();
                self.text.push(")", Role::Plain, mark);
            }
        } else {
            self.term(&child, least, marks, mark);
        }
        self.bound.truncate(outer);
    }

    fn new_line(&mut self) {
        self.text.push(&format!("\n{}", " ".repeat(self.indent.min(40))), Role::Plain, Mark::None);
    }
}
