//! `practice`.

use anyhow::Result;

use super::arguments::{ExerciseArguments, PracticeArguments, SheetArguments};
use super::exercise::request;
use super::exit::Exit;
use super::invocation::{Invocation, is_dumb};
use super::running::open_screen;
use crate::render::export::{Format, Unfolding};
use crate::stepper::app::Opening;
use crate::syntax::{Error, Source};
use crate::teach::generate::exercise::{ExerciseRequest, exercises};
use crate::workspace::{Settings, Workspace};

const USUAL_COUNT: u16 = 5;

pub fn practice(invocation: &mut Invocation, arguments: &PracticeArguments) -> Result<Exit> {
    refuse_without_a_screen(invocation)?;
    let PracticeArguments { input, sheet } = arguments;
    let settings = invocation.settings(Unfolding::Result)?;
    let wants_sheet = sheet.seed.is_some() || sheet.count.is_some() || sheet.steps.is_some() || !sheet.uses.is_empty();
    let source = if wants_sheet { None } else { invocation.source_if_any(input)? };
    let (workspace, opening) = match source {
        Some(source) => (
            invocation.open(&settings, &source, Unfolding::Result)?,
            Opening::Practice { more: Vec::new(), advice: None },
        ),
        None => generate(invocation, sheet)?,
    };
    open_screen(invocation, input, settings, Some(workspace), opening)
}

fn refuse_without_a_screen(invocation: &Invocation) -> Result<(), Error> {
    let reason = if invocation.flags.format != Format::Text {
        "practice needs a terminal, and has no --format"
    } else if !invocation.streams.terminals.out {
        "practice needs a terminal, and the output is not one"
    } else if is_dumb() {
        "practice needs a terminal that can draw, and TERM is `dumb`"
    } else {
        return Ok(());
    };
    Err(Error::new(reason).help("`paso exercise` prints problems, and `paso grade` checks written answers"))
}

/// Each exercise is a source of its own, since in some languages a file is one program.
fn generate(invocation: &mut Invocation, sheet: &SheetArguments) -> Result<(Workspace, Opening)> {
    let (settings, language) = invocation.language()?;
    let (seed, count) = (sheet.seed.unwrap_or(0), sheet.count.unwrap_or(USUAL_COUNT));
    let arguments = ExerciseArguments { seed, count, steps: sheet.steps, uses: sheet.uses.clone(), solutions: false };
    let request = ExerciseRequest { is_for_practice: true, ..request(&arguments, &settings, &language)? };
    let printer = settings.plain_printer(&language);
    let tasks = exercises(&language, &request)?;
    let mut more: Vec<_> =
        tasks.iter().map(|task| Source::new("<exercise>", task.problem(&printer).as_str())).collect();
    let mode = Some(language.judgment(request.mode).name.clone());
    let settings = Settings { setup: settings.setup.or_default()?, mode, ..settings };
    let first = invocation.open(&settings, &more.remove(0), Unfolding::Result)?;
    let advice = Some(format!("For other exercises, add --seed {}.", seed.wrapping_add(1)));
    Ok((first, Opening::Practice { more, advice }))
}
