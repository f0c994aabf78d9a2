//! A pseudo-terminal, and the screen that a person would see on it.

use std::io::{Read, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Instant;

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};

use crate::command::{Folder, PATIENCE, PROGRAM};

const ROWS: u16 = 60;
const COLUMNS: u16 = 100;
const WHERE_IS_THE_CURSOR: &[u8] = b"\x1b[6n";

pub struct Terminal {
    child: Box<dyn Child + Send + Sync>,
    _device: Box<dyn MasterPty + Send>,
    keyboard: Box<dyn Write + Send>,
    arriving: Receiver<Vec<u8>>,
    parser: vt100::Parser,
    /// Every byte that the program has written.
    pub raw: Vec<u8>,
}

impl Terminal {
    pub fn open(folder: &Folder, arguments: &[&str], variables: &[(&str, &str)]) -> Self {
        let size = PtySize {
            rows: ROWS,
            cols: COLUMNS,
            ..PtySize::default()
        };
        let pair = native_pty_system().openpty(size).unwrap();
        let mut command = CommandBuilder::new(PROGRAM);
        command.args(arguments);
        command.cwd(folder.path("."));
        command.env_clear();
        command.env("TERM", "xterm-256color");
        command.env("AUXO_HISTORY", folder.path("history.txt"));
        for (name, value) in variables {
            command.env(name, value);
        }
        let mut output = pair.master.try_clone_reader().unwrap();
        let (sender, arriving) = mpsc::channel();
        thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(count @ 1..) = output.read(&mut buffer) {
                let _ = sender.send(buffer[..count].to_vec());
            }
        });
        Self {
            child: pair.slave.spawn_command(command).unwrap(),
            keyboard: pair.master.take_writer().unwrap(),
            _device: pair.master,
            arriving,
            parser: vt100::Parser::new(ROWS.try_into().unwrap(), COLUMNS.try_into().unwrap(), 0),
            raw: Vec::new(),
        }
    }

    pub fn press(&mut self, keys: &str) {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
    }

    pub fn screen(&self) -> &vt100::Screen {
        self.parser.screen()
    }

    pub fn text(&self) -> String {
        self.screen().contents()
    }

    /// Shows the next piece of output, or gives `false` when the program has ended.
    #[track_caller]
    fn advance(&mut self, deadline: Instant) -> bool {
        let left = deadline.checked_duration_since(Instant::now());
        let bytes = match left.map(|left| self.arriving.recv_timeout(left)) {
            Some(Ok(bytes)) => bytes,
            Some(Err(RecvTimeoutError::Disconnected)) => return false,
            _ => panic!("gave up waiting, with this on screen:\n{}", self.text()),
        };
        for byte in bytes {
            self.raw.push(byte);
            self.parser.process(&[byte]);
            if self.raw.ends_with(WHERE_IS_THE_CURSOR) {
                let (row, column) = self.screen().cursor_position();
                self.press(&format!("\x1b[{};{}R", row + 1, column + 1));
            }
        }
        true
    }

    #[track_caller]
    pub fn wait_until(&mut self, holds: impl Fn(&Self) -> bool) {
        let deadline = Instant::now() + PATIENCE;
        while !holds(self) {
            assert!(self.advance(deadline), "it ended:\n{}", self.text());
        }
    }

    #[track_caller]
    pub fn wait_for(&mut self, text: &str) {
        self.wait_until(|terminal| terminal.text().contains(text));
    }

    #[track_caller]
    pub fn status(&mut self) -> u32 {
        let deadline = Instant::now() + PATIENCE;
        while self.advance(deadline) {}
        self.child.wait().unwrap().exit_code()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        if let Ok(None) = self.child.try_wait() {
            let _ = self.child.kill();
        }
    }
}
