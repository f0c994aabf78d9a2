//! When a free surface is strained enough to crease, which no linear analysis sees.

use super::elastic::sampled_times;
use crate::solver::Run;
use crate::solver::fault::Fault;
use crate::solver::numeric::basis;
use crate::solver::trajectory::{Segment, Trajectory};
use crate::support::text::significant;

/// The ratio of radial to hoop stretch at which a free, incompressible, neo-Hookean surface creases
/// (Hong, Zhao and Suo, Applied Physics Letters 95, 2009).
const CREASING_RATIO: f64 = 2.4;

/// Whether the surface is past that at `time`.
fn is_creased(trajectory: &Trajectory, segment: &Segment, time: f64) -> Result<bool, Fault> {
    let mut equations = segment.equations(trajectory, time, &segment.variant_at(time))?;
    let stored = segment.steps_at(time).at(time - segment.start);
    equations.load(
        time,
        &equations.layout.adopt(&segment.layout, &stored).0,
        None,
    );
    let log_ratio = equations.nodes.log_ratio;
    equations.complete(&[log_ratio])?;
    let outermost = equations.graph.at(log_ratio, equations.mesh.len() - 1);
    Ok(basis().ends[1].dot(outermost) >= CREASING_RATIO.ln())
}

pub(super) fn crease_warning(time: f64) -> String {
    format!(
        "the surface may crease first: by t = {} its radial stretch is {CREASING_RATIO} times its hoop stretch, \
         at which a free surface without tension folds sharply. Buckling is a linear analysis, and cannot see that",
        significant(time, 3)
    )
}

impl Run {
    /// The first time, if any is before `end`, at which the surface is strained enough to crease.
    pub(super) fn creasing(&self, end: f64) -> Result<Option<f64>, Fault> {
        let trajectory = self.trajectory();
        // The greatest z bounds the strain, but for what compression adds.
        for segment in trajectory.segments.iter().filter(|it| it.strain > 0.1) {
            let mut low = segment.start;
            for mut high in sampled_times(segment).into_iter().map(|time| time.min(end)) {
                if high >= segment.start && is_creased(trajectory, segment, high)? {
                    for _ in 0..12 {
                        let middle = 0.5 * (low + high);
                        *(if is_creased(trajectory, segment, middle)? {
                            &mut high
                        } else {
                            &mut low
                        }) = middle;
                    }
                    return Ok(Some(high));
                }
                low = high;
            }
        }
        Ok(None)
    }

    /// A warning if the surface is ever strained enough to crease, which it can be though [`Run::buckling`] finds nothing.
    pub fn crease_warning(&self) -> Option<String> {
        self.creasing(self.end_time()).ok()?.map(crease_warning)
    }
}
