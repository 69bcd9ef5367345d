//! Written trees before the kernel: for each feature of a rule file, one that is right and some that only look so.

use crate::*;

const CORE: &str = "format 2
language core
x, y ::= <name>
n ::= <integer>
t ::= a | b | gen | n | x | f(t) | g(t, t) | push(t, t) | tup(t1, …, tn) | last(t) | size(t) | free(t)
    | lam(x, t)    binds x in t
    | fn(x1, …, xn; t)    binds x1, …, xn in t
v ::= a | n | lam(x, t) | tup(v1, …, vn)
E ::= <hole> | f(E) | g(E, t) | g(v, E) | lam(x, E)
judgment big: t ⇓ t'    gives t'
judgment small: t → t'    gives t'
judgment below: t1 <: t2

function count(t)    gives n
count(g(t1, t2)) = count(t1) + count(t2)
count(g(t1, t2)) = 0
count(a) = 1

--- Value
v ⇓ v

fresh x
--- Gen
gen ⇓ x

t1 ⇓ t1'    t2 ⇓ t2'
--- Both
g(t1, t2) ⇓ g(t1', t2')

t ⇓ t'
--- Under
lam(x, t) ⇓ lam(x, t')

t1 ⇓ v1    …    tn ⇓ vn
--- All
f(tup(t1, …, tn)) ⇓ tup(v1, …, vn)

--- Last
last(tup(t1, …, tn)) ⇓ tn

--- Size
size(t) ⇓ count(t)

--- Push
push(lam(x, t1), t2) ⇓ lam(x, g(t1, t2))

--- PushAll
push(fn(x1, …, xn; t), t') ⇓ fn(x1, …, xn; g(t, t'))

x ∉ FV(t2)
--- Free
free(g(lam(x, t1), t2)) ⇓ t2

--- Fill
g(E[b], t) → E[t]

--- Twice
size(E[b]) → E[E[a]]

--- Next
tup(v1, …, f(tj), …, tn) → tup(v1, …, tj, …, tn)

--- AB
a <: b

--- BA
b <: a

t1 <: v    v <: t2
--- Trans
t1 <: t2
";

fn grade(rules: &str, flags: &[&str], work: &str) -> Value {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.rules");
    std::fs::write(&path, rules).unwrap();
    let arguments = ["grade", "--format", "json", "--max-work", "1000000", "--rules", path.to_str().unwrap(), "-"];
    let output = verified(arguments.into_iter().chain(flags.iter().copied()), work.as_bytes());
    serde_json::from_str(&output.stdout).unwrap_or_else(|_| panic!("{work}: {}", output.stderr))
}

#[track_caller]
fn is_right(work: &str) {
    let answer = grade(CORE, &[], work);
    assert_eq!(answer["correct"], true, "{work}: {answer}");
}

#[track_caller]
fn is_wrong(work: &str, line: u64, reason: &str) {
    let answer = grade(CORE, &[], work);
    let says_why = answer["reason"].as_str().is_some_and(|said| said.contains(reason));
    assert!(answer["correct"] == false && answer["line"] == line && says_why, "{work}: {answer}");
}

#[test]
fn a_metavariable_must_be_in_its_category_even_where_it_is_guessed() {
    is_right("tup(a, tup(1)) ⇓ tup(a, tup(1)) by Value");
    is_wrong("tup(a, tup(b)) ⇓ tup(a, tup(b)) by Value", 1, "`tup(a, tup(b))` is not one");
    is_right("b <: b by Trans\n  b <: a by BA\n  a <: b by AB");
    is_wrong("a <: a by Trans\n  a <: b by AB\n  b <: a by BA", 1, "for v, and `b` is not one");
}

#[test]
fn a_binder_may_have_any_name_that_captures_nothing() {
    is_right("lam(p, tup(lam(q, p))) ⇓ lam(r, tup(lam(q, r))) by Under\n  tup(lam(q, s)) ⇓ tup(lam(q, s)) by Value");
    is_wrong("lam(p, lam(q, s)) ⇓ lam(s, lam(q, s)) by Under\n  lam(q, s) ⇓ lam(q, s) by Value", 1, "Under");
    is_right("push(lam(p, p), p) ⇓ lam(q, g(q, p)) by Push");
    is_wrong("push(lam(p, p), p) ⇓ lam(p, g(p, p)) by Push", 1, "would capture the `p`");
    is_right("push(fn(p, q; g(p, q)), g(q, p)) ⇓ fn(r, s; g(g(r, s), g(q, p))) by PushAll");
    is_wrong("push(fn(p, q; p), q) ⇓ fn(p, q; g(p, q)) by PushAll", 1, "would capture the `q`");
    is_right("free(g(lam(p, p), p)) ⇓ p by Free");
}

#[test]
fn a_context_is_one_of_its_grammar_and_captures_nothing() {
    is_right("g(g(a, f(b)), 1) → g(a, f(1)) by Fill {}");
    is_wrong("g(g(gen, b), 1) → g(gen, 1) by Fill {}", 1, "finds no way to read it as `E[b]`");
    is_right("g(lam(p, g(b, p)), p) → lam(q, g(p, q)) by Fill {}");
    is_wrong("g(lam(p, g(b, p)), p) → lam(p, g(p, p)) by Fill {}", 1, "would capture the `p`");
    let twice = |name: &str| format!("size(g(lam(p, b), p)) → g(lam({name}, g(lam(p, a), p)), p) by Twice {{}}");
    is_right(&twice("q"));
    is_wrong(&twice("p"), 1, "would capture the `p`");
    assert_eq!(grade(CORE, &[], twice("q").trim_end_matches(" {}").replace(" →", "\n→").as_str())["correct"], true);
}

#[test]
fn dots_stand_for_each_element() {
    is_right("f(tup()) ⇓ tup() by All");
    is_right("f(tup(a, size(a))) ⇓ tup(a, 1) by All\n  a ⇓ a by Value\n  size(a) ⇓ 1 by Size");
    is_wrong("f(tup(a, size(a))) ⇓ tup(a, 1) by All\n  a ⇓ a by Value", 1, "needs `size(a) ⇓ ?`");
    is_right("last(tup(a, b)) ⇓ b by Last");
    is_wrong("last(tup(a, b)) ⇓ a by Last", 1, "gives `last(tup(a, b)) ⇓ b`");
    is_wrong("last(tup()) ⇓ a by Last", 1, "Last needs");
    is_right("tup(a, f(b), f(a)) → tup(a, b, f(a)) by Next {}");
    is_wrong("tup(a, f(b), f(a)) → tup(a, f(b), a) by Next {}", 1, "");
}

#[test]
fn a_function_has_the_value_of_the_first_clause_that_fits() {
    is_right("size(g(a, g(a, a))) ⇓ 3 by Size");
    is_wrong("size(g(a, a)) ⇓ 0 by Size", 1, "gives `size(g(a, a)) ⇓ 2`");
    is_wrong("size(g(a, b)) ⇓ 0 by Size", 1, "no clause fits `count(b)`");
}

#[test]
fn a_fresh_name_that_is_handed_out_is_new_to_the_whole_tree() {
    let both = |left: &str, right: &str| {
        format!("g(gen, gen) ⇓ g({left}, {right}) by Both\n  gen ⇓ {left} by Gen\n  gen ⇓ {right} by Gen")
    };
    is_right(&both("p", "q"));
    is_wrong(&both("p", "p"), 3, "the derivation has `p` elsewhere");
    is_wrong("1. gen ⇓ p by Gen\n2. g(gen, gen) ⇓ g(p, p) by Both 1, 1", 1, "has `p` elsewhere");
    let beside = "g(gen, lam(q, p)) ⇓ g(p, lam(q, p)) by Both\n  gen ⇓ p by Gen\n  lam(q, p) ⇓ lam(q, p) by Value";
    is_wrong(beside, 2, "has `p` elsewhere");
    is_right("lam(q, gen) ⇓ lam(q, p) by Under\n  gen ⇓ p by Gen");
    is_wrong("lam(q, gen) ⇓ lam(p, p) by Under\n  gen ⇓ p by Gen", 2, "has `p` elsewhere");
}

#[test]
fn a_type_is_generalised_only_over_what_the_context_does_not_mention() {
    let tree = |context: &str, comma: &str| {
        format!(
            "{context} ⊢ let f = λx:'a. x in 0 : Nat by T-LetPoly\n  {context} ⊢ λx:'a. x : 'a → 'a by T-Abs\n    \
             {context}{comma}x:'a ⊢ x : 'a by T-Var\n  {context}{comma}f:∀'a. 'a → 'a ⊢ 0 : Nat by T-Zero"
        )
    };
    answers("grade --lang stlc --with poly -", &tree("", ""), serde_json::json!({"correct": true, "complete": true}));
    answers("grade --lang stlc --with poly -", &tree("y:'a", ", "), serde_json::json!({"correct": false}));
}

#[test]
fn each_use_of_a_polymorphic_record_has_its_own_instance() {
    let term = "let r = {id=λy. y} in if r.id false then r.id 2 else 0";
    answers("eval --with poly,records --mode type -", term, serde_json::json!({"result": "Nat"}));
}

#[test]
fn an_unknown_type_can_become_one_with_parts_of_other_categories() {
    let rules = "format 2\nlanguage rows\nτ ::= nat | row(τ1, …, τn) | array(s, τ) | <unknown>\ns ::= short | long\n\
        e ::= any | second(e) | head(e)\njudgment type: e : τ    gives τ\n\n--- Any\nany : τ\n\n\
        e : row(τ1, τ2)\n--- Second\nsecond(e) : τ2\n\ne : array(long, τ)\n--- Head\nhead(e) : τ\n";
    for term in ["second(any)", "head(any)", "second(head(second(any)))"] {
        let output =
            verified(["eval", "--rules", "-", "--format", "json", "-e", &format!("{term} : nat")], rules.as_bytes());
        assert!(output.stdout.contains("\"holds\":true"), "{term}: {output:?}");
    }
}

#[test]
fn a_fresh_name_may_be_one_that_the_goal_only_binds() {
    for (claim, holds) in [("lam(p, gen) ⇓ lam(q, p)", true), ("lam(p, gen) ⇓ lam(p, p)", false)] {
        let output = verified(["eval", "--rules", "-", "-e", claim], CORE.as_bytes());
        assert!(output.stdout.starts_with(if holds { "holds" } else { "fails" }), "{claim}: {output:?}");
    }
}

#[test]
fn a_category_looks_under_a_sequence_of_binders() {
    let rules = CORE.replace("tup(v1, …, vn)\nE", "tup(v1, …, vn) | fn(x1, …, xn; v)\nE");
    for (body, is_value) in [("a", true), ("b", false)] {
        let work = format!("fn(p, q; {body}) ⇓ fn(p, q; {body}) by Value\n  ...");
        assert_eq!(grade(&rules, &[], &work)["correct"], is_value, "{work}");
    }
}

#[test]
fn the_binder_of_a_guessed_term_is_a_name() {
    let rules = format!("{CORE}\n--- Any\nt1 <: lam(x, t2)\n\nt <: t'\n--- Above\nsize(size(t)) → t'\n");
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("a.rules");
    std::fs::write(&path, rules).unwrap();
    let answer = json(&format!("trace --mode small --max-work 1000000 --rules {} -", path.display()), "size(size(1))");
    assert!(answer["steps"][0]["term"].as_str().unwrap().starts_with("lam(x"), "{answer}");
}

#[test]
fn a_step_that_needs_to_have_none_ends_at_a_limit_where_rules_guess() {
    let rules = format!("{CORE}\nt ↛\n--- Liar\nE[t] → a\n\nt1 <: t2\n--- Up\nf(t1) → t2\n");
    assert_eq!(grade(&rules, &[], "gen\n→ a")["kind"], "limit");
}

#[test]
fn a_refutation_fills_in_what_the_work_has_said() {
    let work = "⊢ λx. succ(x) : Nat → Nat by T-Abs\n  x:Nat ⊢ x : Nat by T-Var";
    says("grade --lang stlc -", work, 1, &["T-Abs needs the premise `x:Nat ⊢ succ(x) : ?`"]);
    let work = "⊢ {}.b : Nat by T-Proj\n  ⊢ {} : {} by T-Rcd";
    says("grade --lang stlc --with records -", work, 1, &["expected `{l₁:σ₁, …, b:σⱼ, …, lₙ:σₙ}`, found `{}`"]);
}

#[test]
fn results_that_double_in_a_circle_end_at_a_limit() {
    let rules = "format 2\nlanguage twice\nt ::= a | b | g(t, t)\njudgment small: t → t'    gives t'\n\
        judgment big: t ⇓ t'    gives t'\n\n--- A\na ⇓ a\n\nt ⇓ t'\n--- Step\nt → g(t', t')\n\nt → t'\n--- Big\nt ⇓ t'\n";
    let output = verified(["eval", "--max-size", "1000", "--rules", "-", "-e", "a ⇓ b"], rules.as_bytes());
    assert!(output.code == 3 && output.stdout.starts_with("limit"), "{output:?}");
}

#[test]
fn a_context_from_a_premise_may_mention_the_binder_that_it_came_from() {
    let rules = format!("{CORE}\nt ⇓ E[a]\n--- Dig\nf(lam(x, t)) ⇓ lam(x, E[b])\n");
    let work = "f(lam(p, g(a, lam(q, p)))) ⇓ lam(p, g(b, lam(q, p))) by Dig\n  g(a, lam(q, p)) ⇓ g(a, lam(q, p)) by Both\n    \
        a ⇓ a by Value\n    lam(q, p) ⇓ lam(q, p) by Value";
    assert_eq!(grade(&rules, &[], work)["complete"], true);
}

#[test]
fn a_guess_does_not_come_to_hold_a_name_that_was_fresh_for_it() {
    let rules = format!("{CORE}\nfresh x\n--- Tag\nf(t) ⇓ g(t, x)\n\nf(t) ⇓ g(t', t')\n--- Same\ngen <: gen\n");
    let output = verified(["eval", "--max-work", "1000000", "--rules", "-", "-e", "gen <: gen"], rules.as_bytes());
    assert!(output.stdout.starts_with("limit") && !output.stderr.contains("own fault"), "{output:?}");
}

#[test]
fn verify_says_so_in_json_and_changes_nothing_else() {
    for command in ["eval -e 1", "trace --mode type -e \\x.x", "graph -e 1", "check determinism --size 3", "rules"] {
        let words = || command.split(' ').chain(["--format", "json"]);
        let plain = paso::run(words(), b"").stdout;
        assert!(plain.ends_with("}\n") && !plain.contains("verified"), "{plain}");
        assert_eq!(verified(words(), b"").stdout, plain.replace("}\n", ",\"verified\":true}\n"));
    }
}

#[test]
fn a_tree_shows_its_step_where_nobody_can_tell_whether_another_follows() {
    let rules = format!("{CORE}\nt1 <: t2    t2 → t3\n--- Up\nt1 → t3\n");
    let work = "g(b, gen) → gen by Fill";
    assert_eq!(grade(&rules, &[], work)["correct"], true);
    assert_eq!(grade(&rules, &["--problem", "g(b, gen)"], work)["kind"], "limit");
}
