//! `exercise`.

use anyhow::Result;
use serde_json::json;

use super::Exit;
use super::arguments::ExerciseArguments;
use super::context::Invocation;
use crate::engine::Task;
use crate::render::export::{self, Format, Report, Unfolding, json};
use crate::syntax::Text;
use crate::teach::generate::exercise::{ExerciseRequest, exercises};

pub fn exercise(context: &mut Invocation, arguments: &ExerciseArguments) -> Result<Exit> {
    let (settings, language) = context.language()?;
    let mode = settings.judgment(&language)?.unwrap_or(language.signature.modes[0]);
    let request = ExerciseRequest {
        mode,
        state: settings.state.clone(),
        input: settings.input.clone(),
        uses: arguments.uses.clone(),
        seed: arguments.seed,
        count: arguments.count.into(),
        steps: arguments.steps,
        is_for_practice: false,
    };
    let printer = settings.plain_printer(&language);
    let tasks = exercises(&language, &request)?.into_iter().map(|task| Task { input: settings.input.clone(), ..task });
    let options = context.options();
    let detail = context.detail();
    context.write(|document| {
        for (index, task) in tasks.enumerate() {
            let text = task.problem(&printer);
            let mut report = Report::new(task, printer.clone(), Unfolding::Derivations);
            match (options.format, arguments.solutions) {
                (Format::Json, true) => {
                    json::report(document.raw(), &mut report, Unfolding::Derivations, true, options.ascii)?
                }
                (Format::Json, false) => {
                    let fields = json!({
                        "language": language.name(),
                        "mode": language.judgment(mode).name,
                        "term": text.as_str(),
                        "step_count": report.steps,
                    });
                    json::line(document.raw(), fields, options.ascii)?;
                }
                (Format::Html, is_solved) => {
                    export::exercise(document, index + 1, &mut report, is_solved.then_some(detail))?
                }
                (_, true) => {
                    document.heading(&format!("Exercise {}", index + 1))?;
                    export::trace(document, &mut report, detail)?;
                }
                // A term a line makes a file that paso opens.
                (Format::Text, false) => document.formula(text)?,
                (_, false) => document.formula(Text::plain(format!("{}.  ", index + 1)).then(&text))?,
            }
        }
        Ok(())
    })?;
    Ok(Exit::Answer)
}
