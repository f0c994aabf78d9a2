//! Delimited text as people save it.

use auxo::table::{DateOrder, Decimal, ReadOptions, Table, TableError, TimeUnit, Value};

use crate::tissues::assert_says;

const CLEAN: &str = "well,day,radius (µm)\nA1,0,75.5\nA1,4,110\nB2,8,1250.25\n";

fn read(text: impl AsRef<[u8]>) -> Result<Table, TableError> {
    Table::from_bytes(text.as_ref(), &ReadOptions::new())
}

fn read_with(text: impl AsRef<[u8]>, options: ReadOptions) -> Table {
    Table::from_bytes(text.as_ref(), &options).unwrap()
}

fn numbers(table: &Table, name: &str) -> Vec<f64> {
    table.numbers(name).unwrap().to_vec()
}

#[test]
fn untidy_files_equal_the_clean_one() {
    let clean = read(CLEAN).unwrap();
    assert_eq!(clean.names(), ["well", "day", "radius"]);
    assert_eq!(numbers(&clean, "radius"), [75.5, 110.0, 1250.25]);
    let german = CLEAN.replace(',', ";").replace('.', ",");
    let variants = [
        format!("\u{feff}{CLEAN}"),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace('\n', "\n\n,,\n"),
        CLEAN.replace('\n', ",\n"),
        CLEAN.replacen('\n', ",\n", 1),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', " | "),
        CLEAN.replace(',', " , ").replace("A1", " \"A1\""),
        CLEAN.replace("1250.25", "\"1,250.25\""),
        CLEAN.replace("110", "1.1E+02"),
        CLEAN.replace("110", "１１０"),
        CLEAN.replace("110", "110 µm"),
        CLEAN.replace("(µm)", "[µm]"),
        CLEAN.replace(" (µm)\n", "\n,,µm\n"),
        CLEAN.replacen('\n', "\n-,-,-\n", 1),
        CLEAN.replace("A1,4", "# moved, then imaged\nA1,4"),
        format!("Growth of spheroids, March\n\n{CLEAN}"),
        format!("[Header]\nInstrument,Imager\nInterval,6\nDate,2024-03-01\n{CLEAN}"),
        format!("Gain,1,2,3,4,5\nOperator,,\n{CLEAN}"),
        format!("```csv\n{CLEAN}```\n"),
        format!("sep=;\n{german}"),
        format!("Wachstum, März\n{german}"),
        german.replace("1250", "1.250"),
        german.replace("1250", "1\u{a0}250"),
        german,
    ];
    for text in variants {
        let table = read(&text).unwrap_or_else(|error| panic!("{text:?}: {error}"));
        assert_eq!(table, clean, "{text:?}");
        assert!(
            table.warnings().is_empty(),
            "{text:?}: {:?}",
            table.warnings()
        );
    }
}

#[test]
fn encodings_are_recognised_or_asked_for() {
    let clean = read(CLEAN).unwrap();
    let marked = || "\u{feff}".encode_utf16().chain(CLEAN.encode_utf16());
    let little: Vec<u8> = marked().flat_map(u16::to_le_bytes).collect();
    let big: Vec<u8> = marked().flat_map(u16::to_be_bytes).collect();
    let western: Vec<u8> = CLEAN.chars().map(|character| character as u8).collect();
    for bytes in [&little, &little[2..], &big, &western] {
        assert_eq!(read(bytes).unwrap(), clean);
    }
    let cyrillic = b"\xe4\xe5\xed\xfc,R\n1,80\n2,90\n";
    assert_says(
        &read(cyrillic).unwrap().warnings()[0],
        &["line 1", "`encoding`"],
    );
    assert_eq!(
        read_with(cyrillic, ReadOptions::new().encoding("cp1251")).names(),
        ["день", "R"]
    );
}

#[test]
fn headings_match_loosely_but_never_ambiguously() {
    let table = read(" Agarose % ,DAY,Radius (µm),size_mm,size_px\n1,2,3,4,5\n").unwrap();
    for (name, value) in [
        ("agarose_percent", 1.0),
        ("day", 2.0),
        ("radius_um", 3.0),
        ("radius", 3.0),
    ] {
        assert_eq!(numbers(&table, name), [value]);
    }
    assert_says(table.column("size").unwrap_err(), &["size_mm", "size_px"]);
    assert_says(table.column("radius_mm").unwrap_err(), &["no column"]);
    assert_says(
        table.column("radus").unwrap_err(),
        &["did you mean `Radius`"],
    );
}

#[test]
fn other_layouts_keep_every_row_of_data() {
    let names = |text: &str| {
        let table = read(text).unwrap();
        assert_eq!(table.len(), 2, "{text:?}");
        table.names().join("|")
    };
    assert_eq!(
        names("Instrument,Imager\nday,0,500\n1,80,70\n2,95,75\n"),
        "day|0|500"
    );
    assert_eq!(
        names("Instrument,Imager\nInterval,6\nday,R\n1,80\n2,95\n"),
        "day|R"
    );
    assert_eq!(
        names("Instrument,Imager\nInterval,6\n\nwell,R\nA1,80\nA2,95\n"),
        "well|R"
    );
    assert_eq!(names(",day,R\n0,1,80\n1,2,95\n"), "column_1|day|R");
    assert_eq!(names("1,80\n2,95\n"), "column_1|column_2");
    assert_eq!(names("# day R\n 1   80\n 2   95\n"), "day|R");
    assert_eq!(names("Growth of spheroids\nradius\n80\n95\n"), "radius");
    assert_eq!(
        names("day,control,,drug,\n,a,b,a,b\n1,8,8,7,7\n2,9,9,7,7\n"),
        "day|control a|control b|drug a|drug b"
    );
    assert_eq!(
        names("day,R\n1,80\n2,95\nTotal,175\nExported on Monday\n"),
        "day|R"
    );
}

#[test]
fn missing_and_stray_cells_are_never_numbers() {
    let table = read("day,R\n1,NA\n2,\n3,#DIV/0!\n4,n/a\n5,90\n").unwrap();
    assert_eq!(
        numbers(&table, "R")
            .iter()
            .filter(|radius| radius.is_nan())
            .count(),
        4
    );
    let stray = "day,R\n1,lost\n2,85\n3,-999\n4,90\n";
    let table = read(stray).unwrap();
    assert_says(&table.warnings()[0], &["\"lost\" at line 2", "`missing`"]);
    assert_says(table.numbers("R").unwrap_err(), &["row 1", "lost"]);
    let table = read_with(stray, ReadOptions::new().missing("lost").missing("-999"));
    assert_eq!(
        table.column("R").unwrap().distinct(),
        [85.into(), 90.into()]
    );
    let labels = read_with(
        "line,id,R\n983b,007,1\n793b,010,2\n",
        ReadOptions::new().text("id"),
    );
    assert_eq!(
        read("who,R\nZoe\u{308},1\n").unwrap(),
        read("who,R\nZoë,1\n").unwrap()
    );
    assert_eq!(
        read("when,R\nDay\u{a0}3,1\n").unwrap(),
        read("when,R\nDay 3,1\n").unwrap()
    );
    let first = labels.row(0).unwrap();
    assert_eq!(
        [first.get("line").unwrap(), first.get("id").unwrap()],
        [Value::from("983b"), "007".into()]
    );
    assert_says(
        &read("a,R\ndrug,1\nDrug,2\n").unwrap().warnings()[0],
        &["\"Drug\" and \"drug\""],
    );
}

#[test]
fn ambiguity_names_the_cell_and_the_option() {
    let grouped = "day\tvolume\n1\t950\n2\t1,234\n";
    assert_says(
        read(grouped).unwrap_err(),
        &["\"1,234\" at line 3", "`decimal`"],
    );
    for (mark, value) in [(Decimal::Point, 1234.0), (Decimal::Comma, 1.234)] {
        assert_eq!(
            numbers(
                &read_with(grouped, ReadOptions::new().decimal(mark)),
                "volume"
            ),
            [950.0, value]
        );
    }
    assert_says(
        read("day;volume\n1;950\n2;1.234\n").unwrap_err(),
        &["`decimal`"],
    );
    let dated = "date,R\n01/02/2024,80\n01/03/2024,90\n";
    assert_says(read(dated).unwrap_err(), &["line 2", "`dates`"]);
    for (order, days) in [(DateOrder::DayFirst, 29.0), (DateOrder::MonthFirst, 1.0)] {
        let table = read_with(dated, ReadOptions::new().dates(order));
        assert_eq!(
            table.elapsed("date", TimeUnit::Days, None).unwrap()[1],
            days
        );
    }
    let two = "day,R\n1,80\n2,90\n\nday,area\n1,5\n2,6\n";
    assert_says(read(two).unwrap_err(), &["line 1", "line 5", "`header`"]);
    assert_eq!(
        numbers(&read_with(two, ReadOptions::new().header(5)), "area"),
        [5.0, 6.0]
    );
    assert_eq!(
        numbers(&read_with(two, ReadOptions::new().last_line(3)), "R"),
        [80.0, 90.0]
    );
}

#[test]
fn damage_is_refused() {
    assert_says(
        read("day,R\n1,80,5\n2,90\n").unwrap_err(),
        &["line 2 has 3 cells"],
    );
    assert_says(
        read("day,note\n1,\"open\n2,x\n3,y\n").unwrap_err(),
        &["line 2", "never closed"],
    );
    assert_says(read("").unwrap_err(), &["empty"]);
    assert_says(
        read(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR").unwrap_err(),
        &["not text"],
    );
    assert_says(read(b"PK\x03\x04 and no more").unwrap_err(), &["damaged"]);
    assert_says(read("1,".repeat(20_000)).unwrap_err(), &["limit"]);
    assert_says(
        Table::read("no such file.csv").unwrap_err(),
        &["no such file.csv"],
    );
}

#[test]
fn dates_and_durations_give_the_time_between_them() {
    let pairs = [
        ["2024-02-28", "2024-03-01"],
        ["28/02/2024", "01/03/2024"],
        ["2/28/2024", "3/1/2024"],
        ["01.03.2024", "03.03.2024"],
        ["28 Feb 2024", "1-Mar-24"],
        ["\"February 28, 2024\"", "\"March 1, 2024\""],
        ["2024-02-28 12:30 AM", "2024-03-01 00:30:00"],
        ["2024-02-28T10:00:00Z", "2024-03-01T15:30:00+05:30"],
        ["2024-02-28T10:00-0400", "2024-03-01T09:00-05:00"],
        ["0:00:00", "48:00:00"],
    ];
    for [first, second] in pairs {
        let table = read(format!("when,R\n{first},80\n{second},90\n")).unwrap();
        assert_eq!(
            table
                .elapsed("when", TimeUnit::Hours, None)
                .unwrap()
                .to_vec(),
            [0.0, 48.0],
            "{first}"
        );
    }
    let mixed = read("when,R\n2024-03-01T10:00Z,1\n2024-03-02T10:00,2\n").unwrap();
    assert_says(
        mixed.elapsed("when", TimeUnit::Days, None).unwrap_err(),
        &["row 2", "time zone"],
    );
}

#[test]
fn scrambled_files_give_a_table_or_a_message() {
    let pieces = [
        ",", ";", "\t", " ", "\n", "\n", "\"", "1", "2,5", "1.234", "µm", "(", ")", "-", "#", "NA",
        "day", ":", "é", "e", "{", "[", "]", "01/02/03", "//",
    ];
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..5000 {
        let text: String = (0..random.usize(0..30))
            .map(|_| pieces[random.usize(..pieces.len())])
            .collect();
        match read(&text) {
            Ok(table) => assert!(table.len() <= text.lines().count(), "{text:?}"),
            Err(error) => assert!(!error.to_string().is_empty()),
        }
    }
}

#[test]
fn extreme_numbers_and_times_give_a_table_or_a_message() {
    #[rustfmt::skip]
    let pieces = [
        "0", "12", "31", "127", "255", "9999", "32767", "4294967295", "99999999999999999999", "1e308",
        "-", "-", ":", ":", "/", ".", " ", "+", "Z", " PM", "h", "Day ", "2024-03-01", "9999-12-31T23:59",
    ];
    let mut random = fastrand::Rng::with_seed(4);
    for _ in 0..3000 {
        let mut cell = || -> String {
            (0..random.usize(1..7))
                .map(|_| pieces[random.usize(..pieces.len())])
                .collect()
        };
        let text = format!("when,R\n{},1\n{},2\n", cell(), cell());
        match read(&text).and_then(|table| table.elapsed("when", TimeUnit::Days, None)) {
            Ok(days) => assert!(days.len() <= 2, "{text:?}"),
            Err(error) => assert!(!error.to_string().is_empty()),
        }
    }
    let last = ReadOptions::new().last_line(usize::MAX);
    assert_eq!(read_with(CLEAN, last), read(CLEAN).unwrap());
}
