//! The rule of the selected node as a schema, with what each metavariable stands for.

use crate::engine::Instance;
use crate::layout::{Block, Figure, Page};
use crate::syntax::{Role, Text};
use crate::term::{Term, tag};
use crate::tui::walk::Walk;

pub struct Card {
    pub title: Text,
    pub schema: Vec<Text>,
    pub bindings: Vec<(Text, Term)>,
    pub explanation: Text,
}

/// The least room in which bindings stand beside the schema.
const BINDING_WIDTH: usize = 16;

impl Card {
    pub fn of(walk: &Walk, page: &Page) -> Option<Card> {
        let (tree, node, language) = (walk.tree()?, walk.place.selected, &walk.task.language);
        let rule = &language.rules[tree.rule(node).filter(|_| walk.place.view.has_rule(tree, node))?];
        let inputs = &rule.conclusion.terms[..language.judgment(rule.conclusion.judgment).inputs];
        // While the tree is being built, the card gives away no result.
        let is_known = |name: &Term| {
            walk.place.view.has_result(tree, node)
                || inputs.iter().flat_map(Term::subterms).any(|part| part.same_root(name))
        };
        let mut bindings = Instance::at(language, tree, node).bindings;
        bindings.retain(|(name, _)| is_known(name));
        bindings.sort_by_key(|(_, term)| term.tag() == tag::MAP);
        Some(Card {
            title: Text::new(&rule.name, Role::Rule).and(format!(" · {}", rule.kind(language)), Role::Plain),
            schema: Figure::of_blocks(&[Block::schema(language, rule, false, page)], page).lines,
            bindings: bindings.into_iter().map(|(name, term)| (page.spell(page.printer.text(&name)), term)).collect(),
            explanation: Text::plain(&rule.explanation),
        })
    }

    fn schema_width(&self) -> usize {
        self.schema.iter().map(Text::width).max().unwrap_or(0)
    }

    /// The width that it would like.
    pub fn width(&self) -> usize {
        self.schema_width() + 1 + if self.bindings.is_empty() { 0 } else { 3 + BINDING_WIDTH }
    }

    pub fn lines(self, page: &Page, height: usize) -> Vec<Text> {
        let (column, mut lines) = (self.schema_width() + 3, self.schema.clone());
        let binding = |(name, term): &(Text, Term), pad: usize, room: usize| {
            let mut name = name.clone();
            name.pad(pad);
            page.spell(
                name.and(" = ", Role::Plain).then(&page.printer.brief(term, room.saturating_sub(pad + 3).max(3))),
            )
        };
        if column + BINDING_WIDTH <= page.width && self.bindings.len() <= height {
            let pad = self.bindings.iter().map(|own| own.0.width()).max().unwrap_or(0);
            lines.resize(lines.len().max(self.bindings.len()), Text::default());
            for (line, own) in lines.iter_mut().zip(&self.bindings) {
                line.pad(column);
                line.append(&binding(own, pad, page.width - column));
            }
        } else {
            // Each gets the most room that lets all of them fit under the schema.
            let flow = |room: usize| {
                self.bindings.iter().map(|own| binding(own, own.0.width(), room)).fold(
                    Vec::<Text>::new(),
                    |mut flow, next| {
                        match flow.last_mut().filter(|line| line.width() + 3 + next.width() <= page.width) {
                            Some(line) => line.append(&Text::plain("   ").then(&next)),
                            None => flow.push(next),
                        }
                        flow
                    },
                )
            };
            let mut flows = [1, 2, 3, 4].into_iter().map(|share| flow(page.width / share - 3));
            lines.extend(flows.find(|flow| lines.len() + flow.len() <= height).unwrap_or_else(|| flow(page.width / 4)));
        }
        if lines.len() > height {
            lines.truncate(height);
            let (last, more) = (lines.pop().unwrap_or_default(), page.spell(Text::new(" … v shows all", Role::Faint)));
            lines.push(page.narrowed(more.width()).clip(last).then(&more));
        }
        let sentence = page.wrap(self.explanation.map(|text, _, mark| (text.into(), Role::Faint, mark)), 0);
        if lines.len() + sentence.len() <= height {
            lines.extend(sentence);
        }
        lines
    }
}
