//! How a series looks, and where the legend goes.

use std::str::FromStr;
use std::sync::Arc;

use super::chart::shortened;
use super::error::{choose, invalid};
use super::{Colour, PlotError};

/// The look of a line, a set of points or another mark. Whatever is not set is chosen for you.
#[derive(Clone, Debug, Default, PartialEq)]
#[must_use]
pub struct Style {
    pub(super) label: Option<Arc<str>>,
    pub(super) colour: Option<Colour>,
    pub(super) dash: Option<Dash>,
    pub(super) marker: Option<Marker>,
    pub(super) hollow: Option<bool>,
    pub(super) width: Option<f64>,
    pub(super) size: Option<f64>,
    pub(super) opacity: Option<f64>,
}

impl Style {
    /// A style with nothing set.
    pub fn new() -> Self {
        Self::default()
    }

    /// The name in the legend. Series of one name share an entry and a colour.
    pub fn label(mut self, label: &str) -> Self {
        self.label = Some(shortened(label).into());
        self
    }

    /// The colour.
    pub fn colour(mut self, colour: Colour) -> Self {
        self.colour = Some(colour);
        self
    }

    /// The pattern of the line.
    pub fn dash(mut self, dash: Dash) -> Self {
        self.dash = Some(dash);
        self
    }

    /// The shape drawn at each point.
    pub fn marker(mut self, marker: Marker) -> Self {
        self.marker = Some(marker);
        self
    }

    /// Whether markers are outlines.
    pub fn hollow(mut self, hollow: bool) -> Self {
        self.hollow = Some(hollow);
        self
    }

    /// The width of the line in pixels, up to 50.
    pub fn width(mut self, width: f64) -> Self {
        self.width = Some(width);
        self
    }

    /// The width of a marker in pixels, up to 50.
    pub fn size(mut self, size: f64) -> Self {
        self.size = Some(size);
        self
    }

    /// From 0, which is invisible, to 1.
    pub fn opacity(mut self, opacity: f64) -> Self {
        self.opacity = Some(opacity);
        self
    }

    /// This style, with `under` for whatever it leaves open.
    pub(super) fn over(&self, under: &Self) -> Self {
        Self {
            label: self.label.clone().or_else(|| under.label.clone()),
            colour: self.colour.or(under.colour),
            dash: self.dash.or(under.dash),
            marker: self.marker.or(under.marker),
            hollow: self.hollow.or(under.hollow),
            width: self.width.or(under.width),
            size: self.size.or(under.size),
            opacity: self.opacity.or(under.opacity),
        }
    }

    pub(super) fn name(&self) -> Option<&str> {
        self.label.as_deref().filter(|label| !label.is_empty())
    }

    pub(super) fn check(&self) -> Result<(), PlotError> {
        let numbers = [
            ("width", self.width, 50.0),
            ("size", self.size, 50.0),
            ("opacity", self.opacity, 1.0),
        ];
        for (name, value, most) in numbers {
            if let Some(value) = value.filter(|value| !(0.0..=most).contains(value)) {
                return invalid(format!("`{name}` must be from 0 to {most}, not {value:?}"));
            }
        }
        Ok(())
    }
}

/// The pattern of a line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Dash {
    /// Unbroken.
    Solid,
    /// Dashes.
    Dashed,
    /// Dots.
    Dotted,
    /// Dashes and dots in turn.
    DashDot,
    /// No line, which leaves only the markers.
    None,
}

impl FromStr for Dash {
    type Err = PlotError;

    fn from_str(name: &str) -> Result<Self, PlotError> {
        let choices = [
            ("solid", Self::Solid),
            ("dashed", Self::Dashed),
            ("dotted", Self::Dotted),
            ("dashdot", Self::DashDot),
            ("none", Self::None),
        ];
        let shorthand = ["-", "--", ":", "-."].iter().position(|form| *form == name);
        shorthand.map_or_else(|| choose("dash", name, &choices), |at| Ok(choices[at].1))
    }
}

/// The shape drawn at a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Marker {
    /// ●
    Circle,
    /// ■
    Square,
    /// ▲
    Triangle,
    /// ◆
    Diamond,
    /// ×
    Cross,
    /// A plus sign.
    Plus,
    /// No marker.
    None,
}

impl Marker {
    /// A shape for each of several series, so that they differ without colour too.
    pub(super) fn nth(index: usize) -> Self {
        [Self::Circle, Self::Square, Self::Triangle, Self::Diamond][index % 4]
    }
}

impl FromStr for Marker {
    type Err = PlotError;

    fn from_str(name: &str) -> Result<Self, PlotError> {
        let choices = [
            ("circle", Self::Circle),
            ("square", Self::Square),
            ("triangle", Self::Triangle),
            ("diamond", Self::Diamond),
            ("cross", Self::Cross),
            ("plus", Self::Plus),
            ("none", Self::None),
        ];
        let shorthand = ["o", "s", "^", "d", "x", "+"]
            .iter()
            .position(|form| *form == name);
        shorthand.map_or_else(|| choose("marker", name, &choices), |at| Ok(choices[at].1))
    }
}

/// Where the legend goes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Legend {
    /// Wherever it is clear of the data, outside the axes if need be.
    #[default]
    Auto,
    /// In that corner, whatever it covers.
    TopLeft,
    /// In that corner, whatever it covers.
    TopRight,
    /// In that corner, whatever it covers.
    BottomLeft,
    /// In that corner, whatever it covers.
    BottomRight,
    /// Outside the axes, to their right.
    Right,
    /// Outside the axes, above them.
    Above,
    /// Nowhere.
    None,
}

impl FromStr for Legend {
    type Err = PlotError;

    fn from_str(name: &str) -> Result<Self, PlotError> {
        let choices = [
            ("auto", Self::Auto),
            ("top left", Self::TopLeft),
            ("top right", Self::TopRight),
            ("bottom left", Self::BottomLeft),
            ("bottom right", Self::BottomRight),
            ("right", Self::Right),
            ("above", Self::Above),
            ("none", Self::None),
        ];
        choose("place for a legend", name, &choices)
    }
}
