//! Saying how a grammar was read, wherever its author may have meant something else.

use super::build::{Element, RightHandSide};
use super::quoted::Unquoted;
use super::scanner::Scanner;
use super::tokens::{CfgToken, CfgTokenKind};
use super::{lines, plain, quoted};
use crate::syntax::{Error, Span};
use crate::tools::bnf::class::is_range;
use crate::tools::bnf::grammar::{CfgRemark, CfgSymbol};

impl Scanner<'_> {
    /// The first remark of each kind. `unquoted` is why the grammar is plain BNF, if it is.
    pub(super) fn remarks(&self, sides: &[RightHandSide], unquoted: Option<&Unquoted>) -> Vec<CfgRemark> {
        let first = |remark: &dyn Fn(&[CfgToken], usize) -> Option<CfgRemark>| {
            sides.iter().find_map(|side| (0..side.tokens.len()).find_map(|at| remark(&side.tokens, at)))
        };
        let mut remarks = vec![first(&|tokens, at| self.on_dots(&tokens[at]))];
        remarks.push(sides.iter().find_map(|side| self.on_leading_bar(side)));
        match unquoted {
            Some(Unquoted(cause)) => remarks.extend([
                first(&|tokens, at| self.on_operator(tokens, at, cause)),
                first(&|tokens, at| self.on_class(&tokens[at])),
                first(&|tokens, at| self.on_dash(&tokens[at..])),
                first(&|tokens, at| self.on_undefined(&tokens[at..])),
                first(&|tokens, at| self.on_comment(&tokens[at..])),
                first(&|tokens, at| self.on_index(tokens, at).or_else(|| self.on_run(tokens, at))),
                first(&|tokens, at| self.on_second_production(&tokens[at..])),
            ]),
            None => remarks.push(first(&|tokens, at| self.on_pointless_group(&tokens[at..]))),
        }
        remarks.into_iter().flatten().collect()
    }

    fn warning(&self, span: &Span, message: &str, help: &str) -> CfgRemark {
        CfgRemark { note: Error::at(self.source, span.clone(), message).help(help).warning(), doubted: None }
    }

    fn note(&self, span: &Span, message: &str, help: &str) -> CfgRemark {
        CfgRemark { note: Error::at(self.source, span.clone(), message).help(help).note(), doubted: None }
    }

    /// A note on what is read as terminals, for a word that fails and does not hold them.
    fn doubt(&self, span: &Span, message: &str, help: &str) -> CfgRemark {
        CfgRemark { doubted: Some(self.text(span).into()), ..self.note(span, message, help) }
    }

    fn on_dots(&self, token: &CfgToken) -> Option<CfgRemark> {
        let help = "a range has two ends and even steps, as `0 | 1 | … | 9` has; quote the dots if they are a terminal";
        (token.kind == CfgTokenKind::Dots && self.text(&token.span) != "..")
            .then(|| self.warning(&token.span, "these dots make no range, so they are read as a terminal", help))
    }

    fn on_leading_bar(&self, side: &RightHandSide) -> Option<CfgRemark> {
        let bar = side.tokens.first().filter(|first| first.is_bar())?;
        let help = "leave out this bar, or write `ε` before it";
        Some(self.warning(&bar.span, "nothing stands before this bar, so the empty word is an alternative", help))
    }

    fn on_operator(&self, tokens: &[CfgToken], at: usize, cause: &Span) -> Option<CfgRemark> {
        let is_likely = match quoted::operator(tokens, at)? {
            Element::Open('(', _) => {
                first_delimiter(&tokens[at + 1..]).is_some_and(|next| tokens[at + 1 + next].is_bar())
            }
            Element::Open(..) => true,
            Element::Suffix(_) => plain::repeats_class(tokens, at).is_none(),
            _ => false,
        };
        if !is_likely {
            return None;
        }
        let span = &tokens[at].span;
        let message = format!("this `{}` is read as a terminal", self.text(span));
        let (word, line) = (self.text(cause), self.source.line_number(cause.start));
        let help = format!(
            "it is EBNF only in a grammar that quotes all its terminals, and `{word}` on line {line} is not quoted"
        );
        Some(self.doubt(span, &message, &help))
    }

    fn on_class(&self, token: &CfgToken) -> Option<CfgRemark> {
        let text = self.text(&token.span);
        let message = format!("`{text}` is read as a class of characters");
        (matches!(token.kind, CfgTokenKind::Class(_)) && text.starts_with('['))
            .then(|| self.note(&token.span, &message, "if its brackets are terminals, put a space after the first"))
    }

    /// `0-9` or `'a'-'z'`, with no brackets.
    fn on_dash(&self, tokens: &[CfgToken]) -> Option<CfgRemark> {
        let [left, dash, right, ..] = tokens else { return None };
        let end = |token: &CfgToken| self.text(&token.span).trim_matches(['\'', '"']).parse::<char>().ok();
        let is_name = |token: &CfgToken| matches!(token.kind, CfgTokenKind::Name(_));
        let first = end(left)?;
        let last = end(right)?;
        (dash.kind == CfgTokenKind::Sign('-') && is_range(first, last) && !is_name(right)).then(|| {
            self.doubt(&dash.span, "this `-` is read as a terminal", &format!("a range is `[{first}-{last}]`"))
        })
    }

    fn on_undefined(&self, tokens: &[CfgToken]) -> Option<CfgRemark> {
        let [open, word, close, ..] = tokens else { return None };
        let is_bracketed =
            matches!((&open.kind, &close.kind), (CfgTokenKind::Sign('<' | '⟨'), CfgTokenKind::Sign('>' | '⟩')));
        let span = open.span.start..close.span.end;
        (is_bracketed && word.kind == CfgTokenKind::Word && open.touches(word)).then(|| {
            let message = format!("`{}` has no production, so it is read as terminals", self.text(&span));
            self.doubt(&span, &message, "give it one, or check its spelling")
        })
    }

    fn on_comment(&self, tokens: &[CfgToken]) -> Option<CfgRemark> {
        let [before, sign, _, ..] = tokens else { return None };
        let help = "a comment after a production has two spaces before `#`, and one after it";
        (sign.kind == CfgTokenKind::Sign('#') && !before.touches(sign))
            .then(|| self.doubt(&sign.span, "this `#` is read as a terminal", help))
    }

    fn on_index(&self, tokens: &[CfgToken], at: usize) -> Option<CfgRemark> {
        let token = &tokens[at];
        let word = self.text(&token.span);
        let name = self.names.all[self.names.indexed(word).filter(|_| token.kind == CfgTokenKind::Word)?];
        let is_ambiguous = !plain::is_alone(tokens, at) && self.with_subscript(tokens, at).is_none();
        let message = format!("`{word}` is not read as the nonterminal `{name}`");
        is_ambiguous.then(|| self.doubt(&token.span, &message, &format!("write `{name}` if that is what it means")))
    }

    /// A word such as `dn`, `0n` or `id`, whose letters spell nonterminals.
    fn on_run(&self, tokens: &[CfgToken], at: usize) -> Option<CfgRemark> {
        let token = Some(&tokens[at]).filter(|token| token.kind == CfgTokenKind::Word)?;
        let word = self.text(&token.span);
        let letters = word.replace(|c: char| c.is_ascii_digit(), "");
        self.names.spelling(&letters).filter(|names| !names.is_empty())?;
        match self.word(tokens, at)[..] {
            [CfgSymbol::Terminal(_)] => {
                let message = format!("`{word}` is read as one terminal");
                Some(self.doubt(&token.span, &message, "put spaces in it if it is several symbols"))
            }
            [_, _, ..] if !self.is_compact && word.chars().all(char::is_lowercase) => {
                let message = format!("`{word}` is read as a nonterminal for each letter");
                Some(self.note(&token.span, &message, "quote it if it is a terminal"))
            }
            _ => None,
        }
    }

    fn on_second_production(&self, tokens: &[CfgToken]) -> Option<CfgRemark> {
        let [stop, head, arrow, ..] = tokens else { return None };
        let is_head = matches!(stop.kind, CfgTokenKind::Sign(',' | ';'))
            && matches!(head.kind, CfgTokenKind::Word | CfgTokenKind::Name(_));
        let span = arrow.span.start..arrow.span.start + lines::leading_arrow(&self.source.text[arrow.span.start..])?;
        is_head.then(|| self.doubt(&span, "this arrow is read as a terminal", "start each production on a new line"))
    }

    /// Parentheses with no choice inside them and no suffix, as in `( E '+' E )`.
    fn on_pointless_group(&self, tokens: &[CfgToken]) -> Option<CfgRemark> {
        let open = tokens.first().filter(|open| open.kind == CfgTokenKind::Sign('('))?;
        let close = 1 + first_delimiter(&tokens[1..])?;
        let has_suffix =
            close + 1 < tokens.len() && matches!(quoted::operator(tokens, close + 1), Some(Element::Suffix(_)));
        let help = "write '(' and ')' if they are terminals";
        (tokens[close].kind == CfgTokenKind::Sign(')') && !has_suffix)
            .then(|| self.warning(&open.span, "these parentheses are EBNF, and change nothing", help))
    }
}

/// The place of the first bar or parenthesis.
fn first_delimiter(tokens: &[CfgToken]) -> Option<usize> {
    tokens.iter().position(|token| matches!(token.kind, CfgTokenKind::Bar | CfgTokenKind::Sign('(' | ')')))
}
