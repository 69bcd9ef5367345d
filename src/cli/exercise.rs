//! `exercise`.

use anyhow::Result;
use serde_json::json;

use super::arguments::ExerciseArguments;
use super::exit::Exit;
use super::invocation::Invocation;
use crate::engine::Task;
use crate::render::export::{self, Format, Report, Unfolding, json};
use crate::rules::Language;
use crate::syntax::Text;
use crate::teach::generate::exercise::{ExerciseRequest, exercises};
use crate::workspace::Settings;

pub fn exercise(invocation: &mut Invocation, arguments: &ExerciseArguments) -> Result<Exit> {
    let (settings, language) = invocation.language()?;
    let request = request(arguments, &settings, &language)?;
    let mode = request.mode;
    let printer = settings.plain_printer(&language);
    let tasks = exercises(&language, &request)?.into_iter().map(|task| Task { input: settings.input.clone(), ..task });
    let options = invocation.options();
    let detail = invocation.detail();
    invocation.write(|document| {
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

pub fn request(arguments: &ExerciseArguments, settings: &Settings, language: &Language) -> Result<ExerciseRequest> {
    Ok(ExerciseRequest {
        mode: settings.judgment(language)?.unwrap_or(language.signature.modes[0]),
        state: settings.state.clone(),
        input: settings.input.clone(),
        uses: arguments.uses.clone(),
        seed: arguments.seed,
        count: arguments.count.into(),
        steps: arguments.steps,
        is_for_practice: false,
    })
}
