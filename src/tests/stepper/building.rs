//! A tree is built as at a blackboard.

use crate::tests::*;

/// The characters of the tree's pane, row by row.
fn cells(seen: &Seen) -> Vec<Vec<char>> {
    seen.tree_pane.iter().map(|line| line.as_str().chars().collect()).collect()
}

/// Builds a tree to its end, and counts the moves. What `may_change` is a stand-in, and everything else stays put.
#[track_caller]
fn build(stepper: &mut Stepper, may_change: impl Fn(&[char], usize) -> bool) -> usize {
    let mut moves = 0;
    let mut seen = stepper.look();
    while stepper.navigator().is_building() {
        let before = cells(&seen);
        let screen = seen.text;
        let pane = stepper.app().panes.last.tree_rows.clone();
        for word in ["fails", "✗", ", not ", "stuck", "ill-typed", " of "] {
            let title =
                screen.lines().take(pane.end).filter(|line| !line.contains("one of") && !line.contains("case "));
            assert!(!title.collect::<String>().contains(word), "`{word}` gives it away in\n{screen}");
        }
        seen = stepper.look_after(KeyCode::Right);
        let after = cells(&seen);
        let next = &seen.text;
        let has_written = after != before || next.contains('…');
        assert!(stepper.app().panes.last.tree_rows == pane && has_written, "from\n{screen}to\n{next}");
        for (old, new) in before.iter().zip(&after) {
            for (column, &cell) in old.iter().enumerate() {
                let is_stand_in = " ?└↳".contains(cell) || may_change(old, column);
                assert!(is_stand_in || new[column] == cell, "`{cell}` moved from\n{screen}to\n{next}");
            }
        }
        moves += 1;
    }
    moves
}

/// An unknown type is a letter that stands alone.
fn is_unknown(row: &[char], column: usize) -> bool {
    row[column].is_ascii_lowercase() && !row[column - 1].is_alphabetic() && !row[column + 1].is_alphabetic()
}

#[test]
fn nothing_that_is_written_moves() {
    let mut moves = 0;
    for mut stepper in random_steppers(14, 14) {
        if stepper.navigator().tree().is_none_or(|tree| tree.size() > 16) {
            continue;
        }
        if stepper.navigator().run.is_some() {
            stepper.driver.send(&Event::Key(KeyCode::Char('b').into()));
        }
        let has_unknowns = stepper.navigator().scene.unknowns.is_some();
        moves += build(&mut stepper, |row, column| has_unknowns && is_unknown(row, column));
    }
    assert!(moves > 2_000, "{moves}");
    for text in ["λf. λg. λx. f (g x)", "λx. x x", "λf. if f true then f zero else f", "{x:σ} ⊢ isZero(succ(x)) : τ"]
    {
        build(&mut Stepper::open("stlc", "type", text), |row, column| is_unknown(row, column) || row[column] == 'σ');
    }
}

#[test]
fn a_rule_writes_all_its_premises_with_a_blank_for_what_they_wait_for() {
    let mut stepper = Stepper::open("imp", "big", "x := 1; y := x");
    stepper.shows("", &["(x := 1; y := x, σ₀) ⇒ ?", "not Seq", "not σ₁", "not x ↦ 1"]);
    stepper.shows("<Right>", &["─ Seq", "(x := 1, σ₀) ⇒ ?", "(y := x, ? ) ⇒ ?", "not σ₁"]);
    stepper.shows("<Right><Right><Right>", &["(x := 1, σ₀) ⇒ σ₁", "(y := x, σ₁) ⇒ ?", "σ₁ = {x ↦ 1}", "not σ₂"]);
    stepper.shows("<Left>", &["(y := x, ? ) ⇒ ?"]);
    Stepper::open("stlc let", "type", "let x = true in x").shows("<Right>", &["∅ ⊢ true : ?", "x:?    ⊢ x : ?"]);
    // The premises that a failure never reaches are written too.
    Stepper::open("arith", "type", "if 0 then true else false").shows("<Right>", &["0 : ?", "true : ?", "false : ?"]);
}

#[test]
fn a_rule_with_rivals_is_named_once_it_is_decided() {
    let mut stepper = Stepper::open("arith", "big", "if false then 0 else true");
    stepper.shows("<Right>", &["─ ?", "false ⇓ ?", "B-IfTrue or B-IfFalse?", "not  true ⇓ ?  \n"]);
    assert!(stepper.look().tree_pane.iter().all(|line| !line.as_str().contains("B-If")));
    stepper.shows("<Right>", &["false ⇓ false", "─ ?"]);
    stepper.shows("<Right>", &["─ B-IfFalse", "   true ⇓ ?", "not B-IfTrue"]);

    let mut stepper = Stepper::open("imp", "big", "while x < 1 do x := 1");
    stepper.shows("<Right>", &["While-T or While-F?", "not (x := 1, σ₀)"]);
    stepper.shows("<Right><Right><Right><Right>", &["(x < 1, σ₀) ⇓ true", "not (x := 1, σ₀)"]);
    stepper.shows("<Right>", &["While-T", "(x := 1, σ₀) ⇒ ?", "(while x < 1 do x := 1, ? ) ⇒ ?", "not While-F"]);

    // A rule that passes an error on is named when the error has happened.
    Stepper::open("imp", "big", "x := 1 / 0").shows("<Right>", &["─ ?", "not err_", "not Ass-0"]);
}

#[test]
fn an_unknown_is_solved_when_its_rule_is_reached() {
    let mut stepper = Stepper::open("stlc", "type", "λx. succ(x)");
    stepper.shows("<Right><Right>", &["x:a   ⊢ x : ?", "not x:Nat"]);
    stepper.shows("v", &["x:a ⊢ succ(x) : ?", "not x:Nat"]);
    stepper.shows("<Esc><Right>", &["x:Nat ⊢ x : Nat", "not x:a"]);
    Stepper::open("stlc", "type", "{x:σ} ⊢ succ(x) : τ").shows("<Right>", &["x:σ   ⊢ x : ?", "not x:Nat", "not = Nat"]);
    // Practice asks for what the screen can tell.
    let mut stepper = Stepper::open("stlc", "type", "(λy. y) true");
    stepper.shows("pT-App<Enter>T-Abs<Enter>T-Var<Enter>", &["λy:a   . y : ?", "not Bool"]);
    stepper.shows("a -> a<Enter>", &["Right."]);
}

#[test]
fn the_steps_of_a_run_are_built_one_after_the_other() {
    let mut stepper = Stepper::open("arith", "small", "succ (pred (pred 1))");
    stepper.shows("", &["not E-PredZero", "not  value │"]);
    stepper.shows("b<Right>", &["E-Succ", "pred (pred 1) → ?", "│ → ? ", "not E-PredSucc", "not pred 0", "not of 2"]);
    stepper.shows("<End>", &["E-PredSucc", "│ → succ (pred 0)"]);
    stepper.shows("<Right>", &["step 2\n", "succ (pred 0) → ?", "not E-PredZero"]);
    stepper.shows("<Left>", &["step 1 of 2", "E-PredSucc"]);
    stepper.shows("<Right>b", &["E-PredZero"]);
    stepper.shows("<Left><Left>", &["step 1 of 2", "│ → succ (pred 0)"]);
}

#[test]
fn a_wanted_result_has_blanks_and_not_the_metavariables_of_another_rule() {
    Stepper::open("stlc", "type", "\\x:Bool. x x").shows("<End>", &["x : Bool, not ? → ?"]);
}
