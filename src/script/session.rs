//! One script, REPL or notebook: the state that lasts from input to input.

use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};

use rhai::{Dynamic, Engine, Scope};

use super::context::{Context, lock};
use super::registry::Registry;
use super::{Event, Rich, ScriptError, bindings};
use crate::Monitor;

/// Runs Rhai text, and keeps its variables and functions.
pub struct Session {
    engine: Arc<Engine>,
    context: Context,
    scope: Scope<'static>,
}

impl Default for Session {
    fn default() -> Self {
        Self::new()
    }
}

impl Session {
    /// A session with nothing defined.
    pub fn new() -> Self {
        let context = Context::default();
        let mut engine = Engine::new();
        engine.set_default_tag(Dynamic::from(context.clone()));
        let printer = context.clone();
        engine.on_print(move |text| printer.print(text));
        let stop = context.0.stop.clone();
        engine.on_progress(move |_| stop.is_cancelled().then_some(Dynamic::UNIT));
        let mut registry = Registry {
            engine: &mut engine,
            catalogue: Default::default(),
        };
        bindings::register(&mut registry);
        let _ = context.0.catalogue.set(registry.catalogue);
        let engine = Arc::new(engine);
        let _ = context.0.engine.set(Arc::downgrade(&engine));
        Self {
            engine,
            context,
            scope: Scope::new(),
        }
    }

    /// Cancel this, from any thread, to interrupt the input that is running.
    pub fn monitor(&self) -> Monitor {
        self.context.0.stop.clone()
    }

    /// Gives `setting(name, default)` its value, as `--set name=value` does.
    pub fn set(&mut self, name: &str, value: &str) {
        lock(&self.context.0.choices)
            .settings
            .insert(name.into(), value.into());
    }

    /// The folder for files that a script writes without naming a path, as `--out` sets it.
    pub fn set_output_folder(&mut self, folder: impl Into<PathBuf>) {
        lock(&self.context.0.choices).output_folder = Some(folder.into());
    }

    /// Limits sweeps and fits to this many threads.
    pub fn set_threads(&mut self, threads: usize) {
        lock(&self.context.0.choices).threads = Some(threads);
    }

    /// Makes each sweep do only its share, as `--shard index/count` does.
    pub fn set_shard(&mut self, index: usize, count: usize) {
        lock(&self.context.0.choices).shard = Some((index, count));
    }

    /// Runs `source`, called `name` in diagnostics, and gives its last value, if it has one.
    pub fn run(
        &mut self,
        name: &str,
        source: &str,
        mut sink: impl FnMut(Event),
    ) -> Result<Option<Rich>, ScriptError> {
        let (sender, events) = mpsc::sync_channel(256);
        self.context.0.stop.reset();
        self.context.connect(Some(sender));
        let context = self.context.clone();
        let result = std::thread::scope(|threads| {
            let worker = threads.spawn(|| {
                let result = self
                    .engine
                    .eval_with_scope::<Dynamic>(&mut self.scope, source);
                self.context.connect(None);
                result
            });
            events.into_iter().for_each(&mut sink);
            worker.join().expect("the script ended")
        });
        match result {
            _ if context.0.stop.is_cancelled() => Err(ScriptError::interrupted()),
            Ok(value) => Ok((!value.is_unit()).then(|| context.rich(&value))),
            Err(fault) => Err(ScriptError::new(context.explain(&fault)).placed(name, 1)),
        }
    }

    /// Runs a file, in UTF-8 or UTF-16. Its imports are looked for beside it.
    pub fn run_file(
        &mut self,
        path: impl AsRef<Path>,
        sink: impl FnMut(Event),
    ) -> Result<Option<Rich>, ScriptError> {
        let path = path.as_ref();
        let source =
            std::fs::read_to_string(path).map_err(|fault| ScriptError::new(fault.to_string()))?;
        self.run(&path.display().to_string(), &source, sink)
    }
}
