//! A tissue at one instant.

use std::fmt;
use std::sync::Arc;

use ndarray::Array1;

use super::cautions::overdrawn;
use super::equations::{Equations, Variant};
use super::fault::Fault;
use super::laws::{FieldLaw, Role};
use super::layout::{LOG_SIZE, Quantity};
use super::linear::NewtonMatrix;
use super::numeric::{Lanes, NODES, basis};
use super::profiles::{ElementProfiles, element_profiles, energetics};
use super::sampling::{Contents, Points, Sampled};
use super::stepping::Instant;
use super::trajectory::{Segment, Trajectory};
use super::tuning::RIPPLE;
use super::{Accuracy, Field, SolveError};
use crate::model::{Conditions, Geometry, Input, Kind, Property};
use crate::support::text::{all_of, did_you_mean, significant};

/// Evenly spaced intervals in [`State::field`], before any are added for fine detail.
const INTERVALS: usize = 200;

/// A tissue at one instant: its size, its totals and its profiles. It is cheap to clone.
#[derive(Clone)]
pub struct State {
    time: f64,
    /// Whether it is an equilibrium in which cells turn over and nothing resets their reference map.
    map_drifts: bool,
    pub(super) contents: Arc<Contents>,
}

impl State {
    /// The state where `equations` were last evaluated. `rates` are ẏ, unless nothing changes.
    pub(super) fn new(
        (mut equations, variant): (Equations, Variant),
        time: f64,
        (unknowns, rates): (Vec<Lanes>, Option<&[Lanes]>),
        accuracy: Accuracy,
    ) -> Result<Self, Fault> {
        let elements = element_profiles(&mut equations, rates)?;
        let (frame, graph, nodes) = (equations.frame, &equations.graph, &equations.nodes);
        let size = frame.start_radius * unknowns[0][LOG_SIZE].exp();
        let (volume, (energy, dissipation)) = (frame.geometry.volume(size), energetics(&equations));
        let is_signed = |field: &Input| {
            let node = equations.inputs[field.index()];
            let is_unknown = equations.layout.find(Quantity::Own(*field)).is_some();
            is_unknown && graph.typical(node) < -RIPPLE * graph.peak(node)
        };
        let growth_law = equations.law(Property::GrowthRate);
        let contents = Arc::new(Contents {
            frame,
            scope: equations.scope.sharp(),
            softening: equations.scope.softening,
            clock: equations.time,
            radius: equations.radius,
            hole_radius: equations.hole_radius(),
            unswollen_radius: graph.number(nodes.unswollen_radius),
            hole_swelling: graph.number(nodes.hole_swelling),
            mass: volume * (1.0 - frame.hole.powf(frame.dimension())),
            energy: energy * volume,
            dissipation: dissipation * volume,
            closed_form: equations.closed_form(),
            signed: equations.scope.amounts.iter().filter(is_signed).collect(),
            follows_law: growth_law.is_some_and(|it| !it.law.may_slide() && it.recorded.is_none()),
            mesh: equations.mesh,
            layout: equations.layout,
            variant,
            unknowns,
            elements,
            accuracy,
        });
        Ok(Self {
            time,
            map_drifts: false,
            contents,
        })
    }

    pub(super) fn in_segment(
        trajectory: &Trajectory,
        segment: &Segment,
        time: f64,
        accuracy: Accuracy,
        matrix: &mut NewtonMatrix,
    ) -> Result<Self, Fault> {
        let variant = segment.variant_at(time);
        let equations = segment.equations(trajectory, time, &variant)?;
        let instant = Instant::new((equations, matrix), segment, time, trajectory.level)?;
        let point = (instant.unknowns, Some(&instant.rates[..]));
        // Against the exact solution, errors in a young layer fall as the square of its age.
        let age = time - segment.start;
        let accuracy = match age > 0.0 {
            true => accuracy.with_profiles_worse((1.5 * segment.youth / age).max(1.0).powi(2)),
            false => accuracy,
        };
        Self::new((instant.equations, variant), time, point, accuracy)
    }

    /// The same state, standing for the equilibrium that a tissue took `duration` to reach.
    pub(super) fn for_all_time(self, duration: f64) -> Self {
        let state = &*self.contents;
        let turns_over =
            |it: &ElementProfiles| it.growth.at(basis().nodes).peak() * duration > 0.01;
        Self {
            time: f64::INFINITY,
            map_drifts: state.frame.tracks_growth
                && self.conditions().number(Property::Fluidity) == Some(0.0)
                && state.elements.iter().any(turns_over),
            ..self
        }
    }

    /// The time. It is infinite for an equilibrium.
    pub fn t(&self) -> f64 {
        self.time
    }

    /// R.
    pub fn radius(&self) -> f64 {
        self.contents.radius
    }

    /// The radius of the hole, or zero if there is none.
    pub fn hole_radius(&self) -> f64 {
        self.contents.hole_radius
    }

    /// The volume, or the area of a disc, less that of any hole.
    pub fn volume(&self) -> f64 {
        self.geometry().volume(self.radius()) - self.geometry().volume(self.hole_radius())
    }

    /// ∫ ρ/ρ0 dV.
    pub fn mass(&self) -> f64 {
        self.contents.mass
    }

    /// The elastic energy stored in the tissue.
    pub fn energy(&self) -> f64 {
        self.contents.energy
    }

    /// The rate at which rearrangement dissipates that energy. It is never negative.
    pub fn dissipation(&self) -> f64 {
        self.contents.dissipation
    }

    /// The tissue's shape.
    pub fn geometry(&self) -> Geometry {
        self.contents.frame.geometry
    }

    pub(crate) fn conditions(&self) -> &Conditions {
        &self.contents.scope.conditions
    }

    /// The estimated error.
    pub fn accuracy(&self) -> Accuracy {
        self.contents.accuracy
    }

    /// Why it should be read with care: the tolerance was not met, or uptake has taken a species below zero.
    pub fn warning(&self) -> Option<String> {
        let state = &*self.contents;
        let edges = state.mesh.edges();
        let point = std::iter::once((&edges[..], &state.unknowns[..]));
        all_of([
            state.accuracy.warning(),
            overdrawn((&state.scope.conditions, &state.layout), point),
        ])
    }

    /// Whether the state has `field`. Only the growth factor, `y` and `Jg` can be missing.
    pub fn has(&self, field: Field) -> bool {
        self.lack(field).is_none()
    }

    fn lack(&self, field: Field) -> Option<&'static str> {
        let conditions = &self.contents.scope.conditions;
        match field {
            Field::GrowthFactor if conditions.law(Property::DiffusionLength).is_none() => {
                Some("this tissue has no growth factor `c`: set its diffusion length `L`")
            }
            Field::Reference | Field::Jg if self.contents.elements[0].lag.is_none() => Some(
                "a tissue with `rearrangement: \"stress\"` has no reference map, and so no `y` or `Jg`",
            ),
            Field::Reference | Field::Jg if self.map_drifts => Some(
                "with `beta: 0` cells that turn over never forget their growth, so `y` and `Jg` have no steady values; read them from a run",
            ),
            _ => None,
        }
    }

    /// The names of the user's own species and carried fields.
    pub fn own_fields(&self) -> impl Iterator<Item = &str> {
        let own = self.contents.scope.conditions.own().iter();
        own.filter(|own| own.kind != Kind::Variable)
            .map(|own| &*own.name)
    }

    /// The names that [`State::variable`] takes: the user's variables, and `R_hole` if there is a hole.
    pub fn variables(&self) -> impl Iterator<Item = &str> {
        let conditions = &self.contents.scope.conditions;
        let own = conditions
            .own()
            .iter()
            .filter(|own| own.kind == Kind::Variable);
        let hole = conditions
            .hole()
            .filter(|_| conditions.own_named("R_hole").is_none());
        own.map(|own| &*own.name).chain(hole.map(|_| "R_hole"))
    }

    /// The value of a variable, or of `R_hole`.
    pub fn variable(&self, name: &str) -> Result<f64, SolveError> {
        if self.variables().all(|known| known != name) {
            let hint = did_you_mean(name, self.variables());
            return Err(
                Fault::invalid(format!("this tissue has no variable `{name}`{hint}")).into(),
            );
        }
        Ok(self.sample_named(name, &[self.radius()])?[0])
    }

    /// Evenly spaced radii, with more wherever the solver needed small elements, and on both sides of an edge.
    fn radii(&self) -> Vec<f64> {
        let state = &*self.contents;
        let spacing = (state.radius - state.hole_radius) / INTERVALS as f64;
        let mut radii: Vec<f64> = (0..INTERVALS)
            .map(|i| state.hole_radius + spacing * i as f64)
            .chain([state.radius])
            .collect();
        let mut inner = state.hole_radius;
        for (profiles, element) in state.elements.iter().zip(&state.mesh.elements) {
            let width = profiles.reach - inner;
            if width < 4.0 * spacing {
                radii.extend((0..NODES).map(|i| inner + width * (i as f64 + 0.5) / NODES as f64));
            }
            if element.at_border[1] && element.high < 1.0 {
                radii.extend([profiles.reach, profiles.reach * (1.0 + 1e-12)]);
            }
            inner = profiles.reach;
        }
        radii.sort_by(f64::total_cmp);
        radii.dedup();
        radii
    }

    /// A profile from the centre to the surface, at the radii that [`Field::Position`] gives.
    pub fn field(&self, field: Field) -> Result<Array1<f64>, SolveError> {
        self.sample_all(field, &self.radii())
    }

    /// The same by name, which may be `W` or one of the user's own.
    pub fn field_named(&self, name: &str) -> Result<Array1<f64>, SolveError> {
        self.sample_named(name, &self.radii())
    }

    /// A field at any radius.
    pub fn sample(&self, field: Field, radius: f64) -> Result<f64, SolveError> {
        Ok(self.sample_all(field, &[radius])?[0])
    }

    /// A field at any radii.
    pub fn sample_all(&self, field: Field, radii: &[f64]) -> Result<Array1<f64>, SolveError> {
        self.sampled(Sampled::Field(field), radii)
    }

    /// The same by name, which may be `W` or one of the user's own.
    pub fn sample_named(&self, name: &str, radii: &[f64]) -> Result<Array1<f64>, SolveError> {
        self.sampled(self.resolve(name)?, radii)
    }

    fn resolve(&self, name: &str) -> Result<Sampled, Fault> {
        let own = self.contents.scope.conditions.own_named(name);
        let later = Input::named(name).filter(|input| input.yields());
        if let Some(input) = own.map(|own| own.input).or(later) {
            return Ok(Sampled::Input(input));
        }
        name.parse().map(Sampled::Field).map_err(|_| {
            let built_in = Field::ALL.iter().map(|field| field.name()).chain(["W"]);
            let names: Vec<&str> = built_in
                .map(|it| it as &str)
                .chain(self.own_fields())
                .chain(self.variables())
                .collect();
            let hint = did_you_mean(name, names.iter().copied());
            let names = names.join(", ");
            Fault::invalid(format!(
                "there is no field `{name}` (the fields are {names}){hint}"
            ))
        })
    }

    fn sampled(&self, sampled: Sampled, radii: &[f64]) -> Result<Array1<f64>, SolveError> {
        let state = &*self.contents;
        if let Sampled::Field(field) = sampled
            && let Some(lack) = self.lack(field)
        {
            return Err(Fault::invalid(lack).into());
        }
        // A radius written out to six digits, or known exactly, may lie just beyond the computed one.
        let slack = state.accuracy.tolerance.max(5e-6);
        let inside = state.hole_radius * (1.0 - slack)..=state.radius * (1.0 + slack);
        if let Some(outside) = radii.iter().find(|r| !inside.contains(*r)) {
            let [r, inner, outer] =
                [*outside, state.hole_radius, state.radius].map(|r| significant(r, 7));
            return Err(Fault::invalid(format!(
                "r = {r} is outside the tissue, which goes from {inner} to {outer}"
            ))
            .into());
        }
        let is_growth = matches!(sampled, Sampled::Field(Field::Gamma | Field::DivV));
        let law = state.scope.conditions.law(Property::GrowthRate);
        let mut law = law
            .filter(|_| is_growth && state.follows_law)
            .map(|law| FieldLaw::new(Role::of_option(Property::GrowthRate), law, &state.scope));
        let holder = |r: f64| {
            state.elements[..state.elements.len() - 1].partition_point(|element| element.reach < r)
        };
        let mut values = Vec::with_capacity(radii.len());
        for batch in radii
            .chunk_by(|a, b| holder(*a) == holder(*b))
            .flat_map(|same| same.chunks(NODES))
        {
            let r = Lanes::from_fn(|i| batch[i.min(batch.len() - 1)]);
            let r = r.map(|r| r.min(state.radius).max(state.hole_radius));
            let points = Points::locate(state, holder(batch[0]), r);
            values.extend_from_slice(&points.value(sampled, law.as_mut()).0[..batch.len()]);
        }
        Ok(values.into())
    }
}

impl fmt::Display for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let when = if self.t().is_finite() {
            format!("at t = {}", significant(self.t(), 6))
        } else {
            "at equilibrium".into()
        };
        let [radius, mass, energy] =
            [self.radius(), self.mass(), self.energy()].map(|value| significant(value, 6));
        write!(
            f,
            "{} {when}: R = {radius}, mass = {mass}, energy = {energy}",
            self.geometry()
        )?;
        let inner = if self.hole_radius() > 0.0 {
            "hole"
        } else {
            "centre"
        };
        let usual = ["rho", "sigma_rr", "sigma_tt", "gamma", "c"];
        for name in usual.into_iter().chain(self.own_fields()) {
            if let Ok(ends) = self.sample_named(name, &[self.hole_radius(), self.radius()]) {
                // Digits below the solver's accuracy would show noise at a free surface.
                let shown = |value: f64| {
                    significant(
                        if value.abs() < 1e-12 * ends[0].abs() {
                            0.0
                        } else {
                            value
                        },
                        4,
                    )
                };
                write!(
                    f,
                    "\n  {name:<8} {} at the {inner}, {} at the surface",
                    shown(ends[0]),
                    shown(ends[1])
                )?;
            }
        }
        for name in self.variables() {
            let value = self.variable(name).unwrap_or(f64::NAN);
            write!(f, "\n  {name:<8} {}", significant(value, 6))?;
        }
        Ok(())
    }
}

impl fmt::Debug for State {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
