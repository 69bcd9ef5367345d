//! paso steps through the derivations of a first course in operational semantics.
//!
//! The product is the command line, and this library is that command line as a function.
//!
//! ```
//! let output = paso::run(["eval", "-"], b"pred (succ (pred 0))");
//! assert_eq!((output.code, output.stdout.as_str()), (0, "0\n"));
//! ```

mod cli;
mod dialects;
mod engine;
#[cfg(any(fuzzing, test))]
#[doc(hidden)]
pub mod fuzzing;
mod kernel;
mod languages;
mod limits;
mod render;
mod rules;
mod stepper;
mod syntax;
mod teach;
mod term;
mod terminal;
#[cfg(test)]
#[cfg(feature = "terminal")]
mod tests;
mod tools;
mod workspace;

/// What a command printed, and its exit code.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Output {
    pub code: u8,
    pub stdout: String,
    pub stderr: String,
}

/// Runs a command with these arguments and this standard input, as if its output went to a pipe.
pub fn run<'a>(arguments: impl IntoIterator<Item = &'a str>, mut input: &[u8]) -> Output {
    let (mut stdout, mut stderr) = (Vec::new(), Vec::new());
    let streams =
        cli::Streams { input: &mut input, out: &mut stdout, err: &mut stderr, terminals: cli::Terminals::default() };
    let code = cli::run(["paso"].into_iter().chain(arguments).map(Into::into).collect(), streams);
    Output { code, stdout: String::from_utf8_lossy(&stdout).into(), stderr: String::from_utf8_lossy(&stderr).into() }
}

/// Runs the command of this process, on its own streams and terminal.
pub fn main() -> std::process::ExitCode {
    cli::main().into()
}
