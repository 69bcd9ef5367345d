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
            assert_eq!(paso::run(command.split(' '), &bytes), clean, "{}", String::from_utf8_lossy(&bytes));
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
            serde_json::from_str(&paso::run(["eval", "--format", "json", path.to_str().unwrap()], b"").stdout).unwrap();
        assert!(answer["language"] == language && answer["outcome"] == outcome, "{name}: {answer}");
    }
}
