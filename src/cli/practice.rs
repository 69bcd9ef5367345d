//! `practice`.

use anyhow::Result;

use super::Exit;
use super::arguments::InputArguments;
use super::context::{Invocation, is_dumb};
use crate::render::export::{Format, Unfolding};
use crate::stepper as tui;
use crate::stepper::Problems;
use crate::syntax::{Error, Source};
use crate::teach::generate::exercise::{ExerciseRequest, exercises};
use crate::workspace::Settings;

#[derive(clap::Args)]
pub struct PracticeArguments {
    #[command(flatten)]
    input: InputArguments,
    #[command(flatten)]
    sheet: SheetArguments,
}

/// What is asked of the exercises that are made when there is no term and no file.
#[derive(clap::Args)]
#[group(multiple = true, conflicts_with_all = ["files", "terms"])]
struct SheetArguments {
    /// The same seed gives the same exercises [default: 0]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// How many exercises [default: 5]
    #[arg(long, value_name = "K", value_parser = clap::value_parser!(u16).range(1..=1_000))]
    count: Option<u16>,
    /// Exactly this many small steps, or rules in a mode with one derivation
    #[arg(long, value_name = "N")]
    steps: Option<usize>,
    /// A rule that each exercise must use; may be repeated
    #[arg(long, value_name = "RULE", value_delimiter = ',')]
    uses: Vec<String>,
}

const USUAL_COUNT: u16 = 5;

pub fn practice(context: &mut Invocation, arguments: &PracticeArguments) -> Result<Exit> {
    refuse_without_a_screen(context)?;
    let PracticeArguments { input, sheet } = arguments;
    let settings = context.settings(Unfolding::Result)?;
    let source = if sheet.is_unasked() { context.source_if_any(input)? } else { None };
    let problems = match source {
        Some(source) => {
            Problems { workspace: context.open(&settings, &source, Unfolding::Result)?, more: Vec::new(), advice: None }
        }
        None => sheet.problems(context)?,
    };
    // Input that cannot be read opens no screen.
    problems.workspace.task(0)?;
    for mistake in &problems.workspace.program.refused {
        context.tell(mistake);
    }
    tui::practise(settings, problems, context.watched_files(input), context.options())?;
    Ok(Exit::Answer)
}

fn refuse_without_a_screen(context: &Invocation) -> Result<(), Error> {
    let reason = if context.flags.format != Format::Text {
        "practice needs a terminal, and has no --format"
    } else if !context.streams.terminals.out {
        "practice needs a terminal, and the output is not one"
    } else if is_dumb() {
        "practice needs a terminal that can draw, and TERM is `dumb`"
    } else {
        return Ok(());
    };
    Err(Error::new(reason).help("`paso exercise` prints problems, and `paso grade` checks written answers"))
}

impl SheetArguments {
    fn is_unasked(&self) -> bool {
        self.seed.is_none() && self.count.is_none() && self.steps.is_none() && self.uses.is_empty()
    }

    /// Each exercise is a source of its own, since in some languages a file is one program.
    fn problems(&self, context: &mut Invocation) -> Result<Problems> {
        let (settings, language) = context.language()?;
        let mode = settings.judgment(&language)?.unwrap_or(language.signature.modes[0]);
        let request = ExerciseRequest {
            mode,
            state: settings.state.clone(),
            input: settings.input.clone(),
            uses: self.uses.clone(),
            seed: self.seed.unwrap_or(0),
            count: self.count.unwrap_or(USUAL_COUNT).into(),
            steps: self.steps,
            is_for_practice: true,
        };
        let printer = settings.plain_printer(&language);
        let tasks = exercises(&language, &request)?;
        let mut sources: Vec<_> =
            tasks.iter().map(|task| Source::new("<exercise>", task.problem(&printer).as_str())).collect();
        let settings = Settings {
            setup: settings.setup.or_default()?,
            mode: Some(language.judgment(mode).name.clone()),
            ..settings
        };
        Ok(Problems {
            workspace: context.open(&settings, &sources.remove(0), Unfolding::Result)?,
            more: sources,
            advice: Some(format!("For other exercises, add --seed {}.", request.seed.wrapping_add(1))),
        })
    }
}
