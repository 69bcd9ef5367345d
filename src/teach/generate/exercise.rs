//! Terms for a problem sheet, found by stochastic hill climbing with random restarts.
//!
//! A seed decides a sheet for good, so nothing may change which random numbers are drawn. Any new help for the search
//! must come in a later [`Phase`], once the earlier ones have given up.
//!
//! A sheet also depends on how many term nodes the engine builds. A run costs the search one more try for each
//! [`NODES_PER_TRY`] of them, and they count towards the run's limit on work. When a phase runs out of tries, that cost
//! has decided which random number the next phase starts with. So even a faster engine can change a sheet.
//! `src/tests/engine/node_counts.rs` pins the counts, and fails when they change.

use std::ops::RangeInclusive;
use std::rc::Rc;

use super::from_rule::built_from;
use super::generator::{Generator, needs_only_a_term};
use super::random::WyRand;
use super::typed::TypedGenerator;
use crate::engine::{Goal, Limits, Outcome, Run, Task, solve, type_of};
use crate::limits::{EXERCISE_TRIES, EXERCISE_WORK, PRACTICE_TRIES, grouped};
use crate::rules::{Language, RuleCounts, RuleId};
use crate::syntax::{Claim, Error, JudgmentId, Printer, Purpose, Result, Source};
use crate::term::{Term, nodes_built};

pub struct ExerciseRequest {
    pub mode: JudgmentId,
    pub state: Term,
    pub seed: u64,
    pub count: usize,
    /// Small steps, or rules of the one derivation.
    pub steps: Option<usize>,
    pub uses: Vec<String>,
    /// What the programs read.
    pub input: Vec<Term>,
    /// A student is waiting for the terms, so fewer than were asked for are better than none.
    pub is_for_practice: bool,
}

impl ExerciseRequest {
    /// The tries for one term. They are fewer where a student waits, and has asked for nothing special.
    fn tries(&self) -> usize {
        if self.is_for_practice && self.steps.is_none() && self.uses.is_empty() {
            PRACTICE_TRIES
        } else {
            EXERCISE_TRIES
        }
    }
}

/// Changes in a row that may bring a term no nearer before the search starts over.
const STALLED_TRIES: usize = 400;
/// How many well-typed terms are kept to build others from, and how large they may be.
const POOL: usize = 200;
const POOLED_SIZE: usize = 7;
/// What else counts as tries: the nodes that a run builds, an endless run, and a term that cannot be read back.
const NODES_PER_TRY: usize = 200;
const ENDLESS_TRIES: usize = 200;
const UNREADABLE_TRIES: usize = 1_000;
/// Changes tried on a term that was built from a rule, and the size to which they may bring it.
const VARIATIONS: usize = 2_000;
const VARIED_SIZE: usize = 9;

/// Where new terms come from, and how much is asked of them beyond the request.
#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Random,
    FromRules,
    /// As `FromRules`, and a run may be of any length that was not asked for, and end in any way.
    Lenient,
}

/// The term that is being changed.
struct Best {
    term: Term,
    distance: usize,
    /// The changes since it last came nearer.
    tries: usize,
}

struct ExerciseSearch<'a> {
    language: &'a Rc<Language>,
    request: &'a ExerciseRequest,
    wanted: Vec<Vec<RuleId>>,
    rng: WyRand,
    generator: Generator,
    /// With few numbers, the parts of a term that is built from a rule are more likely to suit each other.
    plain: Generator,
    phase: Phase,
    has_only_axioms: bool,
    /// Small well-typed terms.
    pool: Vec<Term>,
    /// The terms that have met the request, with those that are left off the sheet because they cannot be read.
    found: Vec<Term>,
    /// A term for each input of a judgment that needs more than its subject. They are drawn anew with each fresh start.
    other_inputs: Vec<Term>,
}

/// Tasks about distinct terms that meet the request.
pub fn exercises(language: &Rc<Language>, request: &ExerciseRequest) -> Result<Vec<Task>> {
    let is_axiom = |&rule: &RuleId| language.rules[rule].claims().next().is_none();
    let mut search = ExerciseSearch {
        language,
        request,
        wanted: wanted_rules(language, request)?,
        rng: WyRand::with_seed(request.seed),
        generator: Generator::for_mode(language, request.mode, true),
        plain: Generator::for_mode(language, request.mode, false),
        phase: Phase::Random,
        has_only_axioms: language.rules_of(request.mode).iter().all(is_axiom),
        pool: Vec::new(),
        found: Vec::new(),
        other_inputs: Vec::new(),
    };
    let mut tasks = Vec::new();
    while tasks.len() < request.count {
        match (search.find(), search.phase) {
            (Some(term), _) => tasks.extend(search.task(&term)),
            (None, Phase::Random) => search.phase = Phase::FromRules,
            (None, Phase::FromRules) => search.phase = Phase::Lenient,
            (None, Phase::Lenient) if request.is_for_practice && !tasks.is_empty() => break,
            (None, Phase::Lenient) => return Err(given_up(tasks.len(), request)),
        }
    }
    Ok(tasks)
}

impl ExerciseSearch<'_> {
    /// One more term for the sheet, unless the tries run out.
    fn find(&mut self) -> Option<Term> {
        let mut work = 0;
        let mut best: Option<Best> = None;
        let tries = if self.phase == Phase::Random { self.request.tries() } else { self.request.tries() / 4 };
        loop {
            if best.is_none() {
                self.draw_other_inputs();
            }
            let term = self.propose(best.as_ref().map(|best| &best.term));
            work += 1 + term.as_ref().map_or(0, |term| self.generator.size(term) / 16);
            if work > tries {
                return None;
            }
            let Some(term) = term.filter(|term| self.admits(term)) else { continue };
            let built = nodes_built();
            let (distance, is_endless) = self.fit(&term);
            work += (nodes_built() - built) as usize / NODES_PER_TRY + if is_endless { ENDLESS_TRIES } else { 0 };
            if distance == 0 && !self.found.contains(&term) {
                let term = if self.phase == Phase::Random { term } else { self.varied(term) };
                self.found.push(term.clone());
                if self.can_be_read(&term) {
                    return Some(term);
                }
                work += UNREADABLE_TRIES;
                best = None;
                continue;
            }
            best = match best {
                Some(Best { tries: STALLED_TRIES.., .. }) => None,
                Some(best) if distance > best.distance => Some(Best { tries: best.tries + 1, ..best }),
                Some(best) if distance == best.distance => Some(Best { term, distance, tries: best.tries + 1 }),
                _ => Some(Best { term, distance, tries: 0 }),
            };
        }
    }

    /// A language may refuse a text that its grammar allows, such as one with a name that nothing defines.
    fn can_be_read(&self, term: &Term) -> bool {
        let Some(task) = self.task(term) else { return false };
        let text = task.problem(&Printer::new(&self.language.signature));
        self.language.read(&Source::new("", text.as_str()), false).is_ok_and(|program| program.items.len() == 1)
    }

    fn draw_other_inputs(&mut self) {
        if needs_only_a_term(&self.language.signature, self.request.mode) {
            return;
        }
        let form = self.language.judgment(self.request.mode);
        let drawn = form.slots[..form.inputs].iter().map(|&sort| {
            let size = self.rng.within(1..=5);
            self.generator.small(&mut self.rng, sort, size, 0)
        });
        self.other_inputs = drawn.collect::<Option<_>>().unwrap_or_default();
    }

    fn task(&self, term: &Term) -> Option<Task> {
        let ExerciseRequest { mode, state, .. } = self.request;
        let task = if self.other_inputs.is_empty() {
            Task::about(self.language, *mode, term, state).ok()?
        } else {
            let mut terms = self.other_inputs.clone();
            terms[self.language.judgment(*mode).subject] = term.clone();
            Task::of(self.language, Goal::written(self.language, &Claim { judgment: *mode, terms }))
        };
        task.goal.misfit(self.language).is_none().then_some(task)
    }

    /// A term that meets the request as this one does, some changes away. Terms from one rule would all look alike.
    fn varied(&mut self, mut term: Term) -> Term {
        for _ in 0..VARIATIONS {
            if let Some(other) = self.generator.mutated(&mut self.rng, &term)
                && self.generator.size(&other) <= self.generator.size(&term).max(VARIED_SIZE)
                && !self.found.contains(&other)
                && self.admits(&other)
                && matches!(self.fit(&other), (0, _))
            {
                term = other;
            }
        }
        term
    }

    fn propose(&mut self, best: Option<&Term>) -> Option<Term> {
        if self.phase != Phase::Random && (best.is_none() || self.rng.flip()) {
            return self.build();
        }
        let size = self.rng.within(1..=9);
        let combines = !self.pool.is_empty() && self.rng.flip();
        let combined = if combines { self.generator.combined(&mut self.rng, &self.pool) } else { None };
        let changed = combined.or_else(|| self.generator.mutated(&mut self.rng, best?));
        changed.or_else(|| self.generator.random(&mut self.rng, size))
    }

    /// A term made from a rule that is wanted, from the typing rules, or from one that has been found.
    fn build(&mut self) -> Option<Term> {
        if self.rng.below(16) == 0
            && let Some(term) = self.rng.pick(&self.found)
        {
            return self.generator.mutated(&mut self.rng, term);
        }
        if self.rng.flip()
            && let Some(mut typed) = TypedGenerator::new(self.language)
        {
            let size = self.rng.within(2..=*self.lengths().end().min(&STALLED_TRIES) + 2);
            return typed.term(&mut self.rng, size);
        }
        let rule = match self.rng.pick(&self.wanted) {
            Some(rules) => *self.rng.pick(rules)?,
            None => self.rng.pick(self.language.rules_of(self.request.mode))?,
        };
        let term = built_from(self.language, &mut self.plain, &mut self.rng, rule)?;
        let is_closed = !self.language.signature.has_binders() || term.free_variables().is_empty();
        is_closed.then_some(term)
    }

    /// Where terms carry types, a sheet of ill-typed ones would puzzle. A small well-typed term joins the pool.
    fn admits(&mut self, term: &Term) -> bool {
        if !self.language.signature.has_binders() {
            return true;
        } else if (self.language.signature.hooks.flaw)(term).is_some() {
            return false;
        }
        let Some(typing) = type_of(self.language, term) else { return true };
        if typing.result.is_none() {
            return self.phase == Phase::Lenient;
        }
        if self.generator.size(term) <= POOLED_SIZE && !self.pool.contains(term) {
            if self.pool.len() == POOL {
                self.pool.swap_remove(self.rng.below(POOL));
            }
            self.pool.push(term.clone());
        }
        true
    }

    /// The steps, or the rules, that a term may take.
    fn lengths(&self) -> RangeInclusive<usize> {
        let wanted = self.wanted.len();
        let usual = match self.language.judgment(self.request.mode).purpose {
            Purpose::Step | Purpose::Run => 3..=7 + 4 * wanted,
            _ if self.has_only_axioms => 1..=1,
            _ => 4..=12 + 12 * wanted,
        };
        match self.request.steps {
            Some(steps) => steps..=steps,
            None if self.phase == Phase::Lenient => 1..=4 * usual.end(),
            None => usual,
        }
    }

    /// How far a term is from what is asked for, and whether it met an endless branch that may have a way round.
    fn fit(&self, term: &Term) -> (usize, bool) {
        let language = self.language;
        let Some(task) = self.task(term) else {
            return (usize::MAX, false);
        };
        let may_branch = language.plans.traits[task.goal.judgment].may_branch && !task.has_steps();
        let (least, most) = self.lengths().into_inner();
        let Usage { outcome, steps, counts } = Usage::of(Task { input: self.request.input.clone(), ..task }, most);
        // A rule that is not used is half way there when the term has the construct that it is about.
        let is_about = |rule: RuleId| {
            let claim = &language.rules[rule].conclusion;
            term.subterms().any(|part| part.tag() == claim.terms[language.judgment(claim.judgment).subject].tag())
        };
        let unused = self.wanted.iter().filter(|rules| rules.iter().all(|&rule| counts[rule] == 0));
        let missing: usize = unused.map(|rules| if rules.iter().copied().any(is_about) { 1 } else { 2 }).sum();
        let wants_error = self.wanted.iter().flatten().any(|&rule| language.rules[rule].concludes_error(language));
        let ends_well = match outcome {
            good if good.is_good() => true,
            Outcome::Error if wants_error => true,
            other => self.phase == Phase::Lenient && other.is_answer(),
        };
        let largest = self.request.steps.map_or(16, |steps| steps.saturating_mul(3).saturating_add(6));
        let excess = self.generator.size(term).saturating_sub(largest.saturating_add(4 * self.wanted.len()));
        let faults = steps.saturating_sub(most) + 5 * missing + 4 * usize::from(!ends_well) + excess;
        let distance = least.saturating_sub(steps).saturating_add(faults);
        (distance, may_branch && matches!(outcome, Outcome::Loop | Outcome::Limit))
    }
}

/// How a task ends, after how many steps or rules, and how often it uses each rule.
pub struct Usage {
    outcome: Outcome,
    steps: usize,
    counts: RuleCounts,
}

impl Usage {
    /// Runs a task within limits that leave some room beyond the `most` steps or rules that are wanted.
    pub fn of(mut task: Task, most: usize) -> Usage {
        task.limits = Limits {
            steps: most.saturating_mul(2).min(2_000) + 4,
            rules: most.saturating_mul(20).min(20_000) + 50,
            work: EXERCISE_WORK,
            growth: usize::MAX,
            ..Limits::default()
        };
        if task.has_steps() {
            let mut run = Run::new(task);
            return Usage { outcome: run.finish().outcome, steps: run.steps(), counts: run.counts() };
        }
        let solution = solve(&task, false);
        let steps = solution.steps.unwrap_or(solution.counts.iter().sum::<u64>() as usize);
        Usage { outcome: solution.ending.outcome, steps, counts: solution.counts }
    }
}

/// A search that finds nothing does not show that there is nothing.
fn given_up(found: usize, request: &ExerciseRequest) -> Error {
    let what = match found {
        0 => "found no term that meets".into(),
        _ => format!("found only {found} of {} distinct terms that meet", request.count),
    };
    let help = "it may be impossible: ask for other --steps, fewer --uses or a lower --count. A rule that reads needs \
                --input, and a rule counts only where no earlier one applies";
    let limit = grouped(request.tries());
    Error::new(format!("gave up at the limit of {limit} tries: {what} the request")).help(help).limit()
}

/// For each name after `--uses`, the rules that have it. A term must use one rule of each such set.
fn wanted_rules(language: &Rc<Language>, request: &ExerciseRequest) -> Result<Vec<Vec<RuleId>>> {
    let usable = language.rules_of(request.mode);
    let binds = |&rule: &RuleId| {
        language.rules[rule].conclusion.terms.iter().flat_map(Term::subterms).any(|part| part.as_scope().is_some())
    };
    let binding: Vec<_> = usable.iter().copied().filter(binds).collect();
    // A calculus with binders is taught for their sake.
    if request.uses.is_empty() && request.steps.is_none_or(|steps| steps > 1) && !binding.is_empty() {
        return Ok(vec![binding]);
    }
    let mut wanted = Vec::new();
    for word in &request.uses {
        let named: Vec<_> = usable.iter().copied().filter(|&rule| language.rules[rule].is_named(word)).collect();
        if named.is_empty() {
            let (name, mode) = (language.name(), language.judgment(request.mode).title());
            let error = Error::new(format!("the request is impossible: {name} has no rule `{word}` in {mode} mode"));
            return Err(error.suggest(word, usable.iter().map(|&rule| language.rules[rule].name.as_str())));
        }
        wanted.push(named);
    }
    Ok(wanted)
}
