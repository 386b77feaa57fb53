//! The figures that need only the estimates, and stand right below the answer.
//!
//! To add one, write a [`Figure`] in a file of its own and list it in [`FIGURES`].

use super::page::Page;
use super::time_axis::TimeAxis;
use super::{budget, tracked, trend};
use crate::Result;
use crate::estimate::Estimate;

/// What one section of a report is about.
pub(super) struct Subject<'s> {
    /// One estimate, or one for each window in order of time.
    pub estimates: &'s [Estimate],
    pub time: &'s TimeAxis,
}

/// Adds a heading and its pictures to a page, or nothing if the subject has nothing for it.
type Figure = fn(&mut Page, &Subject) -> Result<()>;

const FIGURES: &[Figure] = &[trend::against_time, tracked::against_time, budget::sources];

pub(super) fn add(page: &mut Page, subject: &Subject) -> Result<()> {
    FIGURES.iter().try_for_each(|figure| figure(page, subject))
}
