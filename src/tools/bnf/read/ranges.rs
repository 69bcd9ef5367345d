//! Writing out what dots stand for, in `0 | 1 | … | 9` and in `'a'..'z'`.

use std::ops::RangeInclusive;

use super::scanner::Scanner;
use super::tokens::{CfgToken, CfgTokenKind, ends_alternative};
use crate::limits::{GRAMMAR_RANGES, grouped};
use crate::syntax::{Error, Result};
use crate::tools::bnf::class::{CharacterClass, is_range};

/// A member of a series that dots can continue.
#[derive(Clone, Copy)]
struct Member<'t> {
    series: Series<'t>,
    place: u32,
}

#[derive(Clone, Copy, PartialEq)]
enum Series<'t> {
    Letters,
    /// `7`, `07` or `x7`, with the fewest digits that are written.
    Numerals {
        prefix: &'t str,
        digits: usize,
    },
}

impl Member<'_> {
    fn of(text: &str) -> Option<Member<'_>> {
        let prefix = text.trim_end_matches(|c: char| c.is_ascii_digit());
        let numeral = &text[prefix.len()..];
        if numeral.is_empty() {
            return Some(Member { series: Series::Letters, place: text.parse::<char>().ok()?.into() });
        }
        let digits = if numeral.starts_with('0') { numeral.len() } else { 1 };
        Some(Member { series: Series::Numerals { prefix, digits }, place: numeral.parse().ok()? })
    }

    /// How far a later member of the same series is.
    fn distance(self, later: Member) -> Option<u32> {
        let is_same_series = match (self.series, later.series) {
            (Series::Letters, Series::Letters) => is_range(char::from_u32(self.place)?, char::from_u32(later.place)?),
            (Series::Numerals { prefix, .. }, Series::Numerals { prefix: other, .. }) => prefix == other,
            _ => false,
        };
        (is_same_series && self.place < later.place).then(|| later.place - self.place)
    }

    /// The members from this one to a later one.
    fn through(self, last: Member, stride: u32) -> impl Iterator<Item = String> {
        (self.place..=last.place).step_by(stride as usize).filter_map(move |place| match self.series {
            Series::Letters => char::from_u32(place).filter(|c| c.is_alphanumeric()).map(String::from),
            Series::Numerals { prefix, digits } => Some(format!("{prefix}{place:0digits$}")),
        })
    }
}

/// A range of alternatives, as dots and their neighbours write it.
struct AlternativeRange<'t> {
    first: Member<'t>,
    last: Member<'t>,
    stride: u32,
    /// The places of its tokens, from those of `first` to those of `last`.
    tokens: RangeInclusive<usize>,
}

impl Scanner<'_> {
    /// The tokens with each range written out. Dots that make no range stay.
    pub(super) fn with_ranges(&mut self, tokens: &[CfgToken]) -> Result<Vec<CfgToken>> {
        let mut done = Vec::new();
        // The tokens before this one are in `done`.
        let mut next = 0;
        for dots in (0..tokens.len()).filter(|&at| tokens[at].kind == CfgTokenKind::Dots) {
            if let Some(class) = class(&tokens[next..], dots - next) {
                done.extend_from_slice(&tokens[next..dots - 1]);
                done.push(class);
                next = dots + 2;
            } else if let Some(range) = self.range(tokens, dots, next) {
                done.extend_from_slice(&tokens[next..*range.tokens.start()]);
                let members = self.members(&range, &tokens[range.tokens.clone()])?;
                next = range.tokens.end() + 1;
                self.written_out += members.len().div_ceil(2);
                done.extend(members);
            }
        }
        done.extend_from_slice(&tokens[next..]);
        Ok(done)
    }

    /// The range around some dots, among the tokens from `floor` on.
    fn range<'t>(&'t self, tokens: &'t [CfgToken], dots: usize, floor: usize) -> Option<AlternativeRange<'t>> {
        let is_bar = |at: usize| tokens.get(at).is_some_and(CfgToken::is_bar);
        let opens = |at: usize| {
            at == 0 || matches!(tokens[at - 1].kind, CfgTokenKind::Bar | CfgTokenKind::Sign('(' | '[' | '{'))
        };
        let alternative = |at: usize| self.member(&tokens[at]).filter(|_| at >= floor && opens(at));

        let left = dots.checked_sub(1)?;
        let mut start = if is_bar(left) { left.checked_sub(1)? } else { left };
        let end = if is_bar(dots + 1) { dots + 2 } else { dots + 1 };
        let mut first = alternative(start)?;
        let last = self.member(tokens.get(end)?).filter(|_| ends_alternative(tokens, end))?;
        let length = first.distance(last)?;

        // The alternatives that lead up to the dots show the stride, as in `0 | 2 | … | 8`.
        let mut stride = None;
        while start >= 2
            && is_bar(start - 1)
            && let Some(earlier) = alternative(start - 2)
            && let Some(step) = earlier.distance(first)
        {
            match stride {
                None if length.is_multiple_of(step) => stride = Some(step),
                Some(stride) if stride == step => {}
                Some(1) => break,
                _ => return None,
            }
            first = earlier;
            start -= 2;
        }
        Some(AlternativeRange { first, last, stride: stride.unwrap_or(1), tokens: start..=end })
    }

    fn member<'t>(&'t self, token: &'t CfgToken) -> Option<Member<'t>> {
        match &token.kind {
            CfgTokenKind::Quoted(text) => Member::of(text),
            CfgTokenKind::Word | CfgTokenKind::Name(_) => Member::of(self.text(&token.span)),
            _ => None,
        }
    }

    /// The members of a range, with bars between them.
    fn members(&self, range: &AlternativeRange, written: &[CfgToken]) -> Result<Vec<CfgToken>> {
        let span = written[0].span.start..written[written.len() - 1].span.end;
        let room = GRAMMAR_RANGES - self.written_out;
        let members: Vec<_> = range.first.through(range.last, range.stride).take(room + 1).collect();
        if members.len() > room {
            let message = format!("the ranges pass the limit of {} alternatives", grouped(GRAMMAR_RANGES));
            return Err(Error::at(self.source, span, message).limit());
        }
        let is_quoted = matches!(written[0].kind, CfgTokenKind::Quoted(_));
        // In `x ::= a | b | … | z`, the `a` is a letter even if it also has a production.
        let are_names = members.iter().all(|member| self.names.find(member).is_some());
        let mut tokens = Vec::new();
        for member in members {
            let kind = match self.names.find(&member) {
                _ if is_quoted => CfgTokenKind::Quoted(member),
                Some(name) if are_names => CfgTokenKind::Name(name),
                _ => CfgTokenKind::Listed(member),
            };
            tokens.push(CfgToken { kind, span: span.clone() });
            tokens.push(CfgToken { kind: CfgTokenKind::Bar, span: span.clone() });
        }
        tokens.pop();
        Ok(tokens)
    }
}

/// Dots between two quoted characters are a class, which may stand anywhere.
fn class(tokens: &[CfgToken], dots: usize) -> Option<CfgToken> {
    let left = &tokens[dots.checked_sub(1)?];
    let right = tokens.get(dots + 1)?;
    let (CfgTokenKind::Quoted(first), CfgTokenKind::Quoted(last)) = (&left.kind, &right.kind) else { return None };
    let (first, last): (char, char) = (first.parse().ok()?, last.parse().ok()?);
    let text = format!("[{first}-{last}]");
    let class = CharacterClass { text, ranges: vec![first..=last], singles: Vec::new(), is_negated: false };
    let span = left.span.start..right.span.end;
    is_range(first, last).then_some(CfgToken { kind: CfgTokenKind::Class(class), span })
}
