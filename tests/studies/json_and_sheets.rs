//! Workbooks and JSON.

use auxo::table::{ReadOptions, Table, TimeUnit};
use rust_xlsxwriter::{ExcelDateTime, Format, Workbook};

use crate::tissues::assert_says;

fn read(bytes: impl AsRef<[u8]>) -> Result<Table, auxo::table::TableError> {
    Table::from_bytes(bytes.as_ref(), &ReadOptions::new())
}

/// A sheet of notes, then one of data for each name, away from its corner.
fn workbook(names: &[&str]) -> Vec<u8> {
    let mut book = Workbook::new();
    book.add_worksheet().write(0, 0, "Read me first").unwrap();
    for (place, name) in names.iter().enumerate() {
        let sheet = book.add_worksheet().set_name(*name).unwrap();
        sheet.write(0, 0, "Plate 7").unwrap();
        sheet.write_row(2, 1, ["Date", "Radius (mm)"]).unwrap();
        for (row, day) in [(3, 1), (5, 3)] {
            let date = ExcelDateTime::from_ymd(2024, 3, day).unwrap();
            sheet
                .write_with_format(row, 1, &date, &Format::new().set_num_format("dd/mm/yyyy"))
                .unwrap();
        }
        sheet.write(3, 2, 1.234 + place as f64).unwrap();
        // A number stored as text must not change how real numbers are read.
        sheet.write(5, 2, "2,5").unwrap();
    }
    book.save_to_buffer().unwrap()
}

#[test]
fn the_one_sheet_of_data_is_found() {
    let table = read(workbook(&["Growth"])).unwrap();
    assert_eq!(
        table,
        read("Date,Radius (mm)\n2024-03-01,1.234\n2024-03-03,2.5\n").unwrap()
    );
    assert_eq!(
        table
            .elapsed("date", TimeUnit::Days, Some("2024-02-29"))
            .unwrap()
            .to_vec(),
        [1.0, 3.0]
    );
}

#[test]
fn several_sheets_need_a_choice() {
    let bytes = workbook(&["Control", "Drug"]);
    assert_says(read(&bytes).unwrap_err(), &["Control, Drug", "`sheet`"]);
    for options in [
        ReadOptions::new().sheet("drug"),
        ReadOptions::new().sheet_number(3),
    ] {
        assert_eq!(
            Table::from_bytes(&bytes, &options)
                .unwrap()
                .numbers("radius")
                .unwrap()[0],
            2.234
        );
    }
    assert_says(
        Table::from_bytes(&bytes, &ReadOptions::new().sheet("Gel")).unwrap_err(),
        &["no sheet `Gel`", "Control"],
    );
}

#[test]
fn every_shape_of_json_gives_the_same_table() {
    let clean = read("day,R\n1,80.125\n2,NA\n").unwrap();
    for text in [
        r#"[{"day": 1, "R": 80.125}, {"R": null, "day": 2}]"#,
        "{\"day\": 1, \"R\": 80.125}\n{\"day\": 2}\n",
        r#"{"unit": "um", "day": [1, 2], "R": [80.125, NaN]}"#,
        r#"{"day": {"0": 1, "1": 2}, "R": {"1": null, "0": 80.125}}"#,
        r#"{"columns": ["day", "R"], "index": [0, 1], "data": [[1, 80.125], [2, null]]}"#,
        r#"{"meta": {"plate": 7}, "rows": [{"day": "1", "R": "80.125"}, {"day": 2}]}"#,
        "// exported\n[[\"day\", \"R\"], [1, 80.125], [2, null],]",
    ] {
        assert_eq!(read(text).unwrap(), clean, "{text}");
    }
}

#[test]
fn json_that_is_no_table_is_refused() {
    assert_says(
        read(r#"{"day": [1, 2], "R": [80]}"#).unwrap_err(),
        &["`R` has 1"],
    );
    assert_says(
        read("[{\"day\": 1},\n{\"day\"").unwrap_err(),
        &["not valid JSON", "line 2"],
    );
    assert_says(read("[".repeat(100_000)).unwrap_err(), &["limit"]);
    assert_says(
        read(r#"{"a": [{"x": 1}], "b": [{"x": 2}]}"#).unwrap_err(),
        &["a, b", "`sheet`"],
    );
}
