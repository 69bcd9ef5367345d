//! Runs the operations of a rule that are not premises.
//!
//! The clauses of a function, and a pattern with dots, are compiled to operations too. They run here at once, and add
//! no node to the tree. Binding an unknown wakes the suspended tests of `coroutining.rs`.

use std::ops::ControlFlow;

use rustc_hash::FxHashMap;

use super::coroutining::SuspendedTest;
use super::matcher::Matcher;
use super::narrowing::narrow;
use super::unify::{Bindings, Obstacle, TrailNote};
use crate::engine::halt::Halt;
use crate::limits::{CALLS, deep};
use crate::rules::{Build, Clause, Code, Op, Place, Primitive};
use crate::syntax::{FunctionId, JudgmentId, SortId};
use crate::term::{Symbol, Term, tag};

/// What a call costs, in the operations of the work limit.
const CALL_WORK: u64 = 8;

/// Where a rule stopped.
pub enum RuleProgress {
    Failed(usize),
    /// At a premise, whose inputs are the terms from `base` on.
    Needs {
        op: usize,
        judgment: JudgmentId,
        base: usize,
        negated: bool,
    },
    Finished,
}

impl Matcher {
    /// Runs a rule from one of its operations on, for a caller that has the derivations of its premises already.
    pub fn advance(&mut self, ops: &[Op], from: usize, base: usize) -> RuleProgress {
        for (op, operation) in ops.iter().enumerate().skip(from) {
            let top = self.terms.len();
            match *operation {
                Op::Derive { judgment, ref inputs, negated } if self.push_all(base, inputs) => {
                    return RuleProgress::Needs { op, judgment, base: top, negated };
                }
                _ if self.check(operation, base) => {}
                _ => return RuleProgress::Failed(op),
            }
        }
        RuleProgress::Finished
    }

    /// Runs an operation that is no premise.
    #[inline(always)]
    pub fn check(&mut self, operation: &Op, base: usize) -> bool {
        match operation {
            Op::Head(place, root) => self.fetch(base, *place).tag() == *root,
            Op::Is(place, sort) => self.is_in(self.fetch(base, *place), *sort),
            Op::Compute(build) => self.build(base, build).map(|term| self.terms.push(term)).is_some(),
            rare => self.perform(rare, base).is_some(),
        }
    }

    #[inline(never)]
    fn perform(&mut self, operation: &Op, base: usize) -> Option<()> {
        match operation {
            Op::Same(place, build) => {
                let found = self.fetch(base, *place).clone();
                let Some(wanted) = self.build(base, build) else { return self.suspend(operation, base) };
                self.unify(&found, &wanted).then_some(())
            }
            Op::Open { place, tag, arity } => self.open(self.fetch(base, *place).clone(), *tag, *arity),
            Op::Rename(place, name) => {
                let scope = self.renamed(base, self.fetch(base, *place), name)?;
                self.terms.push(scope);
                Some(())
            }
            Op::Unknown => {
                self.terms.push(self.unifier.fresh());
                Some(())
            }
            // The machine tries the shapes that an unknown could take. Here one way must do, so the test is suspended.
            Op::Narrow(place, sort) => self.require(&self.fetch(base, *place).clone(), *sort).then_some(()),
            Op::Test(Build::Apply(Primitive::In(sort, true), operands)) => {
                self.require(&self.build(base, &operands[0])?, *sort).then_some(())
            }
            Op::Test(build) => match self.build(base, build) {
                Some(truth) => (truth.tag() == tag::TRUE).then_some(()),
                None => self.suspend(operation, base),
            },
            Op::Reach(end, reached) => self.reaches(base, *end, reached),
            Op::Call(function, arguments) => self.call(*function, arguments, base),
            Op::Choose(choice) => self.ways(base, choice)?.into_iter().next().map(|way| self.terms.extend(way)),
            Op::ForEach { code, columns, shared } => self.for_each(code, columns, shared, base),
            Op::Head(..) | Op::Is(..) | Op::Derive { .. } | Op::Compute(..) => None,
        }
    }

    /// Gives the value of a function, for arguments that are built from the slots at `base`.
    pub fn call(&mut self, function: FunctionId, arguments: &[Build], base: usize) -> Option<()> {
        let top = self.terms.len();
        self.calls.count += 1;
        self.unifier.work += 1;
        if self.calls.depth >= CALLS {
            return self.halted(Halt::Calls);
        } else if self.calls.count * CALL_WORK > self.membership.limits.work {
            return self.halted(Halt::Work);
        }
        self.calls.depth += 1;
        let value = self.push_all(base, arguments).then(|| deep(|| self.value(function, top))).flatten();
        self.calls.depth -= 1;
        self.terms.truncate(top);
        self.terms.push(value?);
        Some(())
    }

    /// The value for the arguments that are the slots from `base` on.
    fn value(&mut self, function: FunctionId, base: usize) -> Option<Term> {
        let arguments = self.terms.len();
        self.certain_value(function, base).unwrap_or_else(|| {
            self.terms.truncate(arguments);
            self.uncertain_value(function, base)
        })
    }

    /// The value, if there is one. The outer `None` means that an unknown decides which clause is the first to fit.
    fn certain_value(&mut self, function: FunctionId, base: usize) -> Option<Option<Term>> {
        let language = self.language.clone();
        let clauses = &language.functions[function];
        let arguments = self.terms.len();
        let trail = self.unifier.mark();
        for (index, clause) in clauses.iter().enumerate() {
            let (tests, rest) = clause.code.ops.split_at(clause.tests);
            let fits = self.suspending_calls(|matcher| matcher.run(tests, base));
            let is_only_way = || index + 1 == clauses.len() && !tests.iter().any(Op::may_branch);
            let has_assumed =
                || self.unifier.mark() > trail && self.terms[base..arguments].iter().any(Term::has_unknown);
            if fits && (!has_assumed() || is_only_way()) {
                self.calls.undefined = None;
                return Some(self.run(rest, base).then(|| self.build(base, &clause.code.outputs[0])).flatten());
            }
            self.terms.truncate(arguments);
            self.unifier.undo(trail);
            if self.has_halted() || fits {
                return (!fits && !self.take_blocked()).then_some(None);
            }
        }
        let call = [Term::integer(function.index() as i64)].into_iter().chain(self.terms[base..].iter().cloned());
        self.calls.undefined = Some(Term::new(tag::CALL, call.collect()));
        Some(None)
    }

    /// An unknown for the value, or else the value by the first clause that could fit. Either is checked later.
    #[cold]
    fn uncertain_value(&mut self, function: FunctionId, base: usize) -> Option<Term> {
        let language = self.language.clone();
        let arguments = self.terms[base..].to_vec();
        let value = if !self.suspended.suspends_calls {
            self.suspended.has_skipped_alternative = true;
            language.functions[function].iter().find_map(|clause| self.value_by(clause, &arguments))??
        } else if language.signature.may_be_unknown(language.signature.functions[function].result) {
            self.unifier.fresh()
        } else {
            return self.halted(Halt::Unknown);
        };
        let terms = arguments.into_iter().chain([value.clone()]);
        self.suspended.add(&mut self.unifier, SuspendedTest::Call(function), terms);
        Some(value)
    }

    /// The value by one clause, with the unknowns bound as that needs. The outer `None` means that it does not fit.
    pub fn value_by(&mut self, clause: &Clause, arguments: &[Term]) -> Option<Option<Term>> {
        let base = self.terms.len();
        let trail = self.unifier.mark();
        self.terms.extend_from_slice(arguments);
        let (tests, rest) = clause.code.ops.split_at(clause.tests);
        let fits = self.run(tests, base);
        let value = (fits && self.run(rest, base)).then(|| self.build(base, &clause.code.outputs[0])).flatten();
        self.terms.truncate(base);
        if !fits {
            self.unifier.undo(trail);
        }
        (fits || self.has_halted()).then_some(value)
    }

    /// Runs some code on each row of the columns, and gives a column for each of its outputs.
    pub fn for_each(&mut self, code: &Code, columns: &[Build], shared: &[Build], base: usize) -> Option<()> {
        let columns: Vec<_> = self.build_all(base, columns)?.iter().map(Term::rows).collect();
        let length = Some(columns[0].len()).filter(|&length| columns.iter().all(|column| column.len() == length))?;
        let top = self.terms.len();
        let mut results = vec![Vec::new(); code.outputs.len()];
        self.unifier.work += length as u64;
        for row in 0..length {
            self.terms.extend(columns.iter().map(|column| column[row].clone()));
            let holds = self.push_all(base, shared) && self.run(&code.ops, top);
            let outputs = holds.then(|| self.build_all(top, &code.outputs));
            self.terms.truncate(top);
            for (result, output) in results.iter_mut().zip(outputs??) {
                result.push(output);
            }
        }
        self.terms.extend(results.into_iter().map(Term::column));
        Some(())
    }

    /// Runs operations that are no premises, and tries each way of those that have several.
    pub fn run(&mut self, ops: &[Op], base: usize) -> bool {
        for (index, op) in ops.iter().enumerate() {
            let choice = match op {
                Op::Choose(choice) => choice,
                _ if self.check(op, base) => continue,
                _ => return false,
            };
            let top = self.terms.len();
            let ways = self.ways(base, choice).unwrap_or_default();
            let trail = self.unifier.mark();
            for way in ways {
                self.terms.truncate(top);
                self.unifier.undo(trail);
                self.terms.extend(way);
                let holds = self.run(&ops[index + 1..], base);
                if holds || self.has_halted() {
                    return holds;
                }
            }
            return false;
        }
        true
    }

    /// Makes two terms equal, if the suspended tests let them be.
    #[inline]
    fn unify(&mut self, left: &Term, right: &Term) -> bool {
        let trail = self.unifier.mark();
        self.unifier.unify(left, right) && (self.unifier.mark() == trail || self.wake_or_undo(trail))
    }

    /// Bindings that make a test fail are taken back, so that an explanation shows the unknowns as they were.
    fn wake_or_undo(&mut self, trail: usize) -> bool {
        let holds = self.wake();
        if !holds {
            self.unifier.undo(trail);
        }
        holds
    }

    /// Gives the children of a term. An unknown gets the root, and children that stay in the categories of their places.
    fn open(&mut self, term: Term, root: Symbol, arity: usize) -> Option<()> {
        let trail = self.unifier.mark();
        let children = self.take_apart(term, root, arity)?;
        if self.unifier.mark() > trail {
            self.place_children(root, &children);
            self.wake_or_undo(trail).then_some(())?;
        }
        self.terms.extend(children);
        Some(())
    }

    /// Whether a term may be in a category. If that depends on an unknown, the test is suspended.
    pub fn require(&mut self, term: &Term, sort: SortId) -> bool {
        self.belongs(term, sort).unwrap_or_else(|| {
            let is_blocked = self.take_blocked();
            if is_blocked {
                self.suspended.add(&mut self.unifier, SuspendedTest::In(sort), [term.clone()]);
            }
            is_blocked
        })
    }

    /// Tests the category of a term. Breaks with the answer if no unknown is in the way. Otherwise gives each set of
    /// bindings that puts the term in the category, and that the suspended tests allow.
    pub fn narrowings(&mut self, base: usize, place: Place, sort: SortId) -> ControlFlow<bool, Vec<Bindings>> {
        let term = &self.unifier.resolve(self.fetch(base, place));
        if let Some(holds) = self.belongs(term, sort).or_else(|| (!self.take_blocked()).then_some(false)) {
            return ControlFlow::Break(holds);
        }
        let trail = self.unifier.mark();
        let ways = narrow(self, term, sort);
        let woken = |way: Bindings| {
            self.unifier.restore(&way);
            // A limit that is met here is met again when the suspended tests are decided.
            let way =
                if self.wake() { Some(self.unifier.bindings_since(trail)) } else { self.halt.take().map(|_| way) };
            self.unifier.undo(trail);
            way
        };
        ControlFlow::Continue(ways.into_iter().filter_map(woken).collect())
    }

    /// Suspends an operation that has just failed, if that was because of an unknown. A new unknown stands for its
    /// result.
    #[cold]
    pub fn suspend(&mut self, operation: &Op, base: usize) -> Option<()> {
        if self.unifier.is_rigid || !self.take_blocked() {
            return None;
        }
        let test = SuspendedTest::of(operation, self.terms.len() - base);
        if let Op::Compute(_) = operation {
            self.terms.push(self.unifier.fresh());
        }
        let slots = self.terms[base..].iter().enumerate();
        let needed: Vec<_> =
            slots.map(|(slot, term)| if test.reads(slot) { term } else { &self.truth[0] }.clone()).collect();
        self.suspended.add(&mut self.unifier, test, needed);
        Some(())
    }

    /// Tries the suspended tests again, and says whether none fails.
    pub fn wake(&mut self) -> bool {
        if self.suspended.is_waking || self.unifier.notes(TrailNote::Suspended) == 0 {
            return true;
        }
        self.suspended.is_waking = true;
        let holds = self.suspending_calls(Matcher::retry_all);
        self.suspended.is_waking = false;
        holds
    }

    pub fn suspending_calls<T>(&mut self, work: impl FnOnce(&mut Matcher) -> T) -> T {
        let before = std::mem::replace(&mut self.suspended.suspends_calls, true);
        let result = work(self);
        self.suspended.suspends_calls = before;
        result
    }

    fn retry_all(&mut self) -> bool {
        let mut from = 0;
        // Unknowns that have been made one need only one test of each category.
        let mut tested = FxHashMap::default();
        while let Some((number, test, terms)) = self.suspended.next(&self.unifier, from) {
            self.unifier.work += 1;
            let trail = self.unifier.mark();
            from = number + 1;
            let is_repeated = match (&test, &terms[..]) {
                (SuspendedTest::In(sort), [term]) if term.tag() == tag::UNKNOWN => {
                    *tested.entry((*sort, term.name())).or_insert(number) != number
                }
                _ => false,
            };
            match if is_repeated { Some(true) } else { self.retry(&test, terms) } {
                None => self.unifier.undo(trail),
                Some(true) => {
                    // What it has bound may be what an earlier one waits for.
                    from = if self.unifier.mark() > trail { 0 } else { from };
                    self.unifier.set_note(TrailNote::Discharged, number, self.truth[1].clone());
                }
                Some(false) => {
                    self.unifier.obstacle =
                        Some(if test.is_inequality() { Obstacle::Inequality } else { Obstacle::Condition });
                    return false;
                }
            }
        }
        true
    }

    /// Whether a test holds of these terms, unless it must stay suspended.
    pub fn retry(&mut self, test: &SuspendedTest, mut terms: Vec<Term>) -> Option<bool> {
        let base = self.terms.len();
        let holds = match test {
            SuspendedTest::In(sort) => self.belongs(&terms[0], *sort),
            SuspendedTest::Call(function) => {
                let wanted = terms.pop()?;
                self.terms.extend(terms);
                let value = deep(|| self.certain_value(*function, base));
                self.terms.truncate(base);
                value?.map(|value| self.unifier.unify(&wanted, &value))
            }
            SuspendedTest::Holds(_, operation) => {
                self.terms.extend(terms);
                let holds = match &**operation {
                    Op::Same(place, build) => {
                        let found = self.fetch(base, *place).clone();
                        self.build(base, build).map(|wanted| self.unifier.unify(&found, &wanted))
                    }
                    Op::Test(build) => self.build(base, build).map(|truth| truth.tag() == tag::TRUE),
                    _ => None,
                };
                self.terms.truncate(base);
                holds
            }
        };
        holds.or_else(|| (!self.take_blocked()).then_some(false))
    }
}
