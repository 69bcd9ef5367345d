//! Runs the operations of a rule that are no premises. Those of a function's clauses, and of a pattern with dots, are
//! lines of operations themselves, which make no node of a tree.

use super::halt::Halt;
use super::matcher::Matcher;
use crate::limits::{CALLS, deep};
use crate::rules::{Build, Code, Op, Primitive, Verdict};
use crate::syntax::{FunctionId, JudgmentId};
use crate::term::{Term, tag};

/// What a call costs, in the operations of the work limit.
const CALL_WORK: u64 = 8;

/// Where a rule stopped.
pub enum Progress {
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
    pub fn advance(&mut self, ops: &[Op], from: usize, base: usize) -> Progress {
        for (op, operation) in ops.iter().enumerate().skip(from) {
            let top = self.terms.len();
            match *operation {
                Op::Derive { judgment, ref inputs, negated } if self.push_all(base, inputs) => {
                    return Progress::Needs { op, judgment, base: top, negated };
                }
                _ if self.check(operation, base) => {}
                _ => return Progress::Failed(op),
            }
        }
        Progress::Finished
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
                let wanted = self.build(base, build)?;
                self.unifier.unify(&found, &wanted).then_some(())
            }
            Op::Open { place, tag, arity } => self
                .take_apart(self.fetch(base, *place).clone(), *tag, *arity)
                .map(|children| self.terms.extend(children)),
            Op::Rename(place, name) => {
                let scope = self.renamed(base, self.fetch(base, *place), name)?;
                self.terms.push(scope);
                Some(())
            }
            Op::Unknown => {
                self.terms.push(self.unifier.fresh());
                Some(())
            }
            // The machine gives an unknown the shape that it needs. Here the tree is given, so any will do.
            Op::Narrow(place, sort) => {
                let term = self.unifier.resolve(self.fetch(base, *place));
                let root_may_fit = self.language.categories[*sort].verdict(term.tag()) != Verdict::No;
                let may_fit = term.tag() == tag::UNKNOWN || (term.has_unknown() && root_may_fit);
                (self.is_in(&term, *sort) || may_fit).then_some(())
            }
            Op::Test(Build::Apply(Primitive::Unequal, operands)) => {
                let left = self.build(base, &operands[0])?;
                let right = self.build(base, &operands[1])?;
                self.unifier.keep_apart(&left, &right).then_some(())
            }
            Op::Test(build) => self.build(base, build).filter(|truth| truth.tag() == tag::TRUE).map(drop),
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
        let language = self.language.clone();
        let arguments = self.terms.len();
        let trail = self.unifier.mark();
        for clause in &language.functions[function] {
            let (tests, rest) = clause.code.ops.split_at(clause.tests);
            if self.run(tests, base) {
                self.calls.undefined = None;
                return self.run(rest, base).then(|| self.build(base, &clause.code.outputs[0]))?;
            } else if self.has_halted() {
                return None;
            }
            self.terms.truncate(arguments);
            self.unifier.undo(trail);
        }
        let call = [Term::integer(function as i64)].into_iter().chain(self.terms[base..].iter().cloned());
        self.calls.undefined = Some(Term::new(tag::CALL, call.collect()));
        None
    }

    /// Runs some code on each row of the columns, and gives a column for each of its outputs.
    pub fn for_each(&mut self, code: &Code, columns: &[Build], shared: &[Build], base: usize) -> Option<()> {
        let columns =
            columns.iter().map(|column| Some(self.build(base, column)?.rows())).collect::<Option<Vec<_>>>()?;
        let length = Some(columns[0].len()).filter(|&length| columns.iter().all(|column| column.len() == length))?;
        let top = self.terms.len();
        let mut results = vec![Vec::new(); code.outputs.len()];
        self.unifier.work += length as u64;
        for row in 0..length {
            self.terms.extend(columns.iter().map(|column| column[row].clone()));
            let holds = self.push_all(base, shared) && self.run(&code.ops, top);
            let outputs =
                holds.then(|| code.outputs.iter().map(|output| self.build(top, output)).collect::<Option<Vec<_>>>());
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
            let Op::Choose(choice) = op else {
                if self.check(op, base) {
                    continue;
                }
                return false;
            };
            let top = self.terms.len();
            let trail = self.unifier.mark();
            for way in self.ways(base, choice).unwrap_or_default() {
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

    fn has_halted(&mut self) -> bool {
        self.halt.get_mut().is_some()
    }
}
