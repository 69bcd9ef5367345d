//! Reading the current input again after its files or its rules have changed, without losing the user's position.

use std::sync::Arc;

use super::{OpenInput, Session};
use crate::languages::Setup;
use crate::syntax::{Result, Source};
use crate::workspace::{Workspace, written_flags};

/// Puts the saved files in the place of their old versions, and has `reopen` show the current input again.
pub fn reload(
    session: &mut Session,
    saved: &[Arc<Source>],
    reopen: impl FnOnce(&mut Session, &OpenInput) -> Result<()>,
) -> Result<()> {
    let renew = |source: &mut Arc<Source>| *source = source.renewed(saved);
    let mut given = session.given.clone();
    given.setup.files.iter_mut().for_each(renew);
    let mut inputs = session.inputs.clone();
    for input in &mut inputs {
        let old_flags = written_flags(&input.source);
        input.before.iter_mut().chain([&mut input.source]).for_each(renew);
        // What was switched on screen is kept, unless the file's own flags have changed.
        if old_flags != written_flags(&input.source) {
            input.settings = Workspace::of_file(&given, &input.source)?.settings;
        }
        input.settings.setup.files.iter_mut().for_each(renew);
    }
    // The file must be readable even while a typed term is on screen.
    if let Some(first) = inputs.first_mut().filter(|_| session.at.input > 0) {
        first.terms = first.workspace()?.program.items.len();
    }
    if let Some(current) = inputs.get_mut(session.at.input) {
        reopen(session, current)?;
        current.terms = session.inputs[session.at.input].terms;
    }
    session.inputs = inputs;
    session.given = given;
    Ok(())
}

/// Starts the current term again in a new workspace, and returns to the same step with the same input and strategies.
pub fn reopen(session: &mut Session, workspace: Workspace) -> Result<()> {
    let Some(old) = session.main_navigator() else { return Ok(()) };
    let (index, is_whole, builds_steps) = (old.scene.index, !old.is_building(), old.builds_steps);
    let given_numbers = session.inputs[session.at.input].settings.input.len();
    let typed_numbers: Vec<_> = old.run.iter().flat_map(|run| &run.task.input).skip(given_numbers).cloned().collect();
    // Each change of strategy is made again, as long as the new rules have that strategy.
    let switches = old.run.iter().map(|run| run.switches()).filter(|switches| switches.len() > 1).flatten();
    let load = |strategy| Setup { strategy, ..workspace.language.setup() }.load().ok();
    let switches: Vec<_> =
        switches.map_while(|(step, old)| Some((step, load(old.variant.strategy.clone())?))).collect();

    session.start(workspace, session.at)?;
    let Some(navigator) = &mut session.navigator else { return Ok(()) };
    for number in typed_numbers {
        navigator.supply_input(number);
    }
    for (step, language) in switches {
        navigator.go_to_step(step);
        navigator.switch_rules(&language);
    }
    navigator.builds_steps = builds_steps;
    navigator.go_to_step(index);
    if navigator.is_building() && is_whole {
        navigator.build(usize::MAX);
    }
    Ok(())
}
