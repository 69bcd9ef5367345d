//! The stepper's back end in a terminal, and the user's files.

#[cfg(feature = "terminal")]
pub mod console;
pub mod files;

#[cfg(feature = "terminal")]
pub use console::{columns, enable_escapes, run};
#[cfg(not(feature = "terminal"))]
pub use missing::{columns, enable_escapes, run};

/// Without the feature `terminal`, no stream is a terminal, and commands only print.
#[cfg(not(feature = "terminal"))]
mod missing {
    use std::{io, path::PathBuf};

    use crate::{engine::Watch, stepper::interface::Interactive};

    pub fn columns() -> Option<usize> {
        None
    }

    pub fn enable_escapes() {}

    pub fn run<S: Interactive>(_: bool, _: Vec<PathBuf>, _: impl FnOnce(Watch) -> S) -> io::Result<()> {
        // Naming what a back end calls keeps the compiler from taking the whole stepper for dead code.
        let _interface = (S::handle, S::screen, S::input_mode, S::exit_text);
        Err(io::ErrorKind::Unsupported.into())
    }
}
