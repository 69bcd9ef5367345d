//! The derivation systems of Atsushi Igarashi's *Concepts of Programming Languages*.

use super::{Builtin, Course};

/// A system's own file, and after it any parts that it shares with systems that it does not extend.
macro_rules! system {
    ($name:literal $(and $part:literal)*) => {
        Builtin {
            name: concat!("copl-", $name),
            text: concat!(
                include_str!(concat!("../../../rules/copl/", $name, ".rules")),
                $("\n", include_str!(concat!("../../../rules/copl/", $part, ".rules")),)*
            ),
            file_extensions: &[],
            strategies: &[],
            extensions: &[],
        }
    };
}

#[rustfmt::skip]
pub const COURSE: Course = Course { title: "Concepts of Programming Languages", languages: &[
    system!("nat"),
    system!("comparenat1"),
    system!("comparenat2"),
    system!("comparenat3"),
    system!("evalnatexp"),
    system!("reducenatexp"),
    system!("evalml1" and "arithmetic"),
    system!("evalml1err"),
    system!("evalml2" and "arithmetic"),
    system!("evalml3"),
    system!("namelessml3"),
    system!("evalnamelessml3" and "arithmetic"),
    system!("evalml4"),
    system!("evalml5"),
    system!("typingml4"),
    system!("polytypingml4"),
    system!("evalcontml1" and "arithmetic"),
    system!("evalcontml4" and "arithmetic"),
    system!("evalrefml3" and "arithmetic"),
    system!("while"),
]};
