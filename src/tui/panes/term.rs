//! The term before and after the step, with its state, its output and what a substitution did.

use super::outcome_word;
use crate::engine::{Ending, Outcome, Substitution};
use crate::export::{arrow, side_type};
use crate::layout::{Page, state};
use crate::syntax::{Mark, Role, Text};
use crate::term::{Path, Term, tag};
use crate::tui::quiz::Quiz;
use crate::tui::walk::{Course, Walk};
use crate::workspace::Workspace;

struct Pane<'a> {
    page: &'a Page,
    lines: Vec<Text>,
    /// The most lines for one term.
    height: usize,
}

/// The title and the lines.
pub fn pane(
    walk: &mut Walk,
    quiz: Option<&Quiz>,
    workspace: Option<&Workspace>,
    page: &Page,
    rows: usize,
) -> (Text, Vec<Text>) {
    let before = walk.configuration();
    let term = if walk.task.has_steps() { walk.task.subject(&before).clone() } else { walk.task.term() };
    let own_type = side_type(&walk.task, &term, &page.printer).map(|found| format!(" · {found}")).unwrap_or_default();
    let mut pane = Pane { page, lines: Vec::new(), height: (rows / 11).max(1) };
    let is_program = workspace.is_some_and(|own| {
        own.program.items.first().is_some_and(|item| own.program.source.text[item.span.clone()].contains('\n'))
    });
    let is_open = quiz.map_or(walk.place.view.moment.is_none(), |quiz| quiz.practice.question.is_none());
    let tree = quiz.map(|quiz| quiz.practice.derivation()).or(walk.tree());
    let found = tree
        .filter(|_| walk.step.is_some() && is_open)
        .and_then(|tree| Some((tree, crate::engine::Marks::at(&walk.task.language, tree, 0)?)));
    let substitution =
        found.as_ref().and_then(|(tree, marks)| Substitution::at(&walk.task.language, tree, marks.axiom));
    let mut marks: Vec<(Path, Mark)> = match (&found, quiz) {
        (Some((_, marks)), _) => vec![(marks.redex.clone(), Mark::Redex)],
        (None, Some(quiz)) if walk.task.has_steps() => vec![(quiz.pointed(), Mark::Redex)],
        _ => walk
            .why
            .iter()
            .filter(|_| is_open && !walk.task.is("multi"))
            .map(|why| (why.fault.clone(), Mark::Fault))
            .collect(),
    };
    let redex = marks.first().map(|mark| mark.0.clone()).unwrap_or_default();
    marks.extend(
        substitution.iter().flat_map(|own| &own.marks).map(|(path, mark)| ([&redex[..], path].concat(), *mark)),
    );
    let program = page.narrowed(2).program(&term, &marks).filter(|_| is_program && walk.task.has_steps());
    match &program {
        Some(lines) => pane.program(lines, (rows / 5).max(2)),
        None => pane.term(Text::plain("  "), &term, &marks),
    }
    let form = walk.task.language.judgment(walk.task.goal.judgment);
    let after: Vec<_> =
        found.iter().flat_map(|(tree, _)| form.results().map(|slot| tree.terms(0)[slot].clone())).collect();
    let sign = page.spell(arrow(
        &walk.task,
        walk.step.as_ref().and_then(|step| step.label.as_ref()).filter(|_| is_open),
        &page.printer,
    ));
    match &found {
        Some((_, marks)) if program.is_some() => {
            pane.height = 1;
            pane.term(sign, walk.task.subject(&after), &[(marks.contractum.clone(), Mark::Contractum)]);
        }
        Some((_, marks)) => pane.term(sign, walk.task.subject(&after), &[(marks.contractum.clone(), Mark::Contractum)]),
        None if walk.step.is_some() => pane.line(sign.and("?", Role::Abbreviation)),
        None => walk.ending().filter(|_| quiz.is_none()).into_iter().for_each(|ending| pane.ending(walk, ending)),
    }
    substitution.inspect(|substitution| pane.substitution(substitution));
    if walk.task.language.signature.has_states() {
        pane.state(walk, &before, &after);
    }
    (Text::plain("Term").and(own_type, Role::Plain), pane.lines)
}

impl Pane<'_> {
    fn line(&mut self, text: Text) {
        self.lines.push(self.page.clip(text));
    }

    fn term(&mut self, lead: Text, term: &Term, marks: &[(Path, Mark)]) {
        let (lines, margin) =
            (self.page.narrowed(lead.width()).term(term, marks, self.height), Text::plain(" ".repeat(lead.width())));
        self.lines.extend(
            [&lead]
                .into_iter()
                .chain(std::iter::repeat(&margin))
                .zip(&lines)
                .map(|(lead, line)| lead.clone().then(line)),
        );
    }

    /// The lines around the running command.
    fn program(&mut self, lines: &[Text], height: usize) {
        let first = lines
            .iter()
            .position(Text::has_mark)
            .unwrap_or(0)
            .saturating_sub(1)
            .min(lines.len().saturating_sub(height));
        for (index, line) in lines.iter().enumerate().skip(first).take(height) {
            let has_more = (index == first && first > 0) || (index + 1 == first + height && index + 1 < lines.len());
            self.line(Text::new(if has_more { "⋮ " } else { "  " }, Role::Faint).then(line));
        }
    }

    fn substitution(&mut self, substitution: &Substitution) {
        let brief = |term: &Term, share: usize| self.page.printer.brief(term, self.page.width / share);
        let body = if substitution.body.children().is_empty() {
            brief(&substitution.body, 3)
        } else {
            Text::plain("(").then(&brief(&substitution.body, 3)).and(")", Role::Plain)
        };
        let binding =
            Text::plain("{").then(&brief(&substitution.variable, 8).marked(Mark::Binder)).and(" := ", Role::Plain);
        let line = Text::new("  by ", Role::Faint)
            .then(&body)
            .then(&binding)
            .then(&brief(&substitution.argument, 4).marked(Mark::Argument))
            .and("}", Role::Plain);
        self.line(line.and("   B works it out", Role::Faint));
        substitution.notes().into_iter().take(2).for_each(|note| self.line(Text::plain(format!("  {note}"))));
    }

    fn ending(&mut self, walk: &Walk, ending: &Ending) {
        let (printer, mut word) = (&self.page.printer, Text::plain("  ").then(&outcome_word(ending.outcome)));
        let result = ending.result.as_ref().filter(|result| result.tag() != tag::MAP && walk.why.is_none());
        let names = result.map(|result| printer.names_of(result)).unwrap_or_default();
        if !names.is_empty() {
            word = word.and(" = ", Role::Plain).and(names.join(" = "), Role::Abbreviation);
        }
        let asks = (ending.outcome == Outcome::Waiting).then(|| "the program reads a number; → asks for it".into());
        let reason = walk
            .why
            .as_ref()
            .map(|why| format!("{}; w says why", why.summary()))
            .or(asks)
            .or_else(|| walk.task.reason(ending, printer));
        if let Some(result) = result.filter(|_| !walk.task.has_steps()) {
            self.term(self.page.spell(std::mem::take(&mut word).and(": ", Role::Plain)), result, &[]);
        }
        let gap = if word.width() == 0 { "  " } else { ": " };
        let text = word.and(reason.map(|reason| format!("{gap}{reason}")).unwrap_or_default(), Role::Plain);
        self.lines.extend(self.page.wrap(text, 2).into_iter().filter(|line| line.width() > 0).take(3));
        if let Course::Tree(solution) = &walk.course
            && !solution.unknowns.is_empty()
        {
            let unknowns: Vec<_> = solution
                .unknowns
                .iter()
                .map(|(name, value)| format!("{} = {}", printer.string(name), printer.brief(value, 60).as_str()))
                .collect();
            self.lines
                .extend(self.page.wrap(Text::plain(format!("  where {}", unknowns.join(", "))), 2).into_iter().take(2));
        }
    }

    fn state(&mut self, walk: &Walk, before: &[Term], after: &[Term]) {
        let find = |terms: &[Term]| terms.iter().find(|term| term.tag() == tag::MAP).cloned();
        let old = find(before);
        let Some(now) = find(after).or(walk.ending().and_then(|ending| ending.state.clone())).or(old.clone()) else {
            return;
        };
        let mut lines =
            self.page.wrap(Text::new("  state  ", Role::Faint).then(&state(&self.page.printer, &now, old.as_ref())), 9);
        // Of a large state, the line with the change.
        lines.drain(..lines.iter().position(Text::has_mark).unwrap_or(0).min(lines.len().saturating_sub(2)));
        self.lines.extend(lines.into_iter().take(2));
        if let Course::Steps(run) = &walk.course {
            let written = &run.output
                [..run.output.partition_point(|written| written.0 < walk.index + usize::from(!after.is_empty()))];
            let (mut shown, mut room) = (Vec::new(), self.page.width.saturating_sub(12));
            for number in written.iter().rev().map(|written| self.page.printer.brief(&written.1, 40)) {
                let fits = room >= number.width();
                shown.insert(0, if fits { number.as_str().to_string() } else { "…".into() });
                room = room.saturating_sub(number.width() + 2);
                if !fits {
                    break;
                }
            }
            if !shown.is_empty() {
                self.line(Text::new("  output ", Role::Faint).and(shown.join(", "), Role::Plain));
            }
        }
    }
}
