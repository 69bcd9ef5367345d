//! Markdown for notebooks and GitHub, with trees as nested fractions.

use super::document::Typesetter;
use super::latex::{formula, stacked};
use crate::layout::{Block, Cell};

pub const TYPESETTER: Typesetter = Typesetter {
    opening: |_| String::new(),
    closing: |_| "",
    heading: |title| format!("### {}", prose(title)),
    prose,
    formula: |text, _| format!("$$\n{}\n$$", formula(text, true)),
    block: |Block { name, root }, _| {
        let name = name.as_ref().map(|name| format!("{} = ", formula(name, true))).unwrap_or_default();
        format!("$$\n{name}{}\n$$", fraction(root))
    },
};

fn fraction(cell: &Cell) -> String {
    let (premises, conclusion): (Vec<_>, _) = (cell.above.iter().map(fraction).collect(), stacked(&cell.lines, true));
    match &cell.label {
        Some(label) => {
            format!(
                "\\frac{{\\displaystyle {}}}{{\\displaystyle {conclusion}}}~{{\\scriptstyle {}}}",
                premises.join(" \\qquad "),
                formula(label, true)
            )
        }
        None => conclusion,
    }
}

/// What stands between backquotes is code already; the rest is escaped.
fn prose(text: &str) -> String {
    let escaped = |part: &str| {
        part.chars().flat_map(|c| "\\*_[]<>#$&|~".contains(c).then_some('\\').into_iter().chain([c])).collect()
    };
    text.split('`')
        .enumerate()
        .map(|(index, part)| if index % 2 == 1 { format!("`{part}`") } else { escaped(part) })
        .collect()
}
