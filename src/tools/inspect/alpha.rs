//! Whether two terms differ only in the names of their bound variables.

use crate::syntax::Printer;
use crate::term::{Occurrence, Path, Symbol, Term};

pub enum Comparison {
    /// The binders whose names differ, from left to right.
    Equivalent(Vec<(Symbol, Symbol)>),
    /// The first place at which the terms differ, and how.
    Different(Path, String),
}

pub fn compare(left: &Term, right: &Term, printer: &Printer) -> Comparison {
    let Some(path) = left.first_difference(right) else {
        let binders = |term: &Term| term.subterms().filter_map(|part| part.binder()?.name()).collect::<Vec<_>>();
        let pairs = binders(left).into_iter().zip(binders(right));
        return Comparison::Equivalent(pairs.filter(|(old, new)| old != new).collect());
    };
    let [one, other] = [left, right].map(|term| describe(term, &path, printer));
    Comparison::Different(path, format!("the first has {one} where the second has {other}"))
}

fn describe(term: &Term, path: &Path, printer: &Printer) -> String {
    let mut part = term.clone();
    let mut binders = Vec::new();
    for &index in path {
        binders.extend(part.binder().and_then(Term::name));
        part = part.child(index).unwrap_or(part);
    }
    let quoted = printer.quote(&part);
    let name = part.variables(Occurrence::Free).pop().filter(|_| part.size() == 1);
    match name.map(|name| binders.iter().rposition(|&binder| binder == name)) {
        Some(Some(binder)) => format!("{quoted} (bound by binder {} from the outside)", binder + 1),
        Some(None) => format!("{quoted} (free)"),
        None => quoted,
    }
}
