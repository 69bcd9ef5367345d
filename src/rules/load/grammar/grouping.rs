//! How an alternative of several forms groups. `v ::= cons v v` is `(cons v) v` where `e e` is marked `left`.
//!
//! Levels belong to constructors, which are known only once the embeddings are. So such an alternative is embedded
//! twice: first in any way, and then as the levels say.

use std::cmp::Ordering;

use super::productions::{AlternativeId, Embedding, Productions};
use super::subgrammar;
use crate::syntax::{Associativity, Constructor, Precedence, Result, Signature};

/// Which of two forms takes the operand that stands between them.
#[derive(Clone, Copy, PartialEq)]
enum OperandSide {
    Left,
    Right,
}

struct Grouping<'a> {
    productions: &'a Productions<'a>,
    signature: &'a Signature,
    /// What to do where the levels do not say.
    unsettled: OperandSide,
}

/// A form, with what stands in its holes.
type Applied<'d> = (AlternativeId, &'d [Embedding]);

/// Embeds again each alternative in which two forms compete for an operand, and refuses one that has two readings.
pub fn settle(productions: &mut Productions, signature: &Signature) -> Result<()> {
    let open: Vec<_> = productions.alternatives.indices().filter(|&id| !is_settled(productions, id)).collect();
    if open.is_empty() {
        return Ok(());
    }
    let [left, right] = [OperandSide::Left, OperandSide::Right].map(|unsettled| {
        let grouping = Grouping { productions, signature, unsettled };
        subgrammar::embeddings(productions, &open, &|form, holes| grouping.allows((form, holes)))
    });
    for ((id, left), right) in open.into_iter().zip(left?).zip(right?) {
        let raw = &mut productions.alternatives[id];
        if left.is_some() && right.is_some() && left != right && raw.file.features.exact_forms {
            let error = raw.error(format!("`{}` can be grouped in two ways", raw.text()));
            return Err(error.help("add parentheses, or give the forms in it their levels and a mark such as `left`"));
        }
        raw.embedding = left.or(right).or(raw.embedding.take());
    }
    Ok(())
}

/// Whether an alternative means the same under any levels.
pub fn is_settled(productions: &Productions, id: AlternativeId) -> bool {
    productions[id].embedding.as_ref().is_none_or(|embedding| !is_open(productions, embedding))
}

/// Whether two of the forms in it have one operand between them, so that it could be grouped in another way.
fn is_open(productions: &Productions, derived: &Embedding) -> bool {
    match derived {
        Embedding::Form(form, holes) => {
            let has_rival = |side| rivals(productions, (*form, holes), side).next().is_some();
            has_rival(OperandSide::Left)
                || has_rival(OperandSide::Right)
                || holes.iter().any(|inner| is_open(productions, inner))
        }
        Embedding::Group(inner) => is_open(productions, inner),
        Embedding::Hole(_) | Embedding::Literal(_) => false,
    }
}

/// The forms in the operand on one side of a form whose own operands reach up to it.
fn rivals<'d>(
    productions: &'d Productions,
    outer: Applied<'d>,
    side: OperandSide,
) -> impl Iterator<Item = Applied<'d>> {
    let operand = |(form, holes): Applied<'d>, side: OperandSide| match side {
        OperandSide::Left => productions[form].form.first_hole().and(holes.first()),
        OperandSide::Right => productions[form].form.last_hole().and(holes.last()),
    };
    let applied = |derived: Option<&'d Embedding>| match derived? {
        Embedding::Form(form, holes) if !productions[*form].is_link => Some((*form, &holes[..])),
        _ => None,
    };
    let facing = if side == OperandSide::Left { OperandSide::Right } else { OperandSide::Left };
    let first = applied(operand(outer, side)).filter(|_| !productions[outer.0].is_link);
    std::iter::successors(first, move |&inner| applied(operand(inner, facing)))
        .take_while(move |&inner| operand(inner, facing).is_some())
}

impl Grouping<'_> {
    fn allows(&self, outer: Applied) -> bool {
        rivals(self.productions, outer, OperandSide::Left)
            .all(|inner| self.taker(inner, outer) != Some(OperandSide::Right))
            && rivals(self.productions, outer, OperandSide::Right)
                .all(|inner| self.taker(outer, inner) != Some(OperandSide::Left))
    }

    /// Which form takes the operand between them, as the parser decides it. With `None`, their holes leave no choice.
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

    fn constructor(&self, form: AlternativeId) -> Option<&Constructor> {
        self.signature.constructor(self.productions.declaring(form).tag?)
    }

    /// That of `e op e` is its operator's.
    fn level(&self, constructor: &Constructor, holes: &[Embedding]) -> Option<Precedence> {
        let of_operator = constructor.operators.as_ref().and_then(|operators| {
            let Embedding::Form(operator, _) = holes.get(operators.argument)? else { return None };
            let tag = self.constructor(*operator)?.tag;
            operators.levels.iter().find(|(other, _)| *other == tag).map(|(_, level)| *level)
        });
        of_operator.or(constructor.form.level)
    }
}
