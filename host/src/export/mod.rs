//! A model as source code, with the sizes of the buffers that it needs.
//!
//! Names come from users. They appear only as escaped string literals, or cut down to identifiers.

mod c;
mod decoder;
mod rust;

pub use c::c;
pub use decoder::decoder;
pub use rust::rust;

/// The bytes of a model as the lines of an array's initialiser, which C and Rust spell alike.
fn byte_lines(bytes: &[u8]) -> String {
    let line = |bytes: &[u8]| {
        let cells: String = bytes.iter().map(|byte| format!(" {byte:#04x},")).collect();
        format!("   {cells}\n")
    };
    bytes.chunks(16).map(line).collect()
}
