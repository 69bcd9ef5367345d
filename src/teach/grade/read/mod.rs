//! Reading a file of answers, in any ordinary layout, into the `Work` that is graded.
//!
//! `lines` looks at the layout alone: it strips numbers, bullets and titles, and finds trees that are drawn with bars.
//! `definitions` takes out the lines that define names. `builder` goes through the rest: `entry` joins the lines of one
//! statement, and `statement` reads that as a judgment, or as terms with arrows between them.
//!
//! Nothing here knows a notation. Where a line could be divided in several ways, at an arrow or before a rule's name,
//! each way is tried with the language's own parser (`phrases`).

mod arrow;
mod braces;
mod builder;
mod citation;
mod condition;
mod definitions;
mod entry;
mod legend;
mod letters;
mod lines;
mod phrases;
mod remark;
mod statement;

use std::sync::Arc;

pub use lines::heading;

use super::mistake::MistakeKind;
use super::work::Work;
use crate::rules::Language;
use crate::syntax::{Definitions, Result, Source};
use builder::WorkBuilder;
use definitions::FileDefinitions;
use letters::Passage;
use lines::AnswerText;
use phrases::AnswerContext;

/// Reads a file in which the `given` definitions hold. If it turns out to mean `xy` as `x y`, all of it is read again.
pub fn read(source: &Arc<Source>, language: &Language, given: &Definitions, letters: bool) -> Result<Work> {
    let mut answer = AnswerText::of(source, language)?;
    let FileDefinitions { definitions, legend, repeated, bodies } =
        definitions::take(&mut answer, source, language, given, letters)?;
    let file = AnswerContext::new(language, source, &answer.text, definitions, legend);
    let phrases = file.phrases(letters);
    phrases.read_legend()?;

    let mut builder = WorkBuilder::new(phrases);
    for definition in repeated {
        if !phrases.agrees_with_name(&definition) {
            let detail = format!("`{}` is given, and means something else", &answer.text[definition.name.clone()]);
            builder.add_mistake(MistakeKind::Redefinition.mistake(&definition.name, detail));
        }
    }
    builder.read(&answer.lines)?;
    builder.passages.first.extend(bodies.into_iter().map(Passage::Definition));
    if !letters && phrases.means_letters(&builder.passages) {
        return read(source, language, given, true);
    }
    builder.prose.extend_from_slice(&answer.headings_with_work);
    builder.prose.sort_by_key(|place| place.start);
    Ok(Work { parts: builder.parts, nodes: builder.nodes, prose: builder.prose, printer: file.printer() })
}
