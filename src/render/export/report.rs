//! A task worked to its end, in the shape that every format prints.

use std::rc::Rc;

use crate::engine::{Derivation, Ending, Listing, Outcome, Run, Step, Task, solve, type_of};
use crate::languages::catalog;
use crate::limits::{SPLIT_WEIGHT, TRACE_NODES, grouped};
use crate::render::layout::count;
use crate::rules::{Language, RuleCounts};
use crate::syntax::{Printer, Purpose};
use crate::term::Term;

pub struct Report {
    pub task: Task,
    pub printer: Printer,
    pub ending: Ending,
    pub reason: Option<String>,
    /// Whether the last line of the reason is advice on flags.
    pub ends_in_hint: bool,
    pub steps: Option<usize>,
    pub output: Vec<Term>,
    pub counts: RuleCounts,
    pub unknowns: Vec<(Term, Term)>,
    pub derivation: Option<Derivation>,
    /// The tree of a judgment that fails, as far as it goes.
    pub partial: Option<Derivation>,
    run: Option<Run>,
}

/// How much of the work is printed.
#[derive(Clone, Copy, PartialEq)]
pub enum Unfolding {
    Result,
    Derivations,
}

/// The language with its strategy, its extensions and the rules that are off.
pub fn title(language: &Language, mode: &str) -> String {
    let setup = &language.variant;
    let list = |word: &str, names: &[String]| (!names.is_empty()).then(|| format!("{word} {}", names.join(", ")));
    let files: Vec<_> =
        setup.files.iter().map(|file| file.name.rsplit(['/', '\\']).next().unwrap_or_default().to_string()).collect();
    // An extension that another one brings along would only crowd that one out.
    let offered = catalog::language(language.name()).map_or(&[][..], |builtin| builtin.extensions);
    let chosen = offered.iter().filter(|extension| setup.with.iter().any(|name| name == extension.name));
    let needed: Vec<_> = chosen.flat_map(|extension| extension.needs()).collect();
    let with: Vec<_> = setup.with.iter().filter(|name| !needed.contains(&name.as_str())).cloned().collect();
    let parts = [Some(language.name().into()), Some(mode.into()), setup.strategy.clone()];
    let parts = parts.into_iter().chain([list("with", &with), list("rules", &files), list("without", &setup.without)]);
    parts.flatten().filter(|part| !part.is_empty()).collect::<Vec<String>>().join(" · ")
}

/// What a step counts towards the printing limit.
fn printing_weight(step: &Step) -> usize {
    let tree = &step.derivation;
    let splits = tree.nodes().filter_map(|node| tree.rule(node)).any(|rule| step.language.rules[rule].has_ways());
    let levels = if splits { step.before.iter().map(Term::depth).sum() } else { 0 };
    tree.weight() + levels * SPLIT_WEIGHT
}

impl Report {
    pub fn new(task: Task, printer: Printer, unfolding: Unfolding) -> Report {
        match task.has_steps() {
            true => Report::of_run(Run::new(task), printer, unfolding).explained(),
            false => Report::of_tree(task, printer, unfolding).explained(),
        }
    }

    /// The report of a run in which the user may have made choices.
    pub fn of_choices(run: Run, printer: Printer) -> Report {
        Report::of_run(run, printer, Unfolding::Derivations).explained()
    }

    fn explained(mut self) -> Report {
        let why = self.task.explanation(&self.ending, &self.printer);
        if self.reason.is_none() {
            let lines = why.as_ref().map(|why| why.lines().join("\n"));
            self.reason = lines.or_else(|| self.task.reason(&self.ending, &self.printer));
            self.ends_in_hint = why.as_ref().is_some_and(|why| why.hint.is_some());
        }
        let partial = why.map(|why| why.partial).filter(|tree| self.steps.is_none() && self.can_show(tree));
        Report { partial, ..self }
    }

    /// Whether the tree of a failed derivation is within the limits on printing.
    pub(super) fn can_show(&self, tree: &Derivation) -> bool {
        tree.size() <= self.task.limits.rules && tree.weight() <= TRACE_NODES
    }

    fn bare(task: Task, printer: Printer, ending: Ending, counts: RuleCounts) -> Report {
        Report {
            task,
            printer,
            ending,
            counts,
            output: Vec::new(),
            unknowns: Vec::new(),
            reason: None,
            ends_in_hint: false,
            steps: None,
            derivation: None,
            partial: None,
            run: None,
        }
    }

    fn of_tree(task: Task, printer: Printer, unfolding: Unfolding) -> Report {
        let solution = solve(&task, unfolding == Unfolding::Derivations);
        let bare = Report::bare(task, printer, solution.ending, solution.counts);
        let report = Report { steps: solution.steps, unknowns: solution.unknowns, ..bare };
        match solution.derivation {
            Some(derivation) if derivation.weight() > TRACE_NODES => report.too_long(),
            derivation => Report { derivation, ..report },
        }
    }

    fn of_run(mut run: Run, printer: Printer, unfolding: Unfolding) -> Report {
        let mut steps = 0;
        let mut weight = 0;
        while unfolding == Unfolding::Derivations
            && let Some(step) = run.step(steps)
        {
            weight += printing_weight(&step);
            if weight > TRACE_NODES {
                break;
            }
            steps += 1;
        }
        let is_cut = weight > TRACE_NODES;
        let ending = if is_cut { Ending::limit(&run.configuration(steps)) } else { run.finish() };
        let steps = if is_cut { steps } else { run.steps() };
        let output = run.written_by(steps).cloned().collect();
        let bare = Report::bare(run.task.clone(), printer, ending, run.counts());
        let report = Report { steps: Some(steps), output, run: Some(run), ..bare };
        if is_cut { report.too_long() } else { report }
    }

    fn too_long(self) -> Report {
        let limit = grouped(TRACE_NODES);
        let reason = format!("gave up at the printing limit of {limit} term nodes; `paso eval` gives the result alone");
        Report { ending: Ending::limit(&self.ending.last), reason: Some(reason), ..self }
    }

    pub fn language(&self) -> &Rc<Language> {
        &self.task.language
    }

    pub fn step(&mut self, index: usize) -> Option<Step> {
        self.run.as_mut().filter(|_| Some(index) < self.steps)?.step(index)
    }

    /// How many derivations the step has, as in "one of 2 derivations", if it has several.
    pub fn choices(&mut self, index: usize) -> Option<String> {
        let run = self.run.as_mut()?;
        if !run.language_at(index).plans.traits[run.task.goal.judgment].may_branch {
            return None;
        }
        let alternatives = run.alternatives(index);
        (alternatives.found.len() > 1).then(|| one_of(&alternatives))
    }

    /// The type of the term that is being evaluated, in a language whose terms carry types.
    pub fn side_type(&self) -> Option<String> {
        side_type(&self.task, self.task.subject(&self.task.goal.inputs), &self.printer)
    }

    /// The name of each rule that was used, and how often, most often first. Rules of one name count together.
    pub fn rule_counts(&self) -> Vec<(&str, u64)> {
        let mut totals: Vec<(&str, u64)> = Vec::new();
        for (rule, &count) in self.language().rules.iter().zip(&self.counts).filter(|(_, count)| **count > 0) {
            match totals.iter_mut().find(|(name, _)| *name == rule.name) {
                Some((_, total)) => *total += count,
                None => totals.push((&rule.name, count)),
            }
        }
        totals.sort_by_key(|&(_, total)| std::cmp::Reverse(total));
        totals
    }
}

/// Says how many derivations there are, or are known to be.
pub fn one_of(alternatives: &Listing<Derivation>) -> String {
    let at_least = if alternatives.halt.is_some() { "at least " } else { "" };
    format!("one of {at_least}{}", count(alternatives.found.len(), "derivation"))
}

/// The type of a term under evaluation, or that it has none.
pub fn side_type(task: &Task, term: &Term, printer: &Printer) -> Option<String> {
    let is_evaluation = matches!(task.purpose(), Purpose::Step | Purpose::Run | Purpose::Evaluation);
    // The type of a location is not in the term.
    let locations = task.language.signature.store().map(|store| store.cells.keys);
    if locations.is_some() && term.free_variables().iter().any(|name| Some(name.space()) == locations) {
        return None;
    }
    let ending = (is_evaluation && task.language.signature.has_binders()).then(|| type_of(&task.language, term))??;
    match (ending.outcome, ending.result) {
        (Outcome::Typed, Some(found)) => Some(format!("type {}", printer.brief(&found, 200).as_str())),
        (Outcome::IllTyped, _) => Some("no type".into()),
        _ => None,
    }
}
