//! Texts and trees as HTML. Every word of a user's passes through [`escaped`].
//!
//! A long run is mostly this markup, so it leaves out the quotes and the end tags that HTML does not need.

use crate::render::export::formats::math;
use crate::render::layout::{Block, BlockNode, LabelledTree, Page};
use crate::syntax::{Mark, Role, Text};

/// A syntax tree with more levels is listed in lines, since browsers flatten what is nested very deeply.
const DRAWN_LEVELS: usize = 40;

/// Text that stays text, in an element or between the double quotes of an attribute.
pub fn escaped(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => escaped += "&amp;",
            '<' => escaped += "&lt;",
            '>' => escaped += "&gt;",
            '"' => escaped += "&quot;",
            _ => escaped.push(c),
        }
    }
    escaped
}

/// A text with its roles and its marks.
pub fn inline(text: &Text) -> String {
    let runs: Vec<_> = text.runs().collect();
    let mut html = String::new();
    for group in runs.chunk_by(|(.., left), (.., right)| left == right) {
        let inside: String = group.iter().map(|&(text, role, _)| in_role(escaped(text), role)).collect();
        html += &match group[0].2 {
            Mark::None => inside,
            Mark::Redex => format!("<mark class=redex>{inside}</mark>"),
            Mark::Contractum => format!("<mark class=contractum>{inside}</mark>"),
            Mark::Fault => format!("<mark class=fault>{inside}</mark>"),
            Mark::Binder | Mark::Argument | Mark::Latest => format!("<mark>{inside}</mark>"),
            Mark::Hidden(' ') => String::new(),
            Mark::Hidden(stand_in) => {
                let length = group.iter().map(|(text, ..)| text.chars().count()).sum();
                in_role(escaped(&stand_in.to_string().repeat(length)), Role::Blank)
            }
        };
    }
    html
}

fn in_role(html: String, role: Role) -> String {
    match role {
        Role::Plain | Role::Variable => html,
        Role::Keyword => format!("<b>{html}</b>"),
        Role::Metavariable => format!("<i>{html}</i>"),
        Role::Abbreviation => format!("<var>{html}</var>"),
        Role::Rule => format!("<cite>{html}</cite>"),
        Role::Faint => format!("<small>{html}</small>"),
        Role::Heading => format!("<strong>{html}</strong>"),
        Role::Blank => format!("<span class=blank>{html}</span>"),
        Role::Good => format!("<strong class=good>{html}</strong>"),
        Role::Bad => format!("<strong class=bad>{html}</strong>"),
    }
}

/// Sentences, in which terms stand between backquotes. The style sheet sets an indent or a bullet that they start with.
pub fn prose(text: &Text) -> String {
    let kinds = [("  • ", " class=bullet"), ("  ", " class=indented")];
    let (lead, class) = kinds.into_iter().find(|(lead, _)| text.as_str().starts_with(lead)).unwrap_or_default();
    let mut html = String::new();
    for (index, (run, role, _)) in text.runs().enumerate() {
        let run = run.strip_prefix(lead).filter(|_| index == 0).unwrap_or(run);
        let has_pairs = run.matches('`').count().is_multiple_of(2);
        let code = |term: &str| format!("<code>{}</code>", escaped(term));
        html += &in_role(if has_pairs { math::set_prose(run, escaped, code) } else { escaped(run) }, role);
    }
    format!("<p{class}>{html}</p>\n")
}

pub fn formula(text: &Text) -> String {
    format!("<p class=math>{}</p>\n", inline(text))
}

/// A tree as nested lists, which are read from the conclusion and seen from the premises.
pub fn block(block: &Block) -> String {
    let name = block.name.as_ref().map(|name| format!("<p>{} =</p>", inline(name))).unwrap_or_default();
    let room = widest_label(&block.root);
    format!("<div class=proof style=--label:{room} tabindex=0>{name}<ul>{}</ul></div>\n", list_item(&block.root))
}

/// The names of rules hang beside the bars, so the style sheet must know how much room to keep for them.
fn widest_label(node: &BlockNode) -> usize {
    let width = node.label.as_ref().map_or(0, Text::width);
    node.above.iter().map(widest_label).fold(width, usize::max)
}

fn list_item(node: &BlockNode) -> String {
    let lines: Vec<_> = node.lines.iter().map(inline).collect();
    let mut html = match &node.label {
        Some(label) => format!("<li><p class=by>{} <cite>{}</cite>", lines.join("\n"), escaped(label.as_str())),
        None => format!("<li><p>{}", lines.join("\n")),
    };
    if !node.above.is_empty() {
        html += &format!("<ul>{}</ul>", node.above.iter().map(self::list_item).collect::<String>());
    }
    html
}

/// A syntax tree, with its root on top.
pub fn drawing(drawing: &LabelledTree, page: &Page) -> String {
    if drawing.nodes.iter().any(|(depth, _)| *depth > DRAWN_LEVELS) {
        let lines: Vec<_> = drawing.lines(page).iter().map(inline).collect();
        return format!("<pre>{}</pre>\n", lines.join("\n"));
    }
    let mut html = String::new();
    let mut open_lists = 0;
    for (depth, label) in &drawing.nodes {
        html += &if *depth < open_lists { "</ul>".repeat(open_lists - depth - 1) } else { "<ul>".into() };
        html += &format!("<li><p>{}", inline(label));
        open_lists = depth + 1;
    }
    format!("<div class=drawing tabindex=0>{html}{}</div>\n", "</ul>".repeat(open_lists))
}
