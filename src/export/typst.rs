//! Typst, with a helper of our own in place of a package.

use super::Options;
use super::document::Typesetter;
use super::math::{self, Atom};
use crate::layout::{Block, Cell};
use crate::syntax::Text;

pub const TYPESETTER: Typesetter = Typesetter {
    opening,
    closing: |_| "",
    heading: |title| format!("#heading(level: 3, {})", string(title)),
    prose: |text| {
        text.split('`')
            .enumerate()
            .map(|(index, part)| format!("#{}({});", ["text", "raw"][index % 2], string(part)))
            .collect()
    },
    formula: |text, _| format!("#fit({})", formula(text)),
    block: |Block { name, root }, _| match name {
        Some(name) => format!(
            "#fit(at: center, grid(columns: 2, gutter: 0.6em, align: bottom, {}, {}))",
            formula(&name.clone().then(&Text::plain(" ="))),
            tree(root, 1)
        ),
        None => format!("#fit(at: center, {})", tree(root, 1)),
    },
};

/// `infer` measures nothing, so it nests to any depth.
const HELPERS: &str = "#let infer(name, conclusion, ..premises) = grid(
  columns: 2, column-gutter: 0.3em, align: center,
  pad(bottom: 0.4em, stack(dir: ltr, spacing: 1.2em, ..premises.pos().map(p => align(bottom, p)))), [],
  grid.cell(stroke: (top: 0.5pt), inset: (top: 0.4em), conclusion),
  grid.cell(align: top, move(dy: -0.3em, text(size: 0.75em, name))),
)
// Shrinks what is wider than the line.
#let fit(at: left, body) = layout(room => {
  let natural = measure(body)
  let factor = calc.min(1, room.width / calc.max(natural.width, 1pt))
  let whole = box(width: natural.width + 1pt, height: natural.height, body)
  block(width: 100%, breakable: false, align(at, scale(factor * 100%, reflow: true, whole)))
})

";

fn opening(options: &Options) -> String {
    let page = if options.standalone { "#set page(paper: \"a4\", margin: 2cm)\n#set text(size: 10pt)\n" } else { "" };
    format!("{page}{HELPERS}")
}

/// User's text is always a string, in which no markup is read.
fn string(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

fn tree(cell: &Cell, depth: usize) -> String {
    let lines: Vec<_> = cell.lines.iter().map(formula).collect();
    let conclusion = if let [only] = &lines[..] {
        only.clone()
    } else {
        format!("align(left, stack(spacing: 0.5em, {}))", lines.join(", "))
    };
    let Some(label) = &cell.label else { return conclusion };
    let premises: String =
        cell.above.iter().map(|premise| format!(",\n{}{}", "  ".repeat(depth), tree(premise, depth + 1))).collect();
    format!("infer({}, {conclusion}{premises})", string(label.as_str()))
}

fn formula(text: &Text) -> String {
    let atom = |atom: Atom| match atom {
        Atom::Space => "#h(0.3em)".into(),
        Atom::Symbol('\'' | '′') => "class(\"normal\", prime)".into(),
        Atom::Symbol(c) => format!("class(\"normal\", {})", string(&c.to_string())),
        Atom::Word(word, lowered, role) => {
            let style = if math::is_italic(role) || word == "λ" {
                "italic"
            } else if word.starts_with(|c: char| c.is_ascii_digit()) {
                "upright"
            } else {
                "sans"
            };
            let word = format!("{style}({})", string(word));
            if lowered.is_empty() { word } else { format!("attach({word}, br: {lowered})") }
        }
    };
    format!("box(${}$)", math::set(text, |own| atom(own) + " ", |inside| format!("underline({inside}) ")))
}
