//! Open goals: premises that are written down before all of their terms are known.

use std::rc::Rc;

use super::instance::Instance;
use crate::engine::NodeId;
use crate::engine::derivation::Derivation;
use crate::rules::Language;
use crate::syntax::dots;
use crate::term::{Symbol, Term, tag};

/// The `?` that stands for a term that is still to come.
pub fn blank() -> Term {
    Term::named(tag::UNKNOWN, Symbol::new("?"))
}

/// The term that a pattern gave, with a blank for each part that needs a metavariable which the instance lacks.
pub fn with_blanks(pattern: &Term, term: &Term, instance: &Instance) -> Term {
    let is_ready =
        |pattern: &Term| pattern.subterms().all(|part| part.tag() != tag::META || instance.get(part).is_some());
    match (pattern.tag(), pattern.children()) {
        _ if is_ready(pattern) => term.clone(),
        (tag::EXTEND, [context, name, _]) if is_ready(context) && is_ready(name) => {
            instance.fill(name).name().map_or_else(blank, |name| term.with(name, blank()))
        }
        (root, parts @ [_, ..]) if pattern.same_root(term) => {
            let parts = parts.iter().zip(term.children());
            Term::new(root, parts.map(|(pattern, part)| with_blanks(pattern, part, instance)).collect())
        }
        _ => blank(),
    }
}

/// What can be built of a pattern from the metavariables that have been matched.
pub fn sketch(pattern: &Term, instance: &Instance) -> Term {
    pattern.rewrite(&mut |part| match (part.tag(), part.children()) {
        (tag::META, _) => Some(instance.get(part).cloned().unwrap_or_else(blank)),
        (root, _) if root.is_computed() || dots::is_dotted(part) => Some(blank()),
        (tag::UPDATE | tag::EXTEND, [map, name, value]) => {
            let [map, name, value] = [map, name, value].map(|part| sketch(part, instance));
            let key = name.name().filter(|_| name.is_variable() && map.tag() == tag::MAP);
            Some(key.map_or_else(blank, |key| map.with(key, value)))
        }
        _ => None,
    })
}

impl Derivation {
    /// A tree that fails, with the premises that were never reached as open goals. Left out, they would foretell the failure.
    pub fn with_open_goals(&self, language: &Rc<Language>) -> Derivation {
        let mut tree = self.clone();
        // The fault's tree is the last, so what follows it in pre-order goes at the end.
        let mut above: Option<NodeId> = self.fault.as_ref().map(|fault| fault.node);
        while let Some(node) = above {
            if let Some(rule) = self.rule(node) {
                let instance = Instance::at(language, self, node);
                for claim in language.rules[rule].fixed_claims().skip(self.premises(node).count()) {
                    let inputs = claim.terms[..language.judgment(claim.judgment).inputs].iter();
                    tree.push(self.depth(node) + 1, claim.judgment, None, inputs.map(|input| sketch(input, &instance)));
                }
            }
            above = self.parent(node);
        }
        tree.finished()
    }
}
