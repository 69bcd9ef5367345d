//! The two sides of a step, and the sign between them.

use crate::engine::{ROOT, RedexMarks, Step, Substitution, Task};
use crate::render::layout::Page;
use crate::syntax::{Mark, PrintOptions, Printer, Role, Text};
use crate::term::{Path, Term};

/// A step, with its redex and its contractum marked.
pub struct StepSides {
    pub before: Text,
    pub arrow: Text,
    pub after: Text,
}

type Marks = [(Path, Mark)];

/// A marked term of more nodes than this is shortened around its mark, to this many columns.
const LONG: usize = 2_000;

impl StepSides {
    pub fn of(task: &Task, step: &Step, printer: &Printer) -> StepSides {
        StepSides::printed(task, step, printer, |terms, marks| configuration(task, terms, marks, printer))
    }

    /// The step with each of its terms in at most this many columns.
    pub fn within(columns: usize, task: &Task, step: &Step, printer: &Printer) -> StepSides {
        let page = Page { printer: printer.clone(), width: columns, ascii: false };
        let form = task.judgment();
        StepSides::printed(task, step, printer, |terms, marks| {
            printer.configuration(form, terms, |slot, term| {
                page.term(term, if slot == form.subject { marks } else { &[] }, 1).remove(0)
            })
        })
    }

    fn printed(task: &Task, step: &Step, printer: &Printer, side: impl Fn(&[Term], &Marks) -> Text) -> StepSides {
        let marks = redex_marks(step);
        StepSides {
            before: side(&step.before, &[(marks.redex, Mark::Redex)]),
            arrow: arrow(task, step.derivation.terms(ROOT), printer),
            after: side(&step.after, &[(marks.contractum, Mark::Contractum)]),
        }
    }
}

/// The inputs of a step as its judgment writes them, with marks in the subject.
pub fn configuration(task: &Task, terms: &[Term], marks: &Marks, printer: &Printer) -> Text {
    printer.configuration(task.judgment(), terms, |slot, term| {
        let marks = if slot == task.judgment().subject { marks } else { &[] };
        if !marks.is_empty() && term.size() > LONG {
            return Page { printer: printer.clone(), width: LONG, ascii: false }.term(term, marks, 1).remove(0);
        }
        printer.print(term, PrintOptions { marks, ..PrintOptions::default() })
    })
}

/// The sign of the step that has these terms, with its labels and a space.
pub fn arrow(task: &Task, terms: &[Term], printer: &Printer) -> Text {
    printer.arrow(task.judgment(), terms).and(" ", Role::Plain)
}

fn redex_marks(step: &Step) -> RedexMarks {
    RedexMarks::at(&step.language, &step.derivation, ROOT).unwrap_or_default()
}

/// The name of the step's computation rule.
pub fn axiom(step: &Step) -> &str {
    step.derivation.rule(redex_marks(step).axiom).map_or("", |rule| &step.language.rules[rule].name)
}

/// A sentence for each binder that the step's substitution renamed.
pub fn renamings(step: &Step) -> Vec<String> {
    let substitution = Substitution::at(&step.language, &step.derivation, redex_marks(step).axiom);
    substitution.iter().flat_map(Substitution::notes).collect()
}
