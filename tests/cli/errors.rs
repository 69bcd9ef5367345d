use super::*;

#[test]
fn a_mistake_is_named_at_its_place() {
    for (flags, input, place, cause) in [
        ("", "if true then 0", ":1:1", "this `if` has no `else`"),
        ("", "true\nscc 0", ":2:1", "did you mean `succ`?"),
        ("", "Lambda x. x", ":1:", "`lambda`"),
        ("", "Succ 0", ":1:1", "did you mean `succ`?"),
        ("", "succ (pred 0", ":1:6", "never closed"),
        ("", "a = succ b\nb = pred a\na", ":", "cycle"),
        (" --lang bool", "succ true", ":1:1", "--lang arith"),
        ("", "(+ 1 2 3)", ":1:1", "wrong number of operands"),
        ("", "x := 1; x++", ":1:10", "`++`"),
        ("", "x := 5 % 2", ":1:8", "`%`"),
        ("", "x := y > 0 ? 1 : 2", ":1:12", "`?"),
        (" --lang imp", "case x of 1 : skip", ":1:1", "`case`"),
        ("", "x := true", ":1:6", "integer expression is needed"),
        ("", "λx:Nat. ⟨x, x⟩", ":1:9", "--with pairs"),
        ("", "x:Nat, x:Bool ⊢ x : σ", ":1:8", "named twice"),
        (" --with lists", "λx:list. x", ":1:4", "`List`"),
        ("", "μy:Nat. succ(y)", ":1:1", "--with fix"),
        ("", "let r = ref 0 in r := 5; !r", ":1:1", "--with let,refs"),
        (" --with let,refs", "let r = ref 0 in r := 5; !r", ":1:24", "a sequence needs its parentheses"),
        (" --with lis", "y = x ? 1 : 2", ":1:5", "boolean expression is needed"),
        (" --with lis", "x := 1;\ny := x + 1 ? 1 : 2", ":2:6", "`x + 1 != 0 ?"),
    ] {
        says(&format!("eval{flags} -"), input, 2, &[&format!("<stdin>{place}"), "^", cause]);
    }
}

#[test]
fn a_wrong_flag_says_what_would_be_right() {
    for (command, cause) in [
        ("eval --lang lamda -e 0", "did you mean `lambda`?"),
        ("eval --with rong -e 0", "did you mean `wrong`?"),
        ("eval --without E-Suc -e 0", "did you mean `E-Succ`?"),
        ("eval --lang imp --mode type -e skip", "choose from small, big"),
        ("eval --state x -e skip", "--state x=4,y=0"),
        ("eval --input one -e skip", "`one` is not an integer"),
        ("eval no-such-file", "there is no file `no-such-file`"),
        ("eval --mode big -e print(1)", "--mode small"),
        ("check progress --lang imp", "no typing rules"),
        ("trace --format pdf -e 0", "latex"),
    ] {
        says(command, "", 2, &[cause]);
    }
}

#[test]
fn an_empty_input_holds_no_term() {
    for input in ["", "\n\n", "# nothing\n", "\u{feff}", "two = succ 1"] {
        says("eval -", input, 2, &["holds no term"]);
    }
}

#[test]
fn control_characters_never_reach_the_terminal() {
    let hostile = "\x1b]0;title\x07\u{9b}2J";
    for (command, input) in [
        ("eval -", format!("succ {hostile}")),
        ("grade -", format!("0\n-> 0 by {hostile}")),
        ("grammar - a", format!("S -> a | {hostile}")),
        ("rules --rules -", format!("extends arith\n--- A{hostile}\n0 -> 0\n\"{hostile}\"")),
    ] {
        let outputs = [
            run(command, &input),
            run(&format!("eval {hostile}"), ""),
            run(&format!("eval --lang {hostile} -e 0"), ""),
            run(&format!("eval --{hostile}"), ""),
        ];
        for output in outputs {
            assert!(
                !(output.stdout.clone() + &output.stderr).contains(|c: char| c.is_control() && c != '\n'),
                "{output:?}"
            );
        }
    }
}

#[test]
fn a_limit_of_n_steps_allows_exactly_n() {
    says("eval --max-steps 2 -", "pred (pred 0)", 0, &["0"]);
    says("eval --max-steps 1 -", "pred (pred 0)", 3, &["limit of 1 step", "--max-steps"]);
    says("eval --mode multi --max-steps 1 -", "pred (pred 0)", 3, &["--max-steps"]);
    says("eval --mode big --max-rules 3 -", "pred (pred 0)", 0, &["0"]);
    says("eval --mode big --max-rules 2 -", "pred (pred 0)", 3, &["--max-rules"]);
    says("trace -", "while true do x := x + 1", 3, &["step 1000 ", "limit of 1,000 steps"]);
    says("trace --mode big -", "while true do x := x + 1", 3, &["limit of 10,000 rules"]);
    says("eval -", "input x", 3, &["--input"]);
    assert!(json("eval --max-steps 1 -", "pred (pred 0)")["result"].is_null());
}
