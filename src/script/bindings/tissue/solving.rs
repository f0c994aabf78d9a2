//! Solving a tissue, and carrying on a run.

use rhai::{Array, Dynamic, Map, NativeCallContext};

use super::help::SOLVER_KEYS;
use super::laws::{warn_of_interpreted, warn_of_law};
use super::options::{law_for, settings};
use crate::model::{Settings, Tissue};
use crate::script::arguments::{self, number};
use crate::script::context::Context;
use crate::script::event::Rich;
use crate::script::failure::{Fault, Outcome, fail, from_solver};
use crate::script::law::Gives;
use crate::script::numbers::Numbers;
use crate::script::operand::Operand;
use crate::script::registry::Registry;
use crate::script::show::html_summary;
use crate::solver::{Accuracy, Options, Run, SolveError, State};
use crate::support::text::significant;

pub(super) fn register(registry: &mut Registry) {
    let none = Map::new;
    registry
        .kind::<Run>("run", summary)
        .function("simulate", simulate)
        .function(
            "simulate",
            move |call: NativeCallContext, tissue: Tissue, end: Dynamic| {
                simulate(call, tissue, end, none())
            },
        )
        .function("settle", settle)
        .function("settle", move |call: NativeCallContext, tissue: Tissue| {
            settle(call, tissue, none())
        })
        .function("equilibrium", equilibrium)
        .function(
            "equilibrium",
            move |call: NativeCallContext, tissue: Tissue| equilibrium(call, tissue, none()),
        )
        .function("criterion", |tissue: &mut Tissue, radius: Dynamic| {
            for_each(&radius, |radius| tissue.criterion(radius))
        })
        .function("extend", extend)
        .function(
            "extend",
            move |call: NativeCallContext, run: Run, end: Dynamic, changes: Map| {
                extend(call, run, end, changes, none())
            },
        )
        .function(
            "extend",
            move |call: NativeCallContext, run: Run, end: Dynamic| {
                extend(call, run, end, none(), none())
            },
        )
        .function("settle", settle_run)
        .function(
            "settle",
            move |call: NativeCallContext, run: Run, changes: Map| {
                settle_run(call, run, changes, none())
            },
        )
        .function("settle", move |call: NativeCallContext, run: Run| {
            settle_run(call, run, none(), none())
        })
        .function("radius", |run: &mut Run, time: Dynamic| {
            for_each(&time, |time| run.radius_at(time))
        })
        .function("state", state)
        .property("t", |run: &mut Run| series(run, "t"))
        .property("R", |run: &mut Run| series(run, "R"))
        .property("last", |run: &mut Run| run.last())
        .property("tissue", |run: &mut Run| run.tissue().clone())
        .property("changes", changes)
        .property("report", report)
        .engine
        .register_indexer_get(variable);
}

fn state(call: NativeCallContext, run: &mut Run, time: Dynamic) -> Outcome<State> {
    let state = run.state(number(&time, "the time")?).map_err(from_solver)?;
    // The run has given its own warning.
    if let Some(warning) = state
        .accuracy()
        .warning()
        .filter(|_| run.report().accuracy.is_met())
    {
        Context::of(&call).warn_at(
            call.call_position(),
            &format!("so soon after a change, {warning}"),
        );
    }
    Ok(state)
}

/// `run.dose` and `run["dose"]`.
fn variable(run: &mut Run, name: &str) -> Outcome<Numbers> {
    let last = run.last();
    if last.own_fields().any(|field| field == name) {
        return Err(fail(format!(
            "`{name}` varies in space, so it belongs to a state: write `run.last.{name}` or `run.state(t).{name}`"
        )));
    }
    if last.variables().all(|variable| variable != name) {
        return Err(unknown_property("run", name));
    }
    series(run, name)
}

fn series(run: &Run, name: &str) -> Outcome<Numbers> {
    let series = run.shared_series(name);
    series.map(Numbers::from).map_err(from_solver)
}

/// The error that Rhai would give if the type had no indexer.
pub(super) fn unknown_property(kind: &str, name: &str) -> Fault {
    let message = format!("Unknown property '{name}' of '{kind}'");
    rhai::EvalAltResult::ErrorDotExpr(message, rhai::Position::NONE).into()
}

/// A number for a number, and an array for an array.
fn for_each(
    points: &Dynamic,
    function: impl Fn(f64) -> Result<f64, SolveError>,
) -> Outcome<Dynamic> {
    match Operand::new(points)? {
        Operand::One(point) => function(point).map(Dynamic::from),
        Operand::Many(points) => points
            .iter()
            .map(|point| function(*point))
            .collect::<Result<Numbers, _>>()
            .map(Dynamic::from),
    }
    .map_err(from_solver)
}

/// Solves with the script's options and the session's monitor, and passes on any warning.
fn solve<T>(
    call: &NativeCallContext,
    (tissue, given): (&Tissue, Map),
    warning: fn(&T) -> Option<String>,
    work: impl FnOnce(&Options) -> Result<T, SolveError>,
) -> Outcome<T> {
    let context = Context::of(call);
    if let Some(name) = given
        .keys()
        .find(|name| crate::model::Property::named(name).is_some())
    {
        return Err(fail(format!(
            "`{name}` is an option of the tissue, not of the solver; change it with `copy` or `at`"
        )));
    }
    let given = arguments::Options::new(call.fn_name(), given, SOLVER_KEYS)?;
    let options = Options::new().monitor(context.monitor());
    let options = given
        .get("tol", number)?
        .into_iter()
        .fold(options, Options::tol);
    let until = given.get("until", |value, what| {
        law_for(call, what, value, Gives::Condition)
    })?;
    let options = until.into_iter().fold(options, |options, condition| {
        warn_of_law(&context, tissue.conditions(), "until", &condition);
        options.until(condition)
    });
    let result = work(&options).map_err(from_solver)?;
    warning(&result)
        .into_iter()
        .for_each(|warning| context.warn_at(call.call_position(), &warning));
    Ok(result)
}

fn simulate(call: NativeCallContext, tissue: Tissue, end: Dynamic, options: Map) -> Outcome<Run> {
    let end = number(&end, "the end time")?;
    warn_of_interpreted(&Context::of(&call), &tissue, &Settings::new());
    solve(&call, (&tissue, options), Run::warning, |options| {
        tissue.simulate_with(end, options)
    })
}

fn settle(call: NativeCallContext, tissue: Tissue, options: Map) -> Outcome<Run> {
    warn_of_interpreted(&Context::of(&call), &tissue, &Settings::new());
    solve(&call, (&tissue, options), Run::warning, |options| {
        tissue.settle_with(options)
    })
}

fn equilibrium(call: NativeCallContext, tissue: Tissue, options: Map) -> Outcome<State> {
    warn_of_interpreted(&Context::of(&call), &tissue, &Settings::new());
    solve(&call, (&tissue, options), State::warning, |options| {
        tissue.equilibrium_with(options)
    })
}

/// The changes to a run. `tol` and `until` among them are the solver's, as they are in `tissue.settle(#{ tol })`.
fn changes_and_options(
    call: &NativeCallContext,
    run: &Run,
    mut changes: Map,
    options: &mut Map,
) -> Outcome<Settings> {
    for (key, _) in SOLVER_KEYS {
        if run.tissue().conditions().slot(key).is_none() {
            options.extend(changes.remove_entry(*key));
        }
    }
    let changes = settings(call, &changes)?;
    warn_of_interpreted(&Context::of(call), run.tissue(), &changes);
    Ok(changes)
}

fn extend(
    call: NativeCallContext,
    run: Run,
    end: Dynamic,
    changes: Map,
    mut options: Map,
) -> Outcome<Run> {
    let (end, changes) = (
        number(&end, "the end time")?,
        changes_and_options(&call, &run, changes, &mut options)?,
    );
    solve(&call, (run.tissue(), options), Run::warning, |options| {
        run.extend_with(end, changes, options)
    })
}

fn settle_run(call: NativeCallContext, run: Run, changes: Map, mut options: Map) -> Outcome<Run> {
    let changes = changes_and_options(&call, &run, changes, &mut options)?;
    solve(&call, (run.tissue(), options), Run::warning, |options| {
        run.settle_with(changes, options)
    })
}

fn entries<const N: usize>(entries: [(&str, Dynamic); N]) -> Map {
    entries
        .into_iter()
        .map(|(key, value)| (key.into(), value))
        .collect()
}

fn changes(run: &mut Run) -> Array {
    let change = |(time, label): (f64, String)| {
        entries([("t", time.into()), ("label", label.into())]).into()
    };
    run.changes().into_iter().map(change).collect()
}

pub(super) fn accuracy(accuracy: Accuracy) -> Map {
    entries([
        ("tol", accuracy.tolerance().into()),
        ("error", accuracy.radius_error().into()),
        ("profile_error", accuracy.profile_error().into()),
        ("worst_profile_error", accuracy.worst_profile_error().into()),
        ("time_error", accuracy.timing_error().into()),
        ("tol_met", accuracy.is_met().into()),
    ])
}

fn report(run: &mut Run) -> Map {
    let (report, count) = (run.report(), |count: usize| Dynamic::from_int(count as i64));
    let mut map = accuracy(report.accuracy);
    map.extend(entries([
        ("stop", report.stop.name().into()),
        ("steps", count(report.work.steps)),
        ("rejected_steps", count(report.work.rejected_steps)),
        ("evaluations", count(report.work.evaluations)),
        ("factorisations", count(report.work.factorisations)),
    ]));
    map
}

fn summary(run: &Run) -> Rich {
    let (report, shown) = (run.report(), |value| significant(value, 6));
    let first = run.radius_at(run.start_time()).unwrap_or(f64::NAN);
    let errors = [
        report.accuracy.radius_error(),
        report.accuracy.profile_error(),
    ]
    .map(|error| significant(error, 1));
    let rows = [
        (
            "t",
            format!("{} to {}", shown(run.start_time()), shown(run.end_time())),
        ),
        (
            "R",
            format!("{} to {}", shown(first), shown(run.last().radius())),
        ),
        ("changes made", run.changes().len().to_string()),
        ("stop", report.stop.to_string()),
        ("steps", report.work.steps.to_string()),
        (
            "estimated error",
            format!("{} in R, {} in profiles", errors[0], errors[1]),
        ),
    ];
    let rows = rows
        .into_iter()
        .chain(run.warning().map(|warning| ("warning", warning)));
    let html = html_summary(
        &format!("run of a {}", run.tissue().geometry()),
        rows.map(|(name, value)| (name.into(), value)),
    );
    Rich::plain(run.to_string()).with_html(html)
}
