//! The stepper of `paso grammar`: a leftmost derivation, with its parse tree growing.

use crossterm::event::Event;

use super::help::hints;
use super::keymap::{self, Action};
use super::screen::{Interactive, Screen, centred, is_too_small};
use crate::render::export::Options;
use crate::render::layout::Page;
use crate::syntax::{Printer, Role, Text};
use crate::tools::bnf::{ContextFreeGrammar, ParseTree};

pub struct Slides<'a> {
    grammar: &'a ContextFreeGrammar,
    trees: &'a [ParseTree],
    ascii: bool,
    tree: usize,
    steps: usize,
    scroll: usize,
    is_in_full: bool,
    is_done: bool,
}

/// The forms before the current one that are written out.
const FORMS: usize = 20;

impl<'a> Slides<'a> {
    pub fn new(grammar: &'a ContextFreeGrammar, trees: &'a [ParseTree], options: Options) -> Slides<'a> {
        Slides { grammar, trees, ascii: options.ascii, tree: 0, steps: 0, scroll: 0, is_in_full: false, is_done: false }
    }

    /// The last forms of the derivation after some steps.
    fn forms(&self, page: &Page, steps: usize) -> Vec<Text> {
        let first = steps.saturating_sub(FORMS);
        let mut line = Text::plain(if first > 0 { "… ⇒ " } else { "" });
        for step in first..=steps {
            line = line.and(if step > first { " ⇒ " } else { "" }, Role::Plain);
            line.append(&self.trees[self.tree].form(self.grammar, step));
        }
        page.wrap(line, 0)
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
            Some(Action::InFull) => self.is_in_full ^= true,
            Some(Action::Quit) => self.is_done = true,
            _ => self.scroll = self.scroll.saturating_add_signed(super::dialog::movement(event)),
        }
        self.steps = self.steps.min(self.trees[self.tree].steps());
    }

    fn screen(&mut self, columns: usize, rows: usize) -> Screen {
        let page = Page { printer: Printer::default(), width: columns, ascii: self.ascii };
        if is_too_small(columns, rows) {
            return Screen::too_small(&page);
        }
        let tree = &self.trees[self.tree];
        let inner = page.narrowed(4);
        let mut screen = Screen::default();
        let which =
            if self.trees.len() > 1 { format!(" · ambiguous: tree {} of 2", self.tree + 1) } else { String::new() };
        screen.ends(
            &page,
            Text::new(format!("paso · grammar{which}"), Role::Heading),
            Text::plain(format!("step {} of {}", self.steps, tree.steps())),
        );
        let productions: Vec<_> = self.grammar.lines().into_iter().flat_map(|line| inner.wrap(line, 4)).collect();
        let forms = self.forms(&inner, self.steps);
        let drawing = centred(&tree.drawing(self.grammar, self.steps).lines(&inner), &inner);
        if self.is_in_full {
            let lines = [productions, forms, drawing].join(&Text::default());
            screen.scrolled(&page, Text::plain("In full"), lines, &mut self.scroll, rows - 4);
        } else {
            // The finished tree gets its rows first, so that no pane changes its height while it grows.
            let spare = (rows - 6).saturating_sub(tree.drawing(self.grammar, tree.steps()).lines(&inner).len());
            let grammar_rows = productions.len().min((rows / 5).max(spare.saturating_sub(rows / 8)));
            let form_rows =
                self.forms(&inner, tree.steps()).len().min((rows / 8).max(spare.saturating_sub(grammar_rows)));
            let remark = |is_cut: bool| Text::new(if is_cut { "v shows all" } else { "" }, Role::Blank);
            screen.rule(&page, ["┌", "┐"], Text::plain("Grammar"), remark(productions.len() > grammar_rows));
            screen.framed(&page, inner.at_most(productions, grammar_rows), grammar_rows);
            screen.rule(&page, ["├", "┤"], Text::plain("Leftmost derivation"), remark(forms.len() > form_rows));
            screen.framed(&page, forms[forms.len().saturating_sub(form_rows)..].to_vec(), form_rows);
            let height = rows - screen.lines.len() - 3;
            screen.scrolled(&page, Text::plain("Parse tree"), drawing, &mut self.scroll, height);
        }
        screen.rule(&page, ["└", "┘"], Text::default(), Text::default());
        let other = (self.trees.len() > 1).then_some("Tab the other tree");
        let view = if self.is_in_full { "v back" } else { "v in full" };
        let keys: Vec<_> = ["←→ step", "↑↓ scroll"].into_iter().chain(other).chain([view, "q quit"]).collect();
        screen.lines.push(page.clip(hints(&keys, &page)));
        screen
    }

    fn is_done(&self) -> bool {
        self.is_done
    }
}
