//! Trees that are written with braces, as in `J by Plus { J1 by Int {}; J2 by Int {} }`.

use super::read::by;
use crate::syntax::{Span, scan};

/// The lines of a file with their indentation. Where it uses braces, each judgment is a line, as deep as its braces.
pub fn outlined(text: &str, lines: Vec<(usize, Span)>) -> Vec<(usize, Span)> {
    let opens = |(_, line): &(usize, Span)| by(&text[line.clone()]).is_some_and(|(_, rest)| rest.contains('{'));
    if !lines.iter().any(opens) {
        return lines;
    }
    let mut outline = Vec::new();
    let mut depth = 0usize;
    // Where a judgment starts whose `by` is still to come.
    let mut begun: Option<Span> = None;
    for (_, line) in lines {
        let mut at = line.start;
        while at < line.end {
            let rest = &text[at..line.end];
            if begun.is_none() && rest.starts_with([' ', '\t', ';', '}']) {
                depth = depth.saturating_sub(usize::from(rest.starts_with('}')));
                at += 1;
                continue;
            }
            let start = begun.take().map_or(at, |span| span.start);
            let is_by = |(offset, word): &(usize, &str)| {
                word.eq_ignore_ascii_case("by") && (*offset == 0 || rest[..*offset].ends_with([' ', '\t']))
            };
            let Some((offset, _)) = scan::tokens(rest).find(is_by) else {
                begun = Some(start..line.end);
                break;
            };
            let end = rest[offset..].find(['{', ';', '}']).map_or(line.end, |length| at + offset + length);
            outline.push((depth, scan::trim(text, start..end)));
            let has_premises = text[end..line.end].starts_with('{');
            depth += usize::from(has_premises);
            at = end + usize::from(has_premises);
        }
    }
    outline.extend(begun.map(|span| (depth, span)));
    outline
}
