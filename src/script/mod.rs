//! The scripting language: a [`Session`] takes Rhai text and emits [`Event`]s.
//!
//! Each module uses only those before it:
//!
//! - basics: `limits`, `locking`, `stack`, `error`, `event`, `numbers`, `operations`
//! - reading a script: `syntax`
//! - values and their faults: `origin`, `failure`, `diagnostic`, `sizes`, `arguments`, `operand`
//! - a running script: `help`, `context`, `show`, `globals`, `explain`, `definition`, `callable`, `law`
//! - what it can call: `registry`, `bindings`, `engine`
//! - a session: `workspace`, `assist`, `session`, `output`, `evcxr`, `reference`

mod arguments;
mod assist;
mod bindings;
mod callable;
mod context;
mod definition;
mod diagnostic;
mod engine;
mod error;
mod evcxr;
mod event;
mod explain;
mod failure;
mod globals;
mod help;
mod law;
mod limits;
mod locking;
mod numbers;
mod operand;
mod operations;
mod origin;
mod output;
mod ranges;
#[cfg(test)]
mod reference;
mod registry;
mod session;
mod show;
mod sizes;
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
