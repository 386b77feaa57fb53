//! Any bytes are refused as a radio message, or give finite intervals that hold their means.

use tinyeki::radio::{decode, from_hex};
use tinyeki_core::{Model, radio};

pub fn check(input: &[u8]) {
    let model = Model::from_bytes(include_bytes!("../../data/v2/layer.eki")).expect("it is sound");
    // A fuzzer would hardly get past the check, so the input is also given a right one.
    let checked = [input, &radio::check(model.checksum(), input)].concat();
    let as_text = from_hex(&String::from_utf8_lossy(input)).unwrap_or_default();
    for bytes in [input, &checked, &as_text] {
        let Ok(message) = decode(&model, bytes) else {
            continue;
        };
        assert_eq!(message.parameters.len(), 2);
        for it in &message.parameters {
            let values = [it.lower, it.mean, it.upper];
            assert!(values.iter().all(|value| value.is_finite()) && values.is_sorted());
        }
        assert!(!message.to_json().contains("null") && !message.to_string().contains("NaN"));
    }
}
