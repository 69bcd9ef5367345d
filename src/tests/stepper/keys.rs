//! What the keys do.

use crate::stepper::interface::{Direction, Request};
use crate::stepper::keymap::{GROUPS, SYNONYMS, bindings, name as key_name};
use crate::terminal::console::paint::paint;
use crate::tests::*;

fn click(stepper: &mut Stepper, text: &str) {
    let screen = stepper.press("");
    let (row, line) = screen.lines().enumerate().filter(|(_, line)| line.contains(text)).last().unwrap();
    let column = line[..line.find(text).unwrap()].chars().count();
    stepper.driver.send(&Event::Click(Cell { row, column }));
}

fn example(index: usize, options: Options) -> Stepper {
    let workspace = EXAMPLES[index].open(&Settings::default()).unwrap();
    Stepper::new(App::new(Settings::default(), Some(workspace), options))
}

#[test]
fn forward_then_back_gives_the_same_screen() {
    let mut steppers: Vec<_> = (0..EXAMPLES.len()).map(|index| example(index, Options::default())).collect();
    let arith = language("arith");
    steppers.extend(
        random_terms(&arith, 40, 20)
            .iter()
            .map(|term| Stepper::open("arith wrong", "small", &printer(&arith).string(term))),
    );
    for mut stepper in steppers {
        for turn in 0..12 {
            let has_steps = stepper.navigator().run.is_some();
            let before = stepper.press(if turn % 3 == 1 && has_steps { "<Down>" } else { "" });
            if stepper.press("<Right>") == before || stepper.app().overlay.dialog.is_some() {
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
    let bound = bindings().flat_map(|binding| binding.keys).map(|(key, _)| key);
    let keys: Vec<_> =
        bound.chain(SYNONYMS.iter().map(|(key, _)| key)).filter(|&&key| key != KeyCode::Char('x')).collect();
    let rounds = std::env::var("PASO_KEY_ROUNDS").map_or(EXAMPLES.len(), |rounds| rounds.parse().unwrap());
    for seed in 0..rounds {
        let mut rng = Rng::with_seed(seed as u64);
        let index = seed % EXAMPLES.len();
        // Each example is in ASCII every other time that its turn comes.
        let ascii = (index + seed / EXAMPLES.len()) % 2 == 1;
        let mut workspace = EXAMPLES[index].open(&Settings::default()).unwrap();
        workspace.settings.limits = Limits { steps: 2_000, rules: 2_000, ..Limits::default() };
        let mut stepper =
            Stepper::new(App::new(Settings::default(), Some(workspace), Options { ascii, ..Options::default() }));
        let mut columns = 80;
        let mut rows = 24;
        for _ in 0..250 {
            match rng.usize(..20) {
                0 => {
                    columns = rng.usize(..130);
                    rows = rng.usize(..50);
                }
                1 => {
                    let wheel = rng.choice([Some(Direction::Up), Some(Direction::Down), None]).unwrap();
                    let cell = Cell { column: rng.u16(..130).into(), row: rng.u16(..50).into() };
                    stepper.driver.send(&wheel.map_or(Event::Click(cell), |direction| Event::Wheel(direction, cell)))
                }
                2 => stepper.driver.send(&Event::Paste(
                    rng.choice(["3", "E-If", "\x1b[2J\r\n", "λx. x x", "x := 1;\ry := x", "succ (", "pred 2"])
                        .unwrap()
                        .into(),
                )),
                3..=5 => stepper.driver.send(&Event::Key(
                    rng.choice([KeyCode::Enter, KeyCode::Esc, KeyCode::Right, KeyCode::Tab]).unwrap().into(),
                )),
                _ => stepper.driver.send(&Event::Key((**rng.choice(&keys).unwrap()).into())),
            }
            let screen = stepper.app_mut().screen(columns, rows);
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
            paint(
                &screen,
                &mut ratatui::buffer::Buffer::empty(ratatui::layout::Rect::new(0, 0, columns as u16, rows as u16)),
                true,
            );
        }
    }
}

#[test]
fn folding_zooming_and_the_outline() {
    let mut stepper = Stepper::open("arith", "small", "pred (succ (pred 0))");
    stepper.shows("<Down><Enter>", &["⋮ 1 rule", "not pred 0 → 0"]);
    stepper.shows("<Enter>z", &["zoomed", "pred 0 → 0", "not 0)) → pred"]);
    stepper.shows("Zo", &["└ succ (pred 0) → succ 0 ", "  └ pred 0 → 0 ··"]);
    stepper.shows("t", &["not Trace"]);
    stepper.shows("w", &["E-Succ applies"]);
    stepper.shows("<Esc><Up>w", &["E-PredSucc needs a numeric value for nv₁, and `pred 0` is not one"]);
    stepper.shows("<Esc>i", &["size 4, depth 4"]);
}

#[test]
fn the_mouse_picks_steps_and_nodes() {
    let mut stepper = Stepper::open("arith", "small", "pred (succ (pred 0))");
    click(&mut stepper, "succ (pred 0) → succ 0");
    stepper.shows("", &["E-Succ · congruence"]);
    stepper.press("<End>");
    click(&mut stepper, "E-PredSucc");
    stepper.shows("", &["step 2 of 2"]);
}

#[test]
fn choosing_a_derivation_and_then_another() {
    let mut stepper = Stepper::open("arith funny1", "small", "if true then 0 else false");
    stepper.shows("", &["one of 2 derivations", "│ → 0 "]);
    stepper.shows("c", &["1. E-IfTrue", "   → 0 ", "2. E-Funny1", "   → false "]);
    stepper.shows("<Down><Enter>", &["E-Funny1", "│ → false "]);
    stepper.shows("<End><Home>c<Up><Enter>", &["E-IfTrue", "│ → 0 "]);
}

#[test]
fn a_whole_derivation_can_be_chosen_too() {
    let mut stepper = Stepper::open("arith funny1", "multi", "if true then 0 else false");
    stepper.shows("<End>", &["c chooses", "value: 0"]);
    stepper.shows(
        "c",
        &["1. gives 0", "rule 2 of 2 is E-IfTrue", "2. gives false", "as in 1, but rule 2 of 2 is E-Funny1"],
    );
    stepper.shows("<Down><Enter>", &["E-Funny1", "value: false"]);
    // `succ 0 ⇓ succ 0` holds by B-Value, and by B-Succ. That is offered, but it is no news.
    let mut stepper = Stepper::open("arith", "big", "succ 0");
    assert!(!stepper.press("<End>").contains("c chooses"));
    stepper.shows("c<Down><Enter>", &["B-Succ", "value: succ 0"]);
}

#[test]
fn answers_to_input_are_kept_and_rules_are_found() {
    let mut stepper = Stepper::open("imp", "small", "input x; input y; print x * y");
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
    let mut stepper = Stepper::open("stlc", "small", "pred(zero)");
    stepper.shows("", &["stuck after 0 steps", "type Nat"]);
    stepper.shows("r <Esc>", &["with pred0", "E-Pred0"]);
    stepper.shows("r <Esc>", &["without E-Pred0", "stuck after 0 steps"]);
}

#[test]
fn a_change_of_strategy_keeps_the_run() {
    let mut stepper = Stepper::open("lambda", "small", "id = λx. x\n(λa. a) ((λx. λy. y) (id z))");
    // Normal order drops `id z`, and applicative order first reduces it.
    stepper.shows("<Right>", &["normal", "step 2 of 2"]);
    stepper.shows("s", &["applicative", "step 2 of 3", "│ → (λx. id) z"]);
    stepper.shows("<Left>", &["normal", "step 1 of 3"]);
    stepper.shows("<Right>", &["applicative", "step 2 of 3"]);
    stepper.shows("r<Home> <Esc>", &["applicative · with eta", "step 2 of 3"]);
    stepper.shows("<Home>", &["normal · with eta"]);
    stepper.shows("<End>", &["applicative", "value after 3 steps"]);

    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("run.txt");
    stepper.press(&format!("x<Down><Enter>{}<Enter>", path.display()));
    let saved = std::fs::read_to_string(path).unwrap();
    let headings: Vec<_> =
        saved.lines().filter(|line| line.contains(" · ")).map(|line| line.replace(" · with eta", "")).collect();
    let steps = ["step 1 · E-AppAbs", "lambda · small-step · applicative", "step 2 · E-AppAbs", "step 3 · E-AppAbs"];
    assert_eq!(headings, [&["lambda · small-step · normal"][..], &steps].concat());
    stepper.shows("<Home>s<End>", &["applicative", "value after 3 steps"]);
    stepper.shows("<Home>", &["applicative"]);
}

#[test]
fn a_substitution_is_worked_in_one_notation() {
    let mut stepper = Stepper::open("lambda", "small", "(λx. λy. x y) y");
    stepper.shows("", &["M{x := N}", "by (λy. x y){x := y}"]);
    stepper.shows("B<End>", &["(λy. x y){x := y} = λy'. y y'", "(λy. M){x := N}", "not /"]);
    stepper.shows("<Esc>", &["E-AppAbs"]);
    Stepper::open("lambda", "small", "(λy. x y)[y/x]").shows("<End>", &["(λy. x y)[y/x] = λy'. y y'", "not :="]);
}

#[test]
fn a_card_binds_with_an_arrow_and_no_true_judgment_is_crossed_out() {
    Stepper::open("stlc", "type", "λx:σ → τ. x").shows("<End>", &["σ ↦ σ → τ", "not  = "]);
    let mut stepper = Stepper::open("stlc", "type", "|- (\\x:Bool. x) true : Nat");
    stepper.shows("", &["claimed type Nat"]);
    stepper.shows("<End>", &["claimed type Nat", "true : Bool, not Nat as claimed", "not ✗", "not fails"]);
    Stepper::open("stlc", "type", "succ(true)").shows("<End>", &["∅ ⊢ true : Bool, not Nat", "not ✗"]);
    Stepper::open("stlc", "type", "succ(x)").shows("<End>", &["∅ ⊢ x : ? ✗"]);
    Stepper::open("arith", "big", "succ true").shows("<End>", &["true ⇓ true, not a numeric value", "not ✗"]);
}

#[test]
fn the_footer_has_the_keys_that_matter_and_the_help_has_them_all() {
    let footer = |stepper: &mut Stepper, keys: &str| stepper.press(keys).lines().last().unwrap().to_string();
    let mut stepper = Stepper::open("arith", "small", "succ (pred 0)\nsucc true");
    for hint in ["←→ step", "p practise", "x save", "Tab next term", "e edit", "? help", "q quit"] {
        assert!(footer(&mut stepper, "").contains(hint), "{hint}");
    }
    assert!(!footer(&mut stepper, "").contains("w why"));
    let stuck = footer(&mut stepper, "<Tab>");
    assert!(stuck.contains("w why") && !stuck.contains("p practise"), "{stuck}");
    let titles = GROUPS.iter().map(|group| group.title);
    stepper.shows("?", &titles.chain(bindings().map(|binding| binding.help)).chain(["not more"]).collect::<Vec<_>>());
}

#[test]
fn what_is_cut_has_a_marker_and_can_be_brought_in() {
    let mut stepper = Stepper::open("stlc", "small", "true");
    stepper.shows("r<Down><Down><Down><Down><Down>", &["with sums", "more: ←→", "not T-Case"]);
    stepper.shows(&"<Right>".repeat(20), &["T-Case"]);

    let mut stepper = Stepper::open("arith", "small", "if true then pred (succ (pred (succ 0))) else 0");
    stepper.columns = 34;
    stepper.shows("p<Enter>E-If<Enter>E-If<Enter>", &["more: PgUp PgDn", "not first branch"]);
    stepper.shows(&"<PageDown>".repeat(9), &["branch."]);

    let program: String = (0..40).map(|number| format!("x{number} := {number};\n")).collect();
    let mut stepper = Stepper::open("imp", "small", &(program + "last := 1"));
    stepper.shows("", &["v shows all", "not last := 1"]);
    stepper.shows("v<End>", &["last := 1"]);
}

#[test]
fn the_editor_keeps_what_was_typed() {
    let mut stepper = Stepper::with(Settings::default(), "two = succ 1\npred two", Options::default());
    stepper.shows("e)<Enter>", &["pred two)", "closes nothing"]);
    stepper.shows("<Esc>e", &["pred two)"]);
    stepper.shows("<Backspace><Home>iszero (<End>)<Enter>", &["term 2/2", "iszero (pred (succ (succ 0)))"]);
    stepper.driver.send(&Event::Paste("x := 1;\rx := x + 1\r".into()));
    stepper.shows("<Enter>", &["paso · imp", "term 3/3"]);
    stepper.shows("<Tab>", &["paso · arith", "term 1/3"]);
}

#[test]
fn saving_asks_before_it_overwrites() {
    let folder = tempfile::tempdir().unwrap();
    let (path, mut stepper) = (folder.path().join("a.md"), Stepper::open("arith", "small", "pred (pred 0)"));
    std::fs::write(&path, "mine").unwrap();
    stepper.columns = 200;
    stepper.shows("x<Enter>", &["step.tex"]);
    stepper.shows("mine.typ", &["│ mine.typ ", "not step.tex"]);
    stepper.shows("<Esc>x<Enter><Left><Left><Left><Left>2", &["│ step2.tex "]);
    stepper.shows(&format!("<Esc>x<Down><Enter>{}<Enter>", path.display()), &["exists"]);
    stepper.press("n<Enter>");
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "mine");
    stepper.shows("<Enter>y<Enter>", &["saved"]);
    assert_eq!(std::fs::read_to_string(&path).unwrap().matches("\\dfrac").count(), 3);
}

#[test]
fn a_file_that_cannot_be_written_leaves_its_name_to_be_corrected() {
    let folder = tempfile::tempdir().unwrap();
    let mut stepper = Stepper::open("arith", "small", "pred 0");
    stepper.columns = 200;
    let path = folder.path().join("missing").join("a.md");
    stepper.shows(&format!("x<Enter>{}<Enter>", path.display()), &["Save as", "cannot write", "not saved"]);
    std::fs::create_dir(path.parent().unwrap()).unwrap();
    stepper.shows("<Enter>", &["saved", "not Save as"]);
}

#[test]
fn playing_asks_for_a_timer_until_the_run_ends_or_a_key_stops_it() {
    let mut stepper = Stepper::open("arith", "small", "pred (pred 2)");
    let sets_timer =
        |stepper: &mut Stepper, event| matches!(stepper.app_mut().handle(&event), Some(Request::SetTimer { .. }));
    assert!(sets_timer(&mut stepper, Event::Key(KeyCode::Char('.').into())) && sets_timer(&mut stepper, Event::Timer));
    stepper.shows("", &["playing · step 2"]);
    assert!(!sets_timer(&mut stepper, Event::Timer));
    stepper.shows("", &["value after 2 steps", "not playing"]);
    stepper.press("<Home>.<Home>");
    assert!(!sets_timer(&mut stepper, Event::Timer));
    stepper.shows("", &["step 1 of 2", "not playing"]);
}

#[test]
fn a_saved_file_is_reloaded_and_a_broken_one_is_not() {
    let folder = tempfile::tempdir().unwrap();
    let (program, rules) = (folder.path().join("a.arith"), folder.path().join("a.rules"));
    std::fs::write(&program, "succ true").unwrap();
    std::fs::write(&rules, "extends arith").unwrap();
    let settings = Settings {
        setup: Setup { files: vec![crate::terminal::files::read_file(&rules).unwrap()], ..Setup::default() },
        ..Settings::default()
    };
    let workspace = Workspace::open(&settings, &[], &crate::terminal::files::read_file(&program).unwrap()).unwrap();
    let mut stepper = Stepper::watching(App::new(settings, Some(workspace), Options::default()), &[&program, &rules]);
    for (path, text, wanted) in [
        (&rules, "extends arith\n--- E-Mine\nsucc true -> 0", &["E-Mine", "reloaded"][..]),
        (&rules, "extends arith\n--- E-Mine\nsucc true -> t9", &["nothing binds", "last good version", "│ → 0 "]),
        (&rules, "extends arith\n--- E-Other\nsucc true -> false", &["E-Other", "not last good"]),
        (&program, "pred (succ true)", &["│ → pred false"]),
        (&program, "# paso: --mode type\npred 0", &["typing", "pred 0 : Nat"]),
        (&program, "# paso: --mode tipe\npred 0", &["no mode `tipe`", "last good version"]),
        (&program, "pred 0", &["small-step"]),
    ] {
        std::fs::write(path, text).unwrap();
        assert!(stepper.driver.tick());
        stepper.shows("", wanted);
    }
}

#[test]
fn files_that_run_together_are_each_reloaded() {
    let folder = tempfile::tempdir().unwrap();
    let prelude = folder.path().join("prelude.arith");
    std::fs::write(&prelude, "n = 0").unwrap();
    let sources = vec![crate::terminal::files::read_file(&prelude).unwrap(), Source::new("<term>", "iszero n")];
    let workspace = Workspace::of_file(&Settings::default(), &Source::joined(sources)).unwrap();
    let app = App::new(Settings::default(), Some(workspace), Options::default());
    let mut stepper = Stepper::watching(app, &[&prelude]);
    stepper.columns = 200;
    for (text, wanted) in [
        ("n = succ 0", &["E-IsZeroSucc", "reloaded"][..]),
        ("n = scc 0", &["did you mean `succ`", "last good version"]),
        ("n = pred 0\nscc n", &["E-PredZero", "left out", "prelude.arith:2"]),
    ] {
        std::fs::write(&prelude, text).unwrap();
        assert!(stepper.driver.tick());
        stepper.shows("", wanted);
    }
}

#[test]
fn a_very_large_tree_can_be_moved_through() {
    let mut stepper = Stepper::open(
        "imp",
        "big",
        &format!("n := 20000; {}", include_str!("../../../benches/workloads/sum.imp").lines().last().unwrap()),
    );
    // Seq, Ass and Num, then 13 rules a turn, then While-F, Low and two Var.
    stepper.shows("<End>", &["rule 1 of 260,007", "s ↦ 200010000"]);
    stepper.shows("fWhile-F<Enter>", &["rule 260,004 of", "While-F"]);
    stepper.shows("u<Down>", &["rule 259,992 of", "Low"]);
    stepper.shows("<Left>", &["at rule 4\n"]);
}

#[test]
fn the_picker_offers_every_example() {
    let mut stepper = Stepper::new(App::new(Settings::default(), None, Options::default()));
    stepper.shows("<End><Enter>", &["paso · copl-evalcontml4"]);
    let folders = crate::languages::catalog::languages().filter_map(|language| {
        std::fs::read_dir(format!("{}/examples/{}", env!("CARGO_MANIFEST_DIR"), language.name)).ok()
    });
    assert_eq!(folders.map(Iterator::count).sum::<usize>(), EXAMPLES.len());
    for (index, picked) in EXAMPLES.iter().enumerate() {
        let path = format!("{}/examples/{}", env!("CARGO_MANIFEST_DIR"), picked.path);
        let output = crate::run(["eval", "--input", "0", "--lang", picked.language(), &path], b"");
        assert!(output.code == 0 && output.stderr.is_empty(), "{path}: {output:?}");
        let source = crate::terminal::files::read_file(path.as_ref()).unwrap();
        let workspace = Workspace::of_file(&Settings::default(), &source).unwrap();
        let mut by_path = Stepper::new(App::new(Settings::default(), Some(workspace), Options::default()));
        assert_eq!(by_path.press(""), example(index, Options::default()).press(""));
        assert!(!picked.text.contains("Flags:"));
    }
}

#[test]
fn the_guide_lists_each_key_as_the_keymap_has_it() {
    let guide = include_str!("../../../docs/reference/stepper.md");
    for binding in bindings() {
        let row = format!("| `{}` | {} |", binding.names().join("` `"), binding.help);
        assert!(guide.contains(&row), "{row}");
    }
    assert!(SYNONYMS.iter().all(|&(key, _)| guide.contains(&format!("`{}`", key_name(key)))));
}

#[test]
fn the_picker_is_searched_after_a_slash() {
    let mut stepper = Stepper::new(App::new(Settings::default(), None, Options::default()));
    stepper.shows("/qqq<Enter>", &["none has /qqq", "not minilisp"]);
    stepper.shows("<Esc>", &["minilisp", "/ search"]);
    stepper.press("/");
    stepper.driver.send(&Event::Paste("tapl subtyp".into()));
    stepper.shows("", &["/tapl subtyp", "a record with more fields", "not System F"]);
    stepper.press("<Esc>");
    stepper.shows("/imp GCD<Enter>", &["paso · imp"]);
}
