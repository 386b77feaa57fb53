//! Lists as the bytes that a model file holds.

use serde::Serialize;

pub(super) fn records<T: Serialize>(items: impl IntoIterator<Item = T>) -> Vec<u8> {
    items.into_iter().fold(Vec::new(), |bytes, item| {
        postcard::to_extend(&item, bytes).expect("a vector has room")
    })
}

pub(super) fn floats(values: impl IntoIterator<Item = f64>) -> Vec<u8> {
    let values = values.into_iter();
    values
        .flat_map(|value| (value as f32).to_le_bytes())
        .collect()
}
