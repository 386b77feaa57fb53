//! The `tinyeki` command.

fn main() {}
