//! Checks the solver's stated accuracy on seeded, synthetic tissues.
//!
//! Usage: `cargo run --release --example survey [COUNT [FIRST_SEED [PART]]]`. The part `tighter`
//! compares each run with a tighter one, `agreement` asks one question in ways that must agree, and
//! `own` does both for tissues with their own fields and mechanics.
//! It fails if any answer is out by over three times what it states, or if too many understate their error, warn or fail.

mod agreement;
mod answers;
mod draw;
mod features;
mod models;
mod own;
mod quadrature;
mod tally;
mod tighter;

use std::process::ExitCode;

use rayon::prelude::*;
use tally::Outcome;

type Check = fn(u64) -> Result<Outcome, String>;

/// Each part, and the percentage of its draws that may be troubled. `agreement` solves each about ten times.
const PARTS: [(&str, Check, usize); 3] = [
    ("tighter", tighter::check, 1),
    ("agreement", agreement::check, 10),
    ("own", own::check, 10),
];

fn main() -> Result<ExitCode, Box<dyn std::error::Error>> {
    let argument = |place: usize, default: u64| {
        std::env::args()
            .nth(place)
            .map_or(Ok(default), |text| text.parse())
    };
    let (count, first, only) = (argument(1, 1000)?, argument(2, 0)?, std::env::args().nth(3));
    let chosen = |name: &str| only.as_deref().is_none_or(|only| only == name);
    if !PARTS.iter().any(|(name, ..)| chosen(name)) {
        return Err("the parts are `tighter`, `agreement` and `own`".into());
    }
    let seeds: Vec<u64> = (first..first + count).collect();
    let mut has_passed = true;
    for (name, check, percent) in PARTS.into_iter().filter(|(name, ..)| chosen(name)) {
        println!("== {name}");
        let outcomes: Vec<Outcome> = seeds
            .par_iter()
            .with_max_len(1)
            .map(|seed| check(*seed))
            .collect::<Result<_, _>>()?;
        has_passed &= tally::report(first, &outcomes, percent);
    }
    Ok(if has_passed {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    })
}
