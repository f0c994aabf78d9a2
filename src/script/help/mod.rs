//! Help from one source: each binding's entries feed `help`, completion and the reference.

mod lookup;
#[cfg(test)]
mod reference;

pub(super) use lookup::{about, about_kind, overview};

use super::context::Catalogue;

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

    pub fn forms(&self) -> impl Iterator<Item = Form> + use<> {
        self.signatures.lines().map(|line| Form::parse(line.trim()))
    }

    pub const fn with_keys(self, keys: &'static [(&'static str, &'static str)]) -> Self {
        Self { keys, ..self }
    }
}

/// One way to use a function or property.
#[derive(Clone, Copy)]
pub(super) struct Form {
    pub text: &'static str,
    pub name: &'static str,
    /// The type before the dot.
    pub receiver: Option<&'static str>,
    /// Whether it is written without round brackets.
    pub is_property: bool,
}

impl Form {
    fn parse(text: &'static str) -> Self {
        let head = text.split(['(', '[']).next().unwrap_or(text);
        let (receiver, name) = head
            .split_once('.')
            .map_or((None, head), |(receiver, name)| (Some(receiver), name));
        Self {
            text,
            name,
            receiver,
            is_property: !text.contains('('),
        }
    }

    /// Whether it can follow a value of type `kind` and a dot.
    pub fn takes(&self, kind: &str) -> bool {
        let first = self.text.split(['(', ',', ')']).nth(1);
        match self.receiver.or(first) {
            Some("x" | "xs" | "list") => kind == "array",
            other => other == Some(kind),
        }
    }
}

impl Catalogue {
    pub fn entries(&self) -> impl Iterator<Item = &'static Entry> {
        self.topics.iter().flat_map(|topic| topic.entries)
    }

    pub fn forms(&self) -> impl Iterator<Item = (&'static Entry, Form)> {
        self.entries()
            .flat_map(|entry| entry.forms().map(move |form| (entry, form)))
    }
}
