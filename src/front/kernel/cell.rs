//! What a cell means, and the session that it runs in.

use std::env;

use crate::front::phrases::{help_subject, is_farewell, show_help};
use crate::script::{Event, Rich, ScriptError, Session};

/// `AUXO_SET_K=10` is the notebook's `--set K=10`, since Jupyter passes on no options.
const SETTING_PREFIX: &str = "AUXO_SET_";
const HOW_TO_LEAVE: &str = "To leave, choose File > Close and Shut Down Notebook, or press Ctrl-D \
    in a console. To start afresh, restart the kernel.";

pub fn new_session() -> Session {
    let mut session = Session::new();
    for (variable, value) in env::vars_os() {
        if let Some(name) = variable.to_string_lossy().strip_prefix(SETTING_PREFIX) {
            session.set(name, &value.to_string_lossy());
        }
    }
    session
}

/// `code` with spaces for Quarto's leading `#|` lines, so that every other byte keeps its place.
pub fn without_options(code: &str) -> String {
    let is_option = |line: &&str| {
        let rest = line.trim_start().strip_prefix('#');
        line.trim().is_empty() || rest.is_some_and(|rest| rest.trim_start().starts_with('|'))
    };
    let options = code.split_inclusive('\n').take_while(is_option);
    let (options, rest) = code.split_at(options.map(str::len).sum());
    let blank = |byte: u8| if byte == b'\n' { '\n' } else { ' ' };
    options.bytes().map(blank).chain(rest.chars()).collect()
}

/// Whether it is whole as it stands, though it may not be Rhai.
pub fn is_phrase(code: &str) -> bool {
    is_farewell(code) || help_subject(code).is_some()
}

pub fn run(
    session: &mut Session,
    name: &str,
    code: &str,
    mut sink: impl FnMut(Event),
) -> Result<Option<Rich>, ScriptError> {
    let code = &without_options(code);
    if let Some(subject) = help_subject(code) {
        return show_help(session, subject, sink);
    }
    let word = code.trim().trim_end_matches("()");
    if is_farewell(code) && !session.assistant().is_users_own(word) {
        sink(Event::Text(HOW_TO_LEAVE.into()));
        return Ok(None);
    }
    session.run(name, code, sink)
}
