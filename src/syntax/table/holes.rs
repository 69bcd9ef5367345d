//! Working out the context of a hole, when it is first met.

use std::rc::Rc;

use fixedbitset::FixedBitSet;

use super::context::{HoleAt, ParseContext, ParseTarget};
use super::production::{HoleKinds, Makes, ProductionId, ProductionSymbol};
use super::productions::ParseTable;

impl ParseTable {
    /// The context of a whole text, after which these terminals may come.
    pub fn outermost(&self, wanted: HoleKinds, terminals: FixedBitSet) -> Rc<ParseContext> {
        self.context(self.target(wanted, None), terminals, FixedBitSet::with_capacity(self.productions.len()))
    }

    /// How many contexts have been worked out.
    pub fn contexts_met(&self) -> usize {
        self.contexts.borrow().inner.len()
    }

    /// The context of a hole of a production that stands in another context.
    pub fn inner(&self, outer: &ParseContext, id: ProductionId, step: usize) -> Rc<ParseContext> {
        let hole = HoleAt { context: outer.id, production: id, step };
        if let Some(known) = self.contexts.borrow().inner.get(&hole) {
            return known.clone();
        }
        let production = &self.productions[id];
        let wanted = match production.steps[step] {
            ProductionSymbol::Hole(wanted) => self.wanted[wanted].clone(),
            _ => HoleKinds {
                kinds: outer.target.corners.clone(),
                loose: self.no_kinds(),
                sort: outer.target.wanted.sort,
            },
        };
        let mut operators = FixedBitSet::with_capacity(self.productions.len());
        let context = match production.steps.get(step + 1) {
            Some(&next) => {
                let corners = match next {
                    ProductionSymbol::Hole(wanted) => self.target(self.wanted[wanted].clone(), None).corners.clone(),
                    _ => outer.target.corners.clone(),
                };
                self.context(self.target(wanted, None), self.firsts(next, &corners), operators)
            }
            None => {
                let is_growing = |next: &usize| {
                    !matches!(self.productions[*next].steps.first(), Some(ProductionSymbol::Terminal(_)))
                };
                let growing: Vec<_> = match production.makes {
                    Makes::Kind(kind) => self.growing[kind].clone(),
                    Makes::Like(_) => outer.target.productions.ones().filter(is_growing).collect(),
                };
                let admitted = growing.into_iter().filter(|&next| outer.target.productions.contains(next));
                operators.extend(
                    outer
                        .operators
                        .ones()
                        .chain(admitted)
                        .filter(|&next| production.may_precede(&self.productions[next])),
                );
                let floor = production.level.map(|_| id);
                self.context(self.target(wanted, floor), outer.terminals.clone(), operators)
            }
        };
        self.contexts.borrow_mut().inner.insert(hole, context.clone());
        context
    }

    fn target(&self, wanted: HoleKinds, floor: Option<ProductionId>) -> Rc<ParseTarget> {
        let mut contexts = self.contexts.borrow_mut();
        let id = contexts.targets.len();
        let target = contexts.targets.entry((wanted, floor)).or_insert_with_key(|(wanted, _)| {
            let corners = self.corners(&wanted.kinds, <[ProductionSymbol]>::first);
            let mut productions = FixedBitSet::with_capacity(self.productions.len());
            for (id, production) in self.productions.iter().enumerate() {
                let is_tight_enough = floor.is_none_or(|floor| self.productions[floor].may_contain(production));
                productions.set(id, is_tight_enough && self.can_make(production, &corners));
            }
            Rc::new(ParseTarget { id, wanted: wanted.clone(), corners, productions })
        });
        target.clone()
    }

    fn context(&self, target: Rc<ParseTarget>, terminals: FixedBitSet, operators: FixedBitSet) -> Rc<ParseContext> {
        let mut contexts = self.contexts.borrow_mut();
        let id = contexts.all.len();
        let context = contexts.all.entry((target.id, terminals.clone(), operators.clone())).or_insert_with(|| {
            let mut lookahead = terminals.clone();
            for operator in operators.ones() {
                lookahead.union_with(&self.productions[operator].continues);
            }
            Rc::new(ParseContext { id, target, terminals, operators, lookahead })
        });
        context.clone()
    }
}
