//! What holds of every reduction graph, and of every drawing of one.

use rustc_hash::{FxHashMap, FxHashSet};

use super::*;
use crate::engine::graph::{Configuration, Graph};
use crate::engine::holds;
use crate::render::layout::graph::{Captions, Diagram, DiagramRoom, Emphasis, Rect};
use crate::syntax::Claim;

/// Terms that walk round a clock, by one hour or by a jump, so that their graphs have cycles of all kinds.
pub const CLOCK: &str = "format 2\nlanguage clock\nn ::= <integer>\nt ::= at(n, n, n)\n\
    judgment small: t → t'    gives t'\n\n\
    n = n1 + 1    n < n3\n--- Tick\nat(n1, n2, n3) → at(n, n2, n3)\n\n\
    n = n1 + n2    n < n3\n--- Jump\nat(n1, n2, n3) → at(n, n2, n3)\n\n\
    n = n1 + n2 - n3    n >= 0\n--- Round\nat(n1, n2, n3) → at(n, n2, n3)\n";

pub fn clock() -> Setup {
    Setup { files: vec![Source::new("clock.rules", CLOCK)], ..Setup::default() }
}

/// Tasks whose graphs branch, join, loop and go on for ever.
fn tasks() -> Vec<Task> {
    let full = Setup { strategy: Some("full".into()), ..setup("lambda") }.load().unwrap();
    let mut tasks = Vec::new();
    for language in [full, language("arith funny1 funny2"), language("imp"), language("stlc zeta-naive")] {
        tasks.extend(random_terms(&language, 60, 30).iter().map(|term| task(&language, "small", term)));
    }
    let clock = clock().for_source(&Source::new("test", "")).unwrap().load().unwrap();
    for hours in 1..10 {
        for jump in 0..=hours {
            tasks.push(task(&clock, "small", &read(&clock, &format!("at(0, {jump}, {hours})"))));
        }
    }
    for task in &mut tasks {
        task.limits.reachable = 40;
        task.limits.work = 400_000;
        task.input = vec![Term::integer(1), Term::integer(0)];
    }
    tasks
}

/// The nodes that one or more edges lead to, found the slow way.
fn reached(graph: &Graph, node: usize) -> FxHashSet<usize> {
    let mut reached: FxHashSet<usize> = graph.successors(node).collect();
    for _ in &graph.nodes {
        reached.extend(
            graph.edges.iter().filter(|edge| reached.contains(&edge.from)).map(|edge| edge.to).collect::<Vec<_>>(),
        );
    }
    reached
}

#[test]
fn every_edge_is_a_step_and_the_run_is_a_path() {
    let mut branching = 0;
    for task in tasks() {
        let graph = Graph::of(&task);
        let term = printer(&task.language).string(&task.term());
        let pairs: FxHashSet<_> = graph.edges.iter().map(|edge| (edge.from, edge.to)).collect();
        assert_eq!(pairs.len(), graph.edges.len(), "{term}");
        assert_eq!(graph.halt.is_none(), graph.nodes.iter().all(|node| node.is_explored), "{term}");
        for edge in graph.edges.iter().filter(|_| task.judgment().exchange.is_none()) {
            let terms = [graph.terms(edge.from), graph.terms(edge.to)].concat();
            let claim = Claim { judgment: task.goal.judgment, terms };
            assert_eq!(holds(&task.language, &claim, &Limits::default()), Ok(true), "{term}");
        }
        for (node, is_on_cycle) in graph.nodes_on_cycles().into_iter().enumerate() {
            assert_eq!(is_on_cycle, reached(&graph, node).contains(&node), "{term}");
        }
        let mut run = Run::new(task.clone());
        let mut node = 0;
        for index in 0..50 {
            if !graph.nodes[node].is_explored {
                break;
            }
            let Some(step) = run.step(index) else {
                let outcome = run.finish().outcome;
                assert!(graph.nodes[node].outcome == Some(outcome) || graph.nodes_on_cycles()[node], "{term}");
                break;
            };
            let next = graph.find(&Configuration { terms: step.after, read: run.read_by(index + 1) }).unwrap();
            assert!(pairs.contains(&(node, next)), "{term}");
            node = next;
        }
        branching += usize::from(graph.nodes.iter().any(|node| node.edges.len() > 1));
    }
    assert!(branching > 60, "{branching}");
}

fn cells(rect: Rect) -> impl Iterator<Item = (usize, usize)> {
    (rect.x..rect.right()).flat_map(move |x| (rect.y..rect.bottom()).map(move |y| (x, y)))
}

/// Nothing covers anything, each line joins its own two nodes, and lines run together only where they share an end.
fn check_geometry(graph: &Graph, diagram: &Diagram, picture: &str) {
    let placement = &diagram.placement;
    let mut written = FxHashSet::default();
    for cell in placement.nodes.iter().copied().chain(placement.edges.iter().map(|route| route.label)).flat_map(cells) {
        assert!(written.insert(cell) && cell.0 < placement.size.width && cell.1 < placement.size.height, "{picture}");
    }
    let mut owners = FxHashMap::default();
    for (edge, route) in graph.edges.iter().zip(&placement.edges).filter(|(edge, _)| edge.from != edge.to) {
        let mut ends = [(edge.from, route.points[0]), (edge.to, route.points[route.points.len() - 1])];
        if route.is_upward {
            ends.reverse();
        }
        let [(upper, top), (lower, foot)] = ends;
        assert!(cells(placement.nodes[upper]).any(|cell| cell == (top.x, top.y - 1)), "{picture}");
        assert!(cells(placement.nodes[lower]).any(|cell| cell == (foot.x, foot.y + 1)), "{picture}");
        let mut strokes: Vec<_> = route.points.windows(2).map(|pair| Rect::between(pair[0], pair[1])).collect();
        strokes.extend([Rect::between(top, top), Rect::between(foot, foot)]);
        for stroke in strokes {
            assert!(stroke.width == 1 || stroke.height == 1, "{picture}");
            for cell in cells(stroke) {
                let fork = (upper, route.is_upward);
                let owner = *owners.entry((cell, stroke.width == 1)).or_insert(fork);
                assert!(owner == fork && !written.contains(&cell), "at {cell:?}\n{picture}");
            }
        }
    }
}

#[test]
fn a_drawing_loses_no_node_and_no_edge() {
    let mut rng = Rng::with_seed(18);
    let mut drawn = 0;
    for task in tasks() {
        let captions = Captions::new(Graph::of(&task), task.clone(), printer(&task.language), false);
        let graph = &captions.graph;
        let columns = rng.usize(20..140);
        let printed = Diagram::within(&captions, DiagramRoom { columns, rows: usize::MAX });
        assert!(printed.iter().all(|diagram| diagram.placement.size.width <= columns));
        drawn += usize::from(printed.is_some());
        for diagram in printed.into_iter().chain(Diagram::scrolling(&captions, DiagramRoom { columns, rows: 0 })) {
            let lines = diagram.lines(diagram.bounds(), &Emphasis::default(), false);
            let picture: String = lines.iter().map(|line| format!("{}\n", line.as_str())).collect();
            check_geometry(graph, &diagram, &picture);
            assert!((0..graph.nodes.len()).all(|node| picture.contains(&format!("[{node}]"))), "{picture}");
            let routes = || graph.edges.iter().zip(&diagram.placement.edges).filter(|(edge, _)| edge.from != edge.to);
            let returns: FxHashSet<_> =
                routes().filter(|(_, route)| route.is_upward).map(|(edge, _)| edge.to).collect();
            assert_eq!(
                picture.matches('▽').count(),
                routes().filter(|(_, route)| !route.is_upward).count(),
                "{picture}"
            );
            assert_eq!(picture.matches('△').count(), returns.len(), "{picture}");

            // A window shows just what the whole picture has there.
            let (x, y) = (rng.usize(..diagram.bounds().width), rng.usize(..diagram.bounds().height));
            let window = Rect { x, y, width: diagram.bounds().width - x, height: diagram.bounds().height - y };
            for (part, whole) in diagram.lines(window, &Emphasis::default(), false).iter().zip(&lines[y..]) {
                assert_eq!(part.as_str(), whole.as_str().chars().skip(x).collect::<String>(), "{picture}");
            }
        }
    }
    assert!(drawn > 200, "{drawn}");
}
