//! From a message's bytes to its numbers. `export/decoder.js` does the same, operation by operation.

use tinyeki_core::Model;
use tinyeki_core::radio::{CHECK_LEN, HEAD_LEN, PARAMETER_LEN, VERSION, check};

use super::{Interval, Message, STATUSES, sent, warning_names};
use crate::quote::quoted;
use crate::{Error, ErrorKind, Result};

/// Reads a message that a node made with this model.
///
/// # Errors
/// It is cut short or damaged, or comes from another model or a later release.
pub fn decode(model: &Model, bytes: &[u8]) -> Result<Message> {
    // A call of `tinyeki_pack` that fails leaves zeros.
    if bytes.iter().all(|&byte| byte == 0) {
        return Err(refusal("the message is empty, so the node had no estimate"));
    }
    let version = u32::from(bytes[0] & 3);
    let other_model = "decode it with the very file that the node holds";
    if version != VERSION {
        let cause = format!("the message has version {version}, and this release reads {VERSION}");
        return Err(refusal(cause));
    }
    let (found, due) = (bytes.len(), model.message_len());
    if found != due {
        let fault = if found < due { "cut short" } else { "too long" };
        let cause = format!(
            "the message is {fault}, or from another model: it has {found} bytes in place of {due}"
        );
        return Err(refusal(cause).remedy(other_model));
    }
    let damaged = || refusal("the message is from another model, or damaged").remedy(other_model);
    let (body, end) = bytes.split_at(due - CHECK_LEN);
    if end != check(model.checksum(), body) {
        return Err(damaged());
    }

    let head = word(body);
    let mut warnings: Vec<_> = (warning_names().into_iter().zip(4..))
        .filter_map(|(name, bit)| (head >> bit & 1 == 1).then_some(name))
        .collect();
    warnings.dedup();
    let fields = body[HEAD_LEN..].chunks(PARAMETER_LEN);
    let parameters = sent(model).into_iter().zip(fields).map(|(it, bytes)| {
        let [mean, lower, upper] = interval(bytes).ok_or_else(damaged)?;
        Ok(Interval {
            name: it.name.to_owned(),
            unit: it.unit.to_owned(),
            mean,
            lower,
            upper,
        })
    });
    Ok(Message {
        status: *STATUSES.get(head as usize >> 2 & 3).ok_or_else(damaged)?,
        warnings,
        parameters: parameters.collect::<Result<_>>()?,
    })
}

/// The bytes that pairs of hexadecimal digits stand for. Spaces, colons and `0x` are passed over.
///
/// # Errors
/// The text has anything else, or half a pair.
pub fn from_hex(text: &str) -> Result<Vec<u8>> {
    let words = text.split(|it: char| it.is_whitespace() || it == ':');
    let digits = words.flat_map(|word| word.strip_prefix("0x").unwrap_or(word).chars());
    let digits: Option<Vec<_>> = digits.map(|digit| digit.to_digit(16)).collect();
    match digits.as_deref().map(<[u32]>::as_chunks) {
        Some((pairs, [])) => Ok(Vec::from_iter(
            pairs.iter().map(|[high, low]| (high << 4 | low) as u8),
        )),
        Some(_) => Err(refusal(format!(
            "the message {} is cut short: it has an odd number of digits",
            quoted(text)
        ))),
        None => Err(refusal(format!("{} is not hexadecimal", quoted(text)))
            .remedy("give each byte as two of the digits 0 to 9 and a to f, and not in Base64")),
    }
}

fn refusal(cause: impl std::fmt::Display) -> Error {
    Error::new(cause).of_kind(ErrorKind::Readings)
}

fn word(bytes: &[u8]) -> u32 {
    u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]])
}

/// The mean and the two ends, unless no node writes these bytes. The ends are exact in `f64`.
fn interval(bytes: &[u8]) -> Option<[f64; 3]> {
    let ends = word(bytes);
    let anchor = f64::from(f32::from_bits(ends & !0x7ff));
    let small = match ends & 0x1ff {
        0 => 0.0,
        code => f64::from(16 + (code & 15)) * f64::from(1u32 << (code >> 4)) / (1u64 << 35) as f64,
    };
    let ratio = *[-small, small, 1.0 - small].get(ends as usize >> 9 & 3)?;
    let near = anchor * ratio;
    let (lower, upper) = (near.min(anchor), near.max(anchor));
    let mean = near + (anchor - near) * f64::from(bytes[4]) / 255.0;
    anchor
        .is_finite()
        .then(|| [mean.clamp(lower, upper), lower, upper])
}
