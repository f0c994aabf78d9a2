//! The linearised equations of one mode, in one element.
//!
//! Changes are taken at fixed places in space, and are multiples of the harmonic Y, of its gradient over
//! κ = √(n (n + d − 2)), or of its traceless second gradient. The flow changes by U Y along the radius, and by
//! V across it. The strains follow the material, and U and V are whatever keeps the forces in balance.
//! At a sudden change they are displacements, and nothing has time to grow, relax or diffuse.

use super::dual::{Dual, GRADIENT, Tape};
use super::plan::{Plan, SHEAR, STRETCH, VOLUME};
use super::point::{Laws, Nature, Point, Primitives, Shell};
use super::round::Base;
use super::unknowns::{BUMP, Pace, Unknowns};
use crate::model::Input;
use crate::solver::equations::Frame;
use crate::solver::fault::Fault;
use crate::solver::numeric::Lanes;

/// Resistance to compression that is added and taken away again, in shear moduli, so that every pivot has a sure sign.
const BRACING: f64 = 10.0;

/// ∫ (`source` φ + `flux` ∂φ/∂r) dV, for every continuous φ. The past of each profile in `memory` takes from the source.
pub(super) struct Weak<'a> {
    pub(super) source: Dual<'a>,
    pub(super) flux: Dual<'a>,
    pub(super) memory: Vec<(usize, Lanes)>,
}

pub(super) struct Statement<'a> {
    /// The value of each profile.
    pub(super) profiles: Vec<Dual<'a>>,
    /// For each nodal unknown: what follows the material, and its rate of change.
    pub(super) carried: Vec<[Dual<'a>; 2]>,
    pub(super) weak: Vec<Weak<'a>>,
    pub(super) point: Point<'a>,
}

/// What the surface adds to the equations.
pub(super) struct Surface {
    /// A for each unit of the bump.
    pub(super) amplitude: f64,
    /// The rate of the bump, for each unit of itself and of U.
    pub(super) kinematics: [f64; 2],
    /// What enters the equation of each continuous unknown, for each unit of the bump and of that unknown.
    pub(super) inflows: Vec<[f64; 2]>,
}

pub(super) struct Problem<'a> {
    pub(super) n: f64,
    pub(super) frame: Frame,
    pub(super) plan: &'a Plan,
    pub(super) base: &'a Base,
    pub(super) unknowns: &'a Unknowns,
    pub(super) pace: Pace<'a>,
}

/// The parts of the gradient of the change in the flow.
struct Flow<'a> {
    /// U, and V/r.
    outwards: Dual<'a>,
    turning: Dual<'a>,
    radial: Dual<'a>,
    hoop: Dual<'a>,
    /// The radial flow's change across the radius, and the crosswise flow's along it.
    shears: [Dual<'a>; 2],
}

impl Problem<'_> {
    /// κ.
    pub(super) fn wavenumber(&self) -> f64 {
        (self.n * (self.n + self.frame.dimension() - 2.0)).sqrt()
    }

    /// The twist in a unit of V/r, on a spheroid.
    fn twisting(&self) -> f64 {
        (0.5 * self.wavenumber().powi(2) - 1.0).sqrt()
    }

    /// The surface follows the material, and σ n = −(pressure + T × curvature) n on it.
    pub(super) fn surface(&self, tape: &Tape, laws: &mut Laws) -> Result<Surface, Fault> {
        let (shell, radius, d) = (&self.base.surface, self.base.radius, self.frame.dimension());
        let given = Primitives::undisturbed(tape, shell);
        let point = Point::new((tape, &self.frame, self.plan), laws, shell, &given)?;
        let amplitude = point.input(Input::ElasticVolume).value()[0] / self.base.mean_volume;
        let tension = laws.tension.of(tape, &point.inputs)?.value()[0] / self.frame.stress_unit;
        let (shear, kappa) = (point.shear_stress.value()[0], self.wavenumber());
        let curving = (kappa * kappa - (d - 1.0)) / radius;
        let mut inflows = vec![
            [amplitude * ((d - 1.0) * shear - tension * curving), 0.0],
            [-amplitude * kappa * shear, 0.0],
        ];
        for &field in &self.unknowns.diffusing {
            let (rules, inside) = (&mut laws.fields[field], self.plan.fields[field].0);
            let permeability = rules.permeability.of(tape, &point.inputs)?.value()[0];
            let outside = rules.surface.of(tape, &point.inputs)?.value()[0];
            let flux = permeability * (outside - shell.inputs[inside][0]);
            // The displacement keeps volumes, and so shrinks the surface as it stretches the radius.
            inflows.push([-flux * (self.n - 1.0) * amplitude, -permeability]);
        }
        let excess = point.input(Input::GrowthRate).value()[0] - self.base.mean_growth;
        Ok(Surface {
            amplitude,
            kinematics: [
                if self.pace.moves() { excess } else { 0.0 },
                1.0 / (amplitude * radius),
            ],
            inflows,
        })
    }

    fn flow<'a>(&self, tape: &'a Tape, shell: &Shell) -> Flow<'a> {
        let [[u, du], [v, dv]] = [0, 1].map(|place| self.unknowns.continuous_slots(place));
        let (per_r, kappa) = (1.0 / shell.position, self.wavenumber());
        let spreading = per_r * (-kappa / (self.frame.dimension() - 1.0));
        let change = |slopes: &[(usize, Lanes)]| tape.number(Lanes::ZERO, slopes);
        Flow {
            outwards: tape.unknown(u),
            turning: change(&[(v, per_r)]),
            radial: tape.unknown(du),
            hoop: change(&[(u, per_r), (v, spreading)]),
            shears: [change(&[(u, per_r * kappa), (v, -per_r)]), tape.unknown(dv)],
        }
    }

    fn primitives<'a>(&self, tape: &'a Tape, shell: &Shell, lift: Lanes) -> Primitives<'a> {
        let slot = |profile: usize| self.unknowns.slot_of(profile);
        let field = |(field, &(input, profile)): (usize, &(Input, usize))| {
            let (value, [plain, stepped]) = (shell.inputs[input], shell.gradients[field]);
            let diffusing = self.unknowns.diffusing.iter().position(|it| *it == field);
            let slopes = match diffusing.map(|place| self.unknowns.continuous_slots(2 + place)) {
                Some([own, _]) => [
                    (GRADIENT, stepped),
                    (BUMP, -lift * stepped),
                    (own, Lanes::ONE),
                ],
                None => [
                    (GRADIENT, plain),
                    (BUMP, Lanes::ZERO),
                    (slot(profile), Lanes::ONE),
                ],
            };
            tape.number(value, &slopes)
        };
        Primitives {
            stress: Primitives::varying(tape, shell.stress, Some(slot(VOLUME))),
            log_ratio: Primitives::varying(tape, shell.log_ratio, Some(slot(STRETCH))),
            log_growth: Primitives::varying(tape, shell.log_growth, self.plan.growth.map(slot)),
            fields: self.plan.fields.iter().enumerate().map(field).collect(),
        }
    }

    /// The equations in the element at `place`.
    pub(super) fn state<'a>(
        &self,
        tape: &'a Tape,
        laws: &mut Laws,
        (place, surface): (usize, &Surface),
    ) -> Result<Statement<'a>, Fault> {
        let (plan, shell, radius) = (self.plan, &self.base.shells[place], self.base.radius);
        let decay = (shell.position / radius).map(|x| x.powf(self.n - 1.0));
        let lift = decay * (surface.amplitude * radius);
        let given = self.primitives(tape, shell, lift);
        let point = Point::new((tape, &self.frame, plan), laws, shell, &given)?;
        let flow = self.flow(tape, shell);

        let unknown = |profile| tape.unknown(self.unknowns.slot_of(profile));
        let mut profiles = vec![point.log_volume, given.log_ratio, unknown(SHEAR)];
        profiles.extend(plan.twist.map(unknown));
        profiles.extend(plan.growth.map(|_| given.log_growth));
        profiles.extend(&given.fields);
        let lift = tape.number(Lanes::ZERO, &[(BUMP, lift)]);
        profiles.push(lift);

        let mut rates = self.deforming(&point, &flow, &profiles);
        if self.pace.moves() {
            self.add_growth(&point, laws, &profiles, &mut rates)?;
        }
        let carried = |profile: &usize| [profiles[*profile], rates[*profile]];
        let carried = self.unknowns.nodal.iter().map(carried).collect();
        let mut weak = self.forces(&point, shell, &profiles, rates[VOLUME]);
        for (order, &field) in self.unknowns.diffusing.iter().enumerate() {
            let moved = [given.fields[field], lift, flow.outwards];
            weak.push(self.diffusion(&point, laws, [place, order], moved)?);
        }
        for (&(_, profile), nature) in plan.fields.iter().zip(&laws.natures) {
            if *nature != Nature::Carried {
                let own = profiles[profile];
                profiles[profile] = tape.sum(&[(own, Lanes::ONE), (lift, own.gradient())]);
            }
        }
        Ok(Statement {
            profiles,
            carried,
            weak,
            point,
        })
    }

    /// The rate of each profile by DB/Dt = L B + B Lᵀ, and by the flow's carrying the round profile past.
    fn deforming<'a>(
        &self,
        point: &Point<'a>,
        flow: &Flow<'a>,
        profiles: &[Dual<'a>],
    ) -> Vec<Dual<'a>> {
        let (tape, one, ratio) = (point.tape, Lanes::ONE, point.strain.ratio.value());
        let passing = |profile: usize| (flow.outwards, -profiles[profile].gradient());
        let hoops = Lanes::splat(self.frame.dimension() - 1.0);
        let mut rates = vec![
            tape.sum(&[(flow.radial, one), (flow.hoop, hoops), passing(VOLUME)]),
            tape.sum(&[(flow.radial, one), (flow.hoop, -one), passing(STRETCH)]),
            tape.sum(&[
                (flow.shears[0], 0.5 / ratio),
                (flow.shears[1], ratio * 0.5),
                (flow.turning, (1.0 / ratio - ratio) * 0.5),
            ]),
        ];
        rates.extend(self.plan.twist.map(|_| flow.turning * self.twisting()));
        rates.extend((rates.len()..self.plan.lift).map(|profile| tape.sum(&[passing(profile)])));
        rates
    }

    /// Adds −Γ B − B Γ to `rates`, and the laws of J_g and of carried fields.
    fn add_growth<'a>(
        &self,
        point: &Point<'a>,
        laws: &mut Laws,
        profiles: &[Dual<'a>],
        rates: &mut [Dual<'a>],
    ) -> Result<(), Fault> {
        let (tape, material, strain) = (point.tape, point.material, point.strain);
        let (growth, one) = (point.input(Input::GrowthRate), Lanes::ONE);
        let fluidity = laws.fluidity.of(tape, &point.inputs)?;
        let anisotropy = laws.anisotropy.of(tape, &point.inputs)?;
        let mut add = |profile: usize, term: Dual<'a>, factor: Lanes| {
            rates[profile] = tape.sum(&[(rates[profile], one), (term, factor)]);
        };
        add(VOLUME, growth, -one);
        let relaxing = fluidity * material.relaxation(strain, point.hoop);
        add(STRETCH, anisotropy + relaxing, -one);

        let answer = point.answer(point.hoop, |strain, hoop| material.relaxation(strain, hoop));
        let (beta, ratio) = (fluidity.value(), strain.ratio.value());
        let mean_ratio = (ratio + 1.0 / ratio) * 0.5;
        add(SHEAR, profiles[SHEAR], -beta * answer.to_shear * mean_ratio);
        if let Some(twist) = self.plan.twist {
            add(twist, profiles[twist], -beta * answer.to_twist);
        }
        if let Some(profile) = self.plan.growth {
            let forgetting = fluidity * material.forgetting(strain, point.hoop);
            add(profile, growth - forgetting, one);
        }
        for (field, &(_, profile)) in self.plan.fields.iter().enumerate() {
            if laws.natures[field] == Nature::Carried {
                let rate = laws.fields[field].source.of(tape, &point.inputs)?;
                add(profile, rate, one);
            }
        }
        Ok(())
    }

    /// ∇·σ = 0, along the radius and across it.
    fn forces<'a>(
        &self,
        point: &Point<'a>,
        shell: &Shell,
        profiles: &[Dual<'a>],
        swelling: Dual<'a>,
    ) -> Vec<Weak<'a>> {
        let (tape, material, modulus) = (point.tape, point.material, point.shear_modulus);
        let answer = point.answer(modulus, |strain, mu| material.shear_stress(strain, mu));
        let [mut radial, mut hoop] = point.normal_stresses;
        if let Pace::Trial = self.pace {
            let compliance = point.log_volume.slope(self.unknowns.slot_of(VOLUME));
            let bracing = 1.0 / (compliance * 2.0 + 1.0 / (modulus.value() * BRACING));
            let nothing = tape.sum(&[(swelling - point.log_volume, bracing)]);
            (radial, hoop) = (radial + nothing, hoop + nothing);
        }
        let shear = tape.sum(&[(profiles[SHEAR], answer.to_shear)]);
        let (per_r, kappa) = (1.0 / shell.position, self.wavenumber());
        let along = [
            (hoop, per_r * (self.frame.dimension() - 1.0)),
            (shear, per_r * kappa),
        ];
        let mut across = vec![(hoop, per_r * -kappa), (shear, -per_r)];
        let twisted = |twist: usize| (profiles[twist], answer.to_twist * per_r * self.twisting());
        across.extend(self.plan.twist.map(twisted));
        let weak = |source: Dual<'a>, flux: Dual<'a>| Weak {
            source,
            flux,
            memory: Vec::new(),
        };
        vec![
            weak(tape.sum(&along), radial),
            weak(tape.sum(&across), shear),
        ]
    }
}
