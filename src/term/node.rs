//! The memory of a term: its root, its children, and what is cached about them.

use std::cell::Cell;

use num_bigint::BigInt;
use rclite::Rc;

use super::symbol::{self, Symbol, tag};
use crate::limits::deep;

/// A term. Equality and hashing are up to the names of bound variables.
#[derive(Clone)]
pub struct Term(pub(super) Rc<TermNode>);

pub struct TermNode {
    pub tag: Symbol,
    pub hash: u32,
    pub size: u32,
    /// The depth in the low bits, and [`HAS_UNKNOWN`].
    pub depth: u32,
    /// The bits of the free variables. Exact, but for [`symbol::SHARED_BIT`].
    pub free: u64,
    pub memo: Cell<u64>,
    pub body: Body,
}

/// What a node holds. The usual numbers of children have forms of their own, which are quick to build and to drop.
pub enum Body {
    Leaf(Payload),
    One([Term; 1]),
    Two([Term; 2]),
    Many(Box<[Term]>),
    /// The value of a key, and two branches.
    Entry(MapEntry, [Term; 3]),
}

/// A node of a map. Its children are the value and the two branches.
#[derive(Clone, Copy, PartialEq)]
pub struct MapEntry {
    pub key: Symbol,
    /// How many keys the map had when this one was added.
    pub rank: u32,
    /// The entries at and below this node.
    pub count: u32,
}

pub const HAS_UNKNOWN: u32 = 1 << 31;
/// A term of this depth is dropped within the room that `deep` leaves on the stack.
const SHALLOW: u32 = 768;

#[derive(Clone, PartialEq)]
pub enum Payload {
    None,
    Name(Symbol),
    Small(i64),
    /// Never a number that fits `Small`.
    Big(Box<BigInt>),
    /// `succ` applied this many times, at least once, to zero.
    Numeral(u64),
}

thread_local! {
    pub static BUILT: Cell<u64> = const { Cell::new(0) };
}

/// How many nodes this thread has built; a large integer counts as the nodes that would fill its memory.
///
/// Limits are measured by it, and so seeded problem sheets depend on it: see `teach/generate/exercise.rs`.
pub fn nodes_built() -> u64 {
    BUILT.get()
}

/// Does some work whose nodes count towards no limit of the work around it.
pub fn uncounted<T>(work: impl FnOnce() -> T) -> T {
    let before = BUILT.get();
    let result = work();
    BUILT.set(before);
    result
}

#[inline]
pub fn mix(hash: u32, value: u32) -> u32 {
    (hash.rotate_left(13) ^ value).wrapping_mul(0x9E37_79B1)
}

impl Body {
    #[inline(always)]
    pub fn children(&self) -> &[Term] {
        if let Body::Two(children) = self {
            return children;
        }
        match self {
            Body::One(children) => children,
            Body::Many(children) => children,
            Body::Entry(_, children) => children,
            _ => &[],
        }
    }
}

impl TermNode {
    #[inline(always)]
    pub fn over(tag: Symbol, body: Body) -> TermNode {
        let mut node = TermNode { tag, hash: 0, size: 0, depth: 0, free: 0, memo: Cell::new(0), body };
        node.summarize();
        node
    }

    /// Makes this node, which nothing else holds, another pair.
    #[inline(always)]
    pub fn reuse(&mut self, tag: Symbol, children: [Term; 2]) {
        match &mut self.body {
            Body::Two(old) => *old = children,
            other => *other = Body::Two(children),
        }
        self.tag = tag;
        self.memo = Cell::new(0);
        self.summarize();
    }

    /// Works out what the node caches from what its children do.
    #[inline(always)]
    fn summarize(&mut self) {
        BUILT.set(BUILT.get() + 1);
        let tag = self.tag;
        let children = self.body.children();
        let mut hash = tag.index() as u32 + 1;
        let mut size = 1u32;
        let mut depth = 0;
        let mut unknown = 0;
        let mut free = 0;
        for child in children {
            hash = mix(hash, child.0.hash);
            size = size.saturating_add(child.0.size);
            depth = depth.max(child.0.depth & !HAS_UNKNOWN);
            unknown |= child.0.depth & HAS_UNKNOWN;
            free |= child.0.free;
        }
        if let (tag::BIND, [variable, body]) = (tag, children) {
            free = body.0.free & (!variable.0.free | symbol::SHARED_BIT);
        }
        self.hash = hash;
        self.size = size;
        self.depth = (depth + 1) | unknown;
        self.free = free;
    }
}

impl Drop for TermNode {
    #[inline]
    fn drop(&mut self) {
        #[cold]
        #[inline(never)]
        fn drop_deep(body: &mut Body) {
            deep(|| *body = Body::Leaf(Payload::None));
        }
        if self.depth & !HAS_UNKNOWN > SHALLOW {
            drop_deep(&mut self.body);
        }
    }
}
