//! Working out the context of a hole, when it is first met.

use std::rc::Rc;

use super::context::{ContextId, ParseContext, ParseTarget, TargetId};
use super::id_set::IdSet;
use super::production::ProductionSymbol::{Hole, Terminal};
use super::production::{HoleKinds, ProductionId, ProductionSymbol, ResultKind};
use super::productions::ParseTable;
use super::vocabulary::TerminalId;

impl ParseTable {
    /// The context of a phrase that no operator may take as its operand, and after which these terminals may come.
    pub fn outermost(&self, wanted: HoleKinds, terminals: IdSet<TerminalId>) -> Rc<ParseContext> {
        self.context(self.target(wanted, None), terminals, IdSet::of(self.productions.len(), []))
    }

    /// How many contexts have been worked out.
    pub fn contexts_met(&self) -> usize {
        self.contexts.borrow().inner.len()
    }

    /// The context of a hole of a production that stands in another context.
    pub fn inner(&self, outer: &ParseContext, id: ProductionId, dot: usize) -> Rc<ParseContext> {
        let hole = (outer.id, id, dot);
        if let Some(known) = self.contexts.borrow().inner.get(&hole) {
            return known.clone();
        }
        let production = &self.productions[id];
        let ParseTarget { corners, productions, .. } = &*outer.target;
        let wanted = match production.symbols[dot] {
            Hole(wanted) => self.wanted[wanted].clone(),
            _ => HoleKinds { kinds: corners.clone(), loose: self.no_kinds(), sort: outer.target.wanted.sort },
        };
        let context = match production.symbols.get(dot + 1) {
            Some(&next) => {
                let follow = match next {
                    Hole(kinds) => self.firsts(next, &self.target(self.wanted[kinds].clone(), None).corners),
                    _ => self.firsts(next, corners),
                };
                self.outermost(wanted, follow)
            }
            // The last hole ends where its production does, so it inherits what may follow that.
            None => {
                let can_grow = |next: &ProductionId| match production.makes {
                    ResultKind::Kind(kind) => self.by_left_corner[kind].binary_search(next).is_ok(),
                    ResultKind::Like(_) => !matches!(self.productions[*next].symbols.first(), Some(Terminal(_))),
                };
                let operators = outer.operators.iter().chain(productions.iter().filter(can_grow));
                let operators = operators.filter(|&next| production.may_precede(&self.productions[next]));
                let operators = IdSet::of(self.productions.len(), operators);
                let floor = production.level.map(|_| id);
                self.context(self.target(wanted, floor), outer.terminals.clone(), operators)
            }
        };
        self.contexts.borrow_mut().inner.insert(hole, context.clone());
        context
    }

    fn target(&self, wanted: HoleKinds, floor: Option<ProductionId>) -> Rc<ParseTarget> {
        let mut contexts = self.contexts.borrow_mut();
        let id = TargetId::new(contexts.targets.len());
        let target = contexts.targets.entry((wanted, floor)).or_insert_with_key(|(wanted, _)| {
            let corners = self.corners(&wanted.kinds, <[ProductionSymbol]>::first);
            let is_tight_enough =
                |production| floor.is_none_or(|floor| self.productions[floor].may_contain(production));
            let productions =
                self.productions_where(|production| is_tight_enough(production) && self.can_make(production, &corners));
            let productions = IdSet::of(self.productions.len(), productions);
            Rc::new(ParseTarget { id, wanted: wanted.clone(), corners, productions })
        });
        target.clone()
    }

    fn context(
        &self,
        target: Rc<ParseTarget>,
        terminals: IdSet<TerminalId>,
        operators: IdSet<ProductionId>,
    ) -> Rc<ParseContext> {
        let mut contexts = self.contexts.borrow_mut();
        let id = ContextId::new(contexts.all.len());
        let context = contexts.all.entry((target.id, terminals.clone(), operators.clone())).or_insert_with(|| {
            let mut lookahead = terminals.clone();
            for operator in operators.iter() {
                lookahead.union_with(&self.productions[operator].after_first_hole);
            }
            Rc::new(ParseContext { id, target, terminals, operators, lookahead })
        });
        context.clone()
    }
}
