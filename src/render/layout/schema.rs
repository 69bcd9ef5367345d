//! Rules and grammars as the textbook sets them.

use super::tree::pack::GAP;
use super::{Block, BlockNode, Page, indented};
use crate::rules::{Category, Formula, Language, Rule, RuleKind};
use crate::syntax::{Printer, Role, Text};
use crate::term::{Symbol, Term, tag};

/// The premises and the side conditions of a rule, with their metavariables.
pub fn premise_texts(language: &Language, rule: &Rule, page: &Page) -> Vec<Text> {
    let printer = page.printer.unfolded();
    rule.premises.iter().map(|premise| page.spell(premise.text(&language.signature, &printer))).collect()
}

/// What a rule's card calls it.
pub fn kind_in_words(language: &Language, rule: &Rule) -> &'static str {
    match rule.kind(language) {
        // It has no judgment above its bar, but something is there.
        RuleKind::Axiom if !rule.premises.is_empty() => "axiom with a side condition",
        kind => kind.name(),
    }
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
                Some(line) => line.append(&indented(GAP, &premise)),
                None => lines.extend(room.wrap(premise, 2)),
            }
        }
        let above = match lines.len() {
            0 | 1 => premises.map(|text| BlockNode::leaf(vec![text])).collect(),
            _ => vec![BlockNode::leaf(lines)],
        };
        let root = BlockNode { label: Some(label), above, ..BlockNode::leaf(room.wrap(conclusion, 2)) };
        Block { name: None, root }
    }
}

/// The clauses of every function, each on a line.
pub fn clauses(language: &Language, page: &Page) -> Vec<Text> {
    let printer = page.printer.unfolded();
    let text = |formula: &Formula| formula.text(&mut |term| printer.text(term));
    let mut lines = Vec::new();
    for clause in language.functions.iter().flatten() {
        let mut line = printer.text(&clause.call).and(" = ", Role::Plain).then(&text(&clause.value));
        for (index, condition) in clause.conditions.iter().enumerate() {
            line = line.and(if index == 0 { "   if " } else { "   " }, Role::Keyword).then(&text(condition));
        }
        lines.push(line);
    }
    lines
}

/// The terms that no alternative writes, by their roots.
const PRIMITIVES: [(Symbol, &str); 7] = [
    (tag::INT, "integers"),
    (tag::STRING, "strings"),
    (tag::CHARACTER, "characters"),
    (tag::PLACE, "□"),
    (tag::MAP, "finite maps"),
    (tag::SILENT, "labels"),
    (tag::UNKNOWN, "unknowns"),
];

/// The productions of a language, each followed by what its terms are called.
pub fn productions(language: &Language, page: &Page) -> Vec<Text> {
    let printer = page.printer.unfolded();
    let mut lines = Vec::new();
    for (sort, category) in language.signature.sorts.iter().zip(&language.categories) {
        if sort.stems.is_empty() || sort.sequence.is_some() {
            continue;
        }
        let mut line = printer.text(&Term::metavariable(&sort.stems[0]));
        for (index, alternative) in alternatives(language, category, &printer).iter().enumerate() {
            line = line.and(if index == 0 { " ::= " } else { " | " }, Role::Plain).then(alternative);
        }
        lines.push(line.and(format!("   ({})", sort.description), Role::Faint));
    }
    lines
}

fn alternatives(language: &Language, category: &Category, printer: &Printer) -> Vec<Text> {
    let mut texts = Vec::new();
    for alternative in &category.alternatives {
        let pattern = printer.text(&alternative.pattern);
        texts.push(match &alternative.normal {
            Some(normal) => pattern.and(" where ", Role::Keyword).then(&printer.text(normal)).and(" ↛", Role::Plain),
            None => pattern,
        });
    }
    let names = language.signature.name_spaces.iter().map(|space| (space.tag, "names"));
    for (root, words) in names.chain(PRIMITIVES) {
        if category.primitives.contains(&root) {
            texts.push(Text::new(words, Role::Faint));
        }
    }
    texts
}
