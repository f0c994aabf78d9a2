//! Solving any problem at finer and finer levels, until two solves agree.

/// The solves so far, of which the last two are kept.
pub(super) struct Convergence<Solution, Error> {
    pub(super) fine: Solution,
    pub(super) coarse: Option<Solution>,
    /// The estimated error of `fine`.
    pub(super) error: Error,
    /// How many solves there have been, which is the number of the next level.
    pub(super) levels: usize,
}

impl<Solution, Error> Convergence<Solution, Error> {
    /// Starts from one solve, whose `error` should say that it is unknown.
    pub(super) fn new(fine: Solution, error: Error) -> Self {
        Self {
            fine,
            coarse: None,
            error,
            levels: 1,
        }
    }

    /// Adds a `finer` solve, with its `error`.
    #[must_use]
    pub(super) fn followed_by(self, finer: Solution, error: Error) -> Self {
        Self {
            fine: finer,
            coarse: Some(self.fine),
            error,
            levels: self.levels + 1,
        }
    }

    /// Adds levels until the error `is_met`, or there are `most_levels`. `finer` gives the next solve and its
    /// error, or `None` if there can be no more. So the error that is left may still be too great.
    pub(super) fn refine<Failure>(
        mut self,
        most_levels: usize,
        is_met: impl Fn(&Error) -> bool,
        mut finer: impl FnMut(&Self) -> Result<Option<(Solution, Error)>, Failure>,
    ) -> Result<Self, Failure> {
        while self.levels < most_levels
            && !is_met(&self.error)
            && let Some((solution, error)) = finer(&self)?
        {
            self = self.followed_by(solution, error);
        }
        Ok(self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The integral of x² over [0, 1] by the midpoint rule, which at level k is out by 1/(12 × 4ᵏ).
    fn integral(tolerance: f64, most_levels: usize, affordable: usize) -> Convergence<f64, f64> {
        let finer = |so_far: &Convergence<f64, f64>| {
            let count = 1 << so_far.levels;
            let heights = (0..count).map(|k| ((k as f64 + 0.5) / count as f64).powi(2));
            let sum = heights.sum::<f64>() / count as f64;
            Ok::<_, ()>((count <= affordable).then_some((sum, (sum - so_far.fine).abs())))
        };
        let first = Convergence::new(0.25, f64::INFINITY);
        first
            .refine(most_levels, |error| *error <= tolerance, finer)
            .unwrap()
    }

    #[test]
    fn it_stops_at_the_first_agreement_or_says_what_error_is_left() {
        let met = integral(1e-3, 10, 1000);
        assert_eq!((met.levels, met.error), (5, 0.25 / 256.0));
        assert!((met.fine - 1.0 / 3.0).abs() < met.error);
        for short in [integral(1e-3, 3, 1000), integral(1e-3, 10, 4)] {
            assert_eq!((short.levels, short.error), (3, 0.25 / 16.0));
            assert_eq!(short.coarse, Some(short.fine - short.error));
        }
    }
}
