//! A Jupyter kernel whose cells are Rhai.
//!
//! One thread serves the sockets, so heartbeats and interrupts are answered while a cell runs.
//! Another, the shell, owns the session and answers requests in order.

mod assist;
mod connection;
mod history;
mod install;
mod iopub;
mod message;
mod output;
mod replies;
mod shell;
mod sockets;

pub use install::install;
pub use sockets::serve;
