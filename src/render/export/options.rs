//! The choices that hold for a whole document.

use super::formats::Format;
use crate::render::layout::{Layout, Page};
use crate::syntax::Printer;

#[derive(Clone, Copy, Default)]
pub struct Options {
    pub format: Format,
    pub layout: Layout,
    /// With none, trees take a usual width and other lines do not wrap.
    pub width: Option<usize>,
    pub ascii: bool,
    pub color: bool,
    /// A whole document, which compiles as it is.
    pub standalone: bool,
}

impl Options {
    /// Whether the document is an outline, which `paso grade` reads back. What is no judgment is then a comment.
    pub fn is_outline(&self) -> bool {
        self.layout == Layout::Outline && self.format == Format::Text
    }

    /// The page for trees.
    pub fn page(&self, printer: &Printer) -> Page {
        let usual = match self.format.typesetter() {
            Some(typesetter) => (typesetter.widths)(self.standalone).tree,
            None if self.is_outline() => Page::ENDLESS,
            None if matches!(self.format, Format::Text | Format::Json) => 100,
            None => 96,
        };
        let ascii = self.ascii && self.format == Format::Text;
        Page { printer: printer.clone(), width: self.width.unwrap_or(usual).max(20), ascii }
    }
}
