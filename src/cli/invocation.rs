//! What every subcommand needs: the shared flags turned into settings, its input, and its output.

use std::io::{self, Read, Write};
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use clap::ColorChoice;

use super::arguments::{Flags, InputArguments, LayoutFlag, NumeralsFlag};
use crate::engine::Limits;
use crate::languages::Setup;
use crate::limits::{RULES, STEPS, TRACE_RULES, TRACE_STEPS};
use crate::render::export::{Detail, Document, Format, Options, Unfolding, json};
use crate::render::layout::Layout;
use crate::rules::Language;
use crate::syntax::{Error, Purpose, Result, Source, ascii};
use crate::terminal::{
    self,
    files::{read_file, read_stream},
};
use crate::workspace::{Settings, Workspace, list_items, read_input, read_state};

pub struct Invocation<'a> {
    pub flags: Flags,
    pub streams: Streams<'a>,
}

pub struct Streams<'a> {
    pub input: &'a mut dyn Read,
    pub out: &'a mut dyn Write,
    pub err: &'a mut dyn Write,
    pub terminals: Terminals,
}

/// Which streams are terminals.
#[derive(Clone, Copy, Default)]
pub struct Terminals {
    pub input: bool,
    pub out: bool,
    pub err: bool,
}

/// Whether the terminal says that it takes no escape sequences.
pub fn is_dumb() -> bool {
    std::env::var_os("TERM").is_some_and(|name| name == "dumb")
}

impl<'a> Invocation<'a> {
    pub fn new(flags: Flags, streams: Streams<'a>) -> Invocation<'a> {
        terminal::enable_escapes();
        Invocation { flags, streams }
    }

    /// Whether text goes to a person's screen.
    pub fn is_on_screen(&self) -> bool {
        self.streams.terminals.out && self.flags.format == Format::Text
    }

    /// Whether the stepper can open there.
    pub fn is_interactive(&self) -> bool {
        self.is_on_screen() && !is_dumb()
    }

    pub fn is_json(&self) -> bool {
        self.flags.format == Format::Json
    }

    fn has_color(&self, is_terminal: bool) -> bool {
        let variable = |name: &str| std::env::var_os(name).filter(|value| !value.is_empty());
        match self.flags.color {
            ColorChoice::Always => true,
            ColorChoice::Never => false,
            ColorChoice::Auto if variable("NO_COLOR").is_some() => false,
            ColorChoice::Auto if variable("CLICOLOR_FORCE").is_some_and(|value| value != "0") => true,
            ColorChoice::Auto => is_terminal && !is_dumb() && variable("CLICOLOR").is_none_or(|value| value != "0"),
        }
    }

    fn columns(&self, is_terminal: bool) -> Option<usize> {
        self.flags.width.map(|width| width as usize).or_else(|| is_terminal.then(terminal::columns)?)
    }

    pub fn options(&self) -> Options {
        let Flags { format, ascii, standalone, .. } = self.flags;
        let layout = if self.flags.layout == LayoutFlag::Tree { Layout::Tree } else { Layout::Outline };
        let is_terminal = self.is_on_screen();
        let (width, color) = (self.columns(is_terminal), self.has_color(is_terminal));
        Options { format, layout, width, ascii, color, standalone }
    }

    pub fn detail(&self) -> Detail {
        if self.flags.layout == LayoutFlag::Steps { Detail::Steps } else { Detail::Trees }
    }

    /// Writes a document, unless the format is JSON.
    pub fn write(&mut self, fill: impl FnOnce(&mut Document) -> io::Result<()>) -> io::Result<()> {
        let options = self.options();
        let mut document = Document::begin(self.streams.out, options)?;
        fill(&mut document)?;
        if let Some(note) = document.end_with_note()? {
            self.tell(&Error::new(note).note());
        }
        Ok(())
    }

    pub fn json(&mut self, fields: serde_json::Value) -> io::Result<()> {
        json::line(self.streams.out, fields, self.flags.ascii)
    }

    /// Shows an error, a warning or a note.
    pub fn tell(&mut self, error: &Error) {
        let is_terminal = self.streams.terminals.err;
        let spelled = if self.flags.ascii { &error.spelled() } else { error };
        let text = spelled.render(self.has_color(is_terminal), self.columns(is_terminal).unwrap_or(120));
        let text = if self.flags.ascii { ascii(&text) } else { text };
        // What was printed before it comes first. Where a stream is closed, there is nobody to tell.
        let _closed = self.streams.out.flush();
        let _closed = writeln!(self.streams.err, "{text}");
        self.tell_all(&error.others);
    }

    pub fn read(&mut self, path: &Path) -> Result<Arc<Source>> {
        if path == Path::new("-") { read_stream("<stdin>", &mut *self.streams.input) } else { read_file(path) }
    }

    /// The files and then the terms, as one text. With neither, standard input.
    pub fn source(&mut self, input: &InputArguments) -> Result<Arc<Source>> {
        if !input.is_given() && self.streams.terminals.input {
            return Err(Error::new("there is no input").help("give a file, or a term after -e"));
        } else if !input.is_given() {
            return self.read(Path::new("-"));
        }
        let mut sources = Vec::new();
        for file in &input.files {
            let may_be_a_term = !file.exists() && file != Path::new("-");
            match self.read(file) {
                Ok(source) => sources.push(source),
                Err(error) if may_be_a_term => {
                    return Err(error.help("a term goes after -e, in quotes, and `paso --help` lists the subcommands"));
                }
                Err(error) => return Err(error),
            }
        }
        sources.extend(input.terms.iter().map(|term| Source::new("<term>", term)));
        Ok(Source::joined(sources))
    }

    /// The input of a screen. Without files and terms, it is what is piped in, if that is anything.
    pub fn source_if_any(&mut self, input: &InputArguments) -> Result<Option<Arc<Source>>> {
        if !input.is_given() && self.streams.terminals.input {
            return Ok(None);
        }
        let source = self.source(input)?;
        Ok((input.is_given() || !source.text.trim().is_empty()).then_some(source))
    }

    pub fn settings(&mut self, unfolding: Unfolding) -> Result<Settings> {
        let files = self.flags.rules.clone().iter().map(|path| self.read(path)).collect::<Result<_>>()?;
        let flags = &self.flags;
        let setup = Setup {
            language: flags.lang.clone().unwrap_or_default(),
            strategy: flags.strategy.clone(),
            with: list_items(&flags.with),
            without: list_items(&flags.without),
            files,
            has_state: !flags.state.is_empty(),
            has_types: flags.mode.as_deref().map(Purpose::of_name) == Some(Purpose::Typing),
        };
        Ok(Settings {
            setup,
            mode: flags.mode.clone(),
            state: read_state(&list_items(&flags.state))?,
            input: read_input(&list_items(&flags.numbers))?,
            limits: self.limits(unfolding, false),
            letters: flags.letters,
            digits: flags.numerals.map(|numerals| numerals == NumeralsFlag::Digits),
            // A program that reads JSON gets one notation, however the term was written.
            abstract_syntax: (flags.abstract_syntax || self.is_json()).then_some(flags.abstract_syntax),
            unfolded: flags.unfold,
            ascii: flags.ascii && flags.format == Format::Text,
        })
    }

    /// In a mode with one derivation and no run in it, a rule is a step.
    fn limits(&self, unfolding: Unfolding, rules_are_steps: bool) -> Limits {
        let Flags { max_steps, max_rules, max_work, max_size, max_growth, max_bits, max_search, .. } = self.flags;
        let is_trace = unfolding == Unfolding::Derivations;
        let steps = if is_trace { TRACE_STEPS } else { STEPS };
        let rules = if is_trace { TRACE_RULES } else { RULES };
        let as_rules = max_steps.filter(|_| rules_are_steps);
        // A user who raises the limit on steps or rules is ready to wait, so work and growth are not limited.
        let is_patient = max_steps > Some(STEPS) || max_rules > Some(RULES);
        let usual = Limits::default();
        Limits {
            steps: max_steps.unwrap_or(steps),
            rules: max_rules.or(as_rules).unwrap_or(rules),
            work: max_work.unwrap_or(if is_patient { u64::MAX } else { usual.work }),
            size: max_size.unwrap_or(usual.size),
            growth: max_growth.unwrap_or(if is_patient { usize::MAX } else { usual.growth }),
            bits: max_bits.unwrap_or(usual.bits),
            reachable: max_search.unwrap_or(usual.reachable),
            watch: None,
        }
    }

    /// Reads a source under these settings and its own flags.
    pub fn open(&self, settings: &Settings, source: &Arc<Source>, unfolding: Unfolding) -> Result<Workspace> {
        let mut workspace = Workspace::of_file(settings, source)?;
        // A mode that the language lacks is reported by the first item that needs it.
        let mode = workspace.settings.judgment(&workspace.language).ok().flatten();
        let mode = mode.unwrap_or(workspace.language.signature.modes[0]);
        let has_run = matches!(workspace.language.judgment(mode).purpose, Purpose::Step | Purpose::Run);
        workspace.settings.limits = self.limits(unfolding, !has_run);
        Ok(workspace)
    }

    /// Reads the input, and shows the remarks on how it was read.
    pub fn workspace(&mut self, input: &InputArguments, unfolding: Unfolding) -> Result<Workspace> {
        let settings = self.settings(unfolding)?;
        let source = self.source(input)?;
        let workspace = self.open(&settings, &source, unfolding)?;
        self.tell_all(&workspace.program.notes);
        self.tell_all(&workspace.program.refused);
        let signature = &workspace.language.signature;
        if workspace.settings.setup.has_state && !signature.has_states() {
            self.tell(
                &Error::new(format!("{} has no state, so --state changes nothing", signature.language)).warning(),
            );
        }
        Ok(workspace)
    }

    pub fn tell_all(&mut self, errors: &[Error]) {
        errors.iter().for_each(|error| self.tell(error));
    }

    /// Names a limit that was met, unless the text on the screen has just done so.
    pub fn tell_limit(&mut self, reason: Option<String>) {
        if let Some(reason) = reason
            && !self.is_on_screen()
        {
            self.tell(&Error::new(reason).note());
        }
    }

    /// The language of a subcommand that reads no term.
    pub fn language(&mut self) -> Result<(Settings, Rc<Language>)> {
        let settings = self.settings(Unfolding::Derivations)?;
        let language = settings.setup.or_default()?.load()?;
        settings.judgment(&language)?;
        self.tell_all(&language.warnings);
        Ok((settings, language))
    }
}
