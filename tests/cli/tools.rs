use serde_json::json as fields;

use super::*;

#[test]
fn inspect_measures_as_the_course_does() {
    answers(
        "inspect -",
        "if iszero 0 then 2 else false",
        fields!({"size": 7, "depth": 4, "consts": ["0", "false"], "normal_form": false}),
    );
    answers(
        "inspect -",
        "(λy.y x (λx.y (λy.z) x)) v w",
        fields!({"free": ["x", "z", "v", "w"], "bound": ["x", "y"], "closed": false}),
    );
    answers("inspect -", "λx:Bool → Bool. x", fields!({"size": 2, "depth": 2, "closed": true, "value": true}));
    answers("inspect -", "succ true", fields!({"stuck": true, "normal_form": true, "value": false}));
    answers("inspect -", "1000000000000", fields!({"size": 1_000_000_000_001u64}));
    says("inspect -", "λx. x y", 0, &["λx binding", "x bound", "y free"]);
    assert_eq!(rule_names(&json("trace --mode syntax -", "iszero 1")["derivation"]), ["F-IsZero", "F-Succ", "F-Zero"]);
}

#[test]
fn the_sets_of_terms() {
    let mut size = 0u128;
    for level in 0..=4 {
        assert_eq!(run(&format!("terms {level} --count"), "").stdout, format!("{size}\n"));
        if level <= 3 {
            let listed = run(&format!("terms {level}"), "").stdout;
            assert_eq!(
                [listed.lines().count(), listed.lines().collect::<std::collections::HashSet<_>>().len()],
                [[0, 3, 39, 59_439][level]; 2]
            );
        }
        size = 3 + 3 * size + size.saturating_pow(3).min(1 << 100);
    }
    // 3 + 3n + n³ for n = |S₄| = 209,997,673,399,839.
    says("terms 5 --count", "", 0, &["9260692194208920140728492723047589620226239\n"]);
    says("terms 4", "", 3, &["too large to list"]);
    says("terms 99 --count", "", 3, &["too large to count"]);
}

#[test]
fn a_substitution_is_carried_out_in_a_mode_that_the_language_lacks() {
    says("eval --lang lambda --mode big -", "(x z)[y/x]", 0, &["y z"]);
    says("eval --lang lambda --mode big -", "x z", 2, &["lambda has no mode `big`"]);
}

#[test]
fn substitution_names_each_case() {
    answers("eval -", "(λy.x (λw.v w x))[(u v)/x]", fields!({"result": "λy. u v (λw. v w (u v))"}));
    for (input, cases) in [
        ("(x y){x := z}", &["Sub-App", "Sub-Same", "Sub-Other"][..]),
        ("(λx. x)[z/x]", &["Sub-Shadow"]),
        ("(λy. y)[y/x]", &["Sub-Absent"]),
        ("(λy:Nat. x)[z/x]", &["Sub-Safe", "Sub-Same"]),
        ("(λy. x)[y/x]", &["Sub-Rename", "Sub-Other", "Sub-Same"]),
    ] {
        assert_eq!(rule_names(&json("trace -", input)["derivation"]), cases);
    }
}

#[test]
fn alpha_gives_the_renaming_or_the_difference() {
    says("alpha λx.λy.x λy.λx.y", "", 0, &["x to y, y to x"]);
    says("alpha λx.y λy.y", "", 1, &["`y` (free)", "`y` (bound"]);
    says("alpha λx:Nat.x λx:Bool.x", "", 1, &["`Nat`", "`Bool`"]);
    says("alpha x y", "", 1, &["not α-equivalent"]);
}

#[test]
fn inhabited_and_empty_types() {
    answers("inhabit σ→τ→σ", "", fields!({"term": "λx:σ. λy:τ. x"}));
    answers("inhabit (b->c)->(a->b)->a->c", "", fields!({"term": "λf:b → c. λg:a → b. λx:a. f (g x)"}));
    says("inhabit (Nat->a)->a", "", 0, &["f zero", "T-App"]);
    says("inhabit σ→τ", "", 1, &["no closed term"]);
    says("inhabit ((a->b)->a)->a", "", 1, &["no closed term"]);
}

#[test]
fn completions_and_the_man_page_know_the_subcommands() {
    for command in ["completions bash", "completions zsh", "completions fish", "man", "--help"] {
        says(command, "", 0, &["inhabit", "strategy"]);
    }
}
