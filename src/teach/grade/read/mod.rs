//! Reading a file of answers in any ordinary layout.
//!
//! `lines.rs` and `drawing.rs` look at the layout alone, and `names.rs` takes out the definitions. `scribe` then goes
//! through what is left, an entry at a time, and lets the language's own parser say what each one is.

mod arrow;
mod braces;
mod citation;
mod condition;
mod drawing;
mod entry;
pub mod heading;
mod legend;
mod letters;
mod lines;
mod names;
mod numbering;
mod phrases;
mod remark;
mod scribe;
mod statement;

use std::sync::Arc;

pub use phrases::has_blank;

use super::mistake::{Mistake, MistakeKind};
use super::work::Work;
use crate::rules::Language;
use crate::syntax::{Definitions, Result, Source};
use letters::Passage;
use lines::AnswerText;
use names::WrittenNames;
use phrases::Glossary;
use scribe::Scribe;

/// Reads a file in which the `given` definitions hold. One reading of names, as words or as letters, holds for all of it.
pub fn read(source: &Arc<Source>, language: &Language, given: &Definitions, letters: bool) -> Result<Work> {
    let mut page = AnswerText::of(source, language)?;
    let WrittenNames { definitions, legend, repeated, bodies } =
        names::take(&mut page, source, language, given, letters)?;
    let glossary = Glossary::new(language, source, &page.text, definitions, legend);
    let phrases = glossary.phrases(letters);
    phrases.read_legend()?;

    let mut scribe = Scribe::new(phrases);
    for definition in repeated {
        if !phrases.agrees_with_name(&definition) {
            let detail = format!("`{}` is given, and means something else", &page.text[definition.name.clone()]);
            scribe.add_mistake(Mistake { kind: MistakeKind::Redefinition, place: definition.name, detail });
        }
    }
    scribe.read(&page.lines)?;
    scribe.passages.first.extend(bodies.into_iter().map(Passage::Definition));
    if !letters && phrases.means_letters(&scribe.passages) {
        return read(source, language, given, true);
    }
    scribe.prose.extend_from_slice(&page.headings_with_work);
    scribe.prose.sort_by_key(|place| place.start);
    Ok(Work { parts: scribe.parts, nodes: scribe.nodes, prose: scribe.prose, printer: glossary.printer() })
}
