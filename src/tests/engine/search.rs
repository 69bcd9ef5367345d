//! The machine beside a naive enumerator, on random sets of rules that overlap as much as they can.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use crate::engine::{Derivation, Halt, Query, ROOT};
use crate::syntax::JudgmentId;
use crate::tests::*;

/// A term or a pattern. A name that ends in a digit is a metavariable: `t1` stands for any term, `v1` for a value.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Tree(String, Vec<Tree>);

type Bindings = BTreeMap<String, Tree>;

#[derive(Clone)]
enum Premise {
    Claim(&'static str, Tree, Tree),
    NoStep(Tree),
    Differ(Tree, Tree),
}

struct Rule {
    sign: &'static str,
    premises: Vec<Premise>,
    subject: Tree,
    result: Tree,
}

const SIGNS: [&str; 2] = ["→", "⇓"];
const HEADER: &str = "language random\nt ::= a | b | f(t) | g(t, t)\nv ::= a | f(v)\n\
    judgment small: t → t' gives t'\njudgment big: t ⇓ t' gives t'\n";

impl fmt::Display for Tree {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let parts: Vec<_> = self.1.iter().map(Tree::to_string).collect();
        if parts.is_empty() { write!(out, "{}", self.0) } else { write!(out, "{}({})", self.0, parts.join(", ")) }
    }
}

impl Tree {
    fn is_metavariable(&self) -> bool {
        self.0.ends_with(|last: char| last.is_ascii_digit())
    }

    fn is_value(&self) -> bool {
        self.0 == "a" || (self.0 == "f" && self.1[0].is_value())
    }

    fn matches(&self, term: &Tree, bindings: &mut Bindings) -> bool {
        if self.is_metavariable() {
            let is_in = self.0.starts_with('t') || term.is_value();
            return is_in && bindings.entry(self.0.clone()).or_insert(term.clone()) == term;
        }
        self.0 == term.0 && self.1.iter().zip(&term.1).all(|(pattern, term)| pattern.matches(term, bindings))
    }

    fn fill(&self, bindings: &Bindings) -> Tree {
        let filled = || Tree(self.0.clone(), self.1.iter().map(|part| part.fill(bindings)).collect());
        bindings.get(&self.0).cloned().unwrap_or_else(filled)
    }
}

fn leaf(name: &str) -> Tree {
    Tree(name.into(), Vec::new())
}

fn tree(rng: &mut Rng, depth: usize, leaves: &mut dyn FnMut(&mut Rng) -> Tree) -> Tree {
    match rng.usize(..4) {
        1 if depth > 0 => Tree("f".into(), vec![tree(rng, depth - 1, leaves)]),
        2 | 3 if depth > 0 => Tree("g".into(), vec![tree(rng, depth - 1, leaves), tree(rng, depth - 1, leaves)]),
        _ => leaves(rng),
    }
}

fn constant(rng: &mut Rng) -> Tree {
    leaf(rng.choice(["a", "b"]).unwrap())
}

/// A pattern, whose new metavariables are added to the known ones.
fn pattern(rng: &mut Rng, depth: usize, known: &mut Vec<Tree>) -> Tree {
    tree(rng, depth, &mut |rng| match rng.usize(..10) {
        0 | 1 => constant(rng),
        2 if !known.is_empty() => rng.choice(known.iter()).unwrap().clone(),
        sort => {
            known.push(leaf(&format!("{}{}", if sort == 3 { "v" } else { "t" }, known.len())));
            known[known.len() - 1].clone()
        }
    })
}

fn built(rng: &mut Rng, depth: usize, known: &[Tree]) -> Tree {
    tree(rng, depth, &mut |rng| rng.choice(known).filter(|_| rng.usize(..4) > 0).cloned().unwrap_or(constant(rng)))
}

/// A rule whose premises are about proper subterms, so that every search ends.
fn descending_rule(rng: &mut Rng) -> Rule {
    let mut known = Vec::new();
    let subject = pattern(rng, 1, &mut known);
    let parts = if subject.is_metavariable() { Vec::new() } else { known.clone() };
    let mut premises = Vec::new();
    for _ in 0..rng.usize(..4) {
        let Some(part) = rng.choice(&parts).cloned() else { break };
        premises.push(match rng.usize(..8) {
            0 => Premise::NoStep(part),
            1 => Premise::Differ(rng.choice(&known).unwrap().clone(), built(rng, 0, &known)),
            _ => {
                let depth = rng.usize(..3) / 2;
                Premise::Claim(rng.choice(SIGNS).unwrap(), part, pattern(rng, depth, &mut known))
            }
        });
    }
    let depth = rng.usize(..2);
    Rule { sign: rng.choice(SIGNS).unwrap(), premises, subject, result: built(rng, depth, &known) }
}

/// A rule that may ask about any term that it has. It builds none, so a goal leads to finitely many others.
fn circling_rule(rng: &mut Rng) -> Rule {
    let mut known = Vec::new();
    let subject = pattern(rng, 1, &mut known);
    let sign = rng.choice(SIGNS).unwrap();
    let mut premises = Vec::new();
    for _ in 0..rng.usize(..3) {
        let asked = if rng.bool() { subject.clone() } else { built(rng, 0, &known) };
        // Loading refuses a rule that has its own conclusion as a premise.
        let others = SIGNS.into_iter().filter(|&own| asked != subject || own != sign);
        premises.push(Premise::Claim(
            rng.choice(others.collect::<Vec<_>>()).unwrap(),
            asked,
            pattern(rng, 0, &mut known),
        ));
    }
    Rule { sign, premises, subject, result: built(rng, 0, &known) }
}

fn load(rules: &[Rule]) -> (Rc<Language>, String) {
    let mut text = HEADER.to_string();
    for (number, rule) in rules.iter().enumerate() {
        let premises = rule.premises.iter().map(|premise| match premise {
            Premise::Claim(sign, subject, result) => format!("{subject} {sign} {result}\n"),
            Premise::NoStep(subject) => format!("{subject} ↛\n"),
            Premise::Differ(left, right) => format!("{left} ≠ {right}\n"),
        });
        text += &format!(
            "\n{}--- R{number}\n{} {} {}\n",
            premises.collect::<String>(),
            rule.subject,
            rule.sign,
            rule.result
        );
    }
    let setup = Setup { files: vec![Source::new("random.rules", &text)], ..Setup::of("random") };
    (setup.load().unwrap_or_else(|error| panic!("{error}\n{text}")), text)
}

/// A result, and the rules of its derivation in pre-order.
type Derived = (Tree, Vec<usize>);

/// What the rules derive of a goal in their order, given what is derived of their premises.
fn apply(
    rules: &[Rule],
    sign: &str,
    term: &Tree,
    ask: &mut dyn FnMut(&'static str, Tree) -> Vec<Derived>,
) -> Vec<Derived> {
    let mut found = Vec::new();
    for (number, rule) in rules.iter().enumerate() {
        let mut bindings = Bindings::new();
        let applies = rule.sign == sign && rule.subject.matches(term, &mut bindings);
        let mut ways = if applies { vec![(bindings, vec![number])] } else { Vec::new() };
        for premise in &rule.premises {
            for (bindings, used) in std::mem::take(&mut ways) {
                match premise {
                    Premise::NoStep(subject) if !ask("→", subject.fill(&bindings)).is_empty() => {}
                    Premise::Differ(left, right) if left.fill(&bindings) == right.fill(&bindings) => {}
                    Premise::NoStep(_) | Premise::Differ(..) => ways.push((bindings, used)),
                    Premise::Claim(sign, subject, pattern) => {
                        for (result, inner) in ask(sign, subject.fill(&bindings)) {
                            let mut bindings = bindings.clone();
                            if pattern.matches(&result, &mut bindings) {
                                ways.push((bindings, [&used[..], &inner].concat()));
                            }
                        }
                    }
                }
            }
        }
        found.extend(ways.into_iter().map(|(bindings, used)| (rule.result.fill(&bindings), used)));
    }
    found
}

fn enumerate(rules: &[Rule], sign: &str, term: &Tree) -> Vec<Derived> {
    apply(rules, sign, term, &mut |sign, term| enumerate(rules, sign, &term))
}

/// The results of a goal by the least fixed point: the rules are applied to every goal until none gives more.
fn saturate(rules: &[Rule], sign: &'static str, term: &Tree) -> BTreeSet<Tree> {
    let mut known = BTreeMap::from([((sign, term.clone()), BTreeSet::new())]);
    loop {
        let before = known.clone();
        for goal in before.keys() {
            let mut ask = |sign, term| {
                let results: &BTreeSet<Tree> = known.entry((sign, term)).or_default();
                results.iter().map(|result| (result.clone(), Vec::new())).collect()
            };
            let found = apply(rules, goal.0, &goal.1, &mut ask);
            known.get_mut(goal).unwrap().extend(found.into_iter().map(|(result, _)| result));
        }
        if known == before {
            return before[&(sign, term.clone())].clone();
        }
    }
}

fn plain(term: &Term) -> Tree {
    let name = term.tag().text();
    Tree(
        name.trim_start_matches(['$', ' ']).split('(').next().unwrap().into(),
        term.children().iter().map(plain).collect(),
    )
}

fn derived(tree: &Derivation) -> Derived {
    (plain(&tree.terms(ROOT)[1]), tree.nodes().map(|node| tree.rule(node).unwrap().index()).collect())
}

/// The machine's first derivation, for which it keeps the fewest choices.
fn first(language: &Rc<Language>, judgment: JudgmentId, term: &Term) -> crate::engine::Solution {
    let goal = crate::engine::Goal::about(language, judgment, term, term).unwrap();
    solve(&Task::of(language, goal), true)
}

#[test]
fn the_machine_finds_the_derivations_of_a_naive_enumerator_in_its_order() {
    let mut rng = Rng::with_seed(13);
    let (mut stuck, mut branching) = (0, 0);
    let limits = Limits::default();
    for _ in 0..400 {
        let rules: Vec<_> = (0..rng.usize(3..12)).map(|_| descending_rule(&mut rng)).collect();
        let (language, text) = load(&rules);
        for round in 0..16 {
            let (judgment, term) = (JudgmentId::new(round % 2), tree(&mut rng, 2 + round / 14, &mut constant));
            let inputs = [read(&language, &term.to_string())];
            let question = Query::new(&language, judgment, &inputs, &limits);
            let found_first = first(&language, judgment, &inputs[0]).derivation;
            let Ok(trees) = question.derivations().complete() else { continue };
            let expected = enumerate(&rules, SIGNS[judgment.index()], &term);
            let context = format!("{term} {}\n{text}", SIGNS[judgment.index()]);
            assert_eq!(trees.iter().map(derived).collect::<Vec<_>>(), expected, "{context}");
            assert_eq!(found_first.as_ref().map(derived).as_ref(), expected.first(), "{context}");

            let mut seen = BTreeSet::new();
            let by_result: Vec<_> = expected.iter().filter(|(result, _)| seen.insert(result)).cloned().collect();
            let trees = question.derivations_by_result().complete().unwrap();
            assert_eq!(trees.iter().map(derived).collect::<Vec<_>>(), by_result, "{context}");
            stuck += usize::from(expected.is_empty());
            branching += usize::from(by_result.len() > 1);
        }
    }
    assert!(stuck > 1_000 && branching > 1_000, "{stuck} stuck, {branching} branching");
}

#[test]
fn rules_that_go_round_in_circles_give_their_least_fixed_point() {
    let mut rng = Rng::with_seed(14);
    let (mut circles, mut branching) = (0, 0);
    let limits = Limits::default();
    for _ in 0..300 {
        let rules: Vec<_> = (0..rng.usize(5..14)).map(|_| circling_rule(&mut rng)).collect();
        let (language, text) = load(&rules);
        for round in 0..4 {
            let (judgment, term) = (JudgmentId::new(round % 2), tree(&mut rng, 2, &mut constant));
            let expected = saturate(&rules, SIGNS[judgment.index()], &term);
            let context = format!("{term} {}\n{text}", SIGNS[judgment.index()]);
            let inputs = [read(&language, &term.to_string())];
            let found_first = first(&language, judgment, &inputs[0]).derivation.map(|tree| derived(&tree).0);
            assert!(found_first.map_or(expected.is_empty(), |result| expected.contains(&result)), "{context}");

            let listing = Query::new(&language, judgment, &inputs, &limits).judgments();
            assert_eq!(
                listing.found.iter().map(|terms| plain(&terms[1])).collect::<BTreeSet<_>>(),
                expected,
                "{context}"
            );
            let is_circle = matches!(listing.halt, Some(Halt::Cycle(..)));
            assert!(listing.halt.is_none() || (is_circle && expected.is_empty()), "{:?} at {context}", listing.halt);
            circles += usize::from(is_circle);
            branching += usize::from(expected.len() > 1);
        }
    }
    assert!(circles > 30 && branching > 100, "{circles} circles, {branching} branching");
}

#[test]
fn a_listing_of_trees_that_passes_finish_is_not_called_complete() {
    // The numeral is its own result by B-Value, and by B-Succ from each numeral below it.
    let arith = language("arith");
    let inputs = [read(&arith, "pred 1000000000000")];
    let limits = Limits { work: 40_000, ..Limits::default() };
    let question = Query::new(&arith, arith.mode("big").unwrap(), &inputs, &limits);
    let trees = question.derivations();
    assert_eq!((trees.found.len(), trees.halt), (1, Some(Halt::Work)));
    assert_eq!(question.derivations_by_result().complete().map(|trees| trees.len()), Ok(1));
}

#[test]
fn loading_sees_that_the_fast_languages_never_branch() {
    for (words, judgments) in [
        ("imp", "small big expression"),
        ("minilisp", "small big"),
        ("lambda", "small"),
        ("arith", "small type"),
        ("stlc pairs sums let fix", "small type"),
    ] {
        let language = language(words);
        for name in judgments.split(' ') {
            assert!(!language.plans.traits[language.mode(name).unwrap()].may_branch, "{words} {name}");
        }
    }
    let funny = language("bool funny1");
    assert!(funny.plans.traits[funny.small.unwrap()].may_branch);
}
