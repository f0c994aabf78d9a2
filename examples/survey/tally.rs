//! Counting verdicts.

use std::collections::BTreeMap;

use auxo::solver::FailureKind;

pub const AGREES: &str = "agrees";
pub const WRONG: &str = "SILENTLY WRONG";
pub const UNDERSTATED: &str = "understated";
pub const WARNED: &str = "warning";
pub const UNCHECKED: &str = "unchecked";

/// A stated error is an estimate. It may be exceeded in so many draws of a thousand, by up to this factor.
const MOST_UNDERSTATED: usize = 5;
const GREATEST_EXCESS: f64 = 3.0;

pub struct Outcome {
    /// What kind of growth law the tissue has.
    pub kind: &'static str,
    /// One of the above, or the name of a failure.
    pub verdict: &'static str,
    /// How long one run took.
    pub seconds: f64,
    pub detail: String,
}

impl Outcome {
    fn is_troubled(&self) -> bool {
        [WARNED, UNCHECKED, FailureKind::Numerical.name()].contains(&self.verdict)
    }
}

/// The larger, or NaN if either is. `f64::max` would drop it.
pub fn worst(a: f64, b: f64) -> f64 {
    if a.is_nan() || a > b { a } else { b }
}

/// The verdict on an `error` that should be within the `stated` one. NaN is within nothing, and only
/// a warning excuses stating no bound.
pub fn of_error(error: f64, stated: f64, is_warned: bool) -> &'static str {
    match error.is_finite() && error <= stated {
        true if is_warned => WARNED,
        true if stated.is_finite() => AGREES,
        false if error > stated && error <= GREATEST_EXCESS * stated => UNDERSTATED,
        _ => WRONG,
    }
}

/// The verdict on two solves that should end alike, and that failed in these ways if at all.
pub fn of_failures(first: Option<FailureKind>, second: Option<FailureKind>) -> &'static str {
    match (first, second) {
        (Some(kind @ FailureKind::Numerical), _) | (_, Some(kind @ FailureKind::Numerical)) => {
            kind.name()
        }
        // No law that is drawn can fail, and no request is wrong.
        (Some(a), Some(b)) if a == b && !matches!(a, FailureKind::Law | FailureKind::Invalid) => {
            a.name()
        }
        _ => WRONG,
    }
}

/// Prints the outcomes of the seeds from `first`. Gives whether none is wrong, few are understated, at most `percent` are troubled,
/// and enough agree: a solver that always broke down would be consistent too.
pub fn report(first: u64, outcomes: &[Outcome], percent: usize) -> bool {
    let mut kinds: BTreeMap<&str, (BTreeMap<&str, usize>, Vec<f64>)> = BTreeMap::new();
    for (seed, outcome) in (first..).zip(outcomes) {
        if outcome.is_troubled()
            || [WRONG, UNDERSTATED].contains(&outcome.verdict)
            || outcome.seconds > 1.0
        {
            println!(
                "seed {seed}: {} in {:.2} s: {}\n",
                outcome.verdict, outcome.seconds, outcome.detail
            );
        }
        for kind in [outcome.kind, "all"] {
            let (verdicts, seconds) = kinds.entry(kind).or_default();
            *verdicts.entry(outcome.verdict).or_default() += 1;
            seconds.push(outcome.seconds);
        }
    }
    for (kind, (verdicts, mut seconds)) in kinds {
        seconds.sort_by(f64::total_cmp);
        let [median, slowest] =
            [seconds.len() / 2, seconds.len() - 1].map(|place| 1e3 * seconds[place]);
        let slow = seconds.iter().filter(|seconds| **seconds > 1.0).count();
        println!(
            "{kind}: {} drawn, median {median:.1} ms, {slow} over a second, slowest {slowest:.0} ms, {verdicts:?}",
            seconds.len()
        );
    }
    let troubled = outcomes.iter().filter(|outcome| outcome.is_troubled());
    let agreeing = outcomes.iter().filter(|outcome| outcome.verdict == AGREES);
    let understated = outcomes.iter().filter(|it| it.verdict == UNDERSTATED);
    2 * agreeing.count() > outcomes.len()
        && understated.count() <= (MOST_UNDERSTATED * outcomes.len()).div_ceil(1000)
        && outcomes.iter().all(|outcome| outcome.verdict != WRONG)
        && troubled.count() * 100 <= percent * outcomes.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_not_a_number_never_agrees() {
        assert!(worst(f64::NAN, 1.0).is_nan() && worst(1.0, f64::NAN).is_nan());
        assert_eq!(
            [0.5, 2.0, 3.1].map(|it| of_error(it, 1.0, false)),
            [AGREES, UNDERSTATED, WRONG]
        );
        assert_eq!(of_error(f64::NAN, 1.0, true), WRONG);
        assert_eq!(of_error(0.5, f64::NAN, false), WRONG);
        assert_eq!(of_error(0.5, f64::INFINITY, false), WRONG);
    }

    #[test]
    fn only_the_same_breakdown_confirms_one() {
        let collapse = Some(FailureKind::Collapse);
        assert_eq!(
            of_failures(collapse, collapse),
            FailureKind::Collapse.name()
        );
        assert_eq!(of_failures(collapse, Some(FailureKind::Runaway)), WRONG);
        assert_eq!(of_failures(collapse, None), WRONG);
        let unconfirmed = of_failures(collapse, Some(FailureKind::Numerical));
        assert_eq!(unconfirmed, FailureKind::Numerical.name());
    }

    #[test]
    fn a_survey_with_no_answers_fails() {
        let outcome = |verdict| Outcome {
            kind: "any",
            verdict,
            seconds: 0.0,
            detail: String::new(),
        };
        assert!(report(0, &[outcome(AGREES)], 1));
        assert!(!report(0, &[outcome(FailureKind::Collapse.name())], 1));
        assert!(!report(0, &[], 1));
    }
}
