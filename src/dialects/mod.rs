//! What a built-in language does for its users that no table of forms can say, with a file or folder for each language.
//!
//! A rule file chooses a dialect by its `courtesies` line. Most hooks are small passes over the words of a text, or
//! better errors. None decides a step or a type.

mod copl;
mod haskell;
mod imp;
mod lambda;
mod minilisp;
mod stlc;

pub use imp::uses_lis;

use crate::syntax::DialectHooks;

pub const ALL: [DialectHooks; 7] = [
    DialectHooks { name: "arith", ..DialectHooks::NONE },
    haskell::HOOKS,
    minilisp::HOOKS,
    imp::HOOKS,
    lambda::HOOKS,
    stlc::HOOKS,
    copl::HOOKS,
];
