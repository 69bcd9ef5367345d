//! The stepper of `paso grammar`: a leftmost derivation, with its parse tree growing.

use crossterm::event::Event;

use super::keymap::{self, Action};
use super::screen::{Interactive, SMALLEST, Screen, more};
use crate::export::Options;
use crate::layout::Page;
use crate::study::grammar::{Grammar, Tree};
use crate::syntax::{Notation, Printer, Role, Text};

pub struct Slides<'a> {
    grammar: &'a Grammar,
    trees: &'a [Tree],
    ascii: bool,
    tree: usize,
    steps: usize,
    scroll: usize,
    is_done: bool,
}

impl<'a> Slides<'a> {
    pub fn new(grammar: &'a Grammar, trees: &'a [Tree], options: Options) -> Slides<'a> {
        Slides { grammar, trees, ascii: options.ascii, tree: 0, steps: 0, scroll: 0, is_done: false }
    }
}

impl Interactive for Slides<'_> {
    fn handle(&mut self, event: &Event) {
        match event.as_key_press_event().and_then(keymap::action) {
            Some(Action::Forward) => self.steps += 1,
            Some(Action::Back) => self.steps = self.steps.saturating_sub(1),
            Some(Action::First) => self.steps = 0,
            Some(Action::Last) => self.steps = usize::MAX,
            Some(Action::NextTerm | Action::PreviousTerm) => self.tree = (self.tree + 1) % self.trees.len(),
            Some(Action::Quit) => self.is_done = true,
            _ => self.scroll = self.scroll.saturating_add_signed(super::dialog::movement(event, 10)),
        }
        self.steps = self.steps.min(self.trees[self.tree].steps());
    }

    fn screen(&mut self, columns: usize, rows: usize) -> Screen {
        let page = Page { printer: Printer::new(Notation::ALL[0]), width: columns, ascii: self.ascii };
        if columns < SMALLEST.0 || rows < SMALLEST.1 {
            return Screen::too_small(&page);
        }
        let (tree, inner, mut screen) = (&self.trees[self.tree], page.narrowed(4), Screen::default());
        let which =
            if self.trees.len() > 1 { format!(" · ambiguous: tree {} of 2", self.tree + 1) } else { String::new() };
        screen.ends(
            &page,
            Text::new(format!("paso · grammar{which}"), Role::Heading),
            Text::plain(format!("step {} of {}", self.steps, tree.steps())),
        );
        let productions = self.grammar.lines();
        let height = productions.len().min(rows / 5);
        screen.rule(&page, ["┌", "┐"], Text::plain("Grammar"), more(0, height, productions.len()));
        screen.framed(&page, productions, height);
        let first = self.steps.saturating_sub(20);
        let start = Text::plain(if first > 0 { "… ⇒ " } else { "" }).then(&tree.form(self.grammar, first));
        let forms = inner.wrap(
            (first + 1..=self.steps)
                .fold(start, |line, steps| line.and(" ⇒ ", Role::Plain).then(&tree.form(self.grammar, steps))),
            0,
        );
        screen.rule(&page, ["├", "┤"], Text::plain("Leftmost derivation"), Text::default());
        screen.framed(&page, forms[forms.len().saturating_sub(rows / 8)..].to_vec(), rows / 8);
        let (lines, height) = (tree.drawing(self.grammar, self.steps).lines(&inner), rows - screen.lines.len() - 3);
        self.scroll = self.scroll.min(lines.len().saturating_sub(height));
        let margin = Text::plain(
            " ".repeat((inner.width - lines.iter().map(Text::width).max().unwrap_or(0).min(inner.width)) / 2),
        );
        screen.rule(&page, ["├", "┤"], Text::plain("Parse tree"), more(self.scroll, height, lines.len()));
        screen.framed(&page, lines[self.scroll..].iter().map(|line| margin.clone().then(line)), height);
        screen.rule(&page, ["└", "┘"], Text::default(), Text::default());
        let other = if self.trees.len() > 1 { "Tab the other tree  " } else { "" };
        screen.lines.push(page.clip(keymap::hints(&format!("←→ step  ↑↓ scroll  {other}q quit"))));
        screen
    }

    fn is_done(&self) -> bool {
        self.is_done
    }
}
