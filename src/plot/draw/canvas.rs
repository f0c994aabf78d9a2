//! Shapes and text in pixels, drawn as plotters' elements.

use std::cell::RefCell;

use plotters::coord::Shift;
use plotters::element::{Circle, PathElement, Polygon, Text};
use plotters::prelude::{DrawingArea, IntoDrawingArea};
use plotters::style::text_anchor::{HPos, Pos, VPos};
use plotters::style::{
    Color, FontDesc, FontFamily, FontStyle, FontTransform, RGBAColor, ShapeStyle,
};

use super::backend::{Document, SvgBackend, UNITS_PER_PIXEL};
use super::geometry::Rect;
use super::typeset::LEADING;
use crate::plot::chart::Point;
use crate::plot::{Colour, Dash};

/// The size of tick labels, legends and notes.
pub const SMALL: f64 = 11.5;
/// The size of axis labels and titles.
pub const NORMAL: f64 = 13.0;

#[derive(Clone, Copy)]
pub struct Pen {
    pub colour: Colour,
    pub opacity: f64,
    pub width: f64,
    pub dash: Dash,
}

impl Pen {
    pub const AXIS: Self = Self::solid(Colour::INK, 0.8);

    pub const fn solid(colour: Colour, width: f64) -> Self {
        Self {
            colour,
            opacity: 1.0,
            width,
            dash: Dash::Solid,
        }
    }

    fn style(self) -> ShapeStyle {
        rgba(self.colour, self.opacity).stroke_width(units(self.width) as u32)
    }
}

#[derive(Clone, Copy)]
pub struct Font {
    pub size: f64,
    pub colour: Colour,
    pub align: HPos,
    pub is_bold: bool,
    /// Whether it reads from bottom to top.
    pub is_turned: bool,
}

impl Font {
    pub fn left(size: f64) -> Self {
        Self {
            size,
            colour: Colour::INK,
            align: HPos::Left,
            is_bold: false,
            is_turned: false,
        }
    }

    pub fn centred(size: f64) -> Self {
        Self {
            align: HPos::Center,
            ..Self::left(size)
        }
    }

    pub fn right(size: f64) -> Self {
        Self {
            align: HPos::Right,
            ..Self::left(size)
        }
    }

    pub fn turned(size: f64) -> Self {
        Self {
            is_turned: true,
            ..Self::centred(size)
        }
    }
}

fn units(pixels: f64) -> i32 {
    (pixels * UNITS_PER_PIXEL).round() as i32
}

fn place([x, y]: Point) -> (i32, i32) {
    (units(x), units(y))
}

fn places(points: &[Point]) -> Vec<(i32, i32)> {
    points.iter().copied().map(place).collect()
}

fn rgba(Colour([red, green, blue]): Colour, opacity: f64) -> RGBAColor {
    RGBAColor(red, green, blue, opacity)
}

/// The backend writes to memory and cannot fail, so plotters' results are dropped.
pub struct Canvas<'a> {
    area: DrawingArea<SvgBackend<'a>, Shift>,
    document: &'a RefCell<Document>,
}

impl<'a> Canvas<'a> {
    pub fn new(document: &'a RefCell<Document>, [width, height]: [f64; 2]) -> Self {
        let size = (units(width) as u32, units(height) as u32);
        Self {
            area: SvgBackend { document, size }.into_drawing_area(),
            document,
        }
    }

    fn finish(&self, extra: &str) {
        self.document.borrow_mut().extra = extra.to_owned();
        let _ = self.area.present();
    }

    pub fn lines(&self, lines: &[Vec<Point>], pen: Pen) {
        let pattern: &[f64] = match pen.dash {
            Dash::Solid => &[],
            Dash::Dashed => &[4.0, 2.4],
            Dash::Dotted => &[1.0, 1.8],
            Dash::DashDot => &[5.0, 1.8, 1.0, 1.8],
            Dash::None => return,
        };
        for line in lines {
            let _ = self.area.draw(&PathElement::new(places(line), pen.style()));
        }
        let lengths = pattern
            .iter()
            .map(|length| units(length * pen.width.max(1.1)).to_string());
        match lengths.collect::<Vec<_>>().join(" ").as_str() {
            "" => self.finish(""),
            lengths => self.finish(&format!(" stroke-dasharray=\"{lengths}\"")),
        }
    }

    pub fn line(&self, from: Point, to: Point, pen: Pen) {
        self.lines(&[vec![from, to]], pen);
    }

    pub fn outline(&self, rect: Rect, pen: Pen) {
        let mut corners = rect.corners();
        corners.push(corners[0]);
        self.lines(&[corners], pen);
    }

    /// One shape. A ring that runs the other way round inside another is a hole.
    pub fn fill(&self, rings: &[Vec<Point>], colour: Colour, opacity: f64) {
        for ring in rings.iter().filter(|ring| ring.len() > 2) {
            let _ = self
                .area
                .draw(&Polygon::new(places(ring), rgba(colour, opacity).filled()));
        }
        self.finish("");
    }

    /// Rectangles that abut others, drawn without the smoothing that would show the seams.
    pub fn tiles(&self, tiles: &[Rect], colour: Colour) {
        for tile in tiles {
            let _ = self.area.draw(&Polygon::new(
                places(&tile.corners()),
                rgba(colour, 1.0).filled(),
            ));
        }
        self.finish(" shape-rendering=\"crispEdges\"");
    }

    pub fn circles(&self, centres: &[Point], radius: f64, pen: Pen, is_filled: bool) {
        let style = if is_filled {
            pen.style().filled()
        } else {
            pen.style()
        };
        for centre in centres {
            let _ = self
                .area
                .draw(&Circle::new(place(*centre), units(radius), style));
        }
        self.finish("");
    }

    /// One line, with the middle of its digits at the height of `at`.
    pub fn text(&self, line: &str, at: Point, font: Font) {
        let weight = if font.is_bold {
            FontStyle::Bold
        } else {
            FontStyle::Normal
        };
        let mut face = FontDesc::new(FontFamily::SansSerif, font.size * UNITS_PER_PIXEL, weight);
        let mut baseline = at;
        baseline[usize::from(!font.is_turned)] += 0.36 * font.size;
        if font.is_turned {
            face = face.transform(FontTransform::Rotate270);
        }
        let style = face
            .color(&rgba(font.colour, 1.0))
            .pos(Pos::new(font.align, VPos::Bottom));
        let _ = self.area.draw(&Text::new(line, place(baseline), style));
    }

    /// Lines that start at `at` and stack downwards, or rightwards if they are turned.
    pub fn paragraph(&self, lines: &[String], at: Point, font: Font) {
        for (row, line) in lines.iter().enumerate() {
            let mut middle = at;
            middle[usize::from(!font.is_turned)] += (row as f64 + 0.5) * LEADING * font.size;
            self.text(line, middle, font);
        }
    }
}

/// The room that [`Canvas::paragraph`] takes across its lines.
pub fn depth(lines: &[String], size: f64) -> f64 {
    lines.len() as f64 * LEADING * size
}
