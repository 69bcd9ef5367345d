//! The monadic parsers of a Haskell course.

use super::{Builtin, Course};

#[rustfmt::skip]
pub const COURSE: Course = Course { title: "Monadic parsers in Haskell", languages: &[
    builtin!("parsers", ["hs"], &[], &[]),
]};
