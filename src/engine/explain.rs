//! Why a goal has no derivation: the subterm at fault, what each rule lacked, and the tree as far as it goes.

use std::rc::Rc;

use super::machine::Machine;
use super::matcher::{Matcher, Progress};
use super::unify::Resolver;
use super::{Derivation, Goal, Limits, has_step, is_error, is_value};
use crate::limits::{SEARCHED, TRACE_RULES};
use crate::rules::{Code, Language, Op, Premise, RuleId, find};
use crate::syntax::{JudgmentId, Printer, Text};
use crate::term::{Path, Term, tag};

pub struct Explanation {
    /// Where the subterm at fault stands in the goal's subject.
    pub fault: Path,
    pub summary: String,
    /// A sentence for each rule that could have applied there.
    pub rules: Vec<String>,
    pub hint: Option<String>,
    /// The tree up to the premise that fails.
    pub partial: Derivation,
}

impl Explanation {
    pub fn lines(&self) -> Vec<String> {
        [&self.summary].into_iter().chain(&self.rules).chain(&self.hint).cloned().collect()
    }
}

/// How far a rule came on a goal.
struct Attempt {
    rule: RuleId,
    /// The operation that failed.
    failed: Option<usize>,
    premises: Vec<u32>,
    /// The premise that has no derivation, with where its inputs are stored.
    open: Option<(JudgmentId, u32)>,
}

fn attempt(machine: &mut Machine, rule: RuleId, inputs: u32) -> Attempt {
    let language = machine.matcher.language.clone();
    let (code, mut op) = (&language.rules[rule].code, 0);
    let mut attempt = Attempt { rule, failed: None, premises: Vec::new(), open: None };
    machine.matcher.open(0, inputs);
    loop {
        let need = match machine.matcher.advance(code, op, 0) {
            Progress::Finished => return attempt,
            Progress::Failed(op) => return Attempt { failed: Some(op), ..attempt },
            Progress::Needs(need) => need,
        };
        let inputs = machine.matcher.build_all(0, need.inputs);
        match inputs.and_then(|inputs| machine.derive(need.judgment, inputs, code.rows).ok().flatten()) {
            Some(node) if !need.negated => {
                machine.matcher.rows[need.row] = machine.forest.row(node);
                attempt.premises.push(node);
            }
            None if need.negated => {}
            _ => {
                return Attempt {
                    failed: Some(need.op),
                    open: inputs.filter(|_| !need.negated).map(|at| (need.judgment, at)),
                    ..attempt
                };
            }
        }
        op = need.op + 1;
    }
}

/// The rules, switched on or not, whose conclusion could be about a term with this root.
fn plausible(language: &Language, judgment: JudgmentId, subject: &Term) -> Vec<RuleId> {
    let fits = |pattern: &Term| {
        let sort = language.signature.sort_of_metavariable(pattern);
        sort.map_or(pattern.tag() == subject.tag(), |sort| language.signature.sorts[sort].admits(subject.tag()))
    };
    let rules = language.rules.iter().enumerate().filter(|(_, rule)| rule.conclusion.judgment == judgment);
    rules
        .filter(|(_, rule)| fits(&rule.conclusion.terms[language.judgment(judgment).subject]))
        .map(|(id, _)| id)
        .collect()
}

/// Tries each rule on a goal, and says what became of it.
fn survey(machine: &mut Machine, judgment: JudgmentId, inputs: u32, printer: &Printer) -> Vec<(Attempt, String)> {
    let language = machine.matcher.language.clone();
    let subject = machine.matcher.terms[inputs as usize + language.judgment(judgment).subject].clone();
    let mark = machine.matcher.unifier.mark();
    let results = plausible(&language, judgment, &subject).into_iter().map(|rule| {
        let (attempt, name) = (attempt(machine, rule, inputs), &language.rules[rule].name);
        let sentence = match attempt.failed {
            Some(op) => describe(&machine.matcher, rule, op, printer),
            None if language.rules[rule].enabled => format!("{name} applies"),
            None => format!("{name} would apply, but it is switched off"),
        };
        machine.matcher.unifier.undo(mark);
        (attempt, sentence)
    });
    results.collect()
}

/// For a goal that has a derivation: why each rule does or does not apply to it.
pub fn why_not(
    language: &Rc<Language>,
    judgment: JudgmentId,
    inputs: &[Term],
    printer: &Printer,
) -> Vec<(RuleId, String)> {
    let mut machine = Machine::new(language, Limits { work: 4 * SEARCHED as u64, ..Limits::default() });
    machine.matcher.input = Some(Term::integer(0));
    let at = machine.matcher.store(inputs);
    let results = survey(&mut machine, judgment, at, printer);
    let is_known = |attempt: &Attempt| machine.work() <= machine.limits.work || attempt.open.is_none();
    results
        .into_iter()
        .filter(|(attempt, _)| is_known(attempt))
        .map(|(attempt, sentence)| (attempt.rule, sentence))
        .collect()
}

pub fn explain(language: &Rc<Language>, goal: &Goal, printer: &Printer) -> Explanation {
    let mut machine = Machine::new(language, Limits::default());
    let is_typing = language.judgment(goal.judgment).name == "type";
    let inputs: Vec<_> = goal
        .inputs
        .iter()
        .map(|term| if is_typing { machine.matcher.unifier.fill_holes(term) } else { term.clone() })
        .collect();
    let (mut judgment, mut at) = (goal.judgment, machine.matcher.store(&inputs));
    if let (Some(expected), Ok(Some(root))) = (goal.expected.first(), machine.derive(judgment, at, 0)) {
        return unexpected(&machine, root, goal, expected, printer);
    }
    machine.matcher.unifier.undo(0);
    let (mut trail, mut fault) = (Vec::new(), Path::new());
    let (results, best) = loop {
        let results = survey(&mut machine, judgment, at, printer);
        // A premise that fails because its term is finished is no fault of that term.
        let is_unfinished = |(judgment, at): (JudgmentId, u32)| {
            let subject = &machine.matcher.terms[at as usize + language.judgment(judgment).subject];
            Some(judgment) != language.small || !(is_value(language, subject) || is_error(language, subject))
        };
        let enabled = results.iter().map(|result| &result.0).filter(|attempt| language.rules[attempt.rule].enabled);
        let best = enabled
            .rev()
            .max_by_key(|attempt| (attempt.open.is_some_and(is_unfinished), attempt.premises.len(), attempt.failed));
        let is_complete = results.iter().any(|result| result.0.failed.is_none());
        let descends = best.is_some_and(|best| best.open.is_some_and(is_unfinished))
            && !is_complete
            && machine.work() < 10 * SEARCHED as u64;
        let best = best.map(|best| best.rule).map(|rule| attempt(&mut machine, rule, at));
        let Some((best, open)) = best.as_ref().and_then(|best| Some((best, best.open.filter(|_| descends)?))) else {
            break (results, best);
        };
        let (rule, subject) = (&language.rules[best.rule], |claim: &crate::syntax::Claim| {
            claim.terms[language.judgment(claim.judgment).subject].clone()
        });
        fault.extend(
            rule.claims()
                .nth(best.premises.len())
                .and_then(|claim| find(&subject(&rule.conclusion), &subject(claim)))
                .unwrap_or_default(),
        );
        trail.push((judgment, at, Some(best.rule), best.premises.clone()));
        (judgment, at) = open;
    };
    let form = language.judgment(judgment);
    let subject = machine.matcher.terms[at as usize + form.subject].clone();
    let mismatch = best.as_ref().filter(|best| best.open.is_none() && !best.premises.is_empty());
    trail.push((
        judgment,
        at,
        mismatch.map(|best| best.rule),
        mismatch.map(|best| best.premises.clone()).unwrap_or_default(),
    ));
    let mut resolver = Resolver::new(&machine.matcher.unifier, &inputs);
    let mut partial = Derivation::default();
    for (depth, (judgment, at, rule, premises)) in trail.into_iter().enumerate() {
        partial.fault = Some(partial.size());
        let terms = machine.matcher.slice(at, language.judgment(judgment).inputs);
        partial.push(depth, judgment, rule, terms.iter().map(|term| resolver.resolve(term)));
        for premise in premises {
            partial.fault = Some(partial.size());
            machine.forest.copy(premise, &machine.matcher, &mut resolver, &mut partial, depth + 1);
        }
    }
    let mut rules: Vec<_> = results.into_iter().map(|(_, sentence)| sentence).collect();
    if let (Some((rule, op)), [only]) = (best.as_ref().and_then(|best| Some((best.rule, best.failed?))), &mut rules[..])
    {
        *only = Wording { matcher: &machine.matcher, resolver: resolver.into(), printer }
            .failure(rule, op)
            .filter(|_| language.rules[rule].enabled)
            .unwrap_or(only.clone());
    }
    let (written, is_small) =
        (goal.inputs[language.judgment(goal.judgment).subject].at(&fault), Some(judgment) == language.small);
    let quoted = printer.quote(written.as_ref().filter(|written| written.tag() == subject.tag()).unwrap_or(&subject));
    let summary = match subject.tag() {
        tag::NAME if is_small => format!("{quoted} is a free variable: it is not a value, and no rule gives it a step"),
        _ if is_small => format!("{quoted} is not a value, and no rule gives it a step"),
        _ if form.name == "type" => format!("{quoted} has no type"),
        _ => format!("no rule gives {quoted} a result"),
    };
    let hint = (is_small || language.small.is_none()).then(|| hint(language, &subject)).flatten();
    Explanation { fault, summary, rules, hint, partial: partial.finished() }
}

/// The explanation when the term has a type, but not the one that was written.
fn unexpected(machine: &Machine, root: u32, goal: &Goal, expected: &Term, printer: &Printer) -> Explanation {
    let mut resolver = Resolver::new(&machine.matcher.unifier, &[&goal.inputs[..], &goal.expected].concat());
    let found = resolver.resolve(&machine.outputs(goal.judgment, root)[0]);
    let mut partial = machine.forest.derivation(root, &machine.matcher, &mut resolver);
    partial.fault = Some(0);
    let summary = format!(
        "the term has another type: expected {}, found {}",
        printer.quote(&resolver.resolve(expected)),
        printer.quote(&found)
    );
    Explanation { fault: Path::new(), summary, rules: Vec::new(), hint: None, partial }
}

/// The built-in extensions under which the term would step.
fn hint(language: &Language, term: &Term) -> Option<String> {
    let offered = language.setup.builtin().filter(|_| term.size() < TRACE_RULES)?.extensions.iter();
    let helpful =
        offered.filter(|extension| language.offer(extension.name).is_some_and(|other| has_step(&other, term)));
    let flags: Vec<_> = helpful.map(|extension| format!("`--with {}`", extension.name)).collect();
    (!flags.is_empty()).then(|| format!("{} would let it step", flags.join(" or ")))
}

/// The metavariables that the operations before `op` have matched, with their terms.
pub(super) fn bindings(matcher: &Matcher, code: &Code, op: usize) -> Vec<(Term, Term)> {
    let matched = code.places.iter().filter(|known| known.since <= op && known.pattern.tag() == tag::META);
    matched.map(|known| (known.pattern.clone(), matcher.fetch(0, known.place).clone())).collect()
}

/// Why a rule that runs in the first rows failed at this operation.
pub(super) fn describe(matcher: &Matcher, rule: RuleId, op: usize, printer: &Printer) -> String {
    let wording = Wording { matcher, resolver: Resolver::new(&matcher.unifier, &matcher.terms[..1]).into(), printer };
    wording.failure(rule, op).unwrap_or_else(|| format!("{} does not apply", matcher.language.rules[rule].name))
}

struct Wording<'a> {
    matcher: &'a Matcher,
    resolver: std::cell::RefCell<Resolver<'a>>,
    printer: &'a Printer,
}

impl Wording<'_> {
    fn show(&self, term: &Term) -> Text {
        self.printer.brief(&self.resolver.borrow_mut().resolve(term), 60)
    }

    fn failure(&self, rule: RuleId, op: usize) -> Option<String> {
        let (language, matcher) = (&self.matcher.language, self.matcher);
        let rule = &language.rules[rule];
        let (name, purpose, known) = (&rule.name, rule.code.purposes.get(op)?, bindings(matcher, &rule.code, op));
        let fill = |pattern: &Term| {
            pattern.rewrite(&mut |part| known.iter().find(|known| known.0.same_root(part)).map(|known| known.1.clone()))
        };
        let quote = |term: &Term| format!("`{}`", self.show(term).as_str());
        let category = match (&rule.code.ops[op], &purpose.matching) {
            (Op::Is(place, sort), Some((part, ..))) => {
                Some((language.signature.sorts[*sort].one(), self.show(part), quote(matcher.fetch(0, *place))))
            }
            _ => None,
        };
        Some(match (purpose.premise.map(|index| &rule.premises[index]), &purpose.matching, category) {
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
                    let lack = if Some(claim.judgment) == language.small {
                        "a step"
                    } else if form.name == "type" {
                        "a type"
                    } else {
                        "a result"
                    };
                    let cause =
                        if lack == "a step" && is_value(language, &subject) { "it is a value" } else { "it has none" };
                    return Some(format!("{name} needs {lack} for {}, and {cause}", quote(&subject)));
                };
                let expected =
                    category.filter(|_| whole.tag() == tag::META).map_or_else(|| quote(&fill(whole)), |(one, ..)| one);
                let circular = if matcher.unifier.was_circular { "; no type can contain itself" } else { "" };
                format!(
                    "{name} fails at its premise for {}: expected {expected}, found {}{circular}",
                    quote(&subject),
                    quote(matcher.fetch(0, *place))
                )
            }
            (None, None, None) => return None,
        })
    }
}
