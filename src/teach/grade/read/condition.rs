//! Side conditions as a tree writes them, with terms in the place of the rule's metavariables.

use super::phrases::PhraseReader;
use super::remark;
use crate::rules::{Formula, Primitive};
use crate::syntax::lex::scan;
use crate::syntax::{Result, Span};
use crate::teach::endings::{Medium, StatedEnding};
use crate::teach::grade::work::Condition;
use crate::term::Term;

/// The words that may introduce one.
const LEADS: [&str; 7] = ["since ", "because ", "as ", "where ", "pues ", "porque ", "side condition: "];

impl PhraseReader<'_> {
    pub fn condition(&self, place: Span) -> Condition {
        let mut span = self.without_end(place.clone(), &['.', ',', ';']);
        for opener in ['(', '[', '{'] {
            span = scan::inside(self.text, span.clone(), opener).unwrap_or(span);
        }
        span.start += LEADS.iter().find(|lead| self.text[span.clone()].starts_with(*lead)).map_or(0, |lead| lead.len());
        let no_condition = || Err(self.error(span.clone(), "this is neither a judgment nor a side condition"));
        let formula = self.formula(span.clone()).unwrap_or_else(no_condition);
        Condition { place, text: self.text[span].into(), formula }
    }

    /// `None` means that the text has the shape of no condition.
    pub fn formula(&self, span: Span) -> Option<Result<Formula>> {
        if let Some(formula) = self.binding(span.clone()).or_else(|| self.lookup(span.clone())) {
            return Some(formula);
        }
        let remark =
            remark::at_end(self, span.clone(), Medium::File).filter(|found| found.ending == StatedEnding::Value);
        if let Some((found, values)) = remark.zip(self.language().values) {
            let term = self.term(found.before, &[values]);
            return Some(term.map(|term| Formula::of(Primitive::In(values, true), [&term])));
        }
        let written = self.with_reader(&span, |reader| Ok(Formula::written(reader, span.clone()))).transpose();
        written.or_else(|| self.comparison(span.clone()).map(|formula| Ok(Ok(formula)))).map(|formula| {
            let mut formula = formula??;
            for term in formula.terms_mut() {
                *term = self.unfolded(term, &span)?;
            }
            Ok(formula)
        })
    }

    /// `1<2`, without the spaces that a rule has around the sign.
    fn comparison(&self, span: Span) -> Option<Formula> {
        [("<", Primitive::Less), (">", Primitive::Greater)].into_iter().find_map(|(sign, primitive)| {
            let (left, right) = self.text[span.clone()].split_once(sign)?;
            let [left, right] = [left, right].map(|side| side.trim().parse().ok().map(Term::big_integer));
            Some(Formula::of(primitive, [&left?, &right?]))
        })
    }

    /// `x:Nat ∈ Γ`
    fn binding(&self, span: Span) -> Option<Result<Formula>> {
        let (binding, map) = scan::split_once(self.text, span, &["∈", " in "])?;
        let binding = scan::inside(self.text, binding.clone(), '(').unwrap_or(binding);
        let (name, value) = scan::split_once(self.text, binding, &[":", "↦", "|->"])?;
        let (map, name) = self.map_and_key(map, name)?;
        Some(self.value_in(&map, value).map(|value| Formula::of(Primitive::Binds, [&name, &value, &map])))
    }

    /// `Γ(x) = Nat`, either way round.
    fn lookup(&self, span: Span) -> Option<Result<Formula>> {
        let (left, right) = scan::split_once(self.text, span, &["="])?;
        [(left.clone(), right.clone()), (right, left)].into_iter().find_map(|(call, value)| {
            let opener = call.start + self.text[call.clone()].rfind('(')?;
            let (map, name) = self.map_and_key(call.start..opener, scan::inside(self.text, opener..call.end, '(')?)?;
            let found = Formula::of(Primitive::Lookup, [&map, &name]);
            let equation = |value| Formula::Apply(Primitive::Equal, vec![found, Formula::Term(value)]);
            Some(self.value_in(&map, value).map(equation))
        })
    }

    fn map_and_key(&self, map: Span, key: Span) -> Option<(Term, Term)> {
        let signature = &self.language().signature;
        let map = scan::inside(self.text, map.clone(), '(').unwrap_or(map);
        let map = self.quietly().term_in(map, signature.map_sorts()).ok()?;
        let (_, sort) = signature.sort_of_map(&map)?;
        let key = signature.name_in(sort.keys, &self.text[key]);
        Some((map, key))
    }

    fn value_in(&self, map: &Term, span: Span) -> Result<Term> {
        let sorts = self.language().signature.sort_of_map(map).map(|(_, sort)| sort.values);
        self.term(span, &Vec::from_iter(sorts))
    }
}
