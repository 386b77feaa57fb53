//! Pictures of the joint posterior of pairs of parameters.

use std::f64::consts::TAU;

use tinyeki_core::Estimator;

use super::chart::{Chart, Mark};
use super::page::{Page, Picture};
use super::parameters::Bell;
use crate::Result;
use crate::estimate::Estimate;
use crate::posterior::{Draw, Posterior};

/// Of more pairs than this, the most strongly correlated are drawn.
const MOST_PAIRS: usize = 6;
/// The radii, in standard deviations, within which a bell in two dimensions holds these shares.
const CONTOURS: [(f64, &str); 2] = [(2.448, "95%"), (1.177, "50%")];
/// The draws that show a posterior which is no single bell.
const DOTS: usize = 1200;
/// The points of a contour.
const POINTS: u32 = 72;

/// Draws of the surrogate's inputs from the posterior of an estimator that is done, if separate answers fit.
pub(super) fn draw_inputs(estimator: &mut Estimator) -> Result<Vec<Vec<f64>>> {
    let mut posterior = Posterior::new(estimator, true)?;
    if !posterior.is_ambiguous() {
        return Ok(Vec::new());
    }
    let widened = |draw: Draw| draw.into_iter().map(f64::from).collect();
    Ok(posterior.draws(DOTS)?.into_iter().map(widened).collect())
}

/// Adds a picture of each pair: the `drawn` inputs if there are any, and otherwise the bell's contours.
pub(super) fn add(
    page: &mut Page,
    estimate: &Estimate,
    bells: &[Bell],
    drawn: &[Vec<f64>],
) -> Result<()> {
    let rows = estimate.correlation.iter().enumerate();
    let mut pairs: Vec<([usize; 2], f64)> = rows
        .flat_map(|(i, row)| (i + 1..row.len()).map(move |j| ([i, j], f64::from(row[j]))))
        .collect();
    if pairs.is_empty() {
        return Ok(());
    }
    page.heading(3, "Pairs of parameters");
    page.paragraph("A long, thin shape means that the readings fix a combination of the two better than either one.");
    if pairs.len() > MOST_PAIRS {
        page.paragraph(&format!(
            "These are the {MOST_PAIRS} most strongly correlated of {} pairs.",
            pairs.len()
        ));
        pairs.sort_by(|a, b| b.1.abs().total_cmp(&a.1.abs()));
    }
    let picture = |&(pair, correlation): &([usize; 2], f64)| {
        let [one, other] = pair.map(|index| &bells[index]);
        let [first, second] = pair.map(|index| &estimate.parameters[index]);
        let title = format!(
            "{} and {}: correlation {correlation:.3}",
            first.name, second.name
        );
        let mut chart = Chart::new(title, one.axis.clone(), other.axis.clone());
        if drawn.is_empty() {
            for (radius, share) in CONTOURS {
                // An ellipse is two cosines, and its correlation the cosine of their difference in phase.
                let angles = (0..=POINTS).map(|step| TAU * f64::from(step) / f64::from(POINTS));
                let contour = angles.map(|angle| {
                    let shifted = angle + correlation.acos();
                    [
                        one.value(radius * angle.cos()),
                        other.value(radius * shifted.cos()),
                    ]
                });
                let mark = if radius > 2.0 { Mark::Band } else { Mark::Line };
                chart.add(&format!("holds {share}"), mark, 0, contour);
            }
        } else {
            let values =
                |inputs: &Vec<f64>| pair.map(|index| bells[index].prior.at_input(inputs[index]));
            chart.add(
                "draws from the posterior",
                Mark::Points,
                0,
                drawn.iter().map(values),
            );
        }
        chart.add(
            "mean",
            Mark::Crosses,
            1,
            [[first.mean.into(), second.mean.into()]],
        );
        Picture::Chart(chart)
    };
    page.pictures(
        &pairs
            .iter()
            .take(MOST_PAIRS)
            .map(picture)
            .collect::<Vec<_>>(),
    )
}
