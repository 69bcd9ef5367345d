//! Reading the items of a file, one binding group at a time.
//!
//! Within a group each name has one meaning, and may be used above its definition. A new group starts where a name is
//! defined again, so most files are one group.

use std::borrow::Cow;

use rustc_hash::FxHashSet;

use super::declarations::{Declaration, annotations, cut_by_semicolon};
use super::entries::{ProgramEntry, entries};
use super::item::Item;
use super::remarks;
use crate::syntax::definitions::{DefinitionSides, defined_twice};
use crate::syntax::error::Mistakes;
use crate::syntax::{Definitions, Reader, ReadingMode, Result, Span};
use crate::term::{Symbol, Term};

/// Reads the items of all the files of a source.
pub fn read_items(plain: &Reader, definitions: &mut Definitions, mistakes: &mut Mistakes) -> Vec<Item> {
    let mut groups = BindingGroups {
        plain,
        names: definitions.names.clone(),
        definitions,
        mistakes,
        own_names: FxHashSet::default(),
        group: PendingItems::default(),
        digits: false,
        as_words: Vec::new(),
        items: Vec::new(),
    };
    for part in plain.source.parts() {
        groups.add_file(entries(plain, part.span));
    }
    groups.read_group();
    if plain.findings.letters.get() {
        let reader = Reader { reading: ReadingMode::Input(&groups.names), ..plain.clone() };
        remarks::words_among_letters(&reader, &groups.as_words);
    }
    groups.items
}

struct BindingGroups<'r, 't> {
    plain: &'r Reader<'t>,
    definitions: &'r mut Definitions,
    mistakes: &'r mut Mistakes,
    /// The names of `definitions`, which a reader looks at while those change.
    names: FxHashSet<String>,
    /// The names that these files have defined so far, in any group.
    own_names: FxHashSet<Cow<'t, str>>,
    group: PendingItems<'t>,
    /// Some definition so far has a numeral.
    digits: bool,
    /// The terms and bodies that were not found to have one letter a variable.
    as_words: Vec<Span>,
    items: Vec<Item>,
}

/// The items that are not read yet.
#[derive(Default)]
struct PendingItems<'t> {
    written: Vec<DefinitionSides>,
    terms: Vec<Span>,
    /// The words that stand right after a colon in those terms.
    annotations: FxHashSet<&'t str>,
}

impl<'t> BindingGroups<'_, 't> {
    /// Files share their definitions, but one that defines a name again does not change the files before it.
    fn add_file(&mut self, entries: Vec<ProgramEntry>) {
        let defines_again = |entry: &ProgramEntry| match entry {
            ProgramEntry::Definition(written) => self.own_names.contains(&self.name(written)),
            ProgramEntry::Other(_) => false,
        };
        if entries.iter().any(defines_again) {
            self.read_group();
        }
        for entry in entries {
            match entry {
                ProgramEntry::Definition(written) => self.add_definition(written),
                ProgramEntry::Other(span) => self.add_other(span),
            }
        }
    }

    fn name(&self, written: &DefinitionSides) -> Cow<'t, str> {
        self.plain.source.word(written.name.clone())
    }

    fn is_known(&self, name: &str) -> bool {
        self.own_names.contains(name) || self.definitions.knows(Symbol::new(name))
    }

    fn add_definition(&mut self, written: DefinitionSides) {
        let name = self.name(&written);
        // Until now, a type name stood for a base type.
        let was_type = Reader::is_type_name(&name) && self.group.annotations.contains(&*name);
        if self.plain.redefines && (self.is_known(&name) || was_type) {
            self.read_group();
        }
        self.own_names.insert(name);
        self.group.written.push(written);
    }

    fn add_other(&mut self, span: Span) {
        let plain = self.plain;
        match Declaration::of(plain, &span, |name| self.is_known(name)) {
            Some(Declaration::Type) => {}
            Some(Declaration::Free(name)) => {
                if plain.redefines && self.is_known(name) {
                    self.read_group();
                    self.definitions.undefine(name);
                    self.names.remove(name);
                }
                self.definitions.declared.insert(Symbol::new(name));
            }
            Some(Declaration::Assumed(name)) => {
                self.read_group();
                let message = format!("paso assumes no variable for a whole file, so `{name}` is left out");
                let help = format!("give it to each item that needs it, as in `{} ⊢ …`", &plain.text[span.clone()]);
                self.mistakes.add(plain.error(span, message).help(help));
                self.definitions.leave_out(name);
            }
            None => {
                if plain.redefines {
                    self.group.annotations.extend(annotations(&plain.text[span.clone()]));
                }
                self.group.terms.push(span);
            }
        }
    }

    fn read_group(&mut self) {
        let PendingItems { written, terms, .. } = std::mem::take(&mut self.group);
        let findings = &self.plain.findings;
        findings.digits.set(self.digits);
        let written = self.accepted(written);
        let written = self.definitions.types.define(self.plain, written, self.mistakes);
        for definition in &written {
            self.announce(definition);
        }
        self.read_definitions(written);
        self.digits = findings.digits.get();

        let mut previous = None;
        for span in terms {
            findings.digits.set(self.digits);
            let item = self.attempt(&span, |reader, definitions| {
                if let Some(refusal) = (reader.hooks().refusal)(reader, span.clone()) {
                    return Err(refusal);
                }
                let item = reader.item(definitions, span.clone())?;
                if let Some(previous) = &previous {
                    cut_by_semicolon(reader, previous, &item.span, &item.term)?;
                }
                Ok(item)
            });
            self.items.extend(item);
            previous = Some(span);
        }
    }

    /// Makes a name known before any body is read.
    fn announce(&mut self, written: &DefinitionSides) {
        let name = self.name(written);
        if !self.is_keyword(&name) {
            self.definitions.names.insert(name.to_string());
            self.names.insert(name.into());
        }
    }

    fn is_keyword(&self, word: &str) -> bool {
        let signature = self.plain.signature;
        let is_reserved = signature.declares(word) && !signature.has_variables();
        is_reserved || signature.constructor(Symbol::new(word)).is_some()
    }

    /// The definitions without those that are refused, and without both of a name that has two.
    fn accepted(&mut self, mut written: Vec<DefinitionSides>) -> Vec<DefinitionSides> {
        let plain = self.plain;
        let mut seen = FxHashSet::default();
        let mut refused = FxHashSet::default();
        for definition in &written {
            let name = self.name(definition);
            let mistake = if seen.insert(name.clone()) {
                (plain.hooks().refusal)(plain, definition.body.clone())
            } else {
                Some(defined_twice(plain, &definition.name))
            };
            if let Some(mistake) = mistake {
                self.mistakes.add(mistake);
                self.announce(definition);
                self.definitions.leave_out(&name);
                refused.insert(name);
            }
        }
        written.retain(|definition| !refused.contains(&self.name(definition)));
        written
    }

    fn read_definitions(&mut self, written: Vec<DefinitionSides>) {
        let mut bodies = Vec::new();
        for definition in written {
            let name = self.name(&definition);
            if self.is_keyword(&name) {
                let message = format!("`{name}` is a keyword, and cannot be defined");
                self.mistakes.add(self.plain.error(definition.name, message));
                continue;
            }
            match self.attempt(&definition.body, |reader, definitions| body(reader, definitions, &definition)) {
                Some(term) => bodies.push((definition.name, term)),
                None => self.definitions.leave_out(&name),
            }
        }
        let reader = Reader { reading: ReadingMode::Input(&self.names), ..self.plain.clone() };
        self.definitions.define_each(&reader, bodies, self.mistakes);
    }

    /// Reads the term in a span, and notes its mistake, or that its names are words.
    fn attempt<T>(&mut self, span: &Span, read: impl FnOnce(&Reader, &mut Definitions) -> Result<T>) -> Option<T> {
        let reading = ReadingMode::Input(&self.names);
        let reader = Reader { reading, is_quiet: self.mistakes.is_full(), ..self.plain.clone() };
        let had_letters = reader.findings.letters.replace(false);
        let found = self.mistakes.record(read(&reader, self.definitions));
        if !reader.findings.letters.get() {
            reader.findings.letters.set(had_letters);
            self.as_words.extend(found.is_some().then(|| span.clone()));
        }
        found
    }
}

fn body(reader: &Reader, definitions: &Definitions, written: &DefinitionSides) -> Result<Term> {
    let read = |reader: &Reader| reader.subject(written.body.clone());
    let term = reader.words_or_letters(definitions, written.body.clone(), read, std::slice::from_ref)?;
    remarks::free_in_definition(reader, definitions, written, &term);
    Ok(term)
}
