//! The marks after a line of forms, such as `left` and `binds x in e`.

use super::forms;
use crate::rules::file::RuleFile;
use crate::syntax::lex::scan;
use crate::syntax::{Associativity, Result, Span, closest};

const WORDS: [&str; 8] = ["left", "right", "none", "binds", "like", "tighter", "looser", "lines"];
const HELP: &str =
    "the marks are `left`, `right`, `none`, `binds x in e`, `like …`, `tighter than …`, `looser than …` and `lines`";

#[derive(Clone, Default)]
pub struct FormMarks {
    pub associativity: Option<Associativity>,
    pub binds: Vec<Binds>,
    /// With the form that it names.
    pub placement: Option<(RelativePrecedence, Span)>,
    pub has_lines: bool,
}

#[derive(Clone)]
pub struct Binds {
    pub span: Span,
    pub names: Vec<Span>,
    pub scopes: Vec<Span>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum RelativePrecedence {
    Like,
    Tighter,
    Looser,
}

/// Divides a line into its forms and the marks that follow them after three spaces.
pub fn split(file: &RuleFile, line: Span) -> Result<(Span, FormMarks)> {
    let text = &file.source.text;
    let mut marks = FormMarks::default();
    let outside = forms::outside(text, line.clone());
    let first_word = |at: usize| scan::tokens(&text[at..line.end]).next().map_or("", |(_, word)| word);
    let is_gap = |at: &usize| text[*at..line.end].starts_with("   ") || text[*at..line.end].starts_with('\t');
    let is_mark = |at: &usize| {
        let word = first_word(*at);
        !text[line.start..*at].trim_end().ends_with('|')
            && (WORDS.contains(&word) || closest(word, WORDS).is_some_and(|_| word.len() > 3))
    };
    let starts_gap = |at: &usize| !text[..*at].ends_with([' ', '\t']);
    let Some(start) = outside.iter().copied().filter(starts_gap).filter(is_gap).find(is_mark) else {
        return Ok((line, marks));
    };
    let is_next = |at: &usize| *at > start && text[*at..].starts_with(',') && WORDS.contains(&first_word(at + 1));
    let mut from = start;
    for end in outside.into_iter().filter(is_next).chain([line.end]) {
        marks.add(file, scan::trim(text, from..end))?;
        from = end + 1;
    }
    Ok((scan::trim(text, line.start..start), marks))
}

impl FormMarks {
    fn add(&mut self, file: &RuleFile, span: Span) -> Result<()> {
        let text = file.text(&span);
        let after = |words: &str| {
            text.strip_prefix(words).map(|rest| scan::trim(&file.source.text, span.end - rest.len()..span.end))
        };
        let grouping = [("left", Associativity::Left), ("right", Associativity::Right), ("none", Associativity::None)];
        let placements = [
            ("like ", RelativePrecedence::Like),
            ("tighter than ", RelativePrecedence::Tighter),
            ("looser than ", RelativePrecedence::Looser),
        ];
        let is_second = if let Some((_, associativity)) = grouping.into_iter().find(|(word, _)| *word == text) {
            self.associativity.replace(associativity).is_some()
        } else if let Some(placement) =
            placements.into_iter().find_map(|(words, placement)| Some((placement, after(words)?)))
        {
            self.placement.replace(placement).is_some()
        } else if let Some(rest) = after("binds ") {
            let malformed = || file.error(span.clone(), "write `binds x in e`, or `binds x, y in e1, e2`");
            let (names, scopes) = forms::around(file, rest, "in").ok_or_else(malformed)?;
            let words = |span: &Span| file.words(span).into_iter().filter(|word| file.text(word) != "and").collect();
            self.binds.push(Binds { names: words(&names), scopes: words(&scopes), span: span.clone() });
            false
        } else if text == "lines" {
            std::mem::replace(&mut self.has_lines, true)
        } else {
            return Err(file.error(span.clone(), format!("`{text}` is no mark")).suggest(text, WORDS).help(HELP));
        };
        if is_second { Err(file.error(span, "this line has such a mark already")) } else { Ok(()) }
    }
}
