//! How tightly each form binds. The lines of a production are the rungs of a ladder, and marks add more between them.

use oxc_index::IndexVec;

use super::constructors::is_same;
use super::forms as shape;
use super::marks::{FormMarks, RelativePrecedence};
use super::productions::{Draft, Drafts};
use crate::rules::file::File;
use crate::syntax::{Associativity, Form, Operators, Precedence, Result, Signature, SortId, Span};

/// The distance between two lines, and between two lines of operators within one.
const LINE: u64 = 1 << 32;
const OPERATOR_LINE: u64 = 1 << 20;
const LOOSEST: u64 = 1;

pub struct Ladders {
    /// The ladder of each sort. Sorts that include each other, as in a grammar written in layers, share one.
    of_sort: IndexVec<SortId, usize>,
    /// Every level so far.
    levels: Vec<Precedence>,
}

/// Gives each constructor its level.
pub fn place(drafts: &Drafts, signature: &mut Signature) -> Result<Ladders> {
    let sorts = signature.sorts.indices();
    let first_alike = |sort| sorts.clone().find(|&other| drafts.includes(sort, other) && drafts.includes(other, sort));
    let mut ladders = Ladders {
        of_sort: sorts.clone().map(|sort| first_alike(sort).unwrap_or(sort).index()).collect(),
        levels: Vec::new(),
    };
    // A mark may name a form of a later line, so the lines that are levels come first.
    let mut lines: Vec<_> = drafts.lines.iter().enumerate().collect();
    lines.sort_by_key(|(_, line)| line.level.is_none() || line.marks.placement.is_some());
    for (index, line) in lines {
        let on_line: Vec<_> = drafts.forms.iter().filter(|draft| draft.line == index && draft.tag.is_some()).collect();
        let placed = ladders.placed(line.file, &line.marks, line.sort, signature)?;
        let mut infix = None;
        for draft in on_line {
            let mut level = match (&draft.borrowed, placed, line.level) {
                (Some(borrowed), ..) => borrowed.level,
                (_, Some(level), _) => level,
                (_, _, Some(number)) => ladders.of_line(drafts, draft, number),
                _ if draft.form.first_hole().is_some() && draft.form.last_hole().is_some() => {
                    *infix.get_or_insert_with(|| ladders.unplaced(&draft.form, draft.sort, signature))
                }
                _ => ladders.unplaced(&draft.form, draft.sort, signature),
            };
            level.associativity = line.marks.associativity.unwrap_or(level.associativity);
            ladders.levels.push(level);
            let operators = operators(drafts, draft, level, signature);
            ladders.levels.extend(operators.iter().flat_map(|operators| &operators.levels).map(|(_, level)| *level));
            if let Some(constructor) = draft.tag.and_then(|tag| signature.constructor_mut(tag)) {
                constructor.form.level = Some(level);
                constructor.operators = operators;
            }
        }
    }
    Ok(ladders)
}

/// Of `e op e`, where each operator has its level by its line.
fn operators(drafts: &Drafts, draft: &Draft, level: Precedence, signature: &Signature) -> Option<Operators> {
    let [_, operator, _] = draft.form.holes().collect::<Vec<_>>()[..] else { return None };
    let is_constant = |sort: SortId| {
        signature
            .constructors_of(sort)
            .all(|constructor| constructor.arguments.is_empty() && !constructor.form.parts.is_empty())
    };
    let has_primitives = drafts.primitives.iter().any(|primitive| drafts.includes(operator.sort, primitive.sort));
    if draft.form.parts.len() != 3 || !draft.bindings.is_empty() || has_primitives || !is_constant(operator.sort) {
        return None;
    }
    let mut levels = Vec::new();
    for draft in drafts.forms.iter().filter(|draft| drafts.includes(operator.sort, draft.sort)) {
        let Some(constant) =
            signature.constructors_of(operator.sort).find(|constant| constant.form.has_shape_of(&draft.form))
        else {
            continue;
        };
        let associativity = drafts.lines[draft.line].marks.associativity.unwrap_or(level.associativity);
        levels.push((
            constant.tag,
            Precedence { rank: level.rank + (draft.line as u64 + 1) * OPERATOR_LINE, associativity, ..level },
        ));
    }
    Some(Operators { argument: 1, levels })
}

impl Ladders {
    fn of_line(&self, drafts: &Drafts, draft: &Draft, number: usize) -> Precedence {
        let ladder = self.of_sort[draft.sort];
        let ends = [draft.form.first_hole(), draft.form.last_hole()].map(|hole| hole.map(|hole| hole.sort));
        // With `e ::= v | e e` and `v ::= λx. e`, the body reaches as far as it can.
        if let [None, Some(body)] = ends
            && self.of_sort[body] != ladder
            && drafts.includes(body, draft.sort)
        {
            return Precedence { ladder: self.of_sort[body], rank: LOOSEST, associativity: Associativity::Unmarked };
        }
        let layers =
            drafts.lines.iter().filter(|line| line.sort < draft.sort && self.of_sort[line.sort] == ladder).count();
        let is_layer = |other: SortId| other != draft.sort && self.of_sort[other] == ladder;
        let associativity = match ends {
            [Some(first), Some(last)] if first == draft.sort && is_layer(last) => Associativity::Left,
            [Some(first), Some(last)] if last == draft.sort && is_layer(first) => Associativity::Right,
            _ => Associativity::Unmarked,
        };
        Precedence { ladder, rank: (layers + number + 1) as u64 * LINE, associativity }
    }

    /// The level that `like`, `tighter than` or `looser than` gives to a form of some sort.
    pub fn placed(
        &self,
        file: &File,
        marks: &FormMarks,
        sort: SortId,
        signature: &Signature,
    ) -> Result<Option<Precedence>> {
        let Some((placement, span)) = &marks.placement else { return Ok(None) };
        let other = named(file, span.clone(), sort, signature)?;
        let ranks = self.levels.iter().filter(|level| level.ladder == other.ladder).map(|level| level.rank);
        let neighbour = match placement {
            RelativePrecedence::Like => return Ok(Some(other)),
            RelativePrecedence::Tighter => ranks.filter(|&rank| rank > other.rank).min().unwrap_or(other.rank + LINE),
            RelativePrecedence::Looser => ranks.filter(|&rank| rank < other.rank).max().unwrap_or(LOOSEST - 1),
        };
        if neighbour.abs_diff(other.rank) < 2 {
            return Err(file
                .error(span.clone(), "there is no room for another level here")
                .help("write the whole production, with a line for each level"));
        }
        Ok(Some(Precedence { rank: neighbour.midpoint(other.rank), associativity: Associativity::Unmarked, ..other }))
    }

    /// The level of a form that is added to a sort with no mark that places it.
    pub fn unplaced(&self, form: &Form, sort: SortId, signature: &Signature) -> Precedence {
        let ladder = self.of_sort.get(sort).copied().unwrap_or(sort.index());
        let level = |ladder, rank| Precedence { ladder, rank, associativity: Associativity::Unmarked };
        let forms = || {
            signature
                .constructors
                .iter()
                .map(|draft| &draft.form)
                .filter(|other| other.level.is_some_and(|level| level.ladder == ladder))
        };
        let is_infix = |other: &Form| other.first_hole().is_some() && other.last_hole().is_some();
        if form.is_prefix() {
            return level(ladder, LOOSEST);
        } else if !is_infix(form) {
            return level(ladder, u64::MAX / 2);
        } else if forms().any(|other| is_infix(other) && other.terminals().next().is_some()) {
            // Nothing says how it stands to the other operators, so it goes on a ladder of its own.
            return level(signature.sorts.len() + self.levels.len(), LINE);
        }
        // The first operator goes where textbooks put it: inside the body of a `λ`, and outside an application.
        let is_prefix_line =
            forms().filter(|other| other.level.is_some_and(|level| level.rank == LINE)).all(Form::is_prefix);
        level(ladder, if is_prefix_line { LINE + LINE / 2 } else { LINE / 2 })
    }

    pub fn add(&mut self, level: Precedence) {
        self.levels.push(level);
    }
}

/// The level of the form that a mark names, which may be `e + e` where the grammar has `e op e`.
fn named(file: &File, span: Span, sort: SortId, signature: &Signature) -> Result<Precedence> {
    let form = shape::form(file, span.clone(), signature)?;
    let forms = || {
        signature
            .constructors
            .iter()
            .map(|declared| &declared.form)
            .chain(signature.sugars.iter().map(|declared| &declared.form))
    };
    let alike = || {
        signature
            .constructors_of(sort)
            .map(|constructor| &constructor.form)
            .chain(forms())
            .find(|constructor| constructor.has_shape_of(&form))
    };
    let operator = || {
        let constant = signature.constructors.iter().find(|constructor| {
            form.parts.len() == 3
                && constructor.form.parts.len() == 1
                && constructor.form.terminals().eq(form.terminals())
        })?;
        let levels = signature
            .constructors
            .iter()
            .flat_map(|constructor| &constructor.operators)
            .flat_map(|operators| &operators.levels);
        levels.into_iter().find(|(tag, _)| *tag == constant.tag).map(|(_, level)| *level)
    };
    let level =
        forms().find(|other| is_same(other, &form)).or_else(alike).and_then(|other| other.level).or_else(operator);
    level.ok_or_else(|| {
        file.error(span, "no form that has its level by now is written so")
            .help("name a form of an earlier line, such as `e + e`")
    })
}
