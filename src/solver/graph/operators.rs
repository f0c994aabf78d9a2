//! The operations that reach from one node to others, each with its derivative.
//!
//! An operator meets the next element only through its links: at most one number that it hands outwards,
//! and one that it hands inwards.

use crate::solver::mesh::{Element, Mesh};
use crate::solver::numeric::{Lanes, Matrix, NODES, Polynomial, basis, turning_points};
use crate::solver::tuning::{DAMPED_WIDTH, DAMPING};

pub(crate) const OUTWARD: usize = 0;
pub(crate) const INWARD: usize = 1;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Operator {
    /// ∫ f d(sᵈ)/sᵈ, from the centre or the hole.
    Mean,
    /// The same, as the polynomial that takes its outer value exactly. With `InwardsWithin` that makes diffusion
    /// a local discontinuous Galerkin method, in which a layer too thin to resolve does not ring through the mesh.
    MeanToEnd,
    /// The plain mean from the last border.
    MeanFromBorder,
    /// The mean over the whole of each region.
    RegionMean,
    /// A value at the surface, plus ∫ f ds/s from there inwards.
    Inwards,
    /// That integral within one element, as the polynomial that takes its inner value exactly. Handing on a
    /// value that the nodes determine stops a sudden change at the surface from ringing through every element.
    InwardsWithin,
    /// The value of f just outside each element, or else one at the surface.
    Outside,
    /// u s ∂f/∂s, where each element takes the value that flows in from its neighbour.
    /// If it crosses borders, zero flows in at the surface.
    Transport {
        crosses_borders: bool,
    },
    /// The greatest value so far, from the centre outwards.
    Greatest,
    /// How far f rises across each node's cell, and its value in the middle of that.
    CellRise,
    CellMiddle,
}

/// The values of a node in each element.
#[derive(Clone, Copy)]
pub(super) struct Operand<'a> {
    pub(super) values: &'a [Lanes],
    pub(super) mask: usize,
}

impl Operand<'_> {
    #[inline(always)]
    pub(super) fn at(self, place: usize) -> Lanes {
        self.values[place & self.mask]
    }
}

/// The derivative of what an element hands on: in f, and in the two links that enter it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Handed {
    pub(crate) weights: Lanes,
    pub(crate) by_link: [f64; 2],
}

/// The derivative of an operator in one element, but for its matrices.
#[derive(Clone, Copy, Default)]
pub(super) struct Linked {
    pub(super) by_link: [Lanes; 2],
    pub(super) handed: [Handed; 2],
}

/// How a profile is carried through one element.
struct Flow {
    /// u s per unit of the width, and how fast material enters at each end.
    speed: Lanes,
    inflow: [f64; 2],
    damping: f64,
    /// The excess of f at each end over the neighbour's.
    steps: [f64; 2],
}

impl Flow {
    #[inline(always)]
    fn new(mesh: &Mesh, place: usize, [f, u]: [Operand<'_>; 2], crosses_borders: bool) -> Self {
        let (element, ends, own) = (&mesh.elements[place], &basis().ends, f.at(place));
        let speed = u.at(place) * element.s * (1.0 / element.width());
        // No flow crosses the surface, so the element there needs no damping, and would keep its errors for good.
        let is_damped = element.width() < DAMPED_WIDTH && element.high < 1.0;
        let mut flow = Self {
            speed,
            inflow: [0.0; 2],
            damping: f64::from(is_damped) * DAMPING * speed.peak(),
            steps: [0.0; 2],
        };
        for (end, beside) in [place.wrapping_sub(1), place + 1].into_iter().enumerate() {
            if beside < mesh.len() && (crosses_borders || !element.at_border[end]) {
                let inflow = Self::facing(element, end) * ends[end].dot(u.at(place));
                if inflow > 0.0 {
                    flow.inflow[end] = inflow;
                    flow.steps[end] =
                        ends[end].dot(own - own[0]) - ends[1 - end].dot(f.at(beside) - own[0]);
                }
            }
        }
        if crosses_borders && place + 1 == mesh.len() {
            flow.inflow[1] = (Self::facing(element, 1) * ends[1].dot(u.at(place))).max(0.0);
            flow.steps[1] = f64::from(flow.inflow[1] > 0.0) * ends[1].dot(f.at(place));
        }
        flow
    }

    /// The inflow at one end for a unit of u.
    #[inline(always)]
    fn facing(element: &Element, end: usize) -> f64 {
        [element.low, -element.high][end] / element.width()
    }
}

/// Each node's share in the greatest value of the polynomial through `values`.
fn at_greatest(values: Lanes) -> Lanes {
    let highest = |values: Lanes| {
        let lanes = (0..NODES).rev();
        let best = lanes.max_by(|a, b| values[*a].total_cmp(&values[*b]));
        best.unwrap_or_default()
    };
    // Across a jump the polynomial overshoots, and only its nodes mean anything.
    let rises = values - values[0];
    if basis().tail(rises) >= 0.01 * rises.peak() {
        return Lanes::unit(highest(values));
    }
    let (mut x, _) = turning_points(values);
    (x[NODES - 2], x[NODES - 1]) = (0.0, 1.0);
    let best = highest(Polynomial::through(values).at(x));
    basis().cardinals(x).transposed().0[best]
}

/// ∫ d(sᵈ) over the region that ends with the element at `last`.
fn region_mass(mesh: &Mesh, last: usize) -> f64 {
    let elements = &mesh.elements[..=last];
    let first = elements.iter().rposition(|element| element.at_border[0]);
    let places = first.unwrap_or_default()..=last;
    places.map(|place| mesh.masses(place).sum()).sum()
}

impl Operator {
    /// Whether it hands a number outwards, and one inwards.
    pub(super) fn links(self) -> [bool; 2] {
        match self {
            Self::Mean | Self::MeanToEnd | Self::MeanFromBorder | Self::Greatest => [true, false],
            Self::Inwards | Self::Outside => [false, true],
            Self::RegionMean | Self::Transport { .. } => [true, true],
            Self::InwardsWithin | Self::CellRise | Self::CellMiddle => [false, false],
        }
    }

    /// Whether its second operand is the number that enters at the surface.
    pub(super) fn has_boundary(self) -> bool {
        matches!(self, Self::Inwards | Self::Outside)
    }

    #[inline(always)]
    fn starts_afresh(self, mesh: &Mesh, place: usize) -> bool {
        place == 0
            || !matches!(self, Self::Mean | Self::MeanToEnd) && mesh.elements[place].at_border[0]
    }

    /// Puts its values for each element in `values`, and those at the edges in `edges`.
    #[inline(always)]
    pub(super) fn apply(
        self,
        mesh: &Mesh,
        [f, other]: [Operand<'_>; 2],
        values: &mut [Lanes],
        edges: &mut [f64],
    ) {
        let (basis, count) = (basis(), mesh.len());
        let each = mesh.elements.iter().zip(values).enumerate();
        match self {
            Self::Mean | Self::MeanToEnd | Self::MeanFromBorder => {
                for (place, (element, values)) in each {
                    if self.starts_afresh(mesh, place) {
                        // Starting from the first value keeps a uniform profile exactly uniform.
                        edges[place] = f64::from(element.low == 0.0) * f.at(0)[0];
                    }
                    let mean = element.mean(edges[place], f.at(place));
                    (*values, edges[place + 1]) = (mean.nodes, mean.outer);
                    if self == Self::MeanToEnd {
                        *values += basis.top * basis.ends[1].dot(mean.outer - mean.nodes);
                    }
                }
            }
            Self::RegionMean => {
                let (mut first, mut total) = (0, 0.0);
                for (place, element) in mesh.elements.iter().enumerate() {
                    total += mesh.masses(place).dot(f.at(place) - f.at(first)[0]);
                    if element.at_border[1] {
                        let mean = f.at(first)[0] + total / region_mass(mesh, place);
                        edges[first..=place].fill(mean);
                        (first, total) = (place + 1, 0.0);
                    }
                }
                each.for_each(|(place, (_, values))| *values = Lanes::splat(edges[place]));
            }
            Self::Inwards => {
                edges[count] = other.at(0)[0];
                for (place, (element, values)) in each.rev() {
                    let integral = element.inwards(edges[place + 1], f.at(place));
                    (*values, edges[place]) = (integral.nodes, integral.inner);
                }
            }
            Self::Outside => {
                edges[count] = other.at(0)[0];
                for (place, (_, values)) in each.rev() {
                    let own = f.at(place);
                    *values = Lanes::splat(edges[place + 1]);
                    edges[place] = own[0] + basis.ends[0].dot(own - own[0]);
                }
            }
            Self::Transport { crosses_borders } => {
                for (place, (_, values)) in each {
                    let flow = Flow::new(mesh, place, [f, other], crosses_borders);
                    let rises = f.at(place) - f.at(place)[0];
                    *values = flow.speed * basis.derivative.times(rises)
                        + basis.lifts[0] * (flow.inflow[0] * flow.steps[0])
                        + basis.lifts[1] * (flow.inflow[1] * flow.steps[1]);
                    if flow.damping > 0.0 {
                        *values += basis.ripples.times(rises) * flow.damping;
                    }
                }
            }
            Self::Greatest => {
                edges[0] = f64::NEG_INFINITY;
                for (place, (_, values)) in each {
                    let own = at_greatest(f.at(place)).dot(f.at(place));
                    edges[place + 1] = if own > edges[place] || own.is_nan() {
                        own
                    } else {
                        edges[place]
                    };
                    *values = Lanes::ZERO;
                }
            }
            Self::InwardsWithin => {
                for (place, (element, values)) in each {
                    *values = basis
                        .remainder_to_end
                        .times(f.at(place) * element.width_over_s);
                }
            }
            Self::CellRise | Self::CellMiddle => {
                for (place, (_, values)) in each {
                    *values = self.cell_matrix().times(f.at(place));
                }
            }
        }
    }

    #[inline(always)]
    fn cell_matrix(self) -> &'static Matrix {
        match self {
            Self::CellRise => &basis().cell_rises,
            _ => &basis().cell_middles,
        }
    }

    /// Its derivative in the element at `place`. Those in its two operands go in `matrices`.
    #[inline(always)]
    pub(super) fn linearise(
        self,
        (mesh, place): (&Mesh, usize),
        [f, other]: [Operand<'_>; 2],
        edges: &[f64],
        matrices: &mut [Matrix; 2],
    ) -> Linked {
        let (basis, element) = (basis(), &mesh.elements[place]);
        let (mut linked, [own, second]) = (Linked::default(), matrices);
        let [outward, inward] = &mut linked.handed;
        let goes_on = f64::from(!self.starts_afresh(mesh, place));
        match self {
            Self::Mean | Self::MeanToEnd | Self::MeanFromBorder => {
                *own = element.mean;
                if self == Self::MeanToEnd {
                    for (column, outer) in own.0.iter_mut().zip(element.outer_mean.0) {
                        *column += basis.top * (outer - basis.ends[1].dot(*column));
                    }
                }
                linked.by_link[OUTWARD] = (1.0 - own.times(Lanes::ONE)) * goes_on;
                outward.weights = element.outer_mean;
                outward.by_link[OUTWARD] = (1.0 - element.outer_mean.sum()) * goes_on;
            }
            Self::RegionMean => {
                (outward.weights, outward.by_link[OUTWARD]) = (mesh.masses(place), goes_on);
                if element.at_border[1] {
                    let per_mass = 1.0 / region_mass(mesh, place);
                    inward.weights = outward.weights * per_mass;
                    inward.by_link[OUTWARD] = goes_on * per_mass;
                } else {
                    inward.by_link[INWARD] = 1.0;
                }
                *own = Matrix(inward.weights.0.map(Lanes::splat));
                linked.by_link = inward.by_link.map(Lanes::splat);
            }
            Self::Inwards => {
                for (j, column) in own.0.iter_mut().enumerate() {
                    *column = basis.remainder.0[j] * element.width_over_s[j];
                }
                linked.by_link[INWARD] = Lanes::ONE;
                inward.weights = basis.weights * element.width_over_s;
                inward.by_link[INWARD] = 1.0;
            }
            Self::Outside => {
                (*own, inward.weights) = (Matrix::default(), basis.ends[0]);
                linked.by_link[INWARD] = Lanes::ONE;
            }
            Self::Transport { crosses_borders } => {
                let flow = Flow::new(mesh, place, [f, other], crosses_borders);
                let rises = f.at(place) - f.at(place)[0];
                let slope = basis.derivative.times(rises) * element.s * (1.0 / element.width());
                let entering = [
                    basis.lifts[0] * flow.inflow[0],
                    basis.lifts[1] * flow.inflow[1],
                ];
                let met = [
                    basis.lifts[0] * (flow.steps[0] * Flow::facing(element, 0)),
                    basis.lifts[1] * (flow.steps[1] * Flow::facing(element, 1)),
                ];
                for j in 0..NODES {
                    let [inner, outer] = [basis.ends[0][j], basis.ends[1][j]];
                    own.0[j] = flow.speed * basis.derivative.0[j]
                        + basis.ripples.0[j] * flow.damping
                        + (entering[0] * inner + entering[1] * outer);
                    second.0[j] = slope * Lanes::unit(j) + (met[0] * inner + met[1] * outer);
                }
                linked.by_link = [-entering[0], -entering[1]];
                (outward.weights, inward.weights) = (basis.ends[1], basis.ends[0]);
            }
            Self::Greatest => {
                *own = Matrix::default();
                if edges[place + 1] > edges[place] {
                    outward.weights = at_greatest(f.at(place));
                } else {
                    outward.by_link[OUTWARD] = 1.0;
                }
            }
            Self::InwardsWithin => {
                for (j, column) in own.0.iter_mut().enumerate() {
                    *column = basis.remainder_to_end.0[j] * element.width_over_s[j];
                }
            }
            Self::CellRise | Self::CellMiddle => *own = *self.cell_matrix(),
        }
        linked
    }
}
