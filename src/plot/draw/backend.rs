//! A plotters backend that writes compact SVG.
//!
//! The stock one has whole pixels only, and neither subscripts nor dash patterns. Here a unit is a
//! tenth of a pixel, and shapes of one style join into one path until `present` is called.

use std::cell::RefCell;
use std::convert::Infallible;
use std::fmt::Write;

use plotters_backend::text_anchor::HPos;
use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingBackend, DrawingErrorKind,
    FontStyle, FontTransform,
};

use super::typeset::{SCRIPT_SIZE, Setting, plain, spans};
use crate::support::text::escape_markup;

pub const UNITS_PER_PIXEL: f64 = 10.0;

type Drawn = Result<(), DrawingErrorKind<Infallible>>;

/// The elements written so far.
#[derive(Default)]
pub struct Document {
    pub body: String,
    /// Attributes that plotters' styles cannot carry, for the shapes that follow.
    pub extra: String,
    /// The attributes and the outline of the path being built.
    path: (String, String),
}

impl Document {
    fn outline(&mut self, attributes: String) -> &mut String {
        if self.path.0 != attributes {
            self.finish_path();
            self.path.0 = attributes;
        }
        &mut self.path.1
    }

    fn finish_path(&mut self) {
        let (attributes, outline) = std::mem::take(&mut self.path);
        if !outline.is_empty() {
            let _ = writeln!(
                self.body,
                "<path {attributes}{} d=\"{outline}\"/>",
                self.extra
            );
        }
    }
}

pub struct SvgBackend<'a> {
    pub document: &'a RefCell<Document>,
    pub size: (u32, u32),
}

fn paint(role: &str, colour: BackendColor) -> String {
    let (red, green, blue) = colour.rgb;
    let mut attributes = format!("{role}=\"#{red:02x}{green:02x}{blue:02x}\"");
    if colour.alpha < 1.0 {
        let _ = write!(attributes, " {role}-opacity=\"{:.2}\"", colour.alpha);
    }
    attributes
}

fn attributes(style: &impl BackendStyle, is_filled: bool) -> String {
    if is_filled {
        return paint("fill", style.color());
    }
    let stroke = paint("stroke", style.color());
    format!(
        "fill=\"none\" {stroke} stroke-width=\"{}\"",
        style.stroke_width()
    )
}

impl SvgBackend<'_> {
    fn trace(
        &self,
        points: impl IntoIterator<Item = BackendCoord>,
        style: &impl BackendStyle,
        is_filled: bool,
    ) -> Drawn {
        let mut document = self.document.borrow_mut();
        let outline = document.outline(attributes(style, is_filled));
        let mut points = points.into_iter();
        let Some(first) = points.next() else {
            return Ok(());
        };
        let _ = write!(outline, "M{} {}", first.0, first.1);
        let (mut last, mut steps) = (first, 0);
        for point in points {
            let _ = match (point.0 - last.0, point.1 - last.1) {
                (0, 0) => continue,
                (dx, 0) => write!(outline, "h{dx}"),
                (0, dy) => write!(outline, "v{dy}"),
                (dx, dy) if dy < 0 => write!(outline, "l{dx}{dy}"),
                (dx, dy) => write!(outline, "l{dx} {dy}"),
            };
            (last, steps) = (point, steps + 1);
        }
        if is_filled || (last == first && steps > 2) {
            outline.push('z');
        }
        Ok(())
    }
}

impl DrawingBackend for SvgBackend<'_> {
    type ErrorType = Infallible;

    fn get_size(&self) -> (u32, u32) {
        self.size
    }

    fn ensure_prepared(&mut self) -> Drawn {
        Ok(())
    }

    fn present(&mut self) -> Drawn {
        self.document.borrow_mut().finish_path();
        Ok(())
    }

    fn draw_pixel(&mut self, (x, y): BackendCoord, colour: BackendColor) -> Drawn {
        self.trace(
            [(x, y), (x + 1, y), (x + 1, y + 1), (x, y + 1)],
            &colour,
            true,
        )
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        path: I,
        style: &S,
    ) -> Drawn {
        self.trace(path, style, false)
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        ring: I,
        style: &S,
    ) -> Drawn {
        self.trace(ring, style, true)
    }

    fn draw_circle<S: BackendStyle>(
        &mut self,
        (x, y): BackendCoord,
        radius: u32,
        style: &S,
        fill: bool,
    ) -> Drawn {
        let mut document = self.document.borrow_mut();
        let (left, across) = (x - radius as i32, 2 * radius);
        // An arc whose radius is too small is scaled up to a half circle.
        let _ = write!(
            document.outline(attributes(style, fill)),
            "M{left} {y}a1 1 0 0 0 {across} 0a1 1 0 0 0-{across} 0z"
        );
        Ok(())
    }

    /// `text` is one line of a label, and `y` is its baseline.
    fn draw_text<S: BackendTextStyle>(
        &mut self,
        text: &str,
        style: &S,
        (x, y): BackendCoord,
    ) -> Drawn {
        let mut document = self.document.borrow_mut();
        document.finish_path();
        let (body, size) = (&mut document.body, style.size());
        let _ = write!(
            body,
            "<text x=\"{x}\" y=\"{y}\" font-size=\"{size:.0}\" {}",
            paint("fill", style.color())
        );
        body.push_str(match style.anchor().h_pos {
            HPos::Left => "",
            HPos::Center => " text-anchor=\"middle\"",
            HPos::Right => " text-anchor=\"end\"",
        });
        if matches!(style.transform(), FontTransform::Rotate270) {
            let _ = write!(body, " transform=\"rotate(-90 {x} {y})\"");
        }
        if matches!(style.style(), FontStyle::Bold) {
            let _ = writeln!(body, " font-weight=\"bold\">{}</text>", escape_markup(text));
        } else {
            write_spans(body, text, size);
        }
        Ok(())
    }
}

fn write_spans(body: &mut String, line: &str, size: f64) {
    let spans = spans(line);
    if spans.len() > 1 {
        let _ = write!(body, " aria-label=\"{}\"", escape_markup(&plain(line)));
    }
    body.push('>');
    // `dy` moves all that follows, but unlike `baseline-shift` every viewer knows it.
    let mut offset = 0.0;
    for (setting, text) in spans {
        let mut attributes = String::new();
        let wanted = match setting {
            Setting::Lowered => (0.22 * size).round(),
            Setting::Raised => (-0.38 * size).round(),
            _ => 0.0,
        };
        if wanted != offset {
            let _ = write!(attributes, " dy=\"{}\"", wanted - offset);
            offset = wanted;
        }
        if setting.is_script() {
            let _ = write!(attributes, " font-size=\"{:.0}\"", SCRIPT_SIZE * size);
        } else if setting == Setting::Italic {
            attributes.push_str(" font-style=\"italic\"");
        }
        let _ = match attributes.as_str() {
            "" => write!(body, "{}", escape_markup(&text)),
            _ => write!(body, "<tspan{attributes}>{}</tspan>", escape_markup(&text)),
        };
    }
    body.push_str("</text>\n");
}
