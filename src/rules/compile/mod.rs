//! Compiling a rule or a clause to [`Code`]: match the inputs, run the premises from left to right, build the outputs.
//!
//! `prepare` compiles all the rules of a language. This module has the compiler, with its matching and building of
//! plain patterns; `conditions`, `binding_forms` and `dots` add the rest. The other modules are analyses that it asks.

mod binding_forms;
mod capture;
mod conditions;
mod dots;
pub mod effects;
mod escaping;
mod extent;
mod prepare;
mod scoping;
pub mod zippers;

pub use escaping::has_fresh_names;
pub use prepare::compile_all;

use super::category::Grammar;
use super::code::{Avoid, Build, Code, DerivedOutput, Matched, Matching, Op, OpPurpose, Place};
use super::optimize::analysis::Analysis;
use super::rule::same_pattern;
use super::{Formula, Premise, Primitive, Rule};
use crate::limits::deep;
use crate::syntax::dots::is_dotted;
use crate::syntax::{Claim, FunctionId, JudgmentId, OPERATORS, Signature, SortId, number_of};
use crate::term::{Symbol, Term, tag};
use capture::CaptureSensitiveBinder;
use extent::KnownColumns;

/// Why a rule cannot run.
pub struct CompileError {
    pub premise: Option<usize>,
    /// The word to point at.
    pub word: Option<Symbol>,
    pub message: String,
}

struct Compiler<'a> {
    grammar: &'a Grammar,
    signature: &'a Signature,
    code: Code,
    /// That of the operations that are being added.
    purpose: OpPurpose,
    /// How many slots are filled by now.
    slots: usize,
    sensitive: &'a [CaptureSensitiveBinder],
    /// The patterns with a capture-sensitive binder, which are matched once the terms around them are.
    deferred: Vec<Deferred>,
    /// In the code of a row, what its binders must keep clear of in the rest of the rule.
    avoided: Vec<Avoid>,
    /// The patterns that can only be built and compared, which must wait for their metavariables too.
    to_compare: Vec<Deferred>,
    columns: KnownColumns,
    /// The fresh names that cannot leave the rule.
    contained: Vec<Term>,
    /// The premises with dots of the rules before this one, whose judgments are not in the signature yet.
    earlier_each: usize,
    /// A premise is being built, and may have a metavariable that nothing binds.
    may_guess: bool,
}

/// A pattern that will be matched later.
struct Deferred {
    pattern: Term,
    place: Place,
    given: Option<SortId>,
    purpose: OpPurpose,
}

type Compiled<T> = Result<T, CompileError>;

fn compile_rule(grammar: &Grammar, rule: &Rule, earlier_each: usize) -> Compiled<Code> {
    let Rule { premises, conclusion, .. } = rule;
    let form = &grammar.signature.judgments[conclusion.judgment];
    // The generated rules of substitution are about names as they are written, so none is renamed.
    let sensitive = if rule.is_generated() { Vec::new() } else { capture::in_rule(grammar, rule) };
    let contained = escaping::contained(grammar, rule);
    let mut compiler = Compiler { earlier_each, contained, ..Compiler::new(grammar, form.inputs, &sensitive) };
    let matched = rule.loose_end.unwrap_or(form.inputs);
    for slot in [form.subject].into_iter().chain((0..matched).filter(|&slot| slot != form.subject)) {
        compiler.whole(&conclusion.terms[slot], Place::slot(slot), Some(form.slots[slot]))?;
    }
    compiler.match_deferred()?;
    for (index, premise) in premises.iter().enumerate() {
        compiler.purpose.premise = Some(index);
        match premise {
            Premise::Claim(claim) => compiler.claim(claim, rule.features.guessing)?,
            Premise::Each(first, last) => compiler.each(first, last)?,
            Premise::Condition(formula) => compiler.condition(formula)?,
        }
        compiler.match_deferred()?;
    }
    compiler.purpose.premise = None;
    if let Some(end) = rule.loose_end {
        let reached = compiler.builds(&conclusion.terms[end..])?;
        compiler.emit(Op::Reach(end, reached));
    }
    compiler.code.outputs = compiler.builds(&conclusion.terms[form.inputs..])?.into();
    compiler.pick_the_rest();
    if Analysis::Zippers.is_on() {
        zippers::introduce(&mut compiler.code);
    }
    Ok(compiler.code)
}

/// The operations of a function's clause, and how many of them decide whether it fits.
pub fn compile_clause(grammar: &Grammar, call: &Term, guards: &[Formula], value: &Formula) -> Compiled<(Code, usize)> {
    let patterns = &call.children()[1..];
    let sensitive = capture::in_clause(grammar, patterns, guards, value);
    let mut compiler = Compiler::new(grammar, patterns.len(), &sensitive);
    let holes = grammar.signature.function_of(call).into_iter().flat_map(|function| function.form.holes());
    for (slot, hole) in holes.enumerate() {
        compiler.pattern(&patterns[slot], Place::slot(slot), Some(hole.sort))?;
    }
    compiler.match_deferred()?;
    for guard in guards {
        compiler.condition(guard)?;
        compiler.match_deferred()?;
    }
    let tests = compiler.code.ops.len();
    compiler.code.outputs = vec![compiler.formula(value)?];
    if compiler.code.ops.iter().any(|op| matches!(op, Op::Derive { .. })) {
        return Err(compiler.fault(None, "a function cannot ask whether a term has a step"));
    }
    Ok((compiler.code, tests))
}

impl<'a> Compiler<'a> {
    fn new(grammar: &'a Grammar, inputs: usize, sensitive: &'a [CaptureSensitiveBinder]) -> Self {
        Compiler {
            grammar,
            signature: &grammar.signature,
            code: Code::default(),
            purpose: OpPurpose::default(),
            slots: inputs,
            sensitive,
            deferred: Vec::new(),
            avoided: Vec::new(),
            to_compare: Vec::new(),
            columns: KnownColumns::default(),
            contained: Vec::new(),
            earlier_each: 0,
            may_guess: false,
        }
    }

    fn emit(&mut self, op: Op) {
        self.code.ops.push(op);
        self.code.purposes.push(self.purpose.clone());
    }

    fn fault(&self, word: Option<Symbol>, message: impl Into<String>) -> CompileError {
        CompileError { premise: self.purpose.premise, word, message: message.into() }
    }

    /// Adds an operation that gives some terms, and says in which slot they start.
    fn give(&mut self, op: Op, terms: usize) -> usize {
        self.emit(op);
        self.slots += terms;
        self.slots - terms
    }

    /// Adds an operation that gives one term.
    fn give_one(&mut self, op: Op) -> Place {
        Place::slot(self.give(op, 1))
    }

    fn place_of(&self, pattern: &Term) -> Option<Place> {
        self.code.places.iter().find(|known| same_pattern(&known.pattern, pattern)).map(|known| known.place)
    }

    fn matched(&mut self, pattern: &Term, place: Place) {
        self.code.places.push(Matched { pattern: pattern.clone(), place, since: self.code.ops.len() });
    }

    /// Whether each metavariable of a pattern has been matched.
    fn is_known(&self, pattern: &Term) -> bool {
        pattern.subterms().all(|part| part.tag() != tag::META || self.place_of(part).is_some())
    }

    /// Matches a pattern that is no part of another, and notes it for the explanation of a failure.
    fn whole(&mut self, pattern: &Term, place: Place, sort: Option<SortId>) -> Compiled<()> {
        self.purpose.matching = Some(Matching { part: pattern.clone(), whole: pattern.clone(), place });
        self.pattern(pattern, place, sort)?;
        self.purpose.matching = None;
        Ok(())
    }

    /// Matches the term at a place where every term is of the sort `given`.
    fn pattern(&mut self, pattern: &Term, place: Place, given: Option<SortId>) -> Compiled<()> {
        let signature = self.signature;
        let root = pattern.tag();
        let arity = pattern.children().len();
        if let Some(matching) = &mut self.purpose.matching {
            matching.part = pattern.clone();
        }
        let may_be_unknown = given.is_some_and(|sort| signature.may_be_unknown(sort));
        let is_plain = !may_be_unknown && !matches!(root, tag::SUCC | tag::INT | tag::MAP | tag::TUPLE | tag::META);
        let mut children = None;
        let is_known = if is_dotted(pattern) { self.place_of(pattern).is_some() } else { self.is_known(pattern) };
        if is_known && !(arity == 0 && is_plain) {
            let build = self.build(pattern)?;
            self.emit(Op::Same(place, build));
            return Ok(());
        } else if self.is_sensitive(pattern) {
            self.deferred.push(Deferred { pattern: pattern.clone(), place, given, purpose: self.purpose.clone() });
            return Ok(());
        } else if is_dotted(pattern) {
            return self.match_sequence(pattern, place);
        } else if let Some(sort) = signature.sort_of_metavariable(pattern) {
            let categories = &self.grammar.categories;
            let covers =
                |given| categories[sort].memo.is_none() && signature.sorts[sort].covers(&signature.sorts[given]);
            if !given.is_some_and(|given| categories[given].is_trusted && (given == sort || covers(given))) {
                self.emit(if signature.may_be_unknown(sort) { Op::Narrow(place, sort) } else { Op::Is(place, sort) });
            }
        } else if root == tag::META {
            // The rest of a column has no category.
        } else if self.grammar.spread(root).is_some() {
            self.emit(Op::Head(place, root));
            return self.match_written(pattern, place);
        } else if root == tag::PLUG {
            return self.match_context(pattern, place);
        } else if root.is_computed() || matches!(root, tag::UPDATE | tag::EXTEND) {
            // In `{P[a/x]} x := a {P}`, the rest of the judgment says what to build.
            self.to_compare.push(Deferred { pattern: pattern.clone(), place, given, purpose: self.purpose.clone() });
            return Ok(());
        } else if is_plain && arity < 15 && place.path < 1 << 24 {
            // The path of a `Place` has room for the children, so they need no slots.
            if root != tag::BIND {
                self.emit(Op::Head(place, root));
            }
        } else {
            children = Some(self.give(Op::Open { place, tag: root, arity }, arity));
        }
        self.matched(pattern, place);
        for (index, child) in pattern.children().iter().enumerate() {
            let at = children.map_or_else(|| place.child(index), |first| Place::slot(first + index));
            let sort = match (root, index) {
                (tag::BIND, 0) => signature.sort_of_metavariable(child),
                (tag::BIND | tag::FIELD, _) => given,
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
        } else if self.pick(pattern) {
            return self.build(pattern);
        } else if is_dotted(pattern) {
            return self.build_sequence(pattern);
        } else if let Some(sort) = self.signature.sort_of_metavariable(pattern) {
            let category = &self.signature.sorts[sort];
            if self.may_guess && !category.admits(tag::UNKNOWN) && category.map.is_none() {
                self.code.guesses.push(sort);
            } else if !category.admits(tag::UNKNOWN) {
                let name = pattern.name().map(|name| name.to_string()).unwrap_or_default();
                return Err(self.fault(pattern.name(), format!("nothing binds the metavariable `{name}`")));
            }
            let place = self.give_one(Op::Unknown);
            if !self.grammar.categories[sort].takes_any_unknown {
                self.emit(Op::Test(Build::Apply(Primitive::In(sort, true), Box::new([Build::Copy(place)]))));
            }
            self.matched(pattern, place);
            return Ok(Build::Copy(place));
        }
        if matches!(pattern.tag(), tag::LOOKUP | tag::CALL | tag::CALCULATE) {
            return self.value_of(pattern).map(Build::Copy);
        }
        if pattern.tag() == tag::SUBST
            && let Some((variable, map)) = pattern.children()[0].as_scope()
            && self.map_sort(map).is_some_and(|map_sort| Some(map_sort.keys) == self.grammar.name_space(variable))
        {
            let advice = format!("to change it, write `{map:?}[{variable:?} ↦ …]`");
            return Err(self.fault(None, format!("this would substitute inside the map's values; {advice}")));
        }
        let mut three = |[a, b, c]: [&Term; 3]| Ok(Box::new([self.build(a)?, self.build(b)?, self.build(c)?]));
        Ok(match (pattern.tag(), pattern.children()) {
            (tag::SUBST, [scope, argument]) => {
                Build::Substitute(three([&scope.children()[0], &scope.children()[1], argument])?)
            }
            (tag::UPDATE | tag::EXTEND, [map, name, value]) => Build::Update(three([map, name, value])?),
            (tag::PLUG, parts) => Build::Apply(Primitive::Plug, self.builds(parts)?),
            (tag::SUBST_ALL, parts) => self.substitute_all(parts)?,
            (_, []) => Build::Constant(pattern.clone()),
            (root, children) if self.grammar.spread(root).is_some() => {
                Build::Apply(Primitive::Bound, Box::new([Build::Node(root, self.builds(children)?)]))
            }
            (root, children) => Build::Node(root, self.builds(children)?),
        })
    }

    /// A lookup, a call or a calculation may have no value, so each is an operation of its own, which can fail.
    fn value_of(&mut self, pattern: &Term) -> Compiled<Place> {
        let number = number_of(pattern).unwrap_or_default();
        let op = match (pattern.tag(), pattern.children()) {
            (tag::LOOKUP, [map, name]) => Op::Compute(self.formula(&Formula::of(Primitive::Lookup, [map, name]))?),
            (tag::CALL, parts) => Op::Call(FunctionId::new(number), self.builds(&parts[1..])?),
            (_, parts) => {
                Op::Compute(Build::Apply(Primitive::Calculate(OPERATORS[number].operation), self.builds(&parts[1..])?))
            }
        };
        self.purpose.computing = Some(pattern.clone());
        let place = self.give_one(op);
        self.purpose.computing = None;
        self.matched(pattern, place);
        Ok(place)
    }

    /// Adds a premise, and says in which slot its terms start.
    fn derive(&mut self, judgment: JudgmentId, inputs: Box<[Build]>, slots: usize) -> usize {
        let first = self.give(Op::Derive { judgment, inputs, negated: false }, slots);
        self.code.premises.push(DerivedOutput { op: self.code.ops.len() - 1, judgment, slot: first });
        first
    }

    fn claim(&mut self, claim: &Claim, may_guess: bool) -> Compiled<()> {
        let form = &self.signature.judgments[claim.judgment];
        self.may_guess = may_guess;
        let inputs = self.builds(&claim.terms[..form.inputs])?;
        self.may_guess = false;
        let first = self.derive(claim.judgment, inputs, form.slots.len());
        for slot in form.inputs..form.slots.len() {
            self.whole(&claim.terms[slot], Place::slot(first + slot), Some(form.slots[slot]))?;
        }
        Ok(())
    }
}
