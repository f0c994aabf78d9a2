//! Arithmetic on the eight nodes of an element at once.

mod basis;
mod elementary;
mod lanes;
mod lobatto;
mod matrix;

pub(super) use basis::{Polynomial, basis, turning_points};
pub(super) use lanes::{Lanes, NODES, vectorised};
pub(super) use lobatto::lobatto;
pub(super) use matrix::{Matrix, invert};
