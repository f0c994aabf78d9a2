//! A at every step of a solve, and at any time between.

use super::tuning::HIDDEN_SHARE;
use crate::solver::integration::lagrange_weight;

/// The fewest points in a mode's arrays.
const PLOT_POINTS: f64 = 400.0;
/// Below this logarithm A is zero to a computer.
const LEAST_LOG: f64 = -700.0;
/// Two solves place an event within this share of the run.
const EVENT_SLACK: f64 = 1e-4;

/// The end of a step. A is `amplitude` times e to the `log_size` of the whole disturbance.
#[derive(Clone, Copy)]
pub(super) struct Knot {
    pub(super) elapsed: f64,
    pub(super) amplitude: f64,
    pub(super) log_size: f64,
    /// The step's order, and the rate of the exponential that it took out.
    pub(super) order: usize,
    pub(super) shift: f64,
}

/// The steps in one segment of a run.
#[derive(Clone)]
pub(super) struct Piece {
    pub(super) start: f64,
    pub(super) end: f64,
    pub(super) knots: Vec<Knot>,
}

impl Piece {
    /// A at `elapsed`, over e to the `log_size`.
    fn at(&self, elapsed: f64, log_size: f64) -> f64 {
        let elapsed = elapsed.clamp(0.0, self.knots[self.knots.len() - 1].elapsed);
        let last = self.knots.partition_point(|knot| knot.elapsed < elapsed);
        let (knots, shift) = (
            &self.knots[last - self.knots[last].order..=last],
            self.knots[last].shift,
        );
        let times: Vec<f64> = knots.iter().map(|knot| knot.elapsed).collect();
        let term = |(place, knot): (usize, &Knot)| {
            let growth = knot.log_size - log_size + shift * (elapsed - knot.elapsed);
            lagrange_weight(&times, place, elapsed) * knot.amplitude * growth.exp()
        };
        knots.iter().enumerate().map(term).sum()
    }

    /// At each knot, the logarithm of the least size that an error counts against. That matters only
    /// where A passes through zero, and is there the lesser of its peaks on either side.
    fn log_floors(&self) -> Vec<f64> {
        let log = |knot: &Knot| knot.amplitude.abs().ln() + knot.log_size;
        let peak = |lobe: &[Knot]| lobe.iter().map(log).fold(f64::NEG_INFINITY, f64::max);
        let lobes: Vec<&[Knot]> = self
            .knots
            .chunk_by(|a, b| a.amplitude * b.amplitude > 0.0)
            .collect();
        let mut floors: Vec<f64> = self
            .knots
            .iter()
            .map(|it| HIDDEN_SHARE.ln() + it.log_size)
            .collect();
        let mut crossing = 0;
        for pair in lobes.windows(2) {
            crossing += pair[0].len();
            let floor = peak(pair[0]).min(peak(pair[1]));
            let before = pair[0]
                .iter()
                .rev()
                .take_while(|it| log(it) < floor)
                .count();
            let after = pair[1].iter().take_while(|it| log(it) < floor).count();
            (floors[crossing - before..=crossing + after].iter_mut())
                .for_each(|it| *it = it.max(floor));
        }
        floors
    }
}

#[derive(Clone, Default)]
pub(super) struct Curve(pub(super) Vec<Piece>);

impl Curve {
    /// A at any time. At a change, it is the value just after.
    pub(super) fn at(&self, time: f64) -> f64 {
        let piece = &self.0[self.0[1..].partition_point(|piece| piece.start <= time)];
        piece.at(time - piece.start, 0.0)
    }

    /// The greatest relative difference from a `coarse` solve, at the end and the middle of each step.
    pub(super) fn difference(&self, coarse: &Self) -> f64 {
        let slack = EVENT_SLACK * (self.0[self.0.len() - 1].end - self.0[0].start);
        let mut worst: f64 = 0.0;
        for piece in &self.0 {
            let first = coarse.0.partition_point(|it| it.end + slack < piece.start);
            let near = coarse.0[first.min(coarse.0.len() - 1)..].iter().enumerate();
            let near = near.take_while(|(count, it)| *count == 0 || it.start - slack <= piece.end);
            let mut before = 0.0;
            for (knot, log_floor) in piece.knots.iter().zip(piece.log_floors()) {
                let since = std::mem::replace(&mut before, knot.elapsed);
                if knot.log_size < LEAST_LOG {
                    continue;
                }
                let floor = (log_floor - knot.log_size).exp();
                for elapsed in [0.5 * (since + knot.elapsed), knot.elapsed] {
                    let own = piece.at(elapsed, knot.log_size);
                    let mut gap = f64::INFINITY;
                    for (_, other) in near.clone() {
                        // A change that comes a moment later in one solve is no error in A.
                        let delay = other.start - piece.start;
                        let by = [delay, if delay.abs() < slack { 0.0 } else { delay }];
                        let is_inside =
                            |it: &f64| (-slack..=other.end - other.start + slack).contains(it);
                        for elapsed in by.map(|by| elapsed - by).into_iter().filter(is_inside) {
                            gap = gap.min((own - other.at(elapsed, knot.log_size)).abs());
                        }
                    }
                    worst = worst.max(gap / own.abs().max(floor));
                }
            }
        }
        worst
    }

    /// Increasing times that are dense enough to plot, and A at each.
    pub(super) fn points(&self) -> (Vec<f64>, Vec<f64>) {
        let widest = (self.0[self.0.len() - 1].end - self.0[0].start) / PLOT_POINTS;
        let (mut times, mut values): (Vec<f64>, Vec<f64>) = (Vec::new(), Vec::new());
        for (place, piece) in self.0.iter().enumerate() {
            // The instant before a change, so that a plot shows a jump upright.
            let last = match place + 1 == self.0.len() {
                true => piece.end,
                false => (piece.end - 1e-9 * widest).min(piece.end.next_down()),
            };
            let mut add = |time: f64| {
                if (piece.start..=last).contains(&time) && times.last().is_none_or(|it| *it < time)
                {
                    times.push(time);
                    values.push(piece.at(time - piece.start, 0.0));
                }
            };
            for pair in piece.knots.windows(2) {
                let (from, step) = (
                    piece.start + pair[0].elapsed,
                    pair[1].elapsed - pair[0].elapsed,
                );
                let parts = (step / widest).ceil().max(1.0);
                (0..parts as usize).for_each(|part| add(from + step * part as f64 / parts));
            }
            add(last);
        }
        (times, values)
    }
}
