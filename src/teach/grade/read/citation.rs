//! What may follow a term or a judgment: the rule that is cited, a side condition, and a remark such as `(stuck)`.

use self::CitedWordKind::{Filler, Reference, Rewriting, Rule, Unknown};
use super::phrases::PhraseReader;
use super::remark;
use crate::limits::CONDITION_BYTES;
use crate::rules::Language;
use crate::syntax::Span;
use crate::syntax::lex::scan;
use crate::teach::endings::{Medium, StatedEnding};
use crate::teach::grade::work::Citation;

/// One way to divide a text into a term or a judgment, a citation and a remark.
#[derive(Clone)]
pub struct CitationSplit {
    pub body: Span,
    pub reason: Option<Span>,
    pub ending: Option<StatedEnding>,
}

/// The words that introduce a rule.
const BY: [&str; 5] = ["by", "por", "via", "según", "using"];
/// The words that may stand among the names of rules.
const FILLERS: &str = "by por via según using and y e then from with con de del of the la el las los on to a al \
                       rule rules regla reglas axiom axioma line lines línea líneas reduction reducción step paso";
/// The reasons for which a term stays the same.
const REWRITINGS: &str = "α alpha alfa δ delta def defn definition definitions definición unfold unfolding expand expanding \
                          rename renaming renombre renombrando subst substitution sustitución conversion conversión \
                          equivalence equivalencia";
/// The words between a rule's name and its side condition.
const BECAUSE: [&str; 9] = ["since", "because", "as", "if", "where", "pues", "porque", "ya", "que"];
const RELATIONS: [&str; 12] = ["∈", "∉", "≠", "=", "≤", "≥", " < ", " > ", " in ", "↛", "-/->", " value"];
const BRACKETS: [char; 4] = ['(', '[', '{', '⟨'];

fn is_among(word: &str, list: &str) -> bool {
    let word = word.to_lowercase();
    list.split_whitespace().any(|listed| listed == word)
}

pub fn is_rule(language: &Language, word: &str) -> bool {
    !word.is_empty() && !language.rules_named(word).is_empty()
}

/// Whether the first word of a citation is the name of a rule.
pub fn names_a_rule(language: &Language, text: &str) -> bool {
    let words = words(language, text, 0..text.len());
    words.iter().find(|word| word.kind != Filler).is_some_and(|word| word.kind == Rule)
}

/// `D`, `D1`, `D'`, `Π2` or `T3`: the name of a derivation.
pub fn is_part_name(word: &str) -> bool {
    let is_mark = |rest: &str| rest.chars().all(|c| c.is_ascii_digit() || "_'".contains(c));
    let numbered = word.strip_prefix(['T', 'P', 'Δ']).filter(|rest| !rest.is_empty());
    word.strip_prefix(['D', 'Π', 'π', '∇']).or(numbered).is_some_and(is_mark)
}

fn is_like_name(word: &str) -> bool {
    word.len() > 1 && word.starts_with(char::is_uppercase) && word.chars().all(|c| scan::is_word_char(c) || c == '-')
}

struct CitedWord {
    span: Span,
    kind: CitedWordKind,
}

#[derive(Clone, Copy, PartialEq)]
enum CitedWordKind {
    Rule,
    Reference,
    Rewriting,
    Filler,
    Unknown,
}

/// The words of a citation. A rule's name may contain brackets and signs, so only other words are divided at those.
fn words(language: &Language, text: &str, span: Span) -> Vec<CitedWord> {
    let whole = parts(text, span, |c| c.is_whitespace() || c == ',' || c == ';');
    let mut words = Vec::new();
    for (index, span) in whole.iter().enumerate() {
        let word = &text[span.clone()];
        let is_conjunction = index > 0 && index + 1 < whole.len() && ["and", "y", "then", "with"].contains(&word);
        let trimmed = span.start..span.start + word.trim_end_matches(['.', ':']).len();
        let inner = trimmed.end - text[trimmed.clone()].trim_start_matches(BRACKETS).len()..trimmed.end;
        let inner = inner.start..inner.start + text[inner].trim_end_matches(scan::is_closer).len();
        match [span.clone(), trimmed, inner].into_iter().find(|name| is_rule(language, &text[name.clone()])) {
            _ if is_conjunction => words.push(CitedWord { span: span.clone(), kind: Filler }),
            Some(span) => words.push(CitedWord { span, kind: Rule }),
            None => {
                let is_sign = |c: char| BRACKETS.contains(&c) || scan::is_closer(c) || "+/&.:".contains(c);
                words.extend(parts(text, span.clone(), is_sign).into_iter().map(|part| word_at(language, text, part)));
            }
        }
    }
    words
}

fn word_at(language: &Language, text: &str, span: Span) -> CitedWord {
    let word = &text[span.clone()];
    // `β-reduction` is `β`.
    let is_suffix = |suffix: &str| is_among(suffix, FILLERS) || is_among(suffix, REWRITINGS);
    let stem = word.rsplit_once('-').filter(|(_, suffix)| suffix.len() > 3 && is_suffix(suffix));
    let word = stem.map_or(word, |(stem, _)| stem);
    let kind = if is_rule(language, word) {
        Rule
    } else if is_part_name(word) || word.chars().all(|c| c.is_ascii_digit()) {
        Reference
    } else if is_among(word, REWRITINGS) {
        Rewriting
    } else if is_among(word, FILLERS) {
        Filler
    } else {
        Unknown
    };
    CitedWord { span: span.start..span.start + word.len(), kind }
}

fn parts(text: &str, span: Span, is_separator: impl Fn(char) -> bool) -> Vec<Span> {
    let mut parts = Vec::new();
    let mut start = span.start;
    for (at, c) in text[span.clone()].char_indices().filter(|(_, c)| is_separator(*c)) {
        parts.push(start..span.start + at);
        start = span.start + at + c.len_utf8();
    }
    parts.push(start..span.end);
    parts.retain(|part| !part.is_empty());
    parts
}

/// How sure it is that some words are a citation, and not a part of the term before them.
#[derive(PartialEq)]
enum Certainty {
    Sure,
    /// They are one if the term cannot be read with them.
    Possible,
    None,
}

impl PhraseReader<'_> {
    /// Reads the names of rules, and what stands among them.
    pub fn citation(&self, span: Span) -> Citation {
        let mut citation = Citation { place: span.clone(), ..Citation::default() };
        let is_aside = self.is_aside(span.clone());
        let (names, condition) = self.names_and_condition(span);
        citation.conditions.extend(condition.map(|condition| self.condition(condition)));
        let words = words(self.language(), self.text, names);
        // `by definition of plus` and `by renaming y to z` go on with words that are no rules.
        citation.is_rewriting = words.iter().any(|word| word.kind == Rewriting || self.is_definition(word));
        let has_rule = words.iter().any(|word| word.kind == Rule);
        for CitedWord { span, kind } in words {
            let word = self.text[span.clone()].to_string();
            let is_name = (is_like_name(&word) && !self.is_defined(&word)) || self.is_item(span, &citation.place);
            match kind {
                Rule if citation.is_rewriting && self.is_defined(&word) => {}
                Rule => citation.rules.push(word),
                Reference if !citation.is_rewriting => citation.references.push(word),
                // Beside a rule, a plain word says where or how it is used.
                Unknown if is_name || !(has_rule || is_aside || citation.is_rewriting) => citation.rules.push(word),
                _ => {}
            }
        }
        citation
    }

    /// Whether an unknown word is a whole item of a list, as the name of a rule would be.
    fn is_item(&self, word: Span, list: &Span) -> bool {
        let before = self.text[list.start..word.start].trim_end();
        let after = self.text[word.end..list.end].trim_matches(|c: char| c == ' ' || c == '.' || scan::is_closer(c));
        let starts = [",", " and", " y"].iter().any(|separator| before.ends_with(separator));
        let ends = after.is_empty() || [",", "and ", "y "].iter().any(|separator| after.starts_with(separator));
        starts && ends && word.len() > 2 && !self.is_known(&self.text[word])
    }

    /// Whether the text is a few words in brackets, such as `(leftmost redex)`, that no term would have.
    fn is_aside(&self, span: Span) -> bool {
        /// An unknown word of this many bytes is taken for prose, and not for a variable.
        const LONG: usize = 6;
        let Some(inside) = scan::inside(self.text, span, '(') else { return false };
        let words: Vec<_> = self.text[inside].split([' ', ',']).filter(|word| !word.is_empty()).collect();
        let is_plain = |word: &&str| word.chars().all(char::is_alphabetic);
        words.len() > 1
            && words.iter().all(is_plain)
            && words.iter().any(|word| word.len() >= LONG && !self.is_known(word))
    }

    fn is_definition(&self, word: &CitedWord) -> bool {
        word.kind == Unknown && self.is_defined(&self.text[word.span.clone()])
    }

    /// Divides `T-Var, since x:Nat ∈ Γ`.
    fn names_and_condition(&self, span: Span) -> (Span, Option<Span>) {
        let is_listed = |inside: &Span| self.text[inside.clone()].contains(' ');
        let span = scan::inside(self.text, span.clone(), '(').filter(is_listed).unwrap_or(span);
        let whole = parts(self.text, span.clone(), char::is_whitespace);
        let is_name = |word: &&Span| {
            let word = self.text[(*word).clone()].trim_end_matches([',', ';', ':']);
            is_rule(self.language(), word) || BY.contains(&word) || BECAUSE.contains(&word) || word == "and"
        };
        let names = whole.iter().take_while(is_name).count();
        let Some(first) = whole.get(names).filter(|_| names > 0) else { return (span, None) };
        let condition = scan::trim(self.text, first.start..span.end);
        let text = &self.text[condition.clone()];
        let is_in_words = text.contains(":=") || text.contains(" the ");
        if is_in_words || !RELATIONS.iter().any(|relation| text.contains(relation)) {
            return (span, None);
        }
        let is_joining = |word: &&Span| BECAUSE.contains(&&self.text[(*word).clone()]);
        let end = whole[1..names].iter().rfind(|word| !is_joining(word)).unwrap_or(&whole[0]).end;
        (span.start..end, Some(condition))
    }

    /// The ways to take a citation and a remark off a text, the likeliest first.
    pub fn splits(&self, span: Span) -> Vec<CitationSplit> {
        let span = scan::trim(self.text, span);
        let unpunctuated = self.without_end(span.clone(), &['.', ',', ';', '∎', '✓', '✔']);
        let mut splits = Vec::new();
        let remark = remark::at_end(self, unpunctuated.clone(), Medium::File);
        if let Some(found) = remark.as_ref().filter(|found| found.is_sure) {
            self.add_splits(found.before.clone(), Some(found.ending), &mut splits);
        }
        self.add_splits(span.clone(), None, &mut splits);
        if unpunctuated != span {
            self.add_splits(unpunctuated, None, &mut splits);
        }
        if let Some(found) = remark.filter(|found| !found.is_sure) {
            self.add_splits(found.before, Some(found.ending), &mut splits);
        }
        splits
    }

    pub fn without_end(&self, span: Span, signs: &[char]) -> Span {
        let text = self.text[span.clone()].trim_end_matches(|c: char| signs.contains(&c) || c.is_whitespace());
        span.start..span.start + text.len()
    }

    fn add_splits(&self, span: Span, ending: Option<StatedEnding>, splits: &mut Vec<CitationSplit>) {
        let split = |reason: Span| {
            let body = if reason.start == span.start && reason.end < span.end {
                scan::trim(self.text, reason.end..span.end)
            } else {
                self.without_end(span.start..reason.start, &[','])
            };
            CitationSplit { body, reason: Some(reason), ending }
        };
        let whole = CitationSplit { body: span.clone(), reason: None, ending };
        if let Some(reason) = self.after_by(span.clone()) {
            return splits.extend([split(reason), whole]);
        }
        let endings = [self.in_brackets(span.clone()), self.after_gap(span.clone()), self.before_text(span.clone())];
        let endings: Vec<_> = endings.into_iter().flatten().collect();
        let that_are = |wanted: Certainty| endings.iter().filter(move |(_, certainty)| *certainty == wanted);
        splits.extend(that_are(Certainty::Sure).map(|(reason, _)| split(reason.clone())));
        splits.push(whole);
        splits.extend(that_are(Certainty::Possible).map(|(reason, _)| split(reason.clone())));
    }

    /// From the last `by` on, with any bracket that opens just before it.
    pub fn after_by(&self, span: Span) -> Option<Span> {
        let text = &self.text[span.clone()];
        let is_by = |word: &str| word.eq_ignore_ascii_case("by") || (BY.contains(&word) && !self.is_known(word));
        let bys = scan::tokens(text).filter(|(_, word)| is_by(word));
        let starts = bys.map(|(at, _)| text[..at].trim_end_matches(BRACKETS).len());
        let starts: Vec<_> = starts.filter(|&at| at == 0 || text[..at].ends_with([' ', '\t', '\n', ','])).collect();
        // In `by E-Succ by E-PredZero`, the first is the one.
        let is_all_names = |&&at: &&usize| self.certainty(span.start + at..span.end) == Certainty::Sure;
        let start = starts.iter().rev().take(2).rfind(is_all_names).or(starts.last())?;
        let reason = span.start + start..span.end;
        let has_arrow = parts(self.text, reason.clone(), char::is_whitespace).into_iter().any(|word| {
            !is_rule(self.language(), &self.text[word.clone()])
                && self.arrow_at(word).is_some_and(|arrow| arrow.is_step())
        });
        let (_, condition) = self.names_and_condition(reason.clone());
        (!has_arrow || condition.is_some()).then_some(reason)
    }

    fn certainty(&self, span: Span) -> Certainty {
        let (names, _) = self.names_and_condition(span);
        let words = words(self.language(), self.text, names);
        let has = |kind: CitedWordKind| words.iter().any(|word| word.kind == kind);
        let is_of_term = |word: &CitedWord| word.kind == Reference || self.is_known(&self.text[word.span.clone()]);
        // `y` and `a` are more likely variables than Spanish or English.
        if words.first().is_some_and(|word| word.kind == Filler && word.span.len() == 1) {
            return Certainty::None;
        }
        let is_rewriting = words.first().is_some_and(|word| word.kind == Rewriting && !is_of_term(word));
        if is_rewriting || (has(Rule) && !has(Unknown) && !words.iter().any(is_of_term)) {
            return Certainty::Sure;
        }
        // A capitalised word may be the misspelt name of a rule.
        let is_name = |word: &CitedWord| is_like_name(&self.text[word.span.clone()]);
        let are_names = words.iter().all(|word| word.kind != Unknown || is_name(word));
        let has_name = has(Rule) || words.iter().any(is_name);
        if has_name && are_names { Certainty::Possible } else { Certainty::None }
    }

    /// The groups in brackets with which the text ends.
    fn in_brackets(&self, span: Span) -> Option<(Span, Certainty)> {
        if !self.text[span.clone()].ends_with(scan::is_closer) {
            return None;
        }
        let openers: Vec<_> =
            scan::outside(self.text, span.clone(), false).filter(|&at| !self.text[at..].starts_with(' ')).collect();
        let groups = openers.into_iter().rev().take_while(|&at| self.text[at..].starts_with(BRACKETS));
        let mut found = None;
        let mut end = span.end;
        for start in groups {
            let certainty = self.certainty(start..end);
            if found.is_some() && certainty != Certainty::Sure {
                break;
            }
            let has_gap = self.text[span.start..start].ends_with("  ");
            let is_sure =
                has_gap && (names_a_rule(self.language(), &self.text[start..end]) || self.is_aside(start..end));
            found = Some((start..span.end, if is_sure { Certainty::Sure } else { certainty }));
            end = start;
        }
        found
    }

    /// The words after the last wide gap, or else the last word.
    fn after_gap(&self, span: Span) -> Option<(Span, Certainty)> {
        let text = &self.text[span.clone()];
        let gap = text.rfind("  ").max(text.rfind('\t')).filter(|&at| !text[at..].contains('\n'));
        if let Some(at) = gap {
            let reason = scan::trim(self.text, span.start + at..span.end);
            // The start of a wrapped line is no gap.
            let is_indent = text[..at].trim_end_matches([' ', '\t']).ends_with('\n');
            match self.certainty(reason.clone()) {
                Certainty::Sure if is_indent => return Some((reason, Certainty::Possible)),
                Certainty::None => {}
                certainty => return Some((reason, certainty)),
            }
        }
        let last = span.start + text.rfind(' ').map_or(0, |at| at + 1)..span.end;
        is_rule(self.language(), &self.text[last.clone()]).then_some((last, Certainty::Possible))
    }

    /// `[T-Zero]` or `T-Zero:` at the start.
    fn before_text(&self, span: Span) -> Option<(Span, Certainty)> {
        let (word, _) = self.text[span.clone()].split_once(' ')?;
        let name = word.strip_suffix(':').or(word.starts_with(BRACKETS).then_some(word))?;
        let reason = span.start..span.start + word.len();
        is_rule(self.language(), name).then(|| (reason.clone(), self.certainty(reason)))
    }

    /// Whether the text is a citation and nothing else. A long one is not searched: it may be a whole line of steps.
    pub fn is_citation(&self, span: Span) -> bool {
        let text = &self.text[span.clone()];
        let is_introduced = text.starts_with("by ") || (text.starts_with("por ") && text.split(' ').count() == 2);
        let first = span.start..span.start + text.find(' ').unwrap_or(text.len());
        let starts_as_term = |word: &CitedWord| matches!(word.kind, Unknown | Reference);
        let may_be = span.len() <= CONDITION_BYTES
            && !words(self.language(), self.text, first).first().is_some_and(starts_as_term);
        is_introduced || (may_be && self.certainty(span) == Certainty::Sure)
    }
}
