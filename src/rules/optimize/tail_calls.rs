//! Which premises are tail calls: once one is asked, its rule needs nothing but its result.

use crate::rules::Rule;
use crate::rules::code::{Build, Op, Place};
use crate::syntax::Signature;

/// Whether the rest of a rule only tests the result of the premise at this operation, and makes its outputs of that.
pub fn is_tail_call(signature: &Signature, rule: &Rule, op: usize) -> bool {
    let Some(premise) = rule.code.premises.last().filter(|premise| premise.op == op) else { return false };
    let first_output = premise.slot + signature.judgments[premise.judgment].inputs;
    let is_in_result = |place: &Place| place.slot as usize >= first_output;
    let tests_result = |later: &Op| matches!(later, Op::Head(place, _) | Op::Is(place, _) if is_in_result(place));
    let is_of_result = |output: &Build| match output {
        Build::Copy(place) => is_in_result(place),
        Build::Constant(_) => true,
        _ => false,
    };
    !rule.raises && rule.code.ops[op + 1..].iter().all(tests_result) && rule.code.outputs.iter().all(is_of_result)
}
