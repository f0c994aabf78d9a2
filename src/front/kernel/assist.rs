//! Completion, inspection and is_complete. Jupyter counts in characters, and the session in bytes.

use serde_json::{Value, json};

use super::cell::{is_phrase, without_options};
use super::message::Request;
use super::replies::ok_showing;
use crate::script::{Assistant, Candidate, Completeness, completeness};

/// The code of a request, and the byte that its cursor is at.
fn code_and_cursor(request: &Request) -> (&str, usize) {
    let code = request.text("code");
    let characters = request.content["cursor_pos"].as_u64();
    let found = characters.and_then(|count| code.char_indices().nth(count.try_into().ok()?));
    (code, found.map_or(code.len(), |(byte, _)| byte))
}

pub fn complete(assistant: &Assistant, request: &Request) -> Value {
    let (code, cursor) = code_and_cursor(request);
    let found = assistant.complete(&without_options(code), cursor);
    let [start, end] = [found.start, found.end].map(|byte| code[..byte].chars().count());
    let described = |candidate: &Candidate| {
        json!({
            "start": start,
            "end": end,
            "text": candidate.text,
            "type": candidate.kind,
            "signature": candidate.detail,
        })
    };
    let matches: Vec<_> = found.candidates.iter().map(|one| &one.text).collect();
    let details: Vec<_> = found.candidates.iter().map(described).collect();
    json!({
        "status": "ok",
        "matches": matches,
        "cursor_start": start,
        "cursor_end": end,
        "metadata": { "_jupyter_types_experimental": details },
    })
}

pub fn inspect(assistant: &Assistant, request: &Request) -> Value {
    let (code, cursor) = code_and_cursor(request);
    let page = assistant.inspect(&without_options(code), cursor);
    let mut reply = ok_showing(page.as_ref());
    reply["found"] = page.is_some().into();
    reply
}

pub fn is_complete(request: &Request) -> Value {
    let code = &without_options(request.text("code"));
    match completeness(code) {
        _ if is_phrase(code) => json!({ "status": "complete" }),
        Completeness::Complete => json!({ "status": "complete" }),
        Completeness::Incomplete { depth } => {
            json!({ "status": "incomplete", "indent": "    ".repeat(depth) })
        }
        Completeness::Invalid => json!({ "status": "invalid" }),
    }
}
