//! Practice, as a student meets it by its keys.

use std::path::Path;

use crate::limits::CHOICES;
use crate::stepper::practice::keys::KEYS as PRACTICE_KEYS;
use crate::terminal::files::read_file;
use crate::tests::*;

const EITHER: &str = "format 2\nextends arith\nt ::= ... | either(t, t)\n\n\
    t1 ⇓ v\n--- B-Left\neither(t1, t2) ⇓ v\n\nt2 ⇓ v\n--- B-Right\neither(t1, t2) ⇓ v";

/// A round on all the terms of a text, as `paso practice` starts it.
fn round(words: &str, mode: &str, text: &str) -> Stepper {
    let mut stepper = Stepper::open(words, mode, text);
    stepper.app_mut().open(PRACTICE);
    stepper
}

fn round_under(rules: &str, mode: Option<&str>, text: &str) -> Stepper {
    let setup = Setup { files: vec![Source::new("test.rules", rules)], ..Setup::default() };
    let settings = Settings { setup, mode: mode.map(String::from), ..Settings::default() };
    let mut stepper = Stepper::with(settings, text, Options::default());
    stepper.app_mut().open(PRACTICE);
    stepper
}

#[test]
fn a_mistake_gets_a_reason_then_a_hint_and_tab_gives_the_answer() {
    let mut stepper = Stepper::open("arith funny1", "small", "succ (if true then 0 else 1)");
    stepper.shows("p<Enter>", &["only because a smaller part", "not Hint", "not → 1"]);
    stepper.shows("<Enter>", &["Hint: look for a place where E-IfTrue applies"]);
    stepper.shows("<Right><Enter>esucc<Enter>E-Funny1<Enter>succ (succ 0)<Enter>", &["complete"]);
    stepper.shows("<Enter>value<Enter><Enter>", &["Score: 4 of 5 right at the first try. Missed: E-IfTrue.", "│   2 "]);
    let mut stepper = Stepper::open("stlc", "type", "λx. x");
    stepper.shows("pT-Abs<Enter><Tab>", &["The answer is T-Var"]);
    stepper.shows("b -> b<Enter><Enter>", &["Score: 2 of 3"]);
    Stepper::open("imp", "big", "x := 1").shows("pAss<Enter>Num<Enter>{x = 1}<Enter><Enter>", &["Score: 3 of 3"]);
}

#[test]
fn a_result_is_right_up_to_the_names_that_do_not_matter() {
    let beta = |result: &str, wanted: &str| {
        round("lambda", "small", "(λx. λy. x y) y").shows(&format!("<Enter>E-AppAbs<Enter>{result}<Enter>"), &[wanted]);
    };
    beta("\\y. y y", "a captured variable");
    beta("\\z. y z", "complete");
    round("stlc", "type", "λx. x").shows("T-Abs<Enter>T-Var<Enter>Nat -> Nat<Enter>", &["Right.", "most general"]);
    round("stlc", "type", "λx. x").shows("T-Abs<Enter>T-Var<Enter>a -> b<Enter>", &["No:"]);
    // The context has fixed which unknown is which.
    let mut stepper = round("stlc", "type", "λx. λy. x");
    stepper.shows("T-Abs<Enter>T-Abs<Enter>T-Var<Enter>", &["x:a, y:b ⊢ x : a"]);
    stepper.shows("a -> b<Enter>", &["No:"]);
    stepper.shows("b -> a<Enter>", &["Right."]);
    let mut stepper = round("imp", "big", "x := 1; skip");
    stepper.shows("Seq<Enter>Ass<Enter>Num<Enter>σ1<Enter>", &["not Right."]);
    stepper.shows("σ0[x ↦ 1]<Enter>Skip<Enter>sigma1<Enter>", &["complete"]);
}

#[test]
fn names_are_offered_completed_and_taken_by_their_nicknames() {
    let mut stepper = round("lambda", "small", "λy. (λx. x) y y");
    stepper.shows("(\\x. x) y<Enter>", &["Right.", "E-AppAbs (β)", "E-App1 (μ)", "E-Abs (ξ, ζ)"]);
    stepper.shows("xi<Enter>mu<Enter>\\beta<Enter>", &["Score: 4 of 4", "What does the whole term step to?"]);
    let mut stepper = round("arith", "small", "pred (succ 0)");
    stepper.shows("<Enter>pred", &["E-PredZero  E-PredSucc  E-Pred", "not E-If", "Tab complete"]);
    stepper.shows("<Tab>", &["> E-PredZero ", "not The answer"]);
    stepper.shows("<Tab>", &["> E-PredSucc "]);
    stepper.shows("<Enter>", &["Right.", "Score: 2 of 2"]);
    round("arith", "small", "pred 0").shows("<Enter>qq<Tab>", &["> qq ", "not The answer"]);
    round("arith", "small", "pred 0").shows("<Enter><Down><Down>", &["> E-IfFalse "]);
    round("arith", "small", "pred 0").shows("<Enter>E-PredZeor<Enter>", &["did you mean E-PredZero?", "Score: 1 of 1"]);
}

#[test]
fn a_wrong_answer_leaves_the_field_and_can_be_recalled() {
    let mut stepper = round("arith", "small", "succ (pred 0)");
    stepper.shows("<Right><Enter>E-Pred<Enter>", &["No: E-Pred", "│ >   ", "↑ recall"]);
    stepper.shows("<Up>", &["> E-Pred "]);
    stepper.shows("<Down>E-Succ<Enter>E-PredZero<Enter>", &["Right.", "↑ edit the term"]);
    stepper.shows("0<Enter>", &["Write the whole term", "Score: 2 of 3"]);
    stepper.shows("succ (0<Enter><Up>", &["cannot be read", "> succ (0 "]);
    stepper.shows(")<Enter>", &["complete", "Score: 3 of 4"]);
    round("arith", "small", "pred 0").shows("<Enter>E-PredZero<Enter><Up>", &["> pred 0 "]);
}

#[test]
fn a_verdict_is_an_answer_that_may_be_right_or_wrong() {
    let cases = [
        ("arith", "small", "succ true", "it is a value", "It's stuck."),
        ("arith", "small", "succ 0", "stuck", "it is a value"),
        ("arith wrong", "small", "wrong", "stuck", "an error"),
        ("arith", "big", "succ true", "it is a value", "it is stuck"),
        ("imp", "big", "while true do skip", "stuck", "no derivation"),
        ("stlc", "type", "x", "T-Var", "it has no type"),
        ("stlc", "type", "succ(true)", "T-Pred", "ill-typed"),
        ("copl-nat", "plus", "Z plus Z is S(Z)", "P-Succ", "the claim is false"),
    ];
    for (language, mode, text, wrong, right) in cases {
        let mut stepper = round(language, mode, text);
        stepper.shows(&format!("{wrong}<Enter>"), &["No:", "Score: 0 of 1"]);
        stepper.shows(&format!("{right}<Enter>"), &["Right.", "Enter summary"]);
    }
    round("arith", "small", "succ (pred true)").shows("<Tab>", &["The answer is that it is stuck"]);
    round("arith", "small", "succ (if true then true else 0)").shows("stuck<Enter>", &["No:"]);
    round("stlc", "type", "succ(zero)").shows("no type<Enter>", &["No:"]);
    round("copl-nat", "plus", "Z plus Z is Z").shows("false claim<Enter>", &["No: the claim holds"]);
    let mut stepper = round("stlc", "type", "succ(true)");
    stepper.shows("T-Succ<Enter>no type<Enter>", &["No: the selected term, `true`, has a type"]);
    stepper.shows("T-True<Enter>", &["What goes in place of the ?", "not not Nat", "not fails"]);
    stepper.shows("no type<Enter>", &["The derivation fails here", "true : Bool, not Nat"]);
}

#[test]
fn the_first_screen_is_the_same_however_a_term_ends() {
    let cases = [
        ("arith", "small", ["pred (pred 0)", "succ (succ 0)", "pred (iszero true)"]),
        ("stlc", "small", ["isZero(zero)", "λx:Bool. x", "succ(true)"]),
        ("stlc", "type", ["λx:Bool. succ(zero)", "x", "succ(true)"]),
    ];
    for (language, mode, texts) in cases {
        let screens = texts.map(|text| {
            let mut stepper = round(language, mode, text);
            let term = stepper.navigator().printer.string(&stepper.navigator().task().term());
            let screen = stepper.press("");
            let rest = |line: &str| if line.contains(&format!(" {term} ")) { String::new() } else { line.into() };
            screen.lines().map(rest).collect::<Vec<_>>()
        });
        assert_eq!(screens[0], screens[1]);
        assert_eq!(screens[0], screens[2]);
    }
}

#[test]
fn a_type_that_the_problem_names_keeps_its_name() {
    let up_to_the_root = "T-Abs<Enter>T-Abs<Enter>T-Var<Enter>τ -> σ<Enter>";
    for (answer, reply) in [("τ -> σ -> τ", "No:"), ("Nat -> τ -> Nat", "No:"), ("σ -> τ -> σ", "Right.")] {
        round("stlc", "type", "λx:σ. λy:τ. x").shows(&format!("{up_to_the_root}{answer}<Enter>"), &[reply]);
    }
}

#[test]
fn a_rule_with_rivals_is_asked_for_once_its_premise_has_decided_it() {
    let mut stepper = round("arith", "big", "if false then 0 else true");
    stepper.shows("", &["false ⇓ ?", "─ ?", "This premise comes first"]);
    stepper.shows("B-IfFalse<Enter>", &["a goal that waits", "Score: 0 of 0"]);
    stepper.shows("B-Value<Enter>", &["false ⇓ false", "─ ?", "not    true ⇓ ?"]);
    stepper.shows("B-IfTrue<Enter>", &["No:", "expected `true`"]);
    stepper.shows("B-IfFalse<Enter>B-Value<Enter>true<Enter>", &["complete", "Score: 3 of 4"]);
    round("arith", "big", "if 0 then 0 else 0").shows("B-Value<Enter>B-IfTrue<Enter>", &["No:", "not fails here"]);
    round("arith", "big", "if 0 then 0 else 0").shows("stuck<Enter>", &["Right. `if 0 then 0 else 0` is stuck."]);
}

#[test]
fn each_of_several_right_answers_is_taken() {
    for (choice, branch, result) in [("B-Left", "B-IfTrue", "0"), ("B-Right", "B-IfFalse", "true")] {
        let keys = format!("{choice}<Enter>B-Value<Enter><Tab>{branch}<Enter>B-Value<Enter>{result}<Enter>");
        round_under(EITHER, Some("big"), "if either(true, false) then 0 else true").shows(&keys, &["Score: 5 of 6"]);
    }
    round_under(EITHER, Some("big"), "succ either(true, 0)")
        .shows("B-Succ<Enter>B-Left<Enter>", &["B-Left applies here, but", "Score: 1 of 1"]);
    // The run goes on from the step that was chosen.
    let mut stepper = round_under("extends lambda\n\nN -> N'\n--- E-Any\nM N -> M N'", None, "(λx. z) ((λy. y) w)");
    stepper
        .shows("(\\y. y) w<Enter>E-Any<Enter>β<Enter>(\\x. z) w<Enter><Enter>", &["│   (λx. z) w ", "Score: 4 of 4"]);
    // Where rules guess, the search stops at one tree, and a student may build another.
    let deduction = include_str!("../../../examples/rules/deduction.rules");
    round_under(deduction, None, "p, q |- p ∨ q").shows("∨I1<Enter>Hyp<Enter>", &["complete", "p, q ⊢ p "]);
    round_under(deduction, None, "p, q |- p ∨ q").shows("∨I2<Enter>Hyp<Enter>", &["complete", "p, q ⊢ q "]);
}

#[test]
fn a_round_goes_through_its_terms_and_ends_in_a_summary() {
    let mut stepper = round("arith", "small", "pred 0\niszero 0\nsucc true");
    stepper.shows("<Enter>E-Pred<Enter><Tab><Tab>", &["term 1/3", "Enter next step"]);
    stepper.shows("<Enter>value<Enter>", &["Enter next term"]);
    stepper.shows("<Enter>", &["term 2/3", "Score: 2 of 4 right at the first try"]);
    stepper.shows("<Esc>", &["Summary", "E-PredZero (2 times): The predecessor of zero is zero."]);
    stepper.shows("p", &["term 2/3", "Which subterm"]);
    stepper.driver.send(&Event::Key(KeyPress { code: KeyCode::Char('n'), modifiers: Modifiers::CTRL }));
    stepper.shows("value<Enter>stuck<Enter><Enter>", &["Score: 2 of 5", "E-PredZero", "stuck: A stuck term"]);
    stepper.shows("p", &["term 1/3", "Score: 0 of 0"]);
    stepper.press("<Tab><Esc>q");
    let exit_text = stepper.app_mut().exit_text().join("\n");
    assert!(
        stepper.driver.has_quit && exit_text.starts_with("Score: 0 of 1") && exit_text.contains("E-PredZero"),
        "{exit_text}"
    );
}

#[test]
fn a_program_is_given_its_number_and_a_limit_is_no_verdict() {
    let mut stepper = round("imp", "small", "input x");
    stepper.shows("", &["The program reads a number"]);
    stepper.shows("<Esc>", &["Enter give the number"]);
    stepper.shows("<Enter>6<Enter><Enter><Tab>(skip, {x = 6})<Enter>", &["complete", "Score: 2 of 3"]);
    let limits = Limits { rules: 2, ..Limits::default() };
    let settings = Settings { mode: Some("big".into()), limits, ..Settings::default() };
    let mut stepper = Stepper::with(settings, "pred (pred (pred 0))", Options::default());
    stepper.shows("p", &["nothing to practise here: gave up", "not Which rule"]);
    stepper.app_mut().open(PRACTICE);
    stepper.shows("stuck", &["nothing to practise", "limit", "Score: 0 of 0"]);
}

/// The search for a step of `go(t)` never ends. So nothing tells whether `box(go(t))` is a value, or `bad(go(t))` an error.
const BOXES: &str = "format 2
language boxes
t ::= done | tick | go(t) | box(t) | bad(t) | two(t, t) | any(t, t) | first(t, t)
v ::= done | box(t) where t ↛
e ::= bad(t) where t ↛
values v
errors e
judgment small: t → t' gives t'
judgment big: t ⇓ t' gives t'

go(go(t)) → t'
--- Go
go(t) → t'

--- Tick
tick → done

t2 → t2'
--- Right
two(t1, t2) → two(t1, t2')

t1 → t1'
--- Any1
any(t1, t2) → t1'

t2 → t2'
--- Any2
any(t1, t2) → t2'

--- Open
box(t) ⇓ done

t1 ⇓ t1'    t2 ⇓ t2'
--- First
first(t1, t2) ⇓ t2'

--- Bad
bad(t) ⇓ bad(t)
";

/// A round under those rules, with limits that are soon met.
fn round_in_boxes(mode: &str, text: &str) -> Stepper {
    let setup = Setup { files: vec![Source::new("boxes.rules", BOXES)], ..Setup::default() };
    let limits = Limits { rules: 200, work: 20_000, ..Limits::default() };
    let settings = Settings { setup, mode: Some(mode.into()), limits, ..Settings::default() };
    let mut stepper = Stepper::with(settings, text, Options::default());
    stepper.app_mut().open(PRACTICE);
    stepper
}

#[test]
fn an_answer_that_a_limit_leaves_undecided_is_not_wrong() {
    round_in_boxes("big", "box(tick)").shows("value<Enter>", &["No: `box(tick)` is not a value"]);
    round_in_boxes("big", "box(go(done))").shows("value<Enter>", &["cannot tell whether", "not No:"]);
    round_in_boxes("big", "first(bad(go(done)), box(done))")
        .shows("First<Enter>error<Enter>", &["cannot tell whether the result is an error", "not No:"]);
    round_in_boxes("small", "two(box(go(done)), tick)")
        .shows("box(go(done))<Enter>", &["No: no rule gives `box(go(done))` a step", "not not a value"]);
    // Any2 may give a step that is not found.
    let derived = "tick<Enter>Any1<Enter>Tick<Enter>tick<Enter>";
    round_in_boxes("small", "any(tick, done)").shows(derived, &["No: it does not step to `tick`"]);
    round_in_boxes("small", "any(tick, go(done))").shows(derived, &["cannot tell whether it steps to", "not No:"]);
}

#[test]
fn a_result_beyond_the_derivations_that_are_listed_is_not_wrong() {
    let rules = "format 2\nextends arith\nt ::= ... | pick(t1, …, tn)\n\n--- B-Pick\npick(v1, …, vi, …, vn) ⇓ vi";
    let numbers: Vec<_> = (0..=CHOICES).map(|number| number.to_string()).collect();
    round_under(rules, Some("big"), &format!("pick({})", numbers.join(", ")))
        .shows(&format!("B-Pick<Enter>{CHOICES}<Enter>"), &["cannot tell whether", "not No:"]);
    round_under(rules, Some("big"), "pick(0, 1)").shows("B-Pick<Enter>2<Enter>", &["No: B-Pick does not give `2`"]);
}

fn save(stepper: &mut Stepper, path: &Path, text: &str) {
    std::fs::write(path, text).unwrap();
    assert!(stepper.driver.tick());
}

#[test]
fn saving_a_file_ends_no_practice_unless_the_term_has_changed() {
    let folder = tempfile::tempdir().unwrap();
    let (program, rules) = (folder.path().join("a.arith"), folder.path().join("a.rules"));
    std::fs::write(&program, "succ (pred 0)").unwrap();
    std::fs::write(&rules, "extends arith").unwrap();
    let setup = Setup { files: vec![read_file(&rules).unwrap()], ..Setup::default() };
    let settings = Settings { setup, ..Settings::default() };
    let workspace = Workspace::open(&settings, &[], &read_file(&program).unwrap()).unwrap();
    let app = App::new(settings, Some(workspace), Options::default());
    let mut stepper = Stepper::watching(app, &[&program, &rules]);
    stepper.press("p<Right><Enter>E-Succ<Enter>E-Pr");
    let unchanged = ["> E-Pr ", "─ E-Succ", "Score: 2 of 2"];
    for (path, text) in [
        (&program, "# a remark\nsucc  (pred 0)"),
        (&program, "iszero 0\nsucc (pred 0)"),
        (&program, "iszero 0\nsucc (pred"),
        (&program, "iszero 0\nsucc (pred 0)\n"),
        (&rules, "extends arith\n--- E-Mine\nsucc true -> 0"),
    ] {
        save(&mut stepper, path, text);
        stepper.shows("<End>", &unchanged);
    }
    save(&mut stepper, &rules, "extends arith\n--- E-Other\npred 0 -> true\n");
    stepper.shows("", &["another derivation", "Which subterm", "Score: 2 of 2"]);
    save(&mut stepper, &program, "pred 1");
    stepper.shows("", &["the term has changed", "Score: 2 of 2", "not Which"]);
    stepper.app_mut().open(PRACTICE);
    save(&mut stepper, &program, "iszero 1");
    stepper.shows("", &["the term has changed", "◂ iszero 1 ▸"]);
}

#[test]
fn the_help_has_the_rules_and_the_guide_has_its_keys() {
    round("stlc", "type", "true").shows("?", &["Ctrl-N", "∅ ⊢ true : ?", "T-Var"]);
    for (keys, help) in PRACTICE_KEYS {
        let row = format!("| `{}` | {help} |", keys.replace(' ', "` `"));
        assert!(include_str!("../../../docs/reference/practice.md").contains(&row), "{row}");
    }
}

#[test]
fn random_keys_and_sizes_keep_a_round_in_its_bounds() {
    use KeyCode::*;
    let keys =
        [Enter, Enter, Tab, Tab, Tab, BackTab, Up, Down, Left, Right, PageDown, Esc, Char('p'), Char('?'), Char('w')];
    for (seed, example) in EXAMPLES.iter().enumerate().step_by(3) {
        let (mut rng, ascii) = (Rng::with_seed(seed as u64), seed % 2 == 1);
        let settings =
            Settings { limits: Limits { steps: 200, rules: 500, ..Limits::default() }, ..Settings::default() };
        let workspace = Workspace::of_file(&settings, &Source::new(example.path, example.text)).unwrap();
        let mut app = App::new(settings, Some(workspace), Options { ascii, ..Options::default() });
        app.open(PRACTICE);
        for _ in 0..60 {
            app.handle(&Event::Key(rng.choice(keys).unwrap().into()));
            let (columns, rows) = (rng.usize(24..100), rng.usize(9..30));
            let lines = app.screen(columns, rows).lines;
            assert_eq!(lines.len(), rows, "{}", example.path);
            let fits = |line: &crate::syntax::Text| line.width() <= columns && (!ascii || line.as_str().is_ascii());
            assert!(lines.iter().all(fits), "{}: {lines:?}", example.path);
        }
    }
}
