//! A text as words, and for each word what it can be: the start of some terminals, or a term of its own.

use fixedbitset::FixedBitSet;
use pest::Parser;

use super::table::{Kind, KindId, Table};
use super::vocabulary::{END, LEAF, Spelling, Standing, TerminalId};
use crate::limits::{WORDS, grouped};
use crate::syntax::letters::letters;
use crate::syntax::{Reader, Reading, Result, Span, scan};
use crate::term::{Term, tag};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar/words.pest"]
struct Grammar;

/// A word, a number, a quoted text or one symbol. One that a courtesy has put in has an empty span.
#[derive(Clone)]
pub struct Word<'a> {
    pub span: Span,
    pub text: &'a str,
    pub class: Class,
    /// A terminal that may be taken as written before it, as `;` may be at the start of a line.
    pub implies: Option<&'static str>,
}

#[derive(Clone, PartialEq)]
pub enum Class {
    Word,
    Number,
    Symbol,
    String,
    Character,
    /// A courtesy has read it already.
    Term(Term),
}

/// One thing that the words from some place on can be.
#[derive(Clone, Copy)]
pub struct Sense {
    pub what: What,
    /// The place after its last word.
    pub end: u32,
    pub cost: u32,
}

#[derive(Clone, Copy, PartialEq)]
pub enum What {
    Terminal(TerminalId),
    Leaf(KindId),
}

/// The senses at each place of a text, and at its end.
pub struct Senses {
    all: Vec<Sense>,
    /// Where those of each place start.
    starts: Vec<u32>,
}

impl<'a> Word<'a> {
    /// A word that stands before a place of the source without having been written there.
    pub fn added(text: &'a str, offset: usize) -> Word<'a> {
        let class = if scan::is_word(text) { Class::Word } else { Class::Symbol };
        Word { span: offset..offset, text, class, implies: None }
    }

    /// Whether the next word was written right after this one.
    pub fn touches(&self, next: &Word) -> bool {
        self.span.end == next.span.start && !self.span.is_empty() && !next.span.is_empty()
    }

    /// The part of the word in a range of its bytes.
    fn part(&self, range: Span) -> Word<'a> {
        let text = &self.text[range.clone()];
        let class = if text.starts_with(|c: char| c.is_ascii_digit()) { Class::Number } else { Class::Word };
        Word { span: self.span.start + range.start..self.span.start + range.end, text, class, implies: None }
    }
}

impl Senses {
    pub fn at(&self, place: usize) -> &[Sense] {
        &self.all[self.starts[place] as usize..self.starts[place + 1] as usize]
    }

    /// Whether one of these terminals starts at a place.
    pub fn starts_one_of(&self, place: usize, terminals: &FixedBitSet) -> bool {
        self.at(place).iter().any(|sense| match sense.what {
            What::Terminal(terminal) => terminals.contains(terminal),
            What::Leaf(_) => terminals.contains(LEAF),
        })
    }

    /// The terminals that occur anywhere.
    pub fn terminals(&self, table: &Table) -> FixedBitSet {
        let mut terminals = FixedBitSet::with_capacity(table.vocabulary.len());
        for sense in &self.all {
            if let What::Terminal(terminal) = sense.what {
                terminals.insert(terminal);
            }
        }
        terminals
    }
}

impl<'a> Reader<'a> {
    /// The words of a span, after the language's courtesies.
    pub(in crate::syntax) fn words(&self, span: Span) -> Result<Vec<Word<'a>>> {
        let mut words = self.plain_words(span)?;
        if let Some(named) = self.named {
            for word in words.iter_mut().filter(|word| word.class == Class::Word) {
                if let Some(term) = named.get(word.text) {
                    word.class = Class::Term(term.clone());
                }
            }
        }
        (self.signature.courtesies.rewrite)(self, words)
    }

    pub(in crate::syntax) fn plain_words(&self, span: Span) -> Result<Vec<Word<'a>>> {
        let text = &self.text[span.clone()];
        if text.len() > WORDS && scan::tokens(text).nth(WORDS).is_some() {
            let message = format!("this passes the limit of {} words and symbols in one term", grouped(WORDS));
            return Err(self.error(span, message).limit());
        }
        let rule = if self.signature.has_quotes() { Rule::quoting } else { Rule::plain };
        let pairs = Grammar::parse(rule, text).map_err(|_| self.error(span.clone(), "this cannot be read"))?;
        let mut words = Vec::new();
        for pair in pairs {
            let class = match pair.as_rule() {
                Rule::word => Class::Word,
                Rule::number => Class::Number,
                Rule::string => Class::String,
                Rule::character => Class::Character,
                _ => Class::Symbol,
            };
            let place = span.start + pair.as_span().start()..span.start + pair.as_span().end();
            self.divide(Word { span: place, text: pair.as_str(), class, implies: None }, &mut words);
        }
        Ok(if self.letters { self.one_letter_each(words) } else { words })
    }

    /// Adds a word, as several if it starts with a prefix such as `μ`.
    fn divide(&self, mut word: Word<'a>, words: &mut Vec<Word<'a>>) {
        let prefixes = &self.signature.table.vocabulary.prefixes;
        while let Some(prefix) = prefixes.iter().find(|prefix| word.text.starts_with(*prefix))
            && !self.is_whole(&word)
        {
            words.push(word.part(0..prefix.len()));
            word = word.part(prefix.len()..word.text.len());
        }
        words.push(word);
    }

    /// Whether a word is no name, or one that means something as it stands.
    fn is_whole(&self, word: &Word) -> bool {
        word.class != Class::Word
            || self.signature.table.vocabulary.is_declared(word.text)
            || self.is_defined(word.text)
            || self.metavariable(word).is_some()
    }

    /// Whether a word could be several variables of one letter each.
    pub(in crate::syntax) fn is_divisible(&self, word: &Word) -> bool {
        !self.is_whole(word) && letters(word.text).len() > 1
    }

    /// Divides each name into its letters. The names in a type, which follows a colon, stay whole.
    fn one_letter_each(&self, words: Vec<Word<'a>>) -> Vec<Word<'a>> {
        let has_types = self.signature.unknowns().is_some();
        let mut divided = Vec::with_capacity(words.len());
        let mut is_in_type = false;
        for (place, word) in words.iter().enumerate() {
            match word.text {
                ":" => is_in_type = has_types && (place == 0 || words[place - 1].text != ":"),
                "." | "," | "=" | "⊢" | "|" => is_in_type = false,
                _ => {}
            }
            if self.is_divisible(word) && !is_in_type {
                divided.extend(letters(word.text).into_iter().map(|letter| word.part(letter)));
            } else {
                divided.push(word.clone());
            }
        }
        divided
    }

    pub(in crate::syntax) fn senses(&self, words: &[Word]) -> Senses {
        let mut senses = Senses { all: Vec::with_capacity(2 * words.len()), starts: vec![0] };
        for place in 0..words.len() {
            let is_reserved = self.add_terminals(words, place, &mut senses.all);
            let first = senses.starts[place] as usize;
            // An unreserved word is taken for its terminal wherever it can be.
            let cost = u32::from(words[place].class == Class::Word && senses.all.len() > first);
            if !is_reserved {
                self.add_leaves(words, place, cost, &mut senses.all);
            }
            if let Some(terminal) = words[place].implies.and_then(|text| self.signature.table.vocabulary.declared(text))
            {
                senses.all.push(Sense { what: What::Terminal(terminal), end: place as u32, cost: 0 });
            }
            senses.starts.push(senses.all.len() as u32);
        }
        senses.all.push(Sense { what: What::Terminal(END), end: words.len() as u32, cost: 0 });
        senses.starts.push(senses.all.len() as u32);
        senses
    }

    /// Adds the terminals that start at a place, and says whether its word is a keyword.
    fn add_terminals(&self, words: &[Word], place: usize, senses: &mut Vec<Sense>) -> bool {
        let first = &words[place];
        if matches!(first.class, Class::Term(_)) || (first.class == Class::Word && self.is_defined(first.text)) {
            return false;
        }
        let shorter = senses.len();
        let mut is_reserved = false;
        let vocabulary = &self.signature.table.vocabulary;
        let is_metavariable = first.class == Class::Word && self.metavariable(first).is_some();
        for end in place + 1..=words.len() {
            let span = first.span.start..words[end - 1].span.end;
            let text = if end == place + 1 { first.text } else { &self.text[span.clone()] };
            let Some(spellings) = vocabulary.spelled_by(text) else { break };
            let is_exact =
                |own: &Spelling| own.only_as.as_ref().is_some_and(|text| *text == self.source.written(span.clone()));
            let has_exact = spellings.iter().any(is_exact);
            let fitting = spellings.iter().filter(|own| if has_exact { is_exact(own) } else { own.only_as.is_none() });
            // Where `T` spells `true`, it is the metavariable all the same.
            let fitting =
                fitting.filter(|own| !is_metavariable || end > place + 1 || vocabulary.text(own.terminal) == text);
            if spellings.iter().any(|own| own.standing != Standing::Shared) {
                // `<=` is sooner one terminal than two.
                for sense in &mut senses[shorter..] {
                    sense.cost += 1;
                }
            }
            for spelling in fitting {
                let cost = u32::from(spelling.standing == Standing::Borrowed);
                senses.push(Sense { what: What::Terminal(spelling.terminal), end: end as u32, cost });
                is_reserved |= end == place + 1 && matches!(spelling.standing, Standing::Own | Standing::Borrowed);
            }
            if words.get(end).is_none_or(|next| !words[end - 1].touches(next)) {
                break;
            }
        }
        is_reserved && first.class == Class::Word && !is_metavariable
    }

    fn add_leaves(&self, words: &[Word], place: usize, cost: u32, senses: &mut Vec<Sense>) {
        let (signature, word) = (self.signature, &words[place]);
        let next = words.get(place + 1).filter(|next| word.touches(next));
        let mut add = |kind: Kind, length: usize, extra: u32| {
            let is_used =
                !matches!(kind, Kind::Root(root) if signature.sort_admitting(root).is_none() && root != tag::NAME);
            if let Some(kind) = signature.table.kind(kind).filter(|_| is_used) {
                senses.push(Sense { what: What::Leaf(kind), end: (place + length) as u32, cost: cost + extra });
            }
        };
        match (&word.class, self.reading) {
            (Class::Term(term), _) if term.tag() == tag::META => add(Kind::Blank, 1, 0),
            (Class::Term(term), _) if term.tag() == tag::MAP => {
                for sort in signature.sorts_holding(term) {
                    add(Kind::Map(sort), 1, 0);
                }
            }
            (Class::Term(term), _) => add(Kind::Root(term.tag()), 1, 0),
            (Class::String, _) => add(Kind::Root(tag::STRING), 1, 0),
            (Class::Character, _) => add(Kind::Root(tag::CHARACTER), 1, 0),
            (Class::Number, _) if is_digits(word) => {
                add(Kind::Root(tag::INT), 1, 0);
                add(Kind::Root(if word.text.bytes().all(|digit| digit == b'0') { tag::ZERO } else { tag::SUCC }), 1, 0);
            }
            (Class::Number, _) => {}
            (Class::Symbol, _) if word.text == "-" && next.is_some_and(is_digits) => add(Kind::Root(tag::INT), 2, 1),
            (Class::Symbol, _) if word.text == "?" && self.has_blanks => add(Kind::Blank, 1, 1),
            (Class::Symbol, _) => {
                let is_named = next.is_some_and(|next| matches!(next.class, Class::Word | Class::Number));
                for space in signature.name_spaces.iter().filter(|space| space.sign == word.text && is_named) {
                    add(Kind::Root(space.tag), 2, 0);
                }
            }
            (Class::Word, Reading::Input(_)) => {
                for space in signature.name_spaces.iter().filter(|space| word.text.starts_with(&space.sign)) {
                    add(Kind::Root(space.tag), 1, u32::from(space.sign.is_empty() && self.has_sign(word)));
                }
                if !signature.has_variables() && signature.sort_admitting(tag::MAP).is_some() {
                    add(Kind::Root(tag::NAME), 1, 0);
                }
                if signature.type_variables().is_none() {
                    add(Kind::Root(tag::UNKNOWN), 1, 0);
                }
                if self.is_defined(word.text) {
                    add(Kind::Defined, 1, 1);
                }
            }
            (Class::Word, reading) => match self.metavariable(word) {
                Some(sort) => {
                    add(Kind::Metavariable(sort), 1, 0);
                    if matches!(reading, Reading::Declaration) {
                        add(Kind::Blank, 1, 2);
                    }
                }
                None if word.text == "_" => add(Kind::Root(tag::HOLE), 1, 0),
                None => {}
            },
        }
    }

    /// Whether a word starts with a letter that is the sign of a name space.
    fn has_sign(&self, word: &Word) -> bool {
        self.signature.name_spaces.iter().any(|space| !space.sign.is_empty() && word.text.starts_with(&space.sign))
    }
}

fn is_digits(word: &Word) -> bool {
    word.class == Class::Number && word.text.bytes().all(|byte| byte.is_ascii_digit())
}
