//! A script's output on standard output and standard error.
//!
//! Nothing here uses `println!`, which panics when a pipe is closed.

use std::env;
use std::io::{self, IsTerminal, Write};
use std::time::Instant;

use super::interrupt::{Interrupter, holds_up_interrupt};
use super::{Failure, Outcome};
use crate::plot::Figure;
use crate::script::{Event, Rich, ScriptError, Session};

const BAR_WIDTH: usize = 20;
const ERASE_REST: &str = "\x1b[K";

/// Where a front end puts the figures that a script displays.
pub trait Canvas {
    fn show(&mut self, figure: &Figure) -> Outcome;
}

/// A call that runs one input on a session, with its output going to a sink.
pub trait Work: FnOnce(&mut Session, &mut dyn FnMut(Event)) -> Value {}
impl<F: FnOnce(&mut Session, &mut dyn FnMut(Event)) -> Value> Work for F {}

type Value = Result<Option<Rich>, ScriptError>;

/// Runs one input through `work`, and shows its output, then its value or its diagnostic.
pub fn perform(
    session: &mut Session,
    interrupter: &Interrupter,
    canvas: &mut dyn Canvas,
    work: impl Work,
) -> Outcome {
    let mut console = Console {
        canvas,
        begun: Instant::now(),
        is_bar_showing: false,
    };
    let (mut shown, monitor) = (Ok(()), session.monitor());
    let result = interrupter.guard(monitor.clone(), || {
        work(session, &mut |event| {
            if shown.is_ok() && holds_up_interrupt(&event, &monitor) {
                shown = Err(Failure::Interrupted);
            } else if shown.is_ok() {
                shown = console.show(event);
                if shown.is_err() {
                    interrupter.interrupt();
                }
            }
        })
    });
    console.clear_progress();
    shown?;
    match result {
        Ok(None) => Ok(()),
        Ok(Some(value)) => console.show(Event::Display(value)),
        Err(fault) if fault.is_interrupted() => Err(Failure::Interrupted),
        Err(fault) => Err(diagnose(&fault)),
    }
}

/// Shows a script's diagnostic.
pub fn diagnose(fault: &ScriptError) -> Failure {
    if takes_colour(&io::stderr()) {
        remark(fault.coloured().trim_end());
    } else {
        remark(fault.to_string().trim_end());
    }
    Failure::Script
}

struct Console<'a> {
    canvas: &'a mut dyn Canvas,
    begun: Instant,
    is_bar_showing: bool,
}

impl Console<'_> {
    fn show(&mut self, event: Event) -> Outcome {
        if !matches!(event, Event::Progress { .. }) {
            self.clear_progress();
        }
        match event {
            Event::Text(text) => print(&text)?,
            Event::Warning(text) => warning(&text),
            Event::Progress { task, fraction } => self.show_progress(&task, fraction),
            Event::Display(value) => match value.figure() {
                Some(figure) => self.canvas.show(figure)?,
                None => print(value.text())?,
            },
        }
        Ok(())
    }

    /// Drawn by hand: indicatif pads its line to the margin, so the echo of Ctrl-C wraps it and
    /// leaves the bar behind.
    fn show_progress(&mut self, task: &str, fraction: f64) {
        if !io::stderr().is_terminal() || is_dumb_terminal() {
            return;
        }
        let filled = (fraction.clamp(0.0, 1.0) * BAR_WIDTH as f64) as usize;
        let bar = ["█".repeat(filled), "░".repeat(BAR_WIDTH - filled)].concat();
        let (percent, seconds) = (100.0 * fraction, self.begun.elapsed().as_secs());
        let line = format!("\r{task} {bar} {percent:3.0}% {seconds} s{ERASE_REST}");
        let _ = io::stderr().write_all(line.as_bytes());
        self.is_bar_showing = true;
    }

    fn clear_progress(&mut self) {
        if std::mem::take(&mut self.is_bar_showing) {
            let _ = write!(io::stderr(), "\r{ERASE_REST}");
        }
    }
}

/// Writes a line of results.
pub fn print(line: &str) -> Outcome {
    writeln!(io::stdout(), "{line}").map_err(|fault| match fault.kind() {
        io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
        _ => Failure::Other(format!("cannot write the output: {fault}")),
    })
}

/// Writes a line to standard error. If that fails, there is nowhere left to say so.
pub fn remark(line: &str) {
    let _ = writeln!(io::stderr(), "{line}");
}

pub fn warning(text: &str) {
    labelled("warning", "1;33", text);
}

pub fn error(text: &str) {
    labelled("error", "1;31", text);
}

fn labelled(label: &str, style: &str, text: &str) {
    if takes_colour(&io::stderr()) {
        remark(&format!("\x1b[{style}m{label}\x1b[0m: {text}"));
    } else {
        remark(&format!("{label}: {text}"));
    }
}

pub fn takes_colour(stream: &impl IsTerminal) -> bool {
    stream.is_terminal()
        && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && !is_dumb_terminal()
}

pub fn is_dumb_terminal() -> bool {
    env::var_os("TERM").is_some_and(|name| name == "dumb")
}
