//! The terms and the arrows of a sequence, which may be divided among lines at any place.

use super::state::{LinkStart, WorkBuilder};
use crate::teach::grade::read::arrow::Arrow;
use crate::teach::grade::read::statement::{Chain, ChainTerm};
use crate::teach::grade::work::{Boundary, SequenceLink, Steps, WorkContent};

impl WorkBuilder<'_> {
    pub(super) fn chain(&mut self, Chain { first, links, dangling }: Chain, margin: usize) {
        let mut waiting = self.dangling.take();
        if let Some(first) = first {
            match waiting.take().or_else(|| self.implied_arrow(&first)) {
                Some(arrow) => self.link(arrow, first, margin),
                None => self.start(first),
            }
        }
        for (mut arrow, term) in links {
            // The arrow is written at the end of one line, and again at the start of the next.
            if let Some(again) = waiting.take() {
                arrow.citation.append(again.citation);
            }
            self.link(arrow, term, margin);
        }
        self.dangling = dangling;
    }

    /// A term that names a rule and follows another is a step, though it has no arrow.
    fn implied_arrow(&self, term: &ChainTerm) -> Option<Arrow> {
        let follows_term = matches!(self.parts.last()?.content, WorkContent::Start(_) | WorkContent::Link(_));
        let is_step = follows_term && self.boundary == Boundary::None && !term.citation.is_empty();
        is_step.then(|| self.phrases.usual_arrow(term.configuration.place.clone(), Steps::One))
    }

    fn start(&mut self, ChainTerm { configuration, citation, ending }: ChainTerm) {
        let place = configuration.place.clone();
        self.note_configuration(&configuration, false);
        self.early_citation = citation;
        self.latest_link = None;
        self.add_part(place.clone(), WorkContent::Start(configuration));
        self.add_ending(ending, place);
    }

    fn link(&mut self, mut arrow: Arrow, term: ChainTerm, margin: usize) {
        let place = term.configuration.place.clone();
        let ending = term.ending;
        self.note_configuration(&term.configuration, true);
        self.latest_link = match self.parts.last().map(|part| &part.content) {
            Some(WorkContent::Start(before) | WorkContent::Link(SequenceLink { target: before, .. })) => {
                Some(LinkStart { before: before.clone(), margin })
            }
            _ => self.latest_link.take().map(|link| LinkStart { margin, ..link }),
        };
        arrow.citation.append(std::mem::take(&mut self.early_citation));
        self.add_part(place.clone(), WorkContent::Link(term.after(arrow)));
        self.add_ending(ending, place);
    }
}
