//! What the compiler knows of the sequences with dots in a rule: which have been matched, and which are equally long.

use crate::rules::Build;
use crate::syntax::dots::{DotsRange, Segment, Subscripted, middle_letter};
use crate::term::Term;

#[derive(Default)]
pub struct KnownColumns {
    /// For each run of dots so far, a column that is as long.
    pub lengths: Vec<(DotsExtent, Build)>,
    /// The families that are known from their first element to their last.
    pub families: Vec<(Subscripted, DotsRange)>,
    /// The first member of each family whose middle element is known.
    pub picked: Vec<Term>,
}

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
