//! The real binary in a pseudo-terminal.

use std::io::{Read, Write};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

struct Terminal {
    master: Box<dyn MasterPty + Send>,
    child: Box<dyn Child + Send + Sync>,
    keys: Box<dyn Write + Send>,
    bytes: Receiver<Vec<u8>>,
    screen: vt100::Parser,
}

impl Terminal {
    /// Runs a shell command in which `$0` is paso.
    fn open(script: &str) -> Terminal {
        let pair = native_pty_system().openpty(PtySize::default()).unwrap();
        let mut command = CommandBuilder::new("sh");
        command.args(["-c", script, env!("CARGO_BIN_EXE_paso")]);
        command.env("TERM", "xterm");
        ["NO_COLOR", "CLICOLOR", "CLICOLOR_FORCE"].into_iter().for_each(|name| command.env_remove(name));
        let (child, mut reader, (sender, bytes)) =
            (pair.slave.spawn_command(command).unwrap(), pair.master.try_clone_reader().unwrap(), channel());
        std::thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(count @ 1..) = reader.read(&mut buffer)
                && sender.send(buffer[..count].to_vec()).is_ok()
            {}
        });
        Terminal {
            keys: pair.master.take_writer().unwrap(),
            master: pair.master,
            child,
            bytes,
            screen: vt100::Parser::new(24.try_into().unwrap(), 80.try_into().unwrap(), 0),
        }
    }

    #[track_caller]
    fn until(&mut self, holds: impl Fn(&vt100::Screen) -> bool) {
        while !holds(self.screen.screen()) {
            // The wait is only there so that a failure ends.
            let Ok(bytes) = self.bytes.recv_timeout(Duration::from_secs(60)) else {
                panic!("stuck at:\n{}", self.screen.screen().contents())
            };
            self.screen.process(&bytes);
        }
    }

    #[track_caller]
    fn press(&mut self, keys: &str, then: &str) {
        self.keys.write_all(keys.as_bytes()).unwrap();
        self.until(|screen| screen.contents().contains(then));
    }

    fn signal(&self, name: &str) {
        let command = format!("kill -{name} {}", self.child.process_id().unwrap());
        assert!(std::process::Command::new("sh").args(["-c", &command]).status().unwrap().success());
    }

    #[track_caller]
    fn is_given_back(&mut self) -> portable_pty::ExitStatus {
        self.until(|screen| {
            !screen.alternate_screen()
                && !screen.bracketed_paste()
                && !screen.hide_cursor()
                && screen.mouse_protocol_mode() == vt100::MouseProtocolMode::None
        });
        let status = self.child.wait().unwrap();
        assert!(format!("{:?}", self.master.get_termios().unwrap().local_flags).contains("ICANON"));
        status
    }
}

#[test]
fn stepping_resizing_pasting_and_quitting() {
    let mut terminal = Terminal::open("echo 'pred (succ (pred 0))' | exec $0 -");
    terminal.press("", "step 1 of 2");
    terminal.press("\x1b[C", "step 2 of 2");
    for (rows, cols, text) in [(3, 20, "Enlarge"), (24, 80, "q quit")] {
        terminal.screen.screen_mut().set_size(rows.try_into().unwrap(), cols.try_into().unwrap());
        terminal.master.resize(PtySize { rows, cols, ..PtySize::default() }).unwrap();
        terminal.press("", text);
    }
    terminal.press("\x1b[200~iszero 0\x1b[201~\r", "E-IsZeroZero");
    terminal.press(".", "value after 1 step");
    terminal.press("q", "# typed in paso\niszero 0");
    assert!(terminal.is_given_back().success());
}

#[test]
fn the_picker_opens_and_sigterm_gives_the_terminal_back() {
    let mut terminal = Terminal::open("exec $0");
    terminal.press("", "Examples");
    terminal.press("\r", "E-IfTrue");
    terminal.signal("TERM");
    assert!(terminal.is_given_back().signal().is_some());
}

#[test]
fn a_long_run_shows_a_counter_and_can_be_stopped() {
    let mut terminal = Terminal::open("exec $0 --max-steps 9999999999 -e 'while true do x := x + 1'");
    terminal.press("", "step 1");
    terminal.press("\x1b[F", "Esc stops");
    terminal.press("\x1b", "q quit");
    terminal.press("\x1b[F", "Esc stops");
    terminal.press("\x03", "");
    assert!(terminal.is_given_back().success());
}

#[test]
fn a_paste_that_is_not_marked_as_one_is_text() {
    let mut terminal = Terminal::open("exec $0 -e 'pred 1'");
    terminal.press("", "step 1 of 1");
    terminal.press("x := 1;\rq := 2;", "q := 2;");
    terminal.press("\r", "paso · imp");
    terminal.press("\x03", "x := 1;\nq := 2;");
    assert!(terminal.is_given_back().success());
}

#[test]
fn an_unknown_key_sequence_stalls_neither_reloading_nor_signals() {
    for sequence in ["\x1b[E", "\x1b["] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.arith");
        std::fs::write(&path, "pred 1").unwrap();
        let mut terminal = Terminal::open(&format!("exec $0 {}", path.display()));
        terminal.press("", "E-PredSucc");
        terminal.press(sequence, "");
        for (text, rule) in [("iszero 0", "E-IsZeroZero"), ("if true then 0 else 0", "E-IfTrue")] {
            std::fs::write(&path, text).unwrap();
            terminal.press("", rule);
        }
        terminal.signal("TERM");
        assert!(terminal.is_given_back().signal().is_some());
    }
}

#[test]
fn a_closed_terminal_ends_paso_even_when_no_signal_says_so() {
    for keys in ["", "\x1b[E", "\x1b[F"] {
        let pair = native_pty_system().openpty(PtySize::default()).unwrap();
        let mut command = CommandBuilder::new("sh");
        let script = "trap '' HUP; exec $0 --max-steps 9999999999 -e 'while true do x := x + 1'";
        command.args(["-c", script, env!("CARGO_BIN_EXE_paso")]);
        command.env("TERM", "xterm");
        let mut child = pair.slave.spawn_command(command).unwrap();
        let (mut reader, mut writer) = (pair.master.try_clone_reader().unwrap(), pair.master.take_writer().unwrap());
        reader.read_exact(&mut [0; 500]).unwrap();
        writer.write_all(keys.as_bytes()).unwrap();
        drop((reader, writer, pair));
        // The wait is only there so that a failure ends.
        let mut looks = (0..600).map(|_| {
            std::thread::sleep(Duration::from_millis(100));
            child.try_wait().unwrap()
        });
        let status = looks.find_map(|status| status);
        let _ended = child.kill();
        assert!(status.is_some_and(|status| status.success()), "after {keys:?}");
    }
}

#[test]
fn a_dumb_terminal_gets_the_trace_and_colour_follows_the_environment() {
    for (variables, has_color) in [
        ("TERM=dumb $0", false),
        ("$0 trace", true),
        ("CLICOLOR=0 $0 trace", false),
        ("CLICOLOR=0 $0 trace --color always", true),
        ("CLICOLOR_FORCE=1 TERM=dumb $0", true),
        ("CLICOLOR_FORCE=1 NO_COLOR=1 $0 trace", false),
    ] {
        let mut terminal = Terminal::open(&format!("{variables} -e 'pred 1'"));
        terminal.press("", "after 1 step: 0");
        let screen = terminal.screen.screen();
        let mut cells = (0..24).flat_map(|row| (0..80).filter_map(move |column| screen.cell(row, column)));
        assert_eq!(cells.any(|cell| cell.fgcolor() != vt100::Color::Default), has_color, "{variables}");
        assert!(terminal.is_given_back().success());
    }
}

#[test]
fn a_file_is_saved_under_the_home_folder() {
    let home = tempfile::tempdir().unwrap();
    let mut terminal = Terminal::open(&format!("HOME={} exec $0 -e 'pred 1'", home.path().display()));
    terminal.press("", "step 1 of 1");
    terminal.press("x", "this step");
    terminal.press("\r", "step.tex");
    terminal.press("~/mine.typ\r", "saved ~/mine.typ");
    terminal.press("q", "");
    assert!(terminal.is_given_back().success());
    assert!(std::fs::read_to_string(home.path().join("mine.typ")).unwrap().contains("E-PredSucc"));
}

#[test]
fn a_round_of_practice_leaves_its_summary_on_the_terminal() {
    let mut terminal = Terminal::open("exec $0 practice -e 'pred 0'");
    terminal.press("", "Which subterm is the redex");
    terminal.press("\r", "E-PredSucc");
    terminal.press("E-PredSucc\r", "No:");
    terminal.press("E-PredZero\r0\r", "complete");
    terminal.press("\rit is a value\r", "Enter summary");
    terminal.press("\r", "q quit");
    terminal.press("q", "Score: 3 of 4 right at the first try\nRules that you missed:\n  E-PredZero");
    assert!(terminal.is_given_back().success());
}

#[test]
fn practice_makes_its_own_exercises_and_needs_a_terminal() {
    for flags in ["--lang imp --mode big", "--lang parsers", "--steps 2 --uses E-IsZero --seed 7"] {
        let mut terminal = Terminal::open(&format!("exec $0 practice --count 2 {flags}"));
        terminal.press("", "term 1/2");
        terminal.press("\x0e", "term 2/2");
        terminal.press("\x03", "For other exercises");
        assert!(terminal.is_given_back().success());
    }
    let output = crate::verified(["practice", "-e", "pred 0"], b"");
    assert!(output.code == 2 && output.stderr.contains("practice needs a terminal"), "{output:?}");
}
