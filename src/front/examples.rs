//! `auxo example`: the scripts under scripts/, which build.rs bundles.

use super::{Failure, Outcome, console};
use crate::support::text::did_you_mean;

/// Each script's name and text.
const EXAMPLES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/examples.rs"));

pub fn show(name: Option<&str>) -> Outcome {
    let Some(name) = name else {
        return list();
    };
    let found = find(name);
    match EXAMPLES.iter().find(|(known, _)| Some(*known) == found) {
        Some((_, text)) => console::print(text.trim_end()),
        None => {
            let hint = did_you_mean(name, names().chain(names().map(without_folder)));
            Err(Failure::Usage(format!(
                "there is no example `{name}`{hint}\n`auxo example` lists them all"
            )))
        }
    }
}

/// The full name of the example that `typed` means. Its folder and extension may be left out.
pub fn find(typed: &str) -> Option<&'static str> {
    let typed = typed.strip_prefix("scripts/").unwrap_or(typed);
    let typed = typed.strip_suffix(".rhai").unwrap_or(typed);
    let exact = names().find(|name| *name == typed);
    exact.or_else(|| names().find(|name| without_folder(name) == typed))
}

fn names() -> impl Iterator<Item = &'static str> {
    EXAMPLES.iter().map(|(name, _)| *name)
}

fn without_folder(name: &str) -> &str {
    name.rsplit('/').next().unwrap_or(name)
}

fn list() -> Outcome {
    let width = names().map(str::len).max().unwrap_or(0);
    for (name, text) in EXAMPLES {
        console::print(format!("{name:width$}  {}", summary(text)).trim_end())?;
    }
    Ok(())
}

/// The first sentence of the comment that opens a script.
fn summary(script: &str) -> String {
    let comment = script.lines().map_while(|line| line.strip_prefix("//"));
    let lines = comment.map(|line| line.trim_start_matches(['/', '!']).trim());
    let paragraph: Vec<_> = lines.take_while(|line| !line.is_empty()).collect();
    let paragraph = paragraph.join(" ");
    // A full stop before a number or a small letter ends an abbreviation, as in "Fig. 2".
    let end = paragraph
        .match_indices(". ")
        .find(|(at, _)| paragraph[at + 2..].starts_with(char::is_uppercase));
    let sentence = &paragraph[..end.map_or(paragraph.len(), |(at, _)| at)];
    sentence.trim_end_matches('.').to_owned()
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_summary_is_the_first_sentence_of_the_opening_comment() {
        let script = "// Fig. 2: a tumour\n// grows. It then rests.\nlet a = 1; // not this";
        assert_eq!(super::summary(script), "Fig. 2: a tumour grows");
    }
}
