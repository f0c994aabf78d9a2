//! The channel on which the kernel broadcasts its output and status.
//!
//! It is an XPUB socket. zeromq's PUB drops messages for a slow client, and does not tell when a
//! client has subscribed; XPUB waits, and does tell.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use bytes::Bytes;
use serde_json::{Value, json};
use tokio::sync::mpsc::{UnboundedReceiver, UnboundedSender, unbounded_channel};
use tokio::time::{Instant, timeout_at};
use zeromq::{SocketRecv, SocketSend, XPubSocket};

use super::message::{Codec, Message, Parent};

/// Prints this close together travel as one message, since servers drop a flood of messages.
const GATHERING: Duration = Duration::from_millis(25);
const GATHERED_BYTES: usize = 1 << 19;
/// Output waiting to be sent, beyond which a cell should pause.
const BACKLOG_BYTES: usize = 1 << 21;
/// Output kept for a client that has not subscribed yet.
const HELD_BYTES: usize = 1 << 26;
/// The memory that a message takes, beside its text.
const OVERHEAD_BYTES: usize = 512;

/// The sending end, for any thread.
#[derive(Clone)]
pub struct Publisher {
    sender: UnboundedSender<Message>,
    backlog: Arc<AtomicUsize>,
}

/// The end that the socket drains.
pub struct Outbox {
    receiver: UnboundedReceiver<Message>,
    backlog: Arc<AtomicUsize>,
}

pub fn channel() -> (Publisher, Outbox) {
    let (sender, receiver) = unbounded_channel();
    let backlog = Arc::new(AtomicUsize::new(0));
    let outbox = Outbox {
        receiver,
        backlog: backlog.clone(),
    };
    (Publisher { sender, backlog }, outbox)
}

impl Publisher {
    pub fn publish(&self, parent: &Parent, kind: &str, content: Value) {
        let message = Message {
            route: vec![Bytes::copy_from_slice(kind.as_bytes())],
            parent: parent.clone(),
            kind: kind.into(),
            content,
        };
        self.backlog.fetch_add(size(&message), Ordering::Relaxed);
        let _ = self.sender.send(message);
    }

    pub fn status(&self, parent: &Parent, state: &str) {
        self.publish(parent, "status", json!({ "execution_state": state }));
    }

    /// Whether output is being made faster than clients take it.
    pub fn is_congested(&self) -> bool {
        self.backlog.load(Ordering::Relaxed) > BACKLOG_BYTES
    }

    pub fn is_drained(&self) -> bool {
        self.backlog.load(Ordering::Relaxed) == 0
    }
}

impl Outbox {
    fn taken(&self, message: Message) -> Message {
        self.backlog.fetch_sub(size(&message), Ordering::Relaxed);
        message
    }

    async fn next(&mut self) -> Option<Message> {
        let message = self.receiver.recv().await?;
        Some(self.taken(message))
    }

    #[cfg(test)]
    pub fn ready(&mut self) -> Option<Message> {
        self.receiver.try_recv().ok()
    }

    /// Adds to `first` the prints that soon follow it. Gives the message that ended them, if any.
    async fn gather(&mut self, first: &mut Message) -> Option<Message> {
        let deadline = Instant::now() + GATHERING;
        let name = first.content["name"].clone();
        let Value::String(text) = &mut first.content["text"] else {
            return None;
        };
        while text.len() < GATHERED_BYTES && Instant::now() < deadline {
            let next = timeout_at(deadline, self.next()).await.ok()??;
            if next.kind != "stream" || next.parent != first.parent || next.content["name"] != name
            {
                return Some(next);
            }
            text.push_str(next.content["text"].as_str().unwrap_or_default());
        }
        None
    }

    /// Sends all that is published, for as long as the kernel lives.
    pub async fn broadcast(mut self, mut socket: XPubSocket, codec: Codec) {
        let mut due = VecDeque::new();
        let (mut has_audience, mut held_bytes) = (false, 0);
        loop {
            tokio::select! {
                biased;
                Ok(frames) = socket.recv() => {
                    if let Some([1, topic @ ..]) = frames.get(0).map(|frame| &frame[..]) {
                        has_audience = true;
                        due.push_front(welcome(topic));
                    }
                }
                Some(message) = self.next() => {
                    held_bytes += if has_audience { 0 } else { size(&message) };
                    due.push_back(message);
                }
                else => return,
            }
            while !has_audience && held_bytes > HELD_BYTES {
                held_bytes -= due.pop_front().map_or(held_bytes, |oldest| size(&oldest));
            }
            while let Some(mut message) = due.pop_front_if(|_| has_audience) {
                if message.kind == "stream" && due.is_empty() {
                    due.extend(self.gather(&mut message).await);
                }
                // A failure means that a client has gone, which is its own affair.
                let _ = socket.send(codec.encode(message)).await;
            }
        }
    }
}

/// Tells a client that its subscription has taken effect.
fn welcome(topic: &[u8]) -> Message {
    Message {
        route: vec![Bytes::copy_from_slice(topic)],
        parent: Parent::none(),
        kind: "iopub_welcome".into(),
        content: json!({ "subscription": String::from_utf8_lossy(topic) }),
    }
}

fn size(message: &Message) -> usize {
    fn text_bytes(value: &Value) -> usize {
        match value {
            Value::String(text) => text.len(),
            Value::Object(map) => map.values().map(text_bytes).sum(),
            _ => 0,
        }
    }
    OVERHEAD_BYTES + text_bytes(&message.content)
}
