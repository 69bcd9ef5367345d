//! Rules and grammars as the textbook sets them.

use super::blocks::GAP;
use super::{Block, Cell, Page};
use crate::rules::{Language, Premise, Rule};
use crate::syntax::{Claim, Role, Text};
use crate::term::{Term, tag};

impl Block {
    /// A rule with its metavariables. Premises that do not fit side by side are stacked.
    pub fn schema(language: &Language, rule: &Rule, is_named: bool, page: &Page) -> Block {
        let printer = page.printer.unfolded();
        let claim = |claim: &Claim| printer.claim(language.judgment(claim.judgment), &claim.terms);
        let label = page.spell(Text::new(if is_named { &rule.name } else { "" }, Role::Rule));
        let room = page.narrowed(label.width() + 1);
        let premises = rule.premises.iter().map(|premise| match premise {
            Premise::Claim(premise) => page.spell(claim(premise)),
            Premise::Condition(formula) => page.spell(formula.text(&mut |term| printer.text(term))),
        });
        let mut lines: Vec<Text> = Vec::new();
        for premise in premises.clone() {
            match lines.last_mut().filter(|line| line.width() + GAP + premise.width() <= room.width) {
                Some(line) => line.append(&Text::plain(" ".repeat(GAP)).then(&premise)),
                None => lines.extend(room.wrap(premise, 2)),
            }
        }
        let above = if lines.len() > 1 {
            vec![Cell::leaf(lines)]
        } else {
            premises.map(|text| Cell::leaf(vec![text])).collect()
        };
        let mut root = Cell::leaf(room.wrap(claim(&rule.conclusion), 2));
        (root.label, root.above) = (Some(label), above);
        Block { name: None, root: root.measured() }
    }
}

/// The productions of a language, each followed by what its terms are called.
pub fn productions(language: &Language, page: &Page) -> Vec<Text> {
    let (signature, printer) = (&language.signature, page.printer.unfolded());
    let sorts = signature.sorts.iter().zip(&language.categories).enumerate();
    let lines = sorts.map(|(id, (sort, category))| {
        let mut alternatives: Vec<_> = (category.alternatives.iter())
            .map(|own| match &own.normal {
                Some(normal) => printer
                    .text(&own.pattern)
                    .and(" where ", Role::Keyword)
                    .then(&printer.text(normal))
                    .and(" ↛", Role::Plain),
                None => printer.text(&own.pattern),
            })
            .collect();
        let primitives = [
            (tag::INT, "integers"),
            (tag::NAME, "names"),
            (tag::MAP, "finite maps"),
            (tag::SILENT, "labels"),
            (tag::UNKNOWN, "unknowns"),
        ];
        let own = primitives.into_iter().filter(|primitive| signature.sort_admitting(primitive.0) == Some(id));
        alternatives.extend(own.map(|primitive| Text::new(primitive.1, Role::Faint)));
        let start = printer.text(&Term::metavariable(&sort.stems[0]));
        let signs = [" ::= "].into_iter().chain(std::iter::repeat(" | "));
        let line = signs.zip(&alternatives).fold(start, |line, (sign, text)| line.and(sign, Role::Plain).then(text));
        line.and(format!("   ({})", sort.description), Role::Faint)
    });
    lines.collect()
}
