//! The theorems of a first course, each as a question about one term.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::engine::{
    Derivation, Goal, Limits, Mode, Outcome, Task, every_derivation, fits, is_value, solve, successors, type_of,
};
use crate::limits::REACHABLE;
use crate::rules::Language;
use crate::syntax::Printer;
use crate::term::{Term, tag};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Property {
    Determinism,
    UniqueNormalForms,
    Termination,
    ValuesNormal,
    NormalValues,
    BigSmall,
    Progress,
    Preservation,
}

pub enum Verdict {
    Holds,
    /// The property does not speak of this term.
    Silent,
    /// The search was given up.
    Undecided,
    /// What is wrong, and the derivations that show it.
    Fails(String, Vec<Derivation>),
}

impl Property {
    pub const ALL: [Property; 8] = {
        use Property::*;
        [Determinism, UniqueNormalForms, Termination, ValuesNormal, NormalValues, BigSmall, Progress, Preservation]
    };

    fn words(self) -> (&'static str, &'static str) {
        [
            ("determinism", "a term steps to at most one term"),
            ("unique-normal-forms", "a term reaches at most one normal form"),
            ("termination", "every run ends"),
            ("values-normal", "no value takes a step"),
            ("normal-values", "every normal form is a value or an error"),
            ("big-small", "big steps and small steps give the same results"),
            ("progress", "a well-typed term is a value or takes a step"),
            ("preservation", "a step keeps the type of a term"),
        ][self as usize]
    }

    pub fn name(self) -> &'static str {
        self.words().0
    }

    pub fn statement(self) -> &'static str {
        self.words().1
    }

    pub fn needs_types(self) -> bool {
        matches!(self, Property::Progress | Property::Preservation)
    }

    /// What the language lacks for the property to make sense.
    pub fn lacks(self, language: &Language) -> Option<&'static str> {
        let has = |name: &str| language.signature.judgment_named(name).is_some();
        match self {
            _ if !has("small") => Some("small-step rules"),
            Property::BigSmall if !has("big") => Some("big-step rules"),
            _ if self.needs_types() && !has("type") => Some("typing rules"),
            Property::ValuesNormal | Property::NormalValues | Property::Progress if language.values.is_none() => {
                Some("values")
            }
            _ => None,
        }
    }
}

/// Tries properties on terms.
pub struct Trial {
    pub language: Rc<Language>,
    pub printer: Printer,
    /// The state in which programs start.
    pub state: Term,
}

/// The configurations that one reaches, in the order of their distance.
struct Graph {
    nodes: Vec<Vec<Term>>,
    /// The node from which each was first reached.
    parents: Vec<usize>,
    /// The successors of each node that was explored.
    edges: Vec<Vec<usize>>,
}

/// What every `input` reads during a check.
pub const INPUT: i64 = 1;

impl Trial {
    pub fn of(&self, property: Property, term: &Term) -> Verdict {
        let Some(small) = self.language.small else { return Verdict::Silent };
        let own_type = if property.needs_types() { self.type_of(term) } else { None };
        if property.needs_types() && own_type.is_none() {
            return Verdict::Silent;
        }
        let start = Goal::about(&self.language, small, term, &self.state).inputs;
        let Some(next) = self.next(&start) else { return Verdict::Undecided };
        let is_stuck = next.is_empty() && Outcome::at(&self.language, term) == Outcome::Stuck;
        let failure = match (property, &next[..], &own_type) {
            (Property::Determinism, [one, other, ..], _) => (
                format!("it steps to both {} and {}", self.quote(one), self.quote(other)),
                [self.step(&start, one), self.step(&start, other)].concat(),
            ),
            (Property::ValuesNormal, [one, ..], _) if is_value(&self.language, term) => {
                (format!("it is a value, but it steps to {}", self.quote(one)), self.step(&start, one))
            }
            (Property::NormalValues, ..) if is_stuck => ("it takes no step, and it is not a value".into(), Vec::new()),
            (Property::Progress, _, Some(own)) if is_stuck => (
                format!("it has type {}, but it is not a value and takes no step", self.printer.quote(own)),
                self.tree(Mode::Type, term),
            ),
            (Property::Preservation, _, Some(own)) => {
                let mut typed = next.iter().map(|after| (after, self.type_of(self.subject(after))));
                let Some((after, other)) =
                    typed.find(|(_, other)| !other.as_ref().is_some_and(|other| fits(other, own)))
                else {
                    return Verdict::Holds;
                };
                let other = other.map_or("no type".into(), |other| format!("type {}", self.printer.quote(&other)));
                let trees =
                    [self.tree(Mode::Type, term), self.step(&start, after), self.tree(Mode::Type, self.subject(after))];
                (
                    format!(
                        "it has type {}, but it steps to {}, which has {other}",
                        self.printer.quote(own),
                        self.quote(after)
                    ),
                    trees.concat(),
                )
            }
            (Property::UniqueNormalForms, ..) => return self.unique_normal_form(&self.explore(start)),
            (Property::Termination, ..) => return self.terminates(&self.explore(start)),
            (Property::BigSmall, ..) => return self.agree(term, start),
            _ => return Verdict::Holds,
        };
        Verdict::Fails(failure.0, failure.1)
    }

    pub fn type_of(&self, term: &Term) -> Option<Term> {
        type_of(&self.language, term)?.result
    }

    fn subject<'t>(&self, configuration: &'t [Term]) -> &'t Term {
        &configuration[self.language.judgment(self.language.small.unwrap_or(0)).subject]
    }

    fn quote(&self, configuration: &[Term]) -> String {
        match configuration {
            [term] => self.printer.quote(term),
            _ => self.printer.quote(&Term::new(tag::TUPLE, configuration.into())),
        }
    }

    /// The distinct configurations one step away.
    fn next(&self, configuration: &[Term]) -> Option<Vec<Vec<Term>>> {
        let mut distinct = Vec::new();
        for after in successors(&self.language, configuration, Some(&Term::integer(INPUT)))? {
            distinct.extend((!distinct.contains(&after)).then_some(after));
        }
        Some(distinct)
    }

    fn step(&self, before: &[Term], after: &[Term]) -> Vec<Derivation> {
        let small = self.language.small.unwrap_or(0);
        let all = every_derivation(&self.language, small, before, Some(&Term::integer(INPUT))).unwrap_or_default();
        let arrives =
            |tree: &Derivation| self.language.judgment(small).results().map(|slot| &tree.terms(0)[slot]).eq(after);
        all.into_iter().filter(arrives).take(1).collect()
    }

    fn task(&self, mode: Mode, term: &Term) -> Option<Task> {
        let task = Task::about(&self.language, mode, term, &self.state).ok()?;
        Some(Task { limits: Limits { rules: 4 * REACHABLE, ..Limits::default() }, ..task })
    }

    fn tree(&self, mode: Mode, term: &Term) -> Vec<Derivation> {
        self.task(mode, term).and_then(|task| solve(&task, true).derivation).into_iter().collect()
    }

    fn explore(&self, start: Vec<Term>) -> Graph {
        let mut index = FxHashMap::from_iter([(start.clone(), 0)]);
        let mut graph = Graph { nodes: vec![start], parents: vec![0], edges: Vec::new() };
        let built = crate::term::nodes_built();
        while let Some(node) = graph.nodes.get(graph.edges.len()).filter(|_| graph.nodes.len() <= REACHABLE) {
            let is_small =
                self.subject(node).size() <= REACHABLE && crate::term::nodes_built() - built <= 40 * REACHABLE as u64;
            let Some(next) = is_small.then(|| self.next(node)).flatten() else { break };
            let targets = next.into_iter().map(|after| {
                *index.entry(after).or_insert_with_key(|after| {
                    graph.nodes.push(after.clone());
                    graph.parents.push(graph.edges.len());
                    graph.nodes.len() - 1
                })
            });
            let targets = targets.collect();
            graph.edges.push(targets);
        }
        graph
    }

    /// The steps from the start to a node.
    fn way(&self, graph: &Graph, node: usize) -> Vec<Derivation> {
        let back: Vec<_> = std::iter::successors(Some(node), |&node| (node > 0).then(|| graph.parents[node])).collect();
        back.windows(2).rev().flat_map(|pair| self.step(&graph.nodes[pair[1]], &graph.nodes[pair[0]])).collect()
    }

    fn unique_normal_form(&self, graph: &Graph) -> Verdict {
        let [one, other, ..] = graph.normal_forms()[..] else { return graph.verdict() };
        let why = format!("it reaches both {} and {}", self.quote(&graph.nodes[one]), self.quote(&graph.nodes[other]));
        Verdict::Fails(why, [self.way(graph, one), self.way(graph, other)].concat())
    }

    fn terminates(&self, graph: &Graph) -> Verdict {
        // Nodes all of whose runs end are peeled off; from what is left, one can always go on.
        let mut ends: Vec<_> = (0..graph.nodes.len()).map(|node| node >= graph.edges.len()).collect();
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for node in (0..graph.edges.len()).rev() {
                if !ends[node] && graph.edges[node].iter().all(|&next| ends[next]) {
                    (ends[node], changed) = (true, true);
                }
            }
        }
        let mut walk = vec![0];
        while let Some(&next) = walk.last().and_then(|&node| graph.edges.get(node)?.iter().find(|&&next| !ends[next])) {
            let comes_back = walk.contains(&next);
            walk.push(next);
            if comes_back {
                let steps = walk.windows(2).flat_map(|pair| self.step(&graph.nodes[pair[0]], &graph.nodes[pair[1]]));
                return Verdict::Fails(
                    format!("it runs forever: {} comes back", self.quote(&graph.nodes[next])),
                    steps.collect(),
                );
            }
        }
        graph.verdict()
    }

    fn agree(&self, term: &Term, start: Vec<Term>) -> Verdict {
        let Some(task) = self.task(Mode::Big, term) else { return Verdict::Silent };
        let (graph, big) = (self.explore(start), solve(&task, false).ending);
        if big.outcome == Outcome::Limit {
            return Verdict::Undecided;
        }
        let outcome = |node: usize| Outcome::at(&self.language, self.subject(&graph.nodes[node]));
        // A command's result is its state.
        let result = big
            .state
            .as_ref()
            .or(big.result.as_ref())
            .filter(|_| matches!(big.outcome, Outcome::Value | Outcome::Error));
        let is_same = |node: usize| {
            outcome(node) == big.outcome && result.is_some_and(|result| graph.nodes[node].contains(result))
        };
        let ends = graph.normal_forms();
        // An error that the big-step rules do not have is no disagreement.
        let stray = ends.iter().copied().find(|&node| outcome(node) == Outcome::Value && !is_same(node));
        let is_missed = result.is_some() && graph.is_complete() && !ends.iter().any(|&node| is_same(node));
        if stray.is_none() && !is_missed {
            return graph.verdict();
        }
        let end = stray.or(ends.first().copied());
        let small = end.map_or("never end".into(), |node| format!("reach {}", self.quote(&graph.nodes[node])));
        let given = result.map_or("no result".into(), |result| self.printer.quote(result));
        let trees = [end.map(|node| self.way(&graph, node)).unwrap_or_default(), self.tree(Mode::Big, term)];
        Verdict::Fails(format!("its small steps {small}, but big steps give {given}"), trees.concat())
    }
}

impl Graph {
    fn is_complete(&self) -> bool {
        self.edges.len() == self.nodes.len()
    }

    fn verdict(&self) -> Verdict {
        if self.is_complete() { Verdict::Holds } else { Verdict::Undecided }
    }

    fn normal_forms(&self) -> Vec<usize> {
        (0..self.edges.len()).filter(|&node| self.edges[node].is_empty()).collect()
    }
}
