//! Jupyter's messages, and their signed form on the wire.
//!
//! The jupyter-protocol crate (2.0) has the types but neither signing nor sockets. Its
//! `execute_request` needs `silent` and `store_history`, which have defaults in the protocol, and
//! its `execute_reply` always has a count, which an aborted cell must lack. So content stays JSON.

use std::sync::Arc;

use bytes::Bytes;
use hmac::{Hmac, KeyInit, Mac};
use serde_json::{Value, json};
use sha2::Sha256;
use uuid::Uuid;

use super::transport::Frames;

pub const PROTOCOL_VERSION: &str = "5.4";
const DELIMITER: &[u8] = b"<IDS|MSG>";

/// A message from a client, whose signature has been checked.
pub struct Request {
    pub parent: Parent,
    pub kind: String,
    pub content: Value,
    /// How many interrupts came before it, and so are not meant for it.
    pub earlier_interrupts: u64,
    /// The frames that route a reply to the client.
    route: Vec<Bytes>,
}

/// The header of the request that a message answers.
#[derive(Clone, PartialEq)]
pub struct Parent(Bytes);

/// A message to be sent.
pub struct Message {
    pub route: Vec<Bytes>,
    pub parent: Parent,
    pub kind: String,
    pub content: Value,
}

impl Parent {
    pub fn none() -> Self {
        Self(Bytes::from_static(b"{}"))
    }
}

impl Request {
    pub fn reply(&self, content: Value) -> Message {
        Message {
            route: self.route.clone(),
            parent: self.parent.clone(),
            kind: self.kind.replace("_request", "_reply"),
            content,
        }
    }

    pub fn text(&self, key: &str) -> &str {
        self.content[key].as_str().unwrap_or_default()
    }

    pub fn flag(&self, key: &str, default: bool) -> bool {
        self.content[key].as_bool().unwrap_or(default)
    }

    #[cfg(test)]
    pub fn new(kind: &str, content: Value) -> Self {
        Self {
            parent: Parent::none(),
            kind: kind.into(),
            content,
            earlier_interrupts: 0,
            route: Vec::new(),
        }
    }
}

/// Signs what is sent and checks what arrives.
#[derive(Clone)]
pub struct Codec {
    /// An empty key turns signing off.
    signer: Option<Hmac<Sha256>>,
    session: Arc<str>,
}

impl Codec {
    pub fn new(key: &str) -> Self {
        let signer = Hmac::new_from_slice(key.as_bytes()).expect("HMAC takes keys of any length");
        Self {
            signer: (!key.is_empty()).then_some(signer),
            session: Uuid::new_v4().to_string().into(),
        }
    }

    fn digest(&self, parts: &[Bytes]) -> Option<Hmac<Sha256>> {
        let mut signer = self.signer.clone()?;
        parts.iter().for_each(|part| signer.update(part));
        Some(signer)
    }

    /// The error says why the message is to be dropped.
    pub fn decode(&self, frames: Frames) -> Result<Request, &'static str> {
        let delimiter = frames.iter().position(|frame| frame == DELIMITER);
        let (route, rest) = frames.split_at(delimiter.ok_or("it is not a Jupyter message")?);
        let [_, signature, header, _, _, content, ..] = rest else {
            return Err("it has too few parts");
        };
        if let Some(digest) = self.digest(&rest[2..6]) {
            let signature = hex::decode(signature).unwrap_or_default();
            let checked = digest.verify_slice(&signature);
            checked.map_err(|_| "its signature is wrong")?;
        }
        let parse = |part: &Bytes| serde_json::from_slice::<Value>(part);
        let fields = parse(header).map_err(|_| "its header is not JSON")?;
        Ok(Request {
            earlier_interrupts: 0,
            parent: Parent(header.clone()),
            kind: fields["msg_type"].as_str().ok_or("it has no type")?.into(),
            // Such a request still gets a reply, or its cell would seem to run for ever.
            content: parse(content).unwrap_or_default(),
            route: route.to_vec(),
        })
    }

    pub fn encode(&self, message: Message) -> Frames {
        let header = json!({
            "msg_id": Uuid::new_v4().to_string(),
            "session": &*self.session,
            "username": "kernel",
            "date": format!("{:.6}", jiff::Timestamp::now()),
            "msg_type": message.kind,
            "version": PROTOCOL_VERSION,
        });
        let parts = [
            header.to_string().into(),
            message.parent.0,
            Bytes::from_static(b"{}"),
            message.content.to_string().into(),
        ];
        let digest = self.digest(&parts);
        let signature = digest.map(|digest| hex::encode(digest.finalize().into_bytes()));
        let mut frames = message.route;
        frames.extend([DELIMITER.into(), signature.unwrap_or_default().into()]);
        frames.extend(parts);
        frames
    }
}
