//! Forms of judgment, such as `Γ ⊢ M : σ`, and reading a claim made in one of them.

use super::{Error, Reader, Result, Signature, SortId, Span, scan};
use crate::limits::SPLITS;
use crate::term::{Term, tag};

pub type JudgmentId = usize;

/// A form of judgment. Its slots are numbered inputs first, then outputs.
#[derive(Clone)]
pub struct Judgment {
    pub name: String,
    pub parts: Vec<Part>,
    /// How a substitution is printed in the style with braces.
    pub braced: Option<Vec<Part>>,
    pub slots: Vec<SortId>,
    pub inputs: usize,
    /// The input that the judgment is about: the term, not its state or context.
    pub subject: usize,
}

#[derive(Clone, PartialEq)]
pub enum Part {
    Text(String),
    Slot(usize),
    /// A slot in square brackets that is left out when the step is silent.
    Label(usize),
}

/// A judgment with a term in each slot.
#[derive(Clone, Debug, PartialEq)]
pub struct Claim {
    pub judgment: JudgmentId,
    pub terms: Vec<Term>,
}

/// Each symbol of a judgment with the other ways to write it, longest first.
const SPELLINGS: &[&[&str]] = &[
    &["→", "-->", "->"],
    &["⇓", "==>", "=>", "⇒"],
    &["⇒", "==>", "=>", "⇓"],
    &["⇝", "~>", "-->", "->", "→"],
    &["⊢", "|-"],
    &["∈", "in "],
    &["(", "⟨"],
    &[")", "⟩"],
];

#[derive(Clone, Copy)]
enum Token {
    Symbol(char),
    Slot(usize),
    Label(usize),
}

impl Judgment {
    /// The inputs of a goal about a term, with `map` for its state or context.
    pub fn inputs_about(&self, term: &Term, map: &Term) -> Vec<Term> {
        (0..self.inputs).map(|slot| if slot == self.subject { term } else { map }.clone()).collect()
    }

    /// Reads a template whose words are metavariables; those in `gives` are its outputs.
    pub fn new(
        name: &str,
        template: &str,
        gives: &[&str],
        signature: &Signature,
    ) -> std::result::Result<Judgment, String> {
        let spelled = [("==>", "⇓"), ("=>", "⇒"), ("->", "→"), ("~>", "⇝"), ("|-", "⊢")];
        let template = spelled.iter().fold(template.to_string(), |text, (from, to)| text.replace(from, to));
        let words: Vec<_> = scan::tokens(&template).filter(|(_, word)| signature.sort_named(word).is_some()).collect();
        if let Some(stray) = gives.iter().find(|&&output| words.iter().all(|&(_, word)| word != output)) {
            return Err(format!("`{stray}` is not a metavariable of this judgment"));
        }
        let (outputs, mut order): (Vec<_>, Vec<_>) = words.iter().copied().partition(|(_, word)| gives.contains(word));
        let inputs = order.len();
        order.extend(outputs);
        let slots: Vec<_> = order.iter().filter_map(|(_, word)| signature.sort_named(word)).collect();
        let (mut parts, mut from) = (Vec::new(), 0);
        for &(start, word) in &words {
            let slot = order.iter().position(|&(at, _)| at == start).unwrap_or_default();
            let is_label = signature.sorts[slots[slot]].admits(tag::SILENT)
                && template[from..start].ends_with('[')
                && template[start + word.len()..].starts_with(']');
            let bracket = usize::from(is_label);
            parts.push(Part::Text(template[from..start - bracket].into()));
            parts.push(if is_label { Part::Label(slot) } else { Part::Slot(slot) });
            from = start + word.len() + bracket;
        }
        parts.push(Part::Text(template[from..].into()));
        let subject = slots[..inputs].iter().position(|&sort| signature.sorts[sort].map.is_none());
        let subject = subject.ok_or("a judgment needs a term among its inputs")?;
        let judgment = Judgment { name: name.into(), parts, braced: None, slots, inputs, subject };
        let tokens = judgment.tokens();
        if tokens.len() < 2
            || tokens.windows(2).any(|pair| matches!(pair, [Token::Slot(_), Token::Slot(_) | Token::Label(_)]))
        {
            return Err("a symbol must stand between the metavariables of a judgment".into());
        }
        Ok(judgment)
    }

    pub fn label(&self) -> Option<usize> {
        self.parts.iter().find_map(|part| if let Part::Label(slot) = part { Some(*slot) } else { None })
    }

    /// The output slots but the label. Those of a step are the inputs of the next.
    pub fn results(&self) -> impl Iterator<Item = usize> + use<> {
        let label = self.label();
        (self.inputs..self.slots.len()).filter(move |&slot| Some(slot) != label)
    }

    /// The output that the subject becomes.
    pub fn result(&self) -> Option<usize> {
        if self.results().count() == self.inputs { self.results().nth(self.subject) } else { self.results().next() }
    }

    /// The form with a metavariable in each slot.
    pub fn template(&self, signature: &Signature) -> String {
        let parts = self.parts.iter().map(|part| match part {
            Part::Text(text) => text.clone(),
            Part::Slot(slot) => {
                let primes = self.slots[..*slot].iter().filter(|&&sort| sort == self.slots[*slot]).count();
                format!("{}{}", signature.sorts[self.slots[*slot]].stems[0], "'".repeat(primes))
            }
            Part::Label(_) => String::new(),
        });
        parts.collect()
    }

    /// Whether it comes from the grammar, and not from a `judgment` line.
    pub fn is_generated(&self) -> bool {
        matches!(self.name.as_str(), "syntax" | "substitution")
    }

    fn tokens(&self) -> Vec<Token> {
        let tokens = self.parts.iter().flat_map(|part| match part {
            Part::Text(text) => text.chars().filter(|c| !c.is_whitespace()).map(Token::Symbol).collect(),
            Part::Slot(slot) => vec![Token::Slot(*slot)],
            Part::Label(slot) => vec![Token::Label(*slot)],
        });
        tokens.collect()
    }
}

impl Reader<'_> {
    /// Reads a claim in any form of judgment. `None` means that the text has the shape of none.
    pub fn claim(&self, span: Span) -> Option<Result<Claim>> {
        self.first_claim(span, (0..self.signature.judgments.len()).map(|judgment| (judgment, true)))
    }

    pub fn no_judgment(&self, span: Span) -> Error {
        let written = self.signature.judgments.iter().filter(|judgment| !judgment.is_generated());
        let forms: Vec<_> = written.map(|judgment| format!("`{}`", judgment.template(self.signature))).collect();
        let message = format!("unknown judgment: this has none of the forms of {}", self.signature.language);
        self.error(span, message).help(format!("they are {}", forms.join(", ")))
    }

    /// Reads a claim in this judgment, which may stop after its inputs.
    pub fn goal(&self, span: Span, judgment: JudgmentId) -> Option<Result<Claim>> {
        self.first_claim(span, [(judgment, true), (judgment, false)].into_iter())
    }

    fn first_claim(&self, span: Span, forms: impl Iterator<Item = (JudgmentId, bool)>) -> Option<Result<Claim>> {
        let mut furthest: Option<Error> = None;
        for (judgment, with_outputs) in forms {
            let form = &self.signature.judgments[judgment];
            let (mut tokens, mut slots) = (form.tokens(), form.slots.len());
            if !with_outputs {
                let last = tokens.iter().rposition(|token| matches!(token, Token::Slot(slot) if *slot < form.inputs));
                tokens.truncate(last.filter(|&last| last > 0).map_or(0, |last| last + 1));
                slots = form.inputs;
            }
            let mut splits = Vec::new();
            self.split(&tokens, span.clone(), &mut vec![0..0; form.slots.len()], &mut splits);
            for split in splits {
                let terms = split.into_iter().zip(&form.slots).take(slots).map(|(span, &sort)| self.piece(span, sort));
                match terms.collect() {
                    Ok(terms) => return Some(Ok(Claim { judgment, terms })),
                    Err(error) if furthest.as_ref().is_none_or(|best| error.offset() > best.offset()) => {
                        furthest = Some(error);
                    }
                    Err(_) => {}
                }
            }
        }
        furthest.map(Err)
    }

    /// Collects the ways in which the tokens of a template divide a span among their slots.
    fn split(&self, tokens: &[Token], span: Span, slots: &mut Vec<Span>, found: &mut Vec<Vec<Span>>) {
        let span = scan::trim(self.text, span);
        match *tokens {
            _ if found.len() >= SPLITS => {}
            [] => found.extend(span.is_empty().then(|| slots.clone())),
            [Token::Symbol(symbol), ..] => {
                if let Some(length) = self.symbol_at(span.clone(), symbol) {
                    self.split(&tokens[1..], span.start + length..span.end, slots, found);
                }
            }
            [Token::Label(slot), ..] => {
                let end = self.text[span.clone()].find(']').filter(|_| self.text[span.clone()].starts_with('['));
                slots[slot] = end.map_or(span.start..span.start, |end| span.start + 1..span.start + end);
                self.split(&tokens[1..], span.start + end.map_or(0, |end| end + 1)..span.end, slots, found);
            }
            [Token::Slot(slot), Token::Symbol(next), ..] => {
                let ends = scan::outside(self.text, span.clone(), false);
                let ends: Vec<_> = ends.filter(|&end| self.symbol_at(end..span.end, next).is_some()).collect();
                // From the right, so that the colon of `λx:σ. M : τ` is found at once.
                for end in ends.into_iter().rev() {
                    slots[slot] = span.start..end;
                    self.split(&tokens[1..], end..span.end, slots, found);
                }
            }
            [Token::Slot(slot), ..] => {
                slots[slot] = span.clone();
                self.split(&tokens[1..], span.end..span.end, slots, found);
            }
        }
    }

    fn symbol_at(&self, span: Span, symbol: char) -> Option<usize> {
        let text = &self.text[span];
        match SPELLINGS.iter().find(|spellings| spellings[0].starts_with(symbol)) {
            Some(spellings) => spellings.iter().find(|&spelling| text.starts_with(spelling)).map(|found| found.len()),
            None => text.starts_with(symbol).then_some(symbol.len_utf8()),
        }
    }
}
