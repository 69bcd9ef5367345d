//! A language's forms as the parser uses them: productions over kinds of node, each with what it may hold at its ends.

use std::cell::RefCell;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::context::Contexts;
use super::vocabulary::{LEAF, TerminalId, Vocabulary};
use crate::syntax::{Associativity, JudgmentId, Level, SortId};
use crate::term::{Symbol, Term};

pub type KindId = usize;
pub type ProductionId = usize;

/// What a stretch of text has been read as.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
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
}

/// What fits a hole.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Wanted {
    pub kinds: FixedBitSet,
    /// The metavariables among them whose categories fit only in part.
    pub loose: FixedBitSet,
    /// What an error says is needed.
    pub sort: Option<SortId>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Step {
    Terminal(TerminalId),
    /// An index into the table's `wanted`.
    Hole(usize),
    /// Whatever could stand in the place of the whole, as between parentheses.
    Inner,
}

#[derive(Clone, Copy)]
pub enum Makes {
    Kind(KindId),
    /// The kind of one of its holes.
    Like(usize),
}

/// How a node's term is made from those of its holes.
#[derive(Clone)]
pub enum Action {
    /// The pattern, with the term of each hole in the place of its metavariable.
    Fill { pattern: Term, holes: Vec<Term> },
    /// A list of bindings, which the map around it reads.
    Bindings,
    /// The bindings in the last hole are added to the map in the first, if there are two. The tag says how in a rule.
    Map(Symbol),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Declared,
    Sugar {
        is_abstract: bool,
    },
    Group,
    /// One of the ways to write a substitution, or a changed map.
    Substitution(usize),
    Update(usize),
    /// `σ(x)`, `E[e]` or a call of a function, which only a rule may write.
    InRules,
    Arithmetic,
    Dots,
    /// A judgment that is made from the grammar.
    Generated,
    /// A step with one `?` for its outputs.
    Question,
    Shared,
}

#[derive(Clone)]
pub struct Production {
    pub steps: Vec<Step>,
    pub makes: Makes,
    pub action: Action,
    pub origin: Origin,
    pub level: Option<Level>,
    /// Of two readings, the one that costs less is taken.
    pub cost: u32,
    /// The form as its author wrote it, and with `…` for each term.
    pub written: String,
    pub shape: String,
    /// The kinds of node with which its text can start, and end.
    pub heads: FixedBitSet,
    pub tails: FixedBitSet,
    /// The terminals that can follow its first hole.
    pub continues: FixedBitSet,
    /// The longer productions that start as this one does, as `if … then … else …` does.
    pub longer: Vec<ProductionId>,
}

#[derive(Default)]
pub struct Table {
    pub vocabulary: Vocabulary,
    pub kinds: Vec<Kind>,
    pub(super) kind_ids: FxHashMap<Kind, KindId>,
    pub wanted: Vec<Wanted>,
    pub productions: Vec<Production>,
    /// For each terminal, the productions that start with it.
    pub starting: Vec<Vec<ProductionId>>,
    /// For each kind, the productions that start with a hole that it fits.
    pub growing: Vec<Vec<ProductionId>>,
    /// The productions of no text at all.
    pub empty: Vec<ProductionId>,
    /// The production that reads each constructor as it prints, by its tag and that of any operator.
    pub(super) printed: FxHashMap<(Symbol, Option<Symbol>), ProductionId>,
    /// The kinds of the links of sequences, which parentheses do not group.
    pub links: FixedBitSet,
    /// The terminals that are both an infix and a prefix operator, as `-` often is.
    pub two_faced: FixedBitSet,
    /// Some form has a bracket without its partner, so those of a text need not match.
    pub has_odd_brackets: bool,
    /// What fits the holes of some sorts, for those that have been asked about.
    pub(super) by_sorts: RefCell<FxHashMap<Vec<SortId>, Wanted>>,
    pub(super) contexts: RefCell<Contexts>,
}

impl Production {
    /// Whether a node of this production is among these kinds.
    fn is_among(&self, kinds: &FixedBitSet) -> bool {
        match self.makes {
            Makes::Kind(kind) => kinds.contains(kind),
            Makes::Like(_) => !kinds.is_clear(),
        }
    }

    pub fn is_of(&self, kind: KindId) -> bool {
        matches!(self.makes, Makes::Kind(own) if own == kind)
    }

    pub fn terminals(&self) -> impl Iterator<Item = TerminalId> {
        self.steps.iter().filter_map(|step| if let Step::Terminal(terminal) = step { Some(*terminal) } else { None })
    }

    fn levels(&self, other: &Production) -> Option<(Level, Level)> {
        self.level.zip(other.level).filter(|(own, other)| own.is_comparable(*other))
    }

    /// Whether its last hole could hold `next`, at the end or else at the start, as `b ? e : e` holds the `<` of another.
    fn could_take(&self, next: &Production) -> bool {
        next.is_among(&self.tails) || (self.is_among(&self.tails) && next.is_among(&self.heads))
    }

    /// Whether it may end the first operand of `next`, when its own last hole could have taken `next` instead.
    pub fn may_precede(&self, next: &Production) -> bool {
        let Some((own, other)) = self.levels(next).filter(|_| self.could_take(next)) else { return true };
        match own.associativity {
            _ if own.rank != other.rank => own.rank > other.rank,
            Associativity::Left => true,
            Associativity::Unmarked => self.is_among(&self.heads),
            Associativity::Right | Associativity::None => false,
        }
    }

    /// Whether `next` may start its last operand, when the first hole of `next` could have taken this instead.
    pub fn may_contain(&self, next: &Production) -> bool {
        let Some((own, other)) = self.levels(next).filter(|_| self.is_among(&next.heads)) else { return true };
        if own.rank != other.rank {
            return other.rank > own.rank;
        }
        matches!(own.associativity, Associativity::Right | Associativity::Unmarked)
    }

    /// Whether it is sure to be read as ending the first operand of `next`.
    pub fn surely_precedes(&self, next: &Production) -> bool {
        !self.could_take(next) || (self.may_precede(next) && !self.may_contain(next))
    }

    /// Whether `next` is sure to be read as starting its last operand.
    pub fn surely_contains(&self, next: &Production) -> bool {
        !self.is_among(&next.heads) || (self.may_contain(next) && !self.may_precede(next))
    }
}

impl Table {
    pub fn kind(&self, kind: Kind) -> Option<KindId> {
        self.kind_ids.get(&kind).copied()
    }

    pub fn no_kinds(&self) -> FixedBitSet {
        FixedBitSet::with_capacity(self.kinds.len())
    }

    /// The production by which a term reads back, if it is a constructor's.
    pub fn production_of(&self, tag: Symbol, operator: Option<Symbol>) -> Option<&Production> {
        let production = self.printed.get(&(tag, operator)).or_else(|| self.printed.get(&(tag, None)))?;
        Some(&self.productions[*production])
    }

    /// The terminals with which a longer production goes on where this one ends.
    pub fn dangling<'t>(&'t self, production: &'t Production) -> impl Iterator<Item = TerminalId> + 't {
        production.longer.iter().filter_map(|&longer| match self.productions[longer].steps[production.steps.len()] {
            Step::Terminal(terminal) => Some(terminal),
            _ => None,
        })
    }

    /// Whether a production can make a node of one of these kinds.
    pub fn can_make(&self, production: &Production, kinds: &FixedBitSet) -> bool {
        let hole = match production.makes {
            Makes::Kind(kind) => return kinds.contains(kind),
            Makes::Like(hole) => production.steps.iter().filter(|step| !matches!(step, Step::Terminal(_))).nth(hole),
        };
        match hole {
            Some(Step::Hole(wanted)) => self.holds_terms(&self.wanted[*wanted].kinds, kinds),
            _ => true,
        }
    }

    /// Whether two sets have a kind in common, other than those that are in most sets.
    fn holds_terms(&self, left: &FixedBitSet, right: &FixedBitSet) -> bool {
        left.intersection(right).any(|kind| !matches!(self.kinds[kind], Kind::Blank | Kind::Defined))
    }

    /// These kinds, and those of the nodes that can stand at one end of theirs.
    pub fn corners(&self, kinds: &FixedBitSet, end: fn(&[Step]) -> Option<&Step>) -> FixedBitSet {
        let mut corners = kinds.clone();
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for production in &self.productions {
                if let Some(Step::Hole(wanted)) = end(&production.steps)
                    && !self.wanted[*wanted].kinds.is_subset(&corners)
                    && self.can_make(production, &corners)
                {
                    corners.union_with(&self.wanted[*wanted].kinds);
                    has_grown = true;
                }
            }
        }
        corners
    }

    /// The terminals with which the text of a step can start, or all of them if it can be empty.
    pub fn firsts(&self, step: Step, corners: &FixedBitSet) -> FixedBitSet {
        let mut firsts = FixedBitSet::with_capacity(self.vocabulary.len());
        if let Step::Terminal(terminal) = step {
            firsts.insert(terminal);
            return firsts;
        }
        firsts.insert(LEAF);
        for production in self.productions.iter().filter(|own| self.can_make(own, corners)) {
            match production.steps.first() {
                None => firsts.insert_range(..),
                Some(Step::Terminal(terminal)) => firsts.insert(*terminal),
                Some(_) => {}
            }
        }
        firsts
    }

    /// Works out what follows from the productions, once they are all there.
    pub(super) fn index(&mut self) {
        let mut everything = self.no_kinds();
        everything.insert_range(..);
        let mut ends: [FxHashMap<usize, FixedBitSet>; 2] = Default::default();
        let mut corners = |table: &Table, step: Option<&Step>, is_last: bool| match step {
            Some(Step::Hole(wanted)) => {
                let end = if is_last { <[Step]>::last } else { <[Step]>::first };
                let known = ends[usize::from(is_last)].entry(*wanted);
                known.or_insert_with(|| table.corners(&table.wanted[*wanted].kinds, end)).clone()
            }
            Some(Step::Inner) => everything.clone(),
            _ => table.no_kinds(),
        };
        self.starting = vec![Vec::new(); self.vocabulary.len()];
        self.growing = vec![Vec::new(); self.kinds.len()];
        for id in 0..self.productions.len() {
            let steps = self.productions[id].steps.clone();
            let heads = corners(self, steps.first(), false);
            let tails = corners(self, steps.last(), true);
            let continues = match steps[..] {
                [Step::Hole(_) | Step::Inner, second, ..] => self.firsts(second, &corners(self, Some(&second), false)),
                _ => FixedBitSet::with_capacity(self.vocabulary.len()),
            };
            let longer = self.longer_than(id);
            self.productions[id] = Production { heads, tails, continues, longer, ..self.productions[id].clone() };
            self.file(id);
        }
        self.look_through_units();
        self.two_faced = FixedBitSet::with_capacity(self.vocabulary.len());
        for production in self.productions.iter().filter(|own| own.level.is_some()) {
            let infixes = match production.steps[..] {
                [Step::Hole(_), _, Step::Hole(_)] => production.continues.ones(),
                _ => continue,
            };
            let is_prefix = |id: &usize| matches!(self.productions[*id].steps[..], [_, Step::Hole(_)]);
            self.two_faced.extend(infixes.filter(|&terminal| self.starting[terminal].iter().any(is_prefix)));
        }
    }

    fn file(&mut self, id: ProductionId) {
        let fitting: Vec<_> = match self.productions[id].steps.first() {
            None => return self.empty.push(id),
            Some(Step::Terminal(terminal)) => return self.starting[*terminal].push(id),
            Some(Step::Hole(wanted)) => self.wanted[*wanted].kinds.ones().collect(),
            Some(Step::Inner) => {
                let is_term = |kind: &Kind| matches!(kind, Kind::Root(_) | Kind::Metavariable(_) | Kind::Map(_));
                (0..self.kinds.len()).filter(|&kind| is_term(&self.kinds[kind])).collect()
            }
        };
        for kind in fitting {
            self.growing[kind].push(id);
        }
    }

    fn longer_than(&self, id: ProductionId) -> Vec<ProductionId> {
        let own = &self.productions[id];
        let goes_on = |other: &Production| {
            other.steps.starts_with(&own.steps) && matches!(other.steps.get(own.steps.len()), Some(Step::Terminal(_)))
        };
        if own.level.is_none() || own.steps.len() < 2 || !matches!(own.steps.last(), Some(Step::Hole(_))) {
            return Vec::new();
        }
        (0..self.productions.len()).filter(|&other| goes_on(&self.productions[other])).collect()
    }

    /// A production of one hole, such as a list of one element, is followed by whatever follows its own node.
    fn look_through_units(&mut self) {
        let units: Vec<_> = (0..self.productions.len()).filter(|&id| self.productions[id].steps.len() == 1).collect();
        let mut has_grown = true;
        while std::mem::take(&mut has_grown) {
            for &unit in &units {
                let Makes::Kind(kind) = self.productions[unit].makes else { continue };
                let mut continues = self.productions[unit].continues.clone();
                for &next in &self.growing[kind] {
                    continues.union_with(&self.productions[next].continues);
                }
                has_grown |= continues != self.productions[unit].continues;
                self.productions[unit].continues = continues;
            }
        }
    }
}
