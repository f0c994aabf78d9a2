//! The figures in `docs/speed.md`. Run it through `benches/run`, which sets up the baseline.

#[path = "speed/fronts.rs"]
mod fronts;
#[path = "speed/shape.rs"]
mod shape;
#[path = "speed/species.rs"]
mod species;
#[path = "speed/wells.rs"]
mod wells;

use std::error::Error;
use std::process::Command;
use std::time::Instant;

use auxo::model::{Expr, Law, Settings, Tissue};
use auxo::script::Session;

type Outcome<T> = Result<T, Box<dyn Error>>;

const TUMOUR: &str = "spheroid(#{ R0: 1.3, K: 2, beta: 0.3, L: 0.3, gamma: |c| 0.2 * c - 0.1 })";
/// R(500), from a separate solver.
const CONVERGED: f64 = 1.608_891_315_4;
/// Each pair is measured in turn this many times, so that both meet the same state of the machine.
const ROUNDS: usize = 5;
/// The same beside the baseline. A shared machine flips between speeds, so each side needs many turns.
const BASELINE_ROUNDS: usize = 21;
/// The same for pairs that are quick, and how many runs each of their turns has.
const QUICK_ROUNDS: usize = 75;
const BATCH: usize = 20;

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The median time of `work`, in seconds.
fn timed<T>(repeats: usize, mut work: impl FnMut() -> Outcome<T>) -> Outcome<f64> {
    let once = |_| {
        let began = Instant::now();
        std::hint::black_box(work()?);
        Ok(began.elapsed().as_secs_f64())
    };
    Ok(median((0..repeats).map(once).collect::<Outcome<_>>()?))
}

fn side_by_side(
    rounds: usize,
    mut a: impl FnMut() -> Outcome<f64>,
    mut b: impl FnMut() -> Outcome<f64>,
) -> Outcome<(f64, f64)> {
    let rounds: Vec<(f64, f64)> = (0..rounds)
        .map(|_| Ok((a()?, b()?)))
        .collect::<Outcome<_>>()?;
    // Medians could each fall on a different one of the machine's speeds.
    let mean =
        |side: fn(&(f64, f64)) -> f64| rounds.iter().map(side).sum::<f64>() / rounds.len() as f64;
    Ok((mean(|round| round.0), mean(|round| round.1)))
}

/// The seconds that one run of the baseline takes, or NaN if it is not set up.
fn baseline() -> Outcome<f64> {
    baseline_with(&[])
}

fn baseline_with(flags: &[&str]) -> Outcome<f64> {
    let (Some(python), Some(script)) = (
        std::env::var_os("AUXO_PYTHON"),
        std::env::var_os("AUXO_BASELINE"),
    ) else {
        return Ok(f64::NAN);
    };
    let printed: serde_json::Value = serde_json::from_slice(
        &Command::new(python)
            .arg(script)
            .args(flags)
            .output()?
            .stdout,
    )?;
    Ok(printed["seconds_per_run"]
        .as_f64()
        .ok_or("the baseline printed no time")?)
}

/// The median seconds of `run` among `repeats` in one script. Each makes its tissue and compiles its laws anew.
fn scripted(session: &mut Session, run: &str, repeats: usize) -> Outcome<f64> {
    let script = format!(
        "let seconds = [];
        for i in 0..{repeats} {{ let began = timestamp(); let R = {run}.last.R; seconds.push(began.elapsed); }}
        seconds.sort();
        seconds[{}]",
        repeats / 2
    );
    number(session, &script)
}

fn number(session: &mut Session, script: &str) -> Outcome<f64> {
    let value = session.run_quietly("bench", script)?.ok_or("no value")?;
    Ok(value.text().parse()?)
}

fn against_the_baseline() -> Outcome<()> {
    let (mut session, run) = (Session::new(), format!("{TUMOUR}.simulate(500)"));
    let radius = number(&mut session, &format!("{run}.last.R"))?;
    let (theirs, ours) = side_by_side(BASELINE_ROUNDS, baseline, || {
        scripted(&mut session, &run, 200)
    })?;
    let error = (radius / CONVERGED - 1.0).abs();
    println!(
        "tumour to t = 500: script {:.2} ms (error {error:.0e}), baseline {:.2} ms: {:.1} times faster",
        1e3 * ours,
        1e3 * theirs,
        theirs / ours
    );

    let formula = Law::from(0.2 * Expr::named("c") - 0.1);
    for (kind, law) in [
        ("formula", formula),
        ("closure", Law::function(&["c"], |x| 0.2 * x[0] - 0.1)),
    ] {
        let options = Settings::new()
            .set("R0", 1.3)
            .set("K", 2)
            .set("beta", 0.3)
            .set("L", 0.3)
            .set("gamma", law);
        let native = || {
            timed(BATCH, || {
                Ok(Tissue::spheroid(options.clone())?
                    .simulate(500.0)?
                    .last()
                    .radius())
            })
        };
        let (scripted, native) =
            side_by_side(QUICK_ROUNDS, || scripted(&mut session, &run, BATCH), native)?;
        println!(
            "scripted law {:.2} ms, Rust {kind} {:.2} ms: ratio {:.2}",
            1e3 * scripted,
            1e3 * native,
            scripted / native
        );
    }
    Ok(())
}

/// Runs `script` and prints its time and this process's peak memory, which Linux alone reports.
fn be_the_child(threads: &str, script: &str) -> Outcome<()> {
    let mut session = Session::new();
    session.set_threads(threads.parse()?);
    let seconds = timed(1, || Ok(session.run_quietly("bench", script)?))?;
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak = status.lines().find_map(|line| {
        line.strip_prefix("VmHWM:")?
            .split_whitespace()
            .next()?
            .parse::<f64>()
            .ok()
    });
    println!(
        "{seconds} {}",
        peak.map_or(f64::NAN, |kilobytes| kilobytes / 1e3)
    );
    Ok(())
}

/// The seconds and megabytes of `script` in a process of its own.
fn in_a_child(threads: usize, script: &str) -> Outcome<(f64, f64)> {
    let done = Command::new(std::env::current_exe()?)
        .args(["child", &threads.to_string(), script])
        .output()?;
    let printed = String::from_utf8(done.stdout)?;
    let (seconds, megabytes) = printed
        .trim()
        .split_once(' ')
        .ok_or_else(|| String::from_utf8_lossy(&done.stderr).into_owned())?;
    Ok((seconds.parse()?, megabytes.parse()?))
}

fn sweep(fluidities: usize) -> String {
    let grid = format!("#{{ K: linspace(2, 100, 100), beta: linspace(0.3, 10, {fluidities}) }}");
    format!(
        "let t = sweep({TUMOUR}, {grid}, |x| x.equilibrium().R); assert(t.value.min() > 1.4, \"a point failed\")"
    )
}

fn sweeps() -> Outcome<()> {
    let on = |threads: usize| move || Ok(in_a_child(threads, &sweep(100))?.0);
    let (theirs, ours) = side_by_side(ROUNDS, baseline, on(2))?;
    println!(
        "100 x 100 equilibria: {ours:.2} s and {:.0} MB on two threads; 500 baseline runs take {:.2} s",
        in_a_child(2, &sweep(100))?.1,
        500.0 * theirs
    );
    let (alone, both) = side_by_side(ROUNDS, on(1), on(2))?;
    println!(
        "the same: {alone:.2} s on one thread, {both:.2} s on two: gain {:.2}",
        alone / both
    );
    Ok(())
}

fn scaling() -> Outcome<()> {
    // A tissue left alone comes to rest and then costs nothing, so this one is kept moving.
    let duration = |end: usize| {
        format!("{TUMOUR}.copy(#{{ c_surface: |t| 1 + 0.1 * sin(t / 10) }}).simulate({end}).last.R")
    };
    let changes = |count: usize| {
        format!(
            "let x = {TUMOUR}; for i in 0..{count} {{ x = x.at(10 * i, #{{ K: 5 + i % 2 }}); }} x.simulate({count} * 10).last.R"
        )
    };
    for (what, small, large) in [
        ("sweep points", sweep(10), sweep(100)),
        ("simulated time", duration(5000), duration(50_000)),
        ("scheduled changes", changes(100), changes(1000)),
    ] {
        let (brief, long) = side_by_side(
            ROUNDS,
            || Ok(in_a_child(1, &small)?.0),
            || Ok(in_a_child(1, &large)?.0),
        )?;
        let (less, more) = (in_a_child(1, &small)?.1, in_a_child(1, &large)?.1);
        println!(
            "ten times the {what}: {brief:.3} s to {long:.3} s ({:.1} times), {less:.0} MB to {more:.0} MB ({:.1} times)",
            long / brief,
            more / less
        );
    }
    Ok(())
}

fn main() -> Outcome<()> {
    if let [_, role, threads, script] = &std::env::args().collect::<Vec<_>>()[..]
        && role == "child"
    {
        return be_the_child(threads, script);
    }
    against_the_baseline()?;
    species::against_their_baseline()?;
    fronts::against_the_baseline()?;
    species::one_to_ten()?;
    shape::modes()?;
    sweeps()?;
    scaling()?;
    wells::many_wells()?;
    let start = timed(41, || {
        Ok(Command::new(env!("CARGO_BIN_EXE_auxo"))
            .args(["eval", "1"])
            .output()?)
    })?;
    println!("auxo eval 1: {:.1} ms", 1e3 * start);
    Ok(())
}
