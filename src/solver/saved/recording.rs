//! The values that laws gave during a run, which stand in for those laws that cannot be saved.
//!
//! They are laid out as unknowns are, by the names of the laws.

use crate::solver::equations::Variant;
use crate::solver::fault::Fault;
use crate::solver::graph::Recorded;
use crate::solver::layout::{CORE, Layout};
use crate::solver::numeric::Lanes;
use crate::solver::trajectory::{Segment, Trajectory};

impl Segment {
    /// What is recorded, and its values at every time on each mesh. There is nothing if all laws are formulas.
    pub(super) fn recording(
        &self,
        trajectory: &Trajectory,
    ) -> Result<(Layout, Vec<Vec<Lanes>>), Fault> {
        let mut laws = self.conditions.named_laws();
        if self.steps.iter().any(|steps| !steps.recorded.is_empty())
            || laws.all(|(_, law)| law.is_compiled())
        {
            let values = self.steps.iter().map(|steps| steps.recorded.clone());
            return Ok((self.recorded.clone(), values.collect()));
        }
        let mut equations = self.equations(trajectory, self.start, &Variant::default())?;
        let functions = equations.functions.clone();
        let names = |is_uniform: bool| -> Vec<&str> {
            let functions = functions.iter();
            let alike =
                functions.filter(|(_, node)| equations.graph.is_uniform(*node) == is_uniform);
            alike.map(|(name, _)| &**name).collect()
        };
        let (layout, mut all) = (Layout::of_names(&names(true), &names(false)), Vec::new());
        let nodes: Vec<_> = functions.iter().map(|(_, node)| *node).collect();
        for steps in &self.steps {
            equations.mesh.set_edges(&steps.edges);
            let mut recorded = Vec::new();
            for (point, elapsed) in steps.times.iter().enumerate() {
                let unknowns = equations.layout.adopt(&self.layout, steps.point(point)).0;
                equations.load(self.start + elapsed, &unknowns, None);
                equations.complete(&nodes)?;
                let mut values = vec![Lanes::ZERO; layout.shape().len(equations.mesh.len())];
                for (name, node) in &functions {
                    if let Some(place) = layout.named(name) {
                        // A file has no way to write the infinite modulus of a rigid gel.
                        let given =
                            |at, _| equations.graph.at(*node, at).map(|it| it.min(f64::MAX));
                        layout.update(&mut values, place, given);
                    }
                }
                recorded.extend(values);
            }
            all.push(recorded);
        }
        Ok((layout, all))
    }

    /// The equations that it was solved with, and what stands in at `time` for the laws that were not saved.
    pub(crate) fn variant_at(&self, time: f64) -> Variant {
        let (steps, elapsed) = (self.steps_at(time), time - self.start);
        let has_no_cores = !self.layout.whole.iter().any(|it| it.name.ends_with(CORE));
        let variant = Variant {
            has_no_cores,
            ..Variant::default()
        };
        if steps.recorded.is_empty() {
            return variant;
        }
        let side = if elapsed > steps.start() { -1.0 } else { 1.0 };
        let nudge = 1e-6 * (self.end - self.start) * side;
        let [values, beside] =
            [0.0, nudge].map(|by| steps.interpolated(&steps.recorded, elapsed + by));
        let lost = self
            .conditions
            .named_laws()
            .filter(|(_, law)| !law.is_compiled());
        let recorded = lost.filter_map(|(name, _)| {
            let place = self.recorded.named(name)?;
            let elements = 0..steps.edges.len() - 1;
            let value = |at: usize| self.recorded.get(&values, place, at);
            let rate = |at: usize| (self.recorded.get(&beside, place, at) - value(at)) / nudge;
            let finite = |rate: f64| if rate.is_finite() { rate } else { 0.0 };
            let unbounded = |value: f64| {
                if value == f64::MAX {
                    f64::INFINITY
                } else {
                    value
                }
            };
            let recorded = Recorded {
                values: elements
                    .clone()
                    .map(|at| value(at).map(unbounded))
                    .collect(),
                rates: elements.map(|at| rate(at).map(finite)).collect(),
            };
            Some((name.into(), recorded))
        });
        Variant {
            recorded: recorded.collect(),
            ..variant
        }
    }
}
