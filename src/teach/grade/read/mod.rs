//! Reading a file of answers, in any ordinary layout, into the `Work` that is graded.
//!
//! `lines` looks at the layout alone: it strips numbers, bullets and titles, and finds the trees that are drawn with bars.
//! `definitions` takes out the lines that define names. `builder` goes through the rest. It has `entry` join the lines of
//! one statement, and `statement` read that as a judgment or as terms with arrows between them.
//!
//! Nothing here knows a notation. Where a line could be divided in several ways, at an arrow or before the name of a rule,
//! each way is tried with the language's own parser (`phrases`).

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

use super::mistake::MistakeKind;
use super::work::Work;
use crate::rules::Language;
use crate::syntax::{Definitions, Result, Source};
use letters::Passage;
use lines::AnswerText;
use names::WrittenNames;
use phrases::Glossary;
use scribe::Scribe;

/// Reads a file in which the `given` definitions hold. If it turns out to mean `xy` as `x y`, all of it is read again.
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
            scribe.add_mistake(MistakeKind::Redefinition.mistake(&definition.name, detail));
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
