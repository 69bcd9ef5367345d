//! Whatever `trace` prints, `grade` accepts; a changed rule name, term or premise fails at its line.

use serde_json::Value;

use super::*;
use crate::languages::catalog;
use crate::syntax::lex::scan;
use crate::teach::endings::{Medium, PHRASES, StatedEnding};
use crate::teach::generate::exercise::{ExerciseRequest, exercises};

/// A trace, with the flags of its language.
struct Trace {
    flags: Vec<String>,
    layout: &'static str,
    is_wrapped: bool,
    text: String,
}

impl Trace {
    fn of(flags: &[String], mode: &str, term: &str, layout: &'static str, rng: &mut Rng) -> Trace {
        let mut arguments =
            vec!["trace", "--mode", mode, "--layout", layout, "--input", "3,7,3,7", "--max-steps", "12"];
        let width = rng.choice([None, None, Some("48"), Some("72")]).unwrap();
        arguments.extend(width.iter().flat_map(|width| ["--width", width]));
        arguments.extend(rng.bool().then_some("--ascii"));
        arguments.extend(["--max-rules", "48", "-"]);
        arguments.extend(flags.iter().map(String::as_str));
        let text = crate::run(arguments, term.as_bytes()).stdout;
        Trace { flags: flags.into(), layout, is_wrapped: width.is_some(), text }
    }

    fn grade(&self, text: &str) -> Value {
        let arguments = ["grade", "--format", "json", "--input", "3,7,3,7", "-"].into_iter();
        let output = crate::run(arguments.chain(self.flags.iter().map(String::as_str)), text.as_bytes());
        serde_json::from_str(&output.stdout).unwrap()
    }

    fn has_ending(&self, words: &[&str]) -> bool {
        let starts = |line: &str| words.iter().any(|word| line.trim_start_matches("# ").starts_with(word));
        self.text.lines().any(starts)
    }

    /// It must be correct, unless there is no derivation to print: at a limit, or of input in big steps.
    /// A large tree may leave parts of its terms out.
    fn is_accepted(&self) -> bool {
        let grade = self.grade(&self.text);
        let is_cut = self.has_ending(&["limit", "waiting"]);
        if self.layout == "tree" && (self.text.contains("(… ") || self.text.contains("(... ")) {
            return false;
        }
        if (is_cut || self.text.is_empty()) && grade["kind"] == "no-work" {
            return false;
        }
        assert!(grade["correct"] == true && (is_cut || grade["complete"] == true), "{grade}\n{}", self.text);
        assert_eq!(grade["prose"], Value::Array(Vec::new()), "{}", self.text);
        true
    }

    /// Puts some lines in the place of one, and expects a mistake at `blamed`. Both are counted from 0.
    fn is_caught(&self, line: usize, new: &[&str], blamed: usize) {
        let lines: Vec<_> = self.text.lines().collect();
        let text = [&lines[..line], new, &lines[line + 1..]].concat().join("\n");
        let grade = self.grade(&text);
        assert!(grade["correct"] == false && grade["line"] == blamed + 1, "line {}: {grade}\n{text}", line + 1);
    }

    /// Changes the name of a rule to one that fits in its place, and says whether there was any.
    fn change_a_rule(&self, language: &Language, rng: &mut Rng) -> bool {
        let names = || language.rules.iter().map(|rule| rule.name.as_str()).filter(|name| name.is_ascii());
        let is_cited = |line: &str, at: usize| {
            let before = line[..at].trim_end();
            before.ends_with(['─', '·']) || before.ends_with("--") || before.ends_with(" by") || before.ends_with("...")
        };
        let mut places = Vec::new();
        for (index, line) in self.text.lines().enumerate().skip(1).filter(|(_, line)| !line.starts_with('#')) {
            for name in names() {
                let is_whole =
                    |at: usize| line[at + name.len()..].chars().next().is_none_or(|next| " ,".contains(next));
                let found = line.match_indices(name).filter(|&(at, _)| is_cited(line, at) && is_whole(at));
                places.extend(found.map(|(at, _)| (index, line, at..at + name.len())));
            }
        }
        let Some((index, line, place)) = rng.choice(places) else { return false };
        let others: Vec<_> = names().filter(|other| other.len() <= place.len() && !self.text.contains(other)).collect();
        let Some(other) = rng.choice(others).filter(|other| !crate::rules::same_name(other, &line[place.clone()]))
        else {
            return false;
        };
        let padding = if line[place.end..].starts_with(',') { 0 } else { place.len() };
        self.is_caught(index, &[&format!("{}{other:padding$}{}", &line[..place.start], &line[place.end..])], index);
        true
    }

    /// Changes a number or a variable in a premise or a step. A changed root may be another true judgment.
    fn change_a_term(&self, rng: &mut Rng) -> bool {
        let lines: Vec<_> = self.text.lines().collect();
        let is_bar = |index: usize| lines.get(index).is_some_and(|line| line.contains("───") || line.contains("---"));
        let is_premise = |&index: &usize| match self.layout {
            "tree" => index > 0 && is_bar(index - 1) && is_bar(index + 1),
            "outline" => lines[index].starts_with(' ') && !lines[index].contains("by D"),
            _ => lines[index].contains("   by ") && !lines[index].contains("?]"),
        };
        let mut places = Vec::new();
        for index in (0..lines.len()).filter(is_premise) {
            let claim = lines[index].split("   by ").next().unwrap();
            for (at, word) in scan::tokens(claim) {
                // Another name for a binder that binds nothing leaves the same term.
                let is_binder =
                    ["λ", "μ", "\\", "mu ", "let ", "fun ", "(", "-> "].iter().any(|sign| claim[..at].ends_with(sign))
                        || claim[at + word.len()..].starts_with([':', '.'])
                        || claim[at + word.len()..].starts_with(" <-");
                let new = match word {
                    "7" | "3" | "2" => "8",
                    "x" if !is_binder && at + 1 < claim.len() => "q",
                    "true" if self.layout != "tree" => "false",
                    _ => continue,
                };
                places.push((index, at..at + word.len(), new));
            }
        }
        let Some((index, place, new)) = rng.choice(places) else { return false };
        let line = lines[index];
        self.is_caught(index, &[&format!("{}{new}{}", &line[..place.start], &line[place.end..])], index);
        true
    }

    /// In an outline, leaves out an axiom, and then writes it twice.
    fn change_a_premise(&self, rng: &mut Rng) -> bool {
        let lines: Vec<_> = self.text.lines().collect();
        let indent = |index: usize| lines.get(index).map_or(0, |line| line.len() - line.trim_start().len());
        let leaves = (0..lines.len()).filter(|&index| indent(index) > 0 && indent(index + 1) <= indent(index));
        let Some(leaf) = rng.choice(leaves.collect::<Vec<_>>()) else { return false };
        let conclusion = (0..leaf).rfind(|&index| indent(index) < indent(leaf)).unwrap();
        self.is_caught(leaf, &[], conclusion);
        if indent(leaf + 1) < indent(leaf) {
            self.is_caught(leaf, &[lines[leaf]; 2], leaf + 1);
        }
        true
    }
}

/// How many traces were accepted, and how many changes of each kind were caught.
#[derive(Debug, Default)]
struct Counts {
    traces: usize,
    rules: usize,
    terms: usize,
    premises: usize,
}

fn try_terms(language: &Language, mode: &str, terms: &[String], counts: &mut Counts, rng: &mut Rng) {
    let flags = language.setup().flags();
    let has_steps = language.judgment(language.mode(mode).unwrap()).is_step();
    for term in terms {
        for layout in ["tree", "outline", "steps"].into_iter().filter(|layout| has_steps || *layout != "steps") {
            let trace = Trace::of(&flags, mode, term, layout, rng);
            if !trace.is_accepted() {
                continue;
            }
            counts.traces += 1;
            // In a tree that fails, more than one rule may be tried, and a premise that is not reached may be missing.
            if trace.text.contains(" ?") || trace.text.contains(", not ") {
                continue;
            }
            counts.rules += usize::from(trace.change_a_rule(language, rng));
            if !trace.is_wrapped {
                counts.terms += usize::from(trace.change_a_term(rng));
                counts.premises += usize::from(layout == "outline" && trace.change_a_premise(rng));
            }
        }
    }
}

/// `PASO_GRADED=40 cargo test traces_` tries more terms.
fn terms_to_try(usual: usize) -> usize {
    std::env::var("PASO_GRADED").map_or(usual, |count| count.parse().unwrap())
}

#[test]
fn traces_of_random_terms_are_accepted_and_changes_are_found_at_their_line() {
    let mut rng = Rng::with_seed(2);
    let mut counts = Counts::default();
    for words in LANGUAGES {
        let language = language(words);
        let mut terms = random_terms(&language, 3 * terms_to_try(4), 24);
        terms.extend(
            language.signature.types().map(|_| typed_terms(&language, 3 * terms_to_try(4))).unwrap_or_default(),
        );
        let terms: Vec<_> = terms.iter().step_by(3).map(|term| printer(&language).string(term)).collect();
        for mode in mode_names(&language) {
            try_terms(&language, mode, &terms, &mut counts, &mut rng);
        }
    }
    assert!(counts.traces > 300 && counts.rules > 150 && counts.terms > 30 && counts.premises > 20, "{counts:?}");
}

#[test]
fn traces_in_every_language_are_accepted_and_changes_are_found_at_their_line() {
    let mut rng = Rng::with_seed(3);
    let mut counts = Counts::default();
    for builtin in catalog::languages() {
        let language = language(builtin.name);
        let written = language.signature.modes.iter().filter(|&&mode| !language.judgment(mode).is_generated());
        for &mode in written {
            let (state, count) = (Term::empty_map(), terms_to_try(1));
            let request = ExerciseRequest {
                mode,
                state,
                input: Vec::new(),
                uses: Vec::new(),
                seed: 5,
                count,
                steps: None,
                is_for_practice: true,
            };
            let Ok(tasks) = exercises(&language, &request) else { continue };
            let terms: Vec<_> =
                tasks.iter().map(|task| task.problem(&printer(&language)).as_str().to_string()).collect();
            // A form that only rules use is no input.
            let terms: Vec<_> = terms.into_iter().filter(|term| !term.contains('◇')).collect();
            try_terms(&language, &language.judgment(mode).name, &terms, &mut counts, &mut rng);
        }
    }
    assert!(counts.traces > 100 && counts.rules > 60 && counts.premises > 10, "{counts:?}");
}

#[test]
fn a_tree_that_is_wrapped_named_and_split_is_accepted_by_its_heading() {
    for (mode, term) in [
        ("big", "x := 6; while x > 0 do (y := y + x; x := x - 1)"),
        ("type", r"(\x:Bool. \y:Bool -> Bool. y (y x)) ((\z:Bool. true) false)"),
        ("small", "I = \\x. x\nK = \\x. \\y. x\nK I (I I) z"),
    ] {
        for (layout, width) in
            ["tree", "outline"].into_iter().flat_map(|layout| ["30", "50", "80"].map(|width| (layout, width)))
        {
            let text =
                crate::run(["trace", "--layout", layout, "--mode", mode, "--width", width, "-e", term], b"").stdout;
            assert!(Trace { flags: Vec::new(), layout, is_wrapped: true, text }.is_accepted());
        }
    }
}

fn grade_in(language: &str, text: &str) -> Value {
    let output = crate::run(["grade", "--lang", language, "--format", "json", "-"], text.as_bytes());
    serde_json::from_str(&output.stdout).unwrap()
}

#[test]
fn each_phrase_for_an_ending_is_understood_in_practice_and_in_a_file() {
    use StatedEnding::*;
    // A shorter term would leave the line with mostly unknown words, and so make it prose.
    const STUCK: &str = "succ (succ (succ true)) is #";
    for &(ending, media, phrases) in PHRASES {
        // A problem for which it is the right answer, work of which it is true, and any of which it is false.
        let (problem, true_of, false_of) = match ending {
            Value => (Some(("arith", "small", "0")), "pred 0 → 0 is #", Some(STUCK)),
            Stuck => (Some(("arith", "small", "succ true")), STUCK, Some("pred 0 → 0 is #")),
            Error => (Some(("arith wrong", "small", "wrong")), STUCK, Some("pred 0 → 0 is #")),
            NormalForm => (Some(("lambda", "small", "λx. x")), "pred 0 → 0 is #", Some("pred (pred (pred 0)) is #")),
            Loop => (Some(("imp", "big", "while true do skip")), "", Some("pred 0 → 0 is #")),
            NoNormalForm => (None, "", Some("pred 0 → 0 is #")),
            NoType => (Some(("arith", "type", "succ true")), STUCK, Some("succ (succ (succ (succ 0))) is #")),
            NoDerivation => (Some(("arith", "big", "succ true")), "succ true ⇓ ?, #", Some("succ 0 ⇓ ?, #")),
            FalseClaim => (Some(("copl-nat", "plus", "Z plus Z is S(Z)")), "", None),
            Interrupted => (None, "pred 0 → 0\n# after 1 step", Some("pred 0 → 0\n# after 2 steps")),
            Result => (None, "pred 0 → 0\n#: 0", Some("pred 0 → 0\n#: 1")),
            Typed => (None, "pred 0 → 0\n#: Nat", Some("pred 0 → 0\n#: Bool")),
            Holds => (None, "pred 0 → 0\n#: 0 ⇓ 0", Some("pred 0 → 0\n#: 0 ⇓ 1")),
            Output => (None, "pred 0 → 0\n#:", Some("pred 0 → 0\n#: 1")),
        };
        for phrase in phrases {
            if media.contains(&Medium::Prompt) {
                let (words, mode, term) = problem.unwrap();
                Stepper::open(words, mode, term).shows(&format!("p{phrase}<Enter>"), &["Right."]);
            }
            let grade = |work: &str| grade_in("arith", &work.replace('#', phrase).replace("is ↛", "↛"));
            if media.contains(&Medium::UnreadableLine) {
                assert!(true_of.is_empty() || grade(true_of)["complete"] == true, "{phrase}: {}", grade(true_of));
                assert_eq!(grade(false_of.unwrap())["kind"], "wrong-ending", "{phrase}");
            }
        }
    }
}

#[test]
fn an_informal_phrase_takes_the_place_of_no_term_and_no_prose() {
    let prose = grade_in("arith", "pred 0 → 0\nIt is blocked.");
    assert!(prose["complete"] == true && prose["prose"][0] == 2, "{prose}");
    assert_eq!(grade_in("lambda", "(λx. x) f (blocked)\n→ f (blocked)")["complete"], true);
    assert_eq!(grade_in("arith", "succ (pred 0)\n→ 1   (stuck) (normal form)")["kind"], "unreadable");
    assert_eq!(grade_in("arith", "pred 0 → 0 is not blocked")["kind"], "unreadable");
}
