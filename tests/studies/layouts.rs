//! Tables as laboratories lay them out. The data are synthetic, and `|` ends a line.

use auxo::table::{ReadOptions, Table, TableError, TimeUnit, Value};

use crate::tissues::assert_says;

pub fn try_with(lines: &str, options: ReadOptions) -> Result<Table, TableError> {
    Table::from_bytes(lines.replace('|', "\n").as_bytes(), &options)
}

pub fn read(lines: &str) -> Table {
    try_with(lines, ReadOptions::new()).unwrap_or_else(|error| panic!("{lines}: {error}"))
}

pub fn lines(table: &Table) -> String {
    let columns = table.columns().iter();
    let headings: Vec<String> = columns.clone().map(|column| column.heading()).collect();
    let cells = |row| {
        columns
            .clone()
            .map(|it| it.value(row).to_string())
            .collect()
    };
    let rows = [headings].into_iter().chain((0..table.len()).map(cells));
    rows.map(|row| row.join(",")).collect::<Vec<_>>().join("|")
}

#[track_caller]
fn assert_reads(written: &str, expected: &str) {
    let table = read(written);
    assert_eq!(lines(&table), expected, "{written}");
    assert!(
        table.warnings().is_empty(),
        "{written}: {:?}",
        table.warnings()
    );
}

#[track_caller]
fn assert_warns(written: &str, expected: &str, words: &[&str]) {
    let table = read(written);
    assert_eq!(lines(&table), expected, "{written}");
    assert_says(table.warnings().join("\n"), words);
}

#[test]
fn numbers_across_the_top_are_headings() {
    let body = "S1,100,150,210|S2,104,155,220";
    for (written, headings) in [
        ("Spheroid,0,3,7", "Spheroid,0,3,7"),
        ("Sphäroid,1,4,7", "Sphäroid,1,4,7"),
        ("Growth in March||Well,100,10,1", "Well,100,10,1"),
        ("Instrument,Imager|Interval,6|Mouse,0,3,7", "Mouse,0,3,7"),
        (",Days after seeding,,|Mouse,0,3,7", "Mouse,0,3,7"),
        ("Mouse,Day,,|,0,3,7", "Mouse,0,3,7"),
        ("Volume,by caliper,weekly,||Mouse,0,3,7", "Mouse,0,3,7"),
        ("Growth|,0,3,7", "column_1,0,3,7"),
        ("x,0 h,24 h,72 h", "x,0 h,24 h,72 h"),
        (
            "x,01/03/2024,04/03/2024,15/03/2024",
            "x,2024-03-01,2024-03-04,2024-03-15",
        ),
    ] {
        assert_reads(&format!("{written}|{body}"), &format!("{headings}|{body}"));
    }
    let stray = "Spheroid,0,3,7|S1,100,lost,210|S2,dead,dead,dead|S3,101,150,200|S4,99,149,205";
    assert_warns(stray, stray, &["\"lost\" at line 2"]);
}

#[test]
fn numbers_that_may_be_either_are_pointed_out() {
    assert_reads(
        "S1,100,150|S2,104,155",
        "column_1,column_2,column_3|S1,100,150|S2,104,155",
    );
    let doubtful = "a,100,150|b,104,155";
    assert_warns(
        doubtful,
        "column_1,column_2,column_3|a,100,150|b,104,155",
        &["line 1", "for data", "header: 1"],
    );
    assert!(
        try_with(doubtful, ReadOptions::new().header(0))
            .unwrap()
            .warnings()
            .is_empty()
    );
    let titled = "Operator,Ann,Monday|Mouse,0,3|m1,100,150|m2,104,155";
    assert_warns(titled, titled, &["line 2", "read as data"]);
    let gap = "day,500,area|,195,74142|3,80,30263";
    assert_reads(gap, gap);
    let counted = "A,B,Day|2,1,|100,101,0|150,151,3";
    assert_warns(counted, counted, &["line 2", "header: [1, 2]"]);
    let likely = "Linie,0,3,7|a,1,2.5,6|b,1,2.4,5";
    assert_warns(likely, likely, &["for headings", "header: 0"]);
}

#[test]
fn groups_name_their_replicates() {
    let body = "0,100,101,99,98|3,150,151,120,121";
    for written in [
        "Day,Control,,Drug,",
        "Day,Control,,Drug,|,1,2,1,2",
        "Day,,Control,,Drug|,1,2,1,2",
        "Day,Control,,Drug,|,1.0,2.0,1.0,2.0",
        "Day,Control,Control,Drug,Drug|,1,2,1,2",
        "Day,Control,,Drug,|Replicate,1,2,1,2",
        "Group,Control,Control,Drug,Drug|Day,1,2,1,2",
        ",Control,,Drug,|Day,1,2,1,2",
    ] {
        assert_reads(
            &format!("{written}|{body}"),
            &format!("Day,Control 1,Control 2,Drug 1,Drug 2|{body}"),
        );
    }
    for written in [
        "Time,Control (µm),,Drug (µm),|h,1,2,1,2",
        "Time,Control,,Drug,|h,µm,µm,µm,µm",
    ] {
        let headings = "Time (h),Control 1 (µm),Control 2 (µm),Drug 1 (µm),Drug 2 (µm)";
        assert_reads(&format!("{written}|{body}"), &format!("{headings}|{body}"));
    }
    assert_warns(
        &format!("Day,Control,Control,Drug,Drug|{body}"),
        &format!("Day,Control 1,Control 2,Drug 1,Drug 2|{body}"),
        &["`Control`", "replicates"],
    );
    assert_reads(
        "Mouse,Day 0,,Day 3,,Notes|,L,W,L,W,|m1,5,4,7,6,ok|m2,6,4,8,6,",
        "Mouse,Day 0 L,Day 0 W,Day 3 L,Day 3 W,Notes|m1,5,4,7,6,ok|m2,6,4,8,6,",
    );
    assert_reads(
        "Mouse,,Day 0,,Day 3,Notes|,L,W,L,W,|m1,5,4,7,6,ok|m2,6,4,8,6,",
        "Mouse,Day 0 L,Day 0 W,Day 3 L,Day 3 W,Notes|m1,5,4,7,6,ok|m2,6,4,8,6,",
    );
    let three = read(
        "Day,A,,,,B,,,|,ctrl,,drug,,ctrl,,drug,|,1,2,1,2,1,2,1,2|0,1,2,3,4,5,6,7,8|3,11,12,13,14,15,16,17,18",
    );
    assert_eq!(three.numbers("B ctrl 2").unwrap().to_vec(), [6.0, 16.0]);
}

#[test]
fn a_word_among_the_data_does_not_outscore_headings_with_gaps() {
    for body in [
        "Baseline,100,101,99,98|3,150,151,120,121|7,210,211,140,141",
        "0,100,lost,99,98|3,150,151,120,121|7,210,211,140,141",
        "0,100,101,99,98|1,110,111,109,108|3,dead,dead,dead,dead|7,210,211,140,141",
    ] {
        assert_warns(
            &format!("Day,Control,,Drug,|{body}"),
            &format!("Day,Control 1,Control 2,Drug 1,Drug 2|{body}"),
            &["is not a number"],
        );
    }
}

#[test]
fn the_lines_of_the_headings_can_be_given() {
    let written = "Day,Control,,Drug,|,1,2,1,2|0,100,101,99,98|3,150,151,120,121";
    assert_eq!(
        try_with(written, ReadOptions::new().header_lines(1, 2)).unwrap(),
        read(written)
    );
    let one = try_with(written, ReadOptions::new().header(1)).unwrap();
    assert_eq!(one.len(), 3);
    assert_says(&one.warnings()[0], &["line 2", "header: [1, 2]"]);
    assert_says(
        try_with(written, ReadOptions::new().header_lines(3, 1)).unwrap_err(),
        &["from 3 to 1"],
    );
}

#[test]
fn a_column_answers_to_its_old_name() {
    for (written, old, new) in [
        (
            "Day,Control,,Drug,|0,1,2,3,4|3,5,6,7,8",
            "column_3",
            "Control 2",
        ),
        (
            "Day,Control,,Drug (µm),|0,1,2,3,4|3,5,6,7,8",
            "drug_um",
            "Drug 1",
        ),
        ("Spheroid,0.0,3.0|S1,100,150|S2,104,155", "3", "3.0"),
        ("Day,A,A,B,B|0,1,2,3,4|3,5,6,7,8", "B_5", "B 2"),
        ("Spheroid,0,3|S1,100,150|S2,104,155", "column_3", "3"),
        (
            "id,1/3/2024,15/3/2024|1,100,150|2,104,155",
            "15/3/2024",
            "2024-03-15",
        ),
        (
            "Mouse,Day 0,,Day 3,|,L,W,L,W|m1,5,4,7,6|m2,6,4,8,6",
            "column_1",
            "Mouse",
        ),
    ] {
        let table = read(written).head(1);
        assert_eq!(table.column(old).unwrap().name(), new, "{written}");
    }
    let shared = read("Day,A,,B,|,x,y,x,y|0,1,2,3,4|3,5,6,7,8");
    assert_says(shared.column("x").unwrap_err(), &["no column"]);
}

#[test]
fn summary_rows_are_left_out_wherever_they_stand() {
    let wells = "group,well,R|c,A1,100|c,A2,110|d,B1,80";
    for written in [
        "group,well,R|c,A1,100|c,A2,110|c,Mean,105|c,SD,7|d,B1,80|d,Mean,80",
        "group,well,R|Average,,97|Std. Dev.,,15|n,,3|c,A1,100|c,A2,110|d,B1,80",
        "group,well,R|c,A1,100|c,A2,110|c,SEM,5|d,B1,80",
        "group,well,R|c,A1,100|c,A2,110|Control mean,,105|Control SD,,7|d,B1,80",
        "group,well,R|c,A1,100|c,A2,110|d,B1,80||Mean ± SD,,97 ± 15",
    ] {
        assert_warns(written, wells, &["summary row", "summaries: true"]);
    }
    assert_warns(
        "Day,A,,B,|0,1,2,3,4|3,5,6,7,8|Mean,3,4,5,6|SD,3,3,3,3",
        "Day,A 1,A 2,B 1,B 2|0,1,2,3,4|3,5,6,7,8",
        &["\"Mean\", \"SD\"", "line 4"],
    );
    assert_warns(
        "line,R|SUM 149,1|SUM 159,3|Mean,2",
        "line,R|SUM 149,1|SUM 159,3",
        &["1 summary row"],
    );
    let imagej =
        " ,Label,Area|1,a.tif,1000|2,b.tif,1400|3,Mean,1200|4,SD,283|5,Min,1000|6,Max,1400";
    assert_eq!(read(imagej).len(), 2);
    assert_eq!(
        try_with(imagej, ReadOptions::new().summaries(true))
            .unwrap()
            .len(),
        6
    );
}

#[test]
fn labels_that_only_resemble_summaries_are_data() {
    for written in [
        "rat,strain,R|1,SD,100|2,Wistar,110|3,SD,120",
        "mouse,R|Tom,100|Max,110|Ann,120",
        "image,R|AVG_a.tif,100|b.tif,110",
        "stat,R|mean,100|sd,10|n,3",
        "well,metric,value|A1,Area,100|A1,Mean,10",
        "well,R,quality|A1,100,good|A2,110,average",
    ] {
        assert_reads(written, written);
    }
}

#[test]
fn labels_that_look_like_numbers_stay_apart() {
    for written in [
        "Spheroid,R|1.1,100|1.10,102",
        "id,R|1.9,100|1.10,102",
        "well,R|1E3,1|10E2,2",
    ] {
        assert_warns(written, written, &["line 3", "kept as text"]);
    }
    assert_warns(
        "x,R|1.1,100|1.10,102",
        "x,R|1.1,100|1.1,102",
        &["\"1.10\"", "`text`"],
    );
    assert_reads("id,R|1,1.50|1.0,2.25", "id,R|1,1.5|1,2.25");
    let melted = read("Day,1.1,1.10|0,100,101|3,150,151")
        .melt(&["Day"], "id", "R")
        .unwrap();
    assert_eq!(melted.column("id").unwrap().distinct().len(), 2);
}

#[test]
fn groups_that_are_not_in_every_row_are_pointed_out() {
    let once = "Group,Day,R|c,0,100|,3,150|d,0,100|,3,120";
    assert_warns(once, once, &["`Group`", "fill_down"]);
    let filled = try_with(once, ReadOptions::new().fill_down("group")).unwrap();
    assert_eq!(
        lines(&filled),
        "Group,Day,R|c,0,100|c,3,150|d,0,100|d,3,120"
    );
    assert!(filled.warnings().is_empty());
    assert_eq!(read(once).fill_down(&["Group"]).unwrap(), filled);
    let sections = "well,R|Control,|A1,100|Drug,|B1,99";
    assert_warns(sections, sections, &["line 2", "group"]);
}

#[test]
fn plate_grids_become_a_row_for_each_well() {
    let long = "plate,well,value|Day 0,A1,1|Day 0,A2,2|Day 0,B1,3|Day 0,B2,4|Day 3,A1,5|Day 3,A2,6|Day 3,B2,8";
    for written in [
        "Day 0|,1,2|A,1,2|B,3,4||Day 3|,1,2|A,5,6|B,,8",
        "Day 0,1,2|A,1,2|B,3,4|Day 3,1,2|A,5,6|B,,8",
        "Day 0|,1,2|A,1,2|B,3,4|Day 3|A,5,6|B,,8",
        "Day 0|First read|,1.0,2.0|A,1,2|B,3,4|Day 3|,1.0,2.0|A,5,6|B,,8",
        "Day 0,,,,Day 3,,|,1,2,,,1,2|A,1,2,,A,5,6|B,3,4,,B,,8",
        "Reader|Day,0|Temp,37.1|<>,1,2|A,1,2|B,3,4|Day,3|Temp,37|<>,1,2|A,5,6|B,,8",
    ] {
        assert_warns(written, long, &["2 plate grids", "plate: "]);
        let named = try_with(written, ReadOptions::new().plate("value")).unwrap();
        assert_eq!((lines(&named), named.warnings().len()), (long.into(), 0));
    }
    for table in [
        "Row,1,2|A,1,2|B,3,4",
        "Day,Row,1,2|0,A,1,2|0,B,3,4|3,A,5,6|3,B,7,8",
    ] {
        assert_reads(table, table);
    }
    let layers = "drug,2,3|B,none,taxol|C,none,taxol||dose,2,3|B,0,5|C,0,10|Mean,0,7.5";
    let map = try_with(layers, ReadOptions::new().plate("drug").plate("dose")).unwrap();
    assert_eq!(
        lines(&map),
        "well,drug,dose|B2,none,0|B3,taxol,5|C2,none,0|C3,taxol,10"
    );
    assert_says(&map.warnings()[0], &["left out", "line 8"]);
    let three = ReadOptions::new().plate("a").plate("b").plate("c");
    assert_says(
        try_with(layers, three).unwrap_err(),
        &["3 names", "2 grids"],
    );
    assert_says(
        try_with("day,R|1,80", ReadOptions::new().plate("R")).unwrap_err(),
        &["no grid"],
    );
}

#[test]
fn words_in_the_first_rows_are_data() {
    for written in [
        "well,drug,dose|A1,DMSO,vehicle|A2,DMSO,vehicle|A3,DMSO,vehicle|B1,taxol,1|B2,taxol,10",
        "dose,well|vehicle,A1|1,A2|10,A3",
        "drug,dose|DMSO,vehicle|taxol,1|taxol,10",
        "group,dose|control group,vehicle|taxol,1|taxol,10",
        "Stoff,Dosis|DMSO,keine|Taxol,1|Taxol,10",
        "well,x1,x2|A1,lost,dead|A2,1,2|A3,3,4",
        "well,day,R|A1,before,lost|A1,1,80|A1,2,90",
        "day,R|0,lost|1,80|2,90",
        "dose|vehicle|1|10",
        "day,R|baseline,lost|1,80|2,90",
        "dose,R,note|untreated,lost,|1,80,ok|2,90,ok",
        "a,b|x,none|y,none|z,5",
        "name,note|Ann,x|Bob,y|Cy,z|Di,5",
    ] {
        for separator in [",", ";", "\t"] {
            assert_eq!(lines(&read(&written.replace(',', separator))), written);
        }
        assert_eq!(lines(&read(&written.replace('|', "||"))), written);
    }
    assert_reads(
        ",group,note|a,ctl,x|b,drug,y",
        "column_1,group,note|a,ctl,x|b,drug,y",
    );
}

#[test]
fn no_row_as_wide_as_the_table_is_dropped_in_silence() {
    for written in [
        "mouse,group,note|#1,ctl,a|#2,drug,b",
        "mouse,group|m1,ctl|# 2,drug|#x,drug",
        "mouse|#1|#2",
        "colour,R|#ff0000,|#00ff00,2|#0000ff,3",
    ] {
        assert_reads(written, written);
    }
    let kept = "day,R|1,80|3,95";
    assert_reads("day,R|1,80|# moved|3,95", kept);
    assert_warns("day,R|1,80|#2,999|3,95", kept, &["line 3", "#2"]);
    for above in ["Operator,Ann|", "Operator,Ann||", "Interval,6|"] {
        assert_warns(&format!("{above}{kept}"), kept, &["line 1", "header: "]);
    }
    for table in ["Linie,Flaeche|HCT,1|MCF,2", "day|1|2"] {
        for above in ["Instrument,Imager|Operator,Ann|", "Growth in March|"] {
            assert_eq!(lines(&read(&format!("{above}{table}"))), table);
        }
    }
    let doubtful = read("day,R|erster,verloren|1,80|2,90");
    assert_says(&doubtful.warnings()[0], &["line 2", "header: 1"]);
}

#[test]
fn a_comma_in_a_label_leaves_other_numbers_alone() {
    for (written, first) in [
        ("wells,R|\"1,2\",1.234|\"3,4\",2.345", Value::from("1,2")),
        ("wells\tR|1,2\t1.234|3,4\t2.345", "1,2".into()),
        (
            "\"wells\",\"R\"|\"1,2\",\"1.234\"|\"3,4\",\"2.345\"",
            "1,2".into(),
        ),
        ("pair,R|\"1,2\",1.234|\"3,4\",2.345", 1.2.into()),
    ] {
        let table = read(written);
        assert_eq!(table.numbers("R").unwrap().to_vec(), [1.234, 2.345]);
        assert_eq!(table.columns()[0].value(0), first);
        assert_says(&table.warnings()[0], &["\"1,2\" at line 2", "`decimal`"]);
    }
    assert_warns(
        "x;V|1,5;1.234|2,5;950",
        "x,V|1.5,1234|2.5,950",
        &["\"1.234\"", "`decimal`"],
    );
}

#[test]
fn a_time_above_each_plate_names_it() {
    let grids = |titles: [&str; 2]| {
        titles
            .map(|title| format!("{title}|,1,2,3|A,1,2,3|B,4,5,6"))
            .join("|")
    };
    for titles in [
        [
            "Time Stamp:,03/14/2025 09:00:00 AM,Elapsed:,0",
            "Time Stamp:,03/15/2025 09:00:00 AM,Elapsed:,24",
        ],
        [
            "Stamp:,03/01/2025 09:00,Elapsed:,0,hours",
            "Stamp:,03/02/2025 09:00,Elapsed:,24,hours",
        ],
        ["Read at: 2025-03-01 09:00", "Read at: 2025-03-02 09:00"],
        ["Date,2025-03-01|Time,9:00", "Date,2025-03-02|Time,9:00"],
        ["Date: 2025-03-01|Time: 9:00", "Date: 2025-03-02|Time: 9:00"],
        ["Time [s],0,Temp,37.1", "Time [s],86400,Temp,37"],
        ["Time,0:00:00,Temp,37.1", "Time,24:00:00,Temp,37"],
    ] {
        let table = try_with(&grids(titles), ReadOptions::new().plate("area")).unwrap();
        let hours = table.elapsed("plate", TimeUnit::Hours, None).unwrap();
        assert_eq!(hours.to_vec(), [[0.0; 6], [24.0; 6]].concat(), "{titles:?}");
        assert_eq!(table.warnings(), [""; 0]);
    }
}

#[test]
fn several_measures_may_stand_under_each_letter() {
    let named = |written: &str, names: &[&str]| {
        try_with(
            written,
            names
                .iter()
                .fold(ReadOptions::new(), |all, name| all.plate(name)),
        )
    };
    let labelled = ",1,2|A,1,2,Count|,410,395,Area|B,1,3,Count|,301,,Area";
    for written in [
        labelled,
        ",1,2|A,1,2|,410,395|B,1,3|,301,",
        ",1,2|A,1,2|A,410,395|B,1,3|B,301,",
        ",1,2|A,1,2|,410,395||B,1,3|,301,",
    ] {
        let table = named(written, &["count", "area"]).unwrap();
        assert_eq!(
            lines(&table),
            "well,count,area|A1,1,410|A2,2,395|B1,1,301|B2,3,"
        );
        assert_eq!(table.warnings(), [""; 0]);
    }
    let area = named(labelled, &["area"]).unwrap();
    assert_eq!(lines(&area), "well,area|A1,410|A2,395|B1,301");
    let swapped = named(labelled, &["area", "count"]).unwrap();
    assert_eq!(lines(&swapped.head(1)), "well,area,count|A1,410,1");
    assert_says(
        &named(labelled, &["x"]).unwrap().warnings()[0],
        &["only the first", "2 rows"],
    );
    for names in [&["a", "b", "c"][..], &["area", "n"]] {
        assert_says(named(labelled, names).unwrap_err(), &["2 rows", "`plate`"]);
    }
    let timed = named(
        &format!("Day 0|{labelled}|Day 3|{labelled}"),
        &["count", "area"],
    )
    .unwrap();
    assert_eq!(
        lines(&timed.tail(2)),
        "plate,well,count,area|Day 3,B1,1,301|Day 3,B2,3,"
    );
}

#[test]
fn scrambled_layouts_give_a_table_or_a_message() {
    let cells = [
        "", "", "", "1", "2", "3", "100", "1.10", "A", "B", "Day", "Mean", "SD", "µm", "h", "NA",
        "Day 3", "1/2/2024", "(", "# x",
    ];
    let mut random = fastrand::Rng::with_seed(3);
    for _ in 0..5000 {
        let width = random.usize(1..6);
        let mut line = |_| {
            let row = (0..width).map(|_| cells[random.usize(..cells.len())]);
            row.collect::<Vec<_>>().join(",")
        };
        let written = (0..6).map(&mut line).collect::<Vec<_>>().join("|");
        for options in [
            ReadOptions::new(),
            ReadOptions::new().plate("R"),
            ReadOptions::new().header_lines(1, 3),
        ] {
            match try_with(&written, options) {
                Ok(table) => assert!(table.len() <= 6 * width, "{written}"),
                Err(error) => assert!(!error.to_string().is_empty()),
            }
        }
    }
}
