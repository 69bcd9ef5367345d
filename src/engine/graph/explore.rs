//! Finding a graph, breadth first, so that a limit leaves the part that is nearest to the start.

use super::{Configuration, Graph, Reduction};
use crate::engine::{Derivation, Halt, Limits, Listing, NodeId, Outcome, Query, ROOT, RedexMarks, Task, membership};
use crate::limits::{GRAPH_WORK, grouped};
use crate::syntax::Printer;
use crate::term::{Term, nodes_built, tag};

/// The term nodes that [`Graph::bare`] may build for each term that it may explore.
const BUILT_PER_TERM: u64 = 40;
/// Listing all the derivations of a term's steps may take this many times the work of finding one for each.
const TREES_SHARE: u64 = 16;
/// What asking about a term and keeping one of its steps count as, in operations.
const BOOKKEEPING: u64 = 40;

struct Explorer<'t> {
    task: &'t Task,
    graph: Graph,
    /// The operations that are left.
    work: u64,
    /// The size of all terms together, which is what printing them costs.
    weight: usize,
    /// The limit that has kept a term out. The terms that are left are then only asked whether they are normal forms.
    full: Option<Halt>,
}

/// Why a task has no graph, if it has none.
pub fn lack(task: &Task) -> Option<String> {
    if task.has_steps() {
        None
    } else if task.judgment().is_step() {
        Some("a graph starts at a term, and this is a claim about one step".into())
    } else {
        Some(format!("a graph is made of small steps, and the judgment `{}` takes none", task.judgment().name))
    }
}

/// The derivation of a step from one configuration to another.
pub fn derivation(task: &Task, from: &Configuration, to: &Configuration) -> Option<Derivation> {
    let found = query(task, from, &task.limits).derivations_by_result().found;
    found.into_iter().find(|tree| arrival(task, from, tree) == *to)
}

impl Graph {
    /// The graph of a task that has steps.
    pub fn of(task: &Task) -> Graph {
        Graph::starting_at(task, Configuration { terms: task.goal.inputs.clone(), read: 0 })
    }

    /// The graph of what a run of the task can still do from some point on.
    pub fn starting_at(task: &Task, start: Configuration) -> Graph {
        let weight = weight(&start.terms, task.limits.size);
        let mut explorer = Explorer { task, graph: Graph::new(start), work: task.limits.work, weight, full: None };
        let mut node = 0;
        while node < explorer.graph.nodes.len() {
            if let Err(halt) = explorer.explore(node) {
                let is_final = matches!(halt, Halt::Work | Halt::Stopped);
                if halt == Halt::Waiting {
                    explorer.graph.nodes[node].outcome = Some(Outcome::Waiting);
                }
                // The first limit that was met is the one to name.
                explorer.graph.halt.get_or_insert(halt);
                if is_final {
                    break;
                }
            }
            node += 1;
        }
        explorer.graph
    }

    /// A graph without rules and outcomes, which is quick enough to make for every small term.
    ///
    /// It explores at most this many configurations, none with more nodes than that.
    pub fn bare(start: Vec<Term>, most: usize, next: impl Fn(&[Term]) -> Listing<Vec<Term>>) -> Graph {
        let mut graph = Graph::new(Configuration { terms: start, read: 0 });
        let built = nodes_built();
        let mut node = 0;
        while node < graph.nodes.len() {
            let is_near = graph.nodes.len() <= most
                && graph.terms(node).iter().all(|term| term.size() <= most)
                && nodes_built() - built <= BUILT_PER_TERM.saturating_mul(most as u64);
            let successors = match if is_near { next(graph.terms(node)).complete() } else { Err(Halt::Reachable) } {
                Ok(successors) => successors,
                Err(halt) => return Graph { halt: Some(halt), ..graph },
            };
            for terms in successors {
                let after = Configuration { terms, read: 0 };
                let to = graph.find(&after).unwrap_or_else(|| graph.add_node(after, Some(node)));
                graph.join(node, to);
            }
            graph.nodes[node].is_explored = true;
            node += 1;
        }
        graph
    }

    /// Names the limit at which the graph stops, if it does.
    pub fn reason(&self, task: &Task, printer: &Printer) -> Option<String> {
        Some(match self.halt.as_ref()? {
            Halt::Size => {
                let limit = grouped(task.limits.size);
                format!("the terms together pass the size limit of {limit} nodes; --max-size raises it")
            }
            halt => halt.describe(&task.language, &task.limits, printer),
        })
    }
}

impl Explorer<'_> {
    /// Adds the edges that leave a node, and fails if those may not be all.
    fn explore(&mut self, node: usize) -> Result<(), Halt> {
        let from = self.graph.nodes[node].configuration.clone();
        if let Some(limit) = self.full.clone()
            && self.has_step(&from)?
        {
            return Err(limit);
        }
        let steps = self.steps(&from)?;
        let mut halt = steps.halt;
        for tree in &steps.found {
            halt = halt.or(self.add_step(node, &from, tree).err());
        }
        if let Some(halt) = halt {
            return Err(halt);
        }
        if steps.found.is_empty() {
            let categories = membership(&self.task.language, &self.task.limits);
            self.graph.nodes[node].outcome = Some(Outcome::at(&categories, self.task.subject(&from.terms))?);
        }
        self.graph.nodes[node].is_explored = true;
        Ok(())
    }

    fn has_step(&mut self, from: &Configuration) -> Result<bool, Halt> {
        let limits = self.limits_left()?;
        let query = query(self.task, from, &limits);
        let answer = query.has_answer();
        self.work = self.work.saturating_sub(query.work.get());
        answer
    }

    fn limits_left(&self) -> Result<Limits, Halt> {
        if self.work == 0 { Err(Halt::Work) } else { Ok(Limits { work: self.work, ..self.task.limits.clone() }) }
    }

    /// The derivations of a configuration's steps. Some may come twice.
    fn steps(&mut self, from: &Configuration) -> Result<Listing<Derivation>, Halt> {
        let limits = self.limits_left()?;
        let by_result = query(self.task, from, &limits);
        let mut steps = by_result.derivations_by_result();
        let mut spent = by_result.work.get() + BOOKKEEPING * (1 + steps.found.len() as u64);
        let may_branch = self.task.language.plans.traits[self.task.goal.judgment].may_branch;
        // One step may have derivations without end, which must not keep the graph from being complete.
        if may_branch && steps.halt.is_none() && !steps.found.is_empty() {
            let limits = Limits { work: (TREES_SHARE * spent + GRAPH_WORK).min(self.work), ..limits.clone() };
            let every_tree = query(self.task, from, &limits);
            let trees = every_tree.derivations();
            spent += every_tree.work.get();
            self.graph.may_lack_rules |= trees.halt.is_some();
            steps.found.splice(..0, trees.found);
        }
        self.work = self.work.saturating_sub(spent);
        Ok(steps)
    }

    fn add_step(&mut self, node: usize, from: &Configuration, tree: &Derivation) -> Result<(), Halt> {
        let after = arrival(self.task, from, tree);
        let to = match self.graph.find(&after) {
            Some(known) => known,
            None => {
                self.make_room(node, &after)?;
                self.graph.add_node(after, Some(node))
            }
        };
        let edge = self.graph.join(node, to);
        let marks = RedexMarks::at(&self.task.language, tree, ROOT).unwrap_or_default();
        let Some(axiom) = tree.rule(deciding_node(tree, marks.axiom)) else { return Ok(()) };
        let reduction = Reduction { axiom, redex: marks.redex, label: self.task.judgment().label(tree.terms(ROOT)) };
        if !edge.reductions.contains(&reduction) {
            edge.reductions.push(reduction);
        }
        Ok(())
    }

    /// Counts one more term, unless that would pass a limit.
    fn make_room(&mut self, parent: usize, after: &Configuration) -> Result<(), Halt> {
        let limits = &self.task.limits;
        if self.graph.nodes[parent].distance >= limits.steps {
            return Err(Halt::Steps);
        }
        if self.full.is_none() {
            self.weight = self.weight.saturating_add(weight(&after.terms, limits.size));
            if self.graph.nodes.len() >= limits.reachable {
                self.full = Some(Halt::Reachable);
            } else if self.weight > limits.size {
                self.full = Some(Halt::Size);
            }
        }
        self.full.clone().map_or(Ok(()), Err)
    }
}

fn query<'a>(task: &'a Task, from: &'a Configuration, limits: &'a Limits) -> Query<'a> {
    Query::new(&task.language, task.goal.judgment, &from.terms, limits).reading(task.input.get(from.read))
}

/// Where a step with this derivation leads.
fn arrival(task: &Task, from: &Configuration, tree: &Derivation) -> Configuration {
    let form = task.judgment();
    let terms = tree.terms(ROOT);
    let reads = form.exchange.is_some_and(|slot| terms[slot].tag() == tag::READ);
    Configuration { terms: form.after(terms), read: from.read + usize::from(reads) }
}

/// The node that names a step: its axiom, or else the lowest rule that joins several steps, as communication does.
fn deciding_node(tree: &Derivation, axiom: NodeId) -> NodeId {
    let is_step = |node: &NodeId| tree.judgment(*node) == tree.judgment(ROOT);
    let joins = |node: &NodeId| tree.premises(*node).filter(is_step).count() > 1;
    std::iter::successors(Some(axiom), |&node| tree.parent(node)).filter(joins).last().unwrap_or(axiom)
}

/// The nodes of some terms, with each byte of a large number as one. Past `most`, it is not counted exactly.
fn weight(terms: &[Term], most: usize) -> usize {
    let nodes: usize = terms.iter().map(Term::size).sum();
    if nodes > most {
        return nodes;
    }
    let bits: u64 = terms.iter().flat_map(Term::subterms).map(Term::excess_bits).sum();
    nodes + (bits / 8) as usize
}
