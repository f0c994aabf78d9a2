//! Bounded maximum likelihood on growth curves, and how well it determines each parameter.
//!
//! Each stage uses only those before it, but for the methods that it adds to [`Fitting`] and [`Fit`].
//!
//! | stage | modules |
//! |---|---|
//! | the problem | `quantity`, `axis`, `parameter`, `problem`, `request`, `checks`, `rows`, `conditions` |
//! | its minimum | `sparse`, `objective`, `noise`, `jacobian`, `scaling`, `step`, `descent`, `subsample`, `search` |
//! | what the data determine there | `covariance`, `diagnosis`, `scatter`, `bands` |
//! | the result | `record`, `version1`, `version2`, `curve`, `result`, `conclusion`, `summary` |
//! | questions to it | `profile`, `interval`, `prediction`, `likelihood`, `comparison` |

mod axis;
mod bands;
mod checks;
mod comparison;
mod conclusion;
mod conditions;
mod covariance;
mod curve;
mod descent;
mod diagnosis;
mod interval;
mod jacobian;
mod likelihood;
mod noise;
mod numbers;
mod objective;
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
mod search;
mod sparse;
mod step;
mod subsample;
mod summary;
pub(super) mod version1;
mod version2;

pub use comparison::compare_fits;
pub use curve::{FitColumn, FitCurve};
pub use interval::Interval;
pub use parameter::Estimate;
pub use request::{Fitting, Size};
pub use result::Fit;
