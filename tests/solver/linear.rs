//! The linear model, and the full model's approach to it.

use auxo::model::{Expr, Model, Settings, Tissue};
use auxo::solver::Field;

use crate::tissues::*;

fn linear(tissue: &Tissue) -> Tissue {
    tissue.copy(Settings::new().model(Model::Linear)).unwrap()
}

#[test]
fn the_equilibrium_is_the_closed_form() {
    for shape in SHAPES {
        for law in [prescribed_law(), tumour_law()] {
            let tissue = linear(&tissue(shape, law, &[("beta", 0.3), ("mu", 1.5)]));
            let (state, d, viscosity) =
                (tissue.equilibrium().unwrap(), dimension(shape), 1.5 / 0.3);
            assert_close(tissue.criterion(state.radius()).unwrap(), 0.0, 1e-10);
            let growth = at(&state, Field::Gamma, 1.0);
            assert_close(
                at(&state, Field::SigmaTt, 1.0),
                -2.0 * viscosity * growth,
                1e-7,
            );
            assert_close(
                at(&state, Field::Je, 1.0),
                1.0 - 2.0 * (d - 1.0) / d * viscosity * growth / 2.0,
                1e-7,
            );
        }
        let tissue = linear(&tissue(shape, prescribed_law(), &[("beta", 0.3)]));
        let (state, d, r) = (tissue.equilibrium().unwrap(), dimension(shape), 0.7f64);
        let speed = tissue.criterion(r).unwrap() / r.powf(d - 1.0);
        assert_close(state.sample(Field::Velocity, r).unwrap(), speed, 1e-9);
        assert_close(
            state.sample(Field::Reference, r).unwrap(),
            r - speed / 0.3,
            1e-8,
        );
        assert_close(
            state.sample(Field::SigmaRr, r).unwrap(),
            -2.0 * (d - 1.0) / 0.3 * speed / r,
            1e-8,
        );
        assert_close(
            state.sample(Field::Jg, r).unwrap(),
            1.0 + (1.0 + (d - 1.0) / d) * 0.03 / 0.3,
            1e-8,
        );
    }
}

#[test]
fn the_equilibrium_of_a_law_that_jumps_is_the_root_of_the_criterion() {
    let state = linear(&spheroid(Expr::select(below("r", 0.8), 0.1, -0.1), &[]))
        .equilibrium()
        .unwrap();
    assert_close(state.radius(), 0.8 * 2f64.cbrt(), 1e-9);
    assert_close(at(&state, Field::SigmaTt, 1.0), 0.2, 1e-7);
}

#[test]
fn time_stepping_reaches_that_equilibrium() {
    for shape in SHAPES {
        let tissue = linear(&tissue(shape, tumour_law(), &[("beta", 0.3)]));
        assert_close(
            tissue.settle().unwrap().last().radius(),
            tissue.equilibrium().unwrap().radius(),
            1e-6,
        );
    }
}

#[test]
fn shear_stress_relaxes_in_the_maxwell_time() {
    for shape in SHAPES {
        let run = linear(&tissue(
            shape,
            prescribed_law(),
            &[("K", INF), ("beta", 0.5)],
        ))
        .at(5.0, numbers(&[("gamma", 0.0)]))
        .unwrap()
        .simulate(9.0)
        .unwrap();
        let stress = |time| at(&run.state(time).unwrap(), Field::SigmaTt, 1.0);
        assert_close(stress(7.0) / stress(5.0), (-1f64).exp(), 1e-4);
        assert_close(stress(9.0) / stress(5.0), (-2f64).exp(), 1e-4);
    }
}

#[test]
fn slow_growth_is_a_viscous_flow() {
    let (fluidity, modulus) = (200.0, 3.0);
    let state = linear(&spheroid(
        prescribed_law(),
        &[("beta", fluidity), ("mu", modulus)],
    ))
    .simulate(5.0)
    .unwrap()
    .last();
    let (speed, divergence) = (
        at(&state, Field::Velocity, 0.6) / (0.6 * state.radius()),
        at(&state, Field::DivV, 0.6),
    );
    assert_close(divergence, at(&state, Field::Gamma, 0.6), 1e-5);
    let shear_stress = at(&state, Field::SigmaRr, 0.6) - at(&state, Field::SigmaTt, 0.6);
    assert_close(
        shear_stress / (2.0 * (divergence - 3.0 * speed)) / (modulus / fluidity),
        1.0,
        1e-3,
    );
}

#[test]
fn the_full_model_approaches_it_as_fluidity_rises() {
    for shape in SHAPES {
        let gap = |fluidity| {
            let tissue = tissue(shape, tumour_law(), &[("beta", fluidity)]);
            tissue.equilibrium().unwrap().radius() - linear(&tissue).equilibrium().unwrap().radius()
        };
        assert_close(gap(10.0) / gap(100.0), 10.0, 0.02);
    }
}
