//! A rule laid over given judgments: what its metavariables stand for, or why it does not fit.

use std::rc::Rc;

use super::derivation::{Derivation, NodeId};
use super::fresh::names_of;
use super::halt::{Halt, Limits};
use super::machine::Machine;
use super::matcher::Matcher;
use super::operations::Progress;
use super::search::{Next, membership};
use super::unify::rigid;
use super::wording;
use crate::limits::deep;
use crate::rules::{Code, Language, Op, RuleId};
use crate::syntax::{Claim, JudgmentId, Printer, Purpose};
use crate::term::{Path, Renaming, Term, tag};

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
        let _partial = fitting.fit_in_some_way(conclusion, premises, None);
        let matcher = &fitting.matcher;
        let code = &language.rules[rule].code;
        let bindings = wording::bindings(matcher, code, 0, fitting.op).into_iter();
        let bindings = bindings.map(|(name, term)| (name, matcher.unifier.resolve(&term)));
        // What a rule guesses is not known until its premise has been derived.
        let is_guess =
            |term: &Term| language.rules[rule].guesses && term.tag() == tag::UNKNOWN && fitting.op < code.ops.len();
        let bindings = bindings.filter(|(_, term)| !is_guess(term)).collect();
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
        Fitting::new(language, rule, true, limits).fit_in_some_way(conclusion, premises, Some(printer))
    }

    /// Checks the start of a step whose result is not known: whether the rule asks for these premises first.
    pub fn check_start(
        language: &Rc<Language>,
        rule: RuleId,
        conclusion: &Claim,
        premises: &[Claim],
        limits: &Limits,
        printer: &Printer,
    ) -> Result<(), Misfit> {
        let mut fitting = Fitting::new(language, rule, true, limits);
        match fitting.fit_in_some_way(conclusion, premises, Some(printer)) {
            Err(undecided @ Misfit::Undecided(_)) => Err(undecided),
            Err(misfit) if fitting.used < premises.len() => Err(misfit),
            _ => Ok(()),
        }
    }

    pub fn get(&self, metavariable: &Term) -> Option<&Term> {
        self.bindings.iter().find(|(name, _)| name.same_root(metavariable)).map(|(_, term)| term)
    }

    /// Where a place of a pattern is in its term. Inside a context or among dots, that depends on the instance.
    pub fn place(&self, pattern: &Term, path: &[usize]) -> Option<Path> {
        let marker = Term::constant(tag::BLANK);
        let marked = self.fill(&pattern.replaced(path, marker.clone()));
        marked.path_to(marked.subterms().find(|part| part.is(&marker))?)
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
    /// For each operation so far that has several ways, those that are left. The last is being tried.
    ways: Vec<Vec<Vec<Term>>>,
    /// How many of those this try has come to.
    turn: usize,
    /// How many of the written premises the rule has taken.
    used: usize,
    /// The unknowns that stand for the annotations which the conclusion leaves out.
    holes: Vec<Term>,
}

impl Fitting {
    fn new(language: &Rc<Language>, rule: RuleId, is_rigid: bool, limits: &Limits) -> Fitting {
        Fitting {
            matcher: Matcher::new(membership(language, limits)),
            rule,
            is_rigid,
            op: 0,
            ways: Vec::new(),
            turn: 0,
            used: 0,
            holes: Vec::new(),
        }
    }

    fn terms(&self, claim: &Claim) -> Vec<Term> {
        if self.is_rigid { claim.terms.iter().map(rigid).collect() } else { claim.terms.clone() }
    }

    /// The terms of the conclusion. Where a type is derived, the rule may choose each annotation that is left out.
    fn conclusion(&mut self, claim: &Claim) -> Vec<Term> {
        let terms = self.terms(claim);
        self.holes.clear();
        if !self.is_rigid || !self.matcher.language.judgment(claim.judgment).is_typing() {
            return terms;
        }
        let mut fill = |part: &Term| {
            let unknown = (part.tag() == tag::HOLE).then(|| self.matcher.unifier.fresh())?;
            self.holes.push(unknown.clone());
            Some(unknown)
        };
        terms.iter().map(|term| term.rewrite(&mut fill)).collect()
    }

    /// Leaves those annotations out again in the subject of a premise, which may neither add nor drop one.
    fn reopen_holes(&mut self, subject: usize) {
        let is_hole = |part: &Term| self.holes.iter().any(|hole| hole.same_root(part));
        let term = &mut self.matcher.terms[subject];
        *term = term.rewrite(&mut |part| is_hole(part).then(|| Term::constant(tag::HOLE)));
    }

    /// Whether the terms stored from `at` on can be the written ones. If not, what they are.
    fn agree(&mut self, at: usize, written: &[Term]) -> Result<(), Vec<Term>> {
        let built = self.matcher.terms[at..].to_vec();
        let agrees = written.len() >= built.len()
            && built.iter().zip(written).all(|(built, written)| self.matcher.unifier.unify(built, written));
        if agrees { Ok(()) } else { Err(built.iter().map(|term| self.matcher.unifier.resolve(term)).collect()) }
    }

    /// Tries the rule in each of its ways. If none fits, it is left as it was in the one that came furthest.
    fn fit_in_some_way(
        &mut self,
        conclusion: &Claim,
        premises: &[Claim],
        printer: Option<&Printer>,
    ) -> Result<(), Misfit> {
        let ops = &self.matcher.language.rules[self.rule].code.ops;
        if !ops.iter().any(|op| matches!(op, Op::Choose(_))) {
            return self.fit(conclusion, premises, printer);
        }
        let written: Vec<_> = premises.iter().chain([conclusion]).flat_map(|claim| claim.terms.clone()).collect();
        let mut names: Vec<_> = names_of(&written).into_iter().collect();
        names.sort_unstable();
        self.matcher.written_names = names.into_iter().map(Term::variable_named).collect();
        let mut best: Option<(usize, Vec<_>)> = None;
        loop {
            if let fit @ (Ok(()) | Err(Misfit::Undecided(_))) = self.fit(conclusion, premises, None) {
                return fit;
            } else if best.as_ref().is_none_or(|(op, _)| self.op > *op) {
                best =
                    Some((self.op, self.ways.iter().map(|ways| ways.last().cloned().into_iter().collect()).collect()));
            }
            while let Some(ways) = self.ways.last_mut() {
                ways.pop();
                if !ways.is_empty() {
                    break;
                }
                self.ways.pop();
            }
            if self.ways.is_empty() {
                self.ways = best.map(|(_, ways)| ways).unwrap_or_default();
                return self.fit(conclusion, premises, printer);
            }
        }
    }

    /// Runs the rule up to its next premise, taking the way that is being tried wherever there are several.
    fn advance(&mut self, code: &Code) -> Progress {
        loop {
            let choice =
                code.ops.iter().skip(self.op).position(|op| matches!(op, Op::Choose(_))).map(|index| self.op + index);
            let progress = self.matcher.advance(&code.ops[..choice.unwrap_or(code.ops.len())], self.op, 0);
            let (Progress::Finished, Some((op, Op::Choose(choice)))) =
                (&progress, choice.map(|op| (op, &code.ops[op])))
            else {
                return progress;
            };
            if self.turn == self.ways.len() {
                self.ways.push(self.matcher.ways(0, choice).unwrap_or_default().into_iter().rev().collect());
            }
            let Some(way) = self.ways[self.turn].last() else { return Progress::Failed(op) };
            self.matcher.terms.extend_from_slice(way);
            self.turn += 1;
            self.op = op + 1;
        }
    }

    /// Takes the next written premise for the goal at `base`, or with dots as many as it stands for.
    fn take_premise(&mut self, judgment: JudgmentId, base: usize, premises: &[Claim]) -> Result<(), Misfit> {
        let language = self.matcher.language.clone();
        let form = language.judgment(judgment);
        if form.purpose == Purpose::Each {
            return deep(|| self.take_each(judgment, base, premises));
        } else if form.is_typing() && !self.holes.is_empty() {
            self.reopen_holes(base + form.subject);
        }
        let index = self.used;
        let premise = premises.get(index).filter(|premise| premise.judgment == judgment);
        let written = premise.map(|premise| self.terms(premise)).unwrap_or_default();
        let missing = |terms| Misfit::Premise(index, Claim { judgment, terms });
        self.agree(base, &written).map_err(missing)?;
        if written.len() < form.slots.len() {
            return Err(missing(written));
        }
        self.matcher.terms.extend_from_slice(&written[form.inputs..]);
        self.used += 1;
        Ok(())
    }

    fn take_each(&mut self, judgment: JudgmentId, base: usize, premises: &[Claim]) -> Result<(), Misfit> {
        let language = self.matcher.language.clone();
        let name = &language.rules[self.rule].name;
        let misfit = |used: usize| Misfit::Rule(format!("{name} cannot use premise {} as it stands", used.max(1)));
        let rule = language
            .plans
            .rules_for(judgment, self.matcher.terms[base].tag())
            .first()
            .ok_or_else(|| misfit(self.used))?;
        let code = &language.rules[*rule].code;
        let mut next = 0;
        loop {
            match self.matcher.advance(&code.ops, next, base) {
                Progress::Needs { op, judgment, base, .. } => {
                    self.take_premise(judgment, base, premises)?;
                    next = op + 1;
                }
                Progress::Finished
                    if self.matcher.conclude(base, language.judgment(judgment).inputs, &code.outputs) =>
                {
                    return Ok(());
                }
                Progress::Finished | Progress::Failed(_) => return Err(misfit(self.used)),
            }
        }
    }

    fn fit(&mut self, conclusion: &Claim, premises: &[Claim], printer: Option<&Printer>) -> Result<(), Misfit> {
        let language = self.matcher.language.clone();
        self.op = 0;
        self.turn = 0;
        self.used = 0;
        self.matcher.unifier.undo(0);
        let rule = self.rule;
        let form = language.judgment(conclusion.judgment);
        let code = &language.rules[rule].code;
        let terms = self.conclusion(conclusion);
        // The code takes for granted that a scope stands where the rule has one.
        let mut inputs = language.rules[rule].conclusion.terms.iter().zip(&terms[..form.inputs]);
        if inputs.any(|(pattern, term)| pattern.tag() == tag::BIND && term.tag() != tag::BIND) {
            return Err(Misfit::Rule(format!("{} needs a binder here", language.rules[rule].name)));
        }
        self.matcher.input = terms.iter().find(|term| term.tag() == tag::READ).map(|label| label.children()[0].clone());
        self.matcher.start(&terms[..form.inputs]);
        let failed = |fitting: &Fitting| match (fitting.matcher.halt.take(), printer) {
            (Some(halt), _) => Misfit::Undecided(halt),
            (None, Some(printer)) => Misfit::Rule(wording::describe(&fitting.matcher, rule, fitting.op, printer)),
            (None, None) => Misfit::Rule(String::new()),
        };
        loop {
            let (op, judgment, base, negated) = match self.advance(code) {
                Progress::Finished => break,
                Progress::Needs { op, judgment, base, negated } => (op, judgment, base, negated),
                Progress::Failed(op) => {
                    self.op = op;
                    return Err(failed(self));
                }
            };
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
                self.take_premise(judgment, base, premises)?;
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
        if self.used < premises.len() {
            Err(Misfit::Extra(self.used))
        } else {
            agreement.map_err(|outputs| Misfit::Conclusion(other(outputs)))
        }
    }
}
