//! Shape modes, their rates, and buckling.

mod help;

use rhai::{Dynamic, Map, NativeCallContext};

use super::figure::{plotted, restyled};
use super::tissue::warn_of_interpreted;
use crate::model::{Settings, Tissue};
use crate::plot::Figure;
use crate::script::arguments::{self, as_number, count, describe, number, numbers, text};
use crate::script::context::Context;
use crate::script::event::Rich;
use crate::script::failure::{Outcome, fail, from_solver};
use crate::script::numbers::Numbers;
use crate::script::operand::Operand;
use crate::script::registry::Registry;
use crate::solver::{Buckling, Dispersion, Mode, Options, Run, SolveError};

pub(super) fn register(registry: &mut Registry) {
    type Call<'a> = NativeCallContext<'a>;
    let none = Map::new;
    registry
        .topic(&help::SHAPE)
        .kind::<Mode>("mode", |mode| Rich::plain(mode.to_string()))
        .function("mode", mode)
        .function("mode", move |call: Call, run: Run, n: Dynamic| {
            mode(call, run, n, none())
        })
        .property("n", |mode: &mut Mode| mode.n() as i64)
        .property("t", |mode: &mut Mode| Numbers::from(mode.t()))
        .property("amplitude", |mode: &mut Mode| {
            Numbers::from(mode.amplitude())
        })
        .property("error", |mode: &mut Mode| mode.error())
        .function("amplitude", amplitude)
        .function("plot", |mode: &mut Mode| mode.plot())
        .function("plot", |mode: &mut Mode, look: Dynamic| {
            restyled(mode.plot(), &look)
        })
        .function("section", section)
        .function("section", move |call: Call, mode: Mode, name: Dynamic| {
            section(call, mode, name, none())
        })
        .function("buckling", buckling)
        .function("buckling", move |call: Call, run: Run| {
            buckling(call, run, none())
        })
        .function("mode_rate", mode_rate)
        .function(
            "mode_rate",
            move |call: Call, tissue: Tissue, n: Dynamic| mode_rate(call, tissue, n, none()),
        )
        .kind::<Dispersion>("dispersion", |rates| Rich::plain(rates.to_string()))
        .function("dispersion", dispersion)
        .function(
            "dispersion",
            move |call: Call, tissue: Tissue, n: Dynamic| dispersion(call, tissue, n, none()),
        )
        .property("n", |rates: &mut Dispersion| -> Numbers {
            rates.n().into_iter().map(|n| n as f64).collect()
        })
        .property("rate", |rates: &mut Dispersion| Numbers::from(rates.rate()))
        .property("frequency", |rates: &mut Dispersion| {
            Numbers::from(rates.frequency())
        })
        .property("error", |rates: &mut Dispersion| {
            Numbers::from(rates.error())
        })
        .property("fastest", |rates: &mut Dispersion| rates.fastest().0 as i64)
        .function("plot", |rates: &mut Dispersion| rates.plot())
        .function("plot", |rates: &mut Dispersion, look: Dynamic| {
            restyled(rates.plot(), &look)
        });
}

/// Works with the script's options and the session's monitor, and passes on any warning.
fn solve<T>(
    call: &NativeCallContext,
    given: Map,
    warning: impl Fn(&T) -> Option<String>,
    work: impl FnOnce(&Options) -> Result<T, SolveError>,
) -> Outcome<T> {
    let context = Context::of(call);
    let tol = arguments::Options::new(call.fn_name(), given, help::KEYS)?.get("tol", number)?;
    let options = Options::new().monitor(context.monitor());
    let result = work(&tol.into_iter().fold(options, Options::tol)).map_err(from_solver)?;
    if let Some(warning) = warning(&result) {
        context.warn_at(call.call_position(), &warning);
    }
    Ok(result)
}

fn mode_number(n: &Dynamic) -> Outcome<usize> {
    match as_number(n) {
        Some(whole) if whole >= 0.0 && whole.fract() == 0.0 => count(n, "a mode's n"),
        _ => Err(fail(format!(
            "a mode's n must be a whole number, 2 or more, not {}",
            describe(n)
        ))),
    }
}

fn mode(call: NativeCallContext, run: Run, n: Dynamic, options: Map) -> Outcome<Mode> {
    let n = mode_number(&n)?;
    solve(&call, options, Mode::warning, |it| run.mode_with(n, it))
}

fn amplitude(mode: &mut Mode, times: Dynamic) -> Outcome<Dynamic> {
    let at = |time: &f64| mode.amplitude_at(*time).map_err(from_solver);
    match Operand::new(&times)? {
        Operand::One(time) => at(&time).map(Dynamic::from),
        Operand::Many(times) => (times.iter().map(at))
            .collect::<Outcome<Numbers>>()
            .map(Dynamic::from),
    }
}

fn section(call: NativeCallContext, mode: Mode, name: Dynamic, options: Map) -> Outcome<Figure> {
    let name = text(&name, "the name of the field")?;
    let given = arguments::Options::new("section", options, help::SECTION_KEYS)?;
    let time = given.get("t", number)?.unwrap_or(mode.end_time());
    let (bump, monitor) = (given.get("bump", number)?, Context::of(&call).monitor());
    plotted(mode.section_watched((&name, time), bump, &monitor))
}

fn buckling(call: NativeCallContext, run: Run, options: Map) -> Outcome<Dynamic> {
    let warning =
        |found: &Option<Buckling>| found.map_or_else(|| run.crease_warning(), |it| it.warning());
    let Some(found) = solve(&call, options, warning, |it| run.buckling_with(it))? else {
        return Ok(Dynamic::UNIT);
    };
    let n = (found.n()).map_or(f64::INFINITY.into(), |n| Dynamic::from_int(n as i64));
    let entries = [
        ("t", found.t().into()),
        ("n", n),
        ("error", found.error().into()),
    ];
    Ok(Map::from_iter(entries.map(|(key, value)| (key.into(), value))).into())
}

fn dispersion(
    call: NativeCallContext,
    tissue: Tissue,
    modes: Dynamic,
    options: Map,
) -> Outcome<Dispersion> {
    let modes = match as_number(&modes) {
        Some(_) => vec![mode_number(&modes)?],
        None => (numbers(&modes, "the modes")?.iter())
            .map(|n| mode_number(&(*n).into()))
            .collect::<Outcome<_>>()?,
    };
    warn_of_interpreted(&Context::of(&call), &tissue, &Settings::new());
    solve(&call, options, Dispersion::warning, |options| {
        tissue.dispersion_with(&modes, options)
    })
}

fn mode_rate(
    call: NativeCallContext,
    tissue: Tissue,
    n: Dynamic,
    options: Map,
) -> Outcome<Dynamic> {
    let is_one = as_number(&n).is_some();
    let rates = dispersion(call, tissue, n, options)?.rate();
    Ok(match is_one {
        true => rates[0].into(),
        false => Dynamic::from(Numbers::from(rates)),
    })
}
