//! A figure as SVG, PNG or PDF.

use std::path::Path;
use std::sync::{Arc, LazyLock};

use resvg::{tiny_skia, usvg};

use super::error::invalid;
use super::{Figure, PlotError, draw};
use crate::support::files::write_atomically;

const PIXELS_PER_INCH: f64 = 96.0;
/// A saved PNG is for print.
const SAVED_DOTS_PER_INCH: f64 = 300.0;
const INCHES_PER_METRE: f64 = 1.0 / 0.0254;
const MOST_PIXELS: f64 = 5e7;

static FONTS: LazyLock<Arc<usvg::fontdb::Database>> = LazyLock::new(|| {
    let mut fonts = usvg::fontdb::Database::new();
    for font in draw::font_files() {
        fonts.load_font_source(usvg::fontdb::Source::Binary(Arc::new(font)));
    }
    Arc::new(fonts)
});

fn failed(format: &str, reason: impl std::fmt::Display) -> PlotError {
    PlotError::Invalid(format!("cannot render the figure as {format}: {reason}"))
}

/// A PNG file that states its resolution, so that a document gives it the right size.
fn encode_png(
    image: &tiny_skia::Pixmap,
    dots_per_inch: f64,
) -> Result<Vec<u8>, png::EncodingError> {
    let (mut file, dots) = (
        Vec::new(),
        (dots_per_inch * INCHES_PER_METRE).round() as u32,
    );
    let mut encoder = png::Encoder::new(&mut file, image.width(), image.height());
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_pixel_dims(Some(png::PixelDimensions {
        xppu: dots,
        yppu: dots,
        unit: png::Unit::Meter,
    }));
    let mut writer = encoder.write_header()?;
    // The page is opaque, so its premultiplied colours are plain ones.
    writer.write_image_data(image.data())?;
    writer.finish()?;
    Ok(file)
}

impl Figure {
    /// An SVG document, on white so that it reads on any theme. It has no ids, styles or
    /// links, so any number can stand inline in one page.
    pub fn to_svg(&self) -> String {
        draw::svg(&self.root, self.dimensions().into(), &self.to_string())
    }

    fn tree(&self, format: &str) -> Result<usvg::Tree, PlotError> {
        let options = usvg::Options {
            fontdb: FONTS.clone(),
            ..usvg::Options::default()
        };
        usvg::Tree::from_str(&self.to_svg(), &options).map_err(|reason| failed(format, reason))
    }

    /// A PNG image for screens, with twice the pixels of [`Figure::dimensions`] each way.
    pub fn to_png(&self) -> Result<Vec<u8>, PlotError> {
        self.magnified_png(2.0)
    }

    fn magnified_png(&self, factor: f64) -> Result<Vec<u8>, PlotError> {
        let (width, height) = self.dimensions();
        let factor = factor.min((MOST_PIXELS / (width * height)).sqrt());
        self.png((width * factor) as u32, factor)
    }

    /// A PNG image that is `pixels` wide, of up to 50 million pixels in all.
    pub fn to_png_with_width(&self, pixels: u32) -> Result<Vec<u8>, PlotError> {
        self.png(pixels, f64::from(pixels) / self.dimensions().0)
    }

    fn png(&self, pixels: u32, factor: f64) -> Result<Vec<u8>, PlotError> {
        let rows = (self.dimensions().1 * factor).floor().max(1.0);
        let image = (f64::from(pixels) * rows <= MOST_PIXELS)
            .then(|| tiny_skia::Pixmap::new(pixels, rows as u32));
        let Some(mut image) = image.flatten() else {
            return invalid(format!(
                "a PNG must have from 1 to {MOST_PIXELS} pixels, not {pixels} × {rows}"
            ));
        };
        image.fill(tiny_skia::Color::WHITE);
        let magnify = tiny_skia::Transform::from_scale(factor as f32, factor as f32);
        resvg::render(&self.tree("PNG")?, magnify, &mut image.as_mut());
        encode_png(&image, factor * PIXELS_PER_INCH).map_err(|reason| failed("PNG", reason))
    }

    /// A one-page vector PDF with its fonts embedded.
    pub fn to_pdf(&self) -> Result<Vec<u8>, PlotError> {
        let page = svg2pdf::PageOptions {
            dpi: PIXELS_PER_INCH as f32,
        };
        svg2pdf::to_pdf(
            &self.tree("PDF")?,
            svg2pdf::ConversionOptions::default(),
            page,
        )
        .map_err(|reason| failed("PDF", reason))
    }

    /// Writes the format that the extension names: `.svg`, `.png` (300 dots to the inch) or
    /// `.pdf`. Missing folders are made, and the file is written whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), PlotError> {
        let path = path.as_ref();
        let extension = path.extension().unwrap_or_default().to_string_lossy();
        let bytes = match extension.to_lowercase().as_str() {
            "svg" => self.to_svg().into_bytes(),
            "png" => self.magnified_png(SAVED_DOTS_PER_INCH / PIXELS_PER_INCH)?,
            "pdf" => self.to_pdf()?,
            _ => {
                return invalid(format!(
                    "cannot save a figure as `{}`: the name must end in .svg, .png or .pdf",
                    path.display()
                ));
            }
        };
        write_atomically(path, &bytes).map_err(|source| PlotError::Write {
            path: path.to_owned(),
            source,
        })
    }
}
