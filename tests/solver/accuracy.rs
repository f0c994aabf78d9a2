//! Reference values from a separate solver, and what the tolerance promises.

use auxo::model::{Geometry, Law, Unary};
use auxo::solver::{Field, Options};

use crate::tissues::*;

const TUMOUR_AT_500: f64 = 1.608_891_315_4;

#[test]
fn runs_match_the_reference_values() {
    let feedback = || 0.2 * x("c") * (-x("p")).apply(Unary::Exp) - 0.1;
    let loaded = |load| spheroid(feedback(), &[("K", 10.0), ("beta", 0.5), load]);
    for (tissue, end, radius) in [
        (
            spheroid(prescribed_law(), &[("R0", 1.3), ("beta", 0.0)]),
            20.0,
            1.321_335_728_4,
        ),
        (
            tissue(
                Geometry::Disc,
                tumour_law(),
                &[("R0", 1.45), ("beta", 0.3), ("L", 0.5)],
            ),
            50.0,
            1.704_437_616_2,
        ),
        (
            spheroid(tumour_law(), &[("R0", 0.5), ("K", INF), ("turnover", 0.2)]),
            40.0,
            0.991_672_614_67,
        ),
        (loaded(("pressure", 0.2)), 80.0, 1.017_616_123_5),
        (loaded(("gel", 0.5)), 80.0, 1.090_104_426_2),
    ] {
        let run = tissue.simulate(end).unwrap();
        assert_close(run.last().radius(), radius, 1e-6);
        assert_eq!(run.warning(), None);
    }
    let last = tumour().simulate(50.0).unwrap().last();
    assert_close(at(&last, Field::SigmaRr, 0.0), 0.476_695_507_86, 1e-4);
    assert_close(at(&last, Field::SigmaTt, 1.0), -0.826_678_990_19, 1e-4);
    assert_close(at(&last, Field::Je, 0.5), 1.176_926_782_5, 1e-4);
}

#[test]
fn the_error_falls_with_the_tolerance_and_stays_within_the_estimate() {
    let run = |tol| {
        tumour()
            .simulate_with(500.0, &Options::new().tol(tol))
            .unwrap()
    };
    let exact = run(1e-10);
    assert_close(exact.last().radius(), TUMOUR_AT_500, 2e-10);
    let [loosest, _, default, tight] = [1e-2, 1e-3, 1e-6, 1e-8].map(|tol| {
        let run = run(tol);
        let error = (0..=100)
            .map(|i| f64::from(5 * i))
            .map(|t| (run.radius_at(t).unwrap() / exact.radius_at(t).unwrap() - 1.0).abs())
            .fold(0.0, f64::max);
        let stated = run.report().accuracy.radius_error();
        assert!(
            error <= stated && stated <= tol,
            "tol {tol}: error {error}, stated {stated}"
        );
        error
    });
    assert!(
        default < loosest / 5.0 && tight < default / 5.0,
        "{loosest}, {default}, {tight}"
    );
}

#[test]
fn a_tolerance_that_cannot_be_met_gives_a_warning() {
    let sliding = spheroid(
        auxo::model::Expr::select(above("p", 0.1), 0.0, prescribed_law()),
        &[("K", 5.0), ("beta", 0.5)],
    );
    let run = sliding.simulate(50.0).unwrap();
    assert!(run.warning().unwrap().contains("R is right to about"));
    assert!(run.report().accuracy.radius_error() < 1e-4);
}

#[test]
fn stress_that_piles_up_in_an_unresolved_layer_is_never_passed_over() {
    // The rim shrinks to nothing, and with no fluidity its strain grows without bound.
    let tissue = scripted(
        "spheroid(#{ R0: 0.118, K: 34.1, beta: 0, gel: 0.0669, gamma: |r| if r < 0.221 { 0.168 } else { -0.212 } })",
    );
    match tissue.simulate(269.0) {
        Ok(run) => assert!(run.warning().unwrap().contains("no correct digit")),
        Err(error) => assert!(error.to_string().contains("runaway stress")),
    }
}

#[test]
fn the_error_stated_at_a_faint_corner_bounds_the_stress_there() {
    let tissue = scripted(
        "spheroid(#{ R0: 0.124, K: inf, beta: 5.97, L: 0.385, gamma: |c, p| 0.145 * c * min(1 - p / 0.46, 1) - 0.06467 })
            .at(1.79, #{ beta: 2.48 }).at(5.94, #{ K: 93.7 })",
    );
    let [run, tight] = [1e-6, 1e-8].map(|tol| {
        tissue
            .simulate_with(13.7, &Options::new().tol(tol))
            .unwrap()
    });
    let hoop = |run: &auxo::solver::Run, share: f64| {
        let state = run.state(2.98).unwrap();
        state
            .sample(Field::SigmaTt, share * state.radius())
            .unwrap()
    };
    let size = 0.2 * 0.145 / 5.97;
    let error = (hoop(&run, 0.7) - hoop(&tight, 0.7)).abs() / size;
    assert!(
        error < run.report().accuracy.worst_profile_error(),
        "{error}"
    );
}

#[test]
fn any_system_of_units_gives_the_same_answer() {
    let day = 86_400.0;
    let options = [
        ("R0", 1.3e-4),
        ("mu", 1e3),
        ("K", 2e3),
        ("beta", 0.3 / day),
        ("L", 0.3e-4),
        ("t0", 1e9),
    ];
    let last = spheroid(tumour_law() / day, &options)
        .simulate(1e9 + 500.0 * day)
        .unwrap()
        .last();
    assert_close(last.radius() * 1e4, TUMOUR_AT_500, 1e-6);
    assert_close(
        at(&last, Field::SigmaTt, 1.0) / 1e3,
        at(
            &tumour().simulate(500.0).unwrap().last(),
            Field::SigmaTt,
            1.0,
        ),
        1e-5,
    );
}

#[test]
fn a_function_gives_the_same_run_as_its_formula() {
    let function = Law::function(&["c"], |x| 0.2 * x[0] - 0.1);
    assert_close(
        spheroid(function, &[("R0", 1.3), ("beta", 0.3)])
            .simulate(500.0)
            .unwrap()
            .last()
            .radius(),
        TUMOUR_AT_500,
        1e-6,
    );
}

/// A slowdown shows here without a clock.
#[test]
fn the_benchmark_takes_no_more_work_than_it_should() {
    let work = tumour().simulate(500.0).unwrap().report().work;
    assert!(
        work.solves == 2
            && work.steps <= 190
            && work.evaluations <= 240
            && work.factorisations <= 60
            && work.most_elements <= 4,
        "{work:?}"
    );
}

#[test]
fn stress_between_steps_is_right_close_to_collapse() {
    let law = 0.312 * x("c") * (-0.402 * x("p")).apply(Unary::Exp) - 0.0824;
    let options = [
        ("R0", 0.259),
        ("K", 2.56),
        ("beta", 0.169),
        ("L", 0.217),
        ("gel", 1.91),
    ];
    let tissue = spheroid(law, &options);
    let [run, exact] = [1e-6, 1e-9].map(|tol| {
        tissue
            .simulate_with(72.0, &Options::new().tol(tol))
            .unwrap()
    });
    for time in (40..72).map(f64::from) {
        let [found, wanted] =
            [&run, &exact].map(|run| at(&run.state(time).unwrap(), Field::SigmaTt, 1.0));
        assert_close(found, wanted, 1e-5);
    }
}

#[test]
fn the_stated_error_covers_the_density_near_a_collapse() {
    let tissue = scripted(
        "spheroid(#{ R0: 0.442, K: 2710, beta: 0, gamma: |r| 0.0734 * (1 - r) }).at(24.2, #{ pressure: 0.564 }).at(129, #{ K: 4.41 })",
    );
    let [run, tight] = [1e-6, 1e-9].map(|tol| {
        tissue
            .simulate_with(204.0, &Options::new().tol(tol))
            .unwrap()
    });
    let [found, exact] = [&run, &tight].map(|it| at(&it.state(177.0).unwrap(), Field::Rho, 0.0));
    assert!(exact > 50.0);
    assert_close(found, exact, run.report().accuracy.profile_error());
}
