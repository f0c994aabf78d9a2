//! The sixel picture format: a palette, then bands six pixels high, one colour at a time.

use std::collections::{BTreeMap, HashMap};
use std::fmt::Write;

use resvg::tiny_skia::Pixmap;

const PALETTE_SIZE: usize = 256;

type Rgb = [u8; 3];

/// The picture is taken to be opaque.
pub fn from_png(png: &[u8]) -> Option<String> {
    let picture = Pixmap::decode_png(png).ok()?;
    let pixels = picture.pixels().iter();
    let pixels: Vec<_> = pixels
        .map(|dot| [dot.red(), dot.green(), dot.blue()])
        .collect();
    Some(encode(&pixels, picture.width() as usize))
}

fn encode(pixels: &[Rgb], width: usize) -> String {
    let (palette, indices) = quantise(pixels);
    let mut text = format!("\x1bPq\"1;1;{width};{}", pixels.len() / width);
    for (index, colour) in palette.iter().enumerate() {
        let [red, green, blue] = colour.map(|level| (u32::from(level) * 100 + 127) / 255);
        let _ = write!(text, "#{index};2;{red};{green};{blue}");
    }
    for band in indices.chunks(6 * width) {
        let mut layers = BTreeMap::new();
        for (at, index) in band.iter().enumerate() {
            let columns = layers.entry(index).or_insert_with(|| vec![0u8; width]);
            columns[at % width] |= 1 << (at / width);
        }
        for (index, columns) in layers {
            let _ = write!(text, "#{index}");
            for run in columns.chunk_by(u8::eq) {
                let symbol = char::from(b'?' + run[0]);
                match run.len() {
                    short @ ..=3 => text.extend(std::iter::repeat_n(symbol, short)),
                    long => drop(write!(text, "!{long}{symbol}")),
                }
            }
            text.push('$');
        }
        text.push('-');
    }
    text + "\x1b\\"
}

/// The commonest colours, at five bits a channel, and the nearest of them to each pixel.
fn quantise(pixels: &[Rgb]) -> (Vec<Rgb>, Vec<usize>) {
    let coarse = |colour: &Rgb| colour.map(|level| level & 0xf8 | level >> 5);
    let mut counts = HashMap::<Rgb, usize>::new();
    for colour in pixels {
        *counts.entry(coarse(colour)).or_default() += 1;
    }
    let mut palette: Vec<_> = counts.keys().copied().collect();
    palette.sort_by_key(|colour| (std::cmp::Reverse(counts[colour]), *colour));
    palette.truncate(PALETTE_SIZE);
    let nearest = |colour: &Rgb| {
        let distance = |index: &usize| -> u32 {
            let channels = palette[*index].iter().zip(colour);
            channels
                .map(|(a, b)| u32::from(a.abs_diff(*b)).pow(2))
                .sum()
        };
        (
            *colour,
            (0..palette.len()).min_by_key(distance).unwrap_or(0),
        )
    };
    let places: HashMap<_, _> = counts.keys().map(nearest).collect();
    let indices = pixels
        .iter()
        .map(|colour| places[&coarse(colour)])
        .collect();
    (palette, indices)
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_red_dot_on_white_has_two_layers() {
        let mut pixels = [[255; 3]; 10];
        pixels[9] = [255, 0, 0];
        assert_eq!(
            super::encode(&pixels, 5),
            "\x1bPq\"1;1;5;2#0;2;100;100;100#1;2;100;0;0#0!4B@$#1!4?A$-\x1b\\"
        );
    }
}
