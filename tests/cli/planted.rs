//! Mistakes that students make in typing rules and steps. `check` must find each with no flags.

use super::*;

/// A line that names a property and a mistake, and then the rule with that mistake.
const PLANTED: &str = include_str!("planted.txt");
const HEADER: &str = "extends stlc with pred0, pairs, sums, let, fix\n\n";

#[test]
fn each_planted_mistake_is_found() {
    let mistakes: Vec<_> = PLANTED.split("\n\n").map(|block| block.split_once('\n').unwrap()).collect();
    assert!(mistakes.len() >= 20);
    for (title, rule) in mistakes {
        let property = title.trim_start_matches("# ").split(':').next().unwrap();
        let answer = json(&format!("check {property} --rules -"), &format!("{HEADER}{rule}"));
        assert_eq!(answer["holds"], false, "{title}");
    }
}

#[test]
fn with_no_mistake_none_is_found() {
    for property in ["progress", "preservation"] {
        let answer = json(&format!("check {property} --size 4 --rules -"), HEADER);
        assert_eq!((&answer["holds"], &answer["undecided"]), (&true.into(), &0.into()), "{answer}");
    }
}
