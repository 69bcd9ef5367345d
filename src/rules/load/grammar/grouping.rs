//! How an alternative that is made of several forms groups. `v ::= cons v v` is `(cons v) v` where `e e` is marked `left`.
//!
//! Levels belong to constructors, which are known only once the restatements are. So such an alternative is derived
//! twice: first in any way, and then as the levels say.

use std::cmp::Ordering;

use oxc_index::IndexVec;

use super::productions::Drafts;
use super::subgrammar as restatement;
use super::subgrammar::{Restatement, original};
use crate::rules::file::FileFormat;
use crate::syntax::{Associativity, Constructor, Precedence, Result, Signature, SortId};
use crate::term::Symbol;

/// Which of two forms takes the operand that stands between them.
#[derive(Clone, Copy, PartialEq)]
enum OperandSide {
    Left,
    Right,
}

struct Grouping<'a> {
    drafts: &'a Drafts<'a>,
    restated: &'a [Option<Restatement>],
    signature: &'a Signature,
    /// What to do where the levels do not say.
    unsettled: OperandSide,
}

/// A form, with what stands in its holes.
type Applied<'d> = (usize, &'d [Restatement]);

/// Derives again each alternative in which two forms compete for an operand, and refuses one that has two readings.
pub fn settle(
    drafts: &Drafts,
    primitives: &IndexVec<SortId, Vec<Symbol>>,
    restated: &mut [Option<Restatement>],
    signature: &Signature,
) -> Result<()> {
    let open: Vec<_> =
        (0..restated.len()).filter(|&draft| restated[draft].as_ref().is_some_and(|it| is_open(drafts, it))).collect();
    if open.is_empty() {
        return Ok(());
    }
    let [left, right] = [OperandSide::Left, OperandSide::Right].map(|unsettled| {
        let grouping = Grouping { drafts, restated, signature, unsettled };
        restatement::find_again(drafts, primitives, &open, &|form, holes| grouping.allows((form, holes)))
    });
    for ((index, left), right) in open.into_iter().zip(left?).zip(right?) {
        let draft = &drafts.forms[index];
        if left.is_some() && right.is_some() && left != right && draft.file.format == FileFormat::Second {
            let error = draft.error(format!("`{}` can be grouped in two ways", draft.file.text(&draft.span)));
            return Err(error.help("add parentheses, or give the forms in it their levels and a mark such as `left`"));
        }
        if let Some(grouped) = left.or(right) {
            restated[index] = Some(grouped);
        }
    }
    Ok(())
}

/// Whether two of the forms in it have one operand between them, so that it could be grouped in another way.
pub fn is_open(drafts: &Drafts, derived: &Restatement) -> bool {
    match derived {
        Restatement::Form(form, holes) => {
            let has_rival = |side| rivals(drafts, (*form, holes), side).next().is_some();
            has_rival(OperandSide::Left)
                || has_rival(OperandSide::Right)
                || holes.iter().any(|inner| is_open(drafts, inner))
        }
        Restatement::Group(inner) => is_open(drafts, inner),
        Restatement::Hole(_) | Restatement::Literal(_) => false,
    }
}

/// The forms in the operand on one side of a form whose own operands reach up to it.
fn rivals<'d>(drafts: &'d Drafts, outer: Applied<'d>, side: OperandSide) -> impl Iterator<Item = Applied<'d>> {
    let operand = |(form, holes): Applied<'d>, side: OperandSide| match side {
        OperandSide::Left => drafts.forms[form].form.first_hole().and(holes.first()),
        OperandSide::Right => drafts.forms[form].form.last_hole().and(holes.last()),
    };
    let applied = |derived: Option<&'d Restatement>| match derived? {
        Restatement::Form(form, holes) if !drafts.is_link(*form) => Some((*form, &holes[..])),
        _ => None,
    };
    let facing = if side == OperandSide::Left { OperandSide::Right } else { OperandSide::Left };
    let first = applied(operand(outer, side)).filter(|_| !drafts.is_link(outer.0));
    std::iter::successors(first, move |&inner| applied(operand(inner, facing)))
        .take_while(move |&inner| operand(inner, facing).is_some())
}

impl Grouping<'_> {
    fn allows(&self, outer: Applied) -> bool {
        rivals(self.drafts, outer, OperandSide::Left).all(|inner| self.taker(inner, outer) != Some(OperandSide::Right))
            && rivals(self.drafts, outer, OperandSide::Right)
                .all(|inner| self.taker(outer, inner) != Some(OperandSide::Left))
    }

    /// As the parser decides it. With `None`, the categories of the holes leave no choice.
    fn taker(&self, left: Applied, right: Applied) -> Option<OperandSide> {
        let (first, second) = (self.constructor(left.0)?, self.constructor(right.0)?);
        let sorts = &self.signature.sorts;
        if !sorts[first.form.last_hole()?.sort].admits(second.tag)
            || !sorts[second.form.first_hole()?.sort].admits(first.tag)
        {
            return None;
        }
        let (ours, other) = (self.level(first, left.1)?, self.level(second, right.1)?);
        Some(match (ours.rank.cmp(&other.rank), ours.associativity) {
            _ if !ours.is_comparable(other) => self.unsettled,
            (Ordering::Greater, _) | (Ordering::Equal, Associativity::Left) => OperandSide::Left,
            (Ordering::Less, _) | (Ordering::Equal, Associativity::Right) => OperandSide::Right,
            (Ordering::Equal, Associativity::None | Associativity::Unmarked) => self.unsettled,
        })
    }

    fn constructor(&self, form: usize) -> Option<&Constructor> {
        self.signature.constructor(self.drafts.forms[original(self.restated, form)].tag?)
    }

    /// That of `e op e` is its operator's.
    fn level(&self, constructor: &Constructor, holes: &[Restatement]) -> Option<Precedence> {
        let of_operator = constructor.operators.as_ref().and_then(|operators| {
            let Restatement::Form(operator, _) = holes.get(operators.argument)? else { return None };
            let tag = self.constructor(*operator)?.tag;
            operators.levels.iter().find(|(other, _)| *other == tag).map(|(_, level)| *level)
        });
        of_operator.or(constructor.form.level)
    }
}
