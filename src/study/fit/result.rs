//! A finished fit.

use std::sync::Arc;

use ndarray::Array2;

use super::curve::{FitColumn, FitCurve};
use super::objective::Subject;
use super::parameter::{Estimate, Parameter};
use super::problem::Condition;
use super::quantity::{Measure, Point, RADIUS};
use super::record::Record;
use crate::model::{LawFault, Property, Tissue};
use crate::solver::{Options, State};
use crate::study::StudyError;
use crate::support::text::{did_you_mean, significant};

/// How many parameters a complaint lists.
const LABELS_LISTED: usize = 30;
/// A function that is given again must give the fitted values to within this share of their size.
const SAME_FUNCTION: f64 = 0.01;

struct Contents {
    record: Record,
    estimates: Vec<Estimate>,
    /// One for each quantity.
    columns: Vec<FitColumn>,
}

/// The best parameters for some data, and how well they are known. It is cheap to clone.
#[derive(Clone)]
pub struct Fit(Arc<Contents>);

impl Fit {
    pub(in crate::study) fn restored(mut record: Record) -> Result<Self, String> {
        let inconsistent = || "it is damaged: the parts of the fit are inconsistent".to_owned();
        if !record.is_sound() {
            return Err(inconsistent());
        }
        record.problem.tally();
        let mut known = record.information.iter().chain(&record.former_information);
        if !known.all(|known| known.is_sound(&record.problem)) {
            return Err(inconsistent());
        }
        record.add_axes();
        let problem = &record.problem;
        if !problem.parameters.iter().all(|free| free.axis.is_sound()) {
            return Err(inconsistent());
        }
        let estimate = |(place, parameter): (usize, &Parameter)| Estimate {
            label: parameter.label(),
            name: parameter.name.clone(),
            condition: parameter.group.clone(),
            value: record.values[place],
            stderr: record.stderr[place],
            bounds: parameter.bounds(),
        };
        let tissue = |condition: &Condition| {
            let tissue = problem.fill(&condition.tissue, &condition.parameters, &|place| {
                record.values[place]
            });
            tissue.map_err(|error| format!("it is damaged: {error}"))
        };
        let tissues: Vec<Tissue> = problem
            .conditions
            .iter()
            .map(tissue)
            .collect::<Result<_, _>>()?;
        Ok(Self(Arc::new(Contents {
            estimates: problem
                .parameters
                .iter()
                .enumerate()
                .map(estimate)
                .collect(),
            columns: (0..problem.quantities.len())
                .map(|quantity| FitColumn::new(&record, quantity, &tissues))
                .collect(),
            record,
        })))
    }

    /// The same fit, with the function that observes `column` given again, since a saved file keeps none.
    /// It is an error if the function does not give the fitted values.
    pub fn observing(
        &self,
        column: &str,
        measure: impl Fn(&State) -> Result<f64, LawFault> + Send + Sync + 'static,
    ) -> Result<Self, StudyError> {
        self.with_measure(column, Measure(Arc::new(measure)))
    }

    fn with_measure(&self, column: &str, measure: Measure) -> Result<Self, StudyError> {
        let mut record = self.record().clone();
        let names = || self.0.columns[1..].iter().map(FitColumn::name);
        let Some(quantity) = names()
            .position(|name| name == column)
            .map(|place| place + 1)
        else {
            let hint = did_you_mean(column, names());
            return Err(StudyError::new(format!(
                "this fit did not observe `{column}`{hint}"
            )));
        };
        record.problem.quantities[quantity].measure = Some(measure);
        let (problem, curves) = (&record.problem, self.0.columns[quantity].curves());
        // Where the values are all zero, another function could pass for it.
        let size = |curve: &FitCurve| {
            curve
                .fitted()
                .iter()
                .fold(-1.0, |most, value| value.abs().max(most))
        };
        if let Some(curve) = curves.iter().max_by(|a, b| size(a).total_cmp(&size(b))) {
            let points = Point::grid(curve.times(), &[quantity]);
            let subject = Subject::whole(curve.tissue(), &[], &points);
            let found = subject.sample(problem, &subject.run(problem, &[], &Options::new())?)?;
            for ((time, fitted), found) in curve.times().iter().zip(curve.fitted()).zip(found) {
                if (found - fitted).abs()
                    > SAME_FUNCTION * problem.quantities[quantity].size(*fitted)
                {
                    let [time, fitted, found] =
                        [*time, *fitted, found].map(|number| significant(number, 6));
                    return Err(StudyError::new(format!(
                        "this is not the function that observed `{column}`: at t = {time} it gives {found}, and the fit has {fitted}"
                    )));
                }
            }
        }
        Self::restored(record).map_err(StudyError::new)
    }

    pub(in crate::study) fn record(&self) -> &Record {
        &self.0.record
    }

    /// The fitted parameters.
    pub fn estimates(&self) -> &[Estimate] {
        &self.0.estimates
    }

    /// The parameter with this label, such as `L` or `R0[0.5]`.
    pub fn estimate(&self, label: &str) -> Result<&Estimate, StudyError> {
        Ok(&self.estimates()[self.place_of(label)?])
    }

    pub(super) fn place_of(&self, label: &str) -> Result<usize, StudyError> {
        let labels: Vec<&str> = self.estimates().iter().map(Estimate::label).collect();
        let is_meant = |other: &&str| {
            *other == label
                || Property::named(label)
                    .is_some_and(|option| Property::named(other) == Some(option))
        };
        labels.iter().position(is_meant).ok_or_else(|| {
            StudyError::new(format!(
                "`{label}` was not fitted (the parameters are {}{}){}",
                labels[..labels.len().min(LABELS_LISTED)].join(", "),
                if labels.len() > LABELS_LISTED {
                    ", …"
                } else {
                    ""
                },
                did_you_mean(label, labels.iter().copied())
            ))
        })
    }

    /// The correlations between the estimates, in their order.
    pub fn correlations(&self) -> Array2<f64> {
        let count = self.estimates().len();
        Array2::from_shape_fn((count, count), |(row, column)| {
            self.record().correlations[row * count + column]
        })
    }

    /// The measured radii and the fitted curve of each condition.
    pub fn curves(&self) -> &[FitCurve] {
        self.0.columns[RADIUS].curves()
    }

    /// All that was compared with data: the radius if it was measured, and then each observed column.
    pub fn columns(&self) -> &[FitColumn] {
        let has_radius = self.0.columns[RADIUS].points() > 0;
        &self.0.columns[usize::from(!has_radius)..]
    }

    /// The tissue with the fitted values. A fit of several conditions has one in each of its [`Fit::curves`].
    pub fn tissue(&self) -> Result<&Tissue, StudyError> {
        match self.curves() {
            [only] => Ok(only.tissue()),
            all => Err(StudyError::new(format!(
                "this fit has a tissue for each of its {} conditions; choose one, as in tissues[\"{}\"]",
                all.len(),
                all[0].condition()
            ))),
        }
    }

    /// The number of measurements that were fitted, in all columns.
    pub fn points(&self) -> usize {
        self.record().problem.points()
    }

    /// The points, less the number of independent combinations of parameters that they determine,
    /// and less any zeros that the model gives exactly.
    pub fn degrees_of_freedom(&self) -> usize {
        self.record().freedom
    }

    /// The root of the mean squared residual of the radius, with no weighting. It is NaN if no size was measured.
    pub fn rmse(&self) -> f64 {
        self.0.columns[RADIUS].rmse()
    }

    /// Parameters on a bound, those that the data cannot determine, and anything else to beware of.
    pub fn warnings(&self) -> &[String] {
        &self.record().warnings
    }

    /// A title for the time axis.
    pub fn time_label(&self) -> &str {
        &self.record().problem.time_label
    }

    /// A title for the radius axis.
    pub fn radius_label(&self) -> &str {
        self.0.columns[RADIUS].label()
    }
}
