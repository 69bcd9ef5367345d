//! The terms chosen for the metavariables of a typing rule.

use crate::term::{Term, tag};

/// What the metavariables of one use of a rule stand for.
#[derive(Default)]
pub struct Instantiation {
    choices: Vec<(Term, Term)>,
}

impl Instantiation {
    pub fn get(&self, metavariable: &Term) -> Option<&Term> {
        self.choices.iter().find(|(chosen, _)| chosen.same_root(metavariable)).map(|(_, term)| term)
    }

    /// Whether some metavariable stands for this term.
    pub fn uses(&self, term: &Term) -> bool {
        self.choices.iter().any(|(_, chosen)| chosen == term)
    }

    fn choose(&mut self, metavariable: &Term, term: &Term) {
        self.choices.push((metavariable.clone(), term.clone()));
    }

    pub fn fill(&self, pattern: &Term) -> Term {
        pattern.rewrite(&mut |part| self.get(part).cloned())
    }

    /// Matches a pattern against a term, and keeps what that decides about its metavariables.
    pub fn matches(&mut self, pattern: &Term, term: &Term) -> bool {
        if pattern.tag() == tag::SUBST {
            return true;
        } else if pattern.tag() == tag::CALL {
            // A join of types that are all the same is that type.
            let operands = pattern.subterms().filter(|part| part.tag() == tag::META && self.get(part).is_none());
            let labels: Vec<_> = pattern.subterms().filter(|part| part.tag() == tag::FIELD).collect();
            let operands: Vec<_> =
                operands.filter(|part| labels.iter().all(|label| unwrapped(label) != *part)).collect();
            for operand in operands {
                self.choose(operand, term);
            }
            return true;
        } else if pattern.tag() != tag::META {
            let mut parts = pattern.children().iter().zip(term.children());
            return pattern.same_root(term) && parts.all(|(pattern, term)| self.matches(pattern, term));
        }
        if let Some(known) = self.get(pattern) {
            return known == term;
        }
        self.choose(pattern, term);
        true
    }
}

/// A name without the field that holds it in a list.
pub fn unwrapped(name: &Term) -> &Term {
    if name.tag() == tag::FIELD { &name.children()[0] } else { name }
}
