//! What the keys do.

use crossterm::event::{KeyModifiers, MouseButton, MouseEvent, MouseEventKind};

use super::*;
use crate::tui::{EXAMPLES, KEYS};

fn click(stepper: &mut Stepper, text: &str) {
    let screen = stepper.press("");
    let (row, line) = screen.lines().enumerate().filter(|(_, line)| line.contains(text)).last().unwrap();
    let column = line[..line.find(text).unwrap()].chars().count() as u16;
    stepper.0.handle(&Event::Mouse(MouseEvent {
        kind: MouseEventKind::Down(MouseButton::Left),
        row: row as u16,
        column,
        modifiers: KeyModifiers::NONE,
    }));
}

fn example(index: usize, options: Options) -> Stepper {
    let workspace = EXAMPLES[index].open(&Settings::default()).unwrap();
    Stepper(App::new(Settings::default(), Some(workspace), Vec::new(), options), 80, 24)
}

#[test]
fn forward_then_back_gives_the_same_screen() {
    let mut steppers: Vec<_> = (0..EXAMPLES.len()).map(|index| example(index, Options::default())).collect();
    let arith = language("arith");
    steppers.extend(
        random_terms(&arith, 40, 20)
            .iter()
            .map(|term| Stepper::open("arith wrong", Mode::Small, &printer(&arith).string(term))),
    );
    for mut stepper in steppers {
        for turn in 0..12 {
            let has_steps = stepper.0.walk.as_ref().unwrap().task.has_steps();
            let before = stepper.press(if turn % 3 == 1 && has_steps { "<Down>" } else { "" });
            if stepper.press("<Right>") == before || stepper.0.dialog.is_some() {
                break;
            }
            assert_eq!(stepper.press("<Left>"), before);
            stepper.press("<Right>");
        }
    }
}

#[test]
fn random_keys_and_sizes_keep_the_screen_in_its_bounds() {
    // Saving would write files.
    let keys: Vec<_> = KEYS.iter().flat_map(|binding| binding.keys).filter(|&&key| key != KeyCode::Char('x')).collect();
    let rounds = std::env::var("PASO_KEY_ROUNDS").map_or(2 * EXAMPLES.len(), |rounds| rounds.parse().unwrap());
    for seed in 0..rounds {
        let (mut rng, ascii) = (Rng::with_seed(seed as u64), seed % 2 == 1);
        let Stepper(mut app, mut columns, mut rows) =
            example(seed % EXAMPLES.len(), Options { ascii, ..Options::default() });
        app.inputs[0].settings.limits = Limits { steps: 2_000, rules: 2_000, ..Limits::default() };
        app.reopen(|_| {}).unwrap();
        for _ in 0..250 {
            let kinds = [MouseEventKind::ScrollUp, MouseEventKind::ScrollDown, MouseEventKind::Down(MouseButton::Left)];
            match rng.usize(..20) {
                0 => (columns, rows) = (rng.usize(..130), rng.usize(..50)),
                1 => app.handle(&Event::Mouse(MouseEvent {
                    kind: rng.choice(kinds).unwrap(),
                    column: rng.u16(..130),
                    row: rng.u16(..50),
                    modifiers: KeyModifiers::NONE,
                })),
                2 => app.handle(&Event::Paste(
                    rng.choice(["3", "E-If", "\x1b[2J\r\n", "λx. x x", "x := 1;\ry := x", "succ (", "pred 2"])
                        .unwrap()
                        .into(),
                )),
                3..=5 => app.handle(&Event::Key(
                    rng.choice([KeyCode::Enter, KeyCode::Esc, KeyCode::Right, KeyCode::Tab]).unwrap().into(),
                )),
                _ => app.handle(&Event::Key((**rng.choice(&keys).unwrap()).into())),
            }
            let screen = app.screen(columns, rows);
            let all = screen.lines.iter().map(|line| line.as_str()).collect::<Vec<_>>();
            assert!(
                !all.concat().contains(char::is_control) && (!ascii || all.concat().is_ascii()),
                "seed {seed}:\n{}",
                all.join("\n")
            );
            if columns >= 24 && rows >= 9 {
                assert!(
                    all.len() == rows && screen.lines.iter().all(|line| line.width() <= columns),
                    "seed {seed} at {columns}x{rows}:\n{}",
                    all.join("\n")
                );
            }
            screen.paint(
                &mut ratatui::buffer::Buffer::empty(ratatui::layout::Rect::new(0, 0, columns as u16, rows as u16)),
                true,
            );
        }
    }
}

#[test]
fn a_tree_is_built_goal_rule_premise_result_and_back() {
    let mut stepper = Stepper::open("arith", Mode::Big, "iszero (pred 0)");
    stepper.shows("", &["iszero (pred 0) ⇓ ?", "not B-IsZeroZero"]);
    stepper.shows("<Right>", &["B-IsZeroZero", "not pred 0 ⇓"]);
    stepper.shows("<Right><Right><Right>", &["pred 0 ⇓ ?", "B-PredZero", " 0 ⇓ ?", "not B-Value"]);
    stepper.shows("<Right><Right>", &["B-Value", "pred 0 ⇓ 0", "(pred 0) ⇓ ?"]);
    stepper.shows("<Right>", &["iszero (pred 0) ⇓ true", "value: true"]);
    stepper.shows("<Left>", &["iszero (pred 0) ⇓ ?", "not true\n"]);
    Stepper::open("arith", Mode::Small, "succ (pred 0)")
        .shows("b<Right><Right>", &["pred 0 → ?", "E-Succ", "not E-PredZero"]);
}

#[test]
fn folding_zooming_and_the_outline() {
    let mut stepper = Stepper::open("arith", Mode::Small, "pred (succ (pred 0))");
    stepper.shows("<Down><Enter>", &["⋮ 1 rule", "not pred 0 → 0"]);
    stepper.shows("<Enter>z", &["zoomed", "pred 0 → 0", "not 0)) → pred"]);
    stepper.shows("Zo", &["  succ (pred 0) → succ 0   by E-Succ"]);
    stepper.shows("t", &["not Trace"]);
    stepper.shows("w", &["E-Succ applies"]);
    stepper.shows("<Esc><Up>w", &["E-PredSucc needs a numeric value for nv₁, and `pred 0` is not one"]);
    stepper.shows("<Esc>i", &["size 4, depth 4"]);
}

#[test]
fn the_mouse_picks_steps_and_nodes() {
    let mut stepper = Stepper::open("arith", Mode::Small, "pred (succ (pred 0))");
    click(&mut stepper, "succ (pred 0) → succ 0");
    stepper.shows("", &["E-Succ · congruence"]);
    click(&mut stepper, "E-PredSucc");
    stepper.shows("", &["step 2 of 2"]);
}

#[test]
fn choosing_a_derivation_and_then_another() {
    let mut stepper = Stepper::open("arith funny1", Mode::Small, "if true then 0 else false");
    stepper.shows("", &["one of 2 derivations", "│ → 0 "]);
    stepper.shows("c<Down><Enter>", &["E-Funny1", "│ → false "]);
    stepper.shows("<End><Home>c<Enter>", &["E-IfTrue", "│ → 0 "]);
}

#[test]
fn answers_to_input_are_kept_and_rules_are_found() {
    let mut stepper = Stepper::open("imp", Mode::Small, "input x; input y; print x * y");
    stepper.shows("<Right>six<Enter>", &["reads an integer"]);
    stepper.shows("<Esc><Right>6<Enter>", &["[6?]", "x ↦ 6"]);
    stepper.shows("<End>7<Enter><End>", &["output 42", "value after 5 steps"]);
    stepper.shows("<Home>fseq2<Enter>", &["step 2 of 5"]);
    stepper.shows("n", &["step 4 of 5"]);
    stepper.shows("N", &["step 2 of 5"]);
    stepper.shows("m", &["passed over big-step"]);
}

#[test]
fn switching_rules_and_strategies_derives_again() {
    let mut stepper = Stepper::open("stlc", Mode::Small, "pred(zero)");
    stepper.shows("", &["stuck after 0 steps", "type Nat"]);
    stepper.shows("r <Esc>", &["with pred0", "E-Pred0"]);
    stepper.shows("r <Esc>", &["without E-Pred0", "stuck after 0 steps"]);
    let mut stepper = Stepper::open("lambda", Mode::Small, "id = λx. x\n(λa. a) ((λx. λy. y) (id z))");
    stepper.shows("<Right>s", &["applicative", "step 1 of 2", "│ → (λx. id) z"]);
    stepper.shows("B<End>", &["Sub-Same"]);
    stepper.shows("<Esc>", &["E-AppAbs"]);
}

#[test]
fn the_editor_keeps_what_was_typed() {
    let mut stepper = Stepper::with(Settings::default(), "two = succ 1\npred two", Options::default());
    stepper.shows("e)<Enter>", &["pred two)", "closes nothing"]);
    stepper.shows("<Esc>e", &["pred two)"]);
    stepper.shows("<Backspace><Home>iszero (<End>)<Enter>", &["term 2/2", "iszero (pred (succ (succ 0)))"]);
    stepper.0.handle(&Event::Paste("x := 1;\rx := x + 1\r".into()));
    stepper.shows("<Enter>", &["paso · imp", "term 3/3"]);
    stepper.shows("<Tab>", &["paso · arith", "term 1/3"]);
}

#[test]
fn practice_gives_a_reason_a_hint_the_answer_and_a_score() {
    let mut stepper = Stepper::open("arith funny1", Mode::Small, "succ (if true then 0 else 1)");
    stepper.shows("p<Enter>", &["only because a smaller part", "not Hint", "not → 1"]);
    stepper.shows("<Enter>", &["Hint: look for a place where E-IfTrue applies"]);
    stepper.shows("<Right><Enter>esucc<Enter>E-Funny1<Enter>succ (succ 0)<Enter>", &["complete"]);
    stepper.shows("<Enter>", &["Score: 3 of 4", "│   2 "]);
    let mut stepper = Stepper::open("stlc", Mode::Type, "λx. x");
    stepper.shows("pT-Abs<Enter><Tab>", &["The answer is T-Var"]);
    stepper.shows("b -> b<Enter><Enter>", &["Score: 2 of 3"]);
    Stepper::open("lambda", Mode::Small, "(λx. λy. x y) y")
        .shows("p<Enter>E-AppAbs<Enter>\\y. y y<Enter>", &["a captured variable"]);
    Stepper::open("lambda", Mode::Small, "(λx. λy. x y) y")
        .shows("p<Enter>E-AppAbs<Enter>\\z. y z<Enter>", &["complete"]);
    Stepper::open("imp", Mode::Big, "x := 1").shows("pAss<Enter>Num<Enter>{x = 1}<Enter><Enter>", &["Score: 3 of 3"]);
}

#[test]
fn saving_asks_before_it_overwrites() {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut stepper) = (folder.path().join("a.md"), Stepper::open("arith", Mode::Small, "pred (pred 0)"));
    std::fs::write(&path, "mine").unwrap();
    stepper.1 = 200;
    stepper.shows(&format!("x<Down><Enter>{}{}<Enter>", "<Backspace>".repeat(9), path.display()), &["exists"]);
    stepper.press("n<Enter>");
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "mine");
    stepper.shows("<Enter>y<Enter>", &["saved"]);
    assert_eq!(std::fs::read_to_string(&path).unwrap().matches("\\frac").count(), 3);
}

#[test]
fn a_saved_file_is_reloaded_and_a_broken_one_is_not() {
    let folder = tempfile::tempdir().unwrap();
    let (program, rules) = (folder.path().join("a.arith"), folder.path().join("a.rules"));
    std::fs::write(&program, "succ true").unwrap();
    std::fs::write(&rules, "extends arith").unwrap();
    let settings = Settings {
        setup: Setup { files: vec![crate::workspace::read_file(&rules).unwrap()], ..Setup::default() },
        ..Settings::default()
    };
    let workspace = Workspace::open(&settings, &[], &crate::workspace::read_file(&program).unwrap()).unwrap();
    let mut stepper =
        Stepper(App::new(settings, Some(workspace), vec![program.clone(), rules.clone()], Options::default()), 80, 24);
    for (path, text, wanted) in [
        (&rules, "extends arith\n--- E-Mine\nsucc true -> 0", &["E-Mine", "reloaded"][..]),
        (&rules, "extends arith\n--- E-Mine\nsucc true -> t9", &["nothing binds", "last good version", "│ → 0 "]),
        (&rules, "extends arith\n--- E-Other\nsucc true -> false", &["E-Other", "not last good"]),
        (&program, "pred (succ true)", &["│ → pred false"]),
    ] {
        std::fs::write(path, text).unwrap();
        assert!(stepper.0.tick());
        stepper.shows("", wanted);
    }
}

#[test]
fn a_very_large_tree_can_be_moved_through() {
    let mut stepper = Stepper::open(
        "imp",
        Mode::Big,
        &format!("n := 20000; {}", include_str!("../../benches/workloads/sum.imp").lines().last().unwrap()),
    );
    // Seq, Ass and Num, then 13 rules a turn, then While-F, Low and two Var.
    stepper.shows("<End>", &["rule 1 of 260,007", "s ↦ 200010000"]);
    stepper.shows("fWhile-F<Enter>", &["rule 260,004 of", "While-F"]);
    stepper.shows("u<Up>", &["rule 259,992 of", "Low"]);
    stepper.shows("<Left>", &["rule 4 of"]);
}

#[test]
fn the_picker_offers_every_example() {
    let mut stepper = Stepper(App::new(Settings::default(), None, Vec::new(), Options::default()), 80, 24);
    stepper.shows("<End><Enter>", &["paso · stlc · small-step · with pairs, sums, let, fix"]);
    let folders = crate::rules::catalog::LANGUAGES
        .iter()
        .map(|language| format!("{}/examples/{}", env!("CARGO_MANIFEST_DIR"), language.name));
    assert_eq!(folders.map(|folder| std::fs::read_dir(folder).unwrap().count()).sum::<usize>(), EXAMPLES.len());
    for example in EXAMPLES {
        let flags = ["eval", "--input", "0", "--lang", example.language(), "-"].into_iter().chain(example.flags());
        let output = crate::run(flags, example.text.as_bytes());
        assert!(output.code == 0 && output.stderr.is_empty(), "{}: {output:?}", example.path);
    }
}

#[test]
fn the_guide_lists_each_key_as_the_keymap_has_it() {
    for binding in KEYS {
        let row = format!("| `{}` | {} |", binding.names().join("` `"), binding.help);
        assert!(include_str!("../../docs/stepper.md").contains(&row), "{row}");
    }
}
