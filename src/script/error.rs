//! Why a script stopped.

use std::fmt;

/// A failed script. It prints as a full diagnostic, with the source underlined.
#[derive(Clone)]
pub struct ScriptError(Box<Details>);

#[derive(Clone, Default)]
struct Details {
    message: String,
    plain: String,
    coloured: String,
    place: Option<(String, usize)>,
    interrupted: bool,
}

impl ScriptError {
    /// An error with no place in the source.
    pub(super) fn new(message: impl Into<String>) -> Self {
        let message = message.into();
        Self(Box::new(Details {
            plain: format!("error: {message}"),
            coloured: format!("\x1b[1;31merror\x1b[0m: {message}"),
            message,
            ..Details::default()
        }))
    }

    pub(super) fn interrupted() -> Self {
        let mut error = Self::new("interrupted");
        error.0.interrupted = true;
        error
    }

    pub(super) fn drawn(mut self, plain: String, coloured: String) -> Self {
        self.0.plain = plain;
        self.0.coloured = coloured;
        self
    }

    /// The same error, shown after `output`.
    pub(super) fn after(mut self, output: &str) -> Self {
        if !output.is_empty() {
            self.0.plain = format!("{output}\n{}", self.0.plain);
            self.0.coloured = format!("{output}\n{}", self.0.coloured);
        }
        self
    }

    pub(super) fn placed(mut self, file: &str, line: usize) -> Self {
        self.0.place = Some((file.to_owned(), line));
        self
    }

    /// The cause alone, without the source.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The full diagnostic with ANSI colours.
    pub fn coloured(&self) -> &str {
        &self.0.coloured
    }

    /// The name of the file or input at fault.
    pub fn file(&self) -> Option<&str> {
        self.0.place.as_ref().map(|(file, _)| file.as_str())
    }

    /// The line at fault, counting from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.place.as_ref().map(|(_, line)| *line)
    }

    /// Whether the script was stopped through its [`Monitor`](crate::Monitor).
    pub fn is_interrupted(&self) -> bool {
        self.0.interrupted
    }
}

impl fmt::Display for ScriptError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.plain)
    }
}

// `unwrap` and `?` in `main` show the debug form, which should be as readable.
impl fmt::Debug for ScriptError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for ScriptError {}
