//! The step that lowers a linear model's cost most, within the bounds and a trusted distance.

use super::sparse::{Sparse, dot};

/// The share of each diagonal entry that is added to it, so that a singular matrix can be solved.
const RIDGE: f64 = 1e-12;
/// Parameters that would cross a bound are stopped there one at a time at first, and then all at once.
const SINGLE_STOPS: usize = 4;
const MOST_STOPS: usize = 8;
/// The range over which the damping is sought, and how many times that is halved.
const DAMPING_RANGE: f64 = 1e14;
const HALVINGS: usize = 12;

/// The cost after a step δ, less the cost now, is 2 gᵀδ + δᵀAδ.
pub(super) struct Quadratic<'a> {
    pub position: &'a [f64],
    /// The positions of each parameter's bounds.
    pub limits: &'a [[f64; 2]],
    pub matrix: &'a Sparse,
    pub gradient: Vec<f64>,
    /// The weight of each parameter in the length of a step.
    pub metric: &'a [f64],
}

pub(super) struct Step {
    pub moves: Vec<f64>,
    /// Zero if the trusted distance did not shorten it.
    pub damping: f64,
}

impl Quadratic<'_> {
    pub fn length(&self, moves: &[f64]) -> f64 {
        let squares = moves
            .iter()
            .zip(self.metric)
            .map(|(by, weight)| weight * by * by);
        squares.sum::<f64>().sqrt()
    }

    /// How far the cost should fall.
    pub fn gain(&self, moves: &[f64]) -> f64 {
        -2.0 * dot(&self.gradient, moves) - dot(&self.matrix.times(moves), moves)
    }

    /// The position after `moves`, exactly on any bound that they reach.
    pub fn moved(&self, moves: &[f64]) -> Vec<f64> {
        let moved = |((at, by), [low, high]): ((&f64, &f64), &[f64; 2])| match *by {
            by if by >= high - at => *high,
            by if by <= low - at => *low,
            by => (at + by).clamp(*low, *high),
        };
        let all = self.position.iter().zip(moves).zip(self.limits);
        all.map(moved).collect()
    }

    /// The Levenberg–Marquardt step. A parameter that would cross a bound stops on it, and the rest adjust.
    pub fn damped(&self, damping: f64) -> Step {
        let (position, count) = (self.position, self.position.len());
        let shift = |(place, diagonal): (usize, f64)| {
            let outwards = self.limits[place][usize::from(self.gradient[place] <= 0.0)];
            if diagonal > 0.0 && position[place] != outwards {
                RIDGE * diagonal + damping * self.metric[place]
            } else {
                f64::INFINITY
            }
        };
        let mut shifts: Vec<f64> = self
            .matrix
            .diagonal()
            .into_iter()
            .enumerate()
            .map(shift)
            .collect();
        let (mut stopped, mut moves) = (vec![0.0; count], Vec::new());
        for pass in 0..MOST_STOPS {
            let pull = self.matrix.times(&stopped);
            let known = pull
                .iter()
                .zip(&self.gradient)
                .map(|(pull, slope)| -pull - slope);
            let free = self.matrix.factors(&shifts).solve(known.collect());
            let allowed = |place: usize| {
                let [back, ahead] = self.limits[place].map(|limit| limit - position[place]);
                (free[place] + stopped[place]).clamp(back, ahead)
            };
            moves = (0..count).map(allowed).collect();
            let crosses = |place: &usize| moves[*place].abs() < free[*place].abs();
            let crossing: Vec<usize> = (0..count).filter(crosses).collect();
            if crossing.is_empty() {
                break;
            }
            let share = |place: &usize| moves[*place] / free[*place];
            let first = crossing.iter().map(share).fold(1.0, f64::min);
            for place in crossing
                .iter()
                .filter(|place| pass >= SINGLE_STOPS || share(place) <= first)
            {
                (stopped[*place], shifts[*place]) = (moves[*place], f64::INFINITY);
            }
        }
        Step { moves, damping }
    }

    /// The least damped step that is no longer than `reach`, and that should lower the cost.
    pub fn within(&self, reach: f64) -> Step {
        let will_do =
            |step: &Step| self.length(&step.moves) <= reach && self.gain(&step.moves) >= 0.0;
        let whole = self.damped(0.0);
        if will_do(&whole) {
            return whole;
        }
        // With this much damping even a flat model would stay within reach.
        let squares = self
            .gradient
            .iter()
            .zip(self.metric)
            .map(|(slope, weight)| slope * slope / weight);
        let mut best = self.damped(squares.sum::<f64>().sqrt() / reach);
        let mut too_little = best.damping / DAMPING_RANGE;
        for _ in 0..HALVINGS {
            if self.length(&best.moves) > 0.8 * reach {
                break;
            }
            let step = self.damped(too_little.sqrt() * best.damping.sqrt());
            if will_do(&step) {
                best = step;
            } else {
                too_little = step.damping;
            }
        }
        best
    }
}
