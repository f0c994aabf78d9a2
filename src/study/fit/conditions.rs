//! From a table's rows to the conditions of a problem.

use std::collections::HashMap;

use ndarray::Array1;

use super::checks::{check_solvable, late_start, parameters, refuse};
use super::problem::{Condition, Problem};
use super::request::Fitting;
use crate::model::{Settings, Tissue};
use crate::study::StudyError;
use crate::study::sweep::check_name;
use crate::support::text::significant;
use crate::table::{Column, Table, Value, counted};

const MOST_CONDITIONS: usize = 1000;

struct Observation {
    time: f64,
    radius: f64,
    weight: f64,
}

/// The rows that share their cells in the columns that define a condition.
struct Group {
    cells: Vec<Value>,
    first_row: usize,
    observations: Vec<Observation>,
}

impl Fitting {
    pub(super) fn problem(
        &self,
        tissue: &Tissue,
        data: &Table,
        warnings: &mut Vec<String>,
    ) -> Result<Problem, StudyError> {
        self.check_names(tissue)?;
        let mut keys: Vec<&Column> = Vec::new();
        for name in self
            .by
            .iter()
            .chain(self.read.iter().map(|(_, column)| column))
        {
            let column = data.column(name)?;
            if keys.iter().all(|key| key.name() != column.name()) {
                keys.push(column);
            }
        }
        let groups = self.groups(data, &keys, warnings)?;
        // A condition is known by its `by` columns alone, if they are enough to tell them apart.
        let by = self.by.len().min(keys.len());
        let is_distinct = |(place, group): (usize, &Group)| {
            groups[..place]
                .iter()
                .all(|other| other.cells[..by] != group.cells[..by])
        };
        let keys = if by > 0 && groups.iter().enumerate().all(is_distinct) {
            &keys[..by]
        } else {
            &keys[..]
        };
        let conditions = groups
            .into_iter()
            .map(|group| self.condition(tissue, data, keys, group));
        let mut problem = Problem {
            conditions: conditions.collect::<Result<_, _>>()?,
            parameters: Vec::new(),
            is_relative: self.is_relative,
            tol: self.tol,
            time_label: self.time_label(data)?,
            radius_label: self.radius_label(data.column(&self.measured)?),
        };
        for (key, _) in &self.tissues {
            problem.condition(&key.to_string())?;
        }
        for free in &self.free {
            let parameters = parameters(free, &problem)?;
            problem.parameters.extend(parameters);
        }
        check_solvable(&problem)?;
        warnings.extend(problem.conditions.iter().find_map(late_start));
        Ok(problem)
    }

    fn times(&self, data: &Table) -> Result<Array1<f64>, StudyError> {
        let column = data.column(&self.time)?;
        if column.values().any(|value| value.as_number().is_some()) || column.is_numeric() {
            if self.time_unit.is_some() || self.time_origin.is_some() {
                return refuse(format!(
                    "`time_unit` and `time_origin` are for dates, but the column {} holds numbers, which are used as they are",
                    self.time
                ));
            }
            return Ok(column.numbers()?);
        }
        Ok(data.elapsed(
            &self.time,
            self.time_unit.unwrap_or_default(),
            self.time_origin.as_deref(),
        )?)
    }

    fn time_label(&self, data: &Table) -> Result<String, StudyError> {
        let column = data.column(&self.time)?;
        Ok(if column.is_numeric() {
            column.heading()
        } else {
            format!("time ({})", self.time_unit.unwrap_or_default().name())
        })
    }

    fn radius_label(&self, measured: &Column) -> String {
        let unit = measured
            .unit()
            .or(measured.unit_in_name())
            .filter(|unit| self.size.power() == 1.0 || unit.ends_with(['2', '3', '²', '³']));
        match unit.map(|unit| unit.trim_end_matches(['2', '3', '²', '³', '^'])) {
            Some("um") => "radius (µm)".to_owned(),
            Some(unit) => format!("radius ({unit})"),
            None => "radius".to_owned(),
        }
    }

    fn groups(
        &self,
        data: &Table,
        keys: &[&Column],
        warnings: &mut Vec<String>,
    ) -> Result<Vec<Group>, StudyError> {
        let (times, sizes) = (self.times(data)?, data.numbers(&self.measured)?);
        let optional =
            |name: &Option<String>| name.as_ref().map(|name| data.numbers(name)).transpose();
        let (weights, sigmas) = (optional(&self.weights)?, optional(&self.sigma)?);
        if weights.is_some() && sigmas.is_some() {
            return refuse("give `weights` or `sigma`, not both");
        }
        let (mut groups, mut places, mut incomplete) = (Vec::new(), HashMap::new(), Vec::new());
        for row in (0..data.len()).filter(|row| !sizes[*row].is_nan()) {
            let cells: Vec<Value> = keys.iter().map(|key| key.value(row)).collect();
            let (time, size) = (times[row], sizes[row]);
            let (weight, sigma) = (
                weights.as_ref().map_or(1.0, |all| all[row]),
                sigmas.as_ref().map(|all| all[row]),
            );
            if time.is_nan()
                || weight.is_nan()
                || sigma.is_some_and(f64::is_nan)
                || cells.iter().any(Value::is_missing)
            {
                incomplete.push(row);
                continue;
            }
            if weight == 0.0 {
                continue;
            }
            let observation = self
                .observation(time, size, weight, sigma)
                .map_err(|why| StudyError::new(format!("row {} of the data has {why}", row + 1)))?;
            let key: Vec<String> = cells.iter().map(Value::to_string).collect();
            let place = *places.entry(key).or_insert(groups.len());
            if place == MOST_CONDITIONS {
                return refuse(format!(
                    "the data have more than the limit of {MOST_CONDITIONS} conditions"
                ));
            } else if place == groups.len() {
                groups.push(Group {
                    cells,
                    first_row: row,
                    observations: Vec::new(),
                });
            }
            groups[place].observations.push(observation);
        }
        if let Some(first) = incomplete.first() {
            warnings.push(format!(
                "left out {} with a size but no time, condition or weight, the first being row {}",
                counted(incomplete.len(), "row"),
                first + 1
            ));
        }
        if groups.is_empty() {
            return refuse(match data.len() {
                0 => "the data have no rows; did a filter leave none?".to_owned(),
                _ => format!(
                    "no row of the data has both `{}` and `{}`",
                    self.time, self.measured
                ),
            });
        }
        Ok(groups)
    }

    fn observation(
        &self,
        time: f64,
        size: f64,
        weight: f64,
        sigma: Option<f64>,
    ) -> Result<Observation, String> {
        if !time.is_finite() {
            return Err(format!("the time {time}"));
        }
        for (what, value) in [
            ("size", size),
            ("weight", weight),
            ("sigma", sigma.unwrap_or(1.0)),
        ] {
            if !(value > 0.0 && value.is_finite()) {
                return Err(format!(
                    "the {what} {}, which must be positive and finite; correct it, or filter the row out",
                    significant(value, 6)
                ));
            }
        }
        let radius = self.size.radius(size);
        // δR / R = δsize / (power × size).
        let scale = if self.is_relative { 1.0 } else { radius };
        let weight = sigma.map_or(weight, |sigma| {
            (scale * sigma / (self.size.power() * size)).powi(-2)
        });
        Ok(Observation {
            time,
            radius,
            weight,
        })
    }

    fn condition(
        &self,
        tissue: &Tissue,
        data: &Table,
        keys: &[&Column],
        mut group: Group,
    ) -> Result<Condition, StudyError> {
        let cells = || keys.iter().zip(&group.cells);
        let key = cells()
            .map(|(_, cell)| cell.to_string())
            .collect::<Vec<_>>()
            .join(", ");
        let label = cells()
            .map(|(column, cell)| format!("{} = {cell}", column.heading()))
            .collect::<Vec<_>>()
            .join(", ");
        let own = self
            .tissues
            .iter()
            .find(|(condition, _)| condition.to_string() == key);
        let tissue = own.map_or(tissue, |(_, own)| own);
        let mut settings = Settings::new();
        for (name, column) in &self.read {
            check_name(tissue, name)?;
            let cell = data.column(column)?.value(group.first_row);
            let Some(number) = cell.as_number() else {
                return refuse(format!(
                    "`{name}` is read from the column {column}, which has the text \"{cell}\" and not a number"
                ));
            };
            settings = settings.set(name, number);
        }
        group.observations.sort_by(|a, b| a.time.total_cmp(&b.time));
        let each = |part: fn(&Observation) -> f64| group.observations.iter().map(part).collect();
        Ok(Condition {
            tissue: tissue
                .copy(settings)
                .map_err(|error| StudyError::from(error).after(&label))?,
            times: each(|seen| seen.time),
            radii: each(|seen| seen.radius),
            weights: each(|seen| seen.weight),
            key,
            label,
        })
    }
}
