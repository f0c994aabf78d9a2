//! A run's numbers as compact text: formats 1 and 2 wrote them out in decimals, at three times the size.
//!
//! Each number's bits are combined by exclusive or with those that a polynomial through the four times before
//! foretells. The first bytes of all then come together, and then the second, so that zlib finds the runs of zeros.

use std::fmt;

use base64::Engine;
use base64::prelude::BASE64_STANDARD;
use miniz_oxide::deflate::compress_to_vec_zlib;
use miniz_oxide::inflate::decompress_to_vec_zlib_with_limit;
use serde::de::value::SeqAccessDeserializer;
use serde::{Deserialize, Deserializer, Serialize, de};

use crate::solver::numeric::{Lanes, NODES};

const BYTES: usize = size_of::<f64>();

/// The values at each of several times.
#[derive(Serialize)]
#[serde(untagged)]
pub(super) enum Numbers {
    Plain(Vec<[f64; NODES]>),
    Packed(String),
}

impl Default for Numbers {
    fn default() -> Self {
        Self::Plain(Vec::new())
    }
}

/// The bits foretold for the numbers at the time `point`, from the `earlier` ones. They must be the same on
/// every machine, as those of plain arithmetic are.
fn foretold(times: &[f64], point: usize, earlier: &[f64], width: usize) -> Vec<u64> {
    let (mut sums, known) = (vec![0.0; width], point.saturating_sub(4)..point);
    for from in known.clone() {
        let others = known.clone().filter(|other| *other != from);
        let share: f64 = others
            .map(|other| (times[point] - times[other]) / (times[from] - times[other]))
            .product();
        let values = &earlier[from * width..];
        sums.iter_mut()
            .zip(values)
            .for_each(|(sum, value)| *sum += share * value);
    }
    sums.into_iter()
        .map(|sum| if sum.is_finite() { sum.to_bits() } else { 0 })
        .collect()
}

impl Numbers {
    pub(super) fn pack(values: &[Lanes], times: &[f64]) -> Self {
        if values.is_empty() {
            return Self::default();
        }
        let numbers: Vec<f64> = values.iter().flat_map(|lanes| lanes.0).collect();
        let (width, mut planes) = (numbers.len() / times.len(), vec![0; BYTES * numbers.len()]);
        let all = (0..times.len()).flat_map(|point| foretold(times, point, &numbers, width));
        for (place, foretold) in all.enumerate() {
            let bytes = (numbers[place].to_bits() ^ foretold).to_be_bytes();
            for (plane, byte) in bytes.into_iter().enumerate() {
                planes[plane * numbers.len() + place] = byte;
            }
        }
        Self::Packed(BASE64_STANDARD.encode(compress_to_vec_zlib(&planes, 3)))
    }

    pub(super) fn is_empty(&self) -> bool {
        matches!(self, Self::Plain(values) if values.is_empty())
    }

    /// The values, unless they are damaged or would take more than the `room` that is left, in blocks.
    pub(super) fn unpack(&self, times: &[f64], room: &mut usize) -> Option<Vec<Lanes>> {
        let text = match self {
            Self::Plain(values) => return Some(values.iter().copied().map(Lanes).collect()),
            Self::Packed(text) => text,
        };
        let planes = decompress_to_vec_zlib_with_limit(
            &BASE64_STANDARD.decode(text).ok()?,
            *room * NODES * BYTES,
        )
        .ok()?;
        let (count, mut numbers) = (planes.len() / BYTES, Vec::new());
        let width = count.checked_div(times.len())?;
        for point in 0..times.len() {
            for foretold in foretold(times, point, &numbers, width) {
                let bytes = std::array::from_fn(|plane| planes[plane * count + numbers.len()]);
                numbers.push(f64::from_bits(u64::from_be_bytes(bytes) ^ foretold));
            }
        }
        let values: Vec<Lanes> = numbers.as_chunks().0.iter().copied().map(Lanes).collect();
        *room -= values.len();
        Some(values)
    }
}

// By hand, since `untagged` would first copy a long list into a much larger form.
impl<'de> Deserialize<'de> for Numbers {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Either;
        impl<'de> de::Visitor<'de> for Either {
            type Value = Numbers;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a run's numbers")
            }

            fn visit_str<E>(self, text: &str) -> Result<Numbers, E> {
                Ok(Numbers::Packed(text.to_owned()))
            }

            fn visit_seq<A: de::SeqAccess<'de>>(self, list: A) -> Result<Numbers, A::Error> {
                Vec::deserialize(SeqAccessDeserializer::new(list)).map(Numbers::Plain)
            }
        }
        deserializer.deserialize_any(Either)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_come_back_exactly_and_only_within_their_room() {
        let mut random = fastrand::Rng::with_seed(5);
        let values: Vec<Lanes> = (0..60)
            .map(|_| Lanes::from_fn(|_| (random.f64() - 0.5).powi(-41)))
            .collect();
        let times: Vec<f64> = (0..12).map(|it| f64::from(it).sqrt()).collect();
        let packed = Numbers::pack(&values, &times);
        assert_eq!(packed.unpack(&times, &mut 60), Some(values));
        assert_eq!(packed.unpack(&times, &mut 59), None);
    }
}
