//! The scripting language: a [`Session`] takes Rhai text and emits [`Event`]s.
#![allow(dead_code, unused_imports)]

mod arguments;
mod bindings;
mod callable;
mod context;
mod error;
mod event;
mod failure;
mod help;
mod limits;
mod registry;
mod session;
mod stack;

pub use error::ScriptError;
pub use event::{Event, Rich};
pub use session::Session;
