//! The legend: its entries, its shape, and a place for it that is clear of the data.

use std::collections::HashMap;

use super::canvas::{Canvas, Font, SMALL};
use super::geometry::Rect;
use super::series::{Look, Shapes};
use super::space::Space;
use super::typeset::{elided, plain, width};
use crate::plot::chart::{Chart, Mark, Point};
use crate::plot::{Dash, Legend, Marker};

const ROW: f64 = 16.5;
const SAMPLE: f64 = 24.0;
const GAP: f64 = 6.0;
const COLUMN_GAP: f64 = 12.0;
/// The distance kept from the frame, which also clears its ticks.
const INSET: f64 = 8.0;
const MOST_COLUMNS: usize = 8;
const MOST_ENTRIES: usize = 100;

/// A name, and the layers that have it.
pub type Entry = (String, Vec<usize>);

pub fn entries(chart: &Chart) -> Vec<Entry> {
    let (mut entries, mut places) = (Vec::<Entry>::new(), HashMap::new());
    for (place, layer) in chart.layers.iter().enumerate() {
        let count = entries.len();
        let is_listed = layer.mark.is_series() || matches!(*layer.mark, Mark::Span(_));
        if let Some(name) = layer
            .style
            .name()
            .filter(|_| is_listed && chart.legend != Legend::None)
        {
            match entries.get_mut(*places.entry(plain(name)).or_insert(count)) {
                Some((_, layers)) => layers.push(place),
                None => entries.push((name.to_owned(), vec![place])),
            }
        }
    }
    entries
}

/// Entries set out in columns.
#[derive(Clone)]
pub struct LegendBox {
    /// Each with its offset from the top left corner.
    entries: Vec<(Point, Entry)>,
    pub size: [f64; 2],
    /// How many entries it only counts.
    pub left_out: usize,
}

impl LegendBox {
    /// At most `columns` columns within `room`. What cannot fit is cut short or counted.
    pub fn new(entries: &[Entry], columns: usize, room: [f64; 2]) -> Self {
        let capacity = (columns * ((room[1] / ROW) as usize).max(1)).min(MOST_ENTRIES);
        let mut shown = entries[..entries.len().min(capacity)].to_vec();
        let mut left_out = 0;
        if entries.len() > capacity {
            left_out = entries.len() + 1 - capacity;
            shown[capacity - 1] = (format!("and {left_out} more"), Vec::new());
        }
        let rows = shown.len().div_ceil(columns).max(1);
        let (mut placed, mut left) = (Vec::new(), 0.0);
        for column in shown.chunks(rows) {
            let mut widest: f64 = 0.0;
            for (row, (name, layers)) in column.iter().enumerate() {
                let name = elided(name, SMALL, room[0] - SAMPLE - GAP);
                widest = widest.max(width(&name, SMALL));
                placed.push(([left, row as f64 * ROW], (name, layers.clone())));
            }
            left += SAMPLE + GAP + widest + COLUMN_GAP;
        }
        Self {
            entries: placed,
            left_out,
            size: [left - COLUMN_GAP, rows as f64 * ROW],
        }
    }

    /// As few rows as the width of `room` allows.
    pub fn flat(entries: &[Entry], room: [f64; 2]) -> Self {
        let boxes = (2..=entries.len().min(MOST_COLUMNS))
            .rev()
            .map(|columns| Self::new(entries, columns, room));
        let mut fitting = boxes.filter(|legend| legend.size[0] <= room[0]);
        fitting
            .next()
            .unwrap_or_else(|| Self::new(entries, 1, room))
    }

    /// As few columns as hold every entry in `room`, or else as many as fit.
    pub fn tall(entries: &[Entry], room: [f64; 2]) -> Self {
        let boxes = (1..=MOST_COLUMNS).map(|columns| Self::new(entries, columns, room));
        let mut fitting = boxes.filter(|legend| legend.size[0] <= room[0]);
        let whole = fitting.find(|legend| legend.left_out == 0);
        whole.unwrap_or_else(|| Self::flat(entries, room))
    }

    /// The box in a corner of `frame`, or between corners, by its fractions across and down.
    pub fn within(&self, frame: Rect, [across, down]: [f64; 2]) -> Rect {
        let room = frame.grown(-INSET);
        let left = room.left + across * (room.width() - self.size[0]);
        Rect::new(
            [left, room.top + down * (room.height() - self.size[1])],
            self.size,
        )
    }

    pub fn draw(&self, corner: Point, chart: &Chart, looks: &[Look], canvas: &Canvas) {
        for (offset, (name, layers)) in &self.entries {
            let [left, y] = [corner[0] + offset[0], corner[1] + offset[1] + ROW / 2.0];
            for &layer in layers.iter().take(4) {
                let look = Look {
                    size: looks[layer].size.clamp(5.0, 10.0),
                    ..looks[layer]
                };
                sample(&chart.layers[layer].mark, &look, [left, y]).draw(&look, canvas);
            }
            canvas.text(name, [left + SAMPLE + GAP, y], Font::left(SMALL));
        }
    }
}

fn sample(mark: &Mark, look: &Look, [left, y]: Point) -> Shapes {
    let (mut shapes, middle) = (Shapes::default(), left + SAMPLE / 2.0);
    match mark {
        Mark::Band(_) | Mark::Span(_) => shapes
            .areas
            .push(Rect::new([left, y - 5.5], [SAMPLE, 11.0]).corners()),
        Mark::Bars(_) => shapes.bars.push(vec![[middle, y - 6.5], [middle, y + 6.5]]),
        _ => {}
    }
    if look.pen.dash != Dash::None {
        shapes.lines.push(vec![[left, y], [left + SAMPLE, y]]);
    }
    if look.marker != Marker::None {
        shapes.markers.push([middle, y]);
    }
    shapes
}

/// A shape and a place within `frame` that cover nothing: corners first, then edges.
pub fn clear_place(entries: &[Entry], frame: Rect, space: &Space) -> Option<(LegendBox, Rect)> {
    let corners = [[1.0, 0.0], [0.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
    let along = [0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8, 0.1, 0.9];
    let edges = along
        .into_iter()
        .flat_map(|at| [[1.0, at], [0.0, at], [at, 0.0], [at, 1.0]]);
    let places: Vec<[f64; 2]> = corners.into_iter().chain(edges).collect();
    (1..=entries.len().min(4)).find_map(|columns| {
        let legend = LegendBox::new(entries, columns, [f64::INFINITY, ROW * MOST_ENTRIES as f64]);
        let is_clear = |rect: &Rect| {
            frame.grown(0.1 - INSET).encloses(*rect) && space.crowding(rect.grown(3.0)) == 0
        };
        let rect = places
            .iter()
            .map(|place| legend.within(frame, *place))
            .find(is_clear)?;
        Some((legend, rect))
    })
}
