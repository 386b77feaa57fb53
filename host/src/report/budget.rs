//! Where each parameter's uncertainty comes from, as a bar for each source.

use super::axis::Axis;
use super::chart::{Chart, Mark};
use super::figures::Subject;
use super::page::{Page, Picture};
use crate::Result;
use crate::estimate::NamedParameter;
use crate::statistics::quantile;

/// A bar's half width, where neighbours are 1 apart.
const HALF_WIDTH: f64 = 0.35;
/// The name and the colour of the sources that differ between estimates, and of those that do not.
const KINDS: [(&str, usize); 2] = [
    ("in the repeatability", 4),
    ("the same in every estimate", 0),
];

/// Draws the budget of one estimate, or the median of several, if there are uncertain constants.
pub(super) fn sources(page: &mut Page, Subject { estimates, .. }: &Subject) -> Result<()> {
    let mut all: Vec<_> = estimates.iter().map(|it| it.sought()).collect();
    let of_next_parameter = || {
        all.iter_mut()
            .map(Iterator::next)
            .collect::<Option<Vec<_>>>()
    };
    let has_constants =
        |found: &Vec<&NamedParameter>| found.first().is_some_and(|it| it.budget.has_constants());
    let parameters = std::iter::from_fn(of_next_parameter).take_while(has_constants);
    let charts: Vec<Picture> = parameters.map(|found| chart(&found).into()).collect();
    if charts.is_empty() {
        return Ok(());
    }
    page.heading(3, "Uncertainty budget");
    page.paragraph(&format!(
        "Each bar is the standard deviation that one source adds{}. Their squares sum to the variance, \
         so the longest is the one to measure better. The noise includes whatever the problem does not describe.",
        if estimates.len() > 1 { ", as the median over the windows" } else { "" }
    ));
    page.pictures(&charts)
}

/// One parameter's chart, from what each estimate has `found` of it.
fn chart(found: &[&NamedParameter]) -> Chart {
    let first = found[0];
    let bar = |(index, (name, _)): (usize, (&str, f32))| {
        let sds = found.iter().filter_map(|it| it.budget.sources().nth(index));
        let kind = KINDS[usize::from(index >= 2)];
        (
            name.to_owned(),
            quantile(sds.map(|(_, sd)| sd.into()), 0.5),
            kind,
        )
    };
    let mut bars: Vec<_> = first.budget.sources().enumerate().map(bar).collect();
    bars.sort_by(|a, b| a.1.total_cmp(&b.1));
    let mut up = Axis::count("source").between([-0.6, bars.len() as f64 - 0.4]);
    up.labels = bars.iter().map(|bar| bar.0.clone()).collect();
    let across = Axis::new(&format!("sd of {}", first.name), &first.unit);
    let across = across.between([0.0, 1.05 * bars[bars.len() - 1].1]);
    let mut chart = Chart::new(&first.name, across, up);
    for (place, (_, sd, (kind, colour))) in bars.into_iter().enumerate() {
        let (low, high) = (place as f64 - HALF_WIDTH, place as f64 + HALF_WIDTH);
        chart.add(
            kind,
            Mark::Bar,
            colour,
            [[0.0, low], [sd, low], [sd, high], [0.0, high]],
        );
    }
    chart
}
