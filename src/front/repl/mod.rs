//! The REPL: one session, fed from a line editor or from a pipe.

mod commands;
mod editor;
mod graphics;
mod lines;
mod screen;
mod sixel;
mod transcript;

use std::io::{self, IsTerminal};

use super::arguments::Options;
use super::interrupt::Interrupter;
use super::{Failure, Outcome, console};
use crate::script::Session;
use editor::Editor;
use lines::Lines;
use screen::Screen;
use transcript::Transcript;

const GREETING: &str = concat!(
    "Auxo ",
    env!("CARGO_PKG_VERSION"),
    ". help() lists the functions and :help the commands. Ctrl-D leaves."
);

struct Repl<'a> {
    options: &'a Options,
    session: Session,
    interrupter: Interrupter,
    screen: Screen<'a>,
    transcript: Transcript,
    inputs: usize,
    is_finished: bool,
}

pub fn start(options: &Options) -> Outcome {
    let is_typed = io::stdin().is_terminal();
    let mut repl = Repl {
        options,
        session: options.session(),
        interrupter: match is_typed {
            true => Interrupter::on_ctrl_c(),
            false => Interrupter::ending_on_ctrl_c(),
        },
        screen: Screen::new(options),
        transcript: Transcript::default(),
        inputs: 0,
        is_finished: false,
    };
    if is_typed {
        repl.converse()
    } else {
        repl.follow_pipe()
    }
}

impl Repl<'_> {
    fn converse(&mut self) -> Outcome {
        console::remark(GREETING);
        let can_edit = io::stdout().is_terminal() && io::stderr().is_terminal();
        if can_edit && !console::is_dumb_terminal() {
            let mut editor = Editor::new();
            while !self.is_finished {
                match editor.read(self.session.assistant()) {
                    Ok(Some(input)) => drop(self.attempt(&input)?),
                    Ok(None) => return Ok(()),
                    Err(fault) => {
                        console::warning(&format!("going on without line editing: {fault}"));
                        break;
                    }
                }
            }
        }
        while !self.is_finished
            && let Some(input) = lines::ask()?
        {
            self.attempt(&input)?;
        }
        Ok(())
    }

    /// Goes on after an error as a typist would, but fails in the end.
    fn follow_pipe(&mut self) -> Outcome {
        let (mut lines, mut all_worked) = (Lines::piped(), true);
        while !self.is_finished
            && let Some(input) = lines.next_input()?
        {
            all_worked &= self.attempt(&input)?;
        }
        for warning in self.session.unused_settings() {
            console::warning(&warning);
        }
        all_worked.then_some(()).ok_or(Failure::Script)
    }

    /// Obeys one input, and says whether it worked. An error here ends the REPL.
    fn attempt(&mut self, input: &str) -> Outcome<bool> {
        let outcome = match commands::is_command(input) {
            true => commands::obey(self, input),
            false => self.run(input),
        };
        match outcome {
            _ if self.interrupter.is_closing() => Err(Failure::Interrupted),
            Err(Failure::ClosedPipe) => Err(Failure::ClosedPipe),
            outcome => Ok(outcome.inspect_err(Failure::report).is_ok()),
        }
    }

    fn run(&mut self, code: &str) -> Outcome {
        if code.trim().is_empty() {
            return Ok(());
        }
        self.inputs += 1;
        let name = format!("input {}", self.inputs);
        self.perform(code, |session, sink| session.run(&name, code, sink))
    }

    /// Does `work`, and records it as `code`.
    fn perform(&mut self, code: &str, work: impl console::Work) -> Outcome {
        let mut has_value = None;
        let (session, screen) = (&mut self.session, &mut self.screen);
        let outcome = console::perform(session, &self.interrupter, screen, |session, sink| {
            work(session, sink).inspect(|value| has_value = Some(value.is_some()))
        });
        match has_value {
            Some(has_value) => self.transcript.add(code, has_value),
            None => self.transcript.add_failure(code),
        }
        outcome
    }
}
