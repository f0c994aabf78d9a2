//! Which parts of a frame the data cover, so that legends and notes can keep clear of them.

use super::geometry::{Rect, distance, towards};
use crate::plot::chart::Point;

/// Squares along the frame's longer side.
const RESOLUTION: f64 = 200.0;

#[derive(Clone)]
pub struct Space {
    frame: Rect,
    square: f64,
    columns: usize,
    taken: Vec<bool>,
}

impl Space {
    pub fn new(frame: Rect) -> Self {
        let square = frame.width().max(frame.height()) / RESOLUTION;
        let [columns, rows] =
            [frame.width(), frame.height()].map(|side| (side / square) as usize + 1);
        Self {
            frame,
            square,
            columns,
            taken: vec![false; columns * rows],
        }
    }

    fn square_of(&self, point: Point) -> [usize; 2] {
        let [x, y] = self.frame.hold(point);
        [x - self.frame.left, y - self.frame.top].map(|offset| (offset / self.square) as usize)
    }

    /// The squares under `rect`, row by row.
    fn rows(&self, rect: Rect) -> impl Iterator<Item = std::ops::RangeInclusive<usize>> + use<> {
        let [left, top] = self.square_of([rect.left, rect.top]);
        let [right, bottom] = self.square_of([rect.right, rect.bottom]);
        let columns = self.columns;
        (top..=bottom).map(move |row| row * columns + left..=row * columns + right)
    }

    pub fn take(&mut self, rect: Rect) {
        for row in self.rows(rect) {
            self.taken[row].fill(true);
        }
    }

    pub fn take_line(&mut self, line: &[Point]) {
        for pair in line.windows(2) {
            let steps = (distance(pair[0], pair[1]) / self.square).ceil().max(1.0);
            for step in 0..=steps as usize {
                let [column, row] = self.square_of(towards(pair[0], pair[1], step as f64 / steps));
                self.taken[row * self.columns + column] = true;
            }
        }
    }

    /// Takes the inside of a polygon that each vertical line crosses once.
    pub fn take_band(&mut self, ring: &[Point]) {
        let mut edge = Self::new(self.frame);
        edge.take_line(ring);
        edge.take_line(&[ring[ring.len() - 1], ring[0]]);
        for column in 0..self.columns {
            let squares = || {
                (column..edge.taken.len())
                    .step_by(edge.columns)
                    .filter(|at| edge.taken[*at])
            };
            if let (Some(first), Some(last)) = (squares().next(), squares().next_back()) {
                (first..=last)
                    .step_by(self.columns)
                    .for_each(|at| self.taken[at] = true);
            }
        }
    }

    /// How many squares under `rect` are taken.
    pub fn crowding(&self, rect: Rect) -> usize {
        self.rows(rect)
            .map(|row| self.taken[row].iter().filter(|taken| **taken).count())
            .sum()
    }
}
