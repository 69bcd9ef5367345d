//! The judgments of a derivation as text, each shortened until it fits a line.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::names::Names;
use super::{Page, count};
use crate::engine::{Derivation, Instance, Marks, NodeId};
use crate::rules::{Language, Premise};
use crate::syntax::{Abbreviate, Mark, Region, Request, Role, Text};
use crate::term::{Path, Term, tag};

/// A tree of texts in pre-order, ready to be set in any layout or format.
#[derive(Default)]
pub struct Sheet {
    pub rows: Vec<Row>,
    pub legend: Vec<(String, Text)>,
}

#[derive(Default)]
pub struct Row {
    pub node: NodeId,
    /// 0 starts a tree. A page of a large derivation has several.
    pub depth: usize,
    pub text: Text,
    /// The name of the rule. A row without one has no bar.
    pub label: Option<Text>,
    /// Side conditions, each with whether it comes before the premises.
    pub notes: Vec<(bool, Text)>,
    /// Rules above this one that are folded, or on another page.
    pub hidden: usize,
}

/// Which part of a derivation is shown.
#[derive(Clone, Default, PartialEq)]
pub struct View {
    pub root: NodeId,
    pub folded: BTreeSet<NodeId>,
    /// While the tree is being built, how far that has come.
    pub moment: Option<usize>,
    /// Only the page of the tree that holds this node.
    pub focus: Option<NodeId>,
}

/// Nodes on one page of a large tree.
const PAGE: usize = 120;
/// A side condition wider than this is left to the rule card.
const NOTE_WIDTH: usize = 26;

impl View {
    pub fn has_goal(&self, derivation: &Derivation, node: NodeId) -> bool {
        node < derivation.end(self.root) && self.moment.is_none_or(|moment| derivation.goal_moment(node) <= moment)
    }

    pub fn has_rule(&self, derivation: &Derivation, node: NodeId) -> bool {
        self.moment.is_none_or(|moment| derivation.goal_moment(node) < moment)
    }

    pub fn has_result(&self, derivation: &Derivation, node: NodeId) -> bool {
        self.moment.is_none_or(|moment| derivation.result_moment(node) <= moment)
    }

    /// The next node in pre-order that no fold hides.
    pub fn after(&self, derivation: &Derivation, node: NodeId) -> NodeId {
        if self.folded.contains(&node) { derivation.end(node) } else { node + 1 }
    }

    /// The node itself, or the outermost fold that hides it.
    pub fn visible(&self, derivation: &Derivation, node: NodeId) -> NodeId {
        self.folded
            .range(self.root..node.max(self.root))
            .copied()
            .find(|&fold| derivation.end(fold) > node)
            .unwrap_or(node)
    }

    /// The nodes that the page covers.
    pub fn span(&self, derivation: &Derivation) -> std::ops::Range<NodeId> {
        let (root, end) = (self.root, derivation.end(self.root));
        let shown =
            std::iter::successors(Some(root), |&node| Some(self.after(derivation, node)).filter(|&next| next < end));
        match self.focus.filter(|_| shown.take(PAGE + 1).count() > PAGE) {
            Some(focus) => {
                let start = root + focus.saturating_sub(root) / PAGE * PAGE;
                start..end.min(start + PAGE)
            }
            None => root..end,
        }
    }

    fn nodes(&self, derivation: &Derivation) -> Vec<NodeId> {
        let span = self.span(derivation);
        let nodes = std::iter::successors(Some(self.visible(derivation, span.start)), |&node| {
            (node < span.end).then(|| self.after(derivation, node))
        });
        nodes.take_while(|&node| node < span.end && self.has_goal(derivation, node)).collect()
    }
}

struct Setter<'a> {
    language: &'a Rc<Language>,
    derivation: &'a Derivation,
    view: &'a View,
    page: &'a Page,
    names: Option<Names>,
}

impl Sheet {
    /// The sheet with states, contexts and long terms named.
    pub fn fitted(language: &Rc<Language>, derivation: &Derivation, view: &View, page: &Page) -> Sheet {
        let nodes = view.nodes(derivation);
        let names = Names::new(page, derivation.terms(view.root));
        let mut setter = Setter { language, derivation, view, page, names: Some(names) };
        setter.name_maps(&nodes);
        let contexts: Vec<_> = nodes.iter().map(|&node| setter.fit(node)).collect();
        setter.names.iter_mut().for_each(|names| names.used.clear());
        let rows = setter.rows(&nodes, &contexts);
        let legend = setter.names.map(|names| names.legend(view.focus.map(|_| 4 * page.width))).unwrap_or_default();
        Sheet { rows, legend: legend.into_iter().map(|(name, text)| (name, page.spell(text))).collect() }
    }

    /// The sheet with every judgment written out.
    pub fn whole(language: &Rc<Language>, derivation: &Derivation, page: &Page) -> Sheet {
        let view = &View::default();
        let rows = Setter { language, derivation, view, page, names: None }.rows(&view.nodes(derivation), &[]);
        Sheet { rows, legend: Vec::new() }
    }
}

impl Setter<'_> {
    fn terms(&self, node: NodeId) -> &[Term] {
        let (terms, form) = (self.derivation.terms(node), self.language.judgment(self.derivation.judgment(node)));
        if self.view.has_result(self.derivation, node) { terms } else { &terms[..form.inputs] }
    }

    /// Numbers the states in the order in which the program reaches them.
    fn name_maps(&mut self, nodes: &[NodeId]) {
        let mut maps = Vec::new();
        for &node in nodes {
            let inputs = self.language.judgment(self.derivation.judgment(node)).inputs;
            for (slot, term) in self.terms(node).iter().enumerate().filter(|(_, term)| term.tag() == tag::MAP) {
                let moment =
                    if slot < inputs { self.derivation.goal_moment(node) } else { self.derivation.result_moment(node) };
                maps.push((moment, term.clone()));
            }
        }
        maps.sort_by_key(|map| map.0);
        for (_, map) in maps {
            if let Some(names) = self.names.as_mut().filter(|names| names.is_due(&map)) {
                names.give(&map);
            }
        }
    }

    fn marks(&self, node: NodeId) -> [Vec<(Path, Mark)>; 2] {
        // While a step is being derived, the redex is what is being looked for.
        let marks = Marks::at(self.language, self.derivation, node)
            .filter(|marks| self.view.has_rule(self.derivation, marks.axiom));
        marks
            .map(|marks| [vec![(marks.redex, Mark::Redex)], vec![(marks.contractum, Mark::Contractum)]])
            .unwrap_or_default()
    }

    fn judgment(
        &mut self,
        node: NodeId,
        marks: &[Vec<(Path, Mark)>; 2],
        context: Option<usize>,
    ) -> (Text, Vec<Region>) {
        let (form, printer) = (self.language.judgment(self.derivation.judgment(node)), &self.page.printer);
        let (terms, mut regions) = (self.terms(node).to_vec(), Vec::new());
        let budget = self.names.as_ref().map(|_| 40 * self.page.width);
        let text = printer.claim_with(form, &terms, |slot, term| {
            let marks = if slot == form.subject {
                &marks[0][..]
            } else if Some(slot) == form.result() {
                &marks[1][..]
            } else {
                &[]
            };
            let names = self.names.as_mut().map(|names| names as &mut dyn Abbreviate);
            let (text, found) = printer.print(term, Request { marks, names, context, budget, ..Request::default() });
            regions.extend(found);
            text
        });
        (self.page.spell(text), regions)
    }

    fn label(&self, node: NodeId) -> Option<Text> {
        let rule = self.derivation.rule(node).filter(|_| self.view.has_rule(self.derivation, node))?;
        Some(self.page.spell(Text::new(&self.language.rules[rule].name, Role::Rule)))
    }

    /// Names subterms until the judgment fits, and says how many levels around the redex there is room for.
    fn fit(&mut self, node: NodeId) -> Option<usize> {
        let room = self.page.width.saturating_sub(self.label(node).map_or(0, |label| label.width() + 1));
        let marks = self.marks(node);
        let depth = marks[0].first().map_or(0, |mark| mark.0.len());
        let mut context = (depth > self.page.width / 8).then_some(self.page.width / 24);
        loop {
            let (text, mut regions) = self.judgment(node, &marks, context);
            let (Some(excess @ 1..), Some(names)) = (text.width().checked_sub(room), &mut self.names) else {
                return context;
            };
            // What stands on both sides of a step is saved twice.
            let saving = |region: &Region| {
                regions.iter().filter(|other| other.width == region.width && other.term == region.term).count()
                    * region.width.saturating_sub(3)
            };
            let best = regions.iter().enumerate().filter(|(_, region)| region.width > 7 && !names.has(&region.term));
            // One name for a large piece reads better than several for small ones, and types are best left in sight.
            let is_type = |region: &Region| {
                self.language
                    .signature
                    .types()
                    .is_some_and(|types| self.language.signature.sorts[types].admits(region.term.tag()))
            };
            let best = best.min_by_key(|(_, region)| {
                (
                    is_type(region) && region.width < room / 3,
                    saving(region) < excess,
                    saving(region).abs_diff(excess + room / 4),
                )
            });
            match (best.map(|best| best.0), context.unwrap_or(depth)) {
                (Some(best), _) => drop(names.give(&regions.swap_remove(best).term)),
                (None, 0) => return context,
                (None, levels) => context = Some(levels / 2),
            }
        }
    }

    fn rows(&mut self, nodes: &[NodeId], contexts: &[Option<usize>]) -> Vec<Row> {
        let (derivation, mut rows, mut open) = (self.derivation, Vec::new(), Vec::<NodeId>::new());
        let end = self.view.span(derivation).end;
        for (index, &node) in nodes.iter().enumerate() {
            while open.pop_if(|outer| derivation.end(*outer) <= node).is_some() {}
            let mut text = self.judgment(node, &self.marks(node), contexts.get(index).copied().flatten()).0;
            if derivation.fault == Some(node) && self.view.has_result(derivation, node) {
                text = text.marked(Mark::Fault).then(&self.page.spell(Text::new(" ✗", Role::Bad)));
            }
            let is_shown = |premise: NodeId| {
                !self.view.has_goal(derivation, premise) || (premise < end && !self.view.folded.contains(&node))
            };
            let hidden = derivation
                .premises(node)
                .find(|&premise| !is_shown(premise))
                .map_or(0, |first| derivation.end(node) - first);
            rows.push(Row { node, depth: open.len(), text, label: self.label(node), notes: self.notes(node), hidden });
            open.push(node);
        }
        rows
    }

    /// The side conditions that decide whether the rule applies. Those that only compute are on the rule card.
    fn notes(&mut self, node: NodeId) -> Vec<(bool, Text)> {
        let is_done = self.view.has_result(self.derivation, node)
            && self.terms(node).len() == self.language.judgment(self.derivation.judgment(node)).slots.len();
        let (Some(rule), Some(names)) = (self.derivation.rule(node).filter(|_| is_done), &mut self.names) else {
            return Vec::new();
        };
        let mut instance = None;
        let premises = &self.language.rules[rule].premises;
        let first_claim = premises.iter().position(|premise| matches!(premise, Premise::Claim(_)));
        let tests = premises.iter().enumerate().filter_map(|(index, premise)| match premise {
            Premise::Condition(formula) if !formula.is_equation() => Some((Some(index) < first_claim, formula)),
            _ => None,
        });
        let notes = tests.map(|(is_first, formula)| {
            let instance = instance.get_or_insert_with(|| Instance::at(self.language, self.derivation, node));
            let text = formula.text(&mut |pattern| match instance.fill(pattern) {
                map if map.tag() == tag::MAP => {
                    self.page.printer.print(&map, Request { names: Some(&mut *names), ..Request::default() }).0
                }
                term => self.page.printer.brief(&term, NOTE_WIDTH),
            });
            (is_first, self.page.spell(text))
        });
        notes.filter(|(_, note)| note.width() <= NOTE_WIDTH).collect()
    }
}

impl Row {
    pub fn hidden_note(&self, page: &Page) -> Option<Text> {
        (self.hidden > 0).then(|| page.spell(Text::new(format!("⋮ {}", count(self.hidden, "rule")), Role::Faint)))
    }
}
