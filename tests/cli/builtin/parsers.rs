//! Monadic parsers. Each expected result is what Haskell gives for the program.

use serde_json::json;

use crate::{answers, json, rule_names, run, says};

const EVAL: &str = "eval --lang parsers -";
const TRACE: &str = "trace --lang parsers -";

#[track_caller]
fn gives(cases: &[(&str, &str)]) {
    for (program, result) in cases {
        answers(EVAL, program, json!({"outcome": "value", "result": result}));
    }
}

#[track_caller]
fn uses(program: &str, rules: &[&str]) {
    assert_eq!(rule_names(&json(TRACE, program)["derivation"]), rules, "{program}");
}

#[test]
fn each_primitive_has_its_rules() {
    uses(r#"parse (item <|> failure) "a""#, &["Or-First", "Item"]);
    uses(r#"parse (item +++ pure 'd') """#, &["Or-Fallback", "Item-End", "Return"]);
    uses(r#"parse (item >>= \c -> return (c, 1 + 2)) "a""#, &["Bind", "Item", "Return"]);
    uses(r#"parse (empty >>= return) "a""#, &["Bind-Fail", "Failure"]);
    uses(r#"parse (do {item; failure; item}) "ab""#, &["Do-Then", "Item", "Do-Then-Fail", "Failure"]);
    uses(r#"parse (do {x <- item; return x}) """#, &["Do-Bind-Fail", "Item-End"]);
    uses(r#"parse digit "x""#, &["Def", "Def", "Do-Bind", "Item", "Do-Last", "If-False", "Failure"]);
    uses(r#"parse ((\p -> p) item) "x""#, &["Apply", "Item"]);
}

#[test]
fn the_predefined_parsers_give_haskells_results() {
    gives(&[
        (r#"parse (many digit) "12ab""#, r#"[("12", "ab")]"#),
        (r#"parse (many digit) "ab""#, r#"[("", "ab")]"#),
        (r#"parse (many natural) "ab""#, r#"[([], "ab")]"#),
        (r#"parse (many1 upper) "ab""#, "[]"),
        (r#"parse (many letter) "añoÉ÷""#, r#"[("añoÉ", "÷")]"#),
        (r#"parse (string "let") "lemma""#, "[]"),
        (r#"string "le" "lemma""#, r#"[("le", "mma")]"#),
        (r#"parse natural " \t007 \n x""#, r#"[(7, "x")]"#),
        (r#"parse (many integer) "1 -20 3-""#, r#"[([1, -20, 3], "-")]"#),
        (r#"parse identifier " x1 y""#, r#"[("x1", "y")]"#),
        (r#"parse space "  a""#, r#"[((), "a")]"#),
        (r#"parse (do {char 'a'; char 'b'} <|> item) "ac""#, r#"[('a', "c")]"#),
    ]);
}

#[test]
fn expressions_are_worked_out_as_in_haskell() {
    for (expression, value) in [
        ("(1 + 2 * 3, 7 - 2 - 1, 2 -1, -7 `div` 2, (-7) `div` 2)", "(7, 4, 1, -3, -4)"),
        (r"((\x y -> -x + y) 1 5, (\f -> f 5 3) (-), (2 *) 4, (`div` 2) 9)", "(4, 2, 8, 4)"),
        (r#"([1, 2] < [1, 3], "ab" < "a", (1, 'a') /= (1, 'a'), [] == "")"#, "(True, False, False, True)"),
        (r#"(['a', 'b'], 1 : 2 : [], 'a' : "b", ["a"], ('a', 'b'))"#, r#"("ab", [1, 2], "ab", ["a"], ('a', 'b'))"#),
        ("((1, (2, 3)), [(1, 2), (3, 4)], [((1, 2))])", "((1, (2, 3)), [(1, 2), (3, 4)], [(1, 2)])"),
        (r#"(fst (1, head []), snd (1, 2), read "-12", True || head [])"#, "(1, 2, -12, True)"),
        (r#"('\'', '"', "\"'\\\n\65\1\&2--{-")"#, r#"('\'', '"', "\"'\\\nA\1\&2--{-")"#),
    ] {
        gives(&[(&format!("parse (return ({expression})) \"\""), &format!("[({value}, \"\")]"))]);
    }
}

#[test]
fn blocks_follow_the_layout_rule() {
    for (parser, result) in [
        ("do\n\tx <- item\n\titem\n\treturn x", r#"[('a', "c")]"#),
        ("do x <- item; item\n       return\n         x", r#"[('a', "c")]"#),
        ("do x ← sat (λc → c ≠ 'b')\n       return x", r#"[('a', "bc")]"#),
        ("do {\nx <- item;\nreturn x;\n}", r#"[('a', "bc")]"#),
        (
            "do x <- item\n       if x == 'a'\n       then do item\n               item\n       else item",
            r#"[('c', "")]"#,
        ),
        // How far `<|>` is indented says which block it is an alternative to.
        ("do item\n       do failure\n        <|> item", r#"[('b', "c")]"#),
        ("do item\n       do failure\n       <|> item", r#"[('a', "bc")]"#),
        ("do item -- one\n       {- two {- three -} -}\n\n       item", r#"[('b', "c")]"#),
    ] {
        gives(&[(&format!("p = {parser}\nparse p \"abc\""), result)]);
    }
}

#[test]
fn equations_may_be_recursive_and_have_patterns() {
    let header = "module M (p) where\nimport Data.Char\ntype N = Int\np, q :: Parser\n  N\n";
    gives(&[
        (
            &format!("{header}p = do {{char 'a'; n <- q; return (n + 1)}} <|> return 0\nq = p\np \"aab\""),
            r#"[(2, "b")]"#,
        ),
        ("oneOf [] = failure\noneOf (c:cs) = char c <|> oneOf cs\nparse (oneOf \"+-\") \"-1\"", r#"[('-', "1")]"#),
        (
            "f [_] 0 = 1\nf [a, b] _ = a - b\nf _ n = n\nreturn [f [9] 0, f [9] 5, f [9, 2] 0] \"\"",
            r#"[([1, 5, 7], "")]"#,
        ),
        // An argument is not captured by a parameter or a binder of its name.
        ("v = item\nq = char 'b'\nboth p q = do {v <- p; q; p}\nparse (both q v) \"bab\"", r#"[('b', "")]"#),
        // An argument that is not needed is not worked out.
        ("loop = loop\nfirst p q = p\nparse (first item loop <|> loop) \"a\"", r#"[('a', "")]"#),
        // The predefined `natural` keeps the predefined `space`.
        ("space = char '_'\nparse (do {space; natural}) \"_ 1 \"", r#"[(1, "")]"#),
        ("value = nat\neval xs = fst (head (parse value xs))\neval \"12\"", "12"),
    ]);
}

#[test]
fn the_examples_give_what_their_grammars_say() {
    let results = |name: &str| run(&format!("eval examples/parsers/{name}.hs"), "").stdout;
    assert_eq!(results("arithmetic"), "[(10, \"\")]\n[(14, \"\")]\n[(6, \"^4\")]\n7\n");
    assert_eq!(results("numbers"), "[([1, 2, 3], \"and more\")]\n[]\n");
    assert_eq!(results("fallback"), "[(\"ab\", \"\")]\n[(\"a\", \"1\")]\n");
    assert!(results("left-recursion").ends_with("[(4, \"\")]\n"));
}

#[test]
fn a_parser_that_never_ends_says_why() {
    let mutual = "p = q <|> item\nq = do {space; p}\nparse p \" a\"";
    answers(EVAL, mutual, json!({"outcome": "loop"}));
    says(TRACE, mutual, 0, &["`p` is left-recursive", "through `q`", "parse p \"a\" ⇓ ? ✗"]);
    says(EVAL, r#"parse (many space) "a""#, 0, &["loop", "`space` succeeds", "consumes nothing"]);
    answers("eval --lang parsers --max-work 100000 -", "p n = p (n + 1)\np 0 \"\"", json!({"outcome": "limit"}));
}

#[test]
fn predefined_parsers_are_folded_and_what_is_consumed_is_marked() {
    let program = r#"parse (digit <|> item) "ab""#;
    says(TRACE, program, 0, &["⋮ 6 rules", "Or-Fallback"]);
    says("trace --lang parsers --unfold -", program, 0, &["parse (sat isDigit) \"ab\" ⇓ []"]);
    says("trace --lang parsers --format latex -", program, 0, &[r"\underline{\mathsf{a}}\mathsf{b}"]);
    // However narrow the page, a folded rule must not look like an axiom.
    says("trace --lang parsers --width 40 -", program, 0, &["⋮ 6 rules"]);
    says(TRACE, r#"parse (many (do item)) """#, 0, &["parse (many (do {item})) \"\""]);
}

#[test]
fn what_has_no_value_is_stuck() {
    for program in [
        r#"parse (return (head [])) """#,
        r#"parse (return (1 + 'a')) """#,
        r#"parse (return (read "1x")) """#,
        r#"parse char "a""#,
        r#"head (parse digit "x")"#,
        "f [] = item\nparse (f \"a\") \"b\"",
    ] {
        answers(EVAL, program, json!({"outcome": "stuck"}));
    }
}

#[test]
fn other_haskell_and_slips_are_refused_by_name() {
    for (program, message) in [
        ("p = case 1 of _ -> item", "`case … of`"),
        ("p = do let x = 1\n       return x", "no `let`"),
        ("p = q\n  where q = item", "no `where`"),
        ("newtype Parser a = P a", "`newtype` declarations"),
        ("p x | x = item", "guards"),
        ("p = pure id <*> item", "`<*>`"),
        ("p = return (Just 1)", "`Just`"),
        ("p = return (2 ^ 3)", "operator `^`"),
        ("p = do {(a, b) <- item; item}", "patterns before `<-`"),
        ("item = failure", "`item` is primitive"),
        ("p = digt", "did you mean `digit`"),
        ("p = item\nq = item\np = item", "defined twice"),
        ("p x = item\np = item", "different numbers of parameters"),
        ("p x x = item", "named twice"),
        ("p (f x) = item", "no pattern"),
        ("p = do x <- item", "last statement"),
        ("p = do x <- item\n        y <- item\n       item", "one column"),
        ("p = char 'ab'", "one character"),
        ("string \"abc\"", "parse p \"text\""),
    ] {
        says(EVAL, &format!("{program}\nparse item \"a\""), 2, &[message]);
    }
}

#[test]
fn claims_and_written_derivations_are_checked() {
    answers(EVAL, r#"parse nat "12+" ⇓ [(12, "+")]"#, json!({"holds": true}));
    answers(EVAL, r#"parse nat "12+" ⇓ [(1, "2+")]"#, json!({"holds": false}));
    let tree = "parse (failure <|> item) \"a\" ⇓ [('a', \"\")]   by Or-Fallback\n  \
                parse failure \"a\" ⇓ []   by Failure\n  parse item \"a\" ⇓ [('a', \"\")]   by Item";
    says("grade --lang parsers -", tree, 0, &["correct"]);
    says("grade --lang parsers -", &tree.replace("Or-Fallback", "Or-First"), 1, &["wrong"]);
}
