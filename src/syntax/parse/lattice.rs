//! The token lattice: each terminal and each leaf that can start at each word. The parser chooses among them.

use crate::syntax::reader::Operands;
use crate::syntax::table::{
    END, IdSet, LEAF, ParseTable, PhraseKind, PhraseKindId, Spelling, TerminalId, TerminalStatus,
};
use crate::syntax::{Reader, ReadingMode, Word, WordClass};
use crate::term::tag;

/// What a word of a side condition costs as part of an operand. Error recovery pays as much again to pass over it.
pub const WORD: usize = 256;

/// One thing that the words from some place on can be.
#[derive(Clone, Copy)]
pub struct Lexeme {
    pub kind: LexemeKind,
    /// The place after its last word.
    pub end: u32,
    pub cost: u32,
}

#[derive(Clone, Copy, PartialEq)]
pub enum LexemeKind {
    Terminal(TerminalId),
    Leaf(PhraseKindId),
}

/// The lexemes at each place of a text, and at its end.
pub struct TokenLattice {
    all: Vec<Lexeme>,
    /// Where those of each place start.
    starts: Vec<u32>,
}

impl Lexeme {
    pub fn terminal(&self) -> Option<TerminalId> {
        if let LexemeKind::Terminal(terminal) = self.kind { Some(terminal) } else { None }
    }
}

impl TokenLattice {
    pub fn at(&self, place: usize) -> &[Lexeme] {
        &self.all[self.starts[place] as usize..self.starts[place + 1] as usize]
    }

    /// Whether one of these terminals starts at a place.
    pub fn starts_one_of(&self, place: usize, terminals: &IdSet<TerminalId>) -> bool {
        self.at(place).iter().any(|lexeme| terminals.contains(lexeme.terminal().unwrap_or(LEAF)))
    }

    /// The terminals that occur anywhere.
    pub fn terminals(&self, table: &ParseTable) -> IdSet<TerminalId> {
        IdSet::of(table.vocabulary.len(), self.all.iter().filter_map(Lexeme::terminal))
    }
}

impl<'a> Reader<'a> {
    pub(super) fn lattice(&self, words: &[Word]) -> TokenLattice {
        let mut lattice =
            TokenLattice { all: Vec::with_capacity(2 * words.len()), starts: Vec::with_capacity(words.len() + 2) };
        lattice.starts.push(0);
        for place in 0..words.len() {
            let is_reserved = self.add_terminals(words, place, &mut lattice.all);
            let first = lattice.starts[place] as usize;
            // An unreserved word is taken for its terminal wherever it can be.
            let cost = u32::from(words[place].class == WordClass::Word && lattice.all.len() > first);
            if !is_reserved {
                self.add_leaves(words, place, cost, &mut lattice.all);
            }
            if let Some(terminal) = words[place].implies.and_then(|text| self.signature.table.vocabulary.declared(text))
            {
                lattice.all.push(Lexeme { kind: LexemeKind::Terminal(terminal), end: place as u32, cost: 0 });
            }
            if self.operands.is_some() {
                self.add_signs_of_conditions(words, place, &mut lattice.all);
                self.add_unread(words, place, &mut lattice.all);
            }
            lattice.starts.push(lattice.all.len() as u32);
        }
        self.add_unread(words, words.len(), &mut lattice.all);
        lattice.all.push(Lexeme { kind: LexemeKind::Terminal(END), end: words.len() as u32, cost: 0 });
        lattice.starts.push(lattice.all.len() as u32);
        lattice
    }

    /// Adds the terminals that start at a place, and says whether its word is a keyword.
    fn add_terminals(&self, words: &[Word], place: usize, lexemes: &mut Vec<Lexeme>) -> bool {
        let first = &words[place];
        if matches!(first.class, WordClass::Term(_)) || (first.class == WordClass::Word && self.is_defined(first.text))
        {
            return false;
        }
        let shorter = lexemes.len();
        let mut is_reserved = false;
        let vocabulary = &self.signature.table.vocabulary;
        let is_metavariable = first.class == WordClass::Word && self.metavariable(first).is_some();
        for end in place + 1..=words.len() {
            let span = first.span.start..words[end - 1].span.end;
            let text = if end == place + 1 { first.text } else { &self.text[span.clone()] };
            let Some(spellings) = vocabulary.spelled_by(text) else { break };
            let is_exact = |spelling: &Spelling| {
                spelling.only_as.as_ref().is_some_and(|text| *text == self.source.written(span.clone()))
            };
            let has_exact = spellings.iter().any(is_exact);
            let fitting = spellings
                .iter()
                .filter(|spelling| if has_exact { is_exact(spelling) } else { spelling.only_as.is_none() });
            // Where `T` spells `true`, it is the metavariable all the same.
            let fitting = fitting
                .filter(|spelling| !is_metavariable || end > place + 1 || vocabulary.text(spelling.terminal) == text);
            if spellings.iter().any(|spelling| spelling.status != TerminalStatus::Shared) {
                // The longest match is preferred: `<=` is one terminal, if it can be.
                for lexeme in &mut lexemes[shorter..] {
                    lexeme.cost += 1;
                }
            }
            for spelling in fitting {
                let cost = u32::from(spelling.status == TerminalStatus::Borrowed);
                lexemes.push(Lexeme { kind: LexemeKind::Terminal(spelling.terminal), end: end as u32, cost });
                is_reserved |=
                    end == place + 1 && matches!(spelling.status, TerminalStatus::Own | TerminalStatus::Borrowed);
            }
            if words.get(end).is_none_or(|next| !words[end - 1].touches(next)) {
                break;
            }
        }
        is_reserved && first.class == WordClass::Word && !is_metavariable
    }

    fn add_signs_of_conditions(&self, words: &[Word], place: usize, lexemes: &mut Vec<Lexeme>) {
        let start = words[place].span.start;
        let first_byte = self.text.as_bytes().get(start);
        let signs = self.signature.table.vocabulary.condition_signs.iter();
        for &(sign, terminal) in signs.filter(|(sign, _)| sign.as_bytes().first() == first_byte) {
            if self.text[start..].starts_with(sign)
                && let Some(last) = words[place..].iter().position(|word| word.span.end == start + sign.len())
            {
                lexemes.push(Lexeme { kind: LexemeKind::Terminal(terminal), end: (place + last + 1) as u32, cost: 0 });
            }
        }
    }

    /// Adds the words from a place on that may be an operand of a side condition, though they are no term.
    fn add_unread(&self, words: &[Word], place: usize, lexemes: &mut Vec<Lexeme>) {
        let kind = LexemeKind::Leaf(self.signature.table.kind(PhraseKind::Word).unwrap_or_default());
        if self.operands == Some(Operands::Anything) {
            let depths = words[place..].iter().scan(0, |depth, word| {
                *depth += word.nesting();
                Some(*depth).filter(|&depth| depth >= 0)
            });
            let lengths = (0..).zip([0].into_iter().chain(depths)).filter(|&(_, depth)| depth == 0);
            lexemes.extend(lengths.map(|(length, _)| Lexeme {
                kind,
                end: place as u32 + length,
                cost: WORD as u32 * length,
            }));
        }
        if self.operands.is_some() && words.get(place).is_some_and(|word| word.class == WordClass::Word) {
            lexemes.push(Lexeme { kind, end: place as u32 + 1, cost: 1 });
        }
    }

    fn add_leaves(&self, words: &[Word], place: usize, cost: u32, lexemes: &mut Vec<Lexeme>) {
        let signature = self.signature;
        let word = &words[place];
        let next = words.get(place + 1).filter(|next| word.touches(next));
        let mut add = |kind: PhraseKind, length: usize, extra: u32| {
            let is_used = !matches!(kind, PhraseKind::Root(root) if root != tag::NAME && !signature.has_root(root));
            if let Some(kind) = signature.table.kind(kind).filter(|_| is_used) {
                lexemes.push(Lexeme { kind: LexemeKind::Leaf(kind), end: (place + length) as u32, cost: cost + extra });
            }
        };
        match (&word.class, self.reading) {
            (WordClass::Term(term), _) if term.tag() == tag::META => add(PhraseKind::Blank, 1, 0),
            (WordClass::Term(term), _) if term.tag() == tag::MAP => {
                for sort in signature.sorts_holding(term) {
                    add(PhraseKind::Map(sort), 1, 0);
                }
            }
            (WordClass::Term(term), _) => add(PhraseKind::Root(term.tag()), 1, 0),
            (WordClass::String, _) => add(PhraseKind::Root(tag::STRING), 1, 0),
            (WordClass::Character, _) => add(PhraseKind::Root(tag::CHARACTER), 1, 0),
            (WordClass::Number, _) if is_digits(word) => {
                add(PhraseKind::Root(tag::INT), 1, 0);
                let is_zero = word.text.bytes().all(|digit| digit == b'0');
                add(PhraseKind::Root(if is_zero { tag::ZERO } else { tag::SUCC }), 1, 0);
            }
            (WordClass::Number, _) => {}
            (WordClass::Symbol, _) if word.text == "-" && next.is_some_and(is_digits) => {
                add(PhraseKind::Root(tag::INT), 2, 1)
            }
            (WordClass::Symbol, _) if word.text == "?" && self.has_blanks => add(PhraseKind::Blank, 1, 1),
            (WordClass::Symbol, _) => {
                let is_named = next.is_some_and(|next| matches!(next.class, WordClass::Word | WordClass::Number));
                for space in signature.name_spaces.iter().filter(|space| space.sign == word.text && is_named) {
                    add(PhraseKind::Root(space.tag), 2, 0);
                }
            }
            (WordClass::Word, ReadingMode::Input(_)) => {
                for space in signature.name_spaces.iter().filter(|space| word.text.starts_with(&space.sign)) {
                    add(PhraseKind::Root(space.tag), 1, u32::from(space.sign.is_empty() && self.has_sign(word)));
                }
                if !signature.has_variables() && signature.has_root(tag::MAP) {
                    add(PhraseKind::Root(tag::NAME), 1, 0);
                }
                if signature.type_variables().is_none() {
                    add(PhraseKind::Root(tag::UNKNOWN), 1, 0);
                }
                if self.is_defined(word.text) {
                    add(PhraseKind::Defined, 1, 1);
                }
            }
            (WordClass::Word, reading) => match self.metavariable(word) {
                Some(sort) => {
                    add(PhraseKind::Metavariable(sort), 1, 0);
                    if matches!(reading, ReadingMode::Declaration) {
                        add(PhraseKind::Blank, 1, 2);
                    }
                }
                None if word.text == "_" => add(PhraseKind::Root(tag::HOLE), 1, 0),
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
    word.class == WordClass::Number && word.text.bytes().all(|byte| byte.is_ascii_digit())
}
