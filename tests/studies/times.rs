//! Times as laboratories write them.

use auxo::table::{Column, DateOrder, ReadOptions, Table, TableError, TimeUnit};

use crate::layouts::{lines, read, try_with};
use crate::tissues::assert_says;

fn hours(labels: &[&str]) -> Result<Vec<f64>, TableError> {
    let table = Table::new([Column::new("when", labels.iter().copied())])?;
    Ok(table.elapsed("when", TimeUnit::Hours, None)?.to_vec())
}

#[test]
fn labels_count_from_zero() {
    for (label, expected) in [
        ("Day 3", 72.0),
        ("D3", 72.0),
        ("day_03", 72.0),
        ("Day 1,5", 36.0),
        ("Day -1", -24.0),
        ("Week 2", 336.0),
        ("72 h", 72.0),
        ("t = 90 min", 1.5),
        ("T24h", 24.0),
        ("00d12h00m", 12.0),
        ("01d00h30m", 24.5),
        ("-1d 6h", -30.0),
        ("D1 12h", 36.0),
        ("2 days, 12:00:00", 60.0),
        ("-0:30:00", -0.5),
        ("−36:30", -36.5),
        ("plate1_day3", 72.0),
        ("Radius 72h", 72.0),
    ] {
        assert_eq!(hours(&[label]).unwrap(), [expected], "{label}");
    }
    for label in [
        "S1",
        "3 m",
        "T24",
        "1h30",
        "Day 1-3",
        "Day 3 pm",
        "1,440 min",
        "-1 day, 23:00:00",
        "Time 1:30 h",
    ] {
        assert_says(
            hours(&[label]).unwrap_err(),
            &["row 1", label, "not a date or time"],
        );
    }
}

#[test]
fn the_other_labels_say_whether_a_hyphen_is_a_minus() {
    assert_eq!(hours(&["D-1", "D0", "D3"]).unwrap(), [-24.0, 0.0, 72.0]);
    assert_eq!(hours(&["Day-1", "Day-3"]).unwrap(), [24.0, 72.0]);
    assert_says(
        hours(&["Day-1", "Day 3"]).unwrap_err(),
        &["\"Day-1\"", "minus"],
    );
}

#[test]
fn melted_headings_and_columns_with_a_unit_are_times() {
    for headings in [
        "Day 0,Day 3",
        "D0,D3",
        "0 h,72 h",
        "0,72 h",
        "00d00h00m,03d00h00m",
        "28/02/2024,02/03/2024",
    ] {
        let long = read(&format!("well,{headings}|A1,100,150"))
            .melt(&["well"], "when", "R")
            .unwrap();
        assert_eq!(
            long.elapsed("when", TimeUnit::Days, None).unwrap().to_vec(),
            [0.0, 3.0],
            "{headings}"
        );
    }
    for written in [
        "when,R|12 h,1|72 h,2",
        "when (h),R|12,1|72,2",
        "when,R|12 h,1|3 d,2",
    ] {
        assert_eq!(
            read(written)
                .elapsed("when", TimeUnit::Days, None)
                .unwrap()
                .to_vec(),
            [0.5, 3.0],
            "{written}"
        );
    }
    assert_says(
        read("when,R|1,80")
            .elapsed("when", TimeUnit::Days, None)
            .unwrap_err(),
        &["no unit"],
    );
    let doubtful = read("well,01/03/2024,04/03/2024|A1,100,150")
        .melt(&["well"], "when", "R")
        .unwrap();
    assert_says(
        doubtful.elapsed("when", TimeUnit::Days, None).unwrap_err(),
        &["`dates`"],
    );
}

#[test]
fn elapsed_times_settle_the_order_of_dates() {
    let dated = |heading: &str, later: &str| {
        let written = format!("Date,{heading}|3/1/2024,0|3/2/2024,{later}");
        try_with(&written, ReadOptions::new()).map(|table| lines(&table.select(&["Date"]).unwrap()))
    };
    assert_eq!(
        dated("Elapsed", "24").unwrap(),
        "Date|2024-03-01|2024-03-02"
    );
    assert_eq!(dated("Day", "31").unwrap(), "Date|2024-01-03|2024-02-03");
    for (heading, later) in [("radius", "24"), ("Day", "12")] {
        assert_says(dated(heading, later).unwrap_err(), &["`dates`"]);
    }
}

#[test]
fn a_short_year_in_front_is_asked_about() {
    for mark in ["-", "/", "."] {
        let dates = ["24-03-01", "24-03-04", "24-03-07"].map(|date| date.replace('-', mark));
        let written = format!("date,R|{},1|{},2|{},3", dates[0], dates[1], dates[2]);
        assert_says(
            try_with(&written, ReadOptions::new()).unwrap_err(),
            &["line 2", "\"ymd\""],
        );
        let given = try_with(&written, ReadOptions::new().dates(DateOrder::YearFirst));
        assert_eq!(
            lines(&given.unwrap()),
            "date,R|2024-03-01,1|2024-03-04,2|2024-03-07,3"
        );
        assert_says(
            hours(&[&dates[0], &dates[1]]).unwrap_err(),
            &["row 1", "`dates`"],
        );
    }
    assert_eq!(
        lines(&read("date,day|24-03-01,0|24-03-04,3")),
        "date,day|2024-03-01,0|2024-03-04,3"
    );
    let british = read("date,R|28/02/24,1|01/03/24,2");
    assert_eq!(lines(&british), "date,R|2024-02-28,1|2024-03-01,2");
    assert_says(&british.warnings()[0], &["2024-02-28", "`dates`"]);
    for labels in [
        "mouse,R|45-01-12,1|46-01-12,2",
        "well,24-03-01,24-03-04|A1,100,150",
    ] {
        assert_eq!(lines(&read(labels)), labels);
    }
}
