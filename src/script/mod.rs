//! The scripting language: a [`Session`] takes Rhai text and emits [`Event`]s.

mod arguments;
mod assist;
mod bindings;
mod callable;
mod context;
mod diagnostic;
mod engine;
mod error;
mod evcxr;
mod event;
mod explain;
mod failure;
mod help;
mod law;
mod limits;
mod output;
mod registry;
mod session;
mod show;
mod stack;
mod syntax;
mod workspace;

pub use assist::{
    Assistant, Candidate, Completeness, Completions, TokenClass, completeness, highlight,
};
pub use error::ScriptError;
pub use event::{Event, Rich};
pub use output::Output;
pub use session::Session;
pub use syntax::read_source;
