//! The solver through its Rust interface.

mod accuracy;
mod energy;
mod exact;
mod fading;
mod failures;
mod fields;
mod hard;
mod hidden;
mod layers;
mod levels;
mod linear;
mod mechanics;
mod paper;
mod protocols;
mod rest;
mod saving;
mod shape;
mod shape_fields;
mod shape_limits;
mod structure;
mod tissues;
mod work;
