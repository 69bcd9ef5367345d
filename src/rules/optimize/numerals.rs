//! What holds of every numeral. A numeral is one node that stands for a chain of `succ`, which may be too long to walk.

use rustc_hash::FxHashMap;

use super::symbolic_execution::{Fact, Facts, Value, ValueId};
use crate::limits::NUMERAL_WALK;
use crate::rules::category::{RootTest, Shape};
use crate::rules::{Categories, RuleId};
use crate::syntax::{JudgmentId, SortId};
use crate::term::{Term, tag};

/// The rules of a judgment with one input that could be about a numeral.
pub struct Induction<'a> {
    pub judgment: JudgmentId,
    pub for_zero: &'a [RuleId],
    pub for_successor: &'a [RuleId],
}

impl Induction<'_> {
    /// Whether no numeral has a derivation: 0 has no rule, and a successor needs one for the numeral before it.
    pub fn shows_none_derivable(&self, facts: &mut Facts) -> bool {
        let (_, before, goal) = self.values(facts);
        let needs_the_one_before = |rule: RuleId| {
            facts.summaries[rule].facts.iter().flatten().any(|fact| *fact == Fact::Derivable { goal, holds: true })
        };
        self.for_zero.is_empty()
            && self.for_successor.iter().all(|&rule| needs_the_one_before(rule) || rules_out(facts, rule, before))
    }

    /// Whether the only result that a numeral can have is itself, as in `succ 0 ⇓ succ 0`.
    pub fn shows_own_results(&self, facts: &mut Facts) -> bool {
        let (numeral, before, goal) = self.values(facts);
        let result_before = facts.number(Value::Output(goal, 0));
        let successor = facts.number(Value::Node(tag::SUCC, vec![result_before]));
        let gives = |rule: RuleId, value: ValueId| facts.summaries[rule].outputs == [value];
        let keeps = |rule: RuleId| gives(rule, numeral) || gives(rule, successor) || rules_out(facts, rule, before);
        self.for_zero.iter().all(|&rule| gives(rule, numeral)) && self.for_successor.iter().all(|&rule| keeps(rule))
    }

    /// The numeral, the one before it, and the same judgment about that one.
    fn values(&self, facts: &mut Facts) -> (ValueId, ValueId, ValueId) {
        let numeral = facts.number(Value::Input(0));
        let before = facts.number(Value::Child(numeral, 0));
        (numeral, before, facts.number(Value::Goal(self.judgment, vec![before])))
    }
}

/// Whether the rule needs this term to be no numeral.
fn rules_out(facts: &Facts, rule: RuleId, term: ValueId) -> bool {
    facts.summaries[rule].facts.iter().flatten().any(|fact| match fact {
        Fact::Roots(value, roots) => *value == term && !roots.contains(&tag::ZERO) && !roots.contains(&tag::SUCC),
        _ => false,
    })
}

/// The categories of every numeral. Those of one numeral follow from those of the last few, so they come to repeat.
pub struct Periods {
    /// For each numeral from 0 on, a bit for each category that looks below the root.
    rows: Vec<u32>,
    /// After the last row, the rows from this one on come again and again.
    repeats_from: usize,
}

/// How far the shapes of a language see into a numeral.
#[derive(Default)]
struct Sight {
    /// The longest run of `succ` in a shape.
    levels: usize,
    /// The largest numeral that a shape names.
    constant: u64,
    asks_for_steps: bool,
}

impl Sight {
    fn include(&mut self, shape: &Shape, levels: usize) {
        self.levels = self.levels.max(levels);
        match shape {
            Shape::Equal(term) => self.constant = self.constant.max(term.as_numeral().unwrap_or(0)),
            Shape::Node(tag::SUCC, inner) => self.include(&inner[0], levels + 1),
            Shape::Normal(inner) => {
                self.asks_for_steps = true;
                self.include(inner, levels);
            }
            Shape::Any | Shape::In(_) | Shape::Node(..) => {}
        }
    }
}

impl Periods {
    /// `None` if the rows depend on steps that numerals may have, or do not repeat within [`NUMERAL_WALK`].
    pub fn of(categories: &Categories, are_normal: bool) -> Option<Periods> {
        let mut sight = Sight::default();
        for shape in categories.iter().flat_map(|category| &category.shapes) {
            sight.include(shape, 0);
        }
        if sight.asks_for_steps && !are_normal {
            return None;
        }
        let mut periods = Periods { rows: Vec::new(), repeats_from: 0 };
        let mut seen = FxHashMap::default();
        for next in 0..NUMERAL_WALK {
            // Past the constants, and past 0, the last few rows alone decide the next.
            if next > sight.constant + sight.levels as u64 {
                let window = periods.rows[next as usize - sight.levels..].to_vec();
                if let Some(earlier) = seen.insert(window, next as usize) {
                    periods.repeats_from = earlier;
                    return Some(periods);
                }
            }
            periods.add_row(categories);
        }
        None
    }

    /// Categories include each other, so the row grows until none is added.
    fn add_row(&mut self, categories: &Categories) {
        let number = self.rows.len();
        self.rows.push(0);
        loop {
            let before = self.rows[number];
            for category in categories {
                if let Some(bit) = category.memo
                    && category.shapes.iter().any(|shape| self.has_shape(categories, number as u64, shape))
                {
                    self.rows[number] |= 1 << bit;
                }
            }
            if self.rows[number] == before {
                return;
            }
        }
    }

    fn has_shape(&self, categories: &Categories, number: u64, shape: &Shape) -> bool {
        match shape {
            Shape::Any => true,
            Shape::In(sort) => self.contains(categories, *sort, number),
            Shape::Equal(term) => Term::as_numeral(term) == Some(number),
            Shape::Normal(inner) => self.has_shape(categories, number, inner),
            Shape::Node(tag::ZERO, _) => number == 0,
            Shape::Node(tag::SUCC, inner) => number > 0 && self.has_shape(categories, number - 1, &inner[0]),
            Shape::Node(..) => false,
        }
    }

    pub fn contains(&self, categories: &Categories, sort: SortId, number: u64) -> bool {
        let category = &categories[sort];
        match (category.verdict(if number == 0 { tag::ZERO } else { tag::SUCC }), category.memo) {
            (RootTest::Depends, Some(bit)) => self.row(number) >> bit & 1 == 1,
            (verdict, _) => verdict == RootTest::Yes,
        }
    }

    fn row(&self, number: u64) -> u32 {
        let start = self.repeats_from as u64;
        let length = self.rows.len() as u64;
        let index = if number < length { number } else { start + (number - start) % (length - start) };
        self.rows[index as usize]
    }
}
