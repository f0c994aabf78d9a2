//! The cells run since the kernel started.

use std::collections::HashSet;

use serde_json::{Value, json};

use super::message::Request;

/// Nothing is kept from earlier kernels, so there is only one session.
const SESSION: i64 = 1;
/// How much of each result is kept.
const OUTPUT_BYTES: usize = 10_000;

#[derive(Default)]
pub struct History(Vec<Cell>);

struct Cell {
    number: i64,
    input: String,
    output: Option<String>,
}

impl History {
    /// The execution count of the latest cell.
    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn add_input(&mut self, code: &str) {
        self.0.push(Cell {
            number: self.0.len() as i64 + 1,
            input: code.into(),
            output: None,
        });
    }

    pub fn add_output(&mut self, text: &str) {
        if let Some(cell) = self.0.last_mut() {
            cell.output = Some(text[..text.floor_char_boundary(OUTPUT_BYTES)].into());
        }
    }

    pub fn look_up(&self, request: &Request) -> Value {
        let number = |key: &str| request.content[key].as_i64();
        let mut cells: Vec<_> = self.0.iter().rev().collect();
        match request.text("hist_access_type") {
            "range" => {
                let is_ours = matches!(number("session"), None | Some(0 | SESSION));
                let stop = number("stop").filter(|stop| *stop > 0);
                let range = number("start").unwrap_or(0)..stop.unwrap_or(i64::MAX);
                cells.retain(|cell| is_ours && range.contains(&cell.number));
            }
            "search" => {
                let pattern = request.content["pattern"].as_str().unwrap_or("*");
                let (is_unique, mut seen) = (request.flag("unique", false), HashSet::new());
                cells.retain(|cell| matches_glob(pattern, &cell.input));
                cells.retain(|cell| !is_unique || seen.insert(&cell.input));
            }
            _ => {}
        }
        if let Some(latest) = number("n").and_then(|n| usize::try_from(n).ok()) {
            cells.truncate(latest);
        }
        let row = |cell: &Cell| match request.flag("output", false) {
            true => json!([SESSION, cell.number, [cell.input, cell.output]]),
            false => json!([SESSION, cell.number, cell.input]),
        };
        let rows: Vec<_> = cells.into_iter().rev().map(row).collect();
        json!({ "status": "ok", "history": rows })
    }
}

/// `*` stands for any characters, and `?` for one.
fn matches_glob(pattern: &str, text: &str) -> bool {
    let text: Vec<_> = text.chars().collect();
    // Whether the pattern so far matches the first i characters.
    let mut reached = vec![false; text.len() + 1];
    reached[0] = true;
    for symbol in pattern.chars() {
        if symbol == '*' {
            (1..reached.len()).for_each(|i| reached[i] |= reached[i - 1]);
        } else {
            for (i, character) in text.iter().enumerate().rev() {
                reached[i + 1] = reached[i] && (symbol == '?' || symbol == *character);
            }
            reached[0] = false;
        }
    }
    reached[text.len()]
}

#[cfg(test)]
mod tests {
    use super::matches_glob;

    #[test]
    fn a_pattern_must_match_the_whole_input() {
        assert!(matches_glob("*", ""));
        assert!(matches_glob("let ? = *;", "let β = 0.3;"));
        assert!(matches_glob("*a*b", "aab ab"));
        assert!(!matches_glob("let", "let a"));
        assert!(!matches_glob("?*?", "a"));
    }
}
