//! Carrying out a stepper's requests, and telling it of time and files.

use std::fs::OpenOptions;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

use crate::stepper::interface::{Event, Interactive, Request, SaveOutcome};
use crate::terminal::files::read_file;

pub struct Driver<S> {
    pub stepper: S,
    pub has_quit: bool,
    timer: Option<Instant>,
    files: Vec<WatchedFile>,
}

pub struct WatchedFile {
    path: PathBuf,
    /// When it was last modified, and its length.
    stamp: Option<(SystemTime, u64)>,
}

impl<S: Interactive> Driver<S> {
    pub fn new(stepper: S, files: Vec<WatchedFile>) -> Driver<S> {
        Driver { stepper, has_quit: false, timer: None, files }
    }

    pub fn send(&mut self, event: &Event) {
        match self.stepper.handle(event) {
            Some(Request::Save { name, bytes, may_overwrite }) => {
                self.send(&Event::Saved(match save(&name, &bytes, may_overwrite) {
                    Ok(()) => SaveOutcome::Written,
                    Err(error) if error.kind() == io::ErrorKind::AlreadyExists => SaveOutcome::AlreadyExists,
                    Err(error) => SaveOutcome::Failed(error.to_string()),
                }))
            }
            Some(Request::SetTimer { milliseconds: wait }) => {
                self.timer = Some(Instant::now() + Duration::from_millis(wait))
            }
            Some(Request::Quit) => self.has_quit = true,
            None => {}
        }
    }

    /// Sends the events of the timer and of the files, and says whether there were any.
    pub fn tick(&mut self) -> bool {
        let is_due = self.timer.take_if(|due| *due <= Instant::now()).is_some();
        if is_due {
            self.send(&Event::Timer);
        }
        let has_changed = self.files.iter_mut().fold(false, |any, file| file.has_changed() | any);
        if has_changed {
            self.send(&Event::FilesChanged(self.files.iter().map(|file| read_file(&file.path)).collect()));
        }
        is_due || has_changed
    }
}

impl WatchedFile {
    pub fn new(path: PathBuf) -> WatchedFile {
        WatchedFile { stamp: stamp(&path), path }
    }

    /// A file is missing for a moment while some editors save it, which is no change yet.
    fn has_changed(&mut self) -> bool {
        stamp(&self.path).is_some_and(|stamp| self.stamp.replace(stamp) != Some(stamp))
    }
}

fn stamp(path: &Path) -> Option<(SystemTime, u64)> {
    let data = path.metadata().ok()?;
    Some((data.modified().ok()?, data.len()))
}

/// A leading `~` stands for the home folder, as in a shell.
fn save(name: &str, bytes: &[u8], may_overwrite: bool) -> io::Result<()> {
    let path = match (Path::new(name).strip_prefix("~"), std::env::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => name.into(),
    };
    OpenOptions::new().write(true).create_new(!may_overwrite).create(true).truncate(true).open(path)?.write_all(bytes)
}
