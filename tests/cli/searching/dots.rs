//! Which metavariables vary along a run of dots, and which runs are equally long.

use super::*;

fn with(rule: &str) -> String {
    format!(
        "format 2
language z
n ::= <integer>
e ::= n | [e1, …, en] | p(e, e) | f(e, e) | yes | no
u ::= n
w ::= yes | no
judgment big: e ⇓ e'    gives e'

--- Number
n ⇓ n

{rule}
"
    )
}

#[test]
fn a_metavariable_that_is_not_renumbered_does_not_vary() {
    let building = with("--- R\nf(u1, [e1, …, en]) ⇓ [p(e1, u1), …, p(en, u1)]");
    holds(&building, "f(7, [1, 2]) ⇓ [p(1, 7), p(2, 7)]");
    let matching = with("--- R\nf(u1, [p(e1, u1), …, p(en, u1)]) ⇓ [e1, …, en]");
    holds(&matching, "f(7, [p(1, 7), p(2, 7)]) ⇓ [1, 2]");
    fails(&matching, "f(7, [p(1, 7), p(2, 8)]) ⇓ [1, 2]");
    let middle = with("--- R\nf(u1, [p(e1, u1), …, yes, …, p(en, u1)]) ⇓ yes");
    holds(&middle, "f(7, [p(1, 7), yes, p(2, 7)]) ⇓ yes");
    fails(&middle, "f(7, [p(1, 8), yes, p(2, 7)]) ⇓ yes");
    let premises = with("e1 ⇓ u1    …    en ⇓ u1\n--- R\nf(u1, [e1, …, en]) ⇓ yes");
    holds(&premises, "f(7, [7, 7]) ⇓ yes");
    fails(&premises, "f(7, [7, 8]) ⇓ yes");
    let conditions = with("e1 ≠ u1    …    en ≠ u1\n--- R\nf(u1, [e1, …, en]) ⇓ yes");
    holds(&conditions, "f(7, [1, 2]) ⇓ yes");
    fails(&conditions, "f(7, [1, 7]) ⇓ yes");
}

#[test]
fn runs_are_equally_long_where_their_letters_are_the_same() {
    let apart = with("--- R\nf([e1, …, wj, …, en], [e1', …, wk', …, em']) ⇓ p(wj, wk')");
    holds(&apart, "f([1, yes], [no, 2, 3]) ⇓ p(yes, no)");
    let one_end = with("--- R\nf([e1, …, wj, …, en], [e1', …, wk', …, en']) ⇓ p(wj, wk')");
    holds(&one_end, "f([1, yes], [no, 2]) ⇓ p(yes, no)");
    fails(&one_end, "f([1, yes], [no, 2, 3]) ⇓ p(yes, no)");
    let one_middle = with("--- R\nf([e1, …, wj, …, en], [e1', …, wj', …, em']) ⇓ p(wj, wj')");
    holds(&one_middle, "f([1, yes], [2, no, 3]) ⇓ p(yes, no)");
    fails(&one_middle, "f([1, yes], [no, 2]) ⇓ p(yes, no)");
    let whole = with("--- R\nf([e1, …, wj, …, en], [u1, …, un]) ⇓ wj");
    holds(&whole, "f([1, yes], [2, 3]) ⇓ yes");
    fails(&whole, "f([1, yes], [2]) ⇓ yes");
}
