//! Rules and grammars as the textbook sets them.

use super::pack::GAP;
use super::{Block, Cell, Page};
use crate::rules::{Formula, Language, Rule};
use crate::syntax::{Role, Text};
use crate::term::{Term, tag};

/// The premises and the side conditions of a rule, with their metavariables.
pub fn premise_texts(language: &Language, rule: &Rule, page: &Page) -> Vec<Text> {
    let printer = page.printer.unfolded();
    rule.premises.iter().map(|premise| page.spell(premise.text(&language.signature, &printer))).collect()
}

impl Block {
    /// A rule with its metavariables. Premises that do not fit side by side are stacked.
    pub fn schema(language: &Language, rule: &Rule, is_named: bool, page: &Page) -> Block {
        let conclusion =
            page.printer.unfolded().claim(language.judgment(rule.conclusion.judgment), &rule.conclusion.terms);
        let label = page.spell(Text::new(if is_named { &rule.name } else { "" }, Role::Rule));
        let room = page.narrowed(label.width() + 1);
        let premises = premise_texts(language, rule, page).into_iter();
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
        let root = Cell { label: Some(label), above, ..Cell::leaf(room.wrap(conclusion, 2)) };
        Block { name: None, root }
    }
}

/// The clauses of every function, each on a line.
pub fn clauses(language: &Language, page: &Page) -> Vec<Text> {
    let printer = page.printer.unfolded();
    let text = |formula: &Formula| formula.text(&mut |term| printer.text(term));
    let lines = language.functions.iter().flatten().map(|clause| {
        let line = printer.text(&clause.call).and(" = ", Role::Plain).then(&text(&clause.value));
        let leads = ["   if "].into_iter().chain(std::iter::repeat("   "));
        leads
            .zip(&clause.conditions)
            .fold(line, |line, (lead, condition)| line.and(lead, Role::Keyword).then(&text(condition)))
    });
    lines.collect()
}

/// The productions of a language, each followed by what its terms are called.
pub fn productions(language: &Language, page: &Page) -> Vec<Text> {
    let (signature, printer) = (&language.signature, page.printer.unfolded());
    let sorts = signature
        .sorts
        .iter()
        .zip(&language.categories)
        .filter(|(sort, _)| !sort.stems.is_empty() && sort.sequence.is_none());
    let lines = sorts.map(|(sort, category)| {
        let mut alternatives: Vec<_> = (category.alternatives.iter())
            .map(|alternative| match &alternative.normal {
                Some(normal) => printer
                    .text(&alternative.pattern)
                    .and(" where ", Role::Keyword)
                    .then(&printer.text(normal))
                    .and(" ↛", Role::Plain),
                None => printer.text(&alternative.pattern),
            })
            .collect();
        let primitives = [
            (tag::INT, "integers"),
            (tag::STRING, "strings"),
            (tag::CHARACTER, "characters"),
            (tag::PLACE, "□"),
            (tag::MAP, "finite maps"),
            (tag::SILENT, "labels"),
            (tag::UNKNOWN, "unknowns"),
        ];
        let names = signature.name_spaces.iter().map(|space| (space.tag, "names"));
        let admitted = names.chain(primitives).filter(|primitive| category.primitives.contains(&primitive.0));
        alternatives.extend(admitted.map(|primitive| Text::new(primitive.1, Role::Faint)));
        let start = printer.text(&Term::metavariable(&sort.stems[0]));
        let signs = [" ::= "].into_iter().chain(std::iter::repeat(" | "));
        let line = signs.zip(&alternatives).fold(start, |line, (sign, text)| line.and(sign, Role::Plain).then(text));
        line.and(format!("   ({})", sort.description), Role::Faint)
    });
    lines.collect()
}
