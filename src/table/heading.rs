//! Headings as people write them.

use std::collections::HashSet;

#[rustfmt::skip]
const UNITS: &[&str] = &[
    "%", "nm", "um", "mm", "cm", "m", "micron", "microns", "px", "pixels",
    "um2", "mm2", "cm2", "px2", "um3", "mm3", "cm3", "nl", "ul", "ml",
    "s", "sec", "min", "h", "hr", "hrs", "hour", "hours", "d", "day", "days", "week", "weeks",
    "pa", "kpa", "mmhg", "mgml", "ugml", "ngml",
];

/// The ordinary form of a full-width letter, digit or sign.
pub(super) fn narrow(character: char) -> char {
    match character {
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(character as u32 - 0xfee0).unwrap_or(character),
        _ => character,
    }
}

/// What is left of a heading without its case, spaces and punctuation.
pub(super) fn folded(heading: &str) -> String {
    let mut key = String::new();
    for character in heading.chars().map(narrow).flat_map(char::to_lowercase) {
        match character {
            '\u{b5}' | '\u{3bc}' => key.push('u'),
            '²' => key.push('2'),
            '³' => key.push('3'),
            '%' => key.push_str("percent"),
            // Without the point, "0.5" and "05" would be the same heading.
            '.' if key.ends_with(|last: char| last.is_ascii_digit()) => key.push('.'),
            _ if character.is_alphanumeric() => key.push(character),
            _ => {}
        }
    }
    key
}

pub(super) fn is_unit(text: &str) -> bool {
    text == "%" || UNITS.contains(&folded(text).as_str())
}

/// "radius" and "µm" from "radius (µm)" or "radius [µm]".
pub(super) fn split_unit(heading: &str) -> Option<(&str, &str)> {
    let inside = heading.strip_suffix([')', ']', '）', '］'])?;
    let (name, unit) = inside.rsplit_once(['(', '[', '（', '［'])?;
    // In "R0[0.5]" or "well (2)" the brackets are part of the name.
    let is_label = unit.trim().is_empty() || unit.trim().parse::<f64>().is_ok();
    (!is_label).then(|| (name.trim(), unit.trim()))
}

/// "radius" and "um" from "radius_um", "radius / um" or "radius, um", for a well-known unit.
pub(super) fn split_suffix(name: &str) -> Option<(&str, &str)> {
    let (stem, unit) = name.rsplit_once(['_', ' ', '/', ','])?;
    is_unit(unit).then(|| (stem.trim_end_matches([' ', '/', ',']), unit))
}

/// The texts that come more than once.
pub(super) fn repeated(texts: &[String]) -> HashSet<&str> {
    let mut seen = HashSet::new();
    let filled = texts.iter().filter(|text| !text.is_empty());
    let again = filled.filter(|text| !seen.insert(*text));
    again.map(String::as_str).collect()
}
