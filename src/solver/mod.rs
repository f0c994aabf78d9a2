//! Turns a tissue into runs and states.
