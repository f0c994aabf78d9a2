//! Help from one source: each binding's entries feed `help`, completion and the reference.

/// A section of the reference.
pub(super) struct Topic {
    pub title: &'static str,
    /// A few lines of Markdown.
    pub introduction: &'static str,
    pub entries: &'static [Entry],
}

/// The help for one function or property, or for a family of them.
#[derive(Clone, Copy)]
pub(super) struct Entry {
    /// One form a line, such as `linspace(from, to, n)`, `run.state(t)` or `run.last`.
    /// The word before a dot is the name of a type.
    pub signatures: &'static str,
    /// Markdown.
    pub description: &'static str,
    /// A whole script, quick and with the same output every time. It runs in an empty folder.
    pub example: &'static str,
    /// The keys of its map of options, each with its meaning.
    pub keys: &'static [(&'static str, &'static str)],
}

impl Entry {
    pub const fn new(
        signatures: &'static str,
        description: &'static str,
        example: &'static str,
    ) -> Self {
        Self {
            signatures,
            description,
            example,
            keys: &[],
        }
    }

    pub const fn with_keys(self, keys: &'static [(&'static str, &'static str)]) -> Self {
        Self { keys, ..self }
    }
}
