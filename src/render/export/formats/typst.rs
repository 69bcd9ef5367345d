//! Typst, with a helper of our own in place of a package.

use super::math::{self, Atom};
use super::picture::{self, Area, PlacedText};
use super::typesetter::{GraphStyle, Typesetter, Widths};
use crate::render::layout::graph::Diagram;
use crate::render::layout::{Block, BlockNode};
use crate::syntax::Text;

pub const TYPESETTER: Typesetter = Typesetter {
    widths: |standalone| Widths { tree: 96, formula: if standalone { 80 } else { 60 }, word: 50 },
    opening,
    closing: |_| "",
    heading: |title| format!("#heading(level: 3, {})", string(title)),
    prose,
    formula: |text, _| format!("#fit({})", formula(text)),
    block: |Block { name, root }, _| {
        let name = name.as_ref().map(|name| format!("lead: {}, ", formula(&name.clone().then(&Text::plain(" =")))));
        format!("#fit(at: center, tree({}{}))", name.unwrap_or_default(), tree(root, 1))
    },
    graph: GraphStyle::Picture(graph),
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

fn opening(standalone: bool) -> String {
    let page = if standalone { "#set page(paper: \"a4\", margin: 2cm)\n#set text(size: 10pt)\n" } else { "" };
    format!("{page}{HELPERS}")
}

fn prose(text: &str) -> String {
    math::set_prose(text, |words| format!("#text({});", string(words)), |term| format!("#raw({});", string(term)))
}

/// The user's text is always a string, in which no markup is read.
fn string(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}

fn tree(node: &BlockNode, depth: usize) -> String {
    let lines: Vec<_> = node.lines.iter().map(formula).collect();
    let conclusion = match &lines[..] {
        [only] => only.clone(),
        _ => format!("align(left, stack(spacing: 0.5em, {}))", lines.join(", ")),
    };
    let Some(label) = &node.label else { return conclusion };
    let premises: String =
        node.above.iter().map(|premise| format!(",\n{}{}", "  ".repeat(depth), tree(premise, depth + 1))).collect();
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

const PICTURE_HELPERS: &str = "  let fit = fit.with(at: center)
  let at(x, y, body) = place(dx: x * 1pt, dy: y * 1pt, body)
  let frame(x, y, w, h) = at(x, y, rect(width: w * 1pt, height: h * 1pt, radius: 3pt, stroke: 0.5pt))
  let within(x, y, w, h, body) = at(x, y, box(width: w * 1pt, height: h * 1pt, align(horizon, body)))
  let dot(x, y) = at(x - 1.3, y - 1.3, circle(radius: 1.3pt, fill: black))
  let arrow(..corners) = {
    let corners = corners.pos().map(corner => corner.map(length => length * 1pt))
    for (start, end) in corners.zip(corners.slice(1)) { place(line(start: start, end: end, stroke: 0.5pt)) }
    let (x, y) = corners.last()
    let base = if y > corners.at(-2).at(1) { y - 5pt } else { y + 5pt }
    place(polygon(fill: black, (x, y), (x - 2pt, base), (x + 2pt, base)))
  }";

fn graph(diagram: &Diagram, standalone: bool) -> String {
    let mut parts = vec![PICTURE_HELPERS.to_string()];
    for Area { x, y, width, height } in diagram.placement.nodes.iter().map(Area::around) {
        parts.push(format!("  frame({x}, {y}, {width}, {height})"));
    }
    for PlacedText { text, area: Area { x, y, width, height }, is_label } in picture::texts(diagram) {
        let set = match is_label {
            true => format!("#fit(text(size: 0.75em)[{}])", prose(text.as_str())),
            false => (TYPESETTER.formula)(text, standalone),
        };
        parts.push(format!("  within({x}, {y}, {width}, {height})[{set}]"));
    }
    for line in picture::lines(diagram) {
        let corners: Vec<_> = line.iter().map(|[x, y]| format!("({x}, {y})")).collect();
        parts.push(format!("  arrow({})", corners.join(", ")));
    }
    parts.extend(picture::dots(diagram).map(|[x, y]| format!("  dot({x}, {y})")));
    let Area { width, height, .. } = Area::around(&diagram.bounds());
    format!("#fit(at: center, box(width: {width}pt, height: {height}pt, {{\n{}\n}}))\n", parts.join("\n"))
}
