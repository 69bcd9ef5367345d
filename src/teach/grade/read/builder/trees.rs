//! Putting judgments together as trees: by their indentation, by the bars between them, and by the names of parts.

use oxc_index::index_vec;
use rustc_hash::FxHashMap;

use super::state::{OpenJudgment, Reference, WorkBuilder};
use crate::syntax::lex::scan;
use crate::syntax::{Claim, Result, Span};
use crate::teach::grade::mistake::MistakeKind;
use crate::teach::grade::read::braces;
use crate::teach::grade::read::citation::{is_part_name, is_rule};
use crate::teach::grade::read::letters::Passage;
use crate::teach::grade::read::lines::drawing::DrawnCell;
use crate::teach::grade::read::lines::{AnswerLine, blank};
use crate::teach::grade::read::statement::CitedClaim;
use crate::teach::grade::work::{
    Citation, Justification, OneLineStep, WorkContent, WrittenNode, WrittenNodeId, WrittenNodes, WrittenTree,
};

/// `⋮ 12 rules`, or the dots alone.
fn is_elision(text: &str) -> bool {
    let rest = ["⋮", ":", "…", "..."].into_iter().find_map(|dots| text.strip_prefix(dots));
    rest.is_some_and(|rest| rest.is_empty() || rest.ends_with(" rule") || rest.ends_with(" rules"))
}

impl WorkBuilder<'_> {
    pub(super) fn add_node(&mut self, place: Span, cited: CitedClaim, parent: Option<WrittenNodeId>) -> WrittenNodeId {
        let CitedClaim { claim, mut citation, failure, .. } = cited;
        let node = self.nodes.next_idx();
        let is_reference = citation.rules.is_empty() && citation.references.len() == 1;
        for name in citation.references.clone() {
            self.refer(node, 0, name, citation.place.clone());
        }
        if citation.rules.is_empty() {
            citation.place = place.clone();
        }
        citation.conditions.append(&mut self.loose_conditions);
        let claim = Claim { judgment: self.phrases.language().claimed(claim.judgment), ..claim };
        let justification = if is_reference { Justification::Reference } else { Justification::Rule };
        let premises = Vec::new();
        self.nodes.push(WrittenNode { place, claim, citation, premises, halt: None, justification, failure });
        if let Some(parent) = parent {
            self.nodes[parent].premises.push(node);
        }
        node
    }

    pub(super) fn add_root(&mut self, root: WrittenNodeId, place: Span, as_link: Option<Box<OneLineStep>>) {
        if let Some(name) = self.next_name.take() {
            self.label(name, root);
        }
        self.judgment_above = Some(self.nodes[root].claim.judgment);
        self.add_part(place, WorkContent::Tree(WrittenTree { root, stands_alone: false, as_link }));
    }

    fn refer(&mut self, node: WrittenNodeId, index: usize, name: String, place: Span) {
        self.references.push(Reference { node, index, name, place, section: self.section });
    }

    pub(super) fn label(&mut self, name: String, node: WrittenNodeId) {
        self.labels.entry(name).or_default().push((self.section, node));
    }

    /// Takes a `D1` or a `⋮` among the premises of a rule. Says whether the text is one of those.
    pub(super) fn add_placeholder(&mut self, span: Span, parent: WrittenNodeId) -> bool {
        let text = self.phrases.text[span.clone()].trim();
        if is_part_name(text) && !self.phrases.is_known(text) {
            self.refer(parent, self.nodes[parent].premises.len(), text.into(), span);
        } else if is_elision(text) {
            self.nodes[parent].justification = Justification::Elided;
        } else {
            return false;
        }
        true
    }

    /// The judgment of the outline that a line is a premise of.
    pub(super) fn parent_of(&mut self, line: &AnswerLine) -> Option<WrittenNodeId> {
        if line.is_chained
            && let Some(above) = self.open.pop_if(|above| above.indent == line.indent)
        {
            return Some(above.node);
        }
        while let Some(above) = self.open.last() {
            let is_marked = line.indent > line.margin;
            let is_deeper = match (above.indent > above.margin, is_marked) {
                // `10.` is wider than `9.`
                (true, true) if above.is_numbered && line.number.is_some() => line.indent > above.indent + 1,
                // Under `a)` a line may be indented just to stand below the text.
                (true, false) if line.indent <= above.indent => {
                    line.indent > above.margin && self.has_premises(above.node)
                }
                _ => line.indent > above.indent,
            };
            if is_deeper {
                return Some(above.node);
            }
            self.open.pop();
        }
        None
    }

    /// Whether the rule that a judgment names may have premises.
    fn has_premises(&self, node: WrittenNodeId) -> bool {
        let names = &self.nodes[node].citation.rules;
        let language = self.phrases.language();
        names.iter().flat_map(|name| language.rules_named(name)).any(|rule| !language.rules[rule].premises.is_empty())
    }

    /// Lets the deeper lines after this one be the premises of a node.
    pub(super) fn open(&mut self, node: WrittenNodeId, line: &AnswerLine) {
        if let Some(number) = &line.number {
            self.label(number.clone(), node);
        }
        if !self.ignores_indentation {
            let AnswerLine { margin, indent, .. } = *line;
            self.open.push(OpenJudgment { node, margin, indent, is_numbered: line.number.is_some() });
        }
    }

    pub(super) fn drawing(&mut self, cells: &[DrawnCell]) -> Result<()> {
        // A conclusion is made before its premises, and those from left to right.
        let mut above = vec![Vec::new(); cells.len()];
        let mut pending = Vec::new();
        for (index, cell) in cells.iter().enumerate() {
            match cell.below {
                Some(below) => above[below].push(index),
                None => pending.insert(0, (index, None)),
            }
        }
        while let Some((index, parent)) = pending.pop() {
            let Some(node) = self.cell(&cells[index], parent)? else { continue };
            above[index].sort_by_key(|&premise| std::cmp::Reverse(cells[premise].column));
            pending.extend(above[index].iter().map(|&premise| (premise, Some(node))));
        }
        Ok(())
    }

    fn cell(&mut self, cell: &DrawnCell, parent: Option<WrittenNodeId>) -> Result<Option<WrittenNodeId>> {
        let (Some(first), Some(last)) = (cell.pieces.first(), cell.pieces.last()) else {
            return Err(self.phrases.error(cell.bar.clone().unwrap_or_default(), "this bar has no judgment under it"));
        };
        let span = first.start..last.end;
        let is_leaf = cell.bar.is_none() && cell.pieces.len() == 1;
        if is_leaf && parent.is_some_and(|parent| self.add_placeholder(span.clone(), parent)) {
            return Ok(None);
        }
        // Other cells lie between the rows of a wrapped one, so it is copied into a blank text, at the same offsets.
        let mut alone = std::mem::take(&mut self.scratch);
        alone.push_str(&" ".repeat(span.end.saturating_sub(alone.len())));
        for piece in &cell.pieces {
            alone.replace_range(piece.clone(), &self.phrases.text[piece.clone()]);
        }
        let node = self.cell_in(&alone, cell, span, parent);
        for piece in &cell.pieces {
            blank(&mut alone, piece.clone());
        }
        self.scratch = alone;
        node
    }

    fn cell_in(
        &mut self,
        text: &str,
        cell: &DrawnCell,
        span: Span,
        parent: Option<WrittenNodeId>,
    ) -> Result<Option<WrittenNodeId>> {
        let phrases = self.phrases.with_text(text);
        let cited = phrases.statement(span.clone()).and_then(|statement| phrases.as_claim(statement, span.clone()));
        if cell.bar.is_none() && cited.as_ref().is_none_or(CitedClaim::is_bare) {
            let condition = phrases.condition(span.clone());
            let is_condition = condition.formula.is_ok() || cited.is_none();
            let is_sentence = || phrases.looks_like_prose(span.clone()) && phrases.starts_as_sentence(span.clone());
            if condition.formula.is_err() && is_sentence() {
                self.prose.push(span);
                return Ok(None);
            } else if let Some(parent) = parent.filter(|_| is_condition) {
                self.nodes[parent].citation.conditions.push(condition);
                return Ok(None);
            }
        }
        let Some(mut cited) = cited else { return Err(phrases.why_unreadable(span, true)) };
        if let Some(label) = &cell.label {
            cited.citation.append(self.phrases.citation(label.clone()));
        }
        if parent.is_none() && cell.pieces.len() == 1 {
            self.note_passage(Passage::Claim(cited.body.clone()));
        }
        let node = self.add_node(span.clone(), cited, parent);
        if let Some(name) = &cell.name {
            self.label(self.phrases.text[name.clone()].into(), node);
        }
        if parent.is_none() {
            self.add_root(node, span, None);
        }
        Ok(Some(node))
    }

    /// Reads a file that is written with braces.
    pub(super) fn braces(&mut self, span: Span) -> Result<()> {
        let derivations = self.phrases.with_reader(&span, |reader| braces::derivations(reader, span.clone()))?;
        for entries in derivations {
            let first = self.nodes.next_idx();
            for braces::BracedClaim { judgment, rule, parent } in entries {
                let place = judgment.start..rule.as_ref().unwrap_or(&judgment).end;
                let rules = rule.iter().map(|name| self.phrases.text[name.clone()].to_string()).collect();
                let citation = Citation { place: place.clone(), rules, ..Citation::default() };
                let claim = self.phrases.claim(judgment.clone())?;
                if parent.is_none() {
                    self.note_passage(Passage::Claim(judgment.clone()));
                }
                let cited = CitedClaim::new(judgment, claim, citation);
                let node = self.add_node(place, cited, parent.map(|parent| first + parent));
                if rule.is_none() {
                    self.nodes[node].justification = Justification::Postponed;
                }
            }
            let tree = WrittenTree { root: first, stands_alone: true, as_link: None };
            self.add_part(self.nodes[first].place.clone(), WorkContent::Tree(tree));
        }
        Ok(())
    }

    /// The name in `D1:` or `D1 =` at the start of a line, and where the rest starts.
    pub(super) fn part_name(&self, span: &Span) -> Option<(String, usize)> {
        let text = &self.phrases.text[span.clone()];
        let (name, rest) = text.split_once([':', '='])?;
        let is_name = is_part_name(name.trim_end()) && !self.phrases.is_known(name.trim_end());
        let rest = scan::trim(self.phrases.text, span.end - rest.len()..span.end);
        let is_of_judgment = !rest.is_empty() && self.phrases.cited_claim(span.clone()).is_some();
        (is_name && !is_of_judgment && !is_rule(self.phrases.language(), name))
            .then(|| (name.trim_end().into(), rest.start))
    }

    /// Makes the judgment that each reference names a premise. That judgment is then no longer a root.
    pub(super) fn resolve_references(&mut self) {
        let references = std::mem::take(&mut self.references);
        // Backwards, so that the first use of each name is the one that stays.
        let first_uses: FxHashMap<_, _> = references.iter().rev().map(|it| (&it.name, it.node)).collect();
        let mut used = index_vec![false; self.nodes.len()];
        for Reference { node, index, name, place, section } in references.iter().rev() {
            let labelled = self.labels.get(name).map_or(&[][..], Vec::as_slice);
            let (before, after) = labelled.split_at(labelled.partition_point(|(_, other)| other <= node));
            // A file that uses its first part before it writes it out does so with the others too.
            let looks_ahead = labelled.first().is_some_and(|(_, first)| first_uses[name] < *first);
            let sides = if looks_ahead { [after.first(), before.last()] } else { [before.last(), after.first()] };
            let near = sides.into_iter().flatten().find(|(other, _)| other == section);
            match near.or(before.last()) {
                Some(&(_, found)) => {
                    self.nodes[*node].premises.insert(*index, found);
                    used[found] = true;
                }
                None => {
                    self.add_mistake(MistakeKind::MissingPremise.mistake(place, format!("{name} is not written out")));
                    self.nodes[*node].justification = Justification::Postponed;
                }
            }
        }
        if let Some(node) = find_cycle(&self.nodes) {
            self.parts.clear();
            let detail = "this judgment is used in its own derivation";
            self.add_mistake(MistakeKind::MissingPremise.mistake(&self.nodes[node].place, detail));
        }
        self.parts.retain(|part| !matches!(&part.content, WorkContent::Tree(tree) if used[tree.root]));
    }
}

/// A node that lies on a cycle of premises, or above one: the first that Kahn's topological sort does not reach.
fn find_cycle(nodes: &WrittenNodes) -> Option<WrittenNodeId> {
    let mut users = index_vec![0; nodes.len()];
    for &premise in nodes.iter().flat_map(|node| &node.premises) {
        users[premise] += 1;
    }
    let mut free: Vec<_> = nodes.indices().filter(|&node| users[node] == 0).collect();
    while let Some(node) = free.pop() {
        for &premise in &nodes[node].premises {
            users[premise] -= 1;
            free.extend((users[premise] == 0).then_some(premise));
        }
    }
    users.position(|&count| count > 0)
}
