//! The tissue at one instant: the shape and the profiles that balance it, and how fast it is changing.

use super::Limits;
use crate::model::{Compression, Input};
use crate::solver::FailureKind;
use crate::solver::equations::Equations;
use crate::solver::fault::Fault;
use crate::solver::layout::{Course, LOG_SIZE, Place, Quantity, Scale};
use crate::solver::linear::NewtonMatrix;
use crate::solver::numeric::{Lanes, NODES};
use crate::support::text::significant;

/// Newton's method converges quadratically, so after a correction this small nothing is left.
const CONVERGED: f64 = 1e-8;
/// After one this small the old matrix serves as well, to rounding.
const SETTLED_MATRIX: f64 = 1e-5;
const MOST_ITERATIONS: usize = 20;

/// The size of a correction, relative to what it corrects.
#[derive(Default)]
struct Change {
    mechanics: f64,
    /// The greatest in a species, and which.
    species: (f64, Option<Place>),
    /// How many of the variables that sum up a field have moved.
    summaries: usize,
}

impl Change {
    fn new(equations: &Equations, unknowns: &[Lanes], correction: &[Lanes]) -> Self {
        let (layout, mut change, mut mechanics) = (&*equations.layout, Self::default(), 0.0f64);
        for (place, unknown) in layout.iter() {
            let [size, moved] = [unknowns, correction].map(|vector| layout.peak(vector, place));
            match (unknown.scale, place) {
                (Scale::Field(_), Place::Whole(_)) => {
                    change.summaries += usize::from(moved > CONVERGED * size);
                }
                (Scale::Field(field), _) => {
                    let share = moved / (size + 1e-6 * equations.scope.known_size(field));
                    if share > change.species.0 {
                        change.species = (share, Some(place));
                    }
                }
                (Scale::Derived, _) => {}
                _ => {
                    (change.mechanics, mechanics) =
                        (change.mechanics.max(moved), mechanics.max(size))
                }
            }
        }
        change.mechanics /= 1.0 + mechanics;
        change
    }
}

/// Newton's method with the tissue held still, towards the residual `left`. It gives up as soon as a
/// correction to the shape is no smaller than the last. `culprit` is set if a species is to blame.
fn converge(
    (equations, matrix): (&mut Equations, &mut NewtonMatrix),
    time: f64,
    unknowns: &mut [Lanes],
    left: Option<(&[Lanes], f64)>,
    culprit: &mut Option<Place>,
) -> Result<(), Fault> {
    let (mut correction, mut last, mut summaries) = (unknowns.to_vec(), f64::INFINITY, 0);
    let (mut iterations, mut moves) = (0, 0);
    while iterations < MOST_ITERATIONS && moves < 2 * NODES * equations.mesh.len() {
        equations.evaluate(time, unknowns, None, &mut correction)?;
        if let Some((residual, share)) = left {
            let pairs = correction.iter_mut().zip(residual);
            pairs.for_each(|(row, residual)| *row -= *residual * share);
        }
        if correction.iter().all(|rows| *rows == Lanes::ZERO) {
            return Ok(());
        }
        // A threshold moves by a node at a time, and corrections need not shrink until it has arrived.
        let has_moved = iterations > 0 && last > 1e-13 && matrix.follow_kinks(equations)?;
        if has_moved {
            moves += 1;
        } else if last < CONVERGED && (summaries == 0 || iterations > summaries + 1) {
            return Ok(());
        } else {
            if last > SETTLED_MATRIX || summaries > 0 || moves > 0 {
                matrix.factorise(equations, None)?;
            }
            iterations += 1;
        }
        matrix.solve(&mut correction);
        let change = Change::new(equations, unknowns, &correction);
        let size = change.mechanics.max(change.species.0);
        *culprit = change.species.1.filter(|_| change.mechanics < 1e-3 * size);
        if size > 0.9 * last && size > CONVERGED && change.mechanics == size && !has_moved {
            break;
        }
        let pairs = unknowns.iter_mut().zip(&correction);
        pairs.for_each(|(unknown, correction)| *unknown -= *correction);
        (last, summaries) = (size, change.summaries);
    }
    Err(Fault::inadmissible())
}

/// Removes what little `unknowns` are out of balance by, if it can.
pub(super) fn polish(
    equations: &mut Equations,
    matrix: &mut NewtonMatrix,
    time: f64,
    unknowns: &mut [Lanes],
) {
    let mut trial = unknowns.to_vec();
    match converge((equations, matrix), time, &mut trial, None, &mut None) {
        Ok(()) => unknowns.copy_from_slice(&trial),
        Err(_) => *matrix = NewtonMatrix::default(),
    }
}

/// Brings `unknowns` into balance after a sudden change.
///
/// What they are out by is taken away in parts if need be, so that the tissue follows the change and does
/// not jump to some other solution.
pub(super) fn balance(
    equations: &mut Equations,
    matrix: &mut NewtonMatrix,
    time: f64,
    unknowns: &mut Vec<Lanes>,
) -> Result<(), Fault> {
    let mut imbalance = unknowns.clone();
    let is_admissible = equations
        .evaluate(time, unknowns, None, &mut imbalance)
        .is_ok();
    // Under a much smaller K the old stress stands for no volume at all.
    if let Some(stress) = equations.layout.find(Quantity::Stress)
        && (!is_admissible || equations.graph.peak(equations.nodes.dilation) > 0.9)
        && (!is_admissible || Limits::of_mechanics(equations, unknowns).is_some())
    {
        equations
            .layout
            .update(unknowns, stress, |_, _| Lanes::ZERO);
        equations.evaluate(time, unknowns, None, &mut imbalance)?;
    }
    let overloaded = overloaded(equations);
    let (first, mut culprit) = (unknowns.clone(), sealed_species(equations));
    let (mut done, mut stride): (f64, f64) = (0.0, 1.0);
    for _ in 0..400 {
        let (share, mut trial) = ((done + stride).min(1.0), unknowns.clone());
        let left = (share < 1.0).then_some((&imbalance[..], 1.0 - share));
        match converge((equations, matrix), time, &mut trial, left, &mut culprit) {
            Ok(()) => {
                if let Some(fault) = Limits::of_mechanics(equations, &trial) {
                    return Err(overloaded.unwrap_or(fault));
                }
                (*unknowns, done, stride) = (trial, share, 2.0 * stride);
                if share == 1.0 {
                    return Ok(());
                }
            }
            Err(fault) if stride < 1e-12 && fault.kind() == FailureKind::Law => return Err(fault),
            Err(_) if stride < 1e-12 => break,
            Err(_) => stride /= 4.0,
        }
    }
    equations.evaluate(time, unknowns, None, &mut imbalance)?;
    Err(match culprit {
        Some(species) => Fault::no_profile(
            &equations.layout.at(species).name,
            "diffusion cannot make up for its reaction",
        ),
        None => Limits::lost_balance(equations, &first, unknowns),
    })
}

/// A quasi-steady species that may be shut in, and so be to blame for equations that are singular.
fn sealed_species(equations: &Equations) -> Option<Place> {
    let mut unknowns = equations.layout.iter();
    unknowns.find_map(|(_, unknown)| match unknown.quantity {
        Quantity::Surface(field) if !unknown.evolves() => {
            equations.layout.find(Quantity::Own(field))
        }
        _ => None,
    })
}

/// The plainest account of a collapse, if the load alone would be to blame.
fn overloaded(equations: &Equations) -> Option<Fault> {
    let (graph, nodes, frame) = (&equations.graph, &equations.nodes, &equations.frame);
    let (load, compliance) = (graph.number(nodes.load), equations.compliance());
    let is_plain = graph.is_uniform(nodes.compliance)
        && frame.material.compression == Compression::Quadratic
        && frame.hole == 0.0;
    (is_plain && load * compliance >= 1.0).then(|| {
        let [load, modulus] =
            [load, 1.0 / compliance].map(|value| significant(value * frame.stress_unit, 6));
        Fault::collapse(format!(
            "the pressure on it ({load}) reaches or exceeds K ({modulus}), and J_e = 1 − P/K cannot fall to zero. \
            Try a larger K, a smaller pressure, or `compression: \"logarithmic\"`"
        ))
        .at(equations.radius)
    })
}

/// ẏ for a tissue in balance, found by differentiating that balance, which leaves `matrix` factorised for it.
/// Nothing but its course tells the rate of a diffusing species, so that is taken from `known`, or left out.
pub(super) fn rates_at(
    equations: &mut Equations,
    matrix: &mut NewtonMatrix,
    time: f64,
    unknowns: &[Lanes],
    known: Option<&[Lanes]>,
) -> Result<Vec<Lanes>, Fault> {
    let mut rates = equations.at_rest(time, unknowns)?;
    let (layout, rows) = (equations.layout.clone(), equations.rows[0].clone());
    let mut laws = equations.graph.laws.iter();
    let changes_in_time = laws.any(|law| {
        (law.uses().has(Input::Time) || law.recorded.is_some()) && rows.order.contains(&law.node)
    });
    let still = vec![Lanes::ZERO; unknowns.len()];
    let graph = &mut equations.graph;
    let in_time = changes_in_time.then(|| {
        let order = graph.needed_for(rows.order.iter().copied());
        graph.tangent((&layout, &equations.mesh), &order, &still)
    });
    let in_time = in_time.transpose()?;
    for (place, unknown) in layout.iter() {
        layout.update(&mut rates, place, |element, residual| {
            match (unknown.course, &in_time) {
                (Course::Explicit, _) => -residual,
                (Course::Implicit, _) => layout.get(known.unwrap_or(&still), place, element),
                (Course::Instant, Some(in_time)) => -in_time.at(graph, rows.at(place), element),
                (Course::Instant, None) => Lanes::ZERO,
            }
        });
    }
    if !matrix.holds_still(equations)
        && let Err(fault) = matrix.factorise(equations, None)
    {
        // As for a sealed species whose reaction was not saved.
        return known.map(<[Lanes]>::to_vec).ok_or(fault);
    }
    matrix.solve(&mut rates);
    Ok(rates)
}

/// After [`rates_at`], the radius of an unstable balance of growth and loss, if the tissue is within the
/// share `reach` of one.
pub(super) fn unstable_radius(
    (equations, matrix): (&mut Equations, &mut NewtonMatrix),
    time: f64,
    unknowns: &[Lanes],
    reach: f64,
) -> Result<Option<f64>, Fault> {
    const NUDGE: f64 = 1e-7;
    let overall = |equations: &Equations| equations.graph.number(equations.nodes.overall_growth);
    let (radius, growth) = (equations.radius, overall(equations));
    let law = equations.law(crate::model::Property::GrowthRate);
    if law.is_none_or(|law| law.uses().is_only(Input::Time)) {
        return Ok(None);
    }
    let mut larger = vec![Lanes::ZERO; unknowns.len()];
    larger[0][LOG_SIZE] = NUDGE;
    matrix.solve(&mut larger);
    let pairs = larger.iter_mut().zip(unknowns);
    pairs.for_each(|(larger, unknown)| *larger += *unknown);
    let is_defined = equations.at_rest(time, &larger).is_ok();
    let slope = (overall(equations) - growth) / NUDGE;
    equations.at_rest(time, unknowns)?;
    let is_near = is_defined && growth.abs() < reach * slope;
    Ok(is_near.then(|| radius * (1.0 - growth / slope)))
}
