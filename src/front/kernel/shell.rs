//! The requests that need the session, answered one at a time.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, Sender};
use std::time::{Duration, Instant};

use serde_json::{Map, Value, json};

use super::history::History;
use super::iopub::Publisher;
use super::message::{Message, Request};
use super::output::CellOutput;
use super::replies::{error, interrupted, kernel_info, ok_showing, script_error, unsupported};
use super::{assist, cell};
use crate::front::interrupt::Interrupter;
use crate::script::{Rich, Session};

/// A cell can fail before the rest of a "Run All" has arrived, so a failure waits for this much
/// quiet before it decides what was queued behind it.
const QUIET: Duration = Duration::from_millis(80);
const LONGEST_WAIT: Duration = Duration::from_millis(240);

pub struct Shell {
    inbox: Receiver<Request>,
    replies: Sender<Message>,
    publisher: Publisher,
    interrupter: Interrupter,
    /// How many interrupts have been answered by ending a cell.
    obeyed: u64,
    session: Session,
    history: History,
    /// Requests that were waiting when a cell failed. Those that would run code are aborted.
    overtaken: VecDeque<Request>,
}

impl Shell {
    pub fn new(
        inbox: Receiver<Request>,
        replies: Sender<Message>,
        publisher: Publisher,
        interrupter: Interrupter,
    ) -> Self {
        Self {
            inbox,
            replies,
            publisher,
            interrupter,
            obeyed: 0,
            session: cell::new_session(),
            history: History::default(),
            overtaken: VecDeque::new(),
        }
    }

    pub fn work(mut self) {
        while let Ok(request) = self.inbox.recv() {
            self.answer(&request, Self::respond);
            while let Some(request) = self.overtaken.pop_front() {
                self.answer(&request, Self::abort);
            }
        }
    }

    /// Whatever `respond` does, a panic included, the client gets its reply and its idle status.
    fn answer(&mut self, request: &Request, respond: fn(&mut Self, &Request) -> Option<Value>) {
        self.publisher.status(&request.parent, "busy");
        let content = catch_unwind(AssertUnwindSafe(|| respond(self, request)));
        let content = content.unwrap_or_else(|panic| {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            let text = text.or(panic.downcast_ref::<&str>().copied());
            let text = text.unwrap_or("a panic");
            let message = format!("internal error, which is a bug in Auxo: {text}");
            Some(self.fail(request, error("InternalError", &message, &message)))
        });
        if let Some(content) = content {
            let _ = self.replies.send(request.reply(content));
        }
        self.publisher.status(&request.parent, "idle");
    }

    fn respond(&mut self, request: &Request) -> Option<Value> {
        Some(match request.kind.as_str() {
            "execute_request" => self.execute(request),
            "complete_request" => assist::complete(&self.session.assistant(), request),
            "inspect_request" => assist::inspect(&self.session.assistant(), request),
            "is_complete_request" => assist::is_complete(request),
            "history_request" => self.history.look_up(request),
            "kernel_info_request" => kernel_info(),
            "comm_info_request" => json!({ "status": "ok", "comms": {} }),
            // There are no targets, and the protocol has an unknown one closed at once.
            "comm_open" => {
                let content = json!({ "comm_id": request.content["comm_id"], "data": {} });
                self.publisher
                    .publish(&request.parent, "comm_close", content);
                return None;
            }
            _ => return unsupported(request),
        })
    }

    fn abort(&mut self, request: &Request) -> Option<Value> {
        match request.kind.as_str() {
            // With a count, JupyterLab would number the cell as if it had run.
            "execute_request" => Some(json!({ "status": "aborted" })),
            _ => self.respond(request),
        }
    }

    fn execute(&mut self, request: &Request) -> Value {
        let Some(code) = request.content["code"].as_str() else {
            let message = "the request holds no code, or its code is not valid Unicode";
            return self.fail(request, error("BadRequest", message, message));
        };
        let is_silent = request.flag("silent", false);
        let is_stored = !is_silent && request.flag("store_history", true);
        if is_stored {
            self.history.add_input(code);
        }
        let result = match is_silent {
            true => self.run_quietly("silent request", code),
            false => self.run_cell(request, code),
        };
        match result {
            Ok(Some(value)) if is_stored => self.history.add_output(value.text()),
            Ok(_) => {}
            Err(fault) => return self.fail(request, fault),
        }
        json!({
            "status": "ok",
            "execution_count": self.history.count(),
            "payload": [],
            "user_expressions": self.user_expressions(request),
        })
    }

    /// The error is the content of a reply.
    fn run_cell(&mut self, request: &Request, code: &str) -> Result<Option<Rich>, Value> {
        let (count, monitor) = (self.history.count(), self.session.monitor());
        let mut output = CellOutput::begin(&self.publisher, request, count, monitor.clone());
        // An interrupt counts from the cell's arrival to its last output, and not only while its script runs.
        let earlier = request.earlier_interrupts.max(self.obeyed);
        let is_interrupted = || self.interrupter.count() > earlier;
        let name = format!("cell {count}");
        let work = || match is_interrupted() {
            true => Ok(None),
            false => cell::run(&mut self.session, &name, code, |event| output.show(event)),
        };
        let result = self.interrupter.guard(monitor, work);
        let value = result.as_ref().ok().and_then(Option::as_ref);
        output.end(value.filter(|_| !is_interrupted()));
        if is_interrupted() {
            self.obeyed = self.interrupter.count();
            return Err(interrupted());
        }
        result.map_err(script_error)
    }

    fn run_quietly(&mut self, name: &str, code: &str) -> Result<Option<Rich>, Value> {
        let monitor = self.session.monitor();
        let work = || self.session.run_quietly(name, code);
        self.interrupter.guard(monitor, work).map_err(script_error)
    }

    fn user_expressions(&mut self, request: &Request) -> Map<String, Value> {
        let expressions = request.content["user_expressions"].as_object();
        let evaluate = |(name, code): (&String, &Value)| {
            let outcome = self.run_quietly(name, code.as_str().unwrap_or_default());
            let content = outcome.map(|value| ok_showing(value.as_ref()));
            (name.clone(), content.unwrap_or_else(|fault| fault))
        };
        expressions.into_iter().flatten().map(evaluate).collect()
    }

    /// The reply for a failure. A cell's is broadcast too, as that is what notebooks record.
    fn fail(&mut self, request: &Request, mut reply: Value) -> Value {
        if request.kind != "execute_request" {
            return reply;
        }
        if !request.flag("silent", false) {
            if request.flag("stop_on_error", true) {
                self.overtake_queue();
            }
            let content = json!({
                "ename": reply["ename"],
                "evalue": reply["evalue"],
                "traceback": reply["traceback"],
            });
            self.publisher.publish(&request.parent, "error", content);
        }
        reply["execution_count"] = self.history.count().into();
        reply
    }

    fn overtake_queue(&mut self) {
        let deadline = Instant::now() + LONGEST_WAIT;
        let patience = || QUIET.min(deadline.saturating_duration_since(Instant::now()));
        while let Ok(request) = self.inbox.recv_timeout(patience()) {
            self.overtaken.push_back(request);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::super::iopub;
    use super::*;

    #[test]
    fn an_interrupt_between_two_cells_ends_the_one_that_is_waiting() {
        let (_requests, inbox) = std::sync::mpsc::channel();
        let (replier, replies) = std::sync::mpsc::channel();
        let ((publisher, _outbox), interrupter) = (iopub::channel(), Interrupter::default());
        let mut shell = Shell::new(inbox, replier, publisher, interrupter.clone());
        let waiting = Request::new("execute_request", json!({ "code": "loop {}" }));
        interrupter.interrupt();
        shell.answer(&waiting, Shell::respond);
        assert_eq!(
            replies.try_recv().unwrap().content["ename"],
            "KeyboardInterrupt"
        );
    }

    #[test]
    fn a_panic_ends_the_cell_with_an_error_and_the_session_goes_on() {
        let (_requests, inbox) = std::sync::mpsc::channel();
        let (replier, replies) = std::sync::mpsc::channel();
        let (publisher, outbox) = iopub::channel();
        let mut shell = Shell::new(inbox, replier, publisher, Interrupter::default());
        let cell = |code: &str| Request::new("execute_request", json!({ "code": code }));

        // The panic comes while the script is still running, as one in drawing a figure would.
        shell.answer(&cell(""), |shell, _| {
            let _ = shell
                .session
                .run("cell", "let kept = 6; print(1);", |_| panic!("broken"));
            None
        });
        let reply = replies.try_recv().unwrap().content;
        assert_eq!(reply["status"], "error");
        assert!(reply["evalue"].as_str().unwrap().ends_with("broken"));
        let sent: Vec<_> = std::iter::from_fn(|| outbox.ready()).collect();
        let kinds: Vec<_> = sent.iter().map(|message| message.kind.as_str()).collect();
        assert_eq!(kinds, ["status", "error", "status"]);
        assert_eq!(sent[2].content["execution_state"], "idle");

        shell.answer(&cell("kept * 7"), Shell::respond);
        let result = std::iter::from_fn(|| outbox.ready()).nth(2).unwrap();
        assert_eq!(result.content["data"]["text/plain"], "42");
    }
}
