//! The inputs so far, as a script that does the same again.

use std::fs;
use std::ops::Range;
use std::path::Path;

use crate::script::{TokenClass, highlight};

#[derive(Default)]
pub struct Transcript {
    inputs: Vec<Input>,
    /// The scripts written from it, which a later one may replace.
    saved: Vec<String>,
}

struct Input {
    code: String,
    has_value: bool,
}

impl Transcript {
    pub fn add(&mut self, code: &str, has_value: bool) {
        let code = code.trim().to_owned();
        self.inputs.push(Input { code, has_value });
    }

    /// It would stop the script, but it may have defined something first, so it stays in view.
    pub fn add_failure(&mut self, code: &str) {
        let lines = code
            .trim()
            .lines()
            .map(|line| format!("// failed: {line}\n"));
        self.add(&lines.collect::<String>(), false);
    }

    pub fn clear(&mut self) {
        *self = Self::default();
    }

    pub fn saved(&mut self, script: String) {
        self.saved.push(script);
    }

    /// Whether writing to `path` would lose nothing.
    pub fn may_replace(&self, path: &Path) -> bool {
        let is_ours = |bytes: Vec<u8>| {
            bytes.is_empty() || self.saved.iter().any(|script| script.as_bytes() == bytes)
        };
        !path.is_file() || fs::read(path).is_ok_and(is_ours)
    }

    pub fn script(&self) -> String {
        // From the end, to know whether a result is used as `ans` before the next replaces it.
        let (mut parts, mut is_ans_used) = (Vec::new(), false);
        for input in self.inputs.iter().rev() {
            parts.push(input.as_statements(is_ans_used) + "\n");
            let mentions_ans = tokens(&input.code).any(|token| &input.code[token] == "ans");
            is_ans_used = mentions_ans || (is_ans_used && !input.has_value);
        }
        parts.into_iter().rev().collect()
    }
}

impl Input {
    /// A script shows only its last value and has no `ans`, so both are spelt out.
    fn as_statements(&self, sets_ans: bool) -> String {
        let Some(last) = last_statement(&self.code) else {
            return self.code.clone();
        };
        let (before, statement) = (&self.code[..last.start], &self.code[last.clone()]);
        let after = &self.code[last.end..];
        let after = after.trim_start().strip_prefix(';').unwrap_or(after);
        match (self.has_value, sets_ans) {
            (true, true) => format!("{before}let ans = {statement};{after}\ndisplay(ans);"),
            (true, false) => format!("{before}display({statement});{after}"),
            _ if statement.starts_with("fn ") => format!("{before}{statement}{after}"),
            _ => format!("{before}{statement};{after}"),
        }
    }
}

/// How a token changes the number of open brackets.
pub fn nesting(word: &str) -> isize {
    match word {
        "(" | "[" | "{" | "#{" | "${" | "?[" => 1,
        ")" | "]" | "}" => -1,
        _ => 0,
    }
}

fn tokens(code: &str) -> impl Iterator<Item = Range<usize>> {
    let all = highlight(code).into_iter();
    all.filter_map(|(token, class)| (class != TokenClass::Comment).then_some(token))
}

/// The bytes of the last statement that is not a definition of a function, if there is another,
/// without its semicolon.
fn last_statement(code: &str) -> Option<Range<usize>> {
    let mut statements: Vec<Range<usize>> = Vec::new();
    let (mut depth, mut opening, mut is_over) = (0usize, "", true);
    for (token, class) in highlight(code) {
        let word = match class {
            TokenClass::Comment => continue,
            // The text of a template may be a lone brace or semicolon.
            TokenClass::Text => "",
            _ => &code[token.clone()],
        };
        if word == ";" && depth == 0 {
            is_over = true;
            continue;
        }
        match statements.last_mut() {
            Some(open) if !is_over || matches!(word, "else" | "catch") => open.end = token.end,
            _ => {
                opening = word;
                statements.push(token);
            }
        }
        depth = depth.saturating_add_signed(nesting(word));
        let ends_at_brace = matches!(
            opening,
            "fn" | "for" | "while" | "loop" | "if" | "switch" | "try" | "{"
        );
        is_over = ends_at_brace && word == "}" && depth == 0;
    }
    let gives_value = |statement: &&Range<usize>| !code[statement.start..].starts_with("fn ");
    let found = statements.iter().rfind(gives_value);
    found.or(statements.last()).cloned()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::script::{Event, Session};

    #[test]
    fn the_script_shows_what_the_inputs_showed() {
        let inputs = [
            "let a = 2 // no semicolon",
            "fn twice(x) { 2 * x } twice(a);",
            "let b = ans + 1",
            "misspelt(\n1)",
            "for i in 0..2 { a += i }",
            "-ans",
            "if a > b { 1 } else { `a;${ a }}` } // it's text",
            "let m = #{ k: [1, 2] }; m.k[1]",
            "ans * 10; fn later() { 1 }",
            "// only a comment",
            "a = later()",
            "a",
        ];
        let (mut session, mut transcript) = (Session::new(), Transcript::default());
        let mut shown = Vec::new();
        for input in inputs {
            match session.run("input", input, |_| {}) {
                Ok(value) => {
                    transcript.add(input, value.is_some());
                    shown.extend(value.map(|value| value.to_string()));
                }
                Err(_) => transcript.add_failure(input),
            }
        }
        assert_eq!(shown, ["4", "-4", "a;3}", "2", "20", "1"]);

        let (script, mut again) = (transcript.script(), Vec::new());
        let result = Session::new().run("saved", &script, |event| {
            if let Event::Display(value) = event {
                again.push(value.to_string());
            }
        });
        assert!(result.unwrap().is_none());
        assert_eq!(again, shown, "{script}");
    }
}
