//! `check` on languages with a store. A step keeps a type under some larger store typing, however that is written.

use serde_json::json as fields;

use crate::*;

const CELLS: &str = "format 2
language cells
l ::= <name @>
x ::= <name>
τ ::= int | bool | cell(τ)
e ::= one | yes | new(e) | get(e) | set(e, e) | l
v ::= one | yes | l
E ::= <hole> | new(E) | get(E) | set(E, e) | set(v, E)
μ ::= {l ↦ v}
Σ ::= {l : τ}
judgment small: e | μ → e' | μ'    gives e', μ'
judgment type: Σ ⊢ e : τ    gives τ
values v

fresh l
--- New
E[new(v)] | μ → E[l] | μ[l ↦ v]

v = μ(l)
--- Get
E[get(l)] | μ → E[v] | μ

--- Set
E[set(l, v)] | μ → E[v] | μ[l ↦ v]

--- T-One
Σ ⊢ one : int

--- T-Yes
Σ ⊢ yes : bool

Σ ⊢ e : τ
--- T-New
Σ ⊢ new(e) : cell(τ)

Σ ⊢ e : cell(τ)
--- T-Get
Σ ⊢ get(e) : τ

Σ ⊢ e1 : cell(τ)    Σ ⊢ e2 : τ
--- T-Set
Σ ⊢ set(e1, e2) : τ

l : τ ∈ Σ
--- T-Loc
Σ ⊢ l : cell(τ)
";

type Changes<'a> = &'a [(&'a str, &'a str)];

/// Ways to write the same sound language, or a larger one.
const STYLES: [Changes; 9] = [
    &[],
    &[("l ::= <name @>\nx ::= <name>", "x ::= <name>\nl ::= <name @>")],
    &[("Σ ::= {l : τ}", "Σ ::= <empty> | Σ, l : τ")],
    &[("μ ::= {l ↦ v}", "μ ::= <empty> | μ, l ↦ v"), ("μ[l ↦ v]", "μ, l ↦ v"), ("v = μ(l)", "l ↦ v ∈ μ")],
    // The store typing has the type of the location, and not that of the contents.
    &[("l : τ ∈ Σ", "Σ(l) = cell(τ)")],
    &[(" | l\n", " | loc(l)\n"), ("E[l]", "E[loc(l)]"), ("t(l", "t(loc(l)"), ("⊢ l :", "⊢ loc(l) :")],
    // The contents have two types, and the cell may have the second.
    &[("--- T-Yes", "--- T-Both\nΣ ⊢ yes : int\n\n--- T-Yes")],
    // The contents have a type with an unknown.
    &[("bool | cell(τ)", "bool | cell(τ) | list(τ) | <unknown>"), ("yes : bool", "yes : list(τ)")],
    // One step makes two cells, of which one points to the other.
    &[
        ("e ::= one", "e ::= twice(v) | one"),
        ("--- Set", "fresh l1    fresh l2\n--- Twice\nE[twice(v)] | μ → E[l1] | μ[l1 ↦ l2][l2 ↦ v]\n\n--- Set"),
        ("--- T-Yes", "Σ ⊢ v : τ\n--- T-Twice\nΣ ⊢ twice(v) : cell(cell(τ))\n\n--- T-Yes"),
    ],
];

fn changed(text: &str, changes: Changes) -> String {
    changes.iter().fold(text.into(), |text, (old, new)| {
        assert!(text.contains(old), "{old}");
        text.replace(old, new)
    })
}

#[track_caller]
fn gives(property: &str, rules: &str, holds: bool) {
    let answer = json(&format!("check {property} --size 5 --random 50 --rules -"), rules);
    assert!(
        answer["holds"] == holds && answer["undecided"] == 0,
        "{rules}\n{} {}",
        answer["command"],
        answer["reason"]
    );
}

#[test]
fn a_sound_store_has_no_counterexample_in_any_style() {
    for style in STYLES {
        gives("preservation", &changed(CELLS, style), true);
        gives("progress", &changed(CELLS, style), true);
    }
}

#[test]
fn an_unsound_one_has_one_in_any_style() {
    for style in STYLES {
        let sound = changed(CELLS, style);
        for (property, mistake) in [
            ("preservation", ("Σ ⊢ e1 : cell(τ)    Σ ⊢ e2 : τ", "Σ ⊢ e1 : cell(τ1)    Σ ⊢ e2 : τ")),
            ("preservation", ("new(e) : cell(τ)", "new(e) : cell(bool)")),
            ("preservation", ("→ E[v] | μ\n", "→ E[one] | μ\n")),
            ("progress", ("--- Get\n", "v ≠ one\n--- Get\n")),
        ] {
            gives(property, &changed(&sound, &[mistake]), false);
        }
    }
}

#[test]
fn a_cell_may_have_a_larger_type_than_its_first_contents() {
    let annotated = "format 2\nextends stlc with pred0, refs, sub\nM ::= ... | new[σ](V)\n\n\
        fresh loc\n--- E-New\nnew[σ](V) | s → loc | s[loc ↦ V]\n\n\
        Γ ⊢ V : τ    τ <: σ\n--- T-New\nΓ ⊢ new[σ](V) : Ref σ\n\nremove T-Ref\n";
    answers("check preservation --size 3 --random 100 --rules -", annotated, fields!({"holds": true}));
}

#[test]
fn a_cell_whose_contents_have_any_type_gets_the_one_that_is_wanted() {
    for with in ["exceptions", "exceptions,lists,poly"] {
        let command = format!("check preservation --lang stlc --with pred0,refs,{with} --size 3 --random 300 --seed 1");
        answers(&command, "", fields!({"holds": true, "undecided": 0}));
    }
}
