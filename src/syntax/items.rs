//! The layout of a file: its comments, and where each of its items ends.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::courtesy::Comments;
use super::parse::Standing;
use super::{Error, Form, Part, Result, Signature, Source, Span, scan};

/// The source's text with spaces in place of its comments.
pub fn without_comments(source: &Arc<Source>, signature: &Signature) -> Result<String> {
    let text = source.text.as_str();
    let has_quotes = signature.has_quotes();
    let mut blanked = String::with_capacity(text.len());
    let mut line_is_blank = true;
    while let Some(c) = text[blanked.len()..].chars().next() {
        let start = blanked.len();
        let rest = &text[start..];
        let opener = comment_opener(rest, signature.courtesies.comments, line_is_blank);
        let terminal = opener.and_then(|opener| starting_terminal(rest, opener, signature, line_is_blank));
        let kept = terminal.or_else(|| has_quotes.then(|| scan::quoted(text, start)).flatten());
        let length = match opener.filter(|_| kept.is_none()) {
            Some(opener @ ("/*" | "(*" | "{-")) => {
                let closer = match opener {
                    "/*" => "*/",
                    "(*" => "*)",
                    _ => "-}",
                };
                let message = || format!("this comment is never closed by `{closer}`");
                block_comment(rest, opener, closer).ok_or_else(|| Error::at(source, start..start + 2, message()))?
            }
            Some(_) => rest.find('\n').unwrap_or(rest.len()),
            None => {
                line_is_blank = c == '\n' || (line_is_blank && c.is_whitespace());
                blanked += &rest[..kept.unwrap_or(c.len_utf8())];
                continue;
            }
        };
        blanked.extend(rest[..length].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }));
    }
    Ok(blanked)
}

/// The sign with which the text starts a comment, if it does.
fn comment_opener(text: &str, style: Comments, line_is_blank: bool) -> Option<&'static str> {
    if style == Comments::Haskell {
        let is_opener = |opener: &&str| text.starts_with(opener) && (*opener != "#" || line_is_blank);
        return ["--", "{-", "#"].into_iter().find(is_opener);
    }
    let opener = ["#", ";", "//", "/*", "(*", "--"].into_iter().find(|opener| text.starts_with(opener))?;
    let rest = &text[opener.len()..];
    let opens = match (opener, style) {
        ("#", Comments::Lisp) => rest.chars().next().is_none_or(|next| next.is_whitespace() || next == '#'),
        ("#", _) => !matches!(scan::tokens(rest).next(), Some((0, "t" | "f" | "true" | "false"))),
        (_, Comments::Ml) => matches!(opener, "//" | "(*"),
        ("(*", _) => false,
        (_, Comments::Lisp) => opener == ";",
        ("--", _) => !rest.starts_with('>') && (style == Comments::Usual || line_is_blank),
        _ => opener != ";",
    };
    opens.then_some(opener)
}

/// The length of a terminal, or of the sign of a name, that starts as a comment does. `# ` at the start of a line is none.
fn starting_terminal(text: &str, opener: &str, signature: &Signature, line_is_blank: bool) -> Option<usize> {
    let is_heading = line_is_blank && text[opener.len()..].starts_with(char::is_whitespace);
    let is_sign =
        signature.name_spaces.iter().any(|space| space.sign == opener) && text[1..].starts_with(scan::is_word_char);
    let length = signature.table.vocabulary.longest(text).map(str::len).or(is_sign.then_some(1))?;
    (length > opener.len() || (length == opener.len() && !is_heading)).then_some(length)
}

/// The length of the comment at the start of the text, with the comments nested in it.
fn block_comment(text: &str, opener: &str, closer: &str) -> Option<usize> {
    let (mut depth, mut at) = (0, 0);
    loop {
        match text.as_bytes().get(at..at + 2)? {
            pair if pair == opener.as_bytes() => (depth, at) = (depth + 1, at + 2),
            pair if pair == closer.as_bytes() && depth == 1 => return Some(at + 2),
            pair if pair == closer.as_bytes() => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
}

/// What the forms of a language say about where an item can start and end.
struct Layout<'s> {
    signature: &'s Signature,
    firsts: FxHashSet<&'s str>,
    lasts: FxHashSet<&'s str>,
    /// Words that leave an item incomplete until their partner comes, as `if` does until `else`.
    partners: Vec<(&'s str, &'s str)>,
}

impl<'s> Layout<'s> {
    fn of(signature: &'s Signature) -> Layout<'s> {
        let judgments = signature.judgments.iter().map(|own| &own.form);
        let terms =
            signature.constructors.iter().map(|own| &own.form).chain(signature.sugars.iter().map(|own| &own.form));
        let forms: Vec<&Form> = terms.chain(judgments).collect();
        let is_needed = |part: &&Part| part.hole().is_none_or(|hole| signature.sorts[hole.sort].empty().is_none());
        let firsts = forms.iter().filter_map(|form| form.parts.iter().find(is_needed)?.terminal());
        let lasts = forms.iter().filter_map(|form| form.parts.iter().rfind(is_needed)?.terminal());
        let mut partners = Vec::new();
        for form in &forms {
            let Some(first) = form.parts.first().and_then(Part::terminal).filter(|text| scan::is_word(text)) else {
                continue;
            };
            let alike = || forms.iter().filter(|other| other.parts.first().and_then(Part::terminal) == Some(first));
            let is_common =
                |word: &&str| scan::is_word(word) && alike().all(|other| other.terminals().any(|own| own == *word));
            partners.extend(form.terminals().skip(1).filter(is_common).last().map(|partner| (first, partner)));
        }
        Layout { signature, firsts: firsts.collect(), lasts: lasts.collect(), partners }
    }

    /// Whether the token is a terminal and nothing else, and in none of its meanings one of these.
    fn is_never(&self, token: &str, terminals: &FxHashSet<&str>) -> bool {
        let vocabulary = &self.signature.table.vocabulary;
        let mut meanings = vocabulary.meanings(token).peekable();
        meanings.peek().is_some()
            && meanings
                .all(|own| own.standing != Standing::Unreserved && !terminals.contains(vocabulary.text(own.terminal)))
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

    fn has_angles(&self) -> bool {
        let vocabulary = &self.signature.table.vocabulary;
        vocabulary.declared("⟨").is_some() && ["<", ">"].iter().all(|sign| vocabulary.declared(sign).is_none())
    }

    /// The terminals, the quoted texts and the other tokens of a text.
    fn tokens<'t>(&self, text: &'t str) -> impl Iterator<Item = (usize, &'t str)> {
        let has_quotes = self.signature.has_quotes();
        let mut end = 0;
        std::iter::from_fn(move || {
            let (offset, token) = scan::tokens(&text[end..]).next()?;
            let start = end + offset;
            let terminal = self.signature.table.vocabulary.longest(&text[start..]).filter(|own| scan::is_balanced(own));
            let quoted = has_quotes.then(|| scan::quoted(text, start)).flatten();
            end = start + quoted.unwrap_or(terminal.unwrap_or(token).len());
            Some((start, &text[start..end]))
        })
    }
}

/// The spans of the items of a text without comments.
pub fn items(text: &str, signature: &Signature) -> Vec<Span> {
    if signature.courtesies.whole_file {
        return Some(scan::trim(text, 0..text.len())).filter(|span| !span.is_empty()).into_iter().collect();
    }
    let layout = Layout::of(signature);
    let has_angles = layout.has_angles();
    let semicolons_end = !signature.has_terminal(";") || signature.has_only_bracketed(";");
    let only_semicolons = semicolons_end && text.trim_end().ends_with(';');
    let mut found = Vec::new();
    let mut item: Option<Span> = None;
    let (mut item_indent, mut line_indent) = (0, 0);
    let mut depth = 0usize;
    let mut awaited = Vec::new();
    let (mut last, mut last_end) = ("", 0);
    for (at, token) in layout.tokens(text) {
        let gap = &text[last_end..at];
        let starts_line = gap.contains('\n') || last_end == 0;
        last_end = at + token.len();
        if starts_line {
            line_indent =
                gap.rsplit('\n').next().unwrap_or_default().chars().map(|c| if c == '\t' { 4 } else { 1 }).sum();
        }
        if starts_line
            && !only_semicolons
            && depth == 0
            && awaited.is_empty()
            && line_indent <= item_indent
            && !layout.cannot_end(last)
            && !layout.cannot_start(token, &text[last_end..])
        {
            found.extend(item.take());
        }
        last = token;
        // The bindings of a `let` are separated by semicolons too.
        if token == ";" && semicolons_end && depth == 0 && !awaited.contains(&"in") {
            found.extend(item.take());
            awaited.clear();
            continue;
        }
        if item.is_none() {
            item_indent = line_indent;
        }
        item = Some(item.map_or(at, |span| span.start)..last_end);
        let bracket = token.chars().next().filter(|c| c.len_utf8() == token.len() && !signature.table.has_odd_brackets);
        if bracket.is_some_and(|c| scan::closer_of(c).is_some() || (has_angles && c == '<')) {
            depth += 1;
        } else if bracket.is_some_and(|c| scan::is_closer(c) || (has_angles && c == '>')) {
            depth = depth.saturating_sub(1);
        } else if depth == 0 {
            awaited.pop_if(|partner| *partner == token);
            awaited.extend(layout.partners.iter().find(|pair| pair.0 == token).map(|pair| pair.1));
        }
    }
    found.extend(item);
    found
}
