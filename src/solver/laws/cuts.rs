//! Finding the places inside an element where a law switches.

use super::jumps::find_jump;
use super::program::Program;
use super::{FieldLaw, InputSet, Inputs};
use crate::model::Input;
use crate::solver::fault::Fault;
use crate::solver::numeric::{Lanes, NODES, Polynomial, basis, turning_points, vectorised};

/// How far inside an element its ends are sampled, since a law may be singular at the centre.
pub(super) const INSET: f64 = 1e-9;
/// More switches than this in one element are left to a finer mesh.
const MOST_CUTS: usize = 32;

/// The places in an element, from 0 to 1, where the law switches.
#[derive(Clone, Copy, Default)]
pub(crate) struct Cuts {
    pub(super) places: [f64; MOST_CUTS],
    pub(super) count: usize,
    /// How closely they were placed.
    pub(super) resolution: f64,
}

impl Cuts {
    pub(crate) fn any(&self) -> bool {
        self.count > 0
    }

    pub(crate) fn count(&self) -> usize {
        self.count
    }

    /// Whether there may be more than were kept.
    pub(crate) fn is_full(&self) -> bool {
        self.count == MOST_CUTS
    }

    pub(crate) fn places(&self) -> &[f64] {
        &self.places[..self.count]
    }

    fn push(&mut self, place: f64) {
        if self.count < MOST_CUTS {
            self.places[self.count] = place;
            self.count += 1;
        }
    }

    /// The two ends of each smooth piece.
    pub(super) fn spans(&self) -> impl Iterator<Item = (f64, f64)> {
        let places = self.places[..self.count].iter().copied();
        [0.0]
            .into_iter()
            .chain(places.clone())
            .zip(places.chain([1.0]))
    }
}

/// A law's inputs anywhere in an element or a time step, given those at its Gauss nodes.
pub(super) struct Interpolant {
    pub(super) inputs: Inputs,
    fields: InputSet,
    polynomials: Vec<Polynomial>,
}

impl Interpolant {
    pub(super) fn new(inputs: &Inputs, uses: InputSet) -> Self {
        let mut fields = uses.fields().with(Input::Position);
        if !inputs.is_one_instant() {
            fields = uses.union(fields).with(Input::Time).with(Input::Radius);
        }
        let through = |input: Input| Polynomial::through(inputs[input]);
        Self {
            inputs: inputs.clone(),
            fields,
            polynomials: fields.iter().map(through).collect(),
        }
    }

    pub(super) fn at(&mut self, x: Lanes) -> &mut Inputs {
        vectorised(
            #[inline(always)]
            || {
                for (input, polynomial) in self.fields.iter().zip(&self.polynomials) {
                    self.inputs[input] = polynomial.at(x);
                }
                // Rounding must not take r outside the tissue or to its centre, where the law may be undefined.
                self.inputs[Input::Position] = self.inputs[Input::Position]
                    .zip(self.inputs[Input::Radius], |r, radius| {
                        r.max(1e-3 * INSET * radius).min(radius)
                    });
            },
        );
        &mut self.inputs
    }
}

impl FieldLaw {
    /// Finds each change of branch between neighbouring samples.
    pub(super) fn find_switches(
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
            self.narrow(within, ([low, next], None), resolution.max(1e-14), cuts)?;
            low = next;
        }
        Ok(())
    }

    /// Adds the switches between two places, each given with its branches. The gap narrows ninefold at a time,
    /// or by far more round a `guess` from the secant method.
    fn narrow(
        &mut self,
        within: &mut Interpolant,
        ([mut low, high], guess): ([(f64, u64); 2], Option<f64>),
        resolution: f64,
        cuts: &mut Cuts,
    ) -> Result<(), Fault> {
        if low.1 == high.1 || cuts.count == MOST_CUTS {
            return Ok(());
        }
        if high.0 - low.0 <= resolution {
            cuts.push(0.5 * (low.0 + high.0));
            return Ok(());
        }
        const AROUND: Lanes = Lanes([-0.1, -3e-3, -1e-4, -3e-6, 3e-6, 1e-4, 3e-3, 0.1]);
        let width = high.0 - low.0;
        let x = match guess {
            Some(guess) => {
                AROUND * width.min(10.0 * (guess - low.0).min(high.0 - guess)) * 0.9 + guess
            }
            None => Lanes::from_fn(|i| (i + 1) as f64 / (NODES + 1) as f64) * width + low.0,
        };
        self.sample(within.at(x))?;
        let (branches, program) = (self.branches(), self.law.program());
        let guesses: [Option<f64>; NODES + 1] = std::array::from_fn(|lane| {
            let is_between = (1..NODES).contains(&lane) && branches[lane - 1] != branches[lane];
            let share = program.filter(|_| is_between)?.crossing(lane - 1)?;
            Some(x[lane - 1] + share * (x[lane] - x[lane - 1]))
        });
        for (next, guess) in x.0.into_iter().zip(branches).chain([high]).zip(guesses) {
            if next.1 != low.1 {
                self.narrow(within, ([low, next], guess), resolution, cuts)?;
            }
            low = next;
        }
        Ok(())
    }

    pub(super) fn find_jumps(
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
}

/// The inner end of an element in the first lanes, and the outer end in the last.
fn ends() -> Lanes {
    Lanes::from_fn(|i| if i < NODES / 2 { INSET } else { 1.0 - INSET })
}
