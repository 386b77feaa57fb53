//! Lists as the bytes that a model file holds.

use serde::Serialize;

pub(crate) fn records<T: Serialize>(items: impl IntoIterator<Item = T>) -> Vec<u8> {
    items.into_iter().fold(Vec::new(), |bytes, item| {
        postcard::to_extend(&item, bytes).expect("a vector has room")
    })
}

pub(crate) fn floats(values: impl IntoIterator<Item = f64>) -> Vec<u8> {
    let values = values.into_iter();
    values
        .flat_map(|value| (value as f32).to_le_bytes())
        .collect()
}

/// Undoes [`floats`].
pub(crate) fn read_floats(bytes: &[u8]) -> Vec<f64> {
    let words = bytes.as_chunks().0.iter();
    words.map(|&word| f32::from_le_bytes(word).into()).collect()
}

/// The upper half of the nearest `f32`, rounded.
pub(crate) fn bfloat16(value: f64) -> u16 {
    ((value as f32).to_bits().saturating_add(0x8000) >> 16) as u16
}
