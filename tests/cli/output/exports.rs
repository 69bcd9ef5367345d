//! `.ci/exports` compiles these formats; here their text is checked, with no typesetter.

use crate::*;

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
        ("markdown", &["```math\n\\dfrac{\\dfrac{}{\\underline{\\mathsf{pred}~0}", r"\textsf{E-PredZero}"]),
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
fn markdown_reads_no_markup_in_a_users_words() {
    let long = "a".repeat(70);
    for (sentence, written) in [
        ("*a* _b_ <c> [d](e) ~f~ &lt; \\", r"\*a\* \_b\_ \<c\> \[d\](e) \~f\~ \&lt; \\"),
        ("1. first", r"1\. first"),
        ("- first", r"\- first"),
        ("from $x to $y, by @me :smile:", "from `$x` to `$y,` by `@me` `:smile:`"),
        ("see www.example.com", "see `www.example.com`"),
        ("`a_b`, (`a`b`) and a ` alone", r"`a_b`, (`` a`b ``) and a \` alone"),
        (&long, &long),
    ] {
        let rules = format!("format 2\nlanguage a\n\"{sentence}\"\nt ::= z\njudgment small: t → t'    gives t'");
        says("rules --format markdown --rules -", &rules, 0, &[&format!("\n{written}\n")]);
    }
    says("trace --format markdown -", AWKWARD, 0, &[r"a{\_}b", r"a\textit{ñ}o", r"\textit{変}"]);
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

#[test]
fn a_typeset_document_ends_with_mathematics() {
    for (command, input, last) in [
        ("trace", "pred 1", r"\mathsf{pred}~1~\mathord\to ^\ast ~0"),
        ("trace", "pred(zero)", r"\nrightarrow"),
        ("trace", "(λx. λy. x y) y", r"\to ^\ast"),
        ("trace", "(λx. x x) (λx. x x)", r"\to ^\ast"),
        ("trace --max-steps 1", "x := 1; y := 2", r"\rightsquigarrow ^\ast"),
        ("trace --mode big", "x := 1 / 0", r"\sigma _0~\mathord="),
        ("trace --mode big", "while true do skip", r"\Rightarrow ~\mathord?"),
        ("trace --mode type", "succ true", r"\dfrac"),
        ("trace", "{x:σ} ⊢ succ(x) : τ", r"\tau ~\mathord=~\mathsf{Nat}"),
        ("eval", "succ true", r"\mathsf{succ}~\mathsf{true}"),
        ("eval --mode type", "succ true", r"\mathord:~\mathord?"),
        ("inspect", "succ true", r"\dfrac"),
        ("check determinism --with funny1", "", r"\dfrac"),
    ] {
        let input_flag = if input.is_empty() { "" } else { " -" };
        let output = run(&format!("{command} --format markdown{input_flag}"), input).stdout;
        let formula = output.trim_end().strip_suffix("\n```").and_then(|rest| rest.lines().last());
        assert!(formula.is_some_and(|formula| formula.contains(last)), "{command} on {input}:\n{output}");
        assert!(input.is_empty() || !output.contains("--with"), "{output}");
    }
}

#[test]
fn the_name_of_a_subderivation_stands_at_its_lowest_bar() {
    let program = "x := 2; while x > 0 do x := x - 1";
    says("trace --mode big --width 80 -", program, 0, &["D₁ = ───"]);
    says("trace --mode big --format latex -", program, 0, &[r"\infer[left label={${D}_{1} = {}$}]"]);
    says("trace --mode big --format bussproofs -", program, 0, &[r"\LeftLabel{${D}_{1} = {}$}"]);
    says("trace --mode big --format typst -", program, 0, &["tree(lead: "]);
}
