//! The entries of the menu that `c` opens: each derivation in two lines, with what it leads to.

use super::walk::Walk;
use crate::engine::{Derivation, NodeId, ROOT, RedexMarks};
use crate::render::export::arrow;
use crate::render::layout::{Page, state};
use crate::syntax::{Mark, Role, Text};
use crate::term::{Term, tag};

pub fn choice(walk: &Walk, number: usize, page: &Page) -> Vec<Text> {
    if walk.run.is_some() { step_choice(walk, number, page) } else { tree_choice(walk, number, page) }
}

/// A derivation of the step in two lines: the term with its redex, and what it becomes.
fn step_choice(walk: &Walk, number: usize, page: &Page) -> Vec<Text> {
    let tree = &walk.alternatives.found[number];
    let task = walk.task();
    let language = walk.language();
    let form = language.judgment(tree.judgment(ROOT));
    let terms = tree.terms(ROOT);
    let axiom = |tree: &Derivation| {
        let rule = tree.rule(RedexMarks::at(language, tree, ROOT).unwrap_or_default().axiom);
        rule.map_or("", |rule| language.rules[rule].name.as_str())
    };
    let widest = walk.alternatives.found.iter().take(20).map(|tree| axiom(tree).len()).max().unwrap_or(0);
    let name = page
        .narrowed(page.width / 2)
        .clip(Text::new(format!("{:>2}. {:widest$}", number + 1, axiom(tree)), Role::Rule));
    let sign = page.spell(arrow(task, terms, &page.printer));
    let after = form.after(terms);
    let states = after.iter().zip(terms).filter(|(after, before)| after.tag() == tag::MAP && after != before);
    let states = states.fold(Text::default(), |text, (after, before)| {
        text.and("  ", Role::Plain).then(&state(&page.printer, after, Some(before)))
    });
    let states = page.narrowed(2 * page.width / 3).clip(states);

    let marks = RedexMarks::at(language, tree, ROOT).unwrap_or_default();
    let column = name.width() + 1 + sign.width();
    let line = |mut lead: Text, term: &Term, mark, room: usize| {
        lead.pad(column);
        page.narrowed(column + room).term(term, &[mark], 1).iter().fold(lead, Text::then)
    };
    let mut lead = Text::default();
    lead.pad(column - sign.width());
    vec![
        line(name, &task.shown(terms), (task.in_shown(marks.redex), Mark::Redex), 0),
        line(
            lead.then(&sign),
            &task.shown(&after),
            (task.in_shown(marks.contractum), Mark::Contractum),
            states.width(),
        )
        .then(&states),
    ]
}

/// A whole derivation: its conclusion, and the rule at which it parts from the one before it that is most like it.
fn tree_choice(walk: &Walk, number: usize, page: &Page) -> Vec<Text> {
    let language = walk.language();
    let all = &walk.alternatives.found;
    let tree = &all[number];
    let others = if number == 0 { 1..2 } else { 0..number };
    let nearest = others.rev().max_by_key(|&other| parting(tree, &all[other])).unwrap_or(0);
    let node = parting(tree, &all[nearest]);
    let likeness = if number == 0 { String::new() } else { format!("as in {}, but ", nearest + 1) };
    let rule = tree.rule(node).map_or("", |rule| language.rules[rule].name.as_str());

    let lead = Text::new(format!("{:>2}. ", number + 1), Role::Rule);
    let form = language.judgment(tree.judgment(ROOT));
    let mut result = Text::plain("gives");
    for output in &tree.terms(ROOT)[form.inputs..] {
        result = result.and(" ", Role::Plain).then(&page.printer.brief(output, page.width));
    }
    let subject = &tree.terms(node)[language.judgment(tree.judgment(node)).subject];
    let way =
        Text::plain(format!("{}{likeness}rule {} of {} is ", " ".repeat(lead.width()), node.index() + 1, tree.size()))
            .and(rule, Role::Rule)
            .and(" at ", Role::Plain);
    let subject = page.printer.brief(subject, page.width.saturating_sub(way.width()));
    vec![page.clip(page.spell(lead.then(&result))), page.clip(page.spell(way.then(&subject)))]
}

/// The first node at which a tree uses another rule than this one, or the root if there is none.
fn parting(tree: &Derivation, other: &Derivation) -> NodeId {
    tree.nodes().take(other.size()).find(|&node| tree.rule(node) != other.rule(node)).unwrap_or(ROOT)
}
