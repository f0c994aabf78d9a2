//! Inputs made from plain lines, for a pipe or a terminal that cannot be edited on.

use std::collections::VecDeque;
use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use super::commands::is_command;
use super::transcript::nesting;
use crate::front::runner::{self, PIPED_BYTES};
use crate::front::{Outcome, console};
use crate::script::{Completeness, TokenClass, completeness, highlight};

/// How long to wait for a line that might carry on a finished one. A program that is waiting for
/// the answer sends none.
const PATIENCE: Duration = Duration::from_millis(50);
const LINES_AHEAD: usize = 1024;
const LONG_BYTES: usize = 4096;

pub fn needs_more(input: &str) -> bool {
    !is_command(input) && matches!(completeness(input), Completeness::Incomplete { .. })
}

/// Prompts for one input. `None` is the end.
pub fn ask() -> Outcome<Option<String>> {
    let mut input = String::new();
    while input.is_empty() || needs_more(&input) {
        let prompt = if input.is_empty() { "auxo> " } else { "  ... " };
        let _ = write!(io::stderr(), "{prompt}");
        let Some(line) = read_line()? else {
            console::remark("");
            return Ok(None);
        };
        input += &line;
    }
    Ok(Some(input))
}

fn read_line() -> Outcome<Option<String>> {
    let mut bytes = Vec::new();
    let mut input = io::stdin().lock();
    let is_utf16 = |start: &[u8]| matches!(start, [0xff, 0xfe, ..] | [0xfe, 0xff, ..]);
    if input.fill_buf().is_ok_and(is_utf16) {
        drop(input);
        return runner::read_standard_input().map(Some);
    }
    let read = input.take(PIPED_BYTES).read_until(b'\n', &mut bytes);
    runner::decode_standard_input(read, &bytes).map(|line| Some(line).filter(|_| !bytes.is_empty()))
}

/// Standard input, read a little ahead.
pub struct Lines {
    arriving: Receiver<Outcome<String>>,
    ahead: VecDeque<Outcome<String>>,
}

impl Lines {
    pub fn piped() -> Self {
        let (sender, arriving) = mpsc::sync_channel(LINES_AHEAD);
        thread::spawn(move || {
            while let Some(text) = read_line().transpose() {
                match text {
                    Ok(text) => text
                        .lines()
                        .for_each(|line| drop(sender.send(Ok(line.into())))),
                    Err(failure) => return drop(sender.send(Err(failure))),
                }
            }
        });
        Self {
            arriving,
            ahead: VecDeque::new(),
        }
    }

    fn next_line(&mut self) -> Outcome<Option<String>> {
        let line = self.ahead.pop_front();
        line.or_else(|| self.arriving.recv().ok()).transpose()
    }

    pub fn next_input(&mut self) -> Outcome<Option<String>> {
        let Some(mut input) = self.next_line()? else {
            return Ok(None);
        };
        let mut depth = 0;
        // Judging a long list afresh at each of its lines would take quadratic time.
        while ((depth > 0 && input.len() > LONG_BYTES)
            || needs_more(&input)
            || self.is_carried_on(&input))
            && let Some(line) = self.next_line()?
        {
            if depth <= 0 || input.len() <= LONG_BYTES {
                depth = brackets_opened(&input);
            }
            depth += brackets_opened(&line);
            input.push('\n');
            input += &line;
        }
        Ok(Some(input))
    }

    /// Whether the next line of code belongs to `input`, as in a chain of methods.
    fn is_carried_on(&mut self, input: &str) -> bool {
        if is_command(input) || matches!(words(input).last(), None | Some(";")) {
            return false;
        }
        for index in 0..LINES_AHEAD {
            if index == self.ahead.len() {
                self.ahead.extend(self.arriving.recv_timeout(PATIENCE));
            }
            let Some(Ok(line)) = self.ahead.get(index) else {
                break;
            };
            match words(line).next() {
                None => {}
                Some("+" | "-") => return line.starts_with(char::is_whitespace),
                Some(word) => return CONTINUATIONS.contains(&word),
            }
        }
        false
    }
}

const CONTINUATIONS: [&str; 10] = [".", "?.", "else", "*", "/", "^", "**", "&&", "||", ";"];

fn brackets_opened(code: &str) -> isize {
    let is_code = |(_, class): &(_, TokenClass)| *class == TokenClass::Operator;
    highlight(code)
        .into_iter()
        .filter(is_code)
        .map(|(token, _)| nesting(&code[token]))
        .sum()
}

fn words(code: &str) -> impl Iterator<Item = &str> {
    let tokens = highlight(code).into_iter();
    tokens.filter_map(|(token, class)| (class != TokenClass::Comment).then(|| &code[token]))
}
