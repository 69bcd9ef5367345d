//! The precedence of each form. Each line of a production is a level, tighter than the line before it, and marks such
//! as `looser than` add levels between those.
//!
//! Unlike in yacc, levels are only partly ordered. They lie in *hierarchies*, one for each category, and nothing
//! decides between two forms of different hierarchies that compete for an operand.

use oxc_index::IndexVec;

use super::forms::{self, is_same};
use super::marks::{FormMarks, RelativePrecedence};
use super::productions::{ProductionLine, Productions, RawAlternative};
use crate::rules::file::RuleFile;
use crate::syntax::{Associativity, Constructor, Form, Operators, Precedence, Result, Signature, SortId, Span};

/// The distance between two lines, and between two lines of operators within one.
const LINE: u64 = 1 << 32;
const OPERATOR_LINE: u64 = 1 << 20;
const LOOSEST: u64 = 1;

pub struct PrecedenceTable {
    /// The hierarchy of each sort. Sorts that include each other, as in a grammar written in layers, share one.
    of_sort: IndexVec<SortId, usize>,
    /// Every level so far.
    levels: Vec<Precedence>,
}

/// Gives each constructor its level.
pub fn place(productions: &Productions, signature: &mut Signature) -> Result<PrecedenceTable> {
    let sorts = signature.sorts.indices();
    let first_alike = |sort| productions.included(sort).find(|&other| productions.includes(other, sort));
    let of_sort = sorts.clone().map(|sort| first_alike(sort).unwrap_or(sort).index()).collect();
    let mut table = PrecedenceTable { of_sort, levels: Vec::new() };
    // A mark may name a form of a later line, so the lines that are levels come first.
    let mut lines: Vec<_> = productions.lines.iter_enumerated().collect();
    lines.sort_by_key(|(_, line)| line.level.is_none() || line.marks.placement.is_some());
    for (id, line) in lines {
        let placed = table.placed(line.file, &line.marks, line.sort, signature)?;
        let mut infix = None;
        for raw in productions.alternatives.iter().filter(|raw| raw.line == id && raw.tag.is_some()) {
            let mut level = match (&raw.borrowed, placed, line.level) {
                (Some((_, level)), ..) => *level,
                (_, Some(level), _) => level,
                (_, _, Some(number)) => table.of_line(productions, raw, number),
                _ if is_infix(&raw.form) => {
                    *infix.get_or_insert_with(|| table.unplaced(&raw.form, raw.sort, signature))
                }
                _ => table.unplaced(&raw.form, raw.sort, signature),
            };
            level.associativity = line.marks.associativity.unwrap_or(level.associativity);
            table.levels.push(level);
            let operators = operators(productions, raw, level, signature);
            table.levels.extend(operators.iter().flat_map(|operators| &operators.levels).map(|(_, level)| *level));
            if let Some(constructor) = raw.tag.and_then(|tag| signature.constructor_mut(tag)) {
                constructor.form.level = Some(level);
                constructor.operators = operators;
            }
        }
    }
    Ok(table)
}

/// Of `e op e`, where each operator has its level by its line.
fn operators(
    productions: &Productions,
    raw: &RawAlternative,
    level: Precedence,
    signature: &Signature,
) -> Option<Operators> {
    let [_, operator, _] = raw.form.holes().collect::<Vec<_>>()[..] else { return None };
    let constants = || signature.constructors_of(operator.sort);
    let are_constants = constants().all(|constant| constant.arguments.is_empty() && !constant.form.parts.is_empty());
    let has_primitives = productions.primitives.iter().any(|(raw, _)| productions.includes(operator.sort, raw.sort));
    if raw.form.parts.len() != 3 || !raw.bindings.is_empty() || has_primitives || !are_constants {
        return None;
    }
    let mut levels = Vec::new();
    for raw in productions.alternatives.iter().filter(|raw| productions.includes(operator.sort, raw.sort)) {
        let Some(constant) = constants().find(|constant| constant.form.has_shape_of(&raw.form)) else { continue };
        let associativity = productions.lines[raw.line].marks.associativity.unwrap_or(level.associativity);
        let rank = level.rank + (raw.line.index() as u64 + 1) * OPERATOR_LINE;
        levels.push((constant.tag, Precedence { rank, associativity, ..level }));
    }
    Some(Operators { argument: 1, levels })
}

impl PrecedenceTable {
    /// The level of a form on the line with this number.
    fn of_line(&self, productions: &Productions, raw: &RawAlternative, number: usize) -> Precedence {
        let hierarchy = self.of_sort[raw.sort];
        let ends = [raw.form.first_hole(), raw.form.last_hole()].map(|hole| hole.map(|hole| hole.sort));
        // With `e ::= v | e e` and `v ::= λx. e`, the body reaches as far as it can.
        if let [None, Some(body)] = ends
            && self.of_sort[body] != hierarchy
            && productions.includes(body, raw.sort)
        {
            return Precedence { hierarchy: self.of_sort[body], rank: LOOSEST, associativity: Associativity::Unmarked };
        }
        let is_earlier = |line: &&ProductionLine| line.sort < raw.sort && self.of_sort[line.sort] == hierarchy;
        let layers = productions.lines.iter().filter(is_earlier).count();
        let is_layer = |other: SortId| other != raw.sort && self.of_sort[other] == hierarchy;
        let associativity = match ends {
            [Some(first), Some(last)] if first == raw.sort && is_layer(last) => Associativity::Left,
            [Some(first), Some(last)] if last == raw.sort && is_layer(first) => Associativity::Right,
            _ => Associativity::Unmarked,
        };
        Precedence { hierarchy, rank: (layers + number + 1) as u64 * LINE, associativity }
    }

    /// The level that `like`, `tighter than` or `looser than` gives to a form of some sort.
    pub fn placed(
        &self,
        file: &RuleFile,
        marks: &FormMarks,
        sort: SortId,
        signature: &Signature,
    ) -> Result<Option<Precedence>> {
        let Some((placement, span)) = &marks.placement else { return Ok(None) };
        let other = named(file, span.clone(), sort, signature)?;
        let ranks = self.levels.iter().filter(|level| level.hierarchy == other.hierarchy).map(|level| level.rank);
        let neighbour = match placement {
            RelativePrecedence::Like => return Ok(Some(other)),
            RelativePrecedence::Tighter => ranks.filter(|&rank| rank > other.rank).min().unwrap_or(other.rank + LINE),
            RelativePrecedence::Looser => ranks.filter(|&rank| rank < other.rank).max().unwrap_or(LOOSEST - 1),
        };
        if neighbour.abs_diff(other.rank) < 2 {
            let error = file.error(span.clone(), "there is no room for another level here");
            return Err(error.help("write the whole production, with a line for each level"));
        }
        Ok(Some(Precedence { rank: neighbour.midpoint(other.rank), associativity: Associativity::Unmarked, ..other }))
    }

    /// The level of a form that is added to a sort with no mark that places it.
    pub fn unplaced(&self, form: &Form, sort: SortId, signature: &Signature) -> Precedence {
        let hierarchy = self.of_sort.get(sort).copied().unwrap_or(sort.index());
        let level = |hierarchy, rank| Precedence { hierarchy, rank, associativity: Associativity::Unmarked };
        let declared = signature.constructors.iter().map(|constructor| &constructor.form);
        let forms = || declared.clone().filter(|other| other.level.is_some_and(|level| level.hierarchy == hierarchy));
        if form.is_prefix() {
            return level(hierarchy, LOOSEST);
        } else if !is_infix(form) {
            return level(hierarchy, u64::MAX / 2);
        } else if forms().any(|other| is_infix(other) && other.terminals().next().is_some()) {
            // Nothing says how it stands to the other operators, so it goes in a hierarchy of its own.
            return level(signature.sorts.len() + self.levels.len(), LINE);
        }
        // The first operator goes where textbooks put it: inside the body of a `λ`, and outside an application.
        let is_prefix_line =
            forms().filter(|other| other.level.is_some_and(|level| level.rank == LINE)).all(Form::is_prefix);
        level(hierarchy, if is_prefix_line { LINE + LINE / 2 } else { LINE / 2 })
    }

    pub fn add(&mut self, level: Precedence) {
        self.levels.push(level);
    }
}

/// The level of the form that a mark names, which may be `e + e` where the grammar has `e op e`.
fn named(file: &RuleFile, span: Span, sort: SortId, signature: &Signature) -> Result<Precedence> {
    let form = forms::form(file, span.clone(), signature)?;
    let declared = signature.constructors.iter().map(|constructor| &constructor.form);
    let all = || declared.clone().chain(signature.sugars.iter().map(|sugar| &sugar.form));
    let of_sort = signature.constructors_of(sort).map(|constructor| &constructor.form);
    let alike = || of_sort.chain(all()).find(|other| other.has_shape_of(&form));
    let operator = || {
        let is_it = |it: &&Constructor| it.form.parts.len() == 1 && it.form.terminals().eq(form.terminals());
        let constant = signature.constructors.iter().find(is_it).filter(|_| form.parts.len() == 3)?;
        let operators = signature.constructors.iter().flat_map(|constructor| &constructor.operators);
        operators.flat_map(|operators| &operators.levels).find(|(tag, _)| *tag == constant.tag).map(|(_, level)| *level)
    };
    let level =
        all().find(|other| is_same(other, &form)).or_else(alike).and_then(|other| other.level).or_else(operator);
    let help = "name a form of an earlier line, such as `e + e`";
    level.ok_or_else(|| file.error(span, "no form that has its level by now is written so").help(help))
}

fn is_infix(form: &Form) -> bool {
    form.first_hole().is_some() && form.last_hole().is_some()
}
