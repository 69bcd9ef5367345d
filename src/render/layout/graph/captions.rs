//! What a graph says of its nodes and its edges, and of itself, in any format.

use rustc_hash::FxHashMap;

use crate::engine::graph::{Graph, distinct};
use crate::engine::{Outcome, Task};
use crate::limits::{GRAPH_COLUMNS, grouped};
use crate::render::layout::count;
use crate::syntax::{Printer, Role, Text};
use crate::term::Term;

pub struct Captions {
    pub graph: Graph,
    pub task: Task,
    pub printer: Printer,
    pub ascii: bool,
    pub statuses: Vec<NodeStatus>,
    /// For each node, whether another differs from it only in how much input has been read.
    has_twin: Vec<bool>,
}

/// What is marked on a node.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum NodeStatus {
    /// It steps, and never comes back.
    Passing,
    Cycle,
    Value,
    /// It has no step, in a language that does not say which terms are values.
    NormalForm,
    Stuck,
    Error,
    Waiting,
    Unexplored,
}

/// The steps of one edge that its label names.
const NAMED_STEPS: usize = 6;
/// The columns of what a step reads, writes or does.
const LABEL_COLUMNS: usize = 30;
/// The nodes that a sentence lists.
const LISTED_NODES: usize = 8;

impl NodeStatus {
    /// Its word, its sign, and the role in which they are printed.
    fn look(self) -> (&'static str, &'static str, Role) {
        match self {
            NodeStatus::Passing => ("", "", Role::Blank),
            NodeStatus::Cycle => ("cycle", "↺", Role::Bad),
            NodeStatus::Value => ("value", "✓", Role::Good),
            NodeStatus::NormalForm => ("normal form", "✓", Role::Good),
            NodeStatus::Stuck => ("stuck", "✗", Role::Bad),
            NodeStatus::Error => ("error", "✗", Role::Bad),
            NodeStatus::Waiting => ("waiting", "?", Role::Blank),
            NodeStatus::Unexplored => ("unexplored", "?", Role::Blank),
        }
    }

    pub fn word(self) -> &'static str {
        self.look().0
    }

    /// Its sign, alone or with its word.
    pub(super) fn mark(self, has_word: bool, ascii: bool) -> Text {
        let (word, sign, role) = self.look();
        let sign = if ascii && self == NodeStatus::Cycle { "@" } else { sign };
        Text::new(format!("{sign} {}", if has_word { word } else { "" }).trim(), role).spelled(ascii)
    }
}

impl Captions {
    pub fn new(graph: Graph, task: Task, printer: Printer, ascii: bool) -> Captions {
        let statuses = graph.nodes.iter().zip(graph.nodes_on_cycles()).map(|(node, is_on_cycle)| match node.outcome {
            Some(Outcome::Waiting) => NodeStatus::Waiting,
            Some(Outcome::Error) => NodeStatus::Error,
            Some(Outcome::Stuck) => NodeStatus::Stuck,
            Some(_) if task.language.values.is_some() => NodeStatus::Value,
            Some(_) => NodeStatus::NormalForm,
            None if !node.is_explored => NodeStatus::Unexplored,
            None if is_on_cycle => NodeStatus::Cycle,
            None => NodeStatus::Passing,
        });
        let statuses = statuses.collect();
        let mut copies: FxHashMap<&[Term], usize> = FxHashMap::default();
        for node in (0..graph.nodes.len()).filter(|_| !task.input.is_empty()) {
            *copies.entry(graph.terms(node)).or_default() += 1;
        }
        let has_twin = (0..graph.nodes.len()).map(|node| copies.get(graph.terms(node)) > Some(&1)).collect();
        Captions { graph, task, printer, ascii, statuses, has_twin }
    }

    /// What a node goes by: its number in JSON, so that the start is 0.
    pub fn number(&self, node: usize) -> Text {
        Text::new(format!("[{node}]"), Role::Faint)
    }

    /// The number of a node and its configuration, as a list shows them.
    pub fn numbered(&self, node: usize) -> Text {
        self.number(node).and(" ", Role::Plain).then(&self.configuration(node, GRAPH_COLUMNS))
    }

    /// The configuration of a node in about this many columns.
    pub fn configuration(&self, node: usize, columns: usize) -> Text {
        self.joined(node, &self.parts(node, columns), columns)
    }

    /// The term of a node, and its state or whatever else it has, each in at most this many columns.
    pub(super) fn parts(&self, node: usize, columns: usize) -> Vec<Text> {
        self.graph.terms(node).iter().map(|term| self.printer.brief(term, columns.max(2))).collect()
    }

    /// Joins printed parts into a configuration of about this many columns. The term is cut before its state is.
    pub(super) fn joined(&self, node: usize, parts: &[Text], columns: usize) -> Text {
        let form = self.task.judgment();
        let clipped = |subject: usize, other: usize| {
            self.printer.configuration(form, self.graph.terms(node), |slot, _| {
                parts[slot].clone().clipped(if slot == form.subject { subject } else { other.max(2) }, "…")
            })
        };
        let mut text = clipped(usize::MAX, usize::MAX);
        if text.width() > columns {
            let share = columns / parts.len();
            let others = clipped(0, share).width();
            text = clipped(columns.saturating_sub(others).max(2), share);
        }
        if self.has_twin[node] {
            text = text.and(format!(" with {} read", self.graph.nodes[node].configuration.read), Role::Faint);
        }
        text.spelled(self.ascii)
    }

    /// The sign of a node's status, alone or with its word.
    pub fn mark(&self, node: usize, has_word: bool) -> Text {
        self.statuses[node].mark(has_word, self.ascii)
    }

    /// The axioms of an edge, each with its label, and with how many redexes give it where several do.
    pub fn rules(&self, edge: usize) -> Text {
        let reductions = &self.graph.edges[edge].reductions;
        let steps = || reductions.iter().map(|reduction| (reduction.axiom, reduction.label.as_ref()));
        let mut text = Text::default();
        for (index, (axiom, label)) in distinct(steps()).into_iter().enumerate() {
            if index == NAMED_STEPS {
                return text.and(", …", Role::Faint).spelled(self.ascii);
            }
            text = text.and(if index > 0 { ", " } else { "" }, Role::Plain);
            text = text.and(&self.task.language.rules[axiom].name, Role::Rule);
            if let Some(label) = label {
                text =
                    text.and(" [", Role::Plain).then(&self.printer.brief(label, LABEL_COLUMNS)).and("]", Role::Plain);
            }
            let redexes = steps().filter(|&step| step == (axiom, label)).count();
            if redexes > 1 {
                text = text.and(format!(" ×{redexes}"), Role::Plain);
            }
        }
        text.spelled(self.ascii)
    }

    /// How large the graph is, as in "3 terms, 3 steps on 2 edges".
    pub fn extent(&self) -> String {
        let edges = self.graph.edges.len();
        let steps: usize = self.graph.edges.iter().map(|edge| edge.reductions.len()).sum();
        let merged = if steps > edges { format!(" on {}", count(edges, "edge")) } else { String::new() };
        format!("{}, {}{merged}", count(self.graph.nodes.len(), "term"), count(steps, "step"))
    }

    /// Its normal forms and its cycles, counted. Of a graph that stops short, it says only what was found.
    pub fn findings(&self) -> String {
        let has_cycle = self.graph.edges_on_cycles().contains(&true);
        let ends = match self.graph.normal_forms().len() {
            0 => "no normal form".into(),
            ends => count(ends, "normal form"),
        };
        match (has_cycle, &self.graph.halt) {
            (true, Some(_)) => format!("{ends} so far, a cycle"),
            (false, Some(_)) => format!("{ends} so far"),
            (true, None) => format!("{ends}, a cycle"),
            (false, None) => format!("{ends}, no cycle"),
        }
    }

    /// The sentences that sum the graph up.
    pub fn summary(&self) -> Vec<Text> {
        let mut lines = vec![Text::plain(format!("{}; {}", self.extent(), self.findings()))];
        for status in
            [NodeStatus::Value, NodeStatus::NormalForm, NodeStatus::Stuck, NodeStatus::Error, NodeStatus::Cycle]
        {
            let nodes: Vec<_> = (0..self.statuses.len()).filter(|&node| self.statuses[node] == status).collect();
            let mut listed: Vec<_> = nodes.iter().take(LISTED_NODES).map(|node| format!("[{node}]")).collect();
            if nodes.len() > LISTED_NODES {
                listed.push(format!("and {} more", grouped(nodes.len() - LISTED_NODES)));
            }
            if !nodes.is_empty() {
                let (word, _, role) = status.look();
                lines.push(Text::new(word, role).and(format!(": {}", listed.join(" ")), Role::Plain));
            }
        }
        if self.graph.may_lack_rules {
            lines.push(Text::plain("a step has too many derivations to list, so its edge may lack a rule"));
        }
        if let Some(reason) = self.graph.reason(&self.task, &self.printer) {
            lines.push(Text::new("incomplete", Role::Bad).and(format!(": {reason}"), Role::Plain));
        }
        lines
    }
}
