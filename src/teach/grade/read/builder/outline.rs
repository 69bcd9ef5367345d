//! Whether an entry is a premise of the line above it, or stands by itself.

use super::state::{LinkStart, Scribe};
use crate::syntax::{Purpose, Result, Span};
use crate::teach::endings::{Medium, StatedEnding};
use crate::teach::grade::read::entry::AnswerEntry;
use crate::teach::grade::read::letters::Passage;
use crate::teach::grade::read::lines::AnswerLine;
use crate::teach::grade::read::remark;
use crate::teach::grade::read::statement::{AnswerStatement, Chain, Judged};
use crate::teach::grade::work::{Citation, Joint, WorkContent, WorkPart, WrittenNode, WrittenNodeId};

impl Scribe<'_> {
    /// Whether a deeper entry is no premise, but goes on with a sequence or derives the very step above it.
    pub(super) fn is_next_step(&self, entry: &AnswerEntry, parent: WrittenNodeId) -> bool {
        let is_line_of_sequence = matches!(self.parts.last(), Some(WorkPart { content: WorkContent::Tree(tree), .. })
            if tree.root == parent && tree.as_link.is_some() && self.nodes[parent].premises.is_empty());
        let above = &self.nodes[parent].claim;
        let language = self.phrases.language();
        match &entry.statement {
            Some(AnswerStatement::Chain(chain)) => chain.first.is_none(),
            Some(AnswerStatement::Judged(Judged { claim, .. }))
                if is_line_of_sequence && claim.judgment == above.judgment =>
            {
                let form = language.judgment(claim.judgment);
                let goes_on = form.is_step() && claim.terms[..form.inputs] == form.after(&above.terms);
                let WrittenNode { place, citation, .. } = &self.nodes[parent];
                let is_like_tree = citation.rules.len() == 1 && !self.phrases.text[place.clone()].contains('\n');
                claim == above || (goes_on && !is_like_tree && !self.needs_step(citation))
            }
            _ => false,
        }
    }

    /// Whether the one rule that is cited has a step among its premises.
    fn needs_step(&self, citation: &Citation) -> bool {
        let language = self.phrases.language();
        let [name] = &citation.rules[..] else { return false };
        let mut premises = language.rules_named(name).into_iter().flat_map(|rule| language.rules[rule].claims());
        premises.any(|premise| language.judgment(premise.judgment).is_step())
    }

    /// If this entry is a premise of the step above it, turns that step into the root of a tree.
    pub(super) fn link_as_parent(&mut self, entry: &AnswerEntry, line: &AnswerLine) -> Option<WrittenNodeId> {
        let closed = entry.statement.as_ref().filter(|statement| statement.is_closed());
        let Some(AnswerStatement::Judged(judged)) = closed else { return None };
        let LinkStart { before, margin } =
            self.latest_link.as_ref().filter(|link| line.margin > link.margin && !line.follows_gap)?;
        let Some(WorkPart { content: WorkContent::Link(link), .. }) = self.parts.last() else { return None };
        let claim = self.phrases.claim_of(before, link).filter(|claim| *claim != judged.claim)?;
        let is_step = self.phrases.language().judgment(judged.claim.judgment).is_step();
        if link.citation.rules.len() != 1 || (is_step && !self.needs_step(&link.citation)) {
            return None;
        }
        let place = link.target.place.clone();
        let margin = *margin;
        let step = Judged::new(place.clone(), claim, link.citation.clone());
        self.joint = self.parts.pop()?.joint;
        let node = self.add_node(place.clone(), step, None);
        self.add_root(node, place, None);
        self.open(node, &AnswerLine { margin, indent: margin, ..AnswerLine::default() });
        Some(node)
    }

    pub(super) fn premise(&mut self, entry: AnswerEntry, parent: WrittenNodeId, line: &AnswerLine) -> Result<()> {
        let by = self.phrases.after_by(entry.span.clone());
        let judged = entry.statement.and_then(|statement| self.phrases.judged_of(statement, entry.span.clone()));
        if judged.as_ref().is_none_or(Judged::is_bare) {
            let condition = self.phrases.condition(entry.span.start..by.as_ref().map_or(entry.span.end, |by| by.start));
            let is_claim = self.phrases.looks_like_claim(entry.span.clone());
            if condition.formula.is_ok() || (judged.is_none() && by.is_none() && !is_claim) {
                self.nodes[parent].citation.conditions.push(condition);
                return Ok(());
            }
        }
        let judged = judged.ok_or_else(|| self.phrases.why_unreadable(entry.span.clone(), true))?;
        let node = self.add_node(entry.span, judged, Some(parent));
        self.open(node, line);
        Ok(())
    }

    pub(super) fn root(&mut self, entry: AnswerEntry, lines: &[AnswerLine]) -> Result<()> {
        self.open.clear();
        if self.is_loose_condition(&entry, lines) {
            self.loose_conditions.push(self.phrases.condition(entry.span));
            return Ok(());
        }
        let margin = lines[..entry.lines].iter().map(|line| line.margin).min().unwrap_or(0);
        let (statement, span, ending) = match entry.statement {
            Some(statement) => (statement, entry.span, None),
            None => self
                .before_informal_remark(&entry.span)
                .ok_or_else(|| self.phrases.why_unreadable(entry.span, false))?,
        };
        match statement {
            AnswerStatement::Judged(judged) => self.judged_root(judged, span.clone(), &lines[0], margin),
            AnswerStatement::Chain(chain) => self.chain(chain, margin),
        }
        self.add_ending(ending, span);
        Ok(())
    }

    /// The last reading to try, that of `succ true is blocked`. No term and no prose is lost to such words in this way.
    fn before_informal_remark(&self, span: &Span) -> Option<(AnswerStatement, Span, Option<StatedEnding>)> {
        let found =
            remark::at_end(&self.phrases, span.clone(), Medium::UnreadableLine).filter(|found| found.is_sure)?;
        let statement = self.phrases.statement_or_chain(found.before.clone(), self.dangling.is_some())?;
        Some((statement, found.before, Some(found.ending)))
    }

    /// In a list with its premises first, a side condition stands on a line before its rule.
    fn is_loose_condition(&self, entry: &AnswerEntry, lines: &[AnswerLine]) -> bool {
        let has_step =
            self.phrases.arrows(entry.span.clone()).first().is_some_and(|arrow| arrow.span.start == entry.span.start);
        let is_judged = matches!(entry.statement, Some(AnswerStatement::Judged(_)));
        let Some(next) = lines.get(entry.lines).filter(|next| next.is_text() && next.joint < Joint::Titled) else {
            return false;
        };
        !has_step
            && !is_judged
            && entry.statement.as_ref().is_none_or(|statement| !statement.is_closed())
            && self.phrases.quietly().formula(entry.span.clone()).is_some_and(|formula| formula.is_ok())
            && self.phrases.judged(next.span.clone()).is_some_and(|judged| !judged.citation.is_empty())
    }

    fn judged_root(&mut self, judged: Judged, span: Span, line: &AnswerLine, margin: usize) {
        let purpose = self.phrases.language().judgment(judged.claim.judgment).purpose;
        let may_be_link = matches!(purpose, Purpose::Step | Purpose::Run | Purpose::Substitution);
        let mut as_link = None;
        if may_be_link
            && let Some(Chain { first: Some(first), mut links, dangling: None }) = self.phrases.chain(span.clone())
            && let (Some((arrow, stop)), true) = (links.pop(), links.is_empty())
        {
            self.note_configuration(&first.configuration, false);
            self.note_configuration(&stop.configuration, true);
            self.latest_link = Some(LinkStart { before: stop.configuration.clone(), margin });
            as_link = Some(Box::new((first.configuration, stop.after(arrow))));
        } else {
            self.note_passage(Passage::Claim(judged.body.clone()));
        }
        let ending = judged.ending;
        let node = self.add_node(span.clone(), judged, None);
        self.add_root(node, span.clone(), as_link);
        let indent = if margin < line.margin { margin } else { line.indent };
        self.open(node, &AnswerLine { margin, indent, ..line.clone() });
        self.add_ending(ending, span);
    }
}
