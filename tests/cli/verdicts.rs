//! Verdicts on rules that branch, circle and bind. Each expected answer follows from the rules beside it.

use serde_json::json as fields;

use super::*;

/// The answer for a term under a rule file, with the exit code as one more field.
pub fn under(rules: &str, flags: &str, term: &str) -> Value {
    let arguments = flags.split(' ').chain(["--rules", "-", "--format", "json", "-e", term]);
    let output = verified(arguments, rules.as_bytes());
    let line = output.stdout.lines().last().unwrap_or_else(|| panic!("{term}: {}", output.stderr));
    let mut answer: Value = serde_json::from_str(line).unwrap();
    answer["exit"] = output.code.into();
    answer
}

#[track_caller]
pub fn gives(rules: &str, flags: &str, term: &str, expected: Value) {
    let answer = under(rules, flags, term);
    for (field, value) in expected.as_object().unwrap() {
        assert_eq!(&answer[field], value, "{field} of {term:.200}: {:.600}", answer.to_string());
    }
}

#[track_caller]
pub fn ends_at(rules: &str, flags: &str, term: &str, limit: &str) {
    let answer = under(rules, flags, term);
    assert_eq!((&answer["outcome"], &answer["exit"]), (&fields!("limit"), &fields!(3)), "{answer}");
    assert!(answer["reason"].as_str().unwrap().contains(limit), "{answer}");
}

const AMB: &str = "extends arith
t ::= ... | amb(t, t) | spin | count(t) | orelse(t, t) | zero(t)

--- E-Left
amb(t1, t2) -> t1

--- E-Right
amb(t1, t2) -> t2

t1 -> 0
--- E-Zero
zero(t1) -> true

t1 -/->
--- E-Else
orelse(t1, t2) -> t2

t1 ⇓ v
--- B-Left
amb(t1, t2) ⇓ v

t2 ⇓ v
--- B-Right
amb(t1, t2) ⇓ v

pred spin ⇓ v
--- B-Spin
spin ⇓ v

count(succ nv) ⇓ v
--- B-Count
count(nv) ⇓ v
";

#[test]
fn a_later_answer_of_a_premise_is_found_wherever_it_is_needed() {
    gives(AMB, "eval", "zero(amb(1, 0))", fields!({"result": "true"}));
    gives(AMB, "eval", "if zero(amb(1, 0)) then 4 else 5", fields!({"result": "4"}));
    gives(AMB, "eval", "orelse(zero(amb(1, 0)), 7)", fields!({"outcome": "stuck"}));
    gives(AMB, "eval", "orelse(zero(amb(1, 2)), 7)", fields!({"result": "7"}));
    gives(AMB, "eval --mode big", "succ amb(true, amb(false, 2))", fields!({"result": "3"}));
    gives(AMB, "eval --mode big", "succ amb(true, false)", fields!({"outcome": "stuck"}));
    let tree = under(AMB, "trace --mode big", "amb(amb(1, 2), 3)");
    assert_eq!(rule_names(&tree["derivation"]), ["B-Left", "B-Left", "B-Value"]);
}

#[test]
fn an_endless_branch_hides_no_derivation_beside_it() {
    let big = "eval --mode big --max-rules 20000 --max-work 2000000";
    gives(AMB, big, "amb(spin, 2)", fields!({"result": "2"}));
    gives(AMB, big, "succ amb(count(0), amb(spin, 2))", fields!({"result": "3"}));
    gives(AMB, big, "amb(spin, spin)", fields!({"outcome": "loop", "exit": 0}));
    ends_at(AMB, big, "amb(spin, count(0))", "limit");
    // B-IsZeroZero would wait for ever for a 0 among the results of `succ any`.
    let any = "extends arith\nt ::= ... | any\n\n--- None\nany ⇓ 0\n\npred (succ any) ⇓ nv\n--- More\nany ⇓ succ nv";
    gives(any, big, "iszero (succ any)", fields!({"result": "false"}));
}

#[test]
fn many_steps_follow_the_default_run_unless_that_leads_nowhere() {
    gives(AMB, "eval --mode multi", "amb(pred 2, 0)", fields!({"result": "1", "step_count": 2}));
    gives(AMB, "eval --mode multi --without M-Step", "amb(pred 2, 0)", fields!({"result": "0", "step_count": 1}));
    let round = format!("{AMB}\n--- E-Spin\nspin -> spin\n");
    gives(&round, "eval --mode multi", "succ amb(spin, pred 2)", fields!({"result": "2"}));
    gives(&round, "eval --mode multi", "amb(spin, spin)", fields!({"outcome": "loop"}));
    let full = "eval --lang lambda --with church --strategy full --mode multi -";
    answers(full, "iszero (pred (times 20 20))", fields!({"result": "λa. λb. b"}));
}

#[test]
fn a_negation_that_is_not_decided_is_no_verdict() {
    let rules = format!("{AMB}\nt ::= ... | run(t)\n\nt1 ⇓ v\n--- E-Run\nrun(t1) -> v\n");
    ends_at(&rules, "eval --max-rules 20000", "orelse(run(count(0)), 1)", "20,000 rules");
    gives(&rules, "eval", "orelse(run(succ true), 1)", fields!({"result": "1"}));
    // Whether a term is a value here is a question about its steps.
    let endless =
        "extends lambda\nM ::= ... | go(M) | wait(M)\n\ngo(M M) -> N\n--- Go\ngo(M) -> N\n\n--- Wait\nwait(V) -> V";
    ends_at(endless, "eval --max-rules 5000", "wait(go(x))", "5,000 rules");
}

const EITHER: &str = "extends imp
c ::= ... | flip(c, c) | need(be)

(c0, σ) ⇒ σ'
--- Heads
(flip(c0, c1), σ) ⇒ σ'

(c1, σ) ⇒ σ'
--- Tails
(flip(c0, c1), σ) ⇒ σ'

(be, σ) ⇓ true
--- Need
(need(be), σ) ⇒ σ
";

#[test]
fn going_back_does_not_derive_again_what_did_not_depend_on_the_choice() {
    // 2⁶⁰ ways lead to 61 states.
    let turns = "while i < 60 do (flip(skip, x := x + 1); i := i + 1)";
    let flags = "eval --mode big --max-work 3000000";
    gives(EITHER, flags, &format!("({turns}); need(x = 60)"), fields!({"state": {"i": "60", "x": "60"}}));
    gives(EITHER, flags, &format!("({turns}); need(x = 61)"), fields!({"outcome": "stuck"}));
    // The loop alone takes between one and two million operations.
    let early = "flip(x := 1, x := 2); need(x = 2); while i < 20000 do i := i + 1";
    gives(EITHER, "eval --mode big --max-work 2000000", early, fields!({"state": {"i": "20000", "x": "2"}}));
    ends_at(EITHER, "eval --mode big --max-work 500000", early, "--max-work");
}

#[test]
fn categories_of_numerals_are_exact() {
    let rules = |production: &str| {
        format!(
            "extends arith\nt ::= ... | is(t)\n{production}\n\n--- Yes\nis(w) -> true\n\nnv ∉ w\n--- No\nis(nv) -> false"
        )
    };
    let eleven = rules(&format!("w ::= 3 | {}w{}", "succ (".repeat(11), ")".repeat(11)));
    for number in [0_u64, 3, 14, 124, 125, 663, 1_000_000_000_000_000_000, 999_999_999_999_999_992] {
        gives(&eleven, "eval", &format!("is({number})"), fields!({"result": (number % 11 == 3).to_string()}));
    }
    gives(&rules("w ::= 500"), "eval", "is(500)", fields!({"result": "true"}));
    gives(&rules("w ::= 500"), "eval", "is(560)", fields!({"result": "false"}));
    gives("extends arith\n--- Wrap\n200 -> 0", "eval", "203", fields!({"result": "3"}));
    gives("extends arith\n--- Wrap\n200 -> 0", "eval", "140", fields!({"result": "140"}));
}

#[test]
fn categories_that_include_each_other_are_not_cut_short() {
    let rules =
        "extends arith\nt ::= ... | both(t)\np ::= q | pred v\nq ::= p | iszero v\n\np ∈ q\n--- Both\nboth(p) -> true";
    gives(rules, "eval", "both(pred true)", fields!({"result": "true"}));
}

const OVERLOADED: &str = "extends stlc
M ::= ... | any | eq(M, M) | differ(M, M)
base ::= Nat | Bool

--- T-AnyBool
Γ ⊢ any : Bool

--- T-AnyNat
Γ ⊢ any : Nat

Γ ⊢ M : base    Γ ⊢ N : base
--- T-Eq
Γ ⊢ eq(M, N) : Bool

Γ ⊢ M : σ    Γ ⊢ N : τ    σ ≠ τ
--- T-Differ
Γ ⊢ differ(M, N) : Bool
";

#[test]
fn a_term_has_each_of_its_types_under_unknowns_too() {
    let typed = |term: &str, own: &str| gives(OVERLOADED, "eval --mode type", term, fields!({"result": own}));
    let refused = |term: &str| gives(OVERLOADED, "eval --mode type", term, fields!({"outcome": "ill-typed"}));
    typed("any", "Bool");
    typed("⊢ any : Nat", "Nat");
    refused("⊢ any : Nat → Nat");
    typed("λf. λx. succ((λy. y) any)", "a → b → Nat");
    // Two types at each of 100 levels, all under the unknown type of x.
    let levels = format!("λx. succ({}true{})", "(if x then any else ".repeat(100), ")".repeat(100));
    refused(&levels);
    typed(&levels.replace("true", "0"), "Bool → Nat");
    typed("λx. eq(x, x)", "Nat → Bool");
    typed("λx. if eq(x, x) then x else true", "Bool → Bool");
    typed("λx. eq(succ(x), x)", "Nat → Bool");
    refused("λx. if eq(x, x) then x 0 else true");
    typed("λx. if differ(x, 0) then x else true", "Bool → Bool");
    refused("λx. if differ(x, 0) then succ(x) else 0");
    let reason = under(OVERLOADED, "eval --mode type", "(λx. differ(x, 0)) 0")["reason"].to_string();
    assert!(reason.contains("`≠` rules that type out"), "{reason}");
}

#[test]
fn rules_hold_up_to_renaming() {
    let steps = |rule: &str, term: &str, result: &str| {
        let rules = format!("extends lambda with cbn\nM ::= ... | op(M, M) | un(M)\n\n{rule}");
        gives(&rules, "eval", term, fields!({"result": result}));
    };
    let push = "--- Push\nop(λx. M, N) -> λx. N M";
    steps(push, "op(λa. a, a)", "λa'. a a'");
    steps(push, "op(λa. a a', a)", "λa''. a (a'' a')");
    steps(push, "op(λa. a, b)", "λa. b a");
    let both = "--- Both\nop(λx. M, λx. N) -> λx. M N";
    steps(both, "op(λa. a, λb. b)", "λa. a a");
    steps(both, "op(λa. a, λb. b a)", "λa'. a' (a' a)");
    steps("x ∉ FV(N)\n--- Past\nop(λx. M, N) -> λx. op(M, N)", "op(λa. a, a)", "λa'. op(a', a)");
    steps("--- Swap\nun(λx. λy. M) -> λy. λx. M", "un(λa. λa. a)", "λa'. λa. a'");
    steps("--- Open\nop(λx. M, x) -> M", "op(λa. a c, b)", "b c");
    steps("--- Open\nop(λx. M, x) -> M", "op(λa. a b, b)", "op(λa. a b, b)");
    steps("N -> N'\n--- Late\nop(λx. M, N) -> λx. M N'", "op(λa. a, (λz. z) a)", "λa'. a' a");
    // No renaming takes a variable out of its own scope.
    steps("x ∉ FV(M)\n--- Drop\nun(λx. M) -> M", "un(λa. a)", "un(λa. a)");
}

#[test]
fn a_written_tree_may_give_a_binder_any_name_that_captures_nothing() {
    let tree = |premise: &str| format!("a:Bool, b:Nat ⊢ λa:Nat. b : Nat → Nat by T-Abs\n  {premise} by T-Var");
    says("grade - --lang stlc", &tree("a:Bool, b:Nat, c:Nat ⊢ b : Nat"), 0, &["correct"]);
    says("grade - --lang stlc", &tree("a:Bool, b:Nat, c:Nat ⊢ c : Nat"), 1, &["wrong"]);
    says("grade - --lang stlc", &tree("a:Bool, b:Nat ⊢ b : Nat"), 1, &["wrong"]);
}

#[test]
fn values_may_be_apart_from_terms() {
    let rules = "language s\nt ::= run\nv ::= done\njudgment big: t ⇓ v gives v\nvalues v\n\n--- Run\nrun ⇓ done";
    gives(rules, "eval", "run", fields!({"outcome": "value", "result": "done"}));
}

#[test]
fn each_limit_that_a_run_can_meet_has_a_flag() {
    says("eval --max-size 20 -", "(λx. x x x x) (λy. y y y y y y)", 3, &["size limit of 20", "--max-size"]);
    says("eval --max-growth 9 -", "(λx. x x x) (λx. x x x)", 3, &["growth limit of 9", "--max-growth"]);
    says("eval --max-bits 99 -", "x := 2; while true do x := x * x", 3, &["limit of 99 bits", "--max-bits"]);
    says("eval --max-work 999 -", "while true do x := x + 1", 3, &["work limit of 999", "--max-work"]);
    let squares = "x := 2; while i < 20 do (x := x * x; i := i + 1); x := 0";
    says("eval -", squares, 3, &["--max-bits"]);
    says("eval --max-bits 2000000 -", squares, 0, &["i ↦ 20"]);
}

#[test]
fn a_grade_of_wrong_needs_every_choice_followed() {
    let full = "grade - --lang lambda --with church --strategy full";
    says(full, "plus 2 (pred 3)\n->* plus 2 2", 0, &["correct so far"]);
    says(full, "(λx. x) ((λy. y) z)\n->* w", 1, &["no number of steps"]);
    says(full, "times 3 (pred 3)\n->* w", 3, &["undecided", "--max-search"]);
    answers(full, "times 3 (pred 3)\n->* w", fields!({"kind": "limit", "line": 2}));
    says("grade - --lang lambda --with church", "times 3 (pred 3)\n->* w", 1, &["no number of steps"]);
}

#[test]
fn check_reads_properties_as_relations() {
    let two_types = "extends arith\nt ::= ... | both\n\n--- T-B\nboth : Bool\n\n--- T-N\nboth : Nat\n\n--- E-Both\n";
    answers("check preservation --size 4 --rules -", &format!("{two_types}both -> both"), fields!({"holds": true}));
    // The first type is kept, and the second is lost.
    let lost = fields!({"holds": false, "counterexample": "both"});
    answers("check preservation --rules -", &format!("{two_types}both -> true"), lost);

    let choice =
        "extends arith\nt ::= ... | amb(t, t)\n\n--- L\namb(t1, t2) -> t1\n\nt1 ⇓ v\n--- BL\namb(t1, t2) ⇓ v\n\n";
    let (small, big) = ("--- R\namb(t1, t2) -> t2\n\n", "t2 ⇓ v\n--- BR\namb(t1, t2) ⇓ v\n\n");
    let check = "check big-small --size 4 --random 100 --rules -";
    answers(check, &format!("{choice}{small}{big}"), fields!({"holds": true}));
    says(check, &format!("{choice}{small}"), 1, &["amb(true, false)", "no big step gives that"]);
    says(check, &format!("{choice}{big}"), 1, &["amb(true, false)", "no small steps reach that"]);
}

#[test]
fn an_undecided_term_is_no_evidence_of_termination() {
    let rules = "extends arith\n--- replace E-IsZeroZero\niszero 0 -> pred (iszero 0)";
    let check = "check termination --size 3 --random 20 --rules -";
    says(check, rules, 3, &["undecided at `iszero 0`", "--max-search"]);
    let answer = json(check, rules);
    assert_eq!((answer.get("holds"), &answer["smallest_undecided"]), (Some(&Value::Null), &fields!("iszero 0")));
    answers("check unique-normal-forms --size 2 --random 0 --rules -", rules, fields!({"holds": true, "undecided": 1}));
}

/// The search for a step of `go(t)` never ends, so nothing tells whether `box(go(t))` is a value.
const BOXES: &str = "language boxes
t ::= done | go(t) | box(t) | two(t, t)
v ::= done | box(t) where t ↛
values v
judgment small: t → t' gives t'
judgment big: t ⇓ v gives v

go(go(t)) → t'
--- Go
go(t) → t'

--- Open
box(t) ⇓ done

t1 ⇓ v    t2 ↛
--- Guard
two(t1, t2) ⇓ v
";

/// Grades some work under those rules.
fn graded_in_boxes(work: &str) -> paso::Output {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("boxes.rules");
    std::fs::write(&path, BOXES).unwrap();
    verified(["grade", "--rules", path.to_str().unwrap(), "--max-rules", "200", "-"], work.as_bytes())
}

#[test]
fn a_reason_does_not_say_that_an_undecided_term_is_no_value() {
    let output = graded_in_boxes("box(go(done))\n→ done");
    assert_eq!(output.code, 1);
    assert!(output.stdout.contains("no rule gives `box(go(done))` a step"), "{}", output.stdout);
    assert!(!output.stdout.contains("value"), "{}", output.stdout);
}

#[test]
fn a_premise_is_not_missing_where_the_search_for_it_was_given_up() {
    let work = |second: &str| format!("box(done) ⇓ done by Open\ntwo(box(done), {second}) ⇓ done by Guard");
    assert_eq!(graded_in_boxes(&work("done")).code, 0);
    let output = graded_in_boxes(&work("go(done)"));
    assert!(output.code == 3 && output.stdout.contains("undecided"), "{}", output.stdout);

    // Only the 2,000 lines above a conclusion are looked at.
    let far = format!("0 : Nat by T-Zero\n{}iszero 0 : Bool by T-IsZero", "true : Bool by T-True\n".repeat(2_000));
    says("grade - --lang arith", &far, 3, &["undecided", "line 2002", "2,000 ways"]);
}

#[test]
fn a_count_of_derivations_that_was_cut_short_says_so() {
    // `from(0)` steps to every number.
    let from =
        "extends arith\nt ::= ... | from(t)\n\n--- Here\nfrom(t1) -> t1\n\nfrom(succ t1) -> t2\n--- On\nfrom(t1) -> t2";
    says("trace --rules - --max-work 20000 -e from(0)", from, 0, &["one of at least "]);
    says("trace --rules - -e amb(0,0)", AMB, 0, &["one of 2 derivations"]);
}

#[test]
fn an_explanation_that_stops_before_the_cause_says_so() {
    let down = "format 2\nlanguage down\nn ::= <integer>\ne ::= down(n)\njudgment big: e ⇓ n    gives n\n\n\
        n > 0    n' = n - 1    down(n') ⇓ n''\n--- Down\ndown(n) ⇓ n''";
    let reason = |start: &str| verified(["eval", "--rules", "-", "-e", start], down.as_bytes()).stdout;
    assert!(reason("down(50)").contains("needs `0 > 0`") && !reason("down(50)").contains("gave up"));
    assert!(reason("down(20000)").contains("the cause lies further up the tree; gave up"));
}
