//! Practice takes the right answers and refuses wrong ones, for every judgment of every rule file.
//!
//! The player follows a derivation that the engine lists, and makes a mistake before some of its answers.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

use crate::engine::{Derivation, Outcome, ROOT, RedexMarks, why_not};
use crate::languages::catalog;
use crate::syntax::{JudgmentId, Style};
use crate::teach::generate::built_from;
use crate::teach::practice::{Practice, Question};
use crate::terminal::files::read_file;
use crate::tests::*;

/// Goals that are drawn for each judgment, for each one that is played.
const DRAWN: usize = 60;
/// The questions on one term after which it is skipped.
const QUESTIONS: usize = 16;

/// Goals that chance does not find, with their languages.
const RARE: &[(&str, &str)] =
    &[("calls", "(fun x y -> x)({~a = 1}.~a, 2)"), ("parsers", "fst (head (parse item \"a\"))")];

/// `PASO_PRACTICE_ROUNDS` plays that many times as many goals.
fn more(goals: usize) -> usize {
    goals * std::env::var("PASO_PRACTICE_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap())
}

fn limits() -> Limits {
    Limits { steps: 12, rules: 60, work: 200_000, ..Limits::default() }
}

struct Player {
    stepper: Stepper,
    dice: WyRand,
    /// The derivation that the answers are read off.
    plan: Option<Derivation>,
    /// The judgments whose rules were named, and the mistakes that were refused.
    named: BTreeSet<JudgmentId>,
    refused: usize,
}

impl Player {
    fn new(settings: Settings, sources: &[Arc<Source>]) -> Player {
        let workspace = Workspace::of_file(&settings, &sources[0]).unwrap_or_else(|error| panic!("{error}"));
        let mut app = App::new(settings, Some(workspace), Options::default());
        app.open(Opening::Practice { more: sources[1..].into(), advice: None });
        Player {
            stepper: Stepper::new(app),
            dice: WyRand::with_seed(16),
            plan: None,
            named: BTreeSet::new(),
            refused: 0,
        }
    }

    fn practice(&self) -> Option<&Practice> {
        self.stepper.app().round.quiz.as_ref()?.practice.as_ref()
    }

    fn screen(&mut self) -> String {
        self.stepper.app_mut().screen(80, 24).lines.iter().map(|line| format!("{}\n", line.as_str())).collect()
    }

    fn key(&mut self, code: KeyCode) {
        self.stepper.driver.send(&Event::Key(code.into()));
    }

    /// Gives an answer, and says whether it was taken.
    fn answer(&mut self, text: &str) -> bool {
        self.stepper.driver.send(&Event::Paste(text.into()));
        self.key(KeyCode::Enter);
        let quiz = self.stepper.app().round.quiz.as_ref().unwrap();
        assert_eq!(quiz.field.text(), "");
        quiz.feedback.as_str().starts_with("Right.")
    }

    fn play(&mut self) {
        let (mut term, mut asked) = ([0, 0], 0);
        while !self.stepper.app().round.is_over {
            let at = self.stepper.app().session.at;
            if [at.input, at.term] != term {
                term = [at.input, at.term];
                asked = 0;
            }
            asked += 1;
            match self.practice().and_then(Practice::question) {
                _ if self.stepper.app().overlay.dialog.is_some() => drop(self.stepper.press("1<Enter>")),
                _ if asked > QUESTIONS => {
                    self.plan = None;
                    let skip = KeyPress { code: KeyCode::Char('n'), modifiers: Modifiers::CTRL };
                    self.stepper.driver.send(&Event::Key(skip));
                }
                Some(question) => self.take(question),
                None => {
                    self.plan = None;
                    self.screen();
                    self.key(KeyCode::Enter);
                }
            }
        }
    }

    fn take(&mut self, question: Question) {
        let screen = self.screen();
        let above_the_question = screen.lines().take(self.stepper.app().panes.last.tree_rows.end).collect::<String>();
        for sign in ["✗", ", not ", "stuck", "ill-typed", "no type", "fails", "is over"] {
            assert!(!above_the_question.contains(sign), "`{sign}` gives it away in\n{screen}");
        }
        self.choose_plan();
        if let Some(wrong) = self.wrong_answer(question) {
            assert!(!self.answer(&wrong), "`{wrong}` was taken at\n{screen}");
            assert_eq!(self.practice().unwrap().question(), Some(question));
            self.refused += 1;
        }
        let is_taken = match self.right_answer(question) {
            Some(right) => self.answer(&right),
            None => self.pick_the_redex(),
        };
        assert!(is_taken, "the right answer was refused at\n{screen}with\n{}", self.stepper.press(""));
    }

    /// Any derivation at first. Where the board has shown the result of an axiom unasked, the plan must have it too.
    fn choose_plan(&mut self) {
        if self.plan.is_none() {
            self.plan = self.dice.pick(&self.stepper.navigator().alternatives.found).cloned();
        }
        let practice = self.practice().unwrap();
        let (board, own) = (practice.board(), practice.derivation());
        let has_the_results = |plan: &Derivation| {
            let mut shown = board.tree.nodes().filter(|&node| board.has_result(node) && board.unknowns.is_none());
            shown.all(|node| node < plan.size() && plan.terms(node) == own.terms(node))
        };
        let has_the_goal = |plan: &Derivation| {
            board.unknowns.is_some() || plan.terms(practice.selected()).starts_with(&practice.inputs())
        };
        if !self.plan.as_ref().is_some_and(|plan| has_the_results(plan) && has_the_goal(plan)) {
            self.plan = Some(own.clone());
        }
    }

    fn printer(&self) -> Printer {
        self.stepper.navigator().printer.clone()
    }

    fn outcome(&self) -> Option<Outcome> {
        self.stepper.navigator().scene.ending.as_ref().map(|ending| ending.outcome)
    }

    /// `None` for a redex, which is pointed at.
    fn right_answer(&mut self, question: Question) -> Option<String> {
        let (plan, practice) = (self.plan.clone().unwrap(), self.practice().unwrap());
        let (language, node) = (practice.language().clone(), practice.selected());
        if let Some(outcome) = self.outcome().filter(|_| practice.is_step()) {
            return Some(format!("it is {}", outcome.name()));
        }
        let form = practice.form();
        let is_open = plan.terms(node).len() < form.slots.len();
        // A goal that fails is followed as far as a premise is left to derive.
        let is_at_fault = plan.fault.as_ref().is_some_and(|fault| {
            let is_last =
                fault.node == node || (plan.parent(fault.node) == Some(node) && plan.rule(fault.node).is_some());
            is_last && (is_open || form.outputs().is_empty())
        });
        match question {
            Question::Redex => None,
            _ if is_at_fault && form.is_typing() => Some("it has no type".into()),
            _ if is_at_fault => Some("it has no derivation".into()),
            Question::Rule(_) => {
                self.named.insert(plan.judgment(node));
                let rule = &language.rules[plan.rule(node).unwrap()];
                Some(self.dice.pick(&rule.aliases).unwrap_or(&rule.name).clone())
            }
            Question::Result(_) if form.next.len() > 1 => {
                let (printer, after) = (self.printer(), form.after(plan.terms(node)));
                Some(printer.configuration(form, &after, |_, term| printer.text(term)).as_str().into())
            }
            Question::Result(_) => Some(self.printer().string(&plan.terms(node)[practice.asked_slot()])),
        }
    }

    fn pick_the_redex(&mut self) -> bool {
        let marks = RedexMarks::at(self.practice().unwrap().language(), self.plan.as_ref().unwrap(), ROOT).unwrap();
        for _ in self.practice().unwrap().places() {
            if self.stepper.app().round.quiz.as_ref().unwrap().pointed().as_ref() != Some(&marks.redex) {
                self.key(KeyCode::Right);
            }
        }
        self.answer("")
    }

    /// A verdict that is false, a rule that the engine says fails, or a result that no derivation has.
    fn wrong_answer(&mut self, question: Question) -> Option<String> {
        let (chance, printer, plan) = (self.dice.below(4), self.printer(), self.plan.clone().unwrap());
        let practice = self.stepper.app().round.quiz.as_ref()?.practice.as_ref()?;
        let (language, node) = (practice.language(), practice.selected());
        let is_derived = plan.fault.is_none();
        match question {
            _ if chance == 0 && is_derived => {
                Some(if practice.is_step() { "it is stuck" } else { "no derivation" }.into())
            }
            Question::Redex if !is_derived => {
                Some(if self.outcome() == Some(Outcome::Value) { "it is stuck" } else { "it is a value" }.into())
            }
            Question::Rule(_) if chance == 1 && is_derived && !language.plans.traits[plan.judgment(node)].guesses => {
                let reasons = why_not(language, plan.judgment(node), &practice.inputs(), &printer);
                let rule = &language.rules[*self.dice.pick(&practice.rules_on_offer())?];
                let applies = reasons.iter().any(|(_, reason)| *reason == format!("{} applies", rule.name));
                (!applies)
                    .then(|| rule.name.clone())
                    .filter(|name| plan.rule(node).is_some_and(|own| language.rules[own].name != *name))
            }
            Question::Result(_) if chance < 3 && !self.stepper.navigator().has_choices() => {
                let (slot, mut generator) = (practice.asked_slot(), Generator::new(language, true));
                let term = generator.small(&mut self.dice, *practice.form().slots.get(slot)?, 2, 0)?;
                let is_other = plan.terms(node).get(slot).is_none_or(|own| *own != term && !own.has_unknown());
                (is_other && !term.has_unknown() && term.free_variables().is_empty()).then(|| printer.string(&term))
            }
            _ => None,
        }
    }
}

/// Some goals of a judgment as a user would write them: this many with a derivation, and half as many without.
fn goals(language: &Rc<Language>, judgment: JudgmentId, wanted: usize, dice: &mut WyRand) -> Vec<String> {
    let form = language.judgment(judgment);
    let printer = language.printer(Style::default(), &Rc::default());
    let mut generator = Generator::for_mode(language, judgment, true);
    let rules: Vec<_> =
        language.rules.indices().filter(|&rule| language.rules[rule].conclusion.judgment == judgment).collect();
    let (mut derivable, mut underivable) = (BTreeSet::new(), BTreeSet::new());
    for draw in 0..DRAWN * wanted {
        let inputs = form.slots[..form.inputs].iter().map(|&sort| {
            let size = dice.within(1..=5);
            generator.small(dice, sort, size, 0).or_else(|| language.signature.sorts[sort].empty())
        });
        let Some(mut inputs) = inputs.collect::<Option<Vec<_>>>() else { continue };
        if draw % 2 == 0
            && let Some(&rule) = dice.pick(&rules)
            && let Some(term) = built_from(language, &mut generator, dice, rule)
        {
            inputs[form.subject] = term;
        }
        let text = printer.claim(form, &inputs).as_str().to_string();
        let Ok(program) = language.read(&Source::new("goal", &text), false) else { continue };
        let [item] = &program.items[..] else { continue };
        let Ok(task) = Task::for_item(language, None, item, &Term::empty_map()) else { continue };
        let task = Task { limits: limits(), ..task };
        let (has_derivation, outcome) = if task.has_steps() {
            let mut run = Run::new(task);
            (run.step(0).is_some(), run.finish().outcome)
        } else {
            let solution = solve(&task, true);
            (solution.derivation.is_some(), solution.ending.outcome)
        };
        if has_derivation && derivable.len() < wanted {
            derivable.insert(text);
        } else if !has_derivation && outcome.is_answer() && underivable.len() < wanted.div_ceil(2) {
            underivable.insert(text);
        }
        if derivable.len() == wanted && (underivable.len() == wanted.div_ceil(2) || draw > 10 * wanted) {
            break;
        }
    }
    derivable.into_iter().chain(underivable).collect()
}

/// Plays a round with goals of each judgment, and gives the judgments that no rule was named of.
fn unplayed(setup: Setup, derivable: usize) -> Vec<String> {
    let language = setup.load().unwrap_or_else(|error| panic!("{error}"));
    let mut dice = WyRand::with_seed(16);
    let judgments = &language.signature.judgments;
    let has_rules = |id: &JudgmentId| language.rules.iter().any(|rule| rule.conclusion.judgment == *id);
    let is_asked = |id: &JudgmentId| !judgments[*id].is_generated() || language.signature.modes.contains(id);
    let asked: Vec<_> = judgments.indices().filter(has_rules).filter(is_asked).collect();
    let mut lines: Vec<_> =
        asked.iter().flat_map(|&judgment| goals(&language, judgment, derivable, &mut dice)).collect();
    lines.extend(RARE.iter().filter(|(name, _)| *name == language.name()).map(|(_, goal)| goal.to_string()));
    let settings = Settings { setup, limits: limits(), ..Settings::default() };
    let mut player = Player::new(settings, &lines.iter().map(|line| Source::new("goal", line)).collect::<Vec<_>>());
    player.play();
    assert!(player.refused > 0, "{}", language.name());
    let unplayed = asked.into_iter().filter(|judgment| !player.named.contains(judgment));
    unplayed.map(|judgment| format!("{} {}", language.name(), judgments[judgment].name)).collect()
}

fn files(folder: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(format!("{}/{folder}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

#[test]
fn every_judgment_of_every_language_can_be_practised() {
    let unplayed: Vec<_> =
        catalog::languages().flat_map(|language| unplayed(Setup::of(language.name), more(3))).collect();
    // A file of parsers is always run, so no input asks how a parser is formed.
    assert_eq!(unplayed, ["parsers syntax"]);
}

#[test]
fn every_judgment_under_every_strategy_and_extension_can_be_practised() {
    let mut setups = Vec::new();
    for language in catalog::languages() {
        let plain = Setup::of(language.name);
        let strategies = language.strategies.iter().skip(1);
        setups.extend(strategies.map(|strategy| Setup { strategy: Some(strategy.name.into()), ..plain.clone() }));
        setups.extend(language.extensions.iter().map(|extension| plain.and(extension.name)));
    }
    assert_eq!(setups.into_iter().flat_map(|setup| unplayed(setup, more(1))).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn every_judgment_of_every_rule_file_can_be_practised() {
    let paths = ["examples/rules", "tests/notations", "tests/blackboards"].into_iter().flat_map(files);
    let paths = paths.filter(|path| path.extension().is_some_and(|extension| extension == "rules"));
    let setups = paths.map(|path| Setup { files: vec![read_file(&path).unwrap()], ..Setup::default() });
    assert_eq!(setups.flat_map(|setup| unplayed(setup.or_default().unwrap(), more(3))).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn every_example_can_be_practised() {
    for example in EXAMPLES {
        let limits = Limits { steps: 200, rules: 2_000, ..Limits::default() };
        let mut player =
            Player::new(Settings { limits, ..Settings::default() }, &[Source::new(example.path, example.text)]);
        player.play();
        assert!(player.stepper.app().round.score.asked > 0, "{}", example.path);
    }
}
