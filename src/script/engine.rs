//! Rhai, set up for Auxo.

use std::collections::BTreeMap;
use std::f64::consts::PI;
use std::sync::Arc;

use rhai::module_resolvers::DummyModuleResolver;
use rhai::{
    Dynamic, Engine, EvalContext, FnPtr, GlobalRuntimeState, Map, OptimizationLevel, Target,
};

use super::context::{Catalogue, Context};
use super::failure::{Fault, Outcome, StackSpent, fail};
use super::registry::Registry;
use super::syntax::names;
use super::{bindings, limits, stack};
use crate::support::text::did_you_mean;

/// A script may hide these with variables of its own.
pub(super) const CONSTANTS: [(&str, f64); 4] = [
    ("pi", PI),
    ("π", PI),
    ("inf", f64::INFINITY),
    ("nan", f64::NAN),
];

/// The top-level constants of earlier inputs. They are kept with the functions, which may read them.
#[derive(Clone, Default)]
pub(super) struct Constants(pub Arc<BTreeMap<String, Dynamic>>);

impl Constants {
    /// Its name among the variables of the module of functions.
    pub const KEY: &str = "constants";
}

pub(super) fn build(context: &Context) -> Arc<Engine> {
    let mut engine = Engine::new();
    engine
        // Both would do arithmetic Rhai's way, without asking our operators.
        .set_optimization_level(OptimizationLevel::None)
        .set_fast_operators(false)
        .set_max_expr_depths(limits::CHAIN, limits::CHAIN)
        .set_max_call_levels(limits::CALLS)
        .set_module_resolver(DummyModuleResolver::new())
        .set_default_tag(Dynamic::from(context.clone()));
    install_hooks(&mut engine, context);
    let mut registry = Registry {
        engine: &mut engine,
        catalogue: Catalogue::default(),
    };
    bindings::register(&mut registry);
    let _ = context.0.catalogue.set(registry.catalogue);
    let engine = Arc::new(engine);
    let _ = context.0.engine.set(Arc::downgrade(&engine));
    engine
}

// Rhai marks its hooks as deprecated to say that they may change, not that they will go.
#[allow(deprecated)]
fn install_hooks(engine: &mut Engine, context: &Context) {
    let (printer, debugger, stop) = (context.clone(), context.clone(), context.0.stop.clone());
    engine
        .on_print(move |text| printer.print(text))
        .on_debug(move |text, _, _| debugger.print(text))
        .on_parse_token(|token, _, _| names::restore(token))
        .on_map_missing_property(missing_key)
        .on_var(|name, index, call| {
            let is_variable = index > 0 || call.scope().contains(name);
            Ok(if is_variable {
                None
            } else {
                outer_name(call.engine(), call.global_runtime_state(), name)
            })
        })
        .on_progress(move |_| {
            if stop.is_cancelled() {
                Some(Dynamic::UNIT)
            } else {
                stack::is_spent().then(|| Dynamic::from(StackSpent))
            }
        });
}

/// What `name` means where it is not a variable: a constant, or a function as a value.
pub(super) fn outer_name(
    engine: &Engine,
    state: &GlobalRuntimeState,
    name: &str,
) -> Option<Dynamic> {
    let name = name.strip_prefix("global::").unwrap_or(name);
    let recent = || state.constants.as_ref()?.read().ok()?.get(name).cloned();
    let earlier = || {
        state
            .lib
            .first()?
            .get_var_value::<Constants>(Constants::KEY)?
            .0
            .get(name)
            .cloned()
    };
    let standard = || {
        CONSTANTS
            .iter()
            .find(|(known, _)| *known == name)
            .map(|(_, value)| (*value).into())
    };
    recent().or_else(earlier).or_else(standard).or_else(|| {
        let known_as = names::function(name);
        let exists = Context::of_engine(engine).built_in().contains(name)
            || !arities(state, &known_as).is_empty();
        FnPtr::new(&*known_as)
            .ok()
            .filter(|_| exists)
            .map(Dynamic::from)
    })
}

/// The numbers of arguments that the script's function `name` is defined for.
pub(super) fn arities(state: &GlobalRuntimeState, name: &str) -> Vec<usize> {
    let Some(functions) = state.lib.first() else {
        return Vec::new();
    };
    let functions = rhai::AST::new_from_module(functions.clone());
    let named = functions
        .iter_fn_def()
        .filter(|function| function.name == name);
    named.map(|function| function.params.len()).collect()
}

fn missing_key<'a>(map: &'a mut Map, key: &str, _: EvalContext) -> Outcome<Target<'a>> {
    match key.strip_prefix(names::NEW_KEY) {
        Some(key) => map.entry(key.into()).or_default().try_into(),
        None => Err(no_such_key(map, key)),
    }
}

pub(super) fn no_such_key(map: &Map, key: &str) -> Fault {
    let keys = || map.keys().map(|key| key.as_str());
    let mut hint = did_you_mean(key, keys());
    if hint.is_empty() && (1..=20).contains(&map.len()) {
        hint = format!("; its keys are {}", keys().collect::<Vec<_>>().join(", "));
    }
    fail(format!("this map has no `{key}`{hint}"))
}
