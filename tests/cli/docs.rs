//! The manual is true: its commands run, its links lead somewhere, and its tables are those of the rule files.

#![cfg(unix)]

mod commands;
mod links;
mod reference;

use std::path::{Path, PathBuf};

struct Page {
    path: PathBuf,
    text: String,
}

/// A fenced block.
struct Block<'p> {
    /// What follows the opening fence, such as `sh` or `text file=a.txt`.
    kind: &'p str,
    body: &'p str,
}

/// The README and the pages of `docs/`, in all its folders.
fn pages() -> Vec<Page> {
    let mut paths = markdown_files(Path::new("docs"));
    paths.push("README.md".into());
    paths.into_iter().map(Page::read).collect()
}

fn markdown_files(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            files.extend(markdown_files(&path));
        } else if path.extension().is_some_and(|extension| extension == "md") {
            files.push(path);
        }
    }
    files
}

impl Page {
    fn read(path: PathBuf) -> Page {
        Page { text: std::fs::read_to_string(&path).unwrap(), path }
    }

    fn blocks(&self) -> impl Iterator<Item = Block<'_>> {
        let fenced = self.text.split("\n```").skip(1).step_by(2);
        fenced.map(|block| block.split_once('\n').unwrap()).map(|(kind, body)| Block { kind, body })
    }

    /// All that is outside the blocks.
    fn prose(&self) -> String {
        self.text.split("\n```").step_by(2).collect()
    }

    /// The prose cut at its backticks, so that every second piece is code. Code in double backticks is left out.
    fn pieces(&self) -> Vec<String> {
        let simple: String = self.prose().split("``").step_by(2).collect();
        simple.split('`').map(String::from).collect()
    }
}
