//! The forms of side conditions, which every language has. The one table below both reads and prints them.

use super::form::SortId;
use crate::syntax::lex::scan;
use crate::term::Arithmetic;

/// What a side condition can test or compute. The engine and the kernel each give it its meaning.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Primitive {
    Calculate(Arithmetic),
    Negate,
    Root,
    /// Brackets, kept for printing. Division and roots round down with or without `⌊ ⌋`.
    Floor,
    Group,
    Equal,
    Unequal,
    Less,
    Greater,
    AtMost,
    AtLeast,
    And,
    Or,
    Not,
    Lookup,
    /// `x:σ ∈ Γ`
    Binds,
    /// `A ∈ Γ`, where Γ is a list.
    Element(bool),
    InDomain(bool),
    Free(bool),
    In(SortId, bool),
    NoStep,
    Input,
    /// The first argument with primes, free in none of the others.
    Fresh,
    /// `fresh l`
    New,
    /// A context with a term in its hole.
    Plug,
    Generalize,
    /// What only dots are compiled to: columns joined, a column of elements as a sequence, and the term of all its rows.
    Join,
    Sequence,
    Common,
    SubstituteAll,
    /// A term that binds a sequence of names, as it is written and as it is kept.
    Written,
    Bound,
}

/// Where a form stands in the grammar of conditions.
#[derive(Clone, Copy, PartialEq)]
pub enum Fixity {
    /// A whole condition, which is true or false.
    Test,
    /// An operator of formulas. One of higher rank binds tighter, and each groups to the left.
    Operator(u64),
    /// A formula that starts and ends with a sign of its own.
    Closed,
}

/// In a form, `$` is a formula, `_` is a term, and `?` is a formula or a whole condition.
/// A primitive prints as its first form.
pub const CONDITION_FORMS: &[(Primitive, &str, Fixity)] = {
    use {Arithmetic::*, Fixity::*, Primitive::*};
    &[
        (Equal, "$ = $", Test),
        (Unequal, "$ ≠ $", Test),
        (Less, "$ < $", Test),
        (Greater, "$ > $", Test),
        (AtMost, "$ ≤ $", Test),
        (AtLeast, "$ ≥ $", Test),
        (InDomain(true), "$ ∈ dom($)", Test),
        (InDomain(false), "$ ∉ dom($)", Test),
        (Free(true), "$ ∈ FV($)", Test),
        (Free(false), "$ ∉ FV($)", Test),
        (Element(true), "_ ∈ _", Test),
        (Element(false), "_ ∉ _", Test),
        (NoStep, "_ ↛", Test),
        (New, "fresh _", Test),
        (New, "_ fresh", Test),
        (Generalize, "_, …, _ = generalize(_, _)", Test),
        (Or, "$ ∨ $", Operator(1)),
        (And, "$ ∧ $", Operator(2)),
        (Calculate(Add), "$ + $", Operator(3)),
        (Calculate(Subtract), "$ - $", Operator(3)),
        (Calculate(Multiply), "$ × $", Operator(4)),
        (Calculate(Divide), "$ / $", Operator(4)),
        (Calculate(Remainder), "$ mod $", Operator(4)),
        (Not, "¬$", Operator(5)),
        (Negate, "-$", Operator(5)),
        (Root, "√$", Operator(5)),
        (Lookup, "_($)", Closed),
        (Floor, "⌊$⌋", Closed),
        (Floor, "floor($)", Closed),
        (Group, "(?)", Closed),
        (Input, "input", Closed),
    ]
};

/// The signs that have other spellings.
#[rustfmt::skip]
const SPELLINGS: &[&[&str]] = &[
    &["=", "=="], &["≠", "!="], &["≤", "<="], &["≥", ">="], &["∈", "in"], &["∉", "not in"], &["↛", "-/->", "-/>"],
    &["∨", "||"], &["∧", "&&"], &["¬", "!"], &["×", "*"], &["√", "sqrt"], &["…", "..."], &["generalize", "generalise"],
];

/// Every way to write a sign of a form.
pub fn spellings(sign: &'static str) -> Vec<&'static str> {
    SPELLINGS.iter().find(|spellings| spellings[0] == sign).map_or(vec![sign], |spellings| spellings.to_vec())
}

/// The signs and the holes of a form.
pub fn symbols(form: &'static str) -> impl Iterator<Item = &'static str> {
    scan::tokens(form).map(|(_, symbol)| symbol)
}

impl Primitive {
    /// The text before, between and after its arguments.
    pub fn signs(self) -> impl Iterator<Item = &'static str> {
        let form = match self {
            Primitive::In(_, holds) => {
                if holds {
                    "_ ∈ _"
                } else {
                    "_ ∉ _"
                }
            }
            Primitive::Binds => "_:_ ∈ _",
            Primitive::Plug => "_[_]",
            Primitive::Fresh => "fresh(_, _, _)",
            _ => CONDITION_FORMS.iter().find(|form| form.0 == self).map_or("_", |form| form.1),
        };
        form.split(['$', '_', '?'])
    }
}
