//! Terms for a problem sheet, found by changing a random term until its run is the one asked for.

use std::rc::Rc;

use fastrand::Rng;

use super::generate::Generator;
use crate::engine::{Limits, Mode, Outcome, Run, Task, solve, type_of};
use crate::limits::EXERCISE_TRIES;
use crate::rules::{Language, same_name};
use crate::syntax::{Error, Result};
use crate::term::{Term, nodes_built};

pub struct Request {
    pub mode: Mode,
    pub state: Term,
    pub seed: u64,
    pub count: usize,
    /// Small steps, or rules of the one derivation.
    pub steps: Option<usize>,
    pub uses: Vec<String>,
    /// What the programs read.
    pub input: Vec<Term>,
}

/// Changes tried on one term before starting over.
const PATIENCE: usize = 400;
/// How many well-typed terms are kept to build others from, and how large they may be.
const POOL: usize = 200;
const POOLED_SIZE: usize = 7;

/// Distinct terms that meet the request.
pub fn exercises(language: &Rc<Language>, request: &Request) -> Result<Vec<Term>> {
    let wanted = wanted_rules(language, request)?;
    let (mut rng, mut generator) = (Rng::with_seed(request.seed), Generator::new(language, true));
    let (mut sheet, mut work, mut typed) = (Vec::new(), 0, Vec::new());
    let mut current: Option<(Term, usize, usize)> = None;
    while sheet.len() < request.count {
        let size = rng.usize(1..=9);
        let combined = (!typed.is_empty() && rng.bool()).then(|| generator.combined(&mut rng, &typed)).flatten();
        let changed = combined.or_else(|| generator.mutated(&mut rng, &current.as_ref()?.0));
        let term = changed.or_else(|| generator.random(&mut rng, size));
        work += 1 + term.as_ref().map_or(0, |term| generator.size(term) / 16);
        if work > EXERCISE_TRIES {
            return Err(impossible(sheet.len(), request));
        }
        let Some(term) = term else { continue };
        let excess = generator.size(&term).saturating_sub(
            request
                .steps
                .map_or(16, |steps| steps.saturating_mul(3).saturating_add(6))
                .saturating_add(4 * wanted.len()),
        );
        // Where terms carry types, a sheet of ill-typed ones would puzzle.
        let own_type =
            language.signature.has_binders().then(|| type_of(language, &term)).flatten().map(|ending| ending.result);
        match own_type {
            Some(None) => continue,
            Some(Some(_)) if generator.size(&term) <= POOLED_SIZE && !typed.contains(&term) => {
                if typed.len() == POOL {
                    typed.swap_remove(rng.usize(..POOL));
                }
                typed.push(term.clone());
            }
            _ => {}
        }
        let built = nodes_built();
        let distance = distance(language, request, &wanted, &term).saturating_add(excess);
        // A long run counts as many tries.
        work += (nodes_built() - built) as usize / 200;
        current = match current.take() {
            _ if distance == 0 && !sheet.contains(&term) => {
                sheet.push(term);
                work = 0;
                None
            }
            Some((.., PATIENCE..)) => None,
            Some((_, best, _)) if distance < best => Some((term, distance, 0)),
            Some((kept, best, tries)) => Some((if distance == best { term } else { kept }, best, tries + 1)),
            None => Some((term, distance, 0)),
        };
    }
    Ok(sheet)
}

fn impossible(found: usize, request: &Request) -> Error {
    let what = if found == 0 {
        "no term meets".into()
    } else {
        format!("only {found} of {} distinct terms meet", request.count)
    };
    let message = format!(
        "the request looks impossible: {what} it, within the limit of {} tries",
        crate::limits::grouped(EXERCISE_TRIES)
    );
    Error::new(message)
        .help("ask for other --steps, fewer --uses or a lower --count; a rule that reads needs --input")
        .limit()
}

/// Sets of rules, of each of which one must be used: for each name after `--uses`, the rules that have it.
fn wanted_rules(language: &Rc<Language>, request: &Request) -> Result<Vec<Vec<usize>>> {
    let usable = language.rules_of(request.mode.name());
    let binds = |&rule: &usize| {
        language.rules[rule].conclusion.terms.iter().flat_map(Term::subterms).any(|part| part.as_scope().is_some())
    };
    let binding: Vec<_> = usable.iter().copied().filter(binds).collect();
    // A calculus with binders is taught for their sake.
    if request.uses.is_empty() && request.steps.is_none_or(|steps| steps > 1) && !binding.is_empty() {
        return Ok(vec![binding]);
    }
    let wanted = request.uses.iter().map(|word| {
        let named: Vec<_> =
            usable.iter().copied().filter(|&rule| same_name(&language.rules[rule].name, word)).collect();
        let error = || {
            Error::new(format!(
                "the request is impossible: {} has no rule `{word}` in {} mode",
                language.name(),
                request.mode.title()
            ))
        };
        if named.is_empty() {
            Err(error().suggest(word, usable.iter().map(|&rule| language.rules[rule].name.as_str())))
        } else {
            Ok(named)
        }
    });
    wanted.collect()
}

/// How far a term is from what is asked for.
fn distance(language: &Rc<Language>, request: &Request, wanted: &[Vec<usize>], term: &Term) -> usize {
    let Ok(task) = Task::about(language, request.mode, term, &request.state) else { return usize::MAX };
    let (least, most) = request.steps.map_or(
        if task.has_steps() || task.is("multi") { (3, 7 + 4 * wanted.len()) } else { (4, 12 + 12 * wanted.len()) },
        |steps| (steps, steps),
    );
    let limits = Limits {
        steps: most.saturating_mul(2).min(2_000) + 4,
        rules: most.saturating_mul(20).min(20_000) + 50,
        work: 100_000,
        watch: None,
    };
    let task = Task { limits, input: request.input.clone(), ..task };
    let (outcome, steps, counts) = if task.has_steps() {
        let mut run = Run::new(task);
        (run.finish().outcome, run.steps(), run.counts)
    } else {
        let solution = solve(&task, false);
        (
            solution.ending.outcome,
            solution.steps.unwrap_or(solution.counts.iter().sum::<u64>() as usize),
            solution.counts,
        )
    };
    // A rule that is not used is half way there when the term has the construct that it is about.
    let is_about = |rule: usize| {
        let claim = &language.rules[rule].conclusion;
        term.subterms().any(|part| part.tag() == claim.terms[language.judgment(claim.judgment).subject].tag())
    };
    let unused = wanted.iter().filter(|rules| rules.iter().all(|&rule| counts[rule] == 0));
    let missing: usize = unused.map(|rules| if rules.iter().copied().any(is_about) { 1 } else { 2 }).sum();
    let wants_error = wanted.iter().flatten().any(|&rule| language.rules[rule].kind(language) == "error");
    let ends_well = matches!(outcome, Outcome::Value | Outcome::Typed) || (outcome == Outcome::Error && wants_error);
    least.saturating_sub(steps).saturating_add(steps.saturating_sub(most) + 5 * missing + 4 * usize::from(!ends_well))
}
