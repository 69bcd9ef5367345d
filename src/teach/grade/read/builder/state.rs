//! What has been read so far, and the ways to add a part to it.

use rustc_hash::FxHashMap;

use crate::syntax::{JudgmentId, Span};
use crate::teach::endings::StatedEnding;
use crate::teach::grade::mistake::Mistake;
use crate::teach::grade::read::arrow::Arrow;
use crate::teach::grade::read::letters::{Passage, Passages};
use crate::teach::grade::read::phrases::PhraseReader;
use crate::teach::grade::work::{
    Boundary, Citation, Condition, Remark, WorkContent, WorkPart, WrittenConfiguration, WrittenNodeId, WrittenNodes,
};

/// The term before a link, and the margin of the link's line.
pub struct LinkStart {
    pub before: WrittenConfiguration,
    pub margin: usize,
}

pub struct WorkBuilder<'a> {
    pub phrases: PhraseReader<'a>,
    pub parts: Vec<WorkPart>,
    pub nodes: WrittenNodes,
    pub prose: Vec<Span>,
    pub passages: Passages,
    /// What has come since the last part.
    pub boundary: Boundary,
    /// Under a heading of `trace`, what is indented below an ending is paso's own explanation.
    pub is_trace: bool,
    /// It is past the first step of a trace.
    pub is_later_step: bool,
    pub judgment_above: Option<JudgmentId>,
    /// An arrow that waits for its term, and a reason that waits for its arrow.
    pub dangling: Option<Arrow>,
    pub early_citation: Citation,
    pub latest_link: Option<LinkStart>,
    /// The judgments of an outline under which more premises may come, the deepest last.
    pub open: Vec<OpenJudgment>,
    /// The paragraph has its premises first, so its indentation says nothing.
    pub ignores_indentation: bool,
    /// Side conditions on lines of their own, for the next judgment.
    pub loose_conditions: Vec<Condition>,
    /// The `D1:` that names the next tree.
    pub next_name: Option<String>,
    /// The judgments that have each name or number, in the order of the file, with their sections.
    pub labels: FxHashMap<String, Vec<(usize, WrittenNodeId)>>,
    pub references: Vec<Reference>,
    pub section: usize,
    /// A text of spaces, into which a cell of a drawing is copied to be read.
    pub scratch: String,
}

pub struct OpenJudgment {
    pub node: WrittenNodeId,
    pub margin: usize,
    pub indent: usize,
    pub is_numbered: bool,
}

/// A premise that is given by the name of a part, or by the number of a line.
pub struct Reference {
    pub node: WrittenNodeId,
    /// Its place among the premises of the node.
    pub index: usize,
    pub name: String,
    pub place: Span,
    pub section: usize,
}

impl<'a> WorkBuilder<'a> {
    pub fn new(phrases: PhraseReader<'a>) -> WorkBuilder<'a> {
        WorkBuilder {
            phrases,
            parts: Vec::new(),
            nodes: WrittenNodes::new(),
            prose: Vec::new(),
            passages: Passages::default(),
            boundary: Boundary::Title,
            is_trace: false,
            is_later_step: false,
            judgment_above: None,
            dangling: None,
            early_citation: Citation::default(),
            latest_link: None,
            open: Vec::new(),
            ignores_indentation: false,
            loose_conditions: Vec::new(),
            next_name: None,
            labels: FxHashMap::default(),
            references: Vec::new(),
            section: 0,
            scratch: String::new(),
        }
    }

    pub fn add_part(&mut self, place: Span, content: WorkContent) {
        self.parts.push(WorkPart { place, boundary: std::mem::take(&mut self.boundary), content });
    }

    pub fn add_mistake(&mut self, mistake: Mistake) {
        let place = mistake.place.clone();
        self.parts.push(WorkPart { place, boundary: Boundary::Title, content: WorkContent::Mistake(mistake) });
    }

    pub fn note_passage(&mut self, passage: Passage) {
        let is_first = !self.is_later_step && (self.boundary > Boundary::None || self.passages.first.is_empty());
        if is_first { self.passages.first.push(passage) } else { self.passages.later.push(passage) }
    }

    pub fn note_configuration(&mut self, configuration: &WrittenConfiguration, is_target: bool) {
        let Some((judgment, _)) = configuration.readings.first() else { return };
        let passage = Passage::Configuration(configuration.place.clone(), *judgment);
        self.judgment_above = Some(*judgment);
        if is_target { self.passages.later.push(passage) } else { self.note_passage(passage) }
    }

    pub fn add_ending(&mut self, ending: Option<StatedEnding>, place: Span) {
        if let Some(ending) = ending {
            let remark = Remark { ending, steps: None, terms: Vec::new(), claim: None };
            self.add_part(place.end..place.end, WorkContent::Remark(remark));
        }
    }
}
