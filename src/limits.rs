//! Every limit of the program. `docs/reference/limits.md` gives those that users meet, and a test checks its figures.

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
/// Words and symbols of one item of a file.
pub const WORDS: usize = 1_000_000;
/// Operations of the parser on one item, before those that its words add.
pub const READING: usize = 2_000_000;
/// Operations of the parser that each word or symbol adds to that.
pub const READING_A_WORD: usize = 150;
/// Notes and warnings that are shown for one file. More would bury the results.
pub const NOTES: usize = 10;
/// Mistakes that are shown for one file. The others are counted.
pub const MISTAKES: usize = 50;
/// Unknown names for which a definition of nearly that name, or a flag that adds them, is sought.
pub const TYPOS: usize = 100;
/// Names that are listed for one result, when many definitions are that term.
pub const SYNONYMS: usize = 20;
/// Alternatives, judgments and sugars of a language.
pub const FORMS: usize = 1_000;
/// Terminals and holes of one form.
pub const FORM_PARTS: usize = 40;
/// Categories of a language.
pub const SORTS: usize = 200;
/// Operations spent on finding which alternatives write the same form.
pub const COMPARING: usize = 20_000_000;
/// Digits of a number in a flag or at a prompt.
pub const TYPED_DIGITS: usize = 100_000;
/// Categories, such as values, that look below the root of a term.
pub const CATEGORIES: usize = 23;

/// Small steps of `eval` and the stepper.
pub const STEPS: usize = 2_000_000;
/// Rules in one derivation of `eval` and the stepper.
pub const RULES: usize = 5_000_000;
/// Rules in all the steps of one run that the kernel checks.
pub const AUDITED: usize = 8_000_000;
/// Small steps of `trace`.
pub const TRACE_STEPS: usize = 1_000;
/// Rules in one tree of `trace`.
pub const TRACE_RULES: usize = 10_000;
/// Term nodes that `trace` prints for one input.
pub const TRACE_NODES: usize = 30_000_000;
/// Nodes that count there for each level of a term that a step splits, since showing the step splits it many times.
pub const SPLIT_WEIGHT: usize = 600;
/// Bytes of a web page. To stay within them it lists steps in short, and where that is not enough it says so.
pub const PAGE_BYTES: usize = 2_000_000;
/// Levels by which a term may grow deeper during a run.
pub const GROWTH: usize = 5_000;
/// Bits of the large numbers that a program writes.
pub const OUTPUT_BITS: u64 = 30_000_000;
/// Operations of a run: searching for a premise is four, and building a node is one.
pub const WORK: u64 = 250_000_000;
/// Term nodes that one derivation or one run keeps.
pub const MEMORY: u64 = 5_500_000;

/// Calls of functions, one inside the other.
pub const CALLS: usize = 100_000;

/// The most variables of a written type scheme that may stand in any order.
pub const ARRANGED_NAMES: usize = 6;

/// Derivations of one judgment that are listed as choices.
pub const CHOICES: usize = 1_000;
/// Operations of a search on the side: for the choices of a step, or for why a rule does not apply.
pub const SEARCHED: u64 = 4_000_000;
/// Rules of a tree for which the stepper looks for other derivations before `c` is pressed.
pub const SEARCHED_SIZE: usize = 2_000;
/// Operations of that look, in a mode with one derivation.
pub const GLANCED: u64 = 40_000;
/// Operations spent on finding the subterm that is to blame for a goal with no derivation.
pub const EXPLAINED: u64 = 20_000_000;
/// Goals, one inside the other, through which that subterm is looked for.
pub const EXPLAINED_DEPTH: usize = 100_000;
/// Goals, one inside the other, through which the way into a cycle is shown.
pub const CYCLE_DEPTH: usize = 200;
/// Iterative deepening may do the work of a run, divided by this.
pub const DEEPENING_SHARE: u64 = 8;
/// Goals whose answers a search keeps in case they come again. Past that it derives them again.
pub const TABLED: usize = 200_000;
/// Levels of the shapes that an unknown type is given, to put it in a category.
pub const NARROWING: usize = 3;
/// The largest numeral that is walked: for the holes of a context, or for categories that do not repeat before it.
pub const NUMERAL_WALK: u64 = 100_000;
/// Rules in the derivation of the type that is shown beside a running term.
pub const SIDE_RULES: usize = 20_000;
/// Terms that are explored from one term when every choice is followed.
pub const REACHABLE: usize = 500;
/// Terms of a reduction graph.
pub const GRAPH_TERMS: usize = 2_000;
/// Operations of the search for a reduction graph, for each term that it may have.
pub const GRAPH_WORK: u64 = 10_000;
/// Terms of an incomplete graph that text shows in full.
pub const PRINTED_TERMS: usize = 100;
/// Terms that are shown at first of a graph that is incomplete and large: those nearest to its start.
pub const NEAREST_TERMS: usize = 12;
/// Terms of a graph that the stepper opens whole.
pub const STEPPER_TERMS: usize = 100;
/// Operations of the search for that graph, for each term that it may have.
pub const STEPPER_WORK: u64 = 2_000;
/// Places in the drawing of a graph: one for each term, and one for each layer that an edge enters.
pub const DRAWN_PLACES: usize = 3_000;
/// Columns of one term in a graph, except in JSON.
pub const GRAPH_COLUMNS: usize = 600;
/// Operations of one search of `check`, for each term that may be explored.
pub const CHECKED_WORK: u64 = 400;
/// How many times as far `check` explores the smallest term that it cannot decide.
pub const RETRY_FACTOR: usize = 20;
/// Once termination is undecided for one term, `check` divides its budget by this.
pub const UNDECIDED_DIVISOR: usize = 8;
/// Steps for which `check` follows a random well-typed term.
pub const FOLLOWED: usize = 20;
/// Well-typed terms that `check` draws to find a smaller counterexample than the one it has.
pub const REDRAWN: usize = 20_000;
/// The size up to which `check` enumerates when it is given none.
pub const USUAL_SIZE: usize = 7;
/// Terms that `check` enumerates when it is given no size.
pub const USUAL_TERMS: u64 = 1_500_000;
/// Terms that `check --size` enumerates.
pub const ENUMERATED: usize = 3_000_000;
/// Places of a term at which it is changed or shrunk, or among which a redex is picked.
pub const PLACES: usize = 2_000;
/// Numbers of a written state that `grade` tries as the one that was read.
pub const STORED_INPUTS: usize = 100;
/// Lines over which one step or one judgment of an answer may be wrapped.
pub const ENTRY_LINES: usize = 200;
/// Wrong places at which `grade` may try to divide a line into steps, since a term may have arrows of its own.
pub const SPLITS: usize = 200;
/// Orders of written premises that `grade` tries for one rule.
pub const ARRANGEMENTS: usize = 2_000;
/// Operations of the run of a term that `exercise` tries.
pub const EXERCISE_WORK: u64 = 100_000;
/// Terms that `exercise` tries for each one that it finds.
pub const EXERCISE_TRIES: usize = 400_000;
/// The same for `practice`, when neither `--steps` nor `--uses` is given.
pub const PRACTICE_TRIES: usize = 50_000;
/// Terms that `terms` lists.
pub const LISTED: u64 = 10_000_000;
/// The last of the sets `S1`, `S2`, … that `terms` lists. Each is made from all those before it, however small it is.
pub const HIGHEST_LISTED: u64 = 1_000;
/// Digits of a count that `terms --count` prints.
pub const COUNT_DIGITS: usize = 100_000;
/// Arrows in a type given to `inhabit`.
pub const TYPE_ARROWS: usize = 500;
/// Goals that `inhabit` tries.
pub const INHABIT_GOALS: usize = 2_000_000;
/// Nodes of the term that `inhabit` shows.
pub const INHABITANT_SIZE: usize = 200_000;
/// Operations of the parser of `grammar`.
pub const GRAMMAR_WORK: usize = 50_000_000;
/// Alternatives that the ranges of a grammar stand for, all together.
pub const GRAMMAR_RANGES: usize = 10_000;
/// Brackets of EBNF inside each other.
pub const GRAMMAR_NESTING: usize = 50;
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
/// In WebAssembly the call stack belongs to the browser, so this cannot grow it.
#[inline]
pub fn deep<T>(walk: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(96 * 1024, 4 * 1024 * 1024, walk)
}
