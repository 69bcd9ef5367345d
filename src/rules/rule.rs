//! An inference rule, and a clause of a function: each as it is written, and with the code that runs it.

use std::sync::Arc;

use oxc_index::IndexVec;

use super::Formula;
use super::code::{Branching, Code, Op};
use super::file::Features;
use crate::syntax::lex::scan;
use crate::syntax::{Claim, Error, FunctionId, Printer, Role, Signature, SortId, Source, Span, Text};
use crate::term::{Path, Symbol, Term, tag};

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
    /// Those of its file.
    pub(super) features: Features,
    /// Of the rule that ends a claimed run, the first slot of the claimed end. It is set only where the run may pick
    /// fresh names, which the claim need not spell alike.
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

#[derive(Clone, Copy)]
pub enum RuleKind {
    Guessing,
    Error,
    Congruence,
    Computation,
    Axiom,
    Inference,
}

/// How the step of a rule happens inside its subject, as that of a congruence rule does.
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

/// A clause of a function, such as `max(n1, n2) = n1    if n1 ≥ n2`.
pub struct Clause {
    pub call: Term,
    pub value: Formula,
    pub conditions: Vec<Formula>,
    pub code: Code,
    /// How many of its operations decide whether it fits. The others work out its value.
    pub tests: usize,
}

/// The clauses of each function.
pub type Functions = IndexVec<FunctionId, Vec<Clause>>;

impl RuleKind {
    pub fn name(self) -> &'static str {
        match self {
            RuleKind::Guessing => "guessing rule",
            RuleKind::Error => "error",
            RuleKind::Congruence => "congruence",
            RuleKind::Computation => "computation",
            RuleKind::Axiom => "axiom",
            RuleKind::Inference => "inference rule",
        }
    }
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

    /// Its terms as one tuple, so that the two ends of a premise with dots are compared as those of a sequence are.
    pub(super) fn as_term(&self) -> Term {
        fn terms(formula: &Formula) -> Term {
            match formula {
                Formula::Term(term) => term.clone(),
                Formula::Apply(_, operands) => Term::new(tag::TUPLE, operands.iter().map(terms).collect()),
            }
        }
        match self {
            Premise::Claim(claim) => Term::new(tag::TUPLE, claim.terms.iter().cloned().collect()),
            Premise::Condition(formula) => terms(formula),
            Premise::Each(first, _) => first.as_term(),
        }
    }

    /// The same premise with other terms, which are in one as `as_term` gives them.
    pub(super) fn with_terms(&self, terms: &Term) -> Premise {
        fn filled(formula: &Formula, terms: &Term) -> Formula {
            let Formula::Apply(primitive, operands) = formula else { return Formula::Term(terms.clone()) };
            let pairs = operands.iter().zip(terms.children());
            Formula::Apply(*primitive, pairs.map(|(operand, terms)| filled(operand, terms)).collect())
        }
        match self {
            Premise::Claim(claim) => Premise::Claim(Claim { judgment: claim.judgment, terms: terms.children().into() }),
            Premise::Condition(formula) => Premise::Condition(filled(formula, terms)),
            Premise::Each(..) => self.clone(),
        }
    }
}

impl Rule {
    pub(super) fn new(name: &str, explanation: &str, premises: Vec<Premise>, conclusion: Claim) -> Rule {
        Rule {
            name: name.into(),
            aliases: Vec::new(),
            explanation: explanation.into(),
            premises,
            conclusion,
            enabled: true,
            code: Code::default(),
            descent: None,
            raises: false,
            guesses: false,
            features: Features::default(),
            loose_end: None,
            places: Vec::new(),
        }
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
        let is_split = |op: &Op| matches!(op, Op::Choose(Branching::Context(..) | Branching::Zipper(..)));
        let split = self.code.ops.iter().take(op + 1).position(is_split)?;
        self.code.purposes[split].matching.as_ref().map(|matching| &matching.part)
    }

    /// An error at a premise or else at the conclusion, and at a word there if it has one.
    pub(super) fn error(&self, premise: Option<usize>, word: Option<Symbol>, message: String) -> Error {
        let Some((source, span)) = self.places.get(premise.map_or(0, |index| index + 1)) else {
            return Error::new(message);
        };
        let place = word.and_then(|word| scan::find_word(&source.text, span.clone(), &word.text()));
        Error::at(source, place.unwrap_or(span.clone()), message)
    }
}

pub fn is_error(signature: &Signature, errors: SortId, pattern: &Term) -> bool {
    signature.sorts[errors].admits(pattern.tag()) || signature.sort_of_metavariable(pattern) == Some(errors)
}

/// Where a part stands in a pattern.
pub fn find(pattern: &Term, part: &Term) -> Option<Path> {
    pattern.path_to(pattern.subterms().find(|subterm| same_pattern(subterm, part))?)
}

/// Whether two patterns are written alike. Equality of terms would overlook the names of binders.
pub fn same_pattern(left: &Term, right: &Term) -> bool {
    left.size() == right.size() && left.subterms().zip(right.subterms()).all(|(left, right)| left.same_root(right))
}
