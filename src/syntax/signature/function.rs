//! The forms of functions, such as `A⟦a⟧s`, and of the arithmetic that a rule may do where it wants a number.

use super::form::{Form, SortId};
use crate::term::{Arithmetic, Term};

oxc_index::define_index_type! { pub struct FunctionId = usize; }

/// A call is a term whose first child is the function's number, and whose others are the arguments.
#[derive(Clone)]
pub struct Function {
    pub form: Form,
    pub result: SortId,
}

/// An operator of arithmetic. A calculation is a term of its number in [`OPERATORS`] and its two operands.
pub struct Operator {
    pub operation: Arithmetic,
    pub spellings: &'static [&'static str],
    pub rank: u64,
}

pub const OPERATORS: [Operator; 4] = [
    Operator { operation: Arithmetic::Add, spellings: &["+"], rank: 1 },
    Operator { operation: Arithmetic::Subtract, spellings: &["-"], rank: 1 },
    Operator { operation: Arithmetic::Multiply, spellings: &["×", "*"], rank: 2 },
    Operator { operation: Arithmetic::Divide, spellings: &["/"], rank: 2 },
];

/// The number that a call or a calculation starts with.
pub fn number_of(term: &Term) -> Option<usize> {
    usize::try_from(term.children().first()?.as_integer()?).ok()
}
