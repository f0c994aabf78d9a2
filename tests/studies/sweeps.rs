//! Sweeps and their shards.

use std::sync::atomic::{AtomicUsize, Ordering};

use auxo::Monitor;
use auxo::model::Tissue;
use auxo::solver::SolveError;
use auxo::study::{Measurement, Sweep, Workers, join_shard_files, join_shards};

use crate::tissues::{assert_near, assert_says, tumour, uniform};

fn grid() -> Sweep {
    Sweep::new(&uniform(1.0, 0.0))
        .over("R0", [1.0, -1.0, 2.0])
        .over("gamma", [0.0, 0.3, 0.6])
}

fn size(tissue: &Tissue) -> Result<f64, SolveError> {
    Ok(tissue.simulate(10.0)?.last().radius())
}

#[test]
fn rows_are_in_order_and_a_failure_stops_nothing() {
    let table = grid().run(size).unwrap();
    assert_eq!(table.names(), ["R0", "gamma", "value", "error"]);
    assert_eq!(table.swept(), ["R0", "gamma"]);
    let values = table.numbers("value").unwrap();
    assert_near(values[1], 1_f64.exp(), 1e-6);
    assert_near(values[8], 2.0 * 2_f64.exp(), 1e-6);
    assert!(values[4].is_nan());
    assert_says(
        table.row(4).unwrap().get("error").unwrap(),
        &["`R0`", "positive"],
    );
    assert_says(
        &table.warnings()[0],
        &["3 of 9 points failed", "R0 = -1, gamma = 0"],
    );
}

#[test]
fn any_number_of_threads_gives_the_serial_result() {
    let (moduli, fluidities) = ([3.0, 10.0, 100.0], [0.5, 2.0]);
    let at = |modulus: f64, fluidity: f64| {
        let changes = auxo::model::Settings::new()
            .set("K", modulus)
            .set("beta", fluidity);
        tumour()
            .copy(changes)
            .unwrap()
            .equilibrium()
            .unwrap()
            .radius()
    };
    let serial: Vec<f64> = moduli
        .iter()
        .flat_map(|modulus| fluidities.map(|fluidity| at(*modulus, fluidity)))
        .collect();
    for threads in [1, 4] {
        let sweep = Sweep::new(&tumour())
            .over("K", moduli)
            .over("beta", fluidities);
        let table = sweep
            .workers(Workers::new().threads(threads))
            .run(Tissue::equilibrium)
            .unwrap();
        assert_eq!(table.numbers("R").unwrap().to_vec(), serial);
    }
}

#[test]
fn warnings_of_points_are_kept() {
    let doubtful = |tissue: &Tissue| {
        let warning = (tissue.start_radius() > 1.0).then(|| "inexact".to_owned());
        Ok::<_, String>(Measurement::from(1.0).with_warning(warning))
    };
    let table = grid().run(doubtful).unwrap();
    assert_eq!(
        table.row(8).unwrap().get("warning").unwrap(),
        "inexact".into()
    );
    assert_says(
        &table.warnings()[1],
        &["3 of 9 points gave a warning", "inexact"],
    );
}

#[test]
fn cancelling_leaves_the_other_points_undone() {
    let (monitor, done) = (Monitor::new(), AtomicUsize::new(0));
    let sweep = Sweep::new(&tumour()).over("K", (1..1000).map(f64::from));
    let outcome = sweep
        .workers(Workers::new().threads(2).monitor(monitor.clone()))
        .run(|_| {
            monitor.cancel();
            Ok::<_, String>(done.fetch_add(1, Ordering::Relaxed) as f64)
        });
    assert!(outcome.unwrap_err().is_interrupted());
    assert!(done.into_inner() <= 2);
}

#[test]
fn impossible_sweeps_are_refused_at_once() {
    let refusal = |sweep: Sweep| sweep.run(size).unwrap_err();
    let many = || (0..5000).map(f64::from);
    assert_says(
        refusal(grid().over("betta", [1.0])),
        &["did you mean `beta`"],
    );
    assert_says(refusal(grid().over("γ", [1.0])), &["twice"]);
    assert_says(refusal(grid().over("K", [])), &["no values"]);
    assert_says(
        refusal(grid().over("K", many()).over("mu", many())),
        &["too large"],
    );
    assert_says(refusal(grid().shard(0, 2)), &["count from 1"]);
}

#[test]
fn shards_join_to_the_whole_sweep() {
    let whole = grid().run(size).unwrap();
    for (count, name) in [
        (1, "s.csv"),
        (4, "s.json"),
        (9, "s.tsv"),
        (11, "s.csv"),
        (11, "s.json"),
    ] {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join(name);
        for index in 1..=count {
            grid()
                .shard(index, count)
                .run(size)
                .unwrap()
                .save(&path)
                .unwrap();
        }
        let joined = join_shard_files(&path).unwrap();
        assert_eq!(joined, whole, "{count} {name}");
        assert_eq!(joined.swept(), whole.swept());
    }
}

#[test]
fn shards_that_do_not_belong_together_are_refused() {
    let piece = |sweep: Sweep, index| sweep.shard(index, 3).run(size).unwrap();
    let [first, second, third] = [1, 2, 3].map(|index| piece(grid(), index));
    let refusal = |last: &auxo::table::Table| {
        join_shards(&[first.clone(), third.clone(), last.clone()]).unwrap_err()
    };
    assert_says(
        refusal(&second.head(0)),
        &["lacks 3 points", "shard 2 of 3"],
    );
    assert_says(refusal(&second.head(2)), &["lacks 1 point", "shard 2 of 3"]);
    assert_says(refusal(&third), &["3/3 is given twice"]);
    assert_says(
        refusal(&piece(grid().tag("mass"), 2)),
        &["not from one sweep"],
    );
    assert_says(refusal(&grid().run(size).unwrap()), &["not the shards"]);
}
