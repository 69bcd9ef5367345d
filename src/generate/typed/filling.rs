//! The terms chosen for the metavariables of a typing rule.

use super::unwrapped;
use crate::term::{Term, tag};

/// What the metavariables of one use of a rule stand for.
#[derive(Default)]
pub struct Filling(pub Vec<(Term, Term)>);

impl Filling {
    pub fn get(&self, metavariable: &Term) -> Option<&Term> {
        self.0.iter().find(|(name, _)| name.same_root(metavariable)).map(|(_, term)| term)
    }

    pub fn fill(&self, pattern: &Term) -> Term {
        pattern.rewrite(&mut |part| self.get(part).cloned())
    }

    /// Whether the pattern can be the term. If so, it is from now on.
    pub fn matches(&mut self, pattern: &Term, term: &Term) -> bool {
        if pattern.tag() == tag::SUBST {
            return true;
        } else if pattern.tag() == tag::CALL {
            // A join of types that are all the same is that type.
            let operands = pattern.subterms().filter(|part| part.tag() == tag::META && self.get(part).is_none());
            let labels: Vec<_> = pattern.subterms().filter(|part| part.tag() == tag::FIELD).collect();
            let operands: Vec<_> =
                operands.filter(|part| labels.iter().all(|label| unwrapped(label) != *part)).collect();
            self.0.extend(operands.into_iter().map(|operand| (operand.clone(), term.clone())));
            return true;
        } else if pattern.tag() != tag::META {
            let mut parts = pattern.children().iter().zip(term.children());
            return pattern.same_root(term) && parts.all(|(pattern, term)| self.matches(pattern, term));
        }
        match self.get(pattern) {
            Some(known) => known == term,
            None => {
                self.0.push((pattern.clone(), term.clone()));
                true
            }
        }
    }
}
