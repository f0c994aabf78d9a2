//! Finding a jump in a function whose workings cannot be seen.

/// The two sides of a jump in `function` between the points `low` and `high`, each given with its value.
///
/// Halving a smooth stretch halves its rise, while a jump keeps all of it.
pub(super) fn find_jump(
    mut low: (f64, f64),
    mut high: (f64, f64),
    resolution: f64,
    mut function: impl FnMut(f64) -> f64,
) -> Option<(f64, f64)> {
    let rise = |low: (f64, f64), high: (f64, f64)| (high.1 - low.1).abs();
    let least = 0.3 * rise(low, high).max(1e-9 * low.1.abs().min(high.1.abs()));
    while rise(low, high) >= least && least > 0.0 {
        let x = 0.5 * (low.0 + high.0);
        if high.0 - low.0 <= resolution || x <= low.0 || x >= high.0 {
            return Some((low.0, high.0));
        }
        let middle = (x, function(x));
        if rise(low, middle) > rise(middle, high) {
            high = middle
        } else {
            low = middle
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_jump_is_found_and_a_slope_is_not() {
        let search = |f: fn(f64) -> f64| find_jump((0.0, f(0.0)), (1.0, f(1.0)), 0.0, f);
        assert_eq!(
            search(|x| 0.1 * x + f64::from(x > 0.3)),
            Some((0.3, 0.3f64.next_up()))
        );
        assert_eq!(search(|x| (5.0 * x).exp()), None);
        assert_eq!(search(|_| 2.0), None);
    }
}
