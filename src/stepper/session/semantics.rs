//! Changing the semantics under the current term: its mode, its strategy, and its rules and extensions.

use super::Session;
use super::navigator::Navigator;
use super::reload::reopen;
use crate::languages::Setup;
use crate::languages::catalog::Addition;
use crate::rules::{RuleId, same_name};
use crate::syntax::{Error, Purpose, Result};
use crate::workspace::Workspace;

/// Something that the user can turn on and off.
#[derive(Clone, Copy)]
pub enum Switch {
    Extension(&'static Addition),
    Rule(RuleId),
}

/// The extensions, the rules of the mode in use, and then the other rules.
pub fn switches(navigator: &Navigator) -> Vec<Switch> {
    let language = navigator.language();
    let mut rules: Vec<_> = language.written_rules().collect();
    rules.sort_by_key(|(_, rule)| rule.conclusion.judgment != navigator.task().goal.judgment);
    let extensions = language.setup().builtin().into_iter().flat_map(|builtin| builtin.extensions);
    extensions.map(Switch::Extension).chain(rules.into_iter().map(|(id, _)| Switch::Rule(id))).collect()
}

/// Turns one of the `switches` on or off, and derives the current step again.
pub fn toggle(session: &mut Session, index: usize) -> Result<()> {
    let Some(navigator) = &session.navigator else { return Ok(()) };
    let language = navigator.language();
    let mut input = session.inputs[session.at.input].clone();
    let setup = &mut input.settings.setup;
    let (list, name) = match switches(navigator)[index] {
        Switch::Extension(extension) => (&mut setup.with, extension.name),
        Switch::Rule(rule) => (&mut setup.without, language.rules[rule].name.as_str()),
    };
    let is_alias = |listed: &str| language.rules.iter().any(|rule| rule.name == name && rule.is_named(listed));
    let is_same = |listed: &String| same_name(listed, name) || is_alias(listed);
    if list.iter().any(is_same) {
        list.retain(|listed| !is_same(listed));
    } else if language.variant.with.iter().any(|extension| extension == name) {
        return Err(Error::new(format!("`{name}` is turned on by a rule file, or by the kind of this file")));
    } else {
        list.push(name.into());
    }
    // A rule that goes with its extension is no longer there to be switched off.
    let all = Setup { language: language.name().into(), without: Vec::new(), ..setup.clone() }.load()?;
    setup.without.retain(|name| all.rules.iter().any(|rule| rule.is_named(name)));
    reopen(session, input.workspace()?)
}

/// Goes to the next mode that takes the term, and says why any was passed over.
pub fn next_mode(session: &mut Session) -> Result<()> {
    let (Some(navigator), Some(mut workspace)) = (session.main_navigator(), session.workspace.clone()) else {
        return Ok(());
    };
    if navigator.language().variant.strategy != workspace.language.variant.strategy {
        workspace = workspace_under(session, navigator.language().variant.strategy.clone())?;
    }
    let language = workspace.language.clone();
    let task = navigator.task().clone();
    if !task.goal.expected.is_empty() && !task.judgment().is_typing() {
        return Err(Error::new("a judgment that is written out chooses its own mode"));
    }
    let mut modes = language.signature.modes.clone();
    let current = modes.iter().position(|&mode| mode == task.mode);
    modes.rotate_left(current.map_or(0, |current| current + 1));
    let mut refusal = Ok(());
    for (mode, form) in modes.into_iter().map(|mode| (mode, language.judgment(mode))) {
        workspace.settings.mode = Some(form.name.clone());
        // An auxiliary judgment is passed over in silence when it is about other terms, or is on screen already.
        let is_new =
            mode != task.goal.judgment && language.signature.sorts[form.slots[form.subject]].admits(task.term().tag());
        if form.purpose == Purpose::Other && !is_new {
            continue;
        }
        match session.start(workspace.clone(), session.at) {
            Ok(()) => break,
            Err(error) => refusal = Err(Error::new(format!("passed over {}: {}", form.title(), error.message))),
        }
    }
    refusal
}

/// Keeps the steps so far, and goes on under the next strategy. Returns the sentence that describes it.
pub fn next_strategy(session: &mut Session) -> Result<&'static str> {
    session.has_changed = true;
    let Some(language) = session.main_navigator().map(Navigator::language) else { return Ok("") };
    let strategies = language.setup().builtin().map_or(&[][..], |builtin| builtin.strategies);
    let current = strategies.iter().position(|strategy| Some(strategy.name) == language.variant.strategy.as_deref());
    let none = || Error::new(format!("{} has no strategies; r shows its extensions", language.name()));
    let next = &strategies[(current.ok_or_else(none)? + 1) % strategies.len()];
    let workspace = workspace_under(session, Some(next.name.into()))?;
    // A run cannot go on where its terms or its configurations have other forms, so there it starts again.
    let can_go_on = language.signature.has_forms_of(&workspace.language.signature);
    session.close_substitution();
    match session.navigator.as_mut().filter(|navigator| navigator.run.is_some() && can_go_on) {
        Some(navigator) => {
            navigator.switch_rules(&workspace.language);
            session.inputs[session.at.input].settings = workspace.settings.clone();
            session.workspace = Some(workspace);
        }
        None => session.start(workspace, session.at)?,
    }
    Ok(next.about())
}

/// The current input under another strategy.
fn workspace_under(session: &Session, strategy: Option<String>) -> Result<Workspace> {
    let mut input = session.inputs[session.at.input].clone();
    input.settings.setup.strategy = strategy;
    input.workspace()
}
