//! Solving F(y, 0) = 0 by Newton's method, on a mesh that adapts.

use super::criterion::only_root;
use super::stability::has_growing_mode;
use crate::model::Property;
use crate::solver::accuracy::Differences;
use crate::solver::equations::{Equations, Frame, Variant};
use crate::solver::layout::{LOG_RADIUS, LOG_SIZE, Quantity, Unknown};
use crate::solver::level::Level;
use crate::solver::linear::NewtonMatrix;
use crate::solver::mesh::Mesh;
use crate::solver::numeric::{Lanes, NODES};
use crate::solver::regions::Profiles;
use crate::solver::stepping::{Limits, Resolution, Snapshot};
use crate::solver::tuning::FADED;
use crate::solver::{Accuracy, State};

/// A steady state at one level.
pub(super) struct Steady {
    equations: Equations,
    matrix: NewtonMatrix,
    resolution: Resolution,
    time: f64,
    unknowns: Vec<Lanes>,
}

impl Steady {
    /// Sets up at the unknowns of `snapshot`, on its mesh.
    fn at(frame: Frame, level: Level, snapshot: &Snapshot) -> Option<Self> {
        let (mesh, conditions) = (snapshot.mesh.clone(), &snapshot.conditions);
        let mut equations = Equations::new(frame, mesh, conditions, level.softening()).ok()?;
        Some(Self {
            unknowns: snapshot.unknowns_for(&mut equations),
            equations,
            matrix: NewtonMatrix::default(),
            resolution: Resolution::steady(level),
            time: snapshot.time,
        })
    }

    /// The same, balanced on a mesh that resolves that instant.
    fn starting(frame: Frame, level: Level, mut snapshot: Snapshot) -> Option<Self> {
        let mut steady = Self::at(frame, level, &snapshot)?;
        let adapted = snapshot.adapt(
            &mut steady.equations,
            &mut steady.matrix,
            &mut steady.resolution,
        );
        steady.unknowns = snapshot.unknowns;
        adapted.ok().map(|()| steady)
    }

    /// The steady state by the only root of G. From no stress, Newton's first step gives the linear model's.
    pub(super) fn near_root_of_criterion(
        frame: Frame,
        level: Level,
        start: Snapshot,
    ) -> Option<Self> {
        let mut unmoved = Self::starting(frame, level, start.clone())?;
        let (radius, equations) = (unmoved.radius(), &mut unmoved.equations);
        let law = &equations.law(Property::GrowthRate)?.law.law;
        let reach = if law.bends() { 0.05 } else { 0.3 };
        if law.uses().has_stress() || equations.fluidity() == 0.0 {
            return None;
        }
        let root = only_root(equations, start.time, radius)?;
        let mut at_root = start;
        let growth = (root / radius).ln() + unmoved.unknowns[0][LOG_SIZE];
        (
            at_root.unknowns[0][LOG_SIZE],
            at_root.unknowns[0][LOG_RADIUS],
        ) = (growth, growth);
        let mut steady = Self::starting(frame, level, at_root)?;
        steady.solve()?;
        // Far from the linear model there may be others, or a collapse on the way, so the tissue's history must decide.
        let is_mild = frame.material.is_linear() || Limits::least_volume(&steady.equations) > 0.3;
        (is_mild && (steady.radius() / root).ln().abs() < reach).then_some(steady)
    }

    /// The steady state whose ln R is within `reach` of the one in `snapshot`.
    pub(super) fn near(
        frame: Frame,
        level: Level,
        snapshot: &Snapshot,
        reach: f64,
    ) -> Option<Self> {
        // The mass of each region is a matter of history.
        if snapshot.mesh.borders.len() > 2 {
            return None;
        }
        let mut moved = snapshot.clone();
        moved.regrid(level.middle, &[]);
        let mut steady = Self::at(frame, level, &moved)?;
        steady.solve()?;
        ((steady.unknowns[0][LOG_RADIUS] - snapshot.unknowns[0][LOG_RADIUS]).abs() < reach)
            .then_some(steady)
    }

    /// The same steady state at the next level, found from a guess that is out by the share `nudge`.
    pub(super) fn refined(&self, nudge: f64) -> Option<Self> {
        let (level, equations) = (self.resolution.level.finer(), &self.equations);
        let mut snapshot = Snapshot {
            time: self.time,
            conditions: equations.scope.conditions.clone(),
            mesh: equations.mesh.clone(),
            layout: equations.layout.clone(),
            unknowns: self.unknowns.clone(),
        };
        snapshot.regrid(level.middle, &[]);
        for (place, unknown) in equations.layout.iter() {
            let moved = |_, values: Lanes| match unknown.quantity {
                Quantity::Size | Quantity::Radius | Quantity::Spread => values + nudge,
                Quantity::Hole => values + 2.0 * nudge,
                Quantity::Own(_) if unknown.evolves() => values * (1.0 + nudge),
                _ => values,
            };
            equations
                .layout
                .update(&mut snapshot.unknowns, place, moved);
        }
        let mut finer = Self::at(equations.frame, level, &snapshot)?;
        finer.solve()?;
        Some(finer)
    }

    pub(super) fn radius(&self) -> f64 {
        self.equations.radius
    }

    /// Converges on the present mesh, and leaves the equations evaluated at the solution.
    fn converge(&mut self) -> Option<()> {
        let mut last = f64::INFINITY;
        // A threshold moves by a node at a time.
        let moves = self.equations.scope.thresholds.len() * NODES * self.equations.mesh.len();
        for _ in 0..25 + moves {
            let mut correction = self.equations.at_rest(self.time, &self.unknowns).ok()?;
            self.resolution.observe(&self.equations);
            let has_moved =
                last.is_finite() && self.matrix.follow_kinks(&mut self.equations).ok()?;
            if last < if has_moved { 1e-6 } else { 0.01 } {
                return Some(());
            }
            if last > 1e3 || self.resolution.has_corners() {
                // A very long time step rather than none keeps the matrix regular.
                let rate = self.pace().filter(|_| self.equations.fluidity() > 0.0)?;
                self.matrix
                    .factorise(&mut self.equations, Some(1e-9 * rate))
                    .ok()?;
            }
            self.matrix.solve(&mut correction);
            self.resolution.weigh(&self.equations, 0.0);
            last = self.resolution.norm(&correction);
            let stride = self.stride(&correction).max(1.0);
            let pairs = self.unknowns.iter_mut().zip(correction);
            pairs.for_each(|(unknown, correction)| *unknown -= correction / stride);
        }
        None
    }

    /// How many times a `correction` exceeds a fraction of what would leave the tissue crushed or unrecognisable.
    fn stride(&self, correction: &[Lanes]) -> f64 {
        let (layout, graph, nodes) = (
            &self.equations.layout,
            &self.equations.graph,
            &self.equations.nodes,
        );
        let nonlinear = f64::from(!self.equations.frame.material.is_linear());
        let stride = |(place, unknown): (_, &Unknown)| match unknown.quantity {
            Quantity::Size | Quantity::Lag | Quantity::Radius | Quantity::Hole => {
                3.0 * layout.peak(correction, place)
            }
            Quantity::Shear => nonlinear * layout.peak(correction, place),
            Quantity::Stress => {
                let squeeze = |at: usize| {
                    let strain = layout.get(correction, place, at) * graph.at(nodes.compliance, at);
                    2.0 * nonlinear * (strain / (graph.at(nodes.dilation, at) + 1.0)).peak()
                };
                (0..self.equations.mesh.len())
                    .map(squeeze)
                    .fold(0.0, f64::max)
            }
            _ => 0.0,
        };
        layout.iter().map(stride).fold(0.0, f64::max)
    }

    fn solve(&mut self) -> Option<()> {
        for _ in 0..80 {
            self.converge()?;
            if Limits::exceeded(&self.equations, &self.unknowns, &self.resolution).is_some() {
                return None;
            }
            self.resolution.measure(&self.equations, &self.unknowns);
            self.resolution.search(&mut self.equations, true).ok()?;
            if !self.resolution.plan(&self.equations, &self.unknowns, false) {
                return Some(());
            }
            self.equations.mesh.apply(&self.resolution.plan);
            Mesh::transfer(
                &self.resolution.plan,
                self.equations.layout.shape(),
                &mut self.unknowns,
            );
        }
        None
    }

    /// A rate at which things happen here, even where growth has stopped.
    fn pace(&self) -> Option<f64> {
        Some(self.resolution.rate + 0.01 * self.equations.fluidity())
            .filter(|rate| rate.is_normal())
    }

    /// Whether some small disturbance grows, if that can be worked out.
    pub(super) fn is_unstable(&mut self) -> Option<bool> {
        let pace = self.pace()?;
        has_growing_mode(
            &mut self.equations,
            &mut self.matrix,
            self.time,
            (&self.unknowns, &self.resolution),
            pace,
        )
    }

    pub(super) fn compared_with(&self, coarse: &Self, tolerance: f64) -> Accuracy {
        let mut differences = Differences {
            radius: (self.unknowns[0][LOG_RADIUS] - coarse.unknowns[0][LOG_RADIUS]).abs(),
            is_rough: self.resolution.is_rough(&self.equations),
            ..Differences::default()
        };
        let both = [self, coarse];
        let edges = both.map(|steady| steady.equations.mesh.edges());
        let [a, b] = [0, 1].map(|which| {
            let Equations { layout, mesh, .. } = &both[which].equations;
            let places = (&edges[which][..], &mesh.borders[..]);
            Profiles::new(layout, &both[which].unknowns, places, mesh.dimension)
        });
        // A field that has died away counts against what it once was.
        let least = |unknown: &Unknown| match unknown.quantity {
            Quantity::Own(field) => FADED * self.equations.scope.known_size(field),
            _ => 0.0,
        };
        let resolution = &self.resolution;
        differences.compare_profiles(
            [&a, &b],
            [resolution.strain, resolution.crushing_stress],
            &least,
            resolution.has_corners(),
        );
        Accuracy::estimate(tolerance, resolution.level, differences, &[])
    }

    pub(super) fn state(self, accuracy: Accuracy) -> Option<State> {
        let equations = (self.equations, Variant::default());
        State::new(equations, f64::INFINITY, (self.unknowns, None), accuracy).ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Expr, Settings, Tissue};

    /// By Newton's method from the stress-free state of an incompressible spheroid.
    fn solved(start_radius: f64, growth: Expr) -> Option<Steady> {
        let options = Settings::new()
            .set("R0", start_radius)
            .set("K", f64::INFINITY)
            .set("beta", 1)
            .set("L", 0.3);
        let tissue = Tissue::spheroid(options.set("gamma", growth)).unwrap();
        let (frame, level) = (Frame::of(&tissue).unwrap(), Level::first(1e-4, false));
        let mut steady = Steady::starting(
            frame,
            level,
            Snapshot::at_start(&tissue, &frame, level.middle),
        )?;
        steady.solve().map(|()| steady)
    }

    #[test]
    fn every_level_finds_the_radius_at_which_growth_balances_loss() {
        let mut steady = solved(1.3, 0.2 * Expr::named("c") - 0.1).unwrap();
        for nudge in [1e-3, -1e-3, 1e-3] {
            steady = steady.refined(nudge).unwrap();
            let x = steady.radius() / 0.3;
            let mean_factor = 3.0 * (x / x.tanh() - 1.0) / (x * x);
            assert!(
                (mean_factor - 0.5).abs() < steady.resolution.level.aim,
                "{mean_factor}"
            );
        }
    }

    #[test]
    fn a_steady_state_is_unstable_if_growth_rises_with_size() {
        // The mean of r is 3R/4, so a departure from R = 4/3 grows at a third of the slope.
        for slope in [-0.1, -1e-4, 1e-4, 0.1] {
            let mut steady = solved(1.3, slope * Expr::named("r") - slope).unwrap();
            assert!(
                (steady.radius() - 4.0 / 3.0).abs() < 1e-6,
                "{}",
                steady.radius()
            );
            assert_eq!(steady.is_unstable(), Some(slope > 0.0), "{slope}");
        }
    }

    #[test]
    fn a_tissue_that_grows_everywhere_has_none() {
        assert!(solved(1.3, 0.1 * Expr::named("c") + 0.1).is_none());
    }
}
