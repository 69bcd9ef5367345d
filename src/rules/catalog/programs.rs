//! A small Lisp and a small imperative language.

use super::{Addition, Builtin, Course};

#[rustfmt::skip]
pub const COURSE: Course = Course { title: "Functional and imperative programs", languages: &[
    builtin!("minilisp", ["lisp", "minilisp"], &[], &[]),
    builtin!("imp", ["imp", "while", "lis"], &[], additions!("imp" / "strict")),
]};
