//! Colours for series, and colour maps for fields.

use std::str::FromStr;

use super::PlotError;
use super::error::{choose, invalid};

/// A colour. It parses from a name such as `"blue"`, or from `"#rrggbb"`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Colour(pub(super) [u8; 3]);

/// Okabe and Ito's colours, which stay distinct with any common form of colour blindness.
/// Their yellow is too faint on white to be given out unasked.
const NAMED: [(&str, Colour); 10] = [
    ("blue", Colour([0x00, 0x72, 0xb2])),
    ("red", Colour([0xd5, 0x5e, 0x00])),
    ("green", Colour([0x00, 0x9e, 0x73])),
    ("purple", Colour([0xcc, 0x79, 0xa7])),
    ("orange", Colour([0xe6, 0x9f, 0x00])),
    ("sky", Colour([0x56, 0xb4, 0xe9])),
    ("black", Colour::INK),
    ("yellow", Colour([0xf0, 0xe4, 0x42])),
    ("grey", Colour::GREY),
    ("white", Colour::WHITE),
];

impl Colour {
    pub(super) const PALETTE_SIZE: usize = 7;
    pub(super) const INK: Self = Self([0x1a; 3]);
    pub(super) const GREY: Self = Self([0x77; 3]);
    pub(super) const WHITE: Self = Self([0xff; 3]);

    /// A colour from its red, green and blue parts.
    pub fn rgb(red: u8, green: u8, blue: u8) -> Self {
        Self([red, green, blue])
    }

    /// A colour of the default palette, counting from 0. It repeats after seven.
    pub fn palette(index: usize) -> Self {
        NAMED[index % Self::PALETTE_SIZE].1
    }

    /// Black or white, whichever shows better on this colour.
    pub(super) fn contrasting(self) -> Self {
        let [red, green, blue] = self.0.map(f64::from);
        if 0.299 * red + 0.587 * green + 0.114 * blue > 125.0 {
            Self::INK
        } else {
            Self::WHITE
        }
    }
}

impl FromStr for Colour {
    type Err = PlotError;

    fn from_str(name: &str) -> Result<Self, PlotError> {
        let Some(code) = name.strip_prefix('#') else {
            return choose("colour", name, &NAMED);
        };
        let digits = code.chars().map(|digit| Some(digit.to_digit(16)? as u8));
        match digits.collect::<Option<Vec<u8>>>().as_deref() {
            Some(&[red, green, blue]) => Ok(Self([red * 17, green * 17, blue * 17])),
            Some(six @ [_, _, _, _, _, _]) => {
                Ok(Self([0, 2, 4].map(|at| six[at] * 16 + six[at + 1])))
            }
            _ => invalid(format!("`{name}` is not a colour of the form #rrggbb")),
        }
    }
}

/// How numbers become colours. Each is even to the eye and safe for colour blindness.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ColourMap {
    /// Purple through green to yellow. The default for values of one sign.
    Viridis,
    /// Black through red to cream.
    Magma,
    /// Blue through grey to yellow.
    Cividis,
    /// Light to dark grey, for print.
    Grey,
    /// Blue below zero and red above. The default for values of both signs.
    Diverging,
}

impl ColourMap {
    pub(super) fn at(self, fraction: f64) -> Colour {
        let fraction = fraction.clamp(0.0, 1.0);
        let found = match self {
            Self::Viridis => colorous::VIRIDIS.eval_continuous(fraction),
            Self::Magma => colorous::MAGMA.eval_continuous(fraction),
            Self::Cividis => colorous::CIVIDIS.eval_continuous(fraction),
            Self::Grey => colorous::GREYS.eval_continuous(0.08 + 0.87 * fraction),
            Self::Diverging => colorous::RED_BLUE.eval_continuous(1.0 - fraction),
        };
        Colour(found.as_array())
    }
}

impl FromStr for ColourMap {
    type Err = PlotError;

    fn from_str(name: &str) -> Result<Self, PlotError> {
        let choices = [
            ("viridis", Self::Viridis),
            ("magma", Self::Magma),
            ("cividis", Self::Cividis),
            ("grey", Self::Grey),
            ("diverging", Self::Diverging),
        ];
        choose("colour map", name, &choices)
    }
}
