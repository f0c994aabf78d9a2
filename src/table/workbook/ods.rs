//! The appearance of an OpenDocument sheet.

use calamine::Dimensions;

use super::archive::{attribute, count, each_element};
use super::{Appearance, Fallible};

/// That of the sheet at `place`, counting from 0.
pub(super) fn appearance(bytes: &[u8], place: usize) -> Fallible<Appearance> {
    let mut found = Appearance::default();
    let (mut sheets, mut row, mut next_row, mut column) = (0, 0, 0_u32, 0_u32);
    each_element(bytes, "content.xml", |element| {
        let last = |first: u32, name| first.saturating_add(count(element, name).unwrap_or(1) - 1);
        let is_hidden = || attribute(element, "visibility").is_some_and(|how| how != "visible");
        match element.name().0 {
            "table:table" => sheets += 1,
            _ if sheets != place + 1 => {}
            "table:table-column" => {
                let end = last(column, "number-columns-repeated");
                if is_hidden() {
                    found.hidden_columns.add(column..=end);
                }
                column = end.saturating_add(1);
            }
            "table:table-row" => {
                let end = last(next_row, "number-rows-repeated");
                (row, column, next_row) = (next_row, 0, end.saturating_add(1));
                if is_hidden() {
                    found.hidden_rows.add(row..=end);
                }
            }
            "table:table-cell" | "table:covered-table-cell" => {
                let end = (
                    last(row, "number-rows-spanned"),
                    last(column, "number-columns-spanned"),
                );
                if end != (row, column) {
                    found.merges.push(Dimensions::new((row, column), end));
                }
                if attribute(element, "value-type").is_some_and(|kind| kind == "percentage") {
                    found.per_cents.entry(column).or_insert(row);
                }
                column = last(column, "number-columns-repeated").saturating_add(1);
            }
            _ => {}
        }
    })?;
    Ok(found)
}
