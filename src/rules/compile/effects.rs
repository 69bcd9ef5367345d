//! What running some code may bring into a derivation: unknowns, and fresh names.

use oxc_index::{IndexVec, index_vec};

use crate::rules::code::{Branching, Code, Op};
use crate::rules::rule::Functions;
use crate::syntax::FunctionId;
use crate::term::Symbol;

#[derive(Clone, Default, PartialEq)]
pub struct Effects {
    pub makes_unknowns: bool,
    /// The name spaces of its fresh names.
    pub fresh_spaces: Vec<Symbol>,
    /// One of those names may leave the rule that picks it.
    pub lets_names_escape: bool,
}

impl Effects {
    /// Those of each function. Functions call each other, so the effects grow until none changes.
    pub fn of_functions(functions: &Functions) -> IndexVec<FunctionId, Effects> {
        let mut all = index_vec![Effects::default(); functions.len()];
        loop {
            let before = all.clone();
            for (effects, clauses) in all.iter_mut().zip(functions) {
                clauses.iter().for_each(|clause| effects.add_code(&clause.code, &before));
            }
            if all == before {
                return all;
            }
        }
    }

    /// Adds those of some code and of the functions that it calls, but not those of its premises.
    pub fn add_code(&mut self, code: &Code, functions: &IndexVec<FunctionId, Effects>) {
        for op in &code.ops {
            match op {
                Op::Unknown => self.makes_unknowns = true,
                Op::Choose(Branching::Fresh(fresh)) => self.add_names(&[fresh.like.tag()], fresh.escapes),
                Op::ForEach { code, .. } => self.add_code(code, functions),
                Op::Call(function, _) => {
                    let called = &functions[*function];
                    self.makes_unknowns |= called.makes_unknowns;
                    self.add_names(&called.fresh_spaces, called.lets_names_escape);
                }
                _ => {}
            }
        }
    }

    fn add_names(&mut self, spaces: &[Symbol], escape: bool) {
        self.lets_names_escape |= escape;
        for space in spaces {
            if !self.fresh_spaces.contains(space) {
                self.fresh_spaces.push(*space);
            }
        }
    }
}
