//! Saying in words what the data do not determine.

use super::covariance::{Covariance, quantile};
use super::objective::{Objective, Subject};
use super::parameter::Parameter;
use super::problem::{Problem, Values};
use super::search::Found;
use crate::study::StudyError;
use crate::support::text::{and, significant};

/// With a larger relative standard error, the 95% interval reaches zero.
const POOR: f64 = 0.5;
/// A combination of poorly known parameters is worth naming when it is known this many times better.
const BETTER: f64 = 3.0;
/// A descent may stop just short of a bound. It counts as on it within this distance in position,
/// if that is also a negligible part of its standard error.
pub(super) const NEAR_BOUND: f64 = 1e-3;
/// A standard error misleads when the cost, at the end of the 95% interval that it implies, has risen
/// by less than this share of what it should. The true interval is then about twice as long.
const TOO_FLAT: f64 = 0.25;
/// Of a name with more parameters than this, each is tried alone, on its own conditions. Solving every well
/// for each well's parameter would take the square of their number.
const MOST_TRIED_IN_FULL: usize = 16;
/// How many parameters one warning lists, and how many of one name get a warning each.
const LISTED: usize = 6;

/// "a, b and c", ending in "12 more" if there are many.
pub(super) fn briefly(mut items: Vec<String>) -> String {
    if items.len() > LISTED + 1 {
        let more = items.split_off(LISTED).len();
        items.push(format!("{more} more"));
    }
    and(&items)
}

pub(super) struct Diagnosis<'a> {
    pub problem: &'a Problem,
    pub objective: &'a Objective<'a>,
    pub found: &'a Found,
    pub covariance: &'a Covariance,
    pub fitted: &'a Values,
    /// The parameters on both sides of which the model fails.
    pub unmeasured: &'a [usize],
    /// A few words on each parameter, for its row of the table.
    pub notes: Vec<String>,
    pub warnings: &'a mut Vec<String>,
}

impl Diagnosis<'_> {
    pub fn run(mut self) -> Result<Vec<String>, StudyError> {
        self.convergence();
        self.bounds();
        if self.covariance.freedom == 0 {
            self.warnings.push("there are as many parameters as points, so nothing is left to estimate their errors from".into());
        } else {
            self.undetermined();
            self.second_solution();
            self.understated()?;
        }
        Ok(self.notes)
    }

    fn convergence(&mut self) {
        if let Some(failure) = &self.found.obstacle {
            self.warnings.push(format!("the search did not converge: it stopped where the model fails, with the fit still improving, so the values are not a minimum and their standard errors do not hold; just beyond them, {failure}"));
        } else if self.found.best.is_unfinished {
            self.warnings.push("the search did not converge: it was still improving when it stopped; fit again from this fit's tissue, or narrow the bounds".into());
        }
        if !self.found.is_converged() {
            (0..self.notes.len()).for_each(|place| self.note(place, "not converged"));
        }
        self.warn_of_each(self.unmeasured, "the model fails on both sides", &|this, place| {
            format!(
                "the model fails on both sides of {} = {}, so the search could not move it and its effect is unknown; any other standard errors treat it as fixed",
                this.name(place),
                significant(this.value(place), 6)
            )
        });
    }

    /// Gives each of `places` the `note` and a `warning`, which for a plate of wells is said once.
    fn warn_of_each(
        &mut self,
        places: &[usize],
        note: &str,
        warning: &dyn Fn(&Self, usize) -> String,
    ) {
        let parameters = &self.problem.parameters;
        for namesakes in places.chunk_by(|a, b| parameters[*a].name == parameters[*b].name) {
            namesakes.iter().for_each(|place| self.note(*place, note));
            let warnings: Vec<String> = if namesakes.len() > LISTED {
                let (first, others) = (warning(self, namesakes[0]), self.listed(&namesakes[1..]));
                vec![format!("{first}; the same goes for {others}")]
            } else {
                namesakes
                    .iter()
                    .map(|place| warning(self, *place))
                    .collect()
            };
            self.warnings.extend(warnings);
        }
    }

    /// How far the cost rises when one parameter moves by `errors` times its standard error, and the rest with it.
    /// `None` if that passes its bound, or the model fails.
    fn rise(&self, place: usize, errors: f64, owners: &[usize]) -> Option<f64> {
        let (problem, best) = (self.problem, &self.found.best);
        let moves = best
            .position
            .iter()
            .zip(self.covariance.furthest_move(place));
        let mut end: Vec<f64> = moves.map(|(at, by)| at + errors * by).collect();
        let own = Some(end[place]).filter(|own| problem.parameters[place].allows(*own))?;
        let is_namesake = |other: &&Parameter| other.name == problem.parameters[place].name;
        if problem.parameters.iter().filter(is_namesake).count() <= MOST_TRIED_IN_FULL {
            for (at, free) in end.iter_mut().zip(&problem.parameters) {
                *at = free.clamp(*at);
            }
            return Some(self.objective.cost(&end)? - best.cost);
        }
        end.clone_from(&best.position);
        end[place] = own;
        let mut values = self.fitted.clone();
        for &owner in owners {
            let subject = Subject::of(&problem.conditions[owner]);
            values[owner] = self.objective.values_of(&subject, &end).ok()?;
        }
        Some(problem.cost(&values) - problem.cost(self.fitted))
    }

    /// Standard errors take the model to be linear, which is tried at both ends of each 95% interval.
    fn understated(&mut self) -> Result<(), StudyError> {
        if !self.problem.has_scatter(self.found.best.cost) {
            return Ok(());
        }
        let (reach, owners) = (
            quantile(0.95, self.covariance.freedom as f64),
            self.problem.owners(),
        );
        let is_too_flat = |place: usize, side: f64| {
            let least = TOO_FLAT * reach * reach * self.covariance.variances[place];
            self.rise(place, side * reach, &owners[place])
                .is_some_and(|rise| rise < least)
        };
        let flat = self.objective.pool.map(self.notes.len(), |place| {
            self.notes[place].is_empty() && (is_too_flat(place, -1.0) || is_too_flat(place, 1.0))
        })?;
        let flat: Vec<usize> = (0..flat.len()).filter(|place| flat[*place]).collect();
        for &place in &flat {
            self.note(place, "standard error too small");
        }
        if !flat.is_empty() {
            self.warnings.push(format!("the standard error is too small for {}: the model is far from linear there, and values well beyond it fit nearly as well; use `intervals()`", self.listed(&flat)));
        }
        Ok(())
    }

    fn value(&self, place: usize) -> f64 {
        self.problem.parameters[place].value(self.found.best.position[place])
    }

    fn name(&self, place: usize) -> String {
        format!("`{}`", self.problem.parameters[place].label())
    }

    /// The derivative of the logarithm of a parameter against its position.
    fn log_rate(&self, place: usize) -> f64 {
        self.problem.parameters[place].rate(self.found.best.position[place]) / self.value(place)
    }

    fn position_stderr(&self, place: usize) -> f64 {
        self.covariance.stderr(&[(place, 1.0)])
    }

    fn note(&mut self, place: usize, words: &str) {
        let note = &mut self.notes[place];
        *note += if note.is_empty() { "" } else { "; " };
        *note += words;
    }

    fn bounds(&mut self) {
        for (side, bound) in [("lower", 0), ("upper", 1)] {
            let is_on_it = |place: &usize| {
                let limit = self.problem.parameters[*place].limits()[bound];
                let near = NEAR_BOUND.min(0.01 * self.position_stderr(*place));
                self.covariance.has_effect(*place)
                    && (self.found.best.position[*place] - limit).abs() <= near
            };
            let places: Vec<usize> = (0..self.notes.len()).filter(is_on_it).collect();
            self.warn_of_each(&places, &format!("on its {side} bound"), &|this, place| {
                format!(
                    "{} is on its {side} bound, {}, so its standard error is only a guide; widen the bound, or fix it at that value",
                    this.name(place),
                    significant(this.problem.parameters[place].bounds()[bound], 6)
                )
            });
        }
    }

    fn is_poor(&self, place: usize) -> bool {
        let (stderr, parameter) = (self.position_stderr(place), &self.problem.parameters[place]);
        // A value near zero is no fault in a parameter that may be zero, such as a start time.
        let has_sign = parameter.low > 0.0 || parameter.high < 0.0;
        let is_vague = stderr * self.log_rate(place).abs() > POOR;
        is_vague && (has_sign || stderr > 0.1 || parameter.low == 0.0 && self.value(place) > 0.0)
    }

    fn undetermined(&mut self) {
        let all =
            (0..self.problem.parameters.len()).filter(|place| !self.unmeasured.contains(place));
        let (seen, unseen): (Vec<usize>, Vec<usize>) =
            all.partition(|place| self.covariance.has_effect(*place));
        let what = if self.problem.is_observing() {
            "what was measured"
        } else {
            "the radii"
        };
        self.warn_of_each(&unseen, "no effect", &|this, place| {
            format!("the data cannot determine {}: it has no effect on {what} near the value found, so that value means nothing; leave it fixed, or see what `intervals()` allows", this.name(place))
        });
        let mut poor: Vec<usize> = seen
            .into_iter()
            .filter(|place| self.is_poor(*place))
            .collect();
        for place in poor.clone() {
            self.note(
                place,
                if self.position_stderr(place).is_finite() {
                    "poorly determined"
                } else {
                    "not determined"
                },
            );
        }
        let mut alone = Vec::new();
        while !poor.is_empty() {
            let (group, combinations) = self.group(&mut poor);
            if combinations.is_empty() {
                alone.extend(group);
            } else {
                let (names, verb) = (
                    self.listed(&group),
                    if combinations.len() == 1 { "is" } else { "are" },
                );
                self.warnings.push(format!(
                    "the data cannot determine {names} separately: only {} {verb} well determined",
                    briefly(combinations)
                ));
            }
        }
        let (flat, vague): (Vec<usize>, Vec<usize>) = alone
            .into_iter()
            .partition(|place| self.position_stderr(*place).is_infinite());
        if !flat.is_empty() {
            self.warnings.push(format!("the data cannot determine {}: other values fit just as well once the rest adjust; fix a parameter, or add a condition", self.listed(&flat)));
        }
        let with_error = |place: &usize| {
            let rate = self.problem.parameters[*place].rate(self.found.best.position[*place]);
            let (value, stderr) = (self.value(*place), self.position_stderr(*place) * rate);
            format!(
                "{} ({} ± {})",
                self.name(*place),
                significant(value, 3),
                significant(stderr, 2)
            )
        };
        if !vague.is_empty() {
            let listed = briefly(vague.iter().map(with_error).collect());
            self.warnings.push(format!(
                "the data cannot determine {listed} well; `intervals()` shows what they allow"
            ));
        }
    }

    fn listed(&self, places: &[usize]) -> String {
        briefly(places.iter().map(|place| self.name(*place)).collect())
    }

    /// Takes from `poor` the first parameter and all that products or ratios tie to it.
    fn group(&self, poor: &mut Vec<usize>) -> (Vec<usize>, Vec<String>) {
        let (mut group, mut combinations) = (vec![poor.remove(0)], Vec::new());
        // How many members have no more products, and how many no more ratios. Products come first.
        let mut done = [0, 0];
        while let Some(kind) = done.iter().position(|members| *members < group.len()) {
            let (member, power) = (group[done[kind]], [1.0, -1.0][kind]);
            let tie = |other: usize| Some((other, self.combination(member, poor[other], power)?));
            match (0..poor.len()).find_map(tie) {
                Some((other, words)) => {
                    group.push(poor.remove(other));
                    combinations.push(words);
                }
                None => done[kind] += 1,
            }
        }
        (group, combinations)
    }

    /// The product or ratio of two parameters in words, if it is well determined.
    fn combination(&self, one: usize, other: usize, power: f64) -> Option<String> {
        let value = self.value(one) * self.value(other).powf(power);
        let terms = [
            (one, self.log_rate(one)),
            (other, power * self.log_rate(other)),
        ];
        let relative = self.covariance.stderr(&terms);
        let apart = terms.map(|(place, rate)| self.position_stderr(place) * rate.abs());
        let (kind, sign) = if power > 0.0 {
            ("product", "×")
        } else {
            ("ratio", "/")
        };
        (value.is_normal() && relative < POOR && BETTER * relative < apart[0].min(apart[1])).then(
            || {
                format!(
                    "the {kind} {} {sign} {} ({} ± {})",
                    self.name(one),
                    self.name(other),
                    significant(value, 4),
                    significant(relative * value.abs(), 2)
                )
            },
        )
    }

    /// Another descent may have ended far away with a cost that the data cannot tell from the best.
    fn second_solution(&mut self) {
        let (best, reach) = (
            &self.found.best,
            quantile(0.95, self.covariance.freedom as f64),
        );
        let limit = best.cost + reach * reach * self.covariance.variance;
        let local_minima = self.found.ends.iter().filter(|end| end.cost < limit);
        let differs = |position: &[f64], place: usize| {
            let distance = (position[place] - best.position[place]).abs();
            // Rough descents to one minimum may differ by a hundredth of the value, or of a unit of position.
            let rough = 0.01 * self.log_rate(place).abs().recip().clamp(1e-4, 1.0);
            !self.is_poor(place)
                && distance > (3.0 * reach * self.position_stderr(place)).max(rough)
        };
        let mut apart = local_minima.filter_map(|end| {
            Some((
                end,
                (0..end.position.len()).find(|place| differs(&end.position, *place))?,
            ))
        });
        if let Some((end, place)) = apart.next() {
            let other = self.problem.parameters[place].value(end.position[place]);
            self.warnings.push(format!(
                "another solution, with {} = {}, fits the data nearly as well, and the standard errors do not allow for it",
                self.name(place),
                significant(other, 4)
            ));
        }
    }
}
