//! Growing tissue, after Wei and Wu's Eulerian model.
#![warn(missing_docs)]

mod support;

pub mod model;
pub mod solver;

pub mod table;

pub mod study;

pub mod plot;

pub mod script;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod front;

pub use support::monitor::Monitor;
