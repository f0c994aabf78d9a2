//! Labels that reading could lose: those that look like numbers, and those written only once.

use std::collections::HashMap;

use super::grid::{Cell, Stored};
use super::numbered::value;
use super::raw::Raw;
use super::typing::MOST_LABELS;
use crate::table::print::quoted;
use crate::table::vocabulary::{heads, holds_remarks, is_identifier, is_subject};

/// The digits after the decimal mark, unless they are all zero: 1 and 1.0 are one label.
fn fraction(text: &str) -> Option<&str> {
    let digits = text.split_once(['.', ','])?.1;
    let is_plain = digits.bytes().all(|byte| byte.is_ascii_digit());
    (is_plain && digits.bytes().any(|byte| byte != b'0')).then_some(digits)
}

/// Whether a cell was stored as text that no number is written as: 007, 3E4 or a long barcode.
fn is_code(cell: Cell) -> bool {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let text = cell.text;
    cell.stored == Stored::Text
        && match text.split_once(['e', 'E']) {
            Some((before, after)) => is_digits(before) && is_digits(after),
            None => {
                is_digits(text) && (text.len() > 15 || (text.len() > 1 && text.starts_with('0')))
            }
        }
}

impl Raw<'_> {
    /// Two different cells that are the same number, such as 1.1 and 1.10.
    fn twins(&self, differ: impl Fn(&str, &str) -> bool) -> Option<[usize; 2]> {
        let mut seen: HashMap<u64, usize> = HashMap::new();
        for (row, cell) in self.filled() {
            let Some(number) = value(cell) else { continue };
            let first = *seen.entry(number.to_bits()).or_insert(row);
            if self.written(first) != cell.text && differ(self.written(first), cell.text) {
                return Some([first, row]);
            }
            if seen.len() > MOST_LABELS {
                break;
            }
        }
        None
    }

    /// Whether this column of numbers holds labels that would not survive as numbers.
    pub(super) fn must_stay_text(&self, warnings: &mut Vec<String>) -> bool {
        let text = |row| self.written(row);
        if let Some((row, _)) = self.filled().find(|(_, cell)| is_code(*cell))
            && self.options.decimal.is_none()
        {
            if self.filled().any(|(_, cell)| cell.stored != Stored::Text) {
                let code = self.at(row);
                warnings.push(format!("{code} is stored as text, so the column was kept as text; for numbers, give the option `decimal`"));
            }
            return true;
        }
        let is_label = self.unit.is_none() && is_subject(&self.name);
        let ends_in_zero =
            |row: &usize| text(*row).ends_with('0') && fraction(text(*row)).is_some();
        if !is_label && !self.rows.iter().any(ends_in_zero) {
            return false;
        }
        let whole = |text: &str| {
            text.trim_end_matches('0')
                .strip_suffix('.')
                .unwrap_or(text)
                .to_owned()
        };
        let twins = self.twins(|one, other| match [one, other].map(fraction) {
            [Some(one), Some(other)] => one != other,
            _ => is_label && whole(one) != whole(other),
        });
        // The point of 1.200 may group thousands.
        let is_padded =
            |row: &usize| ends_in_zero(row) && fraction(text(*row)).map(str::len) != Some(3);
        let padded = || self.rows.iter().copied().find(is_padded);
        let warning = if let Some([one, other]) = twins {
            let fate = match is_label {
                true => "would be one number, so the column was kept as text",
                false => "were read as one number",
            };
            format!("{} and {} {fate}", quoted(text(one)), self.at(other))
        } else if let Some(row) = padded().filter(|_| is_label && is_identifier(&self.name)) {
            let cell = self.at(row);
            format!("{cell} would lose its zero as a number, so the column was kept as text")
        } else {
            return false;
        };
        warnings.push(format!("{warning}; labels belong under the option `text`"));
        is_label
    }

    /// Whether its cells are mostly blank below a filled one, as when a group is written once.
    fn is_written_once(&self) -> bool {
        let is_filled = |row: &usize| !self.written(*row).is_empty();
        let filled = self.rows.iter().filter(|row| is_filled(row)).count();
        !holds_remarks(&self.name)
            && self.rows.first().is_some_and(is_filled)
            && 2 * filled <= self.rows.len()
            && self.rows.iter().rposition(is_filled) >= Some(filled)
    }
}

/// Warns of a group's name that was meant to cover the rows below it.
pub(super) fn check_written_once(raws: &[Raw], warnings: &mut Vec<String>) {
    let is_full = |raw: &Raw| raw.cells().all(|(_, cell)| cell.is_some());
    let is_settled = |raw: &Raw| raw.options.fill_down.iter().any(|name| raw.is_called(name));
    let first_full = raws.iter().position(is_full).unwrap_or(0);
    let others = raws[first_full..].iter().filter(|raw| heads(&raw.name, ""));
    let mut labels = raws[..first_full].iter().chain(others);
    if let Some(raw) = labels.find(|raw| !is_settled(raw) && raw.is_written_once()) {
        warnings.push(format!(
            "column `{}` is empty in most rows; if each value stands for the rows below it, give #{{ fill_down: {} }}",
            raw.name,
            quoted(&raw.name)
        ));
    }
}
