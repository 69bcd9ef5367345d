//! A derivation as the script of the page takes it. `scenes.js` describes the fields.

use serde_json::{Value, json};

use super::markup::inline;
use super::page::WebPage;
use crate::engine::{Board, NodeId, ROOT, RedexMarks};
use crate::render::layout::{NodeTimes, Page, Timeline, View, WidthVariant};
use crate::syntax::Text;
use crate::term::tag;

/// The columns for which a tree is set, from a wide screen's to a phone's.
const WIDTHS: [usize; 5] = [170, 130, 95, 65, 44];
/// Once a page has this many rules, each tree is set for fewer widths, to keep the page small.
const MANY_RULES: usize = 600;
const FEW_WIDTHS: [usize; 2] = [130, 44];
/// A tree with more term nodes than this takes long to shorten, and is mostly short names at any width.
const HEAVY: usize = 10_000;
const ONE_WIDTH: [usize; 1] = [65];
/// The columns of what a metavariable stands for.
const VALUE_COLUMNS: usize = 80;

pub fn data(web: &mut WebPage, board: Board, page: &Page) -> Value {
    let tree = board.tree;
    let view = View::usual(tree, &page.printer);
    let timeline = Timeline::of(board, |node| view.visible(tree, node) != node);
    let mut nodes = Vec::new();
    for (node, NodeTimes { goal, bar, rule, result, .. }) in timeline.times.iter_enumerated() {
        nodes.push(json!({
            "depth": tree.depth(node),
            "card": tree.rule(node).map(|rule| web.cards.number(board.language, rule, page)),
            "times": [goal, bar, rule, result],
            "values": values(board, node, page),
        }));
    }
    web.rules += tree.size();
    let widths: &[usize] = if tree.weight() > HEAVY {
        &ONE_WIDTH
    } else if web.rules > MANY_RULES {
        &FEW_WIDTHS
    } else {
        &WIDTHS
    };
    let variants = WidthVariant::all(&timeline, board, page, widths);
    let variants: Vec<_> = variants.iter().map(|variant| variant_data(variant, &timeline)).collect();
    let moves: Vec<_> = timeline.nodes().into_iter().map(NodeId::index).collect();
    let folded: Vec<_> = view.folded.iter().map(|node| node.index()).collect();
    json!({"nodes": nodes, "moves": moves, "focus": focus(board).index(), "folded": folded, "editions": variants})
}

/// Where the tree fails, or else the rule that does the work of a step, or else the root.
fn focus(board: Board) -> NodeId {
    match &board.tree.fault {
        Some(fault) => fault.node,
        None => RedexMarks::at(board.language, board.tree, ROOT).map_or(ROOT, |marks| marks.axiom),
    }
}

/// What each metavariable of the node's rule stands for, with states and contexts last.
fn values(board: Board, node: NodeId, page: &Page) -> Vec<String> {
    let mut bindings = board.instance(node).bindings;
    bindings.sort_by_key(|(_, term)| term.tag() == tag::MAP);
    let printer = &page.printer;
    let lines = bindings.iter().map(|(name, term)| {
        inline(&printer.text(name).then(&Text::plain(" ↦ ")).then(&printer.brief(term, VALUE_COLUMNS)))
    });
    lines.collect()
}

fn variant_data(variant: &WidthVariant, timeline: &Timeline) -> Value {
    let mut rows = Vec::new();
    for ((row, drafts), times) in variant.tree.rows.iter().zip(&variant.drafts).zip(&timeline.times) {
        // A mark would give away the redex before it is found.
        let drafts = drafts.iter().map(|draft| draft.as_ref().map(|text| inline(&text.unmarked())));
        let drafts: Vec<_> = times.changes.iter().map(|change| change.time).zip(drafts).collect();
        let notes = |is_before: bool| {
            let notes = row.notes.iter().filter(|note| note.is_before_premises == is_before);
            notes.map(|note| inline(&note.text)).collect::<Vec<_>>()
        };
        rows.push(json!({"text": inline(&row.text), "drafts": drafts, "before": notes(true), "after": notes(false)}));
    }
    let legend: Vec<_> = variant.tree.legend.equations().map(|equation| inline(&equation)).collect();
    json!({"rows": rows, "legend": legend})
}
