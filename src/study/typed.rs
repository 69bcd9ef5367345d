//! Terms that have a type, made by running the typing rules backwards: choose a type, a rule that gives it, and so on up.
//!
//! Side conditions other than `x:σ ∈ Γ` are not looked at, so whoever needs to be sure asks the engine afterwards.

use std::rc::Rc;

use super::dice::Dice;
use crate::rules::{Formula, Language, Premise, Primitive, Rule};
use crate::syntax::{Claim, Constructor, JudgmentId, SortId};
use crate::term::{Children, Term, tag};

pub struct TypedGenerator {
    language: Rc<Language>,
    judgment: JudgmentId,
    types: SortId,
    /// The slots of the typing judgment.
    subject: usize,
    context: Option<usize>,
    result: usize,
    /// The levels of the types that are made up.
    pub depth: usize,
    /// The goals that may still be tried for this term.
    fuel: usize,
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
        let judgment = language.signature.judgment_named("type")?;
        let form = language.judgment(judgment);
        Some(TypedGenerator {
            language: language.clone(),
            judgment,
            types: language.signature.types()?,
            subject: form.subject,
            context: (0..form.inputs).find(|&slot| slot != form.subject),
            result: form.inputs,
            depth: 2,
            fuel: 0,
        })
    }

    /// A term of about this size, which the rules type in the empty context.
    pub fn term(&mut self, dice: &mut Dice, size: usize) -> Option<Term> {
        self.fuel = FUEL;
        let wanted = self.any_type(dice, &Context::new(), self.depth)?;
        self.term_of(dice, &Context::new(), &wanted, size)
    }

    /// A type of at most this depth. Those of the variables in scope come often, so that variables get used.
    fn any_type(&self, dice: &mut Dice, context: &Context, depth: usize) -> Option<Term> {
        if !context.is_empty() && dice.below(3) == 0 {
            return dice.pick(context).map(|(_, own)| own.clone());
        }
        let is_compound = depth > 0 && dice.below(3) == 0;
        let is_of_types = |former: &&Constructor| former.arguments.iter().all(|argument| argument.sort == self.types);
        let formers = self.language.signature.constructors_of(self.types).filter(is_of_types);
        let (constants, compounds): (Vec<_>, Vec<_>) = formers.partition(|former| former.arguments.is_empty());
        let former = dice.pick(if is_compound && !compounds.is_empty() { compounds } else { constants })?;
        let parts = former.arguments.iter().map(|_| self.any_type(dice, context, depth - 1));
        Some(Term::new(former.tag, parts.collect::<Option<Children>>()?))
    }

    fn term_of(&mut self, dice: &mut Dice, context: &Context, wanted: &Term, size: usize) -> Option<Term> {
        self.fuel = self.fuel.checked_sub(1)?;
        let language = self.language.clone();
        let gives_it = |rule: &&Rule| {
            rule.enabled
                && rule.conclusion.judgment == self.judgment
                && Filling::default().matches(&rule.conclusion.terms[self.result], wanted)
        };
        let mut rules: Vec<_> = language.rules.iter().filter(gives_it).collect();
        dice.shuffle(&mut rules);
        let prefers_variable = dice.below(4) > 0;
        rules.sort_by_key(|rule| {
            let has_parts = !self.parts(rule).is_empty();
            let gives_any_type = rule.conclusion.terms[self.result].tag() == tag::META;
            // A small term is a leaf if it can be, and otherwise takes its type apart.
            match (size > 1, has_parts) {
                (true, true) => 0,
                (_, false) if gives_any_type == prefers_variable => 1,
                (_, false) => 2,
                (false, true) if !gives_any_type => 3,
                (false, true) => 4,
            }
        });
        rules.into_iter().take(RULES_TRIED).find_map(|rule| self.apply(dice, rule, context, wanted, size))
    }

    /// The metavariables of a rule's subject that stand for terms.
    fn parts<'r>(&self, rule: &'r Rule) -> Vec<&'r Term> {
        let signature = &self.language.signature;
        let is_term = |part: &&Term| {
            let sort = signature.sort_of_metavariable(part).filter(|&sort| !self.is_type(sort));
            sort.is_some_and(|sort| signature.constructors_of(sort).next().is_some())
        };
        rule.conclusion.terms[self.subject].subterms().filter(is_term).collect()
    }

    fn is_type(&self, sort: SortId) -> bool {
        self.language.signature.sorts[self.types].covers(&self.language.signature.sorts[sort])
    }

    fn apply(&mut self, dice: &mut Dice, rule: &Rule, context: &Context, wanted: &Term, size: usize) -> Option<Term> {
        let mut filling = Filling::default();
        filling.matches(&rule.conclusion.terms[self.result], wanted);
        for premise in &rule.premises {
            if let Premise::Condition(Formula::Apply(Primitive::Binds, operands)) = premise
                && let [Formula::Term(name), Formula::Term(own), _] = &operands[..]
            {
                let (variable, found) = variable_of(dice, context, &filling.fill(own))?;
                filling.matches(name, variable);
                filling.matches(own, found);
            }
        }
        let parts = self.parts(rule);
        let patterns = rule.claims().flat_map(|claim| &claim.terms).chain(&rule.conclusion.terms);
        for metavariable in patterns.flat_map(Term::subterms).filter(|part| !parts.contains(part)) {
            if filling.get(metavariable).is_none()
                && let Some(term) = self.any_leaf(dice, metavariable, context)
            {
                filling.matches(metavariable, &term);
            }
        }
        for (part, size) in parts.iter().zip(shares(dice, size.saturating_sub(1), parts.len())) {
            let is_about = |claim: &&Claim| claim.judgment == self.judgment && claim.terms[self.subject] == **part;
            let term = match rule.claims().find(is_about) {
                Some(claim) => {
                    let pattern = self.context.map(|slot| &claim.terms[slot]);
                    let inner = pattern.map_or_else(Context::new, |pattern| extended(context, pattern, &filling));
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
        let is_whole = term.subterms().all(|part| part.tag() != tag::META);
        is_whole.then_some(term)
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
            dice.pick(NAMES).filter(|_| own.admits(tag::NAME)).map(Term::variable)
        }
    }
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
        (tag::EXTEND | tag::UPDATE, [outer, name, own]) => {
            let mut context = extended(context, outer, filling);
            context.push((filling.fill(name), filling.fill(own)));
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
