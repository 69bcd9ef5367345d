//! Typst, with a helper of our own in place of a package.

use super::math::{self, Atom};
use super::typesetter::Typesetter;
use crate::render::export::options::Options;
use crate::render::layout::{Block, BlockNode};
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
    block: |Block { name, root }, _| {
        let name = name.as_ref().map(|name| format!("lead: {}, ", formula(&name.clone().then(&Text::plain(" =")))));
        format!("#fit(at: center, tree({}{}))", name.unwrap_or_default(), tree(root, 1))
    },
};

/// A tree is data until `tree` places its parts side by side, since nested grids take Typst exponential time.
const HELPERS: &str = "#let infer(name, conclusion, ..premises) = (name: name, conclusion: conclusion, premises: premises.pos())
// The parts of a tree, each with its distance from the left and from the bottom; `from` and `to` bound its conclusion.
#let arrange(node) = {
  let is-leaf = type(node) == content
  let body = if is-leaf { node } else { node.conclusion }
  let size = measure(body)
  if is-leaf { return (width: size.width, height: size.height, from: 0pt, to: size.width, parts: ((0pt, 0pt, body),)) }
  let (width, height, from, to, parts) = (0pt, 0pt, 0pt, 0pt, ())
  for premise in node.premises.map(arrange) {
    let x = if parts == () { from = premise.from; 0pt } else { width + 14pt }
    parts += premise.parts.map(part => (part.at(0) + x, part.at(1) + size.height + 9pt, part.at(2)))
    (width, height, to) = (x + premise.width, calc.max(height, premise.height), x + premise.to)
  }
  let (bar, name) = (calc.max(size.width, to - from), text(size: 0.75em, node.name))
  let shift = calc.max(0pt, (bar - from - to) / 2)
  let middle = shift + (from + to) / 2
  let own = ((middle - size.width / 2, 0pt, body), (middle - bar / 2, size.height + 4pt, line(length: bar, stroke: 0.5pt)),
    (middle + bar / 2 + 3pt, size.height + 2pt, box(width: measure(name).width + 1pt, name)))
  (width: calc.max(shift + width, middle + bar / 2 + 3pt + measure(name).width), height: size.height + 9pt + height,
    bar: (middle - bar / 2, size.height + 2pt), from: middle - size.width / 2, to: middle + size.width / 2,
    parts: parts.map(part => (part.at(0) + shift, part.at(1), part.at(2))) + own)
}
// The name of a tree that is set apart stands before its lowest bar.
#let tree(lead: none, root) = context {
  let whole = arrange(root)
  let (parts, shift) = (whole.parts, 0pt)
  if lead != none {
    let x = whole.bar.at(0) - measure(lead).width - 4pt
    parts.push((x, whole.bar.at(1), lead))
    shift = calc.max(0pt, -x)
  }
  box(width: shift + whole.width + 1pt, height: whole.height, for (x, y, part) in parts { place(bottom + left, dx: shift + x, dy: -y, part) })
}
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

fn tree(cell: &BlockNode, depth: usize) -> String {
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
        Atom::Space => "#h(0.3em);".into(),
        Atom::Star => "attach(zws, tr: ast)".into(),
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
    format!("box(${}$)", math::set(text, atom, |inside| format!("underline({inside})")))
}
