//! The sentence that says why a rule failed at one of its operations.

use std::cell::RefCell;

use crate::engine::matching::matcher::Matcher;
use crate::engine::matching::unify::{Obstacle, Resolver};
use crate::rules::{Code, Matching, Name, Op, Place, Premise, RuleId};
use crate::syntax::dots::{Segment, Subscripted};
use crate::syntax::{Claim, Printer, SortId, Text, dots};
use crate::term::{Term, tag};

/// The metavariables and the calls that the operations before `op` have matched, with their terms, for the rule at `base`.
pub fn bindings(matcher: &Matcher, code: &Code, base: usize, op: usize) -> Vec<(Term, Term)> {
    let matched =
        code.places.iter().filter(|known| known.since <= op && matches!(known.pattern.tag(), tag::META | tag::CALL));
    matched.map(|known| (known.pattern.clone(), matcher.fetch(base, known.place).unzipped())).collect()
}

/// The result that a rule wanted of its premise, when that is why it failed at this operation.
pub fn expectation(matcher: &Matcher, rule: RuleId, op: usize) -> Option<Term> {
    let rule = &matcher.language.rules[rule];
    let purpose = rule.code.purposes.get(op)?;
    let Premise::Claim(_) = rule.premises[purpose.premise?] else { return None };
    Some(filled(&purpose.matching.as_ref()?.whole, &bindings(matcher, &rule.code, 0, op)))
}

/// A pattern with its metavariables filled in.
pub fn filled(pattern: &Term, bindings: &[(Term, Term)]) -> Term {
    pattern.rewrite(&mut |part| match (part.tag(), part.children()) {
        (tag::META, _) => bindings.iter().find(|(name, _)| name.same_root(part)).map(|(_, term)| term.clone()),
        (tag::PLUG, [context, inner]) => filled(context, bindings).plugged(filled(inner, bindings)),
        _ if dots::is_dotted(part) => filled_sequence(part, bindings),
        _ => None,
    })
}

fn filled_sequence(pattern: &Term, bindings: &[(Term, Term)]) -> Option<Term> {
    let mut elements = Vec::new();
    for segment in dots::segments(pattern)? {
        match segment {
            Segment::One(element) => elements.push(filled(&element, bindings)),
            Segment::Run { pattern, subscript, range } => {
                let rows = |family: &Subscripted| {
                    let (_, column) = bindings.iter().find(|(name, _)| *name == family.column(range))?;
                    Some(column.rows())
                };
                let families = dots::varying(&pattern, subscript);
                let columns = families.iter().map(rows).collect::<Option<Vec<_>>>()?;
                for row in 0..columns.iter().map(Vec::len).min()? {
                    let cells = columns.iter().map(|column| column[row].clone());
                    let of_row = families.iter().map(|family| family.at(subscript)).zip(cells);
                    elements.push(filled(&pattern, &of_row.chain(bindings.iter().cloned()).collect::<Vec<_>>()));
                }
            }
        }
    }
    Some(Term::sequence(&elements))
}

/// Why a rule that runs in the first slots failed at this operation.
pub fn describe(matcher: &Matcher, rule: RuleId, op: usize, printer: &Printer) -> String {
    let wording = Wording { matcher, resolver: Resolver::new(&matcher.unifier, &matcher.terms[..1]).into(), printer };
    wording.failure(rule, op).unwrap_or_else(|| format!("{} does not apply", matcher.language.rules[rule].name))
}

pub struct Wording<'a> {
    pub matcher: &'a Matcher,
    pub resolver: RefCell<Resolver<'a>>,
    pub printer: &'a Printer,
}

impl Wording<'_> {
    fn show(&self, term: &Term) -> Text {
        self.printer.brief(&self.resolver.borrow_mut().resolve(term), 60)
    }

    fn quote(&self, term: &Term) -> String {
        format!("`{}`", self.show(term).as_str())
    }

    fn quote_at(&self, place: Place) -> String {
        self.quote(self.matcher.fetch(0, place))
    }

    /// What one term of a sort is called, with its article.
    fn one(&self, sort: SortId) -> String {
        self.matcher.language.signature.sorts[sort].one()
    }

    pub fn failure(&self, rule: RuleId, op: usize) -> Option<String> {
        let language = &self.matcher.language;
        let rule = &language.rules[rule];
        let purpose = rule.code.purposes.get(op)?;
        let operation = &rule.code.ops[op];
        let known = bindings(self.matcher, &rule.code, 0, op);
        let lack = if let Some(computed) = &purpose.computing {
            self.of_computing(&filled(computed, &known))
        } else if let Some(split) = rule.split_before(op) {
            let premises = if rule.premises.is_empty() { "" } else { " so that its premises hold" };
            format!("finds no way to read it as `{}`{premises}", self.printer.string(split))
        } else if let Op::Rename(scope, Name::As(place)) = *operation {
            let (_, body) = self.matcher.fetch(0, scope).as_scope()?;
            format!("needs to call a binder {}, which is already free in {}", self.quote_at(place), self.quote(body))
        } else {
            match (purpose.premise.map(|index| &rule.premises[index]), &purpose.matching) {
                (None, Some(matching)) => self.of_conclusion(operation, op, matching, &known)?,
                (None, None) if matches!(operation, Op::Same(..) | Op::Choose(_)) => {
                    "needs an element of its sequence that fits the rest of the rule, and there is none".into()
                }
                (None, None) => return None,
                (Some(Premise::Claim(claim)), Some(matching)) => self.of_result(claim, operation, matching, &known),
                (Some(Premise::Claim(claim)), None) => self.of_premise(claim, &known),
                (Some(Premise::Condition(formula)), _) => {
                    let text = formula.text(&mut |term| self.show(&filled(term, &known)));
                    format!("needs `{}`, which does not hold", text.as_str())
                }
                (Some(each @ Premise::Each(..)), _) => {
                    let text = each.text(&language.signature, self.printer);
                    format!("needs `{}`, and one of them does not hold", text.as_str())
                }
            }
        };
        Some(format!("{} {lack}", rule.name))
    }

    /// A part of the rule has no value.
    fn of_computing(&self, computed: &Term) -> String {
        let cause = match self.matcher.calls.undefined.as_ref().filter(|_| computed.tag() == tag::CALL) {
            Some(inner) if inner != computed => format!("and no clause fits {}", self.quote(inner)),
            Some(_) => "for which no clause fits".into(),
            None => "which has no value".into(),
        };
        format!("needs {}, {cause}", self.quote(computed))
    }

    /// The goal does not match the conclusion.
    fn of_conclusion(&self, operation: &Op, op: usize, matching: &Matching, known: &[(Term, Term)]) -> Option<String> {
        if op > 0 && matching.whole.subterms().any(|part| part.tag() == tag::DOTS) {
            let whole = self.printer.string(&matching.whole);
            return Some(format!("needs `{whole}` where {} stands", self.quote_at(matching.place)));
        }
        match *operation {
            Op::Is(place, sort) | Op::Narrow(place, sort) => {
                let part = self.show(&matching.part);
                Some(format!("needs {} for {}, and {} is not one", self.one(sort), part.as_str(), self.quote_at(place)))
            }
            Op::Head(place, _) | Op::Open { place, .. } | Op::Same(place, _) => {
                let part = self.quote(&filled(&matching.part, known));
                Some(format!("needs {part} where {} stands", self.quote_at(place)))
            }
            _ => None,
        }
    }

    /// A premise has no derivation.
    fn of_premise(&self, claim: &Claim, known: &[(Term, Term)]) -> String {
        let form = self.matcher.language.judgment(claim.judgment);
        let inputs: Vec<_> = claim.terms[..form.inputs].iter().map(|input| filled(input, known)).collect();
        let terms = inputs.iter().filter(|input| !matches!(input.tag(), tag::MAP | tag::EXTEND | tag::UPDATE));
        if form.outputs().is_empty() || terms.count() > 1 {
            let goal = self.printer.claim_with(form, &inputs, |_, term| self.show(term));
            return format!("needs `{}`, which has no derivation", goal.as_str());
        }
        let subject = &inputs[form.subject];
        let quoted = self.quote(subject);
        if form.is_step() && self.matcher.membership.is_value(subject) == Ok(true) {
            format!("needs a step for {quoted}, and it is a value")
        } else if form.is_step() {
            format!("needs a step for {quoted}, and it has none")
        } else if form.is_typing() {
            format!("needs a type for {quoted}, and it has none")
        } else {
            format!("needs a result for {quoted}, and it has none")
        }
    }

    /// A premise has a result that the rule does not take.
    fn of_result(&self, claim: &Claim, operation: &Op, matching: &Matching, known: &[(Term, Term)]) -> String {
        let Matching { whole, place, .. } = matching;
        let form = self.matcher.language.judgment(claim.judgment);
        let expected = match *operation {
            Op::Is(_, sort) | Op::Narrow(_, sort) if whole.tag() == tag::META => self.one(sort),
            _ => self.quote(&filled(whole, known)),
        };
        let has_root = whole.tag() == self.matcher.fetch(0, *place).tag();
        let obstacle = match self.matcher.unifier.obstacle {
            Some(Obstacle::OccursCheck) => "; no type can contain itself",
            Some(Obstacle::Inequality) => ", but an earlier rule's `≠` rules that type out",
            Some(Obstacle::Condition) => ", but an earlier rule has a condition that rules that type out",
            None if has_root && whole.subterms().any(dots::is_dotted) => {
                ", whose elements are not those that the rest of the rule has"
            }
            None => "",
        };
        let subject = self.quote(&filled(&claim.terms[form.subject], known));
        format!("fails at its premise for {subject}: expected {expected}, found {}{obstacle}", self.quote_at(*place))
    }
}
