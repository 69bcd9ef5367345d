//! The rules that a page uses, each written once. The script shows the one that is asked for.

use std::rc::Rc;

use super::markup;
use crate::render::layout::{Block, Page, kind_in_words};
use crate::rules::{Language, RuleId};
use crate::syntax::Text;

#[derive(Default)]
pub struct Cards {
    /// The number of the card of each rule that was asked for.
    known: Vec<KnownCard>,
    cards: Vec<String>,
}

struct KnownCard {
    language: Rc<Language>,
    rule: RuleId,
    number: usize,
}

impl Cards {
    /// The place of the rule's card among those of the page.
    pub fn number(&mut self, language: &Rc<Language>, rule: RuleId, page: &Page) -> usize {
        let is_it = |known: &&KnownCard| known.rule == rule && Rc::ptr_eq(&known.language, language);
        if let Some(known) = self.known.iter().find(is_it) {
            return known.number;
        }
        // Two strategies of one language have many rules in common.
        let card = card(language, rule, page);
        let number = self.cards.iter().position(|other| *other == card).unwrap_or(self.cards.len());
        if number == self.cards.len() {
            self.cards.push(card);
        }
        self.known.push(KnownCard { language: language.clone(), rule, number });
        number
    }

    pub fn section(&self) -> String {
        if self.cards.is_empty() {
            return String::new();
        }
        format!("<section id=rules><h2>Rules used</h2>\n<div>{}</div></section>\n", self.cards.concat())
    }
}

fn card(language: &Language, rule: RuleId, page: &Page) -> String {
    let rule = &language.rules[rule];
    let schema = Block::schema(language, rule, false, &page.with_width(Page::ENDLESS));
    let sentence =
        if rule.explanation.is_empty() { String::new() } else { markup::prose(&Text::plain(&rule.explanation)) };
    let (name, kind, schema) = (markup::escaped(&rule.name), kind_in_words(language, rule), markup::block(&schema));
    format!("<div class=card><h3><cite>{name}</cite> <small>{kind}</small></h3>\n{schema}{sentence}</div>\n")
}
