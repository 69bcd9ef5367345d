//! Markdown for GitHub, with trees as nested fractions.
//!
//! GitHub reads Markdown before mathematics, and so changes what stands between `$$`. A fence marked `math` reaches
//! MathJax as it is. GitHub also gives up on a page with many braces, so the TeX here has as few as it can.

use super::math::Atom;
use super::typesetter::{GraphStyle, Typesetter, Widths};
use super::{latex, math};
use crate::render::layout::{Block, BlockNode, Page};
use crate::syntax::{Role, Text};

pub const TYPESETTER: Typesetter = Typesetter {
    // A browser finds for itself where to break a long word.
    widths: |_| Widths { tree: 80, formula: 80, word: Page::ENDLESS },
    opening: |_| String::new(),
    closing: |_| "",
    heading: |title| format!("### {}", prose(title)),
    prose,
    formula: |text, _| fenced(&formula(text)),
    block: |Block { name, root }, _| {
        let name = name.as_ref().map(|name| format!("{} = ", formula(name))).unwrap_or_default();
        fenced(&(name + &fraction(root)))
    },
    graph: GraphStyle::Characters(code_block),
};

fn fenced(tex: &str) -> String {
    format!("```math\n{}\n```", tex.trim_end())
}

fn fraction(node: &BlockNode) -> String {
    let conclusion = latex::stacked(&node.lines, formula, " \\cr ");
    let Some(label) = &node.label else { return conclusion };
    let premises: Vec<_> = node.above.iter().map(fraction).collect();
    let premises = premises.join(" \\qquad ");
    format!("\\dfrac{{{premises}}}{{{conclusion}}}~\\scriptstyle {}\\displaystyle", rule_name(label))
}

/// A usual name is set as text, where its hyphens are no minus signs.
fn rule_name(label: &Text) -> String {
    let name = label.as_str();
    let is_usual = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '-') && !name.contains("--");
    if is_usual { format!("\\textsf{{{name}}}") } else { formula(label) }
}

fn formula(text: &Text) -> String {
    let atom = |atom: Atom| match atom {
        Atom::Space => "~".into(),
        Atom::Star => "^\\ast ".into(),
        Atom::Symbol(c) => symbol(c, "text"),
        Atom::Word(word, lowered, role) => {
            let word = if word.is_empty() { "{}".into() } else { self::word(word, role) };
            match lowered.len() {
                0 => word,
                1 => format!("{word}_{lowered}"),
                _ => format!("{word}_{{{lowered}}}"),
            }
        }
    };
    math::set(text, atom, |inside| format!("\\underline{{{inside}}}"))
}

fn word(word: &str, role: Role) -> String {
    let is_italic = math::is_italic(role);
    let (math_font, text_font) = if is_italic { ("mathit", "textit") } else { ("mathsf", "textsf") };
    let set = |run: &[char]| match run {
        [other] if !other.is_ascii_alphanumeric() => symbol(*other, text_font),
        [letter] if is_italic => letter.to_string(),
        [letter] if letter.is_ascii_alphabetic() => format!("\\{math_font} {letter}"),
        _ if run.iter().all(char::is_ascii_digit) => String::from_iter(run),
        _ => format!("\\{math_font}{{{}}}", String::from_iter(run)),
    };
    math::set_runs(word, set)
}

/// A character with no space of TeX's own around it. One that has no command is left to the browser's fonts.
fn symbol(c: char, text_font: &str) -> String {
    let command = match c {
        '(' | ')' | '.' | '/' | '|' | '@' => return c.into(),
        '<' => "\\lt".into(),
        '>' => "\\gt".into(),
        _ => match latex::symbol(c) {
            Some(command) => command,
            None => return format!("\\{text_font}{{{c}}}"),
        },
    };
    let is_named = command.strip_prefix('\\').is_some_and(|name| name.chars().all(|c| c.is_ascii_alphabetic()));
    // KaTeX takes a large operator as an argument only in braces.
    let is_large = "∑∏∐∫".contains(c) || command.starts_with("\\big");
    if c.is_alphabetic() && is_named {
        format!("{command} ")
    } else if is_named && !is_large {
        format!("\\mathord{command} ")
    } else if command.len() == 1 && !c.is_alphabetic() {
        format!("\\mathord{command}")
    } else {
        format!("{{{command}}}")
    }
}

/// A stretch of a sentence.
struct SentencePart {
    text: String,
    is_code: bool,
}

/// A sentence, escaped so that its only markup is the backquotes around its terms.
fn prose(text: &str) -> String {
    let mut line = String::new();
    for part in parts(text.replace('\n', " ").trim()) {
        line += &if part.is_code { code(&part.text) } else { escaped(&part.text) };
    }
    // A line that starts with `-`, `+`, `1.` or `1)` would be a list.
    let digits = line.len() - line.trim_start_matches(|c: char| c.is_ascii_digit()).len();
    if line[digits..].starts_with(['-', '+', '.', ')']) {
        line.insert(digits, '\\');
    }
    line
}

/// Code is what stands between backquotes, and any word that GitHub would change however it was escaped.
fn parts(mut text: &str) -> Vec<SentencePart> {
    let mut parts: Vec<SentencePart> = Vec::new();
    while let Some(first) = text.chars().next() {
        let (part, length) = match quoted(text) {
            Some(term) => (SentencePart { text: term.into(), is_code: true }, term.len() + 2),
            None => {
                let length = if " (".contains(first) { 1 } else { text.find(' ').unwrap_or(text.len()) };
                (SentencePart { text: text[..length].into(), is_code: is_special_to_github(&text[..length]) }, length)
            }
        };
        text = &text[length..];
        match parts.last_mut() {
            Some(last) if last.is_code == part.is_code => last.text += &part.text,
            _ => parts.push(part),
        }
    }
    parts
}

/// The term between backquotes that a text starts with. It may hold backquotes of its own.
fn quoted(text: &str) -> Option<&str> {
    let inside = text.strip_prefix('`')?;
    let closes = |&end: &usize| end > 0 && !inside[end + 1..].starts_with(|c: char| c == '`' || c.is_alphanumeric());
    inside.match_indices('`').map(|(end, _)| end).find(closes).map(|end| &inside[..end])
}

/// Whether GitHub could take a word for mathematics, an address, a mention or an emoji.
fn is_special_to_github(word: &str) -> bool {
    let has_emoji = word.matches(':').count() > 1 && word.contains(char::is_alphanumeric);
    has_emoji || ["$", "@", "://", "www."].iter().any(|sign| word.contains(sign))
}

/// A run of at least this many backquotes, longer than any in the text.
fn fence(text: &str, least: usize) -> String {
    let longest_run = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(least.max(longest_run + 1))
}

fn code_block(lines: &[Text]) -> String {
    let text = lines.iter().map(|line| line.as_str().trim_end()).collect::<Vec<_>>().join("\n");
    format!("{fence}text\n{text}\n{fence}\n", fence = fence(&text, 3))
}

fn code(text: &str) -> String {
    let fence = fence(text, 1);
    // Markdown drops one space at each end.
    let pad = if fence.len() > 1 || (text.starts_with(' ') && text.ends_with(' ')) { " " } else { "" };
    format!("{fence}{pad}{text}{pad}{fence}")
}

fn escaped(text: &str) -> String {
    let backslash = |c: char| "\\`*_[]<>#&|~".contains(c).then_some('\\');
    text.chars().flat_map(|c| backslash(c).into_iter().chain([c])).collect()
}
