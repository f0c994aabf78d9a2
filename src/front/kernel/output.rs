//! A running cell's output, as a notebook shows it.

use std::thread;
use std::time::{Duration, Instant};

use serde_json::{Map, Value, json};
use uuid::Uuid;

use super::iopub::Publisher;
use super::message::{Parent, Request};
use crate::Monitor;
use crate::front::interrupt::holds_up_interrupt;
use crate::plot::Figure;
use crate::script::{Event, Rich};
use crate::support::text::escape_markup;

/// A quick cell gets no bar.
const PROGRESS_DELAY: Duration = Duration::from_millis(400);

pub struct CellOutput {
    publisher: Publisher,
    parent: Parent,
    count: usize,
    monitor: Monitor,
    begun: Instant,
    /// Programs that run a notebook unattended, such as Quarto, say that they take no input.
    is_watched: bool,
    has_output: bool,
    /// The one display in which all this cell's progress is drawn.
    progress_id: Option<String>,
    is_progress_showing: bool,
    /// An interrupt stopped the output, though the script itself may have finished.
    is_cut_short: bool,
}

impl CellOutput {
    pub fn begin(publisher: &Publisher, request: &Request, count: usize, monitor: Monitor) -> Self {
        let input = json!({ "code": request.text("code"), "execution_count": count });
        publisher.publish(&request.parent, "execute_input", input);
        Self {
            publisher: publisher.clone(),
            parent: request.parent.clone(),
            count,
            monitor,
            begun: Instant::now(),
            is_watched: request.flag("allow_stdin", true),
            has_output: false,
            progress_id: None,
            is_progress_showing: false,
            is_cut_short: false,
        }
    }

    pub fn show(&mut self, event: Event) {
        while self.publisher.is_congested() && !self.monitor.is_cancelled() {
            thread::sleep(Duration::from_millis(2));
        }
        self.is_cut_short |= holds_up_interrupt(&event, &self.monitor);
        if self.is_cut_short {
            return;
        }
        if !matches!(event, Event::Progress { .. }) {
            self.clear_progress();
            self.has_output = true;
        }
        match event {
            Event::Text(text) => self.stream("stdout", text),
            Event::Warning(text) => self.stream("stderr", format!("warning: {text}")),
            Event::Progress { task, fraction } => self.show_progress(&task, fraction),
            Event::Display(value) => self.publish("display_data", bundle(&value)),
        }
    }

    pub fn end(mut self, value: Option<&Rich>) {
        self.clear_progress();
        if let Some(value) = value {
            let mut content = bundle(value);
            content["execution_count"] = self.count.into();
            self.publish("execute_result", content);
        }
    }

    fn publish(&self, kind: &str, content: Value) {
        self.publisher.publish(&self.parent, kind, content);
    }

    fn stream(&self, name: &str, line: String) {
        self.publish("stream", json!({ "name": name, "text": line + "\n" }));
    }

    fn show_progress(&mut self, task: &str, fraction: f64) {
        if !self.is_watched || self.begun.elapsed() < PROGRESS_DELAY {
            return;
        }
        let text = format!("{task} {:.0}%", 100.0 * fraction);
        let label = escape_markup(&text);
        let html = format!("<progress max=\"1\" value=\"{fraction:.3}\"></progress> {label}");
        self.draw_progress(json!({ "text/plain": text, "text/html": html }));
        self.is_progress_showing = true;
    }

    /// An emptied display stays in the notebook, where Quarto gives it a figure's caption.
    /// The protocol can remove one only with all the rest of the cell's output.
    fn clear_progress(&mut self) {
        if !std::mem::take(&mut self.is_progress_showing) {
            return;
        }
        if self.has_output {
            self.draw_progress(json!({ "text/plain": "", "text/html": "" }));
        } else {
            self.publish("clear_output", json!({ "wait": false }));
            self.progress_id = None;
        }
    }

    fn draw_progress(&mut self, data: Value) {
        let kind = match self.progress_id {
            Some(_) => "update_display_data",
            None => "display_data",
        };
        let id = self
            .progress_id
            .get_or_insert_with(|| Uuid::new_v4().to_string());
        let content = json!({ "data": data, "metadata": {}, "transient": { "display_id": id } });
        self.publish(kind, content);
    }
}

/// The `data` and `metadata` of a message that shows `value`.
pub fn bundle(value: &Rich) -> Value {
    let forms = value.notebook_forms().into_iter();
    let data: Map<_, _> = forms
        .map(|(kind, text)| (kind.into(), text.into()))
        .collect();
    let mut content = json!({ "data": data, "metadata": {} });
    if let Some((width, height)) = value.figure().map(Figure::dimensions) {
        let size = json!({ "width": width.round() as u32, "height": height.round() as u32 });
        content["metadata"]["image/png"] = size;
    }
    content
}
