//! Small departures from the round shape: the three-dimensional or plane problem, linearised about a
//! round tissue. `docs/shape.md` derives it.
//!
//! To meet the physics first, read `point`, `equations` and `species`.

// A module uses only its own group and those before it, and never in a circle.

// Derivatives, meshes, and the fields that matter.
mod dual;
mod plan;
mod spacing;
mod tuning;

// The round tissue and its material, and the linearised equations.
mod equations;
mod point;
mod round;
mod species;
mod unknowns;

// Solving them at one instant.
mod element;
mod frontal;
mod gauge;
mod system;

// Following them in time.
mod changes;
mod curve;
mod following;
mod job;
mod stepping;

// Checked answers.
mod buckling;
mod crease;
mod dispersion;
mod elastic;
mod fastest;
mod levels;
mod mode;
mod section;

pub use buckling::Buckling;
pub use dispersion::Dispersion;
pub use mode::Mode;
