//! Stopping the input that is running.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{process, thread};

use super::{Failure, console};
use crate::Monitor;
use crate::script::Event;
use crate::support::files::abandon_drafts;

/// How long a script has to stop in good order, before Ctrl-C ends the process.
const GRACE: Duration = Duration::from_millis(400);
const REMINDER: Duration = Duration::from_millis(5);

/// Stops the input that is running, from any thread, and never a later one.
#[derive(Clone, Default)]
pub struct Interrupter(Arc<Mutex<Inputs>>);

#[derive(Default)]
struct Inputs {
    begun: u64,
    interrupts: u64,
    running: Option<Monitor>,
    /// The process is on its way out, so no input may start.
    is_closing: bool,
}

impl Interrupter {
    /// One that Ctrl-C sets off, after which the process goes on.
    #[cfg(any(feature = "repl", feature = "kernel"))]
    pub fn on_ctrl_c() -> Self {
        Self::listening(Self::interrupt)
    }

    /// One that Ctrl-C sets off. The process then ends, even if it is stuck reading or writing.
    pub fn ending_on_ctrl_c() -> Self {
        Self::listening(|interrupter| {
            interrupter.close();
            thread::sleep(GRACE);
            abandon_drafts();
            process::exit(Failure::Interrupted.status().into());
        })
    }

    fn listening(respond: fn(&Self)) -> Self {
        let interrupter = Self::default();
        let handle = interrupter.clone();
        if let Err(fault) = ctrlc::set_handler(move || respond(&handle)) {
            console::warning(&format!("Ctrl-C will end the whole program: {fault}"));
        }
        interrupter
    }

    fn inputs(&self) -> MutexGuard<'_, Inputs> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Does `work`, which cancelling `monitor` stops.
    pub fn guard<T>(&self, monitor: Monitor, work: impl FnOnce() -> T) -> T {
        let mut inputs = self.inputs();
        inputs.begun += 1;
        inputs.running = Some(monitor);
        let is_closing = inputs.is_closing;
        drop(inputs);
        if is_closing {
            self.interrupt();
        }
        let result = work();
        self.inputs().running = None;
        result
    }

    pub fn interrupt(&self) {
        let mut inputs = self.inputs();
        inputs.interrupts += 1;
        let (this, input) = (self.clone(), inputs.begun);
        drop(inputs);
        // A session clears its monitor as an input starts, so a single request could be missed.
        thread::spawn(move || {
            while this.cancel(input) {
                thread::sleep(REMINDER);
            }
        });
    }

    /// How many interrupts there have been, whether or not an input was running.
    #[cfg(feature = "kernel")]
    pub fn count(&self) -> u64 {
        self.inputs().interrupts
    }

    /// Stops this input and every later one.
    pub fn close(&self) {
        self.inputs().is_closing = true;
        self.interrupt();
    }

    pub fn is_closing(&self) -> bool {
        self.inputs().is_closing
    }

    /// Whether `input` was still running.
    fn cancel(&self, input: u64) -> bool {
        let inputs = self.inputs();
        let monitor = inputs.running.as_ref().filter(|_| inputs.begun == input);
        monitor.inspect(|monitor| monitor.cancel()).is_some()
    }
}

/// A script makes figures far faster than they are drawn, so many may be queued when it stops.
pub fn holds_up_interrupt(event: &Event, monitor: &Monitor) -> bool {
    monitor.is_cancelled() && matches!(event, Event::Display(value) if value.figure().is_some())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_interrupt_just_before_the_script_starts_is_not_lost() {
        let (interrupter, mut session) = (Interrupter::default(), crate::script::Session::new());
        let monitor = session.monitor();
        let result = interrupter.guard(monitor.clone(), || {
            interrupter.interrupt();
            while !monitor.is_cancelled() {
                thread::yield_now();
            }
            session.run("endless", "loop {}", |_| {})
        });
        assert!(result.unwrap_err().is_interrupted());

        let next = interrupter.guard(monitor, || session.run("next", "sleep(0.05); 1", |_| {}));
        assert_eq!(next.unwrap().unwrap().text(), "1");
    }
}
