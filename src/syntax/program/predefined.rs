//! The `define` lines of a rule file.

use std::sync::Arc;

use crate::syntax::lex::scan;
use crate::syntax::{Definitions, Reader, ReadingMode, Result, Signature, Source, Span};

impl Definitions {
    /// Adds the `define` lines of a rule file, each given as the text after that word.
    pub fn predefine(&mut self, signature: &Signature, source: &Arc<Source>, lines: &[Span]) -> Result<()> {
        let text = &source.text;
        let mut names = self.names.clone();
        let reader = Reader::new(signature, source, text, ReadingMode::Input(&names));
        if let Some(predefine) = reader.hooks().predefine {
            return predefine(&reader, self, lines);
        }
        let mut sides = Vec::new();
        for line in lines {
            let found = scan::split_once(text, line.clone(), &["=", "≝"])
                .filter(|(name, _)| scan::is_word(&text[name.clone()]));
            sides.push(found.ok_or_else(|| reader.error(line.clone(), "write `define name = term`"))?);
        }
        names.extend(sides.iter().map(|(name, _)| text[name.clone()].to_string()));
        let reader = Reader::new(signature, source, text, ReadingMode::Input(&names));
        let bodies = sides.into_iter().map(|(name, body)| Ok((name, reader.subject(body)?)));
        self.define(&reader, bodies.collect::<Result<_>>()?)
    }
}
