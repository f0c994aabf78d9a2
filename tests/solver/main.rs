//! The solver through its Rust interface.

mod accuracy;
mod energy;
mod exact;
mod failures;
mod hard;
mod linear;
mod paper;
mod protocols;
mod saving;
mod tissues;
