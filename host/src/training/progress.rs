//! How far training has come.

/// How far one stage of training has come.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// `solving` or `fitting`.
    pub stage: &'static str,
    /// The work done.
    pub done: usize,
    /// All of the stage's work.
    pub total: usize,
}

impl Progress {
    pub(crate) fn new(stage: &'static str, done: usize, total: usize) -> Self {
        Self { stage, done, total }
    }
}
