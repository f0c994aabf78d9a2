//! The value of any field at given radii.

use super::Field;
use super::laws::{FieldLaw, Inputs};
use super::numeric::Lanes;
use super::profiles::{ElementProfiles, relative_position};
use super::state::Contents;
use crate::model::{Input, Model};

/// Eight places in one element.
pub(super) struct Points<'a> {
    state: &'a Contents,
    element: &'a ElementProfiles,
    r: Lanes,
    x: Lanes,
}

impl<'a> Points<'a> {
    /// Inverts r(x) by Newton's method, whose slope is r J_e/(s J̄) times the element's width.
    pub(super) fn locate(state: &'a Contents, place: usize, r: Lanes) -> Self {
        let (element, inner) = (
            &state.elements[place],
            place
                .checked_sub(1)
                .map_or(0.0, |before| state.elements[before].reach),
        );
        let mut points = Self {
            state,
            element,
            r,
            x: (r - inner) / (element.reach - inner),
        };
        let width = element.high - element.low;
        for _ in (0..30).filter(|_| state.frame.model == Model::Nonlinear && state.compliance > 0.0)
        {
            let swelling = element.swelling.at(points.x);
            let per_s = relative_position(&state.frame, Lanes::ONE, swelling, state.swelling)
                * state.radius;
            let miss = (per_s * (points.x * width + element.low) - r) * (swelling + 1.0)
                / (per_s * points.volume() * width);
            points.x = (points.x - miss).map(|x| x.clamp(0.0, 1.0));
            if miss.peak() < 1e-13 / width {
                break;
            }
        }
        points
    }

    fn mean_stress(&self) -> Lanes {
        let d = self.state.frame.dimension();
        self.element.radial_stress.at(self.x)
            - self.element.shear_stress.at(self.x) * ((d - 1.0) / d)
    }

    fn volume(&self) -> Lanes {
        self.mean_stress() * self.state.compliance + 1.0
    }

    /// ln(r/y), or in the linear model (r − y)/r.
    fn hoop_strain(&self) -> Lanes {
        let swelling = self.element.swelling.at(self.x);
        let log_swelling = if self.state.frame.model == Model::Linear {
            swelling
        } else {
            swelling.map(f64::ln_1p)
        };
        self.element.lag.at(self.x) + log_swelling / self.state.frame.dimension()
    }

    /// The law's own value where it has one, and otherwise the solver's polynomial.
    fn growth(&self, law: Option<&mut FieldLaw>) -> Lanes {
        let fitted = self.element.growth.at(self.x);
        let Some(law) = law else { return fitted };
        let mut inputs = Inputs::at_rest(self.state.clock, self.state.radius);
        for input in law.law.uses().fields().with(Input::Position).iter() {
            inputs[input] = input
                .name()
                .parse()
                .map_or(Lanes::ZERO, |field| self.value(field, None));
        }
        law.sample(&mut inputs).map_or(fitted, |exact| {
            exact.zip(
                fitted,
                |exact, fitted| if exact.is_finite() { exact } else { fitted },
            )
        })
    }

    pub(super) fn value(&self, field: Field, law: Option<&mut FieldLaw>) -> Lanes {
        let (element, x, frame) = (self.element, self.x, &self.state.frame);
        let (d, unit, is_linear) = (
            frame.dimension(),
            frame.stress_unit,
            frame.model == Model::Linear,
        );
        // Adding zero turns −0 into 0.
        0.0 + match field {
            Field::Position => self.r,
            Field::Velocity => {
                self.r * (element.mean_growth.at(x) / d + element.elastic_speed.at(x))
            }
            Field::Reference if is_linear => self.r * (1.0 - self.hoop_strain()),
            Field::Reference => self.r * (-self.hoop_strain()).exp(),
            Field::Jg if is_linear => {
                element.log_ratio.at(x) + self.hoop_strain() * d + 2.0 - self.volume()
            }
            Field::Jg => (element.log_ratio.at(x) + self.hoop_strain() * d).exp() / self.volume(),
            Field::Je => self.volume(),
            Field::Rho => 1.0 / self.volume(),
            Field::SigmaRr => element.radial_stress.at(x) * unit,
            Field::SigmaTt => (element.radial_stress.at(x) - element.shear_stress.at(x)) * unit,
            Field::Pressure => self.mean_stress() * -unit,
            Field::Gamma => self.growth(law),
            Field::GrowthFactor => match self.state.growth_factor {
                Some(profile) if !self.state.diffuses => profile.fraction(self.r) * profile.surface,
                _ => element.factor.at(x).map(|c| c.max(0.0)),
            },
            Field::DivV => self.growth(law) + element.elastic_expansion.at(x),
        }
    }
}
