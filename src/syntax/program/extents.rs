//! Where each item of a file ends.
//!
//! This is an offside rule: a line that is indented no further than an item's first starts the next item. It does not
//! apply inside brackets or between `if` and `else`, nor where the line above or this one could not stand alone.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::syntax::lex::scan;
use crate::syntax::table::TerminalStatus;
use crate::syntax::{Form, FormPart, Signature, Span};

/// Where an item stands.
pub struct ItemExtent {
    pub span: Span,
    /// The line breaks over which it goes on only because the word before cannot end an item or the next cannot start one.
    pub breaks: Vec<Span>,
}

/// The items of one file, in a text without comments.
pub fn extents(text: &str, file: Span, signature: &Signature) -> Vec<ItemExtent> {
    let whole = scan::trim(text, file.clone());
    if whole.is_empty() {
        return Vec::new();
    } else if signature.hooks.whole_file {
        return vec![ItemExtent { span: whole, breaks: Vec::new() }];
    }
    let boundaries = Boundaries::of(signature);
    let own_text = &text[file.clone()];
    let unfinished = boundaries.unfinished(own_text);
    let semicolons_end = !signature.has_terminal(";") || signature.has_only_bracketed(";");
    let only_semicolons = semicolons_end && text[whole].ends_with(';');
    let mut found = Vec::new();
    let mut item: Option<OpenItem> = None;
    let mut line_indent = 0;
    let mut last = "";
    let mut last_end = file.start;
    for (offset, token) in boundaries.tokens(own_text) {
        let gap = last_end..file.start + offset;
        let starts_line = text[gap.clone()].contains('\n') || last.is_empty();
        last_end = gap.end + token.len();
        let rest = &text[last_end..file.end];
        if starts_line {
            line_indent = scan::last_line_width(&text[gap.clone()]);
        }
        let could_end = |item: &&mut OpenItem| item.depth == 0 && item.awaited.is_empty() && line_indent <= item.indent;
        if let Some(begun) = item.as_mut().filter(could_end).filter(|_| starts_line && !only_semicolons) {
            if boundaries.cannot_end(last) || boundaries.cannot_start(token, rest) {
                begun.extent.breaks.push(gap.clone());
            } else {
                found.extend(item.take().map(|item| item.extent));
            }
        }
        last = token;
        if token == ";" && semicolons_end && item.as_ref().is_none_or(|item| item.ends_at_semicolon(rest)) {
            found.extend(item.take().map(|item| item.extent));
            continue;
        }
        let begun = item.get_or_insert_with(|| OpenItem::at(gap.end, line_indent));
        begun.extent.span.end = last_end;
        if unfinished.contains(&offset) {
            begun.is_unfinished = true;
        } else {
            begun.take(token, &boundaries);
        }
    }
    found.extend(item.map(|item| item.extent));
    found
}

/// An item whose end has not come yet.
struct OpenItem<'s> {
    extent: ItemExtent,
    /// That of its first line.
    indent: usize,
    /// The brackets that are open.
    depth: usize,
    /// The words that must still come, such as the `else` of an `if`.
    awaited: Vec<&'s str>,
    /// It has a bracket or a word whose partner never comes.
    is_unfinished: bool,
}

impl<'s> OpenItem<'s> {
    fn at(start: usize, indent: usize) -> OpenItem<'s> {
        let extent = ItemExtent { span: start..start, breaks: Vec::new() };
        OpenItem { extent, indent, depth: 0, awaited: Vec::new(), is_unfinished: false }
    }

    fn take(&mut self, token: &str, boundaries: &Boundaries<'s>) {
        match boundaries.bracket(token) {
            Some(Bracket::Opener) => self.depth += 1,
            Some(Bracket::Closer) => self.depth = self.depth.saturating_sub(1),
            None if self.depth == 0 => {
                self.awaited.pop_if(|partner| *partner == token);
                self.awaited.extend(boundaries.partner(token));
            }
            None => {}
        }
    }

    /// The bindings of a `let` are separated by semicolons too. `rest` is the text after this one.
    fn ends_at_semicolon(&self, rest: &str) -> bool {
        let ends_line = || rest.trim_start_matches([' ', '\t']).chars().next().is_none_or(|next| next == '\n');
        self.depth == 0 && !self.awaited.contains(&"in") && (!self.is_unfinished || ends_line())
    }
}

enum Bracket {
    Opener,
    Closer,
}

/// What the forms of a language say about where an item can start and end.
struct Boundaries<'s> {
    signature: &'s Signature,
    firsts: FxHashSet<&'s str>,
    lasts: FxHashSet<&'s str>,
    /// Words that leave an item incomplete until their partner comes, as `if` does until `else`.
    partners: Vec<(&'s str, &'s str)>,
    /// `<` and `>` are brackets.
    has_angles: bool,
}

impl<'s> Boundaries<'s> {
    fn of(signature: &'s Signature) -> Boundaries<'s> {
        let forms: Vec<&Form> = signature.forms().collect();
        let is_needed = |part: &&FormPart| part.hole().is_none_or(|hole| signature.sorts[hole.sort].empty().is_none());
        let firsts = forms.iter().filter_map(|form| form.parts.iter().find(is_needed)?.terminal());
        let lasts = forms.iter().filter_map(|form| form.parts.iter().rfind(is_needed)?.terminal());
        let mut partners = Vec::new();
        for form in &forms {
            let Some(first) = form.parts.first().and_then(FormPart::terminal).filter(|text| scan::is_word(text)) else {
                continue;
            };
            let alike = || forms.iter().filter(|other| other.parts.first().and_then(FormPart::terminal) == Some(first));
            let is_common = |word: &&str| {
                scan::is_word(word) && alike().all(|other| other.terminals().any(|terminal| terminal == *word))
            };
            partners.extend(form.terminals().skip(1).filter(is_common).last().map(|partner| (first, partner)));
        }
        let is_declared = |sign: &str| signature.declares(sign);
        let has_angles = is_declared("⟨") && !is_declared("<") && !is_declared(">");
        Boundaries { signature, firsts: firsts.collect(), lasts: lasts.collect(), partners, has_angles }
    }

    /// Whether the token is a terminal and nothing else, and in none of its meanings one of these.
    fn is_never(&self, token: &str, terminals: &FxHashSet<&str>) -> bool {
        let vocabulary = &self.signature.table.vocabulary;
        let mut meanings = vocabulary.meanings(token).peekable();
        meanings.peek().is_some()
            && meanings.all(|spelling| {
                spelling.status != TerminalStatus::Unreserved && !terminals.contains(vocabulary.text(spelling.terminal))
            })
    }

    fn cannot_end(&self, token: &str) -> bool {
        matches!(token, "=" | ":" | ",") || (!token.starts_with(scan::is_closer) && self.is_never(token, &self.lasts))
    }

    /// `rest` is the text after the token.
    fn cannot_start(&self, token: &str, rest: &str) -> bool {
        let is_sign = token == "-" && rest.starts_with(|c: char| c.is_ascii_digit());
        let is_shared = matches!(token, "(" | "{" | "[") || token.starts_with(|c: char| c.is_ascii_digit());
        !is_sign && !is_shared && self.is_never(token, &self.firsts)
    }

    fn bracket(&self, token: &str) -> Option<Bracket> {
        let sign = token.chars().next().filter(|c| c.len_utf8() == token.len())?;
        if self.signature.table.has_unmatched_brackets {
            None
        } else if scan::is_opener(sign) || (self.has_angles && sign == '<') {
            Some(Bracket::Opener)
        } else {
            (scan::is_closer(sign) || (self.has_angles && sign == '>')).then_some(Bracket::Closer)
        }
    }

    fn partner(&self, token: &str) -> Option<&'s str> {
        self.partners.iter().find(|(first, _)| *first == token).map(|(_, partner)| *partner)
    }

    /// The offsets of the brackets and the words whose partner never comes. They would swallow all the items below.
    fn unfinished(&self, text: &str) -> FxHashSet<usize> {
        let mut brackets = Vec::new();
        let mut words: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
        for (at, token) in self.tokens(text) {
            match self.bracket(token) {
                Some(Bracket::Opener) => brackets.push(at),
                Some(Bracket::Closer) => {
                    brackets.pop();
                }
                None => {
                    if let Some(waiting) = words.get_mut(token) {
                        waiting.pop();
                    }
                    if let Some(partner) = self.partner(token) {
                        words.entry(partner).or_default().push(at);
                    }
                }
            }
        }
        brackets.into_iter().chain(words.into_values().flatten()).collect()
    }

    /// The terminals, the quoted texts and the other tokens of a text.
    fn tokens<'t>(&self, text: &'t str) -> impl Iterator<Item = (usize, &'t str)> {
        let has_quotes = self.signature.has_quotes();
        let mut end = 0;
        std::iter::from_fn(move || {
            let (offset, token) = scan::tokens(&text[end..]).next()?;
            let start = end + offset;
            let terminal = self.signature.longest_terminal(&text[start..]).filter(|longest| scan::is_balanced(longest));
            let quoted = has_quotes.then(|| scan::quoted(text, start)).flatten();
            end = start + quoted.unwrap_or(terminal.unwrap_or(token).len());
            Some((start, &text[start..end]))
        })
    }
}
