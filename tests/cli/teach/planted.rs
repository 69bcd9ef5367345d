//! `check` on rules with a mistake that only a random term shows. `src/tests/planted.rs` tries every planted mistake.

use crate::*;

/// A line that names a property and a mistake, and then the rule with that mistake.
const PLANTED: &str = include_str!("planted.txt");
const HEADER: &str = "extends stlc with pred0, pairs, sums, let, fix\n\n";

#[test]
fn a_random_counterexample_is_made_small() {
    let (title, rule) = PLANTED.split("\n\n").next().unwrap().split_once('\n').unwrap();
    assert!(title.starts_with("# preservation: the right branch of a case"), "{title}");
    let answer = json("check preservation --size 2 --rules -", &format!("{HEADER}{rule}"));
    // It takes a case of a right injection of a constant, with a leaf in each branch.
    let term = answer["counterexample"].as_str().unwrap();
    assert!(term.starts_with("case right_"), "{term}");
    assert_eq!(json("inspect --lang stlc --with sums -", term)["size"], 5, "{term}");
}

#[test]
fn with_no_mistake_none_is_found() {
    for property in ["progress", "preservation"] {
        let answer = json(&format!("check {property} --size 4 --rules -"), HEADER);
        assert_eq!((&answer["holds"], &answer["undecided"]), (&true.into(), &0.into()), "{answer}");
    }
}
