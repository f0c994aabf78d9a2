//! Thresholds at which a field's own law can hold it, as oxygen is held at zero once it has run out.
//!
//! There the comparison is neither true nor false, and the place where the field meets the threshold is
//! ill-conditioned. So the share of the tissue that is above it becomes an unknown of its own, which
//! every law reads in place of the comparison. Where the held part can only be a core, one number will do: the place of its edge.

use super::interval::Interval;
use super::terms::{Terms, bounds_of};
use crate::model::{Binary, Comparison, Input, Term, Unary};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Threshold {
    pub(crate) field: Input,
    pub(crate) level: f64,
    /// The input that gives the share above the level.
    pub(crate) share: Input,
    /// Whether the field comes down to the level and stops, rather than up.
    pub(crate) rests_below: bool,
    /// Whether the field's own law asks if it has gone past the level, and not if it has reached it.
    is_passed: bool,
    /// Whether the field is held in one core, outside which `share` is over a half. Otherwise it is a true share.
    pub(crate) is_core: bool,
}

/// A comparison of an input, on the left, with a number.
#[derive(Clone, Copy)]
struct Test {
    input: usize,
    comparison: Comparison,
    level: f64,
}

/// The test that each term makes, however it is spelt.
fn tests(terms: &[Term]) -> Vec<Option<Test>> {
    // Each term as a straight line in at most one input: the input, the slope and the offset.
    type Line = (Option<usize>, f64, f64);
    let sum = |a: Line, b: Line, sign: f64| {
        (a.0.is_none() || b.0.is_none() || a.0 == b.0)
            .then(|| (a.0.or(b.0), a.1 + sign * b.1, a.2 + sign * b.2))
    };
    let scaled = |line: Line, factor: f64| (line.0, line.1 * factor, line.2 * factor);
    let line = |term: &Term, lines: &[Option<Line>]| match *term {
        Term::Constant(value) => Some((None, 0.0, value)),
        Term::Argument(input) => Some((Some(input), 1.0, 0.0)),
        Term::Unary(Unary::Neg, a) => Some(scaled(lines[a]?, -1.0)),
        Term::Binary(function, a, b) => match (function, lines[a]?, lines[b]?) {
            (Binary::Add, a, b) => sum(a, b, 1.0),
            (Binary::Sub, a, b) => sum(a, b, -1.0),
            (Binary::Mul, line, (None, _, factor)) | (Binary::Mul, (None, _, factor), line) => {
                Some(scaled(line, factor))
            }
            (Binary::Div, line, (None, _, divisor)) => Some(scaled(line, 1.0 / divisor)),
            _ => None,
        },
        _ => None,
    };
    let mut lines: Vec<Option<Line>> = Vec::with_capacity(terms.len());
    for term in terms {
        lines.push(line(term, &lines));
    }
    let test = |term: &Term| {
        let &Term::Compare(comparison, a, b) = term else {
            return None;
        };
        let (input, slope, offset) = sum(lines[a]?, lines[b]?, -1.0)?;
        let comparison = match comparison {
            _ if slope > 0.0 => comparison,
            Comparison::Less => Comparison::Greater,
            Comparison::LessOrEqual => Comparison::GreaterOrEqual,
            Comparison::Greater => Comparison::Less,
            Comparison::GreaterOrEqual => Comparison::LessOrEqual,
            symmetric => symmetric,
        };
        let level = Some(0.0 - offset / slope).filter(|level| level.is_finite())?;
        Some(Test {
            input: input?,
            comparison,
            level,
        })
    };
    terms.iter().map(test).collect()
}

impl Threshold {
    fn is_tested_by(&self, test: &Test) -> bool {
        test.input == self.field.index()
            && (test.level - self.level).abs() <= 1e-12 * self.level.abs()
    }

    /// Whether `comparison` gives another answer just past the level than at it.
    fn tells_passing(&self, comparison: Comparison) -> bool {
        let past = if self.rests_below { -1.0 } else { 1.0 };
        let at_level = comparison.holds(0.0, 0.0);
        comparison.holds(past, 0.0) != at_level && comparison.holds(-past, 0.0) == at_level
    }

    /// Adds to `found` the thresholds of `field` in the `terms` of its own law, while the other inputs
    /// are within `ranges`. `share` gives the input for the next one, if there is room, and
    /// `may_be_core` whether the field falls steadily inwards from above a level.
    pub(super) fn find(
        field: Input,
        terms: &[Term],
        ranges: &[Interval],
        found: &mut Vec<Self>,
        share: impl Fn(usize) -> Option<Input>,
        may_be_core: impl Fn(f64) -> bool,
    ) {
        for test in tests(terms).into_iter().flatten() {
            if test.input != field.index() || found.iter().any(|known| known.is_tested_by(&test)) {
                continue;
            }
            let [below, above] = [-1.0, 1.0].map(|side| {
                let mut ranges = ranges.to_vec();
                let beside = test.level + side * (1e-9 * test.level.abs()).max(1e-100);
                ranges[test.input] = Interval::point(beside);
                bounds_of(terms, &ranges)
            });
            // A field that is driven the same way on both sides simply passes through.
            let passes = below.low.min(above.low) > 1e-6 * below.low.max(above.low)
                || below.high.max(above.high) < 1e-6 * below.high.min(above.high);
            let Some(share) = share(found.len()).filter(|_| !passes) else {
                continue;
            };
            let mut threshold = Self {
                field,
                level: test.level,
                share,
                rests_below: below.size() <= above.size(),
                is_passed: false,
                is_core: may_be_core(test.level) && below.size() == 0.0 && above.high < 0.0,
            };
            threshold.is_passed = threshold.tells_passing(test.comparison);
            found.push(threshold);
        }
    }

    /// `terms` with each test of one of `thresholds` replaced by its share. If `is_sharp`, a share
    /// counts as all or nothing. `margin` gives how far a field must go past a level to have passed it.
    pub(super) fn substitute(
        thresholds: &[Self],
        terms: &[Term],
        is_sharp: bool,
        margin: impl Fn(&Self) -> f64,
    ) -> Vec<Term> {
        let (mut new, mut places) = (Terms::default(), Vec::<usize>::new());
        for (term, test) in terms.iter().zip(tests(terms)) {
            let tested = test.and_then(|test| {
                let threshold = thresholds.iter().find(|known| known.is_tested_by(&test))?;
                Some((threshold, test.comparison))
            });
            let place = match tested {
                None => new.add(term.renumbered(|operand| places[operand])),
                Some((threshold, comparison)) => {
                    threshold.replacement(comparison, is_sharp, margin(threshold), &mut new)
                }
            };
            places.push(place);
        }
        new.needed_for(places[places.len() - 1])
    }

    fn replacement(
        &self,
        comparison: Comparison,
        is_sharp: bool,
        margin: f64,
        terms: &mut Terms,
    ) -> usize {
        let mut compare = |input: Input, comparison: Comparison, level: f64| {
            let operands = [Term::Argument(input.index()), Term::Constant(level)];
            let [a, b] = operands.map(|term| terms.add(term));
            terms.add(Term::Compare(comparison, a, b))
        };
        let before = if self.rests_below { 1.0 } else { -1.0 };
        if self.tells_passing(comparison) && !self.is_passed {
            return compare(self.field, comparison, self.level - before * margin);
        }
        let holds_above = comparison.holds(before, 0.0) == self.rests_below;
        if is_sharp || self.is_core {
            let side = [Comparison::LessOrEqual, Comparison::Greater][usize::from(holds_above)];
            return compare(self.share, side, 0.5);
        }
        let share = terms.add(Term::Argument(self.share.index()));
        if holds_above {
            return share;
        }
        let one = terms.add(Term::Constant(1.0));
        terms.add(Term::Binary(Binary::Sub, one, share))
    }
}
