//! Refocusing (Danvy and Nielsen, "Refocusing in reduction semantics", 2004): the search for the next step starts where
//! the last one happened, so the term is not plugged and decomposed again at every step.
//!
//! The term is held as a zipper. Their refocus function is derived from a grammar of contexts; ours works for any
//! rules, by leaving above the focus only those that `rules/optimize/refocusing.rs` has shown to be stable. They are
//! counted without being run. The focus widens when its subterm has no step, or gets another root.

use std::rc::Rc;

use oxc_index::index_vec;

use super::context_descent::ContextDescent;
use super::zipper::{ContextMeasures, ZipperLevel};
use crate::engine::halt::Halt;
use crate::engine::search::Next;
use crate::engine::search::forest::ProofId;
use crate::engine::search::machine::Machine;
use crate::rules::{Address, Language, RuleCounts, StableCongruence};
use crate::syntax::JudgmentId;
use crate::term::{Symbol, Term, tag};

/// The configuration after some steps.
#[derive(Clone)]
pub struct RunPosition {
    pub step: usize,
    pub terms: Vec<Term>,
    /// Numbers of the input that have been read.
    pub read: usize,
}

pub struct Focus {
    pub step: usize,
    pub read: usize,
    /// The inputs of the next search, whose subject is the subterm in focus.
    terms: Vec<Term>,
    /// The outputs of the step that has been found and not yet taken.
    outputs: Vec<Term>,
    /// The terms around the focus, the outermost first.
    levels: Vec<ZipperLevel>,
    /// The steps in which each rule has stood above the focus, on levels that are closed again.
    uses: RuleCounts,
    form: StepJudgment,
}

/// The parts of a step's judgment.
struct StepJudgment {
    judgment: JudgmentId,
    /// Which input is the subject, and which output it becomes.
    subject: usize,
    result: usize,
    /// Each input that a step changes, with the output that takes its place.
    changes: Vec<(usize, usize)>,
    /// Which output is the label.
    label: Option<usize>,
}

impl StepJudgment {
    fn of(language: &Language, judgment: JudgmentId) -> StepJudgment {
        let form = language.judgment(judgment);
        let output = |slot: usize| slot.checked_sub(form.inputs);
        StepJudgment {
            judgment,
            subject: form.subject,
            result: output(form.next[form.subject]).unwrap_or_default(),
            changes: (0..form.inputs).filter_map(|input| Some((input, output(form.next[input])?))).collect(),
            label: form.exchange.and_then(output),
        }
    }
}

/// Up to this many rules, deriving a tree again is quicker than opening and closing its levels.
const SMALL_TREE: u32 = 8;
/// Up to this depth, decomposing a term again is quicker too.
const SHALLOW_TERM: usize = 4;
/// A larger subterm is taken out of its hole, or every level could keep an old version of it alive.
const SMALL_TERM: usize = 64;

impl Focus {
    pub fn at(position: RunPosition, language: &Language, judgment: JudgmentId) -> Focus {
        Focus {
            step: position.step,
            read: position.read,
            terms: position.terms,
            outputs: Vec::new(),
            levels: Vec::new(),
            uses: index_vec![0; language.rules.len()],
            form: StepJudgment::of(language, judgment),
        }
    }

    /// The whole configuration, which costs a node or two for each level.
    #[inline(never)]
    pub fn position(&self) -> RunPosition {
        let mut terms = self.terms.clone();
        for level in self.levels.iter().rev() {
            terms[self.form.subject] = level.filled(&terms[self.form.subject]);
        }
        RunPosition { step: self.step, terms, read: self.read }
    }

    pub fn levels(&self) -> usize {
        self.levels.len()
    }

    /// The size of the whole subject.
    #[inline]
    pub fn size(&self) -> usize {
        self.outside().size + self.subterm().size()
    }

    #[inline]
    pub fn depth(&self) -> usize {
        let outside = self.outside();
        outside.depth.max(outside.distance + self.subterm().depth())
    }

    /// Whether this is the whole configuration.
    #[inline(always)]
    pub fn is(&self, terms: &[Term]) -> bool {
        let subject = self.form.subject;
        // A loop comes back to its program far more often than to its state, so the subject is compared last.
        for (slot, (input, other)) in self.terms.iter().zip(terms).enumerate() {
            if slot != subject && input != other {
                return false;
            }
        }
        self.size() == terms[subject].size()
            && self.depth() == terms[subject].depth()
            && self.position().terms[subject] == terms[subject]
    }

    /// Adds the uses of the rules that have stood above the focus.
    pub fn count(&self, counts: &mut RuleCounts) {
        for (count, uses) in counts.iter_mut().zip(&self.uses) {
            *count += uses;
        }
        for level in &self.levels {
            level.count(self.step, counts);
        }
    }

    /// Finds the next step, as a step of the subterm in focus. It is the step that a search from the root would find.
    #[inline(always)]
    pub fn search(&mut self, machine: &mut Machine, input: &[Term]) -> Next {
        self.outputs.clear();
        if let Some(start) = self.open_ahead(&machine.matcher.language)
            && let Some(proof) = machine.first_directly(start, &self.terms, &mut self.outputs)
            && self.is_accepted(&machine.matcher.language)
            && self.is_within_limit(machine, proof)
        {
            return Next::Found(proof);
        }
        self.open_context(machine);
        self.search_outward(machine, input)
    }

    /// Finds the next step with its whole tree.
    pub fn search_from_root(&mut self, machine: &mut Machine, input: &[Term]) -> Next {
        self.widen_to_root();
        self.search_outward(machine, input)
    }

    /// Searches at the focus, and widens it until the answer holds of the whole term.
    #[inline(never)]
    fn search_outward(&mut self, machine: &mut Machine, input: &[Term]) -> Next {
        machine.matcher.input = input.get(self.read).cloned();
        let mut stride = 1;
        loop {
            let next = machine.first(self.form.judgment, &self.terms);
            if let Next::Found(_) = next {
                self.outputs.clear();
                self.outputs.extend_from_slice(&machine.matcher.terms[self.terms.len()..]);
            }
            match next {
                _ if self.levels.is_empty() => return next,
                Next::Halted(Halt::Stopped) => return next,
                // Limits and iterative deepening apply to the whole tree.
                Next::Halted(_) => self.widen_to_root(),
                Next::Found(proof) if machine.iteration.is_some() || !self.is_within_limit(machine, proof) => {
                    self.widen_to_root()
                }
                // A fresh name is new to the whole term.
                Next::Found(_) if machine.matcher.has_picked_from(self.levels.iter().map(|level| &level.around)) => {
                    self.widen_to_root()
                }
                Next::Found(_) if self.is_accepted(&machine.matcher.language) => return next,
                Next::Found(_) => self.widen(),
                Next::Exhausted => {
                    // Each search repeats the failure below it, so the stride doubles to keep a deep stuck term cheap.
                    for _ in 0..stride {
                        self.widen();
                    }
                    stride *= 2;
                }
            }
        }
    }

    /// Whether the rule above the focus takes the result that was found.
    #[inline(always)]
    fn is_accepted(&self, language: &Language) -> bool {
        let result = || self.outputs[self.form.result].tag();
        self.levels.last().is_none_or(|level| level.rule.accepts(result(), &language.categories))
    }

    #[inline(always)]
    fn is_within_limit(&self, machine: &Machine, proof: ProofId) -> bool {
        machine.forest.size(proof) as usize + self.levels.len() <= machine.limits.rules
    }

    /// Takes the step that was just found, and moves on to where it happened. Gives its label unless it is silent.
    #[inline(always)]
    pub fn advance(&mut self, machine: &Machine, proof: ProofId) -> Option<Term> {
        let label = self.take_step();
        if label.as_ref().is_some_and(|label| label.tag() == tag::READ) {
            // A rule that failed may apply with the next number.
            self.widen_to_root();
        } else if self.has_outgrown_level() {
            while self.has_outgrown_level() {
                self.widen();
            }
        } else if machine.forest.size(proof) > SMALL_TREE && machine.backtracks == 0 && machine.iteration.is_none() {
            // Each goal of the tree was derived by the first rule that could.
            self.open_along(machine, proof);
        }
        label
    }

    /// Takes a step of the whole term that has this judgment, and gives its label unless it is silent.
    pub fn follow(&mut self, judgment: &[Term]) -> Option<Term> {
        self.outputs = judgment[self.terms.len()..].into();
        self.take_step()
    }

    /// Makes the outputs the next inputs, and leaves the old inputs in their places.
    #[inline(always)]
    fn take_step(&mut self) -> Option<Term> {
        let label =
            self.form.label.map(|label| &self.outputs[label]).filter(|label| label.tag() != tag::SILENT).cloned();
        for &(input, output) in &self.form.changes {
            std::mem::swap(&mut self.terms[input], &mut self.outputs[output]);
        }
        self.step += 1;
        self.read += usize::from(label.as_ref().is_some_and(|label| label.tag() == tag::READ));
        label
    }

    pub fn widen_to_root(&mut self) {
        while !self.levels.is_empty() {
            self.widen();
        }
    }

    /// Closes the innermost level.
    fn widen(&mut self) {
        if let Some(level) = self.levels.pop() {
            level.count(self.step, &mut self.uses);
            self.terms[self.form.subject] = level.filled(self.subterm());
        }
    }

    /// Opens the levels that the roots alone decide, and says where the plan for the subterm in focus then starts.
    #[inline(always)]
    fn open_ahead(&mut self, language: &Language) -> Option<Address> {
        loop {
            let start = language.plans.start(self.form.judgment, self.subterm())?;
            let Some(rule) = language.plans.refocusing_rule(start) else { return Some(start) };
            let inner = self.subterm().stored_at(&rule.path)?;
            if !rule.accepts(inner.tag(), &language.categories) || inner.as_numeral().is_some() {
                return None;
            }
            self.open(rule, inner.clone());
        }
    }

    /// Opens the levels of an evaluation context below which every step must happen.
    #[inline(never)]
    fn open_context(&mut self, machine: &Machine) {
        let Some(context) = &machine.matcher.language.plans.stable_contexts[self.form.judgment] else { return };
        let descent = ContextDescent { membership: &machine.matcher.membership, context };
        while self.subterm().depth() > SHALLOW_TERM
            && let Some(congruence) = descent.only_descent(self.subterm())
            && let Some(inner) = self.subterm().stored_at(&congruence.path).filter(|inner| inner.as_numeral().is_none())
        {
            self.open(congruence, inner.clone());
        }
    }

    /// Opens a level for each stable congruence at the root of the last step's tree.
    #[inline(never)]
    fn open_along(&mut self, machine: &Machine, mut proof: ProofId) {
        let whole = self.outputs[self.form.result].clone();
        let mut before = &whole;
        while let Some(rule) = &machine.matcher.language.plans.stable_congruences[machine.forest.rule(proof)]
            && let Some(old) = before.stored_at(&rule.path)
            && let Some(new) = self.subterm().stored_at(&rule.path)
            && fits_hole(new, old.tag())
        {
            self.open(rule, new.clone());
            before = old;
            proof = machine.forest.last_premise(proof);
        }
    }

    /// Moves the focus to the subterm that a rule steps.
    #[inline(always)]
    fn open(&mut self, rule: &Rc<StableCongruence>, inner: Term) {
        let root = inner.tag();
        let inner_size = inner.size();
        let mut around = std::mem::replace(&mut self.terms[self.form.subject], inner);
        let outside = self.outside().and(&around, &rule.path);
        if inner_size > SMALL_TERM {
            around = around.replaced(&rule.path, Term::constant(tag::PLACE));
        }
        self.levels.push(ZipperLevel { around, rule: rule.clone(), root, since: self.step, outside });
    }

    #[inline]
    fn has_outgrown_level(&self) -> bool {
        self.levels.last().is_some_and(|level| !fits_hole(self.subterm(), level.root))
    }

    #[inline]
    pub fn subterm(&self) -> &Term {
        &self.terms[self.form.subject]
    }

    #[inline]
    fn outside(&self) -> ContextMeasures {
        self.levels.last().map_or_else(ContextMeasures::default, |level| level.outside)
    }
}

/// Whether a term can stay in a hole that had this root. A numeral cannot: it is one node with a `succ` around it.
#[inline]
fn fits_hole(term: &Term, root: Symbol) -> bool {
    term.tag() == root && term.as_numeral().is_none()
}
