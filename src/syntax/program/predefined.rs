//! The `define` lines of a rule file.

use std::sync::Arc;

use super::haskell;
use crate::syntax::definitions::DefinitionSides;
use crate::syntax::dialect::Equations;
use crate::syntax::lex::scan;
use crate::syntax::{Definitions, Error, Reader, ReadingMode, Result, Signature, Source, Span};

impl Definitions {
    /// Adds the `define` lines of a rule file, each given as the text after that word.
    pub fn predefine(&mut self, signature: &Signature, source: &Arc<Source>, lines: &[Span]) -> Result<()> {
        let text = &source.text;
        let mut names = self.names.clone();
        if let Some(Equations::Haskell) = signature.hooks.read_equations {
            return haskell::predefine(&Reader::new(signature, source, text, ReadingMode::Input(&names)), self, lines);
        }
        let mut written = Vec::new();
        for line in lines {
            match scan::split_once(text, line.clone(), &["=", "≝"]) {
                Some((name, body)) if scan::is_word(&text[name.clone()]) => {
                    written.push(DefinitionSides { name, body })
                }
                _ => return Err(Error::at(source, line.clone(), "write `define name = term`")),
            }
        }
        names.extend(written.iter().map(|definition| text[definition.name.clone()].to_string()));
        let reader = Reader::new(signature, source, text, ReadingMode::Input(&names));
        let mut bodies = Vec::new();
        for DefinitionSides { name, body } in written {
            bodies.push((name, reader.subject(body)?));
        }
        self.define(&reader, bodies)
    }
}
