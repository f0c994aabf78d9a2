//! Figures as plain data, and their rendering.
//!
//! A [`Figure`] never changes: each method gives a new one.
//!
//! ```
//! use auxo::plot::{Dash, Figure, Style};
//!
//! let t = [0.0, 1.0, 2.0];
//! let figure = Figure::new()
//!     .line(&t, &[1.0, 1.4, 1.5], &Style::new().label("K = 2"))?
//!     .hline(1.5, &Style::new().label("R_eq").dash(Dash::Dotted))?
//!     .xlabel("time t")
//!     .ylabel("radius R");
//! assert!(figure.to_svg().starts_with("<svg"));
//! # Ok::<(), auxo::plot::PlotError>(())
//! ```

mod area;
mod chart;
mod colour;
mod compose;
mod draw;
mod error;
mod export;
mod figure;
mod fit;
mod marks;
mod shape;
mod style;
mod table;
mod terminal;
mod tissue;
mod warnings;

pub use colour::{Colour, ColourMap};
pub use draw::verbatim;
pub use error::PlotError;
pub use figure::Figure;
pub use style::{Dash, Legend, Marker, Style};
