//! How fast an unknown changes.

/// A random walk: over a time `t`, the unknown changes by about `sd · √(t / per)`.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Drift {
    /// The unknown's name, as an estimate gives it.
    pub name: String,
    /// In the unknown's unit, or a share of its value if its prior is log-uniform.
    pub sd: f64,
    /// In the problem's unit of time.
    pub per: f64,
}
