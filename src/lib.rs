//! Growing tissue, after Wei and Wu's Eulerian model of compressible tissue that rearranges.
//!
//! A [`model::Tissue`] is solved into a [`solver::Run`], which becomes a [`table::Table`] or a
//! [`plot::Figure`]. [`study`] sweeps and fits, and a [`script::Session`] does all of it from Rhai text.
//!
//! ```
//! use auxo::model::{Expr, Settings, Tissue};
//!
//! let options = Settings::new().set("R0", 1.3).set("K", 2).set("beta", 0.3).set("L", 0.3);
//! let tumour = Tissue::spheroid(options.set("gamma", 0.2 * Expr::named("c") - 0.1))?;
//! let run = tumour.simulate(500.0)?;
//! assert!((run.last().radius() - 1.608891).abs() < 1e-6);
//! assert_eq!(run.warning(), None);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
#![warn(missing_docs)]

// Each of these uses only those before it.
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
