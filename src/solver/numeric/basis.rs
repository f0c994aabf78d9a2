//! Polynomials of degree 7 on [0, 1], held by their values at the Gauss nodes.

use std::f64::consts::PI;
use std::sync::LazyLock;

use super::{Lanes, Matrix, NODES};

pub(crate) struct Basis {
    pub(crate) nodes: Lanes,
    pub(crate) weights: Lanes,
    /// Dotted with nodal values, these give the value at 0 and at 1.
    pub(crate) ends: [Lanes; 2],
    /// The polynomials that act like a unit spike at 0 and at 1.
    pub(crate) lifts: [Lanes; 2],
    pub(crate) derivative: Matrix,
    /// ∫ f xᵏ dx from 0 to each node, for k = 0, 1, 2.
    pub(crate) moments: [Matrix; 3],
    /// ∫ f dx from each node to 1.
    pub(crate) remainder: Matrix,
    /// The same, with its highest term changed so that it takes its value at 0 exactly.
    pub(crate) remainder_to_end: Matrix,
    /// The highest Legendre polynomial, which is 1 at the outer end.
    pub(crate) top: Lanes,
    /// The values at the nodes of the lower and of the upper half.
    pub(crate) halves: [Matrix; 2],
    /// What each half adds to the least-squares polynomial of the whole.
    pub(crate) joins: [Matrix; 2],
    /// Keeps only the highest terms.
    pub(crate) ripples: Matrix,
    /// Each node stands for a cell as wide as its weight. These are their edges, how far the
    /// polynomial rises across each, and its value in the middle of each.
    pub(crate) cell_edges: [f64; NODES + 1],
    pub(crate) cell_rises: Matrix,
    pub(crate) cell_middles: Matrix,
    legendre: Matrix,
    /// Dotted with nodal values, these give the highest Legendre term and the next.
    highest: [Lanes; 2],
}

#[inline(always)]
pub(crate) fn basis() -> &'static Basis {
    static BASIS: LazyLock<Basis> = LazyLock::new(Basis::new);
    &BASIS
}

/// The Legendre polynomials of degrees 0 to 8 at `x` in [−1, 1].
pub(super) fn legendre(x: f64) -> [f64; NODES + 1] {
    let mut p = [1.0; NODES + 1];
    p[1] = x;
    for k in 1..NODES {
        let n = k as f64;
        p[k + 1] = ((2.0 * n + 1.0) * x * p[k] - n * p[k - 1]) / (n + 1.0);
    }
    p
}

/// The polynomial that is 1 at node `j` and 0 at the others, at `x`.
#[inline(always)]
fn cardinal(nodes: Lanes, j: usize, x: Lanes) -> Lanes {
    let (mut above, mut below) = (Lanes::ONE, 1.0);
    for i in (0..NODES).filter(|i| *i != j) {
        above = above * (x - nodes[i]);
        below *= nodes[j] - nodes[i];
    }
    above * (1.0 / below)
}

impl Basis {
    fn new() -> Self {
        let n = NODES as f64;
        let slope = |x: f64| n * (x * legendre(x)[NODES] - legendre(x)[NODES - 1]) / (x * x - 1.0);
        let roots = Lanes::from_fn(|i| {
            let guess = -(PI * (i as f64 + 0.75) / (n + 0.5)).cos();
            (0..6).fold(guess, |x, _| x - legendre(x)[NODES] / slope(x))
        });
        let nodes = (roots + 1.0) * 0.5;
        let weights = roots.map(|x| 1.0 / ((1.0 - x * x) * slope(x).powi(2)));
        let at = |j, x| cardinal(nodes, j, x);

        let off_diagonal = |i: usize, j: usize| {
            if i == j {
                0.0
            } else {
                slope(roots[i]) / slope(roots[j]) / (nodes[i] - nodes[j])
            }
        };
        let derivative = Matrix::from_columns(|j| {
            Lanes::from_fn(|i| {
                if i == j {
                    -Lanes::from_fn(|k| off_diagonal(i, k)).sum()
                } else {
                    off_diagonal(i, j)
                }
            })
        });
        let moments = [0, 1, 2].map(|power| {
            Matrix::from_columns(|j| {
                nodes.map(|top| {
                    let x = nodes * top;
                    top * weights.dot(at(j, x) * x.map(|x| x.powi(power)))
                })
            })
        });
        let ends = [0.0, 1.0].map(|end| Lanes::from_fn(|j| at(j, Lanes::splat(end))[0]));
        let halves = [0.0, 0.5].map(|start| Matrix::from_columns(|j| at(j, nodes * 0.5 + start)));
        let cell_edges = std::array::from_fn(|cell| weights.0[..cell].iter().sum());
        let middles = Lanes::from_fn(|cell| cell_edges[cell]) + weights * 0.5;
        let remainder = Matrix::from_columns(|j| weights[j] - moments[0].0[j]);
        let top = roots.map(|x| -legendre(x)[NODES - 1]);
        let share_in_term =
            |j: usize, k: usize| (2 * k + 1) as f64 * weights[j] * legendre(roots[j])[k];
        Self {
            top: -top,
            cell_edges,
            cell_rises: Matrix::from_columns(|j| derivative.0[j] * weights),
            cell_middles: Matrix::from_columns(|j| at(j, middles)),
            nodes,
            weights,
            ends,
            lifts: ends.map(|end| end / weights),
            derivative,
            remainder,
            remainder_to_end: Matrix::from_columns(|j| {
                remainder.0[j] + top * (weights[j] - ends[0].dot(remainder.0[j]))
            }),
            moments,
            joins: halves.map(|half| {
                Matrix::from_columns(|j| {
                    Lanes::from_fn(|i| half.0[i][j] * 0.5 * weights[j] / weights[i])
                })
            }),
            halves,
            ripples: Matrix::from_columns(|j| {
                let term = |k: usize| roots.map(|x| legendre(x)[k]) * share_in_term(j, k);
                term(NODES - 1) + term(NODES - 2) * 0.2
            }),
            legendre: Matrix::from_columns(|j| Lanes::from_fn(|k| share_in_term(j, k))),
            highest: [NODES - 1, NODES - 2].map(|k| Lanes::from_fn(|j| share_in_term(j, k))),
        }
    }

    /// Each node's share in the value at the points `x`.
    #[inline(always)]
    pub(crate) fn cardinals(&self, x: Lanes) -> Matrix {
        let mut shares = Matrix::default();
        for (j, share) in shares.0.iter_mut().enumerate() {
            *share = cardinal(self.nodes, j, x);
        }
        shares
    }

    /// The size of the highest terms of `values`, which stands for what the polynomial leaves out.
    #[inline(always)]
    pub(crate) fn tail(&self, values: Lanes) -> f64 {
        self.highest[0].dot(values).abs() + 0.2 * self.highest[1].dot(values).abs()
    }
}

/// A polynomial in the form that is quickest to evaluate anywhere.
#[derive(Clone, Copy, Default)]
pub(crate) struct Polynomial {
    /// Kept apart, so that a constant comes back exactly.
    offset: f64,
    legendre: Lanes,
}

impl Polynomial {
    #[inline(always)]
    pub(crate) fn through(values: Lanes) -> Self {
        Self {
            offset: values[0],
            legendre: basis().legendre.times(values - values[0]),
        }
    }

    /// Clenshaw's recurrence.
    #[inline(always)]
    pub(crate) fn at(&self, x: Lanes) -> Lanes {
        let x = x * 2.0 - 1.0;
        let (mut next, mut after) = (Lanes::ZERO, Lanes::ZERO);
        for k in (0..NODES).rev() {
            let n = k as f64;
            let this = x * ((2.0 * n + 1.0) / (n + 1.0)) * next
                + (self.legendre[k] - after * ((n + 1.0) / (n + 2.0)));
            (next, after) = (this, next);
        }
        next + self.offset
    }
}

/// Where in (0, 1) the polynomial through `values` has its peaks and troughs, and how many there are.
pub(crate) fn turning_points(values: Lanes) -> (Lanes, usize) {
    const BATCHES: usize = 5;
    let slope = Polynomial::through(basis().derivative.times(values - values[0]));
    let (mut low, mut high, mut count) = (Lanes::splat(0.5), Lanes::splat(0.5), 0);
    let mut last = (0.0, 0.0);
    for batch in 0..BATCHES {
        // Closer together at the ends, as the turns can be.
        let even = Lanes::from_fn(|i| (batch * NODES + i) as f64 / (BATCHES * NODES - 1) as f64);
        let x = even * even * (3.0 - even * 2.0);
        for point in x.0.into_iter().zip(slope.at(x).0) {
            if point.1 * last.1 < 0.0 && count < NODES {
                (low[count], high[count], count) = (last.0, point.0, count + 1);
            }
            last = point;
        }
    }
    let (mut x, width) = ((low + high) * 0.5, high - low);
    for _ in (0..2).filter(|_| count > 0) {
        let (here, beside) = (slope.at(x), slope.at(x + width * 1e-3));
        let next = x - here * width * 1e-3 / (beside - here);
        x = Lanes::from_fn(|i| next[i].max(low[i]).min(high[i]));
    }
    (x, count)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_operator_is_exact_for_degree_seven() {
        let basis = basis();
        let power = |x: Lanes, n| x.map(|x| x.powi(n));
        let (x, f) = (basis.nodes, power(basis.nodes, 7));
        let close = |a: Lanes, b: Lanes| assert!((a - b).peak() < 1e-13, "{a:?} {b:?}");
        close(basis.derivative.times(f), power(x, 6) * 7.0);
        close(basis.moments[2].times(f), power(x, 10) / 10.0);
        close(basis.remainder.times(f), (1.0 - power(x, 8)) / 8.0);
        close(Polynomial::through(f).at(x * 0.9), power(x * 0.9, 7));
        let [lower, upper] = basis.halves.map(|half| half.times(f));
        close(basis.joins[0].times(lower) + basis.joins[1].times(upper), f);
        assert!((basis.ends[1].dot(f) - 1.0).abs() < 1e-14);
        let (turns, count) = turning_points((x - 0.3) * (x - 0.3) * (x - 0.9));
        assert!(count == 2 && (turns[0] - 0.3).abs() + (turns[1] - 0.7).abs() < 1e-5);
        assert!(basis.tail(power(x, 5)) < 1e-14);
    }
}
