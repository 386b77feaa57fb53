//! SHA-256 of a table's input, by which a result can say what it was made from.

use std::io::{self, BufRead};

use sha2::{Digest, Sha256};

use super::values::Values;

/// That of a file's bytes, as `sha256sum` prints it.
pub(crate) fn of_bytes(mut bytes: impl BufRead) -> io::Result<String> {
    let mut hash = Sha256::new();
    while let buffer @ [_, ..] = bytes.fill_buf()? {
        let length = buffer.len();
        hash.update(buffer);
        bytes.consume(length);
    }
    Ok(format!("{:x}", hash.finalize()))
}

/// That of each column's heading, type and values. A length stands before each list.
pub(super) fn of_columns<'c>(columns: impl Iterator<Item = (&'c str, &'c Values)>) -> String {
    let mut hash = Sha256::new();
    let mut add = |bytes: &[u8]| {
        hash.update((bytes.len() as u64).to_le_bytes());
        hash.update(bytes);
    };
    fn bytes<T: Copy, const N: usize>(values: &[T], each: fn(T) -> [u8; N]) -> Vec<u8> {
        values.iter().flat_map(|&value| each(value)).collect()
    }
    for (heading, values) in columns {
        let (kind, contents) = match values {
            Values::F64(numbers) => ("f64", bytes(numbers, f64::to_le_bytes)),
            Values::F32(numbers) => ("f32", bytes(numbers, f32::to_le_bytes)),
            Values::Durations(seconds) => ("durations", bytes(seconds, f64::to_le_bytes)),
            Values::Booleans(all) => ("booleans", bytes(all, |it| [it.map_or(2, u8::from)])),
            Values::Labels(labels) => {
                labels.iter().for_each(|label| add(label.as_bytes()));
                ("labels", Vec::new())
            }
            Values::DateTimes { micros, offsets } => {
                add(&bytes(
                    offsets.as_deref().unwrap_or_default(),
                    i32::to_le_bytes,
                ));
                (
                    "dates",
                    bytes(micros, |it| it.unwrap_or(i64::MIN).to_le_bytes()),
                )
            }
        };
        add(heading.as_bytes());
        add(kind.as_bytes());
        add(&contents);
    }
    format!("{:x}", hash.finalize())
}
