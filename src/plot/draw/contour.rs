//! The outlines of the regions where a field is above a threshold (marching squares).

use std::collections::BTreeMap;

use ndarray::Array2;

use super::geometry::towards;
use crate::plot::chart::Point;

/// A node of the grid, counted from a border that lies outside every region and so closes it.
type Node = [usize; 2];

/// Closed rings, with holes running the other way round. `place` puts a node on the page.
pub fn regions_above(
    values: &Array2<f64>,
    threshold: f64,
    place: impl Fn(Node) -> Point,
) -> Vec<Vec<Point>> {
    let value = |[i, j]: Node| {
        values
            .get([i.wrapping_sub(1), j.wrapping_sub(1)])
            .copied()
            .filter(|value| value.is_finite())
    };
    let is_inside = |node: Node| value(node).is_some_and(|value| value >= threshold);
    // A crossing is named by the nodes inside and outside it, and leads to the next on its ring.
    let mut next: BTreeMap<[Node; 2], [Node; 2]> = BTreeMap::new();
    for i in 0..=values.nrows() {
        for j in 0..=values.ncols() {
            let corners = [[i, j], [i + 1, j], [i + 1, j + 1], [i, j + 1]];
            let inside = corners.map(is_inside);
            for exit in (0..4).filter(|at| inside[*at] && !inside[(at + 1) % 4]) {
                let mut entry = exit;
                while inside[(entry + 3) % 4] {
                    entry = (entry + 3) % 4;
                }
                next.insert(
                    [corners[exit], corners[(exit + 1) % 4]],
                    [corners[entry], corners[(entry + 3) % 4]],
                );
            }
        }
    }
    let position = |[inner, outer]: [Node; 2]| {
        let place = |[i, j]: Node| place([i - 1, j - 1]);
        match (value(inner), value(outer)) {
            (Some(high), Some(low)) => towards(
                place(inner),
                place(outer),
                (high - threshold) / (high - low),
            ),
            _ => place(inner),
        }
    };
    let mut rings = Vec::new();
    while let Some((start, mut crossing)) = next.pop_first() {
        let mut ring = vec![position(start)];
        while let Some(following) = next.remove(&crossing) {
            ring.push(position(crossing));
            crossing = following;
        }
        rings.push(ring);
    }
    rings
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_hole_takes_its_area_from_the_region_around_it() {
        let distances =
            Array2::from_shape_fn((41, 41), |(i, j)| (i as f64 - 20.0).hypot(j as f64 - 20.0));
        let rings = regions_above(&distances, 10.0, |node| node.map(|at| at as f64));
        let area = |ring: &Vec<Point>| -> f64 {
            let sides = ring.iter().zip(ring.iter().cycle().skip(1));
            sides.map(|(a, b)| (a[0] * b[1] - a[1] * b[0]) / 2.0).sum()
        };
        let total = rings.iter().map(area).sum::<f64>().abs();
        assert_eq!(rings.len(), 2);
        assert!(
            (total - (1600.0 - 100.0 * std::f64::consts::PI)).abs() < 1.0,
            "{total}"
        );
    }
}
