//! Labels as runs of upright, italic, raised and lowered text, measured with the embedded font.

use std::sync::LazyLock;

use ttf_parser::Face;

/// The size of a subscript or superscript, as a part of the text's.
pub const SCRIPT_SIZE: f64 = 0.75;
/// The distance between baselines, as a multiple of the text's size.
pub const LEADING: f64 = 1.3;

/// Regular, italic and bold.
pub fn font_files() -> [&'static [u8]; 3] {
    [
        dejavu::sans::regular(),
        dejavu::sans::oblique(),
        dejavu::sans::bold(),
    ]
}

/// The italic has the same widths.
static REGULAR: LazyLock<Option<Face<'static>>> =
    LazyLock::new(|| Face::parse(font_files()[0], 0).ok());

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Setting {
    Upright,
    Italic,
    Lowered,
    Raised,
}

impl Setting {
    pub fn is_script(self) -> bool {
        matches!(self, Self::Lowered | Self::Raised)
    }
}

/// Splits a line of a label by how it is set.
///
/// A letter on its own is a symbol: it is italic, and `_` after it starts a subscript. So `σ_rr`
/// has one, and `radius_um` stays as it is. Units, as in `time (h)` or `24 h`, stay upright.
pub fn spans(line: &str) -> Vec<(Setting, String)> {
    let letters: Vec<char> = line
        .chars()
        .map(|c| if c.is_control() { ' ' } else { c })
        .collect();
    let mut spans: Vec<(Setting, String)> = Vec::new();
    let mut push = |setting: Setting, letter: char| match spans.last_mut() {
        Some((last, text)) if *last == setting => text.push(letter),
        _ => spans.push((setting, letter.into())),
    };
    let (mut at, mut in_unit) = (0, false);
    while let Some(&letter) = letters.get(at) {
        if let Some((inner, next)) = script(&letters, at) {
            let setting = if letter == '_' {
                Setting::Lowered
            } else {
                Setting::Raised
            };
            for &letter in inner {
                push(setting, if letter == '-' { '−' } else { letter });
            }
            at = next;
            continue;
        }
        match letter {
            '\\' if matches!(letters.get(at + 1), Some('_' | '^')) => at += 1,
            '(' | '[' => in_unit = opens_unit(&letters, at),
            ')' | ']' => in_unit = false,
            _ => {}
        }
        let is_symbol = !in_unit && stands_alone(&letters, at) && !is_word(&letters, at);
        push(
            if is_symbol {
                Setting::Italic
            } else {
                Setting::Upright
            },
            letters[at],
        );
        at += 1;
    }
    spans
}

fn stands_alone(letters: &[char], at: usize) -> bool {
    let is_joined_before =
        at > 0 && (letters[at - 1].is_alphabetic() || "_'’°".contains(letters[at - 1]));
    matches!(letters[at], 'a'..='z' | 'A'..='Z' | 'α'..='ω')
        && !is_joined_before
        && !letters.get(at + 1).is_some_and(|next| next.is_alphabetic())
}

/// Whether a lone letter is the article, or a unit after a number.
fn is_word(letters: &[char], at: usize) -> bool {
    let is_article = matches!(letters[at..], ['a' | 'A', ' ' | ':', next, ..] if next != '=')
        || letters == ['a'];
    let is_unit = matches!(letters[..at], [.., digit, ' '] if digit.is_ascii_digit())
        && "smhdg".contains(letters[at]);
    is_article || is_unit
}

fn opens_unit(letters: &[char], at: usize) -> bool {
    let mut inside = letters[at..]
        .iter()
        .take_while(|letter| !")]".contains(**letter));
    (at == 0 || letters[at - 1] == ' ') && !inside.any(|letter| "=<>+".contains(*letter))
}

/// The subscript or superscript that starts at `at`, and where the text goes on.
fn script(letters: &[char], at: usize) -> Option<(&[char], usize)> {
    let rest = &letters[at + 1..];
    let length = match (letters[at], rest.first()?) {
        ('_' | '^', '{') => {
            let end = rest.iter().position(|letter| *letter == '}')?;
            return Some((&rest[1..end], at + end + 2));
        }
        ('_', _) if at > 0 && stands_alone(letters, at - 1) => rest
            .iter()
            .take_while(|letter| letter.is_alphanumeric())
            .count(),
        ('^', first) => {
            let sign = usize::from(matches!(first, '-' | '−'));
            let digits = rest[sign..]
                .iter()
                .take_while(|letter| letter.is_ascii_digit())
                .count();
            if digits == 0 { 0 } else { sign + digits }
        }
        _ => 0,
    };
    (length > 0).then(|| (&rest[..length], at + 1 + length))
}

/// A label on one line with no markup but `_`, for terminals and screen readers.
pub fn plain(label: &str) -> String {
    let raised = |letter: char| {
        let place = "0123456789−".chars().position(|known| known == letter)?;
        "⁰¹²³⁴⁵⁶⁷⁸⁹⁻".chars().nth(place)
    };
    let flat = |(setting, text): (Setting, String)| match setting {
        Setting::Lowered => format!("_{text}"),
        Setting::Raised => text
            .chars()
            .map(raised)
            .collect::<Option<_>>()
            .unwrap_or(format!("^{text}")),
        _ => text,
    };
    spans(label).into_iter().map(flat).collect()
}

/// The width of one line of a label, in pixels.
pub fn width(line: &str, size: f64) -> f64 {
    let advance = |letter: char| {
        let face = REGULAR.as_ref()?;
        let units = face.glyph_hor_advance(face.glyph_index(letter)?)?;
        Some(f64::from(units) / f64::from(face.units_per_em()))
    };
    let span_width = |(setting, text): &(Setting, String)| {
        // A viewer takes a letter that the font lacks from another font, where it is often square.
        let ems: f64 = text
            .chars()
            .map(|letter| advance(letter).unwrap_or(1.0))
            .sum();
        ems * if setting.is_script() {
            SCRIPT_SIZE
        } else {
            1.0
        }
    };
    size * spans(line).iter().map(span_width).sum::<f64>()
}

pub fn widest(lines: &[String], size: f64) -> f64 {
    lines
        .iter()
        .map(|line| width(line, size))
        .fold(0.0, f64::max)
}

/// `line`, cut short with an ellipsis if it is wider than `room`.
pub fn elided(line: &str, size: f64, room: f64) -> String {
    if width(line, size) <= room {
        return line.to_owned();
    }
    let ends: Vec<usize> = line.char_indices().map(|(end, _)| end).collect();
    let cut = |end: usize| format!("{}…", line[..end].trim_end());
    let fitting = ends.partition_point(|end| width(&cut(*end), size) <= room);
    cut(ends.get(fitting.saturating_sub(1)).copied().unwrap_or(0))
}

/// A label broken between words into at most `most` lines, none wider than `room`.
pub fn wrapped(label: &str, size: f64, room: f64, most: usize) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for paragraph in label.lines() {
        for (place, word) in paragraph.split_whitespace().enumerate() {
            let is_full = lines.len() >= most;
            match lines.last_mut() {
                Some(line)
                    if is_full || (place > 0 && width(&format!("{line} {word}"), size) <= room) =>
                {
                    line.push(' ');
                    line.push_str(word);
                }
                _ => lines.push(word.to_owned()),
            }
        }
    }
    lines.iter().map(|line| elided(line, size, room)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn marked(label: &str) -> String {
        let show = |(setting, text): (Setting, String)| match setting {
            Setting::Upright => text,
            Setting::Italic => format!("*{text}*"),
            Setting::Lowered => format!("<{text}>"),
            Setting::Raised => format!("«{text}»"),
        };
        spans(label).into_iter().map(show).collect()
    }

    #[test]
    fn symbols_are_set_as_mathematics_and_words_are_not() {
        assert_eq!(marked("hoop stress σ_θθ"), "hoop stress *σ*<θθ>");
        assert_eq!(marked("G(R) in a gel"), "*G*(*R*) in a gel");
        assert_eq!(marked("rate γ (h^-1) at 24 h"), "rate *γ* (h«−1») at 24 h");
        assert_eq!(marked("radius_um"), "radius_um");
        assert_eq!(marked("rate_{max} x\\_y"), "rate<max> *x*_y");
        assert_eq!(marked("x^{open"), "*x*^{open");
    }

    #[test]
    fn wrapped_lines_fit() {
        let lines = wrapped(&"a long label ".repeat(9), 12.0, 150.0, 2);
        assert_eq!(lines.len(), 2);
        assert!(lines[1].ends_with('…') && widest(&lines, 12.0) <= 150.0);
    }
}
