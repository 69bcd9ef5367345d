//! Whether an entry is a premise of the line above it, or stands by itself.

use super::state::{LinkStart, WorkBuilder};
use crate::syntax::{Purpose, Result, Span};
use crate::teach::endings::Medium;
use crate::teach::grade::read::entry::AnswerEntry;
use crate::teach::grade::read::letters::Passage;
use crate::teach::grade::read::lines::AnswerLine;
use crate::teach::grade::read::remark;
use crate::teach::grade::read::statement::{AnswerStatement, Chain, CitedClaim};
use crate::teach::grade::work::{Boundary, Citation, WorkContent, WorkPart, WrittenNode, WrittenNodeId};

impl WorkBuilder<'_> {
    /// Whether a deeper entry is no premise, but goes on with a sequence or derives the very step above it.
    pub(super) fn is_next_step(&self, entry: &AnswerEntry, parent: WrittenNodeId) -> bool {
        let is_line_of_sequence = matches!(self.parts.last(), Some(WorkPart { content: WorkContent::Tree(tree), .. })
            if tree.root == parent && tree.as_link.is_some() && self.nodes[parent].premises.is_empty());
        let above = &self.nodes[parent].claim;
        let language = self.phrases.language();
        match &entry.statement {
            Some(AnswerStatement::Chain(chain)) => chain.first.is_none(),
            Some(AnswerStatement::Claim(CitedClaim { claim, .. }))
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
        let Some(AnswerStatement::Claim(cited)) = closed else { return None };
        let LinkStart { before, margin } =
            self.latest_link.as_ref().filter(|link| line.margin > link.margin && !line.follows_gap)?;
        let Some(WorkPart { content: WorkContent::Link(link), .. }) = self.parts.last() else { return None };
        let claim = self.phrases.claim_of(before, link).filter(|claim| *claim != cited.claim)?;
        let is_step = self.phrases.language().judgment(cited.claim.judgment).is_step();
        if link.citation.rules.len() != 1 || (is_step && !self.needs_step(&link.citation)) {
            return None;
        }
        let place = link.target.place.clone();
        let margin = *margin;
        let step = CitedClaim::new(place.clone(), claim, link.citation.clone());
        self.boundary = self.parts.pop()?.boundary;
        let node = self.add_node(place.clone(), step, None);
        self.add_root(node, place, None);
        self.open(node, &AnswerLine { margin, indent: margin, ..AnswerLine::default() });
        Some(node)
    }

    pub(super) fn premise(&mut self, entry: AnswerEntry, parent: WrittenNodeId, line: &AnswerLine) -> Result<()> {
        let by = self.phrases.after_by(entry.span.clone());
        let cited = entry.statement.and_then(|statement| self.phrases.as_claim(statement, entry.span.clone()));
        if cited.as_ref().is_none_or(CitedClaim::is_bare) {
            let condition = self.phrases.condition(entry.span.start..by.as_ref().map_or(entry.span.end, |by| by.start));
            let is_claim = self.phrases.looks_like_claim(entry.span.clone());
            if condition.formula.is_ok() || (cited.is_none() && by.is_none() && !is_claim) {
                self.nodes[parent].citation.conditions.push(condition);
                return Ok(());
            }
        }
        let cited = cited.ok_or_else(|| self.phrases.why_unreadable(entry.span.clone(), true))?;
        let node = self.add_node(entry.span, cited, Some(parent));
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
        let Some(statement) = entry.statement else { return self.with_informal_remark(entry.span, &lines[0], margin) };
        self.add_statement(statement, entry.span, &lines[0], margin);
        Ok(())
    }

    fn add_statement(&mut self, statement: AnswerStatement, span: Span, line: &AnswerLine, margin: usize) {
        match statement {
            AnswerStatement::Claim(cited) => self.claim_as_root(cited, span, line, margin),
            AnswerStatement::Chain(chain) => self.chain(chain, margin),
        }
    }

    /// The last reading to try, that of `succ true is blocked`. No term and no prose is lost to such words in this way.
    fn with_informal_remark(&mut self, span: Span, line: &AnswerLine, margin: usize) -> Result<()> {
        let phrases = self.phrases;
        let [formal, found] =
            [Medium::File, Medium::UnreadableLine].map(|it| remark::at_end(&phrases, span.clone(), it));
        let found = found.filter(|found| found.is_sure && formal.is_none_or(|formal| formal.before != found.before));
        let read =
            found.and_then(|it| Some((phrases.statement_or_chain(it.before.clone(), self.dangling.is_some())?, it)));
        let (statement, found) = read.ok_or_else(|| phrases.why_unreadable(span, false))?;
        self.add_statement(statement, found.before.clone(), line, margin);
        self.add_ending(Some(found.ending), found.before);
        Ok(())
    }

    /// In a list with its premises first, a side condition stands on a line before its rule.
    fn is_loose_condition(&self, entry: &AnswerEntry, lines: &[AnswerLine]) -> bool {
        let has_step =
            self.phrases.arrows(entry.span.clone()).first().is_some_and(|arrow| arrow.span.start == entry.span.start);
        let is_claim = matches!(entry.statement, Some(AnswerStatement::Claim(_)));
        let Some(next) = lines.get(entry.lines).filter(|next| next.is_text() && next.boundary < Boundary::Title) else {
            return false;
        };
        !has_step
            && !is_claim
            && entry.statement.as_ref().is_none_or(|statement| !statement.is_closed())
            && self.phrases.quietly().formula(entry.span.clone()).is_some_and(|formula| formula.is_ok())
            && self.phrases.cited_claim(next.span.clone()).is_some_and(|cited| !cited.citation.is_empty())
    }

    fn claim_as_root(&mut self, cited: CitedClaim, span: Span, line: &AnswerLine, margin: usize) {
        let purpose = self.phrases.language().judgment(cited.claim.judgment).purpose;
        let may_be_link = matches!(purpose, Purpose::Step | Purpose::Run | Purpose::Substitution);
        let mut as_link = None;
        if may_be_link
            && let Some(Chain { first: Some(first), mut links, dangling: None }) = self.phrases.chain(span.clone())
            && let (Some((arrow, term)), true) = (links.pop(), links.is_empty())
        {
            self.note_configuration(&first.configuration, false);
            self.note_configuration(&term.configuration, true);
            self.latest_link = Some(LinkStart { before: term.configuration.clone(), margin });
            as_link = Some(Box::new((first.configuration, term.after(arrow))));
        } else {
            self.note_passage(Passage::Claim(cited.body.clone()));
        }
        let ending = cited.ending;
        let node = self.add_node(span.clone(), cited, None);
        self.add_root(node, span.clone(), as_link);
        let indent = if margin < line.margin { margin } else { line.indent };
        self.open(node, &AnswerLine { margin, indent, ..line.clone() });
        self.add_ending(ending, span);
    }
}
