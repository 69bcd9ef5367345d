//! A file whose saving is noticed.

use std::path::PathBuf;
use std::time::SystemTime;

pub struct Watched {
    pub path: PathBuf,
    stamp: Option<Stamp>,
}

#[derive(Clone, Copy, PartialEq)]
struct Stamp {
    modified: SystemTime,
    bytes: u64,
}

impl Watched {
    pub fn new(path: PathBuf) -> Watched {
        let mut watched = Watched { path, stamp: None };
        watched.has_changed();
        watched
    }

    /// A file is missing for a moment while some editors save it, which is no change yet.
    pub fn has_changed(&mut self) -> bool {
        let Ok(data) = self.path.metadata() else { return false };
        let Ok(modified) = data.modified() else { return false };
        let stamp = Some(Stamp { modified, bytes: data.len() });
        let has_changed = stamp != self.stamp;
        self.stamp = stamp;
        has_changed
    }
}
