//! A panic gives the terminal back. No input makes paso panic, so this test runs itself as a program that does.

use std::io::Read;

use portable_pty::{CommandBuilder, PtySize, native_pty_system};

use crate::stepper::interface::Request;
use crate::tests::*;

struct Broken;

impl Interactive for Broken {
    fn handle(&mut self, _: &Event) -> Option<Request> {
        None
    }

    fn screen(&mut self, _: usize, _: usize) -> Screen {
        panic!("the screen broke")
    }
}

#[test]
fn a_panic_gives_the_terminal_back_before_its_message() {
    if std::env::var_os("PASO_PANIC").is_some() {
        return crate::terminal::run(false, Vec::new(), |_| Broken).unwrap();
    }
    let pair = native_pty_system().openpty(PtySize::default()).unwrap();
    let mut command = CommandBuilder::new(std::env::current_exe().unwrap());
    command.args(["a_panic_gives_the_terminal_back", "--nocapture"]);
    command.env("PASO_PANIC", "1");
    command.env("RUST_BACKTRACE", "0");
    let mut child = pair.slave.spawn_command(command).unwrap();
    drop(pair.slave);
    let mut bytes = Vec::new();
    let _closed = pair.master.try_clone_reader().unwrap().read_to_end(&mut bytes);
    assert!(!child.wait().unwrap().success());
    assert!(String::from_utf8_lossy(&bytes).contains("\x1b[?1049h"), "the terminal was never taken over");

    let mut terminal = vt100::Parser::default();
    terminal.process(&bytes);
    let screen = terminal.screen();
    assert!(!screen.alternate_screen() && !screen.bracketed_paste() && !screen.hide_cursor());
    assert_eq!(screen.mouse_protocol_mode(), vt100::MouseProtocolMode::None);
    assert!(screen.contents().contains("the screen broke"), "{}", screen.contents());
    assert!(format!("{:?}", pair.master.get_termios().unwrap().local_flags).contains("ICANON"));
}
