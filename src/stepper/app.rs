//! The whole state of the stepper. Each part has a type of its own, and only what spans several of them is here.

use std::sync::Arc;

use super::dialogs::editor::Editor;
use super::dialogs::save::PendingSave;
use super::dialogs::{Overlay, Prompt};
use super::graph::view::GraphView;
use super::interface::Request;
use super::practice::round::Round;
use super::screen::pane_state::PaneState;
use super::session::{OpenInput, Session};
use crate::render::export::Options;
use crate::render::layout::Layout;
use crate::syntax::{Error, Result, Source};
use crate::workspace::{Settings, Workspace};

#[derive(Default)]
pub struct App {
    pub options: Options,
    pub session: Session,
    pub overlay: Overlay,
    pub editor: Editor,
    pub round: Round,
    /// The reduction graph, while it is on screen in place of the derivation.
    pub graph: Option<GraphView>,
    pub panes: PaneState,
    pub is_playing: bool,
    /// The name of the rule that `n` and `N` look for.
    pub rule_query: Option<String>,
    pub pending_save: Option<PendingSave>,
    /// What the event that is being handled asks of the back end.
    pub request: Option<Request>,
}

/// What the stepper shows first.
pub enum Opening {
    Derivation,
    Graph,
    /// A round of practice on every term of the workspace, and then on `more` sources with a term each.
    Practice {
        more: Vec<Arc<Source>>,
        advice: Option<String>,
    },
}

/// The time between two moves of a run that plays.
const PLAY_MILLISECONDS: u64 = 800;

impl App {
    /// Opens a workspace, or else the menu of examples.
    pub fn new(given: Settings, workspace: Option<Workspace>, options: Options) -> App {
        let mut app = App { options, session: Session { given, ..Session::default() }, ..App::default() };
        app.panes.layout = Some(options.layout).filter(|&layout| layout == Layout::Outline);
        match workspace {
            Some(workspace) => {
                let outcome = app.session.add(workspace, Vec::new()).map(|()| app.announce_input());
                app.overlay.report(outcome);
            }
            None => app.overlay.open_examples(),
        }
        app
    }

    /// Goes to the first screen that the command line asked for.
    pub fn open(&mut self, opening: Opening) {
        match opening {
            Opening::Derivation => {}
            Opening::Graph => self.open_graph(),
            Opening::Practice { more, advice } => {
                if let Some(first) = self.session.inputs.first().cloned() {
                    let inputs = more.into_iter().map(|source| OpenInput { source, terms: 1, ..first.clone() });
                    self.session.inputs.extend(inputs);
                }
                self.round = Round { has_all_terms: true, advice, ..Round::default() };
                self.round.ask(&mut self.session, &mut self.overlay);
            }
        }
    }

    pub fn set_playing(&mut self, is_playing: bool) {
        self.is_playing = is_playing;
        self.request = is_playing.then_some(Request::SetTimer { milliseconds: PLAY_MILLISECONDS });
    }

    /// Goes to the next or the previous use of the rule that was asked for.
    pub fn find_rule(&mut self, is_forward: bool) -> Result<()> {
        let (Some(navigator), Some(query)) = (&mut self.session.navigator, &self.rule_query) else { return Ok(()) };
        let rules = &navigator.language().rules;
        let names = rules.iter().map(|rule| rule.name.as_str());
        let unknown = || Error::new(format!("there is no rule `{query}`")).suggest(query, names);
        let name = rules.iter().find(|rule| rule.is_named(query)).ok_or_else(unknown)?.name.clone();
        if !navigator.find(&name, is_forward) {
            self.overlay.say(format!("found no {} use of {name}", if is_forward { "later" } else { "earlier" }));
        }
        Ok(())
    }

    pub fn open_graph(&mut self) {
        self.session.close_substitution();
        self.session.has_changed = false;
        let Some(navigator) = &mut self.session.navigator else { return };
        self.overlay.report(GraphView::opening(navigator, self.options.ascii).map(|view| self.graph = Some(view)));
    }

    pub fn open_editor(&mut self, pasted: Option<&str>) {
        self.overlay.ask_with(Prompt::Term, self.editor.open(pasted, &self.session));
    }

    /// A new input ends the questions on the old one, and may have been read with a remark.
    pub fn announce_input(&mut self) {
        self.round.quiz = None;
        if let Some(remark) = self.session.remark() {
            self.overlay.say(remark);
        }
    }
}
