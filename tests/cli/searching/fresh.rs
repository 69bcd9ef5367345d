//! A fresh name that leaves its rule is new to the whole derivation.

use super::*;
use crate::answers;

const GEN: &str = "format 2
language z
x ::= <name>
t ::= lam x => t    binds x in t
    | gen | pair(t, t) | wrap(t) | drop(t) | or(t, t) | test(t) | [t1, …, tn] | x | yes | no | wait(t)
judgment small: t → t'    gives t'
judgment big: t ⇓ t'    gives t'

fresh x
--- Gen
gen → x

t1 → t1'
--- Left
pair(t1, t2) → pair(t1', t2)

t2 → t2'
--- Right
pair(t1, t2) → pair(t1, t2')

--- Wait
wait(t) → t

fresh x
--- BGen
gen ⇓ x

--- BName
x ⇓ x

--- BNo
no ⇓ no

t1 ⇓ t1'    t2 ⇓ t2'
--- BPair
pair(t1, t2) ⇓ pair(t1', t2')

fresh x    t ⇓ t'
--- BWrap
wrap(t) ⇓ lam x => pair(x, t')

t1 ⇓ t
--- BOr1
or(t1, t2) ⇓ t

t2 ⇓ t
--- BOr2
or(t1, t2) ⇓ t

t ⇓ pair(x, yes)
--- BYes
test(t) ⇓ yes

t ⇓ pair(x, no)
--- BElse
test(t) ⇓ no

fresh x1    …    fresh xn
--- BAll
[t1, …, tn] ⇓ [x1, …, xn]
";

#[track_caller]
fn evaluates(term: &str, result: &str) {
    gives(GEN, "eval --verify --mode big", term, fields!({"result": result}));
}

#[test]
fn two_premises_get_two_names() {
    evaluates("pair(gen, gen)", "pair(x1, x2)");
    evaluates("pair(gen, x1)", "pair(x2, x1)");
    evaluates("pair([no, no], gen)", "pair([x1, x2], x3)");
    holds(GEN, "pair(gen, gen) ⇓ pair(y, z)");
    fails(GEN, "pair(gen, gen) ⇓ pair(y, y)");
    fails(GEN, "pair(gen, y) ⇓ pair(y, y)");
}

#[test]
fn a_name_that_stays_in_its_rule_may_come_again_and_captures_none() {
    evaluates("pair(wrap(no), wrap(no))", "pair(lam x1 => pair(x1, no), lam x1 => pair(x1, no))");
    evaluates("wrap(gen)", "lam x1 => pair(x1, x2)");
    holds(GEN, "pair(wrap(gen), wrap(y)) ⇓ pair(lam y => pair(y, x1), lam b => pair(b, y))");
    fails(GEN, "wrap(gen) ⇓ lam a => pair(a, a)");
}

#[test]
fn a_goal_that_comes_again_picks_again() {
    let choices = "pair(or(gen, no), pair(or(gen, no), pair(or(gen, no), pair(or(gen, no), or(gen, no)))))";
    holds(GEN, &format!("{choices} ⇓ pair(no, pair(no, pair(a, pair(b, c))))"));
    fails(GEN, &format!("{choices} ⇓ pair(no, pair(no, pair(a, pair(b, b))))"));
}

#[test]
fn a_guard_that_picks_a_name_is_derived_once() {
    let nested = (0..40).fold("no".to_string(), |inner, _| format!("test(pair(gen, {inner}))"));
    evaluates(&format!("pair({nested}, gen)"), "pair(no, x41)");
}

#[test]
fn a_step_deep_in_a_term_knows_all_its_names() {
    let around = |inner: &str| (0..12).fold(inner.to_string(), |inner, _| format!("pair({inner}, x1)"));
    let term = around("pair(wait(wait(gen)), gen)");
    prints(GEN, &term, &around("pair(x2, x3)"));
    prints(GEN, &around("pair(pair(wait(no), gen), gen)"), &around("pair(pair(no, x2), x3)"));
}

#[test]
fn a_step_that_is_only_asked_about_uses_up_no_name() {
    let run = "eval --lang stlc --with refs --mode multi -";
    answers(run, "ref (ref (ref 0))", fields!({"result": "@loc3"}));
    let guarded = GEN.replace("t1 → t1'\n--- Left", "t1 ↛\n--- Guard\npair(t1, no) → no\n\nt1 → t1'\n--- Left");
    let nested = |inner: &str| (0..40).fold(inner.to_string(), |inner, _| format!("pair({inner}, no)"));
    holds(&guarded, &format!("{} → {}", nested("gen"), nested("y")));
    prints(&guarded, "pair(pair(gen, gen), no)", "no");
}

#[test]
fn a_claimed_run_may_name_its_cells() {
    let claim = |text: &str, holds: bool| answers("eval --lang stlc --with refs -", text, fields!({"holds": holds}));
    claim("!(ref 0) | {} →* 0 | {@l ↦ 0}", true);
    claim("(λa:Ref Nat. ref 1) (ref 0) | {} →* @loc1 | {@loc1 ↦ 1, @loc2 ↦ 0}", true);
    claim("(λa:Ref Nat. ref 1) (ref 0) | {} →* @b | {@a ↦ 1, @b ↦ 0}", false);
    claim("ref 0 | {@a ↦ 1} →* @a | {@a ↦ 0, @b ↦ 1}", false);
    claim("!(ref 0) | {} →* !@l | {@l ↦ 0}", true);
}
