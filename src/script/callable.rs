//! A script's function, made safe to keep and to call from any thread.

use std::sync::Arc;

use rhai::{Dynamic, Engine, FnPtr, GlobalRuntimeState, NativeCallContext, Position};

use super::context::{Context, holding_events};
use super::event::Event;
use super::failure::{Outcome, fail};

/// A function with the values it captured, and the functions it may call, as they were when
/// this was made. Nothing that the script does afterwards changes it.
#[derive(Clone)]
pub(super) struct Callable {
    engine: Arc<Engine>,
    state: GlobalRuntimeState,
    function: FnPtr,
}

impl Callable {
    pub fn new(call: &NativeCallContext, function: &FnPtr) -> Outcome<Self> {
        let engine = Context::of(call)
            .0
            .engine
            .get()
            .and_then(std::sync::Weak::upgrade);
        let mut function = function.clone();
        function
            .iter_curry_mut()
            .for_each(|value| *value = value.flatten_clone());
        Ok(Self {
            engine: engine.ok_or_else(|| fail("the session has ended"))?,
            state: call.global_runtime_state().clone(),
            function,
        })
    }

    pub fn call(&self, arguments: Vec<Dynamic>) -> Outcome<Dynamic> {
        let name = self.function.fn_name();
        let call = NativeCallContext::new_with_all_fields(
            &self.engine,
            name,
            None,
            &self.state,
            Position::NONE,
        );
        self.function.call_raw(&call, None, arguments)
    }

    /// The same, for one of many parallel calls: it shows no progress, and what it prints, displays
    /// and warns of is returned, to be passed to [`Context::emit`] in a fixed order.
    pub fn call_held(&self, arguments: Vec<Dynamic>) -> (Outcome<Dynamic>, Vec<Event>) {
        holding_events(|| self.call(arguments))
    }
}
