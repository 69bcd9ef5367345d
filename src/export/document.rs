//! A document of headings, sentences, formulas and trees, written in any format as it is made.

use std::collections::BTreeSet;
use std::io::{self, Write};

use super::{html, latex, markdown, text, typst};
use crate::layout::{Block, Drawing, Figure, Layout, Page, Sheet};
use crate::syntax::{Printer, Role, Text};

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

/// How a typeset format writes each kind of thing.
pub(super) struct Typesetter {
    pub opening: fn(&Options) -> String,
    pub closing: fn(&Options) -> &'static str,
    pub heading: fn(&str) -> String,
    pub prose: fn(&str) -> String,
    pub formula: fn(&Text, &Options) -> String,
    pub block: fn(&Block, &Options) -> String,
}

pub struct Document<'w> {
    out: &'w mut dyn Write,
    pub options: Options,
    is_empty: bool,
    /// The short names that its lines have shown.
    abbreviations: BTreeSet<String>,
}

/// The most rules stacked in one typeset tree, which cannot break across pages.
const LEVELS: usize = 12;

impl Options {
    fn typesetter(&self) -> Option<&'static Typesetter> {
        match self.format {
            Format::Text | Format::Json | Format::Csv | Format::Dot => None,
            Format::Latex | Format::Bussproofs => Some(&latex::TYPESETTER),
            Format::Typst => Some(&typst::TYPESETTER),
            Format::Markdown => Some(&markdown::TYPESETTER),
            Format::Html => Some(&html::TYPESETTER),
        }
    }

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

impl<'w> Document<'w> {
    pub fn begin(out: &'w mut dyn Write, options: Options) -> io::Result<Document<'w>> {
        options.typesetter().map_or(Ok(()), |typesetter| write!(out, "{}", (typesetter.opening)(&options)))?;
        Ok(Document { out, options, is_empty: true, abbreviations: BTreeSet::new() })
    }

    pub fn end(self) -> io::Result<()> {
        self.options
            .typesetter()
            .map_or(Ok(()), |typesetter| write!(self.out, "{}", (typesetter.closing)(&self.options)))?;
        self.out.flush()
    }

    pub fn is_typeset(&self) -> bool {
        self.options.typesetter().is_some()
    }

    /// The stream itself, for JSON and other output that is no document.
    pub fn raw(&mut self) -> &mut dyn Write {
        self.out
    }

    /// Lines of plain text, of which none passes the width.
    fn lines(&mut self, lead: &str, texts: impl IntoIterator<Item = Text>) -> io::Result<()> {
        let room = self.options.width.unwrap_or(Page::ENDLESS).saturating_sub(lead.len()).max(2);
        self.is_empty = false;
        for line in texts.into_iter().flat_map(|text| text.spelled(self.options.ascii).wrapped(room, 4)) {
            let names = line.runs().filter(|(_, role, _)| *role == Role::Abbreviation);
            self.abbreviations.extend(names.map(|(name, ..)| name.to_string()));
            writeln!(self.out, "{lead}{}", text::paint(&line, self.options.color))?;
        }
        Ok(())
    }

    /// The short names that have been shown since this was last asked.
    pub fn take_abbreviations(&mut self) -> BTreeSet<String> {
        std::mem::take(&mut self.abbreviations)
    }

    fn typeset_lines(&self, text: Text) -> Vec<Text> {
        let usual = if self.options.standalone || self.options.format == Format::Markdown { 80 } else { 60 };
        text.wrapped(self.options.width.unwrap_or(usual).max(20), 4)
    }

    pub fn blank(&mut self) -> io::Result<()> {
        if self.is_empty || self.options.format != Format::Text { Ok(()) } else { writeln!(self.out) }
    }

    pub fn heading(&mut self, title: &str) -> io::Result<()> {
        self.blank()?;
        match self.options.typesetter() {
            Some(typesetter) => writeln!(self.out, "{}\n", (typesetter.heading)(title)),
            None => self.prose(Text::new(title, Role::Heading)),
        }
    }

    /// Sentences, in which terms stand between backquotes.
    pub fn prose(&mut self, text: Text) -> io::Result<()> {
        let Some(typesetter) = self.options.typesetter() else {
            return self.lines(if self.options.is_outline() { "# " } else { "" }, [text]);
        };
        // Wrapping gives a very long word places to break, which a browser finds for itself.
        let columns = if self.options.format == Format::Markdown { Page::ENDLESS } else { 50 };
        let lines: Vec<_> = text.wrapped(columns, 0).iter().map(|line| line.as_str().trim().to_string()).collect();
        writeln!(self.out, "{}\n", (typesetter.prose)(&lines.join(" ")))
    }

    pub fn say(&mut self, sentence: impl AsRef<str>) -> io::Result<()> {
        self.prose(Text::plain(sentence))
    }

    /// Mathematics with the sentences that sum it up: after it in text, and before it in a typeset document.
    pub fn summed_up(
        &mut self,
        mathematics: impl FnOnce(&mut Self) -> io::Result<()>,
        sentences: impl FnOnce(&mut Self) -> io::Result<()>,
    ) -> io::Result<()> {
        if self.is_typeset() {
            sentences(self)?;
            mathematics(self)
        } else {
            mathematics(self)?;
            sentences(self)
        }
    }

    /// A command to copy, which a line break would spoil.
    pub fn verbatim(&mut self, line: &str) -> io::Result<()> {
        match self.options.typesetter() {
            Some(_) => self.say(format!("`{}`", line.trim())),
            None => writeln!(self.out, "{}", Text::plain(line).spelled(self.options.ascii).as_str()),
        }
    }

    pub fn formula(&mut self, text: Text) -> io::Result<()> {
        let Some(typesetter) = self.options.typesetter() else { return self.lines("", [text]) };
        self.typeset_lines(text)
            .iter()
            .try_for_each(|line| writeln!(self.out, "{}\n", (typesetter.formula)(line, &self.options)))
    }

    pub fn blocks(&mut self, blocks: &[Block], page: &Page) -> io::Result<()> {
        let Some(typesetter) = self.options.typesetter() else {
            return self.lines("", Figure::of_blocks(blocks, page).lines);
        };
        blocks.iter().try_for_each(|block| writeln!(self.out, "{}\n", (typesetter.block)(block, &self.options)))
    }

    pub fn sheet(&mut self, sheet: &Sheet, page: &Page) -> io::Result<()> {
        if !self.is_typeset() {
            return self.lines("", Figure::printed(sheet, self.options.layout, page).lines);
        }
        self.blocks(&sheet.blocks(page, LEVELS), page)?;
        sheet.legend.equations().try_for_each(|equation| self.formula(equation))
    }

    pub fn drawing(&mut self, drawing: &Drawing, page: &Page) -> io::Result<()> {
        if self.is_typeset() { self.sheet(&drawing.sheet(), page) } else { self.lines("", drawing.lines(page)) }
    }
}
