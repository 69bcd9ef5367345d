//! The languages of Pierce's *Types and Programming Languages*.

use super::{Addition, Builtin, Course};

#[rustfmt::skip]
pub const COURSE: Course = Course { title: "Types and the λ-calculus", languages: &[
    builtin!("bool", ["bool"], &[], additions!("bool" / "funny1", "bool" / "funny2")),
    builtin!("arith", ["arith"], &[], additions!("arith" / "wrong", "bool" / "funny1", "bool" / "funny2")),
    builtin!("lambda", ["lam"],
        additions!("lambda" / "normal", "lambda" / "applicative", "lambda" / "cbn", "lambda" / "cbv", "lambda" / "full"),
        additions!("lambda" / "eta", "lambda" / "church")),
    builtin!("stlc", ["stlc"], &[],
        additions!("stlc" / "pred0", "stlc" / "cbn", "stlc" / "zeta-naive", "stlc" / "zeta",
                   "stlc" / "pairs", "stlc" / "sums", "stlc" / "let", "stlc" / "fix",
                   "stlc" / "ascription", "stlc" / "unit", "stlc" / "strings", "stlc" / "records", "stlc" / "variants",
                   "stlc" / "lists", "stlc" / "systemf", "stlc" / "refs", "stlc" / "exceptions", "stlc" / "poly",
                   "stlc" / "sub", "stlc" / "tight-as")),
]};
