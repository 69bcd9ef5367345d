//! A diagram in the typeset formats, with nothing that has to be downloaded. Each text shrinks to its place if it must.

use super::{latex, typst};
use crate::render::export::Options;
use crate::render::layout::graph::{Diagram, Point, Rect};
use crate::syntax::Text;

/// The size of a cell, in points.
const COLUMN: f64 = 5.0;
const ROW: f64 = 15.0;
/// The points between the frame of a node and its text, on each side.
const PADDING: f64 = 3.0;

/// A text and its place, in points from the top left.
struct PlacedText<'d> {
    text: &'d Text,
    area: Area,
    /// The label of an edge is small, and starts beside its line. The text of a node is centred.
    is_label: bool,
}

struct Area {
    x: f64,
    y: f64,
    width: f64,
    height: f64,
}

impl Area {
    fn of(rect: &Rect) -> Area {
        Area {
            x: PADDING + rect.x as f64 * COLUMN,
            y: rect.y as f64 * ROW,
            width: rect.width as f64 * COLUMN,
            height: rect.height as f64 * ROW,
        }
    }

    fn around(rect: &Rect) -> Area {
        let inside = Area::of(rect);
        Area { x: inside.x - PADDING, width: inside.width + 2.0 * PADDING, ..inside }
    }
}

fn inscriptions(diagram: &Diagram) -> Vec<PlacedText<'_>> {
    let mut all = Vec::new();
    for (body, lines) in diagram.placement.nodes.iter().zip(&diagram.nodes) {
        for (row, text) in lines.iter().enumerate() {
            all.push(PlacedText {
                text,
                area: Area::of(&Rect { y: body.y + row, height: 1, ..*body }),
                is_label: false,
            });
        }
    }
    for (route, text) in diagram.placement.edges.iter().zip(&diagram.labels) {
        if text.width() > 0 {
            all.push(PlacedText { text, area: Area::of(&route.label), is_label: true });
        }
    }
    all
}

/// The corners of each line, in points from the top left.
fn lines(diagram: &Diagram) -> impl Iterator<Item = Vec<[f64; 2]>> {
    let routes = diagram.placement.edges.iter().filter(|route| !route.points.is_empty());
    routes.map(|route| route.line().into_iter().map(|[x, y]| [PADDING + x * COLUMN, y * ROW]).collect())
}

/// The centre of each dot at which a line forks.
fn dots(diagram: &Diagram) -> impl Iterator<Item = [f64; 2]> {
    let centre = |Point { x, y }| [PADDING + (x as f64 + 0.5) * COLUMN, (y as f64 + 0.5) * ROW];
    diagram.junctions().into_iter().map(centre)
}

const LATEX_HELPER: &str = r"% The picture needs \usepackage{graphicx}.
\begin{center}
\setlength{\unitlength}{1pt}
\def\within#1#2{\sbox0{#2}\ifdim\wd0>#1pt\resizebox{#1pt}{!}{\usebox0}\else\usebox0\fi}";

/// LaTeX's own `picture`, whose rows count from the bottom.
pub fn latex(diagram: &Diagram, options: &Options) -> String {
    let whole = Area::around(&diagram.bounds());
    let mut parts = vec![format!("\\begin{{picture}}({},{})", whole.width, whole.height)];
    let put = |x: f64, y: f64, what: String| format!("  \\put({x},{}){{{what}}}", whole.height - y);
    for Area { x, y, width, height } in diagram.placement.nodes.iter().map(Area::around) {
        parts.push(put(x, y + height, format!("\\framebox({width},{height}){{}}")));
    }
    let fragment = Options { standalone: false, ..*options };
    for PlacedText { text, area: Area { x, y, width, height }, is_label } in inscriptions(diagram) {
        let set = match is_label {
            true => format!("\\scriptsize{}", (latex::TYPESETTER.prose)(text.as_str())),
            false => (latex::TYPESETTER.formula)(text, &fragment),
        };
        parts.push(put(x, y + height, format!("\\makebox({width},{height}){{\\within{{{width}}}{{\\strut{set}}}}}")));
    }
    for line in lines(diagram) {
        for (index, pair) in line.windows(2).enumerate() {
            let [[x, y], [next_x, next_y]] = [pair[0], pair[1]];
            let command = if index + 2 == line.len() { "vector" } else { "line" };
            let slope = format!("{},{}", next_x.total_cmp(&x) as i8, y.total_cmp(&next_y) as i8);
            let length = (next_x - x).abs() + (next_y - y).abs();
            parts.push(put(x, y, format!("\\{command}({slope}){{{length}}}")));
        }
    }
    parts.extend(dots(diagram).map(|[x, y]| put(x, y, "\\circle*{3}".into())));
    let picture = format!("{}\n\\end{{picture}}", parts.join("\n"));
    let picture = if options.standalone { format!("\\fit{{{picture}}}") } else { picture };
    format!("{LATEX_HELPER}\n{picture}\n\\end{{center}}\n")
}

const TYPST_HELPERS: &str = "  let fit = fit.with(at: center)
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

pub fn typst(diagram: &Diagram, options: &Options) -> String {
    let mut parts = vec![TYPST_HELPERS.to_string()];
    for Area { x, y, width, height } in diagram.placement.nodes.iter().map(Area::around) {
        parts.push(format!("  frame({x}, {y}, {width}, {height})"));
    }
    for PlacedText { text, area: Area { x, y, width, height }, is_label } in inscriptions(diagram) {
        let set = match is_label {
            true => format!("#fit(text(size: 0.75em)[{}])", (typst::TYPESETTER.prose)(text.as_str())),
            false => (typst::TYPESETTER.formula)(text, options),
        };
        parts.push(format!("  within({x}, {y}, {width}, {height})[{set}]"));
    }
    for line in lines(diagram) {
        let corners: Vec<_> = line.iter().map(|[x, y]| format!("({x}, {y})")).collect();
        parts.push(format!("  arrow({})", corners.join(", ")));
    }
    parts.extend(dots(diagram).map(|[x, y]| format!("  dot({x}, {y})")));
    let Area { width, height, .. } = Area::around(&diagram.bounds());
    format!("#fit(at: center, box(width: {width}pt, height: {height}pt, {{\n{}\n}}))\n", parts.join("\n"))
}

/// The drawing in characters as a block of Markdown, whose fence is longer than any in the drawing.
pub fn fenced(lines: &[Text]) -> String {
    let lines: Vec<_> = lines.iter().map(|line| line.as_str().trim_end()).collect();
    let drawing = lines.join("\n");
    let longest_run = drawing.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run.max(2) + 1);
    format!("{fence}text\n{drawing}\n{fence}\n")
}
