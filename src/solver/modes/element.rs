//! One element's equations as rows of a matrix.
//!
//! What follows the material has values at the Gauss nodes, joined by upwind fluxes as in the round
//! solver. U, V and species are continuous, of one degree more, so that no K is too stiff for them.

use std::sync::LazyLock;

use super::dual::Dual;
use super::equations::{Problem, Statement};
use super::frontal::Front;
use super::point::Shell;
use super::unknowns::{BUMP, Pace};
use crate::solver::numeric::{Lanes, Matrix, NODES, basis};

/// Values, and then slopes in x, of the continuous polynomials. The first is one at the inner end, the
/// last at the outer end, and the rest vanish at both.
pub(super) struct Shapes {
    pub(super) at_nodes: [[Lanes; NODES + 1]; 2],
    /// All but the last, as they weigh the nodes.
    tests: [Matrix; 2],
}

pub(super) static SHAPES: LazyLock<Shapes> = LazyLock::new(|| {
    let x = basis().nodes;
    let mut legendre = vec![Lanes::ONE, x * 2.0 - 1.0];
    for k in 1..NODES {
        let n = k as f64;
        let next = legendre[1] * legendre[k] * (2.0 * n + 1.0) - legendre[k - 1] * n;
        legendre.push(next / (n + 1.0));
    }
    let shape = |k: usize| match k {
        0 => [1.0 - x, -Lanes::ONE],
        NODES => [x, Lanes::ONE],
        _ => [
            (legendre[k + 1] - legendre[k - 1]) / (4 * k + 2) as f64,
            legendre[k],
        ],
    };
    let at_nodes = [0, 1].map(|order| std::array::from_fn(|k| shape(k)[order]));
    Shapes {
        at_nodes,
        tests: at_nodes.map(|shapes| Matrix::from_columns(|k| shapes[k]).transposed()),
    }
});

/// The order of an element's unknowns: what flows over its inner edge, the bump, the nodal unknowns but q,
/// the continuous ones, q, and then the outer edge in the order of the inner.
#[derive(Clone, Copy, Default)]
pub(super) struct Order {
    pub(super) nodal: usize,
    pub(super) continuous: usize,
}

impl Order {
    pub(super) fn bump(self) -> usize {
        self.nodal
    }

    pub(super) fn edge(self) -> usize {
        self.nodal + 1 + self.continuous
    }

    pub(super) fn nodes(self, unknown: usize) -> usize {
        let is_last = unknown + 1 == self.nodal;
        self.nodal + 1 + NODES * (unknown + if is_last { self.continuous } else { 0 })
    }

    pub(super) fn shape(self, unknown: usize, shape: usize) -> usize {
        match shape {
            NODES => self.outer(self.nodal + 1 + unknown),
            _ => self.nodal + 1 + NODES * (self.nodal - 1 + unknown) + shape,
        }
    }

    pub(super) fn inner(self, place: usize) -> usize {
        let continuous = place.checked_sub(self.nodal + 1);
        continuous.map_or(place, |unknown| self.shape(unknown, 0))
    }

    pub(super) fn outer(self, place: usize) -> usize {
        self.nodal + 1 + NODES * (self.nodal + self.continuous) + place
    }

    pub(super) fn size(self) -> usize {
        self.outer(self.edge())
    }

    /// Gives `visit` each column that `form` depends on, with what a unit of that adds at the nodes.
    fn columns(self, form: Dual<'_>, shell: &Shell, visit: &mut dyn FnMut(usize, Lanes)) {
        if form.slope(BUMP) != Lanes::ZERO {
            visit(self.bump(), form.slope(BUMP));
        }
        for unknown in 0..self.nodal {
            let slope = form.slope(BUMP + 1 + unknown);
            for node in (0..NODES).filter(|node| slope[*node] != 0.0) {
                visit(self.nodes(unknown) + node, Lanes::unit(node) * slope);
            }
        }
        let [values, slopes] = &SHAPES.at_nodes;
        for unknown in 0..self.continuous {
            let slot = BUMP + 1 + self.nodal + 2 * unknown;
            let (by_value, by_slope) = (form.slope(slot), form.slope(slot + 1) / shell.thickness);
            for shape in (0..=NODES).filter(|_| [by_value, by_slope] != [Lanes::ZERO; 2]) {
                let column = values[shape] * by_value + slopes[shape] * by_slope;
                visit(self.shape(unknown, shape), column);
            }
        }
    }
}

#[derive(Default)]
pub(super) struct FiniteElement {
    pub(super) front: Front,
    pub(super) thickness: Lanes,
    /// The slopes of each profile, and then of each reading.
    pub(super) forms: Vec<Lanes>,
    /// A continuous unknown, a profile, and the weight of that profile's past in its equation.
    pub(super) memory: Vec<(usize, usize, Lanes)>,
}

impl FiniteElement {
    pub(super) fn write_carried(
        &mut self,
        order: Order,
        pace: Pace<'_>,
        shell: &Shell,
        all: &Statement<'_>,
    ) {
        let (front, basis) = (&mut self.front, basis());
        let [inner, outer] = if pace.moves() {
            shell.end_flows
        } else {
            [0.0; 2]
        };
        let flow = if pace.moves() {
            shell.flow
        } else {
            Lanes::ZERO
        };
        let inflows = [
            basis.lifts[0] * inner.max(0.0),
            basis.lifts[1] * (-outer).max(0.0),
        ];
        let passage = Matrix::from_columns(|node| {
            Lanes::unit(node) * pace.per_step()
                + basis.derivative.0[node] * flow
                + inflows[0] * basis.ends[0][node]
                + inflows[1] * basis.ends[1][node]
        });
        for (unknown, &[value, rate]) in all.carried.iter().enumerate() {
            let (rows, edges) = (order.nodes(unknown), [unknown, order.outer(unknown)]);
            order.columns(rate, shell, &mut |column, part| {
                front.add_column(rows, column, -part)
            });
            order.columns(value, shell, &mut |column, part| {
                front.add_column(rows, column, passage.times(part));
                // Each edge has the value of the element that flows out through it.
                for end in (0..2).filter(|end| [inner < 0.0, outer > 0.0][*end]) {
                    front.add(edges[end], column, -basis.ends[end].dot(part));
                }
            });
            front.add(edges[0], edges[0], 1.0);
            (0..2).for_each(|end| front.add_column(rows, edges[end], -inflows[end]));
        }
    }

    pub(super) fn write_weak(
        &mut self,
        order: Order,
        problem: &Problem<'_>,
        shell: &Shell,
        all: &Statement<'_>,
    ) {
        let (front, x) = (&mut self.front, shell.position / problem.base.radius);
        let area = basis().weights
            * if problem.frame.dimension() == 3.0 {
                x * x
            } else {
                x
            };
        let weights = [area * shell.thickness, area];
        self.memory.clear();
        for (unknown, weak) in all.weak.iter().enumerate() {
            let (rows, outer) = (order.shape(unknown, 0), order.shape(unknown, NODES));
            for (kind, form) in [weak.source, weak.flux].into_iter().enumerate() {
                let (tests, last) = (&SHAPES.tests[kind], SHAPES.at_nodes[kind][NODES]);
                order.columns(form, shell, &mut |column, part| {
                    let part = part * weights[kind];
                    front.add_column(rows, column, tests.times(part));
                    front.add(outer, column, last.dot(part));
                });
            }
            let remembered =
                |&(profile, weight): &(usize, Lanes)| (unknown, profile, weight * weights[0]);
            self.memory.extend(weak.memory.iter().map(remembered));
        }
    }
}
