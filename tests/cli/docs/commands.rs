//! Every `paso` command of the manual and of `--help` is run.
//!
//! A block marked `file=NAME` is written to that file first. In a `console` block, what follows a `$` line is its whole
//! output. A line of a `sh` block runs in a terminal, and must give an answer or open the stepper.

use std::io::{Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use portable_pty::{CommandBuilder, PtySize, native_pty_system};
use tempfile::TempDir;

use super::{Block, Page, pages};

/// The pages for those who change paso. They also name other programs and their flags.
const FOR_DEVELOPERS: [&str; 2] = ["docs/internals/architecture.md", "docs/internals/performance.md"];
/// What the scripts of `.ci` do in place of this test.
const RUN_BY_CI: [&str; 3] = ["cargo test", "cargo install --locked --path .", "dot -Tsvg graph.dot > graph.svg"];
/// The commands for measuring. `.ci/run` runs the benchmarks in small, and builds with other profiles.
const MEASURING: [&str; 4] = [
    "cargo build --release",
    "benches/processes.py target/release/paso",
    "benches/stepper.py target/release/paso",
    "cargo bench",
];
/// Every screen ends by hiding or showing the cursor.
const FRAME: &[u8] = b"\x1b[?25";

fn search_path() -> String {
    let binaries = Path::new(env!("CARGO_BIN_EXE_paso")).parent().unwrap();
    format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap())
}

/// An empty folder, but for the examples and the workloads.
fn scratch() -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for name in ["examples", "benches"] {
        std::os::unix::fs::symlink(Path::new(name).canonicalize().unwrap(), folder.path().join(name)).unwrap();
    }
    folder
}

fn output_of(command: &str, folder: &Path) -> String {
    let mut shell = Command::new("sh");
    shell.args(["-c", command]).env("PATH", search_path()).current_dir(folder).stdin(Stdio::null());
    String::from_utf8(shell.output().unwrap().stdout).unwrap()
}

/// Whether the command has no subcommand, or `practice`, and prints to the terminal.
fn needs_screen(command: &str) -> bool {
    let first = command.split_whitespace().nth(1).unwrap_or("practice");
    let is_subcommand = first.chars().all(|letter| letter.is_ascii_lowercase());
    let is_question = matches!(first, "--help" | "--version");
    (first == "practice" || !is_subcommand) && !is_question && !command.contains(" > ")
}

/// Runs a command as a reader would, and leaves with Ctrl-C any screen that it opens.
fn answers_in_terminal(command: &str, folder: &Path) {
    let pair = native_pty_system().openpty(PtySize::default()).unwrap();
    let mut shell = CommandBuilder::new("sh");
    shell.args(["-c", command]);
    shell.env("PATH", search_path());
    shell.env("TERM", "xterm");
    shell.cwd(folder);
    let mut child = pair.slave.spawn_command(shell).unwrap();
    drop(pair.slave);
    let (mut reader, mut keys) = (pair.master.try_clone_reader().unwrap(), pair.master.take_writer().unwrap());
    let (sender, receiver) = channel();
    std::thread::spawn(move || {
        let mut buffer = [0; 4096];
        while let Ok(count @ 1..) = reader.read(&mut buffer)
            && sender.send(buffer[..count].to_vec()).is_ok()
        {}
    });
    let mut shown = Vec::new();
    let mut has_screen = false;
    loop {
        // The wait is only there so that a failure ends.
        match receiver.recv_timeout(Duration::from_secs(120)) {
            Ok(bytes) => shown.extend(bytes),
            Err(RecvTimeoutError::Disconnected) => break,
            Err(RecvTimeoutError::Timeout) => {
                child.kill().unwrap();
                panic!("`{command}` does not end");
            }
        }
        if !has_screen && shown.windows(FRAME.len()).any(|bytes| bytes == FRAME) {
            has_screen = true;
            keys.write_all(b"\x03").unwrap();
        }
    }
    let (status, shown) = (child.wait().unwrap(), String::from_utf8_lossy(&shown));
    let may_say_no = command.starts_with("paso check") || command.starts_with("paso grade");
    let says_no = may_say_no && status.exit_code() == 1 && status.signal().is_none();
    assert!(status.success() || says_no, "`{command}` gave {status}:\n{shown}");
    assert!(has_screen || !needs_screen(command), "`{command}` opened no screen:\n{shown}");
}

fn without_comment(line: &str) -> &str {
    line.split("  # ").next().unwrap().trim()
}

fn is_unchecked_command(line: &str) -> bool {
    let command = without_comment(line).trim_start_matches("$ ");
    let is_command = ["paso ", "cargo ", "benches/", ".ci/"].iter().any(|start| command.starts_with(start));
    is_command && !line.contains('·') && !MEASURING.contains(&command)
}

fn run_script(body: &str, folder: &Path) {
    for line in body.lines() {
        let command = without_comment(line).replace("cargo run --profile quick --", "paso");
        if !RUN_BY_CI.contains(&command.as_str()) {
            assert!(command.starts_with("paso"), "no test runs `{command}`");
            answers_in_terminal(&command, folder);
        }
    }
}

fn run_session(body: &str, folder: &Path) {
    assert!(body.starts_with("$ "), "a console block must start with a command:\n{body}");
    for part in format!("\n{body}").split("\n$ ").skip(1) {
        let (command, expected) = part.split_once('\n').unwrap_or((part, ""));
        let line_end = if command.contains("--format csv") { "\r\n" } else { "\n" };
        assert_eq!(output_of(command, folder).trim_end(), expected.trim_end().replace('\n', line_end), "`{command}`");
        // A counterexample ends with the command that opens it.
        for offered in expected.lines().filter(|line| line.starts_with("  paso ")) {
            answers_in_terminal(offered.trim(), folder);
        }
    }
}

fn is_for_developers(page: &Page) -> bool {
    FOR_DEVELOPERS.iter().any(|path| page.path == Path::new(path))
}

#[test]
fn the_blocks_do_what_the_pages_say() {
    let mut scripts = 0;
    for page in pages() {
        println!("{}", page.path.display());
        let folder = scratch();
        for Block { kind, body } in page.blocks() {
            if let Some((_, name)) = kind.split_once("file=") {
                std::fs::write(folder.path().join(name), format!("{body}\n")).unwrap();
            } else if kind == "console" {
                run_session(body, folder.path());
            } else if kind == "sh" && !is_for_developers(&page) {
                run_script(body, folder.path());
                scripts += 1;
            } else {
                let unchecked = body.lines().find(|line| is_unchecked_command(line));
                assert_eq!(unchecked, None, "no test runs the commands of a `{kind}` block");
            }
        }
    }
    assert!(scripts > 5);
}

/// The code in the sentences and tables of a page.
fn inline_code(page: &Page) -> Vec<String> {
    page.pieces().iter().skip(1).step_by(2).map(|code| code.replace('\n', " ")).collect()
}

#[test]
fn the_commands_inside_sentences_run() {
    let mut commands: Vec<_> = pages().iter().flat_map(inline_code).filter(|code| code.starts_with("paso ")).collect();
    commands.sort();
    commands.dedup();
    assert!(commands.len() > 10);
    let folder = scratch();
    for command in commands {
        let command = command.replace("FILE", "examples/imp/gcd.imp").replace("TERM", "'pred 1'");
        if needs_screen(&command) {
            answers_in_terminal(&command, folder.path());
        } else if command.split(' ').count() == 2 {
            // A subcommand alone is only named.
            answers_in_terminal(&format!("{command} --help"), folder.path());
        } else {
            answers_in_terminal(&format!("echo 'pred 1' | {command} > output"), folder.path());
        }
    }
}

#[test]
fn the_flags_inside_sentences_exist() {
    let mut help = crate::run("--help", "").stdout;
    let listed = help.split("Commands:\n").nth(1).unwrap().lines().take_while(|line| !line.is_empty());
    let subcommands: Vec<_> = listed.map(|line| line.split_whitespace().next().unwrap().to_string()).collect();
    for subcommand in subcommands {
        help += &crate::run(&format!("help {subcommand}"), "").stdout;
    }
    let known: Vec<_> = help.split_whitespace().collect();
    for page in pages().iter().filter(|page| !is_for_developers(page)) {
        for code in inline_code(page).iter().filter(|code| code.starts_with("paso ") || code.starts_with("--")) {
            for word in code.split(' ') {
                let is_flag = word.strip_prefix("--").is_some_and(|name| name.starts_with(char::is_alphabetic));
                assert!(!is_flag || known.contains(&word), "{word} in {}", page.path.display());
            }
        }
    }
}

#[test]
fn the_examples_of_the_help_run() {
    let help = crate::run("--help", "").stdout;
    let examples: Vec<_> = help.lines().filter(|line| line.starts_with("  paso ")).collect();
    assert!(examples.len() > 5);
    let folder = scratch();
    for example in examples {
        answers_in_terminal(example.trim().split("  ").next().unwrap(), folder.path());
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    for command in ["terms 3", "trace -e 'while true do x := x + 1'"] {
        let script = format!("exec 3>&1; (paso {command} 2>&3; echo exit $? >&3) | head -n 1 >/dev/null");
        assert_eq!(output_of(&script, Path::new(".")), "exit 0\n");
    }
}
