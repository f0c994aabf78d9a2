use super::*;
use crate::solver::numeric::Lanes;

/// Solves ẏ = λ (y − sin t) + cos t at `time`, with one λ in each lane. One solution is sin t.
fn solve(history: &History, time: f64, order: usize, decay: Lanes) -> Lanes {
    let [unknowns, rates] = history.predict(time, order);
    let residual = rates[0] - decay * (unknowns[0] - time.sin()) - time.cos();
    unknowns[0] - residual / (history.per_step(time, order) - decay)
}

/// The error at t = 1 after about `count` uneven steps from an exact past, and the last estimate over the true local error.
fn errors(order: usize, count: usize) -> (f64, f64) {
    let (decay, step) = (Lanes::splat(-1.0), 1.0 / count as f64);
    let time = |k: i32| step * (f64::from(k) + 0.2 * f64::from(k.rem_euclid(2)));
    let exact_until = |last: i32| {
        History::through(
            (last - 7..=last).map(|k| (time(k), [Lanes::splat(time(k).sin())])),
            step,
        )
    };
    let mut history = exact_until(0);
    for time in (1..=count as i32).map(time) {
        history.try_point(time, &[solve(&history, time, order, decay)]);
        history.accept(time);
    }
    let mut exact = exact_until(count as i32 - 1);
    let reached = solve(&exact, 1.0, order, decay);
    exact.try_point(1.0, &[reached]);
    let (factor, vector) = exact.error(1.0, order);
    let error = |values: Lanes| (values[0] - 1.0_f64.sin()).abs();
    (
        error(history.latest()[0]),
        factor * vector[0][0].abs() / error(reached),
    )
}

#[test]
fn each_formula_has_its_order_on_uneven_steps_and_bounds_its_own_error() {
    for order in 1..=HIGHEST_ORDER {
        let [(coarse, _), (fine, estimate)] = [32, 64].map(|count| errors(order, count));
        let observed = (coarse / fine).log2();
        assert!(
            (observed - order as f64).abs() < 0.25,
            "order {order}: {observed}"
        );
        assert!((1.0..4.0).contains(&estimate), "order {order}: {estimate}");
    }
}

/// The worst error at steps and midway between them, and the number of steps, with decay from slow to very stiff.
fn adaptive(tolerance: f64) -> (f64, usize) {
    let decay = Lanes::from_fn(|i| -(10.0_f64.powi(i as i32)));
    let mut history = History::new(&[Lanes::ZERO], &[Lanes::ONE], 1e-4);
    let (mut control, mut rejected, mut worst) = (StepControl::new(1e-4), 0, 0.0_f64);
    let (mut times, mut values) = (vec![0.0], vec![Lanes::ZERO]);
    while history.time() < 10.0 {
        let (time, order) = (control.aim(history.time(), 10.0), control.order);
        let reached = solve(&history, time, order, decay);
        history.try_point(time, &[reached]);
        let ratio_at = |order| match history.can_judge(order) {
            true => {
                let (factor, vector) = history.error(time, order);
                step_ratio(factor * vector[0].peak() / tolerance, order)
            }
            false => 0.0,
        };
        if ratio_at(order) < 1.0 {
            control.reject([ratio_at(order), ratio_at(order - 1)], 2, rejected);
            rejected += 1;
            continue;
        }
        control = control.next(ratio_at(order), 2..=HIGHEST_ORDER, rejected > 0, ratio_at);
        let middle = 0.5 * (history.time() + time);
        history.accept(time);
        times.insert(0, time);
        values.insert(0, reached);
        let weights: Vec<f64> = (0..=order)
            .map(|k| lagrange_weight(&times[..=order], k, middle))
            .collect();
        let between = Lanes::combination(&values, &weights) - middle.sin();
        (worst, rejected) = (
            worst.max((reached - time.sin()).peak()).max(between.peak()),
            0,
        );
    }
    (worst, times.len())
}

#[test]
fn the_error_follows_the_tolerance_and_the_steps_reach_a_high_order() {
    let [loose, tight] = [1e-6, 1e-10].map(|tolerance| {
        let (error, steps) = adaptive(tolerance);
        assert!(error < 20.0 * tolerance, "{error} at {tolerance}");
        steps as f64
    });
    // Steps of order p are as many as the tolerance to the power −1/(p + 1).
    let order = 1e4_f64.ln() / (tight / loose).ln() - 1.0;
    assert!(order > 5.0, "{loose} and {tight} steps");
}
