//! Terms of every language: shared, immutable trees that cache what the engine asks of each node.

mod binding;
mod context;
mod integer;
mod map;
mod names;
mod node;
mod sequence;
mod symbol;

use std::cell::Cell;
use std::fmt;
use std::hash::{Hash, Hasher};

use rclite::Rc;
use smallvec::SmallVec;

pub use binding::{Occurrence, Renaming};
pub use integer::Arithmetic;
pub use node::{Term, nodes_built, uncounted};
pub use symbol::{NAME_SPACES, Symbol, tag};

use crate::limits::deep;
use node::{Body, HAS_UNKNOWN, Payload, TermNode, mix};

/// The child indexes that lead from a term to one of its subterms.
pub type Path = Vec<usize>;
pub type Children = SmallVec<[Term; 3]>;

impl Term {
    /// A constructor applied to its children.
    pub fn new(tag: Symbol, children: Children) -> Term {
        match &children[..] {
            [] => Term::constant(tag),
            [only] => Term::unary(tag, only.clone()),
            [left, right] => Term::binary(tag, left.clone(), right.clone()),
            _ => Term(Rc::new(TermNode::over(tag, Body::Many(children.into_boxed_slice())))),
        }
    }

    pub fn of<const N: usize>(tag: Symbol, children: [Term; N]) -> Term {
        Term::new(tag, children.into_iter().collect())
    }

    pub fn constant(tag: Symbol) -> Term {
        Term(Rc::new(TermNode::over(tag, Body::Leaf(Payload::None))))
    }

    /// The successor of a numeral is again one node.
    #[inline]
    pub fn unary(tag: Symbol, child: Term) -> Term {
        match child.as_numeral().filter(|_| tag == tag::SUCC) {
            Some(number) => Term::numeral(number + 1),
            None if tag == tag::FIELD => Term::field(child),
            None => Term(Rc::new(TermNode::over(tag, Body::One([child])))),
        }
    }

    /// A name that does not stand as a term, such as a record's label. It is never free, bound or replaced.
    pub fn field(name: Term) -> Term {
        let mut node = TermNode::over(tag::FIELD, Body::One([name]));
        node.free = 0;
        Term(Rc::new(node))
    }

    /// A copy that counts as one closed node, for a term that many share and none prints: a program's definitions.
    pub fn sealed(&self) -> Term {
        let mut sealed = Term::new(self.tag(), self.children().into());
        if let Some(node) = Rc::get_mut(&mut sealed.0) {
            node.size = 1;
            node.free = 0;
        }
        sealed
    }

    fn is_sealed(&self) -> bool {
        self.size() == 1 && !self.children().is_empty()
    }

    #[inline(always)]
    pub fn binary(tag: Symbol, left: Term, right: Term) -> Term {
        Term(Rc::new(TermNode::over(tag, Body::Two([left, right]))))
    }

    pub fn boolean(value: bool) -> Term {
        Term::constant(if value { tag::TRUE } else { tag::FALSE })
    }

    /// A leaf that carries a name or a text: a metavariable, an unknown, a base type or a string.
    pub fn named(tag: Symbol, name: Symbol) -> Term {
        let mut node = TermNode::over(tag, Body::Leaf(Payload::Name(name)));
        if tag == tag::UNKNOWN {
            node.depth |= HAS_UNKNOWN;
        }
        Term(Rc::new(node))
    }

    /// A variable, whose root is that of its name's space.
    pub fn variable_named(name: Symbol) -> Term {
        let mut node = TermNode::over(name.space(), Body::Leaf(Payload::Name(name)));
        node.free = name.bit();
        Term(Rc::new(node))
    }

    pub fn variable(name: &str) -> Term {
        Term::variable_named(Symbol::new(name))
    }

    pub fn metavariable(name: &str) -> Term {
        Term::named(tag::META, Symbol::new(name))
    }

    /// The scope `x. body`, the only form that binds.
    pub fn scope(variable: Term, body: Term) -> Term {
        Term::binary(tag::BIND, variable, body)
    }

    pub fn numeral(number: u64) -> Term {
        if number == 0 {
            return Term::constant(tag::ZERO);
        }
        Term::leaf(tag::SUCC, Payload::Numeral(number), number, 1)
    }

    fn leaf(tag: Symbol, payload: Payload, hash: u64, size: u32) -> Term {
        let mut node = TermNode::over(tag, Body::Leaf(payload));
        node.size = size;
        node.hash = mix(mix(node.hash, hash as u32), (hash >> 32) as u32);
        Term(Rc::new(node))
    }

    #[inline]
    pub fn tag(&self) -> Symbol {
        self.0.tag
    }

    #[inline]
    pub fn is_variable(&self) -> bool {
        self.tag().is_name()
    }

    /// The stored children. A numeral has none; see [`Term::child`].
    #[inline(always)]
    pub fn children(&self) -> &[Term] {
        self.0.body.children()
    }

    #[inline(always)]
    fn payload(&self) -> &Payload {
        if let Body::Leaf(payload) = &self.0.body { payload } else { &Payload::None }
    }

    /// One of [`Term::children`], which must be there.
    #[inline(always)]
    pub fn stored_child(&self, index: usize) -> &Term {
        #[inline(never)]
        fn rare(term: &Term, index: usize) -> &Term {
            &term.children()[index]
        }
        if let Body::Two(children) = &self.0.body { &children[index & 1] } else { rare(self, index) }
    }

    #[inline(always)]
    pub fn first_of_two(&self) -> Option<&Term> {
        if let Body::Two([first, _]) = &self.0.body { Some(first) } else { None }
    }

    /// The same node with another child. It is built in the memory of `spare`, if nothing else holds that.
    #[inline(always)]
    pub fn with_child(&self, index: usize, child: Term, mut spare: Option<Term>) -> Term {
        let children = match (&self.0.body, index) {
            (Body::Two([_, right]), 0) => [child, right.clone()],
            (Body::Two([left, _]), _) => [left.clone(), child],
            _ => return self.replaced(&[index], child),
        };
        match spare.as_mut().and_then(|spare| Rc::get_mut(&mut spare.0)) {
            Some(memory) => memory.reuse(self.tag(), children),
            None => return Term(Rc::new(TermNode::over(self.tag(), Body::Two(children)))),
        }
        spare.unwrap_or_else(|| self.clone())
    }

    /// A child as the textbook has it, where a numeral is the successor of the one before.
    pub fn child(&self, index: usize) -> Option<Term> {
        match *self.payload() {
            Payload::Numeral(number) => (index == 0).then(|| Term::numeral(number - 1)),
            _ => self.children().get(index).cloned(),
        }
    }

    pub fn at(&self, path: &[usize]) -> Option<Term> {
        let mut term = self;
        for (depth, &index) in path.iter().enumerate() {
            match term.children().get(index) {
                Some(child) => term = child,
                None => return path[depth..].iter().try_fold(term.clone(), |term, &index| term.child(index)),
            }
        }
        Some(term.clone())
    }

    /// As [`Term::at`], but it does not see into numerals.
    pub fn stored_at(&self, path: &[usize]) -> Option<&Term> {
        path.iter().try_fold(self, |term, &index| term.children().get(index))
    }

    /// The term with another in the place of one subterm.
    pub fn replaced(&self, path: &[usize], new: Term) -> Term {
        let Some((&step, rest)) = path.split_first() else { return new };
        let mut children: Children = (0..).map_while(|index| self.child(index)).collect();
        if let Some(child) = children.get_mut(step) {
            *child = deep(|| child.replaced(rest, new));
        }
        Term::new(self.tag(), children)
    }

    #[inline]
    pub fn name(&self) -> Option<Symbol> {
        match *self.payload() {
            Payload::Name(name) => Some(name),
            _ => None,
        }
    }

    pub fn as_numeral(&self) -> Option<u64> {
        match *self.payload() {
            Payload::Numeral(number) => Some(number),
            _ => (self.tag() == tag::ZERO).then_some(0),
        }
    }

    /// The number of stored nodes. A shared part counts each time, and a large integer as many. It saturates.
    #[inline]
    pub fn size(&self) -> usize {
        self.0.size as usize
    }

    #[inline]
    pub fn depth(&self) -> usize {
        (self.0.depth & !HAS_UNKNOWN) as usize
    }

    #[inline]
    pub fn has_unknown(&self) -> bool {
        self.0.depth & HAS_UNKNOWN != 0
    }

    /// A word in which the engine remembers which categories this term is in.
    #[inline]
    pub fn memo(&self) -> &Cell<u64> {
        &self.0.memo
    }

    /// Whether both are the very same node.
    #[inline]
    pub fn is(&self, other: &Term) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    /// Tells this node from every other that is alive.
    pub fn address(&self) -> usize {
        self.0.as_ptr() as usize
    }

    /// Whether both have the same constructor or constant at the root.
    pub fn same_root(&self, other: &Term) -> bool {
        self.tag() == other.tag()
            && self.payload() == other.payload()
            && self.children().len() == other.children().len()
    }

    /// The same node over changed children.
    #[inline]
    pub fn map_children(&self, mut change: impl FnMut(&Term) -> Term) -> Term {
        let mut change = |child: &Term| deep(|| change(child));
        match &self.0.body {
            Body::Leaf(_) => self.clone(),
            Body::One([old]) => Some(change(old))
                .filter(|new| !new.is(old))
                .map_or_else(|| self.clone(), |new| Term::unary(self.tag(), new)),
            Body::Two([left, right]) => match (change(left), change(right)) {
                (one, other) if one.is(left) && other.is(right) => self.clone(),
                (one, other) => Term::binary(self.tag(), one, other),
            },
            Body::Many(old) => {
                let new: Children = old.iter().map(change).collect();
                if new.iter().zip(old).all(|(new, old)| new.is(old)) {
                    self.clone()
                } else {
                    Term::new(self.tag(), new)
                }
            }
            Body::Entry(entry, children) => map::node(*entry, children.each_ref().map(change)),
        }
    }

    /// The term with each outermost subterm for which `replace` answers replaced.
    pub fn rewrite(&self, replace: &mut impl FnMut(&Term) -> Option<Term>) -> Term {
        replace(self).unwrap_or_else(|| self.map_children(|child| child.rewrite(replace)))
    }

    /// Every stored subterm, in pre-order.
    pub fn subterms(&self) -> impl Iterator<Item = &Term> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let term = pending.pop()?;
            pending.extend(term.children().iter().rev());
            Some(term)
        })
    }

    /// Where this very node stands in the term, leftmost first.
    pub fn path_to(&self, target: &Term) -> Option<Path> {
        fn find(term: &Term, target: &Term) -> Option<Path> {
            if term.is(target) {
                return Some(Path::new());
            }
            let mut larger = term.children().iter().enumerate().filter(|(_, child)| child.size() >= target.size());
            larger.find_map(|(index, child)| {
                let mut path = deep(|| find(child, target))?;
                path.push(index);
                Some(path)
            })
        }
        find(self, target).map(|path| path.into_iter().rev().collect())
    }
}

impl PartialEq for Term {
    #[inline]
    fn eq(&self, other: &Term) -> bool {
        self.is(other) || (self.0.hash == other.0.hash && self.first_difference(other).is_none())
    }
}

impl Eq for Term {}

impl Hash for Term {
    /// Names are left out of the hash, so that α-equivalent terms share it.
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u32(self.0.hash);
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.payload() {
            Payload::Name(name) => write!(f, "{name}"),
            Payload::Small(number) => write!(f, "{number}"),
            Payload::Big(number) => write!(f, "{number}"),
            Payload::Numeral(number) => write!(f, "{number}"),
            Payload::None if self.tag() == tag::MAP => f.debug_map().entries(self.entries()).finish(),
            Payload::None if self.children().is_empty() => write!(f, "{}", self.tag().title()),
            Payload::None => deep(|| write!(f, "{}{:?}", self.tag().title(), self.children())),
        }
    }
}
