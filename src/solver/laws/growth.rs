//! A law over one element: its values, and how they respond to its inputs.
//!
//! Where the law switches inside the element, the values are those of its least-squares polynomial,
//! found by quadrature on each smooth piece. They then vary continuously as the switch moves.

use super::bound::Kind;
use super::jumps::find_jump;
use super::program::{Branches, Program};
use super::{BoundLaw, GrowthFactor, InputSet, Inputs};
use crate::model::{Input, Term};
use crate::solver::fault::Fault;
use crate::solver::numeric::{Lanes, Matrix, NODES, Polynomial, basis, turning_points, vectorised};

/// How far inside an element its ends are sampled, since a law may be singular at the centre.
const INSET: f64 = 1e-9;
/// More switches than this in one element are left to a finer mesh.
const MOST_CUTS: usize = 32;

/// The places in an element, from 0 to 1, where the law switches.
#[derive(Clone, Copy, Default)]
pub(crate) struct Cuts {
    places: [f64; MOST_CUTS],
    count: usize,
}

impl Cuts {
    pub(crate) fn any(&self) -> bool {
        self.count > 0
    }

    pub(crate) fn count(&self) -> usize {
        self.count
    }

    fn push(&mut self, place: f64) {
        if self.count < MOST_CUTS {
            self.places[self.count] = place;
            self.count += 1;
        }
    }

    /// The quadrature points and weights of each smooth piece.
    fn pieces(&self) -> impl Iterator<Item = (Lanes, Lanes)> {
        let places = &self.places[..self.count];
        let bounds = [0.0].iter().chain(places).zip(places.iter().chain(&[1.0]));
        bounds.map(|(low, high)| {
            (
                basis().nodes * (high - low) + *low,
                basis().weights * (high - low),
            )
        })
    }
}

/// The derivative of an element's values in each of the law's inputs.
#[derive(Default)]
pub(crate) struct Response {
    is_cut: bool,
    at_nodes: Inputs,
    across_cuts: [Matrix; Input::ALL.len()],
}

impl Response {
    #[inline(always)]
    pub(crate) fn to(&self, input: Input, change: Lanes) -> Lanes {
        if self.is_cut {
            self.across_cuts[input as usize].times(change)
        } else {
            self.at_nodes[input] * change
        }
    }
}

/// A law's inputs anywhere in an element.
struct Interpolant {
    inputs: Inputs,
    fields: InputSet,
    polynomials: [Polynomial; Input::ALL.len()],
}

impl Interpolant {
    fn new(inputs: &Inputs, uses: InputSet) -> Self {
        let fields = uses.fields().with(Input::Position);
        let mut polynomials = [Polynomial::default(); Input::ALL.len()];
        for input in fields.iter() {
            polynomials[input as usize] = Polynomial::through(inputs[input]);
        }
        Self {
            inputs: *inputs,
            fields,
            polynomials,
        }
    }

    fn at(&mut self, x: Lanes) -> &mut Inputs {
        vectorised(
            #[inline(always)]
            || {
                for input in self.fields.iter() {
                    self.inputs[input] = self.polynomials[input as usize].at(x);
                }
                // Rounding must not take r outside the tissue, where the law may be undefined.
                let radius = self.inputs[Input::Radius][0];
                self.inputs[Input::Position] =
                    self.inputs[Input::Position].map(|r| r.max(0.0).min(radius));
            },
        );
        &mut self.inputs
    }
}

/// A law that may vary through the tissue.
pub(crate) struct FieldLaw {
    pub(crate) law: BoundLaw,
    /// Set when c is quasi-steady, and so follows from r exactly.
    pub(crate) growth_factor: Option<GrowthFactor>,
    switches_in_space: bool,
    /// Whether it can jump with no ramp, so that its derivative misses the movement of the jump.
    has_bare_jumps: bool,
}

impl FieldLaw {
    pub(crate) fn new(law: BoundLaw) -> Self {
        let (mut switches_in_space, mut has_bare_jumps) = (false, false);
        for (term, uses) in law
            .program()
            .into_iter()
            .flat_map(|program| program.moving_switches())
        {
            let in_space = uses.fields() != InputSet::NONE;
            switches_in_space |= in_space;
            has_bare_jumps |= in_space && term.is_staircase();
        }
        let hidden = law.is_opaque() && law.uses().fields() != InputSet::NONE;
        Self {
            law,
            growth_factor: None,
            switches_in_space: switches_in_space || hidden,
            has_bare_jumps: has_bare_jumps || hidden,
        }
    }

    /// Whether a switch in the law can be a jump, and not just a kink.
    pub(crate) fn may_jump(&self) -> bool {
        let mut switches = self
            .law
            .program()
            .into_iter()
            .flat_map(|program| program.moving_switches());
        self.has_bare_jumps || switches.any(|(term, _)| matches!(term, Term::Compare(..)))
    }

    /// Whether the law is known to jump throughout the tissue at once, at some radius.
    pub(crate) fn jumps_with_radius(&self) -> bool {
        let mut switches = self
            .law
            .program()
            .into_iter()
            .flat_map(|program| program.moving_switches());
        switches.any(|(term, uses)| {
            uses.fields() == InputSet::NONE && matches!(term, Term::Compare(..))
        })
    }

    /// Whether the law is known to jump at a threshold of stress or density.
    pub(crate) fn may_slide(&self) -> bool {
        let mut switches = self
            .law
            .program()
            .into_iter()
            .flat_map(|program| program.moving_switches());
        switches.any(|(term, uses)| uses.has_stress() && matches!(term, Term::Compare(..)))
    }

    /// The inputs that the values respond to. A quasi-steady c stands for its value at the surface.
    pub(crate) fn uses(&self) -> InputSet {
        let uses = self.law.uses().without(Input::Time);
        match self.growth_factor {
            Some(_) if uses.has(Input::GrowthFactor) => {
                uses.with(Input::Position).with(Input::Radius)
            }
            _ => uses,
        }
    }

    #[inline(always)]
    fn complete(&self, inputs: &mut Inputs) {
        if self.law.uses().has(Input::GrowthFactor) {
            inputs[Input::GrowthFactor] = match &self.growth_factor {
                Some(profile) => profile.fraction(inputs[Input::Position]) * profile.surface,
                None => inputs[Input::GrowthFactor].map(|c| c.max(0.0)),
            };
        }
    }

    /// The law at eight points, which may be NaN.
    pub(crate) fn sample(&mut self, inputs: &mut Inputs) -> Result<Lanes, Fault> {
        vectorised(
            #[inline(always)]
            || self.complete(inputs),
        );
        self.law.evaluate(inputs)
    }

    /// The law at eight points, or a fault if it is not finite at one.
    pub(crate) fn sample_finite(&mut self, inputs: &mut Inputs) -> Result<Lanes, Fault> {
        let values = self.sample(inputs)?;
        if values.is_finite() {
            return Ok(values);
        }
        let lane = values
            .0
            .iter()
            .position(|value| !value.is_finite())
            .unwrap_or_default();
        let complaint = if values[lane].is_nan() {
            "gave NaN (not a number)"
        } else {
            "gave a value that is not finite"
        };
        Err(self.law.fault(inputs, lane, complaint.into()))
    }

    /// The law at the places `x` of the element whose nodes have `inputs`.
    pub(crate) fn sample_within(&mut self, inputs: &Inputs, x: Lanes) -> Result<Lanes, Fault> {
        let x = x.map(|x| x.clamp(INSET, 1.0 - INSET));
        self.sample_finite(Interpolant::new(inputs, self.law.uses()).at(x))
    }

    /// The branches taken in the last sample by switches that time alone does not settle.
    pub(crate) fn branches(&self) -> Branches {
        self.law
            .program()
            .map(|program| program.branches(|uses| !uses.is_only(Input::Time)))
            .unwrap_or_default()
    }

    /// The values at the nodes of an element. `resolution` is how closely to place its `cuts`.
    #[inline(always)]
    pub(crate) fn project(
        &mut self,
        inputs: &mut Inputs,
        resolution: f64,
        cuts: &mut Cuts,
    ) -> Result<Lanes, Fault> {
        let values = self.sample_finite(inputs)?;
        cuts.count = 0;
        if self.switches_in_space {
            self.project_across_cuts(inputs, values, resolution, cuts)
        } else {
            Ok(values)
        }
    }

    fn project_across_cuts(
        &mut self,
        inputs: &Inputs,
        values: Lanes,
        resolution: f64,
        cuts: &mut Cuts,
    ) -> Result<Lanes, Fault> {
        let mut within = Interpolant::new(inputs, self.law.uses());
        match self.law.kind {
            Kind::Program(_) => self.find_switches(&mut within, resolution, cuts)?,
            _ => self.find_jumps(&mut within, values, cuts)?,
        }
        if !cuts.any() {
            return Ok(values);
        }
        let mut moments = Lanes::ZERO;
        for (x, weights) in cuts.pieces() {
            let weighted = self.sample_finite(within.at(x))? * weights;
            moments += vectorised(
                #[inline(always)]
                || {
                    let shares = basis().cardinals(x);
                    Lanes::from_fn(|node| shares.0[node].dot(weighted))
                },
            );
        }
        Ok(moments / basis().weights)
    }

    /// Narrows down each change of branch between neighbouring samples, ninefold at a time.
    fn find_switches(
        &mut self,
        within: &mut Interpolant,
        resolution: f64,
        cuts: &mut Cuts,
    ) -> Result<(), Fault> {
        let mut samples = [(1.0 - INSET, 0); 2 * NODES + 1];
        for (sample, found) in samples
            .iter_mut()
            .zip(basis().nodes.0.into_iter().zip(self.branches()))
        {
            *sample = found;
        }
        // An element that runs along a threshold can cross it and come back between two nodes.
        let grazing = self.law.program().and_then(Program::grazing);
        let turns = grazing.map(turning_points).filter(|(_, count)| *count > 0);
        let count = NODES + turns.map_or(0, |(_, count)| count);
        if let Some((x, _)) = turns {
            self.sample(within.at(x))?;
            for (sample, found) in samples[NODES..count]
                .iter_mut()
                .zip(x.0.into_iter().zip(self.branches()))
            {
                *sample = found;
            }
            samples[..count].sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        }
        self.sample(within.at(ends()))?;
        let at_ends = self.branches();
        samples[count].1 = at_ends[NODES - 1];
        let mut low = (INSET, at_ends[0]);
        for next in samples.into_iter().take(count + 1) {
            while low.1 != next.1 && cuts.count < MOST_CUTS {
                let mut high = next;
                while high.0 - low.0 > resolution.max(1e-14) {
                    let x = Lanes::from_fn(|i| {
                        low.0 + (high.0 - low.0) * (i + 1) as f64 / (NODES + 1) as f64
                    });
                    self.sample(within.at(x))?;
                    for point in x.0.into_iter().zip(self.branches()) {
                        if point.1 != low.1 {
                            high = point;
                            break;
                        }
                        low = point;
                    }
                }
                cuts.push(0.5 * (low.0 + high.0));
                low = high;
            }
            low = next;
        }
        Ok(())
    }

    fn find_jumps(
        &mut self,
        within: &mut Interpolant,
        values: Lanes,
        cuts: &mut Cuts,
    ) -> Result<(), Fault> {
        let at_ends = self.sample(within.at(ends()))?;
        if (Polynomial::through(values).at(ends()) - at_ends).peak() <= 1e-4 * values.peak() {
            return Ok(());
        }
        let samples = basis()
            .nodes
            .0
            .into_iter()
            .zip(values.0)
            .chain([(1.0 - INSET, at_ends[NODES - 1])]);
        let mut low = (INSET, at_ends[0]);
        for high in samples {
            let value = |x| {
                self.sample(within.at(Lanes::splat(x)))
                    .map_or(f64::NAN, |values| values[0])
            };
            if let Some((place, _)) = find_jump(low, high, 1e-12, value) {
                cuts.push(place);
            }
            low = high;
        }
        Ok(())
    }

    fn slopes(&mut self, inputs: &mut Inputs, slopes: &mut Inputs) -> Result<(), Fault> {
        self.complete(inputs);
        for input in self.uses().iter() {
            slopes[input] = Lanes::ZERO;
        }
        self.law.differentiate(inputs, self.uses(), slopes)?;
        if let Some(profile) = self
            .growth_factor
            .filter(|_| self.law.uses().has(Input::GrowthFactor))
        {
            let per_log_factor = slopes[Input::GrowthFactor] * inputs[Input::GrowthFactor];
            let (with_position, with_radius) = profile.log_slopes(inputs[Input::Position]);
            slopes[Input::Position] += per_log_factor * with_position;
            slopes[Input::Radius] += per_log_factor * with_radius;
            slopes[Input::GrowthFactor] =
                slopes[Input::GrowthFactor] * profile.fraction(inputs[Input::Position]);
        }
        Ok(())
    }

    /// How the values that [`Self::project`] gave for `inputs` and `cuts` respond to the inputs.
    pub(crate) fn respond(
        &mut self,
        inputs: &mut Inputs,
        cuts: &Cuts,
        response: &mut Response,
    ) -> Result<(), Fault> {
        response.is_cut = cuts.any();
        if !cuts.any() {
            return self.slopes(inputs, &mut response.at_nodes);
        }
        response.across_cuts.fill(Matrix::default());
        let mut within = Interpolant::new(inputs, self.law.uses());
        let mut add = |uses: InputSet, x: Lanes, weights: Lanes, slopes: &Inputs| {
            let shares = basis().cardinals(x);
            for input in uses.iter() {
                for (column, share) in response.across_cuts[input as usize]
                    .0
                    .iter_mut()
                    .zip(shares.0)
                {
                    let weighted = share * slopes[input] * weights;
                    *column +=
                        Lanes::from_fn(|node| shares.0[node].dot(weighted)) / basis().weights;
                }
            }
        };
        let mut slopes = Inputs::default();
        for (x, weights) in cuts.pieces() {
            self.slopes(within.at(x), &mut slopes)?;
            add(self.uses(), x, weights, &slopes);
        }
        let bare = if self.has_bare_jumps { cuts.count } else { 0 };
        for &place in &cuts.places[..bare] {
            self.slopes_of_jump(&mut within, place, &mut slopes)?;
            add(self.uses(), Lanes::splat(place), Lanes::unit(0), &slopes);
        }
        Ok(())
    }

    /// What each input adds to the law's integral by moving a bare jump at `place`.
    fn slopes_of_jump(
        &mut self,
        within: &mut Interpolant,
        place: f64,
        slopes: &mut Inputs,
    ) -> Result<(), Fault> {
        const REACH: f64 = 1e-4;
        let around = Lanes::from_fn(|i| place + if i < NODES / 2 { -REACH } else { REACH });
        let sides = self.sample(within.at(around))?;
        let (before, after) = (sides[0], sides[NODES - 1]);
        let spans = within.inputs;
        let span = |input: Input| (spans[input][NODES - 1] - spans[input][0]).abs();
        let profile = self.growth_factor;
        for input in self.uses().iter() {
            // Small enough to leave the jump within reach.
            let nudge = 0.01
                * match input {
                    Input::Radius => span(Input::Position),
                    Input::GrowthFactor if profile.is_some() => 0.0,
                    _ => span(input),
                };
            let value = |x| {
                let mut inputs = *within.at(Lanes::splat(x));
                inputs[input] += Lanes::splat(nudge);
                self.growth_factor =
                    profile.map(|profile| profile.for_radius(inputs[Input::Radius][0]));
                self.sample(&mut inputs)
                    .map_or(f64::NAN, |values| values[0])
            };
            let moved = find_jump(
                (place - REACH, before),
                (place + REACH, after),
                1e-12,
                value,
            )
            .filter(|_| nudge > 0.0);
            slopes[input] = Lanes::splat(
                moved.map_or(0.0, |(moved, _)| (before - after) * (moved - place) / nudge),
            );
        }
        self.growth_factor = profile;
        Ok(())
    }
}

/// The inner end of an element in the first lanes, and the outer end in the last.
fn ends() -> Lanes {
    Lanes::from_fn(|i| if i < NODES / 2 { INSET } else { 1.0 - INSET })
}
