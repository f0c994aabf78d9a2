//! A serde form for lists of numbers that may be infinite or NaN.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::support::json_number;

#[derive(Serialize, Deserialize)]
struct Number(#[serde(with = "json_number")] f64);

pub(super) fn serialize<S: Serializer>(values: &[f64], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(values.iter().copied().map(Number))
}

pub(super) fn deserialize<'de, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<Vec<f64>, D::Error> {
    let values = Vec::<Number>::deserialize(deserializer)?;
    Ok(values.into_iter().map(|number| number.0).collect())
}
