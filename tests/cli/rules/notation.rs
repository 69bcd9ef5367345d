//! Format 2: a course's own forms and judgments. Each expected value is worked out from the rules of its file.

use serde_json::json as fields;

use crate::*;

/// The flag for one of the project's rule files.
pub fn rules(name: &str) -> String {
    let paths = ["examples/rules", "tests/notations"].map(|folder| format!("{folder}/{name}.rules"));
    format!("--rules {}", paths.into_iter().find(|path| std::fs::exists(path).unwrap()).unwrap())
}

#[track_caller]
pub fn evaluates(name: &str, input: &str, expected: Value) {
    answers(&format!("eval {} -", rules(name)), input, expected);
}

/// Runs a command on a term, with a rule file of format 2 on standard input.
pub fn with_file(command: &str, file: &str, term: &str) -> paso::Output {
    let arguments = command.split(' ').chain(["--rules", "-", "-e", term]);
    verified(arguments, format!("format 2\n{file}").as_bytes())
}

/// The answer to a claim in a language of these forms, in which `a == b` holds of equal terms.
fn answer_in(forms: &str, term: &str) -> String {
    let file =
        format!("language test\nn ::= <integer>\nx ::= <name>\n{forms}\njudgment same: e == e'\n--- Same\ne == e");
    let output = with_file("eval", &file, term);
    output.stdout + &output.stderr
}

#[track_caller]
fn reads_as(forms: &str, text: &str, bracketed: &str) {
    let answer = answer_in(forms, &format!("{text} == {bracketed}"));
    assert!(answer.starts_with("holds"), "{answer}");
}

#[test]
fn lines_are_levels() {
    let forms = "e ::= e; e    right\n | if e then e else e | if e then e    right\n | e < e    none\n \
                 | e + e | e - e    left\n | -e\n | e e    left\n | n | x";
    for (text, bracketed) in [
        ("1 - 2 - 3", "(1 - 2) - 3"),
        ("1; 2; 3", "1; (2; 3)"),
        ("1 + 2 < 3", "(1 + 2) < 3"),
        ("3 + if a then 8 else 2 + 4", "3 + (if a then 8 else (2 + 4))"),
        ("if a then 1 else 2; 3", "(if a then 1 else 2); 3"),
        ("if a then if b then 1 else 2", "if a then (if b then 1 else 2)"),
        ("f -1", "f - 1"),
        ("- f a + b", "(-(f a)) + b"),
    ] {
        reads_as(forms, text, bracketed);
    }
    assert!(answer_in(forms, "1 < 2 < 3 == 1").contains("groups neither to the left nor to the right"));
}

#[test]
fn the_lines_of_an_operator_give_its_levels() {
    let forms = "op ::= + | -    left\n | ^    right\ne ::= e op e | n";
    reads_as(forms, "1 + 2 ^ 3 ^ 4 - 5", "(1 + (2 ^ (3 ^ 4))) - 5");
    assert!(answer_in(forms, "1 2 == 1").contains("`+`, `-`"));
}

#[test]
fn ambiguity_is_shown_at_the_smallest_text_with_the_mark_that_settles_it() {
    let answer = answer_in("e ::= e + e | if e then e | if e then e else e | n", "(1 + (2 + 3 + 4)) + 5 == 1");
    for text in ["`2 + (3 + 4)`", "`(2 + 3) + 4`", ":1:7", "`e + e` with `left`"] {
        assert!(answer.contains(text), "{answer}");
    }
    let answer = answer_in("e ::= if e then e | if e then e else e | n", "if 1 then if 2 then 3 else 4 == 1");
    assert!(answer.contains("mark `if e then e` with `right`"), "{answer}");
}

#[test]
fn a_mistake_is_named_in_the_words_of_the_rule_file() {
    for (input, texts) in [
        ("λx.", ["an expression is missing after `.`", ":1:4"]),
        ("λ3. x", ["a variable is needed here, but this is a number", ":1:2"]),
        ("⟨1, {x ↦ y}, halt⟩", ["a value is needed here, but this is a variable", ":1:10"]),
        ("λx x", ["`.` is missing after `x`", "write `λx. e`"]),
    ] {
        says(&format!("eval {} -", rules("cek")), input, 2, &texts);
    }
    says(&format!("eval {} -", rules("krivine")), "λ#0", 2, &["write the goal as `t | e | s ≻ ? | ? | ?`"]);
}

#[test]
fn forms_are_added_to_a_built_in_language() {
    let file = "extends stlc\nM ::= ... | M ⊕ M    left, looser than M M\n | with x be M do N    binds x in N\n\
                sugar twice M means M ⊕ M\nalias β for E-AppAbs\n\n--- Xor\ntrue ⊕ true → false\n\n\
                --- With\nwith x be V do N → N{x := V}";
    let result = |term: &str| with_file("eval", file, term).stdout;
    assert_eq!(result("(\\y:Bool. twice y) true"), "false\n");
    assert_eq!(result("with x be true do x \\oplus x"), "false\n");
    assert_eq!(result("with x be (λz:Bool. y) do λy:Bool. x"), "λy':Bool. λz:Bool. y\n");
    assert!(with_file("eval --without beta", file, "(λy:Bool. y) true").stdout.starts_with("stuck"));
}

#[test]
fn a_machine_runs_from_a_term_or_from_a_configuration() {
    evaluates("cek", "(λx. λy. x + y) 1 2", fields!({"outcome": "value", "result": "⟨3, {x ↦ 1, y ↦ 2}, halt⟩"}));
    evaluates("cek", "<x, {x |-> 7}, add(1) :: halt>", fields!({"step_count": 2, "result": "⟨8, {x ↦ 7}, halt⟩"}));
    evaluates("cek", "1 2", fields!({"outcome": "stuck", "step_count": 2}));
    evaluates("compiler", "PUSH 2; PUSH 5; SUB; ε", fields!({"outcome": "value", "configuration": "⟨ε, -3 :: []⟩"}));
    evaluates("compiler", "[[1 - 2]] ε = ?", fields!({"mode": "compile", "result": "PUSH 1; PUSH 2; SUB; ε"}));
    evaluates("compiler", "1 + 2 · 3", fields!({"mode": "run", "result": "7 :: []"}));
}

#[test]
fn each_name_space_has_its_own_binders() {
    let typed = |name: &str, term: &str, expected: &str| {
        answers(&format!("eval {} --mode type -", rules(name)), term, fields!({"result": expected}));
    };
    typed("system-f", "(Λ'a. Λ'b. λx:'a. λy:'b. x) ['b]", "∀'b'. 'b → 'b' → 'b");
    typed("modal", "λx:□⊤. let ⌜$x⌝ = x in ⌜⌜$x⌝⌝", "□⊤ ⊃ □□⊤");
    answers(&format!("eval {} --mode type -", rules("modal")), "λx:⊤. ⌜x⌝", fields!({"outcome": "ill-typed"}));
    typed("binding-trees", "let(num[1]; y.y)", "num");
}

#[test]
fn judgments_that_are_written_alike_are_told_apart_by_their_categories() {
    evaluates("while", "X := 0; while X <= 2 do X := X + 1", fields!({"state": {"X": "3"}}));
    evaluates("while", "⟨X + 1, {X ↦ 2}⟩ → ?", fields!({"mode": "aexp", "result": "3"}));
    evaluates("while", "⟨1 ≤ X, {X ↦ 0}⟩ → true", fields!({"mode": "bexp", "holds": false}));
}

#[test]
fn a_claim_holds_when_some_derivation_has_its_outputs() {
    for (claim, holds) in [
        ("pred (pred 2) ->* pred 1", true),
        ("pred (pred 2) ->* pred 0", false),
        ("pred 1 →* pred 1", true),
        ("(+ 20 3) ⇒ 23", true),
        ("(x := 1, {}) ⇒ {x ↦ 1}", true),
        ("(λx. x) y → y", true),
    ] {
        answers("eval -", claim, fields!({"holds": holds, "outcome": if holds { "holds" } else { "fails" }}));
    }
    says("eval -", "(+ 20 3) ⇒ 24", 0, &["fails", "`23`"]);
    answers("eval --with funny1 -", "if true then true else false → false", fields!({"holds": true}));
    answers("eval --max-work 2000 -", "(λx. x x x) (λx. x x x) →* y", fields!({"holds": null, "outcome": "limit"}));
    evaluates("regex", "('a' | 'b')* ⊢ 'a' 'b' ⇒ 'b'", fields!({"holds": true}));
    evaluates("subtypes", "ℤ -> ℕ <: ℕ -> ⊤", fields!({"holds": true}));
    evaluates("subtypes", "ℕ -> ℕ <: ℤ -> ⊤", fields!({"holds": false}));
    evaluates("peano", "S(Z) + Z + Z ---> S(Z) + Z", fields!({"holds": true}));
}

#[test]
fn what_paso_traces_in_any_judgment_it_grades_as_correct() {
    for (name, flags, input) in [
        ("cek", "--layout steps", "(λx. x + 1) 2"),
        ("cek", "--layout outline --ascii", "(λx. x + 1) 2"),
        ("compiler", "--layout outline", "1 + 2 · 3"),
        ("compiler", "--layout steps --ascii", "PUSH 2; PUSH 5; SUB; ε"),
        ("modal", "--layout outline --ascii --mode type", "λx:□⊤. let ⌜$u⌝ = x in ⌜⟪$u, ⋆⟫⌝"),
        ("while", "--layout outline", "X := 1; while X ≤ 1 do X := X + 1"),
        ("subtypes", "--layout outline", "ℤ -> ℕ <: ℕ -> ⊤"),
        ("krivine", "--layout steps", "(λ#0) (λλ#1) | nil | nil"),
        ("regex", "--layout outline", "'a'* ⊢ 'a' 'b' ⇒ ?"),
    ] {
        let work = run(&format!("trace {} {flags} -", rules(name)), input).stdout;
        answers(&format!("grade {} -", rules(name)), &work, fields!({"correct": true, "complete": true}));
    }
    let wrong = "S(Z) plus Z is S(Z)   by P-Succ\n  Z plus Z is S(Z)   by P-Zero";
    answers(&format!("grade {} -", rules("peano")), wrong, fields!({"correct": false}));
}

#[test]
fn a_declared_symbol_stays_itself() {
    let latex = run(&format!("rules {} --format latex", rules("modal")), "").stdout;
    assert!(["\\supset", "\\square", "\\bot", "\\ulcorner"].iter().all(|name| latex.contains(name)));
    assert!(
        !latex.contains("(U+")
            && !run(&format!("rules {} --format latex", rules("subtypes")), "").stdout.contains("(U+")
    );
    says(&format!("eval {} -", rules("ski")), "S · a · b", 0, &["S · a · b"]);
    says(&format!("eval {} --ascii -", rules("ski")), "S · a · b", 0, &["S \\cdot a \\cdot b"]);
    answers("eval --lang lambda -", "(λ𝐱. λx. 𝐱) a b", fields!({"result": "a"}));
    assert!(answer_in("e ::= ¬e | n", "!1 == 1").contains("found `!`"));
}

#[test]
fn the_source_of_a_built_in_language_runs_on_its_own() {
    for (language, term) in [
        ("bool", "if true then false else true"),
        ("arith", "iszero (pred 1)"),
        ("minilisp", "(+ 1 (sqrt 4))"),
        ("imp", "x := 2; while x > 0 do x := x - 1 od"),
        ("lambda", "(\\x y. x) 1"),
        ("stlc", "(\\x:Nat. succ x) 1"),
    ] {
        let source = run(&format!("rules --source --lang {language}"), "").stdout;
        let renamed = source.replace(&format!("language {language}"), "language mine");
        assert!(renamed.starts_with("format 2") && !renamed.contains("extends"), "{renamed}");
        let own = verified(["eval", "--rules", "-", "-e", term], renamed.as_bytes());
        assert_eq!(own.stdout, verified(["eval", "--lang", language, "-e", term], b"").stdout, "{}", own.stderr);
    }
}

#[test]
fn a_file_that_needs_format_2_is_told_to_add_the_line() {
    says("rules --rules -", "extends arith\nt ::= ... | t + t", 2, &["add the line `format 2`"]);
    says("rules --rules -", "extends stlc\nM ::= ... | try M with M", 0, &["add the line `format 2`"]);
}

/// The parser may spend a fixed amount on each word, so what it reads at this length it reads in linear time.
#[test]
fn long_and_deep_texts_stay_within_the_limit_of_reading() {
    let count = 15_000;
    for (name, text) in [
        ("cek", "λx. ".repeat(count) + "x"),
        ("cek", "λx. ".to_string() + &"x + ".repeat(count) + "x"),
        ("modal", "⌜".repeat(count) + "⋆" + &"⌝".repeat(count)),
        ("compiler", "PUSH 1; ".repeat(count) + "ε"),
        ("binding-trees", "plus(num[1]; ".repeat(count) + "num[1]" + &")".repeat(count)),
    ] {
        let output = run(&format!("eval {} --max-steps 1 -", rules(name)), &text);
        assert!(output.code != 2 && !output.stderr.contains("reading this"), "{name}: {:.300}", output.stderr);
    }
}

#[test]
fn a_grammar_that_would_take_long_is_refused() {
    let answer = answer_in("e ::= e e | e e e | n", &format!("{} == 1", "1 ".repeat(3_000)));
    assert!(answer.contains("ambiguous") || answer.contains("limit"), "{answer:.300}");
    let forms: Vec<_> = (0..1_100).map(|number| format!("f{number} e")).collect();
    assert!(answer_in(&format!("e ::= n | {}", forms.join(" | ")), "1 == 1").contains("limit of 1000 forms"));
}

#[test]
fn a_section_counts_only_with_its_extensions() {
    let file = "extends stlc\nM ::= ... | magic\nsection with pairs\n--- Pair\nmagic → ⟨true, true⟩\n\n\
                section without pairs\n--- Plain\nmagic → false";
    assert_eq!(with_file("eval --with pairs", file, "magic").stdout, "⟨true, true⟩\n");
    assert_eq!(with_file("eval", file, "magic").stdout, "false\n");
    assert!(with_file("eval", "extends stlc\nsection with paris", "true").stderr.contains("did you mean `pairs`"));
}

#[test]
fn a_premise_of_format_1_may_start_with_a_keyword_of_format_2() {
    let file = "extends bool\nt ::= ... | start | go\n\n--- A\nstart -> true\n\nstart -> t1\n--- B\ngo -> t1";
    assert_eq!(verified(["eval", "--rules", "-", "-e", "go"], file.as_bytes()).stdout, "true\n");
}

#[test]
fn with_no_language_chosen_rules_lists_them_by_course() {
    says("rules", "", 0, &["E-PredSucc", "Types and the λ-calculus", "minilisp", "--with eta, church"]);
    assert!(!run("rules --lang arith", "").stdout.contains("minilisp"));
}
