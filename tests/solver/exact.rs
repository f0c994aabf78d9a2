//! Results that are known in closed form.

use auxo::model::Unary;
use auxo::solver::Field;

use crate::tissues::*;

#[test]
fn uniform_growth_is_exponential_and_free_of_stress() {
    for shape in SHAPES {
        let last = tissue(shape, 0.1, &[]).simulate(30.0).unwrap().last();
        assert_close(last.radius(), (3.0 / dimension(shape)).exp(), 1e-9);
        assert_close(at(&last, Field::SigmaTt, 0.5), 0.0, 1e-12);
        assert_close(
            at(&last, Field::Velocity, 0.5),
            0.05 * last.radius() / dimension(shape),
            1e-9,
        );
    }
}

#[test]
fn pressure_alone_compresses_evenly() {
    for shape in SHAPES {
        let run = tissue(shape, 0.0, &[("pressure", 1.5)])
            .simulate(2.0)
            .unwrap();
        assert_close(
            run.radius_at(0.0).unwrap(),
            0.25f64.powf(1.0 / dimension(shape)),
            1e-9,
        );
        assert_close(at(&run.last(), Field::Je, 0.3), 0.25, 1e-8);
        assert_close(at(&run.last(), Field::Pressure, 1.0), 1.5, 1e-8);
    }
}

#[test]
fn incompressible_tissue_follows_the_criterion_whatever_its_fluidity() {
    let mut random = fastrand::Rng::with_seed(7);
    for case in 0..12 {
        let (shape, start) = (SHAPES[case % 2], 0.2 + 2.0 * random.f64());
        let fluidity = if case < 2 {
            0.0
        } else {
            10f64.powf(5.0 * random.f64() - 1.0)
        };
        let run = tissue(
            shape,
            prescribed_law(),
            &[("K", INF), ("beta", fluidity), ("R0", start)],
        )
        .simulate(40.0)
        .unwrap();
        // dR/dt = 0.1 R (1/d − R/(d + 1)) is logistic.
        let (d, time) = (dimension(shape), 40.0 * random.f64());
        let limit = (d + 1.0) / d;
        assert_close(
            run.radius_at(time).unwrap(),
            limit / (1.0 + (limit / start - 1.0) * (-0.1 * time / d).exp()),
            1e-6,
        );
    }
}

#[test]
fn without_fluidity_the_reference_map_keeps_its_radius() {
    let last = spheroid(prescribed_law(), &[("beta", 0.0), ("R0", 1.3)])
        .simulate(20.0)
        .unwrap()
        .last();
    assert_close(at(&last, Field::Reference, 1.0), 1.3, 1e-5);
    assert_close(at(&last, Field::Jg, 0.0), 2f64.exp(), 1e-4);
}

#[test]
fn mass_changes_at_the_rate_of_growth() {
    for shape in SHAPES {
        let run = tissue(shape, tumour_law(), &[("beta", 0.3), ("R0", 0.8)])
            .simulate(20.0)
            .unwrap();
        let [before, now, after] = [9.95, 10.0, 10.05].map(|time| run.state(time).unwrap());
        assert_close(
            integral(&now, |r| at(&now, Field::Rho, r)),
            now.mass(),
            1e-6,
        );
        assert_close(
            (after.mass() - before.mass()) / 0.1,
            integral(&now, |r| {
                at(&now, Field::Rho, r) * at(&now, Field::Gamma, r)
            }),
            1e-5,
        );
    }
}

#[test]
fn the_velocity_is_that_of_the_surface_and_has_the_stated_divergence() {
    for shape in SHAPES {
        let squeezed = auxo::model::Settings::new()
            .set("pressure", 0.3 * (0.2 * x("t")).apply(Unary::Sin))
            .set("K", 2.0 + x("R"));
        let run = tissue(shape, tumour_law(), &[("beta", 0.3)])
            .copy(squeezed)
            .unwrap()
            .simulate(10.0)
            .unwrap();
        let now = run.state(4.0).unwrap();
        assert_close(
            at(&now, Field::Velocity, 1.0),
            (run.radius_at(4.01).unwrap() - run.radius_at(3.99).unwrap()) / 0.02,
            1e-6,
        );
        let outflow =
            at(&now, Field::Velocity, 1.0) * dimension(shape) * shape.volume(now.radius())
                / now.radius();
        assert_close(integral(&now, |r| at(&now, Field::DivV, r)), outflow, 1e-5);
    }
}

#[test]
fn a_gel_presses_on_the_surface_as_it_is_stretched() {
    for shape in SHAPES {
        let last = tissue(shape, 0.1, &[("K", INF), ("gel", 0.7)])
            .simulate(10.0)
            .unwrap()
            .last();
        let s = 1.0 / last.radius();
        let load = if shape.dimension() == 3 {
            (5.0 - 4.0 * s - s.powi(4)) / 2.0
        } else {
            (1.0 - s * s) / 2.0 - s.ln()
        };
        assert_close(at(&last, Field::SigmaRr, 1.0), -0.7 * load, 1e-9);
    }
}

#[test]
fn the_criterion_is_the_integral_of_the_growth_rate() {
    assert_close(
        spheroid(prescribed_law(), &[]).criterion(2.0).unwrap(),
        -0.4 / 3.0,
        1e-13,
    );
    for radius in [0.1f64, 2.0, 3000.0] {
        let exact = 0.2 * 0.3 * radius * (radius / (radius / 0.3).tanh() - 0.3)
            - 0.1 * radius.powi(3) / 3.0;
        assert_close(tumour().criterion(radius).unwrap(), exact, 1e-12);
    }
    assert_close(
        spheroid(below("r", 0.8), &[]).criterion(1.0).unwrap(),
        0.512 / 3.0,
        1e-11,
    );
}

#[test]
fn a_fast_turnover_gives_the_quasi_steady_growth_factor() {
    for shape in SHAPES {
        let radius = |turnover| {
            tissue(shape, tumour_law(), &[("R0", 0.5), ("turnover", turnover)])
                .simulate(40.0)
                .unwrap()
                .last()
                .radius()
        };
        let [slow, fast] = [10.0, 1000.0].map(|turnover| (radius(turnover) - radius(INF)).abs());
        assert!(
            (90.0..110.0).contains(&(slow / fast)),
            "the gap should fall as 1/turnover: {slow} {fast}"
        );
    }
}

#[test]
fn a_step_in_the_growth_factor_diffuses_in_as_the_series_says() {
    let still = spheroid(0.0, &[("turnover", 2.0), ("L", 0.5)])
        .at(1.0, numbers(&[("c_surface", 0.0)]))
        .unwrap();
    let term = |n: f64| {
        let wave = (n * std::f64::consts::PI * 0.5).powi(2);
        2.0 * (-1f64).powf(n + 1.0) * wave / (1.0 + wave) * (-2.0 * (1.0 + wave) * 0.3).exp()
    };
    assert_close(
        at(
            &still.simulate(1.3).unwrap().last(),
            Field::GrowthFactor,
            0.0,
        ),
        (1..20).map(|n| term(n.into())).sum(),
        1e-5,
    );
}
