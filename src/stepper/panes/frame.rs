//! The measures of the frame, and the remarks that several panes put on it.

use crate::engine::Outcome;
use crate::stepper::screen::more;
use crate::syntax::{Role, Text};

/// The columns of the frame and its margins.
pub const FRAME: usize = 4;
/// The rows of a question under the tree.
pub const PROMPT: usize = 3;
/// The most bytes of one term that are set out, which is thousands of screens.
pub const IN_FULL: usize = 400_000;
pub fn outcome_word(outcome: Outcome) -> Text {
    Text::new(outcome.name(), if outcome.is_good() { Role::Good } else { Role::Bad })
}

/// Says where to find what a pane has cut.
pub fn all_remark(is_cut: bool) -> Text {
    Text::new(if is_cut { "v shows all" } else { "" }, Role::Blank)
}

/// Says how much of a text is out of sight, and which keys bring it in.
pub fn more_by(keys: &str, first: usize, shown: usize, all: usize) -> Text {
    if all > shown { more(first, shown, all).and(format!(": {keys}"), Role::Blank) } else { Text::default() }
}
