//! What a release promised: its users' files open, and programs that read its answers keep working.
//!
//! `tests/released` holds files saved for the release 974be89, and `answers.jsonl` what that release's binary answered.
//! A later release may add fields and reword a `reason`. It changes a recorded line only to correct a wrong answer.

use super::*;

#[test]
fn every_recorded_answer_is_still_given() {
    let recorded = std::fs::read_to_string("tests/released/answers.jsonl").unwrap();
    assert!(recorded.lines().count() > 100);
    for line in recorded.lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let arguments = case["args"].as_array().unwrap().iter().map(|word| word.as_str().unwrap());
        let output = paso::run(arguments.chain(["--format", "json"]), b"");
        let answers: Vec<Value> = output.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
        let expected = case["answers"].as_array().unwrap();
        assert_eq!((&case["exit"], expected.len()), (&output.code.into(), answers.len()), "{}", case["args"]);
        for (expected, answer) in expected.iter().zip(&answers) {
            for (field, value) in expected.as_object().unwrap() {
                let agrees =
                    if field == "reason" { answer[field].is_string() } else { answer.get(field) == Some(value) };
                assert!(agrees, "{field} of {}: {} was {value}", case["args"], answer[field]);
            }
        }
    }
}
