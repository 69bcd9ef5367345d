//! The notation of the simply typed λ-calculus: what it adds to the untyped one.

use pest::iterators::Pair;

use super::arith::CONDITIONAL;
use super::lambda::{self, Calculus, Member, Members, Rule, parts};
use super::notation::{ATOM, Maps};
use super::reader::Spanned;
use super::{Notation, Reading, Result, Span, scan};
use crate::term::{Symbol, Term, tag};

pub const NOTATION: Notation = Notation {
    forms: &[
        (tag::ABS, 0, "λ$10«:$0». $11"),
        (tag::MU, 0, "μ$10«:$0». $11"),
        (tag::IF, 0, "if $0 then $1 else $2"),
        (tag::LET, 0, "let $10 = $0 in $11"),
        (tag::CASE, 0, "case $0 of left($10) ⇝ $11 [] right($20) ⇝ $21"),
        (tag::APP, 1, "$0^1 $1^2"),
        (tag::FIX, 1, "fix $0^2"),
        (tag::ZERO, ATOM, "zero"),
        (tag::SUCC, ATOM, "succ($0)"),
        (tag::PRED, ATOM, "pred($0)"),
        (tag::ISZERO, ATOM, "isZero($0)"),
        (tag::PAIR, ATOM, "⟨$0, $1⟩"),
        (tag::FIRST, ATOM, "π₁($0)"),
        (tag::SECOND, ATOM, "π₂($0)"),
        (tag::LEFT, ATOM, "left«_$0^9»($1)"),
        (tag::RIGHT, ATOM, "right«_$0^9»($1)"),
    ],
    keywords: &[
        "lambda", "if", "then", "else", "zero", "succ", "pred", "isZero", "iszero", "let", "in", "case", "of", "left",
        "right", "fix", "mu", "fst", "snd", "π1", "π2", "pi1", "pi2",
    ],
    partners: &[("if", "else"), ("let", "in"), ("case", "of")],
    unfinished: &["lambda", "if", "then", "else", "succ", "pred", "isZero", "iszero", "let", "in", "case", "of"],
    angles: true,
    maps: Maps::Contexts,
    ..Notation::usual("stlc", |reader, text| lambda::read(reader, text, true))
};

fn operator(word: &str) -> Option<Symbol> {
    Some(match word {
        "zero" => tag::ZERO,
        "succ" => tag::SUCC,
        "pred" => tag::PRED,
        "isZero" | "iszero" => tag::ISZERO,
        "fst" | "pi1" | "π1" | "pi_1" | "π_1" => tag::FIRST,
        "snd" | "pi2" | "π2" | "pi_2" | "π_2" => tag::SECOND,
        "fix" => tag::FIX,
        _ if word == "left" || word.starts_with("left_") => tag::LEFT,
        _ if word == "right" || word.starts_with("right_") => tag::RIGHT,
        _ => return None,
    })
}

pub(super) fn is_special(word: &str) -> bool {
    operator(word).is_some()
}

impl<'t> Calculus<'_, 't> {
    /// Whether the word is an operator that the language has; until its extension is on, it is free to be a name.
    pub(super) fn is_operator(&self, word: &str) -> bool {
        operator(word).is_some_and(|tag| self.reader.signature.constructor(tag).is_some())
    }

    /// A variable, a constant, or an operator with the operand that follows it.
    pub(super) fn typed_name(&mut self, word: &'t str, span: Span, members: &mut Members<'t>) -> Result<Spanned> {
        let reader = self.reader;
        let Some(tag) = operator(word).filter(|_| !reader.is_defined(word) && !self.bound.contains(&word)) else {
            return Ok((reader.name(word, span.clone())?, span));
        };
        if tag == tag::ZERO {
            return Ok((reader.build(tag, Vec::new(), span.clone())?, span));
        } else if !self.is_operator(word) && !matches!(reader.reading, Reading::Declaration) {
            return Err(reader.unavailable(tag, span));
        }
        let mut children = Vec::new();
        if matches!(tag, tag::LEFT | tag::RIGHT) {
            let subscript = word.find('_').map(|at| span.start + at + 1..span.end);
            let subscript = subscript.map(|span| scan::inside(reader.text, span.clone(), '{').unwrap_or(span));
            let annotation = subscript.map(|subscript| reader.term(subscript, reader.signature.types()));
            children.push((annotation.unwrap_or_else(|| Ok(Term::constant(tag::HOLE)))?, span.clone()));
        }
        // In `fst(p).1` the projection applies to the whole call.
        let is_call = matches!(members.peek(), Some(Member::Other(pair)) if pair.as_rule() == Rule::group);
        let operand = if is_call { self.bare_operand(members, span.end)? } else { self.operand(members, span.end)? };
        let whole = span.start..operand.1.end;
        children.push(operand);
        Ok((reader.build(tag, children, span)?, whole))
    }

    pub(super) fn typed_atom(&mut self, pair: Pair<'t, Rule>) -> Result<Term> {
        let (reader, span) = (self.reader, self.reader.span(&pair));
        let mut children = parts(&pair, Rule::slot).map(|slot| self.slot(slot)).collect::<Result<Vec<_>>>()?;
        let has = |rule| parts(&pair, rule).next().is_some();
        let (tag, lacking, shape) = match pair.as_rule() {
            Rule::conditional => (tag::IF, [None, Some("then"), Some("else"), None][children.len()], CONDITIONAL),
            Rule::pair if children.len() < 2 => (tag::PAIR, Some(","), "⟨…, …⟩"),
            Rule::pair => (tag::PAIR, (!has(Rule::pair_end)).then_some("⟩"), "⟨…, …⟩"),
            Rule::case => {
                for branch in parts(&pair, Rule::left).chain(parts(&pair, Rule::right)) {
                    children.push(self.branch(&branch)?);
                }
                let lacking = [(Rule::of_word, "of"), (Rule::left, "left(x) ⇝"), (Rule::right, "[] right(y) ⇝")];
                let lacking = lacking.into_iter().find(|&(rule, _)| !has(rule)).map(|(_, word)| word);
                (tag::CASE, lacking, "case … of left(x) ⇝ … [] right(y) ⇝ …")
            }
            _ => return Err(reader.unexpected(span.start)),
        };
        match lacking {
            Some(word) => Err(reader.lacks(span, word, shape)),
            None => reader.build(tag, children, span),
        }
    }

    fn branch(&mut self, branch: &Pair<'t, Rule>) -> Result<Spanned> {
        let start = self.reader.span(branch).start;
        let name = parts(branch, Rule::name).next().ok_or_else(|| self.reader.missing(start, "a variable"))?;
        let variable = self.bind(name.as_str(), self.reader.span(&name))?;
        let (body, span) = self.first_slot(branch)?;
        self.bound.pop();
        Ok((Term::scope(variable, body), span))
    }
}
