//! Grading a reduction sequence, a link at a time.
//!
//! A written step is looked for among the engine's derivations, and the kernel checks the one that fits.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::condition;
use super::defaults::is_written;
use super::diagnosis::diagnose;
use super::grader::Grader;
use super::mistake::{Fault, MistakeKind, suggestion, undecided};
use super::reach::PathSearch;
use super::work::{Citation, SequenceLink, Steps, WrittenConfiguration, WrittenInputs};
use crate::engine::{Derivation, Halt, Listing, NodeId, Query, ROOT, RedexMarks, named_like, referee, verified};
use crate::kernel::Checked;
use crate::limits::STORED_INPUTS;
use crate::render::layout::quote_configuration;
use crate::rules::{Language, Rule, RuleId};
use crate::syntax::{JudgmentId, Printer, Purpose, Span};
use crate::term::{Term, tag};

/// A sequence as far as it has been checked.
pub struct Sequence<'a> {
    grader: &'a Grader,
    printer: &'a Printer,
    pub judgment: JudgmentId,
    pub first: Vec<Term>,
    pub now: Vec<Term>,
    /// The configurations that it has left since it last read a number.
    seen: FxHashSet<Vec<Term>>,
    /// Its single steps, each as the configurations before and after.
    made: FxHashSet<(Vec<Term>, Vec<Term>)>,
    pub steps: usize,
    pub read: usize,
    pub output: Vec<Term>,
    /// The substitution `M[N/x]` that it starts at, as long as it has taken no step.
    pub substitution: Option<Term>,
    /// The latest configuration that is written with its state.
    pub stated: Vec<Term>,
    /// Where its latest step started.
    previous: Option<Vec<Term>>,
    /// An earlier sequence has its steps one by one, so it may use `→*` even under `--every-step`.
    pub is_summary: bool,
    /// It is said to hold, so it need not go on.
    pub is_claim: bool,
    /// It has taken no step, and its last term has a substitution that is not carried out.
    has_substitution_left: bool,
    /// Its last step is written as a tree.
    pub ends_in_tree: bool,
    /// What the tree of one of its steps leaves out.
    pub lack: Option<String>,
}

/// A step that is right, and where it arrives, with the fresh names that the student chose.
pub struct CheckedStep {
    pub step: Checked,
    pub terms: Vec<Term>,
}

pub struct WrittenStep<'s> {
    pub place: &'s Span,
    pub label: Option<&'s Term>,
    pub after: &'s WrittenInputs,
    pub citation: &'s Citation,
}

impl<'a> Sequence<'a> {
    pub fn new(grader: &'a Grader, printer: &'a Printer, judgment: JudgmentId, first: Vec<Term>) -> Sequence<'a> {
        Sequence {
            grader,
            printer,
            judgment,
            now: first.clone(),
            stated: first.clone(),
            previous: None,
            is_summary: false,
            first,
            seen: FxHashSet::default(),
            made: FxHashSet::default(),
            steps: 0,
            read: 0,
            output: Vec::new(),
            substitution: None,
            is_claim: false,
            has_substitution_left: false,
            ends_in_tree: false,
            lack: None,
        }
    }

    fn language(&self) -> &'a Language {
        &self.grader.language
    }

    fn step_from<'t>(&'t self, before: &'t [Term]) -> Query<'t> {
        Query::new(&self.grader.language, self.judgment, before, &self.grader.limits)
    }

    fn quote_now(&self) -> String {
        quote_configuration(self.printer, &self.now)
    }

    pub fn is_at(&self, written: &WrittenConfiguration) -> bool {
        written.reading(self.judgment).is_some_and(|written| is_written(self.language(), written, &self.now))
    }

    pub fn has_made(&self, before: &[Term], after: &[Term]) -> bool {
        self.made.contains(&(before.into(), after.into()))
    }

    pub fn has_come_back(&self) -> bool {
        self.seen.contains(&self.now)
    }

    pub fn has_step(&self) -> Result<bool, Halt> {
        let Grader { language, limits, problems, .. } = self.grader;
        // With no problem set, a tree need not end at a normal form, so the question gets only small limits.
        let limits = if self.ends_in_tree && problems.is_empty() { &limits.aside() } else { limits };
        Query::new(language, self.judgment, &self.now, limits).reading(Some(&Term::integer(0))).has_answer()
    }

    /// Whether it arrives at a state that it does not write.
    pub fn lacks_state(&self) -> bool {
        let subject = self.language().judgment(self.judgment).subject;
        self.now.iter().zip(&self.stated).enumerate().any(|(slot, (now, stated))| slot != subject && now != stated)
    }

    pub fn is_finished(&self) -> Result<bool, Halt> {
        Ok(!self.has_substitution_left && (self.substitution.is_some() || self.has_come_back() || !self.has_step()?))
    }

    pub fn advance(&mut self, CheckedStep { step, terms }: CheckedStep, place: &Span) -> Result<(), Fault> {
        let label = self.language().judgment(self.judgment).label(&step.conclusion().terms);
        if let Some(label) = label.as_ref().filter(|label| label.tag() == tag::READ) {
            check_read(self.grader, self.read, label, place, self.printer)?;
            self.read += 1;
            self.seen.clear();
        } else {
            self.seen.insert(self.now.clone());
            self.output.extend(label.filter(|label| label.tag() == tag::WRITE).and_then(|label| label.child(0)));
        }
        let before = std::mem::replace(&mut self.now, terms);
        self.made.insert((before.clone(), self.now.clone()));
        self.previous = Some(before);
        self.steps += 1;
        self.substitution = None;
        Ok(())
    }

    pub fn follow(&mut self, link: &SequenceLink) -> Result<(), Fault> {
        let SequenceLink { target, citation, .. } = link;
        let place = &target.place;
        let Some((label, after)) = link.label(self.judgment).zip(target.reading(self.judgment)) else {
            return Err(MistakeKind::NoRule.at(place, format!("no step of this kind starts from {}", self.quote_now())));
        };
        for written in &citation.conditions {
            condition::check_truth(self.grader, written)?;
        }
        let step = WrittenStep { place, label, after, citation };
        match link.steps {
            Steps::None if !self.names_a_step(citation) => self.check_same_term(&step)?,
            _ if citation.is_rewriting && citation.rules.is_empty() && self.is_at(target) => {}
            Steps::None | Steps::One => self.advance(self.checked(&self.now, &step)?, place)?,
            steps => self.follow_many(steps, &step)?,
        }
        if after.whole().is_some() {
            self.stated = self.now.clone();
        }
        self.has_substitution_left = target.unsubstituted.is_some() && self.steps == 0;
        self.ends_in_tree = false;
        Ok(())
    }

    fn names_a_step(&self, citation: &Citation) -> bool {
        let language = self.language();
        let mut named = citation.rules.iter().flat_map(|name| language.rules_named(name));
        named.any(|rule| language.rules[rule].conclusion.judgment == self.judgment)
    }

    /// A `=`, which renames, unfolds or substitutes.
    fn check_same_term(&self, step: &WrittenStep) -> Result<(), Fault> {
        let language = self.language();
        if !is_written(language, step.after, &self.now) {
            // The substitution of the step before may be carried out only now.
            if let Some(before) = &self.previous
                && let Err(fault) = self.checked(before, step)
                && fault.kind() == Some(MistakeKind::Captured)
            {
                return Err(fault);
            }
            let all = self.derivations(&self.now, step).found;
            let detail = if all.iter().any(|tree| self.arrives(tree, step.after)) {
                "this is a step, not the same term; write `→` for it".into()
            } else {
                format!("this is not the same term as {}", self.quote_now())
            };
            return Err(MistakeKind::NoRule.at(step.place, detail));
        }
        let purpose = |rule: RuleId| language.judgment(language.rules[rule].conclusion.judgment).purpose;
        let is_known = |name| language.rules_named(name).into_iter().any(|rule| purpose(rule) == Purpose::Substitution);
        let Some(name) = step.citation.rules.iter().find(|name| !is_known(name)) else { return Ok(()) };
        Err(MistakeKind::WrongRule.at(&step.citation.place, format!("the term stays the same, so {name} is not used")))
    }

    /// Several steps in one link.
    fn follow_many(&mut self, steps: Steps, step: &WrittenStep) -> Result<(), Fault> {
        let Grader { language, input, .. } = self.grader;
        let mut reach = PathSearch::new(&self.step_from(&self.now), step.after);
        reach.input = input.get(self.read..).unwrap_or_default();
        reach.least = usize::from(steps == Steps::AtLeastOne);
        reach.cited = step.citation.rules.iter().map(|name| language.rules_named(name)).collect();
        if self.grader.wants_every_step && !self.is_summary {
            return Err(MistakeKind::SkippedSteps.at(step.place, "each step is to be written on its own, with `→`"));
        }
        let search =
            |reach: &PathSearch| if let Steps::Exactly(count) = steps { reach.find_after(count) } else { reach.find() };
        let find = |reach: &PathSearch| verified(|| search(reach)).map_err(undecided(step.place));
        let Some(mut reached) = find(&reach)? else {
            let how_many = match steps {
                Steps::Exactly(count) => format!("{count} steps do not lead"),
                _ => "no number of steps leads".into(),
            };
            return Err(MistakeKind::NoRule.at(step.place, format!("{how_many} here from {}", self.quote_now())));
        };
        if let Some((name, _)) = step.citation.rules.iter().zip(&reached.used).find(|(_, is_used)| !**is_used) {
            let unknown = step.citation.rules.iter().find_map(|name| unknown_rule(language, name));
            // The rules may all be used on some other way.
            let has_others = language.plans.traits[self.judgment].may_branch || reached.steps == 0;
            reach.needs_cited = true;
            let other = if has_others && unknown.is_none() { find(&reach)? } else { None };
            let detail = unknown.unwrap_or(format!("no step on the way is by {name}"));
            reached = other.ok_or(MistakeKind::WrongRule.at(&step.citation.place, detail))?;
        }
        if reached.steps > 0 {
            self.seen.insert(std::mem::replace(&mut self.now, reached.terms));
            self.substitution = None;
        }
        if reached.read > 0 {
            self.seen.clear();
        }
        self.steps += reached.steps;
        self.read += reached.read;
        self.output.extend(reached.output);
        Ok(())
    }

    /// The derivations that a written step could have.
    fn derivations(&self, before: &[Term], step: &WrittenStep) -> Listing<Derivation> {
        // The number that it reads is given by the label or by `--input`, or else it shows in the state.
        let label = step.label.filter(|label| label.tag() == tag::READ);
        let stored = step.after.terms.iter().flatten().flat_map(|term| term.entries()).map(|(_, value)| value);
        let subject = &before[self.language().judgment(self.judgment).subject];
        let zero = Term::integer(0);
        let numbers: Vec<_> = match label.map(|label| &label.children()[0]).or(self.grader.input.get(self.read)) {
            Some(given) => vec![given],
            None if !self.language().reads_input(subject) => vec![&zero],
            None => stored.take(STORED_INPUTS).chain([&zero]).collect(),
        };
        let mut all = Listing::default();
        for number in numbers {
            let question = self.step_from(before).reading(Some(number));
            let listing = question.derivations();
            all.found.extend(listing.found);
            if listing.halt.is_some() {
                // There may be too many trees to list, and yet few results.
                all.found.extend(question.derivations_by_result().found);
                all.halt = listing.halt;
            }
        }
        all
    }

    /// Where a derivation arrives, with the fresh names that the student chose.
    fn arrival(&self, tree: &Derivation, written: &WrittenInputs) -> Vec<Term> {
        let form = self.language().judgment(self.judgment);
        let terms = tree.terms(ROOT);
        named_like(self.language(), &terms[..form.inputs], &form.after(terms), &written.with_blanks())
    }

    fn arrives(&self, tree: &Derivation, written: &WrittenInputs) -> bool {
        is_written(self.language(), written, &self.arrival(tree, written))
    }

    /// Where a written step arrives, if some derivation has its result, its label and its rules.
    pub fn checked(&self, before: &[Term], step: &WrittenStep) -> Result<CheckedStep, Fault> {
        let Grader { language, limits, .. } = self.grader;
        let Listing { found, halt } = self.derivations(before, step);
        let label = |tree: &Derivation| language.judgment(self.judgment).label(tree.terms(ROOT));
        let arriving: Vec<_> = found.iter().filter(|tree| self.arrives(tree, step.after)).collect();
        let has_label = |tree: &&Derivation| step.label.is_none() || label(tree).as_ref() == step.label;
        let labelled: Vec<_> = arriving.iter().copied().filter(has_label).collect();
        if let Some(tree) = labelled.iter().find(|tree| is_named(language, tree, &step.citation.rules)) {
            let checked = referee(language, limits).own(tree).map_err(undecided(step.place))?;
            return Ok(CheckedStep { step: checked, terms: self.arrival(tree, step.after) });
        }
        Err(match (halt, labelled.first()) {
            (Some(halt), _) => Fault::Undecided(step.place.clone(), halt),
            (None, Some(tree)) => {
                let rules: Vec<_> = rules_at(language, tree, |_| true).iter().map(|rule| rule.name.as_str()).collect();
                let detail = format!("the step is by {}, not {}", rules.join(", "), step.citation.rules.join(", "));
                MistakeKind::WrongRule.at(&step.citation.place, detail)
            }
            (None, None) if arriving.is_empty() => {
                let (kind, detail) = diagnose(&self.step_from(before), step.after, &found, self.printer);
                kind.at(step.place, detail)
            }
            (None, None) => {
                let quote = |label: Option<Term>| label.map_or("`silent`".into(), |label| self.printer.quote(&label));
                let mut labels: Vec<_> = arriving.into_iter().map(label).map(quote).collect();
                labels.dedup();
                MistakeKind::NoRule.at(step.place, format!("the label of this step is {}", labels.join(" or ")))
            }
        })
    }
}

/// A step that reads must read the next number of `--input`, if there is one.
pub fn check_read(grader: &Grader, earlier: usize, label: &Term, place: &Span, printer: &Printer) -> Result<(), Fault> {
    let is_other = |number: &&Term| label.children() != std::slice::from_ref(*number);
    let Some(number) = grader.input.get(earlier).filter(is_other) else { return Ok(()) };
    Err(MistakeKind::NoRule.at(place, format!("the next number of the input is {}", printer.quote(number))))
}

/// The sentence for a name that no rule in force has.
fn unknown_rule(language: &Language, name: &str) -> Option<String> {
    let rules = || language.rules.iter().filter(|rule| rule.enabled);
    (!rules().any(|rule| rule.is_named(name)))
        .then(|| format!("no rule {name} is in force{}", suggestion(name, rules())))
}

fn rules_at<'l>(language: &'l Language, tree: &Derivation, keep: impl Fn(NodeId) -> bool) -> Vec<&'l Rule> {
    tree.nodes().filter(|&node| keep(node)).filter_map(|node| Some(&language.rules[tree.rule(node)?])).collect()
}

/// Whether the names list the rules of the whole tree, of its steps alone, or of its axiom, in either direction.
fn is_named(language: &Rc<Language>, tree: &Derivation, names: &[String]) -> bool {
    if names.is_empty() {
        return true;
    }
    let axiom = RedexMarks::at(language, tree, ROOT).map_or(ROOT, |marks| marks.axiom);
    let ways = [
        rules_at(language, tree, |_| true),
        rules_at(language, tree, |node| tree.judgment(node) == tree.judgment(ROOT)),
        rules_at(language, tree, |node| node == axiom),
    ];
    let agree = |(rule, name): (&&Rule, &String)| rule.is_named(name);
    let mut fitting = ways.iter().filter(|way| way.len() == names.len());
    fitting.any(|way| way.iter().zip(names).all(agree) || way.iter().rev().zip(names).all(agree))
}
