//! A diagram in box-drawing characters. Only the cells of a window are painted, however large the diagram is.

use unicode_width::UnicodeWidthChar;

use super::fit::Diagram;
use super::geometry::{Point, Rect, Route};
use crate::syntax::{Mark, Role, Text};

/// What stands out in a diagram, with or without colour.
#[derive(Default)]
pub struct Emphasis {
    /// The edges that have heavy lines.
    pub edges: Vec<usize>,
    /// The node whose number stands between pointers.
    pub node: Option<usize>,
}

/// The lines that leave a cell: 0 for none, 1 for a light one and 2 for a heavy one.
#[derive(Clone, Copy, Default)]
struct GridCell {
    up: u8,
    down: u8,
    left: u8,
    right: u8,
    /// Some line turns here. Where none does, two lines only cross.
    is_corner: bool,
    arrowhead: Option<Arrowhead>,
}

#[derive(Clone, Copy)]
enum Arrowhead {
    Up,
    Down,
}

struct Canvas {
    window: Rect,
    cells: Vec<GridCell>,
    /// For each row, the texts on it and their columns.
    texts: Vec<Vec<(usize, Text)>>,
    ascii: bool,
}

const LIGHT: u8 = 1;
const HEAVY: u8 = 2;
/// The character of each cell, by its lines up, down, left and right as the digits of a number in base 3.
const STROKES: &str = " ╶╺╴─╼╸╾━╷┌┍┐┬┮┑┭┯╻┎┏┒┰┲┓┱┳╵└┕┘┴┶┙┵┷│├┝┤┼┾┥┽┿╽┟┢┧╁╆┪╅╈╹┖┗┚┸┺┛┹┻╿┞┡┦╀╄┩╃╇┃┠┣┨╂╊┫╉╋";

impl Diagram {
    pub fn bounds(&self) -> Rect {
        Rect { x: 0, y: 0, width: self.placement.size.width, height: self.placement.size.height }
    }

    /// The rows of a window onto the diagram.
    pub fn lines(&self, window: Rect, emphasis: &Emphasis, ascii: bool) -> Vec<Text> {
        let mut canvas = Canvas::new(window, ascii);
        for (edge, route) in self.placement.edges.iter().enumerate() {
            canvas.draw(route, if emphasis.edges.contains(&edge) { HEAVY } else { LIGHT });
            canvas.write(route.label.x, route.label.y, &self.labels[edge]);
        }
        for (node, body) in self.placement.nodes.iter().enumerate() {
            if body.y < window.bottom() && window.y < body.bottom() {
                canvas.write_node(body, &self.nodes[node], emphasis.node == Some(node));
            }
        }
        (0..window.height).map(|row| canvas.line(row)).collect()
    }

    /// The cells at which a line forks. In a drawing with real lines, a dot tells them from crossings.
    pub fn junctions(&self) -> Vec<Point> {
        let window = self.bounds();
        let mut canvas = Canvas::new(window, false);
        for route in &self.placement.edges {
            canvas.draw(route, LIGHT);
        }
        let forks = |cell: &GridCell| cell.is_corner && cell.up + cell.down + cell.left + cell.right > 2 * LIGHT;
        let cells = canvas.cells.iter().enumerate().filter(|(_, cell)| forks(cell));
        cells.map(|(index, _)| Point { x: index % window.width, y: index / window.width }).collect()
    }
}

impl Canvas {
    fn new(window: Rect, ascii: bool) -> Canvas {
        let cells = vec![GridCell::default(); window.width * window.height];
        Canvas { window, cells, texts: vec![Vec::new(); window.height], ascii }
    }

    fn change(&mut self, Point { x, y }: Point, change: impl Fn(&mut GridCell)) {
        let window = self.window;
        if (window.x..window.right()).contains(&x) && (window.y..window.bottom()).contains(&y) {
            change(&mut self.cells[(y - window.y) * window.width + x - window.x]);
        }
    }

    fn draw(&mut self, route: &Route, weight: u8) {
        let (Some(&tail), Some(&head)) = (route.points.first(), route.points.last()) else { return };
        for pair in route.points.windows(2) {
            self.stroke(pair[0], pair[1], weight);
            if pair[0].y == pair[1].y {
                self.change(pair[0], |cell| cell.is_corner = true);
                self.change(pair[1], |cell| cell.is_corner = true);
            }
        }
        let (top, foot) = if route.is_upward { (head, tail) } else { (tail, head) };
        self.change(top, |cell| cell.up = cell.up.max(weight));
        self.change(foot, |cell| cell.down = cell.down.max(weight));
        self.change(head, |cell| cell.arrowhead = Some(if route.is_upward { Arrowhead::Up } else { Arrowhead::Down }));
    }

    /// A straight line from the centre of one cell to that of another.
    fn stroke(&mut self, one: Point, other: Point, weight: u8) {
        let window = self.window;
        let Point { x, y } = one;
        for x in x.min(other.x).max(window.x.saturating_sub(1))..x.max(other.x).min(window.right()) {
            self.change(Point { x, y }, |cell| cell.right = cell.right.max(weight));
            self.change(Point { x: x + 1, y }, |cell| cell.left = cell.left.max(weight));
        }
        for y in y.min(other.y).max(window.y.saturating_sub(1))..y.max(other.y).min(window.bottom()) {
            self.change(Point { x, y }, |cell| cell.down = cell.down.max(weight));
            self.change(Point { x, y: y + 1 }, |cell| cell.up = cell.up.max(weight));
        }
    }

    fn write(&mut self, x: usize, y: usize, text: &Text) {
        if (self.window.y..self.window.bottom()).contains(&y) && x < self.window.right() && text.width() > 0 {
            self.texts[y - self.window.y].push((x, text.clone()));
        }
    }

    /// Where many arrows have widened a node, a dashed line reaches under them.
    fn write_node(&mut self, body: &Rect, lines: &[Text], is_pointed_at: bool) {
        let spare = body.width - lines.iter().map(Text::width).max().unwrap_or(0);
        let dashes = |columns: usize| Text::new("┄".repeat(columns.saturating_sub(1)), Role::Faint).spelled(self.ascii);
        let before = dashes(spare / 2);
        let after = dashes(spare - spare / 2);
        self.write(body.x, body.y, &before);
        self.write(body.right() - after.width(), body.y, &after);
        for (row, line) in lines.iter().enumerate() {
            let line = if row == 0 && is_pointed_at { pointed_at(line).spelled(self.ascii) } else { line.clone() };
            self.write(body.x + spare / 2, body.y + row, &line);
        }
    }

    fn line(&mut self, row: usize) -> Text {
        let window = self.window;
        let mut texts = std::mem::take(&mut self.texts[row]);
        texts.sort_by_key(|(x, _)| *x);
        let mut line = Text::default();
        let mut column = window.x;
        for (x, text) in texts.into_iter().chain([(window.right(), Text::default())]) {
            while column < x {
                let cell = self.cells[row * window.width + column - window.x];
                let role = if cell.is_heavy() { Role::Heading } else { Role::Faint };
                line.push(cell.character(self.ascii).encode_utf8(&mut [0; 4]), role, Mark::None);
                column += 1;
            }
            let end = (x + text.width()).min(window.right());
            if end > column {
                line.append(&cropped(&text, column - x, end - x));
                column = end;
            }
        }
        line
    }
}

impl GridCell {
    /// Where two lines cross, the upright one is drawn over the other.
    fn seen(self) -> GridCell {
        if self.up > 0 && !self.is_corner { GridCell { left: 0, right: 0, ..self } } else { self }
    }

    fn is_heavy(self) -> bool {
        let GridCell { up, down, left, right, .. } = self.seen();
        [up, down, left, right].contains(&HEAVY)
    }

    fn character(self, ascii: bool) -> char {
        let GridCell { up, down, left, right, arrowhead, .. } = self.seen();
        let either = |light: char, heavy: char| if self.is_heavy() { heavy } else { light };
        match arrowhead {
            Some(Arrowhead::Down) if ascii => either('v', 'V'),
            Some(Arrowhead::Up) if ascii => either('^', 'A'),
            Some(Arrowhead::Down) => either('▽', '▼'),
            Some(Arrowhead::Up) => either('△', '▲'),
            None if up + down + left + right == 0 => ' ',
            None if ascii && left + right == 0 => either('|', '#'),
            None if ascii && up + down == 0 => either('-', '='),
            None if ascii => either('+', '#'),
            None => STROKES.chars().nth(usize::from(27 * up + 9 * down + 3 * left + right)).unwrap_or(' '),
        }
    }
}

/// The first line of a node, with pointers for the brackets of its number.
fn pointed_at(line: &Text) -> Text {
    let Some((number, _)) = line.as_str().split_once(']') else { return line.clone() };
    Text::new(format!("▸{}◂", number.trim_start_matches('[')), Role::Heading).then(&line.after(number.len() + 1))
}

/// The part of a text between two columns. A wide character that is cut in half leaves a space.
fn cropped(text: &Text, from: usize, to: usize) -> Text {
    let mut part = Text::default();
    let mut column = 0;
    for (run, role, mark) in text.runs() {
        for character in run.chars() {
            let end = column + character.width().unwrap_or(0);
            if column >= from && end <= to {
                part.push(character.encode_utf8(&mut [0; 4]), role, mark);
            } else if column < to && end > from {
                part.push(" ", role, mark);
            }
            column = end;
        }
    }
    part
}
