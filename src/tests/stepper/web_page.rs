//! Saving a web page from the stepper.

use crate::limits::PAGE_BYTES;
use crate::tests::*;

const TERM: &str = "if true then pred 1 else 2";

#[test]
fn a_saved_page_is_the_one_that_the_command_prints() {
    let folder = tempfile::tempdir().unwrap();
    let mut stepper = Stepper::open("arith", "small", TERM);
    stepper.columns = 200;
    let mut saved = |keys: &str, name: &str| {
        let path = folder.path().join(name);
        stepper.shows(&format!("{keys}{}<Enter>", path.display()), &["saved", "not limit"]);
        std::fs::read_to_string(path).unwrap()
    };
    let printed = |command: &str| crate::run([command, "--format", "html"], TERM.as_bytes()).stdout;

    let step = saved("<Right>x<Enter>", "step.html");
    assert!(step.contains("step 2</h1>") && step.contains("E-PredSucc") && !step.contains("E-IfTrue"));
    assert!(saved("x<Down><Enter>", "trace.html") == printed("trace"));
    assert!(saved("Gx", "graph.html") == printed("graph"));
}

#[test]
fn saving_a_page_that_meets_its_limit_says_so() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("step.html");
    // The variable stands on both sides of the step, so the step cannot be listed at length.
    let mut stepper = Stepper::open("lambda", "small", &format!("(λx. x) {}", "y".repeat(PAGE_BYTES / 2)));
    stepper.columns = 300;
    let note = "to keep the page within the limit of 2,000,000 bytes";
    // A screen with so long a name is slow to compose, so only the last is looked at.
    let key = |code: KeyCode| Event::Key(code.into());
    let pasted = Event::Paste(path.display().to_string());
    for event in [key(KeyCode::Char('x')), key(KeyCode::Enter), pasted, key(KeyCode::Enter)] {
        stepper.driver.send(&event);
    }
    stepper.shows("", &["saved", note, "the last 1 step in short"]);
    let page = std::fs::read_to_string(path).unwrap();
    assert!(page.len() <= PAGE_BYTES && page.contains(note));
}
