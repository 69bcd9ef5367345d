//! A configuration that is held open where its last step happened, so that the search for the next can start there.
//!
//! The rules above that place are transparent (`rules/transparent.rs`). They are the root of every step's tree until
//! the subterm in focus has no step, or gets another root.

use std::rc::Rc;

use super::forest::ProofId;
use super::halt::Halt;
use super::machine::Machine;
use super::search::Next;
use crate::rules::{Language, Transparent};
use crate::syntax::JudgmentId;
use crate::term::{Symbol, Term, tag};

/// The configuration after some steps.
#[derive(Clone)]
pub struct Position {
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
    /// The terms around it, the outermost first.
    levels: Vec<Level>,
    /// The steps in which each rule has stood above the focus, on levels that are closed again.
    uses: Vec<u64>,
    form: Form,
}

/// The slots of a step's judgment.
struct Form {
    judgment: JudgmentId,
    subject: usize,
    results: Vec<usize>,
    label: Option<usize>,
}

struct Level {
    /// A term with a hole, and the rule that steps what is in the hole.
    around: Term,
    rule: Rc<Transparent>,
    /// The root that the rule has accepted there.
    root: Symbol,
    /// The step from which the rule has stood above the focus.
    since: usize,
    outside: Outside,
}

/// The measures of a level together with those above it.
#[derive(Clone, Copy, Default)]
struct Outside {
    size: usize,
    depth: usize,
    /// How far the hole is from the root.
    distance: usize,
}

/// A tree of up to this many rules is derived again sooner than its levels are opened and closed.
const SMALL_TREE: u32 = 8;

impl Focus {
    pub fn at(position: Position, language: &Language, judgment: JudgmentId) -> Focus {
        let form = language.judgment(judgment);
        Focus {
            step: position.step,
            read: position.read,
            terms: position.terms,
            levels: Vec::new(),
            uses: vec![0; language.rules.len()],
            form: Form { judgment, subject: form.subject, results: form.next.clone(), label: form.exchange },
        }
    }

    /// The whole configuration, which costs a node or two for each level.
    pub fn position(&self) -> Position {
        let mut terms = self.terms.clone();
        for level in self.levels.iter().rev() {
            terms[self.form.subject] = level.filled(&terms[self.form.subject]);
        }
        Position { step: self.step, terms, read: self.read }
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
    #[inline]
    pub fn is(&self, terms: &[Term]) -> bool {
        let subject = self.form.subject;
        // A loop comes back to its program far more often than to its state, so the subject is compared last.
        (0..terms.len()).all(|slot| slot == subject || terms[slot] == self.terms[slot])
            && self.size() == terms[subject].size()
            && self.depth() == terms[subject].depth()
            && self.position().terms[subject] == terms[subject]
    }

    /// Adds the uses of the rules that have stood above the focus.
    pub fn count(&self, counts: &mut [u64]) {
        for (count, uses) in counts.iter_mut().zip(&self.uses) {
            *count += uses;
        }
        for level in &self.levels {
            counts[level.rule.id] += (self.step - level.since) as u64;
        }
    }

    /// Finds the next step, as a step of the subterm in focus. It is the step that a search from the root would find.
    #[inline]
    pub fn search(&mut self, machine: &mut Machine) -> Next {
        let mut stride = 1;
        loop {
            let next = machine.first(self.form.judgment, &self.terms);
            let Some(level) = self.levels.last() else { return next };
            match next {
                Next::Halted(Halt::Stopped) => return next,
                // Limits, and the ways round them, are a matter of the whole tree.
                Next::Halted(_) => self.widen_to_root(),
                Next::Found(proof) if !machine.is_plain_tree(proof, self.levels.len()) => self.widen_to_root(),
                Next::Found(_) => {
                    let result = &machine.matcher.terms[self.form.results[self.form.subject]];
                    if result.tag() == level.root || !level.rule.tests_result {
                        return next;
                    }
                    self.widen();
                }
                Next::Exhausted => {
                    // Each search fails on all that lies below it again, so a deep term that is stuck needs long strides.
                    for _ in 0..stride {
                        self.widen();
                    }
                    stride *= 2;
                }
            }
        }
    }

    /// Moves over the step that was just found, and on to where it happened. Gives its label unless it is silent.
    #[inline]
    pub fn advance(&mut self, machine: &Machine, proof: ProofId) -> Option<Term> {
        let is_worth_it = machine.forest.size(proof) > SMALL_TREE && machine.took_first_answers();
        let before = is_worth_it.then(|| self.subterm().clone());
        let label = self.follow(&machine.matcher.terms);
        if label.as_ref().is_some_and(|label| label.tag() == tag::READ) {
            // A rule that failed may apply with the next number.
            self.widen_to_root();
        } else if self.has_outgrown_level() {
            while self.has_outgrown_level() {
                self.widen();
            }
        } else if let Some(before) = before {
            self.narrow(machine, proof, &before);
        }
        label
    }

    /// Moves over a step of the subterm in focus that has these terms, and gives its label unless it is silent.
    #[inline(always)]
    pub fn follow(&mut self, terms: &[Term]) -> Option<Term> {
        for (term, &slot) in self.terms.iter_mut().zip(&self.form.results) {
            *term = terms[slot].clone();
        }
        let label = self.form.label.map(|slot| &terms[slot]).filter(|label| label.tag() != tag::SILENT);
        self.step += 1;
        self.read += usize::from(label.is_some_and(|label| label.tag() == tag::READ));
        label.cloned()
    }

    pub fn widen_to_root(&mut self) {
        while !self.levels.is_empty() {
            self.widen();
        }
    }

    /// Closes the innermost level.
    fn widen(&mut self) {
        if let Some(level) = self.levels.pop() {
            self.uses[level.rule.id] += (self.step - level.since) as u64;
            self.terms[self.form.subject] = level.filled(self.subterm());
        }
    }

    /// Opens a level for each transparent rule at the root of the last step's tree.
    fn narrow(&mut self, machine: &Machine, mut proof: ProofId, mut before: &Term) {
        let hole = Term::constant(tag::PLACE);
        while let Some(rule) = &machine.matcher.language.plans.transparent[machine.forest.rule(proof)]
            && let Some(old) = before.stored_at(&rule.path)
            && let Some(new) = self.subterm().stored_at(&rule.path).cloned()
        {
            let around = self.subterm().replaced(&rule.path, hole.clone());
            let above = self.outside();
            let outside = Outside {
                size: above.size + around.size() - hole.size(),
                depth: above.depth.max(above.distance + around.depth()),
                distance: above.distance + rule.path.len(),
            };
            let level = Level { around, rule: rule.clone(), root: old.tag(), since: self.step, outside };
            if !level.still_holds(&new) {
                return;
            }
            self.levels.push(level);
            self.terms[self.form.subject] = new;
            before = old;
            proof = machine.forest.last_premise(proof);
        }
    }

    #[inline]
    fn has_outgrown_level(&self) -> bool {
        self.levels.last().is_some_and(|level| !level.still_holds(self.subterm()))
    }

    #[inline]
    fn subterm(&self) -> &Term {
        &self.terms[self.form.subject]
    }

    #[inline]
    fn outside(&self) -> Outside {
        self.levels.last().map_or_else(Outside::default, |level| level.outside)
    }
}

impl Level {
    /// A numeral is never in a hole, since it becomes one node with a `succ` around it.
    fn still_holds(&self, subterm: &Term) -> bool {
        subterm.tag() == self.root && subterm.as_numeral().is_none()
    }

    fn filled(&self, subterm: &Term) -> Term {
        self.around.replaced(&self.rule.path, subterm.clone())
    }
}

impl Machine {
    /// Whether each goal of the last tree was derived by the first rule that could.
    fn took_first_answers(&self) -> bool {
        self.backtracks == 0 && self.pass.is_none()
    }

    /// Whether a tree was found depth first, and is within the limit with this many rules below its root.
    fn is_plain_tree(&self, proof: ProofId, rules: usize) -> bool {
        self.pass.is_none() && self.forest.size(proof) as usize + rules <= self.limits.rules
    }
}
