//! The measures of a term that a course defines by induction, and its syntax tree.

pub mod alpha;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::engine::{Halt, Limits, Outcome, ROOT, RedexMarks, Run, Task, membership};
use crate::limits::{PARSE_TREE, grouped};
use crate::render::layout::LabelledTree;
use crate::rules::Language;
use crate::syntax::{Mark, Printer, Role, Text};
use crate::term::{Occurrence, Path, Symbol, Term, tag};

pub struct Inspection {
    pub size: u128,
    pub depth: u128,
    pub constants: Vec<String>,
    /// In the order in which they occur.
    pub free: Vec<String>,
    pub bound: Vec<String>,
    /// Whether it is a value, and whether it has a step, unless a limit was met.
    pub status: Result<TermStatus, String>,
    has_variables: bool,
}

/// The subterms under a constructor, with the way to each. Binders and annotations belong to the constructor.
fn parts(language: &Language, term: &Term) -> Vec<(Path, Term)> {
    let signature = &language.signature;
    if (signature.hooks.literal)(term).is_some() {
        return Vec::new();
    }
    let children = (0..).map_while(|index| Some((index, term.child(index)?)));
    let children = children
        .filter(|(index, _)| signature.types().is_none() || signature.argument(term, *index) != signature.types());
    let bodies = children.map(|(index, mut child)| {
        let mut path = vec![index];
        while let Some((_, body)) = child.as_scope() {
            child = body.clone();
            path.push(1);
        }
        (path, child)
    });
    bodies.collect()
}

#[derive(Clone, Copy)]
pub struct TermStatus {
    /// How the term ends, when it has no step.
    pub normal: Option<Outcome>,
    pub is_value: bool,
}

impl TermStatus {
    fn of(language: &Rc<Language>, term: &Term, limits: &Limits) -> Result<TermStatus, Halt> {
        let membership = membership(language, limits);
        let form = language.small.map(|small| language.judgment(small));
        let runs = form.is_some_and(|form| language.signature.sorts[form.slots[form.subject]].admits(term.tag()));
        let normal = if runs && !membership.has_step(term)? { Some(Outcome::at(&membership, term)?) } else { None };
        Ok(TermStatus { normal, is_value: membership.is_value(term)? })
    }

    fn words(self) -> &'static str {
        match self.normal {
            Some(Outcome::Value) => "a value, and a normal form",
            Some(Outcome::Error) => "an error, and a normal form",
            Some(_) => "stuck: a normal form, but not a value",
            None if self.is_value => "a value, but not a normal form",
            None => "not a value, and not a normal form",
        }
    }
}

impl Inspection {
    pub fn of(language: &Rc<Language>, term: &Term, limits: &Limits, printer: &Printer) -> Inspection {
        let mut size = 0;
        let mut depth = 0;
        let mut constants = Vec::new();
        let mut seen = FxHashSet::default();
        let mut pending = vec![(term.clone(), 1)];
        while let Some((part, level)) = pending.pop() {
            let chain = part.as_numeral().map(u128::from);
            let part = if chain.is_some() { Term::numeral(0) } else { part };
            size = size + 1 + chain.unwrap_or(0);
            depth = depth.max(level + chain.unwrap_or(0));
            if part.children().is_empty() && !part.is_variable() && seen.insert(part.clone()) {
                constants.push(Printer::new(&printer.signature).string(&part));
            }
            pending.extend(parts(language, &part).into_iter().rev().map(|(_, child)| (child, level + 1)));
        }
        let names = |part| term.variables(part).iter().map(Symbol::to_string).collect::<Vec<_>>();
        let free = names(Occurrence::Free);
        let mut bound = names(Occurrence::Binding);
        bound.sort();
        let status = TermStatus::of(language, term, limits).map_err(|halt| halt.describe(language, limits, printer));
        Inspection { size, depth, constants, free, bound, status, has_variables: language.signature.has_variables() }
    }

    pub fn lines(&self) -> Vec<String> {
        let set = |names: &[String]| format!("{{{}}}", names.join(", "));
        let (size, depth) = (grouped(self.size), grouped(self.depth));
        let mut lines = vec![format!("size {size}, depth {depth}, constants {}", set(&self.constants))];
        if self.has_variables {
            let closed = if self.free.is_empty() { "closed" } else { "open" };
            lines.push(format!("free {}, bound {}: {closed}", set(&self.free), set(&self.bound)));
        }
        lines.push(match &self.status {
            Ok(status) => status.words().into(),
            Err(limit) => format!("whether it is a normal form is not known: {limit}"),
        });
        lines
    }
}

/// Where the first step of a term happens, if it is seen to have one.
pub fn first_redex(language: &Rc<Language>, term: &Term, state: &Term) -> Option<Path> {
    let task = Task::about(language, language.small?, term, state).ok().filter(Task::has_steps)?;
    let step = Run::new(Task { input: vec![Term::integer(0)], ..task }).step(0)?;
    Some(RedexMarks::at(language, &step.derivation, ROOT)?.redex)
}

/// A subterm that is yet to be drawn.
struct Undrawn<'a> {
    part: Term,
    depth: usize,
    /// The variables that its parent binds in it.
    bound_here: Vec<Symbol>,
    /// What is left of the way to the redex.
    way: Option<&'a [usize]>,
}

/// The syntax tree, with the redex marked and each variable called free or bound. A very large one ends in `…`.
pub fn syntax_tree(language: &Language, term: &Term, redex: Option<&Path>, printer: &Printer) -> LabelledTree {
    let printer = Printer::new(&printer.signature);
    let mut drawing = LabelledTree::default();
    let mut binders = FxHashMap::<usize, Vec<Symbol>>::default();
    let mut pending =
        vec![Undrawn { part: term.clone(), depth: 0, bound_here: Vec::new(), way: redex.map(Vec::as_slice) }];
    while let Some(Undrawn { part, depth, bound_here, way }) = pending.pop() {
        if drawing.nodes.len() == PARSE_TREE {
            drawing.nodes.push((depth, Text::new("…", Role::Faint)));
            break;
        }
        binders.insert(depth, bound_here);
        let is_long = part.as_numeral().is_some_and(|number| number > 30);
        let mut label = match part.name() {
            Some(name) if language.signature.has_binders() => {
                let is_bound = (0..=depth).any(|level| binders[&level].contains(&name));
                Text::new(name.text(), Role::Variable).and(if is_bound { " bound" } else { " free" }, Role::Faint)
            }
            _ if part.as_numeral() > Some(0) && !is_long => {
                Text::new(printer.root(&Term::of(tag::SUCC, [Term::constant(tag::BLANK)])), Role::Keyword)
            }
            _ if is_long => Text::plain(part.as_numeral().unwrap_or_default().to_string()),
            _ => Text::new(printer.root(&part), Role::Keyword),
        };
        let children = if is_long { Vec::new() } else { parts(language, &part) };
        let bound_in = |path: &Path| {
            (1..path.len()).filter_map(|length| part.at(&path[..length])?.binder()?.name()).collect::<Vec<_>>()
        };
        let binding: Vec<_> =
            children.iter().flat_map(|(path, _)| bound_in(path)).map(|name| name.to_string()).collect();
        if !binding.is_empty() {
            let annotation = part.child(0).filter(|first| first.tag() != tag::HOLE && children[0].0[0] > 0);
            let annotation =
                annotation.map(|written| format!(":{}", printer.brief(&written, 30).as_str())).unwrap_or_default();
            let gap = if label.width() > 1 { " " } else { "" };
            label = label.and(gap, Role::Plain).and(binding.join(", "), Role::Variable);
            label = label.and(annotation, Role::Plain).and(" binding", Role::Faint);
        }
        drawing.nodes.push((depth, if way == Some(&[]) { label.marked(Mark::Redex) } else { label }));
        for (path, child) in children.into_iter().rev() {
            let way = way.and_then(|way| if way.is_empty() { Some(way) } else { way.strip_prefix(&path[..]) });
            pending.push(Undrawn { part: child, depth: depth + 1, bound_here: bound_in(&path), way });
        }
    }
    drawing
}
