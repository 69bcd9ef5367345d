//! A rule with dots stands for many plain rules: one for each length `n`, and each place `j` from 1 to `n`.
//!
//! Once its letters have numbers, it is written out. With `n` as 2, `(e1, …, en)` becomes `(eₙ1, eₙ2)`.

use std::rc::Rc;

use super::schema::Schema;
use crate::rules::{Formula, Premise, Primitive};
use crate::syntax::Signature;
use crate::syntax::dots::{Subscripted, is_dotted, is_subscript, letter_of, run_of};
use crate::term::{Term, tag};

#[derive(Clone, Copy, PartialEq)]
enum Index {
    Letter(char),
    /// The place of the `e` in `v1, …, e, …, en`, which has no letter.
    MiddleOf(char),
}

/// A part of a sequence. The letter is that of its length.
enum SequencePart {
    One(Term),
    Run { last: Term, letter: char },
    Around { first: Term, middle: Term, last: Term, letter: char },
}

/// What the dots of a rule say.
#[derive(Default)]
struct Survey {
    /// The last member of each family, such as `eₙ`.
    families: Vec<Subscripted>,
    /// Each place that the rule picks, with the length that it lies within.
    places: Vec<(Index, char)>,
}

/// Numbers for some of the letters of a rule.
#[derive(Clone, Default)]
pub struct Dots {
    survey: Option<Rc<Survey>>,
    numbers: Vec<(Index, usize)>,
}

fn stretches(sequence: &Term) -> Vec<SequencePart> {
    let links = std::iter::successors(Some(sequence), |link| link.children().last());
    let links = links.filter(|link| !link.children().is_empty());
    let items: Vec<_> =
        links.map(|link| (link.tag() != tag::DOTS).then(|| link.before(Term::constant(tag::EMPTY)))).collect();
    let mut stretches = Vec::new();
    let mut rest = &items[..];
    loop {
        rest = match rest {
            [Some(first), None, Some(middle), None, Some(last), rest @ ..] => {
                let letters = last.subterms().filter_map(Subscripted::of).map(|member| member.subscript);
                let letter = letters.filter(|&c| is_subscript(c)).find(|&c| Some(c) != letter_of(middle));
                let [first, middle, last] = [first, middle, last].map(Term::clone);
                stretches.extend(letter.map(|letter| SequencePart::Around { first, middle, last, letter }));
                rest
            }
            [Some(first), None, Some(last), rest @ ..] => {
                stretches
                    .extend(run_of(first, last).map(|(_, letter)| SequencePart::Run { last: last.clone(), letter }));
                rest
            }
            [Some(one), rest @ ..] => {
                stretches.push(SequencePart::One(one.clone()));
                rest
            }
            _ => return stretches,
        }
    }
}

/// `first, …, last` as a sequence, where the rule has only the two ends.
pub fn between(first: &Term, last: &Term) -> Term {
    Term::column(vec![first.clone()]).before(Term::of(tag::DOTS, [Term::column(vec![last.clone()])]))
}

/// The two ends of a premise with dots, as a sequence of their terms.
fn ends(first: &Premise, last: &Premise) -> Term {
    let [first, last] = [first, last].map(|end| Term::new(tag::TUPLE, end.terms().into_iter().cloned().collect()));
    between(&first, &last)
}

/// `e{x1 := v1, …, xn := vn}`, with a sequence of names and one of terms.
fn with_sequences(pattern: &Term) -> Option<Term> {
    let (tag::SUBST_ALL, [body, x1, v1, xn, vn]) = (pattern.tag(), pattern.children()) else { return None };
    Some(Term::of(tag::SUBST_ALL, [body.clone(), between(x1, xn), between(v1, vn)]))
}

/// The subscript at which a pattern starts a run.
fn start_of(first: &Term) -> char {
    if first.subterms().filter_map(Subscripted::of).any(|member| member.subscript == '1') { '1' } else { '0' }
}

fn member(family: &Subscripted, letter: char, row: usize) -> Term {
    family.at(format!("{letter}{row}"))
}

/// An end of a run, as it is in one row. Dots inside it have rows of their own.
fn in_row(end: &Term, subscript: char, letter: char, row: usize) -> Term {
    end.rewrite(&mut |part| match Subscripted::of(part) {
        Some(family) if family.subscript == subscript => Some(member(&family, letter, row)),
        _ => is_dotted(part).then(|| part.clone()),
    })
}

impl Survey {
    /// Notes the families and the middles of a pattern, and gathers the metavariables with a letter that end no run.
    fn look(&mut self, pattern: &Term, loose: &mut Vec<Subscripted>) {
        if let Some(pattern) = with_sequences(pattern) {
            return self.look(&pattern, loose);
        } else if !is_dotted(pattern) {
            loose.extend(Subscripted::of(pattern).filter(|member| is_subscript(member.subscript)));
            return pattern.children().iter().for_each(|child| self.look(child, loose));
        }
        for stretch in stretches(pattern) {
            match stretch {
                SequencePart::One(element) => self.look(&element, loose),
                SequencePart::Run { last, letter } => self.look_at_run(&last, letter, letter, loose),
                SequencePart::Around { first, middle, last, letter } => {
                    self.look_at_run(&first, start_of(&first), letter, loose);
                    self.look_at_run(&last, letter, letter, loose);
                    self.look(&middle, loose);
                    self.places.push((self.middle(&middle, letter), letter));
                }
            }
        }
    }

    fn look_at_run(&mut self, end: &Term, subscript: char, letter: char, loose: &mut Vec<Subscripted>) {
        let members = end.subterms().filter_map(Subscripted::of).filter(|member| member.subscript == subscript);
        self.families.extend(members.map(|member| Subscripted { subscript: letter, ..member }));
        self.look(&in_row(end, subscript, letter, 2), loose);
    }

    /// The place of a middle element. One with no letter stands where the first middle of that length does.
    fn middle(&self, middle: &Term, letter: char) -> Index {
        let earlier = self.places.iter().find(|(_, length)| *length == letter).map(|(place, _)| *place);
        letter_of(middle).map(Index::Letter).or(earlier).unwrap_or(Index::MiddleOf(letter))
    }

    /// The length of the family from which `eⱼ` is picked.
    fn length_of(&self, member: &Subscripted) -> Option<char> {
        let families =
            self.families.iter().filter(|family| family.stem == member.stem && family.primes == member.primes);
        let letters = families.map(|family| family.subscript).filter(|_| is_subscript(member.subscript));
        letters.min_by_key(|&letter| letter != member.subscript)
    }
}

impl Dots {
    pub fn of(schema: &Schema) -> Dots {
        let mut survey = Survey::default();
        let mut loose = Vec::new();
        schema.inputs.iter().for_each(|input| survey.look(input, &mut loose));
        for premise in schema.premises.iter() {
            match (premise, &premise.terms()[..]) {
                (Premise::Each(first, last), _) => survey.look(&ends(first, last), &mut loose),
                (Premise::Condition(Formula::Apply(Primitive::Generalize, _)), [first, last, ..]) => {
                    survey.look(&between(first, last), &mut loose);
                }
                (_, terms) => terms.iter().for_each(|term| survey.look(term, &mut loose)),
            }
        }
        schema.outputs.iter().flat_map(Formula::terms).for_each(|output| survey.look(output, &mut loose));
        for member in loose {
            survey.places.extend(survey.length_of(&member).map(|letter| (Index::Letter(member.subscript), letter)));
        }
        Dots { survey: (!survey.families.is_empty()).then(|| Rc::new(survey)), numbers: Vec::new() }
    }

    fn number(&self, index: Index) -> Option<usize> {
        self.numbers.iter().find(|(known, _)| *known == index).map(|(_, number)| *number)
    }

    fn with(&self, index: Index, number: usize) -> Dots {
        Dots { survey: self.survey.clone(), numbers: [&self.numbers[..], &[(index, number)]].concat() }
    }

    /// How many elements stand before the place that was picked last.
    pub fn middle(&self) -> Option<usize> {
        self.numbers.last()?.1.checked_sub(1)
    }

    /// Whether some length is still to be found.
    pub fn is_open(&self) -> bool {
        let is_unknown = |family: &Subscripted| self.number(Index::Letter(family.subscript)).is_none();
        self.survey.as_ref().is_some_and(|survey| survey.families.iter().any(is_unknown))
    }

    /// Whether a metavariable is some member of a family, and it is not yet known which.
    pub fn is_waiting(&self, metavariable: &Term) -> bool {
        let is_member =
            |survey: &Rc<Survey>| Subscripted::of(metavariable).and_then(|it| survey.length_of(&it)).is_some();
        self.is_open() && self.survey.as_ref().is_some_and(is_member)
    }

    /// Each way to give numbers to more letters, so that a sequence has this many elements.
    pub fn ways(&self, sequence: &Term, elements: usize) -> Vec<Dots> {
        let stretches = stretches(sequence);
        let letter = |stretch: &SequencePart| match stretch {
            SequencePart::One(_) => None,
            SequencePart::Run { letter, .. } | SequencePart::Around { letter, .. } => Some(Index::Letter(*letter)),
        };
        let lengths: Vec<_> = stretches.iter().filter_map(letter).collect();
        let spare = (elements + lengths.len()).checked_sub(stretches.len());
        let mut ways = spare.map(|spare| self.dealt(&lengths, spare)).unwrap_or_default();
        for &(place, letter) in self.survey.iter().flat_map(|survey| &survey.places) {
            let picked = |way: Dots| match (way.number(Index::Letter(letter)), way.number(place)) {
                (Some(length), None) => (1..=length).map(|row| way.with(place, row)).collect(),
                (Some(length), Some(row)) if !(1..=length).contains(&row) => Vec::new(),
                _ => vec![way],
            };
            ways = ways.into_iter().flat_map(picked).collect();
        }
        ways
    }

    fn dealt(&self, lengths: &[Index], elements: usize) -> Vec<Dots> {
        let Some((&length, later)) = lengths.split_first() else {
            return Vec::from_iter((elements == 0).then(|| self.clone()));
        };
        let numbers = match self.number(length) {
            Some(known) => known..=known.min(elements),
            None if later.is_empty() => elements..=elements,
            None => 0..=elements,
        };
        numbers.flat_map(|number| self.with(length, number).dealt(later, elements - number)).collect()
    }

    /// A pattern without the dots whose letters have numbers. The names of `λx1 x2. M` become two scopes.
    pub fn written_out(&self, signature: &Signature, pattern: &Term) -> Term {
        if let Some(pattern) = with_sequences(pattern) {
            return self.written_out(signature, &pattern);
        } else if is_dotted(pattern) {
            let Some(elements) = self.elements(pattern) else { return pattern.clone() };
            let elements: Vec<_> = elements.iter().map(|element| self.written_out(signature, element)).collect();
            return Term::sequence(&elements);
        } else if let Some(member) = self.picked(pattern) {
            return member;
        }
        let pattern = pattern.map_children(|child| self.written_out(signature, child));
        let Some(constructor) = signature.constructor(pattern.tag()) else { return pattern };
        let has_names = constructor.spread.as_ref().is_some_and(|spread| {
            let names = &pattern.children()[spread.sequence];
            !is_dotted(names) && names.at(&spread.name).is_some_and(|name| name.tag() != tag::BOUND)
        });
        if has_names { constructor.bound(&pattern) } else { pattern }
    }

    fn picked(&self, metavariable: &Term) -> Option<Term> {
        let survey = self.survey.as_ref()?;
        let family = Subscripted::of(metavariable)?;
        let letter = survey.length_of(&family)?;
        self.number(Index::Letter(letter))?;
        Some(member(&family, letter, self.number(Index::Letter(family.subscript))?))
    }

    fn elements(&self, sequence: &Term) -> Option<Vec<Term>> {
        let mut elements = Vec::new();
        for stretch in stretches(sequence) {
            match stretch {
                SequencePart::One(element) => elements.push(element),
                SequencePart::Run { last, letter } => {
                    let rows = 1..=self.number(Index::Letter(letter))?;
                    elements.extend(rows.map(|row| in_row(&last, letter, letter, row)));
                }
                SequencePart::Around { first, middle, last, letter } => {
                    let length = self.number(Index::Letter(letter))?;
                    let place = self.number(self.survey.as_ref()?.middle(&middle, letter))?;
                    elements.extend((1..place).map(|row| in_row(&first, start_of(&first), letter, row)));
                    elements.push(middle);
                    elements.extend((place + 1..=length).map(|row| in_row(&last, letter, letter, row)));
                }
            }
        }
        Some(elements)
    }

    /// The premises that one with dots stands for, if it is known how many they are.
    fn rows(&self, premise: &Premise) -> Option<Vec<Premise>> {
        let Premise::Each(first, last) = premise else { return None };
        let [SequencePart::Run { letter, .. }] = stretches(&ends(first, last))[..] else { return None };
        let rows = 1..=self.number(Index::Letter(letter))?;
        Some(rows.map(|row| last.map(&|term| in_row(term, letter, letter, row))).collect())
    }

    pub fn schema<'r>(&self, signature: &Signature, schema: &Schema<'r>) -> Schema<'r> {
        let written_out = |pattern: &Term| self.written_out(signature, pattern);
        let premises = schema.premises.iter().flat_map(|premise| match (premise, &premise.terms()[..]) {
            (Premise::Condition(Formula::Apply(Primitive::Generalize, _)), [first, last, subject, context]) => {
                vec![Premise::Condition(Formula::of(Primitive::Generalize, [&between(first, last), subject, context]))]
            }
            _ => self.rows(premise).unwrap_or_else(|| vec![premise.clone()]),
        });
        Schema {
            inputs: schema.inputs.iter().map(written_out).collect(),
            subject: schema.subject,
            premises: premises.map(|premise| premise.map(&written_out)).collect(),
            outputs: schema.outputs.iter().map(|output| output.map(&written_out)).collect(),
        }
    }
}
