//! Where a hole stands: what may fill it, and what may come after it.
//!
//! A reading is dropped as soon as the word after it cannot follow. So the last operand of `a; b; c; …` has one end
//! and not one for each `;`, which is what keeps reading linear. Contexts are worked out when first met, and kept.

use std::rc::Rc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::table::{Makes, ProductionId, Step, Table, Wanted};

/// What is being looked for.
pub struct Goal {
    id: usize,
    pub wanted: Wanted,
    /// The kinds of node with which what is wanted can start.
    pub corners: FixedBitSet,
    /// The productions that can make those, and are not too loose to stand here.
    pub productions: FixedBitSet,
}

pub struct Context {
    pub id: usize,
    pub goal: Rc<Goal>,
    /// The terminals of the forms around it that may come next.
    terminals: FixedBitSet,
    /// The productions whose first operand it may end.
    operators: FixedBitSet,
    /// The terminals that may come next for either reason.
    pub lookahead: FixedBitSet,
}

#[derive(Default)]
pub struct Contexts {
    /// By what is wanted, and the production whose last operand it is.
    goals: FxHashMap<(Wanted, Option<ProductionId>), Rc<Goal>>,
    all: FxHashMap<(usize, FixedBitSet, FixedBitSet), Rc<Context>>,
    /// By the context of a production, the production, and the step of the hole.
    inner: FxHashMap<(usize, ProductionId, usize), Rc<Context>>,
}

impl Table {
    /// The context of a whole text, after which these terminals may come.
    pub fn outermost(&self, wanted: Wanted, terminals: FixedBitSet) -> Rc<Context> {
        self.context(self.goal(wanted, None), terminals, FixedBitSet::with_capacity(self.productions.len()))
    }

    /// How many contexts have been worked out.
    pub fn contexts_met(&self) -> usize {
        self.contexts.borrow().inner.len()
    }

    /// The context of a hole of a production that stands in another context.
    pub fn inner(&self, outer: &Context, id: ProductionId, step: usize) -> Rc<Context> {
        if let Some(known) = self.contexts.borrow().inner.get(&(outer.id, id, step)) {
            return known.clone();
        }
        let production = &self.productions[id];
        let wanted = match production.steps[step] {
            Step::Hole(wanted) => self.wanted[wanted].clone(),
            _ => Wanted { kinds: outer.goal.corners.clone(), loose: self.no_kinds(), sort: outer.goal.wanted.sort },
        };
        let mut operators = FixedBitSet::with_capacity(self.productions.len());
        let context = match production.steps.get(step + 1) {
            Some(&next) => {
                let corners = match next {
                    Step::Hole(wanted) => self.goal(self.wanted[wanted].clone(), None).corners.clone(),
                    _ => outer.goal.corners.clone(),
                };
                self.context(self.goal(wanted, None), self.firsts(next, &corners), operators)
            }
            None => {
                let is_growing =
                    |next: &usize| !matches!(self.productions[*next].steps.first(), Some(Step::Terminal(_)));
                let growing: Vec<_> = match production.makes {
                    Makes::Kind(kind) => self.growing[kind].clone(),
                    Makes::Like(_) => outer.goal.productions.ones().filter(is_growing).collect(),
                };
                let own = growing.into_iter().filter(|&next| outer.goal.productions.contains(next));
                operators.extend(
                    outer.operators.ones().chain(own).filter(|&next| production.may_precede(&self.productions[next])),
                );
                let floor = production.level.map(|_| id);
                self.context(self.goal(wanted, floor), outer.terminals.clone(), operators)
            }
        };
        self.contexts.borrow_mut().inner.insert((outer.id, id, step), context.clone());
        context
    }

    fn goal(&self, wanted: Wanted, floor: Option<ProductionId>) -> Rc<Goal> {
        let mut contexts = self.contexts.borrow_mut();
        let id = contexts.goals.len();
        let goal = contexts.goals.entry((wanted, floor)).or_insert_with_key(|(wanted, _)| {
            let corners = self.corners(&wanted.kinds, <[Step]>::first);
            let mut productions = FixedBitSet::with_capacity(self.productions.len());
            for (id, production) in self.productions.iter().enumerate() {
                let is_tight_enough = floor.is_none_or(|floor| self.productions[floor].may_contain(production));
                productions.set(id, is_tight_enough && self.can_make(production, &corners));
            }
            Rc::new(Goal { id, wanted: wanted.clone(), corners, productions })
        });
        goal.clone()
    }

    fn context(&self, goal: Rc<Goal>, terminals: FixedBitSet, operators: FixedBitSet) -> Rc<Context> {
        let mut contexts = self.contexts.borrow_mut();
        let id = contexts.all.len();
        let context = contexts.all.entry((goal.id, terminals.clone(), operators.clone())).or_insert_with(|| {
            let mut lookahead = terminals.clone();
            for operator in operators.ones() {
                lookahead.union_with(&self.productions[operator].continues);
            }
            Rc::new(Context { id, goal, terminals, operators, lookahead })
        });
        context.clone()
    }
}
