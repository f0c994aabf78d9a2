//! Working with tables, and saving them.

use auxo::table::{Column, Table, Value};

use crate::tissues::{assert_near, assert_says, tumour, uniform};

fn wells() -> Table {
    Table::new([
        Column::new("well", ["B", "A", "C", "A"]),
        Column::new("R", [2.0, f64::NAN, 3.5, 1.0]).with_unit(Some("µm")),
    ])
    .unwrap()
}

fn labels(table: &Table) -> String {
    table
        .column("well")
        .unwrap()
        .values()
        .map(|well| well.to_string())
        .collect()
}

#[test]
fn filtering_and_sorting_move_whole_rows() {
    let table = wells();
    assert_eq!(
        labels(&table.filter(|row| row.get("R").unwrap().as_number() > Some(1.5))),
        "BC"
    );
    assert_eq!(labels(&table.sort(&["R"]).unwrap()), "ABCA");
    assert_eq!(labels(&table.sort_descending(&["R"]).unwrap()), "CBAA");
    assert_eq!(
        table.sort(&["well", "R"]).unwrap().numbers("R").unwrap()[0],
        1.0
    );
    assert_says(
        table.with_column(Column::new("day", [1])).unwrap_err(),
        &["`day` has 1 rows"],
    );
}

#[test]
fn melting_makes_a_row_of_each_cell() {
    let wide = Table::new([
        Column::new("day", [1, 2]),
        Column::new("0", [80, 90]),
        Column::new("500", [70, 75]),
    ])
    .unwrap();
    assert_eq!(
        wide.melt(&["day"], "load", "R").unwrap().to_csv(),
        "day,load,R\n1,0,80\n2,0,90\n1,500,70\n2,500,75\n"
    );
}

#[test]
fn printing_aligns_and_shortens() {
    assert_eq!(
        wells().to_string(),
        "well  R (µm)\nB          2\nA         NA\nC        3.5\nA          1"
    );
    let long = Table::new([Column::new("n", 0..1000)]).unwrap();
    assert_says(&long, &["…", "999", "(1000 rows, 1 column)"]);
    assert_eq!(long.in_full().to_string().lines().count(), 1001);
}

#[test]
fn text_stays_text_in_html_and_spreadsheets() {
    let table = Table::new([
        Column::new("=head", ["=1+1", "@SUM(A1)", "-2+3", "x;=1", "<b>"]),
        Column::new("n", [-1; 5]),
    ])
    .unwrap();
    assert_eq!(
        table.to_csv(),
        "\"'=head\",n\n\"'=1+1\",-1\n\"'@SUM(A1)\",-1\n\"'-2+3\",-1\n\"x;=1\",-1\n<b>,-1\n"
    );
    assert!(table.to_html().contains("&lt;b&gt;") && !table.to_html().contains("<b>"));
}

#[test]
fn saved_tables_read_back_exactly() {
    let folder = tempfile::tempdir().unwrap();
    let mut random = fastrand::Rng::with_seed(2);
    let texts = ["=A1", "'=A1", "a, \"b\"", "two\nlines", "β; γ", "", "plain"];
    let odd = [
        f64::NAN,
        f64::INFINITY,
        f64::NEG_INFINITY,
        0.0,
        1.234,
        5e-324,
    ];
    for _ in 0..30 {
        let mut cells = |cell: &dyn Fn(&mut fastrand::Rng) -> Value| {
            (0..8).map(|_| cell(&mut random)).collect::<Vec<_>>()
        };
        let table = Table::new([
            Column::new(
                "x",
                cells(&|random| ((random.f64() - 0.5) * 10_f64.powi(random.i32(-20..20))).into()),
            )
            .with_unit(Some("µm")),
            Column::new(
                "note",
                cells(&|random| texts[random.usize(..texts.len())].into()),
            ),
            Column::new(
                "odd",
                cells(&|random| odd[random.usize(..odd.len())].into()),
            ),
        ])
        .unwrap();
        for name in ["t.csv", "t.tsv", "t.JSON"] {
            let path = table.save(folder.path().join(name)).unwrap();
            assert_eq!(Table::read(path).unwrap(), table, "{name}");
        }
    }
    assert_says(
        wells().save(folder.path().join("t.txt")).unwrap_err(),
        &[".csv, .tsv or .json"],
    );
}

#[test]
fn runs_and_states_become_tables() {
    let run = uniform(2.0, 0.3).simulate(10.0).unwrap();
    assert_eq!(run.table().numbers("R").unwrap(), run.radius());
    assert_near(
        run.table_at(&[5.0]).unwrap().numbers("R").unwrap()[0],
        2.0 * 0.5_f64.exp(),
        1e-6,
    );
    let state = run.last().table().unwrap();
    assert!(state.column("c").is_err() && state.column("R").is_err());
    let last = tumour().simulate(5.0).unwrap().last();
    assert_near(
        last.table_at(&[last.radius()])
            .unwrap()
            .numbers("c")
            .unwrap()[0],
        1.0,
        1e-9,
    );
}
