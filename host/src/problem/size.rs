//! Sizes in bytes, as people write them.

use crate::{Error, Result};

/// Reads a size such as `16KiB`, `16 kB`, `1.5MiB` or `16384`, in bytes.
///
/// `kB` is 1000 bytes; `KiB` and a bare `K` are 1024. Case does not matter.
///
/// ```
/// assert_eq!(tinyeki::problem::parse_size("16KiB")?, 16_384);
/// assert_eq!(tinyeki::problem::parse_size("16 kB")?, 16_000);
/// # Ok::<(), tinyeki::Error>(())
/// ```
pub fn parse_size(text: &str) -> Result<usize> {
    let refusal = |cause: String| {
        Error::new(cause).remedy("write a size as 16KiB, 16 kB, 1MiB or a number of bytes")
    };
    let text = text.trim();
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let factor = match unit.to_ascii_lowercase().as_str() {
        "" | "b" | "bytes" => Some(1.0),
        "kb" => Some(1e3),
        "k" | "kib" => Some(1024.0),
        "mb" => Some(1e6),
        "m" | "mib" => Some(1024.0 * 1024.0),
        _ => None,
    };
    let (Ok(number), Some(factor)) = (number.trim().parse::<f64>(), factor) else {
        return Err(refusal(format!("`{text}` is not a size")));
    };
    let bytes = number * factor;
    if !(1.0..=f64::from(1 << 30)).contains(&bytes) {
        return Err(refusal(format!(
            "a size must be from 1 byte to 1024 MiB, not `{text}`"
        )));
    }
    Ok(bytes as usize)
}
