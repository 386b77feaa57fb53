//! What the estimator's calls cost.

/// The time and the stack that some work took.
#[derive(Debug, Clone, Copy, Default)]
pub struct Cost {
    /// The time, on the board's timer.
    pub ticks: u64,
    /// The peak depth of the stack, below the caller's.
    pub stack_bytes: usize,
}

/// Measures work. A board that has no use for the figures can just do the work and return zeros.
pub trait Meter {
    /// Calls `work` once.
    fn measure(&mut self, work: &mut dyn FnMut()) -> Cost;
}

/// Sums the cost of several calls.
pub(crate) struct Tally<'a, M> {
    meter: &'a mut M,
    pub(crate) total: Cost,
}

impl<'a, M: Meter> Tally<'a, M> {
    pub(crate) fn new(meter: &'a mut M) -> Self {
        let total = Cost::default();
        Self { meter, total }
    }

    pub(crate) fn count<R>(&mut self, work: impl FnOnce() -> R) -> R {
        let (mut work, mut result) = (Some(work), None);
        let cost = self
            .meter
            .measure(&mut || result = work.take().map(|work| work()));
        self.total.ticks += cost.ticks;
        self.total.stack_bytes = self.total.stack_bytes.max(cost.stack_bytes);
        result.expect("a meter calls its work once")
    }
}
