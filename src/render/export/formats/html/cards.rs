//! The rules that a page uses, each written once. The script shows the one that is asked for.

use std::rc::Rc;

use super::markup;
use crate::render::layout::{Block, Page, kind_in_words};
use crate::rules::{Language, RuleId};
use crate::syntax::Text;

#[derive(Default)]
pub struct Cards {
    /// The number of the card of each rule that was asked for.
    asked: Vec<Asked>,
    cards: Vec<String>,
}

struct Asked {
    language: Rc<Language>,
    rule: RuleId,
    number: usize,
}

impl Cards {
    /// The place of the rule's card among those of the page.
    pub fn number(&mut self, language: &Rc<Language>, rule: RuleId, page: &Page) -> usize {
        if let Some(asked) = self.asked.iter().find(|asked| asked.rule == rule && Rc::ptr_eq(&asked.language, language))
        {
            return asked.number;
        }
        // Two strategies of one language have many rules in common.
        let card = card(language, rule, page);
        let number = self.cards.iter().position(|other| *other == card).unwrap_or(self.cards.len());
        if number == self.cards.len() {
            self.cards.push(card);
        }
        self.asked.push(Asked { language: language.clone(), rule, number });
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
    let schema = Block::schema(language, rule, false, &Page { width: Page::ENDLESS, ..page.clone() });
    let sentence =
        if rule.explanation.is_empty() { String::new() } else { markup::prose(&Text::plain(&rule.explanation)) };
    format!(
        "<div class=card><h3><cite>{}</cite> <small>{}</small></h3>\n{}{sentence}</div>\n",
        markup::escaped(&rule.name),
        kind_in_words(language, rule),
        markup::block(&schema)
    )
}
