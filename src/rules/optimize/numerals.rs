//! Which categories a numeral is in, without walking its chain of `succ`.
//!
//! A numeral's categories follow from those of the few numerals before it, so they are eventually periodic.

use rustc_hash::FxHashMap;

use crate::limits::NUMERAL_WALK;
use crate::rules::category::{Categories, RootTest, Shape};
use crate::syntax::SortId;
use crate::term::{Term, tag};

pub struct Periods {
    /// For each numeral from 0 on, a bit for each category that looks below the root.
    rows: Vec<u32>,
    /// After the last row, the rows from this one on come again and again.
    repeats_from: usize,
}

/// How far the shapes of a language see into a numeral.
#[derive(Default)]
struct NumeralReach {
    /// The longest run of `succ` in a shape.
    levels: usize,
    /// The largest numeral that a shape names.
    constant: u64,
    asks_for_steps: bool,
}

impl NumeralReach {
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
        let mut reach = NumeralReach::default();
        for shape in categories.iter().flat_map(|category| &category.shapes) {
            reach.include(shape, 0);
        }
        if reach.asks_for_steps && !are_normal {
            return None;
        }
        let mut periods = Periods { rows: Vec::new(), repeats_from: 0 };
        let mut seen = FxHashMap::default();
        for next in 0..NUMERAL_WALK {
            // Past the constants, and past 0, the last few rows alone decide the next.
            if next > reach.constant + reach.levels as u64 {
                let window = periods.rows[next as usize - reach.levels..].to_vec();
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
