//! A tissue's laws as values, and whether each was compiled.

use rhai::Map;

use crate::model::{Conditions, Law, Settings, Tissue};
use crate::script::arguments::number;
use crate::script::context::Context;
use crate::script::event::Rich;
use crate::script::failure::{OrFail, Outcome, fail};
use crate::script::origin::Origin;
use crate::script::registry::Registry;

/// How many interpreted laws a tissue's summary names.
const NOTES_SHOWN: usize = 4;

pub(super) fn register(registry: &mut Registry) {
    registry
        .kind::<Law>("law", |law| {
            Rich::plain(format!("{law}\n  {}", status(law)))
        })
        .property("text", |law: &mut Law| {
            law.text().map_or_else(|| law.to_string(), str::to_owned)
        })
        .property("is_compiled", |law: &mut Law| law.is_compiled())
        .property("reason", |law: &mut Law| {
            reason(law).unwrap_or_default().to_owned()
        })
        .function("evaluate", evaluate);
}

fn reason(law: &Law) -> Option<&str> {
    Origin::of(law)?.fallback.as_deref()
}

fn status(law: &Law) -> String {
    match reason(law) {
        Some(reason) => format!("interpreted, because {reason}"),
        None if law.is_compiled() => "compiled".into(),
        None => "not compiled".into(),
    }
}

/// The laws that came from a script, those of the protocol among them, each with what it is for.
fn scripted(tissue: &Tissue) -> Vec<(&str, &Law)> {
    let mut laws = tissue.all_laws();
    laws.retain(|(_, law)| Origin::of(law).is_some());
    laws
}

/// Warns of each law of time or place that is interpreted, before `tissue` is solved with `changes`.
pub(in crate::script) fn warn_of_interpreted(
    context: &Context,
    tissue: &Tissue,
    changes: &Settings,
) {
    let changed = changes
        .values
        .iter()
        .map(|(name, law)| (name.as_str(), law));
    for (name, law) in scripted(tissue).into_iter().chain(changed) {
        warn_if_interpreted(context, tissue.conditions(), name, law);
    }
}

/// Gives the warnings for a law that is not part of a tissue, such as one that measures it.
pub(in crate::script) fn warn_of_law(
    context: &Context,
    conditions: &Conditions,
    name: &str,
    law: &Law,
) {
    warn_if_interpreted(context, conditions, name, law);
    warn_of_pitfall(context, conditions, law);
}

fn warn_if_interpreted(context: &Context, conditions: &Conditions, name: &str, law: &Law) {
    let Some((reason, risk)) = reason(law).zip(law.sampling_risk(conditions)) else {
        return;
    };
    let span = Origin::mark(law).map(|mark| mark.span);
    let place = span.map_or(String::new(), |span| {
        format!("{}:{}: ", span.source.name, span.line())
    });
    context.warn_overall(format!(
        "{place}the law for `{name}` is interpreted, because {reason}. \
        {risk}. \
        To make it compile, use only arithmetic, `if`, `switch`, `in`, indexing, `interp` and `for` over a fixed range"
    ));
}

/// Warns of a law that does not do what it seems to.
pub(super) fn warn_of_pitfall(context: &Context, conditions: &Conditions, law: &Law) {
    let span = Origin::of(law).and_then(|origin| origin.span.as_ref());
    if let Some((warning, span)) = law.pitfall(conditions).zip(span) {
        context.warn_about(span, warning);
    }
}

/// A line for each law that is interpreted, or one to say that none is.
pub(super) fn notes(tissue: &Tissue) -> Vec<String> {
    let laws = scripted(tissue);
    let interpreted = laws.iter().filter(|(_, law)| !law.is_compiled());
    let mut notes: Vec<String> = interpreted
        .map(|(name, law)| format!("the law for {name} is {}", status(law)))
        .collect();
    notes.dedup();
    notes.truncate(NOTES_SHOWN);
    if notes.is_empty() && !laws.is_empty() {
        notes.push("every law is compiled".into());
    }
    notes
}

fn evaluate(law: &mut Law, given: Map) -> Outcome<f64> {
    let value = |name: &String| match given.get(name.as_str()) {
        Some(value) => number(value, &format!("`{name}`")),
        None => Err(fail(format!(
            "the law asks for `{name}`, which is not given"
        ))),
    };
    law.evaluate(
        &law.arguments()
            .iter()
            .map(value)
            .collect::<Outcome<Vec<_>>>()?,
    )
    .or_fail()
}
