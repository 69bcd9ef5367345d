use serde_json::json as fields;

use crate::*;

#[test]
fn lists_need_no_rust() {
    let (command, list) = ("eval --rules examples/rules/lists.rules", "cons(pred(2), cons(5, nil(Nat)))");
    answers(
        &format!("{command} -"),
        &format!("match({list}, nil(Nat), h. t. cons(succ(h), t))"),
        fields!({"result": "cons(2, cons(5, nil(Nat)))"}),
    );
    answers(&format!("{command} --mode type -"), "λl. match(l, 0, h. t. h)", fields!({"result": "List(Nat) → Nat"}));
    answers(&format!("{command} --mode type -"), "cons(true, nil(Nat))", fields!({"outcome": "ill-typed"}));
    answers(
        &format!("{command} --with cbn -"),
        "(λy:Nat. λl:List(Nat). match(l, y, h. t. y)) h",
        fields!({"result": "λl:List(Nat). match(l, h, h'. t. h)"}),
    );
    says("check preservation --size 5 --with pred0 --rules examples/rules/lists.rules", "", 0, &["holds"]);
}

#[test]
fn imp_with_a_short_circuit_and_other_names() {
    let answer =
        json("trace --mode big --rules examples/rules/short-circuit.rules -", "while x != 0 && 1 / x = 1 do skip");
    assert_eq!(rule_names(&answer["derivation"]), ["Exit", "And-False", "Neq", "Var", "Num"]);
}

#[test]
fn a_file_adds_replaces_removes_and_renames() {
    let first_rule = |file: &str, term: &str| {
        rule_names(
            &json(&format!("trace --rules - -e {term}"), &format!("extends arith\n{file}"))["steps"][0]["derivation"],
        )[0]
        .to_string()
    };
    assert_eq!(first_rule("rename E-PredZero to P0", "pred(0)"), "P0");
    assert_eq!(first_rule("--- E-First before E-PredZero\npred t -> t", "pred(0)"), "E-First");
    answers(
        "eval --rules - -e pred(0)",
        "extends arith\n--- replace E-PredZero\npred 0 -> false",
        fields!({"result": "false"}),
    );
    answers("eval --rules - -e pred(0)", "extends arith\nremove E-PredZero", fields!({"outcome": "stuck"}));
    answers("eval --rules - -e succ(true)", "extends arith\nv ::= ... | succ v", fields!({"outcome": "value"}));
}

#[test]
fn a_premise_is_derived_another_way_when_the_first_does_not_suit() {
    let coin = "extends arith\nt ::= ... | coin\n--- B-Heads\ncoin ==> true\n\n--- B-Tails\ncoin ==> 0";
    answers("eval --mode big --rules - -e succ(coin)", coin, fields!({"outcome": "value", "result": "succ 0"}));
}

#[test]
fn each_built_in_file_loads_as_a_users_own() {
    for (flags, term) in [
        ("--lang bool", "true"),
        ("--lang arith", "pred(1)"),
        ("--lang imp", "x:=1"),
        ("--lang minilisp", "Add1(Num(1))"),
        ("--lang stlc", "pred(1)"),
        ("--lang lambda", "(λx.x)y"),
        ("--lang stlc --with pairs,let", "fst(<1,2>)"),
    ] {
        let source = run(&format!("rules --source {flags}"), "").stdout;
        answers(&format!("eval --rules - -e {term}"), &source, json(&format!("eval {flags} -e {term}"), ""));
    }
}

/// Five lines, the last of them blank.
const SUMS: &str = "format 2\nlanguage sums\ne ::= a | b | e + e\njudgment small: e → e'    gives e'\n\n";

#[test]
fn a_double_quote_out_of_place_is_pointed_at() {
    let unpaired = "this double quote has no partner";
    let misplaced = "is a description, and none can stand here";
    for (rest, place, cause) in [
        ("--- L\"q\na → b", ":6:6", unpaired),
        ("--- \"L\na → b", ":6:5", unpaired),
        ("b → a\nb → a\"\n--- L\na → b", ":7:6", unpaired),
        ("--- L\n\"a → b", ":7:1", unpaired),
        ("--- L\na → b   \"A step.", ":7:9", unpaired),
        ("f ::= a \" b", ":6:9", unpaired),
        ("--- L   \"A step.\"\na → b", ":6:9", misplaced),
        ("--- L \"Why\"\na → b", ":6:7", misplaced),
        ("b → a   \"A step.\"\n--- L\na → b", ":6:9", misplaced),
        ("--- L\n\"A step.\"\na → b", ":7:1", misplaced),
        ("f ::= e \"+\" e", ":6:9", misplaced),
        ("f ::= \"c\" | \"d\"", ":6:1", "terminals take no quotes"),
        ("a → b   \"A step.\"", ":6:1", "no bar follows it"),
    ] {
        says("rules --rules -", &format!("{SUMS}{rest}"), 2, &[place, cause]);
    }
    says("rules --rules -", "extends arith\n--- L\"q\n0 -> 0", 2, &[":2:6", unpaired]);
}

#[test]
fn dots_for_alternatives_that_are_left_out_are_refused() {
    for (rest, place, help) in [
        ("E ::= [] | …", ":6:12", "write out each alternative of `E`"),
        ("d ::= 0 | ... | 9", ":6:11", "write out each alternative of `d`"),
        ("E ::= <hole>\n  | ⋯", ":7:5", "write out each alternative of `E`"),
        ("e ::= ... | c | …", ":6:17", "write out each alternative of `e`"),
        ("e ::= c | …", ":6:11", "put the dots first"),
    ] {
        says("rules --rules -", &format!("{SUMS}{rest}"), 2, &[place, "dots are no alternative", help]);
    }
    says("rules --rules -", "extends arith\nt ::= foo(t) | ...", 2, &[":2:16", "put the dots first"]);
}

#[test]
fn a_hole_that_is_written_as_in_a_textbook_is_named() {
    let file = |hole: &str| format!("{SUMS}E ::= {hole} | E + e\n\n--- L\nE[a] → E[b]");
    for hole in ["[]", "[·]", "□"] {
        says("rules --rules -", &file(hole), 2, &[":6:7", "`E` has no hole", "write `<hole>`"]);
    }
    answers("eval --rules - -e a+a", &file("<hole>"), fields!({"result": "b + a"}));
    // Here `[]` is a term, and `E[e]` a call.
    let plugging = "function E[e]    gives e\n[][e] = e\n\njudgment put: E put e    gives e\n\n--- Put\nE put E[a]";
    says("eval --rules - --mode put -e []", &format!("{SUMS}E ::= []\n{plugging}"), 0, &["a\n"]);
}

#[test]
fn mistakes_are_caught_on_loading() {
    for (file, place, cause) in [
        ("--- E-A\npred t1 -> t2", ":3:12", "nothing binds the metavariable `t2`"),
        ("--- E-A\nprd t1 -> t1", ":3:1", "did you mean `pred`?"),
        ("--- E-A\nt1 ~~ t1", ":3:1", "unknown judgment"),
        ("--- e_succ\n0 -> 0", ":2:5", "duplicate name"),
        ("t1 -> t2\n--- E-A\nt1 -> t2", ":2:1", "needs its own conclusion"),
        ("remove E-Nope", ":2:8", "no rule `E-Nope`"),
        ("pred 0 -> 0", ":2:1", "no bar"),
        ("format 2", ":2:8", "on its first line"),
        ("format 3", ":2:8", "newer"),
    ] {
        says("rules --rules -", &format!("extends arith\n{file}"), 2, &[place, "^", cause]);
    }
    let circle = "extends arith\niszero t -> t1\n--- E-A\nsucc t -> t1\n\nsucc t -> t1\n--- E-B\niszero t -> t1";
    says("eval --rules - -e succ(true)", circle, 3, &["needs its own conclusion"]);
}

#[test]
fn a_stuck_term_names_the_subterm_that_its_contexts_lead_to() {
    let reason = |term: &str| verified(["eval", "--rules", "examples/rules/cells.rules", "-e", term], b"").stdout;
    assert!(reason("1 + (2 + !3)").contains("its evaluation contexts lead to `!3`"));
    assert!(reason("!3").starts_with("stuck") && !reason("!3").contains("lead to"));
}

#[test]
fn an_error_that_comes_without_a_state_is_not_shown_in_the_first() {
    let rules = "format 2\nlanguage fails\nn ::= <integer>\nx ::= <name>\ns ::= {x ↦ n}\nc ::= skip | fail\n\
        err ::= oops\nr ::= s | err\njudgment big: ⟨c, s⟩ ⇓ r    gives r\nerrors err\n\n--- Fail\n⟨fail, s⟩ ⇓ oops";
    let output = verified(["eval", "--rules", "-", "--state", "x=1", "-e", "fail"], rules.as_bytes());
    assert_eq!(output.stdout.lines().next(), Some("error: oops"), "{}", output.stderr);
}
