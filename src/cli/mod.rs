//! Arguments, files and exit codes.

mod arguments;
mod check;
mod context;
mod exercise;
mod grade;
mod graph;
mod practice;
mod running;
mod syntax;

use std::ffi::OsString;
use std::io::{self, BufWriter, IsTerminal, Read, Write};

use clap::{CommandFactory, Parser};

use crate::export::{Format, Unfolding};
use crate::syntax::{Error, printable};
use crate::tui::Opening;
use arguments::{Arguments, Command};
use context::Context;

pub struct Streams<'a> {
    pub input: &'a mut dyn Read,
    pub out: &'a mut dyn Write,
    pub err: &'a mut dyn Write,
    pub terminals: Terminals,
}

/// Which streams are terminals.
#[derive(Clone, Copy, Default)]
pub struct Terminals {
    input: bool,
    out: bool,
    err: bool,
}

/// The exit codes. Of several, the last in this list is given.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    Answer = 0,
    No = 1,
    Unreadable = 2,
    GaveUp = 3,
}

impl Exit {
    fn of(is_yes: bool) -> Exit {
        if is_yes { Exit::Answer } else { Exit::No }
    }

    fn of_error(error: &Error) -> Exit {
        if error.is_limit() { Exit::GaveUp } else { Exit::Unreadable }
    }

    /// This code, or a worse one if some items were left out.
    fn despite(self, mistakes: &[Error]) -> Exit {
        mistakes.iter().map(Exit::of_error).fold(self, Exit::max)
    }
}

pub fn main() -> u8 {
    let terminals = Terminals {
        input: io::stdin().is_terminal(),
        out: io::stdout().is_terminal(),
        err: io::stderr().is_terminal(),
    };
    let (input, out, err) = (&mut io::stdin(), &mut BufWriter::with_capacity(1 << 16, io::stdout()), &mut io::stderr());
    run(std::env::args_os().collect(), Streams { input, out, err, terminals })
}

pub fn run(words: Vec<OsString>, streams: Streams) -> u8 {
    let Arguments { command, input, graph, flags } = match Arguments::try_parse_from(words) {
        Ok(arguments) => arguments,
        Err(error) => {
            let stream = if error.use_stderr() { streams.err } else { streams.out };
            let error = arguments::with_advice(error);
            let _closed = error
                .to_string()
                .lines()
                .try_for_each(|line| writeln!(stream, "{}", printable(line)))
                .and_then(|()| stream.flush());
            return error.exit_code() as u8;
        }
    };
    let mut context = Context::new(flags, streams);
    let is_graph = graph || matches!(command, Some(Command::Graph(_)));
    let done = match command {
        Some(_) if graph => Err(Error::new("--graph opens the stepper, so it takes no subcommand")
            .help("`paso graph` prints the graph")
            .into()),
        _ if context.flags.format == Format::Csv && !matches!(command, Some(Command::Grade(_))) => {
            Err(Error::new("only `grade` prints CSV").help("`--format json` suits other programs too").into())
        }
        _ if context.flags.format == Format::Dot && !is_graph => Err(Error::new("only `graph` prints DOT")
            .help("`paso graph --format dot` draws every path of a term")
            .into()),
        Some(_) if input.is_given() => Err(Error::new("the input comes after the subcommand").into()),
        Some(command) => dispatch(&mut context, command),
        None if context.is_interactive() => {
            running::stepper(&mut context, &input, if graph { Opening::Graph } else { Opening::Derivation })
        }
        None if graph => graph::graph(&mut context, &input),
        None => {
            if context.is_on_screen() {
                context.tell(&Error::new("TERM is `dumb`, so paso prints the trace in place of the stepper").note());
            }
            running::print(&mut context, &input, Unfolding::Derivations)
        }
    };
    let error = match done.and_then(|exit| Ok(context.streams.out.flush().map(|()| exit)?)) {
        Ok(exit) => return exit as u8,
        Err(error)
            if error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe) =>
        {
            return Exit::Answer as u8;
        }
        Err(error) => error.downcast::<Error>().unwrap_or_else(|other| Error::new(format!("{other:#}"))),
    };
    context.tell(&error);
    Exit::of_error(&error).despite(&error.others) as u8
}

fn dispatch(context: &mut Context, command: Command) -> anyhow::Result<Exit> {
    match command {
        Command::Trace(input) => running::print(context, &input, Unfolding::Derivations),
        Command::Eval(input) => running::print(context, &input, Unfolding::Result),
        Command::Graph(input) => graph::graph(context, &input),
        Command::Rules { source: false } => running::rules(context),
        Command::Rules { source: true } => running::rule_source(context),
        Command::Check(check) => check::check(context, &check),
        Command::Grade(arguments) => grade::grade(context, &arguments),
        Command::Practice(arguments) => practice::practice(context, &arguments),
        Command::Exercise(exercise) => exercise::exercise(context, &exercise),
        Command::Inspect(input) => syntax::inspect(context, &input),
        Command::Terms { level, count } => syntax::terms(context, level, count),
        Command::Alpha { left, right } => syntax::alpha(context, &left, &right),
        Command::Inhabit { wanted } => syntax::inhabit(context, &wanted),
        Command::Grammar { file, word } => syntax::grammar(context, &file, &word),
        Command::Completions { shell } => {
            // The generator panics on a closed pipe, so it writes to memory.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "paso", &mut script);
            Ok(context.streams.out.write_all(&script).map(|()| Exit::Answer)?)
        }
        Command::Man => {
            Ok(clap_mangen::Man::new(Arguments::command()).render(context.streams.out).map(|()| Exit::Answer)?)
        }
    }
}
