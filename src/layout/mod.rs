//! Derivations, rules and terms as positioned, styled text. Nothing here knows a terminal.

mod blocks;
mod drawing;
mod figure;
mod names;
mod schema;
mod sheet;
mod terms;

pub use blocks::{Block, Cell};
pub use drawing::Drawing;
pub use figure::{Figure, Layout};
pub use schema::productions;
pub use sheet::{Sheet, View};
pub use terms::state;

use crate::syntax::{Printer, Text};

/// What text is fitted to.
#[derive(Clone)]
pub struct Page {
    pub printer: Printer,
    pub width: usize,
    pub ascii: bool,
}

impl Page {
    /// The width of a page on which nothing wraps.
    pub const ENDLESS: usize = usize::MAX / 64;

    pub fn narrowed(&self, columns: usize) -> Page {
        Page { width: self.width.saturating_sub(columns).max(2), ..self.clone() }
    }

    pub fn spell(&self, text: Text) -> Text {
        text.spelled(self.ascii)
    }

    /// The text in lines that fit.
    pub fn wrap(&self, text: Text, indent: usize) -> Vec<Text> {
        self.spell(text).wrapped(self.width.max(2), indent)
    }

    /// The text on one line that fits.
    pub fn clip(&self, text: Text) -> Text {
        self.spell(text).clipped(self.width, if self.ascii { "..." } else { "…" })
    }
}

/// A number of things, as in "1 step" and "2,000 steps".
pub fn count(number: usize, thing: &str) -> String {
    format!("{} {thing}{}", crate::limits::grouped(number), if number == 1 { "" } else { "s" })
}
