//! The names of a tissue's options, and of what its laws can ask for.

use crate::support::text::significant;

/// Something that a law can ask for, other than a param.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Input {
    Time,
    Radius,
    Position,
    GrowthFactor,
    RadialStress,
    HoopStress,
    Pressure,
    ElasticVolume,
    Density,
}

impl Input {
    pub(crate) const ALL: [Self; 9] = [
        Self::Time,
        Self::Radius,
        Self::Position,
        Self::GrowthFactor,
        Self::RadialStress,
        Self::HoopStress,
        Self::Pressure,
        Self::ElasticVolume,
        Self::Density,
    ];

    pub(crate) fn name(self) -> &'static str {
        ["t", "R", "r", "c", "sigma_rr", "sigma_tt", "p", "Je", "rho"][self as usize]
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        let name = match name {
            "ρ" => "rho",
            "σ_rr" => "sigma_rr",
            "σ_tt" | "σ_θθ" => "sigma_tt",
            other => other,
        };
        Self::ALL.into_iter().find(|input| input.name() == name)
    }
}

/// An option that holds a number or a law.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Property {
    StartRadius,
    BulkModulus,
    Fluidity,
    GrowthRate,
    ShearModulus,
    StartTime,
    DiffusionLength,
    Turnover,
    SurfaceFactor,
    Pressure,
    Gel,
}

impl Property {
    pub(crate) const ALL: [Self; 11] = [
        Self::StartRadius,
        Self::BulkModulus,
        Self::Fluidity,
        Self::GrowthRate,
        Self::ShearModulus,
        Self::StartTime,
        Self::DiffusionLength,
        Self::Turnover,
        Self::SurfaceFactor,
        Self::Pressure,
        Self::Gel,
    ];

    pub(crate) fn name(self) -> &'static str {
        [
            "R0",
            "K",
            "beta",
            "gamma",
            "mu",
            "t0",
            "L",
            "turnover",
            "c_surface",
            "pressure",
            "gel",
        ][self as usize]
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        let name = match name {
            "β" => "beta",
            "γ" => "gamma",
            // The Greek letter, and the micro sign that keyboards give for it.
            "\u{3bc}" | "\u{b5}" => "mu",
            other => other,
        };
        Self::ALL
            .into_iter()
            .find(|property| property.name() == name)
    }

    /// The name as a figure shows it.
    pub(crate) fn symbol(self) -> &'static str {
        match self {
            Self::Fluidity => "β",
            Self::GrowthRate => "γ",
            Self::ShearModulus => "μ",
            other => other.name(),
        }
    }

    pub(crate) fn meaning(self) -> &'static str {
        match self {
            Self::StartRadius => "the stress-free radius at the start",
            Self::BulkModulus => "the bulk modulus",
            Self::Fluidity => "the fluidity",
            Self::GrowthRate => "the growth rate",
            Self::ShearModulus => "the shear modulus",
            Self::StartTime => "the start time",
            Self::DiffusionLength => "the diffusion length of the growth factor",
            Self::Turnover => "the turnover rate of the growth factor",
            Self::SurfaceFactor => "the growth factor at the surface",
            Self::Pressure => "the pressure on the surface",
            Self::Gel => "the shear modulus of the gel",
        }
    }

    pub(crate) fn default(self) -> Option<f64> {
        match self {
            Self::ShearModulus | Self::SurfaceFactor => Some(1.0),
            Self::StartTime | Self::Pressure | Self::Gel => Some(0.0),
            Self::Turnover => Some(f64::INFINITY),
            _ => None,
        }
    }

    /// What a law for this option may ask for besides params, or `None` if it must be a number.
    pub(crate) fn inputs(self) -> Option<&'static [Input]> {
        match self {
            Self::StartRadius | Self::StartTime => None,
            Self::DiffusionLength | Self::Turnover | Self::Gel => Some(&[]),
            Self::GrowthRate => Some(&Input::ALL),
            _ => Some(&Input::ALL[..2]),
        }
    }

    /// The rule that `value` breaks for this option, if any.
    pub(crate) fn requirement(self, value: f64) -> Option<&'static str> {
        let finite = value.is_finite();
        let (allowed, rule) = match self {
            Self::BulkModulus | Self::Turnover => (value > 0.0, "positive (or inf)"),
            Self::StartRadius | Self::ShearModulus | Self::DiffusionLength => {
                (finite && value > 0.0, "positive and finite")
            }
            Self::Fluidity | Self::Gel | Self::SurfaceFactor => {
                (finite && value >= 0.0, "zero or positive, and finite")
            }
            Self::GrowthRate | Self::StartTime | Self::Pressure => (finite, "finite"),
        };
        (!allowed).then_some(rule)
    }

    /// What is wrong with `value` for this option, if anything.
    pub(crate) fn objection(self, value: f64) -> Option<String> {
        let (name, meaning, rule) = (self.name(), self.meaning(), self.requirement(value)?);
        Some(format!(
            "`{name}` ({meaning}) must be {rule}, but is {}",
            significant(value, 6)
        ))
    }
}
