//! Laying a figure out, and drawing it with plotters.
//!
//! Lengths are in pixels of 1/96 inch, from the top left corner. Shapes are clipped here and not
//! by the viewer, so the SVG needs no ids.

mod axes;
mod backend;
mod canvas;
mod contour;
mod discs;
pub(super) mod geometry;
mod legend;
mod notes;
mod page;
mod panel;
pub(super) mod scale;
mod series;
pub(super) mod shading;
mod space;
pub(super) mod ticks;
mod typeset;

use std::cell::RefCell;

pub(super) use legend::entries as legend_entries;
pub(super) use page::{letter, natural_size, smallest_size};
pub(super) use panel::why_empty;
pub(super) use series::{Shapes, looks};
pub(super) use typeset::{font_files, plain};

use super::figure::Node;
use crate::support::text::escape_markup;

pub(super) fn svg(root: &Node, size: [f64; 2], description: &str) -> String {
    let document = RefCell::default();
    page::draw(root, size, &canvas::Canvas::new(&document, size));
    let [width, height] = size;
    let [across, down] = size.map(|side| side * backend::UNITS_PER_PIXEL);
    // The other fonts are no wider than the one that the text was measured in.
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {across} {down}\" role=\"img\" aria-label=\"{}\" stroke-linejoin=\"round\" \
         font-family=\"'DejaVu Sans', Helvetica, Arial, sans-serif\">\n{}</svg>\n",
        escape_markup(description),
        document.into_inner().body
    )
}
