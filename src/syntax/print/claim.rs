//! Printing judgments, and the parts of a step: its configurations and its arrow.

use super::printer::{Printer, touches_next};
use crate::syntax::lex::scan;
use crate::syntax::{FormPart, FormSymbol, Judgment, Mark, Role, SortId, Text};
use crate::term::{Term, tag};

/// Gives the text of the term in a slot.
type SlotText<'f> = &'f mut dyn FnMut(usize, &Term) -> Text;

impl Printer {
    /// A claim whose missing outputs are shown as `?`.
    pub fn claim(&self, judgment: &Judgment, terms: &[Term]) -> Text {
        self.claim_with(judgment, terms, |_, term| self.text(term))
    }

    /// A claim in backquotes, with each term cut short to stand in a sentence.
    pub fn quote_claim(&self, judgment: &Judgment, terms: &[Term]) -> String {
        format!("`{}`", self.claim_with(judgment, terms, |_, term| self.brief(term, 60)).as_str())
    }

    /// A claim with the text of each slot made by `slot`.
    pub fn claim_with(&self, judgment: &Judgment, terms: &[Term], slot: impl FnMut(usize, &Term) -> Text) -> Text {
        self.claim_parted(judgment, terms, " ", slot)
    }

    /// As [`Printer::claim_with`], with `parting` for the space between the inputs and the sign that leads to the outputs.
    pub fn claim_parted(
        &self,
        judgment: &Judgment,
        terms: &[Term],
        parting: &str,
        mut slot: impl FnMut(usize, &Term) -> Text,
    ) -> Text {
        let parts = &judgment.braced.as_ref().filter(|_| self.style.braces).unwrap_or(&judgment.form).parts;
        let last_input = parts.iter().rposition(|part| part.hole().is_some_and(|hole| hole.path[0] < judgment.inputs));
        let Some(gap) = last_input.and_then(|last| (last + 1..parts.len()).find(|&index| parts[index].is_spaced))
        else {
            return self.slots(judgment, parts, terms, &mut slot);
        };
        let inputs = self.slots(judgment, &parts[..gap], terms, &mut slot);
        let parting = if inputs.as_str().is_empty() { "" } else { parting };
        inputs.and(parting, Role::Plain).then(&self.slots(judgment, &parts[gap..], terms, &mut slot))
    }

    /// The inputs of a judgment as it writes them, or else in a tuple.
    pub fn configuration(
        &self,
        judgment: &Judgment,
        terms: &[Term],
        mut slot: impl FnMut(usize, &Term) -> Text,
    ) -> Text {
        if let Some(parts) = judgment.configuration() {
            return self.slots(judgment, parts, terms, &mut slot);
        }
        let texts = terms.iter().enumerate().map(|(index, term)| slot(index, term));
        let joined = texts.reduce(|all, next| all.and(", ", Role::Plain).then(&next)).unwrap_or_default();
        if terms.len() > 1 { Text::plain("(").then(&joined).and(")", Role::Plain) } else { joined }
    }

    /// The sign of a step with these terms. Where they are not given, it has no labels.
    pub fn arrow(&self, judgment: &Judgment, terms: &[Term]) -> Text {
        let is_plain = !terms.is_empty() || judgment.labels().all(|slot| Some(slot) == judgment.exchange);
        match judgment.arrow().filter(|_| is_plain) {
            Some(parts) => self.slots(judgment, parts, terms, &mut |_, term| self.text(term)),
            None => Text::plain("→"),
        }
    }

    fn slots(&self, judgment: &Judgment, parts: &[FormPart], terms: &[Term], slot: SlotText) -> Text {
        let is_exchange = |index: usize| {
            parts.get(index).and_then(FormPart::hole).is_some_and(|hole| Some(hole.path[0]) == judgment.exchange)
        };
        let mut text = Text::default();
        for (index, part) in parts.iter().enumerate() {
            if is_exchange(index + 1) || (index > 0 && is_exchange(index - 1)) {
                continue;
            } else if part.is_spaced && !text.as_str().is_empty() && !text.as_str().ends_with(' ') {
                text.push(" ", Role::Plain, Mark::None);
            }
            match &part.piece {
                FormSymbol::Terminal(terminal) => {
                    self.terminal(terminal, touches_next(parts, index), Mark::None, &mut text)
                }
                FormSymbol::Hole(hole) => match terms.get(hole.path[0]) {
                    Some(label) if is_exchange(index) && label.tag() != tag::SILENT => {
                        text.append(&bracketed_label(&slot(hole.path[0], label)));
                    }
                    _ if is_exchange(index) => {}
                    // An empty map does not show whether it is a state or a context, but its place does.
                    Some(term) if *term == Term::empty_map() && self.is_context(hole.sort) => {
                        let empty = if self.style.ascii { "{}" } else { "∅" };
                        let shown = slot(hole.path[0], term);
                        text.append(
                            &shown.map(|run, role, mark| (run.replace('}', "").replace('{', empty), role, mark)),
                        );
                    }
                    Some(term) => text.append(&self.in_slot(term, slot(hole.path[0], term), parts.get(index + 1))),
                    None => text.push("?", Role::Blank, Mark::None),
                },
            }
        }
        text
    }

    fn is_context(&self, sort: SortId) -> bool {
        self.signature.sorts[sort].map.as_ref().is_some_and(|map| map.is_context)
    }

    /// The text of a term before a part of its judgment: nothing for an empty list before `⊢`, and `(M N)` before `[`.
    fn in_slot(&self, term: &Term, shown: Text, next: Option<&FormPart>) -> Text {
        let is_before_hole = next.is_some_and(|next| next.hole().is_some());
        let is_phrase = self.form(term).is_some_and(|form| !form.is_atom() || form.is_block());
        let terminal = next.and_then(FormPart::terminal);
        if term.tag() == tag::EMPTY && matches!(terminal, Some("⊢" | "|-")) && shown.as_str() == "∅" {
            return Text::default();
        }
        let has_suffix =
            next.is_some_and(|next| !next.is_spaced) && terminal.is_some_and(|text| text.starts_with(scan::is_opener));
        let is_open = term.tag() == tag::BIND || self.form(term).is_some_and(|form| !form.is_atom());
        let is_unclear = ((is_before_hole && is_phrase) || (has_suffix && is_open)) && shown.as_str().contains(' ');
        if is_unclear { Text::plain("(").then(&shown).and(")", Role::Plain) } else { shown }
    }
}

fn bracketed_label(shown: &Text) -> Text {
    let bracketed = Text::plain("[").then(shown).and("]", Role::Plain);
    // That a step has a label is part of its result.
    if shown.runs().any(|(.., mark)| matches!(mark, Mark::Hidden(_))) { bracketed.hidden("") } else { bracketed }
}
