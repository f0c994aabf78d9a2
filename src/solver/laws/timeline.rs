//! What the laws of time have in store: instants where they switch, and stretches where they change fast.

use super::bound::Kind;
use super::interval::{Interval, enclose, may_switch};
use super::jumps::find_jump;
use super::program::{Program, branch};
use super::{BoundLaw, Inputs};
use crate::model::{Input, Term};
use crate::solver::numeric::{Lanes, NODES};

/// How many times a law with hidden workings is sampled between two scheduled changes.
const SAMPLES: usize = 10_000;
/// The share of its whole range that any part of a law may cover in one step.
const STEP_SHARE: f64 = 0.25;

/// One law of time, with its other inputs frozen.
enum Watch {
    Formula(Box<FormulaWatch>),
    Sampled(SampledWatch),
}

struct FormulaWatch {
    terms: Vec<Term>,
    frozen: Inputs,
    switches: Vec<usize>,
    /// The terms that vary continuously with time, and how far each may move in a step.
    allowances: Vec<(usize, f64)>,
    bounds: Vec<Interval>,
}

impl FormulaWatch {
    fn new(program: &Program, frozen: &Inputs) -> Self {
        let in_time_alone = |place: &usize| program.uses[*place].is_only(Input::Time);
        // The run does not stop at a switch that has other inputs, so the terms after it can jump.
        let mut jumpy = vec![false; program.terms.len()];
        for (place, term) in program.terms.iter().enumerate() {
            let jumps = (matches!(term, Term::Compare(..)) || term.is_staircase())
                && !in_time_alone(&place);
            jumpy[place] = jumps || term.operands().any(|operand| jumpy[operand]);
        }
        let smooth = (0..jumpy.len())
            .filter(|place| !jumpy[*place] && program.uses[*place].has(Input::Time));
        Self {
            terms: program.terms.clone(),
            frozen: *frozen,
            switches: program
                .switches
                .iter()
                .copied()
                .filter(in_time_alone)
                .collect(),
            allowances: smooth.map(|place| (place, f64::INFINITY)).collect(),
            bounds: Vec::new(),
        }
    }

    fn enclose(&mut self, low: f64, high: f64) {
        let input = |input: usize| {
            if input == Input::Time as usize {
                Interval { low, high }
            } else {
                Interval::point(self.frozen.0[input][0])
            }
        };
        enclose(&self.terms, input, &mut self.bounds);
    }

    fn branches(&mut self, time: f64) -> Vec<u64> {
        self.enclose(time, time);
        let value = |place: usize| self.bounds[place].low;
        self.switches
            .iter()
            .map(|place| branch(&self.terms[*place], value(*place), value))
            .collect()
    }

    /// The two sides of the first switch between `from` and `to`.
    fn first_switch(&mut self, from: f64, to: f64) -> Option<(f64, f64)> {
        let (mut pending, mut finest, mut fruitless) = (vec![(from, to)], 0.0f64, 0);
        while let Some((low, high)) = pending.pop() {
            self.enclose(low, high);
            if !self
                .switches
                .iter()
                .any(|place| may_switch(&self.terms, *place, &self.bounds))
            {
                continue;
            }
            let middle = 0.5 * (low + high);
            let indivisible = middle <= low || middle >= high || high - low < 1e-18 * (to - from);
            if indivisible || high - low <= finest {
                if self.branches(low) == self.branches(high) {
                    // Bounds that never decide, as for t − t, would otherwise be halved for ever.
                    fruitless += 1;
                    if fruitless % 64 == 0 {
                        finest = (16.0 * finest.max(high - low)).min((to - from) / SAMPLES as f64);
                    }
                    continue;
                }
                if indivisible {
                    return Some((low, high));
                }
            }
            pending.extend([(middle, high), (low, middle)]);
        }
        None
    }
}

struct SampledWatch {
    start: f64,
    spacing: f64,
    values: Vec<f64>,
    jumps: Vec<(f64, f64)>,
    allowance: f64,
}

impl SampledWatch {
    fn new(law: &mut BoundLaw, frozen: &Inputs, from: f64, to: f64) -> Self {
        let spacing = (to - from) / SAMPLES as f64;
        let mut value = |time: f64| probe(law, frozen, time);
        let time = |sample: usize| from + spacing * sample as f64;
        let values: Vec<f64> = (0..=SAMPLES).map(|sample| value(time(sample))).collect();
        let rise = |gap: usize| {
            values
                .get(gap..gap.saturating_add(2))
                .map_or(0.0, |pair| (pair[1] - pair[0]).abs())
        };
        let stands_out =
            |gap: &usize| rise(*gap) > 1.5 * rise(gap.wrapping_sub(1)).min(rise(gap + 1));
        let jumps = (0..SAMPLES)
            .filter(stands_out)
            .filter_map(|gap| {
                find_jump(
                    (time(gap), values[gap]),
                    (time(gap + 1), values[gap + 1]),
                    1e-14 * spacing,
                    &mut value,
                )
            })
            .collect();
        Self {
            start: from,
            spacing,
            values,
            jumps,
            allowance: f64::INFINITY,
        }
    }

    fn range(&self, from: f64, to: f64) -> f64 {
        let sample = |time: f64| (time - self.start) / self.spacing;
        let inside = self
            .values
            .get(sample(from).ceil() as usize..=(sample(to) as usize).min(SAMPLES))
            .unwrap_or_default();
        let extreme = |pick: fn(f64, f64) -> f64| inside.iter().copied().fold(f64::NAN, pick);
        extreme(f64::max) - extreme(f64::min)
    }
}

/// One number that changes whenever the law does at either of the two frozen points.
fn probe(law: &mut BoundLaw, frozen: &Inputs, time: f64) -> f64 {
    let mut inputs = *frozen;
    inputs[Input::Time] = Lanes::splat(time);
    // An infinite bulk modulus is a value like any other.
    law.evaluate(&inputs).map_or(f64::NAN, |values| {
        values[0].min(1e300) + 0.7 * values[NODES - 1].min(1e300)
    })
}

pub(crate) struct Timeline(Vec<Watch>);

impl Timeline {
    /// Watches those of `laws` that depend on time. `frozen` has one point in its first lanes and one in its last.
    pub(crate) fn new<'a>(
        laws: impl Iterator<Item = &'a mut BoundLaw>,
        frozen: &Inputs,
        from: f64,
        to: f64,
    ) -> Self {
        let watch = |law: &mut BoundLaw| match &law.kind {
            Kind::Program(program) => Watch::Formula(Box::new(FormulaWatch::new(program, frozen))),
            _ => Watch::Sampled(SampledWatch::new(law, frozen, from, to)),
        };
        Self(
            laws.filter(|law| law.uses().has(Input::Time) && to > from)
                .map(watch)
                .collect(),
        )
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The first time after `from`, and before `to`, at which a law jumps or kinks.
    pub(crate) fn next_switch(&mut self, from: f64, to: f64) -> Option<f64> {
        let first = |watch: &mut Watch| match watch {
            Watch::Formula(formula) => formula.first_switch(from, to),
            Watch::Sampled(sampled) => sampled
                .jumps
                .iter()
                .copied()
                .find(|(before, after)| *before >= from && *after <= to),
        };
        // Of two neighbouring numbers, the rounder is the one that the user wrote.
        let rounder = |(a, b): (f64, f64)| {
            if a.to_bits().trailing_zeros() > b.to_bits().trailing_zeros() {
                a
            } else {
                b
            }
        };
        self.0
            .iter_mut()
            .filter(|_| from < to)
            .filter_map(first)
            .map(rounder)
            .min_by(f64::total_cmp)
    }

    /// Prepares [`Self::allows`] for a stretch that has no switch.
    pub(crate) fn enter(&mut self, from: f64, to: f64) {
        for watch in &mut self.0 {
            match watch {
                Watch::Formula(formula) => {
                    formula.enclose(from, to);
                    for (place, allowance) in &mut formula.allowances {
                        let Interval { low, high } = formula.bounds[*place];
                        *allowance = STEP_SHARE * (high - low) + 1e-12 * low.abs();
                    }
                }
                Watch::Sampled(sampled) => {
                    sampled.allowance = 0.2 * STEP_SHARE * sampled.range(from, to)
                }
            }
        }
    }

    /// Whether a step is short enough for its error estimate to notice all that the laws do in it.
    pub(crate) fn allows(&mut self, from: f64, to: f64) -> bool {
        !self.0.iter_mut().any(|watch| match watch {
            Watch::Formula(formula) => {
                formula.enclose(from, to);
                formula
                    .allowances
                    .iter()
                    .any(|(place, allowance)| formula.bounds[*place].width() > *allowance)
            }
            Watch::Sampled(sampled) => sampled.range(from, to) > sampled.allowance,
        })
    }

    /// Whether `law` keeps its value, within `tolerance`, for a million times `span` after `from`.
    pub(crate) fn stays_level(
        law: &mut BoundLaw,
        frozen: &Inputs,
        from: f64,
        span: f64,
        tolerance: f64,
    ) -> bool {
        let now = probe(law, frozen, from);
        let later = (0..2000).map(|sample| from + span * (1.007f64.powi(sample) - 1.0));
        let switches = match &law.kind {
            Kind::Program(program) => FormulaWatch::new(program, frozen)
                .first_switch(from, from + 1e6 * span)
                .is_some(),
            _ => false,
        };
        !switches
            && later.into_iter().all(|time| {
                (probe(law, frozen, time) - now).abs() <= tolerance * now.abs().max(1.0 / span)
            })
    }
}
