//! A file whose saving is noticed.

use std::path::PathBuf;
use std::time::SystemTime;

pub struct Watched {
    pub path: PathBuf,
    stamp: Option<(SystemTime, u64)>,
}

impl Watched {
    pub fn new(path: PathBuf) -> Watched {
        let mut watched = Watched { path, stamp: None };
        watched.has_changed();
        watched
    }

    /// A file is missing for a moment while some editors save it, which is no change yet.
    pub fn has_changed(&mut self) -> bool {
        let stamp = self.path.metadata().ok().and_then(|data| Some((data.modified().ok()?, data.len())));
        stamp.is_some() && std::mem::replace(&mut self.stamp, stamp) != stamp
    }
}
