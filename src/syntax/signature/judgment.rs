//! Forms of judgment, such as `Γ ⊢ M : σ`, and what is declared of each.

use super::form::{Form, FormPart, SortId};
use crate::syntax::lex::scan;
use crate::term::{Term, tag};

oxc_index::define_index_type! { #[derive(Default)] pub struct JudgmentId = u32; }

/// A form of judgment. Its slots are numbered inputs first, then outputs.
#[derive(Clone)]
pub struct Judgment {
    pub name: String,
    pub purpose: Purpose,
    pub form: Form,
    /// How a substitution is printed in the style with braces.
    pub braced: Option<Form>,
    pub slots: Vec<SortId>,
    pub inputs: usize,
    /// The input that the judgment is about: the term, not its state or context.
    pub subject: usize,
    /// Of a step or a run, the slot that takes the place of each input. An input that is carried along takes its own.
    pub next: Vec<usize>,
    /// The output in square brackets that says what is read or written. It is left out when the step is silent.
    pub exchange: Option<usize>,
    /// Of a run, the judgment that checks a claim: it is given both ends, and may stop at any term.
    pub claimed: Option<JudgmentId>,
}

/// What a judgment is for. The engine and the tools go by this, and never by a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// One step, which is iterated.
    Step,
    /// What a term evaluates to, which `check` compares with where its steps lead.
    Evaluation,
    /// Many steps in one derivation.
    Run,
    /// The same, between two given terms.
    ClaimedRun,
    Typing,
    /// `t ∈ T`, which is made from the grammar.
    Formation,
    /// `M[N/x] = M'`, likewise.
    Substitution,
    /// A premise with dots, for each element in turn. Its own nodes are left out of trees.
    Each,
    Other,
}

/// A judgment with a term in each slot.
#[derive(Clone, Debug, PartialEq)]
pub struct Claim {
    pub judgment: JudgmentId,
    pub terms: Vec<Term>,
}

impl Purpose {
    /// The purposes that a judgment has by its name alone.
    pub const NAMED: [Purpose; 6] =
        [Purpose::Step, Purpose::Evaluation, Purpose::Run, Purpose::Typing, Purpose::Formation, Purpose::Substitution];

    pub fn of_name(name: &str) -> Purpose {
        Purpose::NAMED.into_iter().find(|purpose| purpose.name().eq_ignore_ascii_case(name)).unwrap_or(Purpose::Other)
    }

    pub fn name(self) -> &'static str {
        match self {
            Purpose::Step => "small",
            Purpose::Evaluation => "big",
            Purpose::Run | Purpose::ClaimedRun => "multi",
            Purpose::Typing => "type",
            Purpose::Formation => "syntax",
            Purpose::Substitution => "substitution",
            Purpose::Each | Purpose::Other => "",
        }
    }
}

impl Judgment {
    /// A judgment whose holes have the numbers of their slots. The first is its subject.
    pub fn new(name: &str, purpose: Purpose, form: Form, inputs: usize) -> Judgment {
        let mut holes: Vec<_> = form.holes().collect();
        holes.sort_by_key(|hole| &hole.path);
        let slots = holes.into_iter().map(|hole| hole.sort).collect();
        Judgment {
            name: name.into(),
            purpose,
            form,
            braced: None,
            slots,
            inputs,
            subject: 0,
            next: Vec::new(),
            exchange: None,
            claimed: None,
        }
    }

    /// What a heading calls it.
    pub fn title(&self) -> &str {
        match self.purpose {
            _ if self.name != self.purpose.name() => &self.name,
            Purpose::Step => "small-step",
            Purpose::Evaluation => "big-step",
            Purpose::Run | Purpose::ClaimedRun => "multi-step",
            Purpose::Typing => "typing",
            _ => &self.name,
        }
    }

    pub fn is_step(&self) -> bool {
        self.purpose == Purpose::Step
    }

    pub fn is_typing(&self) -> bool {
        self.purpose == Purpose::Typing
    }

    /// Whether it comes from the grammar or from another judgment, and not from a `judgment` line.
    pub fn is_generated(&self) -> bool {
        matches!(self.purpose, Purpose::Formation | Purpose::Substitution | Purpose::ClaimedRun | Purpose::Each)
    }

    pub fn outputs(&self) -> std::ops::Range<usize> {
        self.inputs..self.slots.len()
    }

    /// The outputs of a step or a run that take the place of no input.
    pub fn labels(&self) -> impl Iterator<Item = usize> {
        self.outputs().filter(|slot| !self.next.is_empty() && !self.next.contains(slot))
    }

    /// The configuration that a step or a run with these terms arrives at.
    pub fn after(&self, terms: &[Term]) -> Vec<Term> {
        self.next.iter().map(|&slot| terms[slot].clone()).collect()
    }

    /// What a step with these terms reads or writes, or else its other labels.
    pub fn label(&self, terms: &[Term]) -> Option<Term> {
        let mut labels: Vec<_> =
            self.labels().map(|slot| terms[slot].clone()).filter(|label| label.tag() != tag::SILENT).collect();
        if labels.len() > 1 { Some(Term::new(tag::TUPLE, labels.into())) } else { labels.pop() }
    }

    /// The parts that hold the inputs, with their brackets, if those come before every output: `⟨e, s⟩` or `Γ ⊢ M`.
    pub fn configuration(&self) -> Option<&[FormPart]> {
        let parts = &self.form.parts;
        let is_input = |part: &FormPart| part.hole().is_some_and(|hole| hole.path[0] < self.inputs);
        let last = parts.iter().rposition(is_input)?;
        let closers = parts[last + 1..].iter().take(open_brackets(&parts[..last]));
        let end = last + 1 + closers.take_while(|part| part.terminal().is_some()).count();
        let has_output = parts[..end].iter().any(|part| part.hole().is_some() && !is_input(part));
        (!has_output && end < parts.len()).then(|| &parts[..end])
    }

    /// The parts between the inputs of a step and where it arrives: its sign, with any labels.
    pub fn arrow(&self) -> Option<&[FormPart]> {
        let rest = &self.form.parts[self.configuration()?.len()..];
        let first = rest.iter().position(|part| part.hole().is_some_and(|hole| self.next.contains(&hole.path[0])))?;
        let openers = rest[1.min(first)..first].iter().rev().take_while(|part| part.terminal().is_some_and(is_opener));
        Some(&rest[..first - openers.count()]).filter(|arrow| !arrow.is_empty())
    }

    /// These parts without the brackets of a step that reads and writes nothing.
    pub fn silent(&self, parts: &[FormPart]) -> Option<Vec<FormPart>> {
        let at = parts.iter().position(|part| part.hole().is_some_and(|hole| Some(hole.path[0]) == self.exchange))?;
        Some([&parts[..at - 1], &parts[at + 2..]].concat())
    }
}

fn is_opener(terminal: &str) -> bool {
    terminal == "<" || terminal.starts_with(scan::is_opener)
}

/// How many brackets these parts leave open. A `<` is one only at the start.
fn open_brackets(parts: &[FormPart]) -> usize {
    let mut open = usize::from(parts.first().and_then(FormPart::terminal) == Some("<"));
    for terminal in parts.iter().filter_map(FormPart::terminal) {
        if terminal != "<" && is_opener(terminal) {
            open += 1;
        } else if terminal.starts_with(scan::is_closer) {
            open = open.saturating_sub(1);
        }
    }
    open
}
