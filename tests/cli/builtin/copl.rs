//! The systems of *Concepts of Programming Languages*, and derivations that are written with braces.

use serde_json::json;

use crate::{answers, json, rule_names, run, says};

struct Goal {
    system: &'static str,
    /// All but its last part, which is `right` and not `wrong`.
    start: &'static str,
    right: &'static str,
    wrong: &'static str,
}

const fn goal(system: &'static str, start: &'static str, right: &'static str, wrong: &'static str) -> Goal {
    Goal { system, start, right, wrong }
}

#[rustfmt::skip]
const GOALS: &[Goal] = &[
    goal("Nat", "S(S(S(Z))) times S(Z) is", "S(S(S(Z)))", "S(S(S(S(Z))))"),
    goal("CompareNat1", "S(Z) is less than", "S(S(S(S(Z))))", "S(Z)"),
    goal("CompareNat2", "S(Z) is less than", "S(S(S(Z)))", "S(Z)"),
    goal("CompareNat3", "S(Z) is less than", "S(S(S(Z)))", "Z"),
    goal("EvalNatExp", "S(Z) + S(Z) * Z evalto", "S(Z)", "Z"),
    goal("ReduceNatExp", "(Z + Z) * (Z + S(Z)) --->", "(Z + Z) * S(Z)", "Z * S(Z)"),
    goal("ReduceNatExp", "(Z + Z) * (Z + S(Z)) -d->", "Z * (Z + S(Z))", "(Z + Z) * S(Z)"),
    goal("ReduceNatExp", "(Z + Z) * (Z + S(Z)) -*->", "Z * S(Z)", "S(Z)"),
    goal("EvalML1", "10 - 3 - -2 * if 2 < 1 then 0 else 1 + 1 evalto", "11", "10"),
    goal("EvalML1Err", "if true then 2 * (1 < 2) else 0 evalto", "error", "0"),
    goal("EvalML2", "a = 1, b = 2, a = 3 |- let b = a * b in a + b evalto", "9", "3"),
    goal("EvalML3", "|- let n = 1 in let f = fun x -> x + n in let n = 10 in f n evalto", "11", "20"),
    goal("EvalML3", "n = 1 |- let rec f = fun x -> f n in f evalto", "(n = 1)[rec f = fun x -> f n]", "(n = 1)[rec f = fun y -> f n]"),
    goal("NamelessML3", "a, b |- let rec f = fun x -> f a in f b ==>", "let rec . = fun . -> #2 #4 in #1 #2", "let rec . = fun . -> #1 #4 in #1 #2"),
    goal("EvalNamelessML3", "7, 2 |- (fun . -> #3 - #1) #1 evalto", "5", "0"),
    goal("EvalML4", "|- match 1 + 1 :: 3 :: [] with [] -> [] | h :: t -> t :: h :: [] evalto", "(3 :: []) :: 2 :: []", "3 :: [] :: 2 :: []"),
    goal("EvalML5", "a = 9 |- match 5 :: 2 :: [] with [] -> 0 | a :: [] -> a | a :: b :: _ -> a - b evalto", "3", "7"),
    goal("EvalML5", "(a :: _) :: b matches (1 :: []) :: [] when", "(a = 1, b = [])", "(b = [], a = 1)"),
    goal("EvalML5", "_ :: [] doesn't match", "1 :: 2 :: []", "1 :: []"),
    goal("TypingML4", "x : int, x : bool |- fun f -> f x :: [] :", "(bool -> int) -> int list", "(int -> int) -> int list"),
    goal("PolyTypingML4", "|- let id = fun x -> x in if id true then id 1 else 0 :", "int", "bool"),
    goal("PolyTypingML4", "k : 'a. 'a -> 'b -> 'a |- k 1 :", "'b -> int", "bool -> int"),
    goal("PolyTypingML4", "|- fun x -> let y = x in y :", "'a -> 'a", "'a -> 'b"),
    goal("PolyTypingML4", "|- let f = fun x -> let g = fun y -> x in g in f 1 true :", "int", "bool"),
    goal("PolyTypingML4", "|- fun x -> let id = fun y -> y in id x :", "'a1 -> 'a1", "'a1 -> 'a2"),
    goal("EvalContML1", "2 * 3 >> {_ - 1} >> {10 - _} evalto", "5", "3"),
    goal("EvalContML4", "|- 1 + letcc k in 10 * k 5 evalto", "6", "51"),
    goal("EvalRefML3", "@a = 1, @b = 2 / r = @a |- (r := 5) * (r := !r + 1) evalto", "30 / @a = 6, @b = 2", "30 / @a = 5, @b = 2"),
    goal("EvalRefML3", "|- ref (ref 1) evalto", "@q / @p = 1, @q = @p", "@p / @p = 1, @p = @p"),
    goal("While", "while (!(n <= 0) && true) do p := p * n; n := n - 1 changes p = 1, n = 3 to", "p = 6, n = 0", "p = 3, n = 0"),
];

fn lang(command: &str, system: &str) -> String {
    format!("{command} --lang copl-{system} -")
}

#[test]
fn a_goal_holds_with_its_result_and_with_no_other() {
    for Goal { system, start, right, wrong } in GOALS {
        answers(&lang("eval", system), &format!("{start} {right}"), json!({"holds": true}));
        // A search by transitivity alone has no end, so it refutes nothing.
        let verdict = if *system == "CompareNat1" { json!(null) } else { json!(false) };
        answers(&lang("eval --max-work 1000000", system), &format!("{start} {wrong}"), json!({"holds": verdict}));
    }
}

#[test]
fn the_source_of_each_system_runs_on_its_own() {
    let path = format!("{}/copl-source.rules", env!("CARGO_TARGET_TMPDIR"));
    for Goal { system, start, right, .. } in GOALS {
        let source = run(&format!("rules --source --lang copl-{system}"), "").stdout;
        assert!(!source.contains("\nextends "), "{system}");
        std::fs::write(&path, source.replacen("language copl-", "language my-", 1)).unwrap();
        let goal = format!("{start} {right}");
        let own = crate::verified(["eval", "--format", "json", "--rules", &path, "-e", &goal], b"");
        assert!(own.stdout.contains("\"holds\":true"), "{system}: {own:?}");
    }
}

/// An outline, rewritten with braces.
fn with_braces(outline: &str) -> String {
    let mut text = String::new();
    let mut open = 0;
    for line in outline.lines().filter(|line| line.contains(" by ")) {
        let depth = (line.len() - line.trim_start().len()) / 2;
        text += &"};".repeat(open - depth);
        text += &format!("{}\n{{\n", line.replace(" by ", "\nby "));
        open = depth + 1;
    }
    text + &"}".repeat(open)
}

#[test]
fn each_derivation_is_graded_correct_and_not_under_another_result() {
    for Goal { system, start, right, wrong } in GOALS {
        let outline = run(&lang("trace --layout outline --ascii --width 9999", system), &format!("{start} {right}"));
        let written = with_braces(&outline.stdout);
        answers(&lang("grade", system), &written, json!({"correct": true, "complete": true}));
        let (_, rest) = written.split_once("\nby ").unwrap();
        answers(&lang("grade", system), &format!("{start} {wrong} by {rest}"), json!({"correct": false}));
    }
}

#[test]
fn the_rules_have_the_names_of_the_book() {
    let derives = |system, goal, expected: &str| {
        let answer = json(&lang("trace", system), goal);
        let mut names = rule_names(&answer["derivation"]);
        names.sort_unstable();
        assert_eq!(names.join(" "), expected);
    };
    derives("EvalML3", "a = 1, b = 2 |- a evalto 1", "E-Var1 E-Var2");
    derives("EvalML4", "a = 1, b = 2 |- a evalto 1", "E-Var");
    derives("EvalML1Err", "(1 < true) + 2 evalto error", "E-Bool E-LtBoolR E-PlusErrorL");
    derives("EvalContML1", "1 < 2 evalto true", "B-Lt C-EvalR C-Lt C-Ret E-BinOp E-Int E-Int");
    derives("ReduceNatExp", "Z + Z -*-> Z + Z", "MR-Zero");
    derives("ReduceNatExp", "Z * Z * Z -*-> Z", "MR-Multi MR-One MR-One R-Times R-Times R-TimesL T-Zero T-Zero");
    derives("CompareNat1", "Z is less than S(S(Z))", "L-Succ L-Succ L-Trans");
}

#[test]
fn a_frame_keeps_the_parentheses_of_its_operand() {
    let command = lang("trace --layout outline", "evalcontml4");
    says(&command, "2 * (3 - 1)", 0, &["{⊢ _ * (3 - 1)}"]);
    says(&command, "2 - 3 * 1", 0, &["{⊢ _ - 3 * 1}"]);
    says(&command, "(1 :: []) :: []", 0, &["{(1 :: []) :: _}"]);
    says(&command, "(fun x -> x) (fun y -> y) (-1)", 0, &["{⊢ _ (fun y -> y)}", "{⊢ _ (-1)}"]);
}

#[test]
fn what_the_book_refuses_is_refused() {
    says(&lang("eval", "evalml4"), "match [] with [] -> 0 | a :: a -> 1", 2, &["names `a` twice"]);
    says(&lang("eval", "evalml5"), "(a :: _) :: a matches [] when ()", 2, &["names `a` twice"]);
    says(&lang("eval", "evalml2"), "fun x -> x", 2, &["--lang copl-evalml3"]);
    answers(&lang("eval", "while"), "y := 1 changes x = 0 to x = 0, y = 1", json!({"holds": false}));
    answers(&lang("eval", "evalnamelessml3"), "5 |- #0 evalto 5", json!({"holds": false}));
    answers(&lang("eval", "typingml4"), "let i = fun x -> x in i i", json!({"outcome": "ill-typed"}));
}

#[test]
fn a_written_scheme_has_any_of_the_variables_that_the_environment_lacks() {
    let graded = |scheme: &str, is_correct: bool| {
        let written = format!(
            "z : 'c |- let k = fun x -> fun y -> z in 1 : int by T-Let {{
               z : 'c |- fun x -> fun y -> z : 'a -> 'b -> 'c ?;
               z : 'c, k : {scheme} |- 1 : int by T-Int {{}} }}"
        );
        answers(&lang("grade", "polytypingml4"), &written, json!({"correct": is_correct}));
    };
    graded("'a 'b. 'a -> 'b -> 'c", true);
    graded("'q 'p. 'p -> 'q -> 'c", true);
    graded("'b. 'a -> 'b -> 'c", true);
    graded("'a -> 'b -> 'c", true);
    graded("'a 'b 'c. 'a -> 'b -> 'c", false);
    graded("'a. 'a -> 'a -> 'c", false);
    graded("'c. 'c -> 'b -> 'c", false);
}

#[test]
fn an_inferred_type_has_variables_of_its_own() {
    answers(&lang("eval", "polytypingml4"), "z : 'a |- fun x -> z : ?", json!({"result": "'b -> 'a"}));
}

#[test]
fn the_names_of_the_rules_functions_are_free_for_programs() {
    let program = "let update = fun x -> x + 1 in let lookup = update (1) in let read = lookup in read";
    answers(&lang("eval", "evalrefml3"), program, json!({"result": "2"}));
}

#[test]
fn braces_are_read_as_students_write_them() {
    let written = "
        // by Nobody {
        x = 1,
          y = 2 |- x (* the first (* of two *) by E-Var1 { *)
            < 3 evalto true
        by E-Lt
        {
          x = 1, y = 2 |- x evalto 1 by E-Var2 { x = 1 |- x evalto 1 by E-Var1{}; };
          x = 1, y = 2 |- 3 evalto 3
            by E-Int {}; 1 is less than 3 by B-Lt {
          };
        };";
    answers(&lang("grade", "evalml2"), written, json!({"correct": true, "complete": true}));
    answers(&lang("grade", "evalml2"), &written.replace("E-Int", "E-Bool"), json!({"correct": false, "line": 9}));
    let sequence = "skip; skip changes x = 0 to x = 0 by C-Seq {
        skip changes x = 0 to x = 0 by C-Skip {}; skip changes x = 0 to x = 0 by C-Skip {} }";
    answers(&lang("grade", "while"), sequence, json!({"correct": true, "complete": true}));
    let step = "pred (pred 0) -> pred 0 by E-Pred { pred 0 -> 0 by E-PredZero {} }";
    answers("grade --lang arith -", step, json!({"correct": true, "complete": true}));
}

#[test]
fn a_judgment_left_for_later_makes_the_work_unfinished() {
    let command = lang("grade", "nat");
    let unfinished = json!({"correct": true, "complete": false});
    answers(&command, "S(Z) plus Z is S(Z) by P-Succ { Z plus Z is Z ? }", unfinished.clone());
    answers(&command, "S(Z) plus Z is S(Z) ?;", unfinished);
    answers(&command, "S(Z) plus Z is S(Z) by P-Succ { Z plus S(Z) is S(Z) ? }", json!({"correct": false}));
    answers(&command, "S(Z) plus Z is S(Z) by P-Succ {}", json!({"correct": false}));
}

#[test]
fn a_slip_in_the_braces_is_shown() {
    let refused = |text, message| says(&lang("grade", "nat"), text, 2, &[message]);
    refused("S(Z) plus Z is S(Z) by P-Succ { Z plus Z is Z by P-Zero {}", "this `{` is never closed");
    refused("Z plus Z is Z by P-Zero {}}", "this `}` closes no `{`");
    refused("S(Z) plus Z is S(Z) by P-Succ { Z plus Z is Z }", "this judgment names no rule");
    refused("S(Z) plus Z is S(Z) by P-Succ { Z plus Z is Z by P-Zero }", "a `{` is missing");
    refused("S(Z) plus Z is S(Z) by P-Succ { Z plus Z is Z by {} }", "the name of a rule is missing");
    refused("S(Z) times Z is Z by T-Succ { Z times Z is Z ? Z plus Z is Z ? }", "a `;` or a `}` is missing");
    refused("Z plus Z is ? by P-Zero {}", "needs its result here");
    refused("Z plus Z is Z by P-Zero { ; }", "a judgment is missing");
    refused("Z plus Z is Z by P-Zero {} (* (* *)", "never closed by `*)`");
}

#[test]
fn an_outline_may_start_a_line_with_a_brace() {
    let outline = "|- λx:Bool. x : Bool → Bool by T-Abs\n  {x:Bool} |- x : Bool by T-Var";
    answers("grade --lang stlc -", outline, json!({"correct": true}));
}

#[test]
fn a_line_that_starts_with_an_environment_is_not_joined_to_the_next() {
    for (system, goal) in [
        ("evalml2", "p = 2 |- let q = p * p in q + 1 evalto 5"),
        ("evalml3", "|- let inc = fun n -> n + 1 in inc (inc 0) evalto 2"),
        ("evalcontml4", "|- let p = 2 in p - 5 evalto -3"),
    ] {
        let trace = run(&lang("trace --layout outline", system), goal).stdout;
        for work in [with_braces(&trace), trace] {
            answers(&lang("grade", system), &work, json!({"correct": true, "complete": true}));
        }
    }
}

#[test]
fn an_environment_on_lines_of_its_own_is_no_definition() {
    for (system, tree) in [
        ("evalml2", "w = 7\n|- w evalto 7 by E-Var1 {}"),
        ("evalml2", "w = 7\n⊢ w evalto 7 by E-Var1"),
        ("evalml2", "w = 7\n|- w evalto 7\nby E-Var1 {}"),
        ("evalml2", "w = 7\n|-\nw evalto 7 by E-Var1 {}"),
        ("evalml2", "  w = 7\n|- w evalto 7 by E-Var1 {}"),
        ("evalml2", "u = 1, w = 7\n|- w evalto 7 by E-Var1 {}"),
        ("evalml2", "t = 2,\nu = 1,\nw = 7\n|- w evalto 7 by E-Var1 {}"),
        ("evalml2", "u = 1\n, w = 7\n|- w evalto 7 by E-Var1 {}"),
        ("evalml2", "u = 1,\nw = 7 |- w evalto 7 by E-Var1 {}"),
        ("evalml2", "w = 7, u = 1\n|- w evalto 7 by E-Var2 {\nw = 7\n|- w evalto 7 by E-Var1 {}\n}"),
        ("evalml2", "w = 7, u = 1\n|- w evalto 7 by E-Var2\n  w = 7\n  |- w evalto 7 by E-Var1"),
        (
            "evalml2",
            "|- let\nw = 7 in w evalto 7 by E-Let {\n|- 7 evalto 7 by E-Int {};\nw = 7\n|- w evalto 7 by E-Var1 {}\n}",
        ),
        ("evalml3", "f = (\ny = 1)[fun x -> y]\n|- f evalto (\ny = 1)[fun x -> y] by E-Var1 {}"),
        // A definition above an empty environment is still one.
        (
            "evalml2",
            "e = 3 + 4\n|- let w = e in w evalto 7 by E-Let {\n|- e evalto 7 by E-Plus { |- 3 evalto 3 by E-Int {}; \
            |- 4 evalto 4 by E-Int {}; 3 plus 4 is 7 by B-Plus {} };\nw = 7\n|- w evalto 7 by E-Var1 {} }",
        ),
    ] {
        let command = lang("grade", system);
        let verdict = json(&command, tree);
        assert!(verdict["correct"] == true && verdict["complete"] == true, "{tree}\n{verdict}");
        let verdict = json(&command, &tree.replace("E-Var1", "E-Int"));
        assert!(verdict["correct"] == false && verdict["kind"] != "unreadable", "{tree}\n{verdict}");
    }
}
