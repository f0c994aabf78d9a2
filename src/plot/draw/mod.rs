//! Laying a figure out, and drawing it with plotters.
//!
//! plotters chooses the steps of linear ticks, and draws the axes with their ticks and labels, the
//! shapes, and the dashes on a user's own drawing area. The rest is ours for these reasons:
//!
//! - Layout (`page`, `panel`, `legend`, `notes`): plotters takes margins as given, does not line up
//!   panels, and puts a legend in a fixed place, over the data if they are there.
//! - Scales and clipping (`scale`, `geometry`, `series`): it moves a point beyond the frame onto the
//!   frame, which bends a line, and it neither breaks a line at NaN nor thins a dense one. Its error
//!   bar always has a circle, and it has no diamond, plus or hollow triangle.
//! - Log ticks and the text of all ticks (`ticks`): it writes no powers of ten, and puts no ticks on a
//!   log axis below its first power of ten, so none at all between 2 and 9.
//! - Fields (`shading`, `contour`, `discs`): it has no colour bar and no filled contours.
//! - The SVG (`backend`, `svg`, `typeset`): its own has whole pixels only, no holes in shapes, no
//!   subscripts, and an element with every attribute for each marker and each dash.
//!
//! Lengths are in pixels of 1/96 inch, from the top left corner. Shapes are clipped here and not
//! by the viewer, so the SVG needs no ids.

pub(super) mod area;
mod axes;
mod backend;
mod bump;
mod canvas;
mod contour;
mod discs;
pub(super) mod geometry;
mod legend;
mod lettering;
mod notes;
mod page;
mod panel;
pub(super) mod scale;
mod series;
pub(super) mod shading;
mod space;
mod svg;
pub(super) mod ticks;
mod typeset;

use std::cell::RefCell;

pub(super) use legend::entries as legend_entries;
pub(super) use page::{letter, natural_size, smallest_size, unnamed_entries};
pub(super) use panel::why_empty;
pub(super) use series::{Shapes, looks};
pub use typeset::verbatim;
pub(super) use typeset::{font_files, is_in_font, plain};

use super::figure::Node;

pub(super) fn picture(root: &Node, size: [f64; 2]) -> Vec<backend::Item> {
    let picture = RefCell::default();
    page::draw(root, size, &canvas::Canvas::new(&picture, size));
    picture.into_inner().items
}

pub(super) fn svg(root: &Node, size: [f64; 2], description: &str) -> String {
    svg::document(&picture(root, size), size, description)
}
