//! Fitting a graph into its room. Terms wrap, then they are cut short, and last the labels of edges become letters.

use super::captions::{Captions, NodeStatus};
use super::coordinates::{Sizes, layer_width};
use super::geometry::{Placement, Size};
use super::layers::Layers;
use super::routes::{column_indent, place, place_in_column};
use crate::engine::graph::distinct;
use crate::limits::GRAPH_COLUMNS;
use crate::render::layout::Page;
use crate::syntax::{Role, Text};

/// A graph with a place and a text for each node and each edge.
pub struct Diagram {
    pub placement: Placement,
    /// The lines of each node: its number, its configuration and its mark.
    pub nodes: Vec<Vec<Text>>,
    pub labels: Vec<Text>,
    /// What the labels stand for, where they are short.
    pub legend: Vec<Text>,
    /// The nodes whose configurations are not whole.
    pub cut: Vec<usize>,
}

/// The room for a diagram.
#[derive(Clone, Copy, PartialEq)]
pub struct DiagramRoom {
    pub columns: usize,
    pub rows: usize,
}

/// One way to set a graph.
#[derive(Clone, Copy)]
struct DiagramStyle {
    has_short_labels: bool,
    /// The fewest columns and the most lines that a node is given.
    narrowest: usize,
    lines: usize,
    /// A graph that is one line has its arrows beside its nodes.
    is_column: bool,
}

struct Fitter<'c> {
    captions: &'c Captions,
    layers: Layers,
    /// The parts of each configuration, which are printed once however often they are cut.
    parts: Vec<Vec<Text>>,
    /// The text of each node on one line.
    whole: Vec<Text>,
    rules: Vec<Text>,
}

/// The columns in which a term is still worth reading, and those of a node that is little more than its number.
const LEGIBLE: usize = 14;
const NUMBERED: usize = 7;
/// The most lines of a node in a document, and on a screen.
const PRINTED_LINES: usize = 4;
const SCREEN_LINES: usize = 3;
/// The columns of a node in a diagram that scrolls sideways.
const SCROLLED: usize = 22;
/// The columns before the later lines of a node.
const INDENT: usize = 2;

const USUAL: DiagramStyle =
    DiagramStyle { has_short_labels: false, narrowest: LEGIBLE, lines: PRINTED_LINES, is_column: false };
const SHORT: DiagramStyle = DiagramStyle { has_short_labels: true, ..USUAL };
const NARROW: DiagramStyle = DiagramStyle { narrowest: NUMBERED, ..SHORT };

impl Diagram {
    /// The diagram for a document, if one fits.
    pub fn within(captions: &Captions, room: DiagramRoom) -> Option<Diagram> {
        let fitter = Fitter::new(captions, GRAPH_COLUMNS)?;
        let styles = [USUAL, SHORT, NARROW];
        let mut diagrams = styles.into_iter().filter_map(|style| fitter.narrow(style, room.columns));
        diagrams.find(|diagram| diagram.placement.size.height <= room.rows)
    }

    /// The diagram for a window: whole if it can be, or else to be scrolled down, or else in both directions.
    pub fn scrolling(captions: &Captions, room: DiagramRoom) -> Option<Diagram> {
        let fitter = Fitter::new(captions, (SCREEN_LINES * room.columns).min(GRAPH_COLUMNS))?;
        let mut styles = Vec::new();
        for style in [USUAL, SHORT] {
            styles.extend((1..=SCREEN_LINES).rev().map(|lines| DiagramStyle { lines, ..style }));
        }
        styles.push(DiagramStyle { lines: 1, ..NARROW });
        if fitter.layers.is_line() {
            styles.insert(SCREEN_LINES, DiagramStyle { lines: 1, is_column: true, ..USUAL });
        }
        let layers = fitter.layers.rows.len();
        let least_rows = |style: &DiagramStyle| if style.is_column { layers } else { 2 * layers - 1 };
        styles.retain(|style| least_rows(style) <= room.rows);
        let mut diagrams = styles.iter().filter_map(|&style| fitter.narrow(style, room.columns));
        let whole = diagrams.find(|diagram| diagram.is_whole_in(room));
        let tall = |style: DiagramStyle| fitter.narrow(DiagramStyle { lines: 2, ..style }, room.columns);
        let has_short_labels = fitter.rules.iter().all(|rules| *rules == fitter.rules[0]);
        let wide =
            || fitter.set(DiagramStyle { has_short_labels, narrowest: SCROLLED, lines: 2, ..USUAL }, room.columns);
        Some(whole.or_else(|| tall(USUAL)).or_else(|| tall(SHORT)).unwrap_or_else(wide))
    }

    /// Whether a window shows all of it, with a line for its legend.
    pub fn is_whole_in(&self, room: DiagramRoom) -> bool {
        let size = self.placement.size;
        size.width <= room.columns && size.height + self.legend.len().min(1) <= room.rows
    }
}

impl<'c> Fitter<'c> {
    /// No more of a term is printed than these columns.
    fn new(captions: &'c Captions, columns: usize) -> Option<Fitter<'c>> {
        let layers = Layers::of(&captions.graph)?;
        let rules = (0..captions.graph.edges.len()).map(|edge| captions.rules(edge)).collect();
        let parts = (0..captions.graph.nodes.len()).map(|node| captions.parts(node, columns)).collect();
        let mut fitter = Fitter { captions, layers, parts, whole: Vec::new(), rules };
        for node in 0..captions.graph.nodes.len() {
            fitter.whole.push(fitter.node(node, &captions.joined(node, &fitter.parts[node], columns), true));
        }
        Some(fitter)
    }

    fn node(&self, node: usize, configuration: &Text, has_word: bool) -> Text {
        let text = self.captions.number(node).and(" ", Role::Plain).then(configuration);
        spaced(text, &self.mark(node, has_word))
    }

    /// An edge from a node to itself is that node's mark of a cycle.
    fn mark(&self, node: usize, has_word: bool) -> Text {
        let is_said = self.layers.loops[node].is_some() && self.captions.statuses[node] == NodeStatus::Cycle;
        if is_said { Text::default() } else { self.captions.mark(node, has_word) }
    }

    /// The diagram in some style, if that is narrow enough.
    fn narrow(&self, style: DiagramStyle, columns: usize) -> Option<Diagram> {
        let (labels, _) = self.labels(style);
        let size = |text: &Text| Size { width: text.width().min(style.narrowest), height: 1 };
        let least = Sizes { nodes: self.whole.iter().map(size).collect(), labels: widths(&labels) };
        if (0..self.layers.rows.len()).any(|layer| self.width(layer, &least, style) > columns) {
            return None;
        }
        Some(self.set(style, columns)).filter(|diagram| diagram.placement.size.width <= columns)
    }

    fn width(&self, layer: usize, sizes: &Sizes, style: DiagramStyle) -> usize {
        if !style.is_column {
            return layer_width(&self.layers, layer, sizes);
        }
        let beside = self.layers.loops[layer].map_or(0, |edge| sizes.labels[edge] + 1);
        column_indent(&self.layers, sizes) + sizes.nodes[layer].width + beside
    }

    fn set(&self, style: DiagramStyle, columns: usize) -> Diagram {
        let (labels, legend) = self.labels(style);
        let mut sizes = Sizes { nodes: vec![Size::default(); self.whole.len()], labels: widths(&labels) };
        let mut nodes = vec![Vec::new(); self.whole.len()];
        let mut cut = Vec::new();
        for layer in 0..self.layers.rows.len() {
            let share = self.share(layer, style, columns, &mut sizes);
            let most_lines = if share < LEGIBLE { 1 } else { style.lines };
            for node in self.nodes_of(layer) {
                let mut lines = self.whole[node].wrapped(share, INDENT);
                if lines.len() > most_lines {
                    lines = self.shortened(node, share, most_lines);
                    cut.push(node);
                }
                sizes.nodes[node] = Size { width: widths(&lines).into_iter().fold(0, usize::max), height: lines.len() };
                nodes[node] = lines;
            }
        }
        cut.sort_unstable();
        let placement =
            if style.is_column { place_in_column(&self.layers, &sizes) } else { place(&self.layers, &sizes, columns) };
        Diagram { placement, nodes, labels, legend, cut }
    }

    fn nodes_of(&self, layer: usize) -> impl Iterator<Item = usize> {
        self.layers.rows[layer].iter().copied().filter(|&vertex| self.layers.is_node(vertex))
    }

    /// The most columns that each node of a layer may have, found by binary search.
    fn share(&self, layer: usize, style: DiagramStyle, columns: usize, sizes: &mut Sizes) -> usize {
        let mut fitting = style.narrowest;
        let mut too_wide = columns.min(2 * GRAPH_COLUMNS) + 1;
        while fitting + 1 < too_wide {
            let share = (fitting + too_wide) / 2;
            for node in self.nodes_of(layer) {
                sizes.nodes[node].width = self.whole[node].width().min(share);
            }
            if self.width(layer, sizes, style) <= columns {
                fitting = share;
            } else {
                too_wide = share;
            }
        }
        fitting
    }

    /// A node in lines that are too few for all of it. Its number and its mark stay.
    fn shortened(&self, node: usize, columns: usize, lines: usize) -> Vec<Text> {
        let mut room = (columns * lines).saturating_sub(self.node(node, &Text::default(), false).width());
        while room > 2 {
            let text = self.node(node, &self.captions.joined(node, &self.parts[node], room), false);
            let wrapped = text.wrapped(columns, INDENT);
            if wrapped.len() <= lines {
                return wrapped;
            }
            room -= room.div_ceil(8);
        }
        let text = spaced(self.captions.number(node), &self.mark(node, false));
        vec![Page { printer: self.captions.printer.clone(), width: columns, ascii: self.captions.ascii }.clip(text)]
    }

    /// The label of each edge, and their legend. Where all edges have the same label, the short one is empty.
    fn labels(&self, style: DiagramStyle) -> (Vec<Text>, Vec<Text>) {
        let mut labels = self.rules.clone();
        let mut legend = Vec::new();
        if style.has_short_labels {
            let kinds = distinct(&self.rules);
            for (index, &kind) in kinds.iter().enumerate() {
                legend.push(match kinds.len() {
                    1 => Text::new("each step is by ", Role::Faint).then(kind),
                    _ => Text::new(letters(index), Role::Rule).and(" = ", Role::Plain).then(kind),
                });
            }
            for label in &mut labels {
                let index = kinds.iter().position(|&kind| kind == label).filter(|_| kinds.len() > 1);
                *label = Text::new(index.map(letters).unwrap_or_default(), Role::Rule);
            }
        }
        for &edge in self.layers.loops.iter().flatten() {
            labels[edge] = spaced(NodeStatus::Cycle.mark(false, self.captions.ascii), &labels[edge]);
        }
        (labels, legend)
    }
}

/// One text after another, with a space between them unless the second is empty.
fn spaced(first: Text, second: &Text) -> Text {
    if second.width() == 0 { first } else { first.and(" ", Role::Plain).then(second) }
}

fn widths(texts: &[Text]) -> Vec<usize> {
    texts.iter().map(Text::width).collect()
}

/// a, b, … z, aa, ab, …
fn letters(index: usize) -> String {
    let last = char::from(b'a' + (index % 26) as u8);
    if index < 26 { last.into() } else { format!("{}{last}", letters(index / 26 - 1)) }
}
