//! The program, in an empty folder of its own.

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::time::Duration;

use tempfile::TempDir;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_auxo");
/// Only a hang takes this long.
pub const PATIENCE: Duration = Duration::from_secs(120);

/// A tissue whose radius is exp(t / 20).
pub const DISC: &str = "disc(#{ R0: 1, K: 2, beta: 1, gamma: 0.1 })";
/// A run that is interpreted, and has a million pulses to follow.
pub const ENDLESS_RUN: &str = "spheroid(#{ R0: 1, K: 2, beta: 1, \
    gamma: |r, t| { let s = 0; for i in 0..(r * 9).to_int() { s += 0 } sin(t) * (1 - r) / 99 } \
    }).simulate(1e7)";

pub struct Folder(TempDir);

#[derive(Debug)]
pub struct Finished {
    pub status: i32,
    pub out: String,
    pub err: String,
}

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// With all three streams piped.
    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(PROGRAM);
        command.args(arguments).current_dir(self.0.path());
        command.stdin(Stdio::piped());
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn auxo(&self, arguments: &[&str]) -> Finished {
        self.piping("", arguments)
    }

    pub fn piping(&self, input: impl AsRef<[u8]>, arguments: &[&str]) -> Finished {
        finish(&mut self.command(arguments), input.as_ref())
    }
}

pub fn finish(command: &mut Command, input: &[u8]) -> Finished {
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    let output = child.wait_with_output().unwrap();
    Finished {
        status: output.status.code().expect("no signal kills it"),
        out: String::from_utf8(output.stdout).unwrap(),
        err: String::from_utf8(output.stderr).unwrap(),
    }
}

impl Finished {
    /// The output of a run that must have worked without a word of complaint.
    #[track_caller]
    pub fn quiet(self) -> String {
        assert_eq!((self.status, self.err.as_str()), (0, ""), "{self:?}");
        self.out
    }

    #[track_caller]
    pub fn assert_says(&self, status: i32, complaint: &str) {
        assert!(
            self.status == status && self.err.contains(complaint),
            "{self:?}"
        );
    }
}

/// Sends the signal that Ctrl-C does.
#[cfg(unix)]
pub fn send_interrupt(process: u32) {
    let kill = format!("kill -INT {process}");
    let sent = Command::new("sh").args(["-c", &kill]).status();
    assert!(sent.unwrap().success());
}
