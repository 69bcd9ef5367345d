//! The formats, and the choices that hold for a whole document.

use crate::render::layout::{Layout, Page};
use crate::syntax::Printer;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Format {
    #[default]
    Text,
    Json,
    Latex,
    Bussproofs,
    Typst,
    Markdown,
    Html,
    /// A table, which only `grade` has.
    Csv,
    /// Graphviz's language, which only `graph` has.
    Dot,
}

impl Format {
    pub const ALL: [Format; 9] = [
        Format::Text,
        Format::Json,
        Format::Latex,
        Format::Bussproofs,
        Format::Typst,
        Format::Markdown,
        Format::Html,
        Format::Csv,
        Format::Dot,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Format::Text => "text",
            Format::Json => "json",
            Format::Latex => "latex",
            Format::Bussproofs => "bussproofs",
            Format::Typst => "typst",
            Format::Markdown => "markdown",
            Format::Html => "html",
            Format::Csv => "csv",
            Format::Dot => "dot",
        }
    }
}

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
        let usual = match self.format {
            _ if self.is_outline() => Page::ENDLESS,
            Format::Text | Format::Json => 100,
            Format::Latex | Format::Bussproofs if !self.standalone => 60,
            Format::Markdown => 80,
            _ => 96,
        };
        Page {
            printer: printer.clone(),
            width: self.width.unwrap_or(usual).max(20),
            ascii: self.ascii && self.format == Format::Text,
        }
    }
}
