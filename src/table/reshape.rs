//! New tables from old.

use std::collections::HashMap;

use super::{Column, Row, Table, TableError, Value};

impl Table {
    /// The rows for which `keep` is true.
    pub fn filter(&self, mut keep: impl FnMut(&Row) -> bool) -> Self {
        let kept = self.rows().filter(|row| keep(row));
        self.pick(&kept.map(|row| row.index()).collect::<Vec<_>>())
    }

    /// The rows in increasing order of the named columns. Ties keep their order, and empty cells come last.
    pub fn sort(&self, names: &[&str]) -> Result<Self, TableError> {
        self.sorted(names, false)
    }

    /// [`Table::sort`] in decreasing order. Empty cells still come last.
    pub fn sort_descending(&self, names: &[&str]) -> Result<Self, TableError> {
        self.sorted(names, true)
    }

    fn sorted(&self, names: &[&str], descending: bool) -> Result<Self, TableError> {
        let keys = self.named(names)?;
        let mut rows: Vec<usize> = (0..self.len()).collect();
        rows.sort_by(|above, below| {
            let mut orders = keys.iter().map(|key| {
                let (a, b) = (key.value(*above), key.value(*below));
                if descending && !a.is_missing() && !b.is_missing() {
                    b.order(&a)
                } else {
                    a.order(&b)
                }
            });
            let decided = orders.find(|order| order.is_ne());
            decided.unwrap_or(std::cmp::Ordering::Equal)
        });
        Ok(self.pick(&rows))
    }

    fn named(&self, names: &[&str]) -> Result<Vec<&Column>, TableError> {
        names.iter().map(|name| self.column(name)).collect()
    }

    /// The first `count` rows, or all if there are fewer.
    pub fn head(&self, count: usize) -> Self {
        self.pick(&Vec::from_iter(0..count.min(self.len())))
    }

    /// The last `count` rows, or all if there are fewer.
    pub fn tail(&self, count: usize) -> Self {
        self.pick(&Vec::from_iter(
            self.len().saturating_sub(count)..self.len(),
        ))
    }

    /// Only the named columns, in the order given.
    pub fn select(&self, names: &[&str]) -> Result<Self, TableError> {
        self.derived(self.named(names)?.into_iter().cloned())
    }

    /// This table with `column` added on the right, or in place of the one with its name.
    pub fn with_column(&self, column: Column) -> Result<Self, TableError> {
        let mut columns = self.columns().to_vec();
        match columns.iter_mut().find(|old| old.name() == column.name()) {
            Some(old) if old.len() == column.len() => *old = column,
            Some(old) => {
                return Err(TableError::new(format!(
                    "column `{}` has {} rows, but the table has {}",
                    column.name(),
                    column.len(),
                    old.len()
                )));
            }
            None => columns.push(column),
        }
        self.derived(columns)
    }

    /// This table with the column `old` called `new`.
    pub fn rename(&self, old: &str, new: &str) -> Result<Self, TableError> {
        let old = self.column(old)?.name();
        self.derived(self.columns().iter().map(|column| {
            if column.name() == old {
                column.renamed(new)
            } else {
                column.clone()
            }
        }))
    }

    /// A wide table made long. The columns in `keep` stay, and each cell of every other column
    /// becomes a row, with its column's name under `names` and its value under `values`.
    pub fn melt(&self, keep: &[&str], names: &str, values: &str) -> Result<Self, TableError> {
        let kept = self.named(keep)?;
        let is_melted = |column: &&Column| kept.iter().all(|key| key.name() != column.name());
        let melted: Vec<&Column> = self.columns().iter().filter(is_melted).collect();
        Self::check_size(self.len() * melted.len(), kept.len() + 2)?;
        let unit = shared_unit(melted.iter().copied())?;
        let rows: Vec<usize> = melted.iter().flat_map(|_| 0..self.len()).collect();
        let labels = melted.iter().flat_map(|column| {
            // A heading such as 500 is then a number that a fit can read a parameter from.
            let number = column.name().parse().ok().filter(|n: &f64| n.is_finite());
            let is_plain = !column.name().contains(['e', 'E']);
            let label = number.filter(|_| is_plain).map(Value::from);
            std::iter::repeat_n(label.unwrap_or(column.name().into()), self.len())
        });
        let cells = melted.iter().flat_map(|column| column.values());
        let added = [
            Column::new(names, labels),
            Column::new(values, cells).with_unit(unit),
        ];
        self.derived(kept.iter().map(|key| key.pick(&rows)).chain(added))
    }

    /// The rows of each table in turn. A column that a table lacks is empty in its rows.
    pub fn stack(tables: &[Self]) -> Result<Self, TableError> {
        let mut names: Vec<&str> = Vec::new();
        let mut parts: HashMap<&str, Vec<Option<&Column>>> = HashMap::new();
        for (place, table) in tables.iter().enumerate() {
            for column in table.columns() {
                let part = parts.entry(column.name()).or_insert_with(|| {
                    names.push(column.name());
                    vec![None; tables.len()]
                });
                part[place] = Some(column);
            }
        }
        Self::check_size(tables.iter().map(Self::len).sum(), names.len())?;
        let joined = |name: &&str| {
            let values = tables.iter().zip(&parts[name]).flat_map(|(table, part)| {
                (0..table.len()).map(|row| part.map(|part| part.value(row)).unwrap_or_default())
            });
            let unit = shared_unit(parts[name].iter().flatten().copied())?;
            Ok(Column::new(name, values).with_unit(unit))
        };
        let columns: Result<Vec<Column>, TableError> = names.iter().map(joined).collect();
        let first = tables.first().cloned().unwrap_or_default();
        first.derived(columns?)
    }
}

/// The one unit of columns that are about to become one.
fn shared_unit<'a>(
    columns: impl Iterator<Item = &'a Column>,
) -> Result<Option<&'a str>, TableError> {
    let mut measured = columns.filter_map(|column| Some((column, column.unit()?)));
    let Some((first, unit)) = measured.next() else {
        return Ok(None);
    };
    let key = super::heading::folded;
    let is_known = super::heading::is_unit;
    match measured.find(|(_, other)| key(other) != key(unit)) {
        None => Ok(Some(unit)),
        Some((other, its)) if is_known(unit) && is_known(its) => Err(TableError::new(format!(
            "`{}` and `{}` have different units, so they cannot share a column",
            first.heading(),
            other.heading()
        ))),
        Some(_) => Ok(None),
    }
}

impl IntoIterator for Table {
    type Item = Row;
    type IntoIter = Box<dyn Iterator<Item = Row> + Send + Sync>;

    fn into_iter(self) -> Self::IntoIter {
        Box::new(self.rows())
    }
}
