//! A document of headings, sentences, formulas and trees, written in any format as it is made.

use std::collections::BTreeSet;
use std::io::{self, Write};

use super::formats::html::{WebPage, markup};
use super::formats::{Format, Typesetter, text};
use super::options::Options;
use crate::render::layout::{Block, Figure, LabelledTree, Page, PrintedTree};
use crate::syntax::{Role, Text};

pub struct Document<'w> {
    out: &'w mut dyn Write,
    pub options: Options,
    is_empty: bool,
    /// The short names that its lines have shown.
    abbreviations: BTreeSet<String>,
    /// A web page is held until its end, when its size is known.
    pub(super) web: WebPage,
}

/// The most rules stacked in one typeset tree, which cannot break across pages.
const LEVELS: usize = 12;

impl<'w> Document<'w> {
    pub fn begin(out: &'w mut dyn Write, options: Options) -> io::Result<Document<'w>> {
        if let Some(typesetter) = options.format.typesetter() {
            write!(out, "{}", (typesetter.opening)(options.standalone))?;
        }
        Ok(Document { out, options, is_empty: true, abbreviations: BTreeSet::new(), web: WebPage::default() })
    }

    /// Ends the document, and gives what its maker should be told about its size.
    pub fn end_with_note(self) -> io::Result<Option<String>> {
        let mut note = None;
        if let Some(typesetter) = self.typesetter() {
            write!(self.out, "{}", (typesetter.closing)(self.options.standalone))?;
        } else if self.is_web_page() {
            note = self.web.finish(self.out)?;
        }
        self.out.flush()?;
        Ok(note)
    }

    fn typesetter(&self) -> Option<&'static Typesetter> {
        self.options.format.typesetter()
    }

    pub(super) fn is_web_page(&self) -> bool {
        self.options.format == Format::Html
    }

    /// Returns the HTML that `fill` writes, and keeps it out of the web page.
    pub(super) fn captured(&mut self, fill: impl FnOnce(&mut Self) -> io::Result<()>) -> io::Result<String> {
        let start = self.web.body.len();
        fill(self)?;
        Ok(self.web.body.split_off(start))
    }

    fn html(&mut self, markup: &str) -> io::Result<()> {
        self.web.body += markup;
        Ok(())
    }

    pub fn is_typeset(&self) -> bool {
        self.typesetter().is_some() || self.is_web_page()
    }

    /// The stream itself, for JSON and other output that is no document.
    pub fn raw(&mut self) -> &mut dyn Write {
        self.out
    }

    /// Lines of plain text, of which none passes the width.
    fn lines(&mut self, lead: &str, texts: impl IntoIterator<Item = Text>) -> io::Result<()> {
        let room = self.options.width.unwrap_or(Page::ENDLESS).saturating_sub(lead.len()).max(2);
        self.is_empty = false;
        let ascii = self.options.ascii;
        for line in texts.into_iter().flat_map(|text| text.spelled(ascii).wrapped(room, 4)) {
            self.note_abbreviations(&line);
            writeln!(self.out, "{lead}{}", text::paint(&line, self.options.color))?;
        }
        Ok(())
    }

    fn note_abbreviations(&mut self, text: &Text) {
        let names = text.runs().filter(|(_, role, _)| *role == Role::Abbreviation);
        self.abbreviations.extend(names.map(|(name, ..)| name.to_string()));
    }

    /// The short names that have been shown since this was last asked.
    pub fn take_abbreviations(&mut self) -> BTreeSet<String> {
        std::mem::take(&mut self.abbreviations)
    }

    pub fn blank(&mut self) -> io::Result<()> {
        if self.is_empty || self.options.format != Format::Text { Ok(()) } else { writeln!(self.out) }
    }

    pub fn heading(&mut self, title: &str) -> io::Result<()> {
        if self.is_web_page() {
            self.web.heading(title);
            return Ok(());
        }
        self.blank()?;
        match self.typesetter() {
            Some(typesetter) => writeln!(self.out, "{}\n", (typesetter.heading)(title)),
            None => self.prose(Text::new(title, Role::Heading)),
        }
    }

    /// Sentences, in which terms stand between backquotes.
    pub fn prose(&mut self, text: Text) -> io::Result<()> {
        if self.is_web_page() {
            return self.html(&markup::prose(&text));
        }
        let Some(typesetter) = self.typesetter() else {
            return self.lines(if self.options.is_outline() { "# " } else { "" }, [text]);
        };
        let columns = (typesetter.widths)(self.options.standalone).word;
        let lines: Vec<_> = text.wrapped(columns, 0).iter().map(|line| line.as_str().trim().to_string()).collect();
        writeln!(self.out, "{}\n", (typesetter.prose)(&lines.join(" ")))
    }

    pub fn say(&mut self, sentence: impl AsRef<str>) -> io::Result<()> {
        self.prose(Text::plain(sentence))
    }

    /// Writes mathematics and the sentences that sum it up. They come after it in text, and before it when typeset.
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
        if self.is_web_page() {
            self.html(&format!("<pre>{}</pre>\n", markup::escaped(line.trim())))
        } else if self.is_typeset() {
            self.say(format!("`{}`", line.trim()))
        } else {
            writeln!(self.out, "{}", Text::plain(line).spelled(self.options.ascii).as_str())
        }
    }

    pub fn formula(&mut self, text: Text) -> io::Result<()> {
        if self.is_web_page() {
            self.note_abbreviations(&text);
            return self.html(&markup::formula(&text));
        }
        let Some(typesetter) = self.typesetter() else { return self.lines("", [text]) };
        let Options { width, standalone, .. } = self.options;
        let lines = text.wrapped(width.unwrap_or((typesetter.widths)(standalone).formula).max(20), 4);
        lines.iter().try_for_each(|line| writeln!(self.out, "{}\n", (typesetter.formula)(line, standalone)))
    }

    pub fn blocks(&mut self, blocks: &[Block], page: &Page) -> io::Result<()> {
        if self.is_web_page() {
            return self.html(&blocks.iter().map(markup::block).collect::<String>());
        }
        let Some(typesetter) = self.typesetter() else {
            return self.lines("", Figure::of_blocks(blocks, page).lines);
        };
        let standalone = self.options.standalone;
        blocks.iter().try_for_each(|block| writeln!(self.out, "{}\n", (typesetter.block)(block, standalone)))
    }

    pub fn tree(&mut self, tree: &PrintedTree, page: &Page) -> io::Result<()> {
        if !self.is_typeset() {
            return self.lines("", Figure::printed(tree, self.options.layout, page).lines);
        }
        self.blocks(&tree.blocks(page, LEVELS), page)?;
        tree.legend.equations().try_for_each(|equation| self.formula(equation))
    }

    pub fn drawing(&mut self, drawing: &LabelledTree, page: &Page) -> io::Result<()> {
        if self.is_web_page() {
            self.html(&markup::drawing(drawing, page))
        } else if self.is_typeset() {
            self.tree(&drawing.upside_down(), page)
        } else {
            self.lines("", drawing.lines(page))
        }
    }
}
