//! The terminals of a language, and every way to spell each.

use oxc_index::{IndexVec, index_vec};
use rustc_hash::FxHashMap;
use unicode_normalization::UnicodeNormalization;

use crate::syntax::lex::scan;
use crate::syntax::source::folded;
use crate::syntax::symbols::{USUAL, by_name};
use crate::syntax::{Form, Function, ascii};

oxc_index::define_index_type! { #[derive(Default)] pub struct TerminalId = u32; }

/// What follows the last word.
pub const END: TerminalId = TerminalId::from_raw_unchecked(0);
/// Stands for any word that starts a term and is no terminal, such as a name or a number.
pub const LEAF: TerminalId = TerminalId::from_raw_unchecked(1);

#[derive(Default)]
pub struct Vocabulary {
    /// Each terminal as it is printed.
    texts: IndexVec<TerminalId, String>,
    /// The terminals of the language's own forms. Those of the forms that all languages share are not among them.
    declared: FxHashMap<String, TerminalId>,
    shared: FxHashMap<String, TerminalId>,
    /// By their text with look-alikes folded. A text that only starts a spelling has an empty list.
    spellings: FxHashMap<String, Vec<Spelling>>,
    /// The spellings of `spell` lines, in their order.
    given: Vec<(TerminalId, String)>,
    /// The words that join the hole after them, as `μ` does in `μx. M`.
    pub prefixes: Vec<String>,
    /// The signs of side conditions. They are kept apart, since no other text has them.
    pub condition_signs: Vec<(&'static str, TerminalId)>,
}

#[derive(Clone)]
pub struct Spelling {
    pub terminal: TerminalId,
    pub status: TerminalStatus,
    /// The exact characters that it must be written with, where another terminal looks the same.
    pub only_as: Option<String>,
}

/// Another way to write a terminal.
#[derive(Clone)]
pub struct Spelled {
    pub terminal: String,
    pub spelling: String,
}

#[derive(Clone, Copy, PartialEq)]
pub enum TerminalStatus {
    /// As a word, it is never a name.
    Own,
    /// It is another terminal too, which is preferred.
    Borrowed,
    /// As a word, it is a name wherever the terminal cannot stand.
    Unreserved,
    /// It belongs to a form that every language has.
    Shared,
}

impl Vocabulary {
    /// The terminals of these forms. Only rules call `functions`, so a program may use their words as names.
    pub fn of(forms: &[&Form], functions: &[Function], unreserved: &[String], spellings: &[Spelled]) -> Vocabulary {
        let mut vocabulary = Vocabulary { texts: index_vec![String::new(); 2], ..Vocabulary::default() };
        for form in forms {
            vocabulary.declare(form);
        }
        let reserved = vocabulary.texts.next_idx();
        for function in functions {
            vocabulary.declare(&function.form);
        }
        let declared: Vec<_> = vocabulary.texts.indices().filter(|&terminal| terminal > LEAF).collect();
        for &terminal in &declared {
            let is_name_too = unreserved.contains(&vocabulary.texts[terminal]) || terminal >= reserved;
            let status = if is_name_too { TerminalStatus::Unreserved } else { TerminalStatus::Own };
            vocabulary.spell_as_declared(terminal, status);
        }
        // Where two symbols have one spelling, it goes to the one for which it is more usual.
        for choice in 0..2 {
            for &terminal in &declared {
                vocabulary.spell_usually(terminal, choice);
            }
        }
        let usual = vocabulary.spellings.clone();
        for spelled in spellings {
            if let Some(&terminal) = vocabulary.declared.get(&spelled.terminal) {
                let text = folded(&spelled.spelling);
                let is_taken = usual.get(&text).is_some_and(|others| !others.is_empty());
                let status = if is_taken { TerminalStatus::Borrowed } else { TerminalStatus::Own };
                vocabulary.add(&text, terminal, status, None);
                vocabulary.given.push((terminal, text));
            }
        }
        for &terminal in &declared {
            vocabulary.spell_by_name(terminal);
        }
        vocabulary
    }

    fn declare(&mut self, form: &Form) {
        for (index, part) in form.parts.iter().enumerate() {
            let Some(text) = part.terminal() else { continue };
            if !self.declared.contains_key(text) {
                self.declared.insert(text.into(), self.texts.push(text.into()));
            }
            let joins_hole = form.parts.get(index + 1).is_some_and(|next| next.hole().is_some() && !next.is_spaced);
            if joins_hole && scan::is_word(text) && !self.prefixes.iter().any(|known| known == text) {
                self.prefixes.push(text.into());
            }
        }
    }

    fn spell_as_declared(&mut self, terminal: TerminalId, status: TerminalStatus) {
        let text = self.texts[terminal].clone();
        let plain = folded(&text);
        if plain == text {
            return self.add(&plain, terminal, status, None);
        }
        let has_double = self.declared.keys().any(|other| *other != text && folded(other) == plain);
        let is_styled = text.chars().any(|c| c.is_alphabetic() && !plain.contains(c));
        if has_double || is_styled {
            self.add(&plain, terminal, status, Some(text));
        }
        if !has_double {
            self.add(&plain, terminal, if is_styled { TerminalStatus::Unreserved } else { status }, None);
        }
    }

    /// Lets `→*` be written `->*`, and `->` be written `→`, unless that spelling is taken.
    fn spell_usually(&mut self, terminal: TerminalId, choice: usize) {
        let text = folded(&self.texts[terminal]);
        let mut other = text.clone();
        let without_star = text.strip_suffix('*').filter(|rest| !rest.is_empty()).unwrap_or(&text);
        for (symbol, spellings) in USUAL {
            match spellings.get(choice) {
                Some(spelling) if text.contains(*symbol) => other = other.replace(*symbol, spelling),
                Some(spelling) if without_star == *spelling => {
                    let symbolic = text.replacen(spelling, &symbol.to_string(), 1);
                    self.add_unless_taken(&symbolic, terminal);
                }
                _ => {}
            }
        }
        // Brackets stand where no comparison can.
        if matches!(&text[..], "⟨" | "⟩") && self.is_declared(&other) {
            self.add(&other, terminal, TerminalStatus::Borrowed, None);
        } else {
            self.add_unless_taken(&other, terminal);
        }
    }

    fn spell_by_name(&mut self, terminal: TerminalId) {
        let text = self.texts[terminal].clone();
        if text.is_ascii() {
            return;
        }
        self.add_unless_taken(&by_name(&text), terminal);
        let word = ascii(&text.nfkc().collect::<String>());
        if scan::is_word(word.trim()) && !self.is_declared(word.trim()) {
            self.add(word.trim(), terminal, TerminalStatus::Unreserved, None);
        }
    }

    fn add_unless_taken(&mut self, text: &str, terminal: TerminalId) {
        if !self.is_declared(text) {
            self.add(text, terminal, TerminalStatus::Own, None);
        }
    }

    fn add(&mut self, text: &str, terminal: TerminalId, status: TerminalStatus, only_as: Option<String>) {
        for (start, _) in scan::tokens(text).skip(1) {
            self.spellings.entry(text[..start].into()).or_default();
        }
        let spellings = self.spellings.entry(text.into()).or_default();
        if !spellings.iter().any(|known| known.terminal == terminal && known.only_as == only_as) {
            spellings.push(Spelling { terminal, status, only_as });
        }
    }

    /// A terminal of the forms that every language has, with its spellings.
    pub fn shared(&mut self, spellings: &[&str]) -> TerminalId {
        let key = spellings.join(" ");
        if let Some(&terminal) = self.shared.get(&key) {
            return terminal;
        }
        let terminal = self.texts.push(spellings[0].into());
        self.shared.insert(key, terminal);
        for text in spellings {
            self.add(text, terminal, TerminalStatus::Shared, None);
        }
        terminal
    }

    /// A sign of side conditions, with its spellings.
    pub fn of_conditions(&mut self, spellings: Vec<&'static str>) -> TerminalId {
        if let Some(&(_, terminal)) = self.condition_signs.iter().find(|(known, _)| *known == spellings[0]) {
            return terminal;
        }
        let terminal = self.texts.push(spellings[0].into());
        self.condition_signs.extend(spellings.into_iter().map(|spelling| (spelling, terminal)));
        terminal
    }

    /// The terminal that a form of the language writes so.
    pub fn declared(&self, text: &str) -> Option<TerminalId> {
        self.declared.get(text).copied()
    }

    pub fn terminals(&self) -> impl Iterator<Item = &str> {
        self.declared.keys().map(String::as_str)
    }

    pub fn len(&self) -> usize {
        self.texts.len()
    }

    pub fn text(&self, terminal: TerminalId) -> &str {
        &self.texts[terminal]
    }

    /// What a text spells. `None` means that no spelling even starts with it.
    pub fn spelled_by(&self, text: &str) -> Option<&[Spelling]> {
        self.spellings.get(text).map(Vec::as_slice)
    }

    /// The terminals of the language's own that the text spells.
    pub fn meanings(&self, text: &str) -> impl Iterator<Item = &Spelling> {
        self.spelled_by(text).into_iter().flatten().filter(|spelling| spelling.status != TerminalStatus::Shared)
    }

    pub fn is_declared(&self, text: &str) -> bool {
        self.meanings(text).next().is_some()
    }

    /// The words that are never names, in the order of their terminals.
    pub fn keywords(&self) -> Vec<&str> {
        let own = |text| Some(self.meanings(text).find(|spelling| spelling.status == TerminalStatus::Own)?.terminal);
        let words =
            self.spellings.keys().map(String::as_str).filter(|text| scan::is_word(text) && text.chars().count() > 1);
        let mut words: Vec<_> = words.filter_map(|text| Some((own(text)?, text))).collect();
        words.sort_by_key(|&(terminal, text)| (terminal, text != self.texts[terminal], text));
        words.into_iter().map(|(_, text)| text).collect()
    }

    /// A terminal in ASCII that reads back as this terminal and no other.
    pub fn in_ascii(&self, text: &str) -> String {
        let terminal = self.declared(text);
        let reads_back = |spelling: &String| {
            let plain = self.meanings(spelling.trim()).filter(|meaning| meaning.only_as.is_none());
            let best =
                plain.min_by_key(|meaning| meaning.status == TerminalStatus::Borrowed && !matches!(text, "⟨" | "⟩"));
            spelling.is_ascii()
                && (terminal.is_none() || matches!(text, "⟨" | "⟩") || best.map(|meaning| meaning.terminal) == terminal)
        };
        // A dot is read where `*` is typed, but it is not that sign.
        let look_alike = Some(ascii(&folded(text))).filter(|spelling| spelling != "*");
        let given = self.given.iter().filter(|(spelled, _)| Some(*spelled) == terminal).map(|(_, text)| text.clone());
        let usual = [Some(ascii(text)), look_alike].into_iter().flatten().filter(|variant| *variant != by_name(text));
        let plain = ascii(&text.nfkc().collect::<String>());
        usual.chain(given).chain([plain]).find(reads_back).unwrap_or_else(|| by_name(text))
    }
}
