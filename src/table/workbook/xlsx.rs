//! The appearance of a sheet of an `.xlsx` workbook.

use std::io::Cursor;

use calamine::{DataRef, Style, Xlsx};

use super::archive::{attribute, count, each_element};
use super::{Appearance, Fallible, is_per_cent};

/// The file in the archive that holds the sheet at `place`.
fn sheet_file(bytes: &[u8], place: usize) -> Fallible<String> {
    let (mut links, mut target) = (Vec::new(), None);
    each_element(bytes, "xl/workbook.xml", |element| {
        if element.local_name().as_ref() == "sheet" {
            links.push(attribute(element, "id"));
        }
    })?;
    let link = links.get(place).ok_or("the sheet is not listed")?;
    each_element(bytes, "xl/_rels/workbook.xml.rels", |element| {
        if attribute(element, "Id") == *link {
            target = attribute(element, "Target");
        }
    })?;
    let target = target.ok_or("the sheet has no file")?;
    Ok(match target.strip_prefix('/') {
        Some(from_root) => from_root.to_owned(),
        None => format!("xl/{target}"),
    })
}

pub(super) fn appearance(
    book: &mut Xlsx<Cursor<&[u8]>>,
    bytes: &[u8],
    name: &str,
    place: usize,
) -> Fallible<Appearance> {
    let (mut found, mut line) = (Appearance::default(), 0_u32);
    each_element(bytes, &sheet_file(bytes, place)?, |element| {
        let is_hidden = || {
            let is_nil = |size| attribute(element, size).is_some_and(|it| it.parse() == Ok(0.0));
            matches!(attribute(element, "hidden").as_deref(), Some("1" | "true"))
                || ["ht", "width"].into_iter().any(is_nil)
        };
        match element.local_name().as_ref() {
            "row" => {
                line = count(element, "r").unwrap_or(line.saturating_add(1));
                if is_hidden() {
                    found.hidden_rows.add(line - 1..=line - 1);
                }
            }
            "col" if is_hidden() => {
                let [first, last] = ["min", "max"].map(|end| count(element, end).unwrap_or(1) - 1);
                found.hidden_columns.add(first..=last);
            }
            _ => {}
        }
    })?;
    let mut cells = book.worksheet_cells_reader(name)?;
    let scales = |style: &Style| {
        let format = style.number_format.as_ref();
        format.is_some_and(|format| is_per_cent(&format.format_code))
    };
    let scaled: Vec<bool> = cells.styles().iter().map(scales).collect();
    if scaled.contains(&true) {
        while let Some((cell, style)) = cells.next_cell_with_style_id()? {
            let is_number = matches!(cell.get_value(), DataRef::Float(_) | DataRef::Int(_));
            if is_number && scaled.get(style) == Some(&true) {
                let (row, column) = cell.get_position();
                found.per_cents.entry(column).or_insert(row);
            }
        }
    }
    Ok(found)
}
