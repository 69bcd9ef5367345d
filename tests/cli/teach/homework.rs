use serde_json::json as fields;

use crate::*;

#[test]
fn each_kind_of_mistake_is_named_at_its_line() {
    for (answer, line, kind) in [
        ("pred (succ (pred 0))\n-> pred 0", 2, "no rule gives this"),
        ("pred (succ (pred 0))\n\n-> 0", 3, "two steps in one"),
        ("pred (pred 0)\n-> pred 0 by E-PredZero\n-> 0 by E-PredSucc", 3, "the wrong rule"),
        ("pred (pred 0)\n-> pred 0 by E-Pred", 2, "the wrong rule"),
        ("(\\x. \\y. x) y\n-> \\y. y", 2, "a captured variable"),
        ("pred 0\n->* true", 2, "no rule gives this"),
        ("0\n-> 0", 2, "no rule gives this"),
        ("if true then 0 else 0 : Nat by T-If\n  true : Bool by T-True\n  0 : Nat by T-Zero", 1, "a missing premise"),
        ("pred 0 -> 0 by E-PredZero\n  0 -> 0 by E-Succ", 2, "a premise too many"),
        ("|- \\x:a. x : a -> b by T-Abs\n  x:a |- x : b by T-Var", 2, "no rule gives this"),
        ("(x := 1, {})\n~> (skip, {x = 2})", 2, "no rule gives this"),
    ] {
        let verdict = json("grade -", answer);
        assert!(
            verdict["correct"] == false
                && verdict["line"] == line
                && verdict["reason"].as_str().unwrap().starts_with(kind),
            "{answer}\n{verdict}"
        );
        assert_eq!(run("grade -", answer).code, 1);
    }
}

#[test]
fn correct_work_is_complete_or_unfinished() {
    for (flags, answer, complete) in [
        ("", "pred (succ (pred 0))\n-> pred (succ 0)   by E-Pred, E-Succ, E-PredZero\n-> 0", true),
        ("", "pred (succ (pred 0))\n→ pred 1   by epredzero", false),
        ("", "two = succ 1\npred (pred two)\n->* 0", true),
        ("", "(\\x. \\y. x) y\n-> \\z. y", true),
        (" --with funny1", "if true then 0 else 1\n-> 1 by E-Funny1", true),
        (" --strategy full", "(\\x. x) ((\\y. y) z)\n-> (\\x. x) z\n-> z", true),
        ("", "input x; print x\n~>[6?] (skip; print x, {x = 6})\n~> print x\n~>[6!] skip", true),
        (" --state n=3000", "while i < n do i := i + 1\n~>* (skip, {i = 3000, n = 3000})", true),
        (
            "",
            "if true then 0 else 0 : Nat by T-If\n  0 : Nat by T-Zero\n  0 : Nat by T-Zero\n  true : Bool by T-True",
            true,
        ),
    ] {
        answers(&format!("grade{flags} -"), answer, fields!({"correct": true, "complete": complete, "line": null}));
    }
    says("grade -", "pred (pred 0)\n-> pred 0", 0, &["unfinished"]);
}

#[test]
fn each_layout_gets_its_verdict() {
    for case in include_str!("answers.txt").split("\n=== ").skip(1) {
        let (head, answer) = case.split_once('\n').unwrap_or((case, ""));
        let (wanted, flags) = head.split_at(head.find(" --").unwrap_or(head.len()));
        // Every other piece stands between quotes.
        let pieces = flags.split('"').enumerate();
        let flags = pieces
            .flat_map(|(index, piece)| if index % 2 == 1 { vec![piece] } else { piece.split_whitespace().collect() });
        let output = verified(["grade", "--format", "json", "-"].into_iter().chain(flags), answer.as_bytes());
        let grade: serde_json::Value = serde_json::from_str(&output.stdout).unwrap();
        let (verdict, code) = match grade["kind"].as_str() {
            None if grade["complete"] == true => ("correct".into(), 0),
            None => ("unfinished".into(), u8::from(head.contains("--problem"))),
            Some("unreadable") => (format!("unreadable {}", grade["line"]), 2),
            Some(kind) => (format!("wrong {} {kind}", grade["line"]), 1),
        };
        assert_eq!((verdict.as_str(), output.code), (wanted, code), "{case}\n{grade}");
    }
}

#[test]
fn a_limit_does_not_decide_whether_work_reaches_a_normal_form() {
    // The work has two rules. Whether its last term takes a step needs four.
    let end = "pred (pred (pred (pred 9)))";
    let problem = format!("if true then {end} else 0");
    let work = format!("{problem} ->* {end} by M-One\n  {problem} -> {end} by E-IfTrue");
    for (rules, code, verdict) in [("3", 3, "undecided"), ("100", 1, "unfinished")] {
        let output = verified(["grade", "--max-rules", rules, "--problem", &problem, "-"], work.as_bytes());
        assert!(output.code == code && output.stdout.contains(verdict), "{}", output.stdout);
    }
}

#[test]
fn many_files_give_a_row_each() {
    let output = run("grade examples/answers/captured.txt no-such-file - examples/answers/tree.txt", "pred (");
    let verdicts: Vec<_> = output.stdout.lines().map(|row| row.split([' ', ':']).nth(2).unwrap()).collect();
    assert_eq!((output.code, &verdicts[..]), (2, &["wrong", "unreadable", "unreadable", "correct"][..]));
}

#[test]
fn a_folder_is_graded_whole_and_summed_up() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("late")).unwrap();
    for (name, text) in [
        ("a.txt", &b"pred (pred 2) -> pred 1 -> 0"[..]),
        ("b.txt", b"pred (pred 2) -> 0"),
        ("c.pdf", b"%PDF\0\0"),
        ("d.lam", b"pred (pred 2) -> pred 1 by E-PredZero"),
        ("late/e.txt", b"pred (pred 2)\n-> 0"),
        (".hidden", b"pred ("),
    ] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let grade = |format| {
        verified(["grade", "--problem", "pred (pred 2)", "--format", format, folder.path().to_str().unwrap()], b"")
    };
    let summary = "5 files: 1 correct, 3 wrong, 1 unreadable\nthe most common mistakes:\n  \
                   2  two steps in one: this takes 2 steps\n  1  the wrong rule\n";
    assert!(grade("text").stdout.ends_with(summary), "{}", grade("text").stdout);
    let output = grade("json");
    let rows = output.stdout.lines().map(|row| serde_json::from_str::<serde_json::Value>(row).unwrap());
    let kinds: Vec<_> = rows.map(|row| row["kind"].as_str().unwrap_or_default().to_string()).collect();
    assert_eq!(kinds, ["", "two-steps", "unreadable", "wrong-rule", "two-steps"]);
    assert_eq!((output.code, output.stderr.as_str()), (2, summary));
}

#[test]
fn no_cell_of_a_table_is_a_formula() {
    let output =
        verified(["grade", "--format", "csv", "--", "=1+1", "-2;@A1", " +x,\"y\"", "-"], b"pred 1 -> 0 by ;=CMD");
    let rows: Vec<_> = output.stdout.split_terminator("\r\n").collect();
    assert_eq!(rows[0], "file,verdict,correct,complete,solved,exercises,rules,line,kind,reason,prose");
    for (row, start) in rows[1..].iter().zip(["'=1+1,", "\"'-2;'@A1\",", "\"' +x,\"\"y\"\"\",", "'-,"]) {
        assert!(row.starts_with(start) && !row.contains(";=") && !row.contains(";@"), "{row}");
    }
    assert_eq!(rows.len(), 5);
    says("eval --format csv -", "0", 2, &["only `grade`"]);
}

#[test]
fn prose_among_the_work_is_named() {
    let answer = "A. Student\n\npred (pred 2)\n-> pred 1\nand now it is easy\n-> 0";
    answers("grade -", answer, fields!({"complete": true, "prose": [1, 5]}));
    says("grade -", answer, 0, &["line 5 is taken for prose"]);
}

#[test]
fn a_sheet_of_exercises_sets_the_problems_that_its_key_solves() {
    let sheet = tempfile::NamedTempFile::with_prefix("sheet").unwrap();
    for flags in ["--lang imp", "--lang imp --mode big", "--lang stlc --mode type", "--lang lambda"] {
        let exercise = format!("exercise {flags} --count 3");
        std::fs::write(sheet.path(), run(&exercise, "").stdout).unwrap();
        let grade = format!("grade {flags} --problems {} -", sheet.path().display());
        answers(&grade, &run(&format!("{exercise} --solutions"), "").stdout, fields!({"complete": true, "solved": 3}));
        assert_eq!(run(&grade, &run(&format!("{exercise} --seed 99 --solutions"), "").stdout).code, 1);
    }
}

#[test]
fn a_later_file_may_give_a_nickname_to_a_rule_of_its_own() {
    let rules = tempfile::NamedTempFile::with_suffix(".rules").unwrap();
    std::fs::write(rules.path(), "extends stlc\nrename E-App2 to μ\n").unwrap();
    let step = "(\\x:Nat. x) (pred(succ(zero))) -> (\\x:Nat. x) zero by μ, E-PredSucc";
    answers("grade --lang stlc -", step, fields!({"kind": "wrong-rule"}));
    answers(&format!("grade --rules {} -", rules.path().display()), step, fields!({"correct": true}));
}

#[test]
fn a_sheet_is_distinct_repeatable_and_as_asked() {
    for (flags, rule) in [
        ("--lang arith", "E-PredSucc"),
        ("--lang imp", "If-F"),
        ("--lang lambda", "E-App2"),
        ("--lang stlc", "E-App1"),
        ("--lang minilisp", "Div-0"),
    ] {
        let command = format!("exercise {flags} --count 6 --steps 4 --uses {rule} --seed");
        let sheet = run(&format!("{command} 1"), "").stdout;
        assert!(sheet == run(&format!("{command} 1"), "").stdout && sheet != run(&format!("{command} 2"), "").stdout);
        assert_eq!(sheet.lines().collect::<std::collections::BTreeSet<_>>().len(), 6);
        for answer in sheet.lines().map(|term| json(&format!("eval {flags} --stats -"), term)) {
            assert!(answer["step_count"] == 4 && answer["rule_counts"][rule].is_u64(), "{answer}");
        }
        answers(
            "grade -",
            &run(&format!("{command} 1 --solutions --layout steps"), "").stdout,
            fields!({"complete": true}),
        );
    }
    says("exercise --lang bool --steps 0 --count 3", "", 3, &["gave up", "only 2 of 3"]);
    says("exercise --lang imp --mode big --uses Repeat-F --count 1", "", 0, &["repeat"]);
    says("exercise --uses T-If", "", 2, &["impossible"]);
}

#[test]
fn a_term_that_chance_does_not_give_is_built_from_its_rule() {
    let sheet = run("exercise --lang imp --mode big --uses While-2 --count 2", "").stdout;
    assert_eq!(sheet.lines().count(), 2);
    for answer in sheet.lines().map(|term| json("eval --lang imp --mode big --stats -", term)) {
        assert!(answer["rule_counts"]["While-2"].is_u64(), "{answer}");
    }
}

#[test]
fn a_line_of_thousands_of_steps_is_graded_to_its_end() {
    let steps = "Ω = (λx. x x) (λx. x x)\nΩ".to_string() + &" → Ω".repeat(3_000);
    answers("grade -", &steps, fields!({"complete": true}));
    answers("grade -", &(steps + " → y"), fields!({"kind": "no-rule", "line": 2}));
}

#[test]
fn a_named_sequence_of_commands_keeps_its_parentheses_and_is_graded() {
    let program = "while x < 1 do (longname := longname * 2 + 1; x := x + 1; other := 3)";
    let trace = run("trace --mode big --width 60 -", program).stdout;
    assert!(trace.contains("(while x < 1 do A, σ₀)"), "{trace}");
    assert!(trace.contains("\nA = (B; x := x + 1; other := 3)\nB = longname := longname × 2 + 1\n"), "{trace}");
    assert_eq!(verified(["grade", "--problem", program, "-"], trace.as_bytes()).code, 0);
}
