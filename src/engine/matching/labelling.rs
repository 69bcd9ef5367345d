//! Labelling, as in constraint logic programming: decides the tests that are still suspended when a derivation is
//! whole.
//!
//! Nothing else will bind their unknowns, so values are tried for them. Unlike in a solver for finite domains, an
//! unknown stays open if the tests hold with it as a constant, and only a bounded number of shapes are tried.

use super::coroutining::SuspendedTest;
use super::matcher::Matcher;
use super::narrowing::{Narrowings, examples};
use super::unify::{Bindings, TrailNote};
use crate::engine::halt::Halt;
use crate::limits::{CHOICES, deep};
use crate::rules::{Build, Op, Primitive};
use crate::syntax::FunctionId;
use crate::term::Term;

impl Matcher {
    /// Whether the derivation stands. If it does with none of the shapes that are tried, and there are others, that is a halt.
    ///
    /// The slots after the `inputs` are filled in, since a run takes them for its next configuration.
    #[inline(always)]
    pub fn decide_suspended(&mut self, inputs: usize) -> Result<bool, Halt> {
        if self.unifier.notes(TrailNote::Suspended) == 0 { Ok(true) } else { self.label_suspended(inputs) }
    }

    #[inline(never)]
    fn label_suspended(&mut self, inputs: usize) -> Result<bool, Halt> {
        if !self.wake() {
            return self.halt.take().map_or(Ok(false), Err);
        }
        let stands = self.suspending_calls(|matcher| matcher.label(0, &mut 0));
        self.has_halted_inside.set(false);
        if stands == Some(true) {
            for output in &mut self.terms[inputs..] {
                *output = self.unifier.resolve(output);
            }
        }
        stands.ok_or(Halt::Unknown)
    }

    /// Binds the unknowns of the tests from this number on so that all tests hold, or shows that nothing would.
    fn label(&mut self, from: usize, tries: &mut usize) -> Option<bool> {
        let Some((number, test, terms)) = self.suspended.next(&self.unifier, from) else {
            return self.all_hold_as_they_are().then_some(true);
        };
        if self.holds_as_it_is(&test, terms.clone()) {
            return deep(|| self.label(number + 1, tries));
        }
        let trail = self.unifier.mark();
        let Narrowings { found, mut is_partial } = self.ways_to_pass(&test, &terms);
        for way in found {
            *tries += 1;
            if *tries > CHOICES {
                return None;
            }
            self.unifier.restore(&way);
            let answer = if self.wake() { deep(|| self.label(number + 1, tries)) } else { Some(false) };
            if answer == Some(true) {
                return answer;
            }
            is_partial |= self.halt.take().is_some() || answer.is_none();
            self.unifier.undo(trail);
        }
        // A later test may bind what this one needs.
        if is_partial { deep(|| self.label(number + 1, tries)) } else { Some(false) }
    }

    /// The bindings by which a term is in its category, some clause gives the value of a call, or an equation holds.
    fn ways_to_pass(&mut self, test: &SuspendedTest, terms: &[Term]) -> Narrowings {
        match (test, terms) {
            (SuspendedTest::In(sort), [term]) => examples(self, term, *sort),
            (SuspendedTest::Call(function), [arguments @ .., wanted]) => {
                self.ways_to_give(*function, arguments, wanted)
            }
            (SuspendedTest::Holds(_, operation), _) => {
                Narrowings { found: self.ways_to_equate(operation, terms), is_partial: true }
            }
            _ => Narrowings { found: Vec::new(), is_partial: true },
        }
    }

    /// For each equation in a condition, the bindings that make it true.
    fn ways_to_equate(&mut self, operation: &Op, slots: &[Term]) -> Vec<Bindings> {
        let (Op::Test(condition) | Op::Same(_, condition)) = operation else { return Vec::new() };
        let base = self.terms.len();
        let trail = self.unifier.mark();
        self.terms.extend_from_slice(slots);
        let mut ways = Vec::new();
        let mut pending = vec![condition];
        while let Some(part) = pending.pop() {
            let Build::Apply(primitive, operands) = part else { continue };
            pending.extend(operands.iter().rev());
            if let (Primitive::Equal, [left, right]) = (primitive, &operands[..])
                && let Some((left, right)) = self.build(base, left).zip(self.build(base, right))
                && self.unifier.unify(&left, &right)
            {
                ways.push(self.unifier.bindings_since(trail));
            }
            self.unifier.undo(trail);
            self.halt.take();
        }
        self.terms.truncate(base);
        ways
    }

    fn ways_to_give(&mut self, function: FunctionId, arguments: &[Term], wanted: &Term) -> Narrowings {
        let trail = self.unifier.mark();
        let mut ways = Narrowings::default();
        for clause in &self.language.clone().functions[function] {
            let value = self.value_by(clause, arguments).flatten();
            if value.is_some_and(|value| self.unifier.unify(wanted, &value)) {
                ways.found.push(self.unifier.bindings_since(trail));
            }
            ways.is_partial |= self.halt.take().is_some() || clause.code.ops.iter().any(Op::may_branch);
            self.unifier.undo(trail);
        }
        ways
    }

    fn all_hold_as_they_are(&mut self) -> bool {
        let mut from = 0;
        while let Some((number, test, terms)) = self.suspended.next(&self.unifier, from) {
            if !self.holds_as_it_is(&test, terms) {
                return false;
            }
            from = number + 1;
        }
        true
    }

    /// Whether a test holds when each open unknown is a constant.
    fn holds_as_it_is(&mut self, test: &SuspendedTest, terms: Vec<Term>) -> bool {
        let trail = self.unifier.mark();
        self.unifier.work += 1;
        self.unifier.is_rigid = true;
        let holds = self.retry(test, terms) == Some(true);
        self.unifier.is_rigid = false;
        self.unifier.undo(trail);
        self.halt.take();
        holds
    }
}
