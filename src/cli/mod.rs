//! Arguments, files and exit codes.

mod arguments;
mod check;
mod exercise;
mod exit;
mod folders;
mod grade;
mod graph;
mod invocation;
mod practice;
mod rules;
mod running;
mod tools;

use std::ffi::OsString;
use std::io::{self, BufWriter, IsTerminal, Write};

use clap::{CommandFactory, Parser};

use crate::engine::{Audit, audited};
use crate::render::export::{Format, Unfolding};
use crate::render::layout::count;
use crate::stepper::app::Opening;
use crate::syntax::{Error, printable};
use arguments::{Arguments, Command, InputArguments};
use exit::Exit;
use invocation::Invocation;
pub use invocation::{Streams, Terminals};

pub fn main() -> u8 {
    let terminals = Terminals {
        input: io::stdin().is_terminal(),
        out: io::stdout().is_terminal(),
        err: io::stderr().is_terminal(),
    };
    let streams = Streams {
        input: &mut io::stdin(),
        out: &mut BufWriter::with_capacity(1 << 16, io::stdout()),
        err: &mut io::stderr(),
        terminals,
    };
    run(std::env::args_os().collect(), streams)
}

pub fn run(words: Vec<OsString>, streams: Streams) -> u8 {
    let Arguments { command, input, graph, flags } = match Arguments::try_parse_from(words) {
        Ok(arguments) => arguments,
        Err(error) => {
            let stream = if error.use_stderr() { streams.err } else { streams.out };
            let error = arguments::with_advice(error);
            let _closed = write_printable(stream, &error.to_string());
            return error.exit_code() as u8;
        }
    };
    let mut invocation = Invocation::new(flags, streams);
    let (answer, audit) = audited(invocation.flags.verify, || answer(&mut invocation, command, &input, graph));
    let exit = match answer {
        Ok(exit) => exit,
        Err(error) if is_closed_pipe(&error) => Exit::Answer,
        Err(error) => {
            let error = error.downcast::<Error>().unwrap_or_else(|other| Error::new(format!("{other:#}")));
            invocation.tell(&error);
            Exit::of_error(&error).despite(&error.others)
        }
    };
    if let Some(fault) = &audit.fault {
        invocation.tell(&Error::new(fault.to_string()).help("please report it, with this command and its rule files"));
        return Exit::GaveUp as u8;
    } else if invocation.flags.verify && invocation.streams.terminals.err {
        invocation.tell(&Error::new(summary(&audit)).note());
    }
    exit as u8
}

fn summary(audit: &Audit) -> String {
    let checked =
        format!("the kernel checked {} with {}", count(audit.derivations, "derivation"), count(audit.rules, "rule"));
    match audit.assumptions {
        0 => checked,
        asked => format!("{checked}, and took the search's word {} on whether a term has a step", count(asked, "time")),
    }
}

/// What clap says may quote an argument, which may hold a control character.
fn write_printable(stream: &mut dyn Write, text: &str) -> io::Result<()> {
    for line in text.lines() {
        writeln!(stream, "{}", printable(line))?;
    }
    stream.flush()
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}

fn answer(
    invocation: &mut Invocation,
    command: Option<Command>,
    input: &InputArguments,
    has_graph_flag: bool,
) -> anyhow::Result<Exit> {
    refuse_conflicts(invocation.flags.format, command.as_ref(), input, has_graph_flag)?;
    let exit = match command {
        Some(command) => dispatch(invocation, command)?,
        None if invocation.is_interactive() => {
            running::stepper(invocation, input, if has_graph_flag { Opening::Graph } else { Opening::Derivation })?
        }
        None if has_graph_flag => graph::graph(invocation, input)?,
        None => {
            if invocation.is_on_screen() {
                invocation.tell(&Error::new("TERM is `dumb`, so paso prints the trace in place of the stepper").note());
            }
            running::print(invocation, input, Unfolding::Derivations)?
        }
    };
    invocation.streams.out.flush()?;
    Ok(exit)
}

/// Refuses arguments that do not go together.
fn refuse_conflicts(
    format: Format,
    command: Option<&Command>,
    input: &InputArguments,
    has_graph_flag: bool,
) -> Result<(), Error> {
    let is_graph = has_graph_flag || matches!(command, Some(Command::Graph(_)));
    if command.is_some() && has_graph_flag {
        Err(Error::new("--graph opens the stepper, so it takes no subcommand").help("`paso graph` prints the graph"))
    } else if format == Format::Csv && !matches!(command, Some(Command::Grade(_))) {
        Err(Error::new("only `grade` prints CSV").help("`--format json` suits other programs too"))
    } else if format == Format::Dot && !is_graph {
        Err(Error::new("only `graph` prints DOT").help("`paso graph --format dot` draws every path of a term"))
    } else if command.is_some() && input.is_given() {
        Err(Error::new("the input comes after the subcommand"))
    } else {
        Ok(())
    }
}

fn dispatch(invocation: &mut Invocation, command: Command) -> anyhow::Result<Exit> {
    match command {
        Command::Trace(input) => running::print(invocation, &input, Unfolding::Derivations),
        Command::Eval(input) => running::print(invocation, &input, Unfolding::Result),
        Command::Graph(input) => graph::graph(invocation, &input),
        Command::Rules { source: false } => rules::rules(invocation),
        Command::Rules { source: true } => rules::rule_source(invocation),
        Command::Check(check) => check::check(invocation, &check),
        Command::Grade(arguments) => grade::grade(invocation, &arguments),
        Command::Practice(arguments) => practice::practice(invocation, &arguments),
        Command::Exercise(exercise) => exercise::exercise(invocation, &exercise),
        Command::Inspect(input) => tools::inspect(invocation, &input),
        Command::Terms { level, count } => tools::terms(invocation, level, count),
        Command::Alpha { left, right } => tools::alpha(invocation, &left, &right),
        Command::Inhabit { wanted } => tools::inhabit(invocation, &wanted),
        Command::Grammar { file, word } => tools::grammar(invocation, &file, &word),
        Command::Completions { shell } => {
            // The generator panics on a closed pipe, so it writes to memory.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "paso", &mut script);
            invocation.streams.out.write_all(&script)?;
            Ok(Exit::Answer)
        }
        Command::Man => {
            clap_mangen::Man::new(Arguments::command()).render(invocation.streams.out)?;
            Ok(Exit::Answer)
        }
    }
}
