//! `paso grammar`, on grammars as notes print them.

use serde_json::json as fields;

use super::*;

/// The productions that paso prints, with `; ` between them.
#[track_caller]
fn as_read(grammar: &str) -> String {
    let output = run("grammar - ε", grammar);
    assert!(output.code < 2, "{grammar}\n{}", output.stderr);
    output.stdout.lines().take_while(|line| !line.is_empty()).collect::<Vec<_>>().join("; ")
}

#[track_caller]
fn reads(cases: &[(&str, &str)]) {
    for (grammar, expected) in cases {
        assert_eq!(as_read(grammar), *expected, "{grammar}");
    }
}

#[test]
fn the_example_grammars() {
    for (file, word, member, ambiguous) in [
        ("anbn", "aabb", true, false),
        ("anbn", "ε", true, false),
        ("anbn", "aab", false, false),
        ("flat", "2+1*3", true, true),
        ("layered", "2+1*3", true, false),
        ("dangling-else", "ifbthengoelsestop", true, false),
        ("dangling-else", "ifbthenifbthengoelsestop", true, true),
    ] {
        answers(
            &format!("grammar examples/grammars/{file}.bnf {word}"),
            "",
            fields!({"member": member, "ambiguous": ambiguous}),
        );
    }
    says("grammar examples/grammars/layered.bnf 2+*3", "", 1, &["position 3", "`(`"]);
    says("grammar - a", "S -> S | a", 0, &["ambiguous", "S ⇒ S ⇒ a"]);
    says("grammar - a", "S a", 2, &[":1:1", "no production"]);
}

#[test]
fn dots_stand_for_a_range() {
    reads(&[
        ("d ::= '0' | '1' | ... | '4'", "d → 0 | 1 | 2 | 3 | 4"),
        ("d ::= 0|…|3", "d → 0 | 1 | 2 | 3"),
        ("d ::= 0 | 1 | ··· | 3", "d → 0 | 1 | 2 | 3"),
        ("d ::= 0 | 1 . . . | 3", "d → 0 | 1 | 2 | 3"),
        ("d ::= 0..2 | a…c | r9 | … | r11", "d → 0 | 1 | 2 | a | b | c | r9 | r10 | r11"),
        ("d ::= 0 | 2 | … | 8", "d → 0 | 2 | 4 | 6 | 8"),
        ("d ::= 0 | … | 3 | 5 | … | 7", "d → 0 | 1 | 2 | 3 | 5 | 6 | 7"),
        ("d ::= 08 | … | 10 | α | … | γ", "d → 08 | 09 | 10 | α | β | γ"),
        ("n ::= '0'..'9'+ ('a' | … | 'c')", "n → [0-9]+ ('a' | 'b' | 'c')"),
    ]);
    // A range of letters is of nonterminals only if each has a production.
    answers("grammar - a", "x ::= a | b | … | z\na ::= 1", fields!({"member": true}));
    answers("grammar - 2", "S -> A | … | C\nA -> 1\nB -> 2\nC -> 3", fields!({"member": true}));
    for grammar in ["n ::= 0 | 1 | 2 | ...", "n ::= 9 | … | 0", "n ::= 1 | 2 | 4 | … | 64", "n ::= a | … | 9"] {
        says("grammar - 6", grammar, 1, &["these dots make no range"]);
    }
    says("grammar - 1", "n ::= 0 | … | 4000000000", 3, &[":1:7", "limit of 10,000 alternatives"]);
}

#[test]
fn ebnf_and_classes_give_their_words() {
    for (grammar, members, others) in [
        ("n ::= ['-'] d {d}\nd ::= '0' | '1'", "0 -1 101", "- --1 1- ε"),
        ("s ::= 'a'? 'b'* 'c'+", "c abbcc bc", "ab aac ε"),
        ("s ::= ('a' | 'b' 'c') *", "ε abca", "b cb"),
        ("s ::= {'a'}+ ['b']*", "a aabb", "ε b"),
        ("l ::= '[' [x {',' x}] ']'\nx ::= [a-z] [a-z0-9_]*", "[] [a,b_1]", "[,] [a,] [1]"),
        ("f ::= [+-]? [0-9]+ ([eE] [0-9]+)?", "-1e5 +20 3E3", "1e e5 1f5"),
        ("s ::= '\"' [^\"]* '\"'", "\"\" \"añλ\"", "\"a\"b\""),
        ("s ::= [a-c\\-\\]] '\\''", "b' -' ]'", "d' \\'"),
        ("s ::= 'if' [else-part] [s]\nelse-part ::= 'x'", "if ifx ifif", "ife"),
        ("n ::= d+\nd ::= [0-9]", "7 77", "7+ ε"),
        ("E -> E + N | N\nN -> [0-9]+", "1+22", "1+ [0-9]+"),
        ("(* ISO's\n way *)\nn = [ \"-\" ] , d ,\n  { d } ; (* signed *)\nd = \"0\" | \"1\" ;", "-10", "1,0 1;"),
        ("e = t { (\"+\" | \"-\") t } .\nt = \"x\" | \"(\" e \")\" .", "x-(x+x)", "x. x+"),
        ("e\n  : e '+' t\n  | t\n  ;\nt : NUM ;", "NUM+NUM", "NUM;"),
    ] {
        for word in members.split(' ') {
            answers(&format!("grammar - {word}"), grammar, fields!({"member": true, "ambiguous": false}));
        }
        for word in others.split(' ') {
            answers(&format!("grammar - {word}"), grammar, fields!({"member": false}));
        }
    }
}

#[test]
fn ebnf_is_no_node_of_a_tree_unless_two_trees_differ_only_there() {
    let sums = "E -> N {'+' N}\nN -> [0-9]+";
    answers("grammar - 1+23", sums, fields!({"derivations": [["E", "N+N", "1+N", "1+23"]]}));
    says("grammar - 1+", sums, 1, &["it ends where `[0-9]` must come"]);
    let twice = json("grammar - a", "S -> 'a'? ['a']");
    let mut last_steps = [0, 1].map(|tree| twice["derivations"][tree][2].as_str().unwrap());
    last_steps.sort();
    assert_eq!((&twice["ambiguous"], last_steps), (&fields!(true), ["['a']", "a ['a']"]));
    answers("grammar - a", "S -> {['a']}", fields!({"ambiguous": true}));
    let long = format!("grammar - {}", "7".repeat(100_000));
    answers(&long, "n -> [0-9]+", fields!({"member": true, "ambiguous": false}));
}

#[test]
fn heads_arrows_comments_and_runs_of_names() {
    reads(&[
        ("n ::= d | dn\nd ::= '0'\nexp ::= n '+' n", "n → d | d n; d → 0; exp → n + n"),
        ("exp ::= n + n\nn ::= d | dn\nd ::= 0", "exp → n + n; n → d | d n; d → 0"),
        ("bin ::= b | bbin\nb ::= '0'", "bin → b | b bin; b → 0"),
        ("S -> a S b | ε   # as many b's | c", "S → a S b | ε"),
        ("S -> a\t# one\n  | b  // two\n  | c  -- three\n  | d  /* four */ e", "S → a | b | c | d e"),
        ("1. S → aA\n2. A → b\n     → c", "S → a A; A → b | c"),
        ("t ::= a |\n      b", "t → a | b"),
        ("M, N ::= x | λx.M | (M N)", "M → x | λ x . M | ( M M )"),
        ("e ∈ Exp ::= 0 | e₁ + e₂", "e → 0 | e + e"),
        ("e ::= '0' | e1 '+' e2", "e → 0 | e + e"),
        ("⟨a sum⟩ ⩴ ‘0’ | (⟨a sum⟩) | “1”", "⟨a sum⟩ → 0 | ( ⟨a sum⟩ ) | 1"),
        ("E -> '('E')' | E'+'E | `a'", "E → ( E ) | E + E | a"),
        ("type = \"b\" | type \"->\" type", "type → b | type -> type"),
        ("S \\to aSb \\mid \\varepsilon", "S → a S b | ε"),
        ("S => aSb | λ", "S → a S b | ε"),
    ]);
}

#[test]
fn signs_without_quotes_are_terminals_in_plain_bnf() {
    reads(&[
        ("S -> [S]S | {S} | (S) | ε", "S → [ S ] S | { S } | ( S ) | ε"),
        ("E -> E '+' E | (E) | 'a'", "E → E + E | ( E ) | a"),
        ("E -> E+E | E*E | 'a'", "E → E + E | E * E | a"),
        ("S -> S S + | S S * | 'a'", "S → S S + | S S * | a"),
        ("R -> R* | R? | a | ''", "R → R * | R ? | a | ε"),
        ("L -> 'x' , L | [] | { x }", "L → x , L | [] | { x }"),
        ("e -> a[i-j] | [e-e] | [ab]", "e → a [ i - j ] | [ e - e ] | [ ab ]"),
        ("S -> a # b | #S | a  #", "S → a # b | # S | a #"),
        ("s -> x := e ;\ne -> e // e ;", "s → x := e ;; e → e // e ;"),
        ("t ::= id | i d\ni ::= a\nd ::= b", "t → id | i d; i → a; d → b"),
        ("r ::= r1 | x₁ | mov r1 r\nx ::= x₂", "r → r1 | x1 | mov r1 r; x → x2"),
        ("S -> S0 | S1 | '\\'", "S → S 0 | S 1 | \\"),
        ("E -> T E'\nE' -> + T E' |\nT -> T -> T | THEN", "E → T E'; E' → + T E' | ε; T → T -> T | THEN"),
    ]);
}

#[test]
fn a_doubtful_reading_is_pointed_out() {
    for (grammar, word, code, remark) in [
        ("e = t { '+' t }\nt = id", "id+id", 1, "`id` on line 2 is not quoted"),
        ("S -> (a|b)*", "ab", 1, "this `(` is read as a terminal"),
        ("S -> a S b | ε # as many", "ab", 1, "two spaces before `#`"),
        ("<s> ::= <test>\n<tset> ::= b", "b", 1, "`<test>` has no production"),
        ("e ::= e1 + e2 | 0", "0+0", 1, "`e1` is not read as the nonterminal `e`"),
        ("num ::= n\nn ::= 0 | 1n", "10", 1, "`1n` is read as one terminal"),
        ("d ::= '0'-'9'", "5", 1, "a range is `[0-9]`"),
        ("bin ::= b | bbin\nb ::= 0", "00", 1, "`bbin` is read as one terminal"),
        ("S -> aA, A -> b", "ab", 1, "start each production on a new line"),
        ("E -> ( E '+' E ) | 'a'", "a", 0, "these parentheses are EBNF"),
        ("t ::=\n | a", "a", 0, "the empty word is an alternative"),
        ("num ::= d | dd\nd ::= 0", "00", 0, "`dd` is read as a nonterminal for each letter"),
        ("E -> E + [0-9] | x", "x", 0, "`[0-9]` is read as a class"),
    ] {
        says(&format!("grammar - {word}"), grammar, code, &[remark]);
    }
    for (grammar, word) in [("S -> {S} | a", "a"), ("S -> {S} | a", "{a"), ("E -> E + E | ( E ) | a", "b")] {
        assert_eq!(run(&format!("grammar - {word}"), grammar).stderr, "", "{grammar}");
    }
}

#[test]
fn a_mistake_is_named_at_its_place() {
    for (grammar, place, cause) in [
        ("S -> 'a' { 'b'", ":1:10", "this `{` is never closed"),
        ("S -> 'a' ( 'b' ]", ":1:16", "this `]` does not close `(`"),
        ("S -> 'a' )", ":1:10", "this `)` closes nothing"),
        ("S -> 'a", ":1:6", "this quote is never closed"),
        ("(* S -> a", ":1:1", "this comment is never closed"),
        ("S -> a |\nS A -> b", ":2:1", "one nonterminal stands before the arrow"),
        ("Grammar: one\nS -> a", ":1:1", "this line is no production"),
        ("t ::=\n  true\n  false", ":3:3", "this line is no production"),
    ] {
        says("grammar - a", grammar, 2, &[place, cause]);
    }
    let deep = format!("S -> {}'a' {}", "{ ".repeat(10_000), "} ".repeat(10_000));
    says("grammar - a", &deep, 3, &["limit of 50 levels"]);
}
