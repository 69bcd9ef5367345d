//! An enumerator that knows nothing of what a rule means. It makes up trees from small terms, and asks the kernel.

use std::collections::HashMap;
use std::rc::Rc;

use oxc_index::IndexVec;

use crate::engine::NodeId;
use crate::kernel::{Kernel, Refusal, Statement, Tree, Why};
use crate::rules::{Language, RuleId};
use crate::syntax::{Claim, JudgmentId, SortId};
use crate::term::{Term, tag};

struct Proof {
    rule: RuleId,
    claim: Claim,
    premises: Vec<Rc<Proof>>,
}

/// A proof in pre-order, with the numbers of each node's premises.
#[derive(Default)]
struct Flat(IndexVec<NodeId, (Rc<Proof>, Vec<NodeId>)>);

impl Flat {
    fn add(&mut self, proof: &Rc<Proof>) -> NodeId {
        let node = self.0.next_idx();
        self.0.push((proof.clone(), Vec::new()));
        self.0[node].1 = proof.premises.iter().map(|premise| self.add(premise)).collect();
        node
    }
}

impl Tree for Flat {
    fn size(&self) -> usize {
        self.0.len()
    }

    fn rule(&self, node: NodeId) -> Option<RuleId> {
        Some(self.0[node].0.rule)
    }

    fn statement(&self, node: NodeId) -> Statement<'_> {
        (&self.0[node].0.claim).into()
    }

    fn premises(&self, node: NodeId) -> Vec<NodeId> {
        self.0[node].1.clone()
    }
}

pub struct Naive<'a> {
    pub language: &'a Language,
    pub kernel: &'a Kernel,
    /// The small terms and types that it tries everywhere.
    pub stock: &'a [Term],
    /// How many more questions it may ask of the kernel.
    pub questions: usize,
    pub known: HashMap<(JudgmentId, Vec<Term>, usize), Proofs>,
}

#[derive(Clone, Default)]
pub struct Proofs(Vec<Rc<Proof>>);

const DEPTH: usize = 3;

/// Each subterm with its place.
fn parts(term: &Term) -> Vec<(Vec<usize>, Term)> {
    let children = (0..).map_while(|index| Some((index, term.child(index)?)));
    let below = children.flat_map(|(index, child)| {
        parts(&child).into_iter().map(move |(path, part)| ([&[index], &path[..]].concat(), part))
    });
    [(Vec::new(), term.clone())].into_iter().chain(below).collect()
}

impl Naive<'_> {
    /// The judgments with these inputs for which it finds a tree that the kernel passes.
    pub fn judgments(&mut self, judgment: JudgmentId, inputs: &[Term]) -> Vec<Claim> {
        let passes = |proof: &Rc<Proof>, kernel: &Kernel| {
            let mut flat = Flat::default();
            flat.add(proof);
            kernel.check(&flat).is_ok()
        };
        let Proofs(proofs) = self.derive(judgment, inputs, DEPTH);
        proofs.iter().filter(|proof| passes(proof, self.kernel)).map(|proof| proof.claim.clone()).collect()
    }

    fn derive(&mut self, judgment: JudgmentId, inputs: &[Term], depth: usize) -> Proofs {
        let key = (judgment, inputs.to_vec(), depth);
        if depth > 0 && !self.known.contains_key(&key) {
            let goal = Claim { judgment, terms: inputs.into() };
            let mut found = Vec::new();
            for (rule, _) in self.language.written_rules().filter(|(_, rule)| rule.conclusion.judgment == judgment) {
                self.extend(rule, &goal, &[], depth, &mut found);
            }
            self.known.insert(key.clone(), Proofs(found));
        }
        self.known.get(&key).cloned().unwrap_or_default()
    }

    fn starts(&mut self, rule: RuleId, goal: &Claim, premises: &[Rc<Proof>], next: Option<&Claim>) -> bool {
        let premises: Vec<_> = premises.iter().map(|premise| &premise.claim).chain(next).map(Statement::from).collect();
        self.questions = self.questions.saturating_sub(1);
        self.questions > 0 && self.kernel.check_start(rule, goal.into(), &premises).is_ok()
    }

    /// The terms of a sort that are at hand.
    fn pool(&self, sort: SortId, goal: &Claim, premises: &[Rc<Proof>]) -> Vec<Term> {
        let terms = goal.terms.iter().chain(premises.iter().flat_map(|premise| &premise.claim.terms));
        let all = terms.flat_map(parts).map(|(_, part)| part).chain(self.stock.iter().cloned());
        crate::engine::graph::distinct(all.filter(|term| self.language.signature.sorts[sort].admits(term.tag())))
    }

    fn extend(&mut self, rule: RuleId, goal: &Claim, premises: &[Rc<Proof>], depth: usize, found: &mut Vec<Rc<Proof>>) {
        if !self.starts(rule, goal, premises, None) {
            return;
        }
        self.conclude(rule, goal, premises, found);
        let asked = crate::engine::graph::distinct(self.language.rules[rule].claims().map(|claim| claim.judgment));
        for judgment in asked {
            let form = self.language.judgment(judgment);
            let pool = self.pool(form.slots[0], goal, premises);
            let mut goals: Vec<_> = pool.iter().map(|term| vec![term.clone()]).collect();
            if form.inputs == 2 {
                goals = goals.iter().flat_map(|left| pool.iter().map(|it| vec![left[0].clone(), it.clone()])).collect();
            }
            for terms in goals {
                let next = Claim { judgment, terms };
                if self.starts(rule, goal, premises, Some(&next)) {
                    for proof in self.derive(judgment, &next.terms, depth - 1).0 {
                        self.extend(rule, goal, &[premises, &[proof]].concat(), depth, found);
                    }
                }
            }
        }
    }

    /// Tries the terms at hand as the result, alone and in each place of the subject, and what the kernel would have had.
    fn conclude(&mut self, rule: RuleId, goal: &Claim, premises: &[Rc<Proof>], found: &mut Vec<Rc<Proof>>) {
        let statements: Vec<_> = premises.iter().map(|premise| Statement::from(&premise.claim)).collect();
        let with = |result: &[Term]| Claim { judgment: goal.judgment, terms: [&goal.terms, result].concat() };
        let mut claims = vec![goal.clone()];
        if let Some(&sort) = self.language.judgment(goal.judgment).slots.get(goal.terms.len()) {
            let nothing = with(&[Term::constant(tag::COLUMN)]);
            let given = match self.kernel.check_node(rule, (&nothing).into(), &statements) {
                Err(Refusal::Refuted(_, Why::Conclusion(given))) => given.terms[1].clone(),
                Err(Refusal::Refuted(_, Why::Premise(..))) => return,
                _ => goal.terms[0].clone(),
            };
            let pool = self.pool(sort, goal, premises);
            let is_of_sort = |term: &Term| self.language.signature.sorts[sort].admits(term.tag());
            let filled =
                pool.iter().map(|it| given.rewrite(&mut |part| (part.tag() == tag::UNKNOWN).then(|| it.clone())));
            let places = parts(&goal.terms[0]).into_iter().filter(|(_, part)| is_of_sort(part));
            let is_binder = |path: &[usize]| {
                path.last() == Some(&0) && goal.terms[0].at(&path[..path.len() - 1]).unwrap().tag() == tag::BIND
            };
            let places: Vec<_> = places.map(|(path, _)| path).filter(|path| !is_binder(path)).collect();
            let changed = places.iter().flat_map(|path| pool.iter().map(|it| goal.terms[0].replaced(path, it.clone())));
            let is_term =
                |term: &Term| is_of_sort(term) && term.subterms().filter_map(Term::binder).all(Term::is_variable);
            claims = filled.chain(changed).chain(pool.clone()).filter(is_term).map(|it| with(&[it])).collect();
        }
        for claim in claims {
            self.questions = self.questions.saturating_sub(1);
            if found.iter().all(|proof| proof.claim != claim)
                && self.kernel.check_node(rule, (&claim).into(), &statements).is_ok()
            {
                found.push(Rc::new(Proof { rule, claim, premises: premises.into() }));
            }
        }
    }
}
