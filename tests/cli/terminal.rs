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
    terminal.press("q", "");
    assert!(terminal.is_given_back().success());
}

#[test]
fn the_picker_opens_and_sigterm_gives_the_terminal_back() {
    let mut terminal = Terminal::open("exec $0");
    terminal.press("", "Examples");
    terminal.press("\r", "E-IfTrue");
    std::process::Command::new("sh")
        .args(["-c", &format!("kill {}", terminal.child.process_id().unwrap())])
        .status()
        .unwrap();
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
