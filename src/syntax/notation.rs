//! A notation: how terms are read, how they are printed, and how a file of them is laid out.

use super::{Reader, Result, arith, imp, lambda, minilisp, stlc};
use crate::term::{Symbol, Term};

/// How a constructor is printed: its tag, how tightly it binds, and a template.
///
/// In a template `$0` is the first child and `$10` the first child of the second. `^2` after it asks for parentheses
/// below level 2. `«…»` is left out when it holds a missing annotation. A line break and `⇥`, which indents the child
/// after it, count only when a program is laid out on several lines.
pub type Form = (Symbol, u8, &'static str);

/// The level of forms that never need parentheses.
pub const ATOM: u8 = 9;

pub struct Notation {
    pub name: &'static str,
    pub read: fn(&Reader, &str) -> Result<Term>,
    pub forms: &'static [Form],
    /// The forms of abstract syntax, where the notation has any.
    pub abstract_forms: &'static [Form],
    pub keywords: &'static [&'static str],
    pub comments: Comments,
    /// A file is one term, not a list of items.
    pub whole_file: bool,
    /// Words that leave an item incomplete until their partner comes.
    pub partners: &'static [(&'static str, &'static str)],
    /// Words that cannot end an item.
    pub unfinished: &'static [&'static str],
    /// `<` and `>` are brackets.
    pub angles: bool,
    pub maps: Maps,
    /// The number that a term encodes, for notations whose numerals are not constructors.
    pub encoded_number: fn(&Term) -> Option<u64>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Comments {
    /// `#`, `--`, `//` and `/* */`.
    Usual,
    /// As usual, but `--` only at the start of a line.
    DashesStartLine,
    /// `;` and `# `.
    Lisp,
}

/// How a finite map is written.
#[derive(Clone, Copy, PartialEq)]
pub enum Maps {
    /// `{x ↦ 1, y ↦ 2}`, in the order of the names.
    States,
    /// `x:Bool, y:Nat`, in the order of the binders.
    Contexts,
}

impl Notation {
    pub const ALL: [&'static Notation; 5] =
        [&arith::NOTATION, &minilisp::NOTATION, &imp::NOTATION, &lambda::NOTATION, &stlc::NOTATION];

    pub fn named(name: &str) -> Option<&'static Notation> {
        Notation::ALL.into_iter().find(|notation| notation.name == name)
    }

    /// The letter that names a map in a tree, and whether every map is named or only the long ones.
    pub fn map_naming(&self) -> (&'static str, bool) {
        match self.maps {
            Maps::States => ("σ", true),
            Maps::Contexts => ("Γ", false),
        }
    }

    /// The choices that most notations share.
    pub(super) const fn usual(name: &'static str, read: fn(&Reader, &str) -> Result<Term>) -> Notation {
        Notation {
            name,
            read,
            forms: &[],
            abstract_forms: &[],
            keywords: &[],
            comments: Comments::Usual,
            whole_file: false,
            partners: &[],
            unfinished: &[],
            angles: false,
            maps: Maps::States,
            encoded_number: |_| None,
        }
    }
}
