//! The Jupyter kernel, over real sockets on loopback.

mod client;
mod faults;
mod install;
mod protocol;
