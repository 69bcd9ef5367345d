//! An inference rule, and what can be seen from its shape.

use std::sync::Arc;

use oxc_index::IndexVec;

use super::Formula;
use super::code::{Branching, Code, Op};
use super::compile::capture::delicate;
use super::compile::{CompileOptions, compile, same_pattern};
use super::names::is_spelling_of;
use crate::rules::Categories;
use crate::syntax::lex::scan;
use crate::syntax::{Claim, Error, Printer, Result, Role, Signature, SortId, Source, Span, Text};
use crate::term::{Path, Term, tag};

oxc_index::define_index_type! { #[derive(Default)] pub struct RuleId = u32; }

pub type Rules = IndexVec<RuleId, Rule>;

/// How often each rule is used.
pub type RuleCounts = IndexVec<RuleId, u64>;

pub struct Rule {
    pub name: String,
    /// Its other names, which an answer may use.
    pub aliases: Vec<String>,
    pub explanation: String,
    pub premises: Vec<Premise>,
    pub conclusion: Claim,
    /// `--without` leaves a rule in the list, switched off.
    pub enabled: bool,
    pub code: Code,
    /// Where the step of a premise of the same judgment happens.
    pub descent: Option<Descent>,
    /// It concludes an error, and is not just passing one on.
    pub raises: bool,
    /// It cannot be run from left to right, as transitivity cannot.
    pub guesses: bool,
    /// Its file is of format 2, where such a rule is allowed.
    pub(super) may_guess: bool,
    /// It ends a claimed run that may have picked fresh names, and this is the first slot of that end.
    pub(super) loose_end: Option<usize>,
    /// Where the conclusion and then each premise was written. A generated rule has none.
    pub(super) places: Vec<(Arc<Source>, Span)>,
}

#[derive(Clone)]
pub enum Premise {
    Claim(Claim),
    /// Shown, but not a node of the tree.
    Condition(Formula),
    /// The first and the last of a premise with dots.
    Each(Box<Premise>, Box<Premise>),
}

pub struct Descent {
    /// Among the premises that are nodes. A rule such as `E[n1 + n2] → E[n]` has none.
    pub premise: Option<usize>,
    /// The place of the premise's subject in the pattern of the conclusion's.
    pub into: Path,
    /// The place of the premise's result in the pattern of the conclusion's. A congruence rule has one.
    pub out: Option<Path>,
    /// Where a configuration is one term, as `⟨S1, s⟩` is: the place in it of the part that `into` leads to.
    pub within: Path,
}

impl Premise {
    /// Its judgment, or the first of those that its dots stand for.
    pub fn claim(&self) -> Option<&Claim> {
        match self {
            Premise::Claim(claim) => Some(claim),
            Premise::Condition(_) => None,
            Premise::Each(first, _) => first.claim(),
        }
    }

    pub fn text(&self, signature: &Signature, printer: &Printer) -> Text {
        match self {
            Premise::Claim(claim) => printer.claim(&signature.judgments[claim.judgment], &claim.terms),
            Premise::Condition(formula) => formula.text(&mut |term| printer.text(term)),
            Premise::Each(first, last) => {
                first.text(signature, printer).and("  …  ", Role::Plain).then(&last.text(signature, printer))
            }
        }
    }
}

impl Rule {
    pub(super) fn new(name: &str, explanation: &str, premises: Vec<Premise>, conclusion: Claim) -> Rule {
        let name = name.into();
        let explanation = explanation.into();
        let code = Code::default();
        Rule {
            name,
            aliases: Vec::new(),
            explanation,
            premises,
            conclusion,
            enabled: true,
            code,
            descent: None,
            raises: false,
            guesses: false,
            may_guess: false,
            loose_end: None,
            places: Vec::new(),
        }
    }

    /// Whether this is one of its names.
    pub fn is_named(&self, word: &str) -> bool {
        [&self.name].into_iter().chain(&self.aliases).any(|name| is_spelling_of(name, word))
    }

    pub fn is_generated(&self) -> bool {
        self.places.is_empty()
    }

    pub fn claims(&self) -> impl Iterator<Item = &Claim> {
        self.premises.iter().filter_map(Premise::claim)
    }

    /// The premises that are nodes, one for each node of a tree. With dots there is no such list.
    pub fn fixed_claims(&self) -> impl Iterator<Item = &Claim> {
        self.claims().filter(|_| self.code.each.is_empty())
    }

    pub fn concludes_error(&self, language: &super::Language) -> bool {
        let outputs = &self.conclusion.terms[language.judgment(self.conclusion.judgment).inputs..];
        language.errors.is_some_and(|errors| outputs.iter().any(|term| is_error(&language.signature, errors, term)))
    }

    pub fn kind(&self, language: &super::Language) -> &'static str {
        let is_step = language.judgment(self.conclusion.judgment).is_step();
        match &self.descent {
            _ if self.guesses => "guessing rule",
            _ if self.concludes_error(language) => "error",
            Some(Descent { premise: Some(_), out: Some(_), .. }) if is_step => "congruence",
            _ if is_step => "computation",
            _ if self.claims().next().is_none() => "axiom",
            _ => "inference rule",
        }
    }

    /// Compiles the rule, and works out what kind it is.
    pub(super) fn prepare(
        &mut self,
        signature: &Signature,
        categories: &Categories,
        errors: Option<SortId>,
        earlier_each: usize,
    ) -> Result<()> {
        // The rules of substitution are about names as they are written.
        let delicate = if self.is_generated() {
            Vec::new()
        } else {
            delicate(signature, categories, &self.premises, &self.conclusion)
        };
        let setting =
            CompileOptions { delicate: &delicate, earlier_each, may_guess: self.may_guess, loose_end: self.loose_end };
        self.code = compile(signature, categories, &self.premises, &self.conclusion, setting).map_err(|fault| {
            let help =
                "it must occur in an input of the conclusion, in an output of an earlier premise, or before an `=`";
            let error = self.error(fault.premise, fault.word.map(|word| word.to_string()), fault.message);
            if fault.word.is_some() { error.help(help) } else { error }
        })?;
        let form = &signature.judgments[self.conclusion.judgment];
        let conclusion = &self.conclusion;
        let repeats =
            |claim: &Claim| (0..form.inputs).all(|slot| same_pattern(&claim.terms[slot], &conclusion.terms[slot]));
        let is_circular = |premise: &Premise| matches!(premise, Premise::Claim(claim) if claim.judgment == conclusion.judgment && repeats(claim));
        // Subsumption asks about its own term again, and the transitivity of subtyping about a type that nothing binds.
        let has_unknown = self.code.ops.iter().any(|op| matches!(op, Op::Unknown));
        let is_free =
            |part: &Term| part.tag() == tag::META && conclusion.terms.iter().all(|term| find(term, part).is_none());
        let is_transitive = form.outputs().is_empty()
            && self.claims().any(|claim| claim.judgment == conclusion.judgment && claim.terms.iter().any(is_free));
        let guesses = !self.code.guesses.is_empty()
            || (self.may_guess && has_unknown && (is_transitive || self.premises.iter().any(is_circular)));
        // In `e →* e'   e' →* e''`, the first premise lives on the answers that the other rules have given so far.
        let goes_on = |claim: &Claim| claim.judgment == conclusion.judgment && !repeats(claim);
        let composes = !form.outputs().is_empty() && !form.is_step() && self.claims().skip(1).any(goes_on);
        let may_repeat = self.is_generated() || guesses || composes;
        if let Some(premise) = self.premises.iter().position(is_circular).filter(|_| !may_repeat) {
            let error = self.error(Some(premise), None, format!("{} needs its own conclusion as a premise", self.name));
            return Err(error.help("the search for a derivation would never end; a premise must be about another term"));
        }
        let descent = self.congruence(signature).or_else(|| self.in_context(signature));
        let is_error = |term: &Term| errors.is_some_and(|errors| is_error(signature, errors, term));
        let mut given = self
            .claims()
            .flat_map(|claim| &claim.terms)
            .chain(&conclusion.terms[..form.inputs])
            .flat_map(Term::subterms);
        let raises = conclusion.terms[form.inputs..].iter().any(is_error) && !given.any(is_error);
        drop(given);
        self.descent = descent;
        self.raises = raises;
        self.guesses = guesses;
        Ok(())
    }

    fn congruence(&self, signature: &Signature) -> Option<Descent> {
        let form = &signature.judgments[self.conclusion.judgment];
        let conclusion = &self.conclusion;
        let mut alike = self.fixed_claims().enumerate().filter(|(_, claim)| claim.judgment == conclusion.judgment);
        alike.find_map(|(premise, claim)| {
            let whole = &conclusion.terms[form.subject];
            let inner = &claim.terms[form.subject];
            let differs = |index: &usize| {
                whole.children().get(*index).is_some_and(|child| !same_pattern(child, &inner.children()[*index]))
            };
            let is_configuration = find(whole, inner).is_none() && whole.same_root(inner) && form.is_step();
            let within: Path =
                (0..inner.children().len()).find(differs).filter(|_| is_configuration).into_iter().collect();
            let into = find(whole, &inner.at(&within)?)?;
            let out = form.result(signature).and_then(|slot| {
                let result = claim.terms[slot].at(&within).filter(|result| result.tag() == tag::META)?;
                find(&conclusion.terms[slot], &result)
            });
            Some(Descent { premise: Some(premise), into, out, within })
        })
    }

    /// The step of `E[e] → E[e']` happens in the hole, by any premise that is about `e`.
    fn in_context(&self, signature: &Signature) -> Option<Descent> {
        let form = &signature.judgments[self.conclusion.judgment];
        let conclusion = &self.conclusion;
        let hole = |slot: usize| {
            let plug = conclusion.terms[slot].subterms().find(|part| part.tag() == tag::PLUG)?;
            conclusion.terms[slot].path_to(&plug.children()[1])
        };
        let into = hole(form.subject)?;
        let redex = conclusion.terms[form.subject].at(&into)?;
        let is_about = |claim: &Claim| same_pattern(&claim.terms[signature.judgments[claim.judgment].subject], &redex);
        Some(Descent {
            premise: self.claims().position(is_about),
            into,
            out: form.result(signature).and_then(hole),
            within: Path::new(),
        })
    }

    /// Whether a part of its subject may stand in several places, as it may in a context or among dots.
    pub fn has_ways(&self) -> bool {
        self.code.ops.iter().any(Op::may_branch)
    }

    /// Whether it runs in one way, with one node for each premise.
    pub fn is_regular(&self) -> bool {
        !self.has_ways() && self.code.each.is_empty()
    }

    /// The pattern such as `E[e]` that the rule has split a term by, before it comes to an operation.
    pub fn split_before(&self, op: usize) -> Option<&Term> {
        let split = self
            .code
            .ops
            .iter()
            .take(op + 1)
            .position(|op| matches!(op, Op::Choose(Branching::Context(..) | Branching::Trail(..))))?;
        self.code.purposes[split].matching.as_ref().map(|matching| &matching.part)
    }

    /// The warning for a rule such as `let x = v in e → e[v/x]`, when the form does not say that it binds `x`.
    pub fn forgotten_binder(&self, signature: &Signature) -> Option<Error> {
        let inputs = signature.judgments[self.conclusion.judgment].inputs;
        let built = self.conclusion.terms[inputs..].iter().chain(self.claims().flat_map(|claim| &claim.terms));
        let scopes = built
            .flat_map(Term::subterms)
            .filter(|part| part.tag() == tag::SUBST)
            .filter_map(|part| part.children()[0].as_scope());
        for (variable, body) in scopes.filter(|_| self.may_guess) {
            let is_name =
                |child: &Term| child == variable || (child.tag() == tag::FIELD && child.children()[0] == *variable);
            let mut patterns =
                self.conclusion.terms[..inputs].iter().flat_map(Term::subterms).filter(|part| part.tag() != tag::BIND);
            let parent = patterns.find(|part| part.children().iter().any(is_name) && part.children().contains(body));
            if let Some(constructor) = parent.and_then(|part| signature.constructor(part.tag())) {
                let message =
                    format!("this substitutes for `{variable:?}`, but `{}` binds nothing", constructor.form.written());
                return Some(
                    self.error(None, None, message).help("mark its line with `binds`, as in `binds x in e`").warning(),
                );
            }
        }
        None
    }

    pub(super) fn error(&self, premise: Option<usize>, word: Option<String>, message: String) -> Error {
        let Some((source, span)) = self.places.get(premise.map_or(0, |index| index + 1)) else {
            return Error::new(message);
        };
        let place = word.and_then(|word| scan::find_word(&source.text, span.clone(), &word));
        Error::at(source, place.unwrap_or(span.clone()), message)
    }
}

fn is_error(signature: &Signature, errors: SortId, pattern: &Term) -> bool {
    signature.sorts[errors].admits(pattern.tag()) || signature.sort_of_metavariable(pattern) == Some(errors)
}

/// Where a part stands in a pattern.
pub fn find(pattern: &Term, part: &Term) -> Option<Path> {
    pattern.path_to(pattern.subterms().find(|subterm| same_pattern(subterm, part))?)
}
