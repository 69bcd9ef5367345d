//! Unbounded integers, kept in a machine word while they fit.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

use super::node::{BUILT, Payload};
use super::{Term, tag};

/// An operation on two integers. Division rounds down.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

impl Term {
    pub fn integer(number: i64) -> Term {
        Term::leaf(tag::INT, Payload::Small(number), number as u64, 1)
    }

    pub fn big_integer(number: BigInt) -> Term {
        if let Some(small) = number.to_i64() {
            return Term::integer(small);
        }
        BUILT.set(BUILT.get() + number.bits() / 512);
        let hash = number.iter_u64_digits().fold(0u64, |hash, digit| hash.rotate_left(7) ^ digit);
        // Its size stands for the work of printing it.
        let size = (number.bits() / 2).try_into().unwrap_or(u32::MAX);
        Term::leaf(tag::INT, Payload::Big(Box::new(number)), hash, size)
    }

    pub fn as_integer(&self) -> Option<BigInt> {
        match self.payload() {
            Payload::Small(number) => Some(BigInt::from(*number)),
            Payload::Big(number) => Some(BigInt::clone(number)),
            _ => None,
        }
    }

    /// The bits of an integer too large for a word, and 0 for any other term.
    #[inline]
    pub fn excess_bits(&self) -> u64 {
        match self.payload() {
            Payload::Big(number) => number.bits(),
            _ => 0,
        }
    }

    /// The result, unless an operand is no integer or the divisor is 0.
    pub fn calculate(&self, operation: Arithmetic, other: &Term) -> Option<Term> {
        if let (&Payload::Small(a), &Payload::Small(b)) = (self.payload(), other.payload()) {
            let small = match operation {
                Arithmetic::Add => a.checked_add(b),
                Arithmetic::Subtract => a.checked_sub(b),
                Arithmetic::Multiply => a.checked_mul(b),
                Arithmetic::Divide => a.checked_div(b).map(|_| Integer::div_floor(&a, &b)),
                Arithmetic::Remainder => a.checked_rem(b).map(|_| a.mod_floor(&b)),
            };
            if let Some(result) = small {
                return Some(Term::integer(result));
            }
        }
        let a = self.as_integer()?;
        let b = other.as_integer()?;
        if !matches!(operation, Arithmetic::Add | Arithmetic::Subtract) {
            // Long multiplication is work that the size of its result does not show.
            BUILT.set(BUILT.get() + (a.bits() / 512) * (b.bits() / 512) / 2);
        }
        Some(Term::big_integer(match operation {
            Arithmetic::Add => a + b,
            Arithmetic::Subtract => a - b,
            Arithmetic::Multiply => a * b,
            Arithmetic::Divide | Arithmetic::Remainder if b.is_zero() => return None,
            Arithmetic::Divide => a.div_floor(&b),
            Arithmetic::Remainder => a.mod_floor(&b),
        }))
    }

    /// The square root rounded down, unless the term is negative or no integer.
    pub fn square_root(&self) -> Option<Term> {
        self.as_integer().filter(|number| !number.is_negative()).map(|number| Term::big_integer(number.sqrt()))
    }

    pub fn compare_integers(&self, other: &Term) -> Option<Ordering> {
        match (self.payload(), other.payload()) {
            (Payload::Small(a), Payload::Small(b)) => Some(a.cmp(b)),
            _ => Some(self.as_integer()?.cmp(&other.as_integer()?)),
        }
    }
}
