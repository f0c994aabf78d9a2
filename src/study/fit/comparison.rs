//! Fits to the same data, ranked by Akaike's criterion.

use super::checks::refuse;
use super::{Fit, FitColumn, FitCurve};
use crate::study::StudyError;
use crate::support::text::significant;
use crate::table::{Column, Table, counted};

/// Measurements are the same if they differ by no more than turning an area into a radius can cause.
const ROUNDING: f64 = 1e-9;

/// A table of named `fits`, the best first. It is an error unless all are to the same measurements.
///
/// The columns are `fit`, `parameters`, `aic`, `delta_aic` (above the lowest), Akaike's `weight`,
/// `rmse` for the radius, and `rmse_X` for each observed column.
pub fn compare_fits(fits: &[(&str, &Fit)]) -> Result<Table, StudyError> {
    let [(first_name, first), ..] = fits else {
        return refuse("there are no fits to compare");
    };
    let mut matched = Vec::new();
    for (name, fit) in fits {
        matched.push(matching_columns(first, fit).map_err(|why| {
            StudyError::new(format!(
                "`{first_name}` and `{name}` are fits to different data, so their AICs cannot be compared: {why}"
            ))
        })?);
    }
    // Densities of different numbers of measurements could be put in any order by a change of unit.
    let giving_zeros = |place: usize| {
        let all = fits.iter().zip(&matched);
        all.filter(|((_, fit), columns)| fit.gives_zeros(columns[place].quantity))
            .count()
    };
    let with_zeros =
        Vec::from_iter((0..first.columns().len()).filter(|place| giving_zeros(*place) > 0));
    let mut rows = Vec::new();
    for ((name, fit), columns) in fits.iter().zip(&matched) {
        let quantities = Vec::from_iter(with_zeros.iter().map(|place| columns[*place].quantity));
        rows.push((*name, *fit, fit.aic_without_zeros_of(&quantities), columns));
    }
    rows.sort_by(|a, b| a.2.total_cmp(&b.2));
    let lowest = rows[0].2;
    // An exact fit has an AIC of −∞.
    let deltas = Vec::from_iter(
        rows.iter()
            .map(|row| if row.2 == lowest { 0.0 } else { row.2 - lowest }),
    );
    let total: f64 = deltas.iter().map(|delta| (-0.5 * delta).exp()).sum();
    let mut columns = vec![
        Column::new("fit", rows.iter().map(|row| row.0)),
        Column::new(
            "parameters",
            rows.iter().map(|row| row.1.estimates().len() as f64),
        ),
        Column::new("aic", rows.iter().map(|row| row.2)),
        Column::new("delta_aic", deltas.iter().copied()),
        Column::new(
            "weight",
            deltas.iter().map(|delta| (-0.5 * delta).exp() / total),
        ),
    ];
    for (place, column) in first.columns().iter().enumerate() {
        let name = match place {
            0 if !first.rmse().is_nan() => "rmse".to_owned(),
            _ => format!("rmse_{}", column.name()),
        };
        columns.push(Column::new(
            &name,
            rows.iter().map(|row| row.3[place].rmse()),
        ));
    }
    let unconverged = fits
        .iter()
        .filter(|(_, fit)| fit.record().search.is_unconverged);
    let warning = |(name, _): &(&str, &Fit)| {
        format!("the search for `{name}` did not converge, so its AIC may be too high")
    };
    let mut warnings = Vec::from_iter(unconverged.map(warning));
    let disputed = with_zeros
        .iter()
        .filter(|place| giving_zeros(**place) < fits.len());
    warnings.extend(disputed.map(|place| {
        format!(
            "only some of the fits give zeros in `{}` exactly, so their own `aic`s cannot be compared; those here count none of its zeros as a measurement, though missing one still costs",
            first.columns()[*place].name()
        )
    }));
    Ok(Table::new(columns)?.with_warnings(warnings).in_full())
}

/// The column of `other` that matches each of `first`. The likelihood is a density in the measurements alone,
/// so the fits may name, order, group, weight and time them differently.
fn matching_columns<'a>(first: &Fit, other: &'a Fit) -> Result<Vec<&'a FitColumn>, String> {
    let (ours, mut theirs) = (first.columns(), Vec::from_iter(other.columns()));
    if ours.len() != theirs.len() {
        return Err(format!(
            "one has {} and the other {}",
            counted(ours.len(), "column"),
            theirs.len()
        ));
    }
    let mut matches = Vec::new();
    for column in ours {
        // A namesake is tried first, and is the one to complain of.
        theirs.sort_by_key(|other| other.name() != column.name());
        match theirs
            .iter()
            .position(|other| difference(column, other).is_none())
        {
            Some(place) => matches.push(theirs.remove(place)),
            None => return Err(difference(column, theirs[0]).unwrap_or_default()),
        }
    }
    Ok(matches)
}

fn difference(one: &FitColumn, other: &FitColumn) -> Option<String> {
    let [ours, theirs] = [one, other].map(|column| {
        let mut all = Vec::from_iter(column.curves().iter().flat_map(FitCurve::measured).copied());
        all.sort_by(f64::total_cmp);
        all
    });
    let name = one.name();
    if ours.len() != theirs.len() {
        let count = counted(ours.len(), "measurement");
        return Some(format!(
            "one has {count} of `{name}` and the other {}",
            theirs.len()
        ));
    }
    let mut pairs = ours.into_iter().zip(theirs);
    let (a, b) = pairs.find(|(a, b)| (a - b).abs() > ROUNDING * a.abs())?;
    let [a, b] = [a, b].map(|value| significant(value, 10));
    Some(format!(
        "in order of size, one has {a} for `{name}` where the other has {b}"
    ))
}
