//! The reduction graph in the stepper.

use crate::stepper::graph::keys::KEYS as GRAPH_KEYS;
use crate::stepper::graph::selection::GraphSelection;
use crate::tests::graph::clock;
use crate::tests::*;

/// Two redexes, and a third that takes two steps: 2 × 2 × 3 terms.
const DOZEN: &str = r"f ((\x. x) a) ((\x. x) b) ((\y. y c) (\z. z))";
const FUNNY: &str = "if true then pred 1 else 2";

fn under(setup: Setup, text: &str, ascii: bool) -> Stepper {
    Stepper::with(Settings { setup, ascii, ..Settings::default() }, text, Options { ascii, ..Options::default() })
}

fn full(text: &str) -> Stepper {
    under(Setup { strategy: Some("full".into()), ..setup("lambda") }, text, false)
}

fn selected(stepper: &Stepper) -> GraphSelection {
    stepper.app().graph.as_ref().unwrap().selected
}

#[test]
fn a_dozen_terms_are_whole_on_a_small_screen() {
    insta::assert_snapshot!(full(DOZEN).press("G<Down><Right>"));
    let line = format!("{}12{}", "pred (".repeat(11), ")".repeat(11));
    Stepper::open("arith", "small", &line).shows("G", &["▸0◂", "▼ E-PredSucc  [11] 1 ✓ value", "not more"]);
}

#[test]
fn the_run_is_marked_in_ascii() {
    insta::assert_snapshot!(under(setup("arith funny1"), FUNNY, true).press("<Right>G"));
}

#[test]
fn edges_that_close_cycles_point_up() {
    insta::assert_snapshot!(under(clock(), "at(0, 2, 4)", false).press("G"));
}

#[test]
fn choosing_an_edge_or_a_node_goes_there() {
    let mut stepper = Stepper::open("arith funny1", "small", FUNNY);
    stepper.shows("", &["G graph"]);
    stepper.shows("G<Down><Right>", &["[0] → [2] by E-Funny1", "off the run", "▽ E-Funny1", "▼ E-IfTrue"]);
    stepper.shows("<Enter>", &["step 1 of 1", "E-Funny1", "→ 2"]);
    stepper.shows("G", &["▼ E-Funny1", "▽ E-IfTrue"]);
    stepper.shows("<Down><Left><Down><Down><Down><Enter>", &["value after 2 steps"]);
    stepper.shows("G", &["▸3◂ 0 ✓ value"]);
    stepper.shows("<Esc>", &["Derivation", "not Graph"]);
}

#[test]
fn every_part_can_be_selected_by_keys_and_gone_to() {
    let omega = r"(\x. \z. y) ((\x. x x) (\x. x x)) ((\x. x) a)";
    for mut stepper in [full(DOZEN), full(omega), under(clock(), "at(0, 2, 5)", false)] {
        stepper.press("G");
        let graph = stepper.app().graph.as_ref().unwrap().graph().clone();
        let mut parts = vec![GraphSelection::Node(0)];
        for index in 0..graph.nodes.len() + graph.edges.len() {
            for key in ["<Left>", "<Right>", "<Up>", "<Down>"] {
                stepper.app_mut().graph.as_mut().unwrap().select(parts[index]);
                stepper.press(key);
                parts.extend(Some(selected(&stepper)).filter(|part| !parts.contains(part)));
            }
        }
        // Each choice starts from the run that the one before has left.
        Rng::with_seed(1).shuffle(&mut parts);
        for part in parts {
            stepper.app_mut().graph.as_mut().unwrap().select(part);
            let screen = stepper.press("<Enter>");
            let scene = &stepper.navigator().scene;
            match part {
                GraphSelection::Node(node) => assert_eq!(scene.before, graph.terms(node), "{screen}"),
                GraphSelection::Edge(edge) => {
                    assert_eq!(scene.before, graph.terms(graph.edges[edge].from), "{screen}");
                    assert_eq!(scene.step.as_ref().unwrap().after, graph.terms(graph.edges[edge].to), "{screen}");
                }
            }
            stepper.press("G");
        }
    }
}

#[test]
fn a_click_selects_and_another_goes_there() {
    let mut stepper = Stepper::open("arith funny1", "small", FUNNY);
    let screen = stepper.press("G");
    let (row, line) = screen.lines().enumerate().find(|(_, line)| line.contains("[2] 2")).unwrap();
    let column = line.split("[2] 2").next().unwrap().chars().count();
    let click = Event::Click(Cell { row, column });
    stepper.driver.send(&click);
    assert_eq!(selected(&stepper), GraphSelection::Node(2));
    stepper.driver.send(&click);
    stepper.shows("", &["value after 1 step"]);
}

#[test]
fn an_endless_graph_scrolls_grows_and_follows_the_run() {
    let mut stepper = Stepper::open("imp", "small", "x := 0; while true do x := x + 1");
    stepper.shows("G", &["12 terms", "incomplete: + explores further", "[11]"]);
    stepper.press("+");
    stepper.shows("+", &["48 terms", "not [47]"]);
    stepper.shows("<End>", &["[47]", "? unexplored", "not ▸0◂"]);
    stepper.shows("+", &["96 terms", "[48]"]);
    stepper.shows("<Enter>", &["step 48"]);
    // One step assigns 0, and each turn of the loop takes three.
    stepper.shows("g302<Enter>G", &["from step 302 on", "▸0◂ (skip; while true do x := x + 1, {x ↦ 100})"]);
    stepper.shows("<Down><Down><Enter>", &["step 303"]);
}

#[test]
fn an_endless_graph_opens_small_and_a_finite_one_whole() {
    full(r"(\x. y) ((\x. x x x) (\x. x x x))").shows("G", &["▸0◂ (λx. y)", "[1] y ✓ value", "+ explores further"]);
    let mut stepper = Stepper::open("imp", "small", "x := 0; while x < 30 do x := x + 1");
    stepper.shows("G", &["1 normal form, no cycle", "not incomplete"]);
}

#[test]
fn an_edge_without_a_pane_has_its_redex_in_the_title() {
    let mut stepper = full(r"(\x. x x) ((\y. y) ((\w. w) z))");
    let title = "[0] → [1] by E-AppAbs: (λx. x x) ((λy. y) ((λw. w) z))";
    let before = stepper.press("G<Down>");
    let screen = stepper.screen();
    assert!(screen.lines.iter().any(|line| line.as_str().contains(title) && line.has_mark()), "{before}");
    // The save prompt covers the foot of the diagram, and moves nothing.
    let after = stepper.press("x");
    assert!(before.lines().take(14).skip(2).eq(after.lines().take(14).skip(2)), "{before}\n{after}");
}

#[test]
fn the_graph_follows_the_rules_the_term_and_the_input() {
    let mut stepper = Stepper::open("lambda", "small", "(\\x. y) ((\\x. x x) (\\x. x x))\n(\\x. x) z");
    stepper.shows("G", &["1 normal form, no cycle"]);
    stepper.shows("s", &["applicative", "no normal form, a cycle"]);
    stepper.shows("<Tab>", &["[1] z"]);
    stepper.shows("+", &["this is the whole graph"]);
    Stepper::open("arith", "big", "pred 1").shows("G", &["takes none", "not Graph"]);

    let mut stepper = Stepper::open("imp", "small", "input x; print x");
    stepper.shows("G", &["? waiting"]);
    stepper.shows("<Esc><Right>7<Enter>G", &["Input [7?]", "Print [7!]"]);
}

#[test]
fn a_path_is_taken_under_the_rules_of_the_graph() {
    let mut stepper = full(DOZEN);
    // From the second step on the strategy is another, which would not take the last redex first.
    stepper.press("<Right>s<Left>G");
    let view = stepper.app_mut().graph.as_mut().unwrap();
    let wanted = view.graph().terms(7).to_vec();
    view.select(GraphSelection::Node(7));
    stepper.shows("<Enter>", &["full", "step 3"]);
    assert_eq!(stepper.navigator().scene.before, wanted);
}

#[test]
fn saving_in_the_graph_saves_the_graph() {
    let folder = tempfile::tempdir().unwrap();
    let mut stepper = Stepper::open("arith funny1", "small", FUNNY);
    stepper.columns = 200;
    stepper.shows(&format!("x<Enter>{}/a.dot<Enter>", folder.path().display()), &["G to open it", "not saved"]);
    stepper.press("<Esc>G");
    for (ending, format) in [("dot", "dot"), ("json", "json"), ("typ", "typst"), ("txt", "text")] {
        let path = folder.path().join(format!("a.{ending}"));
        stepper.shows(&format!("x{}<Enter>", path.display()), &["saved"]);
        let printed = crate::run(["graph", "--with", "funny1", "--standalone", "--format", format], FUNNY.as_bytes());
        assert_eq!(std::fs::read_to_string(path).unwrap(), printed.stdout);
    }
}

#[test]
fn the_help_and_the_guide_list_the_keys_of_the_graph() {
    let help = full(DOZEN).press("G?");
    for (keys, what) in GRAPH_KEYS {
        let row = format!("| `{}` | {what} |", keys.replace(' ', "` `"));
        assert!(help.contains(what) && include_str!("../../../docs/reference/stepper.md").contains(&row), "{row}");
    }
}

#[test]
fn random_keys_and_sizes_keep_the_graph_in_its_bounds() {
    let keys = ["<Left>", "<Right>", "<Up>", "<Down>", "<End>", "<Enter>G", "x", "r", "?", "<Esc>", "G", "A", "s"];
    let mut rng = Rng::with_seed(18);
    let wide = format!("{DOZEN} ((\\x. x x) (\\x. x x)) ((\\y. y) 変数)");
    for mut stepper in [full(&wide), under(clock(), "at(0, 3, 9)", true), Stepper::open("imp", "small", "x := 1")] {
        for _ in 0..120 {
            // Enter would save a file, or switch a rule.
            let key = if stepper.app().overlay.dialog.is_some() { "<Esc>" } else { rng.choice(keys).unwrap() };
            stepper.press(if stepper.app().graph.is_none() && stepper.app().overlay.dialog.is_none() {
                "G"
            } else {
                key
            });
            if rng.usize(..4) == 0 {
                stepper.columns = rng.usize(24..100);
                stepper.rows = rng.usize(9..30);
            }
            let screen = stepper.screen();
            assert!(screen.lines.len() == stepper.rows, "{}", stepper.press(""));
            assert!(screen.lines.iter().all(|line| line.width() <= stepper.columns), "{}", stepper.press(""));
            let is_on_graph = stepper.app().graph.is_some()
                && stepper.app().overlay.dialog.is_none()
                && stepper.app().overlay.message.is_none();
            assert!(
                !is_on_graph || !screen.selected.is_empty(),
                "the selection is out of sight\n{}",
                stepper.press("")
            );
        }
    }
}
