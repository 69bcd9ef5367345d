//! A set of indexes of one type, such as the terminals that may come next.

use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use fixedbitset::FixedBitSet;
use oxc_index::Idx;

/// Operations on whole sets, such as `union_with`, are those of the bit set inside.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct IdSet<I>(FixedBitSet, PhantomData<I>);

impl<I: Idx> IdSet<I> {
    /// The set of these members, with room for every index below `len`.
    pub fn of(len: usize, members: impl IntoIterator<Item = I>) -> IdSet<I> {
        let mut bits = FixedBitSet::with_capacity(len);
        bits.extend(members.into_iter().map(I::index));
        IdSet(bits, PhantomData)
    }

    pub fn full(len: usize) -> IdSet<I> {
        let mut set = IdSet::of(len, []);
        set.insert_range(..);
        set
    }

    #[inline]
    pub fn contains(&self, id: I) -> bool {
        self.0.contains(id.index())
    }

    pub fn insert(&mut self, id: I) {
        self.0.grow_and_insert(id.index());
    }

    pub fn iter(&self) -> impl Iterator<Item = I> {
        self.0.ones().map(I::from_usize)
    }
}

impl<I> Deref for IdSet<I> {
    type Target = FixedBitSet;

    fn deref(&self) -> &FixedBitSet {
        &self.0
    }
}

impl<I> DerefMut for IdSet<I> {
    fn deref_mut(&mut self) -> &mut FixedBitSet {
        &mut self.0
    }
}
