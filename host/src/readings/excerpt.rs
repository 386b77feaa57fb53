//! One run's share of a file that holds several.

use std::ops::Range;

use super::origin::Origin;
use super::timeline::Timeline;
use crate::table::{Input, Stretch};

/// Each run's number from 1, and its rows in each of a source's files.
pub(super) type Runs = Vec<(usize, Vec<Excerpt>)>;

/// Some rows of an input, which stays open since standard input comes only once.
#[derive(Clone)]
pub(super) struct Excerpt {
    pub(super) input: Input,
    pub(super) stretch: Stretch,
    /// None where the run has its own elapsed time.
    pub(super) on_clock: Option<OnClock>,
}

/// A run's place on the clock of the whole log.
#[derive(Clone)]
pub(super) struct OnClock {
    /// The file's timelines as they stand at the run's first row.
    pub(super) timelines: Vec<Timeline>,
    /// The whole log's time zero.
    pub(super) origin: Origin,
    /// The whole log's times that belong to the run, and the one at which it starts.
    pub(super) times: Range<f64>,
    pub(super) zero: f64,
}

impl OnClock {
    /// A time counts as a run's start within this share of it, since a unit such as days rounds it.
    pub(super) const EDGE: f64 = 1e-12;

    /// The run's own time at one of the whole log's, if that belongs to it.
    pub(super) fn time(&self, time: f64) -> Option<f64> {
        let (own, slack) = (time - self.zero, Self::EDGE * time.abs());
        (self.times.contains(&(time + slack))).then_some(if own.abs() <= slack { 0.0 } else { own })
    }
}
