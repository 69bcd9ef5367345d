//! A fresh name is new to its rule. One that also reaches the rule's outputs is *handed out*, and must be new to the
//! whole derivation: to the root's inputs, to the other such names, and to the binders that have been opened below it.

use oxc_index::{IndexVec, index_vec};
use rustc_hash::FxHashSet;

use super::convention::bound_by;
use super::state::State;
use super::verdict::NodeId;
use crate::term::{Symbol, Term};

/// The names that matter beyond one node.
#[derive(Default)]
pub struct PickedNames {
    handed_out: Vec<Term>,
    opened: Vec<Term>,
}

impl PickedNames {
    pub fn of(state: &State, outputs: &[Term]) -> PickedNames {
        let reaches_outputs = |name: &&Term| outputs.iter().any(|output| output.mentions(name));
        PickedNames {
            handed_out: state.fresh.iter().filter(reaches_outputs).cloned().collect(),
            opened: state.opened.iter().filter_map(|binder| state.get(binder)).flat_map(bound_by).collect(),
        }
    }
}

#[derive(Clone, Default)]
struct NameSite {
    conclusion: Option<NodeId>,
    /// It is a premise more than once, or lies above such a node, so it would hand out its names more than once.
    is_shared: bool,
    opened: Vec<Term>,
}

pub struct FreshNames<'t> {
    inputs: &'t [Term],
    places: IndexVec<NodeId, NameSite>,
    handed_out: FxHashSet<Option<Symbol>>,
}

impl<'t> FreshNames<'t> {
    pub fn new(nodes: usize, inputs: &'t [Term]) -> FreshNames<'t> {
        FreshNames { inputs, places: index_vec![NameSite::default(); nodes], handed_out: FxHashSet::default() }
    }

    /// Takes the next node, and fails with any name of it that is not new.
    pub fn add(&mut self, node: NodeId, premises: &[NodeId], names: PickedNames) -> Result<(), Term> {
        let is_shared = self.places[node].is_shared;
        for name in names.handed_out {
            let mut below = std::iter::successors(self.places[node].conclusion, |&it| self.places[it].conclusion);
            let is_met = self.inputs.iter().any(|input| input.mentions(&name))
                || below.any(|it| self.places[it].opened.contains(&name));
            if is_shared || is_met || !self.handed_out.insert(name.name()) {
                return Err(name);
            }
        }
        self.places[node].opened = names.opened;
        for &premise in premises {
            let place = &mut self.places[premise];
            place.is_shared |= is_shared || place.conclusion.is_some();
            place.conclusion = Some(node);
        }
        Ok(())
    }
}
