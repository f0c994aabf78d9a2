//! From groups of measurements to the conditions of a problem, and the parameters that each has.

use std::collections::{HashMap, HashSet};

use super::axis::Axis;
use super::checks::{check_free, check_solvable, late_start, merged_numbers, refuse};
use super::parameter::Parameter;
use super::problem::{Condition, Problem};
use super::request::{Fitting, Free, Sharing};
use super::rows::{Datum, Rows};
use crate::model::{Settings, Tissue};
use crate::study::StudyError;
use crate::study::sweep::check_name;
use crate::support::text::significant;
use crate::table::{Column, Table};

/// How many conditions a complaint lists.
const KEYS_LISTED: usize = 20;

/// Columns whose cells, taken together, name a condition or a group of them.
struct Naming<'a>(Vec<&'a Column>);

impl<'a> Naming<'a> {
    fn new(data: &'a Table, names: &[String]) -> Result<Self, StudyError> {
        let mut columns: Vec<&Column> = Vec::new();
        for name in names {
            let column = data.column(name)?;
            if columns.iter().all(|other| other.name() != column.name()) {
                columns.push(column);
            }
        }
        Ok(Self(columns))
    }

    fn joined(&self, part: &dyn Fn(&Column) -> String) -> String {
        let parts: Vec<String> = self.0.iter().map(|column| part(column)).collect();
        parts.join(", ")
    }

    fn key(&self, row: usize) -> String {
        self.joined(&|column| column.value(row).to_string())
    }

    fn label(&self, row: usize) -> String {
        self.joined(&|column| format!("{} = {}", column.heading(), column.value(row)))
    }

    fn distinct(&self, rows: &[usize]) -> usize {
        let keys: HashSet<String> = rows.iter().map(|row| self.key(*row)).collect();
        keys.len()
    }
}

/// Refuses a `key` that is not among `keys`, which are those of conditions or of groups, as `kind` says.
fn check_key(key: &str, keys: &[String], kind: &str) -> Result<(), StudyError> {
    if keys.iter().any(|known| known == key) {
        return Ok(());
    }
    if keys[0].is_empty() {
        return refuse(format!(
            "there is no condition `{key}`, as no column of conditions is named with `by`"
        ));
    }
    let mut seen = HashSet::new();
    let distinct = keys.iter().filter(|known| seen.insert(*known));
    let listed: Vec<String> = distinct
        .take(KEYS_LISTED)
        .map(|known| format!("\"{known}\""))
        .collect();
    refuse(format!(
        "there is no {kind} `{key}`; the {kind}s are {}",
        listed.join(", ")
    ))
}

/// An axis through the tissue's own value, to serve until the model has shown the parameter's size.
fn first_axis(free: &Free, tissue: &Tissue) -> Axis {
    let own = tissue.number(&free.name).filter(|own| own.is_finite());
    let origin = own.unwrap_or(1.0).clamp(free.bounds[0], free.bounds[1]);
    Axis::new(free.bounds, origin, None)
}

impl Problem {
    /// Adds the parameters of `free`. `keys` has the key of each condition's group.
    fn add(&mut self, free: &Free, keys: &[String]) -> Result<(), StudyError> {
        let mut chosen = None;
        if let Sharing::Each { by, only } = &free.sharing {
            if keys[0].is_empty() {
                return refuse(format!(
                    "`{}` is free for each condition, so name the column of conditions with `by`",
                    free.name
                ));
            }
            chosen = only
                .as_ref()
                .map(|only| Vec::from_iter(only.iter().map(ToString::to_string)));
            for key in chosen.iter().flatten() {
                check_key(key, keys, if by.is_empty() { "condition" } else { "group" })?;
            }
        }
        let (mut places, mut axis) = (HashMap::new(), None);
        for (condition, key) in self.conditions.iter_mut().zip(keys) {
            if chosen.as_ref().is_some_and(|chosen| !chosen.contains(key)) {
                continue;
            }
            check_free(free, &condition.tissue)?;
            let group = matches!(free.sharing, Sharing::Each { .. }).then_some(key);
            let place = *places.entry(group).or_insert(self.parameters.len());
            if place == self.parameters.len() {
                self.parameters.push(Parameter {
                    name: free.name.clone(),
                    group: group.cloned(),
                    low: free.bounds[0],
                    high: free.bounds[1],
                    axis: *axis.get_or_insert_with(|| first_axis(free, &condition.tissue)),
                });
            }
            condition.parameters.push(place);
        }
        Ok(())
    }
}

impl Fitting {
    pub(super) fn problem(
        &self,
        tissue: &Tissue,
        data: &Table,
        warnings: &mut Vec<String>,
    ) -> Result<Problem, StudyError> {
        self.check(tissue)?;
        let rows = Rows::new(self, data, warnings)?;
        let data = &rows.table;
        let mut splitting = self.by.clone();
        splitting.extend(self.read.iter().map(|(_, column)| column.clone()));
        splitting.extend(self.free.iter().flat_map(Free::by).cloned());
        let (by, all) = (Naming::new(data, &self.by)?, Naming::new(data, &splitting)?);
        let groups = rows.groups(&all.0, warnings)?;
        let quantities = rows.quantities(&groups)?;
        let firsts: Vec<usize> = groups.iter().map(|group| group[0].row).collect();
        // A condition is known by its `by` columns alone, if they are enough to tell them apart.
        let is_enough = !self.by.is_empty() && by.distinct(&firsts) == firsts.len();
        let naming = if is_enough { &by } else { &all };
        let treatments = self.treatments(data, &firsts)?;
        let condition = |group| self.condition(tissue, data, [naming, &treatments], group);
        let mut problem = Problem {
            quantities,
            conditions: groups
                .into_iter()
                .map(condition)
                .collect::<Result<_, _>>()?,
            parameters: Vec::new(),
            tol: self.tolerance(tissue),
            time_label: rows.time_label()?,
        };
        problem.tally();
        let keys = |naming: &Naming| Vec::from_iter(firsts.iter().map(|row| naming.key(*row)));
        let own_keys = keys(naming);
        for (key, _) in &self.tissues {
            check_key(&key.to_string(), &own_keys, "condition")?;
        }
        for free in &self.free {
            match free.by() {
                [] => problem.add(free, &own_keys)?,
                columns => problem.add(free, &keys(&Naming::new(data, columns)?))?,
            }
        }
        check_solvable(&problem)?;
        warnings.extend(late_start(&problem));
        warnings.extend(merged_numbers(&problem));
        warnings.extend(
            self.read
                .iter()
                .filter_map(|read| self.replaced_by_column(tissue, &problem, read)),
        );
        Ok(problem)
    }

    fn own_tissue(&self, key: &str) -> Option<&Tissue> {
        let mut all = self.tissues.iter();
        all.find_map(|(condition, own)| (condition.to_string() == key).then_some(own))
    }

    /// Says so if a column replaces what sets a condition's own tissue apart from `tissue`.
    fn replaced_by_column(
        &self,
        tissue: &Tissue,
        problem: &Problem,
        (name, column): &(String, String),
    ) -> Option<String> {
        problem.conditions.iter().find_map(|condition| {
            let (own, read) = (self.own_tissue(&condition.key)?, condition.tissue.number(name)?);
            let own = own.number(name);
            (own != tissue.number(name) && own != Some(read)).then(|| {
                format!(
                    "the column `{column}` replaces the tissue's own `{name}`{}, which is {}, with {}",
                    condition.aside(),
                    own.map_or("a law".into(), |own| significant(own, 6)),
                    significant(read, 6)
                )
            })
        })
    }

    /// The columns that gather the conditions into groups for a figure, if any do. Those that the model
    /// tells apart come first, and of those the coarsest. `firsts` has a row of each condition.
    fn treatments<'a>(&self, data: &'a Table, firsts: &[usize]) -> Result<Naming<'a>, StudyError> {
        let mut modelled: Vec<&[String]> = self.free.iter().map(Free::by).collect();
        modelled.extend(
            self.read
                .iter()
                .map(|(_, column)| std::slice::from_ref(column)),
        );
        for candidates in [modelled, self.by.chunks(1).collect()] {
            let mut coarsest = (firsts.len(), None);
            for columns in candidates {
                let naming = Naming::new(data, columns)?;
                let count = naming.distinct(firsts);
                if (2..coarsest.0).contains(&count) {
                    coarsest = (count, Some(naming));
                }
            }
            if let Some(naming) = coarsest.1 {
                return Ok(naming);
            }
        }
        Ok(Naming(Vec::new()))
    }

    fn condition(
        &self,
        tissue: &Tissue,
        data: &Table,
        [naming, treatments]: [&Naming; 2],
        mut group: Vec<Datum>,
    ) -> Result<Condition, StudyError> {
        let row = group[0].row;
        let (key, label) = (naming.key(row), naming.label(row));
        let tissue = self.own_tissue(&key).unwrap_or(tissue);
        let mut settings = Settings::new();
        for (name, column) in &self.read {
            check_name(tissue, name)?;
            let cell = data.column(column)?.value(row);
            let Some(number) = cell.as_number() else {
                return refuse(format!(
                    "`{name}` is read from the column {column}, which has the text \"{cell}\" and not a number"
                ));
            };
            settings = settings.set(name, number);
        }
        group.sort_by(|Datum { point: a, .. }, Datum { point: b, .. }| {
            a.time.total_cmp(&b.time).then(a.quantity.cmp(&b.quantity))
        });
        Ok(Condition {
            tissue: tissue
                .copy(settings)
                .map_err(|error| StudyError::from(error).after(&label))?,
            treatment: treatments.label(row),
            parameters: Vec::new(),
            points: group.iter().map(|datum| datum.point).collect(),
            measured: group.iter().map(|datum| datum.value).collect(),
            weights: group.iter().map(|datum| datum.weight).collect(),
            rows: group.iter().map(|datum| datum.row).collect(),
            key,
            label,
        })
    }
}
