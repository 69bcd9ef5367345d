//! The stepper of `paso grammar`: a leftmost derivation, with its parse tree growing.

use super::interface::{Event, Interactive, Request, Screen};
use super::keymap::{self, Action, scroll_distance};
use super::screen::builder::{ScreenBuilder, too_small};
use super::screen::help::hints;
use super::screen::lines::{centred, cut_remark};
use crate::render::layout::Page;
use crate::syntax::{Printer, Role, Text};
use crate::tools::bnf::{ContextFreeGrammar, ParseTree};

pub struct GrammarStepper<'a> {
    grammar: &'a ContextFreeGrammar,
    trees: &'a [ParseTree],
    ascii: bool,
    tree: usize,
    steps: usize,
    scroll: usize,
    is_in_full: bool,
}

/// The forms before the current one that are written out.
const FORMS: usize = 20;

impl<'a> GrammarStepper<'a> {
    pub fn new(grammar: &'a ContextFreeGrammar, trees: &'a [ParseTree], ascii: bool) -> GrammarStepper<'a> {
        GrammarStepper { grammar, trees, ascii, tree: 0, steps: 0, scroll: 0, is_in_full: false }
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

impl Interactive for GrammarStepper<'_> {
    fn handle(&mut self, event: &Event) -> Option<Request> {
        match if let Event::Key(key) = event { keymap::action(*key) } else { None } {
            Some(Action::Forward) => self.steps += 1,
            Some(Action::Back) => self.steps = self.steps.saturating_sub(1),
            Some(Action::First) => self.steps = 0,
            Some(Action::Last) => self.steps = usize::MAX,
            Some(Action::NextTerm | Action::PreviousTerm) => self.tree = (self.tree + 1) % self.trees.len(),
            Some(Action::InFull) => self.is_in_full ^= true,
            Some(Action::Quit) => return Some(Request::Quit),
            _ => self.scroll = self.scroll.saturating_add_signed(scroll_distance(event)),
        }
        self.steps = self.steps.min(self.trees[self.tree].steps());
        None
    }

    fn screen(&mut self, columns: usize, rows: usize) -> Screen {
        let page = Page { printer: Printer::default(), width: columns, ascii: self.ascii };
        let Some(mut screen) = ScreenBuilder::new(&page, rows) else { return too_small(&page) };
        let tree = &self.trees[self.tree];
        let inner = screen.inner();
        let which =
            if self.trees.len() > 1 { format!(" · ambiguous: tree {} of 2", self.tree + 1) } else { String::new() };
        screen.header(
            Text::new(format!("paso · grammar{which}"), Role::Heading),
            Text::plain(format!("step {} of {}", self.steps, tree.steps())),
        );
        let productions: Vec<_> = self.grammar.lines().into_iter().flat_map(|line| inner.wrap(line, 4)).collect();
        let forms = self.forms(&inner, self.steps);
        let drawing = centred(&tree.drawing(self.grammar, self.steps).lines(&inner), &inner);
        if self.is_in_full {
            let lines = [productions, forms, drawing].join(&Text::default());
            screen.scrolled(Text::plain("In full"), lines, &mut self.scroll, rows - 4);
        } else {
            // The finished tree gets its rows first, so that no pane changes its height while it grows.
            let spare = (rows - 6).saturating_sub(tree.drawing(self.grammar, tree.steps()).lines(&inner).len());
            let grammar_rows = productions.len().min((rows / 5).max(spare.saturating_sub(rows / 8)));
            let form_rows =
                self.forms(&inner, tree.steps()).len().min((rows / 8).max(spare.saturating_sub(grammar_rows)));
            screen.title(Text::plain("Grammar"), cut_remark(productions.len() > grammar_rows));
            screen.body(inner.at_most(productions, grammar_rows), grammar_rows);
            screen.title(Text::plain("Leftmost derivation"), cut_remark(forms.len() > form_rows));
            screen.body(forms[forms.len().saturating_sub(form_rows)..].to_vec(), form_rows);
            let height = rows - screen.lines.len() - 3;
            screen.scrolled(Text::plain("Parse tree"), drawing, &mut self.scroll, height);
        }
        screen.close(Text::default(), Text::default());
        let other = (self.trees.len() > 1).then_some("Tab the other tree");
        let view = if self.is_in_full { "v back" } else { "v in full" };
        let keys: Vec<_> = ["←→ step", "↑↓ scroll"].into_iter().chain(other).chain([view, "q quit"]).collect();
        screen.lines.push(page.clip(hints(&keys, &page)));
        screen.finish().0
    }
}
