//! Bounded maximum likelihood on growth curves, and how well it determines each parameter.
//!
//! Each stage uses only those before it, but for the methods that it adds to [`Fitting`] and [`Fit`].
//!
//! | stage | modules |
//! |---|---|
//! | the problem | `quantity`, `axis`, `parameter`, `problem`, `request`, `checks`, `rows`, `conditions` |
//! | its minimum | `sparse`, `trials`, `noise`, `slopes`, `scaling`, `step`, `descent`, `scouts`, `search` |
//! | what the data determine there | `spread`, `diagnosis`, `scatter`, `bands` |
//! | the result | `record`, `version1`, `version2`, `curve`, `result`, `conclusion`, `summary` |
//! | questions to it | `profile`, `interval`, `prediction`, `likelihood`, `comparison` |

mod axis;
mod bands;
mod checks;
mod comparison;
mod conclusion;
mod conditions;
mod curve;
mod descent;
mod diagnosis;
mod interval;
mod likelihood;
mod noise;
mod numbers;
mod parameter;
mod prediction;
mod problem;
mod profile;
mod quantity;
mod record;
mod request;
mod result;
mod rows;
mod scaling;
mod scatter;
mod scouts;
mod search;
mod slopes;
mod sparse;
mod spread;
mod step;
mod summary;
mod trials;
pub(super) mod version1;
mod version2;

pub use comparison::compare_fits;
pub use curve::{FitColumn, FitCurve};
pub use interval::Interval;
pub use parameter::Estimate;
pub use request::{Fitting, Size};
pub use result::Fit;
