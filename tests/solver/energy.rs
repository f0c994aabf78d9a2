//! The paper's energy balance, and its condition on the equilibrium radius.

use auxo::solver::{Field, State};

use crate::tissues::*;

/// W/J_e, from the public fields alone.
fn energy_density(state: &State, fraction: f64, bulk_modulus: f64) -> f64 {
    let (d, fraction) = (dimension(state.geometry()), fraction.max(1e-9));
    let [volume, growth, reference] =
        [Field::Je, Field::Jg, Field::Reference].map(|field| at(state, field, fraction));
    let hoop = fraction * state.radius() / reference / growth.powf(1.0 / d);
    let radial = volume / hoop.powf(d - 1.0);
    let invariant = volume.powf(-2.0 / d) * (radial * radial + (d - 1.0) * hoop * hoop);
    (0.5 * (invariant - d) + 0.5 * bulk_modulus * (volume - 1.0).powi(2)) / volume
}

#[test]
fn stored_energy_gains_by_growth_and_loses_by_dissipation() {
    for shape in SHAPES {
        let run = tissue(shape, tumour_law(), &[("R0", 1.3), ("beta", 0.3)])
            .simulate(6.0)
            .unwrap();
        let [before, now, after] = [2.99, 3.0, 3.01].map(|time| run.state(time).unwrap());
        assert_close(
            now.energy(),
            integral(&now, |r| energy_density(&now, r, 2.0)),
            1e-6,
        );
        // A free surface does no work, so only growth feeds the energy: ∫ (W/J_e + p) γ dV.
        let fed = integral(&now, |r| {
            (energy_density(&now, r, 2.0) + at(&now, Field::Pressure, r))
                * at(&now, Field::Gamma, r)
        });
        assert!(now.dissipation() > 0.1 * fed);
        assert_close(
            (after.energy() - before.energy()) / 0.02,
            fed - now.dissipation(),
            1e-5,
        );
    }
}

#[test]
fn nothing_is_dissipated_without_fluidity() {
    let last = spheroid(prescribed_law(), &[("beta", 0.0)])
        .simulate(5.0)
        .unwrap()
        .last();
    assert!(last.energy() > 0.0 && last.dissipation() == 0.0);
}

#[test]
fn at_equilibrium_the_criterion_equals_the_advection_of_density() {
    for shape in SHAPES {
        let tissue = tissue(shape, tumour_law(), &[("beta", 0.4)]);
        let state = tissue.equilibrium().unwrap();
        let log_slope = |r: f64| {
            let (low, high) = ((r - 1e-4).max(0.0), (r + 1e-4).min(1.0));
            (at(&state, Field::Rho, high) / at(&state, Field::Rho, low)).ln()
                / ((high - low) * state.radius())
        };
        let advection = integral(&state, |r| at(&state, Field::Velocity, r) * log_slope(r))
            / (dimension(shape) * shape.volume(1.0));
        assert!(advection < -1e-3);
        assert_close(tissue.criterion(state.radius()).unwrap(), advection, 1e-6);
    }
}
