//! The properties that are the same throughout the tissue, at one instant.

use super::{BoundLaw, InputSet, Inputs, Softening};
use crate::model::{Conditions, Geometry, Input, Property};
use crate::solver::fault::Fault;
use crate::support::text::significant;

/// Stresses and moduli are in the run's unit of stress. The same fields also hold their changes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Material {
    /// 1/K, which is zero for incompressible tissue.
    pub(crate) compliance: f64,
    pub(crate) shear_modulus: f64,
    pub(crate) fluidity: f64,
    /// The applied pressure and the gel's together.
    pub(crate) load: f64,
    pub(crate) surface_factor: f64,
}

impl Material {
    /// `self` × `mine` + `other` × `theirs`.
    pub(crate) fn mixed(self, mine: f64, other: Self, theirs: f64) -> Self {
        let mix = |field: fn(Self) -> f64| field(self) * mine + field(other) * theirs;
        Self {
            compliance: mix(|m| m.compliance),
            shear_modulus: mix(|m| m.shear_modulus),
            fluidity: mix(|m| m.fluidity),
            load: mix(|m| m.load),
            surface_factor: mix(|m| m.surface_factor),
        }
    }
}

pub(crate) struct MaterialLaws {
    geometry: Geometry,
    start_radius: f64,
    stress_unit: f64,
    /// The laws of time or radius, by their place in [`Self::PROPERTIES`].
    varying: Vec<(usize, BoundLaw)>,
    values: [f64; 5],
    gel: f64,
    pub(crate) diffusion_length: Option<f64>,
    pub(crate) turnover: f64,
}

impl MaterialLaws {
    pub(crate) const PROPERTIES: [Property; 5] = [
        Property::BulkModulus,
        Property::ShearModulus,
        Property::Fluidity,
        Property::Pressure,
        Property::SurfaceFactor,
    ];

    pub(crate) fn new(
        geometry: Geometry,
        start_radius: f64,
        stress_unit: f64,
        conditions: &Conditions,
        softening: &Softening,
    ) -> Result<Self, Fault> {
        let fixed = |property| Self::value_of(property, conditions, f64::NAN, f64::NAN);
        let (mut varying, mut values) = (Vec::new(), [0.0; 5]);
        for (place, property) in Self::PROPERTIES.into_iter().enumerate() {
            let law = conditions
                .law(property)
                .map(|law| BoundLaw::new(property.name(), law, conditions, softening));
            match law.filter(|law| law.uses() != InputSet::NONE) {
                Some(law) => varying.push((place, law)),
                None => values[place] = fixed(property)?.unwrap_or_default(),
            }
        }
        Ok(Self {
            geometry,
            start_radius,
            stress_unit,
            varying,
            values,
            gel: fixed(Property::Gel)?.unwrap_or_default(),
            diffusion_length: fixed(Property::DiffusionLength)?,
            turnover: fixed(Property::Turnover)?.unwrap_or(f64::INFINITY),
        })
    }

    /// The value of one option, in the user's units.
    pub(crate) fn value_of(
        property: Property,
        conditions: &Conditions,
        time: f64,
        radius: f64,
    ) -> Result<Option<f64>, Fault> {
        let Some(law) = conditions.law(property) else {
            return Ok(None);
        };
        if let Some(value) = law.as_number() {
            return Ok(Some(value));
        }
        let mut law = BoundLaw::new(property.name(), law, conditions, &Softening::NONE);
        checked(property, &mut law, &Inputs::at_rest(time, radius)).map(Some)
    }

    pub(crate) fn laws(&mut self) -> impl Iterator<Item = &mut BoundLaw> {
        self.varying.iter_mut().map(|(_, law)| law)
    }

    pub(crate) fn uses(&self) -> InputSet {
        self.varying
            .iter()
            .fold(InputSet::NONE, |all, (_, law)| all.union(law.uses()))
    }

    /// Whether any law has a switch in R.
    pub(crate) fn has_switches(&self) -> bool {
        self.varying
            .iter()
            .filter_map(|(_, law)| law.program())
            .any(|program| program.moving_switches().next().is_some())
    }

    /// The branches that the laws' switches in R took when they were last evaluated, hashed.
    pub(crate) fn branches(&self) -> u64 {
        let programs = self.varying.iter().filter_map(|(_, law)| law.program());
        programs.fold(0, |hash, program| {
            hash.rotate_left(13) ^ program.branches(|uses| uses.has(Input::Radius))[0]
        })
    }

    fn gel_load(&self, radius: f64) -> (f64, f64) {
        if self.gel == 0.0 {
            return (0.0, 0.0);
        }
        let (load, slope) = self.geometry.gel_load(self.start_radius / radius);
        (self.gel * load, self.gel * slope)
    }

    fn scaled(
        &self,
        compliance: f64,
        [_, shear_modulus, fluidity, pressure, surface_factor]: [f64; 5],
        gel_load: f64,
    ) -> Material {
        Material {
            compliance: compliance * self.stress_unit,
            shear_modulus: shear_modulus / self.stress_unit,
            fluidity,
            load: (pressure + gel_load) / self.stress_unit,
            surface_factor,
        }
    }

    pub(crate) fn at(&mut self, time: f64, radius: f64) -> Result<Material, Fault> {
        for (place, law) in &mut self.varying {
            self.values[*place] = checked(
                Self::PROPERTIES[*place],
                law,
                &Inputs::at_rest(time, radius),
            )?;
        }
        Ok(self.scaled(1.0 / self.values[0], self.values, self.gel_load(radius).0))
    }

    /// The derivatives in time and in ln R, at the point last given to [`Self::at`].
    pub(crate) fn slopes(&mut self, time: f64, radius: f64) -> Result<[Material; 2], Fault> {
        let mut rates = [[0.0; 5]; 2];
        for (place, law) in &mut self.varying {
            let mut slopes = Inputs::default();
            law.differentiate(&Inputs::at_rest(time, radius), law.uses(), &mut slopes)?;
            rates[0][*place] = slopes[Input::Time][0];
            rates[1][*place] = slopes[Input::Radius][0] * radius;
        }
        let scaled =
            |rates: [f64; 5], gel| self.scaled(-rates[0] / self.values[0].powi(2), rates, gel);
        Ok([
            scaled(rates[0], 0.0),
            scaled(rates[1], self.gel_load(radius).1),
        ])
    }
}

fn checked(property: Property, law: &mut BoundLaw, inputs: &Inputs) -> Result<f64, Fault> {
    let value = law.evaluate(inputs)?[0];
    match property.requirement(value) {
        None => Ok(value),
        Some(rule) => Err(law.fault(
            inputs,
            0,
            format!(
                "gave {}, but {} must be {rule}",
                significant(value, 6),
                property.meaning()
            ),
        )),
    }
}
