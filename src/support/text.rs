//! Numbers, names and markup as people read them.

/// `value` to at most `digits` significant digits, without trailing zeros.
pub(crate) fn significant(value: f64, digits: usize) -> String {
    if value == 0.0 {
        return "0".into();
    }
    let scientific = format!("{value:.*e}", digits.max(1) - 1);
    let rounded: f64 = scientific.parse().unwrap_or(value);
    if (1e-4..1e9).contains(&rounded.abs()) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
}

/// The candidate that `typed` is most likely a slip for.
pub(crate) fn closest<'a>(
    typed: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let folded = typed.to_lowercase();
    let allowed = typed.chars().count().div_ceil(3).min(3);
    candidates
        .into_iter()
        .filter(|name| *name != typed)
        .map(|name| (strsim::osa_distance(&folded, &name.to_lowercase()), name))
        // Any one-letter name is a single edit from any other.
        .filter(|(edits, name)| {
            *edits <= allowed && *edits < name.chars().count().max(typed.chars().count())
        })
        .min_by_key(|(edits, _)| *edits)
        .map(|(_, name)| name)
}

/// A clause to end a complaint about `typed` with, or nothing when no candidate is near.
pub(crate) fn did_you_mean<'a>(
    typed: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> String {
    closest(typed, candidates).map_or_else(String::new, |name| format!("; did you mean `{name}`?"))
}

/// `text` made safe inside an SVG or HTML element or attribute.
pub(crate) fn escape_markup(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => safe.push_str("&amp;"),
            '<' => safe.push_str("&lt;"),
            '>' => safe.push_str("&gt;"),
            '"' => safe.push_str("&quot;"),
            '\'' => safe.push_str("&#39;"),
            '\n' | '\t' => safe.push(character),
            // XML cannot hold these in any form.
            '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}' => safe.push('\u{fffd}'),
            _ => safe.push(character),
        }
    }
    safe
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_keep_their_significant_digits() {
        assert_eq!(significant(1.608_891_3, 6), "1.60889");
        assert_eq!(significant(200.0, 6), "200");
        assert_eq!(significant(-3.26e-7, 2), "-3.3e-7");
        assert_eq!(significant(f64::INFINITY, 3), "inf");
    }

    #[test]
    fn only_near_names_are_suggested() {
        assert_eq!(closest("betta", ["gamma", "beta"]), Some("beta"));
        assert_eq!(closest("k", ["L", "K"]), Some("K"));
        assert_eq!(closest("x", ["r", "t"]), None);
    }
}
