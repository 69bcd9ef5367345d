//! The search beside the kernel, on random rule files in which all features meet.
//!
//! `PASO_RULE_FILES=100` tries a hundred times as many.

mod naive;
mod rules;

use crate::engine::{Goal, Halt, Query, audited, holds, referee};
use crate::rules::Analysis;
use crate::syntax::{Claim, JudgmentId};
use crate::term::tag;
use crate::tests::*;

/// A goal under a random rule file.
struct Case<'a> {
    language: &'a Rc<Language>,
    judgment: JudgmentId,
    inputs: Vec<Term>,
    /// All that is needed to try it by hand.
    text: String,
}

fn limits() -> Limits {
    Limits { work: 400_000, steps: 20, rules: 200, size: 500, ..Limits::default() }
}

fn load(file: &str) -> Option<Rc<Language>> {
    Setup { files: vec![Source::new("mixed.rules", file)], ..Setup::of("mixed") }.load().ok()
}

/// Gives each of so many random files to `check`, with some goals. No tree of the search may be refuted meanwhile.
fn on_random_files(seed: u64, files: u64, mut check: impl FnMut(&str, &[Case], &mut Rng)) {
    let times = std::env::var("PASO_RULE_FILES").map_or(1, |times| times.parse().unwrap());
    let mut refused = 0;
    let mut faults = Vec::new();
    for number in 0..files * times {
        let mut rng = Rng::with_seed(seed << 32 | number);
        let file = rules::file(&mut rng);
        let Some(language) = &load(&file) else {
            refused += 1;
            continue;
        };
        let case = |mode: &str| Case::random(language, mode, &mut rng);
        let cases: Vec<_> = ["small", "big", "small", "big", "type", "like"].repeat(2).into_iter().map(case).collect();
        let run = std::panic::AssertUnwindSafe(|| {
            let ((), audit) = audited(true, || check(&file, &cases, &mut rng));
            assert_eq!(audit.fault, None);
        });
        if std::panic::catch_unwind(run).is_err() {
            eprintln!("under file {number}:\n{file}");
            faults.push(number);
            assert!(faults.len() < 12, "faults under the files {faults:?}");
        }
    }
    assert!(faults.is_empty(), "faults under the files {faults:?}");
    assert!(refused * 10 < files * times, "{refused} files were refused");
}

impl<'a> Case<'a> {
    /// A goal that fits the conclusion of some one rule, if a few tries find such.
    fn random(language: &'a Rc<Language>, mode: &str, rng: &mut Rng) -> Case<'a> {
        let judgment = language.mode(mode).unwrap();
        let rules = language.written_rules().filter(|(_, rule)| rule.conclusion.judgment == judgment);
        let weighted = rules.flat_map(|(id, rule)| vec![id; 1 + 3 * rule.claims().count()]);
        let wanted = rng.choice(weighted.collect::<Vec<_>>());
        let referee = referee(language, &limits());
        let mut draw = || {
            let depth = rng.usize(1..4);
            let texts: Vec<_> = (0..language.judgment(judgment).inputs).map(|_| rules::term(rng, depth)).collect();
            let inputs = texts.iter().map(|text| read(language, text)).collect();
            Case { language, judgment, inputs, text: format!("{mode} of {}", texts.join(" ~ ")) }
        };
        let fits = |case: &Case| {
            let goal = Claim { judgment, terms: case.inputs.clone() };
            wanted.is_none_or(|rule| referee.kernel.check_start(rule, (&goal).into(), &[]).is_ok())
        };
        (0..20).map(|_| draw()).find(fits).unwrap_or_else(draw)
    }

    /// The judgments that the search finds, and why there may be more.
    fn judgments(&self) -> (Vec<Claim>, Option<Halt>) {
        let limits = limits();
        let listing = Query::new(self.language, self.judgment, &self.inputs, &limits).judgments();
        assert!(!matches!(listing.halt, Some(Halt::OwnFault(_))), "{}: {:?}", self.text, listing.halt);
        (listing.found.into_iter().map(|terms| Claim { judgment: self.judgment, terms }).collect(), listing.halt)
    }

    /// Whether the search says that this goal has the outputs of a judgment. A limit is no "no".
    fn has_outputs_of(&self, claim: &Claim) -> Option<bool> {
        let terms = [&self.inputs[..], &claim.terms[self.inputs.len()..]].concat();
        let answer = holds(self.language, &Claim { judgment: self.judgment, terms }, &limits());
        assert!(!matches!(answer, Err(Halt::OwnFault(_))), "{}: {answer:?}", self.text);
        answer.ok()
    }

    /// The same goal with other names for its bound variables. A name is passed over where it would capture.
    fn renamed(&self, name: &mut dyn FnMut() -> Term) -> Case<'_> {
        fn rename(term: &Term, name: &mut dyn FnMut() -> Term) -> Term {
            let Some((old, body)) = term.as_scope() else { return term.map_children(|child| rename(child, name)) };
            let new = Some(name()).filter(|new| !term.has_free(new)).unwrap_or(old.clone());
            Term::scope(new.clone(), rename(&body.substitute(old, &new, &mut Vec::new()), name))
        }
        let inputs: Vec<_> = self.inputs.iter().map(|input| rename(input, name)).collect();
        Case { text: format!("{}, renamed to {inputs:?}", self.text), inputs, ..*self }
    }

    /// A guess that is left open cannot be written in a claim.
    fn can_state(&self, claim: &Claim) -> bool {
        self.language.judgment(self.judgment).is_typing() || !claim.terms.iter().any(Term::has_unknown)
    }

    fn task(&self, language: &Rc<Language>) -> Task {
        Task { limits: limits(), ..Task::of(language, Goal::new(self.judgment, self.inputs.clone())) }
    }
}

#[test]
fn whatever_the_search_finds_passes_the_kernel() {
    let (mut trees, mut undetermined) = (0, 0);
    on_random_files(1, 200, |_, cases, _| {
        for case in cases {
            let limits = limits();
            let listing = Query::new(case.language, case.judgment, &case.inputs, &limits).derivations();
            assert!(!matches!(listing.halt, Some(Halt::OwnFault(_))), "{}: {:?}", case.text, listing.halt);
            trees += usize::from(listing.found.iter().any(|tree| tree.size() > 1));
            undetermined += usize::from(listing.halt == Some(Halt::Undetermined));
            let task = case.task(case.language);
            let ending = if task.has_steps() { Run::new(task).finish() } else { solve(&task, false).ending };
            assert!(!matches!(ending.halt(), Some(Halt::OwnFault(_))), "{}: {:?}", case.text, ending.halt());
        }
    });
    assert!(trees > 300 && undetermined * 100 < trees, "{trees} goals with premises, {undetermined} left undetermined");
}

#[test]
fn whatever_a_naive_enumerator_and_the_kernel_derive_the_search_finds() {
    let mut found = 0;
    on_random_files(2, 40, |_, cases, _| {
        let language = cases[0].language;
        let types = ["N", "B", "arr(N, N)", "arr(N, B)", "row(N, B)"].map(|text| read_type(language, text));
        let stock = [&["a", "b", "f(a)", "p", "q"].map(|text| read(language, text))[..], &types].concat();
        let referee = referee(language, &limits());
        for case in cases {
            // The enumerator renames nothing, so it is given names that cannot clash. The search is not.
            let mut numbers = 0..;
            let apart = case.renamed(&mut || Term::variable(&format!("z{}", numbers.next().unwrap())));
            let known = Default::default();
            let mut naive = naive::Naive { language, kernel: &referee.kernel, stock: &stock, questions: 4_000, known };
            for claim in naive.judgments(case.judgment, &apart.inputs).iter().filter(|it| case.can_state(it)).take(8) {
                let answer = case.has_outputs_of(claim);
                assert_ne!(answer, Some(false), "{}: {claim:?}", case.text);
                found += usize::from(answer == Some(true));
            }
        }
    });
    assert!(found > 200, "{found}");
}

fn read_type(language: &Language, text: &str) -> Term {
    let source = Source::new("type", text);
    let names = Default::default();
    let reader =
        crate::syntax::Reader::new(&language.signature, &source, text, crate::syntax::ReadingMode::Input(&names));
    reader.term(0..text.len(), language.signature.types().unwrap()).unwrap()
}

#[test]
fn renaming_bound_variables_changes_no_verdict() {
    let mut compared = 0;
    on_random_files(3, 120, |_, cases, rng| {
        for case in
            cases.iter().filter(|case| case.inputs.iter().flat_map(Term::subterms).any(|it| it.tag() == tag::BIND))
        {
            let other = case.renamed(&mut || Term::variable(rng.choice(rules::NAMES).unwrap()));
            for (one, other) in [(case, &other), (&other, case)] {
                for claim in one.judgments().0.iter().filter(|claim| other.can_state(claim)).take(8) {
                    let answer = other.has_outputs_of(claim);
                    assert_ne!(answer, Some(false), "{}: {claim:?}", other.text);
                    compared += usize::from(answer.is_some());
                }
            }
        }
    });
    assert!(compared > 500, "{compared}");
}

/// The answers to a task that no limit has cut short: all its judgments in their order, and how it ends.
fn answers(task: &Task) -> (Option<Vec<Vec<Term>>>, Option<String>) {
    let all = Query::new(&task.language, task.goal.judgment, &task.goal.inputs, &task.limits).judgments();
    let (ending, counts) = if task.has_steps() {
        let mut run = Run::new(task.clone());
        (run.finish(), run.counts())
    } else {
        let solution = solve(task, false);
        (solution.ending, solution.counts)
    };
    let printer = printer(&task.language);
    let result = ending.result.as_ref().map(|result| printer.string(&without_names(result, task)));
    let all = all
        .complete()
        .ok()
        .map(|all| all.into_iter().map(|terms| terms.iter().map(|it| without_names(it, task)).collect()));
    (
        all.map(crate::engine::graph::distinct),
        ending.halt().is_none().then(|| format!("{:?} {result:?} by {counts:?}", ending.outcome)),
    )
}

/// The term with each binder called by how many are around it, and each fresh name by how many come before it.
fn without_names(term: &Term, task: &Task) -> Term {
    fn rename(term: &Term, depth: usize) -> Term {
        let Some((old, body)) = term.as_scope() else { return term.map_children(|child| rename(child, depth)) };
        let new = Term::variable_named(Symbol::in_space(&format!("bound{depth}"), old.tag()));
        Term::scope(new.clone(), rename(&body.substitute(old, &new, &mut Vec::new()), depth + 1))
    }
    let is_fresh = |name: &Term| !task.goal.inputs.iter().any(|input| input.mentions(name));
    let fresh: Vec<_> = term.free_variables().into_iter().map(Term::variable_named).filter(is_fresh).collect();
    let numbered: Vec<_> = (0..fresh.len()).map(|number| Term::variable(&format!("fresh{number}"))).collect();
    rename(&term.substitute_all(&fresh, &numbered, &mut Vec::new()), 0)
}

/// Asserts that a task has the same answers in the same language loaded without an analysis. Says whether it has any.
fn agrees(task: &Task, other: &Rc<Language>, text: &str) -> bool {
    let (all, ending) = answers(task);
    let (other_all, other_ending) = answers(&Task { language: other.clone(), ..task.clone() });
    assert!(all.is_none() || other_all.is_none() || all == other_all, "{text}: {all:?} and {other_all:?}");
    assert!(
        ending.is_none() || other_ending.is_none() || ending == other_ending,
        "{text}: {ending:?} and {other_ending:?}"
    );
    all.zip(other_all).is_some_and(|(all, _)| !all.is_empty())
}

/// Each analysis alone, and then all at once.
fn choices_of_analyses() -> impl Iterator<Item = &'static [Analysis]> {
    Analysis::ALL.chunks(1).chain([Analysis::ALL])
}

#[test]
fn no_analysis_changes_an_answer_under_random_rules() {
    let mut compared = 0;
    on_random_files(4, 20, |file, cases, _| {
        for off in choices_of_analyses() {
            let other = Analysis::without(off, || load(file)).unwrap();
            let is_compared =
                |case: &&Case| agrees(&case.task(case.language), &other, &format!("{} without {off:?}", case.text));
            compared += cases.iter().filter(is_compared).count();
        }
    });
    assert!(compared > 500, "{compared}");
}

#[test]
fn no_analysis_changes_an_answer_of_a_built_in_language() {
    let times = std::env::var("PASO_RULE_FILES").map_or(1, |times| times.parse().unwrap());
    let mut compared = 0;
    for words in LANGUAGES {
        let language = language(words);
        let terms = random_terms(&language, 30 * times, 16);
        for off in choices_of_analyses() {
            let other = Analysis::without(off, || setup(words).load().unwrap());
            for (term, &mode) in
                terms.iter().flat_map(|term| language.signature.modes.iter().map(move |mode| (term, mode)))
            {
                let Ok(task) = Task::about(&language, mode, term, &Term::empty_map()) else { continue };
                compared += usize::from(agrees(
                    &Task { limits: limits(), ..task },
                    &other,
                    &format!("{term:?} without {off:?}"),
                ));
            }
        }
    }
    assert!(compared > 2_000, "{compared}");
}
