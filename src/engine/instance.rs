//! A rule laid over given judgments: what its metavariables stand for, or why it does not fit.

use std::rc::Rc;

use super::derivation::{Derivation, NodeId};
use super::halt::{Halt, Limits};
use super::machine::Machine;
use super::matcher::{Matcher, Progress};
use super::search::{Next, membership};
use super::unify::rigid;
use super::wording;
use crate::rules::{Language, RuleId};
use crate::syntax::{Claim, Printer};
use crate::term::{Renaming, Term, tag};

/// A use of a rule.
#[derive(Default)]
pub struct Instance {
    /// Each metavariable with its term, in the order they are matched.
    pub bindings: Vec<(Term, Term)>,
    pub renamings: Vec<Renaming>,
}

/// Why some judgments are no instance of a rule.
pub enum Misfit {
    /// The conclusion or a side condition, with the reason in words.
    Rule(String),
    /// The rule has this premise, which is not the one in its place. Only its inputs are known.
    Premise(usize, Claim),
    /// The rule has fewer premises.
    Extra(usize),
    /// The rule gives this conclusion.
    Conclusion(Claim),
    /// They may be one: a limit was met before that could be told.
    Undecided(Halt),
}

impl Instance {
    /// The instance at a node. In a partial tree it has the metavariables that were matched.
    pub fn at(language: &Rc<Language>, derivation: &Derivation, node: NodeId) -> Instance {
        let claim = |node| Claim { judgment: derivation.judgment(node), terms: derivation.terms(node).into() };
        let premises: Vec<_> = derivation.premises(node).map(claim).collect();
        let Some(rule) = derivation.rule(node) else { return Instance::default() };
        Instance::of(language, rule, &claim(node), &premises)
    }

    /// The instance as far as the conclusion's inputs and these premises decide it.
    pub fn of(language: &Rc<Language>, rule: RuleId, conclusion: &Claim, premises: &[Claim]) -> Instance {
        let mut fitting = Fitting::new(language, rule, false, &Limits::default());
        let _partial = fitting.fit(conclusion, premises, None);
        let (matcher, code) = (&fitting.matcher, &language.rules[rule].code);
        let bindings = wording::bindings(matcher, code, 0, fitting.op).into_iter();
        let bindings = bindings.map(|(name, term)| (name, matcher.unifier.resolve(&term))).collect();
        Instance { bindings, renamings: matcher.renamings.take() }
    }

    /// Checks one step of a written derivation. Its unknown types stand for themselves.
    pub fn check(
        language: &Rc<Language>,
        rule: RuleId,
        conclusion: &Claim,
        premises: &[Claim],
        limits: &Limits,
        printer: &Printer,
    ) -> Result<(), Misfit> {
        Fitting::new(language, rule, true, limits).fit(conclusion, premises, Some(printer))
    }

    pub fn get(&self, metavariable: &Term) -> Option<&Term> {
        self.bindings.iter().find(|(name, _)| name.same_root(metavariable)).map(|(_, term)| term)
    }

    /// A pattern with its metavariables filled in.
    pub fn fill(&self, pattern: &Term) -> Term {
        wording::filled(pattern, &self.bindings)
    }
}

struct Fitting {
    matcher: Matcher,
    rule: RuleId,
    is_rigid: bool,
    /// The first operation that has not succeeded.
    op: usize,
}

impl Fitting {
    fn new(language: &Rc<Language>, rule: RuleId, is_rigid: bool, limits: &Limits) -> Fitting {
        Fitting { matcher: Matcher::new(membership(language, limits)), rule, is_rigid, op: 0 }
    }

    fn terms(&mut self, claim: &Claim) -> Vec<Term> {
        let is_typing = self.is_rigid && self.matcher.language.judgment(claim.judgment).is_typing();
        claim
            .terms
            .iter()
            .map(|term| if is_typing { self.matcher.unifier.fill_holes(&rigid(term)) } else { term.clone() })
            .collect()
    }

    /// Whether the terms stored from `at` on can be the written ones. If not, what they are.
    fn agree(&mut self, at: usize, written: &[Term]) -> Result<(), Vec<Term>> {
        let built = self.matcher.terms[at..].to_vec();
        let agrees = written.len() >= built.len()
            && built.iter().zip(written).all(|(built, written)| self.matcher.unifier.unify(built, written));
        if agrees { Ok(()) } else { Err(built.iter().map(|term| self.matcher.unifier.resolve(term)).collect()) }
    }

    fn fit(&mut self, conclusion: &Claim, premises: &[Claim], printer: Option<&Printer>) -> Result<(), Misfit> {
        let language = self.matcher.language.clone();
        let (rule, form) = (self.rule, language.judgment(conclusion.judgment));
        let (code, terms, mut used) = (&language.rules[rule].code, self.terms(conclusion), 0);
        self.matcher.input = terms.iter().find(|term| term.tag() == tag::READ).map(|label| label.children()[0].clone());
        self.matcher.start(&terms[..form.inputs]);
        let failed = |own: &Fitting| match (own.matcher.halt.take(), printer) {
            (Some(halt), _) => Misfit::Undecided(halt),
            (None, Some(printer)) => Misfit::Rule(wording::describe(&own.matcher, rule, own.op, printer)),
            (None, None) => Misfit::Rule(String::new()),
        };
        loop {
            let (op, judgment, base, negated) = match self.matcher.advance(code, self.op, 0) {
                Progress::Finished => break,
                Progress::Needs { op, judgment, base, negated } => (op, judgment, base, negated),
                Progress::Failed(op) => {
                    self.op = op;
                    return Err(failed(self));
                }
            };
            let own = language.judgment(judgment);
            self.op = op;
            if negated {
                let inputs = self.matcher.terms.split_off(base);
                if self.is_rigid {
                    match Machine::new(&language, self.matcher.membership.limits.clone()).first(judgment, &inputs) {
                        Next::Found(_) => return Err(failed(self)),
                        Next::Halted(halt) => return Err(Misfit::Undecided(halt)),
                        Next::Exhausted => {}
                    }
                }
            } else {
                let premise = premises.get(used).filter(|premise| premise.judgment == judgment);
                let written = premise.map(|premise| self.terms(premise)).unwrap_or_default();
                let missing = |terms| Misfit::Premise(used, Claim { judgment, terms });
                self.agree(base, &written).map_err(missing)?;
                if written.len() < own.slots.len() {
                    return Err(missing(written));
                }
                self.matcher.terms.extend_from_slice(&written[own.inputs..]);
                used += 1;
            }
            self.op += 1;
        }
        self.op = code.ops.len();
        let top = self.matcher.terms.len();
        if !self.matcher.push_all(0, &code.outputs) {
            return Err(failed(self));
        }
        let agreement = self.agree(top, &terms[form.inputs..]);
        let other = |outputs| Claim {
            judgment: conclusion.judgment,
            terms: [conclusion.terms[..form.inputs].to_vec(), outputs].concat(),
        };
        if used < premises.len() {
            Err(Misfit::Extra(used))
        } else {
            agreement.map_err(|outputs| Misfit::Conclusion(other(outputs)))
        }
    }
}
