//! The command line as its users see it.

#![allow(clippy::unwrap_used)]

mod acceptance;
mod builtin;
mod docs;
mod errors;
mod files;
mod grammars;
mod limits;
mod mutations;
mod output;
mod reading;
mod released;
mod rules;
mod searching;
mod teach;
mod tools;
mod verdicts;

use serde_json::Value;

// As the binary does, since the tests build and drop as many nodes.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Runs paso with every derivation put through the kernel.
fn verified<'a>(arguments: impl IntoIterator<Item = &'a str>, input: &[u8]) -> paso::Output {
    paso::run(["--verify"].into_iter().chain(arguments), input)
}

/// Runs a command line whose words are split at spaces.
fn run(command: &str, input: &str) -> paso::Output {
    verified(command.split(' '), input.as_bytes())
}

/// The last line of the answer in JSON.
#[track_caller]
fn json(command: &str, input: &str) -> Value {
    let output = run(&format!("{command} --format json"), input);
    serde_json::from_str(
        output.stdout.lines().last().unwrap_or_else(|| panic!("{command} on {input}: {}", output.stderr)),
    )
    .unwrap()
}

/// Checks some fields of the answer.
#[track_caller]
fn answers(command: &str, input: &str, expected: Value) {
    let answer = json(command, input);
    for (field, value) in expected.as_object().unwrap() {
        assert_eq!(&answer[field], value, "{field} of `{command}` on {input:.200}");
    }
}

/// Checks the exit code, and that each text is somewhere in the output.
#[track_caller]
fn says(command: &str, input: &str, code: u8, texts: &[&str]) {
    let output = run(command, input);
    let all = output.stdout + &output.stderr;
    assert!(
        output.code == code && texts.iter().all(|text| all.contains(text)),
        "`{command}` on {input:.200} gave {}:\n{all:.2000}",
        output.code
    );
}

fn rule_names(derivation: &Value) -> Vec<&str> {
    derivation.as_array().unwrap().iter().map(|node| node["rule"].as_str().unwrap()).collect()
}
