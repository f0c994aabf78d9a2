//! The value of any field at given radii.

use std::sync::Arc;

use super::equations::{Frame, Variant};
use super::laws::{FieldLaw, GrowthFactor, InputSet, Inputs, Scope, Softening};
use super::layout::Layout;
use super::mesh::Mesh;
use super::numeric::Lanes;
use super::profiles::ElementProfiles;
use super::{Accuracy, Field};
use crate::model::Input;

/// What a state is made of.
pub(super) struct Contents {
    pub(super) frame: Frame,
    /// How laws are read at single points.
    pub(super) scope: Scope,
    /// What its equations are made again from, to measure it by a law.
    pub(super) softening: Softening,
    pub(super) variant: Variant,
    pub(super) mesh: Mesh,
    pub(super) layout: Arc<Layout>,
    pub(super) unknowns: Vec<Lanes>,
    /// The time that laws are given.
    pub(super) clock: f64,
    pub(super) radius: f64,
    pub(super) hole_radius: f64,
    pub(super) unswollen_radius: f64,
    pub(super) hole_swelling: f64,
    pub(super) mass: f64,
    pub(super) energy: f64,
    pub(super) dissipation: f64,
    pub(super) closed_form: Option<GrowthFactor>,
    /// The species that are below zero by more than a ripple.
    pub(super) signed: InputSet,
    /// Whether γ is the law's own value at each point. Where growth holds the tissue at a threshold, it is not.
    pub(super) follows_law: bool,
    pub(super) elements: Vec<ElementProfiles>,
    pub(super) accuracy: Accuracy,
}

/// Something that a state has at every radius.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sampled {
    Field(Field),
    Input(Input),
}

/// Eight places in one element.
pub(super) struct Points<'a> {
    state: &'a Contents,
    element: &'a ElementProfiles,
    r: Lanes,
    x: Lanes,
}

impl<'a> Points<'a> {
    /// Inverts r(x) by Newton's method, whose slope is r g J_e/(sV) times the element's width.
    pub(super) fn locate(state: &'a Contents, place: usize, r: Lanes) -> Self {
        let element = &state.elements[place];
        let before = place.checked_sub(1);
        let inner = before.map_or(state.hole_radius, |before| state.elements[before].reach);
        let mut points = Self {
            state,
            element,
            r,
            x: (r - inner) / (element.reach - inner),
        };
        let (width, frame) = (element.high - element.low, &state.frame);
        for _ in (0..30).filter(|_| !frame.material.is_linear()) {
            let spread = points.swelling() + 1.0;
            let per_s = spread.root(frame.dimension()) * state.unswollen_radius;
            let slope = per_s * points.volume() * (element.density * width) / spread;
            let miss = (per_s * points.coordinate() - r) / slope;
            points.x = (points.x - miss).map(|x| x.clamp(0.0, 1.0));
            if miss.peak() < 1e-13 / width {
                break;
            }
        }
        points
    }

    fn coordinate(&self) -> Lanes {
        self.x * (self.element.high - self.element.low) + self.element.low
    }

    /// V − 1.
    fn swelling(&self) -> Lanes {
        let (frame, swelling) = (&self.state.frame, self.element.swelling.at(self.x));
        if frame.hole == 0.0 {
            return swelling;
        }
        let core = (frame.hole / self.coordinate()).map(|share| share.powf(frame.dimension()));
        swelling + core * self.state.hole_swelling
    }

    fn mean_stress(&self) -> Lanes {
        let d = self.state.frame.dimension();
        self.element.radial_stress.at(self.x)
            - self.element.shear_stress.at(self.x) * ((d - 1.0) / d)
    }

    fn volume(&self) -> Lanes {
        let strain = self.mean_stress() * self.element.compliance.at(self.x);
        self.state.frame.material.dilation(strain) + 1.0
    }

    /// ln(r/y), or in the linear model (r − y)/r.
    fn hoop_strain(&self) -> Lanes {
        let (frame, swelling) = (&self.state.frame, self.swelling());
        let log_spread = match frame.material.is_linear() {
            true => swelling,
            false => swelling.map(f64::ln_1p),
        };
        let lag = self.element.lag.map_or(Lanes::ZERO, |lag| lag.at(self.x));
        lag + log_spread / frame.dimension()
    }

    /// The law's own value where it has one, and otherwise the solver's polynomial.
    fn growth(&self, law: Option<&mut FieldLaw>) -> Lanes {
        let fitted = self.element.growth.at(self.x);
        let Some(law) = law else { return fitted };
        let mut inputs = Inputs::zeros(self.state.scope.inputs.len());
        for input in law.law.uses().iter() {
            inputs[input] = self.input(input);
        }
        law.sample(&mut inputs).map_or(fitted, |exact| {
            exact.zip(
                fitted,
                |exact, fitted| if exact.is_finite() { exact } else { fitted },
            )
        })
    }

    /// The polynomial of an input that is an unknown.
    fn unknown(&self, input: Input) -> Lanes {
        let found = self
            .element
            .fields
            .iter()
            .find(|(known, _)| *known == input);
        found.map_or(Lanes::ZERO, |(_, profile)| profile.at(self.x))
    }

    /// The same without the ripples where it is held at a threshold, or has fallen to nothing.
    fn smoothed(&self, field: Input) -> Lanes {
        let (scope, mut values) = (&self.state.scope, self.unknown(field));
        for threshold in scope.thresholds.iter().filter(|known| known.field == field) {
            let (margin, level) = (scope.passing_margin(threshold), threshold.level);
            values = values.zip(self.unknown(threshold.share), |value, above| {
                let is_held = (above < 0.5) == threshold.rests_below;
                if is_held && (value - level).abs() < margin {
                    level
                } else {
                    value
                }
            });
        }
        match scope.amounts.has(field) && !self.state.signed.has(field) {
            true => values.map(|value| value.max(0.0)),
            false => values,
        }
    }

    fn input(&self, input: Input) -> Lanes {
        let (state, element, unit) = (self.state, self.element, self.state.frame.stress_unit);
        match input {
            Input::Time => Lanes::splat(state.clock),
            Input::Radius => Lanes::splat(state.radius),
            Input::HoleRadius => Lanes::splat(state.hole_radius),
            Input::Position => self.r,
            Input::RadialStress => element.radial_stress.at(self.x) * unit,
            Input::HoopStress => {
                (element.radial_stress.at(self.x) - element.shear_stress.at(self.x)) * unit
            }
            Input::Pressure => self.mean_stress() * -unit,
            Input::ElasticVolume => self.volume(),
            Input::Density => 1.0 / self.volume(),
            Input::Energy => element.energy.at(self.x).map(|w| w.max(0.0)) * unit,
            Input::GrowthRate => self.growth(None),
            Input::GrowthFactor if let Some(profile) = state.closed_form => {
                profile.fraction(self.r) * profile.surface
            }
            Input::GrowthFactor | Input::Field(_) | Input::Variable(_) => self.smoothed(input),
        }
    }

    pub(super) fn value(&self, sampled: Sampled, law: Option<&mut FieldLaw>) -> Lanes {
        let (element, x, frame) = (self.element, self.x, &self.state.frame);
        let (d, is_linear) = (frame.dimension(), frame.material.is_linear());
        let field = match sampled {
            Sampled::Input(input) => return self.input(input) + 0.0,
            Sampled::Field(field) => field,
        };
        // Adding zero turns −0 into 0.
        0.0 + match field {
            Field::Velocity => {
                self.r * (element.mean_growth.at(x) / d + element.elastic_speed.at(x))
            }
            Field::Reference if is_linear => self.r * (1.0 - self.hoop_strain()),
            Field::Reference => self.r * (-self.hoop_strain()).exp(),
            Field::Jg if is_linear => {
                element.log_ratio.at(x) + self.hoop_strain() * d + 2.0 - self.volume()
            }
            Field::Jg => (element.log_ratio.at(x) + self.hoop_strain() * d).exp() / self.volume(),
            Field::Gamma => self.growth(law),
            Field::DivV => self.growth(law) + element.elastic_expansion.at(x),
            other => Input::named(other.name()).map_or(Lanes::ZERO, |input| self.input(input)),
        }
    }
}
