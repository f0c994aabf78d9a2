//! Jumps as very narrow ramps.
//!
//! A ramp makes the law continuous, so its derivative says how the switch moves. It also gives an
//! answer where growth holds the tissue at a threshold, and neither side's rate would do.

use super::interval::Interval;
use super::{InputSet, Scope};
use crate::model::{Binary, Comparison, Input, Kind, Law, Own, Property, Term, Unary};
use crate::solver::numeric::Lanes;
use crate::solver::tuning::PASSING_MARGIN;

/// How wide ramps are.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Softening {
    /// The width as a fraction of the threshold. Zero leaves jumps as they are.
    pub(crate) width: f64,
    /// The same for thresholds of stress or density.
    pub(crate) stress_width: f64,
    /// The aim of the level that these are for.
    pub(crate) aim: f64,
    /// Whether a ramp lies on the side of its level where the comparison is as it is at the level itself.
    pub(crate) is_mirrored: bool,
}

/// A comparison of a with b, as (a − b) × `slope` + `offset` held between 0 and 1.
#[derive(Clone, Copy)]
pub(super) struct Ramp {
    pub(super) slope: f64,
    offset: f64,
    /// The value exactly at the level, if the ramp is mirrored and so does not give it.
    at_level: Option<f64>,
    /// A carried field that may rest exactly on the threshold, and the share of its size that clears its ripples.
    resting: Option<(Input, f64)>,
}

impl Softening {
    pub(crate) const NONE: Self = Self {
        width: 0.0,
        stress_width: 0.0,
        aim: 0.0,
        is_mirrored: false,
    };
}

impl Scope {
    /// The ramp for each term that has one.
    pub(super) fn ramps(&self, terms: &[Term], uses: &[InputSet]) -> Vec<Option<Ramp>> {
        let (mut sizes, mut at_rest): (Vec<f64>, Vec<f64>) = (Vec::new(), Vec::new());
        // Whether a term can stay at one value while its inputs move, as min(p, 0.3) can.
        let mut can_pause: Vec<bool> = Vec::new();
        for (term, uses) in terms.iter().zip(uses) {
            let switches = term.is_switch() && uses.has_stress();
            can_pause.push(switches || term.operands().any(|operand| can_pause[operand]));
            at_rest.push(term.evaluate(&self.at_rest, |operand| at_rest[operand]));
            sizes.push(match *term {
                Term::Constant(value) => value.abs(),
                Term::Argument(input) => self.typical[input],
                Term::Unary(Unary::Neg | Unary::Abs, a) => sizes[a],
                Term::Binary(Binary::Add | Binary::Sub | Binary::Min | Binary::Max, a, b)
                | Term::Select(_, a, b) => sizes[a].max(sizes[b]),
                Term::Binary(function @ (Binary::Mul | Binary::Div | Binary::Pow), a, b) => {
                    function.evaluate(sizes[a], sizes[b])
                }
                _ => 1.0,
            });
        }
        let ramp = |(term, uses): (&Term, &InputSet)| {
            let &Term::Compare(comparison, a, b) = term else {
                return None;
            };
            // The run stops and restarts at a switch in time alone.
            if uses.is_only(Input::Time)
                || matches!(comparison, Comparison::Equal | Comparison::NotEqual)
            {
                return None;
            }
            let is_number =
                |side: &usize| matches!(terms[*side], Term::Constant(value) if value != 0.0);
            // In c − 0.2 > 0 the threshold stands inside the difference.
            let inside = |side: usize| match terms[side] {
                Term::Binary(Binary::Add | Binary::Sub, a, b) => [a, b].into_iter().find(is_number),
                _ => None,
            };
            let threshold = [a, b].into_iter().find(is_number).or_else(|| {
                let with_zero = terms[b] == Term::Constant(0.0) && !uses.has_stress();
                inside(a).filter(|_| with_zero)
            });
            let size = threshold.map_or(sizes[a].max(sizes[b]), |side| sizes[side]);
            // A threshold of density lies near one, and it is its distance from the resting value that matters.
            let distance = (at_rest[a] - at_rest[b]).abs();
            let is_clear = uses.has_stress() && distance > 1e-9 * size;
            let width = if uses.has_stress() {
                self.softening.stress_width
                    * if is_clear {
                        distance.min(size)
                    } else {
                        0.1 * size
                    }
            } else {
                self.softening.width * size
            };
            let direction = if comparison.holds(1.0, 0.0) {
                1.0
            } else {
                -1.0
            };
            // A centred ramp errs least, but a tissue that rests exactly on the threshold must get the law's own value.
            let offset = if is_clear && !can_pause[a] && !can_pause[b] {
                0.5
            } else {
                f64::from(comparison.holds(0.0, 0.0))
            };
            let resting = [(a, b), (b, a)].into_iter().find_map(|(field, level)| {
                let (Term::Argument(input), Term::Constant(level)) = (&terms[field], &terms[level])
                else {
                    return None;
                };
                let own = self.conditions.own().get(self.inputs[*input].own()?)?;
                let start = own.law(Property::Start).and_then(Law::as_number);
                let may_rest =
                    own.kind == Kind::Carried && start.map_or(*level == 0.0, |it| it == *level);
                may_rest.then_some((own.input, PASSING_MARGIN * self.softening.aim))
            });
            let has_history = |input: Input| match input.own() {
                Some(own) => self.conditions.own().get(own).is_some_and(Own::evolves),
                None => input == Input::Radius,
            };
            let is_mirrored =
                self.softening.is_mirrored && resting.is_none() && uses.iter().all(has_history);
            width.is_normal().then_some(Ramp {
                slope: direction / width,
                at_level: is_mirrored.then_some(offset),
                // It starts a whole width away from the threshold.
                offset: match resting {
                    Some(_) => 3.0 * offset - 1.0,
                    None if is_mirrored => 1.0 - offset,
                    None => offset,
                },
                resting,
            })
        };
        terms.iter().zip(uses).map(ramp).collect()
    }
}

impl Ramp {
    /// Widens it with the `size` of a field that may rest on its threshold.
    pub(super) fn note_size(&mut self, field: Input, size: f64) {
        if let Some((_, share)) = self.resting.filter(|(resting, _)| *resting == field) {
            self.slope = self.slope.signum() / (share * size);
        }
    }

    #[inline(always)]
    pub(super) fn rise(self, a: Lanes, b: Lanes) -> Lanes {
        (a - b) * self.slope + self.offset
    }

    /// Bounds on the ramp, were it not held between 0 and 1, for bounds on a − b.
    pub(super) fn rise_over(self, gap: Interval) -> Interval {
        if let Some(own) = self.at_level.filter(|_| gap == Interval::point(0.0)) {
            return Interval::point(own);
        }
        gap.binary(Binary::Mul, Interval::point(self.slope))
            .binary(Binary::Add, Interval::point(self.offset))
    }

    /// How far the comparison holds, from 0 to 1.
    #[inline(always)]
    pub(super) fn value(self, a: Lanes, b: Lanes, trusts_equality: bool) -> Lanes {
        let mut rise = self.rise(a, b);
        if let Some(own) = self.at_level.filter(|_| trusts_equality) {
            rise = Lanes::from_fn(|i| if a[i] == b[i] { own } else { rise[i] });
        }
        rise.map(
            #[inline(always)]
            |x| {
                if x >= 1.0 {
                    1.0
                } else if x > 0.0 {
                    x
                } else {
                    0.0
                }
            },
        )
    }

    /// Whether the points come near enough to an end of the ramp to pass it between two of them.
    pub(super) fn is_grazed(self, a: Lanes, b: Lanes) -> bool {
        let rise = self.rise(a, b).0;
        let (low, high) = (
            rise.into_iter().fold(f64::INFINITY, f64::min),
            rise.into_iter().fold(f64::NEG_INFINITY, f64::max),
        );
        [0.0, 1.0]
            .iter()
            .any(|end| (low - 0.2 * (high - low)..high + 0.2 * (high - low)).contains(end))
    }
}

/// `then` and `otherwise` mixed by a condition that may be partly met.
#[inline(always)]
pub(super) fn blend(condition: f64, then: f64, otherwise: f64) -> f64 {
    let is_partial = condition == 0.0 || (condition > 0.0 && condition < 1.0);
    mix(if is_partial { condition } else { 1.0 }, then, otherwise)
}

/// The same for a share, which goes on in a straight line beyond 0 and 1.
#[inline(always)]
pub(super) fn mix(share: f64, then: f64, otherwise: f64) -> f64 {
    if share == 0.0 {
        otherwise
    } else if share == 1.0 || !otherwise.is_finite() {
        then
    } else if then.is_finite() {
        otherwise + share * (then - otherwise)
    } else {
        otherwise
    }
}
