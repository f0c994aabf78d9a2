//! Species, carried fields and variables, against exact results and reference values.

use auxo::model::{Carried, Expr, Settings, Species, Tissue, Variable};
use auxo::solver::{FailureKind, Field, Options, Stop};

use crate::tissues::*;

/// An incompressible ball, with `fields`.
fn ball(radius: f64, growth: impl Into<auxo::model::Law>, fields: Settings) -> Tissue {
    let options = fields.set("R0", radius).set("K", INF).set("beta", 1.0);
    Tissue::spheroid(options.set("gamma", growth)).unwrap()
}

fn consumed(diffusivity: f64) -> Species {
    Species::new(diffusivity).reaction(-x("f"))
}

const GREENSPAN: &str = "spheroid(#{ R0: 50, K: inf, beta: 1,
    species: #{ oxygen: #{ D: 1, reaction: |oxygen| if oxygen > 0 { -6 / 150 ^ 2 } else { 0 } } },
    gamma: |oxygen| if oxygen > 0.36 { 1 } else if oxygen > 0 { 0 } else { -1 } })";

#[test]
fn a_declared_growth_factor_is_the_built_in_one() {
    let options = numbers(&[("R0", 1.3), ("K", 2.0), ("beta", 0.3)]).species("f", consumed(0.09));
    let tissue = Tissue::spheroid(options.set("gamma", 0.2 * x("f") - 0.1)).unwrap();
    let last = tissue.simulate(500.0).unwrap().last();
    assert_close(last.radius(), 1.608_891_315_5, 1e-6);
    assert_close(tissue.equilibrium().unwrap().radius(), 1.608_921_39, 1e-6);
    let built_in = tumour().simulate(500.0).unwrap().last();
    assert_close(
        named_at(&last, "f", 0.7),
        at(&built_in, Field::GrowthFactor, 0.7),
        1e-5,
    );
}

#[test]
fn a_membrane_lowers_the_whole_profile() {
    let (radius, permeability) = (2.0f64, 0.7);
    let species = consumed(1.0).permeability(permeability);
    let state = ball(radius, 0.0, Settings::new().species("f", species))
        .simulate(1.0)
        .unwrap()
        .last();
    let uptake = 1.0 / radius.tanh() - 1.0 / radius;
    let surface = permeability / (permeability + uptake);
    assert_close(named_at(&state, "f", 1.0), surface, 1e-6);
    assert_close(
        named_at(&state, "f", 0.0),
        surface * radius / radius.sinh(),
        1e-6,
    );
    assert_close(
        state.average(x("f")).unwrap(),
        3.0 * surface * uptake / radius,
        1e-6,
    );
}

#[test]
fn a_step_at_the_surface_soaks_in_as_the_series_says_in_any_units() {
    for unit in [1.0, 1e-9] {
        let drug = Species::new(1000.0).start(0.0).surface(unit);
        let run = ball(200.0, 0.0, Settings::new().species("drug", drug))
            .simulate(5.0)
            .unwrap();
        let term = |n: i32| {
            (-1f64).powi(n) * (-0.125 * (f64::from(n) * std::f64::consts::PI).powi(2)).exp()
        };
        let centre = 1.0 + 2.0 * (1..20).map(term).sum::<f64>();
        assert_close(named_at(&run.last(), "drug", 0.0) / unit, centre, 1e-5);
        assert_eq!(run.warning(), None);
    }
}

#[test]
fn a_sealed_species_keeps_its_amount_as_the_tissue_grows() {
    let tissue = scripted(
        "disc(#{ R0: 1, K: 3, beta: 1, gamma: |u| 0.2 * u, species: #{
            u: #{ D: 0.05, start: |r| 1 + r ^ 2, advected: true, permeability: 0, reaction: |u, gamma| -gamma * u } } })",
    );
    let last = tissue.simulate(5.0).unwrap().last();
    assert!(last.radius() > 1.5);
    assert_close(
        last.total(x("u") * x("rho")).unwrap(),
        1.5 * std::f64::consts::PI,
        1e-5,
    );
}

#[test]
fn a_surface_that_outruns_diffusion_leaves_its_value_behind() {
    let drug = Species::new(1e-7)
        .start(1.0)
        .surface(1.0)
        .reaction(-0.1 * x("drug"));
    let run = ball(1.0, 0.6, Settings::new().species("drug", drug))
        .simulate(5.0)
        .unwrap();
    // The surface passed this place a time of 2 before the end.
    assert_close(
        named_at(&run.last(), "drug", (-0.4f64).exp()),
        (-0.2f64).exp(),
        1e-4,
    );
}

#[test]
fn a_rim_a_thousandth_of_the_radius_is_resolved() {
    let run = ball(1000.0, x("f"), Settings::new().species("f", consumed(1.0)))
        .simulate(100.0)
        .unwrap();
    assert_close(run.last().radius(), 1_099.904_685_6, 1e-6);
}

#[test]
fn oxygen_that_runs_out_leaves_the_core_of_the_cubic() {
    let run = scripted(GREENSPAN).simulate(20.0).unwrap();
    let last = run.last();
    assert_eq!(run.warning(), None);
    assert_close(last.radius(), 318.126_692_92, 1e-5);
    let core = 1.0 - last.average(above("oxygen", 0.0)).unwrap();
    let cubic = 1.0 - 3.0 * core.powf(2.0 / 3.0) + 2.0 * core;
    assert_close(last.radius() * cubic.sqrt(), 150.0, 1e-4);
    assert_eq!(named_at(&last, "oxygen", 0.3), 0.0);
}

#[test]
fn an_uptake_with_no_bound_on_its_slope_leaves_a_dead_core() {
    let tissue = scripted(
        "spheroid(#{ R0: 1, K: inf, beta: 1, species: #{ o: #{ D: 1, reaction: |o| -3 * sqrt(o) } }, gamma: |o| o - 0.2 })",
    );
    let run = tissue.simulate(15.0).unwrap();
    assert_eq!(run.warning(), None);
    assert!(named_at(&run.last(), "o", 0.0) < 1e-5);
}

#[test]
fn a_clone_keeps_its_edge_and_grows_at_its_own_rate() {
    let clone = Settings::new().carried("clone", Carried::new(below("r", 0.5)));
    let last = ball(1.0, 0.05 + 0.25 * x("clone"), clone)
        .simulate(8.0)
        .unwrap()
        .last();
    let (inner, outer) = (0.125 * 2.4f64.exp(), 0.875 * 0.4f64.exp());
    assert_close(last.radius(), (inner + outer).cbrt(), 1e-6);
    assert_close(
        last.radius_of(above("clone", 0.0)).unwrap(),
        inner.cbrt(),
        1e-6,
    );
}

#[test]
fn a_clone_that_dies_out_lets_the_tissue_settle() {
    let tissue = scripted(
        "disc(#{ R0: 1, K: 5, beta: 1, carried: #{ m: #{ start: |r| r < 0.3 } }, gamma: |m, R| 0.3 * (2 - R) - 0.3 * m })",
    );
    assert_close(tissue.settle().unwrap().last().radius(), 2.0, 1e-6);
}

#[test]
fn a_measure_that_ripples_would_decide_is_refused() {
    let tissue = scripted(
        "spheroid(#{ R0: 1, K: inf, beta: 1, gamma: 0, carried: #{ hurt: #{ rate: |r, t| max(0.1 * t - r, 0) } } })",
    );
    let last = tissue.simulate(3.0).unwrap().last();
    let refusal = last.radius_of(above("hurt", 0.0)).unwrap_err();
    assert!(refusal.to_string().contains("lies along the threshold"));
    // It is (0.3 − r)²/0.2.
    assert_close(last.radius_of(above("hurt", 0.05)).unwrap(), 0.2, 1e-4);
}

#[test]
fn doses_add_up_and_clear() {
    let dose = Settings::new().variable("dose", Variable::new(0.0, -2.0 * x("dose")));
    let times = [1.0, 3.0, 5.0, 7.0];
    let given = Settings::new().set("dose", x("dose") + 1.5);
    let run = ball(100.0, 0.2 - x("dose"), dose)
        .at_each(&times, given)
        .unwrap()
        .simulate(10.0)
        .unwrap();
    let left: f64 = times
        .iter()
        .map(|time| 1.5 * (2.0 * (time - 10.0)).exp())
        .sum();
    assert_close(run.last().variable("dose").unwrap(), left, 1e-6);
    assert_close(
        run.last().radius(),
        100.0 * ((2.0 - (6.0 - left) / 2.0) / 3.0).exp(),
        1e-6,
    );
    assert_eq!(run.variable("dose").unwrap().len(), run.t().len());
}

#[test]
fn a_variable_stops_at_the_threshold_that_holds_it() {
    let rate = Expr::select(above("store", 0.0), -0.5, 0.0);
    let store = Settings::new().variable("store", Variable::new(1.0, rate));
    let last = ball(1.0, 0.3 * x("store"), store)
        .simulate(8.0)
        .unwrap()
        .last();
    assert_close(last.radius(), 0.1f64.exp(), 1e-6);
}

#[test]
fn fields_that_feed_back_match_the_reference_values() {
    for (tissue, end, radius) in [
        (
            "disc(#{ R0: 0.5, K: 5, beta: 1, gamma: |oxygen, waste| 0.4 * oxygen / (1 + waste) - 0.1, species: #{
                oxygen: #{ D: 0.2, reaction: |oxygen| -oxygen / (0.5 + oxygen) },
                waste: #{ D: 0.4, surface: 0, reaction: |oxygen, waste| oxygen / (0.5 + oxygen) - 0.1 * waste } } })",
            20.0,
            1.711_226_094_9,
        ),
        (
            "disc(#{ R0: 1, K: 5, beta: 0.2, variables: #{ usual: #{ average: |p, rho| p * rho } },
                gamma: |r, p, usual| 0.1 * (1.5 - r ^ 2) - 0.3 * (p - usual) })",
            12.0,
            1.505_779_745_2,
        ),
        (
            "spheroid(#{ R0: 1, K: inf, beta: 0, variables: #{ least: #{ min: |sigma_rr| sigma_rr } },
                gamma: |r, least| 0.1 * (1.5 - r ^ 2) * exp(least) })",
            6.0,
            1.140_561_661,
        ),
    ] {
        assert_close(scripted(tissue).simulate(end).unwrap().last().radius(), radius, 1e-6);
    }
}

#[test]
fn whenever_acts_again_and_until_stops() {
    let tissue = ball(100.0, x("g"), Settings::new().param("g", 0.3));
    let rule =
        |tissue: &Tissue, condition, g| tissue.whenever(condition, numbers(&[("g", g)])).unwrap();
    let treated = rule(&tissue, above("R", 200.0), -0.3);
    let run = rule(&treated, below("R", 150.0), 0.3)
        .simulate(30.0)
        .unwrap();
    assert_close(run.last().radius(), 198.923_658_74, 1e-6);
    assert_eq!(run.changes().len(), 10);

    let stopped = tissue
        .simulate_with(100.0, &Options::new().until(above("R", 200.0)))
        .unwrap();
    assert_close(stopped.end_time(), 10.0 * 2f64.ln(), 1e-6);
    assert_eq!(stopped.report().stop, Stop::Until);

    let clash = rule(&treated, below("R", 200.0), 0.3)
        .simulate(30.0)
        .unwrap_err();
    assert!(clash.to_string().contains("whenever"));
}

#[test]
fn a_steady_profile_that_ceases_to_exist_is_a_named_ending() {
    // Production outruns diffusion at R = π/2.
    let species = Settings::new().species("f", Species::new(1.0).reaction(4.0 * x("f")));
    let failure = ball(1.0, 0.3, species).simulate(10.0).unwrap_err();
    assert_eq!(failure.kind(), FailureKind::NoProfile);
    assert_close(
        failure.run().unwrap().last().radius(),
        std::f64::consts::FRAC_PI_2,
        1e-3,
    );
}

#[test]
fn a_long_memory_at_the_surface_does_not_gather_error() {
    let tissue = scripted(
        "spheroid(#{ R0: 1, L: 0.4, K: 3.91, beta: 0.46, gamma: |c, felt| 0.471 * (c - 0.5 - felt),
            carried: #{ felt: #{ rate: |felt, p| 0.00234 * (p - felt) } } })",
    );
    let [run, tight] = [1e-6, 1e-7].map(|tol| {
        let run = tissue.simulate_with(193.0, &Options::new().tol(tol));
        run.unwrap().last().radius()
    });
    assert_close(run / tight, 1.0, 2e-7);
}
