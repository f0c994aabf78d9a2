//! The ready-made figures of runs and states.

use auxo::model::{Expr, Settings, Tissue};
use auxo::solver::{Field, Run};

use crate::text_of;

fn run() -> Run {
    let options = Settings::new()
        .set("R0", 1.3)
        .set("K", 2)
        .set("beta", 0.3)
        .set("L", 0.3)
        .set("gamma", 0.2 * Expr::named("c") - 0.1);
    Tissue::spheroid(options)
        .unwrap()
        .at(50.0, Settings::new().set("beta", 10))
        .unwrap()
        .simulate(100.0)
        .unwrap()
}

#[test]
fn a_run_marks_its_changes_on_labelled_axes() {
    let text = text_of(&run().plot().to_svg()).replace('\u{a0}', " ");
    for words in ["time t", "radius R", "β = 10"] {
        assert!(text.contains(words), "{words} is not in {text}");
    }
}

#[test]
fn every_field_draws_in_every_way_and_stays_small() {
    let run = run();
    for &field in Field::ALL {
        for figure in [
            run.last().plot(&[field]),
            run.last().section(field),
            run.spacetime(field),
        ] {
            let svg = figure.unwrap().to_svg();
            assert!(
                svg.len() < 150_000 && !text_of(&svg).is_empty(),
                "{field}: {} bytes",
                svg.len()
            );
        }
    }
}
