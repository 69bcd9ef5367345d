//! Filling the chart. For each place and context, every reading is found once.
//!
//! A reading starts from a leaf, or from a production that starts with a terminal. It then grows to the right, as the
//! first operand of other productions, so left recursion needs no case of its own. Two readings of the same words
//! that would be used alike become one node: the cheaper, or else one with the other as its rival.

use std::ops::Range;
use std::rc::Rc;

use smallvec::SmallVec;

use super::chart::{Chart, ChartNode, ChartNodeId, Excess, Expected, Partial, PartialHole};
use super::lattice::What;
use crate::limits::{NESTING, READING, READING_A_WORD, TERM_DEPTH, deep};
use crate::syntax::table::{Makes, ParseContext, ProductionId, ProductionOrigin, ProductionSymbol};

/// The readings of one context and place that have yet to grow, and those that have and end where the next one does.
#[derive(Default)]
struct Agenda {
    waiting: SmallVec<[ChartNodeId; 8]>,
    grown: SmallVec<[ChartNodeId; 8]>,
}

/// What a node and a new context cost, in steps tried.
const NODE_WORK: usize = 4;
const CONTEXT_WORK: usize = 100;
/// More rivals than this are not kept. Some may turn out to be the same term.
const RIVALS: usize = 3;

impl Chart<'_> {
    /// The readings that fit a context from a place on.
    pub fn readings(&mut self, context: &Rc<ParseContext>, place: usize) -> Vec<ChartNodeId> {
        let found = self.read(context, place);
        self.lists[found.start as usize..found.end as usize].into()
    }

    fn spend(&mut self, work: usize) -> bool {
        self.work += work;
        if self.work > READING + READING_A_WORD * self.words.len() {
            self.excess = self.excess.or(Some(Excess::Work));
        }
        self.excess.is_none()
    }

    fn read(&mut self, context: &Rc<ParseContext>, place: usize) -> Range<u32> {
        let key = (context.id, place as u32);
        if let Some(known) = self.found.get(&key) {
            return known.clone();
        } else if self.depth > TERM_DEPTH + NESTING {
            self.excess = Some(Excess::Depth);
            return 0..0;
        }
        // A hole that is its own start, after nothing but empty lists, finds nothing more there.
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
        let mut arrived = (self.watched == Some(place)).then_some(false);
        while let Some(id) = self.next(&mut agenda) {
            let ChartNode { kind, end, edge, cost, .. } = *self.node(id);
            let end = end as usize;
            let is_watched = self.watched == Some(end);
            self.furthest = self.furthest.max(end);
            let fits = context.target.wanted.kinds.contains(kind);
            if is_watched {
                arrived = Some(fits || arrived == Some(true));
            }
            if fits && (is_watched || self.senses.starts_one_of(end, &context.lookahead)) {
                readings.push(id);
            }
            for &next in &table.growing[kind] {
                let production = &table.productions[next];
                let goes_on = production.steps.len() == 1
                    || self.senses.starts_one_of(end, &production.continues)
                    || (is_watched && production.level.is_none());
                let may_follow = |edge: ProductionId| table.productions[edge].may_precede(production);
                if !(goes_on || is_watched) || !self.may_use(context, next) || !edge.is_none_or(may_follow) {
                    continue;
                }
                self.operators.extend(is_watched.then_some(next));
                if !goes_on {
                    continue;
                }
                let cost = cost + self.looseness(production.steps[0], id);
                let partial = Partial { production: next, children: [id][..].into(), start: place, end, cost };
                self.extend(context, partial, 1, &mut agenda);
            }
        }
        if let Some(fits) = arrived {
            self.attempts.push(PartialHole { context: context.clone(), start: place, fits });
        }
        readings
    }

    fn may_use(&self, context: &ParseContext, production: ProductionId) -> bool {
        context.target.productions.contains(production) && self.enabled.contains(production)
    }

    fn seed(&mut self, context: &Rc<ParseContext>, place: usize, agenda: &mut Agenda) {
        let table = self.table;
        let senses = self.senses;
        let begun = |production| Partial { production, children: SmallVec::new(), start: place, end: place, cost: 0 };
        for &production in &table.empty {
            if self.may_use(context, production) {
                self.extend(context, begun(production), 0, agenda);
            }
        }
        for sense in senses.at(place) {
            match sense.what {
                What::Leaf(kind) if context.target.corners.contains(kind) => {
                    let leaf = ChartNode {
                        kind,
                        production: None,
                        children: SmallVec::new(),
                        start: place as u32,
                        end: sense.end,
                        cost: sense.cost,
                        edge: None,
                        rival: None,
                    };
                    self.offer(leaf, agenda);
                }
                What::Leaf(_) => {}
                What::Terminal(terminal) => {
                    for &production in &table.starting[terminal] {
                        if self.may_use(context, production) {
                            let partial = Partial { end: sense.end as usize, cost: sense.cost, ..begun(production) };
                            self.extend(context, partial, 1, agenda);
                        }
                    }
                }
            }
        }
    }

    /// The waiting node that ends first. Every reading that could be its rival has been offered by then.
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

    /// Reads the rest of a production in every way, from one of its steps on.
    fn extend(&mut self, context: &Rc<ParseContext>, partial: Partial, at: usize, agenda: &mut Agenda) {
        let table = self.table;
        let senses = self.senses;
        if !self.spend(1) {
            return;
        }
        let Some(&step) = table.productions[partial.production].steps.get(at) else {
            return self.complete(partial, agenda);
        };
        self.furthest = self.furthest.max(partial.end);
        if self.watched == Some(partial.end) {
            self.expected.push(Expected { production: partial.production, step: at, start: partial.start });
        }
        if let ProductionSymbol::Terminal(terminal) = step {
            for sense in senses.at(partial.end).iter().filter(|sense| sense.what == What::Terminal(terminal)) {
                let longer = Partial { end: sense.end as usize, cost: partial.cost + sense.cost, ..partial.clone() };
                self.extend(context, longer, at + 1, agenda);
            }
            return;
        }
        let met = table.contexts_met();
        let inner = table.inner(context, partial.production, at);
        self.spend(CONTEXT_WORK * (table.contexts_met() - met));
        for index in self.read(&inner, partial.end) {
            let child = self.lists[index as usize];
            let mut longer = partial.clone();
            longer.children.push(child);
            longer.end = self.node(child).places().end;
            longer.cost += self.node(child).cost + self.looseness(step, child);
            self.extend(context, longer, at + 1, agenda);
        }
    }

    fn complete(&mut self, partial: Partial, agenda: &mut Agenda) {
        let table = self.table;
        let production = &table.productions[partial.production];
        let follows = |terminal| self.senses.at(partial.end).iter().any(|sense| sense.what == What::Terminal(terminal));
        if production.yields_to_longer() && table.dangling(production).any(follows) {
            return;
        }
        let kind = match production.makes {
            Makes::Kind(kind) => kind,
            Makes::Like(hole) => self.node(partial.children[hole]).kind,
        };
        if production.origin == ProductionOrigin::Group && table.links.contains(kind) {
            return;
        }
        let node = ChartNode {
            kind,
            production: Some(partial.production),
            start: partial.start as u32,
            end: partial.end as u32,
            cost: partial.cost + production.cost + self.unlikeliness(production, &partial),
            edge: self.edge(&partial),
            children: partial.children,
            rival: None,
        };
        self.offer(node, agenda);
    }

    fn edge(&self, partial: &Partial) -> Option<ProductionId> {
        let productions = &self.table.productions;
        let production = &productions[partial.production];
        let level = production.level.filter(|_| !production.tails.is_clear())?;
        let is_looser = |inner: &ProductionId| {
            productions[*inner].level.is_some_and(|inner| inner.is_comparable(level) && inner.rank <= level.rank)
        };
        self.node(*partial.children.last()?).edge.filter(is_looser).or(Some(partial.production))
    }

    fn offer(&mut self, node: ChartNode, agenda: &mut Agenda) {
        self.spend(NODE_WORK + agenda.waiting.len());
        let is_alike = |id: &&ChartNodeId| {
            let other = self.node(**id);
            other.end == node.end && other.kind == node.kind && other.edge == node.edge
        };
        if agenda.grown.iter().any(|id| is_alike(&id)) {
            return;
        }
        let new = self.nodes.next_idx();
        match agenda.waiting.iter().find(is_alike).copied() {
            None => agenda.waiting.push(self.nodes.push(node)),
            Some(known) if node.cost < self.node(known).cost => self.nodes[known] = node,
            Some(known) if node.cost == self.node(known).cost && self.with_rivals(known).count() <= RIVALS => {
                let rival = self.nodes[known].rival.replace(new);
                self.nodes.push(ChartNode { rival, ..node });
            }
            Some(_) => {}
        }
    }
}
