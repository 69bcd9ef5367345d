//! The rule of the selected node as a schema, with what each metavariable stands for.

use crate::render::layout::{Block, Figure, Page, kind_in_words, premise_texts};
use crate::rules::{Language, Rule};
use crate::stepper::screen::lines::{flowed, side_by_side, widest};
use crate::stepper::session::navigator::Navigator;
use crate::syntax::{Role, Text};
use crate::term::{Term, tag};

#[derive(Default)]
pub struct RuleCard {
    pub title: Text,
    /// The rule in one line.
    pub line: Text,
    pub schema: Vec<Text>,
    pub bindings: Vec<MetavariableValue>,
    pub explanation: String,
}

pub struct MetavariableValue {
    pub metavariable: Text,
    pub term: Term,
}

/// The lines of a card in some room.
pub struct FittedCard {
    pub lines: Vec<Text>,
    pub is_cut: bool,
}

/// The least room in which bindings stand beside the schema.
const BINDING_WIDTH: usize = 16;
const GAP: usize = 3;
/// An `=` would make `σ = σ → τ` of a rule's σ and a user's.
pub const STANDS_FOR: &str = " ↦ ";

impl RuleCard {
    /// While the tree is being built, the card says no more than the tree does.
    pub fn of(navigator: &Navigator, page: &Page) -> RuleCard {
        let node = navigator.viewpoint.selected;
        let language = navigator.language();
        let Some(board) = navigator.board() else { return RuleCard::default() };
        let Some(rule) = board.tree.rule(node).filter(|_| board.has_rule(node)).map(|rule| &language.rules[rule])
        else {
            let candidates = || board.candidates(node).into_iter().map(|rule| &language.rules[rule]);
            return match (board.has_bar(node), navigator.is_building()) {
                (true, _) => RuleCard::of_candidates(language, candidates(), page),
                (false, true) => {
                    RuleCard { explanation: "Which rule concludes this goal?".into(), ..RuleCard::default() }
                }
                (false, false) => RuleCard::default(),
            };
        };
        let mut bindings = board.instance(node).bindings;
        bindings.sort_by_key(|(_, term)| term.tag() == tag::MAP);
        let binding = |(name, term)| MetavariableValue { metavariable: page.spell(page.printer.text(&name)), term };
        RuleCard {
            title: Text::new(&rule.name, Role::Rule).and(format!(" · {}", kind_in_words(language, rule)), Role::Plain),
            line: in_one_line(language, rule, page),
            schema: schema(language, rule, false, page),
            bindings: bindings.into_iter().map(binding).collect(),
            explanation: rule.explanation.clone(),
        }
    }

    /// The rules that could still apply, side by side as far as they fit.
    fn of_candidates<'r>(language: &Language, rules: impl Iterator<Item = &'r Rule>, page: &Page) -> RuleCard {
        let mut card = RuleCard {
            explanation: "The open premise is derived first, and its result decides.".into(),
            ..RuleCard::default()
        };
        let mut row = 0;
        for rule in rules {
            let separator = if card.title.width() > 0 { " or " } else { "" };
            card.title.append(&Text::plain(separator).and(&rule.name, Role::Rule));
            let lines = schema(language, rule, true, page);
            let mut column = widest(&card.schema[row..]) + if card.schema.is_empty() { 0 } else { GAP };
            if column + widest(&lines) > page.width || (column > 0 && lines.len() != card.schema.len() - row) {
                card.schema.push(Text::default());
                row = card.schema.len();
                column = 0;
            }
            let last_row = card.schema.split_off(row);
            card.schema.extend(side_by_side(last_row, column, &lines));
        }
        card.title.append(&Text::plain("?"));
        card.line = card.title.clone().and(" The premise decides", Role::Plain);
        card
    }

    pub fn least_width(&self) -> usize {
        widest(&self.schema)
    }

    pub fn within(&self, page: &Page, height: usize) -> FittedCard {
        let column = widest(&self.schema) + GAP;
        // Bindings stand beside the schema or under it, each in the most room that lets them all fit.
        let beside = (column + BINDING_WIDTH <= page.width).then(|| {
            let flow = self.flow(page.narrowed(column).width, height, page)?;
            Some(FittedCard { lines: side_by_side(self.schema.clone(), column, &flow.lines), ..flow })
        });
        let under = self.flow(page.width, height.saturating_sub(self.schema.len()), page);
        let under = under.map(|flow| FittedCard { lines: [self.schema.clone(), flow.lines].concat(), ..flow });
        let best = beside.flatten().into_iter().chain(under).min_by_key(|fitted| fitted.is_cut);
        let mut fitted = best.unwrap_or_else(|| FittedCard { lines: self.schema.clone(), is_cut: true });
        let sentence = page.wrap(Text::new(&self.explanation, Role::Faint), 0);
        if fitted.lines.len() + sentence.len() <= height {
            fitted.lines.extend(sentence);
        }
        FittedCard { is_cut: fitted.is_cut || fitted.lines.len() > height, lines: page.at_most(fitted.lines, height) }
    }

    /// The bindings in this many columns and rows, if they fit at a length that says something.
    fn flow(&self, width: usize, height: usize, page: &Page) -> Option<FittedCard> {
        let is_listed = self.bindings.len() <= height;
        let pad =
            self.bindings.iter().map(|binding| binding.metavariable.width()).max().filter(|_| is_listed).unwrap_or(0);
        let whole = self.bindings.iter().map(|binding| {
            let mut name = binding.metavariable.clone();
            name.pad(pad);
            page.spell(name.and(STANDS_FOR, Role::Plain).then(&page.printer.brief(&binding.term, width + 2)))
        });
        let whole: Vec<_> = whole.collect();
        let rooms = (1..)
            .map(|share| ((width + GAP) / share).saturating_sub(GAP))
            .take_while(|&room| room >= BINDING_WIDTH.min(width).max(2));
        let flows = rooms.map(|room| {
            let items = whole.iter().map(|text| Page { width: room, ..page.clone() }.clip(text.clone()));
            let lines = if is_listed { items.collect() } else { flowed(items, GAP, width) };
            FittedCard { lines, is_cut: widest(&whole) > room }
        });
        flows.into_iter().find(|flow| flow.lines.len() <= height)
    }
}

pub fn schema(language: &Language, rule: &Rule, is_named: bool, page: &Page) -> Vec<Text> {
    Figure::of_blocks(&[Block::schema(language, rule, is_named, page)], page).lines
}

fn in_one_line(language: &Language, rule: &Rule, page: &Page) -> Text {
    let conclusion = page.printer.unfolded().claim(language.judgment(rule.conclusion.judgment), &rule.conclusion.terms);
    let mut line = Text::new(&rule.name, Role::Rule).and(": ", Role::Plain).then(&conclusion);
    for (index, premise) in premise_texts(language, rule, page).iter().enumerate() {
        line = line.and(if index == 0 { "  from  " } else { "  and  " }, Role::Faint).then(premise);
    }
    line
}
