//! One web page, which asks nothing of any network.

use super::document::Typesetter;
use crate::layout::Cell;
use crate::syntax::Text;

pub const TYPESETTER: Typesetter = Typesetter {
    opening: |_| OPENING.into(),
    closing: |_| "</html>\n",
    heading: |title| format!("<h2>{}</h2>", escaped(title)),
    prose: |text| format!("<p>{}</p>", escaped(text)),
    formula: |text, _| format!("<p>{}</p>", escaped(text.as_str())),
    block: |block, _| format!("<p>{}</p>{}", escaped(block.name.as_ref().map_or("", Text::as_str)), tree(&block.root)),
};

const OPENING: &str = "<!DOCTYPE html>\n<html lang=en>\n<meta charset=utf-8>\n<title>paso</title>\n";

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;")
}

fn tree(cell: &Cell) -> String {
    let lines: Vec<_> = cell.lines.iter().chain(&cell.label).map(Text::as_str).collect();
    let premises: String = cell.above.iter().map(tree).collect();
    format!("<ul><li>{}{premises}</ul>", escaped(&lines.join(" ")))
}
