//! How much work a dozen problems take, so that a change which costs more shows without a clock.

use crate::tissues::*;

/// Mathematical libraries differ in their last digits, and steps follow those a little.
const LEEWAY: f64 = 0.1;

/// What each adds to the paper's tumour, its end, and its steps, evaluations and Jacobians.
const PINNED: [(&str, f64, [usize; 3]); 12] = [
    ("", 500.0, [183, 232, 12]),
    ("K: inf, beta: 1000", 100.0, [146, 183, 4]),
    ("turnover: 1", 500.0, [229, 448, 17]),
    (
        "K: inf, L: 0.01, gamma: |c| 2 * c - 0.05",
        50.0,
        [1082, 1318, 72],
    ),
    (
        "gel: 1, gamma: |c, p| 0.3 * c * exp(-p) - 0.1",
        100.0,
        [153, 189, 10],
    ),
    (
        "gamma: |c| if c > 0.4 { 0.05 } else { -0.05 }",
        20.0,
        [266, 357, 28],
    ),
    (
        "K: 4, species: #{ n: #{ D: 0.09, reaction: |n| -0.6 * n / (0.2 + n) } }, gamma: |n| 0.2 * n - 0.1",
        500.0,
        [184, 221, 18],
    ),
    (
        "K: inf, species: #{ n: #{ D: 0.4, reaction: |n| if n > 0 { -1 } else { 0 } } }, gamma: |n| if n > 0 { 0.3 } else { -0.3 }",
        10.0,
        [169, 274, 84],
    ),
    (
        "species: #{ drug: #{ D: 0.05, start: 0 } }, gamma: |c, drug| 0.2 * c - 0.1 * drug",
        10.0,
        [284, 599, 49],
    ),
    (
        "carried: #{ m: #{ start: |r| r < 0.5 } }, gamma: |c, m| 0.2 * c - 0.1 + 0.1 * m",
        20.0,
        [59, 121, 9],
    ),
    (
        "K: |c| 2 + 4 * c, beta: |c| 0.2 + c, anisotropy: |r| 0.02 * r ^ 2",
        100.0,
        [129, 153, 4],
    ),
    (
        "hole: 0.5, hole_pressure: |R_hole| 0.05 / R_hole",
        10.0,
        [90, 120, 13],
    ),
];

#[test]
fn the_work_for_each_problem_stays_as_it_is() {
    let mut changed = Vec::new();
    for (options, end, pinned) in PINNED {
        let tissue = scripted(&format!(
            "spheroid(#{{ R0: 1.3, K: 2, beta: 0.3, L: 0.3, gamma: |c| 0.2 * c - 0.1 }} + #{{ {options} }})"
        ));
        let work = tissue.simulate(end).unwrap().report().work;
        let found = [work.steps, work.evaluations, work.jacobians];
        let is_near = |(found, pinned): (&usize, usize)| {
            found.abs_diff(pinned) as f64 <= (LEEWAY * pinned as f64).max(2.0)
        };
        if !found.iter().zip(pinned).all(is_near) {
            changed.push(format!("{options}: {pinned:?} is now {found:?}"));
        }
    }
    assert!(changed.is_empty(), "{}", changed.join("\n"));
}
