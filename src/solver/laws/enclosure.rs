//! What a compiled law can do along a path through its inputs, given its values at eight points of it.
//!
//! Interval arithmetic bounds every term. While all that leads to a term is smooth, the polynomial
//! through its values bounds it too, which keeps r − R or c/(c + K) from seeming to vary more than it
//! does. Any other term could hide anything within its bounds, and that uncertainty is carried
//! forwards to the result.

use super::InputSet;
use super::interval::{Interval, may_switch};
use super::program::{Program, branch};
use super::smoothness::is_near_polynomial;
use crate::model::{Binary, Comparison, Input, Term, Unary};
use crate::solver::numeric::{Lanes, NODES, lobatto};

/// How far an exponent may move along a path that is judged by all eight samples, and along a time
/// step, which is judged by its ends.
pub(crate) const SAMPLED_REACH: f64 = 6.0;
pub(crate) const STEP_REACH: f64 = 1.5;
/// A change by less than this share of a term's size is rounding.
const ROUNDING: f64 = 1e-12;

/// Bounds on a law along a path.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Enclosure {
    /// The least and the greatest size that the law can have.
    pub(crate) least: f64,
    pub(crate) greatest: f64,
    /// How far it could depart from what its samples suggest.
    pub(crate) hidden: f64,
    /// Whether it could jump or kink.
    pub(crate) may_switch: bool,
}

/// What is known of each term.
#[derive(Default)]
pub(super) struct TermBounds {
    pub(super) bounds: Vec<Interval>,
    /// Whether the term's samples show all that it does.
    is_smooth: Vec<bool>,
    /// How much of the term's range is uncertain.
    uncertainties: Vec<f64>,
}

/// The origin of the uncertainty that is carried through a formula.
#[derive(Clone, Copy)]
enum Uncertainty<'a> {
    /// Whatever lies between the samples, for a reach.
    BetweenSamples(f64),
    /// The passing of time, while each field is anywhere in its interval.
    Time(&'a [Interval]),
}

impl Program {
    /// Bounds for the path whose Lobatto points were last evaluated.
    pub(super) fn enclosure(&mut self, reach: f64) -> Enclosure {
        self.carry(Uncertainty::BetweenSamples(reach))
    }

    /// The same for a path through time alone. All that time changes, at any value of the `fields`, counts as hidden.
    pub(super) fn change_in_time(&mut self, fields: &[Interval]) -> Enclosure {
        self.carry(Uncertainty::Time(fields))
    }

    fn carry(&mut self, source: Uncertainty<'_>) -> Enclosure {
        let mut known = std::mem::take(&mut self.known);
        known.bounds.clear();
        known.is_smooth.clear();
        known.uncertainties.clear();
        // The inputs that stay the same along the path.
        let (mut may_switch, mut still) = (false, InputSet::NONE);
        for (place, term) in self.terms.iter().enumerate() {
            let (is_smooth, uncertainty) = match *term {
                _ if self.uses[place].is_within(still) => {
                    known.bounds.push(Interval::point(self.values[place][0]));
                    known.is_smooth.push(true);
                    known.uncertainties.push(0.0);
                    continue;
                }
                Term::Argument(input) => self.bound_input(place, input, source, &mut known),
                _ => {
                    let switches = self.bound_operation(place, &mut known);
                    may_switch |= switches;
                    self.judge_operation(place, switches, source, &mut known)
                }
            };
            let bound = known.bounds[place];
            if matches!(term, Term::Argument(_)) && is_smooth && bound.low == bound.high {
                still = still.union(self.uses[place]);
            }
            let uncertainty = uncertainty.min(bound.width());
            let is_rounding =
                uncertainty.is_finite() && uncertainty <= ROUNDING * bound.distance(0.0);
            known.is_smooth.push(is_smooth);
            known
                .uncertainties
                .push(if is_rounding { 0.0 } else { uncertainty });
        }
        let last = self.terms.len() - 1;
        let enclosure = Enclosure {
            least: known.bounds[last].distance(0.0),
            greatest: known.bounds[last].size(),
            hidden: known.uncertainties[last],
            may_switch,
        };
        self.known = known;
        enclosure
    }

    fn bound_input(
        &self,
        place: usize,
        input: usize,
        source: Uncertainty<'_>,
        known: &mut TermBounds,
    ) -> (bool, f64) {
        if let Uncertainty::Time(fields) = source
            && self.uses[place].has_fields()
        {
            known.bounds.push(fields[input]);
            return (false, 0.0);
        }
        let values = self.values[place];
        let sampled = || Interval::ANYTHING.within_polynomial(values);
        let bound = match Input::BUILT_IN.get(input) {
            Some(Input::Time) => Interval {
                low: values[0],
                high: values[NODES - 1],
            },
            Some(Input::Position | Input::GrowthFactor) => sampled().clamped(0.0, f64::INFINITY),
            _ => sampled(),
        };
        known.bounds.push(bound);
        match source {
            Uncertainty::Time(_) => (true, bound.width()),
            Uncertainty::BetweenSamples(_) => (true, 0.0),
        }
    }

    /// Bounds on the term at `a` less the one at `b`.
    fn gap(&self, a: usize, b: usize, known: &TermBounds) -> Interval {
        let gap = known.bounds[a].binary(Binary::Sub, known.bounds[b]);
        if known.is_smooth[a] && known.is_smooth[b] {
            gap.within_polynomial(self.values[a] - self.values[b])
        } else {
            gap
        }
    }

    /// Bounds the term at `place` from its operands' bounds, and gives whether it may switch.
    fn bound_operation(&self, place: usize, known: &mut TermBounds) -> bool {
        let term = &self.terms[place];
        let mut bound = Interval::of(term, &known.bounds);
        let is_settled = bound.width() == 0.0;
        let switches = match *term {
            Term::Compare(_, a, b) if let Some(ramp) = self.ramps[place] => {
                let rise = ramp.rise_over(self.gap(a, b, known));
                bound = rise.clamped(0.0, 1.0);
                rise.straddles(0.0) || rise.straddles(1.0)
            }
            Term::Compare(comparison, a, b) if !is_settled => {
                let gap = self.gap(a, b, known);
                // Which side of a threshold rounding leaves a value on cannot be followed.
                let is_rounding = gap.width() < 0.01 * ROUNDING * known.bounds[a].distance(0.0);
                bound = gap.compare(comparison, Interval::point(0.0));
                bound.width() > 0.0 && !is_rounding
            }
            Term::Binary(Binary::Min | Binary::Max, a, b) => self.gap(a, b, known).straddles(0.0),
            _ => false,
        };
        known.bounds.push(bound);
        let has_many_branches = term.is_staircase() || matches!(term, Term::Interpolate(..));
        switches
            || (has_many_branches || matches!(term, Term::Unary(Unary::Abs, _)))
                && may_switch(&self.terms, place, &known.bounds)
    }

    /// Whether the term at `place` is smooth, and its uncertainty. Its bounds are tightened if they can be.
    fn judge_operation(
        &self,
        place: usize,
        switches: bool,
        source: Uncertainty<'_>,
        known: &mut TermBounds,
    ) -> (bool, f64) {
        let term = &self.terms[place];
        let reach = match source {
            Uncertainty::BetweenSamples(reach) => reach,
            Uncertainty::Time(_) => SAMPLED_REACH,
        };
        let is_near_polynomial = is_near_polynomial(term, &known.bounds, reach);
        let (mut is_smooth, mut has_uncertainty) = (is_near_polynomial && !switches, false);
        for operand in term.operands() {
            is_smooth &= known.is_smooth[operand];
            has_uncertainty |= known.uncertainties[operand] != 0.0;
        }
        // Interval arithmetic is exact unless two operands vary together.
        if let Term::Binary(_, a, b) = *term
            && is_smooth
            && a != b
            && known.bounds[a].width().min(known.bounds[b].width()) > 0.0
        {
            known.bounds[place] = known.bounds[place].within_polynomial(self.values[place]);
        }
        let is_plain_to_see = is_near_polynomial && (!switches || self.ends_show_switch(place));
        let uncertainty = match source {
            Uncertainty::BetweenSamples(_) if !is_plain_to_see => f64::INFINITY,
            _ if has_uncertainty => known.inherited_uncertainty(term, place),
            _ => 0.0,
        };
        (is_smooth, uncertainty)
    }

    /// Whether the switch at `place` has gone over to its next branch between the two ends of the path.
    fn ends_show_switch(&self, place: usize) -> bool {
        let term = &self.terms[place];
        let [first, last] = [0, NODES - 1].map(|lane| {
            branch(term, self.values[place][lane], |operand| {
                self.values[operand][lane]
            }) as i64
        });
        match term {
            // Equality holds at single points, which add nothing, or between the steps of a staircase.
            Term::Compare(Comparison::Equal | Comparison::NotEqual, ..) => true,
            Term::Compare(..) => first != last,
            _ => first.abs_diff(last) == 1,
        }
    }
}

impl TermBounds {
    /// The uncertainty in the term at `place` that comes from the uncertainty in its operands.
    fn inherited_uncertainty(&self, term: &Term, place: usize) -> f64 {
        let (bounds, uncertainties) = (&self.bounds, &self.uncertainties);
        // Nothing times an unbounded amount is nothing.
        let times = |a: f64, b: f64| if a == 0.0 || b == 0.0 { 0.0 } else { a * b };
        let own = bounds[place];
        match *term {
            Term::Binary(Binary::Add | Binary::Sub, a, b) => uncertainties[a] + uncertainties[b],
            Term::Binary(Binary::Mul, a, b) => {
                times(uncertainties[a], bounds[b].size())
                    + times(uncertainties[b], bounds[a].size())
            }
            Term::Binary(Binary::Div, a, b) => {
                (uncertainties[a] + times(uncertainties[b], own.size())) / bounds[b].distance(0.0)
            }
            Term::Binary(function @ (Binary::Min | Binary::Max), a, b)
                if !bounds[a].overlaps(bounds[b]) =>
            {
                let is_first = (bounds[a].high <= bounds[b].low) == (function == Binary::Min);
                uncertainties[if is_first { a } else { b }]
            }
            Term::Select(condition, a, b) => {
                let may_take_first = bounds[condition] != Interval::point(0.0);
                let may_take_second = bounds[condition].low < 1.0;
                times(f64::from(may_take_first), uncertainties[a])
                    .max(times(f64::from(may_take_second), uncertainties[b]))
                    + times(uncertainties[condition], own.width())
            }
            Term::Compare(_, a, b) => {
                let share =
                    (uncertainties[a] + uncertainties[b]) / (bounds[a].width() + bounds[b].width());
                own.width() * share.min(1.0)
            }
            // By the function's mean slope.
            _ => {
                let in_uncertainty = term
                    .operands()
                    .filter(|operand| uncertainties[*operand] != 0.0);
                let share: f64 = in_uncertainty
                    .map(|a| uncertainties[a] / bounds[a].width())
                    .sum();
                own.width() * share.min(1.0)
            }
        }
    }
}

impl Interval {
    /// The part of this that the polynomial through `values`, at the Lobatto points, can reach.
    fn within_polynomial(self, values: Lanes) -> Self {
        if !values.is_finite() {
            return self;
        }
        let (low, high) = lobatto().range(values);
        self.clamped(low, high)
    }
}
