//! Elements in s, made by repeated halving, and the two integrals that the equations take over them.
//!
//! Borders divide the tissue into regions. They move with the material, so an edge in a carried field
//! stays on one. Most tissues have one region.

use super::numeric::{Lanes, Matrix, Polynomial, basis, vectorised};
use super::tuning::{NARROWEST, STEEPEST_GRADE};

/// A quantity that varies continuously through an element.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Continuous {
    pub(crate) inner: f64,
    pub(crate) nodes: Lanes,
    pub(crate) outer: f64,
}

/// How a vector is laid out: numbers for the whole tissue, then blocks of nodal values for each element.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Shape {
    pub(crate) head: usize,
    pub(crate) blocks: usize,
}

impl Shape {
    #[inline(always)]
    pub(crate) fn row(self, place: usize, block: usize) -> usize {
        self.head + place * self.blocks + block
    }

    pub(crate) fn len(self, elements: usize) -> usize {
        self.row(elements, 0)
    }

    /// One block of `vector`, element by element.
    #[inline(always)]
    pub(crate) fn block_mut(
        self,
        vector: &mut [Lanes],
        block: usize,
    ) -> impl Iterator<Item = &mut Lanes> {
        vector[self.row(0, block)..].iter_mut().step_by(self.blocks)
    }

    /// The greatest magnitude in one block of `vector`.
    #[inline(always)]
    pub(crate) fn peak(self, vector: &[Lanes], block: usize) -> f64 {
        let elements = vector[self.row(0, block)..].chunks(self.blocks);
        Lanes::peak_of(elements.map(|rows| &rows[0]))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Element {
    pub(crate) low: f64,
    pub(crate) high: f64,
    pub(crate) s: Lanes,
    /// Whether its inner and its outer end lie on a border.
    pub(crate) at_border: [bool; 2],
    /// The weights of the nodal values in the mean at each node, and at the outer end.
    pub(crate) mean: Matrix,
    pub(crate) outer_mean: Lanes,
    pub(crate) width_over_s: Lanes,
}

impl Element {
    fn new(low: f64, high: f64, borders: &[f64], dimension: u32) -> Self {
        let (basis, width) = (basis(), high - low);
        let s = basis.nodes * width + low;
        let power = |s: Lanes| if dimension == 3 { s * s } else { s };
        // d s^(d−1) ds, as a polynomial in the element's own coordinate.
        let density = match dimension {
            3 => [low * low, 2.0 * low * width, width * width].map(|term| 3.0 * width * term),
            _ => [low, width, 0.0].map(|term| 2.0 * width * term),
        };
        let per_mass = 1.0 / (power(s) * s);
        let [m0, m1, m2] = &basis.moments;
        Self {
            low,
            high,
            s,
            at_border: [low, high].map(|end| borders.contains(&end)),
            mean: Matrix::from_columns(|j| {
                (m0.0[j] * density[0] + m1.0[j] * density[1] + m2.0[j] * density[2]) * per_mass
            }),
            outer_mean: basis.weights
                * power(s)
                * (f64::from(dimension) * width / high.powi(dimension as i32)),
            width_over_s: width / s,
        }
    }

    #[inline(always)]
    pub(crate) fn width(&self) -> f64 {
        self.high - self.low
    }

    /// The mean of `values` by mass over everything further in, given that mean at the inner end.
    #[inline(always)]
    pub(crate) fn mean(&self, inner: f64, values: Lanes) -> Continuous {
        let excess = values - inner;
        Continuous {
            inner,
            nodes: self.mean.times(excess) + inner,
            outer: self.outer_mean.dot(excess) + inner,
        }
    }

    /// The same at the outer end alone.
    #[inline(always)]
    pub(crate) fn outer_mean(&self, inner: f64, values: Lanes) -> f64 {
        self.outer_mean.dot(values - inner) + inner
    }

    /// `outer` + ∫ values/s ds, from each place to the outer end.
    #[inline(always)]
    pub(crate) fn inwards(&self, outer: f64, values: Lanes) -> Continuous {
        let integrand = values * self.width_over_s;
        Continuous {
            inner: basis().weights.dot(integrand) + outer,
            nodes: basis().remainder.times(integrand) + outer,
            outer,
        }
    }

    /// Whether rounding would swamp the halves of an element with these edges.
    pub(crate) fn is_narrowest(low: f64, high: f64) -> bool {
        high - low <= NARROWEST * high
    }

    pub(crate) fn can_split(&self) -> bool {
        self.high > 1e-18 && !Self::is_narrowest(self.low, self.high)
    }
}

/// What to do with one element.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Remesh {
    Keep,
    Split,
    /// Join it with the next, whose own entry is then ignored.
    Join,
}

#[derive(Clone, Debug)]
pub(crate) struct Mesh {
    pub(crate) elements: Vec<Element>,
    /// The ends of each region, from the centre or the hole to the surface.
    pub(crate) borders: Vec<f64>,
    /// How far through each region its first two elements meet.
    middle: f64,
    pub(crate) dimension: u32,
}

impl Mesh {
    /// Two elements for each region.
    pub(crate) fn new(borders: &[f64], middle: f64, dimension: u32) -> Self {
        let starts = |pair: &[f64]| [pair[0], pair[0] + middle * (pair[1] - pair[0])];
        let edges: Vec<f64> = borders.windows(2).flat_map(starts).chain([1.0]).collect();
        Self::with_edges(&edges, borders, middle, dimension)
    }

    /// The mesh with these edges, which are those of [`Self::new`] halved any number of times.
    pub(crate) fn with_edges(edges: &[f64], borders: &[f64], middle: f64, dimension: u32) -> Self {
        let element = |pair: &[f64]| Element::new(pair[0], pair[1], borders, dimension);
        Self {
            elements: edges.windows(2).map(element).collect(),
            borders: borders.to_vec(),
            middle,
            dimension,
        }
    }

    /// Takes these edges, unless it has them already.
    pub(crate) fn set_edges(&mut self, edges: &[f64]) {
        let lows = self.elements.iter().map(|element| &element.low);
        if !lows.eq(&edges[..edges.len() - 1]) {
            *self = Self::with_edges(edges, &self.borders, self.middle, self.dimension);
        }
    }

    /// This mesh, halved until it is about as fine everywhere as one with the `other` edges.
    pub(crate) fn refined_to(mut self, other: &[f64]) -> Self {
        loop {
            let action = |new: &Element| {
                let mut overlapping = other
                    .windows(2)
                    .filter(|old| old[0] < new.high && new.low < old[1]);
                let is_coarse = overlapping.any(|old| 2.2 * (old[1] - old[0]) < new.width());
                match is_coarse && new.can_split() {
                    true => Remesh::Split,
                    false => Remesh::Keep,
                }
            };
            let plan: Vec<Remesh> = self.elements.iter().map(action).collect();
            if !plan.contains(&Remesh::Split) {
                return self;
            }
            self.apply(&plan);
        }
    }

    /// Whether the element at `place` and the next are the two halves of one.
    pub(crate) fn is_lower_half(&self, place: usize) -> bool {
        let (own, next) = (&self.elements[place], &self.elements[place + 1]);
        let region = self.borders[1..].partition_point(|border| *border <= own.low);
        let (first, last) = (self.borders[region], self.borders[region + 1]);
        let middle = first + self.middle * (last - first);
        let (start, length) = match own.low < middle {
            true => (first, middle - first),
            false => (middle, last - middle),
        };
        let [parts, next_parts] = [own, next].map(|e| (length / e.width()).log2().round().exp2());
        let position = ((own.low - start) / length * parts).round();
        parts > 1.0 && parts == next_parts && position % 2.0 == 0.0
    }

    pub(crate) fn edges(&self) -> Vec<f64> {
        self.elements
            .iter()
            .map(|element| element.low)
            .chain([1.0])
            .collect()
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.elements.len()
    }

    /// The weights of the nodal values in ∫ f d(sᵈ), for the element at `place`.
    #[inline(always)]
    pub(crate) fn masses(&self, place: usize) -> Lanes {
        let element = &self.elements[place];
        element.outer_mean * element.high.powi(self.dimension as i32)
    }

    /// Whether the elements from `first` to `last` are together so much wider than a neighbour that a
    /// front could pass in from it unseen by any node.
    #[inline(always)]
    pub(crate) fn dwarfs_neighbour(&self, first: usize, last: usize) -> bool {
        let width = self.elements[last].high - self.elements[first].low;
        let is_dwarfed = |place: usize| {
            self.elements
                .get(place)
                .is_some_and(|other| STEEPEST_GRADE * other.width() < width)
        };
        is_dwarfed(first.wrapping_sub(1)) || is_dwarfed(last + 1)
    }

    /// Each entry of `plan` that counts, with the place of its element.
    pub(crate) fn actions(plan: &[Remesh]) -> impl Iterator<Item = (usize, Remesh)> {
        let mut skip = false;
        plan.iter().copied().enumerate().filter(move |(_, action)| {
            let counts = !skip;
            skip = counts && *action == Remesh::Join;
            counts
        })
    }

    pub(crate) fn apply(&mut self, plan: &[Remesh]) {
        let mut elements = Vec::with_capacity(self.len() + 4);
        for (place, action) in Self::actions(plan) {
            let old = &self.elements[place];
            let middle = 0.5 * (old.low + old.high);
            let new = |low: f64, high: f64| Element::new(low, high, &self.borders, self.dimension);
            match action {
                Remesh::Keep => elements.push(old.clone()),
                Remesh::Split => elements.extend([new(old.low, middle), new(middle, old.high)]),
                Remesh::Join => elements.push(new(old.low, self.elements[place + 1].high)),
            }
        }
        self.elements = elements;
    }

    /// Moves a vector onto the mesh that `plan` makes.
    pub(crate) fn transfer(plan: &[Remesh], shape: Shape, unknowns: &mut Vec<Lanes>) {
        let mut moved = Vec::with_capacity(unknowns.len() + 4 * shape.blocks);
        moved.extend(&unknowns[..shape.head]);
        let old = |place: usize| &unknowns[shape.row(place, 0)..][..shape.blocks];
        for (place, action) in Self::actions(plan) {
            match action {
                Remesh::Keep => moved.extend(old(place)),
                Remesh::Split => {
                    for half in &basis().halves {
                        moved.extend(
                            old(place)
                                .iter()
                                .map(|values| half.times(*values - values[0]) + values[0]),
                        );
                    }
                }
                Remesh::Join => moved.extend(
                    old(place)
                        .iter()
                        .zip(old(place + 1))
                        .map(|(a, b)| Self::joined(*a, *b)),
                ),
            }
        }
        *unknowns = moved;
    }

    /// The least-squares polynomial through two halves.
    pub(crate) fn joined(lower: Lanes, upper: Lanes) -> Lanes {
        basis().joins[0].times(lower - lower[0])
            + basis().joins[1].times(upper - lower[0])
            + lower[0]
    }

    /// A profile on a mesh with these `edges`, at the increasing places `s`.
    pub(crate) fn read(edges: &[f64], profile: impl Fn(usize) -> Lanes, s: Lanes) -> Lanes {
        let holder = |s: f64| edges[1..edges.len() - 1].partition_point(|edge| *edge <= s);
        let mut values = Lanes::ZERO;
        for place in holder(s[0])..=holder(s[7]) {
            let (low, high) = (edges[place], edges[place + 1]);
            let (own, x) = (profile(place), (s - low) / (high - low));
            let here = vectorised(
                #[inline(always)]
                || Polynomial::through(own).at(x),
            );
            values = Lanes::from_fn(|i| if s[i] >= low { here[i] } else { values[i] });
        }
        values
    }
}
