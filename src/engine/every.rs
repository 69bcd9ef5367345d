//! The search for every derivation of a goal, in the order of the rules.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Derivation;
use super::machine::{Limits, Machine};
use super::matcher::Progress;
use super::outcome::Halt;
use crate::limits::{CHOICES, SEARCHED, deep};
use crate::rules::Language;
use crate::syntax::JudgmentId;
use crate::term::Term;

pub struct Search<'m> {
    machine: &'m mut Machine,
    /// The answers for each goal, by the addresses of its inputs, which the matcher keeps alive.
    known: FxHashMap<(JudgmentId, SmallVec<[usize; 3]>), Rc<[u32]>>,
    work: usize,
}

impl<'m> Search<'m> {
    pub fn new(machine: &'m mut Machine) -> Search<'m> {
        Search { machine, known: FxHashMap::default(), work: 0 }
    }

    /// The first [`CHOICES`] derivations.
    pub fn all(&mut self, judgment: JudgmentId, inputs: u32, rows: usize) -> Result<Rc<[u32]>, Halt> {
        let language = self.machine.matcher.language.clone();
        if self.machine.candidates(&language, judgment, inputs).is_none() {
            return Ok(Rc::default());
        }
        let (form, mut found) = (language.judgment(judgment), Vec::new());
        let terms = self.machine.matcher.slice(inputs, form.inputs);
        let (key, root) = ((judgment, terms.iter().map(Term::address).collect()), terms[form.subject].tag());
        if let Some(known) = self.known.get(&key) {
            return Ok(known.clone());
        }
        self.machine.matcher.open(rows, inputs);
        // A goal is opened on the call stack, which costs more than the use of a rule.
        self.work += 8;
        for rule in language.rules_for(judgment, root) {
            deep(|| self.finish(&language, rule, 0, rows, &mut found))?;
        }
        Ok(self.known.entry(key).or_insert(found.into()).clone())
    }

    /// Runs a rule from this operation on, once for each derivation of each premise.
    fn finish(
        &mut self,
        language: &Language,
        rule: usize,
        op: usize,
        rows: usize,
        found: &mut Vec<u32>,
    ) -> Result<(), Halt> {
        let (code, matcher) = (&language.rules[rule].code, &mut self.machine.matcher);
        self.work += 1;
        match matcher.advance(code, op, rows) {
            _ if self.work > SEARCHED => return Err(Halt::Work),
            _ if found.len() >= CHOICES => {}
            Progress::Failed(_) => {}
            Progress::Finished => {
                let outputs = matcher.build_all(rows, &code.outputs);
                found.extend(
                    outputs.map(|outputs| self.machine.forest.add(rule as u32, code, &matcher.rows[rows..], outputs)),
                );
            }
            Progress::Needs(need) => {
                let Some(inputs) = matcher.build_all(rows, need.inputs) else { return Ok(()) };
                let answers = self.all(need.judgment, inputs, rows + code.rows)?;
                if need.negated && answers.is_empty() {
                    self.finish(language, rule, need.op + 1, rows, found)?;
                }
                for &answer in answers.iter().filter(|_| !need.negated) {
                    self.machine.matcher.rows[rows + need.row] = self.machine.forest.row(answer);
                    self.finish(language, rule, need.op + 1, rows, found)?;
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
    let mut machine = Machine::new(language, Limits::default());
    machine.matcher.input = input.cloned();
    let at = machine.matcher.store(inputs);
    let roots = Search::new(&mut machine).all(judgment, at, 0).ok()?;
    let size: usize = roots.iter().map(|&root| machine.forest.proofs[root as usize].size as usize).sum();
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
        form.results().map(|slot| machine.outputs(small, root)[slot - form.inputs].clone()).collect()
    })
}
