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
        return verified(["alpha", "--with", "pairs,sums", &annotated(expected), &annotated(found)], b"").code == 0;
    }
    // The flags stand last, after any file and term.
    let flags = arguments.iter().copied().skip_while(|word| !word.starts_with("--"));
    verified(["alpha", expected, found].into_iter().chain(flags), b"").code == 0
}

/// Runs a case, with its files in a folder of their own.
fn output(case: &Value, arguments: &[&str]) -> paso::Output {
    let folder = tempfile::tempdir().unwrap();
    let mut words: Vec<_> = arguments.iter().map(|word| word.to_string()).collect();
    for word in &mut words {
        if let Some(text) = case["files"][word.as_str()].as_str() {
            *word = folder.path().join(&word).to_str().unwrap().into();
            std::fs::write(&word, text).unwrap();
        }
    }
    let input = case["input"].as_str();
    let words = words.iter().map(String::as_str).chain(["--format", "json"]).chain(input.map(|_| "-"));
    verified(words, input.unwrap_or_default().as_bytes())
}

/// The expected fields that a case gets wrong.
fn faults(case: &Value) -> Vec<String> {
    let arguments: Vec<_> = case["args"].as_array().unwrap().iter().map(|word| word.as_str().unwrap()).collect();
    let output = output(case, &arguments);
    let answer: Value = output.stdout.lines().last().map_or(Value::Null, |line| serde_json::from_str(line).unwrap());
    let steps = answer["steps"].as_array().cloned().unwrap_or_default();
    let agrees = |field: &str, expected: &Value| match field {
        "exit" => match expected["any"].as_array() {
            Some(codes) => codes.iter().any(|code| *code == output.code),
            None => *expected == output.code,
        },
        "says" => [&output.stdout, &output.stderr].iter().any(|text| text.contains(expected.as_str().unwrap())),
        "result" => is_same(&arguments, &answer, expected, &answer["result"]),
        "terms" => {
            let terms = expected.as_array().unwrap();
            terms.len() == steps.len()
                && terms.iter().zip(&steps).all(|(term, step)| is_same(&arguments, &answer, term, &step["term"]))
        }
        "rules" => {
            let trees = steps.iter().chain([&answer]).filter_map(|own| own.get("derivation"));
            *expected == trees.map(rule_names).collect::<Value>()
        }
        _ => answer[field] == *expected,
    };
    let wrong = case["expect"].as_object().unwrap().iter().filter(|(field, expected)| !agrees(field, expected));
    wrong.map(|(field, _)| format!("{field} of {case}\nin {answer} {}", output.stderr)).collect()
}

#[test]
fn every_case_passes() {
    let files = std::fs::read_dir("tests/acceptance")
        .unwrap()
        .map(|entry| std::fs::read_to_string(entry.unwrap().path()).unwrap());
    let cases: Vec<Value> = files.collect::<String>().lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!(cases.len(), 252);
    let faults: Vec<_> = cases.iter().flat_map(faults).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
