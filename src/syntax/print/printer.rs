//! A printer: a language, a style, and the form that they give each term.

use std::rc::Rc;

use crate::syntax::lex::scan;
use crate::syntax::{Definitions, Form, FormPart, Mark, Role, Signature, Sugar, Text};
use crate::term::{Symbol, Term, tag};

/// The choices that a user can switch.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Style {
    /// Numerals are written in digits.
    pub digits: bool,
    pub abstract_syntax: bool,
    /// A subterm that equals a definition is shown by its name.
    pub folded: bool,
    /// The judgment `M[N/x] = M'` is written with `M{x := N}`, as terms and rules write a substitution.
    pub braces: bool,
    /// Each terminal is written in ASCII that reads back as that terminal.
    pub ascii: bool,
}

/// The default one knows no language, and serves text that holds no term.
#[derive(Clone, Default)]
pub struct Printer {
    pub signature: Rc<Signature>,
    pub style: Style,
    pub definitions: Rc<Definitions>,
}

impl Printer {
    pub fn new(signature: &Rc<Signature>) -> Printer {
        Printer { signature: signature.clone(), style: Style::default(), definitions: Rc::default() }
    }

    /// The same printer with no definition folded.
    pub fn unfolded(&self) -> Printer {
        Printer { style: Style { folded: false, ..self.style }, ..self.clone() }
    }

    /// The definitions that a term equals, and the number it encodes.
    pub fn names_of(&self, term: &Term) -> Vec<String> {
        let number = (self.signature.hooks.encoded_number)(term).map(|number| number.to_string());
        number.into_iter().chain(self.definitions.names_of(term).iter().map(Symbol::to_string)).collect()
    }

    /// The name of an unknown, with the sign of a type variable if the language wants it.
    pub(super) fn unknown(&self, name: Symbol) -> String {
        let has_sign = self.signature.hooks.signs_unknowns && scan::is_word(&name.text());
        let types = self.signature.unknowns().filter(|_| has_sign);
        let space = self.signature.name_spaces.iter().find(|space| types.is_some_and(|types| types.admits(space.tag)));
        format!("{}{}", space.map_or("", |space| &space.sign), name.text())
    }

    /// The form in which a term is written: its constructor's, or a sugar's for abstract syntax or a missing annotation.
    pub(super) fn form(&self, term: &Term) -> Option<&Form> {
        if let Some(function) = self.signature.function_of(term) {
            return Some(&function.form);
        }
        let lacks_annotation = |term: &Term| term.children().iter().any(|child| child.tag() == tag::HOLE);
        if self.style.abstract_syntax || lacks_annotation(term) {
            let is_wanted = |sugar: &&Sugar| {
                if sugar.is_abstract { self.style.abstract_syntax } else { lacks_annotation(&sugar.meaning) }
            };
            let mut sugars = self.signature.sugars.iter().filter(is_wanted);
            if let Some(sugar) = sugars.find(|sugar| self.is_instance(term, &sugar.meaning, &sugar.form)) {
                return Some(&sugar.form);
            }
        }
        Some(&self.signature.constructor(term.tag())?.form)
    }

    /// Whether the term is what a sugar with this form and this meaning could be read as.
    fn is_instance(&self, term: &Term, meaning: &Term, form: &Form) -> bool {
        fn parts_fit(term: &Term, meaning: &Term) -> bool {
            let mut pairs = term.children().iter().zip(meaning.children());
            meaning.tag() == tag::META
                || (meaning.same_root(term) && pairs.all(|(pattern, other)| parts_fit(pattern, other)))
        }
        match form.holes().find(|hole| hole.name.same_root(meaning)) {
            Some(whole) => self.signature.sorts[whole.sort].admits(term.tag()),
            None => parts_fit(term, meaning),
        }
    }

    /// Adds a terminal. In ASCII, a symbol that has become a word keeps clear of the words around it.
    pub(super) fn terminal(&self, terminal: &str, touches_next: bool, mark: Mark, text: &mut Text) {
        let is_keyword = scan::is_word(terminal) && !matches!(terminal, "μ" | "Λ");
        let role = if is_keyword { Role::Keyword } else { Role::Plain };
        if !self.style.ascii || terminal.is_ascii() {
            return text.push(terminal, role, mark);
        }
        let spelled = self.signature.table.vocabulary.in_ascii(terminal);
        if spelled.starts_with(scan::is_word_char) && text.as_str().ends_with(scan::is_word_char) {
            text.push(" ", Role::Plain, mark);
        }
        text.push(spelled.trim_end(), role, mark);
        if touches_next && spelled.trim_end().ends_with(scan::is_word_char) {
            text.push(" ", Role::Plain, mark);
        }
    }
}

/// Whether the part after this one follows it with no space, and may start with a letter.
pub(super) fn touches_next(parts: &[FormPart], index: usize) -> bool {
    parts.get(index + 1).is_some_and(|next| !next.is_spaced && next.terminal().is_none_or(scan::is_word))
}
