//! Numbers as they are typed, in either decimal convention.

use std::borrow::Cow;

use super::Decimal;
use crate::table::heading::{is_unit, narrow};

/// What a cell means in each convention that it fits, which is at least one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Reading<'a> {
    pub with_point: Option<f64>,
    pub with_comma: Option<f64>,
    /// The unit typed after it.
    pub unit: Option<&'a str>,
}

impl Reading<'_> {
    pub fn with(self, mark: Decimal) -> Option<f64> {
        match mark {
            Decimal::Point => self.with_point,
            Decimal::Comma => self.with_comma,
        }
    }

    /// The convention that it must be in, as for 0.5 and 12,5.
    pub fn evidence(self) -> Option<Decimal> {
        match (self.with_point, self.with_comma) {
            (Some(_), None) => Some(Decimal::Point),
            (None, Some(_)) => Some(Decimal::Comma),
            _ => None,
        }
    }

    /// Its value if the convention makes no difference, or is evident. Not so for 1,234.
    pub fn certain(self) -> Option<f64> {
        match (self.with_point, self.with_comma) {
            (Some(one), Some(other)) if one != other => None,
            (one, other) => one.or(other),
        }
    }
}

pub(super) fn read(text: &str) -> Option<Reading<'_>> {
    let bare = |text: &str| {
        let text = plain(text);
        let [with_point, with_comma] = ['.', ','].map(|mark| parse(&text, mark));
        with_point.or(with_comma).map(|_| Reading {
            with_point,
            with_comma,
            unit: None,
        })
    };
    bare(text).or_else(|| {
        let start = text.char_indices().find(|(place, c)| {
            let is_exponent =
                "eE".contains(*c) && text[place + 1..].starts_with(|c| "+-0123456789".contains(c));
            (c.is_alphabetic() && !is_exponent) || *c == '%'
        });
        let (number, unit) = text.split_at(start?.0);
        // "3D" and "2H" name cultures and wells.
        let is_label = unit.len() == 1 && unit != unit.to_lowercase();
        let reading = bare(number.trim_end()).filter(|_| is_unit(unit) && !is_label)?;
        Some(Reading {
            unit: Some(unit),
            ..reading
        })
    })
}

/// `text` with ordinary digits, spaces and minus signs, and the sign in front.
fn plain(text: &str) -> Cow<'_, str> {
    if text.is_ascii() && !text.ends_with(['-', ')']) {
        return text.into();
    }
    let ordinary = |character| match narrow(character) {
        '−' | '–' => '-',
        '’' => '\'',
        other if other.is_whitespace() => ' ',
        other => other,
    };
    let text: String = text.chars().map(ordinary).collect();
    let bracketed = text
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')'));
    match bracketed.or(text.strip_suffix('-')) {
        Some(size) => format!("-{size}").into(),
        None => text.into(),
    }
}

fn parse(text: &str, mark: char) -> Option<f64> {
    let other = if mark == '.' { ',' } else { '.' };
    let is_grouping = |c: char| c == other || c == ' ' || c == '\'';
    let number = if text.contains(is_grouping) {
        let (whole, fraction) = text.split_once(mark).unwrap_or((text, "0"));
        let mut groups = whole.trim_start_matches(['-', '+']).split(is_grouping);
        let first = groups.next()?;
        let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
        let is_sound = (1..=3).contains(&first.len())
            && !first.starts_with('0')
            && groups.all(|group| group.len() == 3 && is_digits(group));
        is_sound.then(|| format!("{}.{fraction}", whole.replace(is_grouping, "")).parse())?
    } else if mark == ',' && text.contains(',') {
        text.replace(',', ".").parse()
    } else {
        text.parse()
    };
    number.ok().filter(|number: &f64| !number.is_nan())
}
