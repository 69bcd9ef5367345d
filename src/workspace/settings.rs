//! What the user has asked for, by flags or on the screen.

use std::rc::Rc;

use crate::engine::Limits;
use crate::languages::Setup;
use crate::rules::Language;
use crate::syntax::{JudgmentId, Printer, Program, Result, Style};
use crate::term::Term;

#[derive(Clone)]
pub struct Settings {
    pub setup: Setup,
    /// The name of a judgment.
    pub mode: Option<String>,
    pub state: Term,
    pub input: Vec<Term>,
    pub limits: Limits,
    pub letters: bool,
    /// Where these are not set, terms print as the user wrote them.
    pub digits: Option<bool>,
    pub abstract_syntax: Option<bool>,
    pub unfolded: bool,
    /// Terminals print in ASCII.
    pub ascii: bool,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            setup: Setup::default(),
            mode: None,
            state: Term::empty_map(),
            input: Vec::new(),
            limits: Limits::default(),
            letters: false,
            digits: None,
            abstract_syntax: None,
            unfolded: false,
            ascii: false,
        }
    }
}

impl Settings {
    pub fn printer(&self, language: &Language, style: Style, program: Option<&Program>) -> Printer {
        let digits = self.digits.unwrap_or(style.digits);
        let abstract_syntax = self.abstract_syntax.unwrap_or(style.abstract_syntax);
        let definitions =
            program.map_or_else(|| Rc::new(language.definitions.clone()), |program| program.definitions.clone());
        language.printer(
            Style { digits, abstract_syntax, folded: !self.unfolded, braces: false, ascii: self.ascii },
            &definitions,
        )
    }

    /// The printer for terms that no user wrote, with no definition folded.
    pub fn plain_printer(&self, language: &Language) -> Printer {
        self.printer(language, Style::default(), None).unfolded()
    }

    /// The judgment that `--mode` names, if it is given.
    pub fn judgment(&self, language: &Language) -> Result<Option<JudgmentId>> {
        self.mode.as_deref().map(|name| language.mode(name)).transpose()
    }
}
