//! The cases of `tests/acceptance`, whose answers come from a separate implementation of the rules.

use super::*;

/// A term that holds a type, with the type's unknowns numbered in their order.
fn annotated(text: &str) -> String {
    let (mut names, spaced) = (Vec::new(), text.replace('(', " ( ").replace(')', " ) "));
    let words = spaced.split_whitespace().map(|word| {
        if !word.starts_with(char::is_lowercase) {
            return word.to_string();
        }
        names.extend((!names.contains(&word)).then_some(word));
        format!("u{}", names.iter().position(|name| *name == word).unwrap())
    });
    format!("λx:{}. x", words.collect::<String>())
}

fn is_same(arguments: &[&str], answer: &Value, expected: &Value, found: &Value) -> bool {
    let (Some(expected), Some(found)) = (expected.as_str(), found.as_str()) else { return false };
    if answer["mode"] == "type" {
        return paso::run(["alpha", "--with", "pairs,sums", &annotated(expected), &annotated(found)], b"").code == 0;
    }
    paso::run(["alpha", expected, found].into_iter().chain(arguments[1..].iter().copied()), b"").code == 0
}

#[test]
fn every_case_passes() {
    let files = std::fs::read_dir("tests/acceptance")
        .unwrap()
        .map(|entry| std::fs::read_to_string(entry.unwrap().path()).unwrap());
    let cases: Vec<Value> = files.collect::<String>().lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(cases.len(), 165);
    for case in cases {
        let arguments: Vec<_> = case["args"].as_array().unwrap().iter().map(|word| word.as_str().unwrap()).collect();
        let answer = json(&format!("{} -", arguments.join(" ")), case["input"].as_str().unwrap());
        let steps = answer["steps"].as_array().cloned().unwrap_or_default();
        for (field, expected) in case["expect"].as_object().unwrap() {
            let agrees = match field.as_str() {
                "result" => is_same(&arguments, &answer, expected, &answer["result"]),
                "terms" => {
                    let terms = expected.as_array().unwrap();
                    terms.len() == steps.len()
                        && terms
                            .iter()
                            .zip(&steps)
                            .all(|(term, step)| is_same(&arguments, &answer, term, &step["term"]))
                }
                "rules" => {
                    *expected
                        == steps
                            .iter()
                            .chain([&answer])
                            .filter_map(|own| own.get("derivation"))
                            .map(rule_names)
                            .collect::<Value>()
                }
                _ => answer[field] == *expected,
            };
            assert!(agrees, "{field} of {case}\nin {answer}");
        }
    }
}
