//! Files as people save them give the clean file's result.

use super::*;

fn variants(text: &str) -> Vec<Vec<u8>> {
    let utf16 =
        |mark: &str, bytes: fn(u16) -> [u8; 2]| format!("{mark}{text}").encode_utf16().flat_map(bytes).collect();
    let texts = [
        format!("\u{feff}{text}"),
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.replace("  ", "\t"),
        text.replace(' ', "\u{a0}"),
        text.trim_end().into(),
        text.replace(" - ", " − ").replace(" * ", " ∗ ").replace('\\', "𝜆").replace('\'', "’").replace("t1", "t₁"),
    ];
    let windows = text.replace(" * ", " × ").chars().map(|c| u8::try_from(c).unwrap()).collect();
    let encoded = [
        utf16("\u{feff}", u16::to_le_bytes),
        utf16("\u{feff}", u16::to_be_bytes),
        utf16("", u16::to_le_bytes),
        windows,
    ];
    texts.into_iter().map(String::into_bytes).chain(encoded).collect()
}

#[test]
fn programs_rule_files_grammars_and_answers() {
    for (command, text) in [
        ("trace -", "# año\naño := 3 * 2;\nwhile año > 4 do\n  año := año - 1\n"),
        ("trace -", "k = \\x. \\y'. x\nk\n  k z\n"),
        (
            "trace --rules - -e succ(true)",
            "extends arith\n\nt1 -> t1'    t1' -> t2\n------ E-Two\npred t1 -> t2\n\n--- E-Mine\nsucc true -> 0\n\"Así.\"\n",
        ),
        ("grammar - 1*1-1", "E -> E - T\n  | T\nT -> T * 1 | 1\n"),
        ("grade -", "pred 0 ==> 0   by B-PredZero\n  0 ==> 0   by B-Value\n"),
    ] {
        let clean = run(command, text);
        assert_eq!(clean.code, 0, "{clean:?}");
        for bytes in variants(text) {
            assert_eq!(verified(command.split(' '), &bytes), clean, "{}", String::from_utf8_lossy(&bytes));
        }
    }
}

#[test]
fn the_extension_chooses_the_language_in_any_case() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text, language, outcome) in [
        ("A.LAM", "true", "lambda", "value"),
        ("a.lam", "λx:Nat. x", "stlc", "value"),
        ("a.Bool", "T", "bool", "value"),
        ("a.LIS", "x = y", "imp", "error"),
        ("a.f", "(lambda x:Nat. pred x) 0;", "stlc", "value"),
    ] {
        let path = folder.path().join(name);
        std::fs::write(&path, text).unwrap();
        let answer: Value =
            serde_json::from_str(&verified(["eval", "--format", "json", path.to_str().unwrap()], b"").stdout).unwrap();
        assert!(answer["language"] == language && answer["outcome"] == outcome, "{name}: {answer}");
    }
}

#[test]
fn a_file_gives_itself_flags_and_the_command_line_wins() {
    use serde_json::json as fields;
    let wrong = "# A title\n\n# paso: --mode small --with wrong\nsucc true";
    answers("eval -", wrong, fields!({"outcome": "error"}));
    answers("eval --mode big -", wrong, fields!({"mode": "big", "outcome": "stuck"}));
    answers("eval --with funny1 -", wrong, fields!({"outcome": "stuck"}));
    answers("eval -", "; paso: --mode=big\n(+ 1 2)", fields!({"mode": "big", "result": "3"}));
    answers(
        "eval -",
        "/* paso: --lang lambda --strategy cbn */ \na ((λx. x) b)",
        fields!({"strategy": "cbn", "step_count": 0}),
    );
    let reads = "// paso: --state x=4, y=-1 --input -3,5\ninput a; input b; x := x * a + b + y";
    answers("eval -", reads, fields!({"state": {"a": "-3", "b": "5", "x": "-8", "y": "-1"}}));
    answers("eval --state x=1 --input 1,1 -", reads, fields!({"state": {"a": "1", "b": "1", "x": "2"}}));
    answers("eval --max-steps 1 -", "# paso: --mode big\npred (pred 0)", fields!({"outcome": "limit"}));
    // These stay comments.
    for comment in ["# Flags: --mode big\npred 0", "# paso: el paso 3 --mode big\npred 0", "pred 0\n# paso: --mode big"]
    {
        answers("eval -", comment, fields!({"mode": "small"}));
    }
    says("grade -", "# paso: --with wrong\nsucc true\n-> wrong", 2, &["unreadable"]);
}

#[test]
fn a_mistake_in_the_flags_of_a_file_is_shown_at_its_place() {
    for (flags, words) in [
        ("--mdoe big", "did you mean `--mode`"),
        ("--mode huge", "no mode `huge`"),
        ("--mode", "needs a value"),
        ("--with wrnog", "did you mean `wrong`"),
        ("--lang lambda --mode big", "lambda has no mode `big`"),
        ("--state x", "is not a name"),
    ] {
        says("eval -", &format!("\n# paso: {flags}\npred 0"), 2, &[words, "<stdin>:2:9"]);
    }
    says("eval -", "# paso: --rules mine.rules\npred 0", 0, &["warning", "cannot give the flag `--rules`"]);
}
