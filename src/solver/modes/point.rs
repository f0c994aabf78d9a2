//! The material and the laws in one element, with their derivatives in a disturbance.

use super::dual::{Dual, GRADIENT, Tape};
use super::plan::{Plan, jump_in};

use crate::model::{Input, Kind, Law, Own, Property};
use crate::solver::equations::{Equations, Frame};
use crate::solver::fault::Fault;
use crate::solver::laws::{Cuts, FieldLaw, Inputs, Response, Role, Scope};
use crate::solver::material::{Deformation, Material, Real};
use crate::solver::numeric::Lanes;

/// How closely a kink is placed, as a share of its element.
const KINK_RESOLUTION: f64 = 1e-10;

/// A quantity's values and its gradient in r.
#[derive(Clone, Copy, Default)]
pub(super) struct Profile {
    pub(super) values: Lanes,
    pub(super) gradient: Lanes,
}

/// The round tissue in one element.
#[derive(Clone)]
pub(super) struct Shell {
    pub(super) position: Lanes,
    /// dr/dx, where x runs from 0 to 1 across the element.
    pub(super) thickness: Lanes,
    /// The material's dx/dt, at the nodes and at the two ends.
    pub(super) flow: Lanes,
    pub(super) end_flows: [f64; 2],
    /// g, the mass that it holds for its width in s.
    pub(super) density: f64,
    pub(super) stress: Profile,
    pub(super) log_ratio: Profile,
    pub(super) log_growth: Profile,
    /// The fields and all that is uniform. Those that come from stress are left to be worked out.
    pub(super) inputs: Inputs,
    /// The gradient of each of the plan's fields, without and with any step at the surface.
    pub(super) gradients: Vec<[Lanes; 2]>,
}

/// A law that gives its derivatives in all that it asks for.
pub(super) enum Rule {
    Number(f64),
    Law(Box<(FieldLaw, Inputs, Response)>),
}

impl Rule {
    pub(super) fn new(role: Role, law: Option<&Law>, default: f64, scope: &Scope) -> Self {
        match (law, law.map_or(Some(default), Law::as_number)) {
            (Some(law), None) => Self::Law(Box::new((
                FieldLaw::new(role, law, scope),
                Inputs::zeros(scope.inputs.len()),
                Response::default(),
            ))),
            (_, number) => {
                Self::Number(FieldLaw::used_for(role.property, number.unwrap_or(default)))
            }
        }
    }

    /// Its value and derivatives, given every input. As in the round solver, K and D come as their reciprocals.
    pub(super) fn of<'a>(&mut self, tape: &'a Tape, given: &[Dual<'a>]) -> Result<Dual<'a>, Fault> {
        let (law, inputs, response) = match self {
            Self::Number(value) => return Ok(tape.number(Lanes::splat(*value), &[])),
            Self::Law(parts) => &mut **parts,
        };
        let uses = law.law.uses();
        for input in (uses.with(Input::Time).with(Input::Radius))
            .with(Input::Position)
            .iter()
        {
            inputs[input] = given[input.index()].value();
        }
        for input in law.delicate_inputs().iter() {
            law.note_size(input, inputs[input].peak());
        }
        let mut cuts = Cuts::default();
        let values = law.project(inputs, KINK_RESOLUTION, &mut cuts)?;
        if !uses.has_fields() {
            return Ok(tape.number(values, &[]));
        }
        if law.law.is_opaque() && cuts.any() {
            return Err(jump_in(&law.law.role.name));
        }
        law.respond(inputs, &cuts, uses.fields(), response)?;
        // Across a kink the slope is its own least-squares polynomial, so that it changes smoothly as the kink moves.
        let slope = |input: Input| match response.to(input) {
            Ok(matrix) => (given[input.index()], matrix.times(Lanes::ONE)),
            Err(factor) => (given[input.index()], factor),
        };
        Ok(tape.chain(values, &uses.fields().iter().map(slope).collect::<Vec<_>>()))
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Nature {
    Carried,
    QuasiSteady,
    /// A species with a history, which stays where it is as the tissue flows.
    Still,
    Advected,
}

pub(super) struct FieldRules {
    /// Its reaction or its rate. The growth factor has none, and instead `decay` times itself is taken away.
    pub(super) source: Rule,
    pub(super) decay: f64,
    pub(super) resistance: Rule,
    pub(super) surface: Rule,
    pub(super) permeability: Rule,
}

pub(super) struct Laws {
    compliance: Rule,
    shear_modulus: Rule,
    growth: Rule,
    pub(super) fluidity: Rule,
    pub(super) anisotropy: Rule,
    pub(super) tension: Rule,
    /// For each of the plan's fields.
    pub(super) natures: Vec<Nature>,
    pub(super) fields: Vec<FieldRules>,
}

fn own_rules(own: &Own, scope: &Scope) -> (Nature, FieldRules) {
    let rule = |key: Property| {
        let default = own.default(key).unwrap_or(1.0);
        Rule::new(Role::of_key(own, key), own.law(key), default, scope)
    };
    let nature = match own.kind {
        Kind::Species if own.is_advected => Nature::Advected,
        Kind::Species if own.evolves() => Nature::Still,
        Kind::Species => Nature::QuasiSteady,
        _ => Nature::Carried,
    };
    let rules = FieldRules {
        source: rule(own.source()),
        decay: 0.0,
        resistance: rule(Property::Diffusivity),
        surface: rule(Property::Surface),
        permeability: rule(Property::Permeability),
    };
    (nature, rules)
}

/// The growth factor as a species. Until it is given an L it is uniform.
fn factor_rules(equations: &Equations) -> (Nature, FieldRules) {
    let (nature, rate) = match equations.turnover_time {
        0.0 => (Nature::QuasiSteady, 1.0),
        time => (Nature::Still, 1.0 / time),
    };
    let length = equations.diffusion_length;
    let rules = FieldRules {
        source: Rule::Number(0.0),
        decay: length.map_or(0.0, |_| rate),
        resistance: Rule::Number(length.map_or(1.0, |length| 1.0 / (length * length * rate))),
        surface: Rule::Number(0.0),
        permeability: Rule::Number(f64::INFINITY),
    };
    (nature, rules)
}

impl Laws {
    pub(super) fn new(plan: &Plan, equations: &Equations) -> Self {
        let scope = &equations.scope;
        let rule = |option: Property| {
            let (law, default) = (scope.conditions.law(option), option.default());
            Rule::new(Role::of_option(option), law, default.unwrap_or(0.0), scope)
        };
        let field = |(input, _): &(Input, usize)| match input.own() {
            Some(place) => own_rules(&scope.conditions.own()[place], scope),
            None => factor_rules(equations),
        };
        let (natures, fields) = plan.fields.iter().map(field).unzip();
        Self {
            compliance: rule(Property::BulkModulus),
            shear_modulus: rule(Property::ShearModulus),
            growth: match plan.needs.has(Input::GrowthRate) {
                true => rule(Property::GrowthRate),
                false => Rule::Number(0.0),
            },
            fluidity: rule(Property::Fluidity),
            anisotropy: rule(Property::Anisotropy),
            tension: rule(Property::Tension),
            natures,
            fields,
        }
    }
}

/// What the rest of the tissue's state follows from: q, ln λ, ln J_g and the plan's fields.
pub(super) struct Primitives<'a> {
    pub(super) stress: Dual<'a>,
    pub(super) log_ratio: Dual<'a>,
    pub(super) log_growth: Dual<'a>,
    pub(super) fields: Vec<Dual<'a>>,
}

impl<'a> Primitives<'a> {
    pub(super) fn varying(tape: &'a Tape, profile: Profile, slot: Option<usize>) -> Dual<'a> {
        let gradient = (GRADIENT, profile.gradient);
        match slot {
            Some(slot) => tape.number(profile.values, &[gradient, (slot, Lanes::ONE)]),
            None => tape.number(profile.values, &[gradient]),
        }
    }

    /// Those of the round tissue, with no disturbance.
    pub(super) fn undisturbed(tape: &'a Tape, shell: &Shell) -> Self {
        Self {
            stress: Self::varying(tape, shell.stress, None),
            log_ratio: Self::varying(tape, shell.log_ratio, None),
            log_growth: Self::varying(tape, shell.log_growth, None),
            fields: Vec::new(),
        }
    }
}

/// How a difference between two principal directions, such as τ, answers to strains that a round tissue lacks.
#[derive(Clone, Copy)]
pub(super) struct Answer {
    /// To the shear of B between the radius and the surface, which turns the principal axes.
    pub(super) to_shear: Lanes,
    /// To a difference between the two hoop strains.
    pub(super) to_twist: Lanes,
}

/// The state of the material at an element's nodes, at fixed places in space.
pub(super) struct Point<'a> {
    pub(super) tape: &'a Tape,
    pub(super) material: Material,
    pub(super) strain: Deformation<Dual<'a>>,
    pub(super) log_volume: Dual<'a>,
    pub(super) log_growth: Dual<'a>,
    /// h.
    pub(super) hoop: Dual<'a>,
    pub(super) shear_modulus: Dual<'a>,
    pub(super) shear_stress: Dual<'a>,
    /// σ_rr and the mean of the hoop stresses.
    pub(super) normal_stresses: [Dual<'a>; 2],
    /// Every input, by its index.
    pub(super) inputs: Vec<Dual<'a>>,
}

impl<'a> Point<'a> {
    pub(super) fn new(
        (tape, frame, plan): (&'a Tape, &Frame, &Plan),
        laws: &mut Laws,
        shell: &Shell,
        given: &Primitives<'a>,
    ) -> Result<Self, Fault> {
        let (material, unit, d) = (frame.material, frame.stress_unit, frame.dimension());
        let zero = tape.number(Lanes::ZERO, &[]);
        let mut inputs = vec![zero; shell.inputs.len()];
        let own = (0..inputs.len() - Input::BUILT_IN.len()).map(|place| Input::Field(place as u8));
        for input in own.chain([Input::Time, Input::Radius, Input::GrowthFactor]) {
            inputs[input.index()] = tape.number(shell.inputs[input], &[]);
        }
        inputs[Input::Position.index()] = tape.number(shell.position, &[(GRADIENT, Lanes::ONE)]);
        for ((input, _), field) in plan.fields.iter().zip(&given.fields) {
            inputs[input.index()] = *field;
        }
        let moduli = [
            laws.compliance.of(tape, &inputs)? * unit,
            laws.shear_modulus.of(tape, &inputs)? / unit,
        ];
        let (stress, log_ratio) = (given.stress, given.log_ratio);
        let strain = Deformation {
            dilation: material.dilation(stress * moduli[0]),
            root: (log_ratio / d).exp(),
            log_ratio,
            ratio: log_ratio.exp(),
        };
        let shear_stress = material.shear_stress(strain, moduli[1]);
        let [radial, hoop] = material.normal_stresses(stress, shear_stress);
        let energy = match plan.needs.has(Input::Energy) {
            true => material.energy(strain, stress, moduli),
            false => zero,
        };
        for (input, value) in Material::inputs(strain, [stress, radial, hoop, energy], unit) {
            inputs[input.index()] = value;
        }
        inputs[Input::GrowthRate.index()] = laws.growth.of(tape, &inputs)?;
        let log_volume = inputs[Input::ElasticVolume.index()].ln();
        Ok(Self {
            tape,
            material,
            strain,
            log_volume,
            log_growth: given.log_growth,
            // hᵈ = J_g J_e/λ.
            hoop: ((given.log_growth + log_volume - log_ratio) / d).exp(),
            shear_modulus: moduli[1],
            shear_stress,
            normal_stresses: [radial, hoop],
            inputs,
        })
    }

    pub(super) fn input(&self, input: Input) -> Dual<'a> {
        self.inputs[input.index()]
    }

    /// The answer of `difference`, which is one of the material's formulas in the strain and one `other` number.
    ///
    /// The material is isotropic. So a shear p turns the axes by 2pλ/(λ² − 1), and the difference turns with them.
    pub(super) fn answer(
        &self,
        other: Dual<'a>,
        difference: impl for<'b> Fn(Deformation<Dual<'b>>, Dual<'b>) -> Dual<'b>,
    ) -> Answer {
        let (tape, ratio) = (Tape::new(1), self.strain.ratio.value());
        let held = |number: Dual<'a>| tape.number(number.value(), &[]);
        let (dilation, root, other) = (
            held(self.strain.dilation),
            held(self.strain.root),
            held(other),
        );
        let at = |ratio: Lanes| {
            let ratio = tape.number(ratio, &[(GRADIENT, Lanes::ONE)]);
            let strain = Deformation {
                dilation,
                root,
                log_ratio: ratio.ln(),
                ratio,
            };
            difference(strain, other)
        };
        let (whole, midway) = (at(ratio).value(), at((ratio + 1.0) * 0.5).gradient());
        // The tangent half way stands for the chord where that would lose its digits.
        let chord = Lanes::from_fn(|i| match (ratio[i] - 1.0).abs() < 1e-4 {
            true => midway[i],
            false => whole[i] / (ratio[i] - 1.0),
        });
        Answer {
            to_shear: chord * ratio * 2.0 / (ratio + 1.0),
            to_twist: at(Lanes::ONE).gradient(),
        }
    }

    pub(super) fn number(&self, value: f64) -> Dual<'a> {
        self.hoop.constant(value)
    }
}
