//! Fits saved in format 1, which knew only the radius, and parameters for one condition or for all.

use serde::Deserialize;

use super::axis::Axis;
use super::bands::{Band, Banded};
use super::covariance::ErrorSize;
use super::quantity::{Point, Quantity, RADIUS};
use super::record::{self, Search};
use super::{numbers, parameter, problem};
use crate::model::Tissue;

#[derive(Deserialize)]
pub(in crate::study) struct Record {
    problem: Problem,
    values: Vec<f64>,
    #[serde(with = "numbers")]
    stderr: Vec<f64>,
    #[serde(with = "numbers")]
    correlations: Vec<f64>,
    freedom: usize,
    notes: Vec<String>,
    warnings: Vec<String>,
    search: Search,
    traced: Vec<Traced>,
}

#[derive(Deserialize)]
struct Problem {
    conditions: Vec<Condition>,
    parameters: Vec<Parameter>,
    is_relative: bool,
    tol: f64,
    time_label: String,
    radius_label: String,
}

#[derive(Deserialize)]
struct Condition {
    key: String,
    label: String,
    tissue: Tissue,
    times: Vec<f64>,
    radii: Vec<f64>,
    weights: Vec<f64>,
}

#[derive(Deserialize)]
struct Parameter {
    name: String,
    condition: Option<usize>,
    low: f64,
    high: f64,
}

#[derive(Deserialize)]
struct Traced {
    fitted: Vec<f64>,
    times: Vec<f64>,
    radii: Vec<f64>,
    confidence: Band,
    prediction: Band,
}

impl From<Problem> for problem::Problem {
    fn from(old: Problem) -> Self {
        let parameter = |free: &Parameter| parameter::Parameter {
            name: free.name.clone(),
            group: free
                .condition
                .and_then(|own| Some(old.conditions.get(own)?.key.clone())),
            low: free.low,
            high: free.high,
            axis: Axis::default(),
        };
        let parameters = old.parameters.iter().map(parameter).collect();
        let condition = |(place, condition): (usize, Condition)| problem::Condition {
            key: condition.key,
            label: condition.label,
            treatment: String::new(),
            tissue: condition.tissue,
            parameters: (0..old.parameters.len())
                .filter(|free| {
                    old.parameters[*free]
                        .condition
                        .is_none_or(|own| own == place)
                })
                .collect(),
            points: Point::grid(&condition.times, &[RADIUS]),
            measured: condition.radii,
            weights: condition.weights,
            rows: Vec::new(),
        };
        Self {
            quantities: vec![Quantity::radius(old.radius_label, old.is_relative)],
            conditions: old
                .conditions
                .into_iter()
                .enumerate()
                .map(condition)
                .collect(),
            parameters,
            tol: old.tol,
            time_label: old.time_label,
        }
    }
}

impl From<Record> for record::Record {
    fn from(old: Record) -> Self {
        let problem = problem::Problem::from(old.problem);
        let split = |traced: Traced| {
            let curves = vec![Banded {
                values: traced.radii,
                confidence: traced.confidence,
                prediction: traced.prediction,
            }];
            let times = traced.times;
            (traced.fitted, record::Traced { times, curves })
        };
        let (fitted, traced) = old.traced.into_iter().map(split).unzip();
        let freedom = old.freedom as f64;
        let variance = problem.cost(&fitted) / freedom;
        Self {
            problem,
            variances: vec![variance; old.values.len()],
            values: old.values,
            stderr: old.stderr,
            correlations: old.correlations,
            freedom: old.freedom,
            errors: vec![ErrorSize { variance, freedom }],
            information: None,
            former_information: None,
            notes: old.notes,
            warnings: old.warnings,
            search: old.search,
            fitted,
            traced,
        }
    }
}
