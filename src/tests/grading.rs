//! Whatever `trace` derives, `grade` accepts; a changed rule name or term fails at its line.

use serde_json::Value;

use super::*;

fn grade(flags: &[&str], text: &str) -> Value {
    let output = crate::run(["grade", "--format", "json", "-"].iter().chain(flags).copied(), text.as_bytes());
    serde_json::from_str(&output.stdout).unwrap()
}

/// The line with one constant or variable changed, if it has any that the test knows.
fn with_another_term(line: &str, rng: &mut Rng) -> Option<String> {
    let (claim, by) = line.rsplit_once("   by ")?;
    let pairs = [("true", "false"), ("false", "true"), ("7", "8"), ("3", "4"), ("zero", "succ(zero)"), ("x", "q")];
    let places = crate::syntax::scan::tokens(claim)
        .filter_map(|(at, word)| Some((at, *pairs.iter().find(|pair| pair.0 == word)?)));
    // Another name for a binder that binds nothing leaves the same term.
    let places: Vec<_> = places
        .filter(|(at, _)| {
            !claim[..*at].ends_with(['λ', 'μ', '\\'])
                && !claim[..*at].ends_with("mu ")
                && !claim[..*at].ends_with("let ")
                && !claim[..*at].ends_with("t(")
                && !claim[*at..].starts_with("x:")
        })
        .collect();
    let (at, (old, new)) = rng.choice(places)?;
    Some(format!("{}{new}{}   by {by}", &claim[..at], &claim[at + old.len()..]))
}

#[test]
fn traces_are_accepted_and_changes_are_found_at_their_line() {
    let (mut rng, mut changed_terms) = (Rng::with_seed(2), 0);
    for words in LANGUAGES {
        let language = language(words);
        let flags = language.setup.flags();
        let flags: Vec<_> = flags.iter().map(String::as_str).collect();
        let terms = if language.signature.types().is_some() {
            typed_terms(&language, 24)
        } else {
            random_terms(&language, 24, 24)
        };
        let ways = mode_names(&language).into_iter().map(|mode| (mode, "outline")).chain([("small", "steps")]);
        for ((mode, layout), term) in ways.flat_map(|way| terms.iter().map(move |term| (way, term))) {
            let text = printer(&language).string(term);
            let mut arguments = vec![
                "trace",
                "--mode",
                mode,
                "--layout",
                layout,
                "--input",
                "3,7,3,7",
                "--max-steps",
                "60",
                "-e",
                &text,
            ];
            arguments.extend(if rng.bool() { &["--ascii"][..] } else { &[] }.iter().chain(&flags));
            let trace = crate::run(arguments, b"").stdout;
            let lines: Vec<_> = trace.lines().collect();
            let derived =
                (0..lines.len()).filter(|&line| lines[line].contains("   by ") && !lines[line].contains("by D"));
            let Some(line) = rng.choice(derived.collect::<Vec<_>>()).filter(|_| !trace.contains(" ?")) else {
                continue;
            };
            let verdict = grade(&[], &trace);
            assert_eq!(verdict["correct"], true, "{verdict}\n{trace}");
            assert!(verdict["complete"] == true || !trace.contains("# value"), "{trace}");
            let (claim, name) = lines[line].rsplit_once(' ').unwrap();
            let other = language
                .rules
                .iter()
                .map(|rule| &rule.name)
                .find(|other| !lines[line].contains(*other) && *other != name)
                .unwrap();
            // The first line sets the problem, and a changed one may be another true judgment.
            let is_premise = layout == "steps" || lines[line].starts_with(' ');
            let another_term = with_another_term(lines[line], &mut rng).filter(|_| is_premise && !trace.contains("?]"));
            changed_terms += usize::from(another_term.is_some());
            for wrong in [format!("{claim} {other}")].into_iter().chain(another_term) {
                let text = [&lines[..line], &[&wrong], &lines[line + 1..]].concat().join("\n");
                let verdict = grade(&flags, &text);
                assert_eq!(
                    (&verdict["correct"], &verdict["line"]),
                    (&false.into(), &(line + 1).into()),
                    "{verdict}\n{text}"
                );
            }
        }
    }
    assert!(changed_terms > 100, "{changed_terms}");
}

#[test]
fn an_outline_that_is_wrapped_and_split_is_accepted() {
    for (mode, term) in [
        ("big", "x := 6; while x > 0 do (y := y + x; x := x - 1)"),
        ("type", r"(\x:Bool. \y:Bool -> Bool. y (y x)) ((\z:Bool. true) false)"),
    ] {
        for width in ["30", "50", "80"] {
            let trace =
                crate::run(["trace", "--layout", "outline", "--mode", mode, "--width", width, "-e", term], b"").stdout;
            assert_eq!(grade(&[], &trace)["complete"], true, "{}\n{trace}", grade(&[], &trace));
        }
    }
}
