//! Goal-directed generation of well-typed terms, after Pałka et al.: choose a type, a rule that gives it, and so on up.
//!
//! Unlike theirs, it reads the typing rules of any language. It ignores side conditions other than looking a variable
//! up, and guesses the value of a function, so a caller that needs to be sure asks the engine afterwards.

pub mod instantiation;
mod types;

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::instances::{PlainRule, instances};
use super::random::WyRand;
use crate::rules::{Formula, Language, Premise, Primitive};
use crate::syntax::{Claim, JudgmentId, Purpose, SortId};
use crate::term::{Symbol, Term, tag};
use instantiation::{Instantiation, unwrapped};

pub struct TypedGenerator {
    language: Rc<Language>,
    judgment: JudgmentId,
    types: SortId,
    /// The slots of the typing judgment.
    subject: usize,
    contexts: Vec<usize>,
    result: usize,
    /// The rules in force for the judgment, each as its instances.
    rules: Rc<[Vec<TypingRule>]>,
    subtyping: Option<JudgmentId>,
    empty_types: Vec<Term>,
    /// The empty type that is below every type. Most types that hold it have no term, so it is seldom drawn.
    bottom: Option<Term>,
    /// The levels of the types that are made up.
    pub depth: usize,
    /// The goals that may still be tried for this term.
    fuel: usize,
    /// For each type that has been wanted, how many tries have failed with none succeeding. Some types have no term.
    failures: FxHashMap<Term, Option<usize>>,
}

struct TypingRule {
    rule: PlainRule,
    /// The metavariables of its subject that stand for terms.
    parts: Vec<Term>,
    /// Its other metavariables, at each place where they stand.
    leaves: Vec<Term>,
    /// Its conclusion does not tell the root of its type.
    gives_any_type: bool,
}

/// Variables with their types. The last with a name is the one in scope.
type TypingContext = Vec<(Term, Term)>;

/// Few names, so that binders often shadow each other.
const NAMES: [&str; 3] = ["x", "y", "z"];
const TYPE_NAMES: [&str; 2] = ["X", "Y"];
const FUEL: usize = 400;
const RULES_TRIED: usize = 3;
const TRIES_OF_A_TYPE: usize = 5;

impl TypedGenerator {
    pub fn new(language: &Rc<Language>) -> Option<TypedGenerator> {
        let judgment = language.signature.judgment_for(Purpose::Typing)?;
        let form = language.judgment(judgment);
        let generator = TypedGenerator {
            rules: Rc::new([]),
            language: language.clone(),
            judgment,
            empty_types: Vec::new(),
            bottom: None,
            subtyping: language.signature.subtyping(),
            types: language.signature.types()?,
            subject: form.subject,
            contexts: (0..form.inputs).filter(|&slot| slot != form.subject).collect(),
            result: form.inputs,
            depth: 2,
            fuel: 0,
            failures: FxHashMap::default(),
        };
        let typing_rules =
            language.written_rules().filter(|(_, rule)| rule.enabled && rule.conclusion.judgment == judgment);
        let is_well_formed =
            |rule: &PlainRule| (language.signature.hooks.flaw)(&rule.conclusion.terms[form.subject]).is_none();
        let prepared =
            |rule| instances(rule).into_iter().filter(is_well_formed).map(|rule| generator.typing(rule)).collect();
        let rules = typing_rules.map(|(_, rule)| prepared(rule)).collect();
        let generator = TypedGenerator { rules, ..generator };
        let empty_types = generator.find_empty_types();
        let is_bottom = |empty: &&Term| empty_types.iter().all(|other| generator.is_known_subtype(empty, other));
        let bottom = empty_types.iter().find(is_bottom).cloned();
        Some(TypedGenerator { empty_types, bottom, ..generator })
    }

    /// A term of about this size, which the rules type in the empty context.
    pub fn term(&mut self, rng: &mut WyRand, size: usize) -> Option<Term> {
        self.fuel = FUEL;
        let wanted = self.any_type(rng, &TypingContext::new(), self.depth)?;
        let failures = self.failures.get(&wanted).copied().unwrap_or(Some(0));
        if failures == Some(TRIES_OF_A_TYPE) {
            return None;
        }
        let term = self.term_of(rng, &TypingContext::new(), &wanted, size);
        self.failures.insert(wanted, failures.filter(|_| term.is_none()).map(|count| count + 1));
        term
    }

    fn term_of(&mut self, rng: &mut WyRand, context: &TypingContext, wanted: &Term, size: usize) -> Option<Term> {
        self.fuel = self.fuel.checked_sub(1)?;
        // Where there are subtypes, a term of a smaller type will do.
        let is_needed = self.empty_types.contains(wanted);
        let shrinks = self.subtyping.is_some() && (is_needed || rng.below(4) == 0);
        let wanted = &if shrinks { self.any_subtype(rng, context, wanted) } else { wanted.clone() };
        if !self.may_have_terms(context, wanted) {
            return None;
        }
        let all = self.rules.clone();
        let mut rules = Vec::with_capacity(all.len());
        let mut fitting = Vec::new();
        for instances in all.iter() {
            fitting.clear();
            fitting.extend(instances.iter().filter(|typing| self.may_give(typing, context, wanted)));
            rules.extend(if fitting.len() > 1 { rng.pick(&fitting) } else { fitting.first() }.copied());
        }
        rng.shuffle(&mut rules);
        let prefers_variable = rng.below(4) > 0;
        rules.sort_by_key(|typing| {
            let has_parts = !typing.parts.is_empty();
            // A small term is a leaf if it can be, and otherwise takes its type apart.
            match (size > 1, has_parts) {
                (true, true) => 0,
                (_, false) if typing.gives_any_type == prefers_variable => 1,
                (_, false) => 2,
                (false, true) if !typing.gives_any_type => 3,
                (false, true) => 4,
            }
        });
        rules.into_iter().take(RULES_TRIED).find_map(|typing| self.apply(rng, typing, context, wanted, size))
    }

    fn may_give(&self, typing: &TypingRule, context: &TypingContext, wanted: &Term) -> bool {
        let needs_too_much = |claim: &Claim| {
            let needed = claim.terms.get(self.result).filter(|result| result.tag() != tag::META);
            claim.judgment == self.judgment && needed.is_some_and(|wanted| !self.may_have_terms(context, wanted))
        };
        let given = &typing.rule.conclusion.terms[self.result];
        (given.tag() == tag::META || Instantiation::default().matches(given, wanted))
            && !(self.subtyping.is_some() && typing.rule.premises.iter().filter_map(Premise::claim).any(needs_too_much))
    }

    fn typing(&self, rule: PlainRule) -> TypingRule {
        let parts = self.parts(&rule);
        let claims = rule.premises.iter().filter_map(Premise::claim).chain([&rule.conclusion]);
        let subterms = claims.flat_map(|claim| &claim.terms).flat_map(Term::subterms);
        let leaves = subterms.filter(|part| part.tag() == tag::META && !parts.contains(part)).cloned().collect();
        let gives_any_type = matches!(rule.conclusion.terms[self.result].tag(), tag::META | tag::CALL | tag::SUBST);
        TypingRule { rule, parts, leaves, gives_any_type }
    }

    fn parts(&self, rule: &PlainRule) -> Vec<Term> {
        let signature = &self.language.signature;
        let is_term = |part: &&Term| {
            let sort = signature.sort_of_metavariable(part).filter(|&sort| !self.is_type(sort));
            sort.is_some_and(|sort| signature.constructors_of(sort).next().is_some())
        };
        rule.conclusion.terms[self.subject].subterms().filter(is_term).cloned().collect()
    }

    fn is_type(&self, sort: SortId) -> bool {
        self.language.signature.sorts[self.types].covers(&self.language.signature.sorts[sort])
    }

    fn apply(
        &mut self,
        rng: &mut WyRand,
        typing: &TypingRule,
        context: &TypingContext,
        wanted: &Term,
        size: usize,
    ) -> Option<Term> {
        let rule = &typing.rule;
        let parts = &typing.parts;
        let claims = || rule.premises.iter().filter_map(Premise::claim);
        let mut chosen = Instantiation::default();
        let given = &rule.conclusion.terms[self.result];
        chosen.matches(given, wanted);
        if given.tag() == tag::SUBST
            && let [scope, argument] = given.children()
        {
            self.abstract_over(rng, scope, argument, wanted, &mut chosen)?;
        }
        for call in rule.premises.iter().filter_map(called) {
            let is_type = |part: &&Term| self.language.signature.sort_of_metavariable(part) == Some(self.types);
            let operands = claims().flat_map(|claim| &claim.terms).flat_map(Term::subterms).filter(is_type);
            for operand in operands.filter(|_| call.subterms().any(|part| part.tag() == tag::DOTS)) {
                chosen.matches(operand, wanted);
            }
        }
        let signature = &self.language.signature;
        for (name, assumed) in rule.premises.iter().filter_map(looked_up) {
            let sort = &signature.sorts[signature.sort_of_metavariable(name)?];
            let named: TypingContext =
                context.iter().filter(|(variable, _)| sort.admits(variable.tag())).cloned().collect();
            let (variable, found) = variable_of(rng, &named, &chosen.fill(assumed))?;
            chosen.matches(name, variable);
            chosen.matches(assumed, found);
        }
        // A type is a subtype of itself, and `term_of` makes some of them smaller.
        for claim in claims().filter(|claim| Some(claim.judgment) == self.subtyping) {
            let is_known = |side: &Term| chosen.fill(side).subterms().all(|part| part.tag() != tag::META);
            let [from, to] = if is_known(&claim.terms[0]) { [0, 1] } else { [1, 0] };
            for part in claim.terms[from].subterms() {
                self.fill_leaf(rng, part, context, &mut chosen);
            }
            let filled = chosen.fill(&claim.terms[from]);
            chosen.matches(&claim.terms[to], &filled);
        }
        for metavariable in &typing.leaves {
            self.fill_leaf(rng, metavariable, context, &mut chosen);
        }
        for (part, size) in parts.iter().zip(shares(rng, size.saturating_sub(1), parts.len())) {
            let is_about = |claim: &&Claim| claim.judgment == self.judgment && claim.terms[self.subject] == *part;
            let term = match claims().find(is_about) {
                Some(claim) => {
                    let in_slot = |&slot: &usize| extended(&self.part_of(context, slot), &claim.terms[slot], &chosen);
                    let inner = self.contexts.iter().flat_map(in_slot).collect();
                    self.term_of(rng, &inner, &chosen.fill(&claim.terms[self.result]), size)?
                }
                // No premise speaks of this part, so any term will do.
                None => {
                    let any = self.any_type(rng, context, self.depth.min(1))?;
                    self.term_of(rng, context, &any, size)?
                }
            };
            chosen.matches(part, &term);
        }
        let term = chosen.fill(&rule.conclusion.terms[self.subject]);
        let is_whole = term.subterms().all(|part| !matches!(part.tag(), tag::META | tag::DOTS));
        is_whole.then_some(term)
    }

    /// Fills `τ{X := σ}` so that it is the wanted type, with the variable in the place of one of its parts.
    fn abstract_over(
        &self,
        rng: &mut WyRand,
        scope: &Term,
        argument: &Term,
        wanted: &Term,
        chosen: &mut Instantiation,
    ) -> Option<()> {
        let (binder, body) = scope.as_scope()?;
        let signature = &self.language.signature;
        let variable = signature.name_in(signature.type_variables()?, TYPE_NAMES[0]);
        let variable = if wanted.has_free(&variable) { variable.primed(&[wanted]) } else { variable };
        let is_closed_type =
            |part: &&Term| signature.sorts[self.types].admits(part.tag()) && part.free_variables().is_empty();
        let given = rng.pick(wanted.subterms().filter(is_closed_type).collect::<Vec<_>>())?;
        let general = wanted.rewrite(&mut |part| (part == given && rng.below(4) > 0).then(|| variable.clone()));
        chosen.matches(binder, &variable);
        chosen.matches(body, if occurs_once(&variable, &general) { wanted } else { &general });
        chosen.matches(argument, given);
        Some(())
    }

    /// Decides a metavariable that is still open. The labels of one rule are all different.
    fn fill_leaf(&self, rng: &mut WyRand, metavariable: &Term, context: &TypingContext, chosen: &mut Instantiation) {
        let signature = &self.language.signature;
        if chosen.get(metavariable).is_some() {
            return;
        }
        let Some(mut leaf) = self.any_leaf(rng, metavariable, context) else { return };
        if leaf.is_variable() && leaf.tag() != tag::NAME && signature.has_sequences() && chosen.uses(&leaf) {
            let mut labels = NAMES.into_iter().map(|name| signature.name_in(leaf.tag(), name));
            leaf = labels.find(|label| !chosen.uses(label)).unwrap_or(leaf);
        }
        chosen.matches(metavariable, &leaf);
    }

    /// The variables that one of the judgment's contexts holds, where each holds those of a name space.
    fn part_of(&self, context: &TypingContext, slot: usize) -> TypingContext {
        let sort = &self.language.signature.sorts[self.language.judgment(self.judgment).slots[slot]];
        let is_key = |(name, _): &&(Term, Term)| sort.map.as_ref().is_none_or(|map| map.keys == name.tag());
        context.iter().filter(is_key).cloned().collect()
    }

    /// A type, a name or a number for a metavariable that nothing has decided.
    fn any_leaf(&self, rng: &mut WyRand, metavariable: &Term, context: &TypingContext) -> Option<Term> {
        let signature = &self.language.signature;
        let sort = signature.sort_of_metavariable(metavariable)?;
        let category = &signature.sorts[sort];
        if category.is_names() && category.names() == signature.type_variables() {
            Some(signature.name_in(category.names()?, rng.pick(TYPE_NAMES)?))
        } else if self.is_type(sort) {
            self.any_type(rng, context, self.depth)
        } else if category.admits(tag::STRING) {
            Some(Term::named(tag::STRING, Symbol::new("\"a\"")))
        } else if category.admits(tag::INT) {
            Some(Term::integer(rng.below(3) as i64))
        } else {
            let name = rng.pick(NAMES)?;
            Some(signature.name_in(category.names()?, name))
        }
    }
}

/// The name and the type of a condition such as `x:σ ∈ Γ` or `Γ(x) = σ`.
fn looked_up(premise: &Premise) -> Option<(&Term, &Term)> {
    use Formula::{Apply, Term as Plain};
    let Premise::Condition(Apply(primitive, operands)) = premise else { return None };
    match (primitive, &operands[..]) {
        (Primitive::Binds, [Plain(name), Plain(assumed), _]) => Some((name, assumed)),
        (Primitive::Element(true), [Plain(element), _]) => match element.children() {
            [_, name, assumed] => Some((unwrapped(name), assumed)),
            _ => None,
        },
        (
            Primitive::Equal,
            [Apply(Primitive::Lookup, lookup), Plain(assumed)] | [Plain(assumed), Apply(Primitive::Lookup, lookup)],
        ) => {
            let [_, Plain(name)] = &lookup[..] else { return None };
            Some((name, assumed))
        }
        (Primitive::Equal, [Plain(assumed), Plain(lookup)]) if lookup.tag() == tag::LOOKUP => {
            Some((&lookup.children()[1], assumed))
        }
        _ => None,
    }
}

/// The call in a condition such as `τ = part(i, {σ1, …, σn})`. Its value is likely to be one of those types.
fn called(premise: &Premise) -> Option<&Term> {
    let Premise::Condition(Formula::Apply(Primitive::Equal, sides)) = premise else { return None };
    let [Formula::Term(result), Formula::Term(call)] = &sides[..] else { return None };
    (result.tag() == tag::META && call.tag() == tag::CALL).then_some(call)
}

/// A variable in scope whose type fits a pattern.
fn variable_of<'c>(rng: &mut WyRand, context: &'c TypingContext, pattern: &Term) -> Option<&'c (Term, Term)> {
    let is_shadowed = |index: usize| context[index + 1..].iter().any(|(name, _)| *name == context[index].0);
    let fitting = (0..context.len())
        .filter(|&index| !is_shadowed(index) && Instantiation::default().matches(pattern, &context[index].1));
    rng.pick(fitting.collect::<Vec<_>>()).map(|index| &context[index])
}

/// The context that a premise's pattern, such as `Γ, x:σ`, makes of the conclusion's.
fn extended(context: &TypingContext, pattern: &Term, chosen: &Instantiation) -> TypingContext {
    match (pattern.tag(), pattern.children()) {
        (_, [outer, name, assumed]) => {
            let mut context = extended(context, outer, chosen);
            context.extend(guessed(assumed, chosen).map(|assumed| (chosen.fill(unwrapped(name)), assumed)));
            context
        }
        (tag::META, _) => context.clone(),
        _ => TypingContext::new(),
    }
}

/// The type that a pattern stands for. A call is taken for the field at its label, or else for its last metavariable.
fn guessed(pattern: &Term, chosen: &Instantiation) -> Option<Term> {
    if pattern.tag() != tag::CALL {
        return Some(chosen.fill(pattern));
    }
    let last = chosen.get(pattern.subterms().filter(|part| part.tag() == tag::META).last()?)?;
    if !last.is_variable() {
        return Some(last.clone());
    }
    let whole = chosen.fill(pattern);
    let field = whole.subterms().find(|part| matches!(part.children(), [label, _, _] if unwrapped(label) == last))?;
    Some(field.children()[1].clone())
}

/// A size dealt out at random among some parts.
fn shares(rng: &mut WyRand, size: usize, parts: usize) -> Vec<usize> {
    let mut cuts: Vec<_> = (1..parts).map(|_| rng.within(0..=size)).chain([0, size]).collect();
    cuts.sort_unstable();
    cuts.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

/// A type with a single use of a bound variable, such as `∀X. Nat → X`, seldom has a term.
fn occurs_once(variable: &Term, body: &Term) -> bool {
    body.subterms().filter(|part| *part == variable).count() == 1
}
