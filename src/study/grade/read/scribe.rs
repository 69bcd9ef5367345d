//! Going through the lines of a file of answers, and writing down what each entry adds to the work.

use super::arrow::Arrow;
use super::braces;
use super::entry::Entry;
use super::letters::{Passage, Passages};
use super::lines::{Kind, Line};
use super::phrases::Phrases;
use super::remark::{self, Opening};
use super::statement::{Chain, Judged, Statement, Stop};
use super::trees::{Labels, Open, Reference};
use crate::limits::ENTRY_LINES;
use crate::rules::Rule;
use crate::study::grade::mistake::Mistake;
use crate::study::grade::work::{
    Citation, Condition, Configuration, Content, Joint, Link, Node, NodeId, Part, Remark, Said, Steps, Tree,
};
use crate::syntax::{JudgmentId, Purpose, Result, Span, scan};

pub struct Scribe<'a> {
    pub(super) phrases: Phrases<'a>,
    pub parts: Vec<Part>,
    pub nodes: Vec<Node>,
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
    /// The term before the latest link, and the margin of that link's line.
    before_link: Option<(Configuration, usize)>,

    // What `trees.rs` keeps.
    pub(super) open: Vec<Open>,
    /// The paragraph has its premises first, so its indentation says nothing.
    pub(super) is_flat: bool,
    /// Side conditions on lines of their own, for the next judgment.
    pub(super) loose_conditions: Vec<Condition>,
    next_name: Option<String>,
    pub(super) labels: Labels,
    pub(super) references: Vec<Reference>,
    pub(super) stretch: usize,
    /// Spaces, in which a wrapped cell of a drawing is laid to be read.
    pub(super) scratch: String,
}

/// How many lines after the first are deeper than it by at least so much.
fn deeper_lines(lines: &[Line], columns: usize) -> usize {
    let is_deeper = |line: &&Line| line.is_text() && !line.follows_gap && line.margin >= lines[0].margin + columns;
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
            before_link: None,
            open: Vec::new(),
            is_flat: false,
            loose_conditions: Vec::new(),
            next_name: None,
            labels: Labels::default(),
            references: Vec::new(),
            stretch: 0,
            scratch: String::new(),
        }
    }

    pub fn read(&mut self, mut lines: &[Line]) -> Result<()> {
        while let Some(line) = lines.first() {
            self.joint = self.joint.max(line.joint);
            if line.starts_stretch() {
                self.stretch += 1;
                self.open.clear();
                self.dangling = None;
                self.is_later_step = matches!(line.kind, Kind::Step { is_first: false, .. });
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
    fn has_premises_first(&self, lines: &[Line]) -> bool {
        let rest =
            lines[1..].iter().take_while(|line| line.is_text() && !line.follows_gap && line.joint < Joint::Titled);
        let is_shallower = rest.last().is_some_and(|last| last.indent + 1 < lines[0].indent && lines[0].margin > 0);
        is_shallower
            && self.open.is_empty()
            && self.phrases.judged(lines[0].span.clone()).is_some_and(|judged| !judged.citation.is_empty())
    }

    /// Takes the first of the lines, with those that belong to it, and says how many that is.
    fn take(&mut self, lines: &[Line]) -> Result<usize> {
        let line = &lines[0];
        match &line.kind {
            Kind::Heading => {
                self.is_trace = true;
                self.about = None;
                Ok(1 + deeper_lines(lines, WRAPPED))
            }
            Kind::Step { is_first, rule } => {
                let citation = rule.clone().map(|rule| self.phrases.citation(rule)).unwrap_or_default();
                self.add_part(line.span.clone(), Content::StepTitle { is_first: *is_first, citation });
                let is_wrapped =
                    lines.get(1).is_some_and(|next| self.phrases.text[next.span.clone()].ends_with("derivations"));
                Ok(1 + usize::from(is_wrapped))
            }
            Kind::Drawing(cells) => {
                self.open.clear();
                self.drawing(cells).map(|()| 1)
            }
            Kind::Text if line.span.is_empty() => Ok(1),
            Kind::Text => self.text(lines),
        }
    }

    fn text(&mut self, lines: &[Line]) -> Result<usize> {
        let line = &lines[0];
        let text = &self.phrases.text[line.span.clone()];
        if text.starts_with("renamed ") && line.margin > 0 && !self.parts.is_empty() {
            return Ok(1 + deeper_lines(lines, 1));
        } else if let Some(opening) = remark::opening(&self.phrases, line.span.clone()) {
            return self.remark(opening, lines);
        } else if let Some(found) = text.strip_prefix("type ").filter(|_| self.is_trace && self.about.is_none()) {
            return self.remark(Opening::of(Said::Typed, line.span.end - found.len()), lines);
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

    fn entry(&mut self, lines: &[Line]) -> Result<usize> {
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
    fn rest_of_line(&mut self, lines: &[Line], start: usize) -> Result<usize> {
        if start >= lines[0].span.end {
            return Ok(1);
        }
        let mut shortened: Vec<_> = lines.iter().take_while(|line| line.is_text()).take(ENTRY_LINES).cloned().collect();
        shortened[0].span.start = start;
        shortened[0].has_title = true;
        self.entry(&shortened)
    }

    /// How many lines are written with braces, if the first is.
    fn braced_lines(&self, lines: &[Line]) -> Option<usize> {
        let is_more = |line: &&Line| line.is_text() && line.joint < Joint::Titled;
        let up_to = |most: usize| 1 + lines[1..].iter().take(most).take_while(is_more).count();
        let near = lines[0].span.start..lines[up_to(ENTRY_LINES) - 1].span.end;
        if self.joint == Joint::Adjacent || !self.phrases.text[near.clone()].contains(['{', '?']) {
            return None;
        }
        let quiet = self.phrases.quietly();
        let (judgment, is_on_same_line) =
            quiet.with_reader(&near, |reader| Ok(braces::start(reader, near.clone()))).ok()??;
        let count = up_to(usize::MAX);
        // In an outline, the next line may start with a context in braces. But an outline ends with the name of a rule.
        let ends_with_brace =
            self.phrases.text[lines[count - 1].span.clone()].trim_end_matches([';', ' ']).ends_with('}');
        let starts_here = judgment.end <= lines[0].span.end || quiet.claim(judgment).is_ok();
        (starts_here && (is_on_same_line || ends_with_brace)).then_some(count)
    }

    /// Where the work starts, if the first line has a caption such as `Solution:` before it.
    fn after_caption(&self, lines: &[Line]) -> Option<usize> {
        let span = &lines[0].span;
        let start = self.phrases.after_caption(span.clone()).filter(|_| !lines[0].has_title)?;
        let statement = self.phrases.statement(start..span.end)?;
        let is_work = statement.is_closed() || matches!(statement, Statement::Chain(_)) && statement.arrows() > 0;
        (is_work || self.starts_with_arrow(lines.get(1))).then_some(start)
    }

    fn starts_with_arrow(&self, line: Option<&Line>) -> bool {
        line.is_some_and(|line| line.is_text() && self.phrases.arrow_at(line.span.clone()).is_some())
    }

    /// Such a line is no term, though an arrow may follow it. Before the work, it may even have one of its own.
    fn is_sentence(&self, line: &Line) -> bool {
        let text = &self.phrases.text[line.span.clone()];
        let starts_so = self.phrases.starts_as_sentence(line.span.clone());
        if !self.parts.is_empty() && self.joint < Joint::Titled {
            return (starts_so || text.ends_with(':')) && self.phrases.is_wordy(line.span.clone());
        }
        let is_plain =
            |word: &str| word.len() > 1 && word.chars().all(char::is_alphabetic) && !self.phrases.is_known(word);
        let words = if line.has_title { 2 } else { 3 };
        text.starts_with(char::is_uppercase) && text.split(' ').take_while(|word| is_plain(word)).count() >= words
    }

    fn is_prose(&self, entry: &Entry, lines: &[Line], is_premise: bool) -> bool {
        let is_bare = entry.statement.as_ref().is_none_or(|statement| match statement {
            Statement::Judged(_) => !statement.is_closed() && entry.lines == 1,
            Statement::Chain(_) => statement.arrows() == 0 && !statement.is_closed(),
        });
        let next = lines.get(entry.lines);
        let is_ending = |next: &Line| self.is_trace && remark::opening(&self.phrases, next.span.clone()).is_some();
        let is_followed = self.starts_with_arrow(next) || next.is_some_and(is_ending);
        let is_set =
            lines[0].has_title && entry.statement.is_none() && self.phrases.starts_as_sentence(lines[0].span.clone());
        let is_condition =
            is_premise && self.phrases.text[lines[0].span.clone()].contains(['<', '>', '≤', '≥', '≠', '∉']);
        let is_wordy = is_set || self.phrases.is_wordy(lines[0].span.clone());
        is_bare
            && is_wordy
            && !is_followed
            && !is_condition
            && self.dangling.is_none()
            && (!is_premise || self.phrases.condition(lines[0].span.clone()).formula.is_err())
    }

    fn remark(&mut self, opening: Opening, lines: &[Line]) -> Result<usize> {
        let wrapped = deeper_lines(lines, WRAPPED);
        let is_answer = opening.said == Said::Result;
        let remark = self.phrases.remark(&opening, lines[wrapped].span.end, self.about);
        let has_work_above = !self.parts.is_empty() && self.joint < Joint::Titled;
        // `Answer:` may also introduce the work.
        let has_terms = remark.as_ref().is_ok_and(|remark| !remark.terms.is_empty());
        if is_answer && !self.is_trace && (!has_work_above || !has_terms || self.starts_with_arrow(lines.get(1))) {
            let start = scan::trim(self.phrases.text, opening.rest..lines[0].span.end).start;
            return self.rest_of_line(lines, start);
        }
        if !has_work_above && !self.is_trace {
            self.prose.push(lines[0].span.clone());
            return Ok(1);
        }
        self.add_part(lines[0].span.clone(), Content::Remark(remark?));
        self.open.clear();
        let is_explained =
            self.is_trace && (self.about.is_some() || !matches!(opening.said, Said::Typed | Said::IllTyped));
        Ok(1 + if is_explained { deeper_lines(lines, 1) } else { wrapped })
    }

    pub(super) fn add_part(&mut self, place: Span, content: Content) {
        self.parts.push(Part { place, joint: std::mem::take(&mut self.joint), content });
    }

    pub fn add_mistake(&mut self, mistake: Mistake) {
        self.parts.push(Part {
            place: mistake.place.clone(),
            joint: Joint::Titled,
            content: Content::Mistake(mistake),
        });
    }

    pub(super) fn note_passage(&mut self, passage: Passage) {
        let is_first = !self.is_later_step && (self.joint > Joint::Adjacent || self.passages.first.is_empty());
        if is_first { &mut self.passages.first } else { &mut self.passages.later }.push(passage);
    }

    fn note_configuration(&mut self, configuration: &Configuration, is_target: bool) {
        let Some((judgment, _)) = configuration.readings.first() else { return };
        let passage = Passage::Configuration(configuration.place.clone(), *judgment);
        self.about = Some(*judgment);
        if is_target { self.passages.later.push(passage) } else { self.note_passage(passage) }
    }

    pub(super) fn add_root(&mut self, root: NodeId, place: Span, as_link: Option<Box<(Configuration, Link)>>) {
        if let Some(name) = self.next_name.take() {
            self.label(name, root);
        }
        self.about = Some(self.nodes[root].claim.judgment);
        self.add_part(place, Content::Tree(Tree { root, stands_alone: false, as_link }));
    }

    /// Whether a deeper entry is no premise, but goes on with a sequence or derives the very step above it.
    fn is_next_step(&self, entry: &Entry, parent: NodeId) -> bool {
        let is_line_of_sequence = matches!(self.parts.last(), Some(Part { content: Content::Tree(tree), .. })
            if tree.root == parent && tree.as_link.is_some() && self.nodes[parent].premises.is_empty());
        let (above, language) = (&self.nodes[parent].claim, self.phrases.language());
        match &entry.statement {
            Some(Statement::Chain(chain)) => chain.first.is_none(),
            Some(Statement::Judged(Judged { claim, .. }))
                if is_line_of_sequence && claim.judgment == above.judgment =>
            {
                let form = language.judgment(claim.judgment);
                let goes_on = form.is_step() && claim.terms[..form.inputs] == form.after(&above.terms);
                claim == above || (goes_on && !self.needs_step(&self.nodes[parent].citation))
            }
            _ => false,
        }
    }

    /// Whether the one rule that is cited has a step among its premises.
    fn needs_step(&self, citation: &Citation) -> bool {
        let language = self.phrases.language();
        let [name] = &citation.rules[..] else { return false };
        let mut premises = language.rules.iter().filter(|rule| rule.is_named(name)).flat_map(Rule::claims);
        premises.any(|premise| language.judgment(premise.judgment).is_step())
    }

    /// Makes a judgment of the step before, if this entry is a premise of it.
    fn link_as_parent(&mut self, entry: &Entry, line: &Line) -> Option<NodeId> {
        let Some(Statement::Judged(judged)) = entry.statement.as_ref().filter(|own| own.is_closed()) else {
            return None;
        };
        let (before, margin) =
            self.before_link.as_ref().filter(|(_, margin)| line.margin > *margin && !line.follows_gap)?;
        let Some(Part { content: Content::Link(link), .. }) = self.parts.last() else { return None };
        let claim = self.phrases.claim_of(before, link).filter(|claim| *claim != judged.claim)?;
        let is_step = self.phrases.language().judgment(judged.claim.judgment).is_step();
        if link.citation.rules.len() != 1 || (is_step && !self.needs_step(&link.citation)) {
            return None;
        }
        let (place, margin) = (link.target.place.clone(), *margin);
        let step = Judged { body: place.clone(), claim, citation: link.citation.clone(), failure: None, said: None };
        self.joint = self.parts.pop()?.joint;
        let node = self.add_node(place.clone(), step, None);
        self.add_root(node, place, None);
        self.open(node, &Line { margin, indent: margin, ..Line::default() });
        Some(node)
    }

    fn premise(&mut self, entry: Entry, parent: NodeId, line: &Line) -> Result<()> {
        let cited = self.phrases.after_by(entry.span.clone());
        let judged = match entry.statement {
            Some(Statement::Judged(judged)) => Some(judged),
            Some(Statement::Chain(chain)) => self.phrases.judged_of(chain, entry.span.clone()),
            None => None,
        };
        if judged.as_ref().is_none_or(|judged| judged.citation.is_empty() && judged.failure.is_none()) {
            let condition =
                self.phrases.condition(entry.span.start..cited.as_ref().map_or(entry.span.end, |cited| cited.start));
            let is_claim = self.phrases.looks_like_claim(entry.span.clone());
            if condition.formula.is_ok() || (judged.is_none() && cited.is_none() && !is_claim) {
                self.nodes[parent].citation.conditions.push(condition);
                return Ok(());
            }
        }
        let judged = judged.ok_or_else(|| self.phrases.why_unreadable(entry.span.clone(), true))?;
        let node = self.add_node(entry.span, judged, Some(parent));
        self.open(node, line);
        Ok(())
    }

    fn root(&mut self, entry: Entry, lines: &[Line]) -> Result<()> {
        self.open.clear();
        if self.is_loose_condition(&entry, lines) {
            self.loose_conditions.push(self.phrases.condition(entry.span));
            return Ok(());
        }
        let margin = lines[..entry.lines].iter().map(|line| line.margin).min().unwrap_or(0);
        match entry.statement {
            Some(Statement::Judged(judged)) => self.judged_root(judged, entry.span, &lines[0], margin),
            Some(Statement::Chain(chain)) => self.chain(chain, margin),
            None => return Err(self.phrases.why_unreadable(entry.span, false)),
        }
        Ok(())
    }

    /// In a list with its premises first, a side condition stands on a line before its rule.
    fn is_loose_condition(&self, entry: &Entry, lines: &[Line]) -> bool {
        let has_step =
            self.phrases.arrows(entry.span.clone()).first().is_some_and(|arrow| arrow.span.start == entry.span.start);
        let is_judged = matches!(entry.statement, Some(Statement::Judged(_)));
        let Some(next) = lines.get(entry.lines).filter(|next| next.is_text() && next.joint < Joint::Titled) else {
            return false;
        };
        !has_step
            && !is_judged
            && entry.statement.as_ref().is_none_or(|statement| !statement.is_closed())
            && self.phrases.quietly().formula(entry.span.clone()).is_some_and(|formula| formula.is_ok())
            && self.phrases.judged(next.span.clone()).is_some_and(|judged| !judged.citation.is_empty())
    }

    fn judged_root(&mut self, judged: Judged, span: Span, line: &Line, margin: usize) {
        let purpose = self.phrases.language().judgment(judged.claim.judgment).purpose;
        let may_be_link = matches!(purpose, Purpose::Step | Purpose::Run | Purpose::Substitution);
        let mut as_link = None;
        if may_be_link
            && let Some(Chain { first: Some(first), mut links, dangling: None }) = self.phrases.chain(span.clone())
            && let (Some((arrow, stop)), true) = (links.pop(), links.is_empty())
        {
            self.note_configuration(&first.configuration, false);
            self.note_configuration(&stop.configuration, true);
            self.before_link = Some((stop.configuration.clone(), margin));
            as_link = Some(Box::new((first.configuration, stop.after(arrow))));
        } else {
            self.note_passage(Passage::Claim(judged.body.clone()));
        }
        let said = judged.said;
        let node = self.add_node(span.clone(), judged, None);
        self.add_root(node, span.clone(), as_link);
        self.open(
            node,
            &Line { margin, indent: if margin < line.margin { margin } else { line.indent }, ..line.clone() },
        );
        self.add_said(said, span);
    }

    fn add_said(&mut self, said: Option<Said>, place: Span) {
        if let Some(said) = said {
            self.add_part(place.end..place.end, Content::Remark(Remark::bare(said)));
        }
    }

    fn chain(&mut self, Chain { first, links, dangling }: Chain, margin: usize) {
        let mut waiting = self.dangling.take();
        if let Some(first) = first {
            match waiting.take().or_else(|| self.implied_arrow(&first)) {
                Some(arrow) => self.link(arrow, first, margin),
                None => self.start(first),
            }
        }
        for (mut arrow, stop) in links {
            // The arrow is written at the end of one line, and again at the start of the next.
            if let Some(again) = waiting.take() {
                arrow.citation.append(again.citation);
            }
            self.link(arrow, stop, margin);
        }
        self.dangling = dangling;
    }

    /// A term that names a rule and follows another is a step, though it has no arrow.
    fn implied_arrow(&self, stop: &Stop) -> Option<Arrow> {
        let follows_term = matches!(self.parts.last()?.content, Content::Start(_) | Content::Link(_));
        let is_step = follows_term && self.joint == Joint::Adjacent && !stop.citation.is_empty();
        is_step.then(|| self.phrases.usual_arrow(stop.configuration.place.clone(), Steps::One))
    }

    fn start(&mut self, Stop { configuration, citation, said }: Stop) {
        let place = configuration.place.clone();
        self.note_configuration(&configuration, false);
        self.early_citation = citation;
        self.before_link = None;
        self.add_part(place.clone(), Content::Start(configuration));
        self.add_said(said, place);
    }

    fn link(&mut self, mut arrow: Arrow, stop: Stop, margin: usize) {
        let (place, said) = (stop.configuration.place.clone(), stop.said);
        self.note_configuration(&stop.configuration, true);
        self.before_link = match self.parts.last().map(|part| &part.content) {
            Some(Content::Start(before) | Content::Link(Link { target: before, .. })) => Some((before.clone(), margin)),
            _ => self.before_link.take().map(|(before, _)| (before, margin)),
        };
        arrow.citation.append(std::mem::take(&mut self.early_citation));
        self.add_part(place.clone(), Content::Link(stop.after(arrow)));
        self.add_said(said, place);
    }
}
