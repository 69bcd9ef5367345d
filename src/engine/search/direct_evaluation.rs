//! A fast path that derives a small goal by plain recursion, when the first rule for each of its parts only calculates.
//!
//! It needs no slots and no frames. The tree is the one that the main loop would find first, and if anything fails the
//! goal is left to that loop. It saves about a third of the time of `sum.imp` in small steps, and a fifth in big steps.

use super::forest::{Forest, Premises, ProofId};
use super::machine::Machine;
use crate::engine::matching::matcher::Matcher;
use crate::rules::{Address, DIRECT_PREMISES, DirectOutput, DirectRule, Guard, Operand, Recipe, Roots};
use crate::term::{Symbol, Term, tag};

/// A deeper term is left to the main loop, or each level would repeat the attempt that failed at the one above.
const DEEPEST: usize = 8;

/// The results of a rule's premises.
type Results = [Option<Term>];

/// The proof and the output of a goal that has one output.
type Derived = Option<(ProofId, Term)>;

/// A goal. All its premises have the same state.
#[derive(Clone, Copy)]
struct DirectGoal<'m> {
    matcher: &'m Matcher,
    subject: &'m Term,
    state: &'m Term,
}

impl Machine {
    /// Tries a premise with one output. Its inputs are the slots from `base` on, and with a proof its output follows them.
    #[inline(never)]
    pub fn premise_directly(&mut self, direct: &DirectRule, base: usize) -> Option<ProofId> {
        let mark = self.forest.mark();
        let goal = DirectGoal::of(&self.matcher, direct, &self.matcher.terms[base..]);
        let Some((proof, output)) = goal.derive(direct, &mut self.forest) else {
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
    pub fn first_directly(&mut self, start: Address, inputs: &[Term], outputs: &mut Vec<Term>) -> Option<ProofId> {
        let direct = self.matcher.language.plans.direct_rule(start)?;
        self.forest.clear();
        self.raised_errors.clear();
        let goal = DirectGoal::of(&self.matcher, direct, inputs);
        let Some(premises) = goal.outputs(direct, outputs, &mut self.forest) else {
            self.matcher.halt.take();
            return None;
        };
        self.meter.count_goals(premises.size + 1);
        Some(self.forest.add(direct.rule, premises, &[]))
    }
}

impl<'m> DirectGoal<'m> {
    #[inline(always)]
    fn of(matcher: &'m Matcher, direct: &DirectRule, inputs: &'m [Term]) -> DirectGoal<'m> {
        DirectGoal { matcher, subject: &inputs[direct.subject], state: &inputs[direct.state] }
    }

    /// Appends a rule's outputs to `outputs`, and gives its premises.
    #[inline(always)]
    fn outputs(self, direct: &DirectRule, outputs: &mut Vec<Term>, forest: &mut Forest) -> Option<Premises> {
        let mut results = [const { None }; DIRECT_PREMISES];
        let premises = self.premises(direct, &mut results, forest)?;
        for output in &direct.outputs {
            outputs.push(self.output(output, &results)?);
        }
        Some(premises)
    }

    /// Derives a rule's premises and tests its guards.
    #[inline(always)]
    fn premises(self, direct: &DirectRule, results: &mut Results, forest: &mut Forest) -> Option<Premises> {
        let plans = &self.matcher.language.plans;
        let mut premises = Premises::EMPTY;
        for (premise, result) in direct.premises.iter().zip(results.iter_mut()) {
            let goal = DirectGoal { subject: self.subject.stored_child(premise.child), ..self };
            let rule = plans.direct_rule(plans.start(premise.judgment, goal.subject)?)?;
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
        for guard in &direct.guards {
            self.test(guard, results)?;
        }
        Some(premises)
    }

    fn derive(self, direct: &DirectRule, forest: &mut Forest) -> Derived {
        let mut results = [const { None }; DIRECT_PREMISES];
        let premises = self.premises(direct, &mut results, forest)?;
        self.conclude(direct, premises, &results, forest)
    }

    #[inline(always)]
    fn conclude(self, direct: &DirectRule, premises: Premises, results: &Results, forest: &mut Forest) -> Derived {
        let output = self.output(&direct.outputs[0], results)?;
        let proof = if forest.keeps_judgments {
            forest.add(direct.rule, premises, &self.judgment(direct, &output))
        } else {
            forest.add(direct.rule, premises, &[])
        };
        Some((proof, output))
    }

    #[inline(never)]
    fn judgment(self, direct: &DirectRule, output: &Term) -> Vec<Term> {
        let inputs = 0..=direct.subject.max(direct.state);
        let inputs = inputs.map(|slot| if slot == direct.subject { self.subject } else { self.state });
        inputs.chain([output]).cloned().collect()
    }

    #[inline(never)]
    fn test(self, guard: &Guard, results: &Results) -> Option<()> {
        let holds = match guard {
            Guard::Root(operand, roots) => roots.has(self.term(operand, results)?.tag()),
            Guard::Holds(recipe) => self.make(recipe, results)?.tag() == tag::TRUE,
        };
        holds.then_some(())
    }

    #[inline(always)]
    fn output(self, output: &DirectOutput, results: &Results) -> Option<Term> {
        passing(self.make(&output.recipe, results)?, &output.roots)
    }

    #[inline(always)]
    fn make(self, recipe: &Recipe, results: &Results) -> Option<Term> {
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
    fn node(self, root: Symbol, parts: &[Recipe], results: &Results) -> Option<Term> {
        match parts {
            [left, right] => Some(Term::binary(root, self.make(left, results)?, self.make(right, results)?)),
            _ => Some(Term::new(root, parts.iter().map(|part| self.make(part, results)).collect::<Option<_>>()?)),
        }
    }

    #[inline(always)]
    fn term(self, operand: &'m Operand, results: &'m Results) -> Option<&'m Term> {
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
