//! Merged cells, formulas and durations in workbooks, and files that are no workbook. The data are synthetic.

use std::io::{Cursor, Write};

use auxo::table::{Decimal, ReadOptions, Table, TableError, TimeUnit};
use rust_xlsxwriter::{ExcelDateTime, Format, Formula, Workbook, Worksheet, XlsxError};

use crate::layouts::lines;
use crate::tissues::assert_says;

fn fixture_with(name: &str, options: ReadOptions) -> Result<Table, TableError> {
    let folder = env!("CARGO_MANIFEST_DIR");
    Table::read_with(format!("{folder}/tests/fixtures/layouts/{name}"), &options)
}

fn fixture(name: &str) -> Result<Table, TableError> {
    fixture_with(name, ReadOptions::new())
}

fn workbook(fill: impl Fn(&mut Worksheet) -> Result<&mut Worksheet, XlsxError>) -> Table {
    let mut book = Workbook::new();
    fill(book.add_worksheet()).unwrap();
    Table::from_bytes(&book.save_to_buffer().unwrap(), &ReadOptions::new()).unwrap()
}

fn archive(files: &[(&str, &str)]) -> Result<Table, TableError> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, text) in files {
        archive
            .start_file(name, zip::write::SimpleFileOptions::default())
            .unwrap();
        archive.write_all(text.as_bytes()).unwrap();
    }
    Table::from_bytes(archive.finish().unwrap().get_ref(), &ReadOptions::new())
}

#[test]
fn merged_cells_cover_their_rows_and_columns() {
    assert_eq!(
        fixture("days_across.xlsx").unwrap().names(),
        ["Spheroid", "0", "3", "7"]
    );
    let groups = fixture("merged_group.xlsx").unwrap();
    assert_eq!(
        lines(&groups.select(&["Group"]).unwrap()),
        "Group|control|control|control|drug|drug|drug"
    );
    let heading = fixture("merged_heading.xlsx").unwrap();
    assert_eq!(
        heading.names(),
        ["Day", "Control 1", "Control 2", "Drug 1", "Drug 2"]
    );
    assert_eq!(heading.numbers("column_3").unwrap().sum(), 252.0);

    let table = workbook(|sheet| {
        let plain = Format::new();
        sheet.merge_range(0, 1, 0, 4, "Growth in March", &plain)?;
        sheet.merge_range(1, 1, 2, 1, "Group", &plain)?;
        sheet.merge_range(1, 2, 2, 2, "Day", &plain)?;
        sheet.merge_range(1, 3, 1, 4, "Radius (µm)", &plain)?;
        sheet.merge_range(3, 1, 5, 1, "drug", &plain)?;
        sheet.merge_range(3, 3, 3, 4, "", &plain)?;
        sheet.write_row(2, 3, [1, 2])?.write_row(3, 2, [0, 100])?;
        sheet
            .write_row(4, 2, [3, 150, 151])?
            .write_row(5, 2, [7, 210, 211])
    });
    assert_eq!(
        lines(&table),
        "Group,Day,Radius 1 (µm),Radius 2 (µm)|drug,0,100,100|drug,3,150,151|drug,7,210,211"
    );
    assert_eq!(
        table.column("Radius 2").unwrap().place(1),
        "row 2 of column `Radius 2` (cell E5)"
    );
}

#[test]
fn layouts_combine() {
    let table = workbook(|sheet| {
        let date = Format::new().set_num_format("d mmm");
        sheet.merge_range(0, 0, 0, 3, "Study 4", &Format::new())?;
        for (column, day) in [(2, 1), (3, 4)] {
            sheet.write_with_format(1, column, ExcelDateTime::from_ymd(2024, 3, day)?, &date)?;
        }
        for (row, group) in [(2, "ctrl"), (5, "drug")] {
            sheet.merge_range(row, 0, row + 2, 0, group, &Format::new())?;
            sheet
                .write_row(row, 1, [1, 100, 150])?
                .write_row(row + 1, 1, [2, 104, 154])?;
            sheet
                .write(row + 2, 1, "Mean")?
                .write_row(row + 2, 2, [102, 152])?;
        }
        sheet.write_row(1, 0, ["Group", "Mouse"])
    });
    assert_eq!(
        lines(&table),
        "Group,Mouse,2024-03-01,2024-03-04|ctrl,1,100,150|ctrl,2,104,154|drug,1,100,150|drug,2,104,154"
    );
    assert_eq!(table.warnings().len(), 1);
}

#[test]
fn opendocument_merges_cells_too() {
    let text = |text: &str, span: &str| {
        format!(
            r#"<table:table-cell office:value-type="string" {span}><text:p>{text}</text:p></table:table-cell>"#
        )
    };
    let number = |value: i32| {
        format!(r#"<table:table-cell office:value-type="float" office:value="{value}"/>"#)
    };
    let covered = || "<table:covered-table-cell/>".to_owned();
    let rows = [
        [
            text("Group", ""),
            text("R", r#"table:number-columns-spanned="2""#),
            covered(),
        ],
        [
            text("drug", r#"table:number-rows-spanned="2""#),
            number(100),
            number(101),
        ],
        [covered(), number(150), number(151)],
    ];
    let rows = rows
        .map(|cells| format!("<table:table-row>{}</table:table-row>", cells.concat()))
        .concat();
    let blank =
        r#"<table:table-row table:number-rows-repeated="2"><table:table-cell/></table:table-row>"#;
    let content = format!(
        r#"<office:document-content><table:table table:name="Empty">{blank}</table:table><table:table table:name="Data">{blank}{rows}</table:table></office:document-content>"#
    );
    let table = archive(&[
        ("mimetype", "application/vnd.oasis.opendocument.spreadsheet"),
        ("META-INF/manifest.xml", "<manifest:manifest/>"),
        ("content.xml", &content),
    ]);
    assert_eq!(
        lines(&table.unwrap()),
        "Group,R 1,R 2|drug,100,101|drug,150,151"
    );
}

#[test]
fn formulas_without_results_are_pointed_out() {
    assert_says(
        &fixture("uncalculated.xlsx").unwrap().warnings()[0],
        &["2 formulas", "cell C2", "recalculate"],
    );
    let halves = |result: &str| {
        workbook(|sheet| {
            sheet
                .write_row(0, 0, ["diameter", "radius"])?
                .write(1, 0, 4)?;
            sheet.write_formula(1, 1, Formula::new("=A2/2").set_result(result))
        })
    };
    assert_says(
        &halves("0").warnings()[0],
        &["cell B2", "every result is 0"],
    );
    assert_eq!(
        (lines(&halves("2")), halves("2").warnings().len()),
        ("diameter,radius|4,2".into(), 0)
    );
}

#[test]
fn a_negative_duration_keeps_its_sign() {
    let table = workbook(|sheet| {
        let clock = Format::new().set_num_format("[h]:mm:ss");
        for (row, hours) in [(1, -1.5), (2, -0.25), (3, 36.5)] {
            sheet
                .write_with_format(row, 0, hours / 24.0, &clock)?
                .write(row, 1, 80)?;
        }
        sheet.write_row(0, 0, ["time", "R"])
    });
    assert_eq!(
        table
            .elapsed("time", TimeUnit::Hours, None)
            .unwrap()
            .to_vec(),
        [-1.5, -0.25, 36.5]
    );
}

#[test]
fn prism_projects_and_markup_are_refused() {
    let newer = archive(&[("document.json", "{}"), ("data/tables/1/data.csv", "0,80")]);
    for refusal in [fixture("prism.pzfx"), newer] {
        assert_says(refusal.unwrap_err(), &["GraphPad Prism", "Export", "CSV"]);
    }
    let page = Table::from_bytes(b"<html><table><tr><td>1,2</td>", &ReadOptions::new());
    assert_says(page.unwrap_err(), &["HTML"]);
}

#[test]
fn a_clock_may_pass_a_day() {
    let table = fixture("hours_past_24.xlsx").unwrap();
    let hours = table.elapsed("elapsed", TimeUnit::Hours, None).unwrap();
    assert_eq!(hours.to_vec(), [0.0, 12.0, 24.0, 36.0]);
}

#[test]
fn the_times_in_an_archive_need_not_agree() {
    assert_eq!(
        lines(&fixture("zip_times.xlsx").unwrap()),
        "day,radius|1,80|2,95|3,110"
    );
}

#[test]
fn what_a_sheet_does_not_show_is_pointed_out() {
    let hidden = fixture("hidden_row.xlsx").unwrap();
    assert_eq!(hidden.len(), 4);
    assert_says(
        &hidden.warnings()[0],
        &["hidden rows", "cell A3", "hidden: false"],
    );
    for (keep, rows) in [(false, 3), (true, 4)] {
        let table = fixture_with("hidden_row.xlsx", ReadOptions::new().hidden(keep)).unwrap();
        assert_eq!((table.len(), table.warnings().len()), (rows, 0));
    }
    let per_cent = fixture("per_cent.xlsx").unwrap();
    assert_eq!(per_cent.numbers("agarose").unwrap()[1], 0.005);
    assert_says(&per_cent.warnings()[0], &["per cent", "cell A2"]);
    let suffixed = workbook(|sheet| {
        let format = Format::new().set_num_format("0.0\"%\"");
        sheet
            .write(0, 0, "agarose")?
            .write_with_format(1, 0, 0.5, &format)
    });
    assert_eq!(suffixed.warnings(), [""; 0]);
    let column = workbook(|sheet| {
        sheet
            .write_row(0, 0, ["day", "old", "R"])?
            .write_row(1, 0, [1, 2, 3])?
            .set_column_hidden(1)
    });
    assert_says(&column.warnings()[0], &["hidden columns", "cell B1"]);
}

#[test]
fn older_and_open_formats_are_treated_alike() {
    for name in ["unseen.xls", "unseen.ods"] {
        assert_says(
            fixture(name).unwrap().warnings().join("\n"),
            &[
                "rows, from cell A3",
                "columns, from cell E1",
                "per cent, from cell C2,",
            ],
        );
        assert_eq!(
            lines(&fixture_with(name, ReadOptions::new().hidden(false)).unwrap()),
            "clone,elapsed,agarose,R|007,0:00:00,0.005,100|012,36:00:00,0.02,120"
        );
    }
}

#[test]
fn a_hidden_sheet_of_data_is_pointed_out() {
    let mut book = Workbook::new();
    for (name, is_hidden) in [("Raw", true), ("Final", false)] {
        let sheet = book.add_worksheet().set_name(name).unwrap();
        sheet.set_hidden(is_hidden).set_active(!is_hidden);
        sheet
            .write(0, 0, name)
            .unwrap()
            .write_column(1, 0, [80, 90])
            .unwrap();
    }
    let bytes = book.save_to_buffer().unwrap();
    let read = |options| Table::from_bytes(&bytes, &options).unwrap();
    for (options, name) in [
        (ReadOptions::new(), "Final"),
        (ReadOptions::new().sheet_number(1), "Raw"),
    ] {
        let table = read(options);
        assert_eq!(table.names(), [name]);
        assert_says(&table.warnings()[0], &["hidden sheet `Raw`"]);
    }
    assert_eq!(read(ReadOptions::new().sheet("Raw")).warnings(), [""; 0]);
}

#[test]
fn codes_stored_as_text_stay_text() {
    assert_eq!(
        lines(&fixture("text_cells.xlsx").unwrap()),
        "clone,R|2D1,1|3E4,2|4E10,3|1E2,4"
    );
    let sheet = workbook(|sheet| {
        sheet
            .write_row(0, 0, ["id", "R"])?
            .write_row(1, 0, ["007", "100"])?
            .write_row(2, 0, ["120", "1.5E2"])
    });
    assert_eq!(
        (lines(&sheet), sheet.warnings().len()),
        ("id,R|007,100|120,150".into(), 0)
    );
    for text in [
        "id,R\n\"007\",100\n\"120\",150",
        r#"{"id": ["007", "120"], "R": ["100", 150]}"#,
    ] {
        let read = |options| Table::from_bytes(text.as_bytes(), &options).unwrap();
        assert_eq!(read(ReadOptions::new()), sheet);
        let numbers = read(ReadOptions::new().decimal(Decimal::Point)).numbers("id");
        assert_eq!(numbers.unwrap().to_vec(), [7.0, 120.0]);
    }
}

#[test]
fn plate_readers_exports_are_read() {
    let timed = fixture_with("timed_grids.txt", ReadOptions::new().plate("area")).unwrap();
    let hours = timed.elapsed("plate", TimeUnit::Hours, None).unwrap();
    assert_eq!(hours.to_vec(), [[0.0; 6], [6.0; 6], [24.0; 6]].concat());
    let both = ReadOptions::new().plate("count").plate("area");
    let stacked = fixture_with("stacked_measures.txt", both).unwrap();
    assert_eq!(
        lines(&stacked.tail(2)),
        "well,count,area|B2,1,28800|B3,3,27400"
    );
}
