//! What a tissue is: geometry, material, laws, fields, load and protocol.

mod bessel;
mod changing;
mod choices;
mod completeness;
mod conditions;
mod curve;
mod dependence;
mod equality;
mod error;
mod expr;
mod formula;
mod geometry;
mod input;
mod law;
mod operation;
mod own;
mod peaks;
mod pitfalls;
mod property;
mod protocol;
mod settings;
mod tissue;

pub use choices::{Compression, Model, Rearrangement};
pub use error::ModelError;
pub use expr::Expr;
pub use geometry::Geometry;
pub use law::{Law, LawFault};
pub use operation::{Binary, Comparison, Unary};
pub use own::{Carried, Species, Variable};
pub use settings::Settings;
pub use tissue::Tissue;

pub(crate) use changing::MOST_OWN;
pub(crate) use conditions::{Conditions, Slot};
pub(crate) use curve::Curve;
pub(crate) use formula::{Formula, Term};
pub(crate) use input::{Input, Reach};
pub(crate) use law::Rule;
pub(crate) use own::{Declaration, Kind, Own};
pub(crate) use property::{Property, Range};
pub(crate) use protocol::{Change, Trigger, time_rounding};
