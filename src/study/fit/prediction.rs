//! What a fit says of a new protocol or a later time.

use super::Fit;
use super::bands::{Banded, Bands, Linearised};
use super::checks::{check_number, refuse};
use super::covariance::{Covariance, Information};
use super::jacobian::{Differencing, Scheme};
use super::objective::{Objective, Subject, lost_measure};
use super::parameter::Parameter;
use super::quantity::{Point, RADIUS};
use crate::model::Tissue;
use crate::solver::Options;
use crate::study::{StudyError, Workers};
use crate::support::text::{and, significant};
use crate::table::{Column, Table};

const MOST_TIMES: usize = 100_000;
/// What follows a quantity's name in the heading of each of [`Banded::lists`].
const ENDINGS: [&str; 5] = ["", "_low", "_high", "_curve_low", "_curve_high"];

impl Fit {
    /// What `tissue` does at `times`, with the fitted values put into it.
    ///
    /// The columns are `t`, `radius` and each observed column. Each `X` is followed by its 95% bands:
    /// `X_low` and `X_high` for one new measurement, and `X_curve_low` and `X_curve_high` for the true value.
    /// A number that was fitted for each group stays as `tissue` has it. If that is one of its fitted values,
    /// as in the tissues of [`Fit::curves`], the bands allow for its error; if not, the table has a warning.
    pub fn predict(&self, tissue: &Tissue, times: &[f64]) -> Result<Table, StudyError> {
        self.predict_with(tissue, times, &Workers::new())
    }

    /// [`Fit::predict`] with chosen threads or a monitor.
    pub fn predict_with(
        &self,
        tissue: &Tissue,
        times: &[f64],
        workers: &Workers,
    ) -> Result<Table, StudyError> {
        let (problem, position) = (&self.record().problem, self.record().position());
        let mut warnings = Vec::new();
        let parameters = self.parameters_for(tissue, &mut warnings)?;
        let filled = problem.fill(tissue, &parameters, &|place| self.record().values[place])?;
        check_times(times, filled.start_time())?;
        let (quantities, lost): (Vec<usize>, Vec<usize>) = (0..problem.quantities.len())
            .partition(|place| *place == RADIUS || problem.quantities[*place].measure.is_some());
        let left_out = |place: &usize| {
            format!(
                "a column is left out, as {}",
                lost_measure(&problem.quantities[*place].name)
            )
        };
        warnings.extend(lost.iter().map(left_out));

        let pool = workers.start()?;
        let points = Point::grid(times, &quantities);
        let subject = Subject::whole(tissue, &parameters, &points);
        let run = subject.run(
            problem,
            &position,
            &Options::new().monitor(pool.monitor.clone()),
        )?;
        warnings.extend(run.warning());
        let values = subject.sample(problem, &run)?;

        let objective = Objective::new(problem, &pool, problem.tol);
        let information = self.information(objective)?;
        let objective = Objective {
            noise: information.noise,
            ..objective
        };
        let covariance = Covariance::new(problem, &information);
        let here = objective.values_of(&subject, &position)?;
        let derivatives = pool.map(parameters.len(), |own| {
            // One that the data never felt must spoil the bands only where it truly acts.
            let required = if covariance.has_effect(parameters[own]) {
                points.len()
            } else {
                0
            };
            let subject = Subject {
                required,
                ..subject
            };
            let found = objective.derivatives(
                &subject,
                parameters[own],
                &position,
                &here,
                Scheme::Central,
                None,
            );
            found.map_or_else(|| vec![f64::NAN; points.len()], |found| found.values)
        })?;
        let model = Linearised {
            subject,
            values: &values,
            derivatives: &derivatives,
        };
        let bands = Bands::new(problem, &covariance);
        let curves: Vec<Banded> = (quantities.iter())
            .map(|quantity| bands.of(&model, 0, *quantity, &problem.conditions))
            .collect();
        if curves
            .iter()
            .any(|curve| curve.confidence.low.iter().any(|edge| edge.is_nan()))
        {
            warnings.push("the bands are empty where the prediction depends on something that the data do not determine, so the values there mean little".into());
        }
        if self.record().search.is_unconverged {
            warnings.push("this prediction comes from a fit that did not converge".into());
        }
        let names: Vec<&str> = quantities
            .iter()
            .map(|place| &*problem.quantities[*place].name)
            .collect();
        Ok(table(times, &names, &curves)?.with_warnings(warnings))
    }

    fn information(&self, objective: Objective) -> Result<Information, StudyError> {
        let (record, position) = (self.record(), self.record().position());
        if let Some(information) = &record.information {
            return Ok(information.clone());
        }
        let (objective, subjects) = (objective.with_noise_at(&position)?, objective.subjects());
        let here = objective.values(&subjects, &position)?;
        let jacobian = objective.jacobian(&subjects, &position, &here, Differencing::PRECISE)?;
        Ok(Information::new(
            &record.problem,
            &jacobian,
            &record.fitted,
            objective.noise,
        ))
    }

    /// The places of the parameters that go into `tissue`: one at most for each name.
    fn parameters_for(
        &self,
        tissue: &Tissue,
        warnings: &mut Vec<String>,
    ) -> Result<Vec<usize>, StudyError> {
        let (problem, values) = (&self.record().problem, &self.record().values);
        let (all, owners) = (&problem.parameters, problem.owners());
        let has_value = |place: &usize| tissue.number(&all[*place].name) == Some(values[*place]);
        // Several groups may have the same value, on a bound, so the condition that agrees most decides.
        let likest = (problem.conditions.iter().rev())
            .map(|condition| &condition.parameters)
            .max_by_key(|own| own.iter().filter(|place| has_value(place)).count());
        let (mut chosen, mut kept) = (Vec::new(), Vec::new());
        for namesakes in problem.namesakes() {
            let (first, Parameter { name, .. }) = (namesakes[0], &all[namesakes[0]]);
            let given = tissue.number(name).map(|number| significant(number, 6));
            if owners[first].len() == problem.conditions.len() {
                check_number(tissue, name).map_err(|error| {
                    error.after("the fitted values cannot be put into this tissue")
                })?;
                let mut starts = problem
                    .conditions
                    .iter()
                    .map(|condition| condition.tissue.number(name));
                if let Some(given) = given.filter(|_| {
                    !has_value(&first) && starts.all(|start| start != tissue.number(name))
                }) {
                    warnings.push(format!(
                        "the tissue's `{name}` of {given} is replaced by the fitted {}; to predict with another value, schedule it with `at`",
                        significant(values[first], 6)
                    ));
                }
                chosen.push(first);
                continue;
            }
            let own = likest
                .into_iter()
                .flatten()
                .filter(|place| all[**place].name == *name);
            match own.chain(&namesakes).copied().find(has_value) {
                Some(place) => chosen.push(place),
                None => kept.extend(given.map(|given| format!("`{name}` = {given}"))),
            }
        }
        if !kept.is_empty() {
            warnings.push(format!(
                "the prediction takes the tissue's own {} as exact, since the fit has no one value for all conditions; for one condition's values and their errors, start from its tissue, as in tissues[\"{}\"]",
                and(&kept),
                problem.conditions[0].key
            ));
        }
        Ok(chosen)
    }
}

fn check_times(times: &[f64], start: f64) -> Result<(), StudyError> {
    if !(1..=MOST_TIMES).contains(&times.len()) {
        return refuse(format!(
            "a prediction needs from 1 to {MOST_TIMES} times, not {}",
            times.len()
        ));
    }
    match times
        .iter()
        .find(|time| !(time.is_finite() && **time >= start))
    {
        Some(time) => refuse(format!(
            "cannot predict at t = {}: each time must be finite, and not before the start, t0 = {}",
            significant(*time, 6),
            significant(start, 6)
        )),
        None => Ok(()),
    }
}

/// An observed column keeps its name, and any heading of ours that would clash with one gets a `_`.
fn table(times: &[f64], names: &[&str], curves: &[Banded]) -> Result<Table, StudyError> {
    let mut taken: Vec<String> = names[1..].iter().map(|name| (*name).to_owned()).collect();
    let mut unused = |mut name: String| {
        while taken.contains(&name) {
            name.push('_');
        }
        taken.push(name.clone());
        name
    };
    let mut columns = vec![Column::new(&unused("t".into()), times.iter().copied())];
    let mut stems: Vec<String> = names.iter().map(|name| (*name).to_owned()).collect();
    stems[RADIUS] = unused(stems[RADIUS].clone());
    for (stem, curve) in stems.iter().zip(curves) {
        for (ending, list) in ENDINGS.into_iter().zip(curve.lists()) {
            let name = if ending.is_empty() {
                stem.clone()
            } else {
                unused(format!("{stem}{ending}"))
            };
            columns.push(Column::new(&name, list.iter().copied()));
        }
    }
    Ok(Table::new(columns)?)
}
