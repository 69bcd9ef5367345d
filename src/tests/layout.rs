use super::*;
use crate::engine::{Board, Derivation, ROOT};
use crate::render::layout::{BlockNode, Figure, Layout, Page, PrintedTree, ScreenTree, View};
use crate::syntax::{Mark, Text};

fn derivations(language: &Rc<Language>) -> Vec<Derivation> {
    let mut terms = random_terms(language, 40, 40);
    terms.extend(language.signature.types().map(|_| typed_terms(language, 40)).unwrap_or_default());
    let tasks = terms.iter().flat_map(|term| {
        language
            .signature
            .modes
            .iter()
            .copied()
            .filter_map(|mode| Task::about(language, mode, term, &Term::empty_map()).ok())
    });
    let tasks = tasks.map(|task| Task { limits: Limits { rules: 200, ..Limits::default() }, ..task });
    tasks
        .filter_map(|task| {
            if task.has_steps() {
                Run::new(task).step(0).map(|step| step.derivation)
            } else {
                solve(&task, true).derivation
            }
        })
        .collect()
}

#[test]
fn no_line_passes_the_width_and_no_node_is_lost() {
    let mut rng = Rng::with_seed(1);
    for language in LANGUAGES.map(language) {
        for (tree, layout) in
            derivations(&language).iter().flat_map(|tree| [(tree, Layout::Tree), (tree, Layout::Outline)])
        {
            let page = Page { printer: printer(&language), width: rng.usize(32..120), ascii: rng.bool() };
            let view = View::default();
            let figure =
                ScreenTree::of(Board::whole(&language, tree), &view, &page, Some(layout), &[rng.usize(..40)]).figure;
            let all = figure.lines.iter().map(Text::as_str).collect::<Vec<_>>().join("\n");
            assert!(figure.width() <= page.width && (all.is_ascii() || !page.ascii), "at width {}:\n{all}", page.width);
            for node in tree.nodes() {
                let spots: Vec<_> = figure.spots.iter().filter(|spot| spot.node == node && !spot.is_name).collect();
                assert_eq!(spots.len(), 1, "node {node:?} of\n{all}");
                let has_redex =
                    figure.lines[spots[0].rows.clone()].iter().flat_map(Text::runs).any(|run| run.2 == Mark::Redex);
                assert!(
                    has_redex || Some(tree.judgment(node)) != language.small,
                    "no redex at node {node:?} of\n{all}"
                );
                assert!(all.contains(&language.rules[tree.rule(node).unwrap()].name));
            }
        }
    }
}

fn rules(cell: &BlockNode) -> usize {
    usize::from(cell.label.is_some()) + cell.above.iter().map(rules).sum::<usize>()
}

#[test]
fn on_paper_no_single_rule_is_set_apart_and_a_name_stands_at_its_own_bar() {
    let (mut rng, mut named) = (Rng::with_seed(2), 0);
    for language in LANGUAGES.map(language) {
        for tree in derivations(&language) {
            let page = Page { printer: printer(&language), width: rng.usize(50..100), ascii: false };
            let sheet = PrintedTree::fitted(Board::whole(&language, &tree), &page);
            let blocks = sheet.blocks(&page, 12);
            assert_eq!(blocks.iter().map(|block| rules(&block.root)).sum::<usize>(), tree.size());
            for block in blocks.iter().filter(|block| block.name.is_some()) {
                let root = block.root.node.unwrap();
                assert!(tree.end(root) - root > 1);
                let figure = Figure::of_blocks(std::slice::from_ref(block), &page);
                let bar = figure.lines[figure.spot(root).unwrap().rows.start - 1].as_str().trim_start();
                assert!(bar.starts_with(&format!("{} = ─", block.name.as_ref().unwrap().as_str())), "{bar}");
                named += 1;
            }
            assert!(Figure::printed(&sheet, Layout::Tree, &page).width() <= page.width);
        }
    }
    assert!(named > 50, "{named}");
}

/// What a reader takes for a judgment's premises must be its premises.
#[test]
fn packing_puts_exactly_the_premises_on_each_bar() {
    for language in LANGUAGES.map(language) {
        for tree in derivations(&language) {
            let page = Page { printer: printer(&language), width: 400, ascii: false };
            let blocks = PrintedTree::fitted(Board::whole(&language, &tree), &page).blocks(&page, 100);
            let figure = Figure::of_blocks(&blocks, &page);
            for spot in figure.spots.iter().filter(|spot| !spot.is_name) {
                let row: Vec<_> = figure.lines[spot.rows.start - 1].as_str().chars().collect();
                let start = row[..spot.columns.start].iter().rposition(|&c| c != '─').map_or(0, |gap| gap + 1);
                let end = start + row[start..].iter().take_while(|&&c| c == '─').count();
                assert!(end >= spot.columns.end);
                let in_row_above = figure.spots.iter().filter(|other| other.rows.end + 1 == spot.rows.start);
                let mut above: Vec<_> =
                    in_row_above.filter(|other| other.columns.start < end && start < other.columns.end).collect();
                above.sort_by_key(|other| other.columns.start);
                if figure.spots.iter().all(|other| other.rows.len() == 1) {
                    assert!(above.iter().map(|other| other.node).eq(tree.premises(spot.node)));
                }
            }
        }
    }
}

#[test]
fn the_pages_of_a_large_tree_show_each_node() {
    let imp = language("imp");
    let tree = solve(&task(&imp, "big", &read(&imp, "while i < 40 do i := i + 1; j := 1")), true).derivation.unwrap();
    let page = Page { printer: printer(&imp), width: 76, ascii: false };
    for node in tree.nodes() {
        let view = View { focus: Some(node), ..View::default() };
        let figure = ScreenTree::of(Board::whole(&imp, &tree), &view, &page, None, &[17]).figure;
        assert!(figure.spot(node).is_some() && figure.spots.len() < tree.size());
    }
}

#[test]
fn a_shortened_term_keeps_its_redex() {
    let lambda = language("lambda");
    for depth in [0, 3, 30, 3_000] {
        let term = read(
            &lambda,
            &format!(
                "{}(λr. r) (a b c d e f g h i j k l m n o p){}",
                "f (g h) (".repeat(depth),
                ") (u v)".repeat(depth)
            ),
        );
        let marks = crate::engine::RedexMarks::at(
            &lambda,
            &Run::new(Task { limits: Limits::default(), ..task(&lambda, "small", &term) }).step(0).unwrap().derivation,
            ROOT,
        )
        .unwrap();
        let lines =
            Page { printer: printer(&lambda), width: 30, ascii: false }.term(&term, &[(marks.redex, Mark::Redex)], 1);
        assert!(lines.len() == 1 && lines[0].width() <= 30 && lines[0].as_str().contains("(λr. r)"), "{lines:?}");
    }
}
