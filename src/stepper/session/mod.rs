//! What is open in the stepper: the inputs, the current term, and the user's position in its run.

pub mod examples;
pub mod navigator;
pub mod reload;
pub mod scene;
pub mod semantics;
pub mod viewpoint;

use std::sync::Arc;

use crate::engine::{Goal, Substitution, Task};
use crate::syntax::{Error, Printer, Result, Source, Style};
use crate::workspace::{Settings, Workspace, written_flags};
use navigator::Navigator;

#[derive(Default)]
pub struct Session {
    /// What the command line asked for.
    pub given: Settings,
    /// The file, the examples and the typed terms, in the order they were opened.
    pub inputs: Vec<OpenInput>,
    pub at: TermPosition,
    /// The current input as it was read. It and the navigator are `None` until a term is opened.
    pub workspace: Option<Workspace>,
    pub navigator: Option<Navigator>,
    /// The navigator of the term itself, set aside while one of its substitutions is worked out.
    pub suspended: Option<Navigator>,
    /// The term, its rules or its notation have changed. Whoever updates what depends on them clears this.
    pub has_changed: bool,
    /// A saved file could not be read, and its last good version runs.
    pub is_stale: bool,
}

/// An input, and a term within it.
#[derive(Clone, Copy, Default)]
pub struct TermPosition {
    pub input: usize,
    pub term: usize,
}

#[derive(Clone)]
pub struct OpenInput {
    pub settings: Settings,
    /// The sources whose definitions hold in this one.
    pub before: Vec<Arc<Source>>,
    pub source: Arc<Source>,
    pub terms: usize,
}

impl OpenInput {
    fn of(workspace: &Workspace, before: Vec<Arc<Source>>) -> OpenInput {
        let Workspace { settings, program, .. } = workspace;
        OpenInput { settings: settings.clone(), before, source: program.source.clone(), terms: program.items.len() }
    }

    pub fn workspace(&self) -> Result<Workspace> {
        Workspace::open(&self.settings, &self.before, &self.source)
    }
}

impl Session {
    /// The navigator of the term itself, even while a substitution is worked out.
    pub fn main_navigator(&self) -> Option<&Navigator> {
        self.suspended.as_ref().or(self.navigator.as_ref())
    }

    pub fn is_waiting(&self) -> bool {
        self.navigator.as_ref().is_some_and(Navigator::is_waiting)
    }

    /// The current term as it was written.
    pub fn written_term(&self) -> &str {
        let Some(program) = self.workspace.as_ref().map(|workspace| &workspace.program) else { return "" };
        &program.source.text[program.items[self.at.term].span.clone()]
    }

    /// Whether the term was written on several lines, as a program is.
    pub fn is_program(&self) -> bool {
        self.written_term().contains('\n')
    }

    /// What the user should know about how the current input was read.
    pub fn remark(&self) -> Option<String> {
        self.workspace.as_ref()?.program.remark()
    }

    pub fn term_count(&self) -> usize {
        self.inputs.iter().map(|input| input.terms).sum()
    }

    /// The term after one, in this input or in the next.
    pub fn term_after(&self, at: TermPosition) -> Option<TermPosition> {
        if at.term + 1 < self.inputs[at.input].terms {
            Some(TermPosition { term: at.term + 1, ..at })
        } else {
            (at.input + 1 < self.inputs.len()).then_some(TermPosition { input: at.input + 1, term: 0 })
        }
    }

    /// Opens one more input, at its first term.
    pub fn add(&mut self, workspace: Workspace, before: Vec<Arc<Source>>) -> Result<()> {
        let input = OpenInput::of(&workspace, before);
        self.start(workspace, TermPosition { input: self.inputs.len(), term: 0 })?;
        self.inputs.push(input);
        Ok(())
    }

    /// Shows a term from its start. Nothing changes when that fails.
    pub fn start(&mut self, workspace: Workspace, mut at: TermPosition) -> Result<()> {
        at.term = at.term.min(workspace.program.items.len() - 1);
        let task = workspace.task(at.term)?;
        // The old navigators are dropped first, since a run may be very large.
        self.navigator = None;
        self.suspended = None;
        self.navigator = Some(Navigator::new(task, workspace.printer(at.term)));
        self.has_changed = true;
        self.set_workspace(workspace, at);
        Ok(())
    }

    /// Makes a workspace the current one, and leaves the navigator as it is.
    pub fn set_workspace(&mut self, workspace: Workspace, at: TermPosition) {
        if let Some(input) = self.inputs.get_mut(at.input) {
            *input = OpenInput::of(&workspace, input.before.clone());
        }
        self.workspace = Some(workspace);
        self.at = at;
    }

    pub fn go_to_term(&mut self, at: TermPosition) -> Result<()> {
        let current = self.workspace.clone().filter(|_| at.input == self.at.input);
        self.start(current.map_or_else(|| self.inputs[at.input].workspace(), Ok)?, at)
    }

    /// Goes to the next or the previous term, through all inputs and around.
    pub fn cycle_terms(&mut self, is_forward: bool) -> Result<()> {
        let TermPosition { input, term } = self.at;
        self.go_to_term(match is_forward {
            _ if self.term_count() < 2 => return Err(Error::new("this is the only term; e adds another")),
            true => self.term_after(self.at).unwrap_or_default(),
            false if term > 0 => TermPosition { input, term: term - 1 },
            false => TermPosition { input: input.checked_sub(1).unwrap_or(self.inputs.len() - 1), term: usize::MAX },
        })
    }

    /// Opens what was typed: in the current language with its definitions, or else in the language that it looks like.
    pub fn add_typed(&mut self, text: &str) -> Result<()> {
        let source = Source::new("<typed>", text);
        let current = self.inputs.get(self.at.input).zip(self.workspace.as_ref());
        let Some((input, workspace)) = current.filter(|_| written_flags(&source).is_none()) else {
            return self.add(Workspace::of_file(&self.given, &source)?, Vec::new());
        };
        let fresh = Settings { mode: None, ..self.given.clone() };
        let defines = !workspace.program.definitions.names.is_empty() || input.before.is_empty();
        let before: Vec<_> = input.before.iter().chain(Some(&input.source).filter(|_| defines)).cloned().collect();
        let in_current_language = Workspace::open(&input.settings, &before, &source)
            .and_then(|workspace| workspace.task(0).map(|_| workspace));
        let detected = fresh.setup.for_source(&source)?.language;
        match in_current_language {
            Ok(workspace) => self.add(workspace, before),
            Err(error) => match Workspace::open(&fresh, &[], &source) {
                Ok(workspace) => self.add(workspace, Vec::new()),
                // A text with no evidence of a language is detected as the default one.
                Err(other)
                    if detected != workspace.language.name() && detected != fresh.setup.or_default()?.language =>
                {
                    Err(other)
                }
                Err(_) => Err(error),
            },
        }
    }

    /// Changes how terms are printed, now and whenever this input is read again.
    pub fn restyle(&mut self, change: impl Fn(&mut Style)) {
        let (Some(navigator), Some(workspace)) = (&mut self.navigator, &mut self.workspace) else { return };
        let old = navigator.printer.style;
        change(&mut navigator.printer.style);
        let new = navigator.printer.style;
        for settings in [&mut workspace.settings, &mut self.inputs[self.at.input].settings] {
            settings.unfolded = !new.folded;
            if new.digits != old.digits {
                settings.digits = Some(new.digits);
            }
            if new.abstract_syntax != old.abstract_syntax {
                settings.abstract_syntax = Some(new.abstract_syntax);
            }
        }
        self.has_changed = true;
    }

    /// Sets the term aside, and shows the derivation of a substitution that a rule on screen makes.
    pub fn open_substitution(&mut self) -> Result<()> {
        let Some(navigator) = self.navigator.as_ref().filter(|_| self.suspended.is_none()) else { return Ok(()) };
        let Navigator { scene, viewpoint, printer, .. } = navigator;
        let language = navigator.language();
        let nodes = [Some(viewpoint.selected), scene.marks().map(|marks| marks.axiom)].into_iter().flatten();
        let mut applied = nodes.filter(|&node| navigator.board().is_some_and(|board| board.has_rule(node)));
        let found = applied.find_map(|node| Substitution::at(language, scene.tree()?, node));
        let goal = found.and_then(|found| Goal::substitution(language, &found.body, &found.argument, &found.variable));
        let goal = goal.ok_or_else(|| Error::new("no rule on screen substitutes anything"))?;
        // The rule of the step writes `M{x := N}`, so this derivation does too.
        let printer = Printer { style: Style { braces: true, ..printer.style }, ..printer.clone() };
        self.suspended = self.navigator.replace(Navigator::new(Task { goal, ..scene.task.clone() }, printer));
        Ok(())
    }

    pub fn close_substitution(&mut self) {
        self.navigator = self.suspended.take().or(self.navigator.take());
    }
}
