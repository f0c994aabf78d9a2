//! The cost of fields that are solved for.

use auxo::script::Session;

use super::{
    BASELINE_ROUNDS, Outcome, TUMOUR, baseline_with, in_a_child, number, scripted, side_by_side,
};

const SATURATING: &str = "spheroid(#{ R0: 1.3, K: 4, beta: 0.3, gamma: |n| 0.2 * n - 0.1,
    species: #{ n: #{ D: 0.09, reaction: |n| -0.6 * n / (0.2 + n) } } })";
const GREENSPAN: &str = "spheroid(#{ R0: 50, K: inf, beta: 1,
    species: #{ n: #{ D: 1, reaction: |n| if n > 0 { -6 / 150 ^ 2 } else { 0 } } },
    gamma: |n| if n > 0.36 { 1 } else if n > 0 { 0 } else { -1 } })";
/// R(20), from the closed form.
const GREENSPAN_RADIUS: f64 = 318.126_692_92;

pub fn against_their_baseline() -> Outcome<()> {
    let turning_over = format!("{TUMOUR}.copy(#{{ turnover: 1 }})");
    for (name, tissue, end, repeats, exact) in [
        ("saturating uptake", SATURATING, 500, 150, None),
        ("a turnover of 1", &turning_over, 500, 75, None),
        ("Greenspan", GREENSPAN, 20, 5, Some(GREENSPAN_RADIUS)),
    ] {
        let mut session = Session::new();
        let run = |options: &str| format!("{tissue}.simulate({end}, #{{ {options} }})");
        let mut radius = |options: &str| number(&mut session, &format!("{}.last.R", run(options)));
        let exact = exact.map_or_else(|| radius("tol: 1e-10"), Ok)?;
        let error = (radius("")? / exact - 1.0).abs();
        let (theirs, ours) = side_by_side(
            BASELINE_ROUNDS,
            || baseline_with(&["--species"]),
            || scripted(&mut session, &run(""), repeats),
        )?;
        println!(
            "{name}: script {:.2} ms (error {error:.0e}), baseline with a species {:.2} ms: {}",
            1e3 * ours,
            1e3 * theirs,
            match ours < theirs {
                true => format!("{:.1} times faster", theirs / ours),
                false => format!("{:.1} baseline runs", ours / theirs),
            }
        );
    }
    Ok(())
}

/// A chain in which each species is made from the one before, and all of them affect growth.
fn chain(count: usize) -> String {
    let names: Vec<String> = (0..count).map(|place| format!("n{place}")).collect();
    let made = names.windows(2).map(|pair| {
        let [from, own] = [&pair[0], &pair[1]];
        format!(", {own}: #{{ D: 0.09, reaction: |{from}, {own}| 0.2 * {from} - {own} }}")
    });
    format!(
        "spheroid(#{{ R0: 1.3, K: 4, beta: 0.3, gamma: |{}| 0.2 * ({}) / {count} - 0.1,
            species: #{{ n0: #{{ D: 0.09, reaction: |n0| -n0 }}{} }} }}).simulate(500)",
        names.join(", "),
        names.join(" + "),
        made.collect::<String>()
    )
}

pub fn one_to_ten() -> Outcome<()> {
    const KEPT: usize = 100;
    let idle = in_a_child(1, "1")?.1;
    for count in [1, 2, 5, 10] {
        let script = format!(
            "let runs = []; for i in 0..{KEPT} {{ runs.push({}); }}",
            chain(count)
        );
        let (seconds, megabytes) = in_a_child(1, &script)?;
        println!(
            "{count} species: {:.1} ms and {:.2} MB for each run",
            1e3 * seconds / KEPT as f64,
            (megabytes - idle) / KEPT as f64
        );
    }
    Ok(())
}
