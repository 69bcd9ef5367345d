use super::*;
use crate::engine::Derivation;
use crate::layout::{Figure, Layout, Page, Sheet, View};
use crate::syntax::{Mark, Text};

fn derivations(language: &Rc<Language>) -> Vec<Derivation> {
    let mut terms = random_terms(language, 40, 40);
    terms.extend(language.signature.types().map(|_| typed_terms(language, 40)).unwrap_or_default());
    let tasks = terms.iter().flat_map(|term| {
        Mode::of(language).into_iter().filter_map(|mode| Task::about(language, mode, term, &Term::empty_map()).ok())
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
            let figure = Figure::of(&Sheet::fitted(&language, tree, &View::default(), &page), layout, &page);
            let all = figure.lines.iter().map(Text::as_str).collect::<Vec<_>>().join("\n");
            assert!(figure.width() <= page.width && (all.is_ascii() || !page.ascii), "at width {}:\n{all}", page.width);
            for node in 0..tree.size() {
                let spots: Vec<_> = figure.spots.iter().filter(|spot| spot.node == node && !spot.is_name).collect();
                assert_eq!(spots.len(), 1, "node {node} of\n{all}");
                let has_redex =
                    figure.lines[spots[0].rows.clone()].iter().flat_map(Text::runs).any(|run| run.2 == Mark::Redex);
                assert!(has_redex || Some(tree.judgment(node)) != language.small, "no redex at node {node} of\n{all}");
                assert!(all.contains(&language.rules[tree.rule(node).unwrap()].name));
            }
        }
    }
}

#[test]
fn the_pages_of_a_large_tree_show_each_node() {
    let imp = language("imp");
    let tree =
        solve(&task(&imp, Mode::Big, &read(&imp, "while i < 40 do i := i + 1; j := 1")), true).derivation.unwrap();
    let page = Page { printer: printer(&imp), width: 76, ascii: false };
    for node in 0..tree.size() {
        let figure = Figure::of(
            &Sheet::fitted(&imp, &tree, &View { focus: Some(node), ..View::default() }, &page),
            Layout::Tree,
            &page,
        );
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
        let marks = crate::engine::Marks::at(
            &lambda,
            &Run::new(Task { limits: Limits::default(), ..task(&lambda, Mode::Small, &term) })
                .step(0)
                .unwrap()
                .derivation,
            0,
        )
        .unwrap();
        let lines =
            Page { printer: printer(&lambda), width: 30, ascii: false }.term(&term, &[(marks.redex, Mark::Redex)], 1);
        assert!(lines.len() == 1 && lines[0].width() <= 30 && lines[0].as_str().contains("(λr. r)"), "{lines:?}");
    }
}
