//! Terms that have a type, made by running the typing rules backwards: choose a type, a rule that gives it, and so on up.
//!
//! Side conditions other than looking a variable up are not looked at, so whoever needs to be sure asks the engine afterwards.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::dice::Dice;
use crate::rules::{Formula, Language, Premise, Primitive, Rule, RuleId};
use crate::syntax::{Claim, Constructor, JudgmentId, SortId};
use crate::term::{Children, Term, tag};

pub struct TypedGenerator {
    language: Rc<Language>,
    judgment: JudgmentId,
    types: SortId,
    /// The slots of the typing judgment.
    subject: usize,
    contexts: Vec<usize>,
    result: usize,
    /// The rules in force for the judgment.
    rules: Rc<[Typing]>,
    /// The levels of the types that are made up.
    pub depth: usize,
    /// The goals that may still be tried for this term.
    fuel: usize,
    /// For each type that has been wanted, how many tries have failed with none succeeding. Some types have no term.
    failures: FxHashMap<Term, Option<usize>>,
}

struct Typing {
    rule: RuleId,
    /// The metavariables of its subject that stand for terms.
    parts: Vec<Term>,
}

/// Variables with their types. The last with a name is the one in scope.
type Context = Vec<(Term, Term)>;

/// What the metavariables of one use of a rule stand for.
#[derive(Default)]
struct Filling(Vec<(Term, Term)>);

/// Few names, so that binders often shadow each other.
const NAMES: [&str; 3] = ["x", "y", "z"];
const FUEL: usize = 400;
const RULES_TRIED: usize = 3;
const TRIES_OF_A_TYPE: usize = 5;

impl Filling {
    fn get(&self, metavariable: &Term) -> Option<&Term> {
        self.0.iter().find(|(name, _)| name.same_root(metavariable)).map(|(_, term)| term)
    }

    fn fill(&self, pattern: &Term) -> Term {
        pattern.rewrite(&mut |part| self.get(part).cloned())
    }

    /// Whether the pattern can be the term. If so, it is from now on.
    fn matches(&mut self, pattern: &Term, term: &Term) -> bool {
        if pattern.tag() != tag::META {
            let mut parts = pattern.children().iter().zip(term.children());
            return pattern.same_root(term) && parts.all(|(pattern, term)| self.matches(pattern, term));
        }
        match self.get(pattern) {
            Some(known) => known == term,
            None => {
                self.0.push((pattern.clone(), term.clone()));
                true
            }
        }
    }
}

impl TypedGenerator {
    pub fn new(language: &Rc<Language>) -> Option<TypedGenerator> {
        let judgment = language.signature.judgment_for(crate::syntax::Purpose::Typing)?;
        let form = language.judgment(judgment);
        let generator = TypedGenerator {
            rules: Rc::new([]),
            language: language.clone(),
            judgment,
            types: language.signature.types()?,
            subject: form.subject,
            contexts: (0..form.inputs).filter(|&slot| slot != form.subject).collect(),
            result: form.inputs,
            depth: 2,
            fuel: 0,
            failures: FxHashMap::default(),
        };
        let own = language.written_rules().filter(|(_, rule)| rule.enabled && rule.conclusion.judgment == judgment);
        let rules = own.map(|(id, rule)| Typing { rule: id, parts: generator.parts(rule) }).collect();
        Some(TypedGenerator { rules, ..generator })
    }

    /// A term of about this size, which the rules type in the empty context.
    pub fn term(&mut self, dice: &mut Dice, size: usize) -> Option<Term> {
        self.fuel = FUEL;
        let wanted = self.any_type(dice, &Context::new(), self.depth)?;
        let failures = self.failures.get(&wanted).copied().unwrap_or(Some(0));
        if failures == Some(TRIES_OF_A_TYPE) {
            return None;
        }
        let term = self.term_of(dice, &Context::new(), &wanted, size);
        self.failures.insert(wanted, failures.filter(|_| term.is_none()).map(|count| count + 1));
        term
    }

    /// A type of at most this depth. Those of the variables in scope come often, so that variables get used.
    fn any_type(&self, dice: &mut Dice, context: &Context, depth: usize) -> Option<Term> {
        if !context.is_empty() && dice.below(3) == 0 {
            return dice.pick(context).map(|(_, own)| own.clone());
        }
        let is_compound = depth > 0 && dice.below(3) == 0;
        let is_of_types = |former: &&Constructor| {
            former.arguments.iter().all(|argument| argument.sort == self.types && argument.binders == 0)
        };
        let formers = self.language.signature.constructors_of(self.types).filter(is_of_types);
        let (constants, compounds): (Vec<_>, Vec<_>) = formers.partition(|former| former.arguments.is_empty());
        let former = dice.pick(if is_compound && !compounds.is_empty() { compounds } else { constants })?;
        let parts = former.arguments.iter().map(|_| self.any_type(dice, context, depth - 1));
        Some(Term::new(former.tag, parts.collect::<Option<Children>>()?))
    }

    fn term_of(&mut self, dice: &mut Dice, context: &Context, wanted: &Term, size: usize) -> Option<Term> {
        self.fuel = self.fuel.checked_sub(1)?;
        let language = self.language.clone();
        let given = |typing: &Typing| &language.rules[typing.rule].conclusion.terms[self.result];
        let all = self.rules.clone();
        let mut rules: Vec<_> = all.iter().filter(|typing| Filling::default().matches(given(typing), wanted)).collect();
        dice.shuffle(&mut rules);
        let prefers_variable = dice.below(4) > 0;
        rules.sort_by_key(|typing| {
            let has_parts = !typing.parts.is_empty();
            let gives_any_type = given(typing).tag() == tag::META;
            // A small term is a leaf if it can be, and otherwise takes its type apart.
            match (size > 1, has_parts) {
                (true, true) => 0,
                (_, false) if gives_any_type == prefers_variable => 1,
                (_, false) => 2,
                (false, true) if !gives_any_type => 3,
                (false, true) => 4,
            }
        });
        rules.into_iter().take(RULES_TRIED).find_map(|typing| self.apply(dice, typing, context, wanted, size))
    }

    fn parts(&self, rule: &Rule) -> Vec<Term> {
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
        dice: &mut Dice,
        typing: &Typing,
        context: &Context,
        wanted: &Term,
        size: usize,
    ) -> Option<Term> {
        let language = self.language.clone();
        let (rule, parts) = (&language.rules[typing.rule], &typing.parts);
        let mut filling = Filling::default();
        filling.matches(&rule.conclusion.terms[self.result], wanted);
        let signature = &self.language.signature;
        for (name, own) in rule.premises.iter().filter_map(looked_up) {
            let sort = &signature.sorts[signature.sort_of_metavariable(name)?];
            let named: Context = context.iter().filter(|(variable, _)| sort.admits(variable.tag())).cloned().collect();
            let (variable, found) = variable_of(dice, &named, &filling.fill(own))?;
            filling.matches(name, variable);
            filling.matches(own, found);
        }
        let patterns = rule.claims().flat_map(|claim| &claim.terms).chain(&rule.conclusion.terms);
        for metavariable in patterns.flat_map(Term::subterms).filter(|part| !parts.contains(part)) {
            if filling.get(metavariable).is_none()
                && let Some(term) = self.any_leaf(dice, metavariable, context)
            {
                filling.matches(metavariable, &term);
            }
        }
        for (part, size) in parts.iter().zip(shares(dice, size.saturating_sub(1), parts.len())) {
            let is_about = |claim: &&Claim| claim.judgment == self.judgment && claim.terms[self.subject] == *part;
            let term = match rule.claims().find(is_about) {
                Some(claim) => {
                    let in_slot = |&slot: &usize| extended(&self.part_of(context, slot), &claim.terms[slot], &filling);
                    let inner = self.contexts.iter().flat_map(in_slot).collect();
                    self.term_of(dice, &inner, &filling.fill(&claim.terms[self.result]), size)?
                }
                // No premise speaks of this part, so any term will do.
                None => {
                    let any = self.any_type(dice, context, self.depth.min(1))?;
                    self.term_of(dice, context, &any, size)?
                }
            };
            filling.matches(part, &term);
        }
        let term = filling.fill(&rule.conclusion.terms[self.subject]);
        let is_whole = term.subterms().all(|part| !matches!(part.tag(), tag::META | tag::DOTS));
        is_whole.then_some(term)
    }

    /// The variables that one of the judgment's contexts holds, where each holds those of a name space.
    fn part_of(&self, context: &Context, slot: usize) -> Context {
        let sort = &self.language.signature.sorts[self.language.judgment(self.judgment).slots[slot]];
        let is_own = |(name, _): &&(Term, Term)| sort.map.as_ref().is_none_or(|map| map.keys == name.tag());
        context.iter().filter(is_own).cloned().collect()
    }

    /// A type, a name or a number for a metavariable that nothing has decided.
    fn any_leaf(&self, dice: &mut Dice, metavariable: &Term, context: &Context) -> Option<Term> {
        let sort = self.language.signature.sort_of_metavariable(metavariable)?;
        let own = &self.language.signature.sorts[sort];
        if self.is_type(sort) {
            self.any_type(dice, context, self.depth)
        } else if own.admits(tag::INT) {
            Some(Term::integer(dice.below(3) as i64))
        } else {
            let name = dice.pick(NAMES)?;
            Some(self.language.signature.name_in(own.names()?, name))
        }
    }
}

/// The name and the type of a condition such as `x:σ ∈ Γ` or `Γ(x) = σ`.
fn looked_up(premise: &Premise) -> Option<(&Term, &Term)> {
    use Formula::{Apply, Term as Plain};
    let Premise::Condition(Apply(primitive, operands)) = premise else { return None };
    match (primitive, &operands[..]) {
        (Primitive::Binds, [Plain(name), Plain(own), _]) => Some((name, own)),
        (Primitive::Element(true), [Plain(element), _]) => match element.children() {
            [_, name, own] => Some((unwrapped(name), own)),
            _ => None,
        },
        (
            Primitive::Equal,
            [Apply(Primitive::Lookup, lookup), Plain(own)] | [Plain(own), Apply(Primitive::Lookup, lookup)],
        ) => {
            let [_, Plain(name)] = &lookup[..] else { return None };
            Some((name, own))
        }
        (Primitive::Equal, [Plain(own), Plain(lookup)]) if lookup.tag() == tag::LOOKUP => {
            Some((&lookup.children()[1], own))
        }
        _ => None,
    }
}

/// A name in a list is a field.
fn unwrapped(name: &Term) -> &Term {
    if name.tag() == tag::FIELD { &name.children()[0] } else { name }
}

/// A variable in scope whose type fits a pattern.
fn variable_of<'c>(dice: &mut Dice, context: &'c Context, pattern: &Term) -> Option<&'c (Term, Term)> {
    let is_shadowed = |index: usize| context[index + 1..].iter().any(|(name, _)| *name == context[index].0);
    let fitting = (0..context.len())
        .filter(|&index| !is_shadowed(index) && Filling::default().matches(pattern, &context[index].1));
    dice.pick(fitting.collect::<Vec<_>>()).map(|index| &context[index])
}

/// The context that a premise's pattern, such as `Γ, x:σ`, makes of the conclusion's.
fn extended(context: &Context, pattern: &Term, filling: &Filling) -> Context {
    match (pattern.tag(), pattern.children()) {
        (_, [outer, name, own]) => {
            let mut context = extended(context, outer, filling);
            context.push((filling.fill(unwrapped(name)), filling.fill(own)));
            context
        }
        (tag::META, _) => context.clone(),
        _ => Context::new(),
    }
}

/// A size dealt out at random among some parts.
fn shares(dice: &mut Dice, size: usize, parts: usize) -> Vec<usize> {
    let mut cuts: Vec<_> = (1..parts).map(|_| dice.within(0..=size)).chain([0, size]).collect();
    cuts.sort_unstable();
    cuts.windows(2).map(|pair| pair[1] - pair[0]).collect()
}
