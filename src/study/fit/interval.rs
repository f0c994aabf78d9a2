//! The intervals of a fit, and what to beware of in them.

use super::Fit;
use super::covariance::quantile;
use super::diagnosis::briefly;
use super::objective::Objective;
use super::profile::{End, Limit, Profile};
use super::scatter::scarce;
use crate::study::{StudyError, Workers};
use crate::support::text::{and, exact, significant};
use crate::table::{Column, Table, Value};

/// The values of one parameter that the data allow, whatever the others are.
#[derive(Clone, Debug, PartialEq)]
pub struct Interval {
    label: String,
    ends: [f64; 2],
    note: Option<String>,
}

impl Interval {
    /// The lower end.
    pub fn low(&self) -> f64 {
        self.ends[0]
    }

    /// The upper end.
    pub fn high(&self) -> f64 {
        self.ends[1]
    }

    /// Says so if the data may allow more: an end is set by a bound, its own or another parameter's,
    /// or by the model failing; a search did not converge; or another solution lies outside.
    pub fn warning(&self) -> Option<String> {
        Some(format!(
            "the interval of `{}` {}",
            self.label,
            self.note.as_ref()?
        ))
    }
}

impl Fit {
    /// The 95% profile-likelihood interval of the parameter with this label. It takes many solves.
    pub fn interval(&self, label: &str) -> Result<Interval, StudyError> {
        self.interval_with(label, 0.95, &Workers::new())
    }

    /// [`Fit::interval`] at another `level` of confidence, or with chosen threads or a monitor.
    pub fn interval_with(
        &self,
        label: &str,
        level: f64,
        workers: &Workers,
    ) -> Result<Interval, StudyError> {
        Ok(self
            .profiles(&[self.place_of(label)?], level, workers)?
            .remove(0))
    }

    /// The 95% interval of every parameter, as the columns `parameter`, `value`, `low`, `high` and `note`.
    /// Each note is also among the table's warnings.
    pub fn intervals(&self) -> Result<Table, StudyError> {
        self.intervals_with(0.95, &Workers::new())
    }

    /// [`Fit::intervals`] at another `level` of confidence, or with chosen threads or a monitor.
    pub fn intervals_with(&self, level: f64, workers: &Workers) -> Result<Table, StudyError> {
        self.interval_table(&Vec::from_iter(0..self.estimates().len()), level, workers)
    }

    /// [`Fit::intervals_with`] for some parameters only. Each takes as long as a few descents of the whole fit.
    pub fn intervals_of(
        &self,
        labels: &[&str],
        level: f64,
        workers: &Workers,
    ) -> Result<Table, StudyError> {
        let places: Result<Vec<usize>, _> =
            labels.iter().map(|label| self.place_of(label)).collect();
        self.interval_table(&places?, level, workers)
    }

    fn interval_table(
        &self,
        places: &[usize],
        level: f64,
        workers: &Workers,
    ) -> Result<Table, StudyError> {
        let intervals = self.profiles(places, level, workers)?;
        let mut columns = self.table().pick(places).columns()[..2].to_vec();
        columns.extend([
            Column::new("low", intervals.iter().map(Interval::low)),
            Column::new("high", intervals.iter().map(Interval::high)),
            Column::of_text(
                "note",
                intervals
                    .iter()
                    .map(|interval| interval.note.clone().map_or(Value::Missing, Value::from)),
            ),
        ]);
        let warnings = intervals.iter().filter_map(Interval::warning).collect();
        Ok(Table::new(columns)?.with_warnings(warnings).in_full())
    }

    /// Each reason to doubt the interval that has these `ends`, where τ reaches `target`.
    fn note(&self, parameter: usize, ends: &[End], target: f64) -> Option<String> {
        let record = self.record();
        let mut notes = Vec::new();
        if let Some(value) = ends.iter().find_map(|end| end.better) {
            notes.push(format!(
                "passes a better fit, at {} (fit again with more `starts`)",
                significant(value, 4)
            ));
        }
        let bound = |&(other, is_upper): &(usize, bool)| {
            let side = if is_upper { "upper" } else { "lower" };
            format!(
                "`{}` reaching its {side} bound",
                record.problem.parameters[other].label()
            )
        };
        for (end, side) in ends.iter().zip(["lower", "upper"]) {
            notes.extend(match &end.limit {
                Limit::Data => None,
                Limit::Bound => Some(format!("reaches its {side} bound")),
                Limit::Open(value) => Some(format!(
                    "is taken to reach its {side} bound, as it is still open at {}",
                    significant(*value, 2)
                )),
                Limit::OtherBounds(others) => Some(format!(
                    "has its {side} end set by {}",
                    briefly(others.iter().map(bound).collect())
                )),
                Limit::Failure => Some(format!("has its {side} end where the model fails")),
                Limit::Unconverged => Some(format!(
                    "has its {side} end where refitting the rest did not converge"
                )),
            });
        }
        // Rough descents may end a little outside.
        let margin = 0.05 * (ends[1].value - ends[0].value);
        let inside = ends[0].value - margin..=ends[1].value + margin;
        let local_minima = record
            .search
            .local_minima
            .iter()
            .filter(|minimum| minimum.excess < target * target);
        if let Some(value) = local_minima
            .map(|minimum| minimum.values[parameter])
            .find(|value| !inside.contains(value))
        {
            notes.push(format!(
                "leaves out another solution, at {}, that the data also allow",
                significant(value, 4)
            ));
        }
        if record.search.is_unconverged {
            notes.push("comes from a fit that did not converge".into());
        }
        let scarce = scarce(&record.problem, &record.errors);
        notes.extend(scarce.map(|names| format!("rests on too few measurements of {names}")));
        (!notes.is_empty()).then(|| and(&notes))
    }

    fn profiles(
        &self,
        parameters: &[usize],
        level: f64,
        workers: &Workers,
    ) -> Result<Vec<Interval>, StudyError> {
        let record = self.record();
        if !(level > 0.0 && level < 1.0) {
            return Err(StudyError::new(format!(
                "the level of confidence must be between 0 and 1, such as 0.95, but is {}",
                exact(level)
            )));
        }
        if record.freedom == 0 {
            return Err(StudyError::new(
                "an interval needs more points than parameters",
            ));
        }
        let pool = workers.start()?;
        let tol = record.problem.tolerance_for(record.cost());
        let objective =
            Objective::new(&record.problem, &pool, tol).with_noise_at(&record.position())?;
        let least_cost = objective.at(record.position())?.cost;
        let target = quantile(level, record.freedom as f64);
        let least_variance = record.problem.cost_of_error(objective.noise) / record.freedom as f64;
        let ends = pool.map_showing("intervals", (0.0, 1.0), 2 * parameters.len(), |job| {
            let profile = Profile {
                fit: self,
                objective: &objective,
                parameter: parameters[job / 2],
                target,
                least_cost,
                variance: record.variances[parameters[job / 2]].max(least_variance),
            };
            profile.end(job % 2 == 1)
        })?;
        let ends: Vec<End> = ends.into_iter().collect::<Result<_, _>>()?;
        let interval = |(place, ends): (&usize, &[End])| Interval {
            label: record.problem.parameters[*place].label(),
            ends: [ends[0].value, ends[1].value],
            note: self.note(*place, ends, target),
        };
        Ok(parameters
            .iter()
            .zip(ends.chunks(2))
            .map(interval)
            .collect())
    }
}
