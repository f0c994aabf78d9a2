//! Runs and states as tables.

use super::{Column, Table};
use crate::solver::{Field, Run, SolveError, State};

fn table(columns: Vec<Column>) -> Table {
    Table::new(columns).expect("the names differ, and every column is sampled at the same points")
}

impl Run {
    /// The columns `t` and `R`, dense enough to plot.
    pub fn table(&self) -> Table {
        table(vec![
            Column::new("t", self.t()),
            Column::new("R", self.radius()),
        ])
    }

    /// The columns `t`, `R`, `mass`, `energy` and `dissipation`, at the given times.
    pub fn table_at(&self, times: &[f64]) -> Result<Table, SolveError> {
        let totals = |time: &f64| {
            let state = self.state(*time)?;
            let (mass, energy) = (state.mass(), state.energy());
            Ok([*time, state.radius(), mass, energy, state.dissipation()])
        };
        let rows: Result<Vec<[f64; 5]>, SolveError> = times.iter().map(totals).collect();
        let (rows, names) = (rows?, ["t", "R", "mass", "energy", "dissipation"]);
        let column = |place: usize| Column::new(names[place], rows.iter().map(|row| row[place]));
        Ok(table((0..names.len()).map(column).collect()))
    }
}

impl State {
    /// A column for each field, from the centre to the surface.
    pub fn table(&self) -> Result<Table, SolveError> {
        self.tabulate(|field| self.field(field))
    }

    /// A column for each field, at the given radii.
    pub fn table_at(&self, radii: &[f64]) -> Result<Table, SolveError> {
        self.tabulate(|field| self.sample_all(field, radii))
    }

    fn tabulate(
        &self,
        profile: impl Fn(Field) -> Result<ndarray::Array1<f64>, SolveError>,
    ) -> Result<Table, SolveError> {
        let fields = Field::ALL.iter().filter(|field| self.has(**field));
        let columns = fields.map(|field| Ok(Column::new(field.name(), profile(*field)?)));
        columns.collect::<Result<_, _>>().map(table)
    }
}
