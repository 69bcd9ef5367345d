//! The chart: the readings of a text that have been found, and what could have come where they stop.

use std::ops::Range;
use std::rc::Rc;

use oxc_index::IndexVec;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::lattice::TokenLattice;
use crate::syntax::table::{
    ContextId, IdSet, ParseContext, ParseTable, PhraseKind, PhraseKindId, Production, ProductionId,
};
use crate::syntax::{Span, Word};

oxc_index::define_index_type! { pub struct ChartNodeId = u32; }

/// A reading of the words in a range.
#[derive(Clone)]
pub struct ChartNode {
    pub kind: PhraseKindId,
    /// A leaf has none.
    pub production: Option<ProductionId>,
    pub children: SmallVec<[ChartNodeId; 4]>,
    pub start: u32,
    pub end: u32,
    pub cost: u32,
    /// The loosest production whose last hole ends where this node does, with no parenthesis between.
    /// Precedence decides by it which operators may take this node as their first operand.
    pub open_end: Option<ProductionId>,
    /// Another reading that costs the same.
    pub alternative: Option<ChartNodeId>,
}

/// Why the parser gave up.
#[derive(Clone, Copy, PartialEq)]
pub enum ParseLimit {
    Work,
    Depth,
}

/// A symbol that could have come at the place where the text goes wrong.
pub struct Expected {
    pub production: ProductionId,
    /// How many symbols of the production have been read.
    pub dot: usize,
    /// Where the production starts.
    pub start: usize,
}

/// A hole whose reading came as far as that place.
pub struct PartialHole {
    pub context: Rc<ParseContext>,
    pub start: usize,
    /// What was read up to there fits the hole.
    pub fits: bool,
}

pub struct Chart<'a> {
    pub table: &'a ParseTable,
    pub words: &'a [Word<'a>],
    pub lattice: &'a TokenLattice,
    /// The productions that may be used.
    pub enabled: IdSet<ProductionId>,
    /// `-1` is read as an operator before a number, where it can be.
    pub minus_is_operator: bool,
    pub nodes: IndexVec<ChartNodeId, ChartNode>,
    /// The readings of each context and place, as a range of `lists`.
    pub found: FxHashMap<(ContextId, u32), Range<u32>>,
    pub lists: Vec<ChartNodeId>,
    pub work: usize,
    pub depth: usize,
    pub limit_reached: Option<ParseLimit>,
    /// The place up to which some reading has come.
    pub furthest: usize,
    /// That place, when a text with no reading is parsed again. The fields below record what could have come there.
    pub failure_place: Option<usize>,
    pub expected: Vec<Expected>,
    /// The productions whose first operand could have ended there.
    pub operators: Vec<ProductionId>,
    pub partial_holes: Vec<PartialHole>,
}

/// A production that has been read up to some symbol.
#[derive(Clone)]
pub struct ActiveEdge {
    pub production: ProductionId,
    pub children: SmallVec<[ChartNodeId; 4]>,
    pub start: usize,
    pub end: usize,
    pub cost: u32,
}

impl ChartNode {
    /// The places of its words.
    pub fn places(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

impl<'a> Chart<'a> {
    pub fn new(
        table: &'a ParseTable,
        words: &'a [Word],
        lattice: &'a TokenLattice,
        enabled: IdSet<ProductionId>,
    ) -> Chart<'a> {
        // Most texts are short, and have about two readings for each word.
        let room = 2 * words.len().min(100);
        Chart {
            table,
            words,
            lattice,
            enabled,
            minus_is_operator: false,
            nodes: IndexVec::with_capacity(room),
            found: FxHashMap::with_capacity_and_hasher(room, FxBuildHasher),
            lists: Vec::with_capacity(room),
            work: 0,
            depth: 0,
            limit_reached: None,
            furthest: 0,
            failure_place: None,
            expected: Vec::new(),
            operators: Vec::new(),
            partial_holes: Vec::new(),
        }
    }

    pub fn node(&self, id: ChartNodeId) -> &ChartNode {
        &self.nodes[id]
    }

    pub fn production_of(&self, id: ChartNodeId) -> Option<&'a Production> {
        Some(&self.table.productions[self.node(id).production?])
    }

    pub fn kind_of(&self, id: ChartNodeId) -> PhraseKind {
        self.table.kinds[self.node(id).kind]
    }

    /// A node and its alternatives.
    pub fn with_alternatives(&self, id: ChartNodeId) -> impl Iterator<Item = ChartNodeId> {
        std::iter::successors(Some(id), |&id| self.node(id).alternative)
    }

    /// Where a node's words stand in the source.
    pub fn span(&self, id: ChartNodeId) -> Span {
        let words = self.words;
        let places = self.node(id).places();
        match &words[places.clone()] {
            [] => words.get(places.start).or(words.last()).map_or(0..0, |word| word.span.start..word.span.start),
            [first, .., last] => first.span.start..last.span.end.max(first.span.start),
            [only] => only.span.clone(),
        }
    }
}
