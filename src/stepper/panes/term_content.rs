//! What the term's pane holds: the term before and after the step, its state, its output and any substitution.

use crate::engine::{Derivation, Ending, Flaw, Outcome, ROOT, RedexMarks, Substitution};
use crate::render::export::{arrow, side_type};
use crate::render::layout::{Page, state};
use crate::stepper::session::scene::Scene;
use crate::syntax::{Mark, PrintOptions, Purpose, Role, Text};
use crate::term::{Path, Term, tag};

pub struct TermContent {
    pub title: Text,
    page: Page,
    /// No part is set out in more rows than this.
    most_rows: usize,
    parts: Vec<TermPart>,
}

/// How much of a scene may be seen.
pub enum Reveal<'a> {
    All,
    /// The tree is being built.
    Goal,
    /// A student is practising, and may point at a subterm.
    Pointed(Option<Path>),
    /// A student has derived this.
    Derived(&'a Derivation),
}

struct TermPart {
    kind: TermPartKind,
    rank: Rank,
    wanted: usize,
}

enum TermPartKind {
    /// A term after some leading text. What is far from its marks is left out first.
    Term { lead: Text, term: Term, marks: Vec<(Path, Mark)> },
    /// An indented program. Where few of its lines would fit, `flat` shows it as a term instead.
    Program { lines: Vec<Text>, flat: Box<TermPart> },
    /// The lines around the first mark are shown.
    Lines(Vec<Text>),
}

/// The order in which the parts get their first row. Only a remark is ever left out to make room for the tree.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Result,
    Term,
    State,
    Remark,
}

/// The columns before a state or the output.
const MARGIN: usize = 9;

impl TermPart {
    fn is_flat_in(&self, rows: usize) -> bool {
        matches!(&self.kind, TermPartKind::Program { lines, flat } if flat.wanted <= rows && 2 * rows <= lines.len())
    }
}

impl TermContent {
    pub fn of(scene: &Scene, reveal: Reveal, is_program: bool, page: &Page, most_rows: usize) -> TermContent {
        let task = &scene.task;
        let subject = task.subject(&scene.before);
        let title = title(scene, !matches!(reveal, Reveal::Pointed(_)), page);
        let mut pane = TermContent { title, page: page.clone(), most_rows, parts: Vec::new() };
        let ending = scene.ending.as_ref().filter(|_| matches!(reveal, Reveal::All));
        let step = match reveal {
            Reveal::All => scene.tree(),
            Reveal::Derived(tree) => Some(tree),
            Reveal::Goal | Reveal::Pointed(_) => None,
        };
        let step = step
            .filter(|_| scene.step.is_some())
            .and_then(|tree| Some((tree, RedexMarks::at(&task.language, tree, ROOT)?)));
        let substitution = step.as_ref().and_then(|(tree, marks)| Substitution::at(&task.language, tree, marks.axiom));
        let invitation = if matches!(reveal, Reveal::All) { "   B works it out" } else { "" };
        let marks = match (&step, reveal, &scene.why) {
            (Some((_, marks)), ..) => redex_marks(&marks.redex, substitution.as_ref()),
            (_, Reveal::Pointed(Some(path)), _) => vec![(path, Mark::Redex)],
            (_, Reveal::All, Some(why)) if task.purpose() != Purpose::Run && !is_wrongly_claimed(scene) => {
                vec![(why.fault.clone(), Mark::Fault)]
            }
            _ => Vec::new(),
        };
        let form = task.language.judgment(task.goal.judgment);
        let program = (is_program && task.is_about_a_term())
            .then(|| page.narrowed(2).program(subject, &marks, most_rows))
            .flatten();
        if !task.has_steps() && !task.is_about_a_term() {
            let written = task.goal.terms();
            let is_derived = ending.is_some_and(|ending| ending.outcome.is_good());
            let terms = scene.tree().filter(|_| is_derived).map_or(&written[..], |tree| tree.terms(ROOT));
            pane.text(Rank::Term, Text::plain("  ").then(&page.printer.claim(form, terms)), 4);
        } else {
            let marks = marks.into_iter().map(|(place, mark)| (task.in_shown(place), mark)).collect();
            // The term stands above what it becomes, which a long label pushes to the right.
            let labelled = step.as_ref().filter(|_| form.labels().any(|slot| Some(slot) != form.exchange));
            let margin =
                labelled.map_or(2, |(tree, _)| page.spell(arrow(task, tree.terms(ROOT), &page.printer)).width());
            pane.term(Rank::Term, Text::plain(" ".repeat(margin)), &task.shown(&scene.before), marks);
        }
        if let Some(lines) = program {
            pane.indent_program(&lines);
        }
        let mut after = Vec::new();
        if let Some((tree, marks)) = step {
            after = form.after(tree.terms(ROOT));
            let label = form.exchange.map(|slot| &tree.terms(ROOT)[slot]).filter(|label| label.tag() != tag::SILENT);
            let sign = page.spell(arrow(task, tree.terms(ROOT), &page.printer));
            let contractum = (task.in_shown(marks.contractum), Mark::Contractum);
            pane.term(Rank::Result, sign, &task.shown(&after), vec![contractum]);
            pane.substitution(substitution, invitation);
            pane.state(scene, &after, label);
            return pane;
        }
        match ending {
            Some(ending) => pane.ending(scene, ending),
            None if task.has_steps() => {
                pane.text(Rank::Result, arrow(task, &[], &page.printer).and("?", Role::Blank), 0)
            }
            None => {}
        }
        after.extend(ending.and_then(|ending| ending.state.clone()));
        pane.state(scene, &after, None);
        pane
    }

    /// The rows in which nothing is cut.
    pub fn wanted(&self) -> usize {
        self.parts.iter().map(|part| part.wanted).sum()
    }

    /// The rows in which everything but the remarks has a line.
    pub fn least(&self) -> usize {
        self.parts.iter().filter(|part| part.rank != Rank::Remark).count()
    }

    pub fn is_cut(&self, height: usize) -> bool {
        self.parts.iter().zip(self.rows(height)).any(|(part, rows)| rows < part.wanted && !part.is_flat_in(rows))
    }

    pub fn lines(&self, height: usize) -> Vec<Text> {
        let shown = self.parts.iter().zip(self.rows(height)).filter(|&(_, rows)| rows > 0);
        shown.flat_map(|(part, rows)| self.part_lines(part, rows)).collect()
    }

    /// The rows of each part. They take one each in turn.
    fn rows(&self, height: usize) -> Vec<usize> {
        let mut order: Vec<_> = (0..self.parts.len()).collect();
        order.sort_by_key(|&index| self.parts[index].rank);
        let mut rows = vec![0; self.parts.len()];
        let turns = (0..height).flat_map(|round| order.iter().filter(move |&&index| self.parts[index].wanted > round));
        for &index in turns.take(height) {
            rows[index] += 1;
        }
        rows
    }

    fn part_lines(&self, part: &TermPart, height: usize) -> Vec<Text> {
        match &part.kind {
            TermPartKind::Term { lead, term, marks } => {
                let margin = Text::plain(" ".repeat(lead.width()));
                let leads = [lead].into_iter().chain(std::iter::repeat(&margin));
                let lines = self.page.narrowed(lead.width()).term(term, marks, height);
                leads.zip(&lines).map(|(lead, line)| lead.clone().then(line)).collect()
            }
            TermPartKind::Program { flat, .. } if part.is_flat_in(height) => self.part_lines(flat, height),
            TermPartKind::Program { lines, .. } | TermPartKind::Lines(lines) => {
                let marked = lines.iter().position(Text::has_mark).unwrap_or(0);
                let first = marked.saturating_sub((height - 1) / 2).min(lines.len() - height);
                let mut shown = self.page.at_most(lines[first..].to_vec(), height);
                if first > 0 {
                    let rest = shown[0].after(usize::from(shown[0].as_str().starts_with(' ')));
                    shown[0] = self.page.clip(Text::new("⋮", Role::Faint).then(&rest));
                }
                shown
            }
        }
    }

    fn add(&mut self, rank: Rank, lines: Vec<Text>) {
        self.push(rank, lines.len(), TermPartKind::Lines(lines));
    }

    fn push(&mut self, rank: Rank, rows: usize, kind: TermPartKind) {
        self.parts.push(TermPart { rank, wanted: rows.min(self.most_rows), kind });
    }

    /// Lays out the last part on several lines.
    fn indent_program(&mut self, lines: &[Text]) {
        let Some(flat) = self.parts.pop() else { return };
        let lines: Vec<_> = lines.iter().map(|line| Text::plain("  ").then(line)).collect();
        self.push(flat.rank, lines.len(), TermPartKind::Program { lines, flat: Box::new(flat) });
    }

    fn text(&mut self, rank: Rank, text: Text, indent: usize) {
        self.add(rank, self.page.wrap(text, indent));
    }

    fn term(&mut self, rank: Rank, lead: Text, term: &Term, marks: Vec<(Path, Mark)>) {
        let page = self.page.narrowed(lead.width());
        let request =
            PrintOptions { marks: &marks, budget: Some(4 * page.width * self.most_rows), ..PrintOptions::default() };
        let wanted = page.wrap(page.printer.print(term, request), 2).len();
        self.push(rank, wanted, TermPartKind::Term { lead, term: term.clone(), marks });
    }

    /// The substitution on one line, since `B` has it in full.
    fn substitution(&mut self, substitution: Option<Substitution>, invitation: &str) {
        let Some(substitution) = substitution else { return };
        let Substitution { variable, body, argument, .. } = &substitution;
        let printer = &self.page.printer;
        let invitation = Text::new(invitation, Role::Faint);
        let variable = printer.brief(variable, self.page.width / 8).marked(Mark::Binder);
        let room = self.page.width.saturating_sub("  by (){ := }".len() + variable.width() + invitation.width()).max(8);
        let argument = printer.brief(argument, room - printer.brief(body, room / 2).width()).marked(Mark::Argument);
        let mut shown = printer.brief(body, room - argument.width());
        if shown.as_str().contains(' ') {
            shown = Text::plain("(").then(&shown).and(")", Role::Plain);
        }
        let binding = Text::plain("{").then(&variable).and(" := ", Role::Plain).then(&argument).and("}", Role::Plain);
        let line = self.page.clip(Text::new("  by ", Role::Faint).then(&shown).then(&binding).then(&invitation));
        self.add(Rank::Remark, vec![line]);
        for note in substitution.notes() {
            self.text(Rank::Remark, Text::plain(format!("  {note}")), 4);
        }
    }

    fn ending(&mut self, scene: &Scene, ending: &Ending) {
        let printer = self.page.printer.clone();
        let mut word = Text::plain("  ").then(&outcome_word(ending.outcome));
        let result = ending
            .result
            .as_ref()
            .filter(|result| result.tag() != tag::MAP && scene.why.is_none() && ending.outcome != Outcome::Holds);
        for name in result.iter().flat_map(|result| printer.names_of(result)) {
            word = word.and(" = ", Role::Plain).and(name, Role::Abbreviation);
        }
        let reason = match &scene.why {
            Some(why) => Some(format!("{}; w says why", why.summary())),
            None if ending.outcome == Outcome::Waiting => Some("the program reads a number; → asks for it".into()),
            None => scene.task.reason(ending, &printer),
        };
        // A state or a finished substitution is the result already.
        let is_shown = (scene.task.purpose() == Purpose::Substitution
            || ending.result.as_ref().is_some_and(|result| result.tag() == tag::MAP))
            && !scene.task.goal.is_claim;
        match (result.filter(|_| !scene.task.has_steps()), reason) {
            (_, None) if is_shown => {}
            (Some(result), reason) => {
                let lead = self.page.narrowed(self.page.width / 2).clip(word).and(": ", Role::Plain);
                self.term(Rank::Result, lead, result, Vec::new());
                if let Some(reason) = reason {
                    self.text(Rank::Remark, Text::plain(format!("  {reason}")), 4);
                }
            }
            (None, Some(reason)) => self.text(Rank::Result, word.and(format!(": {reason}"), Role::Plain), 4),
            (None, None) => self.text(Rank::Result, word, 4),
        }
        let equation =
            |(name, value): &(Term, Term)| format!("{} = {}", printer.string(name), printer.brief(value, 400).as_str());
        let equations: Vec<_> = scene.solved.iter().map(equation).collect();
        if !equations.is_empty() {
            self.text(Rank::State, Text::plain(format!("  where {}", equations.join(", "))), 4);
        }
    }

    fn state(&mut self, scene: &Scene, after: &[Term], label: Option<&Term>) {
        let is_map = |term: &&Term| term.tag() == tag::MAP;
        let old = scene.before.iter().find(is_map).filter(|_| scene.task.language.signature.has_states());
        // A map before `⊢` that no output changes is an environment. An empty one is not worth a line.
        let form = scene.task.judgment();
        let sorts = &scene.task.language.signature.sorts;
        let is_environment = form.form.terminals().any(|terminal| terminal == "⊢")
            && !form.outputs().any(|slot| sorts[form.slots[slot]].admits(tag::MAP));
        let Some(old) = old.filter(|old| !is_environment || old.any_entry().is_some()) else { return };
        let now = state(&self.page.printer, after.iter().find(is_map).unwrap_or(old), Some(old));
        let lead = if after.iter().find(is_map).is_some_and(|new| new != old) { "  new state " } else { "  state  " };
        self.text(Rank::State, Text::new(lead, Role::Faint).then(&now), MARGIN);
        let written = label.filter(|label| label.tag() == tag::WRITE).map(|label| &label.children()[0]);
        let numbers: Vec<_> = scene.output.iter().chain(written).collect();
        let Some((last, earlier)) = numbers.split_last() else { return };
        let mut output = Text::new(if scene.has_more_output { "  output …, " } else { "  output " }, Role::Faint);
        for number in earlier {
            output = output.then(&self.page.printer.brief(number, 400)).and(", ", Role::Plain);
        }
        // The mark keeps the latest number in sight.
        self.text(Rank::State, output.then(&self.page.printer.brief(last, 400).marked(Mark::Latest)), MARGIN);
    }
}

pub fn outcome_word(outcome: Outcome) -> Text {
    Text::new(outcome.name(), if outcome.is_good() { Role::Good } else { Role::Bad })
}

/// Whether the term is sound, and only the type that was written for it is wrong.
fn is_wrongly_claimed(scene: &Scene) -> bool {
    scene.tree().and_then(|tree| tree.fault.as_ref()).is_some_and(|fault| matches!(fault.flaw, Flaw::Claimed(_)))
}

/// The type of a running term would tell a student whether it can get stuck, so practice goes without.
fn title(scene: &Scene, with_type: bool, page: &Page) -> Text {
    let task = &scene.task;
    let claimed = task
        .goal
        .expected
        .first()
        .filter(|_| task.judgment().is_typing())
        .map(|claimed| format!("claimed type {}", page.printer.brief(claimed, 200).as_str()));
    let remark = claimed.or_else(|| with_type.then(|| side_type(task, task.subject(&scene.before), &page.printer))?);
    let word = match task.has_steps() || task.is_about_a_term() || task.purpose() == Purpose::Substitution {
        _ if task.goal.is_claim && !task.judgment().is_typing() => "Claim",
        true => "Term",
        false => "Goal",
    };
    Text::plain(remark.map_or(word.into(), |remark| format!("{word} · {remark}")))
}

/// The redex, and in it the binder, its occurrences and the argument of a substitution.
fn redex_marks(redex: &Path, substitution: Option<&Substitution>) -> Vec<(Path, Mark)> {
    let inner = substitution.into_iter().flat_map(|substitution| &substitution.marks);
    let inner = inner.map(|(path, mark)| ([&redex[..], path].concat(), *mark));
    [(redex.clone(), Mark::Redex)].into_iter().chain(inner).collect()
}
