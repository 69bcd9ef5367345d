//! Reading the user's files.

use std::path::Path;
use std::sync::Arc;
use std::{fs, io};

use crate::limits::FILE_BYTES;
use crate::syntax::{Error, Result, Source};

/// Reads a stream, of which no more is taken than a file may hold.
pub fn read_stream(name: &str, stream: impl io::Read) -> Result<Arc<Source>> {
    let mut bytes = Vec::new();
    io::Read::read_to_end(&mut stream.take(FILE_BYTES as u64 + 1), &mut bytes)
        .map_err(|error| unreadable(name, &error))?;
    Source::decode(name, &bytes)
}

pub fn read_file(path: &Path) -> Result<Arc<Source>> {
    let name = path.to_string_lossy();
    read_stream(&name, fs::File::open(path).map_err(|error| unreadable(&name, &error))?)
}

fn unreadable(name: &str, error: &io::Error) -> Error {
    match error.kind() {
        io::ErrorKind::NotFound => Error::new(format!("there is no file `{name}`")),
        io::ErrorKind::IsADirectory => Error::new(format!("`{name}` is a folder, not a file")),
        _ => Error::new(format!("cannot read `{name}`: {error}")),
    }
}
