//! Telling that a tissue goes round and round, so that it is no use waiting for it to rest.

/// A number swings if in one window it covers its range this many times.
const SWINGS: f64 = 8.0;
/// Two ranges are the same if their ends differ by less than this share.
const SAME_RANGE: f64 = 0.01;
/// While one number swings and others drift, a solve waits for about a second's effort.
const PATIENCE: u64 = 1_000_000;

/// What one number has done in a window of time.
#[derive(Clone, Copy)]
struct Course {
    low: f64,
    high: f64,
    last: f64,
    travel: f64,
}

/// The courses of a tissue's numbers in two windows, of which the later is twice as long.
#[derive(Default)]
pub(super) struct Cycles {
    start: f64,
    end: f64,
    earlier: Vec<Course>,
    later: Vec<Course>,
}

impl Cycles {
    /// Takes in the `numbers` at `time`, each with the change in it that is too small to matter. Gives
    /// whether they swing as widely as ever, and either repeat or have taken too much `effort`.
    pub(super) fn observe(&mut self, time: f64, numbers: &[(f64, f64)], effort: u64) -> bool {
        let fresh = |&(last, _): &(f64, f64)| Course {
            low: last,
            high: last,
            last,
            travel: 0.0,
        };
        if self.later.len() != numbers.len() {
            *self = Self {
                start: time,
                end: time,
                earlier: Vec::new(),
                later: numbers.iter().map(fresh).collect(),
            };
        }
        for (course, &(value, _)) in self.later.iter_mut().zip(numbers) {
            course.travel += (value - course.last).abs();
            (course.low, course.high, course.last) =
                (course.low.min(value), course.high.max(value), value);
        }
        if time <= self.end {
            return false;
        }
        let (mut swings, mut repeats) = (false, true);
        for ((then, now), (_, negligible)) in self.earlier.iter().zip(&self.later).zip(numbers) {
            let range = now.high - now.low;
            swings |= range > 100.0 * negligible
                && now.travel > SWINGS * range
                && range > (1.0 - SAME_RANGE) * (then.high - then.low);
            repeats &= (now.low - then.low).abs().max((now.high - then.high).abs())
                <= SAME_RANGE * range + negligible;
        }
        self.earlier = std::mem::replace(&mut self.later, numbers.iter().map(fresh).collect());
        self.end = 2.0 * time - self.start;
        swings && (repeats || effort > PATIENCE)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn is_cyclic(numbers: impl Fn(f64) -> [f64; 2]) -> bool {
        let mut cycles = Cycles::default();
        let mut times = (0..20_000).map(|step| 0.05 * f64::from(step));
        times.any(|time| cycles.observe(time, &numbers(time).map(|it| (it, 1e-6)), 0))
    }

    #[test]
    fn only_swings_that_repeat_are_a_cycle() {
        assert!(is_cyclic(|t| [t.sin(), 1.0]));
        assert!(!is_cyclic(|t| [t.sin() * (-1e-3 * t).exp(), 1.0]));
        assert!(!is_cyclic(|t| [t.sin(), 1e-3 * t]));
        assert!(!is_cyclic(|t| [t, 1.0]));
    }
}
