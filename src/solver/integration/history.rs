//! The recent past as divided differences, for backward differentiation formulas of order 1 to 6.

use crate::solver::numeric::Lanes;

pub(crate) const HIGHEST_ORDER: usize = 6;
/// Judging the highest order takes one difference more than using it.
const DEPTH: usize = HIGHEST_ORDER + 2;
/// The unit of time keeps within this factor of a step that lengthens, or high differences would
/// underflow and pass for no error. It is a power of two, so changing the unit changes no result.
const UNIT_RATIO: f64 = 1024.0;

/// Dense output: the weight at `time` of the value at `times[place]`, in the polynomial through them all.
#[inline]
pub(crate) fn lagrange_weight(times: &[f64], place: usize, time: f64) -> f64 {
    let others = times.iter().enumerate().filter(|(it, _)| *it != place);
    others
        .map(|(_, other)| (time - other) / (times[place] - other))
        .product()
}

#[derive(Default)]
pub(crate) struct History {
    /// Differences are taken in this unit of time, so that they cannot overflow in the user's.
    unit: f64,
    /// The latest first.
    times: [f64; DEPTH],
    count: usize,
    differences: [Vec<Lanes>; DEPTH],
    /// The differences that a trial step would leave.
    trial: [Vec<Lanes>; DEPTH],
}

impl History {
    /// Starts at time zero. The rates stand in for an earlier point.
    pub(crate) fn new(unknowns: &[Lanes], rates: &[Lanes], unit: f64) -> Self {
        let mut history = Self {
            unit,
            count: 2,
            ..Self::default()
        };
        history.differences[0] = unknowns.to_vec();
        history.differences[1] = rates.iter().map(|rate| *rate * unit).collect();
        history
    }

    /// Goes through `points`, the earliest first, for steps of about `unit`.
    pub(crate) fn through(
        points: impl IntoIterator<Item = (f64, impl AsRef<[Lanes]>)>,
        unit: f64,
    ) -> Self {
        let mut history = Self {
            unit,
            ..Self::default()
        };
        for (time, unknowns) in points {
            history.try_point(time, unknowns.as_ref());
            history.accept(time);
        }
        history
    }

    pub(crate) fn time(&self) -> f64 {
        self.times[0]
    }

    pub(crate) fn latest(&self) -> &[Lanes] {
        &self.differences[0]
    }

    /// The earlier times that the next step may lean on, the latest first.
    pub(crate) fn past_times(&self) -> impl DoubleEndedIterator<Item = f64> {
        let known = &self.times[..self.count.min(HIGHEST_ORDER + 1)];
        // The start is listed twice, once for its rates.
        let distinct = known
            .iter()
            .position(|time| *time == 0.0)
            .map_or(known.len(), |start| start + 1);
        known[..distinct].iter().copied()
    }

    /// Whether a step at `order` would lean on all of the past, back to the rates at the start.
    pub(crate) fn is_spanned_by(&self, order: usize) -> bool {
        order + 1 == self.count
    }

    /// Whether the last trial has enough points behind it to judge `order`.
    pub(crate) fn can_judge(&self, order: usize) -> bool {
        (1..=HIGHEST_ORDER).contains(&order) && order < self.count
    }

    /// ∂ẏ/∂y for a step to `time`.
    pub(crate) fn per_step(&self, time: f64, order: usize) -> f64 {
        self.times[..order]
            .iter()
            .map(|past| 1.0 / (time - past))
            .sum()
    }

    /// The polynomial through the last `order` + 1 points, and its slope, at `time`.
    #[inline(always)]
    pub(crate) fn extrapolate(
        &self,
        time: f64,
        order: usize,
        unknowns: &mut Vec<Lanes>,
        rates: &mut Vec<Lanes>,
    ) {
        let (order, per_unit) = (order.min(self.count - 1), 1.0 / self.unit);
        let gaps = self.times.map(|past| (time - past) * per_unit);
        unknowns.resize(self.latest().len(), Lanes::ZERO);
        rates.resize(unknowns.len(), Lanes::ZERO);
        for (place, (unknown, rate)) in unknowns.iter_mut().zip(rates).enumerate() {
            // Horner's rule, for the value and the slope together.
            let (mut value, mut slope) = (self.differences[order][place], Lanes::ZERO);
            for j in (0..order).rev() {
                slope = slope * gaps[j] + value;
                value = value * gaps[j] + self.differences[j][place];
            }
            (*unknown, *rate) = (value, slope * per_unit);
        }
    }

    /// The same, in new vectors.
    pub(crate) fn predict(&self, time: f64, order: usize) -> [Vec<Lanes>; 2] {
        let (mut unknowns, mut rates) = (Vec::new(), Vec::new());
        self.extrapolate(time, order, &mut unknowns, &mut rates);
        [unknowns, rates]
    }

    /// Works out the differences for a step to `unknowns` at `time`, without taking it.
    #[inline(always)]
    pub(crate) fn try_point(&mut self, time: f64, unknowns: &[Lanes]) {
        self.trial[0].clear();
        self.trial[0].extend_from_slice(unknowns);
        for j in 1..DEPTH.min(self.count + 1) {
            let (lower, higher) = self.trial.split_at_mut(j);
            let per_gap = self.unit / (time - self.times[j - 1]);
            higher[0].resize(unknowns.len(), Lanes::ZERO);
            for ((difference, new), old) in higher[0]
                .iter_mut()
                .zip(&lower[j - 1])
                .zip(&self.differences[j - 1])
            {
                *difference = (*new - *old) * per_gap;
            }
        }
    }

    /// The error that the trial step would have at `order`, as a factor and the vector that it multiplies.
    pub(crate) fn error(&self, time: f64, order: usize) -> (f64, &[Lanes]) {
        let gaps: f64 = self.times[..order]
            .iter()
            .map(|past| (time - past) / self.unit)
            .product();
        // A step far shorter than those before may have met a sudden change, and then errs by its whole surprise.
        let reach = (time - self.times[0]).max((time - self.times[order]) / (2 * order + 2) as f64);
        (gaps * reach / self.unit, &self.trial[order + 1])
    }

    pub(crate) fn accept(&mut self, time: f64) {
        std::mem::swap(&mut self.differences, &mut self.trial);
        self.times.rotate_right(1);
        self.times[0] = time;
        self.count = DEPTH.min(self.count + 1);
        if self.count > 1 && time - self.times[1] > UNIT_RATIO * self.unit {
            self.unit *= UNIT_RATIO;
            for (order, differences) in self.differences.iter_mut().enumerate() {
                let factor = UNIT_RATIO.powi(order as i32);
                differences
                    .iter_mut()
                    .for_each(|part| *part = *part * factor);
            }
        }
    }

    /// Applies a linear map to the whole past.
    pub(crate) fn transform(&mut self, map: impl FnMut(&mut Vec<Lanes>)) {
        self.differences[..self.count].iter_mut().for_each(map);
    }

    /// Moves the whole past by the same amount, so that it ends at `unknowns`.
    pub(crate) fn shift_to(&mut self, unknowns: &[Lanes]) {
        self.differences[0].copy_from_slice(unknowns);
    }
}
