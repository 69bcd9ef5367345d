//! The exit codes.

use crate::syntax::Error;

/// Of several, the last in this list is given.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    Answer = 0,
    No = 1,
    Unreadable = 2,
    GaveUp = 3,
}

impl Exit {
    pub fn of(is_yes: bool) -> Exit {
        if is_yes { Exit::Answer } else { Exit::No }
    }

    pub fn of_error(error: &Error) -> Exit {
        if error.is_limit() { Exit::GaveUp } else { Exit::Unreadable }
    }

    /// This code, or a worse one if some items were left out.
    pub fn despite(self, mistakes: &[Error]) -> Exit {
        mistakes.iter().map(Exit::of_error).fold(self, Exit::max)
    }
}
