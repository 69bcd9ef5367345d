//! A production: one form as the parser uses it.
//!
//! Precedence is a filter on readings, as in SDF, and not a layering of the grammar. It applies only where two
//! productions compete for an operand, which is at their ends.

use super::id_set::IdSet;
use super::vocabulary::TerminalId;
use crate::syntax::{Associativity, JudgmentId, Precedence, Primitive, SortId};
use crate::term::{Symbol, Term};

oxc_index::define_index_type! { #[derive(Default)] pub struct PhraseKindId = u32; }
oxc_index::define_index_type! { #[derive(Default)] pub struct ProductionId = u32; }
oxc_index::define_index_type! { pub struct HoleKindsId = u32; }

/// What some words have been read as. These are the grammar's nonterminals.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum PhraseKind {
    Root(Symbol),
    Metavariable(SortId),
    /// The `?` of an output, which fits any hole.
    Blank,
    /// A defined name, in a category that has no names of its own.
    Defined,
    Map(SortId),
    /// A map with no braces.
    BareMap(SortId),
    Bindings(SortId),
    Judgment(JudgmentId),
    /// The inputs of a judgment, alone.
    Configuration(JudgmentId),
    /// The sign of a step, with its labels.
    Arrow(JudgmentId),
    /// A side condition, a formula in one, and a term that is the operand of either.
    Condition,
    Formula,
    Operand,
    /// Any word of a side condition, such as the name of a category.
    Word,
}

/// What fits a hole.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct HoleKinds {
    pub kinds: IdSet<PhraseKindId>,
    /// The metavariables among them whose categories fit only in part.
    pub loose: IdSet<PhraseKindId>,
    /// What an error says is needed.
    pub sort: Option<SortId>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum ProductionSymbol {
    Terminal(TerminalId),
    Hole(HoleKindsId),
    /// Whatever could stand in the place of the whole, as between parentheses.
    Inner,
}

#[derive(Clone, Copy)]
pub enum ResultKind {
    Kind(PhraseKindId),
    /// The kind of one of its holes.
    Like(usize),
}

/// How a node's term is made from those of its holes.
#[derive(Clone)]
pub enum SemanticAction {
    /// The pattern, with the term of each hole in the place of its metavariable.
    Fill { pattern: Term, holes: Vec<Term> },
    /// A list of bindings, which the map around it reads.
    Bindings,
    /// The bindings in the last hole are added to the map in the first, if there are two. The tag says how in a rule.
    Map(Symbol),
    /// A part of a side condition is no term.
    None,
}

#[derive(Clone, Copy, PartialEq)]
pub enum ProductionOrigin {
    Declared,
    Sugar {
        is_abstract: bool,
    },
    Parentheses,
    /// One of the `SUBSTITUTIONS`.
    Substitution(usize),
    Update(UpdateNotation),
    /// `σ(x)`, `E[e]` or a call of a function, which only a rule may write.
    InRules,
    Arithmetic,
    Dots,
    /// A judgment that is made from the grammar.
    Generated,
    /// A step with one `?` for its outputs.
    Question,
    /// A form of side conditions, and the step from a term to an operand of one.
    Condition(Primitive),
    Operand,
    Shared,
}

/// The ways to write a changed map: `[σ | x : n]`, `σ[x ↦ n]`, `σ[n/x]` and `[x ↦ n]σ`.
#[derive(Clone, Copy, PartialEq)]
pub enum UpdateNotation {
    Bar,
    Postfix,
    Slash,
    Prefix,
}

#[derive(Clone)]
pub struct Production {
    pub symbols: Vec<ProductionSymbol>,
    pub makes: ResultKind,
    pub action: SemanticAction,
    pub origin: ProductionOrigin,
    pub level: Option<Precedence>,
    /// Of two readings, the one that costs less is taken.
    pub cost: u32,
    /// The form as its author wrote it, and with `…` for each term.
    pub written: String,
    pub shape: String,
    /// The kinds of node with which its text can start, and end.
    pub left_corners: IdSet<PhraseKindId>,
    pub right_corners: IdSet<PhraseKindId>,
    /// The terminals that can follow its first hole.
    pub after_first_hole: IdSet<TerminalId>,
    /// The longer productions that start as this one does, as `if … then … else …` does.
    pub longer: Vec<ProductionId>,
}

impl ProductionSymbol {
    pub fn terminal(&self) -> Option<TerminalId> {
        if let ProductionSymbol::Terminal(terminal) = self { Some(*terminal) } else { None }
    }
}

impl Production {
    /// Whether a node of this production is among these kinds.
    fn is_among(&self, kinds: &IdSet<PhraseKindId>) -> bool {
        match self.makes {
            ResultKind::Kind(kind) => kinds.contains(kind),
            ResultKind::Like(_) => !kinds.is_clear(),
        }
    }

    pub fn is_of(&self, kind: PhraseKindId) -> bool {
        matches!(self.makes, ResultKind::Kind(made) if made == kind)
    }

    pub fn terminals(&self) -> impl Iterator<Item = TerminalId> {
        self.symbols.iter().filter_map(ProductionSymbol::terminal)
    }

    /// Whether it leaves an `else` to the longer form that starts at the same `if`, as a form marked `right` does.
    pub fn yields_to_longer(&self) -> bool {
        self.level.is_some_and(|level| level.associativity == Associativity::Right)
    }

    fn levels(&self, other: &Production) -> Option<(Precedence, Precedence)> {
        self.level.zip(other.level).filter(|(ours, other)| ours.is_comparable(*other))
    }

    /// Whether its last hole could hold `next`, at the end or else at the start, as `b ? e : e` holds the `<` of another.
    fn could_take(&self, next: &Production) -> bool {
        next.is_among(&self.right_corners) || (self.is_among(&self.right_corners) && next.is_among(&self.left_corners))
    }

    /// Whether it may end the first operand of `next`, when its own last hole could have taken `next` instead.
    pub fn may_precede(&self, next: &Production) -> bool {
        let Some((ours, other)) = self.levels(next).filter(|_| self.could_take(next)) else { return true };
        match ours.associativity {
            _ if ours.rank != other.rank => ours.rank > other.rank,
            Associativity::Left => true,
            Associativity::Unmarked => self.is_among(&self.left_corners),
            Associativity::Right | Associativity::None => false,
        }
    }

    /// Whether `next` may start its last operand, when the first hole of `next` could have taken this instead.
    pub fn may_contain(&self, next: &Production) -> bool {
        let Some((ours, other)) = self.levels(next).filter(|_| self.is_among(&next.left_corners)) else { return true };
        if ours.rank != other.rank {
            return other.rank > ours.rank;
        }
        matches!(ours.associativity, Associativity::Right | Associativity::Unmarked)
    }

    /// Whether it is sure to be read as ending the first operand of `next`.
    pub fn surely_precedes(&self, next: &Production) -> bool {
        !self.could_take(next) || (self.may_precede(next) && !self.may_contain(next))
    }

    /// Whether `next` is sure to be read as starting its last operand.
    pub fn surely_contains(&self, next: &Production) -> bool {
        !self.is_among(&next.left_corners) || (self.may_contain(next) && !self.may_precede(next))
    }
}
