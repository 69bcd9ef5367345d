//! Every `paso` command of the README, of `docs/` and of `--help` is run.
//!
//! In a `console` block, what follows a `$` line is its whole output. In a `sh` block, a command must give an answer.
//! A block marked `file=NAME` is written to that file first.

#![cfg(unix)]

use std::path::Path;
use std::process::{Command, Stdio};

fn shell(command: &str, folder: &Path) -> (Option<i32>, String) {
    let binaries = Path::new(env!("CARGO_BIN_EXE_paso")).parent().unwrap();
    let path = format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap());
    let output = Command::new("sh")
        .args(["-c", command])
        .env("PATH", path)
        .current_dir(folder)
        .stdin(Stdio::null())
        .output()
        .unwrap();
    (output.status.code(), String::from_utf8(output.stdout).unwrap())
}

fn answers(command: &str, folder: &Path) {
    // The picker and practice need a terminal: see `terminal.rs`. But practice must get as far as saying so.
    if command.starts_with("paso practice") {
        let (_, output) = shell(&format!("exec 2>&1; {command}"), folder);
        assert!(output.contains("needs a terminal"), "`{command}` gave {output}");
    } else if command.starts_with("paso ") && !command.starts_with("paso  ") {
        let (code, _) = shell(command, folder);
        assert!(matches!(code, Some(0 | 1)), "`{command}` gave {code:?}");
    }
}

#[test]
fn the_commands_of_the_docs_do_what_the_docs_say() {
    let (pages, mut commands) = (std::fs::read_dir("docs").unwrap().map(|entry| entry.unwrap().path()), 0);
    for page in pages.chain(["README.md".into()]) {
        let (folder, text) = (tempfile::tempdir().unwrap(), std::fs::read_to_string(&page).unwrap());
        std::os::unix::fs::symlink(Path::new("examples").canonicalize().unwrap(), folder.path().join("examples"))
            .unwrap();
        for (kind, body) in text.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n')) {
            if let Some((_, name)) = kind.split_once("file=") {
                std::fs::write(folder.path().join(name), body).unwrap();
            } else if kind == "sh" {
                body.lines().for_each(|command| answers(command, folder.path()));
            } else if kind == "console" {
                for (command, expected) in
                    format!("\n{body}").split("\n$ ").skip(1).map(|part| part.split_once('\n').unwrap_or((part, "")))
                {
                    assert_eq!(
                        shell(command, folder.path()).1.trim_end(),
                        expected.trim_end(),
                        "`{command}` in {}",
                        page.display()
                    );
                    commands += 1;
                }
            }
        }
        for link in text
            .split("](")
            .skip(1)
            .map(|rest| rest.split([')', '#']).next().unwrap())
            .filter(|link| !link.contains("://"))
        {
            assert!(page.parent().unwrap().join(link).exists(), "{link} in {}", page.display());
        }
    }
    assert!(commands > 25);
}

#[test]
fn the_examples_of_the_help_run() {
    let help = super::run("--help", "").stdout;
    let examples: Vec<_> = help
        .lines()
        .filter_map(|line| line.strip_prefix("  paso"))
        .map(|line| format!("paso{}", line.split("    ").next().unwrap()))
        .collect();
    assert_eq!(examples.len(), 6);
    examples.iter().for_each(|command| answers(command, Path::new(".")));
}

#[test]
fn a_closed_pipe_ends_quietly() {
    for command in ["terms 3", "trace -e 'while true do x := x + 1'"] {
        let (_, output) = shell(
            &format!("exec 3>&1; (paso {command} 2>&3; echo exit $? >&3) | head -n 1 >/dev/null"),
            Path::new("."),
        );
        assert_eq!(output, "exit 0\n");
    }
}
