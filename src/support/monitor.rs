//! Progress and interruption for long work.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

type Listener = dyn Fn(&str, f64) + Send + Sync;

/// Lets another thread stop long work, and hears of its progress. Clones share the stop signal.
#[derive(Clone, Default)]
pub struct Monitor {
    cancelled: Arc<AtomicBool>,
    listener: Option<Arc<Listener>>,
}

impl Monitor {
    /// A monitor that has not been cancelled and has no listener.
    pub fn new() -> Self {
        Self::default()
    }

    /// The same stop signal, with `listener` told the task's name and the fraction done.
    /// It is called often and from any thread, so it should limit its own rate of drawing.
    #[must_use]
    pub fn with_progress(&self, listener: impl Fn(&str, f64) + Send + Sync + 'static) -> Self {
        Self {
            cancelled: self.cancelled.clone(),
            listener: Some(Arc::new(listener)),
        }
    }

    /// The same stop signal without the listener, for work inside a larger task.
    #[must_use]
    pub fn quiet(&self) -> Self {
        Self {
            cancelled: self.cancelled.clone(),
            listener: None,
        }
    }

    /// Asks the work to stop.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Withdraws a request to stop, so that new work can start.
    pub fn reset(&self) {
        self.cancelled.store(false, Ordering::Relaxed);
    }

    /// Whether the work has been asked to stop.
    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }

    pub(crate) fn report(&self, task: &str, fraction: f64) {
        if let Some(listener) = &self.listener {
            listener(task, fraction);
        }
    }
}

impl fmt::Debug for Monitor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Monitor")
            .field("cancelled", &self.is_cancelled())
            .finish_non_exhaustive()
    }
}
