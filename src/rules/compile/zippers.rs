//! Which evaluation contexts can be kept as zippers (Huet, "The Zipper", 1997).
//!
//! A term has a context for each place of its hole, and building them all takes quadratic time. A zipper is the way
//! from the hole back up to the root, so the zippers of one term share their outer parts. Ours are no terms and can
//! only be plugged, so a rule gets one only if it does nothing else with its context.

use crate::rules::Primitive;
use crate::rules::code::{Avoid, Branching, Build, Code, Name, Op, Place};
use crate::term::tag;

/// Lets each operation that finds such a context give a zipper instead.
pub fn introduce(code: &mut Code) {
    for op in 0..code.ops.len() {
        if let Op::Choose(Branching::Context(split)) = &code.ops[op]
            && only_plugs(code, op)
        {
            code.ops[op] = Op::Choose(Branching::Zipper(split.clone()));
        }
    }
}

/// Whether the context that an operation finds is used for nothing but to put a term in its hole.
fn only_plugs(code: &Code, op: usize) -> bool {
    // The context is the first metavariable that is matched after the operation.
    let mut matched = code.places.iter().filter(|known| known.since > op && known.pattern.tag() == tag::META);
    let Some(context) = matched.next().filter(|known| known.since == op + 1) else { return false };
    let needs_it = |build: &Build| needs_whole(build, context.place);
    !is_used(&code.ops[op + 1..], context.place, &needs_it) && !code.outputs.iter().any(needs_it)
}

/// Whether some of these operations may look at a place, or builds a term that needs it.
pub fn is_used(ops: &[Op], wanted: Place, needs_it: &dyn Fn(&Build) -> bool) -> bool {
    let is_among = |avoids: &[Avoid]| avoids.iter().any(|avoid| avoid.place == wanted);
    ops.iter().any(|op| match op {
        Op::Head(place, _) | Op::Is(place, _) | Op::Narrow(place, _) | Op::Open { place, .. } => *place == wanted,
        Op::Same(place, build) => *place == wanted || needs_it(build),
        Op::Derive { inputs: builds, .. } | Op::Call(_, builds) | Op::Reach(_, builds) => builds.iter().any(needs_it),
        Op::Compute(build) | Op::Test(build) => needs_it(build),
        Op::Rename(scope, Name::As(name)) => *scope == wanted || *name == wanted,
        Op::Rename(scope, Name::ClearOf(avoids)) => *scope == wanted || is_among(avoids),
        Op::ForEach { columns, shared, .. } => columns.iter().chain(shared).any(needs_it),
        Op::Choose(Branching::Context(split) | Branching::Zipper(split)) => {
            split.place == wanted || is_among(&split.avoids)
        }
        Op::Choose(Branching::Sequence(place, _)) => *place == wanted,
        Op::Choose(Branching::Row { columns, .. }) => columns.contains(&wanted),
        Op::Choose(Branching::Element(list)) => needs_it(list),
        Op::Choose(Branching::General(..)) => true,
        Op::Choose(Branching::Fresh(_)) | Op::Unknown => false,
    })
}

pub fn mentions(build: &Build, wanted: Place) -> bool {
    matches!(build, Build::Copy(place) if *place == wanted) || build.parts().iter().any(|part| mentions(part, wanted))
}

/// Whether a term is built from the context in another way than by plugging it.
fn needs_whole(build: &Build, context: Place) -> bool {
    let parts = match build {
        Build::Copy(place) => return *place == context,
        Build::Apply(Primitive::Plug, parts) if matches!(parts[0], Build::Copy(_)) => &parts[1..],
        _ => build.parts(),
    };
    parts.iter().any(|part| needs_whole(part, context))
}
