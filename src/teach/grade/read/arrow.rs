//! The signs between the terms of a sequence: `→`, `→β`, `-β->`, `→*`, `↠`, `=α`.

use super::citation::is_rule;
use super::phrases::PhraseReader;
use crate::syntax::lex::scan;
use crate::syntax::{FormPart, JudgmentId, Span};
use crate::teach::grade::work::{Citation, Steps};
use crate::term::{Term, tag};

#[derive(Clone)]
pub struct Arrow {
    pub span: Span,
    pub steps: Steps,
    /// The judgments whose sign it is, each with the label on it.
    pub signs: Vec<(JudgmentId, Option<Term>)>,
    /// The rule that is written on it.
    pub citation: Citation,
}

/// The signs that stand for a step in any language. Of two that start alike, the longer comes first.
const MANY_STEPS: [&str; 4] = ["↠", "-->>", "->>", "⇉"];
const ONE_STEP: [&str; 10] = ["--->", "-->", "->", "→", "⇝", "~~>", "~>", "=>", "⇒", "↦"];
const NO_STEP: [&str; 5] = ["==", "=", "≡", "≝", "≜"];
const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";
/// The letters that name a rule, or a reason to rewrite, when they follow a sign.
const GREEK: [char; 9] = ['α', 'β', 'δ', 'ζ', 'η', 'ι', 'μ', 'ν', 'ξ'];
const SPELLED: [&str; 5] = ["alpha", "beta", "delta", "eta", "def"];

impl Arrow {
    pub fn is_step(&self) -> bool {
        self.steps != Steps::None
    }
}

impl PhraseReader<'_> {
    /// The arrows of a text that stand outside brackets. Some may be parts of terms, as those of types are.
    pub fn arrows(&self, span: Span) -> Vec<Arrow> {
        let mut arrows: Vec<Arrow> = Vec::new();
        for at in scan::outside(self.text, span.clone(), false) {
            let is_inside_sign = arrows.last().is_some_and(|last| at < last.span.end)
                || self.text[span.start..at].ends_with(['|', '<', ':', '!', '/', '-', '='])
                || (self.text[span.start..at].ends_with('>') && self.text[at..].starts_with('='));
            if !is_inside_sign {
                arrows.extend(self.arrow_at(at..span.end));
            }
        }
        arrows
    }

    /// The arrow with which a text starts.
    pub fn arrow_at(&self, span: Span) -> Option<Arrow> {
        let text = &self.text[span.clone()];
        if text.starts_with(char::is_whitespace) || text.starts_with("==>") && self.declared_arrow(&span).is_none() {
            return None;
        }
        let usual = |signs: &[&str], steps: Steps| {
            let sign = signs.iter().find(|sign| text.starts_with(*sign))?;
            Some(self.usual_arrow(span.start..span.start + sign.len(), steps))
        };
        let mut arrow = usual(&MANY_STEPS, Steps::Any)
            .or_else(|| self.declared_arrow(&span))
            .or_else(|| usual(&ONE_STEP, Steps::One))
            .or_else(|| self.arrow_around_name(&span))
            .or_else(|| usual(&NO_STEP, Steps::None))?;
        self.take_count(&mut arrow, span.end);
        self.take_name(&mut arrow, span.end);
        self.take_count(&mut arrow, span.end);
        // `=β` says that some steps lead there.
        if arrow.steps == Steps::None && !arrow.citation.rules.is_empty() && text.chars().nth(1) != Some(' ') {
            arrow.steps = Steps::Any;
        }
        Some(arrow)
    }

    pub fn usual_arrow(&self, span: Span, steps: Steps) -> Arrow {
        let signs = self.step_judgments().map(|judgment| (judgment, None)).collect();
        Arrow { span, steps, signs, citation: Citation::default() }
    }

    /// The sign of some of the language's own judgments, with its labels.
    fn declared_arrow(&self, span: &Span) -> Option<Arrow> {
        let text = &self.text[span.clone()];
        let mut found = Vec::new();
        for judgment in self.step_judgments() {
            let parts = self.language().judgment(judgment).arrow().unwrap_or_default();
            let may_start = |sign: &str| {
                let is_spelled = text.starts_with(['-', '~', '=', '|', '\\', '>']) && !text[1..].starts_with(' ');
                text.starts_with(sign) || (is_spelled && !sign.is_ascii())
            };
            // A sign without labels is one word.
            let length = || if parts.len() == 1 { text.find(char::is_whitespace) } else { None }.unwrap_or(text.len());
            if parts.first().and_then(FormPart::terminal).is_some_and(may_start)
                && let Some((mut labels, end)) = self.sign_of(judgment, span.start..span.start + length())
            {
                labels.retain(|label| label.tag() != tag::SILENT);
                let label = if labels.len() > 1 { Some(Term::new(tag::TUPLE, labels.into())) } else { labels.pop() };
                found.push((end, judgment, label));
            }
        }
        let end = found.iter().map(|(end, ..)| *end).max()?;
        found.retain(|(sign_end, ..)| *sign_end == end);
        let signs = found.into_iter().map(|(_, judgment, label)| (judgment, label)).collect();
        Some(Arrow { span: span.start..end, steps: Steps::One, signs, citation: Citation::default() })
    }

    /// `-β->` or `--[E-Pred]-->`.
    fn arrow_around_name(&self, span: &Span) -> Option<Arrow> {
        let text = Some(&self.text[span.clone()]).filter(|text| text.starts_with(['-', '—']))?;
        let word = text.split(char::is_whitespace).next()?;
        let is_after_space = span.start == 0 || self.text[..span.start].ends_with(char::is_whitespace);
        let head = ["->", "→"].into_iter().find_map(|head| Some(word.find(head)?..word.find(head)? + head.len()))?;
        let name = word[..head.start].strip_prefix(['-', '—'])?.trim_start_matches('-');
        let start = span.start + head.start - name.len();
        let name = start..start + name.trim_end_matches('-').len();
        let arrow = || self.usual_arrow(span.start..span.start + head.end, Steps::One);
        let is_name = is_after_space && self.text[name.clone()].contains(char::is_alphabetic);
        is_name.then(|| Arrow { citation: self.citation(name), ..arrow() })
    }

    /// Adds a `*`, a `+` or a number that follows the sign.
    fn take_count(&self, arrow: &mut Arrow, end: usize) {
        let text = &self.text[arrow.span.end..end];
        let raised = text.strip_prefix('^').map(|raised| raised.strip_prefix('{').unwrap_or(raised));
        let mark = raised.unwrap_or(text);
        let superscript = |c: char| SUPERSCRIPTS.chars().position(|superscript| superscript == c);
        let digit = |c: char| superscript(c).or(raised.and(c.to_digit(10)).map(|digit| digit as usize));
        let digits = &mark[..mark.find(|c| digit(c).is_none()).unwrap_or(mark.len())];
        let (steps, length) = match mark.chars().next() {
            _ if arrow.steps != Steps::One => return,
            Some('*') => (Steps::Any, 1),
            Some(plus @ ('+' | '⁺')) if raised.is_some() || mark[plus.len_utf8()..].starts_with(' ') => {
                (Steps::AtLeastOne, plus.len_utf8())
            }
            _ if digits.is_empty() => return,
            _ => {
                let append = |count: usize, digit| count.saturating_mul(10).saturating_add(digit);
                let count = digits.chars().filter_map(digit).fold(0, append);
                (if count == 1 { Steps::One } else { Steps::Exactly(count) }, digits.len())
            }
        };
        let rest = &mark[length..];
        arrow.steps = steps;
        arrow.span.end = end - rest.strip_prefix('}').filter(|_| text.starts_with("^{")).unwrap_or(rest).len();
    }

    /// Adds the name of a rule that follows the sign: `β`, `_{β}` or `[E-Pred]`.
    fn take_name(&self, arrow: &mut Arrow, end: usize) {
        let rest = scan::trim(self.text, arrow.span.end..end);
        let is_attached = rest.start == arrow.span.end;
        let is_lowered = is_attached && self.text[rest.clone()].starts_with('_');
        let start = rest.start + usize::from(is_lowered);
        let text = &self.text[start..rest.end];
        let word = text.split(|c: char| c.is_whitespace() || c == '*').next().unwrap_or_default();
        let letter = text.chars().next().filter(|letter| GREEK.contains(letter));
        let group = scan::outside(self.text, start..rest.end, false).nth(1).unwrap_or(rest.end);
        let is_reason = |letter: char| "αδ".contains(letter) || is_rule(self.language(), &letter.to_string());
        let stands_alone = word.chars().count() == 1 && word.len() < text.len();
        let length = if text.starts_with(['(', '[', '{']) && (is_lowered || self.is_citation(start..group)) {
            group - start
        } else if let Some(letter) = letter.filter(|&letter| is_reason(letter) && (is_attached || stands_alone)) {
            // `→μx. x` is an arrow before a binder.
            if self.is_known(&letter.to_string()) && !stands_alone { 0 } else { letter.len_utf8() }
        } else if is_attached && (SPELLED.contains(&word) || (is_lowered && !word.is_empty())) {
            word.len()
        } else {
            0
        };
        if length > 0 {
            arrow.citation = self.citation(start..start + length);
            arrow.span.end = start + length;
        }
    }
}
