//! Making a tissue, and reading its options.

use rhai::{Dynamic, FnPtr, Map, NativeCallContext};

use super::laws::{self, warn_of_pitfall};
use super::options::{refusal, settings};
use crate::model::{Geometry, Law, ModelError, Property, Settings, Tissue};
use crate::script::arguments::{number, numbers};
use crate::script::context::Context;
use crate::script::event::Rich;
use crate::script::failure::{Outcome, fail};
use crate::script::law::{self, Gives};
use crate::script::numbers::Numbers;
use crate::script::origin::Origin;
use crate::script::ranges::Stepped;
use crate::script::registry::Registry;
use crate::script::show::html_summary;
use crate::support::text::{did_you_mean, significant};

/// How many scheduled changes a notebook's summary lists.
const CHANGES_SHOWN: usize = 12;

pub(super) fn register(registry: &mut Registry) {
    let new = |geometry| {
        move |call: NativeCallContext, options: Map| {
            make(&call, &options, |options| Tissue::new(geometry, options))
        }
    };
    registry
        .kind::<Tissue>("tissue", summary)
        .function("spheroid", new(Geometry::Spheroid))
        .function("disc", new(Geometry::Disc))
        .function(
            "copy",
            |call: NativeCallContext, tissue: &mut Tissue, changes: Map| {
                make(&call, &changes, |changes| tissue.copy(changes))
            },
        )
        .function(
            "at",
            |call: NativeCallContext, tissue: &mut Tissue, time: Dynamic, changes: Map| {
                let is_list =
                    time.is_array() || time.is::<Numbers>() || Stepped::of(&time).is_some();
                let times = match is_list {
                    true => numbers(&time, "the times of a change")?.to_vec(),
                    false => vec![number(&time, "the time of a change")?],
                };
                make(&call, &changes, |changes| tissue.at_each(&times, changes))
            },
        )
        .function(
            "when",
            |call: NativeCallContext, tissue: &mut Tissue, condition: FnPtr, changes: Map| {
                let condition = law::from_function(&call, &condition, Gives::Condition)?;
                make(&call, &changes, |changes| tissue.when(condition, changes))
            },
        )
        .function(
            "whenever",
            |call: NativeCallContext, tissue: &mut Tissue, condition: FnPtr, changes: Map| {
                let condition = law::from_function(&call, &condition, Gives::Condition)?;
                make(&call, &changes, |changes| {
                    tissue.whenever(condition, changes)
                })
            },
        )
        .property("d", |tissue: &mut Tissue| {
            i64::from(tissue.geometry().dimension())
        })
        .property("model", |tissue: &mut Tissue| tissue.model().to_string())
        .property("params", |tissue: &mut Tissue| -> Map {
            tissue
                .params()
                .map(|(name, value)| (name.into(), value.into()))
                .collect()
        })
        .engine
        .register_indexer_get(option);
}

/// Makes a tissue, and warns of a law that does not do what it seems to.
fn make(
    call: &NativeCallContext,
    options: &Map,
    build: impl FnOnce(Settings) -> Result<Tissue, ModelError>,
) -> Outcome<Tissue> {
    let settings = settings(call, options)?;
    let laws: Vec<Law> = settings.laws().cloned().collect();
    let tissue = build(settings).map_err(refusal)?;
    for law in &laws {
        warn_of_pitfall(&Context::of(call), tissue.conditions(), law);
    }
    for origin in laws.iter().filter_map(Origin::of) {
        let twin = origin
            .captured
            .iter()
            .find(|name| tissue.params().any(|(param, _)| param == *name));
        if let Some((name, span)) = twin.zip(origin.span.as_ref()) {
            let warning = format!(
                "this law uses the variable `{name}`, so changing the param `{name}` will not affect it; to use the param, name it as an argument: `|{name}| ...`"
            );
            Context::of(call).warn_about(span, &warning);
        }
    }
    Ok(tissue)
}

/// `tissue.K` and `tissue["K"]`.
fn option(tissue: &mut Tissue, name: &str) -> Outcome<Dynamic> {
    if let Some(number) = tissue.number(name) {
        return Ok(number.into());
    }
    if let Some(law) = tissue.law(name) {
        return Ok(Dynamic::from(law.clone()));
    }
    match name {
        "rearrangement" => return Ok(tissue.rearrangement().to_string().into()),
        "compression" => return Ok(tissue.compression().to_string().into()),
        _ => {}
    }
    if Property::named(name).is_none() && !tissue.names().contains(&name) {
        let hint = match did_you_mean(name, tissue.names().into_iter().chain(["params", "model"])) {
            _ if matches!(name, "simulate" | "settle" | "equilibrium") => {
                format!("; it is a method, so write `.{name}(...)`")
            }
            _ if matches!(name, "R" | "t" | "last")
                || tissue.own_names().any(|own| own == name) =>
            {
                "; a run has, so `simulate` the tissue first".into()
            }
            hint => hint,
        };
        return Err(fail(format!(
            "this tissue has no option or param `{name}`{hint}"
        )));
    }
    Err(fail(format!("this tissue's `{name}` is not set")))
}

fn summary(tissue: &Tissue) -> Rich {
    let notes = laws::notes(tissue);
    let text = notes
        .iter()
        .fold(tissue.to_string(), |text, note| format!("{text}\n  {note}"));
    let is_default = |name, law: &Law| {
        law.as_number().is_some()
            && law.as_number() == Property::named(name).and_then(Property::default)
    };
    let options = tissue
        .laws()
        .filter(|(name, law)| !is_default(name, law))
        .map(|(name, law)| (name.to_owned(), law.to_string()));
    let choices = tissue
        .unusual_choices()
        .map(|(name, choice)| (name.to_owned(), choice));
    let own = tissue.conditions().own().iter();
    let own = own.map(|own| (format!("{} {}", own.kind, own.name), own.to_string()));
    let options = options.chain(choices).chain(own);
    let params = tissue
        .params()
        .map(|(name, value)| (name.to_owned(), significant(value, 6)));
    let protocol = tissue.protocol();
    let changes = protocol
        .iter()
        .take(CHANGES_SHOWN)
        .map(|change| change.to_string());
    let more = (protocol.len() > CHANGES_SHOWN)
        .then(|| format!("and {} more", protocol.len() - CHANGES_SHOWN));
    let changes = changes
        .chain(more)
        .map(|change| ("change".to_owned(), change));
    let notes = notes.into_iter().map(|note| ("laws".to_owned(), note));
    let heading = format!("{} ({} model)", tissue.geometry(), tissue.model());
    Rich::plain(text).with_html(html_summary(
        &heading,
        options.chain(params).chain(changes).chain(notes),
    ))
}
