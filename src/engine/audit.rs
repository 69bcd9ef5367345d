//! The engine's side of the kernel: asking it about a tree, and the *audit* that `--verify` starts.
//!
//! Under an audit, each derivation goes through the kernel as the search finds it. The audit belongs to the thread, so
//! that no search can be started without it.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::derivation::Derivation;
use super::halt::{Halt, Limits};
use crate::engine::NodeId;
use crate::kernel::{Bounds, Checked, Kernel, Limit, Refusal, Statement, Tree};
use crate::rules::{Language, RuleId};
use crate::syntax::{JudgmentId, Printer};
use crate::term::{Term, uncounted};

/// The trees that the kernel has passed.
#[derive(Clone, Default)]
pub struct Audit {
    pub derivations: usize,
    pub rules: usize,
    pub assumptions: usize,
    /// The first derivation by the search that the kernel refuted. A search on the side may ignore its halt, so it is
    /// kept here.
    pub fault: Option<Box<str>>,
}

thread_local! {
    static IS_AUDITING: Cell<bool> = const { Cell::new(cfg!(test)) };
    static AUDIT: RefCell<Audit> = RefCell::default();
}

#[inline(always)]
pub fn is_auditing() -> bool {
    IS_AUDITING.get()
}

fn auditing<T>(is_on: bool, work: impl FnOnce() -> T) -> T {
    let was_on = IS_AUDITING.replace(is_on);
    let result = work();
    IS_AUDITING.set(was_on);
    result
}

/// Does the work of a command, with or without an audit. Claims and homework are checked either way.
pub fn audited<T>(is_on: bool, work: impl FnOnce() -> T) -> (T, Audit) {
    let outer = AUDIT.take();
    let result = auditing(is_on || is_auditing(), work);
    (result, AUDIT.replace(outer))
}

/// Does some work on which a verdict rests, so that each of its derivations is checked.
pub fn verified<T>(work: impl FnOnce() -> T) -> T {
    auditing(true, work)
}

/// Does some work whose derivations are checked in another way.
pub(super) fn unaudited<T>(work: impl FnOnce() -> T) -> T {
    auditing(false, work)
}

impl Audit {
    /// Whether the kernel has passed every derivation so far. `None` where there is no audit.
    pub fn is_passed() -> Option<bool> {
        is_auditing().then(|| AUDIT.with_borrow(|audit| audit.fault.is_none()))
    }
}

impl Tree for Derivation {
    fn size(&self) -> usize {
        self.size()
    }

    fn rule(&self, node: NodeId) -> Option<RuleId> {
        self.rule(node)
    }

    fn statement(&self, node: NodeId) -> Statement<'_> {
        Statement { judgment: self.judgment(node), terms: self.terms(node) }
    }

    fn premises(&self, node: NodeId) -> Vec<NodeId> {
        self.premises(node).collect()
    }
}

/// Searches for a step from a configuration.
type ConfigurationHasStep = fn(&Rc<Language>, &Limits, &[Term]) -> Result<bool, Halt>;

/// The kernel with the engine's limits, and with the search as its oracle for `t ↛`.
pub struct Referee {
    pub kernel: Kernel,
    language: Rc<Language>,
    /// Why the last search for a step was given up.
    halt: Rc<Cell<Option<Halt>>>,
}

impl Referee {
    pub(super) fn new(language: &Rc<Language>, limits: &Limits, search: ConfigurationHasStep) -> Referee {
        let halt = Rc::<Cell<Option<Halt>>>::default();
        let bounds = Bounds { work: limits.work, size: limits.size, bits: limits.bits };
        let (rules, limits, reason) = (language.clone(), limits.unwatched(), halt.clone());
        let oracle = move |before: &[Term]| {
            unaudited(|| search(&rules, &limits, before)).map_err(|it| reason.set(Some(it))).ok()
        };
        Referee { kernel: Kernel::new(language, bounds, Box::new(oracle)), language: language.clone(), halt }
    }

    pub fn halt(&self, limit: Limit) -> Halt {
        match limit {
            Limit::Work => Halt::Work,
            Limit::Calls => Halt::Calls,
            Limit::Size => Halt::Size,
            Limit::Integer => Halt::Integer,
            Limit::Numeral => Halt::Numeral,
            Limit::Undetermined => Halt::Undetermined,
            Limit::Caller => self.halt.take().unwrap_or(Halt::Undetermined),
        }
    }

    pub fn check(&self, tree: &impl Tree) -> Result<Checked, Refusal> {
        uncounted(|| self.kernel.check(tree)).inspect(|checked| {
            AUDIT.with_borrow_mut(|audit| {
                audit.derivations += 1;
                audit.rules += tree.size();
                audit.assumptions += checked.assumed().len();
            });
        })
    }

    /// Checks a tree that the search has found. If it is refuted, the fault is paso's, and says nothing of the goal.
    pub fn own(&self, tree: &Derivation) -> Result<Checked, Halt> {
        self.check(tree).map_err(|refusal| self.fault(tree, refusal))
    }

    /// The same for a tree that may fail. Each rule on the way to the failure must be one that gets as far as it does.
    pub fn own_as_far_as_it_goes(&self, tree: &Derivation) -> Result<(), Halt> {
        let Some(fault) = &tree.fault else { return self.own(tree).map(drop) };
        let is_reached = |&node: &NodeId| tree.rule(node).is_some() || node == fault.node;
        for node in tree.nodes() {
            let Some(rule) = tree.rule(node) else { continue };
            let premises: Vec<_> =
                tree.premises(node).filter(is_reached).map(|premise| tree.statement(premise)).collect();
            let is_open = (node + 1..tree.end(node)).contains(&fault.node)
                || tree.terms(node).len() < self.language.judgment(tree.judgment(node)).slots.len();
            let conclusion = tree.statement(node);
            let verdict = uncounted(|| match is_open {
                true => self.kernel.check_start(rule, conclusion, &premises).map(drop),
                false => self.kernel.check_node(rule, conclusion, &premises),
            });
            verdict.map_err(|refusal| self.fault(tree, refusal.at(node)))?;
        }
        Ok(())
    }

    fn fault(&self, tree: &Derivation, refusal: Refusal) -> Halt {
        let (node, why) = match refusal {
            Refusal::Refuted(node, why) => (node, why),
            Refusal::Halted(limit) => return self.halt(limit),
        };
        let printer = Printer::new(&self.language.signature);
        let reason = match tree.rule(node) {
            Some(rule) => why.describe(&self.language.signature, &self.language.rules[rule], &printer),
            None => "it has no rule".into(),
        };
        let quoted = printer.quote_claim(self.language.judgment(tree.judgment(node)), tree.terms(node));
        own_fault(format!("the search derived {quoted}, and the kernel refutes that: {reason}"))
    }

    /// A goal has been searched again to get its whole tree, and the two searches do not agree.
    pub(super) fn disagreement(&self, judgment: JudgmentId, terms: &[Term]) -> Halt {
        let quoted = Printer::new(&self.language.signature).quote_claim(self.language.judgment(judgment), terms);
        own_fault(format!("two searches for {quoted} disagree"))
    }
}

/// Does work for the audit, which is not audited itself and costs the command nothing.
pub(super) fn for_audit<T>(work: impl FnOnce() -> T) -> T {
    unaudited(|| uncounted(work))
}

fn own_fault(reason: String) -> Halt {
    let message = Box::<str>::from(format!("this is paso's own fault, so it gives no verdict: {reason}"));
    AUDIT.with_borrow_mut(|audit| audit.fault = audit.fault.take().or(Some(message.clone())));
    Halt::OwnFault(message)
}
