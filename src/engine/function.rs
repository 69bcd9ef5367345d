//! Code that runs inside a rule and makes no node of a tree: the clauses of a function, and a pattern with dots.

use super::halt::Halt;
use super::matcher::Matcher;
use crate::limits::{CALLS, deep};
use crate::rules::{Build, Code, Op};
use crate::syntax::FunctionId;
use crate::term::{Term, tag};

/// What a call costs, in the operations of the work limit.
const CALL_WORK: u64 = 8;

impl Matcher {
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
        let (arguments, trail) = (self.terms.len(), self.unifier.mark());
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
            let (top, trail) = (self.terms.len(), self.unifier.mark());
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
