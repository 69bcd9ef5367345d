//! A small Lisp and a small imperative language.

use super::{Addition, Builtin, Course};

#[rustfmt::skip]
pub const COURSE: Course = Course { title: "Functional and imperative programs", languages: &[
    builtin!("minilisp", ["lisp", "minilisp"],
        additions!("minilisp" / "eager", "minilisp" / "lazy", "minilisp" / "static", "minilisp" / "dynamic"),
        additions!("minilisp" / "let", "minilisp" / "lambda", "minilisp" / "if0", "minilisp" / "letrec")),
    builtin!("imp", ["imp", "while", "lis"], &[], additions!("imp" / "strict", "imp" / "lis")),
]};
