//! Conditions and functions on a type that is not known yet.

use super::*;
use crate::answers;

const TYPES: &str = "format 2
language z
x ::= <name>
τ ::= τ → τ    right
    | Nat | Bool | List τ | <unknown>
β ::= Nat | Bool
γ ::= Nat | <unknown>
δ ::= Nat | List δ
e ::= λx. e    binds x in e
    | e e    left
    | x | zero | true | nil | deep | eq(e, e) | neg(e) | cmp(e) | ne(e, e) | either(e, e) | small(e) | nest(e) | kind(e)
Γ ::= {x : τ}
judgment type: Γ ⊢ e : τ    gives τ

function dual(τ)    gives τ
dual(Nat) = Bool
dual(Bool) = Nat

function sort(τ)    gives τ
sort(β) = Nat
sort(τ) = Bool

x : τ ∈ Γ
--- Var
Γ ⊢ x : τ

Γ, x : τ1 ⊢ e : τ2
--- Abs
Γ ⊢ λx. e : τ1 → τ2

Γ ⊢ e1 : τ1 → τ2    Γ ⊢ e2 : τ1
--- App
Γ ⊢ e1 e2 : τ2

--- Zero
Γ ⊢ zero : Nat

--- True
Γ ⊢ true : Bool

--- Nil
Γ ⊢ nil : List τ

--- Deep
Γ ⊢ deep : List (List (List (List (List Nat))))

Γ ⊢ e1 : β    Γ ⊢ e2 : β
--- Eq
Γ ⊢ eq(e1, e2) : Bool

Γ ⊢ e : τ
--- Neg
Γ ⊢ neg(e) : dual(τ)

Γ ⊢ e : τ
--- Kind
Γ ⊢ kind(e) : sort(τ)

Γ ⊢ e : τ    τ ∉ β
--- Cmp
Γ ⊢ cmp(e) : τ

Γ ⊢ e1 : τ1    Γ ⊢ e2 : τ2    τ1 ≠ τ2
--- Ne
Γ ⊢ ne(e1, e2) : τ1

Γ ⊢ e1 : τ1    Γ ⊢ e2 : τ2    true = ((τ1 = Nat) ∨ (τ2 = Nat))
--- Either
Γ ⊢ either(e1, e2) : τ1

Γ ⊢ e : γ
--- Small
Γ ⊢ small(e) : γ

Γ ⊢ e : δ
--- Nest
Γ ⊢ nest(e) : Nat
";

#[track_caller]
fn has_no_type(term: &str) {
    gives(TYPES, "eval --verify", term, fields!({"outcome": "ill-typed", "verified": true}));
}

#[track_caller]
fn has_type(claim: &str) {
    gives(TYPES, "eval --verify", claim, fields!({"outcome": "typed"}));
}

#[test]
fn the_category_of_an_unknown_is_tested_once_that_is_known() {
    prints(TYPES, "(λx. cmp(x)) nil", "List a");
    has_no_type("(λx. cmp(x)) zero");
    has_no_type("⊢ λx. cmp(x) : Nat → Nat");
    has_type("⊢ λx. cmp(x) : List Nat → List Nat");
    prints(TYPES, "(λx. small(x)) zero", "Nat");
    has_no_type("(λx. small(x)) true");
    prints(TYPES, "(λx. eq(x, x)) true", "Bool");
    has_no_type("(λx. eq(x, x)) nil");
    prints(TYPES, "(λx. nest(x)) deep", "Nat");
    has_no_type("(λx. nest(x)) true");
}

#[test]
fn so_is_a_comparison() {
    prints(TYPES, "(λx. λy. ne(x, y)) zero true", "Nat");
    has_no_type("(λx. λy. ne(x, y)) zero zero");
    has_no_type("⊢ λx. λy. ne(x, y) : Nat → Nat → Nat");
    prints(TYPES, "(λx. λy. either(x, y)) true zero", "Bool");
    has_no_type("(λx. λy. either(x, y)) true true");
    has_no_type("λx. small(either(nil, x))");
}

#[test]
fn a_test_that_nothing_decides_is_no_verdict() {
    prints(TYPES, "λx. either(x, x)", "Nat → Nat");
    let endless = TYPES.replace("τ ∉ β", "τ ∈ δ    τ ∉ δ");
    ends_at(&endless, "eval", "λx. cmp(x)", "an annotation would settle it");
}

#[test]
fn a_function_takes_the_clause_for_what_an_unknown_becomes() {
    prints(TYPES, "(λx. neg(x)) true", "Nat");
    prints(TYPES, "(λx. neg(neg(x))) true", "Bool");
    has_no_type("(λx. neg(x)) nil");
    prints(TYPES, "λx. neg(x)", "Nat → Bool");
    has_type("⊢ λx. neg(x) : Bool → Nat");
    has_no_type("⊢ λx. neg(x) : Bool → Bool");
    prints(TYPES, "λx. eq(neg(x), zero)", "Bool → Bool");
    prints(TYPES, "(λx. kind(x)) nil", "Bool");
    prints(TYPES, "(λx. kind(x)) true", "Nat");
}

#[test]
fn a_join_waits_for_its_types() {
    let typing = "eval --lang stlc --with sub --mode type -";
    answers(typing, "(λx. if true then x else 0) true", fields!({"result": "Top"}));
    answers(typing, "(λx. if true then x else 0) 1", fields!({"result": "Nat"}));
    answers(typing, "λx. succ (if true then x else λz:Nat. z)", fields!({"outcome": "ill-typed"}));
}

#[test]
fn a_type_variable_is_a_subtype_of_itself() {
    let typing = "eval --lang stlc --with sub,poly --mode type -";
    answers(typing, "let f = λx. (λy. y) x in f 0", fields!({"result": "Nat"}));
}
