//! What lies over the panes for a while: a text to read, a prompt to answer, a menu, or a one-line message.

pub mod editor;
pub mod field;
pub mod menu;
pub mod save;

use crate::syntax::{Error, Result, Role, Text};
use field::Field;
use menu::{Menu, OpenMenu};
use save::SaveScope;

#[derive(Default)]
pub struct Overlay {
    /// While there is one, it gets every key.
    pub dialog: Option<Dialog>,
    /// Shown in place of the footer until the next key.
    pub message: Option<Text>,
}

pub enum Dialog {
    Info { text: InfoText, first_line: usize },
    Prompt { prompt: Prompt, field: Field },
    Menu(OpenMenu),
}

pub enum InfoText {
    Help,
    Why,
    InFull,
    PracticeHelp,
    PracticeSummary,
    ReloadError(Error),
}

#[derive(Clone, PartialEq)]
pub enum Prompt {
    /// The editor.
    Term,
    Step,
    Rule,
    Number,
    FileName(SaveScope),
    Overwrite(SaveScope, String),
}

impl Overlay {
    pub fn say(&mut self, message: impl AsRef<str>) {
        self.message = Some(Text::new(message, Role::Heading));
    }

    /// Shows the error, if there is one.
    pub fn report(&mut self, outcome: Result<()>) {
        if let Err(error) = outcome {
            self.message = Some(Text::new(error.summary(), Role::Bad));
        }
    }

    pub fn show(&mut self, text: InfoText) {
        self.dialog = Some(Dialog::Info { text, first_line: 0 });
    }

    pub fn ask(&mut self, prompt: Prompt) {
        self.ask_with(prompt, Field::default());
    }

    pub fn ask_with(&mut self, prompt: Prompt, field: Field) {
        self.dialog = Some(Dialog::Prompt { prompt, field });
    }

    pub fn ask_file_name(&mut self, scope: SaveScope) {
        self.ask_with(Prompt::FileName(scope), Field::suggesting(scope.file_name()));
    }

    pub fn open_menu(&mut self, menu: OpenMenu) {
        self.dialog = Some(Dialog::Menu(menu));
    }

    pub fn open_examples(&mut self) {
        self.open_menu(OpenMenu::new(Menu::Examples, 0));
    }

    /// Shows under the open prompt why its answer was not taken.
    pub fn reject_answer(&mut self, error: Error) {
        if let Some(Dialog::Prompt { field, .. }) = &mut self.dialog {
            field.error = Some(error);
            field.scroll = 0;
        }
    }
}
