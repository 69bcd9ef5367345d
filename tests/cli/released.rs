//! What a release promised: its users' files open, and programs that read its answers keep working.
//!
//! `tests/released` holds files saved for the release 974be89, and its folder `3a3e065` those of that release. Beside them,
//! `answers.jsonl` has what the release's binary answered: in JSON, as a `table` of CSV, or as the `text` of a sheet.
//! A later release may add fields and columns, and reword a `reason`. It changes a recorded line only to correct a wrong answer.

use super::*;

#[test]
fn every_recorded_answer_is_still_given() {
    check_answers("tests/released/answers.jsonl", 100);
}

#[test]
fn every_answer_recorded_for_format_2_is_still_given() {
    check_answers("tests/released/3a3e065/answers.jsonl", 60);
}

fn check_answers(path: &str, at_least: usize) {
    let recorded = std::fs::read_to_string(path).unwrap();
    assert!(recorded.lines().count() >= at_least);
    for line in recorded.lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let arguments = case["args"].as_array().unwrap().iter().map(|word| word.as_str().unwrap());
        let output = |format: &'static str| {
            let output = verified(arguments.clone().chain(["--format", format]), b"");
            assert_eq!(case["exit"], output.code, "{}: {}", case["args"], output.stderr);
            output.stdout
        };
        if let Some(text) = case["text"].as_str() {
            assert_eq!(output("text"), text, "{}", case["args"]);
        } else if let Some(table) = case["table"].as_str() {
            let (now, then) = (output("csv"), table);
            assert!(now.starts_with(then.lines().next().unwrap()), "the columns of {} have moved", case["args"]);
            check_fields(&case, &rows(then), &rows(&now));
        } else {
            let answers: Vec<Value> = output("json").lines().map(|line| serde_json::from_str(line).unwrap()).collect();
            check_fields(&case, case["answers"].as_array().unwrap(), &answers);
        }
    }
}

fn check_fields(case: &Value, expected: &[Value], answers: &[Value]) {
    assert_eq!(expected.len(), answers.len(), "{}", case["args"]);
    for (expected, answer) in expected.iter().zip(answers) {
        for (field, value) in expected.as_object().unwrap() {
            let is_wording = field == "reason" && value.is_string();
            let agrees = if is_wording { answer[field].is_string() } else { answer.get(field) == Some(value) };
            assert!(agrees, "{field} of {}: {} was {value}", case["args"], answer[field]);
        }
    }
}

/// The rows of a table in CSV, each with its cells by the names of their columns.
fn rows(table: &str) -> Vec<Value> {
    let cells = |line: &str| {
        let mut is_quoted = false;
        let is_separator = |c: char| {
            is_quoted ^= c == '"';
            c == ',' && !is_quoted
        };
        line.split(is_separator).map(String::from).collect::<Vec<_>>()
    };
    let mut lines = table.lines().map(cells);
    let columns = lines.next().unwrap();
    lines.map(|row| columns.iter().cloned().zip(row).collect()).collect()
}
