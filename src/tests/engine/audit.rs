//! What happens when the search and the rules disagree.

use crate::engine::{Goal, Halt, Outcome, audited, holds};
use crate::syntax::Claim;
use crate::tests::*;

/// Arithmetic whose E-PredZero is compiled as usual, and then written as `pred 0 → true`.
fn miscompiled() -> Rc<Language> {
    let mut arith = language("arith");
    let (rule, written) = (arith.rules_named("E-PredZero")[0], read(&arith, "true"));
    Rc::get_mut(&mut arith).unwrap().rules[rule].conclusion.terms[1] = written;
    arith
}

#[test]
fn a_tree_that_the_kernel_refutes_gives_no_verdict_and_is_called_our_fault() {
    let arith = miscompiled();
    let claim = Claim { judgment: arith.small.unwrap(), terms: vec![read(&arith, "succ (pred 0)"), read(&arith, "1")] };
    let (ending, audit) = audited(true, || solve(&Task::of(&arith, Goal::written(&arith, &claim)), false).ending);
    assert_eq!(ending.outcome, Outcome::Limit);
    let fault = audit.fault.unwrap();
    for part in ["paso's own fault", "derived `pred 0 → 0`", "E-PredZero gives `pred 0 → true`"] {
        assert!(fault.contains(part), "{fault}");
    }
    assert_eq!(ending.halt(), Some(&Halt::OwnFault(fault)));
    assert!(matches!(holds(&arith, &claim, &Limits::default()), Err(Halt::OwnFault(_))));
}

#[test]
fn an_audit_checks_each_step_of_a_run_from_its_root() {
    let term = |language: &Language| read(language, "iszero (succ (succ (pred (pred 1))))");
    let arith = language("arith");
    let (_, audit) = audited(true, || ending(&arith, "small", &term(&arith)));
    // The redexes lie four levels, three levels and no level deep.
    assert_eq!((audit.derivations, audit.rules, audit.fault), (3, 5 + 4 + 1, None));
    let arith = miscompiled();
    assert!(matches!(ending(&arith, "small", &term(&arith)).halt(), Some(Halt::OwnFault(_))));
}
