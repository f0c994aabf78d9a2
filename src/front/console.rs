//! A script's output on standard output and standard error.
//!
//! Nothing here uses `println!`, which panics when a pipe is closed.

use std::env;
use std::io::{self, IsTerminal, Write};

use indicatif::{ProgressBar, ProgressStyle};

use super::interrupt::Interrupter;
use super::{Failure, Outcome};
use crate::script::{Event, Rich, ScriptError, Session};

pub type Figure = ();

const PROGRESS_STEPS: u64 = 1000;

/// Where a front end puts the figures that a script displays.
pub trait Canvas {
    fn show(&mut self, figure: &Figure) -> Outcome;
}

/// Runs one input through `work`, and shows its output, then its value or its diagnostic.
pub fn perform(
    session: &mut Session,
    interrupter: &Interrupter,
    canvas: &mut dyn Canvas,
    work: impl FnOnce(&mut Session, &mut dyn FnMut(Event)) -> Result<Option<Rich>, ScriptError>,
) -> Outcome {
    let mut console = Console { canvas, bar: None };
    let mut shown = Ok(());
    let result = interrupter.guard(session.monitor(), || {
        work(session, &mut |event| {
            if shown.is_ok() {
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
    bar: Option<ProgressBar>,
}

impl Console<'_> {
    fn show(&mut self, event: Event) -> Outcome {
        if !matches!(event, Event::Progress { .. }) {
            self.clear_progress();
        }
        match event {
            Event::Text(text) => print(&text)?,
            Event::Warning(text) => warning(&text),
            Event::Progress { task, fraction } => self.show_progress(task, fraction),
            Event::Display(value) => match value.figure() {
                Some(figure) => self.canvas.show(figure)?,
                None => print(value.text())?,
            },
        }
        Ok(())
    }

    /// indicatif draws nothing unless standard error is a terminal.
    fn show_progress(&mut self, task: String, fraction: f64) {
        let bar = self.bar.get_or_insert_with(|| {
            let style = ProgressStyle::with_template("{msg} {bar:30} {percent:>3}% {elapsed}");
            ProgressBar::new(PROGRESS_STEPS).with_style(style.expect("the template is valid"))
        });
        bar.set_message(task);
        bar.set_position((fraction * PROGRESS_STEPS as f64) as u64);
    }

    fn clear_progress(&mut self) {
        if let Some(bar) = self.bar.take() {
            bar.finish_and_clear();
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
