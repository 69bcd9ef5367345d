//! Derives a small goal by plain recursion, when the first rule for each of its parts only calculates, and applies.
//!
//! The tree is the one that the machine's loop would find first. At any surprise the goal is left to that loop.

use super::forest::{Forest, Premises, ProofId};
use super::machine::Machine;
use crate::engine::matching::matcher::Matcher;
use crate::rules::{Guard, Operand, Recipe, Roots, SHORTCUT_PREMISES, Shortcut, ShortcutOutput};
use crate::term::{Symbol, Term, tag};

/// A premise about a deeper term gets no shortcut, since each level would try again what the one above had to give up.
const DEEPEST: usize = 8;

/// The results of a rule's premises.
type Results = [Option<Term>; SHORTCUT_PREMISES];

/// A goal, whose state is that of every premise above it.
#[derive(Clone, Copy)]
struct ShortcutGoal<'m> {
    matcher: &'m Matcher,
    subject: &'m Term,
    state: &'m Term,
}

impl Machine {
    /// Tries a premise with one output. Its inputs are the slots from `base` on, and with a proof its output follows them.
    #[inline(never)]
    pub fn premise_by_shortcut(&mut self, shortcut: &Shortcut, base: usize) -> Option<ProofId> {
        let mark = self.forest.mark();
        let goal = ShortcutGoal::of(&self.matcher, shortcut, &self.matcher.terms[base..]);
        let Some((proof, output)) = goal.derive(shortcut, &mut self.forest) else {
            self.forest.truncate(mark);
            self.matcher.halt.take();
            return None;
        };
        self.meter.count_goals(self.forest.size(proof));
        self.matcher.terms.push(output);
        Some(proof)
    }

    /// Forgets the last search, and tries a goal whose tree is not to be shown.
    #[inline(always)]
    pub fn first_by_shortcut(&mut self, start: u32, inputs: &[Term], outputs: &mut Vec<Term>) -> Option<ProofId> {
        let shortcut = self.matcher.language.plans.shortcut(start)?;
        self.forest.clear();
        self.raisings.clear();
        let goal = ShortcutGoal::of(&self.matcher, shortcut, inputs);
        let Some(premises) = goal.outputs(shortcut, outputs, &mut self.forest) else {
            self.matcher.halt.take();
            return None;
        };
        self.meter.count_goals(premises.size + 1);
        Some(self.forest.add(shortcut.rule, premises, &[]))
    }
}

impl<'m> ShortcutGoal<'m> {
    #[inline(always)]
    fn of(matcher: &'m Matcher, shortcut: &Shortcut, inputs: &'m [Term]) -> ShortcutGoal<'m> {
        ShortcutGoal { matcher, subject: &inputs[shortcut.subject], state: &inputs[shortcut.state] }
    }

    /// Adds a rule's outputs to a list, and gives its premises.
    #[inline(always)]
    fn outputs(self, shortcut: &Shortcut, outputs: &mut Vec<Term>, forest: &mut Forest) -> Option<Premises> {
        let mut results = Results::default();
        let premises = self.premises(shortcut, &mut results, forest)?;
        for output in &shortcut.outputs {
            outputs.push(self.output(output, &results)?);
        }
        Some(premises)
    }

    /// Derives a rule's premises and tests its guards.
    #[inline(always)]
    fn premises(self, shortcut: &Shortcut, results: &mut Results, forest: &mut Forest) -> Option<Premises> {
        let plans = &self.matcher.language.plans;
        let mut premises = Premises::EMPTY;
        for (premise, result) in shortcut.premises.iter().zip(results.iter_mut()) {
            let goal = ShortcutGoal { subject: self.subject.stored_child(premise.child), ..self };
            let rule = plans.shortcut(plans.start(premise.judgment, goal.subject)?)?;
            let (proof, output) = if rule.premises.is_empty() && rule.guards.is_empty() {
                goal.conclude(rule, Premises::EMPTY, &[], forest)?
            } else if goal.subject.depth() <= DEEPEST {
                goal.derive(rule, forest)?
            } else {
                return None;
            };
            premises = forest.append(premises, proof);
            *result = Some(passing(output, &premise.roots)?);
        }
        for guard in &shortcut.guards {
            self.test(guard, results)?;
        }
        Some(premises)
    }

    /// The proof and the output of a goal that has one output.
    fn derive(self, shortcut: &Shortcut, forest: &mut Forest) -> Option<(ProofId, Term)> {
        let mut results = Results::default();
        let premises = self.premises(shortcut, &mut results, forest)?;
        self.conclude(shortcut, premises, &results, forest)
    }

    #[inline(always)]
    fn conclude(
        self,
        shortcut: &Shortcut,
        premises: Premises,
        results: &[Option<Term>],
        forest: &mut Forest,
    ) -> Option<(ProofId, Term)> {
        let output = self.output(&shortcut.outputs[0], results)?;
        let proof = if forest.keeps_judgments {
            forest.add(shortcut.rule, premises, &self.judgment(shortcut, &output))
        } else {
            forest.add(shortcut.rule, premises, &[])
        };
        Some((proof, output))
    }

    #[inline(never)]
    fn judgment(self, shortcut: &Shortcut, output: &Term) -> Vec<Term> {
        let inputs = 0..=shortcut.subject.max(shortcut.state);
        let inputs = inputs.map(|slot| if slot == shortcut.subject { self.subject } else { self.state });
        inputs.chain([output]).cloned().collect()
    }

    #[inline(never)]
    fn test(self, guard: &Guard, results: &[Option<Term>]) -> Option<()> {
        let holds = match guard {
            Guard::Root(operand, roots) => roots.has(self.term(operand, results)?.tag()),
            Guard::Holds(recipe) => self.make(recipe, results)?.tag() == tag::TRUE,
        };
        holds.then_some(())
    }

    #[inline(always)]
    fn output(self, output: &ShortcutOutput, results: &[Option<Term>]) -> Option<Term> {
        passing(self.make(&output.recipe, results)?, &output.roots)
    }

    #[inline(always)]
    fn make(self, recipe: &Recipe, results: &[Option<Term>]) -> Option<Term> {
        match recipe {
            Recipe::Copy(operand) => self.term(operand, results).cloned(),
            Recipe::Node(root, parts) => self.node(*root, parts, results),
            Recipe::Operate(operator, left, right) => {
                self.matcher.operate(*operator, self.term(left, results)?, self.term(right, results)?)
            }
            Recipe::Lookup { name, default } => {
                self.state.get(self.term(name, results)?.name()?).or(default.as_ref()).cloned()
            }
            Recipe::Update { name, value } => {
                Some(self.state.with(self.term(name, results)?.name()?, self.term(value, results)?.clone()))
            }
        }
    }

    #[inline(never)]
    fn node(self, root: Symbol, parts: &[Recipe], results: &[Option<Term>]) -> Option<Term> {
        match parts {
            [left, right] => Some(Term::binary(root, self.make(left, results)?, self.make(right, results)?)),
            _ => Some(Term::new(root, parts.iter().map(|part| self.make(part, results)).collect::<Option<_>>()?)),
        }
    }

    #[inline(always)]
    fn term<'t>(self, operand: &'t Operand, results: &'t [Option<Term>]) -> Option<&'t Term>
    where
        'm: 't,
    {
        match operand {
            Operand::Subject => Some(self.subject),
            Operand::Child(index) => Some(self.subject.stored_child(*index)),
            Operand::State => Some(self.state),
            Operand::Result(premise) => results.get(*premise)?.as_ref(),
            Operand::Constant(term) => Some(term),
        }
    }
}

/// The term, if it has one of these roots.
#[inline(always)]
fn passing(term: Term, roots: &Option<Roots>) -> Option<Term> {
    roots.as_ref().is_none_or(|roots| roots.has(term.tag())).then_some(term)
}
