//! A rule turned into a straight line of checks. Matching copies nothing: a metavariable is the place where it matched.

use super::{Category, Formula, Premise, Primitive};
use crate::limits::deep;
use crate::syntax::{Claim, JudgmentId, Signature, SortId};
use crate::term::{Symbol, Term, tag};

/// Where a term is while a rule runs.
#[derive(Clone, Copy, PartialEq)]
pub struct Place {
    /// A row of terms: 0 holds the conclusion's inputs, and each other row is filled by one operation.
    pub row: u16,
    pub column: u16,
    /// Child indexes plus one, four bits each, the first step lowest.
    pub path: u32,
}

pub enum Op {
    /// The term has this root.
    Head(Place, Symbol),
    /// As `Head`, and the children fill a row. This sees into numerals, and gives shape to unknowns.
    Open {
        place: Place,
        tag: Symbol,
        arity: usize,
        row: u16,
    },
    Is(Place, SortId),
    Same(Place, Build),
    /// The outputs of a premise fill a row. A negated premise holds when it has no derivation.
    Derive {
        judgment: JudgmentId,
        inputs: Box<[Build]>,
        row: u16,
        negated: bool,
    },
    Compute(Build, u16),
    Unknown(u16),
    Test(Build),
}

/// How to make a term.
pub enum Build {
    Copy(Place),
    Constant(Term),
    Node(Symbol, Box<[Build]>),
    /// The variable, the body and the argument.
    Substitute(Box<[Build; 3]>),
    /// The map, the name and the value.
    Update(Box<[Build; 3]>),
    Apply(Primitive, Box<[Build]>),
}

/// What an operation is for, to say why it failed.
#[derive(Clone)]
pub struct Purpose {
    /// `None` for the conclusion.
    pub premise: Option<usize>,
    /// The part of a pattern that it matches, the whole pattern, and the place of the whole.
    pub matching: Option<(Term, Term, Place)>,
}

#[derive(Default)]
pub struct Code {
    pub ops: Vec<Op>,
    pub purposes: Vec<Purpose>,
    pub outputs: Vec<Build>,
    pub rows: usize,
    /// The rows of the premises that are nodes of the tree.
    pub premises: Vec<u16>,
    pub places: Vec<Matched>,
}

/// A pattern that has been matched, such as a metavariable.
pub struct Matched {
    pub pattern: Term,
    pub place: Place,
    /// How many operations must succeed before the place holds it.
    pub since: usize,
}

/// Why a rule cannot run.
pub struct Fault {
    pub premise: Option<usize>,
    /// The word to point at.
    pub word: Option<Symbol>,
    pub message: String,
}

impl Place {
    pub fn input(column: usize) -> Place {
        Place { row: 0, column: column as u16, path: 0 }
    }

    fn child(self, index: usize) -> Place {
        Place { path: self.path | (index as u32 + 1) << (32 - self.path.leading_zeros()).next_multiple_of(4), ..self }
    }
}

struct Compiler<'a> {
    signature: &'a Signature,
    categories: &'a [Category],
    code: Code,
    purpose: Purpose,
}

type Compiled<T> = Result<T, Fault>;

pub fn compile(
    signature: &Signature,
    categories: &[Category],
    premises: &[Premise],
    conclusion: &Claim,
) -> Compiled<Code> {
    let purpose = Purpose { premise: None, matching: None };
    let mut compiler = Compiler { signature, categories, code: Code { rows: 1, ..Code::default() }, purpose };
    let form = &signature.judgments[conclusion.judgment];
    for slot in [form.subject].into_iter().chain((0..form.inputs).filter(|&slot| slot != form.subject)) {
        compiler.whole(&conclusion.terms[slot], Place::input(slot), Some(form.slots[slot]))?;
    }
    for (index, premise) in premises.iter().enumerate() {
        compiler.purpose.premise = Some(index);
        match premise {
            Premise::Claim(claim) => compiler.claim(claim)?,
            Premise::Condition(formula) => compiler.condition(formula)?,
        }
    }
    compiler.purpose.premise = None;
    compiler.code.outputs = compiler.builds(&conclusion.terms[form.inputs..])?.into();
    Ok(compiler.code)
}

impl Compiler<'_> {
    fn emit(&mut self, op: Op) {
        self.code.ops.push(op);
        self.code.purposes.push(self.purpose.clone());
    }

    fn fault(&self, word: Option<Symbol>, message: impl Into<String>) -> Fault {
        Fault { premise: self.purpose.premise, word, message: message.into() }
    }

    fn new_row(&mut self) -> Compiled<Place> {
        let row = u16::try_from(self.code.rows).map_err(|_| self.fault(None, "this rule is too large"))?;
        self.code.rows += 1;
        Ok(Place { row, column: 0, path: 0 })
    }

    fn place_of(&self, pattern: &Term) -> Option<Place> {
        self.code.places.iter().find(|known| same_pattern(&known.pattern, pattern)).map(|known| known.place)
    }

    fn matched(&mut self, pattern: &Term, place: Place) {
        self.code.places.push(Matched { pattern: pattern.clone(), place, since: self.code.ops.len() });
    }

    fn is_known(&self, pattern: &Term) -> bool {
        pattern.subterms().all(|part| part.tag() != tag::META || self.place_of(part).is_some())
    }

    fn whole(&mut self, pattern: &Term, place: Place, sort: Option<SortId>) -> Compiled<()> {
        self.purpose.matching = Some((pattern.clone(), pattern.clone(), place));
        self.pattern(pattern, place, sort)?;
        self.purpose.matching = None;
        Ok(())
    }

    /// Matches the term at a place where every term is of the sort `given`.
    fn pattern(&mut self, pattern: &Term, place: Place, given: Option<SortId>) -> Compiled<()> {
        let (signature, root, arity) = (self.signature, pattern.tag(), pattern.children().len());
        if let Some((part, ..)) = &mut self.purpose.matching {
            *part = pattern.clone();
        }
        let may_be_unknown = given.is_some_and(|sort| signature.sorts[sort].admits(tag::UNKNOWN));
        let is_plain = !may_be_unknown && !matches!(root, tag::SUCC | tag::INT | tag::MAP | tag::TUPLE | tag::META);
        let mut children = place;
        if self.is_known(pattern) && !(arity == 0 && is_plain) {
            let build = self.build(pattern)?;
            self.emit(Op::Same(place, build));
            return Ok(());
        } else if let Some(sort) = signature.sort_of_metavariable(pattern) {
            let covers =
                |given| self.categories[sort].memo.is_none() && signature.sorts[sort].covers(&signature.sorts[given]);
            if !given.is_some_and(|given| given == sort || covers(given)) {
                self.emit(Op::Is(place, sort));
            }
        } else if matches!(root, tag::SUBST | tag::UPDATE | tag::EXTEND) {
            return Err(self.fault(None, "a substitution or an updated map can be built, but not taken apart"));
        } else if is_plain && arity < 15 && place.path < 1 << 24 {
            if root != tag::BIND {
                self.emit(Op::Head(place, root));
            }
        } else {
            children = self.new_row()?;
            self.emit(Op::Open { place, tag: root, arity, row: children.row });
        }
        self.matched(pattern, place);
        for (index, child) in pattern.children().iter().enumerate() {
            let at = if children == place { place.child(index) } else { Place { column: index as u16, ..children } };
            let sort = match (root, index) {
                (tag::BIND, 0) => signature.sort_of_metavariable(child),
                (tag::BIND, _) => given,
                _ => signature.argument(pattern, index),
            };
            deep(|| self.pattern(child, at, sort))?;
        }
        Ok(())
    }

    fn builds(&mut self, patterns: &[Term]) -> Compiled<Box<[Build]>> {
        patterns.iter().map(|pattern| deep(|| self.build(pattern))).collect()
    }

    fn build(&mut self, pattern: &Term) -> Compiled<Build> {
        if let Some(place) = self.place_of(pattern) {
            return Ok(Build::Copy(place));
        } else if let Some(sort) = self.signature.sort_of_metavariable(pattern) {
            if !self.signature.sorts[sort].admits(tag::UNKNOWN) {
                let name = pattern.name().map(|name| name.to_string()).unwrap_or_default();
                return Err(self.fault(pattern.name(), format!("nothing binds the metavariable `{name}`")));
            }
            let place = self.new_row()?;
            self.emit(Op::Unknown(place.row));
            self.matched(pattern, place);
            return Ok(Build::Copy(place));
        }
        let mut three = |[a, b, c]: [&Term; 3]| Ok(Box::new([self.build(a)?, self.build(b)?, self.build(c)?]));
        Ok(match (pattern.tag(), pattern.children()) {
            (tag::SUBST, [scope, argument]) => {
                Build::Substitute(three([&scope.children()[0], &scope.children()[1], argument])?)
            }
            (tag::UPDATE | tag::EXTEND, [map, name, value]) => Build::Update(three([map, name, value])?),
            (_, []) => Build::Constant(pattern.clone()),
            (root, children) => Build::Node(root, self.builds(children)?),
        })
    }

    fn claim(&mut self, claim: &Claim) -> Compiled<()> {
        let form = &self.signature.judgments[claim.judgment];
        let (inputs, outputs) = (self.builds(&claim.terms[..form.inputs])?, self.new_row()?);
        self.emit(Op::Derive { judgment: claim.judgment, inputs, row: outputs.row, negated: false });
        self.code.premises.push(outputs.row);
        for slot in form.inputs..form.slots.len() {
            let place = Place { column: (slot - form.inputs) as u16, ..outputs };
            self.whole(&claim.terms[slot], place, Some(form.slots[slot]))?;
        }
        Ok(())
    }

    fn condition(&mut self, formula: &Formula) -> Compiled<()> {
        let Formula::Apply(primitive, arguments) = formula else {
            return Err(self.fault(None, "this is no condition"));
        };
        match (primitive, &arguments[..]) {
            (Primitive::NoStep, [Formula::Term(term)]) => {
                let terms = if term.tag() == tag::TUPLE { term.children() } else { std::slice::from_ref(term) };
                let small = self.signature.judgment_named("small");
                let small = small.filter(|&small| self.signature.judgments[small].inputs == terms.len());
                let judgment =
                    small.ok_or_else(|| self.fault(None, "before `↛` come the inputs of the judgment `small`"))?;
                let (inputs, row) = (self.builds(terms)?, self.new_row()?.row);
                self.emit(Op::Derive { judgment, inputs, row, negated: true });
                Ok(())
            }
            (Primitive::Binds, [Formula::Term(name), Formula::Term(value), Formula::Term(map)]) => {
                let values =
                    self.signature.sort_of_metavariable(map).and_then(|sort| self.signature.sorts[sort].map.as_ref());
                let lookup = Build::Apply(Primitive::Lookup, Box::new([self.build(map)?, self.build(name)?]));
                self.computed(lookup, value, values.map(|map| map.values))
            }
            (Primitive::Equal, [Formula::Term(pattern), value]) if !self.is_known(pattern) => {
                let value = self.formula(value)?;
                let is_type = self.signature.types().filter(|&types| self.signature.sorts[types].admits(pattern.tag()));
                self.computed(value, pattern, is_type)
            }
            (Primitive::Equal, [value, Formula::Term(pattern)]) => {
                let value = self.formula(value)?;
                self.computed(value, pattern, None)
            }
            _ => self.formula(formula).map(|test| self.emit(Op::Test(test))),
        }
    }

    fn computed(&mut self, value: Build, pattern: &Term, sort: Option<SortId>) -> Compiled<()> {
        let place = self.new_row()?;
        self.emit(Op::Compute(value, place.row));
        let is_type = self.signature.sort_of_metavariable(pattern).filter(|&own| Some(own) == self.signature.types());
        self.whole(pattern, place, sort.or(is_type))
    }

    fn formula(&mut self, formula: &Formula) -> Compiled<Build> {
        let (primitive, arguments) = match formula {
            Formula::Term(term) => return self.build(term),
            Formula::Apply(Primitive::Group | Primitive::Floor, inner) => return self.formula(&inner[0]),
            Formula::Apply(Primitive::NoStep | Primitive::Binds, _) => {
                return Err(self.fault(None, "this condition must stand alone"));
            }
            Formula::Apply(primitive @ Primitive::In(..), arguments) => (*primitive, &arguments[..1]),
            Formula::Apply(primitive, arguments) => (*primitive, &arguments[..]),
        };
        let mut builds =
            arguments.iter().map(|argument| deep(|| self.formula(argument))).collect::<Compiled<Vec<_>>>()?;
        if let (Primitive::Lookup, [Formula::Term(map), _]) = (primitive, arguments) {
            let sort =
                self.signature.sort_of_metavariable(map).and_then(|sort| self.signature.sorts[sort].map.as_ref());
            builds.extend(sort.and_then(|map| map.default.clone()).map(Build::Constant));
        }
        Ok(Build::Apply(primitive, builds.into()))
    }
}

/// Whether two patterns are written alike. Equality of terms would overlook the names of binders.
pub fn same_pattern(left: &Term, right: &Term) -> bool {
    left.size() == right.size() && left.subterms().zip(right.subterms()).all(|(left, right)| left.same_root(right))
}
