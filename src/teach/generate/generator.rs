//! Closed terms of any language, made from its grammar: all of one size, or at random.
//!
//! This is enumeration by size, with the terms of each sort and size counted and kept, as in Feat. The counts steer a
//! random term to its size, but unlike in Feat each constructor is equally likely, and not each term.
//! Size counts constructors and leaves, but not binders or type annotations.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::random::WyRand;
use crate::engine::{Limits, membership};
use crate::limits::PLACES;
use crate::rules::Language;
use crate::syntax::{Argument, Constructor, JudgmentId, Signature, SortId};
use crate::term::{Children, Path, Symbol, Term, tag};

/// The terms of one sort and one size.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct SizeClass {
    sort: SortId,
    size: usize,
    /// The number of variables in scope.
    bound: usize,
}

/// Where in a term another term could stand.
pub struct SubtermSite {
    pub path: Path,
    pub sort: SortId,
    /// The number of variables in scope.
    bound: usize,
}

pub struct Generator {
    language: Rc<Language>,
    pub sort: SortId,
    integers: Vec<Term>,
    /// The sort of types, and the few of them that annotations are taken from.
    type_sort: Option<SortId>,
    types: Vec<Term>,
    enumerated: FxHashMap<SizeClass, Rc<Vec<Term>>>,
    counts: FxHashMap<SizeClass, u64>,
}

/// The variable of the binder that has this many around it.
pub(super) fn variable(index: usize) -> Term {
    Term::variable(&["x", "y", "z", "w"].get(index).map_or_else(|| format!("x{}", index - 3), |name| name.to_string()))
}

/// The same in any name space, with primes where its name is a word of the language.
fn variable_in(signature: &Signature, space: Symbol, index: usize) -> Term {
    let name = format!("{:?}", variable(index));
    let name = if Some(space) == signature.type_variables() { name.to_uppercase() } else { name };
    signature.name_in(space, &if signature.has_terminal(&name) { name + "'" } else { name })
}

/// The constructors of a sort that have no arguments, as terms.
pub fn constants(signature: &Signature, sort: SortId) -> impl Iterator<Item = Term> {
    let constants = signature.constructors_of(sort).filter(|constructor| constructor.arguments.is_empty());
    constants.map(|constructor| Term::constant(constructor.tag))
}

/// Whether one term makes a goal of the judgment, because a `start` line gives the other inputs or they start empty.
pub fn needs_only_a_term(signature: &Signature, judgment: JudgmentId) -> bool {
    let form = &signature.judgments[judgment];
    let is_implied = |slot: usize| slot == form.subject || signature.sorts[form.slots[slot]].empty().is_some();
    (0..form.inputs).all(is_implied) || signature.starts.iter().any(|start| start.goal.judgment == judgment)
}

impl Generator {
    /// For the terms that take steps. With `varied`, integers come from a larger set, as a problem sheet wants them.
    pub fn new(language: &Rc<Language>, varied: bool) -> Generator {
        Generator::for_mode(language, language.small.unwrap_or_default(), varied)
    }

    pub fn for_mode(language: &Rc<Language>, mode: JudgmentId, varied: bool) -> Generator {
        let signature = &language.signature;
        let least = if signature.negates_literals() { 0 } else { -1 };
        let integers = if varied {
            (least..=9).map(Term::integer).collect()
        } else {
            [0, 2, if least < 0 { least } else { 1 }].map(Term::integer).into()
        };
        let formers: Vec<_> = signature.types().into_iter().flat_map(|sort| signature.constructors_of(sort)).collect();
        let base = signature.types().and_then(|sort| constants(signature, sort).last());
        let part = |argument: &Argument| {
            let base = base.clone().filter(|base| signature.sorts[argument.sort].admits(base.tag()))?;
            Some(scoped(signature, base, argument, 0))
        };
        let types = formers.iter().filter_map(|former| {
            Some(Term::new(former.tag, former.arguments.iter().map(part).collect::<Option<_>>()?))
        });

        Generator {
            language: language.clone(),
            sort: signature.bare_sort(mode),
            integers,
            type_sort: signature.types(),
            types: types.collect(),
            enumerated: FxHashMap::default(),
            counts: FxHashMap::default(),
        }
    }

    fn is_type(&self, sort: SortId) -> bool {
        Some(sort) == self.type_sort
    }

    fn leaves(&self, sort: SortId, bound: usize) -> Vec<Term> {
        let signature = &self.language.signature;
        let category = &signature.sorts[sort];
        let membership = membership(&self.language, &Limits::default());
        // A constant that a limit leaves undecided stays, or `check` would miss every term that has it.
        let constants = constants(signature, sort).filter(|term| !matches!(membership.is_error(term), Ok(true)));
        let integers = self.integers.iter().filter(|_| category.admits(tag::INT)).cloned();
        let texts = [(tag::STRING, "\"a\""), (tag::STRING, "\"\""), (tag::CHARACTER, "'a'"), (tag::CHARACTER, "'b'")];
        let texts = texts.into_iter().filter(|(root, _)| category.admits(*root));
        let texts = texts.map(|(root, text)| Term::named(root, Symbol::new(text)));
        let mut leaves: Vec<_> =
            constants.chain(integers).chain(texts).chain(category.admits(tag::MAP).then(Term::empty_map)).collect();
        // Among many integers, the variables of a program would be drawn too seldom for its state to matter.
        let copies = if category.admits(tag::INT) { self.integers.len().div_ceil(3) } else { 1 };
        for space in signature.name_spaces.iter().map(|space| space.tag).filter(|&space| category.admits(space)) {
            let arguments = || signature.constructors.iter().flat_map(|constructor| &constructor.arguments);
            let is_bound = arguments().any(|argument| argument.binders > 0 && argument.space == space);
            let is_field = arguments().any(|argument| argument.is_field && argument.sort == sort);
            let names = if is_bound && !is_field { bound } else { 2 };
            leaves.extend((0..names * copies).map(|index| variable_in(signature, space, index % names)));
        }
        leaves
    }

    fn compounds(&self, sort: SortId) -> Vec<Constructor> {
        let constructors = self.language.signature.constructors_of(sort);
        constructors.filter(|constructor| !constructor.arguments.is_empty()).cloned().collect()
    }

    /// How many terms have exactly this size. It saturates.
    pub fn count(&mut self, size: usize) -> u64 {
        self.count_in(SizeClass { sort: self.sort, size, bound: 0 })
    }

    fn count_in(&mut self, class @ SizeClass { sort, size, bound }: SizeClass) -> u64 {
        match size {
            _ if self.is_type(sort) => return if size == 0 { self.types.len() as u64 } else { 0 },
            0 => return 0,
            _ if self.counts.contains_key(&class) => return self.counts[&class],
            _ => {}
        }
        let leaves = if size == 1 { self.leaves(sort, bound).len() as u64 } else { 0 };
        let count = self.compounds(sort).iter().fold(leaves, |sum, constructor| {
            sum.saturating_add(self.count_lists(&constructor.arguments, size - 1, bound))
        });
        *self.counts.entry(class).or_insert(count)
    }

    fn count_lists(&mut self, arguments: &[Argument], size: usize, bound: usize) -> u64 {
        let Some((first, rest)) = arguments.split_first() else { return u64::from(size == 0) };
        (0..=size).fold(0, |sum: u64, first_size| {
            match self.count_in(SizeClass { sort: first.sort, size: first_size, bound: bound + first.binders }) {
                0 => sum,
                count => sum.saturating_add(count.saturating_mul(self.count_lists(rest, size - first_size, bound))),
            }
        })
    }

    /// Every term of exactly this size.
    pub fn all(&mut self, size: usize) -> Rc<Vec<Term>> {
        self.all_in(SizeClass { sort: self.sort, size, bound: 0 })
    }

    fn all_in(&mut self, class @ SizeClass { sort, size, bound }: SizeClass) -> Rc<Vec<Term>> {
        if self.is_type(sort) {
            return Rc::new(self.types.clone());
        } else if let Some(known) = self.enumerated.get(&class) {
            return known.clone();
        }
        let mut terms = if size == 1 { self.leaves(sort, bound) } else { Vec::new() };
        for constructor in self.compounds(sort).iter().filter(|_| size > 0) {
            let lists = self.lists(&constructor.arguments, size - 1, bound).into_iter();
            terms.extend(lists.map(|children| constructor.bound(&Term::new(constructor.tag, children))));
        }
        self.enumerated.entry(class).or_insert(Rc::new(terms)).clone()
    }

    fn lists(&mut self, arguments: &[Argument], size: usize, bound: usize) -> Vec<Children> {
        let Some((first, rest)) = arguments.split_first() else { return vec![Children::new()] };
        let mut lists = Vec::new();
        for first_size in 0..=size {
            let class = SizeClass { sort: first.sort, size: first_size, bound: bound + first.binders };
            if self.count_in(class) > 0 && self.count_lists(rest, size - first_size, bound) > 0 {
                let tails = self.lists(rest, size - first_size, bound);
                for body in self.all_in(class).iter() {
                    let head = scoped(&self.language.signature, body.clone(), first, bound);
                    lists.extend(tails.iter().map(|tail| [&head].into_iter().chain(tail).cloned().collect()));
                }
            }
        }
        lists
    }

    /// A term of about this size. Each constructor that can make one is as likely as any other.
    pub fn random(&mut self, rng: &mut WyRand, size: usize) -> Option<Term> {
        self.near(rng, SizeClass { sort: self.sort, size, bound: 0 })
    }

    /// A term of any sort, of about this size, under this many binders. A type has no size.
    pub fn small(&mut self, rng: &mut WyRand, sort: SortId, size: usize, bound: usize) -> Option<Term> {
        let size = if self.is_type(sort) { 0 } else { size };
        self.near(rng, SizeClass { sort, size, bound })
            .or_else(|| self.near(rng, SizeClass { sort, size: 1, bound }))
            // A sort of errors has no leaves, since errors are left out of those.
            .or_else(|| rng.pick(constants(&self.language.signature, sort).collect::<Vec<_>>()))
    }

    /// A term that has this one as a part. Where it can be, that is most often the term itself.
    pub fn around(&mut self, rng: &mut WyRand, part: Term) -> Option<Term> {
        let language = self.language.clone();
        let admits = |sort: SortId| language.signature.sorts[sort].admits(part.tag());
        if admits(self.sort) && rng.below(4) > 0 {
            return Some(part);
        }
        let size = rng.within(2..=5);
        let whole = self.random(rng, size)?;
        let places = self.places(&whole).into_iter().filter(|place| admits(place.sort));
        let place = rng.pick(places.collect::<Vec<_>>())?;
        Some(whole.replaced(&place.path, part))
    }

    fn near(&mut self, rng: &mut WyRand, SizeClass { sort, size, bound }: SizeClass) -> Option<Term> {
        let size = (size..size + 4).find(|&size| self.count_in(SizeClass { sort, size, bound }) > 0)?;
        self.pick(rng, SizeClass { sort, size, bound })
    }

    fn pick(&mut self, rng: &mut WyRand, SizeClass { sort, size, bound }: SizeClass) -> Option<Term> {
        if size <= 1 {
            return rng.pick(self.all_in(SizeClass { sort, size, bound }).iter()).cloned();
        }
        let mut possible = self.compounds(sort);
        possible.retain(|constructor| self.count_lists(&constructor.arguments, size - 1, bound) > 0);
        let constructor = rng.pick(possible)?;
        let mut left = size - 1;
        let mut children = Children::new();
        for (index, argument) in constructor.arguments.iter().enumerate() {
            let inner = bound + argument.binders;
            let rest = &constructor.arguments[index + 1..];
            let sizes = (0..=left).filter(|&candidate| {
                self.count_in(SizeClass { sort: argument.sort, size: candidate, bound: inner }) > 0
                    && self.count_lists(rest, left - candidate, bound) > 0
            });
            let chosen = rng.pick(sizes.collect::<Vec<_>>())?;
            let body = self.pick(rng, SizeClass { sort: argument.sort, size: chosen, bound: inner })?;
            children.push(scoped(&self.language.signature, body, argument, bound));
            left -= chosen;
        }
        Some(constructor.bound(&Term::new(constructor.tag, children)))
    }

    /// The places of a term, from the outside in and from left to right.
    pub fn places(&self, term: &Term) -> Vec<SubtermSite> {
        let mut places = Vec::new();
        let mut pending = vec![(term.clone(), SubtermSite { path: Path::new(), sort: self.sort, bound: 0 })];
        while places.len() < PLACES
            && let Some((term, place)) = pending.pop()
        {
            for (index, argument) in self.arguments(&term).iter().enumerate().rev() {
                let way: Path = [index].into_iter().chain(argument.inside()).collect();
                if !self.is_type(argument.sort)
                    && let Some(child) = term.at(&way)
                {
                    let path = [&place.path[..], &way].concat();
                    let bound = place.bound + argument.binders;
                    pending.push((child, SubtermSite { path, sort: argument.sort, bound }));
                }
            }
            places.push(place);
        }
        places
    }

    /// The arguments of a term's constructor. A long numeral is a leaf, and so is a form with a list of binders.
    fn arguments(&self, term: &Term) -> &[Argument] {
        let is_long = term.as_numeral().is_some_and(|number| number > 9);
        match self.language.signature.constructor(term.tag()) {
            Some(constructor) if constructor.spread.is_none() && !is_long => &constructor.arguments,
            _ => &[],
        }
    }

    pub fn size(&self, term: &Term) -> usize {
        self.places(term).len()
    }

    /// The term with one part changed: replaced by a small new term, or wrapped in one.
    pub fn mutated(&mut self, rng: &mut WyRand, term: &Term) -> Option<Term> {
        let SubtermSite { path, sort, bound } = rng.pick(self.places(term))?;
        let size = rng.within(1..=5);
        let changed = term.replaced(&path, self.near(rng, SizeClass { sort, size, bound })?);
        if rng.flip() {
            return Some(changed);
        }
        let mut inside = self.places(&changed);
        inside.retain(|inner| inner.path.starts_with(&path) && inner.sort == sort && inner.bound == bound);
        Some(changed.replaced(&rng.pick(inside)?.path, term.at(&path)?))
    }

    /// A constructor over closed terms from a pool, which has a type far more often than a random term if they do.
    pub fn combined(&mut self, rng: &mut WyRand, pool: &[Term]) -> Option<Term> {
        let constructor = rng.pick(self.compounds(self.sort))?;
        let children = constructor.arguments.iter().map(|argument| {
            let size = rng.within(1..=2) * usize::from(!self.is_type(argument.sort));
            let is_pooled = argument.sort == self.sort && (argument.binders == 0 || rng.flip());
            let class = SizeClass { sort: argument.sort, size, bound: argument.binders };
            let body = if is_pooled { rng.pick(pool).cloned() } else { self.near(rng, class) };
            Some(scoped(&self.language.signature, body?, argument, 0))
        });
        Some(constructor.bound(&Term::new(constructor.tag, children.collect::<Option<_>>()?)))
    }

    /// The smaller closed terms that come of replacing one part by a part of it, or by a leaf.
    pub fn smaller(&self, term: &Term) -> Vec<Term> {
        let places = self.places(term);
        // A mistaken rule can type a term that is open.
        let may_be_open = !self.language.signature.has_binders() || !term.free_variables().is_empty();
        let mut found = Vec::new();
        for place in &places {
            let inside = places.iter().filter(|inner| inner.sort == place.sort && inner.path.starts_with(&place.path));
            for part in inside.filter_map(|inner| term.at(&inner.path)).chain(self.leaves(place.sort, place.bound)) {
                let other = term.replaced(&place.path, part);
                if self.size(&other) < places.len() && (may_be_open || other.free_variables().is_empty()) {
                    found.push(other);
                }
            }
        }
        found.sort_by_cached_key(|other| self.size(other));
        found
    }
}

/// A term as an argument of a constructor: under its binders, or as a field.
fn scoped(signature: &Signature, body: Term, argument: &Argument, bound: usize) -> Term {
    let body = if argument.is_field { Term::field(body) } else { body };
    let binder = |index| variable_in(signature, argument.space, index);
    (bound..bound + argument.binders).rev().fold(body, |body, index| Term::scope(binder(index), body))
}
