//! Nothing is captured by the binders of a context or of a sequence.

use super::*;

const NEED: &str = "format 2
language need
x, y ::= <name>
t ::= λx. t | let x = t1 in t2    binds x in t, binds x in t2
    | t t    left
    | x | hole | put(t, t) | same(t, t) | out(t) | swap(t, t)
v ::= λx. t
E ::= <hole> | E t | let x = t in E
judgment small: t → t'    gives t'

--- Deref
E1[let x = v in E2[x]] → E1[let x = v in E2[v]]

--- Beta
E[(λx. t1) t2] → E[let x = t2 in t1]

--- Put
put(E[hole], t) → E[t]

--- Same
same(E[x], x) → hole

--- Out
λx. E[out(t)] → λx. t

--- Under
swap(E[t1 hole], λx. t2) → λx. E[t2]
";

#[test]
fn a_variable_in_a_hole_belongs_to_its_nearest_binder() {
    fails(NEED, "let x = λa. a in let x = λb. λc. b in x → let x = λa. a in let x = λb. λc. b in λa. a");
    prints(NEED, "let x = λa. a in let x = λb. λc. b in x", "let x = λa. a in let x = λb. λc. b in λb. λc. b");
    holds(NEED, "same(let b = hole in a, a) → hole");
    fails(NEED, "same(let a = hole in a, a) → hole");
}

#[test]
fn a_term_that_moves_into_a_context_keeps_its_variables() {
    prints(NEED, "let f = λa. y in let y = λb. b in f", "let f = λa. y in let y' = λb. b in λa. y");
    prints(NEED, "put(let a = c in let b = a in hole b, a b)", "let a' = c in let b' = a' in a b b'");
    holds(NEED, "swap(let a = c in c hole, λa. a) → λb. let a = c in b");
    fails(NEED, "swap(let a = c in c hole, λa. a) → λa. let a = c in a");
}

#[test]
fn a_variable_that_leaves_its_context_gets_no_other_binder() {
    fails(NEED, "λa. let a = c in out(a) → λa. a");
    holds(NEED, "λa. let b = c in out(a) → λa. a");
}

#[test]
fn a_binder_that_captures_nothing_keeps_its_name() {
    prints(NEED, "put(let a = c in hole, b)", "let a = c in b");
    prints(NEED, "(λa. let a = c in a) d", "let a = d in let a = c in a");
}

const MOVES: &str = "format 2
language moves
x, y ::= <name>
e ::= fn (x1, …, xn) => e    binds x1, …, xn in e
    | lam x => e    binds x in e
    | e + e    left
    | x | hole | push(e, e) | both(e, e) | join(e, e) | put(e, e) | all(e, e) | each(e, e) | [e1, …, en]
E ::= <hole> | fn (x1, …, xn) => E
judgment small: e → e'    gives e'

--- Push
push(fn (x1, …, xn) => e, e0) → fn (x1, …, xn) => e + e0

--- Both
both(fn (x1, …, xn) => e, fn (x1, …, xn) => e') → fn (x1, …, xn) => e + e'

--- Join
join(fn (x1, …, xn) => e, fn (y1, …, ym) => e') → fn (x1, …, xn, y1, …, ym) => e + e'

--- Put
put(E[hole], e) → E[e]

--- All
all(lam x => e, [e1, …, en]) → lam x => [e, e1, …, en]

--- Each
each([lam x1 => e1, …, lam xn => en], e) → [lam x1 => e1 + e, …, lam xn => en + e]
";

#[test]
fn a_sequence_of_binders_captures_nothing() {
    prints(MOVES, "push(fn (a, b) => a + b, a)", "fn (a', b) => a' + b + a");
    prints(MOVES, "push(fn (a, a') => a, a)", "fn (a'', a') => a'' + a");
    prints(MOVES, "push(fn () => a, a)", "fn () => a + a");
    holds(MOVES, "both(fn (a, b) => a, fn (b, a) => a) → fn (c, d) => c + d");
    holds(MOVES, "both(fn (a, a) => a, fn (b, a) => b) → fn (c, d) => d + c");
    holds(MOVES, "both(fn (a) => a, fn (b) => a) → fn (c) => c + a");
    holds(MOVES, "join(fn (a) => a + b, fn (a, b) => a) → fn (c, d, z) => c + b + d");
    prints(MOVES, "put(fn (a, b) => hole, b)", "fn (a, b') => b");
}

#[test]
fn a_binder_captures_nothing_of_a_sequence_or_in_one() {
    prints(MOVES, "all(lam a => a, [b, a])", "lam a' => [a', b, a]");
    prints(MOVES, "each([lam a => a, lam b => b], b)", "[lam a => a + b, lam b' => b' + b]");
}

const MAPS: &str = "format 2
language maps
x, y ::= <name>
e ::= lam x => e    binds x in e
    | x | get(e) | fetch(e) | new(e) | hole
σ ::= {x ↦ e}
L ::= <empty> | L, x
E ::= <hole> | lam x => E
judgment small: e | σ → e' | σ'    gives e', σ'
judgment listed: L ⊢ e ⇓ e'    gives e'

--- Get
E[get(x)] | σ → E[σ(x)] | σ

e = σ(y)
--- Fetch
lam x => fetch(y) | σ → lam x => e | σ

x ∉ L
--- New
L ⊢ new(lam x => e) ⇓ lam x => e
";

#[test]
fn the_values_of_a_map_are_not_captured() {
    holds(MAPS, "lam a => get(k) | {k ↦ a} → lam b => a | {k ↦ a}");
    holds(MAPS, "lam a => fetch(k) | {k ↦ a} → lam b => a | {k ↦ a}");
    fails(MAPS, "lam k => get(k) | {k ↦ a} → lam k => a | {k ↦ a}");
}

#[test]
fn a_binder_that_must_not_be_in_a_list_gets_another_name() {
    holds(MAPS, "a, b ⊢ new(lam a => a) ⇓ lam c => c");
}
