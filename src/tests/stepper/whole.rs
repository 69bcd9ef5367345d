//! A small tree is on screen whole, its names have their legend, and the panes keep still.

use crate::engine::RedexMarks;
use crate::syntax::Role;
use crate::tests::*;

fn joined(lines: &[Text]) -> String {
    lines.iter().map(|line| format!("{}\n", line.as_str())).collect()
}

#[track_caller]
fn check_names(stepper: &Stepper, seen: &Seen) {
    let pane = &seen.tree_pane;
    let all = joined(pane);
    let definitions = &stepper.navigator().printer.definitions;
    for (name, ..) in pane.iter().flat_map(Text::runs).filter(|(_, role, _)| *role == Role::Abbreviation) {
        let needs_legend = !name.starts_with('D') && !definitions.names.contains(name) && name.parse::<u64>().is_err();
        assert!(!needs_legend || all.contains(&format!(" {name} = ")), "no legend for {name} in\n{all}");
    }
}

/// Says whether the tree was small enough to check.
#[track_caller]
fn check_whole(stepper: &Stepper, seen: &Seen) -> bool {
    let Seen { tree_pane: pane, text: screen } = seen;
    let navigator = stepper.navigator();
    let Some(tree) = navigator.tree().filter(|tree| tree.size() <= 16) else { return false };
    let rules = tree.nodes().filter_map(|node| tree.rule(node));
    let mut used: Vec<_> = rules.map(|rule| navigator.language().rules[rule].name.as_str()).collect();
    let labels = pane.iter().flat_map(Text::runs).filter(|(_, role, _)| *role == Role::Rule);
    let mut shown: Vec<_> = labels.map(|(name, ..)| name).collect();
    used.sort();
    shown.sort();
    assert_eq!(shown, used, "\n{screen}");
    assert!(!screen.contains(" more "), "{screen}");
    if let Some(RedexMarks { axiom, .. }) =
        navigator.scene.marks().filter(|_| !navigator.language().signature.has_states())
    {
        let text = navigator.printer.claim(navigator.language().judgment(tree.judgment(axiom)), tree.terms(axiom));
        assert!(text.width() > 60 || joined(pane).contains(text.as_str()), "no {} in\n{screen}", text.as_str());
    }
    true
}

#[test]
fn a_tree_of_at_most_sixteen_rules_is_whole_and_plain() {
    let mut checked = 0;
    for mut stepper in random_steppers(40, 28) {
        let has_steps = stepper.navigator().run.is_some();
        let keys =
            if has_steps { &[None, Some(KeyCode::Right), Some(KeyCode::Right)][..] } else { &[Some(KeyCode::End)] };
        for &key in keys {
            let seen = match key {
                Some(key) => stepper.look_after(key),
                None => stepper.look(),
            };
            if seen.text.contains("reads a number") {
                break;
            }
            checked += usize::from(check_whole(&stepper, &seen));
            check_names(&stepper, &seen);
        }
    }
    assert!(checked > 1_000, "{checked}");
}

#[test]
fn the_hardest_small_trees_are_whole() {
    let wide_axiom = "if true then pred (succ 0) else iszero 0";
    let deep = format!("{}{wide_axiom}{}", "succ (pred (".repeat(7) + "iszero (", ")".repeat(15));
    let binders: String = (0..15).map(|number| format!("λargument{number}:Nat → Bool. ")).collect();
    let state = "alpha=1000001,beta=1000002,gamma=1000003,delta=1000004,epsilon=1000005";
    let cases = [
        ("arith", "small", deep),
        ("stlc", "type", binders + "argument0"),
        (
            "imp",
            "big",
            format!("# paso: --state {state}\nalpha := 1; beta := 2; gamma := 3; delta := 4; epsilon := -5"),
        ),
        ("imp", "small", "x := 1 + 2 + 3 + 4 + 5 + 6 + 7 + 8".into()),
    ];
    for (language, mode, text) in cases {
        let mut stepper = Stepper::open(language, mode, &text);
        let seen = if mode == "small" { stepper.look() } else { stepper.look_after(KeyCode::End) };
        assert!(stepper.navigator().tree().unwrap().size() >= 15 && check_whole(&stepper, &seen), "{text}");
        check_names(&stepper, &seen);
    }
}

#[test]
fn a_tree_that_scrolls_keeps_the_legend_of_what_is_in_sight() {
    let factorial = include_str!("../../../examples/imp/factorial.imp");
    for (start, key) in [("<End>", KeyCode::Down), ("<End>o", KeyCode::Up), ("", KeyCode::Right)] {
        let mut stepper = Stepper::open("imp", "big", factorial);
        stepper.press(start);
        let mut seen = stepper.look();
        for _ in 0..60 {
            check_names(&stepper, &seen);
            seen = stepper.look_after(key);
        }
    }
}

#[test]
fn the_panes_keep_their_heights_through_a_lecture() {
    for (language, text) in [
        ("arith", "if iszero (pred (succ 0)) then succ 0 else 0"),
        ("lambda", "(λn. λf. λx. f (n f x)) (λf. λx. f x)"),
        ("lambda", "(λx. λy. x y) y"),
        ("imp", "x := 2; y := 1; while x > 1 do (y := y * x; x := x - 1); print y"),
    ] {
        let mut stepper = Stepper::open(language, "small", text);
        let borders = |screen: String| screen.lines().map(|line| line.starts_with('├')).collect::<Vec<_>>();
        let first = borders(stepper.press(""));
        while stepper.navigator().ending().is_none() {
            assert_eq!(borders(stepper.press("<Right>")), first, "{}", stepper.press(""));
        }
    }
}

#[test]
fn a_program_is_not_cut_while_rows_stand_empty() {
    let program: String = (0..28).map(|number| format!("x := {number};\n")).collect();
    for rows in [24, 30, 45, 60] {
        let mut stepper = Stepper::open("imp", "small", &format!("{program}last := 1"));
        stepper.rows = rows;
        for _ in 0..20 {
            let screen = stepper.press("<Right>");
            let is_cut = screen.lines().nth(1).unwrap().contains("v shows all");
            let has_empty_row = screen.lines().any(|line| line.trim_matches(['│', ' ']).is_empty());
            assert!(!is_cut || (!has_empty_row && rows < 60), "{screen}");
        }
    }
}

#[test]
fn the_card_gives_way_to_the_tree_and_a_key_brings_it_back() {
    let mut stepper = Stepper::open("stlc", "type", "λf. λg. λx. f (g x)");
    stepper.shows("<End>", &["└ T-Abs: Γ ⊢ λx:σ. M : σ → τ  from  Γ, x:σ ⊢ M : τ ─", "not inference rule"]);
    stepper.shows("t", &["T-Abs · inference rule", "x ↦ f"]);
    stepper.shows("t", &["not inference rule"]);
    stepper.rows = 40;
    stepper.shows("", &["T-Abs · inference rule", "───── T-App"]);
}

#[test]
fn the_card_of_an_axiom_says_whether_it_has_a_side_condition() {
    Stepper::open("stlc", "type", "x:Bool ⊢ x : Bool").shows("<End>", &["T-Var · axiom with a side condition"]);
    Stepper::open("stlc", "type", "true").shows("<End>", &["T-True · axiom", "not side condition"]);
}
