//! Rectangles, clipping and the thinning of dense lines, all in pixels.

use crate::plot::chart::Point;

/// How far a thinned line may stray from the true one.
const TOLERANCE: f64 = 0.08;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Rect {
    pub left: f64,
    pub top: f64,
    pub right: f64,
    pub bottom: f64,
}

impl Rect {
    pub fn new([left, top]: Point, [width, height]: [f64; 2]) -> Self {
        Self {
            left,
            top,
            right: left + width,
            bottom: top + height,
        }
    }

    pub fn between([x0, y0]: Point, [x1, y1]: Point) -> Self {
        Self {
            left: x0.min(x1),
            top: y0.min(y1),
            right: x0.max(x1),
            bottom: y0.max(y1),
        }
    }

    pub fn width(self) -> f64 {
        self.right - self.left
    }

    pub fn height(self) -> f64 {
        self.bottom - self.top
    }

    pub fn centre(self) -> Point {
        [
            self.left.midpoint(self.right),
            self.top.midpoint(self.bottom),
        ]
    }

    pub fn grown(self, by: f64) -> Self {
        Self {
            left: self.left - by,
            top: self.top - by,
            right: self.right + by,
            bottom: self.bottom + by,
        }
    }

    pub fn contains(self, [x, y]: Point) -> bool {
        (self.left..=self.right).contains(&x) && (self.top..=self.bottom).contains(&y)
    }

    pub fn encloses(self, other: Self) -> bool {
        self.contains([other.left, other.top]) && self.contains([other.right, other.bottom])
    }

    pub fn overlaps(self, other: Self) -> bool {
        self.left < other.right
            && other.left < self.right
            && self.top < other.bottom
            && other.top < self.bottom
    }

    /// The nearest point within it.
    pub fn hold(self, [x, y]: Point) -> Point {
        [
            x.max(self.left).min(self.right),
            y.max(self.top).min(self.bottom),
        ]
    }

    pub fn corners(self) -> Vec<Point> {
        let Self {
            left,
            top,
            right,
            bottom,
        } = self;
        vec![[left, top], [right, top], [right, bottom], [left, bottom]]
    }

    /// Each side as a coordinate, its bound, and the sign of the way in.
    fn sides(self) -> [(usize, f64, f64); 4] {
        [
            (0, self.left, 1.0),
            (0, self.right, -1.0),
            (1, self.top, 1.0),
            (1, self.bottom, -1.0),
        ]
    }
}

pub fn towards(from: Point, to: Point, part: f64) -> Point {
    [0, 1].map(|axis| from[axis] + (to[axis] - from[axis]) * part)
}

pub fn distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

pub fn is_finite(point: &Point) -> bool {
    point[0].is_finite() && point[1].is_finite()
}

/// The thinned pieces of a line that lie within `frame`. It breaks at points that are not finite,
/// and a point with no neighbour is a piece by itself.
pub fn visible_pieces(points: &[Point], frame: Rect) -> Vec<Vec<Point>> {
    let frame = frame.grown(0.01);
    let mut pieces: Vec<Vec<Point>> = Vec::new();
    for unbroken in points.split(|point| !is_finite(point)) {
        if matches!(unbroken, [only] if frame.contains(*only)) {
            pieces.push(unbroken.to_vec());
        }
        let mut is_joined = false;
        for pair in unbroken.windows(2) {
            if let Some([from, to]) = clip_segment(pair[0], pair[1], frame) {
                match pieces.last_mut().filter(|_| is_joined) {
                    Some(piece) => piece.push(to),
                    None => pieces.push(vec![from, to]),
                }
            }
            is_joined = frame.contains(pair[1]);
        }
    }
    pieces.iter().map(|piece| thinned(piece)).collect()
}

fn clip_segment(mut from: Point, mut to: Point, frame: Rect) -> Option<[Point; 2]> {
    for (axis, bound, inward) in frame.sides() {
        let [start, end] = [from, to].map(|point| (point[axis] - bound) * inward);
        match (start < 0.0, end < 0.0) {
            (true, true) => return None,
            (true, false) => from = towards(to, from, end / (end - start)),
            (false, true) => to = towards(from, to, start / (start - end)),
            (false, false) => {}
        }
    }
    Some([from, to])
}

/// The part of a polygon within `frame`, thinned (Sutherland and Hodgman).
pub fn visible_polygon(mut ring: Vec<Point>, frame: Rect) -> Vec<Point> {
    for (axis, bound, inward) in frame.sides() {
        let mut kept = Vec::with_capacity(ring.len());
        for (&from, &to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            let [start, end] = [from, to].map(|point| (point[axis] - bound) * inward);
            if start >= 0.0 {
                kept.push(from);
            }
            if (start < 0.0) != (end < 0.0) {
                kept.push(towards(from, to, start / (start - end)));
            }
        }
        ring = kept;
    }
    thinned(&ring)
}

/// A line that looks the same with fewer points. Spikes survive, however narrow.
fn thinned(points: &[Point]) -> Vec<Point> {
    let column = |point: &Point| (point[0] * 3.0).floor();
    let mut outline = Vec::new();
    for run in points.chunk_by(|a, b| column(a) == column(b)) {
        let by_height = |a: &usize, b: &usize| run[*a][1].total_cmp(&run[*b][1]);
        let (lowest, highest) = (
            (0..run.len()).min_by(by_height),
            (0..run.len()).max_by(by_height),
        );
        let mut places = [0, lowest.unwrap_or(0), highest.unwrap_or(0), run.len() - 1];
        places.sort_unstable();
        outline.extend(places.chunk_by(|a, b| a == b).map(|same| run[same[0]]));
    }
    let mut kept = Vec::new();
    // In stretches, because the worst case is quadratic.
    for stretch in outline.chunks(256) {
        kept.push(stretch[0]);
        if stretch.len() > 1 {
            simplify(stretch, &mut kept);
        }
    }
    kept
}

/// Adds the points after the first that the shape needs (Douglas and Peucker).
fn simplify(points: &[Point], kept: &mut Vec<Point>) {
    let (first, last) = (points[0], points[points.len() - 1]);
    let [dx, dy] = [last[0] - first[0], last[1] - first[1]];
    let length_squared = (dx * dx + dy * dy).max(1e-12);
    let stray_squared = |[x, y]: Point| {
        let along = ((x - first[0]) * dx + (y - first[1]) * dy) / length_squared;
        let near = towards(first, last, along.clamp(0.0, 1.0));
        (x - near[0]).powi(2) + (y - near[1]).powi(2)
    };
    let strays = (1..points.len() - 1).map(|at| (at, stray_squared(points[at])));
    match strays.max_by(|a, b| a.1.total_cmp(&b.1)) {
        Some((at, worst)) if worst > TOLERANCE * TOLERANCE => {
            simplify(&points[..=at], kept);
            simplify(&points[at..], kept);
        }
        _ => kept.push(last),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn frame() -> Rect {
        Rect::new([0.0, 0.0], [100.0, 100.0])
    }

    #[test]
    fn a_dense_line_keeps_its_spike_and_little_else() {
        let mut points: Vec<Point> = (0..=100_000)
            .map(|at| [f64::from(at) / 1e3, 50.0])
            .collect();
        points[41_234][1] = 3.0;
        let pieces = visible_pieces(&points, frame());
        assert!(pieces[0].contains(&[41.234, 3.0]));
        assert!(pieces[0].len() < 20, "{pieces:?}");
    }

    #[test]
    fn a_line_breaks_where_it_leaves_the_frame_or_has_no_value() {
        let points = [
            [0.0, 50.0],
            [20.0, 150.0],
            [40.0, 50.0],
            [50.0, f64::NAN],
            [60.0, 10.0],
        ];
        let pieces = visible_pieces(&points, frame());
        assert_eq!(pieces.iter().map(Vec::len).collect::<Vec<_>>(), [2, 2, 1]);
        assert!(distance(pieces[0][1], [10.0, 100.0]) < 0.02);
        assert!(distance(pieces[1][0], [30.0, 100.0]) < 0.02);
    }
}
