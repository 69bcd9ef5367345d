//! Saving a web page from the stepper.

use super::*;

const TERM: &str = "if true then pred 1 else 2";

#[test]
fn a_saved_page_is_the_one_that_the_command_prints() {
    let folder = tempfile::tempdir().unwrap();
    let mut stepper = Stepper::open("arith", "small", TERM);
    stepper.1 = 200;
    let mut saved = |keys: &str, name: &str| {
        let path = folder.path().join(name);
        stepper.shows(&format!("{keys}{}<Enter>", path.display()), &["saved"]);
        std::fs::read_to_string(path).unwrap()
    };
    let printed = |command: &str| crate::run([command, "--format", "html"], TERM.as_bytes()).stdout;

    let step = saved("<Right>x<Enter>", "step.html");
    assert!(step.contains("step 2</h1>") && step.contains("E-PredSucc") && !step.contains("E-IfTrue"));
    assert!(saved("x<Down><Enter>", "trace.html") == printed("trace"));
    assert!(saved("Gx", "graph.html") == printed("graph"));
}
