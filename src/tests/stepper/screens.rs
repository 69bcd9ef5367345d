//! Screens as a projector shows them. Read a changed snapshot before accepting it.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Color, Modifier};

use crate::stepper::grammar::GrammarStepper;
use crate::terminal::console::paint::paint;
use crate::tests::*;
use crate::tools::bnf::{ContextFreeGrammar, Parse};

fn snapshots(name: &str, mut stepper: Stepper, keys: &str) {
    insta::assert_snapshot!(format!("{name}-80x24"), stepper.press(keys));
    (stepper.columns, stepper.rows) = (160, 45);
    insta::assert_snapshot!(format!("{name}-160x45"), stepper.press(""));
}

#[test]
fn the_first_step() {
    let mut stepper = Stepper::open("arith", "small", "pred (succ (pred 0))");
    insta::assert_snapshot!(stepper.press("<Down>"));
}

#[test]
fn the_readme_opens_with_a_real_screen() {
    let screen = Stepper::open("stlc", "type", "(λx:Bool. λy:Bool. if x then true else y) false").press("<End>");
    assert!(include_str!("../../../README.md").contains(&screen), "{screen}");
}

#[test]
fn the_selected_judgment_has_the_strongest_contrast_of_any_theme() {
    let mut buffer = Buffer::empty(Rect::new(0, 0, 80, 24));
    paint(&Stepper::open("imp", "small", "x := 1; y := 2").screen(), &mut buffer, true);
    let selected: Vec<_> = buffer.content.iter().filter(|cell| cell.modifier.contains(Modifier::REVERSED)).collect();
    assert_eq!(selected.iter().map(|cell| cell.symbol()).collect::<String>(), "(x := 1, σ₀) ⇝ (skip, σ₁)");
    assert!(
        selected
            .iter()
            .all(|cell| (cell.fg, cell.bg) == (Color::Reset, Color::Reset) && !cell.modifier.contains(Modifier::DIM))
    );
}

#[test]
fn a_wide_typing_tree() {
    snapshots(
        "typing",
        Stepper::open("stlc", "type", "(λx:Bool.λy:Bool → Bool.y (y x)) ((λz:Bool.true) false) (λw:Bool.w)"),
        "<End>",
    );
}

#[test]
fn big_step_factorial() {
    snapshots(
        "factorial",
        Stepper::open("imp", "big", include_str!("../../../examples/imp/factorial.imp")),
        "<End>g7<Enter>",
    );
}

#[test]
fn natural_semantics_in_abstract_notation() {
    snapshots("natural", Stepper::open("minilisp", "big", "(- (+ 20 3) (- -18 (+ 50 20)))"), "<End>A");
}

#[test]
fn step_300_of_fact_3() {
    snapshots(
        "fact3",
        Stepper::open(
            "lambda",
            "small",
            &include_str!("../../../benches/workloads/fact6.lam").replace("\nfact 6", "\nfact 3"),
        ),
        "g300<Enter>",
    );
}

#[test]
fn why_a_term_is_stuck() {
    insta::assert_snapshot!(Stepper::open("arith", "small", "pred (succ true)").press("w"));
}

#[test]
fn a_parse_tree_grows() {
    let grammar = ContextFreeGrammar::read(&Source::new("test", "S -> aSb | ε")).unwrap();
    let Ok(Parse::Member { trees, .. }) = grammar.parse("aabb") else { panic!("aabb is in the language") };
    let mut stepper = GrammarStepper::new(&grammar, &trees, false);
    for (key, form, leaves) in
        [(KeyCode::Right, "S ⇒ aSb ", 1), (KeyCode::End, "S ⇒ aSb ⇒ aaSbb ⇒ aabb", 2), (KeyCode::Left, "⇒ aaSbb ", 2)]
    {
        stepper.handle(&Event::Key(key.into()));
        let lines = stepper.screen(80, 24).lines;
        assert!(lines.iter().any(|line| line.as_str().contains(form)));
        assert_eq!(lines.iter().filter(|line| line.as_str().contains('┼')).count(), leaves);
    }
}

#[test]
fn without_colour_the_redex_and_the_contractum_are_underlined_in_each_line() {
    let mut buffer = Buffer::empty(Rect::new(0, 0, 80, 24));
    paint(&Stepper::open("arith", "small", "pred (succ (pred 0))").screen(), &mut buffer, false);
    assert!(buffer.content.iter().all(|cell| cell.fg == Color::Reset && cell.bg == Color::Reset));
    let rows = buffer
        .content
        .chunks(80)
        .map(|row| row.iter().filter(|cell| cell.modifier.contains(Modifier::UNDERLINED)).map(|cell| cell.symbol()));
    let marked: Vec<String> = rows.map(Iterator::collect).filter(|row: &String| !row.is_empty()).collect();
    assert_eq!(marked, ["pred 0", "0", "pred 00", "pred 00", "pred 00"]);
}
