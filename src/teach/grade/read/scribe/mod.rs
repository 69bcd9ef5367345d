//! Going through the lines of a file of answers, and writing down what each entry adds to the work.

mod outline;
mod prose;
mod sequences;
mod trees;

use super::arrow::Arrow;
use super::letters::{Passage, Passages};
use super::lines::{AnswerLine, LineKind};
use super::phrases::Phrases;
use super::remark::RemarkStart;
use super::{braces, remark};
use crate::limits::ENTRY_LINES;
use crate::syntax::{JudgmentId, Result, Span};
use crate::teach::endings::StatedEnding;
use crate::teach::grade::mistake::Mistake;
use crate::teach::grade::work::{
    Citation, Condition, Joint, Remark, SequenceLink, WorkContent, WorkPart, WrittenConfiguration, WrittenNode,
    WrittenNodeId, WrittenTree,
};
use trees::{NamedJudgments, OpenJudgment, Reference};

/// The term before a link, and the margin of the link's line.
struct LinkStart {
    before: WrittenConfiguration,
    margin: usize,
}

pub struct Scribe<'a> {
    phrases: Phrases<'a>,
    pub parts: Vec<WorkPart>,
    pub nodes: Vec<WrittenNode>,
    pub prose: Vec<Span>,
    pub passages: Passages,
    /// What has come since the last part.
    joint: Joint,
    /// Under a heading of `trace`, what is indented below an ending is paso's own explanation.
    is_trace: bool,
    /// It is past the first step of a trace.
    is_later_step: bool,
    /// The judgment of the latest work.
    about: Option<JudgmentId>,
    /// An arrow that waits for its term, and a reason that waits for its arrow.
    dangling: Option<Arrow>,
    early_citation: Citation,
    latest_link: Option<LinkStart>,

    // What `trees.rs` keeps.
    open: Vec<OpenJudgment>,
    /// The paragraph has its premises first, so its indentation says nothing.
    is_flat: bool,
    /// Side conditions on lines of their own, for the next judgment.
    loose_conditions: Vec<Condition>,
    next_name: Option<String>,
    labels: NamedJudgments,
    references: Vec<Reference>,
    stretch: usize,
    /// Spaces, in which a wrapped cell of a drawing is laid to be read.
    scratch: String,
}

/// How many lines after the first are deeper than it by at least so much.
fn deeper_lines(lines: &[AnswerLine], columns: usize) -> usize {
    let is_deeper =
        |line: &&AnswerLine| line.is_text() && !line.follows_gap && line.margin >= lines[0].margin + columns;
    lines[1..].iter().take_while(is_deeper).count()
}

/// The indentation of the rest of a line that `trace` has wrapped.
const WRAPPED: usize = 4;

impl<'a> Scribe<'a> {
    pub fn new(phrases: Phrases<'a>) -> Scribe<'a> {
        Scribe {
            phrases,
            parts: Vec::new(),
            nodes: Vec::new(),
            prose: Vec::new(),
            passages: Passages::default(),
            joint: Joint::Titled,
            is_trace: false,
            is_later_step: false,
            about: None,
            dangling: None,
            early_citation: Citation::default(),
            latest_link: None,
            open: Vec::new(),
            is_flat: false,
            loose_conditions: Vec::new(),
            next_name: None,
            labels: NamedJudgments::default(),
            references: Vec::new(),
            stretch: 0,
            scratch: String::new(),
        }
    }

    pub fn read(&mut self, mut lines: &[AnswerLine]) -> Result<()> {
        while let Some(line) = lines.first() {
            self.joint = self.joint.max(line.joint);
            if line.starts_stretch() {
                self.stretch += 1;
                self.open.clear();
                self.dangling = None;
                self.is_later_step = matches!(line.kind, LineKind::Step { is_first: false, .. });
            }
            if line.follows_gap {
                self.is_flat = self.has_premises_first(lines);
            }
            lines = &lines[self.take(lines)?..];
        }
        self.resolve();
        Ok(())
    }

    /// Whether the paragraph starts deeper than it ends, with a judgment that names its rule.
    fn has_premises_first(&self, lines: &[AnswerLine]) -> bool {
        let rest =
            lines[1..].iter().take_while(|line| line.is_text() && !line.follows_gap && line.joint < Joint::Titled);
        let is_shallower = rest.last().is_some_and(|last| last.indent + 1 < lines[0].indent && lines[0].margin > 0);
        is_shallower
            && self.open.is_empty()
            && self.phrases.judged(lines[0].span.clone()).is_some_and(|judged| !judged.citation.is_empty())
    }

    /// Takes the first of the lines, with those that belong to it, and says how many that is.
    fn take(&mut self, lines: &[AnswerLine]) -> Result<usize> {
        let line = &lines[0];
        match &line.kind {
            LineKind::Heading => {
                self.is_trace = true;
                self.about = None;
                Ok(1 + deeper_lines(lines, WRAPPED))
            }
            LineKind::Step { is_first, rule } => {
                let citation = rule.clone().map(|rule| self.phrases.citation(rule)).unwrap_or_default();
                self.add_part(line.span.clone(), WorkContent::StepTitle { is_first: *is_first, citation });
                let is_wrapped =
                    lines.get(1).is_some_and(|next| self.phrases.text[next.span.clone()].ends_with("derivations"));
                Ok(1 + usize::from(is_wrapped))
            }
            LineKind::Drawing(cells) => {
                self.open.clear();
                self.drawing(cells).map(|()| 1)
            }
            LineKind::Text if line.span.is_empty() => Ok(1),
            LineKind::Text => self.text(lines),
        }
    }

    fn text(&mut self, lines: &[AnswerLine]) -> Result<usize> {
        let line = &lines[0];
        let text = &self.phrases.text[line.span.clone()];
        if text.starts_with("renamed ") && line.margin > 0 && !self.parts.is_empty() {
            return Ok(1 + deeper_lines(lines, 1));
        } else if let Some(opening) = remark::opening(&self.phrases, line.span.clone()) {
            return self.remark(opening, lines);
        } else if let Some(found) = text.strip_prefix("type ").filter(|_| self.is_trace && self.about.is_none()) {
            return self.remark(RemarkStart::of(StatedEnding::Typed, line.span.end - found.len()), lines);
        } else if let Some((name, start)) = self.part_name(&line.span) {
            self.open.clear();
            self.next_name = Some(name);
            return self.rest_of_line(lines, start);
        } else if let Some(count) = self.braced_lines(lines) {
            return self.braces(line.span.start..lines[count - 1].span.end).map(|()| count);
        } else if let Some(start) = self.after_caption(lines) {
            return self.rest_of_line(lines, start);
        }
        self.entry(lines)
    }

    fn entry(&mut self, lines: &[AnswerLine]) -> Result<usize> {
        let line = &lines[0];
        let parent = self.parent_of(line);
        if parent.is_some_and(|parent| self.add_beside(line.span.clone(), parent)) {
            return Ok(1);
        }
        let entry = self.phrases.entry(lines, self.dangling.is_some());
        let count = entry.lines;
        if self.is_sentence(line) || self.is_prose(&entry, lines, parent.is_some()) {
            self.joint = self.joint.max(Joint::Lettered);
            self.prose.push(line.span.clone());
            return Ok(1);
        }
        match parent.or_else(|| self.link_as_parent(&entry, line)) {
            Some(parent) if !self.is_next_step(&entry, parent) => self.premise(entry, parent, line)?,
            _ => self.root(entry, lines)?,
        }
        Ok(count)
    }

    /// Goes on in the first line from an offset.
    fn rest_of_line(&mut self, lines: &[AnswerLine], start: usize) -> Result<usize> {
        if start >= lines[0].span.end {
            return Ok(1);
        }
        let mut shortened: Vec<_> = lines.iter().take_while(|line| line.is_text()).take(ENTRY_LINES).cloned().collect();
        shortened[0].span.start = start;
        shortened[0].has_title = true;
        self.entry(&shortened)
    }

    /// How many lines are written with braces, if the first is.
    fn braced_lines(&self, lines: &[AnswerLine]) -> Option<usize> {
        let is_more = |line: &&AnswerLine| line.is_text() && line.joint < Joint::Titled;
        let up_to = |most: usize| 1 + lines[1..].iter().take(most).take_while(is_more).count();
        let near = lines[0].span.start..lines[up_to(ENTRY_LINES) - 1].span.end;
        if self.joint == Joint::Adjacent || !self.phrases.text[near.clone()].contains(['{', '?']) {
            return None;
        }
        let quiet = self.phrases.quietly();
        let braces::BracesStart { judgment, is_on_same_line } =
            quiet.with_reader(&near, |reader| Ok(braces::start(reader, near.clone()))).ok()??;
        let count = up_to(usize::MAX);
        // In an outline, the next line may start with a context in braces. But an outline ends with the name of a rule.
        let ends_with_brace =
            self.phrases.text[lines[count - 1].span.clone()].trim_end_matches([';', ' ']).ends_with('}');
        let starts_here = judgment.end <= lines[0].span.end || quiet.claim(judgment).is_ok();
        (starts_here && (is_on_same_line || ends_with_brace)).then_some(count)
    }

    fn add_part(&mut self, place: Span, content: WorkContent) {
        self.parts.push(WorkPart { place, joint: std::mem::take(&mut self.joint), content });
    }

    pub fn add_mistake(&mut self, mistake: Mistake) {
        self.parts.push(WorkPart {
            place: mistake.place.clone(),
            joint: Joint::Titled,
            content: WorkContent::Mistake(mistake),
        });
    }

    fn note_passage(&mut self, passage: Passage) {
        let is_first = !self.is_later_step && (self.joint > Joint::Adjacent || self.passages.first.is_empty());
        if is_first {
            self.passages.first.push(passage);
        } else {
            self.passages.later.push(passage);
        }
    }

    fn note_configuration(&mut self, configuration: &WrittenConfiguration, is_target: bool) {
        let Some((judgment, _)) = configuration.readings.first() else { return };
        let passage = Passage::Configuration(configuration.place.clone(), *judgment);
        self.about = Some(*judgment);
        if is_target { self.passages.later.push(passage) } else { self.note_passage(passage) }
    }

    fn add_root(
        &mut self,
        root: WrittenNodeId,
        place: Span,
        as_link: Option<Box<(WrittenConfiguration, SequenceLink)>>,
    ) {
        if let Some(name) = self.next_name.take() {
            self.label(name, root);
        }
        self.about = Some(self.nodes[root].claim.judgment);
        self.add_part(place, WorkContent::Tree(WrittenTree { root, stands_alone: false, as_link }));
    }

    fn add_ending(&mut self, ending: Option<StatedEnding>, place: Span) {
        if let Some(ending) = ending {
            self.add_part(place.end..place.end, WorkContent::Remark(Remark::bare(ending)));
        }
    }
}
