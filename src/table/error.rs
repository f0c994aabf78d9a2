//! Why a table cannot be read, made or saved.

use std::path::Path;

/// A fault in a table or its file. The message names the cause, the place, and any option that settles it.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct TableError(String);

impl TableError {
    pub(super) fn new(message: impl Into<String>) -> Self {
        Self(message.into())
    }

    pub(super) fn in_file(self, path: &Path) -> Self {
        Self(format!("cannot read `{}`: {}", path.display(), self.0))
    }
}
