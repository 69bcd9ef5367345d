//! The text of a form, divided into its terminals and its holes.

use super::sequences;
use crate::limits::FORM_PARTS;
use crate::rules::file::RuleFile;
use crate::syntax::lex::scan;
use crate::syntax::{Form, FormPart, FormSymbol, Hole, Result, Signature, Span, dots};
use crate::term::Term;

/// Reads a form. Its holes have no paths yet.
pub fn form(file: &RuleFile, span: Span, signature: &Signature) -> Result<Form> {
    let parts = sequences::folded(file, &span, parts(file, span.clone(), signature)?, signature)?;
    Ok(Form { parts, ..Form::default() })
}

/// The parts of a form as it is written, with any dots among them.
pub fn parts(file: &RuleFile, span: Span, signature: &Signature) -> Result<Vec<FormPart>> {
    let text = &file.source.text;
    let has_dots = dots::has_dots(file.text(&span));
    let mut parts: Vec<FormPart> = Vec::new();
    let mut end = span.start;
    while let Some((offset, token)) = scan::tokens(&text[end..span.end]).next() {
        let start = end + offset;
        let is_spaced = start > end && !parts.is_empty();
        let pieces = if token == "`" {
            let (piece, length) = ticked(file, start..span.end)?;
            end = start + length;
            vec![piece]
        } else if token.starts_with(scan::is_word_char) && token != "'" {
            end = start + token.len();
            let subscripted =
                signature.with_subscript(token).filter(|_| has_dots && is_last_element(token, file.text(&span)));
            let subscripted = subscripted.and_then(|name| named_hole(&name, signature));
            subscripted.map_or_else(|| word(file, start..end, signature), |hole| vec![hole])
        } else {
            let has_open_angle = parts.iter().any(|part| part.terminal() == Some("<"));
            end = start + symbol_length(&text[start..span.end], has_open_angle);
            let symbol = file.source.written(start..end);
            vec![FormSymbol::Terminal(if matches!(&*symbol, "..." | "⋯") { "…".into() } else { symbol.into() })]
        };
        for (index, piece) in pieces.into_iter().enumerate() {
            parts.push(FormPart { piece, is_spaced: is_spaced && index == 0 });
        }
        if parts.len() > FORM_PARTS {
            let message = format!("this form passes the limit of {FORM_PARTS} terminals and holes");
            return Err(file.error(span, message).limit());
        }
    }
    if parts.is_empty() {
        return Err(file.error(span, "a form is missing here"));
    }
    Ok(parts)
}

/// Whether a word such as `en` ends in a subscript: its form has `e1` too, or it comes soon after dots. The keyword
/// `in` after `x1 = e1, …, xn = en` does not.
fn is_last_element(word: &str, form: &str) -> bool {
    let stem = word.replace('\'', "");
    let stem = stem[..stem.len() - 1].trim_end_matches('_');
    let rest = |token: &str| token.replace(['\'', '_'], "").strip_prefix(stem).map(String::from);
    let is_last =
        form.split(['…', '.']).skip(1).any(|after| scan::tokens(after).take(4).any(|(_, token)| token == word));
    let has_first = scan::tokens(form).any(|(_, token)| matches!(rest(token).as_deref(), Some("0" | "1")));
    has_first || (is_last && word != "in")
}

/// The terminal in backticks at the start of a span, and its length with them.
fn ticked(file: &RuleFile, span: Span) -> Result<(FormSymbol, usize)> {
    let inside = span.start + 1;
    let length = file.text(&(inside..span.end)).find('`').filter(|&length| length > 0);
    let length = length.ok_or_else(|| file.error(span.start..inside, "this backtick has no partner"))?;
    let terminal = file.source.written(inside..inside + length);
    if terminal.contains(char::is_whitespace) {
        let error = file.error(inside..inside + length, "a terminal holds no space");
        return Err(error.help("put each word in backticks of its own"));
    }
    Ok((FormSymbol::Terminal(terminal.into()), length + 2))
}

/// A hole, a terminal, or both: `μx`, `'a` and `left_σ` are a terminal that touches a hole.
fn word(file: &RuleFile, span: Span, signature: &Signature) -> Vec<FormSymbol> {
    let terminal = |span: Span| FormSymbol::Terminal(file.source.written(span).into());
    if let Some(whole) = hole(file, span.clone(), signature) {
        return vec![whole];
    }
    let text = file.text(&span);
    let is_constant = signature.constants.iter().any(|constant| constant == text);
    let letter = text.chars().next().filter(|first| ('Α'..='ω').contains(first) || *first == '\'').map(char::len_utf8);
    let subscript = text.find('_').map(|at| at + 1).filter(|_| !is_constant);
    for cut in letter.into_iter().chain(subscript).map(|length| span.start + length) {
        if let Some(rest) = hole(file, cut..span.end, signature) {
            return vec![terminal(span.start..cut), rest];
        }
    }
    vec![terminal(span)]
}

fn hole(file: &RuleFile, span: Span, signature: &Signature) -> Option<FormSymbol> {
    let styled = file.source.word(span.clone());
    let name = [&*styled, file.text(&span)].into_iter().find(|name| signature.sort_named(name).is_some())?;
    named_hole(name, signature)
}

fn named_hole(name: &str, signature: &Signature) -> Option<FormSymbol> {
    let sort = signature.sort_named(name)?;
    Some(FormSymbol::Hole(Hole { sort, name: Term::metavariable(name), path: Vec::new(), is_binder: false }))
}

/// The length of the terminal that starts with a symbol. Signs of ASCII run together, and `→*` is one too.
fn symbol_length(text: &str, has_open_angle: bool) -> usize {
    let Some(first) = text.chars().next() else { return 0 };
    let rest = &text[first.len_utf8()..];
    let joins = |c: char| c.is_ascii_punctuation() && !"()[]{},;`\"'_".contains(c);
    let more = match first {
        ';' => rest.len() - rest.trim_start_matches(';').len(),
        '>' if has_open_angle => 0,
        _ if joins(first) => rest.len() - rest.trim_start_matches(joins).len(),
        _ => usize::from(!first.is_ascii() && scan::closer_of(first).is_none() && rest.starts_with('*')),
    };
    first.len_utf8() + more
}

/// The offsets of a span that are in no backticks, and in no brackets if those have their partners.
pub fn outside(text: &str, span: Span) -> Vec<usize> {
    let mut plain = String::with_capacity(span.len());
    let mut ticked = Vec::new();
    for (index, piece) in text[span.clone()].split('`').enumerate() {
        if index > 0 {
            plain.push(' ');
        }
        let is_ticked = index % 2 == 1;
        if is_ticked {
            ticked.push(plain.len() - 1..plain.len() + piece.len() + 1);
        }
        plain += &if is_ticked { " ".repeat(piece.len()) } else { piece.into() };
    }
    let offsets: Vec<_> = if scan::is_balanced(&plain) {
        scan::outside(&plain, 0..plain.len(), false).collect()
    } else {
        plain.char_indices().map(|(offset, _)| offset).collect()
    };
    let is_ticked = |offset: &usize| {
        ticked.get(ticked.partition_point(|range| range.end <= *offset)).is_some_and(|range| range.contains(offset))
    };
    offsets.into_iter().filter(|offset| !is_ticked(offset)).map(|offset| span.start + offset).collect()
}

/// The alternatives of a line. A bar in a sign such as `||`, `|-` or `<|` separates nothing.
pub fn alternatives(text: &str, line: Span) -> Vec<Span> {
    let separates = |at: &usize| {
        let before = &text[line.start..*at];
        let after = &text[*at..line.end];
        let Some(after) = after.strip_prefix('|') else { return false };
        let is_sign = after.starts_with(['-', '=', '>']) && after.trim_start_matches(['-', '=', '>']).starts_with(' ');
        !is_sign && !after.starts_with('|') && !before.ends_with(['|', '<'])
    };
    let mut alternatives = Vec::new();
    let mut start = line.start;
    for bar in outside(text, line.clone()).into_iter().filter(separates).chain([line.end]) {
        alternatives.extend(Some(scan::trim(text, start..bar)).filter(|span| !span.is_empty()));
        start = (bar + 1).min(line.end);
    }
    alternatives
}

/// The spans before and after the first place where a word stands alone.
pub fn around(file: &RuleFile, span: Span, word: &str) -> Option<(Span, Span)> {
    let text = &file.source.text;
    let stands_alone = |at: &usize| {
        text[span.start..*at].ends_with(char::is_whitespace)
            && text[*at..span.end].strip_prefix(word).is_some_and(|rest| rest.starts_with(char::is_whitespace))
    };
    let at = outside(text, span.clone()).into_iter().find(stands_alone)?;
    Some((scan::trim(text, span.start..at), scan::trim(text, at + word.len()..span.end)))
}

/// The same for a word that may be missing.
pub fn before_optional(file: &RuleFile, span: &Span, word: &str) -> (Span, Option<Span>) {
    around(file, span.clone(), word).map_or((span.clone(), None), |(before, after)| (before, Some(after)))
}

/// Whether two forms are written alike, with holes of the same sorts.
pub fn is_same(form: &Form, other: &Form) -> bool {
    form.has_shape_of(other) && form.holes().map(|hole| hole.sort).eq(other.holes().map(|hole| hole.sort))
}
