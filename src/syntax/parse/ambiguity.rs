//! The error for a text with two readings: both in brackets, and the mark that would settle it.

use super::chart::{Chart, ChartNodeId};
use crate::limits::deep;
use crate::syntax::table::{PhraseKind, Production, ProductionOrigin};
use crate::syntax::{Error, Reader, Text};

/// The columns in which a reading is quoted.
const QUOTED: usize = 100;

pub struct Ambiguity<'a> {
    pub reader: &'a Reader<'a>,
    pub chart: &'a Chart<'a>,
}

impl Ambiguity<'_> {
    /// The error for two readings of the same words.
    pub fn error(&self, one: ChartNodeId, other: ChartNodeId) -> Error {
        let [first, second] = [one, other].map(|id| Text::plain(self.bracketed(id)).clipped(QUOTED, "…"));
        let message = if first == second {
            let [one, other] = [one, other].map(|id| self.reader.describe(self.chart.kind_of(id)));
            format!("this is ambiguous: `{}` reads as {one} and as {other}", first.as_str())
        } else {
            format!("this is ambiguous: it reads as `{}` and as `{}`", first.as_str(), second.as_str())
        };
        self.reader.error(self.chart.span(one), message).help(self.advice(one, other))
    }

    /// The words of a reading, with parentheses around each part that has parts.
    fn bracketed(&self, id: ChartNodeId) -> String {
        let chart = self.chart;
        let source = self.reader.source;
        let span = self.chart.span(id);
        let is_group =
            |id| chart.production_of(id).is_some_and(|production| production.origin == ProductionOrigin::Parentheses);
        let mut text = String::new();
        let mut from = span.start;
        for &child in &chart.node(id).children {
            let inner = self.chart.span(child);
            let is_inside = from <= inner.start && inner.end <= span.end;
            if chart.node(child).children.is_empty() || !is_inside || text.len() > QUOTED {
                continue;
            }
            text += &source.written(from..inner.start);
            let part = deep(|| self.bracketed(child));
            text += &if is_group(id) || is_group(child) || inner == span { part } else { format!("({part})") };
            from = inner.end;
        }
        text += &source.written(from..span.end);
        text.split_whitespace().collect::<Vec<_>>().join(" ")
    }

    fn advice(&self, one: ChartNodeId, other: ChartNodeId) -> String {
        let (Some(one), Some(other)) = (self.chart.production_of(one), self.chart.production_of(other)) else {
            return "give one of the two categories of names a sign, as in `<name @>`".into();
        };
        let first = &one.written;
        let second = &other.written;
        let dangles = |short: &Production, long: &Production| {
            !short.longer.is_empty() && long.symbols.starts_with(&short.symbols)
        };
        let mark = match one.level.zip(other.level) {
            _ if dangles(one, other) || dangles(other, one) => {
                let short = if dangles(one, other) { first } else { second };
                format!("mark `{short}` with `right`, so that the nearest one is the longer form")
            }
            _ if one.symbols == other.symbols && first != second => return "two forms are written alike".into(),
            Some((left, right)) if left == right => {
                format!("mark the line of `{first}` with `left`, `right` or `none`")
            }
            Some(_) => format!("place one of `{first}` and `{second}` `tighter than` or `looser than` the other"),
            None => return "add parentheses".into(),
        };
        format!("add parentheses, or in the rule file {mark}")
    }
}

impl Reader<'_> {
    /// What a node of some kind is, in the words of the rule file.
    pub(super) fn describe(&self, kind: PhraseKind) -> String {
        let signature = self.signature;
        let sort = match kind {
            PhraseKind::Root(root) => {
                signature.constructor(root).map(|constructor| constructor.sort).or(signature.sort_admitting(root))
            }
            PhraseKind::Metavariable(sort) | PhraseKind::Map(sort) | PhraseKind::BareMap(sort) => Some(sort),
            _ => None,
        };
        sort.map_or("another term".into(), |sort| signature.sorts[sort].one())
    }
}
