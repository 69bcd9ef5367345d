//! Random numbers that a seed decides, on every platform and in every release.
//!
//! Instructors keep the seed of a problem sheet, so no crate's update may change them. The generator is Wang Yi's
//! wyrand, and a number is brought into a range by Lemire's method.

use std::ops::RangeInclusive;

pub struct WyRand {
    state: u64,
}

const INCREMENT: u64 = 0x2d35_8dcc_aa6c_78a5;
const MIXER: u64 = 0x8bb8_4b93_962e_acc9;

impl WyRand {
    pub fn with_seed(seed: u64) -> WyRand {
        WyRand { state: seed }
    }

    fn roll(&mut self) -> u64 {
        self.state = self.state.wrapping_add(INCREMENT);
        let product = u128::from(self.state) * u128::from(self.state ^ MIXER);
        product as u64 ^ (product >> 64) as u64
    }

    /// A number from 0 up to `end`, which is not 0 and is left out.
    pub fn below(&mut self, end: usize) -> usize {
        let end = end as u64;
        // Rolls that would make some numbers more likely than others are made again.
        let surplus = end.wrapping_neg() % end;
        loop {
            let product = u128::from(self.roll()) * u128::from(end);
            if product as u64 >= surplus {
                return (product >> 64) as usize;
            }
        }
    }

    pub fn within(&mut self, range: RangeInclusive<usize>) -> usize {
        range.start() + self.below(range.end() - range.start() + 1)
    }

    pub fn flip(&mut self) -> bool {
        self.roll().is_multiple_of(2)
    }

    pub fn pick<I: IntoIterator<IntoIter: ExactSizeIterator>>(&mut self, items: I) -> Option<I::Item> {
        let mut items = items.into_iter();
        if items.len() == 0 { None } else { items.nth(self.below(items.len())) }
    }

    /// The Fisher–Yates shuffle.
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for index in 1..items.len() {
            items.swap(index, self.within(0..=index));
        }
    }
}
