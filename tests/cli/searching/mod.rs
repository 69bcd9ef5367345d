//! What the search owes to a rule beside its shape: categories, bound and fresh names, and conditions on unknowns.
//!
//! Each expected answer follows from the rules beside it.

mod capture;
mod categories;
mod circles;
mod dots;
mod fresh;
mod numerals;
mod unknowns;

use serde_json::json as fields;

use super::verdicts::{ends_at, gives, under};

#[track_caller]
fn holds(rules: &str, claim: &str) {
    gives(rules, "eval --verify", claim, fields!({"holds": true}));
}

#[track_caller]
fn fails(rules: &str, claim: &str) {
    gives(rules, "eval --verify", claim, fields!({"holds": false}));
}

/// Checks the result as it is printed, with the names of its binders.
#[track_caller]
fn prints(rules: &str, term: &str, result: &str) {
    gives(rules, "eval --verify", term, fields!({"result": result}));
}
