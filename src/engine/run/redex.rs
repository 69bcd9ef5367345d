//! Where a small step happens, read off its derivation.

use std::rc::Rc;

use crate::engine::NodeId;
use crate::engine::derivation::Derivation;
use crate::engine::explain::instance::Instance;
use crate::rules::{Language, find};
use crate::syntax::Mark;
use crate::term::{Occurrence, Path, Renaming, Term, tag};

/// The subterms to mark on both sides of a step.
#[derive(Clone, Default)]
pub struct RedexMarks {
    /// The node of the computation rule.
    pub axiom: NodeId,
    pub redex: Path,
    pub contractum: Path,
}

/// The substitution that a rule makes.
pub struct Substitution {
    pub variable: Term,
    pub body: Term,
    pub argument: Term,
    pub renamings: Vec<Renaming>,
    /// The binder, its occurrences and the argument, by their places in the redex.
    pub marks: Vec<(Path, Mark)>,
}

/// More marked occurrences than this would keep a large term from being shortened.
const OCCURRENCES: usize = 12;

impl RedexMarks {
    /// The marks of a node that is a small step, found by following its congruence rules up.
    pub fn at(language: &Rc<Language>, derivation: &Derivation, node: NodeId) -> Option<RedexMarks> {
        let mut marks = RedexMarks { axiom: node, ..RedexMarks::default() };
        let mut is_congruence = true;
        let mut within: &[usize] = &[];
        derivation.rule(node).filter(|_| language.judgment(derivation.judgment(node)).is_step())?;
        while let Some(rule) = derivation.rule(marks.axiom).map(|rule| &language.rules[rule]) {
            let Some(descent) = &rule.descent else { break };
            let premise = descent.premise.map(|premise| derivation.premises(marks.axiom).nth(premise));
            if premise == Some(None) {
                break;
            }
            let instance = rule.has_ways().then(|| Instance::at(language, derivation, marks.axiom));
            let place = |slot: Option<usize>, path: &Path| match &instance {
                Some(instance) => instance.place(&rule.conclusion.terms[slot?], path),
                None => Some(path.clone()),
            };
            let place = |slot, path| Some(place(slot, path)?.strip_prefix(within)?.to_vec());
            let judgment = rule.conclusion.judgment;
            let out = descent.out.as_ref().and_then(|path| place(language.result(judgment), path));
            is_congruence &= out.is_some();
            marks.redex.extend(place(Some(language.judgment(judgment).subject), &descent.into).unwrap_or_default());
            marks.contractum.extend(out.into_iter().flatten().filter(|_| is_congruence));
            let Some(premise) = premise.flatten() else { break };
            marks.axiom = premise;
            within = &descent.within;
        }
        Some(marks)
    }
}

impl Substitution {
    pub fn at(language: &Rc<Language>, derivation: &Derivation, node: NodeId) -> Option<Substitution> {
        let conclusion = &language.rules[derivation.rule(node)?].conclusion;
        let subject = &conclusion.terms[language.judgment(conclusion.judgment).subject];
        let subject =
            subject.subterms().find(|part| part.tag() == tag::PLUG).map_or(subject, |plug| &plug.children()[1]);
        let pattern = conclusion.terms.iter().flat_map(Term::subterms).find(|part| part.tag() == tag::SUBST)?;
        let ((variable, body), argument) = (pattern.children()[0].as_scope()?, &pattern.children()[1]);
        let instance = Instance::at(language, derivation, node);
        let places = [variable, body, argument].map(|part| find(subject, part));
        let [variable, body, argument] = [variable, body, argument].map(|part| instance.fill(part));
        let [binder, inside, passed] = places;
        let mut marks: Vec<_> = binder.map(|path| (path, Mark::Binder)).into_iter().collect();
        marks.extend(passed.filter(|path| !path.is_empty()).map(|path| (path, Mark::Argument)));
        if let Some(inside) = inside.filter(|_| body.size() < 1_000) {
            body.each_variable(&mut |name, occurrence, path| {
                if Some(name) == variable.name() && occurrence == Occurrence::Free && marks.len() < OCCURRENCES {
                    marks.push(([&inside, path].concat(), Mark::Binder));
                }
            });
        }
        Some(Substitution { variable, body, argument, renamings: instance.renamings, marks })
    }

    /// A sentence for each binder that was renamed.
    pub fn notes(&self) -> Vec<String> {
        let mut notes: Vec<String> = Vec::new();
        for Renaming { from, to } in self.renamings.iter().take(OCCURRENCES) {
            let cause = if self.argument.has_free(&Term::variable_named(*from)) {
                format!("the free {from} of the argument")
            } else {
                format!("the new name {from}")
            };
            let note = format!("renamed {from} to {to}, or it would capture {cause}");
            if !notes.contains(&note) {
                notes.push(note);
            }
        }
        notes
    }
}
