//! Every limit of the program. `docs/limits.md` has the same table, and a test keeps the two equal.

/// Bytes in one input file.
pub const FILE_BYTES: usize = 16_000_000;
/// Brackets open at once in the input.
pub const NESTING: usize = 20_000;
/// Levels of a term as it is read.
pub const TERM_DEPTH: usize = 50_000;
/// Nodes of a term, with shared parts counted at each place they stand.
pub const TERM_SIZE: usize = 2_000_000;
/// The largest numeral that stands for a `succ` chain.
pub const NUMERAL: u64 = 1_000_000_000_000_000_000;
/// The largest Church numeral that can be written in digits.
pub const CHURCH_NUMERAL: u64 = 10_000;
/// Bits of one integer.
pub const INTEGER_BITS: u64 = 1_000_000;
/// Bytes of one rule.
pub const RULE_BYTES: usize = 5_000;
/// Bytes of one side condition.
pub const CONDITION_BYTES: usize = 500;
/// Categories, such as values, that look below the root of a term.
pub const CATEGORIES: usize = 23;

/// Small steps of `eval` and the stepper.
pub const STEPS: usize = 2_000_000;
/// Rules in one derivation of `eval` and the stepper.
pub const RULES: usize = 5_000_000;
/// Small steps of `trace`.
pub const TRACE_STEPS: usize = 1_000;
/// Rules in one tree of `trace`.
pub const TRACE_RULES: usize = 10_000;
/// Term nodes that `trace` prints for one input.
pub const TRACE_NODES: usize = 30_000_000;
/// Levels by which a term may grow deeper during a run.
pub const GROWTH: usize = 5_000;
/// Bits of the large numbers that a program writes.
pub const OUTPUT_BITS: u64 = 30_000_000;
/// Operations of a run: searching for a premise is four, and building a node is one.
pub const WORK: u64 = 250_000_000;
/// Term nodes that one derivation or one run keeps.
pub const MEMORY: u64 = 5_500_000;

/// Derivations of one judgment that are listed as choices.
pub const CHOICES: usize = 1_000;
/// Operations of one search for every derivation.
pub const SEARCHED: usize = 1_000_000;
/// Rules in the derivation of the type that is shown beside a running term.
pub const SIDE_RULES: usize = 20_000;
/// Terms that are explored from one term when every choice is followed.
pub const REACHABLE: usize = 500;
/// Terms that `check` enumerates.
pub const ENUMERATED: usize = 3_000_000;
/// Terms that `exercise` tries for each one that it finds.
pub const EXERCISE_TRIES: usize = 400_000;
/// Terms that `terms` lists.
pub const LISTED: u64 = 10_000_000;
/// Digits of a count that `terms --count` prints.
pub const COUNT_DIGITS: usize = 100_000;
/// Arrows in a type given to `inhabit`.
pub const TYPE_ARROWS: usize = 500;
/// Goals that `inhabit` tries.
pub const INHABIT_GOALS: usize = 2_000_000;
/// Operations of the parser of `grammar`.
pub const GRAMMAR_WORK: usize = 50_000_000;
/// Nodes of a parse tree of `grammar`.
pub const PARSE_TREE: usize = 5_000;

/// A number with its thousands set apart, as limits are named in messages.
pub fn grouped(number: impl ToString) -> String {
    let digits = number.to_string();
    let mut text = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// Runs one level of a recursive walk, moving to a new stack segment when this one is nearly full.
#[inline]
pub fn deep<T>(walk: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(96 * 1024, 4 * 1024 * 1024, walk)
}
