//! Whole figures of fixed, synthetic data, which owe nothing to the solver.

use auxo::plot::{Dash, Figure, Style};
use auxo::table::{Column, Table};

const DAYS: [f64; 4] = [0.0, 2.0, 4.0, 8.0];
const RADII: [f64; 4] = [100.0, 130.0, 170.0, 220.0];

fn growth() -> Figure {
    let model = Style::new().label("model").dash(Dash::Dashed);
    let line = Figure::new().line(&DAYS, &RADII, &model).unwrap();
    line.xlabel("time t (d)").ylabel("R_eq (µm)")
}

#[test]
fn a_line_with_error_bars() {
    let (errors, style) = ([5.0, 10.0, 10.0, 20.0], Style::new().label("data"));
    let figure = growth().error_bars(
        &DAYS,
        &[98.0, 135.0, 160.0, 225.0],
        &errors,
        &errors,
        &style,
    );
    insta::assert_snapshot!(figure.unwrap().title("Growth").to_svg());
}

#[test]
fn panels_with_a_log_axis() {
    let figure = Figure::panels(&[growth(), growth().logy().unwrap()], None);
    insta::assert_snapshot!(figure.unwrap().to_svg());
}

#[test]
fn means_of_groups() {
    let table = Table::new([
        Column::new("day", [0, 0, 3, 3, 0, 0, 3, 3]),
        Column::new("arm", ["a", "a", "a", "a", "b", "b", "b", "b"]),
        Column::new("R", [98, 102, 150, 160, 99, 103, 115, 125]),
    ]);
    let figure = table.unwrap().plot_means("day", "R", &["arm"]);
    insta::assert_snapshot!(figure.unwrap().to_svg());
}
