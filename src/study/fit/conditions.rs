//! From a table's rows to the conditions and parameters of a problem.

use std::collections::HashMap;

use ndarray::Array1;

use super::parameter::Parameter;
use super::problem::{Condition, Problem};
use super::request::{Fitting, Free, Sharing, Size};
use crate::model::{Geometry, Property, Settings, Tissue};
use crate::study::StudyError;
use crate::study::sweep::check_name;
use crate::support::text::significant;
use crate::table::{Column, Table, Value, counted};

const MOST_CONDITIONS: usize = 1000;
const MOST_PARAMETERS: usize = 200;
/// Of points times parameters.
const MOST_SLOPES: usize = 20_000_000;

fn refuse<T>(message: impl Into<String>) -> Result<T, StudyError> {
    Err(StudyError::new(message))
}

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

fn canonical(name: &str) -> &str {
    Property::named(name).map_or(name, |option| option.name())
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
        Ok(problem)
    }

    fn check_names(&self, tissue: &Tissue) -> Result<(), StudyError> {
        if self.free.is_empty() {
            return refuse(
                "there is nothing to fit: give `free` some names and bounds, as in free: #{ lp: [0.1, 10] }",
            );
        }
        if self.size == Size::Volume && tissue.geometry() == Geometry::Disc {
            return refuse("a disc has no `volume`; give its area");
        }
        let mut seen = Vec::new();
        let names = self
            .free
            .iter()
            .map(|free| &free.name)
            .chain(self.read.iter().map(|(name, _)| name));
        for name in names {
            if seen.contains(&canonical(name)) {
                return refuse(format!(
                    "`{name}` is given twice; it can be shared, free for each condition, or read from a column, but only one of these"
                ));
            }
            seen.push(canonical(name));
        }
        Ok(())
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

fn parameters(free: &Free, problem: &Problem) -> Result<Vec<Parameter>, StudyError> {
    let Free {
        name,
        bounds: [low, high],
        ..
    } = free;
    if !(low < high && (high - low).is_finite()) {
        return refuse(format!(
            "the bounds of `{name}` must be finite, with the lower first, but are [{low}, {high}]"
        ));
    }
    let owners: Vec<Option<usize>> = match &free.sharing {
        Sharing::All => vec![None],
        _ if problem.conditions[0].key.is_empty() => {
            return refuse(format!(
                "`{name}` is free for each condition, so name the column of conditions with `by`"
            ));
        }
        Sharing::Each => (0..problem.conditions.len()).map(Some).collect(),
        Sharing::Only(keys) => {
            let places = keys
                .iter()
                .map(|key| problem.condition(&key.to_string()).map(Some));
            let places: std::collections::BTreeSet<_> = places.collect::<Result<_, _>>()?;
            places.into_iter().collect()
        }
    };
    let parameter = |condition: Option<usize>| {
        let touched = problem
            .conditions
            .iter()
            .enumerate()
            .filter(|(place, _)| condition.is_none_or(|own| own == *place));
        for (_, Condition { tissue, .. }) in touched {
            check_name(tissue, name)?;
            if tissue
                .laws()
                .any(|(option, law)| option == canonical(name) && law.as_number().is_none())
            {
                return refuse(format!(
                    "`{name}` is a law, and only numbers can be fitted; put its numbers in `params` and free those"
                ));
            }
        }
        // Bounds that hold no allowed value would otherwise show only as every trial failing.
        let objection = Property::named(name)
            .and_then(|option| option.objection(*high).or(option.objection(low.next_up())));
        if let Some(objection) = objection.filter(|_| *low != 0.0) {
            return refuse(format!("the bounds allow too much: {objection}"));
        }
        Ok(Parameter {
            name: name.clone(),
            condition,
            low: *low,
            high: *high,
        })
    };
    owners.into_iter().map(parameter).collect()
}

fn check_solvable(problem: &Problem) -> Result<(), StudyError> {
    let (points, count) = (problem.points(), problem.parameters.len());
    if count == 0 {
        return refuse("there is nothing to fit: no condition has a free parameter");
    }
    if count > MOST_PARAMETERS || count * points > MOST_SLOPES {
        return refuse(format!(
            "a fit of {count} parameters to {points} points is too large: the limits are {MOST_PARAMETERS} parameters, and {MOST_SLOPES} for their product"
        ));
    }
    if points < count {
        return refuse(format!(
            "{} cannot determine {count} parameters; free fewer, or add data",
            counted(points, "point")
        ));
    }
    for (place, condition) in problem.conditions.iter().enumerate() {
        let free = problem
            .parameters
            .iter()
            .find(|free| free.name == "t0" && free.touches(place));
        let (start, first) = (
            free.map_or(condition.tissue.start_time(), |free| free.high),
            condition.times[0],
        );
        if first < start {
            let what = if free.is_some() {
                "the upper bound of `t0`"
            } else {
                "the tissue's `t0`"
            };
            let [start, first] = [start, first].map(|time| significant(time, 9));
            return refuse(format!(
                "the data{} begin at t = {first}, before {what}, which is {start}; lower that, or filter out the earlier rows",
                condition.aside()
            ));
        }
    }
    Ok(())
}
