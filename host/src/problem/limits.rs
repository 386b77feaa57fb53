//! The sizes past which a problem file is refused. `docs/problem-file.md` lists them.

pub(super) const FILE_BYTES: usize = 1 << 20;
/// With [`NESTING`], this bounds the depth of every recursion over an expression.
pub(super) const EXPRESSION_BYTES: usize = 2000;
/// Of brackets, signs and powers in an expression, and of constants defined by one another.
pub(super) const NESTING: usize = 32;
pub(super) const NAME_BYTES: usize = 100;
/// Parameters and field terms together, and those with the unknown offsets: the most that the core takes.
pub(super) const UNKNOWNS: usize = tinyeki_core::format::MAX_PARAMETERS;
pub(super) const WITH_OFFSETS: usize = tinyeki_core::format::MAX_UNKNOWNS;
/// The most that the core takes.
pub(super) const SENSORS: usize = 255;
pub(super) const TIMES: usize = 10_000;
pub(super) const CONSTANTS: usize = 1000;
pub(super) const DERIVED: usize = 100;
pub(super) const SCHEDULES: usize = 100;
/// A station keeps a bank of filters in RAM for each.
pub(super) const MEASURED: usize = 16;
/// Up to the last reading, with every period counted.
pub(super) const SWITCHES: usize = 10_000;
/// The domain's extent over a field's correlation length, which sets the size of an eigenproblem.
pub(super) const CORRELATION_LENGTHS: f64 = 100.0;
