//! What a file of answers says, apart from how it is laid out.

use oxc_index::IndexVec;

use super::mistake::Mistake;
use crate::engine::Halt;
use crate::rules::Formula;
use crate::syntax::{Claim, Definitions, JudgmentId, Printer, Reader, Result, Span};
use crate::teach::endings::StatedEnding;
use crate::term::{Term, tag};

oxc_index::define_index_type! { pub struct WrittenNodeId = usize; }

pub type WrittenNodes = IndexVec<WrittenNodeId, WrittenNode>;

pub struct Work {
    /// In the order of the file.
    pub parts: Vec<WorkPart>,
    /// The judgments of all its trees.
    pub nodes: WrittenNodes,
    /// The lines that were taken for prose.
    pub prose: Vec<Span>,
    /// Prints terms as the file writes them.
    pub printer: Printer,
}

pub struct WorkPart {
    pub place: Span,
    pub boundary: Boundary,
    pub content: WorkContent,
}

/// What stands between a part and the one before it, from the least to the most.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Boundary {
    #[default]
    None,
    /// A blank line.
    BlankLine,
    /// A letter such as `b)`, a word such as `Therefore`, or prose.
    Item,
    /// A title such as `Exercise 2`.
    Title,
}

pub enum WorkContent {
    /// A term with no arrow before it.
    Start(WrittenConfiguration),
    Link(SequenceLink),
    Tree(WrittenTree),
    /// `step 2 · E-Pred`, as `trace` prints it.
    StepTitle {
        is_first: bool,
        citation: Citation,
    },
    Remark(Remark),
    /// What is wrong whatever the rules are, such as a tree that rests on itself.
    Mistake(Mistake),
}

/// The inputs of a step as they were written. A state may be left out.
#[derive(Clone)]
pub struct WrittenInputs {
    pub terms: Vec<Option<Term>>,
}

/// A term of a sequence, with any state beside it.
#[derive(Clone)]
pub struct WrittenConfiguration {
    pub place: Span,
    /// Its reading as the inputs of each small-step judgment that can read it.
    pub readings: Vec<(JudgmentId, WrittenInputs)>,
    /// The term, where that is all that is written.
    pub term: Option<Term>,
    /// The term before the substitution at its root was carried out, if it was written with any.
    pub unsubstituted: Option<Term>,
}

/// A link of a sequence: an arrow or a `=`, and the term that it leads to.
#[derive(Clone)]
pub struct SequenceLink {
    pub steps: Steps,
    /// The judgments whose sign it is, each with the label on it.
    pub signs: Vec<(JudgmentId, Option<Term>)>,
    pub target: WrittenConfiguration,
    pub citation: Citation,
}

/// How many steps a link stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Steps {
    /// The same term: renamed, unfolded, or with a substitution carried out.
    None,
    One,
    Exactly(usize),
    AtLeastOne,
    Any,
}

/// The reason that is given for a step or a judgment.
#[derive(Clone, Default)]
pub struct Citation {
    pub place: Span,
    pub rules: Vec<String>,
    /// Numbers of lines, and names of parts such as `D1`.
    pub references: Vec<String>,
    /// It says that the term stays the same, as `α` and `by definition` do.
    pub is_rewriting: bool,
    pub conditions: Vec<Condition>,
}

/// A side condition that is written out.
#[derive(Clone)]
pub struct Condition {
    pub place: Span,
    pub text: String,
    /// One that calls a function cannot be read, and is right only as the rule prints it.
    pub formula: Result<Formula>,
}

pub struct WrittenTree {
    pub root: WrittenNodeId,
    /// It is written with braces, so no step need follow it.
    pub stands_alone: bool,
    /// It is one line, which also reads as a step of a sequence.
    pub as_link: Option<Box<OneLineStep>>,
}

pub type OneLineStep = (WrittenConfiguration, SequenceLink);

pub struct WrittenNode {
    pub place: Span,
    pub claim: Claim,
    pub citation: Citation,
    pub premises: Vec<WrittenNodeId>,
    /// The limit that stopped the search for its premises among the lines above it.
    pub halt: Option<Halt>,
    pub justification: Justification,
    pub failure: Option<FailureMark>,
}

/// What a line of a tree gives as its reason.
#[derive(Clone, Copy, PartialEq)]
pub enum Justification {
    Rule,
    /// Its one premise is the same judgment, derived elsewhere in the file.
    Reference,
    /// It is left for later, as `judgment ?`.
    Postponed,
    /// Its derivation is cut short, as by `⋮ 12 rules`.
    Elided,
}

/// The mark at the judgment where a tree fails.
#[derive(Clone, Copy, PartialEq)]
pub enum FailureMark {
    /// `✗`
    Underivable,
    /// `, not Bool`: it holds, but its conclusion needs another result.
    Unwanted,
    /// `, not 2 as claimed`
    NotAsClaimed,
}

/// What is said of the work before it, such as `value after 2 steps: 0`.
#[derive(Clone)]
pub struct Remark {
    pub ending: StatedEnding,
    pub steps: Option<usize>,
    /// The terms and the state that it names.
    pub terms: Vec<Term>,
    pub claim: Option<Claim>,
}

impl WrittenInputs {
    pub fn of(terms: &[Term]) -> WrittenInputs {
        WrittenInputs { terms: terms.iter().cloned().map(Some).collect() }
    }

    /// All its terms, unless one is left out.
    pub fn whole(&self) -> Option<Vec<Term>> {
        self.terms.iter().cloned().collect()
    }

    /// Its terms, with a `?` for each that is left out.
    pub fn with_blanks(&self) -> Vec<Term> {
        self.terms.iter().map(|term| term.clone().unwrap_or(Term::constant(tag::BLANK))).collect()
    }

    /// Reads what a step starts from or arrives at.
    pub fn read(reader: &Reader, definitions: &mut Definitions, span: Span, step: JudgmentId) -> Result<WrittenInputs> {
        let read = |reader: &Reader| {
            let terms = reader.configuration(span.clone(), step)?;
            Ok((terms.iter().flatten().cloned().collect::<Vec<_>>(), terms))
        };
        let (_, mut terms) = reader.words_or_letters(definitions, span.clone(), read, |(written, _)| written)?;
        for term in terms.iter_mut().flatten() {
            *term = definitions.unfold(reader, term, &span)?.substituted();
        }
        Ok(WrittenInputs { terms })
    }
}

impl WrittenConfiguration {
    pub fn reading(&self, step: JudgmentId) -> Option<&WrittenInputs> {
        self.readings.iter().find(|(judgment, _)| *judgment == step).map(|(_, written)| written)
    }
}

impl SequenceLink {
    /// The label on the arrow, if that is the sign of this judgment.
    pub fn label(&self, step: JudgmentId) -> Option<Option<&Term>> {
        self.signs.iter().find(|(judgment, _)| *judgment == step).map(|(_, label)| label.as_ref())
    }
}

impl Citation {
    pub fn is_empty(&self) -> bool {
        self.rules.is_empty() && self.references.is_empty() && !self.is_rewriting && self.conditions.is_empty()
    }

    /// Adds a reason that is written further on.
    pub fn append(&mut self, later: Citation) {
        if !later.rules.is_empty() || self.rules.is_empty() {
            self.place = later.place;
        }
        self.rules.extend(later.rules);
        self.references.extend(later.references);
        self.is_rewriting |= later.is_rewriting;
        self.conditions.extend(later.conditions);
    }
}

/// Whether a term has a `?`.
pub fn has_blank(term: &Term) -> bool {
    term.subterms().any(|part| part.tag() == tag::BLANK)
}
