//! Which runs of dots in a rule are equally long.

use crate::syntax::dots::{DotsRange, Segment, middle_letter};

/// The elements that a run stands for, with the letters that say how many they are.
#[derive(Clone, Copy)]
pub struct DotsExtent {
    pub range: DotsRange,
    /// The `j` and the `n` of `a1 … aj … an`. The middle element need not have a subscript.
    middle: Option<char>,
    last: char,
}

impl DotsExtent {
    pub fn whole(last: char) -> DotsExtent {
        DotsExtent { range: DotsRange::Whole(last), middle: None, last }
    }

    /// That of one segment of a sequence, if it is a run.
    pub fn of(segments: &[Segment], index: usize) -> Option<DotsExtent> {
        let Segment::Run { range, .. } = segments[index] else { return None };
        let before = match range {
            DotsRange::Whole(last) => return Some(DotsExtent::whole(last)),
            DotsRange::Before => index,
            DotsRange::After(_) => index - 2,
        };
        match &segments[before..] {
            [
                Segment::Run { pattern, .. },
                Segment::One(middle),
                Segment::Run { range: DotsRange::After(last), .. },
                ..,
            ] => Some(DotsExtent { range, middle: middle_letter(middle, pattern), last: *last }),
            _ => None,
        }
    }

    pub fn is_as_long_as(self, other: DotsExtent) -> bool {
        self.range == other.range
            && self.middle.zip(other.middle).map_or(self.last == other.last, |(ours, theirs)| ours == theirs)
    }
}
