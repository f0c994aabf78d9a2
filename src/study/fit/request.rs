//! What to fit, and how.

use std::f64::consts::PI;
use std::sync::Arc;

use super::quantity::Measure;
use super::{Fit, conclusion, search};
use crate::model::{LawFault, Tissue};
use crate::solver::Options;
use crate::solver::State;
use crate::study::{StudyError, Workers};
use crate::table::{Table, TimeUnit, Value};

const MOST_STARTS: usize = 10_000;

/// What was measured. Each is turned into a radius before fitting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Size {
    /// R.
    Radius,
    /// 2R.
    Diameter,
    /// πR²: the area of a disc, or of a spheroid's image.
    Area,
    /// 4πR³/3, for a spheroid.
    Volume,
}

impl Size {
    pub(super) fn radius(self, size: f64) -> f64 {
        match self {
            Self::Radius => size,
            Self::Diameter => size / 2.0,
            Self::Area => (size / PI).sqrt(),
            Self::Volume => (0.75 * size / PI).cbrt(),
        }
    }

    /// The power of the radius that it goes as.
    pub(super) fn power(self) -> f64 {
        match self {
            Self::Radius | Self::Diameter => 1.0,
            Self::Area => 2.0,
            Self::Volume => 3.0,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Sharing {
    All,
    /// A value for each combination in the columns `by`, or with none for each condition.
    Each {
        by: Vec<String>,
        only: Option<Vec<Value>>,
    },
}

#[derive(Clone, Debug)]
pub(super) struct Free {
    pub name: String,
    pub bounds: [f64; 2],
    pub sharing: Sharing,
}

impl Free {
    /// The columns that it is grouped by, if it has any of its own.
    pub fn by(&self) -> &[String] {
        match &self.sharing {
            Sharing::All => &[],
            Sharing::Each { by, .. } => by,
        }
    }
}

/// The description of a fit.
///
/// ```
/// use auxo::model::{Settings, Tissue};
/// use auxo::study::{Fitting, Size};
/// use auxo::table::{Column, Table};
///
/// let options = Settings::new().set("R0", 100).set("K", 10).set("beta", 1).set("gamma", 0.1);
/// let data = Table::new([
///     Column::new("day", [1, 2, 3, 4]),
///     Column::new("radius", [111, 122, 135, 149]),
/// ])?;
/// let best = Fitting::new("day", Size::Radius, "radius")
///     .free("gamma", [0.0, 1.0])
///     .run(&Tissue::spheroid(options)?, &data)?;
/// assert!((best.estimate("gamma")?.value() - 0.3).abs() < 0.01);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Fitting {
    pub(super) time: String,
    pub(super) time_unit: Option<TimeUnit>,
    pub(super) time_origin: Option<String>,
    /// What was measured of the size, and the columns that hold it.
    pub(super) size: Option<(Size, Vec<String>)>,
    pub(super) skips_zeros: bool,
    pub(super) observed: Vec<(String, Measure)>,
    pub(super) free: Vec<Free>,
    pub(super) by: Vec<String>,
    pub(super) read: Vec<(String, String)>,
    pub(super) tissues: Vec<(Value, Tissue)>,
    pub(super) weights: Option<String>,
    pub(super) sigma: Option<String>,
    pub(super) is_relative: bool,
    tol: Option<f64>,
    starts: usize,
    seed: u64,
    workers: Workers,
}

fn owned(names: &[&str]) -> Vec<String> {
    names.iter().map(|name| (*name).to_owned()).collect()
}

impl Fitting {
    /// A fit to the times in the column `time`, and the sizes in the column `measured`.
    pub fn new(time: &str, size: Size, measured: &str) -> Self {
        Self::wide(time, size, &[measured])
    }

    /// The same for a table with a column of sizes for each well. If there are several,
    /// `by("column")` makes a condition of each.
    pub fn wide(time: &str, size: Size, wells: &[&str]) -> Self {
        Self {
            size: Some((size, owned(wells))),
            ..Self::without_size(time)
        }
    }

    /// A fit to the columns given to [`Fitting::observe`] alone.
    pub fn without_size(time: &str) -> Self {
        Self {
            time: time.to_owned(),
            time_unit: None,
            time_origin: None,
            size: None,
            skips_zeros: false,
            observed: Vec::new(),
            free: Vec::new(),
            by: Vec::new(),
            read: Vec::new(),
            tissues: Vec::new(),
            weights: None,
            sigma: None,
            is_relative: false,
            tol: None,
            starts: 8,
            seed: 0,
            workers: Workers::new(),
        }
    }

    /// Also fits `column`, which holds what `measure` gives for the state at the row's time.
    /// The column has its own size of error, and may hold zeros and negative numbers.
    pub fn observe(
        mut self,
        column: &str,
        measure: impl Fn(&State) -> Result<f64, LawFault> + Send + Sync + 'static,
    ) -> Self {
        self.observed
            .push((column.to_owned(), Measure(Arc::new(measure))));
        self
    }

    /// Takes a size of zero as missing, and not as an error.
    pub fn skip_zeros(self, skips_zeros: bool) -> Self {
        Self {
            skips_zeros,
            ..self
        }
    }

    fn freeing(mut self, name: &str, bounds: [f64; 2], sharing: Sharing) -> Self {
        self.free.push(Free {
            name: name.to_owned(),
            bounds,
            sharing,
        });
        self
    }

    /// Fits the option or param `name` within `bounds`, which may be infinite, with one value for all conditions.
    pub fn free(self, name: &str, bounds: [f64; 2]) -> Self {
        self.freeing(name, bounds, Sharing::All)
    }

    /// Fits `name` with a value of its own for each condition.
    pub fn each(self, name: &str, bounds: [f64; 2]) -> Self {
        self.each_by(name, bounds, &[])
    }

    /// Fits `name` separately for each of the given conditions. The others keep the tissue's value.
    pub fn each_of(
        self,
        name: &str,
        bounds: [f64; 2],
        conditions: impl IntoIterator<Item = impl Into<Value>>,
    ) -> Self {
        self.each_of_by(name, bounds, conditions, &[])
    }

    /// Fits `name` with a value for each group of conditions that are alike in `columns`, such as a treatment.
    pub fn each_by(self, name: &str, bounds: [f64; 2], columns: &[&str]) -> Self {
        let by = owned(columns);
        self.freeing(name, bounds, Sharing::Each { by, only: None })
    }

    /// [`Fitting::each_by`] for the given groups. The others keep the tissue's value.
    pub fn each_of_by(
        self,
        name: &str,
        bounds: [f64; 2],
        groups: impl IntoIterator<Item = impl Into<Value>>,
        columns: &[&str],
    ) -> Self {
        let (by, only) = (
            owned(columns),
            Some(groups.into_iter().map(Into::into).collect()),
        );
        self.freeing(name, bounds, Sharing::Each { by, only })
    }

    /// Makes a condition of each value in `column`, or of each combination if called again.
    pub fn by(mut self, column: &str) -> Self {
        self.by.push(column.to_owned());
        self
    }

    /// Reads the option or param `name` from `column`, each value of which makes a condition.
    pub fn column(mut self, name: &str, column: &str) -> Self {
        self.read.push((name.to_owned(), column.to_owned()));
        self
    }

    /// Gives one condition a tissue of its own, for instance with another protocol.
    pub fn tissue(mut self, condition: impl Into<Value>, tissue: &Tissue) -> Self {
        self.tissues.push((condition.into(), tissue.clone()));
        self
    }

    /// Multiplies each squared residual by the number in `column`. Zero leaves a row out.
    pub fn weights(self, column: &str) -> Self {
        Self {
            weights: Some(column.to_owned()),
            ..self
        }
    }

    /// Weights each size by its standard deviation in `column`, which has the unit of the measured size.
    pub fn sigma(self, column: &str) -> Self {
        Self {
            sigma: Some(column.to_owned()),
            ..self
        }
    }

    /// Minimises the squares of ln(measured / fitted), for errors in proportion to size. It leaves observed columns as they are.
    pub fn relative(self, is_relative: bool) -> Self {
        Self {
            is_relative,
            ..self
        }
    }

    /// The unit of the model's time, when the column holds dates. The default is days.
    pub fn time_unit(self, unit: TimeUnit) -> Self {
        Self {
            time_unit: Some(unit),
            ..self
        }
    }

    /// The date at which the model's time is zero. The default is the earliest in the table.
    pub fn time_origin(self, date: &str) -> Self {
        Self {
            time_origin: Some(date.to_owned()),
            ..self
        }
    }

    /// How many descents to make, 8 by default. The first is from the tissue's own values.
    pub fn starts(self, starts: usize) -> Self {
        Self { starts, ..self }
    }

    /// The seed that places the other starts, 0 by default.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// The solver's tolerance for the standard errors, and the tightest that the search may use.
    /// The default is 1e-8, or 1e-6 when columns are observed, or that of a run if a species can run out.
    pub fn tol(self, tol: f64) -> Self {
        Self {
            tol: Some(tol),
            ..self
        }
    }

    pub(super) fn tolerance(&self, tissue: &Tissue) -> f64 {
        // Resolving whole profiles or a front any further is slow.
        self.tol
            .unwrap_or_else(|| match Options::default_for(tissue) {
                Options::DEFAULT_TOL if self.observed.is_empty() => 1e-8,
                usual => usual,
            })
    }

    /// Chooses the threads and the monitor.
    pub fn workers(self, workers: Workers) -> Self {
        Self { workers, ..self }
    }

    /// Fits `tissue` to `data`. The result is the same on any number of threads.
    pub fn run(&self, tissue: &Tissue, data: &Table) -> Result<Fit, StudyError> {
        if !(1..=MOST_STARTS).contains(&self.starts) {
            return Err(StudyError::new(format!(
                "`starts` must be from 1 to {MOST_STARTS}"
            )));
        }
        if !(1e-11..=1e-3).contains(&self.tolerance(tissue)) {
            return Err(StudyError::new(
                "a fit's `tol` must be between 1e-11 and 1e-3",
            ));
        }
        let mut warnings = Vec::new();
        let mut problem = self.problem(tissue, data, &mut warnings)?;
        let pool = self.workers.start()?;
        let found = search::search(&mut problem, &pool, self.starts, self.seed)?;
        conclusion::conclude(self, problem, &found, &pool, warnings)
    }
}
