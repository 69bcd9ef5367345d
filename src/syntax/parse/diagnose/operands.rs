//! Mistakes in the operands of a form: too few, too many, or one of another category.

use super::failure::ParseFailure;
use crate::syntax::Error;
use crate::syntax::table::ProductionSymbol::Terminal;
use crate::syntax::table::{IdSet, PhraseKind};
use crate::term::tag;

/// The holes around a mistake that are looked at.
const LOOKED_AT: usize = 6;

impl ParseFailure<'_> {
    /// `cons(a)` or `(+ 1 2 3)`: a form of a name and its operands in parentheses, with too few or too many.
    pub fn wrong_operand_count(&self) -> Option<Error> {
        let words = self.chart.words;
        let vocabulary = &self.chart.table.vocabulary;
        let expected = self.expected().into_iter().find(|next| next.dot > 1)?;
        let production = self.production(expected);
        let texts: Vec<_> = production.terminals().map(|terminal| vocabulary.text(terminal)).collect();
        let (name, has_commas) = match (&texts[..], &production.symbols[..2]) {
            (["(", name, ")"], [Terminal(_), Terminal(_)]) => (name, false),
            ([name, "(", commas @ .., ")"], [Terminal(_), Terminal(_)]) if commas.iter().all(|sign| *sign == ",") => {
                (name, true)
            }
            _ => return None,
        };
        let inside = &words[expected.start + 2..];
        let mut depth = i32::from(words[expected.start].text == "(" || words[expected.start + 1].text == "(");
        let mut operands = 0;
        let mut end = inside.last()?.span.end;
        for (index, word) in inside.iter().enumerate() {
            let before = index.checked_sub(1).map(|before| &inside[before]);
            let starts_operand = match before {
                None => word.text != ")",
                Some(before) if has_commas => before.text == ",",
                Some(before) => word.text != ")" && (!before.touches(word) || before.text == ")"),
            };
            operands += usize::from(depth == 1 && starts_operand);
            depth = (depth + word.nesting()).max(0);
            if depth == 0 {
                end = word.span.end;
                break;
            }
        }
        let wanted = production.symbols.len() - texts.len();
        let plural = if wanted == 1 { "" } else { "s" };
        let message = format!("wrong number of operands: `{name}` takes {wanted} operand{plural}, but has {operands}");
        (operands != wanted).then(|| self.reader.error(words[expected.start].span.start..end, message))
    }

    /// A hole around the mistake holds a term of another category.
    pub fn wrong_sort(&mut self) -> Option<Error> {
        let reader = self.reader;
        let table = self.chart.table;
        let mut partial_holes = std::mem::take(&mut self.chart.partial_holes);
        partial_holes.sort_by_key(|attempt| std::cmp::Reverse(attempt.start));
        let any = table.hole_kinds(reader.signature, &reader.signature.sorts.indices().collect::<Vec<_>>());
        let any = table.outermost(any, IdSet::full(table.vocabulary.len()));
        let mut found = None;
        for group in partial_holes.chunk_by(|one, other| one.start == other.start).take(LOOKED_AT) {
            let readings = self.chart.readings(&any, group[0].start);
            // Any word reads as an unknown type, so another reading is preferred.
            let merit =
                |id: &&_| (self.chart.node(**id).end, self.chart.kind_of(**id) != PhraseKind::Root(tag::UNKNOWN));
            let longest = readings.iter().rev().max_by_key(merit);
            let Some(node) = longest.map(|&id| self.chart.node(id)).filter(|node| !node.places().is_empty()) else {
                continue;
            };
            let is_whole = node.places().end > self.place
                || (node.places().end == self.place && !group.iter().any(|member| member.fits));
            let fits = group.iter().any(|member| member.context.target.wanted.kinds.contains(node.kind));
            let Some(sort) = group.iter().rev().find_map(|member| member.context.target.wanted.sort) else { continue };
            // In `fun x y`, the `x` does fit its hole. What is missing is the rest of the form.
            let has_its_name = reader.signature.sorts[sort].is_names() && group.iter().any(|member| member.fits);
            if !is_whole || fits || has_its_name || reader.signature.holds_operators(sort) {
                continue;
            }
            let words = &self.chart.words[node.places()];
            let span = words[0].span.start..words[words.len() - 1].span.end;
            let is_prefix =
                node.places().end == self.place && self.written_from(self.place).is_some() && words.len() == 1;
            let found_sort = reader.describe(table.kinds[node.kind]);
            let message = format!("{} is needed here, but this is {found_sort}", reader.signature.sorts[sort].one());
            // A name that starts a form, as `x` starts `x := 1`, lacks the rest of that form.
            let error = reader.error(span, message);
            found = Some(if is_prefix { self.with_choices(error) } else { error });
            break;
        }
        self.chart.partial_holes = partial_holes;
        found
    }
}
