//! A run's numbers as compact text: formats 1 and 2 wrote them out in decimals, at three times the size.
//!
//! Each number's bits are taken less those of the same number a step earlier, by exclusive or. The first
//! bytes of all of them then come together, and then the second, so that zlib finds the runs of zeros.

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

impl Numbers {
    pub(super) fn pack(values: &[Lanes], times: usize) -> Self {
        if values.is_empty() {
            return Self::default();
        }
        let bits: Vec<u64> = values
            .iter()
            .flat_map(|lanes| lanes.0.map(f64::to_bits))
            .collect();
        let (width, mut planes) = (bits.len() / times, vec![0; BYTES * bits.len()]);
        for (place, own) in bits.iter().enumerate() {
            let change = own ^ place.checked_sub(width).map_or(0, |earlier| bits[earlier]);
            for (plane, byte) in change.to_be_bytes().into_iter().enumerate() {
                planes[plane * bits.len() + place] = byte;
            }
        }
        Self::Packed(BASE64_STANDARD.encode(compress_to_vec_zlib(&planes, 3)))
    }

    pub(super) fn is_empty(&self) -> bool {
        matches!(self, Self::Plain(values) if values.is_empty())
    }

    /// The values, unless they are damaged or would take more than the `room` that is left, in blocks.
    pub(super) fn unpack(&self, times: usize, room: &mut usize) -> Option<Vec<Lanes>> {
        let text = match self {
            Self::Plain(values) => return Some(values.iter().copied().map(Lanes).collect()),
            Self::Packed(text) => text,
        };
        let planes = decompress_to_vec_zlib_with_limit(
            &BASE64_STANDARD.decode(text).ok()?,
            *room * NODES * BYTES,
        )
        .ok()?;
        let mut bits = vec![0; planes.len() / BYTES];
        let width = bits.len().checked_div(times).filter(|width| *width > 0)?;
        for place in 0..bits.len() {
            let change = u64::from_be_bytes(std::array::from_fn(|plane| {
                planes[plane * bits.len() + place]
            }));
            bits[place] = change ^ place.checked_sub(width).map_or(0, |earlier| bits[earlier]);
        }
        let values: Vec<Lanes> = bits
            .as_chunks()
            .0
            .iter()
            .map(|it: &[u64; NODES]| Lanes(it.map(f64::from_bits)))
            .collect();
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
        let packed = Numbers::pack(&values, 12);
        assert_eq!(packed.unpack(12, &mut 60), Some(values));
        assert_eq!(packed.unpack(12, &mut 59), None);
    }
}
