//! Errors raised by bindings, as `catch` sees them.

use std::fmt::Display;

use rhai::{Dynamic, EvalAltResult, Position};

/// An error on its way out of a script.
pub(super) type Fault = Box<EvalAltResult>;

/// What a binding returns.
pub(super) type Outcome<T> = Result<T, Fault>;

/// The value that `catch` receives.
#[derive(Clone)]
pub(super) struct Failure {
    pub message: String,
}

/// An error that a script may catch. If `message` quotes a key or string of the call in
/// backticks, the diagnostic underlines that.
pub(super) fn fail(message: impl Display) -> Fault {
    let failure = Failure {
        message: message.to_string(),
    };
    EvalAltResult::ErrorRuntime(Dynamic::from(failure), Position::NONE).into()
}

/// The error that ends a script after Ctrl-C. It cannot be caught.
pub(super) fn interrupted() -> Fault {
    EvalAltResult::ErrorTerminated(Dynamic::UNIT, Position::NONE).into()
}

/// Turns a library's error into a script's.
pub(super) trait OrFail<T> {
    fn or_fail(self) -> Outcome<T>;
}

impl<T, E: Display> OrFail<T> for Result<T, E> {
    fn or_fail(self) -> Outcome<T> {
        self.map_err(fail)
    }
}
