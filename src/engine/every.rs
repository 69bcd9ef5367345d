//! The search for every derivation of a goal, in the order of the rules.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Derivation;
use super::Limits;
use super::forest::Premises;
use super::machine::Machine;
use super::matcher::Progress;
use super::outcome::Halt;
use crate::limits::{CHOICES, SEARCHED, deep};
use crate::rules::Language;
use crate::syntax::JudgmentId;
use crate::term::Term;

type Addresses = SmallVec<[usize; 3]>;

pub struct Search<'m> {
    machine: &'m mut Machine,
    /// The answers for each goal, by the addresses of its inputs.
    known: FxHashMap<(JudgmentId, Addresses), Rc<[u32]>>,
    /// Those inputs, so that their addresses stay their own.
    asked: Vec<Term>,
    work: usize,
}

impl<'m> Search<'m> {
    pub fn new(machine: &'m mut Machine) -> Search<'m> {
        Search { machine, known: FxHashMap::default(), asked: Vec::new(), work: 0 }
    }

    /// The first [`CHOICES`] derivations of the goal whose inputs are the matcher's terms from `base` on.
    pub fn all(&mut self, judgment: JudgmentId, base: usize) -> Result<Rc<[u32]>, Halt> {
        if self.machine.plan(judgment, base).is_none() {
            return Ok(Rc::default());
        }
        let (language, inputs) = (self.machine.matcher.language.clone(), &self.machine.matcher.terms[base..]);
        let (key, mut found) = ((judgment, inputs.iter().map(Term::address).collect()), Vec::new());
        if let Some(known) = self.known.get(&key) {
            return Ok(known.clone());
        }
        self.asked.extend_from_slice(inputs);
        // A goal is opened on the call stack, which costs more than the use of a rule.
        self.work += 8;
        let (top, root) = (base + inputs.len(), inputs[language.judgment(judgment).subject].tag());
        for &rule in language.plans.rules_for(judgment, root) {
            deep(|| self.finish(&language, (rule, 0), base, Premises::EMPTY, &mut found))?;
            self.machine.matcher.terms.truncate(top);
        }
        Ok(self.known.entry(key).or_insert(found.into()).clone())
    }

    /// Runs a rule from one operation on, once for each derivation of each premise.
    fn finish(
        &mut self,
        language: &Language,
        (rule, op): (usize, usize),
        base: usize,
        premises: Premises,
        found: &mut Vec<u32>,
    ) -> Result<(), Halt> {
        let (own, matcher) = (&language.rules[rule], &mut self.machine.matcher);
        self.work += 1;
        match matcher.advance(&own.code, op, base) {
            _ if self.work > SEARCHED => return Err(Halt::Work),
            _ if found.len() >= CHOICES => {}
            Progress::Failed(_) => {}
            Progress::Finished => {
                // The slots stay as they are, for the other derivations of the premises.
                let (top, inputs) = (matcher.terms.len(), language.judgment(own.conclusion.judgment).inputs);
                if matcher.push_all(base, &own.code.outputs) {
                    found.push(self.machine.forest.add(
                        rule as u32,
                        premises,
                        &[&matcher.terms[base..base + inputs], &matcher.terms[top..]].concat(),
                    ));
                }
            }
            Progress::Needs { op, judgment, base: inner, negated } => {
                let answers = self.all(judgment, inner)?;
                self.machine.matcher.terms.truncate(inner);
                if negated && answers.is_empty() {
                    self.finish(language, (rule, op + 1), base, premises, found)?;
                }
                for &answer in answers.iter().filter(|_| !negated) {
                    let Machine { matcher, forest, .. } = self.machine;
                    matcher.terms.truncate(inner);
                    matcher.terms.extend_from_slice(forest.judgment(answer));
                    let premises = forest.append(premises, answer);
                    self.finish(language, (rule, op + 1), base, premises, found)?;
                }
            }
        }
        self.machine.matcher.halt.take().map_or(Ok(()), Err)
    }
}

fn search<T>(
    language: &Rc<Language>,
    judgment: JudgmentId,
    inputs: &[Term],
    input: Option<&Term>,
    keep: impl Fn(&Machine, u32) -> T,
) -> Option<Vec<T>> {
    let mut machine = Machine::showing(language, Limits::default());
    machine.matcher.input = input.cloned();
    machine.matcher.start(inputs);
    let roots = Search::new(&mut machine).all(judgment, 0).ok()?;
    let size: usize = roots.iter().map(|&root| machine.forest.size(root) as usize).sum();
    (size <= SEARCHED).then(|| roots.iter().map(|&root| keep(&machine, root)).collect())
}

/// The derivations of a goal, when `input` is what would be read. `None` means that the search was given up.
pub fn every_derivation(
    language: &Rc<Language>,
    judgment: JudgmentId,
    inputs: &[Term],
    input: Option<&Term>,
) -> Option<Vec<Derivation>> {
    search(language, judgment, inputs, input, Machine::derivation)
}

/// The configurations one small step away, one for each derivation.
pub fn successors(language: &Rc<Language>, inputs: &[Term], input: Option<&Term>) -> Option<Vec<Vec<Term>>> {
    let small = language.small?;
    let form = language.judgment(small);
    search(language, small, inputs, input, |machine, root| {
        form.results().map(|slot| machine.forest.judgment(root)[slot].clone()).collect()
    })
}
