//! Whatever table is saved, it reads back the same. The data are synthetic.

use std::io::{Cursor, Read, Write};

use auxo::table::{Column, ReadOptions, Table, Value};
use fastrand::Rng;

use crate::tissues::assert_says;

#[rustfmt::skip]
const TEXTS: &[&str] = &[
    "A", "B", "A1", "drug", "Day 3", "well", "vehicle", "#1", "# note", "#N/A", "007", "3E4", "100", "1",
    "2", "1.10", "1,2", "1,234", "(5)", "75 µm", "5%", "NA", "NaN", "null", "-", "inf", "-inf", "'inf",
    "Mean", "SD", "µm", "h", "24-03-01", "01/02/2024", "2024-03-01", "2024-03-01T00:00:00", "36:00",
    "=1+1", "'=A1", "'", "@x", "+1", " padded ", " ", "\t", "two\nlines", "cr\r\nlf", "\r", "a;b", "a|b",
    "a b c", "\"", "say \"\r\n", "Zoe\u{308}", "\u{feff}x", "true", "sep=;", "{", "[1]", "<html>", "PK",
    "```", "_x000D_", "\u{1}", "gamma[a]", "a.b", "column_1", "",
];
#[rustfmt::skip]
const NUMBERS: &[f64] = &[
    0.0, 1.0, 2.0, 3.0, -999.0, 1.234, 1.1, 20_240_228.0, 9_007_199_254_740_993.0, 5e-324, f64::MAX,
    f64::NAN, f64::INFINITY, f64::NEG_INFINITY,
];

fn random_table(random: &mut Rng) -> Table {
    let (rows, width) = (random.usize(0..7), random.usize(1..5));
    let mut names = TEXTS.to_vec();
    random.shuffle(&mut names);
    let column = |name: &&str| {
        let (texts, gaps) = (
            [0.0, 0.0, 0.2, 1.0, 1.0][random.usize(..5)],
            random.f64() - 0.5,
        );
        // Labels repeat, and a few alike make a column look like numbers or dates.
        let first = random.usize(..TEXTS.len() - 3);
        let cell = |_| match random.f64() {
            _ if random.f64() < gaps => Value::Missing,
            draw if draw < texts => TEXTS[first + random.usize(..4)].into(),
            _ if random.bool() => NUMBERS[random.usize(..NUMBERS.len())].into(),
            _ => ((random.f64() - 0.5) * 10_f64.powi(random.i32(-20..20))).into(),
        };
        let column = Column::new(name, (0..rows).map(cell));
        column.with_unit((name.starts_with(['d', 'w']) && random.bool()).then_some("µm"))
    };
    Table::new(names[..width].iter().map(column)).unwrap()
}

#[test]
fn every_saved_table_reads_back_the_same() {
    let (folder, mut random) = (tempfile::tempdir().unwrap(), Rng::with_seed(21));
    for round in 0..3000 {
        let table = random_table(&mut random);
        let mut files = vec![table.to_csv().into_bytes(), table.to_json().into_bytes()];
        for name in ["t.tsv", "t.xlsx"].iter().filter(|_| round % 10 == 0) {
            files.push(std::fs::read(table.save(folder.path().join(name)).unwrap()).unwrap());
        }
        for (kind, bytes) in files.iter().enumerate() {
            let read = Table::from_bytes(bytes, &ReadOptions::new()).ok();
            assert_eq!(read.as_ref(), Some(&table), "{kind}: {:?}", table.to_csv());
        }
    }
}

fn awkward() -> Table {
    let mice = Column::new("mouse", ["007", "NA", "Mean"]);
    Table::new([mice, Column::new("R", [1, 2, 3])]).unwrap()
}

#[test]
fn other_programs_see_the_same_cells() {
    let text = awkward().to_csv();
    assert_eq!(text, "\"mouse\",\"R\"\r\n\"007\",1\n\"NA\",2\n\"Mean\",3\n");
    let read = |text: &str| Table::from_bytes(text.as_bytes(), &ReadOptions::new()).unwrap();
    assert_eq!(
        read(&text).column("R").unwrap().place(1),
        "row 2 of column `R` (line 3)"
    );
    // Such quotes from R, or from Windows, do not stop a mean from being a summary.
    let unix = text.replace('\r', "");
    for foreign in [unix.replace('\n', "\r\n"), unix] {
        assert_says(read(&foreign).warnings().join("\n"), &["summary row"]);
    }
}

#[test]
fn a_saved_workbook_holds_text_as_text_and_is_read_afresh_once_edited() {
    let folder = tempfile::tempdir().unwrap();
    let formula = Column::new("note", ["=1+1", "@x", "http://a.b"]);
    let table = awkward().with_column(formula).unwrap();
    let saved = std::fs::read(table.save(folder.path().join("t.xlsx")).unwrap()).unwrap();
    let mut archive = zip::ZipArchive::new(Cursor::new(saved)).unwrap();
    let mut edited = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for index in 0..archive.len() {
        let (mut file, mut text) = (archive.by_index(index).unwrap(), String::new());
        file.read_to_string(&mut text).unwrap();
        if text.contains("<sheetData>") {
            assert_eq!(text.matches("t=\"s\"").count(), 9);
            assert!(!text.contains("<f>") && !text.contains("hyperlink"));
            text = text.replace("\"B4\"><v>3<", "\"B4\"><v>1.5<");
        }
        let options = zip::write::SimpleFileOptions::default();
        edited.start_file(file.name().unwrap(), options).unwrap();
        edited.write_all(text.as_bytes()).unwrap();
    }
    let read = Table::from_bytes(edited.finish().unwrap().get_ref(), &ReadOptions::new());
    assert_says(read.unwrap().warnings().join("\n"), &["summary row"]);
}

#[test]
fn what_a_file_cannot_hold_is_refused_and_leaves_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let twin = Column::new("R", [1]).with_unit(Some("mm"));
    for (columns, words) in [
        (
            vec![Column::new("n", 0..1_048_576)],
            ["1048575 rows", ".csv"],
        ),
        (
            vec![Column::new("note", ["x".repeat(40_000)])],
            ["row 1", "`note`"],
        ),
        (
            vec![twin, Column::new("R (mm)", [2])],
            ["`R (mm)`", "`rename`"],
        ),
    ] {
        let saved = Table::new(columns)
            .unwrap()
            .save(folder.path().join("t.xlsx"));
        assert_says(saved.unwrap_err(), &words);
    }
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 0);
}
