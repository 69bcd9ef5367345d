//! What one entry of a file says: a judgment, or some terms with arrows between them.

use rustc_hash::FxHashSet;

use super::arrow::Arrow;
use super::citation::{CitationSplit, is_rule};
use super::phrases::PhraseReader;
use crate::limits::{SPLITS, deep};
use crate::syntax::lex::scan;
use crate::syntax::{Claim, Error, Span};
use crate::teach::endings::StatedEnding;
use crate::teach::grade::work::{Citation, FailureMark, SequenceLink, Steps, WrittenConfiguration};
use crate::term::{Term, tag};

pub enum AnswerStatement {
    Claim(CitedClaim),
    Chain(Chain),
}

/// A judgment with its reason.
pub struct CitedClaim {
    /// The judgment alone.
    pub body: Span,
    pub claim: Claim,
    pub citation: Citation,
    pub failure: Option<FailureMark>,
    pub ending: Option<StatedEnding>,
}

/// Terms with arrows between them: the part of a sequence that one entry holds.
#[derive(Default)]
pub struct Chain {
    /// The term before the first arrow.
    pub first: Option<ChainTerm>,
    pub links: Vec<(Arrow, ChainTerm)>,
    /// An arrow at the end, whose term comes on the next line.
    pub dangling: Option<Arrow>,
}

/// A term of a chain, with what is written after it.
pub struct ChainTerm {
    pub configuration: WrittenConfiguration,
    pub citation: Citation,
    pub ending: Option<StatedEnding>,
}

impl AnswerStatement {
    pub fn arrows(&self) -> usize {
        match self {
            AnswerStatement::Claim(_) => 1,
            AnswerStatement::Chain(chain) => chain.links.len() + usize::from(chain.dangling.is_some()),
        }
    }

    /// Whether it ends with a citation or a remark, after which no more of a term can come.
    pub fn is_closed(&self) -> bool {
        match self {
            AnswerStatement::Claim(cited) => !cited.citation.is_empty() || cited.ending.is_some(),
            AnswerStatement::Chain(Chain { dangling: Some(arrow), .. }) => !arrow.citation.is_empty(),
            AnswerStatement::Chain(chain) => {
                let last = chain.links.last().map(|(_, term)| term).or(chain.first.as_ref());
                last.is_some_and(|term| !term.citation.is_empty() || term.ending.is_some())
            }
        }
    }
}

impl CitedClaim {
    pub fn new(body: Span, claim: Claim, citation: Citation) -> CitedClaim {
        CitedClaim { body, claim, citation, failure: None, ending: None }
    }

    /// With no rule and no mark, it may be a side condition.
    pub fn is_bare(&self) -> bool {
        self.citation.is_empty() && self.failure.is_none()
    }
}

impl ChainTerm {
    /// The link by which an arrow leads here.
    pub fn after(self, arrow: Arrow) -> SequenceLink {
        let mut citation = arrow.citation;
        citation.append(self.citation);
        SequenceLink { steps: arrow.steps, signs: arrow.signs, target: self.configuration, citation }
    }
}

impl PhraseReader<'_> {
    pub fn statement(&self, span: Span) -> Option<AnswerStatement> {
        // A rule's name on an arrow could pass for a variable of the judgment.
        let has_name = |Arrow { citation, .. }: &Arrow| {
            citation.is_rewriting || citation.rules.iter().any(|name| is_rule(self.language(), name))
        };
        let is_decorated = self.arrows(span.clone()).iter().any(has_name);
        if is_decorated && let Some(chain) = self.chain(span.clone()) {
            return Some(AnswerStatement::Chain(chain));
        }
        let claim = self.cited_claim(span.clone()).map(AnswerStatement::Claim);
        claim.or_else(|| self.chain(span).map(AnswerStatement::Chain))
    }

    pub fn cited_claim(&self, span: Span) -> Option<CitedClaim> {
        self.splits(span).into_iter().find_map(|CitationSplit { body, reason, ending }| {
            let mut ways = [(body.clone(), None)].into_iter().chain(self.without_failure(body));
            let (body, claim, failure) =
                ways.find_map(|(body, failure)| Some((body.clone(), self.quietly().claim(body).ok()?, failure)))?;
            Some(CitedClaim { body, claim, citation: self.citation_at(reason), failure, ending })
        })
    }

    fn citation_at(&self, span: Option<Span>) -> Citation {
        span.map(|span| self.citation(span)).unwrap_or_default()
    }

    /// The judgment before the mark with which `trace` shows where a tree fails.
    fn without_failure(&self, span: Span) -> Option<(Span, Option<FailureMark>)> {
        let text = &self.text[span.clone()];
        if let Some(before) = text.strip_suffix('✗').or(text.strip_suffix(" x")) {
            return Some((span.start..span.start + before.len(), Some(FailureMark::Underivable)));
        }
        let is_mark = |&at: &usize| {
            let mut words = self.text[at..span.end].split_whitespace();
            words.next() == Some(",") && words.next() == Some("not")
        };
        let comma = scan::outside(self.text, span.clone(), false).filter(is_mark).last()?;
        let failure = if text.ends_with("claimed") { FailureMark::NotAsClaimed } else { FailureMark::Unwanted };
        Some((span.start..comma, Some(failure)))
    }

    fn chain_term(&self, span: Span) -> Option<ChainTerm> {
        self.splits(span).into_iter().find_map(|CitationSplit { body, reason, ending }| {
            let configuration = self.quietly().configuration(body).ok()?;
            Some(ChainTerm { configuration, citation: self.citation_at(reason), ending })
        })
    }

    pub fn chain(&self, span: Span) -> Option<Chain> {
        let span = scan::trim(self.text, span);
        let arrows = self.arrows(span.clone());
        let mut splitter = ChainSplitter {
            phrases: self,
            arrows: &arrows,
            end: span.end,
            failed: FxHashSet::default(),
            tries: SPLITS,
        };
        let mut chain = match arrows.first() {
            Some(first) if first.span.start == span.start => splitter.after_arrow(0)?,
            _ => {
                let (first, rest) = splitter.term_and_rest(span.start, 0)?;
                Chain { first: Some(first), ..rest }
            }
        };
        chain.links.reverse();
        Some(chain)
    }

    /// The judgment that a single step makes, if both of its sides are written whole.
    pub fn claim_of(&self, before: &WrittenConfiguration, link: &SequenceLink) -> Option<Claim> {
        link.signs.iter().filter(|_| link.steps == Steps::One).find_map(|(judgment, label)| {
            let form = self.language().judgment(*judgment);
            let mut terms = before.reading(*judgment)?.whole()?;
            terms.resize(form.slots.len(), label.clone().unwrap_or(Term::constant(tag::SILENT)));
            for (&slot, term) in form.next.iter().zip(link.target.reading(*judgment)?.whole()?) {
                if slot < form.inputs && terms[slot] != term {
                    return None;
                }
                terms[slot] = term;
            }
            Some(Claim { judgment: *judgment, terms })
        })
    }

    /// A statement as a judgment, which a chain of one step is too.
    pub fn as_claim(&self, statement: AnswerStatement, body: Span) -> Option<CitedClaim> {
        let (first, links) = match statement {
            AnswerStatement::Claim(cited) => return Some(cited),
            AnswerStatement::Chain(Chain { first: Some(first), links, dangling: None }) => (first, links),
            AnswerStatement::Chain(_) => return None,
        };
        let [(arrow, term)] = <[_; 1]>::try_from(links).ok()?;
        let link = term.after(arrow);
        Some(CitedClaim::new(body, self.claim_of(&first.configuration, &link)?, link.citation))
    }

    /// Why a text is no statement.
    pub fn why_unreadable(&self, span: Span, is_premise: bool) -> Error {
        let body = self.splits(span.clone()).swap_remove(0).body;
        let arrows = self.arrows(body.clone());
        let steps: Vec<_> = arrows.iter().filter(|arrow| arrow.is_step() || arrow.span.start == body.start).collect();
        let starts_with_arrow = steps.first().is_some_and(|arrow| arrow.span.start == body.start);
        let is_one_claim =
            self.looks_like_claim(body.clone()) && (steps.len() <= 1 || self.text[body.clone()].contains(['⊢', '|']));
        let error = if !starts_with_arrow && (is_premise || is_one_claim || (steps.is_empty() && body != span)) {
            self.claim(body).err()
        } else {
            // Blame the first term that cannot be read, even with some of the arrows after it taken as its own.
            let starts = [body.start].into_iter().chain(steps.iter().map(|arrow| arrow.span.end));
            let ends: Vec<_> = steps.iter().map(|arrow| arrow.span.start).chain([body.end]).collect();
            let mut read_up_to = body.start + usize::from(starts_with_arrow);
            starts.enumerate().take(SPLITS).find_map(|(index, start)| {
                let mut later = ends[index..].iter().take(steps.len().isqrt() + 2);
                match later.find(|&&end| start < read_up_to || self.chain_term(start..end).is_some()) {
                    Some(&end) => read_up_to = read_up_to.max(end),
                    None => return self.configuration(self.splits(start..ends[index]).swap_remove(0).body).err(),
                }
                None
            })
        };
        error.unwrap_or_else(|| self.error(span, "this is neither a step nor a judgment"))
    }
}

/// Finds which arrows are steps, by backtracking with a memo of failures. Its chains have their last link first.
struct ChainSplitter<'a> {
    phrases: &'a PhraseReader<'a>,
    arrows: &'a [Arrow],
    end: usize,
    /// The arrows after which the rest cannot be read.
    failed: FxHashSet<usize>,
    tries: usize,
}

impl ChainSplitter<'_> {
    fn after_arrow(&mut self, index: usize) -> Option<Chain> {
        let mut arrow = self.arrows[index].clone();
        let rest = self.phrases.without_end(scan::trim(self.phrases.text, arrow.span.end..self.end), &[',']);
        if self.failed.contains(&index) {
            return None;
        } else if rest.is_empty() || ["...", "…", "⋯"].contains(&&self.phrases.text[rest.clone()]) {
            return Some(Chain { dangling: Some(arrow), ..Chain::default() });
        } else if self.phrases.is_citation(rest.clone()) && self.phrases.chain_term(rest.clone()).is_none() {
            arrow.citation.append(self.phrases.citation(rest));
            return Some(Chain { dangling: Some(arrow), ..Chain::default() });
        }
        let Some((term, mut chain)) = deep(|| self.term_and_rest(rest.start, index + 1)) else {
            self.failed.insert(index);
            return None;
        };
        chain.links.push((arrow, term));
        Some(chain)
    }

    /// The shortest term from `start` on after which the rest reads. A `=` may be a term's own, so it is tried last.
    fn term_and_rest(&mut self, start: usize, next: usize) -> Option<(ChainTerm, Chain)> {
        let arrows = self.arrows;
        let is_in_terms = self.phrases.is_known("=");
        let is_likely = |index: &usize| arrows[*index].is_step() || !is_in_terms;
        let likely = (next..arrows.len()).filter(is_likely).map(Some);
        let unlikely = (next..arrows.len()).filter(|index| !is_likely(index)).map(Some);
        for index in likely.chain([None]).chain(unlikely) {
            let end = index.map_or(self.end, |index| arrows[index].span.start);
            if start < end
                && let Some(term) = self.phrases.chain_term(start..end)
                && let Some(rest) = index.map_or(Some(Chain::default()), |index| self.after_arrow(index))
            {
                return Some((term, rest));
            }
            self.tries = self.tries.checked_sub(1)?;
        }
        None
    }
}
