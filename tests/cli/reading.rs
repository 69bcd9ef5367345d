//! Text as notes, slides and public files write it.

use serde_json::json as fields;

use super::*;

/// Runs a command in which each name of a file stands for that file.
fn with_files(arguments: &[&str], files: &[(&str, &str)]) -> paso::Output {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name).to_str().unwrap().to_string();
    for (name, text) in files {
        std::fs::write(path(name), text).unwrap();
    }
    let is_file = |word: &str| files.iter().any(|(name, _)| *name == word);
    let words: Vec<_> =
        arguments.iter().map(|word| if is_file(word) { path(word) } else { word.to_string() }).collect();
    verified(words.iter().map(String::as_str), b"")
}

/// The result of each item, with definitions unfolded.
fn results(output: &paso::Output) -> Vec<String> {
    let result = |line: &str| serde_json::from_str::<Value>(line).unwrap()["result"].as_str().unwrap().to_string();
    output.stdout.lines().map(result).collect()
}

fn results_of_file(name: &str, text: &str) -> Vec<String> {
    results(&with_files(&["eval", "--format", "json", name], &[(name, text)]))
}

#[test]
fn slides_write_one_letter_a_variable() {
    for (input, result) in [
        ("(λxy.x)ab", "a"),
        ("(λxy.yx) a b", "b a"),
        ("(λxy.xy(yx)) a b", "a b (b a)"),
        ("(λx1x2.x2) a b", "b"),
        ("(λxx'.x) a b", "a"),
        ("S = λxyz.xz(yz)\nK = λxy.x\nSKK a", "a"),
        ("id = λx.x\n(λxy.id x) a b", "a"),
        ("f:Int → Int, x:Int ⊢ f(fx) : ?", "Int"),
        ("(λf:Nat → Nat. λx:Nat. f(fx)) (λn:Nat. succ(n)) 1", "3"),
    ] {
        answers("eval -", input, fields!({"result": result}));
        says("eval -", input, 0, &["one letter a variable"]);
    }
    answers("eval --letters -", "λx.zx", fields!({"result": "λx. z x"}));
    assert_eq!(verified(["alpha", "λx.λy.xy", "λab.ab"], b"").code, 0);
}

#[test]
fn other_names_stay_words() {
    for (input, result) in
        [("(λxs. xs) a", "a"), ("(λx. λxs. x) a b", "a"), ("λxs.xs", "λxs. xs"), ("(λ_. foo) a", "foo")]
    {
        let output = run("eval --lang lambda --format json -", input);
        assert_eq!((results(&output), output.stderr), (vec![result.to_string()], String::new()));
    }
    for input in ["λx.zx", "λfx.fx", "(λacc. acc ac) b", "K = λxy.x\nλfx.fx"] {
        says("eval -", input, 0, &["warning", "is read as one", "--letters"]);
    }
}

#[test]
fn a_long_type_name_is_a_base_type() {
    for name in ["σ", "σ₁", "a", "T2", "t'", "sigma", "tau1", "bool", "BOOL"] {
        answers("eval --mode type -", &format!("(λx:{name}. x) true"), fields!({"result": "Bool"}));
    }
    for name in ["Int", "unit", "AB", "nat"] {
        answers("eval --mode type -", &format!("(λx:{name}. x) true"), fields!({"outcome": "ill-typed"}));
    }
    answers("eval --mode type --with systemf -", "(λx:nat. x) 0", fields!({"result": "Nat"}));
}

#[test]
fn the_terms_of_exercises_show_their_language() {
    for (input, language) in [
        ("succ x", "stlc"),
        ("if b then 0 else y'", "stlc"),
        ("pred(zero)", "stlc"),
        ("n = 1\npred n", "arith"),
        ("n ≝ 1\npred n", "arith"),
        ("if T then F else T", "arith"),
        ("⟨x<1, {x = 0}⟩ ⇓ true", "imp"),
        ("⟨1 + x, ∅⟩ ⇓ ?", "imp"),
    ] {
        answers("eval -", input, fields!({"language": language}));
    }
    answers("eval --lang copl-evalrefml3 -", "x = 1 |- !(ref x) + 2", fields!({"result": "3"}));
}

#[test]
fn latex_reads_as_what_it_prints() {
    for (latex, plain) in [
        (r"$(\lambda x.\, x\; x)\ y$", "(λx. x x) y"),
        (r"(\lambda x\, y.\ x)~a~b", "(λx y. x) a b"),
        (r"\[ \left(\lambda x_1.\lambda x_{2}.x_1\right) y \]", "(λx1. λx2. x1) y"),
        (r"\(\{x:\text{Nat}\} \vdash \text{succ}(x) : \tau_1\)", "{x:Nat} ⊢ succ(x) : τ1"),
        (r"f:\sigma \rightarrow \tau \vdash f : \rho", "f:σ → τ ⊢ f : ρ"),
        (r"\f:\sigma \to \tau. f", "λf:σ → τ. f"),
        (r"$\mathsf{pred}\ (\mathsf{pred}\ 2) \to^{*} 0$", "pred (pred 2) →* 0"),
        (r"$\text{if } \text{true} \text{ then } 0 \text{ else } 1$", "if true then 0 else 1"),
        (r"$\langle x := x \times 2, \{x \mapsto 3\} \rangle \Downarrow ?$", "(x := x × 2, {x ↦ 3}) ⇓ ?"),
        ("\\begin{align*}\n  I &\\triangleq \\lambda x. x \\\\\n  &I\\, I\n\\end{align*}", "I = λx. x\nI I"),
        (
            "Id_\\tau \\overset{\\text{def}}{=} \\lambda x:\\tau. x\n$Id_{Nat \\to Nat}$",
            "Id_τ = λx:τ. x\nId_(Nat → Nat)",
        ),
        // None of these is LaTeX.
        (r"(\succ. \sum zero. succ zero) a", "(λsucc. λsum zero. succ zero) a"),
        (r"(\left right -> left) (\ x. \_. \text. x)", "(λleft right. left) (λx. λ_. λtext. x)"),
        (r"(\(x:Nat). x) 0  # $5 for \lambda \\ true", "(λx:Nat. x) 0"),
        (r"if ~(1 \leq 0) then x := 1", "if ¬(1 ≤ 0) then x := 1"),
    ] {
        assert_eq!(json("trace -", latex), json("trace -", plain), "{latex}");
    }
    answers(
        "eval --lang parsers -",
        r#"parse (item >>= \to -> return to) "$\\,$""#,
        fields!({"result": r#"[('$', "\\,$")]"#}),
    );
    says("grade -", "$(\\lambda x.\\, x)\\ y$\n$\\to y$", 0, &["correct"]);
}

#[test]
fn the_latex_of_a_term_reads_back() {
    for (flags, term) in [
        ("--lang lambda", "λf. λx'. f (f x') long_name"),
        ("--lang stlc --with pairs,sums", "λp:Nat × (σ → Bool). left_Nat(⟨π₁(p), isZero(zero)⟩)"),
        ("--lang arith", "succ (succ 0)"),
    ] {
        let exported = run(&format!("inspect {flags} --format latex -"), term).stdout;
        let formula = exported.lines().find_map(|line| line.strip_prefix("\\noindent ")).unwrap();
        assert_eq!(
            json(&format!("inspect {flags} -"), formula),
            json(&format!("inspect {flags} -"), term),
            "{formula}"
        );
    }
}

#[test]
fn a_mistake_in_latex_is_shown_as_it_was_written() {
    says("eval -", "$a$\n$(\\lambda x.\\, x) \\vdash )$", 2, &["<stdin>:2:26", "$(\\lambda x.\\, x) \\vdash )$"]);
    says("eval -", "$\\lam x. x$", 0, &["<stdin>:1:2", "no LaTeX command `\\lam`"]);
}

#[test]
fn a_language_may_have_its_own_dollars_and_backslashes() {
    let rules = "format 2\nlanguage own\nt ::= z | $ t $ | t \\in t    left\njudgment small: t → t'  gives t'\n\n--- Strip\n$ t $ → t\n";
    let output = with_files(&["eval", "--format", "json", "--rules", "r", "-e", "$ z \\in z $"], &[("r", rules)]);
    assert!(output.stdout.contains(r#""step_count":1"#), "{output:?}");
}

#[test]
fn stray_bytes_and_colour_codes_change_nothing() {
    let clean = run("trace -", "(λx. x) y");
    for bytes in [
        [b"# a\xf1o \x93\xe9\x94\n", "(λx. x) y".as_bytes()].concat(),
        ["\u{feff}(λx. x)".as_bytes(), b"\xa0y"].concat(),
        "\x1b[1;35m(λ\x1b[0mx.\x1b[38:5:2m\x1b[K x)\x1b(B\x1b[m y".into(),
    ] {
        assert_eq!(verified(["trace", "-"], &bytes), clean);
    }
    assert_eq!(verified(["eval", "-"], b"x := 3\xa0\xd7\xa02").stdout, "{x ↦ 6}\n");
}

#[test]
fn a_state_is_read_as_it_is_printed() {
    let run = |state: &str| verified(["eval", "--state", state, "-e", "z := x + y"], b"");
    for state in
        ["{x ↦ 3, y ↦ -1}", "{x |-> 3, y |-> -1}", "σ₀ = {x ↦ 3, y ↦ −1}", r#"{"x":"3","y":"-1"}"#, "[x:3, y:-1]"]
    {
        assert_eq!(run(state).stdout, "{x ↦ 3, y ↦ -1, z ↦ 2}\n", "{state}");
    }
    assert_eq!(run("{}").stdout, "{z ↦ 0}\n");
    for state in ["{x ↦ 3", "{x ↦ 3} y", "{x ↦ 1, x ↦ 2}", "x = {y = 1}"] {
        assert_eq!(run(state).code, 2, "{state}");
    }
}

#[test]
fn files_run_together() {
    let files = [
        ("prelude.lam", "# paso: --with church\nid = λx. x;\nk = λx y. x; # no line end"),
        ("main.lam", "k id a\nnot true b c"),
        ("again.lam", "k = λx y. y\nk a b"),
        ("slip.lam", "a\n\n  b )"),
        ("other.imp", "skip"),
    ];
    let run = |arguments: &[&str]| with_files(&[&["eval", "--format", "json"], arguments].concat(), &files);
    assert_eq!(results(&run(&["prelude.lam", "-e", "id a", "-e", "k b c"])), ["a", "b"]);
    assert_eq!(results(&run(&["main.lam", "prelude.lam"])), ["λx. x", "c"]);
    assert_eq!(results(&run(&["prelude.lam", "main.lam", "again.lam", "-e", "k c d"])), ["λx. x", "c", "b", "d"]);
    for (arguments, words) in [
        (&["prelude.lam", "slip.lam"][..], "slip.lam:3:5"),
        (&["prelude.lam", "-e", "id ("], "<term>:1:4"),
        (&["prelude.lam", "other.imp"], "other.imp is in imp"),
        (&["prelude.lam"], "after -e"),
    ] {
        let output = run(arguments);
        assert!(output.code == 2 && output.stderr.contains(words), "{output:?}");
    }
}

#[test]
fn an_item_with_a_mistake_is_left_out() {
    for (language, input, places, wanted) in [
        ("arith", "succ (pred 0\niszero 0\npred 1", &["1:6"][..], &["true", "0"][..]),
        ("arith", "if true then 0\nif true\nthen 1 else 2", &["1:1"], &["1"]),
        ("arith", "true\n) 0\npred 1\nelse 0", &["2:1", "4:1"], &["true", "0"]),
        ("arith", "pred 1;\nsucc (0;\niszero 0;", &["2:6"], &["0", "true"]),
        ("arith", "a = succ b\nb = pred a\n0\npred a", &["2:1", "4:6"], &["0"]),
        ("arith", "a = 0\na = 1\na\ntrue", &["2:1", "3:1"], &["true"]),
        ("arith", "scc 0\nprd 0", &["1:1", "2:1"], &[]),
        ("lambda", "k = λx.\nid = λx. x\n. y\nid a\nk a", &["1:8", "3:1", "5:1"], &["a"]),
        ("stlc", "A = B → B\nB = A → Nat\nλx:A. x\ntrue", &["2:1", "3:4"], &["true"]),
        ("parsers", "a = itme\nb = a\nc = item\nparse b \"x\"\nparse c \"\"", &["1:5", "4:7"], &["[]"]),
    ] {
        let output = run(&format!("eval --lang {language} --format json -"), input);
        let found: Vec<_> = output.stderr.lines().filter_map(|line| line.split("<stdin>:").nth(1)).collect();
        assert_eq!((output.code, &found[..]), (2, places), "{input}");
        assert_eq!(results(&output), wanted, "{input}");
    }
    says("inspect -", "true\nscc 0", 2, &["size"]);
    says("eval -", &"scc 0\n".repeat(60), 2, &["left out besides these: 10"]);
}

#[test]
fn text_after_a_whole_term_is_never_dropped() {
    let terms = [
        ("arith", "pred 1"),
        ("minilisp", "(+ 1 2)"),
        ("imp", "x := 1"),
        ("lambda", "λx. x"),
        ("stlc --with pairs", "⟨true, false⟩"),
        ("stlc --with pairs", "<true, false>"),
        ("copl-evalml3", "|- 1 evalto 1"),
        ("parsers", "parse item \"a\""),
    ];
    for (language, term) in terms {
        for rest in [") b", "⟩ b", "> b c ]", " } b", "] b", ", b", ". b", " $ b", " = b", " ? b", " end b", " ' b"] {
            let output = run(&format!("eval --lang {language} -"), &format!("{term}{rest}"));
            let alone = run(&format!("eval --lang {language} -"), term);
            assert!(output.code == 2 || output.stdout != alone.stdout, "{term}{rest}");
        }
    }
}

#[test]
fn a_free_variable_of_a_definition_stays_free() {
    says("eval -", "f = λy. x\n(λx. f) a", 0, &["`x` is free in the definition of `f`", "λy. x"]);
    answers("eval -", "a = b\nb' = c\nλb. a b (λc. b')", fields!({"result": "λb''. b b'' (λc'. c)"}));
    assert_eq!(run("eval --lang lambda -", "x/\nf = λy. x\nf").stderr, "");
}

#[test]
fn the_definitions_of_tapl_act_in_order() {
    let text = "z/; a = z; z; z = lambda y. y; a z; z = lambda w. z; z; z/; z;";
    assert_eq!(results_of_file("a.f", text), ["z", "z (λy. y)", "λw. λy. y", "z"]);
    assert_eq!(results_of_file("a.f", "z/; z = lambda y. z; z;"), ["λy. z"]);
    assert_eq!(results_of_file("a.f", "T = Nat; T = T -> T; lambda x:T. x;"), ["λx:Nat → Nat. x"]);
}

#[test]
fn an_else_that_is_indented_for_the_outer_if_gets_a_warning() {
    for (input, warns) in [
        ("if false then\n  if true then x := 1\nelse x := 2", true),
        ("if false then if true then x := 1\nelse x := 2", true),
        ("if false then\n\twhile false do\n\t\tif true then x := 1;\nelse x := 2", true),
        ("if false then skip\nelse if false then\n  if true then x := 1\nelse x := 2", true),
        ("if false then\n  if true then x := 1\n  else x := 2", false),
        ("if false then\nif true then x := 1\nelse x := 2", false),
        ("if false then {\n  if true then x := 1\n}\nelse x := 2", false),
        ("if false then\n  if true then x := 1 fi\nelse x := 2 fi", false),
        ("if false then x := 1\nelse if true then x := 2\nelse x := 3", false),
    ] {
        let output = run("eval -", input);
        assert_eq!((output.code, output.stderr.contains("indented for an outer `if`")), (0, warns), "{input}");
    }
}

#[test]
fn subscripts_divide_and_a_closed_run_of_letters_gets_a_warning() {
    says("eval -", r"(\lambda x_{1}.\lambda x_{2}.x_{2}x_{1})\,a\,b", 0, &["b a"]);
    says("eval -", "(λmn.mn)(λx.x)", 0, &["`mn` is read as one variable", "λx. x"]);
    assert!(!run("eval -", "(λxs.xs)(λx.x)").stderr.contains("warning"));
    says("eval --mode type -", "λx:ℕ. if x then x else x", 0, &["ill-typed"]);
}

#[test]
fn a_backslash_before_a_bracket_that_is_closed_plainly_is_a_lambda() {
    for (open, close) in [("(", ")"), ("[", "]")] {
        let rules = format!(
            "format 2\nlanguage t\nx ::= <name>\nτ ::= nat\ne ::= λ{open}x : τ{close} e    binds x in e\n  | e e    left\n  | x\n\
            judgment small: e → e'    gives e'\n\n--- Beta\n(λ{open}x : τ{close} e1) e2 → e1[e2/x]\n"
        );
        for term in [
            r"(\<a : nat> a) (\<b : nat> b)",
            r"(\ <a : nat> a) (\ <b : nat> b)",
            r"(\<a : nat> \<b : nat> b) c",
            r"(\lambda<a : nat>\, a) (\<b : nat> b)",
            r"\((\<a : nat> a) (\<b : nat> b)\)",
            r"\[ (\lambda<a : nat> a) (\lambda<b : nat> b) \]",
        ] {
            let term = term.replace('<', open).replace('>', close);
            let output = verified(["eval", "--rules", "-", "-e", &term], rules.as_bytes());
            assert_eq!(output.stdout.trim(), format!("λ{open}b : nat{close} b"), "{term}: {}", output.stderr);
        }
    }
    answers("eval --lang stlc -", r"(\(f : Nat -> Nat). f 0) \(x : Nat). x", fields!({"result": "zero"}));
}
