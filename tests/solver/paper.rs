//! The paper's claims.

use auxo::model::Expr;
use auxo::solver::Field;

use crate::tissues::*;

fn laws() -> [Expr; 2] {
    [prescribed_law(), tumour_law()]
}

#[test]
fn size_departs_from_the_root_of_the_criterion_only_when_soft_and_solid() {
    for (shape, law) in SHAPES
        .into_iter()
        .flat_map(|shape| laws().map(|law| (shape, law)))
    {
        let size = |modulus, fluidity| {
            tissue(shape, law.clone(), &[("K", modulus), ("beta", fluidity)])
                .equilibrium()
                .unwrap()
                .radius()
        };
        let root = size(INF, 1.0);
        assert_close(
            tissue(shape, law.clone(), &[]).criterion(root).unwrap(),
            0.0,
            1e-8,
        );
        assert!(size(2.0, 0.3) / root > 1.015);
        for (modulus, fluidity) in [(100.0, 0.3), (2.0, 10.0), (100.0, 10.0)] {
            assert_close(size(modulus, fluidity) / root, 1.0, 0.003);
        }
    }
}

#[test]
fn size_does_not_depend_on_the_starting_radius() {
    for start in [0.3, 1.3, 1.8] {
        let tissue = tumour().copy(numbers(&[("R0", start)])).unwrap();
        assert_close(
            tissue.settle().unwrap().last().radius(),
            1.608_921_389_5,
            1e-6,
        );
        assert_close(
            tissue.equilibrium().unwrap().radius(),
            1.608_921_389_5,
            1e-7,
        );
    }
}

#[test]
fn density_and_flow_run_opposite_ways_for_the_two_laws() {
    for shape in SHAPES {
        let [prescribed, tumour] =
            laws().map(|law| tissue(shape, law, &[("beta", 0.3)]).equilibrium().unwrap());
        assert!(
            at(&prescribed, Field::Rho, 0.0) > 1.0
                && at(&prescribed, Field::Rho, 1.0) < 1.0
                && at(&prescribed, Field::Velocity, 0.5) > 0.0
        );
        assert!(
            at(&tumour, Field::Rho, 0.0) < 1.0
                && at(&tumour, Field::Rho, 1.0) > 1.0
                && at(&tumour, Field::Velocity, 0.5) < 0.0
        );
    }
}
