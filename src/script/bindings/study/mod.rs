//! Sweeps, fits and saved files in scripts.

mod fits;
mod fitting;
mod help;
mod sweeping;

use rhai::{Dynamic, NativeCallContext};

use crate::script::arguments::text;
use crate::script::context::Context;
use crate::script::failure::{Failure, Fault, Outcome, fail, from_solver, interrupted};
use crate::script::registry::Registry;
use crate::solver::Run;
use crate::study::{self, Fit, Saved, StudyError, Workers};

pub(in crate::script) fn register(registry: &mut Registry) {
    registry
        .topic(&help::SWEEPS)
        .topic(&help::FITS)
        .topic(&help::FILES);
    sweeping::register(registry);
    fitting::register(registry);
    fits::register(registry);
    let path = |path: &Dynamic| text(path, "the name of the file");
    registry
        .function("save", move |run: &mut Run, file: Dynamic| {
            run.save(path(&file)?).map_err(from_study)
        })
        .function("save", move |fit: &mut Fit, file: Dynamic| {
            fit.save(path(&file)?).map_err(from_study)
        })
        .function("load", move |call: NativeCallContext, file: Dynamic| {
            load(&call, &path(&file)?)
        });
}

fn load(call: &NativeCallContext, path: &str) -> Outcome<Dynamic> {
    let (warnings, value) = match study::load(path).map_err(from_study)? {
        Saved::Run(run) => (Vec::from_iter(run.warning()), Dynamic::from(run)),
        Saved::Fit(fit) => (fit.warnings().to_vec(), Dynamic::from(fit)),
    };
    for warning in warnings {
        Context::of(call).warn_at(call.call_position(), &warning);
    }
    Ok(value)
}

/// The session's threads and monitor.
fn workers(context: &Context) -> Workers {
    let workers = Workers::new().monitor(context.monitor());
    context
        .threads()
        .into_iter()
        .fold(workers, Workers::threads)
}

/// A study's failure, with any law at fault underlined.
fn from_study(error: StudyError) -> Fault {
    if error.is_interrupted() {
        return interrupted();
    }
    let cause = error.solve_error().cloned().map(from_solver);
    match cause.as_deref() {
        Some(rhai::EvalAltResult::ErrorRuntime(value, _)) if value.is::<Failure>() => Failure {
            message: error.to_string(),
            ..value.clone_cast()
        }
        .into(),
        _ => fail(error),
    }
}
