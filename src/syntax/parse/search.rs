//! Filling the chart.
//!
//! A reading starts from a leaf, or from a production that starts with a terminal. It then grows to the right, as the
//! first operand of other productions. Of two equivalent readings of the same words the cheaper is kept, and if they
//! cost the same, one becomes an alternative of the other.

use std::ops::Range;
use std::rc::Rc;

use smallvec::SmallVec;

use super::chart::{ActiveEdge, Chart, ChartNode, ChartNodeId, Expected, ParseLimit, PartialHole};
use super::lattice::LexemeKind;
use crate::limits::{NESTING, READING, READING_A_WORD, TERM_DEPTH, deep};
use crate::syntax::table::PhraseKind::{Condition, Formula, Operand};
use crate::syntax::table::{ParseContext, ProductionId, ProductionOrigin, ProductionSymbol, ResultKind};

/// The readings of one context and place.
#[derive(Default)]
struct Agenda {
    waiting: SmallVec<[ChartNodeId; 8]>,
    /// Those that have grown already, and end where the latest does.
    grown: SmallVec<[ChartNodeId; 8]>,
}

/// What a node and a new context cost, in symbols tried.
const NODE_WORK: usize = 4;
const CONTEXT_WORK: usize = 100;
/// The most alternatives that a node keeps. One would not do, since it may give the same term as the node.
const ALTERNATIVES: usize = 3;

impl Chart<'_> {
    /// The readings that fit a context from a place on.
    pub fn readings(&mut self, context: &Rc<ParseContext>, place: usize) -> Vec<ChartNodeId> {
        let found = self.read(context, place);
        self.lists[found.start as usize..found.end as usize].into()
    }

    fn spend(&mut self, work: usize) -> bool {
        self.work += work;
        if self.work > READING + READING_A_WORD * self.words.len() {
            self.limit_reached = self.limit_reached.or(Some(ParseLimit::Work));
        }
        self.limit_reached.is_none()
    }

    fn read(&mut self, context: &Rc<ParseContext>, place: usize) -> Range<u32> {
        let key = (context.id, place as u32);
        if let Some(known) = self.found.get(&key) {
            return known.clone();
        } else if self.depth > TERM_DEPTH + NESTING {
            self.limit_reached = Some(ParseLimit::Depth);
            return 0..0;
        }
        // This stops left recursion that is hidden behind empty lists.
        self.found.insert(key, 0..0);
        self.depth += 1;
        let readings = deep(|| self.grow(context, place));
        self.depth -= 1;
        let found = self.lists.len() as u32..(self.lists.len() + readings.len()) as u32;
        self.lists.extend(readings);
        self.found.insert(key, found.clone());
        found
    }

    fn grow(&mut self, context: &Rc<ParseContext>, place: usize) -> SmallVec<[ChartNodeId; 4]> {
        let table = self.table;
        let mut agenda = Agenda::default();
        let mut readings = SmallVec::new();
        self.seed(context, place, &mut agenda);
        let mut arrived = (self.failure_place == Some(place)).then_some(false);
        while let Some(id) = self.next(&mut agenda) {
            let ChartNode { kind, end, open_end, cost, .. } = *self.node(id);
            let end = end as usize;
            let is_at_failure = self.failure_place == Some(end);
            self.furthest = self.furthest.max(end);
            let fits = context.target.wanted.kinds.contains(kind);
            if is_at_failure {
                arrived = Some(fits || arrived == Some(true));
            }
            if fits && (is_at_failure || self.lattice.starts_one_of(end, &context.lookahead)) {
                readings.push(id);
            }
            for &next in &table.by_left_corner[kind] {
                let production = &table.productions[next];
                let goes_on = production.symbols.len() == 1
                    || self.lattice.starts_one_of(end, &production.after_first_hole)
                    || (is_at_failure && production.level.is_none());
                let may_follow = |open_end: ProductionId| table.productions[open_end].may_precede(production);
                if !(goes_on || is_at_failure) || !self.may_use(context, next) || !open_end.is_none_or(may_follow) {
                    continue;
                }
                self.operators.extend(is_at_failure.then_some(next));
                if !goes_on {
                    continue;
                }
                let cost = cost + self.looseness(production.symbols[0], id);
                let edge = ActiveEdge { production: next, children: [id][..].into(), start: place, end, cost };
                self.extend(context, edge, 1, &mut agenda);
            }
        }
        if let Some(fits) = arrived {
            self.partial_holes.push(PartialHole { context: context.clone(), start: place, fits });
        }
        readings
    }

    fn may_use(&self, context: &ParseContext, production: ProductionId) -> bool {
        context.target.productions.contains(production) && self.enabled.contains(production)
    }

    /// Starts the readings that have no first operand.
    fn seed(&mut self, context: &Rc<ParseContext>, place: usize, agenda: &mut Agenda) {
        let table = self.table;
        let lattice = self.lattice;
        let begun =
            |production| ActiveEdge { production, children: SmallVec::new(), start: place, end: place, cost: 0 };
        for &production in &table.empty {
            if self.may_use(context, production) {
                self.extend(context, begun(production), 0, agenda);
            }
        }
        for lexeme in lattice.at(place) {
            match lexeme.kind {
                LexemeKind::Leaf(kind) if context.target.corners.contains(kind) => {
                    let leaf = ChartNode {
                        kind,
                        production: None,
                        children: SmallVec::new(),
                        start: place as u32,
                        end: lexeme.end,
                        cost: lexeme.cost,
                        open_end: None,
                        alternative: None,
                    };
                    self.pack(leaf, agenda);
                }
                LexemeKind::Leaf(_) => {}
                LexemeKind::Terminal(terminal) => {
                    for &production in &table.by_first_terminal[terminal] {
                        if self.may_use(context, production) {
                            let edge = ActiveEdge { end: lexeme.end as usize, cost: lexeme.cost, ..begun(production) };
                            self.extend(context, edge, 1, agenda);
                        }
                    }
                }
            }
        }
    }

    /// The waiting node that ends first. All its alternatives have been found by then.
    fn next(&mut self, agenda: &mut Agenda) -> Option<ChartNodeId> {
        if !self.spend(agenda.waiting.len()) {
            return None;
        }
        let first = (0..agenda.waiting.len()).min_by_key(|&index| self.node(agenda.waiting[index]).end)?;
        let id = agenda.waiting.remove(first);
        if agenda.grown.last().is_some_and(|&last| self.node(last).end != self.node(id).end) {
            agenda.grown.clear();
        }
        agenda.grown.push(id);
        Some(id)
    }

    /// Reads the rest of a production in every way, from one of its symbols on.
    fn extend(&mut self, context: &Rc<ParseContext>, edge: ActiveEdge, at: usize, agenda: &mut Agenda) {
        let table = self.table;
        let lattice = self.lattice;
        if !self.spend(1) {
            return;
        }
        let Some(&symbol) = table.productions[edge.production].symbols.get(at) else {
            return self.complete(edge, agenda);
        };
        self.furthest = self.furthest.max(edge.end);
        if self.failure_place == Some(edge.end) {
            self.expected.push(Expected { production: edge.production, dot: at, start: edge.start });
        }
        if let ProductionSymbol::Terminal(terminal) = symbol {
            for lexeme in lattice.at(edge.end).iter().filter(|lexeme| lexeme.kind == LexemeKind::Terminal(terminal)) {
                let longer = ActiveEdge { end: lexeme.end as usize, cost: edge.cost + lexeme.cost, ..edge.clone() };
                self.extend(context, longer, at + 1, agenda);
            }
            return;
        }
        let met = table.contexts_met();
        let inner = table.inner(context, edge.production, at);
        self.spend(CONTEXT_WORK * (table.contexts_met() - met));
        for index in self.read(&inner, edge.end) {
            let child = self.lists[index as usize];
            let mut longer = edge.clone();
            longer.children.push(child);
            longer.end = self.node(child).places().end;
            longer.cost += self.node(child).cost + self.looseness(symbol, child);
            self.extend(context, longer, at + 1, agenda);
        }
    }

    fn complete(&mut self, edge: ActiveEdge, agenda: &mut Agenda) {
        let table = self.table;
        let production = &table.productions[edge.production];
        let follows =
            |terminal| self.lattice.at(edge.end).iter().any(|lexeme| lexeme.kind == LexemeKind::Terminal(terminal));
        if production.yields_to_longer() && table.dangling(production).any(follows) {
            return;
        }
        let kind = match production.makes {
            ResultKind::Kind(kind) => kind,
            ResultKind::Like(hole) => self.node(edge.children[hole]).kind,
        };
        // The links of a sequence take no parentheses, and the parts of a condition have forms of their own.
        let is_condition = || matches!(table.kinds[kind], Condition | Formula | Operand);
        if (production.origin == ProductionOrigin::Parentheses && table.links.contains(kind))
            || (matches!(production.makes, ResultKind::Like(_)) && is_condition())
        {
            return;
        }
        let node = ChartNode {
            kind,
            production: Some(edge.production),
            start: edge.start as u32,
            end: edge.end as u32,
            cost: edge.cost + production.cost + self.unlikeliness(production, &edge),
            open_end: self.open_end(&edge),
            children: edge.children,
            alternative: None,
        };
        self.pack(node, agenda);
    }

    fn open_end(&self, edge: &ActiveEdge) -> Option<ProductionId> {
        let productions = &self.table.productions;
        let production = &productions[edge.production];
        let level = production.level.filter(|_| !production.right_corners.is_clear())?;
        let is_looser = |inner: &ProductionId| {
            productions[*inner].level.is_some_and(|inner| inner.is_comparable(level) && inner.rank <= level.rank)
        };
        self.node(*edge.children.last()?).open_end.filter(is_looser).or(Some(edge.production))
    }

    /// Adds a reading to the agenda, or packs it with an equivalent one.
    fn pack(&mut self, node: ChartNode, agenda: &mut Agenda) {
        self.spend(NODE_WORK + agenda.waiting.len());
        let is_alike = |id: &&ChartNodeId| {
            let other = self.node(**id);
            other.end == node.end && other.kind == node.kind && other.open_end == node.open_end
        };
        if agenda.grown.iter().any(|id| is_alike(&id)) {
            return;
        }
        let new = self.nodes.next_idx();
        match agenda.waiting.iter().find(is_alike).copied() {
            None => agenda.waiting.push(self.nodes.push(node)),
            Some(known) if node.cost < self.node(known).cost => self.nodes[known] = node,
            Some(known)
                if node.cost == self.node(known).cost && self.with_alternatives(known).count() <= ALTERNATIVES =>
            {
                let alternative = self.nodes[known].alternative.replace(new);
                self.nodes.push(ChartNode { alternative, ..node });
            }
            Some(_) => {}
        }
    }
}
