//! A rule with dots as the plain rules that it stands for, one for each length and each place of its middle element.

use crate::rules::{Premise, Rule};
use crate::syntax::Claim;
use crate::syntax::dots::{DotsRange, Segment, Subscripted, is_dotted, is_subscript, segments};
use crate::term::{Term, tag};

/// The longest sequence of an instance.
const LONGEST: usize = 3;

pub struct PlainRule {
    pub premises: Vec<Premise>,
    pub conclusion: Claim,
}

/// How many elements the sequences have, and which is the middle one, counting from 1.
#[derive(Clone, Copy)]
struct Lengths {
    all: usize,
    middle: usize,
}

/// A rule without dots is its only instance. The side conditions of any other are left as they are.
pub fn instances(rule: &Rule) -> Vec<PlainRule> {
    let terms = || rule.claims().chain([&rule.conclusion]).flat_map(|claim| &claim.terms).flat_map(Term::subterms);
    if !terms().any(|part| part.tag() == tag::DOTS)
        || terms().any(|part| part.tag() == tag::DOTS && is_outside_sequence(part))
    {
        return vec![PlainRule { premises: rule.premises.clone(), conclusion: rule.conclusion.clone() }];
    }
    let has_middle = terms().filter(|part| is_dotted(part)).filter_map(segments).flatten().any(is_before_middle);
    let mut found = Vec::new();
    for all in 0..=LONGEST {
        for middle in 1..=if has_middle { all } else { 1 } {
            let lengths = Lengths { all, middle };
            let premises = rule.premises.iter().flat_map(|premise| lengths.premises(premise)).collect();
            found.push(PlainRule { premises, conclusion: lengths.claim(&rule.conclusion) });
        }
    }
    found
}

/// Whether dots stand elsewhere than in a sequence, as those of a substitution do.
fn is_outside_sequence(dots: &Term) -> bool {
    dots.children().len() != 1
}

fn is_before_middle(segment: Segment) -> bool {
    matches!(segment, Segment::Run { range: DotsRange::Before, .. })
}

/// A pattern with a number in the place of a subscript.
fn numbered(pattern: &Term, is_it: impl Fn(char) -> bool, number: usize) -> Term {
    pattern.rewrite(&mut |part| Some(Subscripted::of(part).filter(|member| is_it(member.subscript))?.at(number)))
}

impl Lengths {
    fn premises(self, premise: &Premise) -> Vec<Premise> {
        match (premise, premise.claim()) {
            (Premise::Each(..), Some(first)) => {
                let row =
                    |number| first.terms.iter().map(|term| numbered(term, |written| written == '1', number)).collect();
                (1..=self.all).map(|number| Premise::Claim(Claim { terms: row(number), ..first.clone() })).collect()
            }
            (_, Some(claim)) => vec![Premise::Claim(self.claim(claim))],
            (_, None) => vec![premise.clone()],
        }
    }

    fn claim(self, claim: &Claim) -> Claim {
        let terms = claim.terms.iter().map(|term| numbered(&self.written_out(term), is_subscript, self.middle));
        Claim { judgment: claim.judgment, terms: terms.collect() }
    }

    fn written_out(self, pattern: &Term) -> Term {
        pattern.rewrite(&mut |part| {
            let mut elements = Vec::new();
            for segment in is_dotted(part).then(|| segments(part))?? {
                match segment {
                    Segment::One(element) => elements.push(element),
                    Segment::Run { pattern, subscript, range } => {
                        let numbers = match range {
                            DotsRange::Whole(_) => 1..self.all + 1,
                            DotsRange::Before => 1..self.middle,
                            DotsRange::After(_) => self.middle + 1..self.all + 1,
                        };
                        let element = |number| numbered(&pattern, |written| written == subscript, number);
                        elements.extend(numbers.map(element));
                    }
                }
            }
            Some(Term::sequence(&elements))
        })
    }
}
