//! A named column.

use std::collections::HashSet;
use std::sync::Arc;

use ndarray::Array1;

use super::places::Places;
use super::{TableError, Value};

#[derive(Clone, Debug)]
enum Cells {
    /// NaN marks an empty cell.
    Numbers(Arc<Vec<f64>>),
    Mixed(Arc<Vec<Value>>),
}

/// A column of a [`Table`](super::Table). It is cheap to clone.
#[derive(Clone, Debug)]
pub struct Column {
    name: String,
    unit: Option<String>,
    cells: Cells,
    /// Other names that it answers to.
    aliases: Arc<[String]>,
    /// Its group's name and its own, where its file gave them apart.
    levels: Arc<[String]>,
    places: Option<Places>,
}

impl Column {
    /// A row to pick for an empty cell.
    pub(super) const NO_ROW: usize = usize::MAX;

    fn of(name: &str, cells: Cells) -> Self {
        Self {
            name: name.to_owned(),
            unit: None,
            cells,
            aliases: Arc::default(),
            levels: Arc::default(),
            places: None,
        }
    }

    /// A column of numbers, text or both.
    pub fn new(name: &str, values: impl IntoIterator<Item = impl Into<Value>>) -> Self {
        let mut values = values.into_iter().map(Into::into);
        let mut numbers = Vec::new();
        let cells = loop {
            match values.next() {
                None => break Cells::Numbers(Arc::new(numbers)),
                Some(text @ Value::Text(_)) => {
                    let earlier = numbers.into_iter().map(Value::from);
                    break Cells::Mixed(Arc::new(earlier.chain([text]).chain(values).collect()));
                }
                Some(value) => numbers.push(value.as_number().unwrap_or(f64::NAN)),
            }
        };
        Self::of(name, cells)
    }

    /// A column that counts as text even while every cell is empty.
    pub(crate) fn of_text(name: &str, values: impl IntoIterator<Item = Value>) -> Self {
        Self::of(name, Cells::Mixed(Arc::new(values.into_iter().collect())))
    }

    /// The cells of each part in turn. A part that is absent gives its number of empty cells.
    pub(super) fn chain(name: &str, parts: &[(Option<&Self>, usize)]) -> Self {
        let values = parts.iter().flat_map(|(part, rows)| {
            (0..*rows).map(|row| part.map(|part| part.value(row)).unwrap_or_default())
        });
        let places: Vec<_> = parts
            .iter()
            .map(|(part, rows)| (part.and_then(|part| part.places.clone()), *rows))
            .collect();
        let is_traced = places.iter().any(|(places, _)| places.is_some());
        Self {
            places: is_traced.then(|| Places::chain(&places)),
            ..Self::new(name, values)
        }
    }

    pub(super) fn with_places(self, places: Places) -> Self {
        Self {
            places: Some(places),
            ..self
        }
    }

    /// The same column, whose cells will remember it when they move to another.
    pub(super) fn traced(&self) -> Self {
        let own = || Places::new(&self.name, None);
        self.clone()
            .with_places(self.places.clone().unwrap_or_else(own))
    }

    pub(super) fn with_other_names(self, aliases: &[String], levels: &[String]) -> Self {
        Self {
            aliases: aliases.into(),
            levels: levels.into(),
            ..self
        }
    }

    pub(super) fn aliases(&self) -> &[String] {
        &self.aliases
    }

    pub(super) fn levels(&self) -> &[String] {
        &self.levels
    }

    /// The same column, measured in `unit`. Units label numbers, and never convert them.
    #[must_use]
    pub fn with_unit(self, unit: Option<&str>) -> Self {
        Self {
            unit: unit.map(str::to_owned),
            ..self
        }
    }

    pub(super) fn renamed(&self, name: &str) -> Self {
        Self {
            name: name.to_owned(),
            ..self.clone().with_other_names(&[], &[])
        }
    }

    /// Its heading, less any unit in brackets.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The unit that its file gave.
    pub fn unit(&self) -> Option<&str> {
        self.unit.as_deref()
    }

    /// A well-known unit at the end of its name, as in `radius_um`.
    pub(crate) fn unit_in_name(&self) -> Option<&str> {
        Some(super::heading::split_suffix(&self.name)?.1)
    }

    /// Its name, and then its unit in brackets.
    pub fn heading(&self) -> String {
        match &self.unit {
            Some(unit) => format!("{} ({unit})", self.name),
            None => self.name.clone(),
        }
    }

    /// The number of cells.
    pub fn len(&self) -> usize {
        match &self.cells {
            Cells::Numbers(numbers) => numbers.len(),
            Cells::Mixed(values) => values.len(),
        }
    }

    /// Whether it has no cells.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Whether it holds only numbers and empty cells.
    pub fn is_numeric(&self) -> bool {
        matches!(self.cells, Cells::Numbers(_))
    }

    /// The cell in `row`, counting from 0. Past the end it is missing.
    pub fn value(&self, row: usize) -> Value {
        match &self.cells {
            Cells::Numbers(numbers) => numbers.get(row).map(|number| Value::from(*number)),
            Cells::Mixed(values) => values.get(row).cloned(),
        }
        .unwrap_or_default()
    }

    /// Where a person would look for the cell in `row`: its row and column as they were read,
    /// whatever has filtered, sorted, melted or joined them since, and its line in the file.
    pub fn place(&self, row: usize) -> String {
        let traced = self.places.as_ref().and_then(|all| all.describe(row));
        traced.unwrap_or_else(|| format!("row {} of column `{}`", row.saturating_add(1), self.name))
    }

    /// Every cell, from the top.
    pub fn values(&self) -> impl Iterator<Item = Value> {
        (0..self.len()).map(|row| self.value(row))
    }

    /// The different values that it holds, in order of first appearance.
    pub fn distinct(&self) -> Vec<Value> {
        let mut seen = HashSet::new();
        self.values()
            .filter(|value| !value.is_missing() && seen.insert(value.to_string()))
            .collect()
    }

    /// The cells as numbers, with NaN for an empty one. Text is an error.
    pub fn numbers(&self) -> Result<Array1<f64>, TableError> {
        let number = |(row, value): (usize, Value)| match value {
            Value::Text(text) => Err(TableError::new(format!(
                "column `{}` must hold numbers, but {} has {}",
                self.name,
                self.place(row),
                super::print::quoted(&text)
            ))),
            other => Ok(other.as_number().unwrap_or(f64::NAN)),
        };
        self.values().enumerate().map(number).collect()
    }

    /// The numbers themselves, uncopied, if it holds nothing else.
    pub(crate) fn shared_numbers(&self) -> Option<Arc<Vec<f64>>> {
        match &self.cells {
            Cells::Numbers(numbers) => Some(numbers.clone()),
            Cells::Mixed(_) => None,
        }
    }

    pub(super) fn pick(&self, rows: &[usize]) -> Self {
        let values = rows.iter().map(|row| self.value(*row));
        // Filtering out the text leaves a column of numbers, but no cells at all change nothing.
        let stays_text = !self.is_numeric() && values.clone().all(|value| value.is_missing());
        let picked = if stays_text {
            Self::of_text(&self.name, values)
        } else {
            Self::new(&self.name, values)
        };
        Self {
            cells: picked.cells,
            places: self.places.as_ref().map(|places| places.pick(rows)),
            ..self.clone()
        }
    }
}

impl PartialEq for Column {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name && self.unit == other.unit && self.values().eq(other.values())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_lent_without_a_copy() {
        let column = Column::new("x", [1, 2]);
        let [one, other] = [column.clone(), column].map(|it| it.shared_numbers().unwrap());
        assert!(Arc::ptr_eq(&one, &other));
    }
}
