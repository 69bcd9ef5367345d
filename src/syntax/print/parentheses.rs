//! Where parentheses go: where the parser needs them, and in the few places where every textbook has them.

use super::printer::Printer;
use crate::syntax::lex::scan;
use crate::syntax::table::{Production, ProductionOrigin};
use crate::syntax::{Associativity, Form, FormPart, FormSymbol, Sort, SortId};
use crate::term::{Term, tag};

/// What stands around a term. The two sides pass down to the operands at its ends, unless it is in parentheses.
#[derive(Clone, Copy, Default)]
pub struct Surroundings<'p> {
    /// The form whose last operand starts with the term.
    before: Option<&'p Production>,
    /// The form whose first operand ends with the term.
    after: Option<&'p Production>,
    /// The terminal that comes next, which a longer form such as `if … then … else …` could take.
    follows: Option<&'p str>,
    /// An unmarked `if … then …` that ends with the term, and could take an `else` from it.
    short: Option<&'p Production>,
    /// Another operand stands right before it, with no terminal between.
    has_operand_before: bool,
    has_operand_after: bool,
    /// The sequence of which the term ends an element. One of its own at its end would take the later elements.
    within: Option<SortId>,
    convention: Convention<'p>,
}

/// What a hole asks of its term beyond precedence, mostly because textbooks write it so.
#[derive(Clone, Copy, Default)]
enum Convention<'p> {
    #[default]
    Nothing,
    /// As in `pred (succ 0)`, `¬(x = 1)` and `left_(a → b)`.
    Atom,
    /// An argument, as in `f (λx. x)`.
    NoPrefix,
    /// A body, which is in parentheses if it is looser than this rank.
    Body(u64),
    /// A separator of the form around it, between two holes that could both hold the term.
    Without(&'p str),
}

impl Surroundings<'_> {
    /// Where anything but an atom is in parentheses.
    pub fn atom() -> Self {
        Surroundings { convention: Convention::Atom, ..Surroundings::default() }
    }
}

impl Printer {
    fn production(&self, term: &Term) -> Option<&Production> {
        let operators = self.signature.constructor(term.tag())?.operators.as_ref();
        let operator = operators.and_then(|operators| Some(term.children().get(operators.argument)?.tag()));
        self.signature.table.production_of(term.tag(), operator)
    }

    /// The place of a hole among the parts of a term that itself stands in `outer`.
    pub(super) fn place<'p>(
        &'p self,
        term: &Term,
        form: &'p Form,
        parts: &'p [FormPart],
        index: usize,
        outer: Surroundings<'p>,
    ) -> Surroundings<'p> {
        let production = self.production(term).filter(|_| parts.len() == form.parts.len());
        let previous = index.checked_sub(1).map(|before| &parts[before]);
        let next = parts.get(index + 1);
        let mut place =
            Surroundings { convention: self.convention(term, form, parts, index), ..Surroundings::default() };
        match previous {
            None => {
                place.before = outer.before;
                place.has_operand_before = outer.has_operand_before;
            }
            Some(previous) => place.has_operand_before = self.is_operand(term, previous) && next.is_some(),
        }
        match next {
            None => {
                place.after = outer.after;
                place.follows = outer.follows;
                place.has_operand_after = outer.has_operand_after;
                place.short = production
                    .filter(|written| !written.yields_to_longer() && !written.longer.is_empty())
                    .or(outer.short);
            }
            Some(next) => {
                place.follows = next.terminal();
                place.has_operand_after = self.is_operand(term, next) && previous.is_some();
            }
        }
        let sequence = self.signature.constructor(term.tag()).map(|constructor| constructor.sort);
        let sequence = sequence.filter(|&sort| self.signature.sorts[sort].separator().is_some());
        place.within = sequence.or(outer.within.filter(|_| next.is_none()));
        match (previous, next) {
            (None, Some(next)) if sequence.is_some() && !self.is_infix_sign(next) => {}
            (None, Some(_)) => place.after = production,
            (Some(_), None) => place.before = production,
            _ => {}
        }
        self.beside_gap(term, parts, index).unwrap_or(place)
    }

    /// In a form such as `{_ * e}`, `_` stands for one operand, so the hole is in the place of the other.
    fn beside_gap<'p>(&'p self, term: &Term, parts: &[FormPart], index: usize) -> Option<Surroundings<'p>> {
        let gap = parts.iter().position(|part| part.terminal() == Some("_") && parts.len() > 2)?;
        let between = parts.get(gap.min(index) + 1..gap.max(index))?;
        let mut forms = self.signature.constructors_of(parts[index].hole()?.sort);
        let mut infix = |sign| {
            let constructor = forms.find(|constructor| is_infix(&constructor.form, sign))?;
            self.signature.table.production_of(constructor.tag, None)
        };
        let production = match between {
            [] => infix(None),
            [FormPart { piece: FormSymbol::Terminal(sign), .. }] => infix(Some(sign)),
            [FormPart { piece: FormSymbol::Hole(hole), .. }] => {
                let operator = term.children().get(*hole.path.first()?)?.tag();
                let mut operations =
                    self.signature.constructors.iter().filter(|constructor| constructor.operators.is_some());
                operations.find_map(|constructor| self.signature.table.production_of(constructor.tag, Some(operator)))
            }
            _ => None,
        }?;
        let convention = if between.is_empty() { Convention::NoPrefix } else { Convention::Nothing };
        Some(if gap < index {
            Surroundings { before: Some(production), convention, ..Surroundings::default() }
        } else {
            Surroundings { after: Some(production), ..Surroundings::default() }
        })
    }

    /// Whether a terminal that separates the elements of a sequence could also go on with one of them.
    fn is_infix_sign(&self, separator: &FormPart) -> bool {
        let signature = &self.signature;
        let forms =
            signature.constructors.iter().filter(|other| !signature.is_sequence(other.sort)).map(|other| &other.form);
        forms.filter(|form| form.first_hole().is_some()).any(|form| form.terminals().next() == separator.terminal())
    }

    /// Whether a part of a term's form is a hole, other than one for an operator or a binder.
    fn is_operand(&self, term: &Term, part: &FormPart) -> bool {
        let operators = self.signature.constructor(term.tag()).and_then(|constructor| constructor.operators.as_ref());
        part.hole()
            .is_some_and(|hole| !hole.is_binder && operators.is_none_or(|operators| hole.path != [operators.argument]))
    }

    fn convention<'p>(&self, term: &Term, form: &Form, parts: &'p [FormPart], index: usize) -> Convention<'p> {
        let Some(hole) = parts[index].hole() else { return Convention::Nothing };
        let is_marked =
            form.level.is_some_and(|level| matches!(level.associativity, Associativity::Left | Associativity::None));
        let previous = index.checked_sub(1).map(|before| &parts[before]);
        let is_subscript =
            !parts[index].is_spaced && previous.and_then(FormPart::terminal).is_some_and(|text| text.ends_with('_'));
        // In `head[σ] M`, the type belongs to the operator.
        let is_only_operand =
            parts.len() == 2 || (index + 1 == parts.len() && previous.and_then(FormPart::terminal) == Some("]"));
        let is_argument = term.tag() == tag::CALL && (index == 0 || index + 1 == parts.len());
        if is_subscript || is_argument || (is_marked && form.is_prefix() && is_only_operand) {
            return Convention::Atom;
        } else if index + 1 == parts.len() && previous.is_some_and(|previous| self.is_operand(term, previous)) {
            return Convention::NoPrefix;
        } else if let Some(level) = form.level.filter(|_| form.has_lines && self.is_body(term, form, hole.sort)) {
            return Convention::Body(level.rank);
        }
        let is_alike = |other: &FormPart| other.hole().is_some_and(|other| other.sort == hole.sort);
        let before = index.checked_sub(2).filter(|&other| is_alike(&parts[other])).map(|other| other + 1);
        let after = parts.get(index + 2).filter(|other| is_alike(other)).map(|_| index + 1);
        let separator = after.or(before).filter(|_| parts.len() > 3).and_then(|at| parts[at].terminal());
        separator.map_or(Convention::Nothing, Convention::Without)
    }

    /// Whether a hole of this sort is a body of the term's form, as that of a loop is.
    pub(super) fn is_body(&self, term: &Term, form: &Form, sort: SortId) -> bool {
        form.first_hole().is_none() && self.signature.sorts[sort].admits(term.tag())
    }

    pub(super) fn needs_parentheses(&self, term: &Term, place: Surroundings) -> bool {
        if term.tag() == tag::BIND {
            return matches!(place.convention, Convention::Atom);
        } else if term.tag() == tag::INT {
            return self.number_needs_parentheses(term, place);
        } else if self.signature.constructor(term.tag()).is_some_and(|link| self.signature.is_sequence(link.sort)) {
            return false;
        } else if term.tag() == tag::CALCULATE {
            return place.before.is_some() || place.after.is_some();
        }
        let Some(production) = self.production(term) else { return false };
        let Some(form) = self.form(term) else { return false };
        let opens_left = form.first_hole().is_some();
        let opens_right = form.last_hole().is_some();
        let last_sort = form.last_hole().map(|hole| hole.sort);
        let ends_in = |test: &dyn Fn(&Sort) -> bool| last_sort.is_some_and(|sort| test(&self.signature.sorts[sort]));
        let ends_in_own_sort = ends_in(&|sort| sort.admits(term.tag()));
        let is_conventional = match place.convention {
            Convention::Nothing => false,
            Convention::Atom => !form.is_atom(),
            Convention::NoPrefix => form.is_block() || (form.is_prefix() && ends_in_own_sort),
            Convention::Body(rank) => !form.is_atom() && production.level.is_some_and(|level| level.rank < rank),
            Convention::Without(separator) => {
                opens_left && form.parts.get(1).and_then(FormPart::terminal) == Some(separator)
            }
        };
        let is_link = place.within.is_some_and(|sort| self.signature.sorts[sort].admits(term.tag()));
        // The reader of `M as σ N` cannot see where the type ends.
        let ends_in_type = opens_right && !ends_in_own_sort && last_sort == self.signature.types();
        let is_tighter = |other: &Production| {
            let levels = other.level.zip(production.level);
            levels.is_some_and(|(other, level)| other.hierarchy == level.hierarchy && other.rank > level.rank)
        };
        is_conventional
            || (ends_in_type && [place.before, place.after].into_iter().flatten().any(is_tighter))
            || (!is_link && opens_right && last_sort == place.within)
            || (opens_left
                && (place.has_operand_before || place.before.is_some_and(|before| !before.surely_contains(production))))
            || (opens_right && place.after.is_some_and(|after| !production.surely_precedes(after)))
            || (place.has_operand_after && ends_in(&|sort| !sort.is_names()))
            || self.dangles(production, place)
            || self.ends_in_dangling(term, form, place)
    }

    /// Whether its last part is of another category, and would take what follows, as the clauses of a `match` take a `|`.
    fn ends_in_dangling(&self, term: &Term, form: &Form, place: Surroundings) -> bool {
        let Some(hole) = form.last_hole().filter(|_| form.is_prefix() && place.follows.is_some()) else { return false };
        let forms = self.signature.constructors_of(hole.sort);
        let mut productions = forms.filter_map(|constructor| self.signature.table.production_of(constructor.tag, None));
        let after = Surroundings { follows: place.follows, ..Surroundings::default() };
        !self.signature.sorts[hole.sort].admits(term.tag())
            && productions.any(|production| self.dangles(production, after))
    }

    /// Whether an `else` after the term would be taken for its own, or its own for that of a form around it.
    fn dangles(&self, production: &Production, place: Surroundings) -> bool {
        let table = &self.signature.table;
        let takes_next =
            table.dangling(production).any(|terminal| Some(table.vocabulary.text(terminal)) == place.follows);
        let is_longer = |short: &Production| {
            short.longer.iter().any(|&longer| std::ptr::eq(&table.productions[longer], production))
        };
        takes_next || (production.origin == ProductionOrigin::Declared && place.short.is_some_and(is_longer))
    }

    /// `f (-1)` is no subtraction, and `-(1)` is no literal.
    fn number_needs_parentheses(&self, number: &Term, place: Surroundings) -> bool {
        let signature = &self.signature;
        if number.compare_integers(&Term::integer(0)).is_some_and(std::cmp::Ordering::is_ge) {
            let is_negated = place.before.is_some_and(|before| before.shape == "-…");
            return is_negated && !signature.hooks.minus_is_operator;
        }
        let is_infix_minus = |form: &Form| !form.is_prefix() && form.terminals().next() == Some("-");
        let is_argument = place.has_operand_before
            || place.before.is_some_and(|before| before.terminals().next().is_none() && before.symbols.len() == 2);
        let is_negated = place.before.is_some_and(|before| before.shape.ends_with("-…"));
        is_negated
            || (is_argument && signature.constructors.iter().any(|constructor| is_infix_minus(&constructor.form)))
    }

    /// Whether an empty list in this hole is written as nothing, as it is in `[]` and in `{⊢ e}`.
    pub(super) fn is_bracketed(parts: &[FormPart], index: usize) -> bool {
        let terminal = |at: Option<usize>| parts.get(at?).and_then(FormPart::terminal);
        terminal(index.checked_sub(1)).is_some_and(|text| text.ends_with(scan::is_opener))
            && terminal(Some(index + 1)).is_some_and(|text| text.starts_with(scan::is_closer) || text == "⊢")
    }
}

/// Whether the form is two holes, with this terminal or nothing between them.
fn is_infix(form: &Form, sign: Option<&str>) -> bool {
    form.holes().count() == 2 && form.first_hole().is_some() && form.last_hole().is_some() && form.terminals().eq(sign)
}
