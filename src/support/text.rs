//! Numbers, names and markup as people read them.

/// The same as [`rounded`], but a whole number keeps every digit: it may be a count, a date or a label.
pub(crate) fn significant(value: f64, digits: usize) -> String {
    let short = rounded(value, digits);
    let is_whole = value.fract() == 0.0 && value.abs() <= 2f64.powi(53);
    // At full precision, the zeros of 1234570 would pass for digits of 1234567.8.
    let is_padded = digits >= 6 && (10f64.powi(digits as i32)..1e9).contains(&value.abs());
    if (is_whole || is_padded) && short.parse() != Ok(value) {
        format!("{value:.0}")
    } else {
        short
    }
}

/// `value` to at most `digits` significant digits, without trailing zeros.
pub(crate) fn rounded(value: f64, digits: usize) -> String {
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

/// `value` with every digit, and with an exponent if it is very large or very small.
pub(crate) fn exact(value: f64) -> String {
    if value == 0.0 {
        "0".into()
    } else if (1e-5..1e16).contains(&value.abs()) {
        format!("{value}")
    } else {
        format!("{value:e}")
    }
}

/// "a, b and c".
pub(crate) fn and(items: &[String]) -> String {
    match items {
        [first @ .., last] if !first.is_empty() => format!("{} and {last}", first.join(", ")),
        _ => items.concat(),
    }
}

/// The candidate that `typed` is most likely a slip for.
pub(crate) fn closest<'a>(
    typed: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let folded = typed.to_lowercase();
    candidates
        .into_iter()
        .filter(|name| *name != typed)
        .filter_map(|name| Some((slips(&folded, &name.to_lowercase())?, name)))
        .min_by_key(|(edits, _)| *edits)
        .map(|(_, name)| name)
}

/// The edits between two names, if they are so few that one is a slip for the other and not another word.
fn slips(typed: &str, name: &str) -> Option<usize> {
    let edits = strsim::osa_distance(typed, name);
    let length = typed.chars().count().max(name.chars().count());
    let alike = typed
        .chars()
        .zip(name.chars())
        .take_while(|(a, b)| a == b)
        .count();
    let allowed = match length {
        ..4 => alike.min(1),
        4..6 => 1,
        6..9 => 1 + usize::from(alike >= 3),
        9..12 => 2,
        12.. => 3,
    };
    (edits <= allowed).then_some(edits)
}

/// A clause to end a complaint about `typed` with, or nothing when no candidate is near.
pub(crate) fn did_you_mean<'a>(
    typed: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> String {
    closest(typed, candidates).map_or_else(String::new, |name| format!("; did you mean `{name}`?"))
}

/// The attribute that stops a notebook's MathJax, of either version, from typesetting an element's text.
pub(crate) const NOT_MATHS: &str = "class=\"tex2jax_ignore mathjax_ignore\"";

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
            // HTML that is exported to Markdown would otherwise have maths between two of them.
            '$' => safe.push_str("&#36;"),
            '\n' | '\t' => safe.push(character),
            // XML cannot hold these in any form.
            '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}' => safe.push('\u{fffd}'),
            _ => safe.push(character),
        }
    }
    safe
}

/// Those of the `warnings` that there are, as one.
pub(crate) fn all_of(warnings: impl IntoIterator<Item = Option<String>>) -> Option<String> {
    let all = warnings.into_iter().flatten();
    all.reduce(|all, next| format!("{all}; and {next}"))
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
        assert_eq!(
            [0.1 + 0.2, -1e300, 2.5e-9].map(exact),
            ["0.30000000000000004", "-1e300", "2.5e-9"]
        );
    }

    #[test]
    fn whole_numbers_keep_every_digit() {
        assert_eq!(
            [
                20_240_228.0,
                -1_234_567.8,
                123_456_789_012.0,
                1e12,
                6.022_140_76e23
            ]
            .map(|it| significant(it, 6)),
            ["20240228", "-1234568", "123456789012", "1e12", "6.02214e23"]
        );
        assert_eq!(significant(12_345.0, 4), "12345");
        assert_eq!(rounded(12_345.0, 2), "12000");
    }

    #[test]
    fn only_near_names_are_suggested() {
        assert_eq!(closest("betta", ["gamma", "beta"]), Some("beta"));
        assert_eq!(closest("k", ["L", "K"]), Some("K"));
        assert_eq!(closest("x", ["r", "t"]), None);
        for (typed, meant) in [
            ("radii", "radius"),
            ("Ro", "R0"),
            ("equlibrum", "equilibrium"),
        ] {
            assert_eq!(closest(typed, [meant]), Some(meant));
        }
        for (typed, other) in [
            ("predict", "print"),
            ("fzero", "zeros"),
            ("dt", "at"),
            ("median", "mean"),
            ("solve", "save"),
        ] {
            assert_eq!(closest(typed, [other]), None, "{typed}");
        }
    }
}
