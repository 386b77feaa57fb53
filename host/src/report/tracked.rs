//! The unknowns of a model with a drift, as they were tracked from one estimate to the next.

use tinyeki_core::Status;

use super::axis::{Axis, extremes};
use super::chart::{Chart, Mark};
use super::figures::Subject;
use super::page::Page;
use crate::Result;
use crate::estimate::Estimate;
use crate::statistics::quantile;

/// A chart has about this many pixels across. Of more estimates, each so many share one point.
const MOST_POINTS: usize = 1200;
/// An interval of this many times the usual width is cut off, since the first are as wide as the prior.
const WIDEST: f64 = 4.0;
/// The colour of estimates that are not converged.
const DOUBT: usize = 1;

/// Whether each estimate has all the readings of the one before.
pub(super) fn are_tracked(estimates: &[Estimate]) -> bool {
    let from = |estimate: &Estimate| estimate.window.as_ref().map(|it| it.from);
    matches!(estimates, [first, second, ..] if from(first).is_some() && from(first) == from(second))
}

/// Draws each unknown as a line within its interval.
pub(super) fn against_time(page: &mut Page, subject: &Subject) -> Result<()> {
    let (estimates, time) = (subject.estimates, subject.time);
    if !are_tracked(estimates) {
        return Ok(());
    }
    let place = |it: &Estimate| time.place(it.window.as_ref().map_or(0.0, |it| it.to));
    let pace = quantile(
        estimates.windows(2).map(|it| place(&it[1]) - place(&it[0])),
        0.5,
    );
    let chart = |index: usize| {
        let ends =
            |it: &Estimate| [it.parameters[index].lower, it.parameters[index].upper].map(f64::from);
        let width = |it: &Estimate| ends(it)[1] - ends(it)[0];
        let widest = WIDEST * quantile(estimates.iter().map(width), 0.5);
        let [low, high] = extremes(
            estimates
                .iter()
                .filter(|it| width(it) <= widest)
                .flat_map(ends),
        );
        let point = |it: &Estimate| [place(it), f64::from(it.parameters[index].best)];
        let is_shown = |point: &[f64; 2]| (low..=high).contains(&point[1]);

        let first = &estimates[0].parameters[index];
        let mut chart = Chart::new(
            &first.name,
            time.axis.clone(),
            Axis::new(&first.name, &first.unit),
        );
        // No line crosses a time with no estimates.
        for run in estimates.chunk_by(|a, b| place(b) - place(a) < 5.0 * pace) {
            let groups = run.chunks(estimates.len().div_ceil(MOST_POINTS));
            let edge = |side: usize| {
                groups.clone().map(move |group| {
                    let end = extremes(group.iter().flat_map(ends))[side];
                    [place(&group[0]), end.clamp(low, high)]
                })
            };
            chart.add("95% interval", Mark::Band, 0, edge(0).chain(edge(1).rev()));
            chart.add(
                "best fit",
                Mark::Line,
                0,
                groups
                    .clone()
                    .map(|group| point(&group[0]))
                    .filter(is_shown),
            );
        }
        let doubtful = estimates.iter().filter(|it| it.status != Status::Converged);
        let doubtful: Vec<_> = doubtful.map(point).filter(is_shown).collect();
        if !doubtful.is_empty() {
            chart.add("not converged", Mark::Crosses, DOUBT, doubtful);
        }
        chart.into()
    };
    page.heading(3, "The unknowns against time");
    page.paragraph(
        "Each estimate is from the readings up to its time, so an unknown with no drift only settles. \
         Intervals that are far wider than the rest, as the first are, are cut off.",
    );
    page.pictures(
        &(0..estimates[0].parameters.len())
            .map(chart)
            .collect::<Vec<_>>(),
    )
}
