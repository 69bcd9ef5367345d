//! Which runs of dots in a rule are equally long.

use crate::syntax::dots::{Range, Segment, middle_letter};

/// The elements that a run stands for, with the letters that say how many they are.
#[derive(Clone, Copy)]
pub struct Extent {
    pub range: Range,
    /// The `j` and the `n` of `a1 … aj … an`. The middle element need not have a subscript.
    middle: Option<char>,
    last: char,
}

impl Extent {
    pub fn whole(last: char) -> Extent {
        Extent { range: Range::Whole(last), middle: None, last }
    }

    /// That of one segment of a sequence, if it is a run.
    pub fn of(segments: &[Segment], index: usize) -> Option<Extent> {
        let Segment::Run { range, .. } = segments[index] else { return None };
        let before = match range {
            Range::Whole(last) => return Some(Extent::whole(last)),
            Range::Before => index,
            Range::After(_) => index - 2,
        };
        match &segments[before..] {
            [
                Segment::Run { pattern, .. },
                Segment::One(middle),
                Segment::Run { range: Range::After(last), .. },
                ..,
            ] => Some(Extent { range, middle: middle_letter(middle, pattern), last: *last }),
            _ => None,
        }
    }

    pub fn is_as_long_as(self, other: Extent) -> bool {
        self.range == other.range
            && self.middle.zip(other.middle).map_or(self.last == other.last, |(ours, theirs)| ours == theirs)
    }
}
