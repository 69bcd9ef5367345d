//! The forms that no rule file declares: parentheses, maps, contexts, arithmetic, substitutions and labels.

use super::builder::TableBuilder;
use crate::syntax::lex::scan;
use crate::syntax::table::ProductionSymbol::{Hole, Inner};
use crate::syntax::table::{
    PhraseKind, ProductionOrigin, ProductionSymbol, ResultKind, SemanticAction, UpdateNotation,
};
use crate::syntax::{Associativity, Constructor, MapSort, OPERATORS, Precedence, Sort, SortId};
use crate::term::{Symbol, Term, tag};

/// The ways to write a substitution of `v` for `x` in `e`. The first is the usual one.
pub const SUBSTITUTIONS: [&[&str]; 8] = [
    &["e", "{", "x", " :=", " v", "}"],
    &["e", "[", "v", "/", "x", "]"],
    &["e", "[", "x", " :=", " v", "]"],
    &["e", "[", "x", " ↦", " v", "]"],
    &["e", "{", "x", " ↦", " v", "}"],
    &["e", "{", "v", "/", "x", "}"],
    &["[", "x", " ↦", " v", "]", "e"],
    &["[", "v", "/", "x", "]", "e"],
];

/// What may stand between a name and its value in any map.
const MAPS_TO: [&str; 7] = ["↦", "|->", "->", "→", ":=", ":", "="];

impl TableBuilder<'_> {
    pub(super) fn shared_forms(&mut self) {
        let signature = self.signature;
        let parentheses = [self.sign(&["("]), Inner, self.sign(&[")"])];
        // In a Lisp, `(f)` is a call with no arguments.
        let is_call = |constructor: &Constructor| {
            constructor.form.terminals().eq(["(", ")"])
                && constructor.form.holes().any(|hole| is_spaced_sequence(&signature.sorts[hole.sort]))
        };
        let cost = if signature.constructors.iter().any(is_call) { 3 } else { 0 };
        let action = filling(1, |holes| holes[0].clone());
        self.add(parentheses.into(), ResultKind::Like(0), action, ProductionOrigin::Parentheses).cost = cost;
        for &length in &signature.tuples {
            self.tuple(length);
        }
        for (sort, map) in signature.sorts.iter_enumerated().filter_map(|(id, sort)| Some((id, sort.map.as_ref()?))) {
            self.map(sort, map);
        }
        for sort in signature.sorts.indices().filter(|&sort| signature.sorts[sort].is_contexts()) {
            self.context(sort);
        }
        if let Some(integers) = signature.integers() {
            self.arithmetic(integers);
        }
        for space in &signature.name_spaces {
            self.substitutions(space.tag);
        }
        if let Some(numbers) = signature.sort_admitting(tag::INT).filter(|_| signature.has_root(tag::READ)) {
            for (direction, sign) in [(tag::READ, "?"), (tag::WRITE, "!")] {
                let symbols = [Hole(self.sorts[numbers]), self.sign(&[sign])];
                self.add_shared(&symbols, PhraseKind::Root(direction), with_root(direction, 1));
            }
        }
    }

    /// `□` and `E[e]`.
    fn context(&mut self, sort: SortId) {
        let signature = self.signature;
        if signature.sort_admitting(tag::PLACE) == Some(sort) {
            let hole = self.sign(&["□", "[]"]);
            self.add_shared(&[hole], PhraseKind::Root(tag::PLACE), filling(0, |_| Term::constant(tag::PLACE)));
        }
        let whole = signature.constructors_of(sort).next().map_or(sort, |constructor| constructor.sort);
        let context = self.only(Some(sort), |kind| kind == PhraseKind::Metavariable(sort));
        let any = Hole(self.hole_kinds(&[whole].into_iter().chain(signature.sorts.indices()).collect::<Vec<_>>()));
        let symbols = vec![context, self.sign(&["["]), any, self.sign(&["]"])];
        self.add(
            symbols,
            self.kind(PhraseKind::Metavariable(whole)),
            with_root(tag::PLUG, 2),
            ProductionOrigin::InRules,
        );
    }

    /// It costs more than a declared form, so `n1 + n2` is a term wherever it can be one.
    fn arithmetic(&mut self, integers: SortId) {
        let sorts = &self.signature.sorts;
        let operand = self.only(Some(integers), |kind| match kind {
            PhraseKind::Metavariable(category) => sorts[integers].covers(&sorts[category]),
            _ => kind == PhraseKind::Root(tag::INT),
        });
        for (number, operator) in OPERATORS.iter().enumerate() {
            let symbols = vec![operand, self.sign(operator.spellings), operand];
            let number = Term::integer(number as i64);
            let action =
                filling(2, |holes| Term::of(tag::CALCULATE, [number.clone(), holes[0].clone(), holes[1].clone()]));
            let production =
                self.add(symbols, self.kind(PhraseKind::Metavariable(integers)), action, ProductionOrigin::Arithmetic);
            production.level =
                Some(Precedence { hierarchy: usize::MAX - 1, rank: operator.rank, associativity: Associativity::Left });
            production.cost = 3;
        }
    }

    fn tuple(&mut self, length: usize) {
        let any = Hole(self.hole_kinds(&self.signature.sorts.indices().collect::<Vec<_>>()));
        let mut symbols = vec![self.sign(&["("]), any];
        for _ in 1..length {
            symbols.extend([self.sign(&[","]), any]);
        }
        symbols.push(self.sign(&[")"]));
        self.add_shared(&symbols, PhraseKind::Root(tag::TUPLE), with_root(tag::TUPLE, length));
    }

    /// `∅`, `{x ↦ 1}`, `x:σ, y:τ`, `Γ, x:σ`, `[σ | x : n]`, `σ[x ↦ n]`, `σ[n/x]`, `[x ↦ n]σ` and `σ(x)`.
    fn map(&mut self, sort: SortId, map_sort: &MapSort) {
        let sorts = &self.signature.sorts;
        let map = self.only(Some(sort), |kind| match kind {
            PhraseKind::Metavariable(other) => sorts[other].maps == [sort] && sorts[sort].covers(&sorts[other]),
            _ => kind == PhraseKind::Map(sort),
        });
        let bindings =
            self.only(sorts.position(|other| other.admits(map_sort.keys)), |kind| kind == PhraseKind::Bindings(sort));
        let [comma, bar, open, close, left, right] = [",", "|", "{", "}", "[", "]"].map(|sign| self.sign(&[sign]));
        let maps_to = self.sign(&[&[map_sort.sign.trim()], &MAPS_TO[..]].concat());
        let binding = [self.name(map_sort.keys), maps_to, Hole(self.sorts[map_sort.values])];
        let nothing = self.sign(&["∅", "Ø"]);

        self.add_shared(&binding, PhraseKind::Bindings(sort), SemanticAction::Bindings);
        let longer = [&[bindings, comma], &binding[..]].concat();
        self.add_shared(&longer, PhraseKind::Bindings(sort), SemanticAction::Bindings);

        for symbols in [&[][..], &[bindings], &[map, comma, bindings]] {
            let braced = [&[open], symbols, &[close]].concat();
            self.add_shared(&braced, PhraseKind::Map(sort), SemanticAction::Map(tag::EXTEND));
            self.add_shared(symbols, PhraseKind::BareMap(sort), SemanticAction::Map(tag::EXTEND)).cost = 1;
        }
        for symbols in [&[nothing][..], &[left, right], &[left, bindings, right]] {
            self.add_shared(symbols, PhraseKind::Map(sort), SemanticAction::Map(tag::EXTEND)).cost = 1;
        }

        let [slash, opening, closing] = ["/", "(", ")"].map(|sign| self.sign(&[sign]));
        let [name, _, value] = binding;
        let update =
            |order: [usize; 3]| filling(3, |holes| Term::of(tag::UPDATE, order.map(|hole| holes[hole].clone())));
        for (notation, symbols, action) in [
            (UpdateNotation::Bar, vec![left, map, bar, bindings, right], SemanticAction::Map(tag::UPDATE)),
            (UpdateNotation::Postfix, vec![map, left, bindings, right], SemanticAction::Map(tag::UPDATE)),
            (UpdateNotation::Slash, vec![map, left, value, slash, name, right], update([0, 2, 1])),
            (UpdateNotation::Prefix, vec![left, name, maps_to, value, right, map], update([2, 0, 1])),
        ] {
            let production =
                self.add(symbols, self.kind(PhraseKind::Map(sort)), action, ProductionOrigin::Update(notation));
            production.level = (notation == UpdateNotation::Prefix).then_some(Precedence::TIGHTEST);
        }
        let makes = self.kind(PhraseKind::Metavariable(map_sort.values));
        self.add(vec![map, opening, name, closing], makes, with_root(tag::LOOKUP, 2), ProductionOrigin::InRules);
    }

    /// `e{x1 := v1, …, xn := vn}`, from the symbols and the holes of the same notation for one variable.
    fn substitution_of_several(&mut self, symbols: &[ProductionSymbol], holes: &[Term], is_postfix: bool) {
        let pair = if is_postfix { 2..5 } else { 1..4 };
        let [comma, dots] = [self.sign(&[","]), self.sign(&["…", "...", "⋯"])];
        let symbols = [&symbols[..pair.end], &[comma, dots, comma], &symbols[pair.start..]].concat();
        let places = usize::from(is_postfix)..usize::from(is_postfix) + 2;
        let last: Vec<_> = holes[places.clone()].iter().map(|hole| Term::metavariable(&format!("{hole:?}'"))).collect();
        let holes = [&holes[..places.end], &last, &holes[places.end..]].concat();
        let pattern = Term::of(tag::SUBST_ALL, ["e", "x", "v", "x'", "v'"].map(Term::metavariable));
        let makes = ResultKind::Like(if is_postfix { 0 } else { 4 });
        self.add(symbols, makes, SemanticAction::Fill { pattern, holes }, ProductionOrigin::Dots).level =
            Some(Precedence::TIGHTEST);
    }

    fn substitutions(&mut self, space: Symbol) {
        let sorts = &self.signature.sorts;
        let holding: Vec<_> = sorts.indices().rev().filter(|&sort| sorts[sort].admits(space)).collect();
        let argument = Hole(self.hole_kinds(&holding));
        let [body, variable, value] = ["e", "x", "v"].map(Term::metavariable);
        let pattern = Term::of(tag::SUBST, [Term::scope(variable, body), value]);
        for (index, words) in SUBSTITUTIONS.into_iter().enumerate() {
            let mut holes = Vec::new();
            let mut symbols = Vec::new();
            for word in words.iter().map(|word| word.trim()) {
                holes.extend(scan::is_word(word).then(|| Term::metavariable(word)));
                symbols.push(match word {
                    "e" => Inner,
                    "x" => self.name(space),
                    "v" => argument,
                    "↦" => self.sign(&["↦", "|->"]),
                    sign => self.sign(&[sign]),
                });
            }
            let is_postfix = words[0] == "e";
            if self.signature.has_sequences() {
                self.substitution_of_several(&symbols, &holes, is_postfix);
            }
            let action = SemanticAction::Fill { pattern: pattern.clone(), holes };
            let makes = ResultKind::Like(if is_postfix { 0 } else { 2 });
            let production = self.add(symbols, makes, action, ProductionOrigin::Substitution(index));
            production.level = Some(Precedence::TIGHTEST);
            production.cost = if is_postfix { 1 } else { 2 };
            production.written = words.concat();
            production.shape = words.concat().replace(['e', 'v'], "…");
        }
    }
}

fn is_spaced_sequence(sort: &Sort) -> bool {
    sort.sequence.is_some() && !sort.has_separator
}

/// The action that makes the terms of some holes the children of a root.
fn with_root(root: Symbol, holes: usize) -> SemanticAction {
    filling(holes, |holes| Term::new(root, holes.into()))
}

/// The action that puts some holes into the pattern that is made of them.
fn filling(holes: usize, pattern: impl Fn(&[Term]) -> Term) -> SemanticAction {
    let holes: Vec<_> = (0..holes).map(|index| Term::metavariable(&format!("[{index}]"))).collect();
    SemanticAction::Fill { pattern: pattern(&holes), holes }
}
