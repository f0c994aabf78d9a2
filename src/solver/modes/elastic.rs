//! Whether a round tissue is elastically stable at one instant, and which mode goes first as it is loaded.

use super::plan::Plan;
use super::round::{Moment, Round};
use super::spacing::Spacing;
use super::system::System;
use super::tuning::{
    BUCKLING_RESOLUTION, FEWEST_SAMPLES, MILD_STRESS, NEAR_STRAIN, SAFE_STRAIN, WRINKLES,
};
use super::unknowns::Pace;
use crate::Monitor;
use crate::solver::fault::Fault;
use crate::solver::numeric::Lanes;
use crate::solver::trajectory::Segment;

/// The modes that are tried first. Stability varies smoothly with ln n, so gaps may widen.
const TRIED: [usize; 30] = [
    2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 19, 24, 30, 38, 48, 60, 80, 110, 150, 220, 320, 500, 1000,
    2000, 5000, 10_000, 30_000, 100_000, 300_000, WRINKLES,
];
/// Those that must stand a much greater strain, for the rest to be safe.
const SCREENED: [usize; 8] = [2, 4, 8, 16, 40, 150, 2000, WRINKLES];
/// The most modes to try in one gap.
const MOST_BETWEEN: usize = 8;

/// What stability depends on, at each node: τ, ln λ, and the logarithms of the stiffnesses.
pub(super) struct Loading {
    shear: Vec<Lanes>,
    strain: Vec<Lanes>,
    stiffnesses: Vec<Lanes>,
    /// Whether the stress is too small for any mode to buckle.
    pub(super) is_mild: bool,
}

fn peak(values: impl Iterator<Item = Lanes>) -> f64 {
    values.map(Lanes::peak).fold(0.0, f64::max)
}

impl Loading {
    pub(super) fn of(round: &mut Round<'_>, moment: &Moment) -> Result<Self, Fault> {
        round.load(moment)?;
        let equations = &mut round.equations;
        let nodes = &equations.nodes;
        let wanted = [
            nodes.shear_stress,
            nodes.log_ratio,
            nodes.radial_stress,
            nodes.load,
            nodes.dilation,
            nodes.shear_modulus,
            nodes.compliance,
        ];
        equations.complete(&wanted)?;
        let mut loading = Self {
            shear: Vec::new(),
            strain: Vec::new(),
            stiffnesses: Vec::new(),
            is_mild: true,
        };
        let (mut stress, mut softness): (f64, f64) = (0.0, 0.0);
        for place in 0..equations.mesh.len() {
            let [shear, strain, radial, load, dilation, modulus, compliance] =
                wanted.map(|node| equations.graph.at(node, place));
            let volume = dilation + 1.0;
            // With either energy, the bulk modulus in the present state is K J_e or K/J_e.
            let yielding = volume / modulus + compliance * volume.map(|it| it.max(1.0 / it));
            stress = stress.max(shear.peak() + (radial + load).peak());
            softness = softness.max(yielding.peak());
            loading.shear.push(shear);
            loading.strain.push(strain);
            // Tension is part of the load, and stiffens short waves.
            let pressed = (load * yielding).map(|it| it.abs().max(1e-6));
            loading
                .stiffnesses
                .extend([(modulus / volume).ln(), yielding.ln(), pressed.ln()]);
        }
        loading.is_mild = stress * softness < MILD_STRESS;
        Ok(loading)
    }

    /// The greatest relative change from an `earlier` one on the same mesh.
    pub(super) fn change_from(&self, earlier: &Self) -> f64 {
        let gap = |a: &[Lanes], b: &[Lanes]| peak(a.iter().zip(b).map(|(a, b)| *a - *b));
        let size = |values: &[Lanes]| peak(values.iter().copied()).max(f64::MIN_POSITIVE);
        let shear = gap(&self.shear, &earlier.shear) / size(&earlier.shear);
        let strain = gap(&self.strain, &earlier.strain) / size(&earlier.strain).min(1.0);
        shear
            .max(strain)
            .max(gap(&self.stiffnesses, &earlier.stiffnesses))
    }
}

/// Tests of stability, in every mode or in `only` one.
pub(super) struct Tester<'a> {
    pub(super) plan: &'a Plan,
    pub(super) spacing: &'a Spacing,
    /// How many times the mesh for each mode is refined.
    pub(super) refinements: usize,
    pub(super) only: Option<usize>,
    pub(super) monitor: &'a Monitor,
}

/// A tissue along some path: its moment, and the factor on its strain.
pub(super) type Path<'a> = &'a dyn Fn(f64) -> (Moment, f64);

impl Tester<'_> {
    fn gives_way(&self, n: usize, (moment, factor): (&Moment, f64)) -> Result<bool, Fault> {
        if self.monitor.is_cancelled() {
            return Err(Fault::interrupted());
        }
        let first = self.spacing.for_mode(n);
        let spacing = (0..self.refinements).fold(first, |spacing, _| spacing.finer(&[], 1.0));
        let mut round = Round::new(self.plan, moment, &spacing.edges(&moment.borders))?;
        let (base, mut system) = (round.base(moment)?.strained(factor), System::default());
        system.prepare(n, (&mut round, &base), Pace::Trial)?;
        Ok(system.unstable_ways != 0)
    }

    fn failing(&self, modes: &[usize], at: (&Moment, f64)) -> Result<Vec<usize>, Fault> {
        let mut failing = Vec::new();
        for &n in modes {
            failing.extend(self.gives_way(n, at)?.then_some(n));
        }
        Ok(failing)
    }

    /// Whether the tissue is far from buckling.
    pub(super) fn is_safe(&self, moment: &Moment) -> Result<bool, Fault> {
        let modes = self
            .only
            .as_ref()
            .map_or(&SCREENED[..], std::slice::from_ref);
        for &n in modes {
            if self.gives_way(n, (moment, SAFE_STRAIN))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Some of the modes that are unstable, in order, which is empty only if none is; and whether any nearly is.
    pub(super) fn unstable(&self, moment: &Moment) -> Result<(Vec<usize>, bool), Fault> {
        let tried = self.only.as_ref().map_or(&TRIED[..], std::slice::from_ref);
        let near = self.failing(tried, (moment, NEAR_STRAIN))?;
        let mut modes = self.failing(&near, (moment, 1.0))?;
        if modes.is_empty() {
            let gaps = tried.windows(2);
            for gap in gaps.filter(|gap| gap.iter().any(|n| near.contains(n))) {
                let stride = (gap[1] - gap[0]).div_ceil(MOST_BETWEEN);
                modes.extend((gap[0]..gap[1]).step_by(stride).skip(1));
            }
            modes = self.failing(&modes, (moment, 1.0))?;
        }
        Ok((modes, !near.is_empty()))
    }

    /// Narrows a `bracket` on the `path` round the place where the first of `modes` goes, and gives that mode.
    fn bisect(
        &self,
        path: Path<'_>,
        bracket: &mut [f64; 2],
        (mut modes, resolution): (Vec<usize>, f64),
    ) -> Result<usize, Fault> {
        while bracket[1] - bracket[0] > resolution {
            let middle = 0.5 * (bracket[0] + bracket[1]);
            let (moment, factor) = path(middle);
            let failing = self.failing(&modes, (&moment, factor))?;
            bracket[usize::from(!failing.is_empty())] = middle;
            modes = if failing.is_empty() { modes } else { failing };
        }
        Ok(modes[modes.len() - 1])
    }

    /// Where on a `path` from `safe` the first mode goes, and which. By `failed`, these `modes` have.
    pub(super) fn first_to_go(
        &self,
        path: Path<'_>,
        [safe, failed]: [f64; 2],
        modes: Vec<usize>,
    ) -> Result<(f64, usize), Fault> {
        let (resolution, mut bracket) = (BUCKLING_RESOLUTION * failed, [safe, failed]);
        let mut n = self.bisect(path, &mut bracket, (modes, resolution))?;
        let is_open = self.only.is_none() && n != WRINKLES;
        let mut stride = if is_open { n.div_ceil(4) } else { 0 };
        while stride > 0 && bracket[0] > safe {
            let (moment, factor) = path(bracket[0]);
            let beside = [n.saturating_sub(stride).max(2), (n + stride).min(WRINKLES)];
            let sooner = self.failing(&beside, (&moment, factor))?;
            if sooner.is_empty() {
                stride = if stride == 1 { 0 } else { stride.div_ceil(2) };
            } else {
                bracket = [safe, bracket[0]];
                n = self.bisect(path, &mut bracket, (sooner, resolution))?;
            }
        }
        Ok((0.5 * (bracket[0] + bracket[1]), n))
    }

    /// The mode that would have gone first as the strain was put on, if any is unstable at this `moment`.
    pub(super) fn weakest(&self, moment: &Moment) -> Result<Option<usize>, Fault> {
        let (modes, _) = self.unstable(moment)?;
        if modes.is_empty() {
            return Ok(None);
        }
        let path = |factor: f64| (moment.clone(), factor);
        Ok(Some(self.first_to_go(&path, [0.0, 1.0], modes)?.1))
    }
}

/// The ends of a segment's steps, with more between any that are long enough to hold a peak of stress.
pub(super) fn sampled_times(segment: &Segment) -> Vec<f64> {
    let (mut times, span) = (vec![segment.start], segment.end - segment.start);
    for to in segment.step_times().chain([segment.end]) {
        let from = times[times.len() - 1];
        let parts = (FEWEST_SAMPLES * (to - from) / span).ceil();
        times.extend((1..parts as usize).map(|part| from + (to - from) * part as f64 / parts));
        times.push(to);
    }
    times
}
