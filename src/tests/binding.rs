//! Substitution and α-equivalence against a nameless reference.

use super::*;
use crate::engine::Goal;

#[derive(Clone, Debug, PartialEq)]
enum Nameless {
    Free(String),
    Bound(usize),
    Lambda(Box<Nameless>),
    Apply(Box<Nameless>, Box<Nameless>),
}

fn nameless(term: &Term, binders: &[String]) -> Nameless {
    match term.children() {
        [scope] => {
            let (variable, body) = scope.as_scope().unwrap();
            Nameless::Lambda(nameless(body, &[&[format!("{variable:?}")], binders].concat()).into())
        }
        [function, argument] => Nameless::Apply(nameless(function, binders).into(), nameless(argument, binders).into()),
        _ => binders
            .iter()
            .position(|name| *name == format!("{term:?}"))
            .map_or(Nameless::Free(format!("{term:?}")), Nameless::Bound),
    }
}

/// Free variables keep their names, so nothing can be captured and nothing is shifted.
fn replace(term: Nameless, name: &str, argument: &Nameless) -> Nameless {
    match term {
        Nameless::Free(own) if own == name => argument.clone(),
        Nameless::Lambda(body) => Nameless::Lambda(replace(*body, name, argument).into()),
        Nameless::Apply(left, right) => {
            Nameless::Apply(replace(*left, name, argument).into(), replace(*right, name, argument).into())
        }
        other => other,
    }
}

fn open_term(rng: &mut Rng, size: usize) -> Term {
    let variable = Term::variable(rng.choice(["x", "y", "y'", "y''", "z"]).unwrap());
    let left = rng.usize(0..size.max(1));
    match size {
        0 => variable,
        _ if rng.bool() => Term::of(root("Lambda"), [Term::scope(variable, open_term(rng, size - 1))]),
        _ => Term::of(root("App"), [open_term(rng, left), open_term(rng, size - 1 - left)]),
    }
}

fn substitutions_agree() {
    let (mut rng, lambda, x, mut renamed) = (Rng::with_seed(3), language("lambda"), Term::variable("x"), 0);
    for index in 0..3_000 {
        let (body, argument, mut renamings) =
            (open_term(&mut rng, index % 12), open_term(&mut rng, index % 4), Vec::new());
        let result = body.substitute(&x, &argument, &mut renamings);
        assert_eq!(nameless(&result, &[]), replace(nameless(&body, &[]), "x", &nameless(&argument, &[])));
        let goal = Goal::substitution(&lambda, &body, &argument, &x).unwrap();
        let by_cases = solve(&Task::of(&lambda, goal), false).ending.result.unwrap();
        assert_eq!(printer(&lambda).string(&by_cases), printer(&lambda).string(&result));
        renamed += usize::from(!renamings.is_empty());
    }
    assert!(renamed > 200);
}

#[test]
fn substitution_agrees_with_the_reference_and_with_its_derivation() {
    substitutions_agree();
}

#[test]
fn substitution_is_right_when_there_are_more_names_than_bits() {
    (0..70).for_each(|index| drop(Term::variable(&format!("other{index}"))));
    substitutions_agree();
}

#[test]
fn terms_are_equal_exactly_when_their_nameless_forms_are() {
    let mut rng = Rng::with_seed(5);
    let terms: Vec<_> = (0..300).map(|index| open_term(&mut rng, index % 4)).collect();
    for (left, right) in terms.iter().flat_map(|left| terms.iter().map(move |right| (left, right))) {
        assert_eq!(left == right, nameless(left, &[]) == nameless(right, &[]), "{left:?} and {right:?}");
    }
}
