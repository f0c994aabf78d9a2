//! From data to places on the page.

use super::geometry::Rect;
use crate::plot::chart::{Axis, Chart, Mark, Point};

/// Beyond this, differences of values would overflow.
const LARGEST: f64 = 1e300;
/// A smaller spread, relative to the values, is rounding, and is drawn as a constant.
const FLAT: f64 = 1e-10;
/// The part of an axis left free beyond the data.
const PADDING: f64 = 0.05;

/// An axis with its ends settled. They are logarithms on a log axis, and may be in either order.
#[derive(Clone, Copy, Debug)]
pub struct Scale {
    pub ends: [f64; 2],
    pub is_log: bool,
}

/// `value` in the axis's own measure. It is not finite if the axis cannot show it.
pub fn measure(value: f64, is_log: bool) -> f64 {
    match value {
        _ if value.abs() > LARGEST => value * f64::INFINITY,
        _ if is_log => value.max(0.0).log10() + 0.0 * value,
        _ => value,
    }
}

impl Scale {
    /// How far along the axis `value` lies. It is infinite for a value off either end of any axis.
    pub fn fraction(self, value: f64) -> f64 {
        self.fraction_of_measure(measure(value, self.is_log))
    }

    pub fn fraction_of_measure(self, measure: f64) -> f64 {
        let fraction = (measure - self.ends[0]) / (self.ends[1] - self.ends[0]);
        if measure.is_finite() {
            fraction.clamp(-1e9, 1e9)
        } else {
            fraction
        }
    }

    pub fn measure_at(self, fraction: f64) -> f64 {
        self.ends[0] + (self.ends[1] - self.ends[0]) * fraction
    }

    /// The ends in increasing order.
    pub fn range(self) -> [f64; 2] {
        [
            self.ends[0].min(self.ends[1]),
            self.ends[0].max(self.ends[1]),
        ]
    }
}

/// The range of the values on one axis.
#[derive(Clone, Copy)]
pub struct Extent {
    is_log: bool,
    /// Values that may touch the frame, and values that need room around them.
    tight: [f64; 2],
    loose: [f64; 2],
}

impl Extent {
    pub fn new(axis: &Axis) -> Self {
        let nothing = [f64::INFINITY, f64::NEG_INFINITY];
        Self {
            is_log: axis.is_log,
            tight: nothing,
            loose: nothing,
        }
    }

    pub fn add(&mut self, value: f64, needs_room: bool) {
        self.add_measure(measure(value, self.is_log), needs_room);
    }

    fn add_measure(&mut self, measure: f64, needs_room: bool) {
        let range = if needs_room {
            &mut self.loose
        } else {
            &mut self.tight
        };
        if measure.is_finite() {
            *range = [range[0].min(measure), range[1].max(measure)];
        }
    }

    fn range(self) -> [f64; 2] {
        [
            self.tight[0].min(self.loose[0]),
            self.tight[1].max(self.loose[1]),
        ]
    }

    pub fn is_empty(self) -> bool {
        self.range()[0].is_infinite()
    }

    pub fn scale(self, axis: &Axis) -> Scale {
        let [low, high] = if self.is_empty() {
            [0.0, 1.0]
        } else {
            self.range()
        };
        let room = PADDING * (high - low);
        let padded = [
            low.min(self.loose[0] - room),
            high.max(self.loose[1] + room),
        ];
        let limits = axis
            .limits
            .map(|limit| limit.map(|limit| measure(limit, self.is_log)));
        let spread = |centre: f64| match centre.abs() {
            _ if self.is_log => 0.5,
            size if size < 1.0 / LARGEST * 1e20 => 1.0,
            size => 0.1 * size,
        };
        let is_flat = |[from, to]: [f64; 2]| {
            let size = from
                .abs()
                .max(to.abs())
                .max(if self.is_log { 1.0 } else { 1e-280 });
            to - from <= FLAT * size
        };
        let ends = match limits {
            [Some(from), Some(to)] if !is_flat([from.min(to), from.max(to)]) => [from, to],
            [Some(from), Some(_)] => [from - spread(from), from + spread(from)],
            [Some(from), None] if is_flat([from, padded[1]]) => [from, from + spread(from)],
            [Some(from), None] => [
                from,
                padded[1] + self.room_beyond(1, padded[1] - from, room),
            ],
            [None, Some(to)] if is_flat([padded[0], to]) => [to - spread(to), to],
            [None, Some(to)] => [padded[0] - self.room_beyond(0, to - padded[0], room), to],
            [None, None] if is_flat([low, high]) => [low - spread(low), low + spread(low)],
            [None, None] => padded,
        };
        Scale {
            ends,
            is_log: self.is_log,
        }
    }

    /// The padding still owed at one end, when a limit at the other has lengthened the axis.
    fn room_beyond(self, end: usize, length: f64, given: f64) -> f64 {
        if self.loose[end].is_finite() {
            (PADDING * length - given).max(0.0)
        } else {
            0.0
        }
    }
}

/// The edges between a heat map's cells, in the axis's measure.
pub fn cell_edges(centres: &[f64], is_log: bool) -> Vec<f64> {
    let centres: Vec<f64> = centres
        .iter()
        .map(|centre| measure(*centre, is_log))
        .collect();
    let at = |place: Option<usize>| {
        centres
            .get(place?)
            .copied()
            .filter(|centre| centre.is_finite())
    };
    let outer = |centre: f64, inner: Option<f64>, side: f64| {
        centre + side * inner.map_or(0.5, |inner| (centre - inner).abs() / 2.0)
    };
    let edge = |place: usize| match (at(place.checked_sub(1)), at(Some(place))) {
        (Some(before), Some(after)) => before.midpoint(after),
        (Some(before), None) => outer(before, at(place.checked_sub(2)), 1.0),
        (None, Some(after)) => outer(after, at(Some(place + 1)), -1.0),
        (None, None) => f64::NAN,
    };
    (0..=centres.len()).map(edge).collect()
}

/// The ranges of x and y that a chart's data cover.
pub fn extents(chart: &Chart) -> [Extent; 2] {
    let [mut x, mut y] = [&chart.x, &chart.y].map(Extent::new);
    let shows = |axis: &Axis, value: f64| measure(value, axis.is_log).is_finite();
    // Only what lies within the limits of x decides the range of y.
    let in_view = |value: f64| match chart.x.limits {
        [Some(from), Some(to)] => (from.min(to)..=from.max(to)).contains(&value),
        [from, to] => from.is_none_or(|from| value >= from) && to.is_none_or(|to| value <= to),
    };
    let mut beyond_view = y;
    for layer in &chart.layers {
        let mut add = |at: f64, heights: &[f64], needs_room: bool| {
            if shows(&chart.x, at) && heights.iter().any(|height| shows(&chart.y, *height)) {
                x.add(at, needs_room);
                let y = if in_view(at) {
                    &mut y
                } else {
                    &mut beyond_view
                };
                heights.iter().for_each(|height| y.add(*height, true));
            }
        };
        match &*layer.mark {
            Mark::Line(points) | Mark::Curve(points) | Mark::Points(points) => {
                let has_markers =
                    matches!(*layer.mark, Mark::Points(_)) || layer.style.marker.is_some();
                let needs_room = has_markers && !matches!(*layer.mark, Mark::Curve(_));
                points
                    .iter()
                    .for_each(|point| add(point[0], &point[1..], needs_room));
            }
            Mark::Bars(bars) => bars.iter().for_each(|bar| add(bar[0], &bar[1..], true)),
            Mark::Band(edges) => edges
                .iter()
                .for_each(|edge| add(edge[0], &edge[1..], false)),
            Mark::Note(point) => add(point[0], &point[1..], false),
            Mark::Surface(surface) => {
                surface
                    .top
                    .iter()
                    .for_each(|point| add(point[0], &point[1..], false));
                y.add(0.0, false);
            }
            Mark::Cells(cells) if !cells.values.is_empty() => {
                for (extent, centres) in [(&mut x, &cells.x), (&mut y, &cells.y)] {
                    for edge in cell_edges(centres, extent.is_log) {
                        extent.add_measure(edge, false);
                    }
                }
            }
            Mark::Horizontal(height) => y.add(*height, true),
            Mark::Vertical(at) => x.add(*at, true),
            _ => {}
        }
    }
    [x, if y.is_empty() { beyond_view } else { y }]
}

/// A chart's two scales, laid on its frame.
#[derive(Clone, Copy)]
pub struct View {
    pub frame: Rect,
    pub x: Scale,
    pub y: Scale,
}

impl View {
    pub fn at_fractions(&self, across: f64, up: f64) -> Point {
        [
            self.frame.left + across * self.frame.width(),
            self.frame.bottom - up * self.frame.height(),
        ]
    }

    /// Not finite for a point that the axes cannot show.
    pub fn at(&self, [x, y]: Point) -> Point {
        self.at_fractions(self.x.fraction(x), self.y.fraction(y))
    }

    pub fn all(&self, points: &[Point]) -> Vec<Point> {
        points.iter().map(|point| self.at(*point)).collect()
    }

    /// As [`View::at`], but a height off the end of the axis is put far beyond the frame.
    pub fn at_or_beyond(&self, [x, y]: Point) -> Point {
        self.at_fractions(self.x.fraction(x), self.y.fraction(y).clamp(-1e9, 1e9))
    }

    /// The place across the page of `x`, if it is within the frame.
    pub fn across(&self, x: f64) -> Option<f64> {
        let fraction = self.x.fraction(x);
        (-1e-9..=1.0 + 1e-9)
            .contains(&fraction)
            .then(|| self.at_fractions(fraction, 0.0)[0])
    }

    /// The place down the page of `y`, if it is within the frame.
    pub fn down(&self, y: f64) -> Option<f64> {
        let fraction = self.y.fraction(y);
        (-1e-9..=1.0 + 1e-9)
            .contains(&fraction)
            .then(|| self.at_fractions(0.0, fraction)[1])
    }
}
