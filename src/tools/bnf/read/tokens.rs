//! Dividing a right-hand side into tokens.

use super::lines::{self, CfgDefinition};
use super::scanner::Scanner;
use crate::syntax::lex::scan;
use crate::syntax::{Error, Result, Span};
use crate::tools::bnf::class::CharacterClass;

const DOTS: [&str; 8] = ["...", "..", "…", "⋯", ". . .", "\\dots", "\\ldots", "\\cdots"];
const EMPTY_WORDS: [&str; 4] = ["\\epsilon", "\\varepsilon", "%empty", "<empty>"];

#[derive(Clone, Copy, PartialEq)]
pub enum Quoting {
    Quoted,
    Plain,
}

#[derive(Clone)]
pub struct CfgToken {
    pub kind: CfgTokenKind,
    pub span: Span,
}

#[derive(Clone, PartialEq)]
pub enum CfgTokenKind {
    Bar,
    Dots,
    Name(usize),
    Quoted(String),
    /// A member of a range whose ends are not quoted.
    Listed(String),
    Class(CharacterClass),
    /// Letters and digits that are not one name.
    Word,
    /// Any other character.
    Sign(char),
}

impl CfgToken {
    pub fn touches(&self, next: &CfgToken) -> bool {
        self.span.end == next.span.start
    }

    /// Whether it is a `;` or a `.`, with which some notations end each definition.
    pub fn is_stop(&self) -> bool {
        matches!(self.kind, CfgTokenKind::Sign(';' | '.'))
    }

    pub fn is_bare(&self) -> bool {
        !matches!(self.kind, CfgTokenKind::Bar | CfgTokenKind::Quoted(_))
    }

    pub fn is_bar(&self) -> bool {
        self.kind == CfgTokenKind::Bar
    }

    pub fn is_closer(&self) -> bool {
        matches!(self.kind, CfgTokenKind::Sign(')' | ']' | '}'))
    }
}

/// Whether a token is the last of its alternative.
pub fn ends_alternative(tokens: &[CfgToken], at: usize) -> bool {
    tokens.get(at + 1).is_none_or(|next| next.is_bar() || next.is_closer())
}

impl Scanner<'_> {
    /// The tokens of all the lines of a definition.
    pub(super) fn tokens(&self, definition: &CfgDefinition, style: Quoting) -> Result<Vec<CfgToken>> {
        let by_line: Vec<_> =
            definition.lines.iter().map(|line| self.line(line.clone(), style)).collect::<Result<_>>()?;
        let has_stop = by_line.iter().flatten().next_back().is_some_and(CfgToken::is_stop);
        let mut tokens: Vec<CfgToken> = Vec::new();
        let mut open_brackets = 0;
        for (index, (line, mut of_line)) in definition.lines.iter().zip(by_line).enumerate() {
            if index > 0 {
                if let Some(length) = lines::leading_arrow(self.text(line)) {
                    of_line = self.line(line.start + length..line.end, style)?;
                    of_line.insert(0, CfgToken { kind: CfgTokenKind::Bar, span: line.start..line.start + length });
                }
                let starts_with_bar = of_line.first().is_some_and(CfgToken::is_bar);
                let is_awaited = match tokens.last() {
                    None => true,
                    Some(last) if last.is_stop() => false,
                    Some(last) => last.is_bar() || open_brackets > 0 || (has_stop && !definition.has_bnf_arrow),
                };
                let is_lone_stop = matches!(&of_line[..], [only] if only.is_stop());
                let has_arrow = definition.has_bnf_arrow && self.has_bare_arrow(line, &of_line);
                if !starts_with_bar && !is_lone_stop && (!is_awaited || has_arrow) {
                    return Err(lines::no_production(self.source, line.clone()));
                }
            }
            for token in &of_line {
                match token.kind {
                    CfgTokenKind::Sign('(' | '[' | '{') => open_brackets += 1,
                    CfgTokenKind::Sign(')' | ']' | '}') => open_brackets -= 1,
                    _ => {}
                }
            }
            tokens.extend(of_line);
        }
        Ok(tokens)
    }

    /// Whether a line holds an arrow outside quotes, as a production with a bad head does.
    fn has_bare_arrow(&self, line: &Span, tokens: &[CfgToken]) -> bool {
        tokens.iter().any(|token| lines::leading_arrow(self.text(&(token.span.start..line.end))).is_some())
    }

    fn line(&self, line: Span, style: Quoting) -> Result<Vec<CfgToken>> {
        let mut tokens: Vec<CfgToken> = Vec::new();
        let mut at = line.start;
        loop {
            let rest = self.text(&(at..line.end)).trim_start();
            let start = line.end - rest.len();
            if rest.is_empty() {
                return Ok(tokens);
            }
            if let Some(length) = comment(self.text(&(at..start)), rest, tokens.last()) {
                at = start + length;
                continue;
            }
            let (kind, length) = self.token(start..line.end, style)?;
            at = start + length;
            tokens.push(CfgToken { kind, span: start..at });
        }
    }

    /// The token that the rest of a line starts with, and its length.
    fn token(&self, span: Span, style: Quoting) -> Result<(CfgTokenKind, usize)> {
        let rest = self.text(&span);
        let first = rest.chars().next().unwrap_or_default();
        if let Some(bar) = ["|", "\\mid "].iter().find(|bar| rest.starts_with(*bar)) {
            return Ok((CfgTokenKind::Bar, bar.len()));
        }
        if let Some((text, length)) = self.quotation(rest) {
            return Ok((CfgTokenKind::Quoted(text.split_whitespace().collect()), length));
        }
        if first == '"' || first == '\'' {
            return Err(Error::at(self.source, span.start..span.start + 1, "this quote is never closed"));
        }
        let word = self.word_length(rest);
        if let Some((name, length)) = self.names.starting(rest).filter(|&(_, length)| length >= word) {
            return Ok((CfgTokenKind::Name(name), length));
        }
        if let Some(class) = CharacterClass::starting(rest).filter(|class| self.is_class(class, style)) {
            let length = class.text.len();
            return Ok((CfgTokenKind::Class(class), length));
        }
        if let Some(dots) = DOTS.iter().find(|dots| rest.starts_with(*dots)) {
            return Ok((CfgTokenKind::Dots, dots.len()));
        }
        // The source spells a centred dot as `*`.
        if rest.starts_with("***") && !self.source.written(span.start..span.start + 3).contains('*') {
            return Ok((CfgTokenKind::Dots, 3));
        }
        if let Some(command) = EMPTY_WORDS.iter().find(|command| rest.starts_with(*command)) {
            return Ok((CfgTokenKind::Quoted(String::new()), command.len()));
        }
        Ok(if word > 0 { (CfgTokenKind::Word, word) } else { (CfgTokenKind::Sign(first), first.len_utf8()) })
    }

    /// What stands between the quotes that a text starts with, and the length with the quotes.
    fn quotation<'t>(&self, text: &'t str) -> Option<(&'t str, usize)> {
        for (written, quote) in [(r"'\''", "'"), ("'''", "'"), (r#""\"""#, "\""), (r#"""""#, "\"")] {
            if text.starts_with(written) {
                return Some((quote, written.len()));
            }
        }
        let inside = match text.split_at_checked(1)? {
            (quote @ ("\"" | "'"), rest) => &rest[..rest.find(quote)?],
            // A backquote is also a terminal, of languages that quote terms.
            ("`", rest) => {
                let (inside, after) = rest.split_at(rest.find(['`', '\'', ' ', '\t'])?);
                let is_closed = after.starts_with(['`', '\'']);
                if !is_closed || inside.is_empty() || self.names.find(inside).is_some() {
                    return None;
                }
                inside
            }
            _ => return None,
        };
        Some((inside, inside.len() + 2))
    }

    /// A prime is part of a word, but the quote in `exp'+'exp` is not.
    fn word_length(&self, text: &str) -> usize {
        let opens_quote = |at: usize| {
            let mut inside = text[at + 1..].char_indices();
            let end = inside.find(|&(_, c)| scan::is_word_char(c) || c.is_whitespace() || c == '|');
            !self.names.has_primes && end.is_some_and(|(length, c)| length > 0 && c == '\'')
        };
        let end = text.char_indices().find(|&(at, c)| !scan::is_word_char(c) || (c == '\'' && opens_quote(at)));
        end.map_or(text.len(), |(at, _)| at)
    }

    /// Whether square brackets hold a class, and neither an option such as `[else-part]` nor terminals such as `a[i-j]`.
    fn is_class(&self, class: &CharacterClass, style: Quoting) -> bool {
        let inside = &class.text[1..class.text.len() - 1];
        let mut words = inside.split(|c| !scan::is_word_char(c)).filter(|word| !word.is_empty()).peekable();
        let holds_names = words.peek().is_some() && words.all(|word| self.names.find(word).is_some());
        let is_one_name = self.names.starting(inside).is_some_and(|(_, end)| end > 1 && end + 1 >= inside.len());
        if holds_names || is_one_name {
            return false;
        }
        let has_range = class.ranges.iter().any(|range| matches!(range.start(), '0'..='9' | 'a' | 'A'));
        match style {
            Quoting::Plain => has_range && !class.singles.iter().any(|single| single.is_alphabetic()),
            Quoting::Quoted => {
                inside.chars().count() > 1 && self.quotation(inside).is_none_or(|(_, end)| end > inside.len())
            }
        }
    }
}

/// The length of the comment that `rest` starts with. After one space, its sign would be a terminal.
fn comment(gap: &str, rest: &str, before: Option<&CfgToken>) -> Option<usize> {
    let is_apart = gap.len() > 1 || gap == "\t";
    if rest.starts_with("# ") || rest.starts_with("#\t") {
        return is_apart.then_some(rest.len());
    }
    let before = before.filter(|before| !before.is_bar())?;
    match lines::comment_closer(rest) {
        Some(closer) if is_apart || before.is_stop() => {
            let (opener, inside) = rest.split_at(2);
            let length = inside.split(opener).next()?.find(closer)?;
            Some(opener.len() + length + closer.len())
        }
        _ => (is_apart && (rest.starts_with("// ") || rest.starts_with("-- "))).then_some(rest.len()),
    }
}
