//! The offside rule: the braces and semicolons that the indentation of a `do` block stands for.
//!
//! This is the layout algorithm of the Haskell report. Where the report closes a block on a parse error, a fixed list
//! of words closes it here, so the parser is not consulted.

use super::words::is_operator;
use crate::syntax::{Reader, Result, Word, WordClass};

/// Tab stops are this far apart, as the Haskell report has them.
const TAB: usize = 8;

/// Something that has begun and not yet ended.
#[derive(Clone, Copy, PartialEq)]
enum OpenConstruct {
    /// A block without braces, whose statements start in this column.
    Block(usize),
    Bracket,
    /// An `if` that waits for its `else`.
    If,
}

struct OffsideRule<'a> {
    words: Vec<Word<'a>>,
    open: Vec<OpenConstruct>,
}

/// The column of an offset, counted from 0.
pub fn column(reader: &Reader, offset: usize) -> usize {
    let start = reader.text[..offset].rfind('\n').map_or(0, |newline| newline + 1);
    let before = reader.source.written(start..offset);
    before.chars().fold(0, |column, c| if c == '\t' { (column / TAB + 1) * TAB } else { column + 1 })
}

pub fn with_braces<'a>(reader: &Reader<'a>, words: Vec<Word<'a>>) -> Result<Vec<Word<'a>>> {
    if !reader.is_input() {
        return Ok(words);
    }
    let mut layout = OffsideRule { words: Vec::with_capacity(words.len()), open: Vec::new() };
    for word in words {
        let before = layout.words.last();
        let follows_do = before.is_some_and(|before| before.text == "do");
        let starts_line = before.is_some_and(|before| reader.text[before.span.end..word.span.start].contains('\n'));
        if follows_do && word.text != "{" {
            layout.add("{");
            layout.open.push(OpenConstruct::Block(column(reader, word.span.start)));
        } else if starts_line && !follows_do {
            layout.start_line(&word, column(reader, word.span.start));
        }
        layout.take(word);
    }
    layout.close_blocks();
    check_statements(reader, &layout.words)?;
    Ok(layout.words)
}

impl<'a> OffsideRule<'a> {
    /// Adds a sign that was not written, right after the last word.
    fn add(&mut self, sign: &'static str) {
        let offset = self.words.last().map_or(0, |last| last.span.end);
        self.push(Word::added(sign, offset));
    }

    /// Adds a word. An empty statement is dropped.
    fn push(&mut self, word: Word<'a>) {
        if word.text == "}" {
            self.words.pop_if(|last| last.text == ";");
        }
        if word.text != ";" || self.words.last().is_none_or(|last| !matches!(last.text, ";" | "{")) {
            self.words.push(word);
        }
    }

    fn close_blocks(&mut self) {
        while self.open.pop_if(|open| matches!(open, OpenConstruct::Block(_))).is_some() {
            self.add("}");
        }
    }

    /// A line ends each block that is indented further. In a block's own column it starts a statement, if it can.
    fn start_line(&mut self, first: &Word, column: usize) {
        while let Some(&OpenConstruct::Block(block)) = self.open.last() {
            if column > block {
                return;
            } else if column == block && !is_operator(first) && !ends_block(first) {
                return self.add(";");
            }
            self.open.pop();
            self.add("}");
        }
    }

    fn take(&mut self, word: Word<'a>) {
        if ends_block(&word) {
            self.close_blocks();
        }
        match word.text {
            "(" | "[" | "{" => self.open.push(OpenConstruct::Bracket),
            "if" => self.open.push(OpenConstruct::If),
            ")" | "]" | "}" | "else" => {
                self.open.pop();
            }
            _ => {}
        }
        self.push(word);
    }
}

/// Whether the word belongs to something around the blocks that are open.
fn ends_block(word: &Word) -> bool {
    matches!(word.text, ")" | "]" | "}" | "," | "then" | "else")
}

/// Finds the usual mistakes of indentation, which the parser would report at a sign that nobody wrote.
fn check_statements(reader: &Reader, words: &[Word]) -> Result<()> {
    // For each open bracket, the `<-` of the statement that is being read in it.
    let mut arrows: Vec<Option<&Word>> = vec![None];
    for (place, word) in words.iter().enumerate().filter(|(_, word)| word.class == WordClass::Symbol) {
        let before = |distance: usize| place.checked_sub(distance).map_or("", |place| words[place].text);
        match word.text {
            "(" | "[" | "{" => arrows.push(None),
            "<-" if !matches!(before(2), "{" | ";") => {
                let error = reader.error(word.span.clone(), "this `<-` does not start a statement of a block");
                return Err(error.help("the statements of a `do` block all start in one column, or stand between `;`"));
            }
            "<-" | ";" => {
                arrows.pop();
                arrows.push(Some(word).filter(|word| word.text == "<-"));
            }
            "}" if before(1) == "{" => return Err(reader.error(word.span.clone(), "this `do` block has no statement")),
            ")" | "]" | "}" => {
                if let Some(arrow) = arrows.pop().flatten() {
                    let error = reader.error(arrow.span.clone(), "the last statement of a `do` block cannot have `<-`");
                    return Err(error.help("end the block with a parser, such as `return x`, in the same column"));
                }
            }
            _ => {}
        }
    }
    Ok(())
}
