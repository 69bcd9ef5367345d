//! The sentence that says why a rule failed at one of its operations.

use std::cell::RefCell;

use super::matcher::Matcher;
use super::unify::{Obstacle, Resolver};
use crate::rules::{Code, Name, Op, Premise, RuleId};
use crate::syntax::dots::is_dotted;
use crate::syntax::dots::{self, Segment, Subscripted};
use crate::syntax::{Printer, Text};
use crate::term::{Term, tag};

/// The metavariables and the calls that the operations before `op` have matched, with their terms, for the rule at `base`.
pub fn bindings(matcher: &Matcher, code: &Code, base: usize, op: usize) -> Vec<(Term, Term)> {
    let matched =
        code.places.iter().filter(|known| known.since <= op && matches!(known.pattern.tag(), tag::META | tag::CALL));
    matched.map(|known| (known.pattern.clone(), matcher.fetch(base, known.place).without_trail())).collect()
}

/// The result that a rule wanted of its premise, when that is why it failed at this operation.
pub fn expectation(matcher: &Matcher, rule: RuleId, op: usize) -> Option<Term> {
    let rule = &matcher.language.rules[rule];
    let purpose = rule.code.purposes.get(op)?;
    let Premise::Claim(_) = rule.premises[purpose.premise?] else { return None };
    let (_, pattern, _) = purpose.matching.as_ref()?;
    Some(filled(pattern, &bindings(matcher, &rule.code, 0, op)))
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
                    Some(bindings.iter().find(|(name, _)| *name == family.column(range))?.1.rows())
                };
                let families = dots::varying(&pattern, subscript);
                let columns = families.iter().map(rows).collect::<Option<Vec<_>>>()?;
                for row in 0..columns.iter().map(Vec::len).min()? {
                    let of_row = families
                        .iter()
                        .zip(&columns)
                        .map(|(family, column)| (family.at(subscript), column[row].clone()));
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

    pub fn failure(&self, rule: RuleId, op: usize) -> Option<String> {
        let (language, matcher) = (&self.matcher.language, self.matcher);
        let rule = &language.rules[rule];
        let (name, purpose, known) = (&rule.name, rule.code.purposes.get(op)?, bindings(matcher, &rule.code, 0, op));
        let fill = |pattern: &Term| filled(pattern, &known);
        let quote = |term: &Term| format!("`{}`", self.show(term).as_str());
        if let Some(computed) = purpose.computing.as_ref().map(fill) {
            let cause = match &matcher.calls.undefined {
                _ if computed.tag() != tag::CALL => "which has no value".into(),
                Some(inner) if *inner != computed => format!("and no clause fits {}", quote(inner)),
                Some(_) => "for which no clause fits".into(),
                None => "which has no value".into(),
            };
            return Some(format!("{name} needs {}, {cause}", quote(&computed)));
        } else if let Some(split) = rule.split_before(op) {
            let premises = if rule.premises.is_empty() { "" } else { " so that its premises hold" };
            return Some(format!("{name} finds no way to read it as `{}`{premises}", self.printer.string(split)));
        }
        let category = match (&rule.code.ops[op], &purpose.matching) {
            (Op::Is(place, sort) | Op::Narrow(place, sort), Some((part, ..))) => {
                Some((language.signature.sorts[*sort].one(), self.show(part), quote(matcher.fetch(0, *place))))
            }
            _ => None,
        };
        if let Op::Rename(scope, Name::As(place)) = rule.code.ops[op] {
            let wanted = quote(matcher.fetch(0, place));
            let body = quote(matcher.fetch(0, scope).as_scope()?.1);
            return Some(format!("{name} needs to call a binder {wanted}, which is already free in {body}"));
        }
        Some(match (purpose.premise.map(|index| &rule.premises[index]), &purpose.matching, category) {
            (Some(each @ Premise::Each(..)), ..) => {
                format!(
                    "{name} needs `{}`, and one of them does not hold",
                    each.text(&language.signature, self.printer).as_str()
                )
            }
            (None, Some((_, whole, place)), _) if whole.subterms().any(|part| part.tag() == tag::DOTS) && op > 0 => {
                format!(
                    "{name} needs `{}` where {} stands",
                    self.printer.string(whole),
                    quote(matcher.fetch(0, *place))
                )
            }
            (None, _, Some((one, part, found))) => {
                format!("{name} needs {one} for {}, and {found} is not one", part.as_str())
            }
            (None, Some((part, ..)), None) => match &rule.code.ops[op] {
                Op::Head(place, _) | Op::Open { place, .. } | Op::Same(place, _) => {
                    format!("{name} needs {} where {} stands", quote(&fill(part)), quote(matcher.fetch(0, *place)))
                }
                _ => return None,
            },
            (Some(Premise::Condition(formula)), ..) => {
                format!(
                    "{name} needs `{}`, which does not hold",
                    formula.text(&mut |term| self.show(&fill(term))).as_str()
                )
            }
            (Some(Premise::Claim(claim)), matching, category) => {
                let form = language.judgment(claim.judgment);
                let subject = fill(&claim.terms[form.subject]);
                let Some((_, whole, place)) = matching else {
                    let inputs: Vec<_> = claim.terms[..form.inputs].iter().map(fill).collect();
                    if form.outputs().is_empty()
                        || inputs
                            .iter()
                            .filter(|input| !matches!(input.tag(), tag::MAP | tag::EXTEND | tag::UPDATE))
                            .count()
                            > 1
                    {
                        let goal = self.printer.claim_with(form, &inputs, |_, term| self.show(term));
                        return Some(format!("{name} needs `{}`, which has no derivation", goal.as_str()));
                    }
                    let lack = if form.is_step() {
                        "a step"
                    } else if form.is_typing() {
                        "a type"
                    } else {
                        "a result"
                    };
                    let is_value = matcher.membership.is_value(&subject) == Ok(true);
                    let cause = if lack == "a step" && is_value { "it is a value" } else { "it has none" };
                    return Some(format!("{name} needs {lack} for {}, and {cause}", quote(&subject)));
                };
                let expected =
                    category.filter(|_| whole.tag() == tag::META).map_or_else(|| quote(&fill(whole)), |(one, ..)| one);
                let obstacle = match matcher.unifier.obstacle {
                    Some(Obstacle::Circular) => "; no type can contain itself",
                    Some(Obstacle::Apart) => ", but an earlier rule's `≠` rules that type out",
                    None if whole.tag() == matcher.fetch(0, *place).tag() && whole.subterms().any(is_dotted) => {
                        ", whose elements are not those that the rest of the rule has"
                    }
                    None => "",
                };
                format!(
                    "{name} fails at its premise for {}: expected {expected}, found {}{obstacle}",
                    quote(&subject),
                    quote(matcher.fetch(0, *place))
                )
            }
            (None, None, None) if matches!(rule.code.ops[op], Op::Same(..) | Op::Choose(_)) => {
                format!("{name} needs an element of its sequence that fits the rest of the rule, and there is none")
            }
            (None, None, None) => return None,
        })
    }
}
