//! The values that laws gave during a run, which stand in for those laws that cannot be saved.
//!
//! Each time has a block of the uniform properties, then the radii and the growth rates of each element.

use std::sync::Arc;

use crate::model::{Conditions, Expr, Law, Property, Settings};
use crate::solver::equations::{Equations, Mesh};
use crate::solver::fault::Fault;
use crate::solver::laws::MaterialLaws;
use crate::solver::numeric::{Lanes, NODES};
use crate::solver::trajectory::{Segment, Stretch, Trajectory};

/// The options that can be laws. K and the turnover are recorded by their reciprocals, which are finite.
const UNIFORM: [Property; NODES] = [
    Property::BulkModulus,
    Property::Turnover,
    Property::ShearModulus,
    Property::Fluidity,
    Property::Pressure,
    Property::SurfaceFactor,
    Property::DiffusionLength,
    Property::Gel,
];
const RECIPROCALS: usize = 2;

pub(crate) struct Recording;

impl Recording {
    pub(super) fn width(elements: usize) -> usize {
        1 + 2 * elements
    }

    /// The values at every time of `stretch`, or nothing if all its laws are formulas.
    pub(super) fn of(
        trajectory: &Trajectory,
        segment: &Segment,
        stretch: &Stretch,
    ) -> Result<Vec<Lanes>, Fault> {
        if !stretch.recorded.is_empty()
            || segment.conditions.laws().all(|(_, law)| law.is_compiled())
        {
            return Ok(stretch.recorded.clone());
        }
        let (frame, level) = (trajectory.frame, trajectory.level);
        let mesh = Mesh::with_edges(&stretch.edges, level.middle, frame.geometry.dimension());
        let mut equations =
            Equations::new(frame, mesh, &segment.conditions, &level.softening(&frame))?;
        equations.clock = segment.clock;
        let mut recorded = Vec::new();
        for (point, elapsed) in stretch.times.iter().enumerate() {
            let still = vec![Lanes::ZERO; stretch.point(point).len()];
            equations.evaluate(
                segment.start + elapsed,
                stretch.point(point),
                Some(&still),
                &mut still.clone(),
            )?;
            let mut uniform = Lanes::ZERO;
            for (lane, property) in UNIFORM.into_iter().enumerate() {
                let value = MaterialLaws::value_of(
                    property,
                    &segment.conditions,
                    equations.time,
                    equations.radius,
                )?
                .unwrap_or_default();
                uniform[lane] = if lane < RECIPROCALS {
                    1.0 / value
                } else {
                    value
                };
            }
            recorded.push(uniform);
            recorded.extend(
                equations
                    .fields
                    .iter()
                    .flat_map(|fields| [fields.position, fields.growth]),
            );
        }
        Ok(recorded)
    }

    /// The segment's conditions near `time`, with recorded values in place of the laws that were not saved.
    pub(crate) fn conditions_at(segment: &Segment, time: f64) -> Result<Arc<Conditions>, Fault> {
        let (stretch, elapsed) = (segment.stretch(time), time - segment.start);
        if stretch.recorded.is_empty() {
            return Ok(segment.conditions.clone());
        }
        let values = stretch.interpolated(&stretch.recorded, elapsed);
        let nudge = 1e-6
            * (segment.end - segment.start)
            * if elapsed > stretch.start() { -1.0 } else { 1.0 };
        let rates = ((stretch.interpolated(&stretch.recorded, elapsed + nudge)[0] - values[0])
            / nudge)
            .map(|rate| if rate.is_finite() { rate } else { 0.0 });
        let is_lost = |property| {
            segment
                .conditions
                .law(property)
                .is_some_and(|law| !law.is_compiled())
        };
        let mut settings = Settings::new();
        for (lane, property) in UNIFORM
            .into_iter()
            .enumerate()
            .filter(|(_, property)| is_lost(*property))
        {
            let value = if property == Property::Pressure {
                values[0][lane]
            } else {
                values[0][lane].max(0.0)
            };
            let line = match property.inputs() {
                Some([_, ..]) if value != 0.0 => value + rates[lane] * (Expr::named("t") - time),
                _ => value.into(),
            };
            settings = settings.set(
                property.name(),
                if lane < RECIPROCALS { 1.0 / line } else { line },
            );
        }
        if is_lost(Property::GrowthRate) {
            settings = settings.set(
                "gamma",
                Law::function(&["r"], move |r| growth_at(&values[1..], r[0])),
            );
        }
        Ok(Arc::new(segment.conditions.changed(&settings)?))
    }
}

/// The polynomial through the recorded rates of the element whose nodes lie around `r`.
fn growth_at(elements: &[Lanes], r: f64) -> f64 {
    let (pairs, _) = elements.as_chunks::<2>();
    // The outermost node is a fiftieth of the element's width from its end.
    let reach = |radii: Lanes| radii[NODES - 1] + 0.0207 * (radii[NODES - 1] - radii[0]);
    let [radii, rates] =
        pairs[pairs[..pairs.len() - 1].partition_point(|[radii, _]| reach(*radii) < r)];
    let share = |j: usize| {
        (0..NODES)
            .filter(|i| *i != j)
            .map(|i| (r - radii[i]) / (radii[j] - radii[i]))
            .product()
    };
    Lanes::from_fn(share).dot(rates)
}
