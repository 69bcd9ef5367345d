//! Mistakes that students make in typing rules and steps. `check` must find each with no flags.

use super::*;
use crate::teach::check::property::Property;
use crate::teach::check::trial::Trial;
use crate::teach::check::{Effort, is_refuted};

/// A line that names a property and a mistake, and then the rule with that mistake.
const PLANTED: &str = include_str!("../../tests/cli/teach/planted.txt");

#[test]
fn each_planted_mistake_is_found() {
    let mistakes: Vec<_> = PLANTED.split("\n\n").map(|block| block.split_once('\n').unwrap()).collect();
    assert!(mistakes.len() >= 20);
    for (title, rule) in mistakes {
        let is_named = |property: &Property| title.starts_with(&format!("# {}:", property.name()));
        let property = Property::ALL.into_iter().find(is_named).unwrap();
        let file = Source::new("planted.rules", &format!("extends stlc with pred0, pairs, sums, let, fix\n\n{rule}"));
        let language = Setup { files: vec![file], ..Setup::default() }.or_default().unwrap().load().unwrap();
        let trial = Trial::new(&language, printer(&language), Term::empty_map(), &Limits::default());
        assert!(is_refuted(&trial, property, Effort::USUAL), "{title}");
    }
}
