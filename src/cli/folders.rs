//! The files in a folder of answers.

use std::fs;
use std::path::{Path, PathBuf};

use crate::syntax::Error;

/// A file to grade, or a folder that gives none.
pub struct AnswerFile {
    pub path: PathBuf,
    pub error: Option<Error>,
}

/// A file, or the files in a folder and in those below it by their names. Hidden ones are left out.
pub fn files_at(path: &Path) -> Vec<AnswerFile> {
    let mut found = Vec::new();
    let mut pending = vec![path.to_path_buf()];
    while let Some(next) = pending.pop() {
        let is_given = next == path;
        // A link to a folder could lead in a circle, and a pipe in a folder would never end.
        if next.is_dir() && (is_given || !next.is_symlink()) {
            match entries(&next) {
                Ok(entries) if !entries.is_empty() => pending.extend(entries.into_iter().rev()),
                Ok(_) => found.push(AnswerFile { path: next, error: Some(Error::new("this folder holds no file")) }),
                Err(error) => found.push(AnswerFile {
                    path: next,
                    error: Some(Error::new(format!("cannot read this folder: {error}"))),
                }),
            }
        } else {
            let error = (!is_given && !next.is_file()).then(|| Error::new("this is not a plain file"));
            found.push(AnswerFile { path: next, error });
        }
    }
    found
}

fn entries(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let is_shown = |path: &PathBuf| {
        path.file_name().is_some_and(|name| !name.to_string_lossy().starts_with('.') && name != "__MACOSX")
    };
    let mut entries: Vec<_> = fs::read_dir(folder)?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<_>>()?;
    entries.retain(is_shown);
    entries.sort();
    Ok(entries)
}
