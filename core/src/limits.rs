//! The versions and the sizes that the formats allow.

/// The latest version of the model file. A model is written in the lowest version that holds it, so
/// that older firmware reads it too.
pub const VERSION: u16 = 3;
/// Most inputs of a surrogate: the parameters that are no sensor's offset, and the constants. Before
/// version 3, the offsets count too.
pub const MAX_PARAMETERS: usize = 32;
/// Most parameters in a model, with the offsets and the constants. A warning names one by a byte.
pub const MAX_UNKNOWNS: usize = 255;
/// Most measured series in a model.
pub const MAX_SERIES: usize = 16;
/// Most coefficients in a model.
pub const MAX_RANK: usize = 512;
/// The rank, the number of centres and the number of members are multiples of this.
pub const TILE: usize = 4;
