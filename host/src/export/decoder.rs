//! A model's radio messages as a decoder in JavaScript.

use serde_json::json;
use tinyeki_core::Model;
use tinyeki_core::radio::VERSION;

use crate::radio::{STATUSES, keys, sent, warning_names};

/// A script in ES5 that defines `decodeUplink(input)`, for The Things Stack and ChirpStack. It reads
/// the messages of this one model, as [`decode`](crate::radio::decode) does.
pub fn decoder(model: &Model) -> String {
    let sent = sent(model);
    let facts = [
        ("name", json!(model.name())),
        ("version", json!(VERSION)),
        ("checksum", json!(model.checksum())),
        ("statuses", json!(STATUSES.map(|status| status.name()))),
        ("warnings", json!(warning_names())),
        ("parameters", json!(keys(sent.iter().map(|it| it.name)))),
        ("units", sent.iter().map(|it| it.unit).collect()),
    ];
    let lines = facts.map(|(key, value)| format!("  {key}: {}", ascii(&value.to_string())));
    format!(
        "// Written by `tinyeki export`. Export it again whenever the node gets another model.\n\
        var MODEL = {{\n{}\n}};\n{}",
        lines.join(",\n"),
        include_str!("decoder.js")
    )
}

/// JSON that is also safe as ES5, whose strings end at U+2028, and inside a page's `<script>`.
fn ascii(json: &str) -> String {
    let escape = |unit: u16| match u8::try_from(unit) {
        Ok(byte @ b' '..=b'~') if byte != b'<' => char::from(byte).to_string(),
        _ => format!("\\u{unit:04x}"),
    };
    json.encode_utf16().map(escape).collect()
}
