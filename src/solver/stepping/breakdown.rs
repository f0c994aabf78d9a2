//! Where the model stops meaning anything, and how to say so.

use crate::solver::FailureKind;
use crate::solver::equations::{Equations, LOG_RADIUS, LOG_SIZE, SHEAR, STRESS};
use crate::solver::fault::Fault;
use crate::solver::numeric::{Lanes, basis};
use crate::support::text::significant;

/// Below this J_e, results depend on the mesh.
const LEAST_VOLUME: f64 = 0.01;
const GREATEST_VOLUME: f64 = 1e3;
/// The radius may grow or shrink by this factor.
const SIZE_RANGE: f64 = 1e6;
/// The logarithm of the greatest ratio of radial to hoop stretch.
const GREATEST_SHEAR: f64 = 20.0;
/// The same if γ depends on stress. Beyond it stress is so great that a smooth law acts as a jump.
const GREATEST_SENSED_SHEAR: f64 = 12.0;

/// The greatest value of `sign` times one block of the unknowns, and the radius at which it is found.
fn extreme(equations: &Equations, unknowns: &[Lanes], block: usize, sign: f64) -> (f64, f64) {
    let mut best = (f64::NEG_INFINITY, 0.0);
    let mut consider = |value: f64, place: f64| {
        if sign * value > best.0 {
            best = (sign * value, place)
        }
    };
    let values = |place: usize| unknowns[1 + place * equations.blocks() + block];
    for (place, fields) in equations.fields.iter().enumerate() {
        values(place)
            .0
            .into_iter()
            .zip(fields.position.0)
            .for_each(|(value, place)| consider(value, place));
    }
    consider(basis().ends[0].dot(values(0)), 0.0);
    consider(
        basis().ends[1].dot(values(equations.mesh.len() - 1)),
        equations.frame.start_radius * unknowns[0][LOG_RADIUS].exp(),
    );
    (sign * best.0, best.1)
}

pub(crate) struct Limits;

impl Limits {
    /// The least J_e anywhere.
    pub(crate) fn least_volume(equations: &Equations, unknowns: &[Lanes]) -> f64 {
        1.0 + equations.material.compliance * extreme(equations, unknowns, STRESS, -1.0).0
    }

    fn crushed(equations: &Equations, unknowns: &[Lanes]) -> Fault {
        let ((stress, place), unit) = (
            extreme(equations, unknowns, STRESS, -1.0),
            equations.frame.stress_unit,
        );
        Fault::crushed(
            Self::least_volume(equations, unknowns),
            -stress * unit,
            unit / equations.material.compliance,
        )
        .at(place)
    }

    /// The limit that `unknowns` are beyond, if any. `equations` must have been evaluated at or near them.
    pub(crate) fn exceeded(equations: &Equations, unknowns: &[Lanes]) -> Option<Fault> {
        let peak = |block: usize| {
            unknowns[1 + block..]
                .iter()
                .step_by(equations.blocks())
                .map(|values| values.peak())
                .fold(0.0, f64::max)
        };
        if peak(STRESS) * equations.material.compliance > 0.5 {
            if Self::least_volume(equations, unknowns) < LEAST_VOLUME {
                return Some(Self::crushed(equations, unknowns));
            }
            let (stress, place) = extreme(equations, unknowns, STRESS, 1.0);
            if stress * equations.material.compliance > GREATEST_VOLUME {
                return Some(Fault::unbalanced("tension there has stretched the tissue to a thousand times its volume, opening a cavity").at(place));
            }
        }
        let growth = unknowns[0][LOG_RADIUS];
        if growth.abs() > SIZE_RANGE.ln() {
            let radius = equations.frame.start_radius * growth.exp();
            return Some(if growth > 0.0 {
                Fault::runaway(
                    "the radius is a million times R0, and its growth is unbounded".into(),
                )
                .at(radius)
            } else {
                Fault::vanished(
                    "loss has outweighed growth until the radius is a millionth of R0".into(),
                )
                .at(radius)
            });
        }
        let greatest = if equations.growth_law.law.uses().has_stress() {
            GREATEST_SENSED_SHEAR
        } else {
            GREATEST_SHEAR
        };
        (peak(SHEAR) > greatest).then(|| {
            let [high, low] = [1.0, -1.0].map(|sign| extreme(equations, unknowns, SHEAR, sign));
            Fault::overstrained(equations.material.fluidity).at(if high.0 > -low.0 {
                high.1
            } else {
                low.1
            })
        })
    }

    /// Why steps have shrunk to nothing after `elapsed`, given what the last trial reported.
    pub(super) fn diagnose(
        equations: &Equations,
        unknowns: &[Lanes],
        rates: &[Lanes],
        elapsed: f64,
        reported: Fault,
    ) -> Fault {
        let growth = rates[0][LOG_SIZE];
        if growth.abs() * elapsed > 1e4 {
            let why = format!(
                "the mean growth rate has reached {}, and is blowing up",
                significant(growth * equations.frame.dimension(), 3)
            );
            return if growth > 0.0 {
                Fault::runaway(why)
            } else {
                Fault::vanished(why)
            }
            .at(equations.radius);
        }
        if reported.kind() == FailureKind::Law {
            return reported;
        }
        if Self::least_volume(equations, unknowns) < 10.0 * LEAST_VOLUME {
            return Self::crushed(equations, unknowns);
        }
        let [up, down] = [1.0, -1.0].map(|sign| extreme(equations, rates, STRESS, sign));
        let (fastest, place) = if up.0 > -down.0 { up } else { down };
        let stress = extreme(equations, unknowns, STRESS, 1.0)
            .0
            .abs()
            .max(equations.material.shear_modulus);
        if fastest.abs() * elapsed > 1e4 * stress {
            return Fault::unbalanced("the stress there changes ever faster, and the tissue is about to snap to another shape").at(place);
        }
        reported
    }
}
