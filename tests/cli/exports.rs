//! `.ci/exports` compiles these formats; here their text is checked, with no typesetter.

use super::*;

const AWKWARD: &str = "(λa_b. λaño. λα'. a_b año α' 変) x1";

#[test]
fn each_format_sets_the_tree_and_marks_the_redex() {
    for (format, texts) in [
        (
            "latex",
            &[
                r"\infer{0}[{\textsf{\scriptsize E-{}PredZero}}]{\underline{\mathsf{pred}~0}~{\to}~\underline{0}}",
                r"\infer{1}",
            ][..],
        ),
        ("bussproofs", &[r"\AxiomC{}", r"\UnaryInfC{$\mathsf{succ}~{(}\underline{\mathsf{pred}~0}{)}"]),
        ("typst", &["#let infer", "infer(\"E-Succ\"", "underline(sans(\"pred\")"]),
        ("markdown", &["$$\n\\frac{\\displaystyle \\frac{\\displaystyle }"]),
    ] {
        says(&format!("trace --format {format} -"), "succ (pred 0)", 0, texts);
        says(&format!("rules --format {format}"), "", 0, &["IsZeroSucc"]);
    }
    says("trace --format latex --standalone -", "0", 0, &["\\documentclass", "\\end{document}"]);
}

#[test]
fn names_are_escaped() {
    says("trace --format latex -", AWKWARD, 0, &[r"a{\_}b", r"\textit{\~{n}}", r"{\alpha}{{}'}", "U+5909"]);
    assert!(run("trace --format latex --standalone -", AWKWARD).stdout.is_ascii());
    let rule = "extends arith\n--- A_$&%\\\n0 -> true";
    says(
        "rules --format latex --rules -",
        rule,
        0,
        &[r"A\ensuremath{\_}\ensuremath{\$}\ensuremath{\&}\ensuremath{\%}\ensuremath{\backslash}"],
    );
    says("rules --format typst --rules -", rule, 0, &[r#""A_$&%\\""#]);
}

#[test]
fn text_keeps_to_the_width_and_to_ascii() {
    let inputs = [
        ("--mode type", "(λx:Bool.λy:Bool → Bool.y (y x)) ((λz:Bool.true) false) (λw:Bool.w)"),
        ("--mode big", "x := 99999999999999999999999999999999999 * 7"),
        ("--with church", "plus 1 2"),
        ("--mode small", "pred (succ true)"),
    ];
    for ((flags, input), width) in inputs.into_iter().flat_map(|input| [12, 30, 80].map(|width| (input, width))) {
        for layout in ["tree", "outline", "steps"] {
            let output = run(&format!("trace {flags} --layout {layout} --width {width} --ascii -"), input);
            assert!(
                output.code == 0 && output.stdout.lines().all(|line| line.len() <= width && line.is_ascii()),
                "{}",
                output.stdout
            );
        }
    }
    for command in [
        "rules --lang imp",
        "rules --lang stlc --with pairs,sums,fix",
        "check determinism --with zeta-naive",
        "inhabit a->a",
        "trace --format json -e pred(zero)",
        "eval -e λx:Nat.⟨",
    ] {
        let output = run(&format!("{command} --ascii"), "");
        assert!(
            output.stdout.is_ascii() && output.stderr.is_ascii() && output.stdout.len() + output.stderr.len() > 50,
            "{output:?}"
        );
    }
}
