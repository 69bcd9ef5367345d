//! First-order unification of unknowns, with the occurs check and a trail to undo bindings.
//!
//! Unlike in Prolog, terms are immutable, so bindings are kept in a map. Scopes unify up to the name of their binder.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::limits::deep;
use crate::term::{Symbol, Term, tag};

/// Unknowns with their terms, in the order they were bound.
pub type Bindings = Box<[(Symbol, Term)]>;

#[derive(Clone, Copy)]
pub enum Obstacle {
    /// An unknown would stand inside its own value.
    OccursCheck,
    /// Two terms that must stay different would be the same.
    Inequality,
    /// Another suspended test would fail.
    Condition,
}

/// What else a derivation has to remember. A note is bound like an unknown, so it is undone and restored with them.
#[derive(Clone, Copy)]
pub enum TrailNote {
    /// A column of the fresh names so far, the last first.
    FreshNames,
    /// A suspended test. See `coroutining.rs`.
    Suspended,
    /// That the suspended test with this number has been found to hold.
    Discharged,
}

/// What the name of a note starts with.
const NOTE_SIGN: char = '#';

fn is_note(name: Symbol) -> bool {
    name.text().starts_with(NOTE_SIGN)
}

#[derive(Default)]
pub struct Unifier {
    bindings: FxHashMap<Symbol, Term>,
    /// The unknowns in the order they were bound, to undo a rule that fails.
    trail: Vec<Symbol>,
    /// How many unknowns it has made.
    pub made: usize,
    /// The names of the notes of each kind, by their numbers.
    keys: [Vec<Symbol>; 3],
    /// While it is set, an unknown that is still open is a constant.
    pub is_rigid: bool,
    /// Why the last two terms with unknowns could not be made equal, where their shapes do not show it.
    pub obstacle: Option<Obstacle>,
    /// Nodes visited.
    pub work: u64,
}

/// A name that no user can write.
fn generated_name(number: usize) -> Symbol {
    Symbol::new(&format!("?{number}"))
}

/// Whether an unknown was made by the search, and not named by the user.
pub fn is_generated(name: Symbol) -> bool {
    name.text().starts_with('?')
}

impl Unifier {
    pub fn fresh(&mut self) -> Term {
        self.made += 1;
        Term::named(tag::UNKNOWN, generated_name(self.made))
    }

    /// Makes no unknown that the term has already, as one from an earlier search may have.
    #[cold]
    pub fn keep_clear_of(&mut self, term: &Term) {
        let mut seen = FxHashSet::default();
        let mut pending = vec![term];
        while let Some(part) = pending.pop() {
            let number = part.name().and_then(|name| name.text().strip_prefix('?')?.parse().ok());
            self.made = self.made.max(number.unwrap_or(0));
            pending.extend(part.children().iter().filter(|child| child.has_unknown() && seen.insert(child.address())));
        }
    }

    /// The names of the unknowns that it has made, the oldest first.
    pub fn generated_names(&self) -> impl Iterator<Item = Symbol> {
        (1..=self.made).map(generated_name)
    }

    /// The term with an unknown of its own for each missing annotation.
    pub fn fill_holes(&mut self, term: &Term) -> Term {
        term.rewrite(&mut |part| (part.tag() == tag::HOLE).then(|| self.fresh()))
    }

    #[inline]
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// The unknowns that have been bound since a mark, with their terms.
    pub fn bound_since(&self, mark: usize) -> impl Iterator<Item = (Symbol, &Term)> {
        let has_notes = self.has_notes();
        self.trail_since(mark).filter(move |(name, _)| !has_notes || !is_note(*name))
    }

    fn trail_since(&self, mark: usize) -> impl Iterator<Item = (Symbol, &Term)> {
        self.trail[mark..].iter().filter_map(|name| Some((*name, self.bindings.get(name)?)))
    }

    #[inline]
    pub fn bindings_since(&self, mark: usize) -> Bindings {
        self.trail_since(mark).map(|(name, term)| (name, term.clone())).collect()
    }

    /// Makes bindings again that were undone.
    #[inline]
    pub fn restore(&mut self, bindings: &Bindings) {
        self.work += bindings.len() as u64;
        for (name, term) in bindings {
            self.bindings.insert(*name, term.clone());
            self.trail.push(*name);
        }
    }

    /// The note of a kind with this number.
    pub fn note(&self, kind: TrailNote, number: usize) -> Option<&Term> {
        self.bindings.get(self.keys[kind as usize].get(number)?)
    }

    /// How many notes there are of a kind that is numbered without gaps.
    #[inline]
    pub fn notes(&self, kind: TrailNote) -> usize {
        self.keys[kind as usize].partition_point(|key| self.bindings.contains_key(key))
    }

    pub fn set_note(&mut self, kind: TrailNote, number: usize, value: Term) {
        let keys = &mut self.keys[kind as usize];
        keys.extend((keys.len()..=number).map(|number| Symbol::new(&format!("{NOTE_SIGN}{}.{number}", kind as usize))));
        self.bindings.insert(keys[number], value);
        self.trail.push(keys[number]);
    }

    #[inline]
    pub fn has_notes(&self) -> bool {
        !self.trail.is_empty() && self.notes(TrailNote::FreshNames) + self.notes(TrailNote::Suspended) > 0
    }

    pub fn forget_notes(&mut self) {
        self.trail.retain(|name| !is_note(*name));
        self.bindings.retain(|name, _| !is_note(*name));
    }

    pub fn undo(&mut self, mark: usize) {
        for name in self.trail.drain(mark..) {
            self.bindings.remove(&name);
        }
    }

    /// Dereferences a term: gives what it is bound to if it is an unknown, and otherwise the term.
    pub fn head(&self, term: &Term) -> Term {
        let mut term = term;
        let binding = |term: &Term| self.bindings.get(&term.name().filter(|_| term.tag() == tag::UNKNOWN)?);
        while let Some(bound) = binding(term) {
            term = bound;
        }
        term.clone()
    }

    #[inline]
    pub fn unify(&mut self, left: &Term, right: &Term) -> bool {
        if !left.has_unknown() && !right.has_unknown() {
            return left == right;
        }
        self.obstacle = None;
        self.unify_parts(left, right, &mut FxHashSet::default())
    }

    /// `met` holds the pairs already made equal, since types share their parts.
    fn unify_parts(&mut self, left: &Term, right: &Term, met: &mut FxHashSet<(usize, usize)>) -> bool {
        let left = self.head(left);
        let right = self.head(right);
        self.work += 1;
        if left.is(&right) || (!left.has_unknown() && !right.has_unknown()) {
            return left == right;
        }
        match (left.tag(), right.tag()) {
            // An unknown that the user has named is kept in preference to a generated one.
            (tag::UNKNOWN, tag::UNKNOWN) if right.name().is_some_and(is_generated) => self.bind(&right, &left),
            (tag::UNKNOWN, _) => self.bind(&left, &right),
            (_, tag::UNKNOWN) => self.bind(&right, &left),
            (tag::MAP, tag::MAP) => {
                let entries = left.entries();
                let others = right.entries().len();
                let mut agrees = |(key, value): &(Symbol, &Term)| {
                    right.get(*key).is_some_and(|other| self.unify_parts(value, other, met))
                };
                entries.len() == others && entries.iter().all(&mut agrees)
            }
            (tag::BIND, tag::BIND) if left.children()[0] != right.children()[0] => self.unify_scopes(&left, &right),
            _ if !met.insert((left.address(), right.address())) => true,
            _ => {
                let mut pairs = left.children().iter().zip(right.children());
                left.same_root(&right) && pairs.all(|(left, right)| deep(|| self.unify_parts(left, right, met)))
            }
        }
    }

    /// Gives two scopes one binder. That of a scope with unknowns stays, since they may come to mention it.
    fn unify_scopes(&mut self, left: &Term, right: &Term) -> bool {
        let left = self.resolve(left);
        let right = self.resolve(right);
        let (kept, renamed) = if left.has_unknown() { (&left, &right) } else { (&right, &left) };
        let (Some((binder, body)), Some((old, other))) = (kept.as_scope(), renamed.as_scope()) else { return false };
        let name = if renamed.has_free(binder) { binder.primed(&[body, other]) } else { binder.clone() };
        let body = body.substitute(binder, &name, &mut Vec::new());
        let other = other.substitute(old, &name, &mut Vec::new());
        // These terms are dropped afterwards, so their addresses must not be remembered.
        deep(|| self.unify_parts(&body, &other, &mut FxHashSet::default()))
    }

    fn bind(&mut self, unknown: &Term, value: &Term) -> bool {
        let Some(name) = unknown.name().filter(|_| !unknown.same_root(value)) else { return true };
        if self.is_rigid {
            return false;
        }
        let mut pending = vec![value.clone()];
        let mut seen = FxHashSet::default();
        while let Some(part) = pending.pop().map(|part| self.head(&part)) {
            self.work += 1;
            if part.same_root(unknown) {
                self.obstacle = Some(Obstacle::OccursCheck);
                return false;
            } else if part.has_unknown() && seen.insert(part.address()) {
                pending.extend_from_slice(part.children());
            }
        }
        self.bindings.insert(name, value.clone());
        self.trail.push(name);
        true
    }

    /// The term with what is known of its unknowns filled in.
    #[inline]
    pub fn resolve(&self, term: &Term) -> Term {
        if term.has_unknown() { Resolver::new(self, &[]).resolve(term) } else { term.clone() }
    }
}

/// Fills in many terms, keeping what they share, and names the unknowns that are left a, b, c, …
pub struct Resolver<'u> {
    unifier: &'u Unifier,
    /// The terms that have been filled in, by the addresses of their originals.
    done: FxHashMap<usize, Term>,
    /// Those originals, which are kept so that their addresses stay their own.
    originals: Vec<Term>,
    names: FxHashMap<Symbol, Term>,
    taken: Option<FxHashSet<Symbol>>,
    next: usize,
}

impl<'u> Resolver<'u> {
    /// Unknowns that are left get names that `given` does not use. With nothing given, they keep their generated names.
    pub fn new(unifier: &'u Unifier, given: &[Term]) -> Resolver<'u> {
        let typed = given.iter().filter(|_| unifier.made > 0).flat_map(Term::subterms);
        let word = |part: &Term| if part.is_variable() { part.name()?.without_sign() } else { part.name() };
        let taken = (!given.is_empty()).then(|| typed.filter_map(word).collect());
        let (done, originals, names) = Default::default();
        Resolver { unifier, done, originals, names, taken, next: 0 }
    }

    pub fn resolve(&mut self, term: &Term) -> Term {
        if !term.has_unknown() {
            return term.clone();
        }
        let term = self.unifier.head(term);
        if let Some(name) = term.name().filter(|_| term.tag() == tag::UNKNOWN) {
            return self.leftover(name).unwrap_or(term);
        } else if let Some(done) = self.done.get(&term.address()) {
            return done.clone();
        }
        let resolved = term.map_children(|child| self.resolve(child));
        self.done.insert(term.address(), resolved.clone());
        self.originals.push(term);
        resolved
    }

    fn leftover(&mut self, name: Symbol) -> Option<Term> {
        let taken = self.taken.as_ref().filter(|_| is_generated(name))?;
        while !self.names.contains_key(&name) {
            let letter = char::from(b'a' + (self.next % 26) as u8);
            let round = self.next / 26;
            let word = Symbol::new(&if round == 0 { letter.to_string() } else { format!("{letter}{round}") });
            if !taken.contains(&word) {
                self.names.insert(name, Term::named(tag::UNKNOWN, word));
            }
            self.next += 1;
        }
        self.names.get(&name).cloned()
    }
}

/// The term with its unknowns standing for themselves.
pub fn rigid(term: &Term) -> Term {
    term.rewrite(&mut |part| match part.name() {
        Some(name) if part.tag() == tag::UNKNOWN => Some(Term::named(tag::BASE, name)),
        _ => (!part.has_unknown()).then(|| part.clone()),
    })
}

/// Whether some choice of the unknowns of `general` makes it `specific`.
pub fn fits(general: &Term, specific: &Term) -> bool {
    Unifier::default().unify(general, &rigid(specific))
}

/// The same, where a choice is also made for each annotation that `general` leaves out.
pub fn fits_with_holes(general: &Term, specific: &Term) -> bool {
    let mut unifier = Unifier::default();
    let general = unifier.fill_holes(general);
    unifier.unify(&general, &rigid(specific))
}
